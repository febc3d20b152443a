//! The parameters that a server takes, guessed at first and then learnt from its complaints.

use serde_json::{Value, json};

use super::prompt::Message;
use super::settings::Settings;

/// The two names of the limit on a reply's tokens.
const OLD_LIMIT_NAME: &str = "max_tokens";
const NEW_LIMIT_NAME: &str = "max_completion_tokens";

/// The limit only stops a model that runs away. OpenAI's counts reasoning too, so it is far higher.
const USUAL_LIMIT: u32 = 8192;
const REASONING_LIMIT: u32 = 32_768;

/// How firmly the server is asked to hold the reply to its form.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ResponseFormat {
    Schema,
    AnyJson,
    Unconstrained,
}

/// All of a request but its messages. No temperature is sent: `gpt-5` refuses any but its own.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct RequestParameters {
    model: String,
    reasoning_effort: Option<String>,
    token_limit: Option<u32>,
    user_set_the_limit: bool,
    limit_name: &'static str,
    has_tried_both_names: bool,
    response_format: ResponseFormat,
}

/// OpenAI's reasoning models, by whatever gateway they are reached. `gpt-oss` runs on Ollama.
fn is_openai_reasoning_model(model: &str) -> bool {
    let name = model.rsplit('/').next().unwrap_or(model);
    if let Some(version) = name.strip_prefix("gpt-") {
        return version.starts_with(|digit| ('5'..='9').contains(&digit));
    }
    name.strip_prefix('o').is_some_and(|rest| rest.starts_with(|c| ('1'..='9').contains(&c)))
}

/// A strict schema must require every property and allow no other.
fn object_schema(properties: Value) -> Value {
    let names: Vec<&String> =
        properties.as_object().into_iter().flat_map(|map| map.keys()).collect();
    json!({
        "type": "object",
        "properties": properties,
        "required": names,
        "additionalProperties": false,
    })
}

fn reply_schema() -> Value {
    let string = json!({"type": "string"});
    let passage = object_schema(json!({"line_num": string, "output": string}));
    object_schema(json!({"passages": {"type": "array", "items": passage}}))
}

fn mentions_any(complaint: &str, phrases: &[&str]) -> bool {
    phrases.iter().any(|phrase| complaint.contains(phrase))
}

impl RequestParameters {
    pub fn guess(settings: &Settings) -> RequestParameters {
        let reasons = is_openai_reasoning_model(&settings.model);
        let default_limit = if reasons { REASONING_LIMIT } else { USUAL_LIMIT };
        RequestParameters {
            model: settings.model.clone(),
            reasoning_effort: settings.reasoning_effort.clone(),
            token_limit: Some(settings.max_tokens.unwrap_or(default_limit)),
            user_set_the_limit: settings.max_tokens.is_some(),
            limit_name: if reasons { NEW_LIMIT_NAME } else { OLD_LIMIT_NAME },
            has_tried_both_names: false,
            response_format: ResponseFormat::Schema,
        }
    }

    pub fn request_body(&self, messages: &[Message]) -> String {
        let mut body = json!({"model": self.model, "messages": messages});
        if let Some(limit) = self.token_limit {
            body[self.limit_name] = limit.into();
        }
        if let Some(effort) = &self.reasoning_effort {
            body["reasoning_effort"] = json!(effort);
        }
        match self.response_format {
            ResponseFormat::Schema => {
                let schema =
                    json!({"name": "story_grammar", "strict": true, "schema": reply_schema()});
                body["response_format"] = json!({"type": "json_schema", "json_schema": schema});
            }
            ResponseFormat::AnyJson => body["response_format"] = json!({"type": "json_object"}),
            ResponseFormat::Unconstrained => {}
        }
        body.to_string()
    }

    /// Gives up what a complaint, in lower case, is about, and says what that was. Every step
    /// gives something up, so the steps come to an end.
    pub fn amend(&mut self, complaint: &str) -> Option<String> {
        self.amend_token_limit(complaint).or_else(|| self.amend_response_format(complaint))
    }

    fn amend_token_limit(&mut self, complaint: &str) -> Option<String> {
        let names_of_limit = [self.limit_name, "in the completion", "output tokens"];
        if self.token_limit.is_none() || !mentions_any(complaint, &names_of_limit) {
            return None;
        }
        let signs_of_excess = ["too large", "context length", "at most", "less than", "exceed"];
        if !mentions_any(complaint, &signs_of_excess) && !self.has_tried_both_names {
            let refused = self.limit_name;
            self.limit_name =
                if refused == OLD_LIMIT_NAME { NEW_LIMIT_NAME } else { OLD_LIMIT_NAME };
            self.has_tried_both_names = true;
            return Some(format!("`{refused}`; sending `{}`", self.limit_name));
        }
        if self.user_set_the_limit {
            return None;
        }
        self.token_limit = None;
        Some("the limit on reply tokens; sending none".to_owned())
    }

    fn amend_response_format(&mut self, complaint: &str) -> Option<String> {
        if !mentions_any(
            complaint,
            &["response_format", "response format", "schema", "json_object"],
        ) {
            return None;
        }
        match self.response_format {
            ResponseFormat::Schema => {
                self.response_format = ResponseFormat::AnyJson;
                Some("a JSON schema; asking for plain JSON".to_owned())
            }
            ResponseFormat::AnyJson => {
                self.response_format = ResponseFormat::Unconstrained;
                Some("`response_format`; relying on the prompt".to_owned())
            }
            ResponseFormat::Unconstrained => None,
        }
    }
}
