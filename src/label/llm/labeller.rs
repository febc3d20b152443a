//! The labeller itself: from a document to its passages, by way of the cache and the model.

use std::sync::Mutex;

use super::answers::{AnswersByPrompt, Unanswered, needs_model};
use super::drift::LabelCounts;
use super::mutex::lock;
use super::plan::Plan;
use super::prompt::Prompts;
use super::scheduler::Scheduler;
use super::settings::{ReplyForm, Settings};
use crate::Result;
use crate::corpus::{Document, Unlabelled};
use crate::grammar::{Label, Tree};
use crate::label::builtin::{self, Builtin};
use crate::label::{Labeller, Passage, Scan, Word};
use crate::latin::Analysis;
use crate::progress::{Progress, counted};

/// Labels text in any language by asking a model, once for each distinct passage.
pub(crate) struct Llm {
    settings: Settings,
    prompts: Prompts,
    scheduler: Scheduler,
    state: Mutex<LabellingState>,
}

/// What is carried from one document to the next.
#[derive(Default)]
struct LabellingState {
    answers: AnswersByPrompt,
    label_counts: LabelCounts,
    passages_from_cache: usize,
    passages_from_fallback: usize,
    has_started: bool,
}

impl Llm {
    /// Reads the user's examples and instructions. Nothing is sent or written yet.
    pub fn new(settings: Settings) -> Result<Llm> {
        let prompts = Prompts::read(&settings)?;
        let scheduler = Scheduler::new(&settings)?;
        Ok(Llm { settings, prompts, scheduler, state: Mutex::default() })
    }

    /// Counts what labelling `documents` would send. It reads the cache and writes nothing.
    pub fn plan(
        &self,
        documents: &mut dyn Iterator<Item = Document>,
        progress: &dyn Progress,
    ) -> Result<Plan> {
        Plan::new(&self.settings, &self.prompts, self.scheduler.endpoint(), documents, progress)
    }

    /// Reports a passage that has no tree from the model, and returns what stands in for it.
    fn fall_back(
        &self,
        reference: &str,
        reason: &str,
        from_builtin: Option<Passage>,
        progress: &dyn Progress,
    ) -> Option<Passage> {
        let outcome = if !self.settings.fallback {
            "has no tree"
        } else if from_builtin.is_some() {
            "was left to the built-in labeller"
        } else {
            "has no tree, and the built-in labeller reads only Latin"
        };
        progress.warn(&format!("{reference} {outcome}: {reason}"));
        from_builtin.filter(|_| self.settings.fallback)
    }
}

/// The lemmas, morphology and syntax that the built-in labeller found, or else those that the file gave.
fn analyses(unlabelled: &Unlabelled, from_builtin: Option<Passage>) -> Vec<Analysis> {
    let Some(passage) = from_builtin else {
        return unlabelled.analysis.clone().unwrap_or_default();
    };
    passage.words.iter().map(Word::analysis_with_syntax).collect()
}

impl Labeller for Llm {
    fn name(&self) -> String {
        format!("llm/{}", self.settings.model)
    }

    /// Indexes store this, so a setting that was left alone must add no mark.
    fn recipe(&self) -> String {
        // The user's examples and instructions are part of every set's prompt.
        let prompt = self.prompts.system_message(self.prompts.set_for_latin_verse());
        let mut recipe = format!("{} {:08x}", self.name(), crc32fast::hash(prompt.as_bytes()));
        if let Some(effort) = &self.settings.reasoning_effort {
            recipe += &format!(" effort={}", effort.replace(char::is_whitespace, "_"));
        }
        if let Some(temperature) = self.settings.temperature {
            recipe += &format!(" temperature={temperature}");
        }
        if self.settings.reply_form == ReplyForm::Words {
            recipe += " reply=words";
        }
        recipe
    }

