//! The parameters that a server takes, guessed at first and then learnt from its complaints.

use serde_json::{Value, json};

use super::error_body::mentions_any;
use super::models::{caches_only_to_a_breakpoint, is_openai_reasoning_model};
use super::prompt::Message;
use super::question::Question;
use super::schema::reply_schema;
use super::settings::{ReplyForm, Settings};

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

/// What a provider is told to keep of the prompt for the next request.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PromptCaching {
    /// Nothing is said. A provider that caches finds the repeated start by itself.
    Automatic,
    /// Left to itself, a newer OpenAI model would store each whole prompt, at a higher price, and
    /// never meet it again. So the end of the system message is marked as the place to stop.
    SystemMessage,
    /// The schema counts as the start of the prompt, so where it changes with each batch nothing
    /// stored would be read again.
    Off,
}

impl PromptCaching {
    pub fn for_settings(settings: &Settings) -> PromptCaching {
        if !caches_only_to_a_breakpoint(&settings.model) {
            return PromptCaching::Automatic;
        }
        match settings.reply_form {
            ReplyForm::Trees => PromptCaching::SystemMessage,
            ReplyForm::Words => PromptCaching::Off,
        }
    }

    /// `body` has the system message as its first.
    fn add_to(self, body: &mut Value) {
        if self == PromptCaching::Automatic {
            return;
        }
        body["prompt_cache_options"] = json!({"mode": "explicit"});
        if self == PromptCaching::SystemMessage {
            // Requests with one key are sent to the machine that has their cache.
            body["prompt_cache_key"] = json!("vestigia");
            let content = &mut body["messages"][0]["content"];
            let text = content.take();
            *content = json!([
                {"type": "text", "text": text, "prompt_cache_breakpoint": {"mode": "explicit"}}
            ]);
        }
    }
}

/// All of a request but its messages.
#[derive(Clone, PartialEq)]
pub(super) struct RequestParameters {
    model: String,
    reasoning_effort: Option<String>,
    temperature: Option<f64>,
    reply_form: ReplyForm,
    prompt_caching: PromptCaching,
    token_limit: Option<u32>,
    user_set_the_limit: bool,
    limit_name: &'static str,
    has_tried_both_names: bool,
    response_format: ResponseFormat,
}

impl RequestParameters {
    pub fn guess(settings: &Settings) -> RequestParameters {
        let reasons = is_openai_reasoning_model(&settings.model);
        let default_limit = if reasons { REASONING_LIMIT } else { USUAL_LIMIT };
        RequestParameters {
            model: settings.model.clone(),
            reasoning_effort: settings.reasoning_effort.clone(),
            temperature: settings.temperature,
            reply_form: settings.reply_form,
            prompt_caching: PromptCaching::for_settings(settings),
            token_limit: Some(settings.max_tokens.unwrap_or(default_limit)),
            user_set_the_limit: settings.max_tokens.is_some(),
            limit_name: if reasons { NEW_LIMIT_NAME } else { OLD_LIMIT_NAME },
            has_tried_both_names: false,
            response_format: ResponseFormat::Schema,
        }
    }

    pub fn request_body(&self, messages: &[Message], batch: &[Question]) -> String {
        let mut body = json!({"model": self.model, "messages": messages});
        if let Some(limit) = self.token_limit {
            body[self.limit_name] = limit.into();
        }
        if let Some(effort) = &self.reasoning_effort {
            body["reasoning_effort"] = json!(effort);
        }
        if let Some(temperature) = self.temperature {
            body["temperature"] = json!(temperature);
        }
        self.prompt_caching.add_to(&mut body);
        match self.response_format {
            ResponseFormat::Schema => {
                let schema = reply_schema(self.reply_form, batch);
                let schema = json!({"name": "story_grammar", "strict": true, "schema": schema});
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
        self.amend_prompt_caching(complaint)
            .or_else(|| self.amend_token_limit(complaint))
            .or_else(|| self.amend_response_format(complaint))
    }

    fn amend_prompt_caching(&mut self, complaint: &str) -> Option<String> {
        if self.prompt_caching == PromptCaching::Automatic || !complaint.contains("prompt_cache") {
            return None;
        }
        self.prompt_caching = PromptCaching::Automatic;
        Some("marks for its prompt cache; sending none".to_owned())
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
