//! What all requests share, and where their work is done.

use std::sync::Arc;

use super::jobs::ComparisonJobs;
use super::reply::{ApiError, ApiResult};
use crate::Index;

pub(super) struct ServerState {
    pub index: Arc<Index>,
    pub comparisons: ComparisonJobs,
}

impl ServerState {
    pub fn new(index: Index) -> ServerState {
        ServerState { index: Arc::new(index), comparisons: ComparisonJobs::default() }
    }

    pub fn index(&self) -> Arc<Index> {
        Arc::clone(&self.index)
    }
}

/// Runs `work` away from the thread that tends the sockets.
pub(super) async fn on_worker<T: Send + 'static>(
    work: impl FnOnce() -> ApiResult<T> + Send + 'static,
) -> ApiResult<T> {
    tokio::task::spawn_blocking(work).await.map_err(ApiError::internal)?
}