    fn label(&self, document: &Document, progress: &dyn Progress) -> Result<Vec<Passage>> {
        let state = &mut *lock(&self.state);
        state.has_started = true;
        let is_latin = builtin::is_latin(document);
        let set = self.prompts.set_for(is_latin, document.prose);
        let answers = state.answers.load(set, &self.settings, &self.prompts, progress)?;
        let Unanswered { questions, cached } = answers.unanswered(document);
        state.passages_from_cache += cached;
        let waiting: usize = questions.iter().map(|question| question.copies).sum();
        progress.advance((document.passages.len() - waiting) as u64);
        let system_message = self.prompts.system_message(set);
        self.scheduler.ask(&self.settings, &system_message, questions, answers, progress)?;

        let builtin_passages = if is_latin { Builtin.label(document, &())? } else { Vec::new() };
        let mut builtin_passages = builtin_passages.into_iter();
        let name = self.name();
        let mut passages = Vec::with_capacity(document.passages.len());
        for unlabelled in &document.passages {
            let from_builtin = builtin_passages.next();
            let tree = if !needs_model(unlabelled) {
                Tree::new(Label::Event, Vec::new())
            } else if let Some(tree) = answers.cache.get(&unlabelled.text) {
                state.label_counts.add(&document.work, &tree);
                tree
            } else {
                let reference = format!("{}:{}", document.work, unlabelled.locus);
                let reason = answers.failures.get(&unlabelled.text);
                let reason = reason.map_or("no answer", String::as_str);
                if let Some(passage) = self.fall_back(&reference, reason, from_builtin, progress) {
                    state.passages_from_fallback += 1;
                    passages.push(passage);
                }
                continue;
            };
            let scan = from_builtin.as_ref().map_or(Scan::Prose, |passage| passage.scan.clone());
            let analyses = analyses(unlabelled, from_builtin);
            passages.push(Passage::assemble(
                &document.work,
                unlabelled,
                analyses,
                scan,
                tree,
                &name,
            ));
        }
        Ok(passages)
    }

    fn is_local(&self) -> bool {
        false
    }

    fn finish(&self, progress: &dyn Progress) {
        let state = lock(&self.state);
        if !state.has_started {
            return;
        }
        for warning in state.label_counts.warnings() {
            progress.warn(&warning);
        }
        let mut summary = format!(
            "{}: {} newly labelled, {} from the cache",
            self.name(),
            counted(self.scheduler.trees_accepted(), "passage"),
            state.passages_from_cache
        );
        if state.passages_from_fallback > 0 {
            summary += &format!(", {} left to {}", state.passages_from_fallback, Builtin.name());
        }
        progress.note(&format!("{summary}; {}", self.scheduler.usage()));
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn recipe(change: impl FnOnce(&mut Settings)) -> String {
        let mut settings = Settings {
            model: "gpt-5".to_owned(),
            base_url: "http://127.0.0.1:1/v1".to_owned(),
            key_variable: None,
            fewshot: None,
            instructions: None,
            cache: None,
            batch_size: 20,
            concurrency: 4,
            timeout: Duration::from_secs(600),
            retries: 5,
            max_tokens: None,
            reasoning_effort: None,
            temperature: None,
            reply_form: ReplyForm::Trees,
            fallback: false,
        };
        change(&mut settings);
        Llm::new(settings).unwrap().recipe()
    }

    /// The literals are what version 0.1.0 wrote into its indexes.
    #[test]
    fn the_recipes_that_indexes_hold_are_still_made() {
        assert_eq!(recipe(|_| {}), "llm/gpt-5 420ff377");
        assert_eq!(recipe(|settings| settings.batch_size = 3), "llm/gpt-5 420ff377");

        let folder = tempfile::tempdir().unwrap();
        let rules = folder.path().join("rules.txt");
        std::fs::write(&rules, "Prefer circum-type.\nA name is never obj-char.").unwrap();
        assert_eq!(recipe(|settings| settings.instructions = Some(rules)), "llm/gpt-5 b905fafc");
    }

    #[test]
    fn a_setting_that_changes_the_trees_marks_the_recipe() {
        assert_eq!(
            recipe(|settings| settings.reasoning_effort = Some("low".to_owned())),
            "llm/gpt-5 420ff377 effort=low"
        );
        assert_eq!(
            recipe(|settings| settings.temperature = Some(0.2)),
            "llm/gpt-5 420ff377 temperature=0.2"
        );
        assert_eq!(
            recipe(|settings| settings.reply_form = ReplyForm::Words),
            "llm/gpt-5 85562fd7 reply=words"
        );
    }
}
