//! What a run would ask for, without asking.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt;

use super::asking::next_batch;
use super::prompt::{self, estimated_tokens};
use super::{Llm, counted, questions};
use crate::Result;
use crate::corpus::Document;
use crate::label::builtin;
use crate::progress::Progress;

/// A word with its share of labels, brackets and JSON, as in the bundled examples.
const REPLY_TOKENS_PER_WORD: usize = 12;

/// The prompts and the size of a run, if every answer were good at the first asking.
#[derive(Default)]
pub(crate) struct Plan {
    service: String,
    /// Each system message in use, under the name of its examples.
    prompts: Vec<(&'static str, String)>,
    first_batch: Option<String>,
    passages: usize,
    cached: usize,
    to_send: usize,
    requests: usize,
    prompt_tokens: usize,
    prefix_tokens: usize,
    reply_tokens: usize,
}

impl Llm {
    /// Counts what labelling `documents` would send. It reads the cache and writes nothing.
    pub fn plan(
        &self,
        documents: &mut dyn Iterator<Item = Document>,
        progress: &dyn Progress,
    ) -> Result<Plan> {
        let service = format!("{} at {}", self.settings.model, self.asker.address());
        let mut plan = Plan { service, ..Plan::default() };
        let (mut known, mut planned) = (HashMap::new(), HashSet::new());
        for document in documents {
            let set = self.prompts.set_for(builtin::is_latin(&document), document.prose);
            let system = self.prompts.system(set);
            let prefix = estimated_tokens(&system);
            if !known.contains_key(&set) {
                plan.prompts.push((set.name(), system));
            }
            let (questions, cached) =
                questions(&document, self.answers(&mut known, set, progress)?);
            let mut queue: VecDeque<_> = questions
                .into_iter()
                .filter(|question| planned.insert((set, question.text.to_owned())))
                .collect();
            plan.passages += document.passages.len();
            plan.cached += cached;
            plan.to_send += queue.len();
            while !queue.is_empty() {
                let batch = next_batch(&mut queue, self.settings.batch_size);
                let message = prompt::passages(&batch);
                let words: usize = batch.iter().map(|question| question.words).sum();
                plan.requests += 1;
                plan.prefix_tokens += prefix;
                plan.prompt_tokens += prefix + estimated_tokens(&message);
                plan.reply_tokens += words * REPLY_TOKENS_PER_WORD;
                plan.first_batch.get_or_insert(message);
            }
        }
        Ok(plan)
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (examples, system) in &self.prompts {
            writeln!(f, "--- system message, with {examples} ---\n{system}\n")?;
        }
        if let Some(message) = &self.first_batch {
            writeln!(f, "--- user message of the first request ---\n{message}\n")?;
        }
        writeln!(f, "--- dry run: nothing was sent ---")?;
        writeln!(
            f,
            "{}: {} to send, {} in the cache, {} repeated or in no need of a tree",
            counted(self.passages, "passage"),
            self.to_send,
            self.cached,
            self.passages - self.to_send - self.cached
        )?;
        writeln!(f, "{} to {}", counted(self.requests, "request"), self.service)?;
        writeln!(
            f,
            "about {} prompt tokens, {} of them the repeated system message",
            self.prompt_tokens, self.prefix_tokens
        )?;
        writeln!(
            f,
            "about {} completion tokens, before any reasoning or second asking",
            self.reply_tokens
        )
    }
}
