//! The time by which a search must end.

use std::time::{Duration, Instant};

use crate::{Error, Result};

/// By default there is none.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(limit: Duration) -> Deadline {
        Deadline(Some(Instant::now() + limit))
    }

    pub fn check(self) -> Result<()> {
        if self.0.is_none_or(|end| Instant::now() < end) {
            return Ok(());
        }
        Err(Error::request(
            "this search takes too long; narrow it, search in fewer works, or use the command \
             line, which has no limit",
        ))
    }
}
