//! One chat completion over HTTP, sent again while the trouble may pass.

use std::fmt;
use std::io::Read;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use reqwest::header::{AUTHORIZATION, CONTENT_TYPE, LOCATION};
use reqwest::redirect::Policy;

use super::dialect::Dialect;
use super::endpoint::{Endpoint, shown};
use super::prompt::Message;
use super::reply::{Completion, Tokens};
use super::trouble::{Failure, Trouble, backoff, excerpt};
use super::{Settings, counted, lock};
use crate::progress::Progress;
use crate::{Error, Result};

/// A server that asks for a longer wait has a daily limit, and the user should hear of it.
const LONGEST_WAIT: Duration = Duration::from_secs(600);

/// Far above any real reply.
const LARGEST_REPLY: u64 = 32 << 20;

pub(super) struct Client {
    pub endpoint: Endpoint,
    http: reqwest::blocking::Client,
    timeout: Duration,
    retries: u32,
    dialect: Mutex<Dialect>,
    usage: Mutex<Usage>,
    stopped: Mutex<bool>,
    stopping: Condvar,
}

/// What a run has cost.
#[derive(Clone, Default)]
pub(super) struct Usage {
    requests: usize,
    replies: usize,
    /// Replies that did not say what they cost.
    uncounted: usize,
    tokens: Tokens,
}

