//! One wait for all connections, when a host says that it has had too many requests.
//!
//! GitHub's advice is followed: wait as long as `Retry-After` says, or until `x-ratelimit-reset`,
//! or else a minute, and twice as long each time that the limit still holds. Going on meanwhile
//! would only prolong it, so every connection waits, whichever was refused.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use reqwest::header::HeaderMap;

use super::http;
use crate::progress::{Progress, counted};

const FIRST_UNSTATED_WAIT: Duration = Duration::from_secs(60);
/// The user is told of a longer wait, and not kept through it.
const LONGEST_WAIT: Duration = Duration::from_secs(600);
const MAX_WAITS_IN_A_ROW: u32 = 4;

#[derive(Default)]
pub(super) struct RateLimit(Mutex<WaitState>);

#[derive(Default)]
struct WaitState {
    resume_at: Option<Instant>,
    waits_in_a_row: u32,
    /// Once set, nothing more is requested: this is how long the user should wait.
    wait_left_to_user: Option<Duration>,
}

/// How long a refusal's headers ask the client to wait.
pub(super) fn stated_wait(headers: &HeaderMap, now: SystemTime) -> Option<Duration> {
    if let Some(wait) = http::retry_after(headers, now) {
        return Some(wait);
    }
    if http::header(headers, "x-ratelimit-remaining") != Some("0") {
        return None;
    }
    let since_epoch = http::parse_seconds(http::header(headers, "x-ratelimit-reset")?)?;
    SystemTime::UNIX_EPOCH.checked_add(since_epoch)?.duration_since(now).ok()
}

/// `45 seconds`, `3 minutes`: rounded up.
pub(crate) fn in_words(wait: Duration) -> String {
    let seconds = wait.as_secs_f64().ceil() as usize;
    if seconds < 120 { counted(seconds, "second") } else { counted(seconds.div_ceil(60), "minute") }
}

impl RateLimit {
    fn state(&self) -> MutexGuard<'_, WaitState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wait_left_to_user(&self) -> Option<Duration> {
        self.state().wait_left_to_user
    }

    /// Returns true once a request may be sent, or false if no more are to be.
    pub fn wait_for_turn(&self) -> bool {
        loop {
            let state = self.state();
            if state.wait_left_to_user.is_some() {
                return false;
            }
            let Some(wait) = state.time_left() else { return true };
            drop(state);
            std::thread::sleep(wait);
        }
    }

    pub fn record_success(&self) {
        self.state().waits_in_a_row = 0;
    }

    pub fn record_refusal(&self, stated_wait: Option<Duration>, progress: &dyn Progress) {
        let mut state = self.state();
        if let Some(time_left) = state.time_left() {
            // This request was in flight when another was refused: it is the same wait.
            if stated_wait.is_none_or(|wait| wait <= time_left + Duration::from_secs(1)) {
                return;
            }
        }
        let wait = stated_wait.unwrap_or(FIRST_UNSTATED_WAIT * (1 << state.waits_in_a_row));
        if wait > LONGEST_WAIT || state.waits_in_a_row == MAX_WAITS_IN_A_ROW {
            state.wait_left_to_user = Some(wait.max(FIRST_UNSTATED_WAIT));
            return;
        }
        state.waits_in_a_row += 1;
        state.resume_at = Some(Instant::now() + wait);
        progress.note(&format!(
            "the server is limiting requests, so please wait: going on in {}. If you stop now, \
             the files already fetched are kept",
            in_words(wait)
        ));
    }
}

impl WaitState {
    fn time_left(&self) -> Option<Duration> {
        self.resume_at?.checked_duration_since(Instant::now())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unstated_wait_is_a_minute_and_doubles_until_it_is_left_to_the_user() {
        let limit = RateLimit::default();
        for minutes in [1.0, 2.0, 4.0, 8.0] {
            limit.record_refusal(None, &());
            // The other connections are refused too.
            limit.record_refusal(None, &());
            let time_left = limit.state().time_left().unwrap();
            assert_eq!((time_left.as_secs_f64() / 60.0).ceil(), minutes);
            limit.state().resume_at = None;
        }
        limit.record_refusal(None, &());
        assert_eq!(limit.wait_left_to_user().map(in_words).unwrap(), "16 minutes");
        assert!(!limit.wait_for_turn());
    }

    #[test]
    fn the_time_of_a_reset_counts_only_when_no_request_is_left() {
        let now = SystemTime::UNIX_EPOCH + Duration::from_secs(1000);
        let mut headers = HeaderMap::new();
        headers.insert("x-ratelimit-reset", 1090.into());
        headers.insert("x-ratelimit-remaining", 5.into());
        assert_eq!(stated_wait(&headers, now), None);
        headers.insert("x-ratelimit-remaining", 0.into());
        assert_eq!(stated_wait(&headers, now), Some(Duration::from_secs(90)));
    }
}
