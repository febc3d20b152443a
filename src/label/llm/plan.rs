//! What a run would ask for, without asking.
//!
//! The estimates of tokens are what OpenAI's tokenisers give for the bundled verse prompt and its
//! examples: `o200k_base` for trees, and `cl100k_base` for words.

use std::collections::{HashSet, VecDeque};
use std::fmt;

use super::answers::{AnswersByPrompt, Unanswered};
use super::endpoint::Endpoint;
use super::examples::ExampleSet;
use super::parameters::PromptCaching;
use super::prompt::{self, Prompts, estimated_tokens};
use super::question::{Question, next_batch};
use super::schema::reply_schema;
use super::settings::{ReplyForm, Settings};
use crate::Result;
use crate::corpus::Document;
use crate::label::builtin;
use crate::progress::{Progress, counted};

/// A word with its share of labels, brackets and JSON, as in the bundled examples.
fn reply_tokens_per_word(form: ReplyForm) -> usize {
    match form {
        ReplyForm::Trees => 12,
        ReplyForm::Words => 8,
    }
}

/// The prompts and the size of a run, if every answer were good at the first asking.
#[derive(Default)]
pub(crate) struct Plan {
    service: String,
    reply_form: ReplyForm,
    marks_the_system_message: bool,
    system_messages: Vec<(ExampleSet, String)>,
    first_user_message: Option<String>,
    passages: usize,
    passages_cached: usize,
    passages_to_send: usize,
    requests: usize,
    prompt_tokens: usize,
    /// The sets of examples whose system message some request would send.
    sets_sent: HashSet<ExampleSet>,
    /// Of the system messages at their first sending, and at every later one.
    first_system_tokens: usize,
    repeated_system_tokens: usize,
    /// Of the schemas, where each batch has its own.
    schema_tokens: usize,
    reply_tokens: usize,
}

impl Plan {
    pub(super) fn new(
        settings: &Settings,
        prompts: &Prompts,
        endpoint: &Endpoint,
        documents: &mut dyn Iterator<Item = Document>,
        progress: &dyn Progress,
    ) -> Result<Plan> {
        let service = format!("{} at {endpoint}", settings.model);
        let mut plan = Plan {
            service,
            reply_form: settings.reply_form,
            marks_the_system_message: PromptCaching::for_settings(settings)
                == PromptCaching::SystemMessage,
            ..Plan::default()
        };
        let mut answers = AnswersByPrompt::default();
        // A real run would find in the cache what it had asked for in an earlier document.
        let mut planned_texts = HashSet::new();
        for document in documents {
            let set = prompts.set_for(builtin::is_latin(&document), document.prose);
            let system_message = prompts.system_message(set);
            let Unanswered { mut questions, cached } =
                answers.load(set, settings, prompts, progress)?.unanswered(&document);
            questions.retain(|question| planned_texts.insert((set, question.text.to_owned())));
            plan.passages += document.passages.len();
            plan.passages_cached += cached;
            plan.passages_to_send += questions.len();
            let mut queue = VecDeque::from(questions);
            while !queue.is_empty() {
                let batch = next_batch(&mut queue, settings.batch_size, settings.reply_form);
                plan.add_request(set, &system_message, &batch);
            }
            if plan.system_messages.iter().all(|(earlier, _)| *earlier != set) {
                plan.system_messages.push((set, system_message));
            }
        }
        Ok(plan)
    }

    fn add_request(&mut self, set: ExampleSet, system_message: &str, batch: &[Question]) {
        let user_message = prompt::user_message(batch);
        let words: usize = batch.iter().map(|question| question.word_count).sum();
        self.requests += 1;
        let system_tokens = estimated_tokens(system_message);
        if self.sets_sent.insert(set) {
            self.first_system_tokens += system_tokens;
        } else {
            self.repeated_system_tokens += system_tokens;
        }
        if self.reply_form == ReplyForm::Words {
            self.schema_tokens +=
                estimated_tokens(&reply_schema(self.reply_form, batch).to_string());
        }
        self.prompt_tokens += system_tokens + estimated_tokens(&user_message);
        self.reply_tokens += words * reply_tokens_per_word(self.reply_form);
        self.first_user_message.get_or_insert(user_message);
    }

    /// How a paid service would count the prompt's tokens.
    fn write_billing(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.requests == 0 {
            Ok(())
        } else if self.reply_form == ReplyForm::Words {
            writeln!(
                f,
                "  a paid service may cache none of them, and may bill the schemas too: up to {} more",
                self.schema_tokens
            )
        } else if self.marks_the_system_message {
            writeln!(
                f,
                "  OpenAI bills {} at 1.25 times the input price, to cache them, {} at its price \
                 for cached input, and {} at the input price",
                self.first_system_tokens,
                self.repeated_system_tokens,
                self.prompt_tokens - self.first_system_tokens - self.repeated_system_tokens
            )
        } else {
            writeln!(f, "  the repeats cost less only where the service caches prompts unasked")
        }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (set, message) in &self.system_messages {
            writeln!(f, "--- system message, with {} ---\n{message}\n", set.name())?;
        }
        if let Some(message) = &self.first_user_message {
            writeln!(f, "--- user message of the first request ---\n{message}\n")?;
        }
        writeln!(f, "--- dry run: nothing was sent ---")?;
        writeln!(
            f,
            "{}: {} to send, {} in the cache, {} repeated or in no need of a tree",
            counted(self.passages, "passage"),
            self.passages_to_send,
            self.passages_cached,
            self.passages - self.passages_to_send - self.passages_cached
        )?;
        writeln!(f, "{} to {}", counted(self.requests, "request"), self.service)?;
        writeln!(
            f,
            "about {} prompt tokens, {} of them the repeated system message",
            self.prompt_tokens, self.repeated_system_tokens
        )?;
        self.write_billing(f)?;
        writeln!(
            f,
            "about {} completion tokens, before any reasoning or second asking",
            self.reply_tokens
        )
    }
}
