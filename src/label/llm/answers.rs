//! What is known of a model's answers, and so what is still to be asked.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::cache::Cache;
use super::examples::ExampleSet;
use super::prompt::Prompts;
use super::question::Question;
use super::settings::Settings;
use crate::Result;
use crate::corpus::{Document, Unlabelled};
use crate::latin::tokens;
use crate::progress::Progress;

/// The model's answers to one prompt.
pub(super) struct Answers {
    pub cache: Cache,
    /// Why each text that was given up in this run has no tree.
    pub failures: HashMap<String, String>,
}

/// The answers to each prompt that a run has used so far.
#[derive(Default)]
pub(super) struct AnswersByPrompt(HashMap<ExampleSet, Answers>);

/// What a document still needs from the model.
pub(super) struct Unanswered<'a> {
    /// One for each distinct text that has no tree yet.
    pub questions: Vec<Question<'a>>,
    /// How many passages the cache spared.
    pub cached: usize,
}

/// Whether a passage's tree must come from the model.
pub(super) fn needs_model(passage: &Unlabelled) -> bool {
    passage.tree.is_none() && !tokens(&passage.text).is_empty()
}

impl AnswersByPrompt {
    /// The answers under one set of examples, whose cache is read at its first use.
    pub fn load(
        &mut self,
        set: ExampleSet,
        settings: &Settings,
        prompts: &Prompts,
        progress: &dyn Progress,
    ) -> Result<&mut Answers> {
        if self.0.is_empty() {
            for warning in &prompts.warnings {
                progress.warn(warning);
            }
        }
        match self.0.entry(set) {
            Entry::Occupied(entry) => Ok(entry.into_mut()),
            Entry::Vacant(entry) => {
                let cache = Cache::read(settings, &prompts.system_message(set), progress)?;
                Ok(entry.insert(Answers { cache, failures: HashMap::new() }))
            }
        }
    }
}

impl Answers {
    pub fn unanswered<'a>(&self, document: &'a Document) -> Unanswered<'a> {
        let mut questions: Vec<Question> = Vec::new();
        let mut question_of_text: HashMap<&str, usize> = HashMap::new();
        let mut cached = 0;
        for (index, passage) in document.passages.iter().enumerate() {
            let text = passage.text.as_str();
            if !needs_model(passage) || self.failures.contains_key(text) {
                continue;
            }
            if let Some(&earlier) = question_of_text.get(text) {
                questions[earlier].copies += 1;
            } else if self.cache.get(text).is_some() {
                cached += 1;
            } else {
                question_of_text.insert(text, questions.len());
                questions.push(Question::new(index + 1, text));
            }
        }
        Unanswered { questions, cached }
    }
}
