//! Threads and time for long work.

use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::params::Params;
use super::reply::{ApiError, ApiResult};
use crate::search::Deadline;

/// Most searches take a fraction of a second on the whole corpus, but a pattern can be written to
/// take days.
const LONGEST_SEARCH_MS: usize = 20_000;

/// On the global pool, a query's parallel steps would queue behind those of the long work.
pub(super) fn own_pool() -> ApiResult<ThreadPool> {
    ThreadPoolBuilder::new().build().map_err(ApiError::internal)
}

/// A request may ask for less time, and never for more.
pub(super) fn deadline(params: &mut Params) -> ApiResult<Deadline> {
    let limit = params.number("time_limit", 0..=LONGEST_SEARCH_MS)?.unwrap_or(LONGEST_SEARCH_MS);
    Ok(Deadline::after(Duration::from_millis(limit as u64)))
}
