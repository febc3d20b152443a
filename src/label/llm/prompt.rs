//! The messages of a request. The system message is the same in each, so providers can cache it;
//! it is also part of our own cache's key, so any change to it makes users pay again.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use serde_json::{Value, json};

use super::asking::Question;
use super::examples::{self, BUNDLED, Example, ExampleSet};
use crate::corpus::read_text;
use crate::grammar::Label;
use crate::{Error, Result};

const TASK: &str = include_str!("prompt.txt");

#[derive(serde::Serialize)]
pub(super) struct Message<'a> {
    role: &'static str,
    pub content: Cow<'a, str>,
}

/// The makings of each system message that a run may need.
pub(super) struct Prompts {
    examples: HashMap<ExampleSet, Vec<Example>>,
    instructions: Option<String>,
    /// What reading the user's files had to infer.
    pub warnings: Vec<String>,
}

impl Prompts {
    pub fn read(fewshot: Option<&Path>, instructions: Option<&Path>) -> Result<Prompts> {
        let mut warnings = Vec::new();
        let mut read = |path: &Path| -> Result<String> {
            let decoded = read_text(path)?;
            warnings.extend(decoded.warning.map(|words| format!("{}: {words}", path.display())));
            Ok(decoded.text)
        };
        let mut examples = HashMap::new();
        if let Some(path) = fewshot {
            examples.insert(ExampleSet::Users, examples::parse(path, &read(path)?)?);
        } else {
            for (set, path, content) in BUNDLED {
                examples.insert(set, examples::parse(Path::new(path), content)?);
            }
        }
        let instructions = instructions.map(|path| match tidied(&read(path)?) {
            text if text.is_empty() => Err(Error::input(path, None, "there are no instructions")),
            text => Ok(text),
        });
        Ok(Prompts { examples, instructions: instructions.transpose()?, warnings })
    }

    pub fn set_for(&self, latin: bool, prose: bool) -> ExampleSet {
        match (latin, prose) {
            _ if self.examples.contains_key(&ExampleSet::Users) => ExampleSet::Users,
            (true, false) => ExampleSet::Verse,
            (true, true) => ExampleSet::Prose,
            (false, _) => ExampleSet::English,
        }
    }

    /// The examples stand in the system message because Ollama never drops that one.
    pub fn system(&self, set: ExampleSet) -> String {
        let mut lines: Vec<String> = TASK.lines().map(str::to_owned).collect();
        lines.push(
            "\n# Labels\n\nEach label stands under the one that it is indented from.\n".into(),
        );
        for label in Label::ALL {
            let indent = "  ".repeat(label.ancestry().count() - 1);
            lines.push(format!("{indent}{label}: {}", label.meaning()));
        }
        lines.push("\n# Examples".into());
        for Example { text, tree } in self.examples.get(&set).into_iter().flatten() {
            lines.push(format!("\ntext: {text}\noutput: {tree}"));
        }
        if let Some(instructions) = &self.instructions {
            lines.push("\n# Further instructions\n".into());
            lines.push("On the choice of labels, these overrule what is above.\n".into());
            lines.push(instructions.clone());
        }
        lines.join("\n")
    }
}

/// Without the spaces that an editor adds or strips unseen, which would change the cache's key.
fn tidied(text: &str) -> String {
    text.trim().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

/// The last user message: the passages as JSON, and nothing else.
pub(super) fn passages(batch: &[Question]) -> String {
    let rows = batch.iter().map(|question| json!({"line_num": question.id, "text": question.text}));
    rows.collect::<Value>().to_string()
}

/// Roles alternate, as some models' chat templates demand.
pub(super) fn messages<'a>(system: &'a str, batch: &[Question]) -> Vec<Message<'a>> {
    let mut messages = vec![Message { role: "system", content: system.into() }];
    let faults: Vec<Value> = batch
        .iter()
        .filter_map(|question| {
            let rejected = question.rejected.as_ref()?;
            // A model that ran away is not shown all of it again.
            let output = rejected.output.as_ref().filter(|tree| tree.len() < 200 * question.words);
            Some(json!({"line_num": question.id, "rejected": output, "reason": rejected.reason}))
        })
        .collect();
    if !faults.is_empty() {
        let faults = format!("Your last answers were rejected:\n{}", Value::from(faults));
        let assent = "Send those passages again, and I will mend each fault.";
        messages.push(Message { role: "user", content: faults.into() });
        messages.push(Message { role: "assistant", content: assent.into() });
    }
    messages.push(Message { role: "user", content: passages(batch).into() });
    messages
}

/// A rough count: trees and Latin take a token for about every three bytes.
pub(super) fn estimated_tokens(text: &str) -> usize {
    text.len() * 10 / 32
}
