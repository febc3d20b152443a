//! Comparisons: run apart from the queries, a few at a time, and remembered.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::http::StatusCode;
use tokio::sync::watch;

use super::pool::own_pool;
use super::reply::{ApiError, ApiResult};
use super::stretches::{self, Stretch};
use crate::progress::Progress;
use crate::report::{Note, notes};
use crate::search::{Cut, Pair};
use crate::{Comparison, Index, PassageId};

const MOST_RUNNING: usize = 2;
const MOST_KEPT: usize = 8;
/// All Ovid against all Vergil is within these; the command line has no bound.
const MOST_PAIRS: u64 = 500_000_000;
const MOST_PASSAGES: usize = 100_000;

/// A comparison's pairs, with the rows and columns of its map.
pub(super) struct MappedPairs {
    pub pairs: Vec<Pair>,
    pub rows: Vec<Stretch>,
    pub columns: Vec<Stretch>,
    pub notes: Vec<Note>,
}

pub(super) struct ComparisonJob {
    pub request: Comparison,
    /// The commit whose passages the result names.
    pub index: Arc<Index>,
    cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
    notes: Mutex<Vec<Note>>,
    outcome: watch::Receiver<Option<ApiResult<Arc<MappedPairs>>>>,
}

/// The least recently wanted come first.
#[derive(Default)]
pub(super) struct ComparisonJobs(Mutex<Vec<Arc<ComparisonJob>>>);

impl ComparisonJobs {
    /// The job that is working on `request` or has finished it, or else a new one.
    pub fn find_or_start(
        &self,
        index: &Arc<Index>,
        request: Comparison,
    ) -> ApiResult<Arc<ComparisonJob>> {
        let targets = index.resolver().select_all(&request.target)?;
        let sources = index.resolver().select_all(&request.source)?;
        check_size(targets.len(), sources.len())?;
        let mut jobs = self.lock();
        jobs.retain(|job| job.is_running() || job.is_of_use(index));
        let known = jobs.iter().position(|job| job.request == request && job.is_of_use(index));
        let job = if let Some(known) = known {
            jobs.remove(known)
        } else if jobs.iter().filter(|job| job.is_running()).count() < MOST_RUNNING {
            start(Arc::clone(index), request, targets, sources)?
        } else {
            let message = "other comparisons are still running; ask again in a moment";
            return Err(ApiError::new(StatusCode::TOO_MANY_REQUESTS, message));
        };
        if jobs.len() >= MOST_KEPT
            && let Some(oldest) = jobs.iter().position(|job| !job.is_running())
        {
            jobs.remove(oldest);
        }
        jobs.push(Arc::clone(&job));
        Ok(job)
    }

    /// Tells the jobs that are working on `request` to stop, and returns them.
    pub fn cancel(&self, request: &Comparison) -> Vec<Arc<ComparisonJob>> {
        let mut jobs = self.lock().clone();
        jobs.retain(|job| job.request == *request && job.is_running());
        for job in &jobs {
            job.cancelled.store(true, Relaxed);
        }
        jobs
    }

    /// Lets go of an old commit. A running job goes on, for whoever is waiting for it.
    pub fn forget_finished(&self) {
        self.lock().retain(|job| job.is_running());
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Arc<ComparisonJob>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn check_size(targets: usize, sources: usize) -> ApiResult<()> {
    if targets.max(sources) <= MOST_PASSAGES && targets as u64 * sources as u64 <= MOST_PAIRS {
        return Ok(());
    }
    Err(ApiError::bad_request(format!(
        "{targets} by {sources} passages is too much for the reading room, which takes \
         {MOST_PASSAGES} a side and {} million pairs; choose a book, or use `vestigia compare`",
        MOST_PAIRS / 1_000_000
    )))
}

fn start(
    index: Arc<Index>,
    request: Comparison,
    targets: Vec<PassageId>,
    sources: Vec<PassageId>,
) -> ApiResult<Arc<ComparisonJob>> {
    let (sender, outcome) = watch::channel(None);
    let job = Arc::new(ComparisonJob {
        request,
        index,
        cancelled: AtomicBool::new(false),
        done: AtomicU64::new(0),
        total: AtomicU64::new(0),
        notes: Mutex::default(),
        outcome,
    });
    let pool = own_pool(None)?;
    let running = Arc::clone(&job);
    let spawned = std::thread::Builder::new().spawn(move || {
        let outcome = pool.install(|| running.run(&targets, &sources));
        sender.send_replace(Some(outcome.map(Arc::new)));
    });
    spawned.map_err(ApiError::internal)?;
    Ok(job)
}

impl ComparisonJob {
    fn run(&self, targets: &[PassageId], sources: &[PassageId]) -> ApiResult<MappedPairs> {
        let index = &*self.index;
        let Comparison { cut, search, .. } = &self.request;
        let pairs = index.compare_passages(targets, sources, *cut, search, self)?;
        let mut notes = self.lock_notes().clone();
        let sides = self.request.target.iter().chain(&self.request.source);
        notes.extend(index.resolver().selection_notes(sides)?.into_iter().map(Note::Remark));
        notes.extend(notes::of_comparison(index, targets, sources));
        if let Cut::Top(top) = *cut {
            notes.extend(map_bias_note(&pairs, top).map(Note::TieAtCut));
        }
        let rows = stretches::axis(index, targets)?;
        let columns = stretches::axis(index, sources)?;
        Ok(MappedPairs { pairs, rows, columns, notes })
    }

    fn lock_notes(&self) -> MutexGuard<'_, Vec<Note>> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether its result will do for a new request to this commit.
    fn is_of_use(&self, index: &Arc<Index>) -> bool {
        Arc::ptr_eq(&self.index, index) && !self.is_cancelled()
    }

    /// A job whose thread has died is not running either.
    fn is_running(&self) -> bool {
        self.outcome.borrow().is_none() && self.outcome.has_changed().is_ok()
    }

    /// How much is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    pub async fn finished(&self) -> ApiResult<Arc<MappedPairs>> {
        let mut outcome = self.outcome.clone();
        let outcome = outcome.wait_for(Option::is_some).await.ok().and_then(|sent| sent.clone());
        outcome.unwrap_or_else(|| Err(ApiError::internal("the comparison broke off")))
    }
}

/// Corpus order chooses among equals, which would pass for a finding on the map.
fn map_bias_note(pairs: &[Pair], top: usize) -> Option<String> {
    let last = pairs.get(top - 1)?;
    let tied = pairs.iter().filter(|pair| pair.hit.by_merit(&last.hit).is_eq()).count();
    (tied > 1 && tied * 10 > top).then(|| {
        format!(
            "{tied} of these pairs tie at the cut, where earlier lines are kept first, so the map \
             may lean towards the start of the target; keep more pairs, or choose another ranker"
        )
    })
}

impl Progress for ComparisonJob {
    fn stage(&self, _name: &str, total: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    fn advance(&self, steps: u64) {
        self.done.fetch_add(steps, Relaxed);
    }

    fn note(&self, message: &str) {
        self.lock_notes().push(Note::Remark(message.to_owned()));
    }

    fn warn(&self, message: &str) {
        self.lock_notes().push(Note::Warning(message.to_owned()));
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
