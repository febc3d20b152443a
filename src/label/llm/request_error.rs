//! What a failed request means: wait, ask for less, or stop.

use std::time::{Duration, SystemTime};

use reqwest::StatusCode;
use reqwest::header::HeaderMap;

use super::endpoint::Endpoint;
use super::error_body::ErrorBody;
use crate::fetch::http;
use crate::setting::Setting;

/// How far a failure reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Severity {
    /// No request can succeed until the user acts.
    Fatal,
    /// No request for this model can succeed, but its cached answers still serve.
    ModelMissing,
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
    pub is_rate_limit: bool,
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
            is_rate_limit: false,
            retry_after: None,
            complaint: String::new(),
        }
    }

    pub fn transient(severity: Severity, message: String) -> RequestError {
        RequestError { is_transient: true, ..RequestError::permanent(severity, message) }
    }

    /// Judges a reply that reports an error. `message` is what the user may be shown of it.
    pub fn from_reply(
        status: StatusCode,
        headers: &HeaderMap,
        body: &ErrorBody,
        message: String,
        endpoint: &Endpoint,
    ) -> RequestError {
        use Severity::{Declined, Fatal, Lost, ModelMissing};

        let status = status.as_u16();
        let retry_after = http::retry_after(headers, SystemTime::now()).or(body.retry_delay());
        if body.says_model_is_missing(status) {
            return RequestError::permanent(ModelMissing, message);
        }
        if let Some(remedy) = remedy(status, body, retry_after, endpoint) {
            return RequestError::permanent(Fatal, format!("{remedy}: {message}"));
        }
        let complaint = body.complaint();
        match status {
            // The request and its token limit pass the account's whole allowance for a minute.
            429 if complaint.contains("request too large") => {
                RequestError { complaint, ..RequestError::permanent(Declined, message) }
            }
            // OpenAI's other way to say that reasoning used up the reply. It names `max_tokens`
            // whichever limit was sent, so it must not be read as a complaint about that.
            400 if complaint.contains("output limit was reached") => {
                RequestError::permanent(Declined, message)
            }
            402 | 429 => RequestError {
                is_rate_limit: true,
                retry_after,
                ..RequestError::transient(Fatal, message)
            },
            _ if body.is_moderation(status) => RequestError::permanent(Declined, message),
            _ if status == 413 || body.says_too_long() => {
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

/// What the user must do, if the error is one that only they can mend.
fn remedy(
    status: u16,
    body: &ErrorBody,
    retry_after: Option<Duration>,
    endpoint: &Endpoint,
) -> Option<String> {
    // OpenRouter's 402 comes with a wait when requests in flight have reserved the credit.
    if body.is_of_kind("insufficient_quota") || status == 402 && retry_after.is_none() {
        Some(
            "the account's quota is used up; add credit, and a rerun asks only for the rest".into(),
        )
    } else if body.is_daily_quota() {
        Some("the quota for the day is used up; a rerun tomorrow asks only for the rest".into())
    } else if status == 401 {
        Some(endpoint.key_remedy())
    } else if matches!(status, 404 | 405) {
        Some(format!("check {}, and that {} ends in /v1", Setting::Model, Setting::BaseUrl))
    } else if status == 400 && body.complaint().contains("temperature") {
        // The temperature is part of the cache's key, so it cannot be dropped like other parameters.
        Some(format!(
            "the model does not take this temperature; leave out {}",
            Setting::Temperature
        ))
    } else {
        None
    }
}
