//! The messages of a request.
//!
//! The system message is the same in each, so providers can cache it. It is also part of our own
//! cache's key, so any change to it makes users pay again. For that reason it owns its wording:
//! the two text files here define the labels themselves, and take nothing from the grammar's
//! definitions, which are free to change. `tests/llm_cache.rs` pins the keys.
//!
//! The last user message is only the passages, each numbered by its position in the file:
//! `[{"line_num": "1", "text": "rex venit"}]`. A reply of trees has the form `{"passages":
//! [{"line_num": "1", "output": "(event …)"}]}`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use serde_json::{Value, json};

use super::examples::{self, BUNDLED, Example, ExampleSet};
use super::question::Question;
use super::settings::{ReplyForm, Settings};
use super::word_labels;
use crate::corpus::read_text;
use crate::progress::counted;
use crate::{Error, Result};

/// The task, the form of the reply, the rules and the labels.
const TREES_TASK: &str = include_str!("trees-prompt.txt");
const WORDS_TASK: &str = include_str!("words-prompt.txt");

/// How many of a bundled set's examples the short prompt shows. The first five include a passage
/// of two clauses.
const SHORT_PROMPT_EXAMPLES: usize = 5;

/// A model that ran away, with more bytes than this for each word, is not shown all of it again.
const MAX_REJECTED_BYTES_PER_WORD: usize = 200;

#[derive(serde::Serialize)]
pub(super) struct Message<'a> {
    role: &'static str,
    pub content: Cow<'a, str>,
}

/// The makings of each system message that a run may need.
#[derive(Default)]
pub(super) struct Prompts {
    reply_form: ReplyForm,
    /// Each example as the prompt shows it.
    examples: HashMap<ExampleSet, Vec<String>>,
    instructions: Option<String>,
    /// What reading the user's files had to infer.
    pub warnings: Vec<String>,
}

impl Prompts {
    pub fn read(settings: &Settings) -> Result<Prompts> {
        let mut prompts = Prompts { reply_form: settings.reply_form, ..Prompts::default() };
        if let Some(path) = &settings.fewshot {
            let content = prompts.read_file(path)?;
            prompts.add_examples(ExampleSet::Users, path, &content)?;
        } else {
            for bundled in BUNDLED {
                prompts.add_examples(bundled.set, Path::new(bundled.path), bundled.content)?;
            }
        }
        if let Some(path) = &settings.instructions {
            let instructions = without_trailing_spaces(&prompts.read_file(path)?);
            if instructions.is_empty() {
                return Err(Error::input(path, None, "there are no instructions"));
            }
            prompts.instructions = Some(instructions);
        }
        Ok(prompts)
    }

    fn read_file(&mut self, path: &Path) -> Result<String> {
        let decoded = read_text(path)?;
        if let Some(warning) = decoded.warning {
            self.warnings.push(format!("{}: {warning}", path.display()));
        }
        Ok(decoded.text)
    }

    fn add_examples(&mut self, set: ExampleSet, path: &Path, content: &str) -> Result<()> {
        let mut examples = examples::parse(path, content)?;
        if self.reply_form == ReplyForm::Words && set != ExampleSet::Users {
            examples.truncate(SHORT_PROMPT_EXAMPLES);
        }
        let shown: Vec<String> = examples.iter().filter_map(|example| self.show(example)).collect();
        let cause = "a word under a label such as `obj` or `act-circum`, which a reply of words \
                     cannot give; put each word under one of the deepest labels";
        if shown.is_empty() {
            return Err(Error::input(path, None, format!("every example has {cause}")));
        }
        if shown.len() < examples.len() {
            let left_out = counted(examples.len() - shown.len(), "example");
            self.warnings.push(format!("{}: left out {left_out} with {cause}", path.display()));
        }
        self.examples.insert(set, shown);
        Ok(())
    }

