//! Standard error: progress bars, notes, warnings and errors.

use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

use super::output::printable;
use crate::Error;
use crate::progress::Progress;

/// Shows progress on a terminal, and messages anywhere.
pub(crate) struct Console {
    bar: Mutex<Option<ProgressBar>>,
}

impl Console {
    pub fn new() -> Console {
        Console { bar: Mutex::new(None) }
    }

    fn bar(&self) -> MutexGuard<'_, Option<ProgressBar>> {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the progress bar off the screen; call it before printing results.
    pub fn finish(&self) {
        if let Some(bar) = self.bar().take() {
            bar.finish_and_clear();
        }
    }

    pub fn error(&self, error: &Error) {
        self.say(AnsiColor::Red.on_default().bold(), "error: ", &error.to_string());
    }

    fn say(&self, style: Style, prefix: &str, message: &str) {
        let lines: Vec<_> = message.lines().map(printable).collect();
        let text = format!("{style}{prefix}{style:#}{}\n", lines.join("\n"));
        match &*self.bar() {
            Some(bar) => bar.suspend(|| write_error(&text)),
            None => write_error(&text),
        }
    }
}

fn write_error(text: &str) {
    // With standard error gone there is nowhere left to report to.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

impl Progress for Console {
    fn stage(&self, name: &str, total: u64) {
        self.finish();
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta:>4}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar =
            ProgressBar::new(total).with_style(style).with_message(printable(name).into_owned());
        *self.bar() = Some(bar);
    }

    fn advance(&self, steps: u64) {
        if let Some(bar) = &*self.bar() {
            bar.inc(steps);
        }
    }

    fn note(&self, message: &str) {
        self.say(Style::new(), "", message);
    }

    fn warn(&self, message: &str) {
        self.say(AnsiColor::Yellow.on_default().bold(), "warning: ", message);
    }
}
