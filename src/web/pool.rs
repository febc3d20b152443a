//! Heavy work has its own queue and its own threads, so that it never holds up a reader's click.
//!
//! Those threads yield to all others. A few searches run at once and a few more wait, and any beyond
//! them are told to ask again. A search stops when its time is up, or when its client has gone.

use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;
use rayon::{ThreadPool, ThreadPoolBuilder};
use thread_priority::{ThreadPriority, set_current_thread_priority};
use tokio::sync::Semaphore;

use super::reply::{ApiError, ApiResult};
use super::state::on_worker;
use crate::deadline::Deadline;

/// Most searches take a fraction of a second on the whole corpus, but a pattern can be written to
/// take days.
pub(super) const LONGEST_SEARCH_MS: usize = 20_000;
const MOST_RUNNING: usize = 2;
const MOST_WAITING: usize = 6;

/// On the global pool, a click's parallel steps would queue behind those of the long work.
pub(super) fn own_pool(deadline: Option<Deadline>) -> ApiResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().start_handler(move |_| {
        // Where the system refuses, the work is only less polite.
        _ = set_current_thread_priority(ThreadPriority::Min);
        deadline.iter().for_each(Deadline::bind);
    });
    pool.build().map_err(ApiError::internal)
}

pub(super) struct HeavyQueue {
    admitted: Arc<Semaphore>,
    running: Arc<Semaphore>,
}

impl Default for HeavyQueue {
    fn default() -> HeavyQueue {
        let [admitted, running] =
            [MOST_RUNNING + MOST_WAITING, MOST_RUNNING].map(|it| Arc::new(Semaphore::new(it)));
        HeavyQueue { admitted, running }
    }
}

/// The server drops a request when its client has gone, and this with it.
struct StopsWork(Deadline);

impl Drop for StopsWork {
    fn drop(&mut self) {
        self.0.expire();
    }
}

impl HeavyQueue {
    /// Does `work` when its turn comes, and gives it `limit` from then.
    pub async fn run<T: Send + 'static>(
        &self,
        limit: Duration,
        work: impl FnOnce() -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let admitted = Arc::clone(&self.admitted).try_acquire_owned().map_err(|_| {
            ApiError::new(
                StatusCode::TOO_MANY_REQUESTS,
                "the server is busy with other long searches; ask again in a moment",
            )
        })?;
        let turn = Arc::clone(&self.running).acquire_owned().await.map_err(ApiError::internal)?;
        let stops_work = StopsWork(Deadline::after(limit));
        let deadline = stops_work.0.clone();
        on_worker(move || {
            let _held = (admitted, turn);
            own_pool(Some(deadline))?.install(work)
        })
        .await
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use axum::response::IntoResponse;

    use super::*;

    #[test]
    fn a_full_queue_refuses_and_abandoned_work_stops() {
        static STARTED: AtomicUsize = AtomicUsize::new(0);
        let endless = || -> ApiResult<()> {
            STARTED.fetch_add(1, Ordering::SeqCst);
            loop {
                crate::deadline::check()?;
                std::thread::sleep(Duration::from_millis(1));
            }
        };
        let day = Duration::from_secs(86_400);
        let queue = Arc::new(HeavyQueue::default());
        tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
            let clients = Vec::from_iter((0..MOST_RUNNING + MOST_WAITING).map(|_| {
                let queue = Arc::clone(&queue);
                tokio::spawn(async move { queue.run(day, endless).await })
            }));
            while queue.admitted.available_permits() > 0
                || STARTED.load(Ordering::SeqCst) < MOST_RUNNING
            {
                tokio::task::yield_now().await;
            }
            let refusal = queue.run(day, || Ok(())).await.unwrap_err();
            assert_eq!(refusal.into_response().status(), StatusCode::TOO_MANY_REQUESTS);
            for client in clients.into_iter().rev() {
                client.abort();
                assert!(client.await.is_err());
            }
            assert!(queue.run(day, || Ok(())).await.is_ok());
            assert_eq!(STARTED.load(Ordering::SeqCst), MOST_RUNNING);
        });
    }
}