/// The deepest cause, which says most and, unlike the outer ones, holds no address.
fn root_cause(error: &(dyn std::error::Error + 'static)) -> String {
    let causes = std::iter::successors(Some(error), |error| error.source());
    causes.last().unwrap_or(error).to_string()
}

impl Client {
    pub fn new(settings: &Settings) -> Result<Client> {
        let endpoint = Endpoint::new(&settings.base_url, settings.key.as_deref())?;
        // Neither the key nor the text follows a redirect off the server that the user named.
        let origin = endpoint.url.origin();
        let redirects = Policy::custom(move |attempt| {
            let keeps_body = matches!(attempt.status().as_u16(), 307 | 308);
            match keeps_body && attempt.url().origin() == origin && attempt.previous().len() < 5 {
                true => attempt.follow(),
                false => attempt.stop(),
            }
        });
        let mut builder = reqwest::blocking::Client::builder()
            .user_agent(concat!("vestigia/", env!("CARGO_PKG_VERSION")))
            .redirect(redirects)
            .connect_timeout(Duration::from_secs(20));
        if endpoint.is_loopback() {
            builder = builder.no_proxy().tls_built_in_root_certs(endpoint.url.scheme() == "https");
        }
        let http = builder.build().map_err(|error| {
            Error::Service(format!("cannot set up HTTP: {}", root_cause(&error)))
        })?;
        Ok(Client {
            endpoint,
            http,
            timeout: settings.timeout,
            retries: settings.retries,
            dialect: Mutex::new(Dialect::guess(settings)),
            usage: Mutex::default(),
            stopped: Mutex::new(false),
            stopping: Condvar::new(),
        })
    }

    pub fn usage(&self) -> Usage {
        lock(&self.usage).clone()
    }

    /// Ends every wait for a retry, now and later.
    pub fn stop(&self) {
        *lock(&self.stopped) = true;
        self.stopping.notify_all();
    }

    /// Waits, and says whether the run goes on.
    fn pause(&self, wait: Duration) -> bool {
        let waited = self.stopping.wait_timeout_while(lock(&self.stopped), wait, |stop| !*stop);
        !*waited.unwrap_or_else(PoisonError::into_inner).0
    }

    pub fn complete(
        &self,
        messages: &[Message],
        progress: &dyn Progress,
    ) -> Result<Completion, Failure> {
        let (mut retries, mut replies) = (0, self.usage().replies);
        loop {
            let dialect = lock(&self.dialect).clone();
            let Trouble { failure, may_pass, wait, complaint } =
                match self.send(dialect.body(messages)) {
                    Ok(completion) => return Ok(completion),
                    Err(trouble) => trouble,
                };
            if let Some((amended, change)) = dialect.amended(&complaint) {
                let mut current = lock(&self.dialect);
                // Another thread may have heard the same complaint first.
                if *current == dialect {
                    *current = amended;
                    progress.note(&change);
                }
                continue;
            }
            if !may_pass {
                return Err(failure);
            }
            let wait = wait.unwrap_or_else(|| backoff(retries));
            if wait > LONGEST_WAIT {
                let (message, minutes) = (failure.message(), wait.as_secs() / 60);
                return Err(Failure::Fatal(format!(
                    "{message} (it asks for a wait of {minutes} minutes; run again then)"
                )));
            }
            // Under a rate limit our own requests compete; while others get through, this one's
            // turn will come.
            let others_pass = std::mem::replace(&mut replies, self.usage().replies) < replies;
            if others_pass && matches!(failure, Failure::Fatal(_)) {
                retries = 0;
            }
            if retries == self.retries {
                let tries = counted(retries as usize + 1, "time");
                return Err(failure.adding(&format!(" (tried {tries})")));
            }
            retries += 1;
            let seconds = wait.as_secs_f64();
            progress.note(&format!("trying again in {seconds:.2} s: {}", failure.message()));
            if !self.pause(wait) {
                return Err(failure);
            }
        }
    }

    fn send(&self, body: String) -> Result<Completion, Trouble> {
        let endpoint = &self.endpoint;
        let mut request = self.http.post(endpoint.url.clone()).timeout(self.timeout);
        if let Some(authorization) = &endpoint.authorization {
            request = request.header(AUTHORIZATION, authorization.clone());
        }
        lock(&self.usage).requests += 1;
        let sent = request.header(CONTENT_TYPE, "application/json").body(body).send();
        let mut response = sent.map_err(|error| self.unanswered(&error.without_url()))?;
        let status = response.status();
        let describe = |words: &str| match excerpt(&endpoint.redact(words)) {
            words if words.is_empty() => format!("{endpoint} answered {status}"),
            words => format!("{endpoint} answered {status}: {words}"),
        };
        if status.is_redirection() {
            let location = response.headers().get(LOCATION).and_then(|value| value.to_str().ok());
            let target = location.and_then(|location| endpoint.url.join(location).ok());
            return Err(Trouble::lasting(Failure::Fatal(describe(&format!(
                "a redirect to {} is not followed; if you trust that address, give it as --base-url",
                target.as_ref().map_or("nowhere".to_owned(), shown)
            )))));
        }
        let mut bytes = Vec::new();
        let read = response.by_ref().take(LARGEST_REPLY).read_to_end(&mut bytes);
        if let (Err(error), true) = (read, status.is_success()) {
            let cause = format!("the reply broke off: {}", root_cause(&error));
            return Err(Trouble::passing(Failure::Lost(describe(&cause))));
        }
        let body = String::from_utf8_lossy(&bytes);
        if !status.is_success() {
            return Err(Trouble::of_reply(status, response.headers(), &body, describe));
        }
        let mut completion = Completion::read(&body).ok_or_else(|| {
            let cause = format!("this is no chat completion, so check --base-url: {body}");
            Trouble::passing(Failure::Lost(describe(&cause)))
        })?;
        completion.refusal = completion.refusal.map(|words| excerpt(&endpoint.redact(&words)));
        lock(&self.usage).add(completion.tokens.as_ref());
        Ok(completion)
    }

    fn unanswered(&self, error: &reqwest::Error) -> Trouble {
        let (endpoint, cause) = (&self.endpoint, self.endpoint.redact(&root_cause(error)));
        if error.is_connect() {
            let failure = Failure::Fatal(format!(
                "cannot connect to {endpoint}: {cause}; check --base-url, and that the server is up"
            ));
            // A local server that has never answered is not running, and waiting will not start it.
            let never_up = endpoint.is_loopback() && lock(&self.usage).requests == 1;
            return Trouble { may_pass: !never_up, ..Trouble::lasting(failure) };
        }
        Trouble::passing(Failure::Lost(match error.is_timeout() {
            true => format!(
                "{endpoint} timed out after {} s; a slow model needs a longer --timeout or a \
                 smaller --batch-size",
                self.timeout.as_secs()
            ),
            false => format!("the connection to {endpoint} broke: {cause}"),
        }))
    }
}

impl Usage {
    fn add(&mut self, tokens: Option<&Tokens>) {
        self.replies += 1;
        let Some(tokens) = tokens else { return self.uncounted += 1 };
        self.tokens.prompt += tokens.prompt;
        self.tokens.cached += tokens.cached;
        self.tokens.completion += tokens.completion;
        self.tokens.reasoning += tokens.reasoning;
    }
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&counted(self.requests, "request"))?;
        if self.replies > 0 && self.uncounted == self.replies {
            return f.write_str("; the server reported no count of tokens");
        }
        let Tokens { prompt, cached, completion, reasoning } = self.tokens;
        let part =
            |count, what| if count > 0 { format!(" ({count} {what})") } else { String::new() };
        let (cached, reasoning) = (part(cached, "cached"), part(reasoning, "of reasoning"));
        write!(f, ", {prompt} prompt tokens{cached}, {completion} completion tokens{reasoning}")?;
        if self.uncounted > 0 {
            write!(f, "; {} of the replies gave no count", self.uncounted)?;
        }
        Ok(())
    }
}
