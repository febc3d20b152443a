//! The body of an error, in the shapes that the services give it.

use std::time::Duration;

use reqwest::StatusCode;
use serde_json::Value;

use crate::fetch::http;

const TOO_LONG_KINDS: [&str; 2] = ["context_length_exceeded", "exceed_context_size_error"];
const MODERATION_KINDS: [&str; 3] =
    ["content_filter", "content_policy_violation", "invalid_prompt"];

pub(super) struct ErrorBody {
    /// The object that describes the error, or null.
    error: Value,
    /// All that it says for people to read.
    pub words: String,
}

impl ErrorBody {
    /// Reads the body of a reply whose status is an error.
    pub fn parse(body: &str) -> ErrorBody {
        let json: Value = serde_json::from_str(body).unwrap_or_default();
        // Gemini puts the whole in an array, and older vLLM has no `error` around the fields.
        let json = json.get(0).unwrap_or(&json);
        ErrorBody::new(json.get("error").unwrap_or(json), body)
    }

    /// OpenRouter answers 200 once a provider has the request, and reports a later failure inside.
    pub fn inside_success(reply: &Value) -> Option<ErrorBody> {
        let choice = &reply["choices"][0];
        let error = if reply["error"].is_null() { &choice["error"] } else { &reply["error"] };
        let has_failed = !error.is_null() || choice["finish_reason"] == "error";
        has_failed.then(|| ErrorBody::new(error, "it gave no reason"))
    }

    fn new(error: &Value, fallback_words: &str) -> ErrorBody {
        // Ollama's own routes give a bare string.
        let message = error["message"].as_str().or(error.as_str());
        let mut words = message.unwrap_or(fallback_words).to_owned();
        // OpenRouter's message may be only "Provider returned error".
        let metadata = &error["metadata"];
        if let Some(provider) = metadata["provider_name"].as_str() {
            words += &format!(" ({provider})");
        }
        if let Some(providers_words) = metadata["raw"].as_str() {
            words += &format!(": {providers_words}");
        }
        ErrorBody { error: error.clone(), words }
    }

    /// The status that an error inside a success stands for.
    pub fn status(&self) -> StatusCode {
        let code = self.error["code"].as_u64().filter(|code| (400..600).contains(code));
        let status = code.and_then(|code| StatusCode::from_u16(code as u16).ok());
        status.unwrap_or(StatusCode::BAD_GATEWAY)
    }

    /// The words and the parameter that they are about, in lower case.
    pub fn complaint(&self) -> String {
        format!("{} {}", self.words, self.error["param"]).to_lowercase()
    }

    fn mentions_any(&self, phrases: &[&str]) -> bool {
        mentions_any(&self.complaint(), phrases)
    }

    pub fn is_of_kind(&self, kind: &str) -> bool {
        let error = &self.error;
        error["type"] == kind || error["code"] == kind || error["metadata"]["error_type"] == kind
    }

    pub fn says_too_long(&self) -> bool {
        TOO_LONG_KINDS.iter().any(|kind| self.is_of_kind(kind))
            || self.mentions_any(&["context length", "context size"])
    }

    /// Any other 403 is about the key or the account.
    pub fn is_moderation(&self, status: u16) -> bool {
        let metadata = &self.error["metadata"];
        let is_flagged = metadata["reasons"].is_array()
            || metadata["flagged_input"].is_string()
            || self.mentions_any(&["moderation", "input was flagged"]);
        status == 403 && is_flagged || MODERATION_KINDS.iter().any(|kind| self.is_of_kind(kind))
    }

    /// A 404 for a wrong address has no error object that speaks of a model.
    pub fn says_model_is_missing(&self, status: u16) -> bool {
        let is_described = !self.error.is_null();
        self.is_of_kind("model_not_found")
            || status == 400 && self.mentions_any(&["not a valid model"])
            || matches!(status, 404 | 410)
                && is_described
                && self.mentions_any(&["model", "no endpoints found for"])
    }

    /// Google's lists of further facts about an error.
    fn details(&self) -> impl Iterator<Item = &Value> {
        self.error["details"].as_array().into_iter().flatten()
    }

    /// The wait that Gemini asks for, such as `"45s"`, which it may have rounded down.
    pub fn retry_delay(&self) -> Option<Duration> {
        let delay = self.details().find_map(|detail| detail["retryDelay"].as_str())?;
        http::parse_seconds(delay.strip_suffix('s')?)?.checked_add(Duration::from_secs(1))
    }

    /// Gemini may ask for a wait of seconds even when the limit that was passed is a day's.
    pub fn is_daily_quota(&self) -> bool {
        let violations = self.details().filter_map(|detail| detail["violations"].as_array());
        let mut quotas = violations.flatten().filter_map(|violation| violation["quotaId"].as_str());
        quotas.any(|quota| quota.contains("PerDay"))
    }
}

pub(super) fn mentions_any(complaint: &str, phrases: &[&str]) -> bool {
    phrases.iter().any(|phrase| complaint.contains(phrase))
}
