//! One chat completion over HTTP, sent again while its failure may pass.
//!
//! | the service | the run |
//! |---|---|
//! | times out, hangs up, or answers 408, 409 or 5xx | retries; stops after three failed batches |
//! | answers 429 | retries for as long as other requests get through |
//! | reports a failure inside a 200, as OpenRouter does | acts on the error's code, or retries |
//! | answers 401, 402, 403 or 404, or that the quota is spent | stops at once, and says why |
//! | flags a batch in moderation, even with a 403 | splits it, and fails only the flagged passage |
//! | cuts a reply off, refuses, or finds the request too long | splits what has no tree yet |
//! | rejects the JSON schema | asks for plain JSON, and then relies on the prompt |
//! | rejects the marks for its prompt cache | sends none |
//! | rejects the temperature | stops, since the temperature is part of the cache's key |
//! | rejects `max_tokens` or `max_completion_tokens` | sends the other, or none |
//!
//! A retry waits as `retry-after-ms`, `Retry-After` or Gemini's `retryDelay` asks, or else backs
//! off. The key is masked in any message of the server's that repeats it.

use std::io::{BufReader, Read};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use reqwest::StatusCode;
use reqwest::blocking::{RequestBuilder, Response};
use reqwest::header::{AUTHORIZATION, CONTENT_TYPE, LOCATION};
use reqwest::redirect::Policy;
use serde_json::Value;

use super::context::ServerContext;
use super::endpoint::{Endpoint, without_secrets};
use super::error_body::ErrorBody;
use super::models;
use super::mutex::lock;
use super::parameters::RequestParameters;
use super::prompt::Message;
use super::question::Question;
use super::reply::Completion;
use super::request_error::{BatchError, RequestError, Severity};
use super::settings::Settings;
use super::usage::Usage;
use crate::Result;
use crate::fetch::http::{self, root_cause};
use crate::progress::{Progress, counted};
use crate::setting::Setting;

/// A server that asks for a longer wait has a daily limit, and the user should hear of it.
const LONGEST_WAIT: Duration = Duration::from_secs(600);

/// Far above any real reply.
const MAX_REPLY_BYTES: u64 = 32 << 20;

const MAX_REDIRECTS: usize = 5;

/// For a list of models, which takes the server no work.
const LOOKUP_TIMEOUT: Duration = Duration::from_secs(15);

/// A rate limit usually lasts a minute, so its waits start so many doublings further on.
const RATE_LIMIT_DOUBLINGS: u32 = 3;

pub(super) struct Client {
    pub endpoint: Endpoint,
    http: reqwest::blocking::Client,
    model: String,
    timeout: Duration,
    max_retries: u32,
    parameters: Mutex<RequestParameters>,
    usage: Mutex<Usage>,
    is_stopped: Mutex<bool>,
    stop_signal: Condvar,
}

/// Neither the key nor the text follows a redirect off the server that the user named.
fn redirects_within(endpoint: &Endpoint) -> Policy {
    let origin = endpoint.url.origin();
    Policy::custom(move |attempt| {
        let keeps_body = matches!(attempt.status().as_u16(), 307 | 308);
        let stays = attempt.url().origin() == origin;
        if keeps_body && stays && attempt.previous().len() < MAX_REDIRECTS {
            attempt.follow()
        } else {
            attempt.stop()
        }
    })
}

/// Half a second, doubled with each retry up to half a minute. The jitter keeps requests that
/// failed together from returning together.
fn backoff(retries_so_far: u32) -> Duration {
    let seconds = (0.5 * f64::from(1 << retries_so_far.min(6))).min(30.0);
    Duration::from_secs_f64(seconds * (0.75 + 0.5 * fastrand::f64()))
}

impl Client {
    pub fn new(settings: &Settings) -> Result<Client> {
        let endpoint =
            Endpoint::new(&settings.base_url, settings.key_variable.as_deref(), |name| {
                std::env::var_os(name).map(|value| value.to_string_lossy().into_owned())
            })?;
        let http = http::client(&endpoint.url, redirects_within(&endpoint))?;
        Ok(Client {
            endpoint,
            http,
            model: settings.model.clone(),
            timeout: settings.timeout,
            max_retries: settings.retries,
            parameters: Mutex::new(RequestParameters::guess(settings)),
            usage: Mutex::default(),
            is_stopped: Mutex::new(false),
            stop_signal: Condvar::new(),
        })
    }

    pub fn usage(&self) -> Usage {
        lock(&self.usage).clone()
    }

