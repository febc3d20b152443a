//! The parameters that a server takes, guessed at first and then learnt from its complaints.

use serde_json::{Value, json};

use super::Settings;
use super::prompt::Message;

const OLD_CAP: &str = "max_tokens";
const NEW_CAP: &str = "max_completion_tokens";

/// The cap only stops a model that runs away. OpenAI's counts reasoning too, so it is far higher.
const LOCAL_CAP: u32 = 8192;
const REASONING_CAP: u32 = 32_768;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Schema,
    AnyJson,
    Free,
}

/// No temperature is ever sent: `gpt-5` refuses any but its own.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Dialect {
    model: String,
    effort: Option<String>,
    cap: Option<u32>,
    cap_is_users: bool,
    cap_name: &'static str,
    cap_renamed: bool,
    format: Format,
}

/// OpenAI's reasoning models, by whatever gateway they are reached. `gpt-oss` runs on Ollama.
fn refuses_old_cap(model: &str) -> bool {
    let name = model.rsplit('/').next().unwrap_or(model);
    let numbered = |prefix, from| {
        name.strip_prefix(prefix)
            .is_some_and(|rest| rest.starts_with(|c| (from..='9').contains(&c)))
    };
    numbered("gpt-", '5') || numbered("o", '1')
}

fn schema() -> Value {
    let object = |properties: Value, required: &[&str]| {
        json!({
            "type": "object",
            "properties": properties,
            "required": required,
            "additionalProperties": false,
        })
    };
    let text = json!({"type": "string"});
    let passage = object(json!({"line_num": text, "output": text}), &["line_num", "output"]);
    object(json!({"passages": {"type": "array", "items": passage}}), &["passages"])
}

impl Dialect {
    pub fn guess(settings: &Settings) -> Dialect {
        let (cap_name, cap) = match refuses_old_cap(&settings.model) {
            true => (NEW_CAP, REASONING_CAP),
            false => (OLD_CAP, LOCAL_CAP),
        };
        Dialect {
            model: settings.model.clone(),
            effort: settings.reasoning_effort.clone(),
            cap: Some(settings.max_tokens.unwrap_or(cap)),
            cap_is_users: settings.max_tokens.is_some(),
            cap_name,
            cap_renamed: false,
            format: Format::Schema,
        }
    }

    pub fn body(&self, messages: &[Message]) -> String {
        let mut body = json!({"model": self.model, "messages": messages});
        if let Some(cap) = self.cap {
            body[self.cap_name] = cap.into();
        }
        if let Some(effort) = &self.effort {
            body["reasoning_effort"] = json!(effort);
        }
        match self.format {
            Format::Schema => {
                let schema = json!({"name": "story_grammar", "strict": true, "schema": schema()});
                body["response_format"] = json!({"type": "json_schema", "json_schema": schema});
            }
            Format::AnyJson => body["response_format"] = json!({"type": "json_object"}),
            Format::Free => {}
        }
        body.to_string()
    }

    /// What to try after a complaint, given in lower case, and the change in words. Every step
    /// gives something up, so the steps come to an end.
    pub fn amended(&self, complaint: &str) -> Option<(Dialect, String)> {
        let names = |words: &[&str]| words.iter().any(|word| complaint.contains(word));
        let mut next = self.clone();
        let about_cap =
            self.cap.is_some() && names(&[self.cap_name, "in the completion", "output tokens"]);
        let too_large = names(&["too large", "context length", "at most", "less than", "exceed"]);
        let change = if about_cap && !too_large && !self.cap_renamed {
            next.cap_name = if self.cap_name == OLD_CAP { NEW_CAP } else { OLD_CAP };
            next.cap_renamed = true;
            format!("`{}`; sending `{}`", self.cap_name, next.cap_name)
        } else if about_cap && !self.cap_is_users {
            next.cap = None;
            "the limit on reply tokens; sending none".to_owned()
        } else if !names(&["response_format", "response format", "schema", "json_object"]) {
            return None;
        } else if self.format == Format::Schema {
            next.format = Format::AnyJson;
            "a JSON schema; asking for plain JSON".to_owned()
        } else if self.format == Format::AnyJson {
            next.format = Format::Free;
            "`response_format`; relying on the prompt".to_owned()
        } else {
            return None;
        };
        Some((next, format!("the server does not take {change}")))
    }
}
