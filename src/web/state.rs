//! What all requests share, and where their work is done.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::jobs::ComparisonJobs;
use super::pool::HeavyQueue;
use super::reply::{ApiError, ApiResult};
use super::setup::Setup;
use crate::fetch::Origin;
use crate::own::kept::KeptFile;
use crate::store::holds_index;
use crate::{Error, Index};

pub(super) struct ServerState {
    index: Mutex<Arc<Index>>,
    /// None for an index that has no folder any more, and so no later commits either.
    pub kept: Option<KeptFile>,
    pub comparisons: ComparisonJobs,
    pub heavy: HeavyQueue,
    pub setup: Arc<Setup>,
}

impl ServerState {
    pub fn new(index: Index, kept: Option<KeptFile>, origin: Option<Origin>) -> ServerState {
        ServerState {
            index: Mutex::new(Arc::new(index)),
            kept,
            comparisons: ComparisonJobs::default(),
            heavy: HeavyQueue::default(),
            setup: Arc::new(Setup::new(origin)),
        }
    }

    /// The latest commit that can be opened: the same `Arc` until there is another. Passages'
    /// numbers change with it, so a request asks once.
    pub fn index(&self) -> Arc<Index> {
        self.latest().0
    }

    /// As [`ServerState::index`], with the reason if the folder no longer holds that commit.
    pub fn latest(&self) -> (Arc<Index>, Option<Error>) {
        let mut index = self.index.lock().unwrap_or_else(PoisonError::into_inner);
        if self.kept.is_some() && !index.store.is_latest() {
            let folder = index.store.folder();
            // An index that has been deleted is still shown, and one that has been emptied is not.
            let may_be_empty = index.works().is_empty() || holds_index(folder);
            match if may_be_empty { Index::open_or_empty(folder, &()) } else { Index::open(folder) }
            {
                Ok(newer) => *index = Arc::new(newer),
                Err(error) => return (Arc::clone(&index), Some(error)),
            }
            self.comparisons.forget_finished();
        }
        (Arc::clone(&index), None)
    }

    /// Makes this server's changes to the index wait for each other, where its lock would refuse them.
    pub fn turn_to_write(&self) -> MutexGuard<'_, ()> {
        self.setup.turn_to_write()
    }
}

/// Runs `work` away from the thread that tends the sockets.
pub(super) async fn on_worker<T: Send + 'static>(
    work: impl FnOnce() -> ApiResult<T> + Send + 'static,
) -> ApiResult<T> {
    tokio::task::spawn_blocking(work).await.map_err(ApiError::internal)?
}