    /// Ends every wait for a retry, now and later.
    pub fn stop_retrying(&self) {
        *lock(&self.is_stopped) = true;
        self.stop_signal.notify_all();
    }

    /// Waits, and says whether the run goes on.
    fn pause(&self, wait: Duration) -> bool {
        let is_stopped = lock(&self.is_stopped);
        let waited = self.stop_signal.wait_timeout_while(is_stopped, wait, |stopped| !*stopped);
        let (is_stopped, _) = waited.unwrap_or_else(PoisonError::into_inner);
        !*is_stopped
    }

    /// Sends the messages until they are answered or it is of no use to go on.
    ///
    /// A complaint about a parameter changes the parameters of the whole run, and costs no retry.
    /// A failure that may pass is retried after a wait. Under a rate limit our own requests compete
    /// with each other, so while others get through, this one's retries are not counted: its turn
    /// will come.
    pub fn complete(
        &self,
        messages: &[Message],
        batch: &[Question],
        progress: &dyn Progress,
    ) -> Result<Completion, BatchError> {
        let mut retries = 0;
        let mut replies_seen = self.usage().replies;
        loop {
            let parameters = lock(&self.parameters).clone();
            let error = match self.send(parameters.request_body(messages, batch)) {
                Ok(completion) => return Ok(completion),
                Err(error) => error,
            };
            if self.amend_parameters(&parameters, &error.complaint, progress) {
                continue;
            }
            let mut failure = error.batch_error;
            if failure.severity == Severity::ModelMissing {
                failure.message = self.missing_model(&failure.message);
            }
            if !error.is_transient {
                return Err(failure);
            }
            let head_start = if error.is_rate_limit { RATE_LIMIT_DOUBLINGS } else { 0 };
            let wait =
                error.retry_after.unwrap_or_else(|| backoff(head_start.saturating_add(retries)));
            if wait > LONGEST_WAIT {
                let minutes = wait.as_secs() / 60;
                failure.severity = Severity::Fatal;
                failure.message +=
                    &format!(" (it asks for a wait of {minutes} minutes; run again then)");
                return Err(failure);
            }
            let replies = self.usage().replies;
            if replies > replies_seen && failure.severity == Severity::Fatal {
                retries = 0;
            }
            replies_seen = replies;
            if retries == self.max_retries {
                failure.message += &format!(" (tried {})", counted(retries as usize + 1, "time"));
                return Err(failure);
            }
            retries += 1;
            let seconds = wait.as_secs_f64();
            progress.note(&format!("trying again in {seconds:.2} s: {}", failure.message));
            if !self.pause(wait) {
                return Err(failure);
            }
        }
    }

    /// Whether the complaint was about one of the parameters sent, which has now been changed.
    fn amend_parameters(
        &self,
        sent: &RequestParameters,
        complaint: &str,
        progress: &dyn Progress,
    ) -> bool {
        let mut amended = sent.clone();
        let Some(change) = amended.amend(complaint) else { return false };
        let mut current = lock(&self.parameters);
        // Another thread may have heard the same complaint first.
        if *current == *sent {
            *current = amended;
            progress.note(&format!("the server does not take {change}"));
        }
        true
    }

    fn authorized(&self, request: RequestBuilder) -> RequestBuilder {
        match &self.endpoint.authorization {
            Some(authorization) => request.header(AUTHORIZATION, authorization.clone()),
            None => request,
        }
    }

    /// What the server says at another of its routes, or null: no server is bound to have them.
    fn look_up(&self, route: &str) -> Value {
        let Some(url) = self.endpoint.route(route) else { return Value::Null };
        let sent = self.authorized(self.http.get(url)).timeout(LOOKUP_TIMEOUT).send();
        let Ok(response) = sent else { return Value::Null };
        serde_json::from_reader(BufReader::new(response.take(MAX_REPLY_BYTES))).unwrap_or_default()
    }

    fn missing_model(&self, servers_words: &str) -> String {
        let offer = match models::offered_in_place_of(&self.model, &self.look_up("../models")) {
            Some(names) => format!("The server offers: {}", self.endpoint.redact(&names)),
            None => "The server lists no other model".to_owned(),
        };
        format!(
            "the model `{}` is gone, or is not offered here: {servers_words}\n\
             {offer}. Name another with {}.",
            self.model,
            Setting::Model
        )
    }

