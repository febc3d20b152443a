//! Threads for long work.

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::reply::{ApiError, ApiResult};

/// On the global pool, a query's parallel steps would queue behind those of the long work.
pub(super) fn own_pool() -> ApiResult<ThreadPool> {
    ThreadPoolBuilder::new().build().map_err(ApiError::internal)
}
