//! How long work tells its caller what it is doing.

use std::sync::{Mutex, PoisonError};

/// Receives progress and warnings. Every method does nothing by default.
pub trait Progress: Sync {
    /// A new stage of `total` steps begins.
    fn stage(&self, _name: &str, _total: u64) {}
    /// `steps` more steps of the stage are done.
    fn advance(&self, _steps: u64) {}
    /// Something the user should know, though nothing is wrong.
    fn note(&self, _message: &str) {}
    /// Something that may make the results other than the user expects.
    fn warn(&self, _message: &str) {}
    /// Whether the result is no longer wanted. A comparison asks before each target passage.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Ignores all progress and warnings.
impl Progress for () {}

/// Passes everything on, and keeps the notes and warnings for a result to carry.
pub(crate) struct Recorder<'a> {
    listener: &'a dyn Progress,
    messages: Mutex<Vec<String>>,
}

impl<'a> Recorder<'a> {
    pub fn new(listener: &'a dyn Progress) -> Recorder<'a> {
        Recorder { listener, messages: Mutex::default() }
    }

    pub fn into_messages(self) -> Vec<String> {
        self.messages.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep(&self, message: &str) {
        self.messages.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_owned());
    }
}

impl Progress for Recorder<'_> {
    fn stage(&self, name: &str, total: u64) {
        self.listener.stage(name, total);
    }

    fn advance(&self, steps: u64) {
        self.listener.advance(steps);
    }

    fn note(&self, message: &str) {
        self.keep(message);
        self.listener.note(message);
    }

    fn warn(&self, message: &str) {
        self.keep(message);
        self.listener.warn(message);
    }

    fn is_cancelled(&self) -> bool {
        self.listener.is_cancelled()
    }
}

/// `1 file`, `2 files`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Adds each of the messages that is not there yet.
pub(crate) fn add_new(messages: &mut Vec<String>, more: Vec<String>) {
    for message in more {
        if !messages.contains(&message) {
            messages.push(message);
        }
    }
}