    /// None if the form of reply cannot express the example's tree.
    fn show(&self, example: &Example) -> Option<String> {
        let output = match self.reply_form {
            ReplyForm::Trees => example.tree.to_string(),
            ReplyForm::Words => word_labels::answer_from_tree(&example.tree)?.to_string(),
        };
        Some(format!("\ntext: {}\noutput: {output}", example.text))
    }

    pub fn set_for(&self, is_latin: bool, is_prose: bool) -> ExampleSet {
        if self.examples.contains_key(&ExampleSet::Users) {
            ExampleSet::Users
        } else if !is_latin {
            ExampleSet::English
        } else if is_prose {
            ExampleSet::Prose
        } else {
            ExampleSet::Verse
        }
    }

    pub fn set_for_latin_verse(&self) -> ExampleSet {
        self.set_for(true, false)
    }

    /// The examples stand in the system message because Ollama never drops that one.
    pub fn system_message(&self, set: ExampleSet) -> String {
        let task = match self.reply_form {
            ReplyForm::Trees => TREES_TASK,
            ReplyForm::Words => WORDS_TASK,
        };
        // Going line by line gives the same message where a checkout has changed the line endings.
        let mut lines: Vec<String> = task.lines().map(str::to_owned).collect();
        lines.push("\n# Examples".into());
        lines.extend(self.examples.get(&set).into_iter().flatten().cloned());
        if let Some(instructions) = &self.instructions {
            lines.push("\n# Further instructions\n".into());
            lines.push("On the choice of labels, these overrule what is above.\n".into());
            lines.push(instructions.clone());
        }
        lines.join("\n")
    }
}

/// An editor adds or strips these unseen, which would change the cache's key.
fn without_trailing_spaces(text: &str) -> String {
    text.trim().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

/// The last user message: the passages as JSON, and nothing else.
pub(super) fn user_message(batch: &[Question]) -> String {
    let rows = batch.iter().map(|question| json!({"line_num": question.id, "text": question.text}));
    rows.collect::<Value>().to_string()
}

/// What was wrong with a question's last answer, if it has had one.
fn fault(question: &Question) -> Option<Value> {
    let rejection = question.last_rejection.as_ref()?;
    let max_bytes = MAX_REJECTED_BYTES_PER_WORD * question.word_count;
    let output = rejection.output.as_ref().filter(|output| output.len() < max_bytes);
    Some(json!({"line_num": question.id, "rejected": output, "reason": rejection.reason}))
}

/// Roles alternate, as some models' chat templates demand.
pub(super) fn messages<'a>(system_message: &'a str, batch: &[Question]) -> Vec<Message<'a>> {
    let mut messages = vec![Message { role: "system", content: system_message.into() }];
    let faults: Vec<Value> = batch.iter().filter_map(fault).collect();
    if !faults.is_empty() {
        let faults = format!("Your last answers were rejected:\n{}", Value::from(faults));
        let assent = "Send those passages again, and I will mend each fault.";
        messages.push(Message { role: "user", content: faults.into() });
        messages.push(Message { role: "assistant", content: assent.into() });
    }
    messages.push(Message { role: "user", content: user_message(batch).into() });
    messages
}

/// A rough count: trees and Latin take a token for about every three characters.
pub(super) fn estimated_tokens(text: &str) -> usize {
    text.chars().count() * 10 / 32
}

#[cfg(test)]
mod tests {
    use super::{TREES_TASK, WORDS_TASK, word_labels};
    use crate::grammar::Label;

    #[test]
    fn the_prompt_has_each_label_of_the_grammar_at_its_depth() {
        for label in Label::ALL {
            let start = format!("{}{label}: ", "  ".repeat(label.ancestry().count() - 1));
            assert!(TREES_TASK.lines().any(|line| line.starts_with(&start)), "{label}");
        }
    }

    #[test]
    fn the_short_prompt_has_just_the_labels_that_its_schema_allows() {
        for &label in Label::ALL {
            let is_defined = WORDS_TASK.lines().any(|line| line.starts_with(&format!("{label}: ")));
            assert_eq!(is_defined, word_labels::can_label_a_word(label), "{label}");
        }
    }
}
