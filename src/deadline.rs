//! Stops a search that has run too long, or that nobody waits for any more.
//!
//! A deadline belongs to the threads of a pool, and not to one call, so that any loop which may be long
//! can [`check`] it without its being handed down. Other threads have none.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use crate::{Error, Result};

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

thread_local! {
    static OWN: OnceCell<Deadline> = const { OnceCell::new() };
}

/// In microseconds from [`START`]. Its clones are the same deadline.
#[derive(Clone)]
pub(crate) struct Deadline(Arc<AtomicU64>);

impl Deadline {
    pub fn after(limit: Duration) -> Deadline {
        Deadline(Arc::new(AtomicU64::new((START.elapsed() + limit).as_micros() as u64)))
    }

    /// Makes it that of the present thread, for good.
    pub fn bind(&self) {
        OWN.with(|own| _ = own.set(self.clone()));
    }

    pub fn expire(&self) {
        self.0.store(0, Relaxed);
    }
}

/// Fails if the present thread's deadline has passed.
pub(crate) fn check() -> Result<()> {
    let end = OWN.with(|own| own.get().map(|deadline| deadline.0.load(Relaxed)));
    if end.is_none_or(|end| (START.elapsed().as_micros() as u64) < end) {
        return Ok(());
    }
    Err(Error::request(
        "this search takes too long; narrow it, search in fewer works, or use the command line, \
         which has no limit",
    ))
}
