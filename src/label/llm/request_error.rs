//! What a failed request means: wait, ask for less, or stop.

use std::time::{Duration, SystemTime};

use reqwest::StatusCode;
use reqwest::header::HeaderMap;
use serde_json::Value;

use super::endpoint::Endpoint;
use crate::fetch::http;
use crate::setting::Setting;

/// The types and codes of error that concern what one batch holds, or its length.
const DECLINING_KINDS: [&str; 5] = [
    "context_length_exceeded",
    "exceed_context_size_error",
    "content_filter",
    "content_policy_violation",
    "invalid_prompt",
];

/// How far a failure reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Severity {
    /// No request can succeed until the user acts.
    Fatal,
    /// The batch is too long for the model, or holds something that the service will not read.
    Declined,
    /// This batch timed out or broke the server; others may not.
    Lost,
}

/// Why a batch got no reply.
pub(super) struct BatchError {
    pub severity: Severity,
    /// It has had the key taken out.
    pub message: String,
}

/// One failed request.
pub(super) struct RequestError {
    /// What it comes to if it is not, or no longer, sent again.
    pub batch_error: BatchError,
    /// Whether the same request may succeed later.
    pub is_transient: bool,
    /// How long the server asked us to wait.
    pub retry_after: Option<Duration>,
    /// The server's words in lower case, where they may be about a parameter.
    pub complaint: String,
}

impl RequestError {
    pub fn permanent(severity: Severity, message: String) -> RequestError {
        RequestError {
            batch_error: BatchError { severity, message },
            is_transient: false,
            retry_after: None,
            complaint: String::new(),
        }
    }

    pub fn transient(severity: Severity, message: String) -> RequestError {
        RequestError { is_transient: true, ..RequestError::permanent(severity, message) }
    }

    fn with_remedy(remedy: &str, message: &str) -> RequestError {
        RequestError::permanent(Severity::Fatal, format!("{remedy}: {message}"))
    }

    /// Reads a reply whose status is an error.
    pub fn from_reply(
        status: StatusCode,
        headers: &HeaderMap,
        body: &str,
        endpoint: &Endpoint,
    ) -> RequestError {
        use Severity::{Declined, Fatal, Lost};

        let json: Value = serde_json::from_str(body).unwrap_or_default();
        // Older vLLM has no `error` wrapper, and Ollama's own routes give a bare string.
        let error = json.get("error").unwrap_or(&json);
        let words = error["message"].as_str().or(error.as_str()).unwrap_or(body);
        let complaint = format!("{words} {}", error["param"]).to_lowercase();
        let message = endpoint.answered(status, words);
        if is_of_kind(error, "insufficient_quota") {
            let remedy =
                "the account's quota is used up; add credit, and a rerun asks only for the rest";
            return RequestError::with_remedy(remedy, &message);
        }
        let retry_after = http::retry_after(headers, SystemTime::now());
        match status.as_u16() {
            401 => {
                let remedy =
                    format!("the key is missing or was refused; check {}", Setting::ApiKey);
                RequestError::with_remedy(&remedy, &message)
            }
            404 | 405 => {
                let remedy =
                    format!("check {}, and that {} ends in /v1", Setting::Model, Setting::BaseUrl);
                RequestError::with_remedy(&remedy, &message)
            }
            // The request and its token limit pass the account's whole allowance for a minute.
            429 if complaint.contains("request too large") => {
                RequestError { complaint, ..RequestError::permanent(Declined, message) }
            }
            // OpenAI's other way to say that reasoning used up the reply. It names `max_tokens`
            // whichever limit was sent, so it must not be read as a complaint about that.
            400 if complaint.contains("output limit was reached") => {
                RequestError::permanent(Declined, message)
            }
            429 => RequestError { retry_after, ..RequestError::transient(Fatal, message) },
            code if code == 413 || concerns_the_batch(error, &complaint) => {
                RequestError { complaint, ..RequestError::permanent(Declined, message) }
            }
            408 | 409 => RequestError { retry_after, ..RequestError::transient(Lost, message) },
            // llama.cpp has answered 500 to a `response_format` that it does not know.
            500.. => {
                RequestError { retry_after, complaint, ..RequestError::transient(Lost, message) }
            }
            _ => RequestError { complaint, ..RequestError::permanent(Fatal, message) },
        }
    }
}

fn is_of_kind(error: &Value, kind: &str) -> bool {
    error["type"] == kind || error["code"] == kind
}

fn concerns_the_batch(error: &Value, complaint: &str) -> bool {
    DECLINING_KINDS.iter().any(|kind| is_of_kind(error, kind))
        || complaint.contains("context length")
        || complaint.contains("context size")
}