    /// Ollama is asked after each reply, since the user may change its context during a run.
    fn context(&self, reply: &Value) -> ServerContext {
        if self.endpoint.is_openai() {
            ServerContext::NeverTruncates
        } else if reply["system_fingerprint"] == "fp_ollama" {
            ServerContext::Ollama(models::ollama_context(
                &self.model,
                &self.look_up("../../api/ps"),
            ))
        } else {
            ServerContext::Unknown
        }
    }

    fn send(&self, body: String) -> Result<Completion, RequestError> {
        let request =
            self.authorized(self.http.post(self.endpoint.url.clone())).timeout(self.timeout);
        lock(&self.usage).requests += 1;
        let sent = request.header(CONTENT_TYPE, "application/json").body(body).send();
        let response = sent.map_err(|error| self.no_response(&error.without_url()))?;
        let completion = self.read_response(response)?;
        lock(&self.usage).add_reply(completion.tokens);
        Ok(completion)
    }

    fn read_response(&self, mut response: Response) -> Result<Completion, RequestError> {
        let status = response.status();
        if status.is_redirection() {
            return Err(self.refused_redirect(&response));
        }
        let mut bytes = Vec::new();
        let read = response.by_ref().take(MAX_REPLY_BYTES).read_to_end(&mut bytes);
        let body = String::from_utf8_lossy(&bytes);
        if !status.is_success() {
            let error = ErrorBody::parse(&body);
            let message = self.endpoint.answered(status, &error.words);
            return Err(RequestError::from_reply(
                status,
                response.headers(),
                &error,
                message,
                &self.endpoint,
            ));
        }
        if let Err(error) = read {
            let cause = format!("the reply broke off: {}", root_cause(&error));
            return Err(self.unreadable_reply(status, &cause));
        }
        let reply: Value = serde_json::from_str(&body).unwrap_or_default();
        if let Some(error) = ErrorBody::inside_success(&reply) {
            let message = format!(
                "{} reported that the model's provider failed: {}",
                self.endpoint,
                self.endpoint.quote(&error.words)
            );
            return Err(RequestError::from_reply(
                error.status(),
                response.headers(),
                &error,
                message,
                &self.endpoint,
            ));
        }
        let Some(mut completion) = Completion::read(&reply, self.context(&reply)) else {
            let cause =
                format!("this is no chat completion, so check {}: {body}", Setting::BaseUrl);
            return Err(self.unreadable_reply(status, &cause));
        };
        completion.refusal = completion.refusal.map(|words| self.endpoint.quote(&words));
        Ok(completion)
    }

    fn unreadable_reply(&self, status: StatusCode, cause: &str) -> RequestError {
        RequestError::transient(Severity::Lost, self.endpoint.answered(status, cause))
    }

    fn refused_redirect(&self, response: &Response) -> RequestError {
        let location = http::header(response.headers(), LOCATION);
        let target = location.and_then(|location| self.endpoint.url.join(location).ok());
        let cause = format!(
            "a redirect to {} is not followed; if you trust that address, give it as {}",
            target.as_ref().map_or("nowhere".to_owned(), without_secrets),
            Setting::BaseUrl
        );
        RequestError::permanent(Severity::Fatal, self.endpoint.answered(response.status(), &cause))
    }

    fn no_response(&self, error: &reqwest::Error) -> RequestError {
        let endpoint = &self.endpoint;
        let cause = endpoint.redact(&root_cause(error));
        if error.is_connect() {
            let message = format!(
                "cannot connect to {endpoint}: {cause}; check {}, and that the server is up",
                Setting::BaseUrl
            );
            // A local server that has never answered is not running, and waiting will not start it.
            if http::is_loopback(&endpoint.url) && self.usage().requests == 1 {
                return RequestError::permanent(Severity::Fatal, message);
            }
            return RequestError::transient(Severity::Fatal, message);
        }
        let message = if error.is_timeout() {
            format!(
                "{endpoint} timed out after {} s; a slow model needs a longer {} or a smaller {}",
                self.timeout.as_secs(),
                Setting::Timeout,
                Setting::BatchSize
            )
        } else {
            format!("the connection to {endpoint} broke: {cause}")
        };
        RequestError::transient(Severity::Lost, message)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backoff_grows_varies_and_is_bounded() {
        fastrand::seed(1);
        assert!(backoff(0) < backoff(1) && backoff(1) < backoff(2));
        assert_ne!(backoff(3), backoff(3));
        assert!(backoff(u32::MAX) < Duration::from_secs(40));
    }
}
