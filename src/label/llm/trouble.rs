//! What a failed request means: wait, ask for less, or stop.

use std::time::{Duration, SystemTime};

use reqwest::StatusCode;
use reqwest::header::HeaderMap;
use serde_json::Value;

/// Why a batch got no reply. Each message has had the key taken out.
pub(super) enum Failure {
    /// No request can succeed until the user acts.
    Fatal(String),
    /// The batch is too long for the model, or holds something that the service will not read.
    Declined(String),
    /// This batch timed out or broke the server; others may not.
    Lost(String),
}

/// One failed request.
pub(super) struct Trouble {
    /// What it comes to if it is not, or no longer, sent again.
    pub failure: Failure,
    pub may_pass: bool,
    /// How long the server asked us to wait.
    pub wait: Option<Duration>,
    /// The server's words in lower case, where they may be about a parameter.
    pub complaint: String,
}

impl Failure {
    pub fn message(&self) -> &str {
        let (Failure::Fatal(message) | Failure::Declined(message) | Failure::Lost(message)) = self;
        message
    }

    pub fn adding(mut self, remark: &str) -> Failure {
        let (Failure::Fatal(message) | Failure::Declined(message) | Failure::Lost(message)) =
            &mut self;
        *message += remark;
        self
    }
}

/// The start of a server's message, on one line.
pub(super) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 400;
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(LENGTH) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}

impl Trouble {
    pub fn lasting(failure: Failure) -> Trouble {
        Trouble { failure, may_pass: false, wait: None, complaint: String::new() }
    }

    pub fn passing(failure: Failure) -> Trouble {
        Trouble { may_pass: true, ..Trouble::lasting(failure) }
    }

    /// Reads an error reply; `describe` turns the server's words into a message that may be shown.
    pub fn of_reply(
        status: StatusCode,
        headers: &HeaderMap,
        body: &str,
        describe: impl Fn(&str) -> String,
    ) -> Trouble {
        let json: Value = serde_json::from_str(body).unwrap_or_default();
        // Older vLLM has no `error` wrapper, and Ollama's own routes give a bare string.
        let error = json.get("error").unwrap_or(&json);
        let words = error["message"].as_str().or(error.as_str()).unwrap_or(body);
        let is = |kind: &str| error["type"] == kind || error["code"] == kind;
        let complaint = format!("{words} {}", error["param"]).to_lowercase();
        let said = describe(words);
        let stop = |why: &str| Trouble::lasting(Failure::Fatal(format!("{why}: {said}")));
        let declined = ["context_length_exceeded", "exceed_context_size_error"].into_iter().any(is)
            || ["content_filter", "content_policy_violation", "invalid_prompt"].into_iter().any(is)
            || ["context length", "context size"].iter().any(|words| complaint.contains(words));
        let wait = retry_after(headers, SystemTime::now());
        match status.as_u16() {
            _ if is("insufficient_quota") => stop(
                "the account's quota is used up; add credit, and a rerun asks only for the rest",
            ),
            401 => stop("the key is missing or was refused; check OPENAI_API_KEY"),
            404 | 405 => stop("check --model, and that --base-url ends in /v1"),
            // The request and its token limit pass the account's whole allowance for a minute.
            429 if complaint.contains("request too large") => {
                Trouble { complaint, ..Trouble::lasting(Failure::Declined(said)) }
            }
            // OpenAI's other way to say that reasoning used up the reply. It names `max_tokens`
            // whichever limit was sent, so it must not be read as a complaint about that.
            400 if complaint.contains("output limit was reached") => {
                Trouble::lasting(Failure::Declined(said))
            }
            429 => Trouble { wait, ..Trouble::passing(Failure::Fatal(said)) },
            code if declined || code == 413 => {
                Trouble { complaint, ..Trouble::lasting(Failure::Declined(said)) }
            }
            408 | 409 => Trouble { wait, ..Trouble::passing(Failure::Lost(said)) },
            // llama.cpp has answered 500 to a `response_format` that it does not know.
            500.. => Trouble { wait, complaint, ..Trouble::passing(Failure::Lost(said)) },
            _ => Trouble { complaint, ..Trouble::lasting(Failure::Fatal(said)) },
        }
    }
}

fn retry_after(headers: &HeaderMap, now: SystemTime) -> Option<Duration> {
    let header = |name: &str| Some(headers.get(name)?.to_str().ok()?.trim());
    let number = |name, per_second: f64| {
        Duration::try_from_secs_f64(header(name)?.parse::<f64>().ok()? / per_second).ok()
    };
    number("retry-after-ms", 1000.0).or_else(|| number("retry-after", 1.0)).or_else(|| {
        httpdate::parse_http_date(header("retry-after")?).ok()?.duration_since(now).ok()
    })
}

/// Half a second, doubled with each retry up to half a minute. The jitter keeps requests that
/// failed together from returning together.
pub(super) fn backoff(retries_so_far: u32) -> Duration {
    let seconds = (0.5 * f64::from(1 << retries_so_far.min(6))).min(30.0);
    Duration::from_secs_f64(seconds * (0.75 + 0.5 * fastrand::f64()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wait(headers: &[(&'static str, &str)]) -> Option<u128> {
        let header =
            |&(name, value): &(&str, &str)| (name.parse().unwrap(), value.parse().unwrap());
        let headers: HeaderMap = headers.iter().map(header).collect();
        retry_after(&headers, SystemTime::UNIX_EPOCH).map(|wait| wait.as_millis())
    }

    #[test]
    fn every_form_of_retry_after_is_read() {
        assert_eq!(wait(&[("retry-after", "9"), ("retry-after-ms", "250")]), Some(250));
        assert_eq!(wait(&[("retry-after", "1.5"), ("retry-after-ms", "soon")]), Some(1500));
        assert_eq!(wait(&[("retry-after", "Thu, 01 Jan 1970 00:00:07 GMT")]), Some(7000));
        for nonsense in ["-1", "NaN", "1e99", ""] {
            assert_eq!(wait(&[("retry-after", nonsense)]), None);
        }
    }

    #[test]
    fn backoff_grows_varies_and_is_bounded() {
        fastrand::seed(1);
        assert!(backoff(0) < backoff(1) && backoff(1) < backoff(2));
        assert_ne!(backoff(3), backoff(3));
        assert!(backoff(u32::MAX) < Duration::from_secs(40));
    }
}
