//! Comparisons: run apart from the queries, a few at a time, and remembered.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use axum::http::StatusCode;
use tokio::sync::watch;

use super::Room;
use super::bands::{self, Band};
use super::reply::{Answer, Refusal};
use crate::progress::Progress;
use crate::search::compare::{Cut, Pair};
use crate::{Index, PassageId, Search};

const MOST_RUNNING: usize = 2;
const MOST_KEPT: usize = 8;
/// All Ovid against all Vergil is within these; the command line has no bound.
const MOST_PAIRS: u64 = 500_000_000;
const MOST_PASSAGES: usize = 100_000;

/// All that decides a comparison's result.
#[derive(Clone, PartialEq)]
pub(super) struct Order {
    pub targets: Vec<String>,
    pub sources: Vec<String>,
    pub top: usize,
    pub search: Search,
}

pub(super) struct Comparison {
    pub pairs: Vec<Pair>,
    pub rows: Vec<Band>,
    pub columns: Vec<Band>,
    pub notes: Vec<String>,
}

pub(super) struct Job {
    pub order: Order,
    done: AtomicU64,
    total: AtomicU64,
    notes: Mutex<Vec<String>>,
    outcome: watch::Receiver<Option<Answer<Arc<Comparison>>>>,
}

/// The least recently wanted come first.
#[derive(Default)]
pub(super) struct Jobs(Mutex<Vec<Arc<Job>>>);

/// The job that is working on `order` or has finished it, or else a new one.
pub(super) fn find_or_start(room: &Arc<Room>, order: Order) -> Answer<Arc<Job>> {
    let sides = (room.index.select_all(&order.targets)?, room.index.select_all(&order.sources)?);
    check_size(sides.0.len(), sides.1.len())?;
    let mut jobs = room.comparisons.0.lock().unwrap_or_else(PoisonError::into_inner);
    let job = match jobs.iter().position(|job| job.order == order) {
        Some(known) => jobs.remove(known),
        None if jobs.iter().filter(|job| job.is_running()).count() >= MOST_RUNNING => {
            let message = "other comparisons are still running; ask again in a moment";
            return Err(Refusal::new(StatusCode::TOO_MANY_REQUESTS, message));
        }
        None => start(Arc::clone(room), order, sides)?,
    };
    if jobs.len() >= MOST_KEPT
        && let Some(oldest) = jobs.iter().position(|job| !job.is_running())
    {
        jobs.remove(oldest);
    }
    jobs.push(Arc::clone(&job));
    Ok(job)
}

fn check_size(targets: usize, sources: usize) -> Answer<()> {
    if targets.max(sources) <= MOST_PASSAGES && targets as u64 * sources as u64 <= MOST_PAIRS {
        return Ok(());
    }
    Err(Refusal::bad(format!(
        "{targets} by {sources} passages is too much for the reading room, which takes \
         {MOST_PASSAGES} a side and {} million pairs; choose a book, or use `vestigia compare`",
        MOST_PAIRS / 1_000_000
    )))
}

fn start(
    room: Arc<Room>,
    order: Order,
    (targets, sources): (Vec<PassageId>, Vec<PassageId>),
) -> Answer<Arc<Job>> {
    let (sender, outcome) = watch::channel(None);
    let (done, total, notes) = Default::default();
    let job = Arc::new(Job { order, done, total, notes, outcome });
    // On the global pool, a query's parallel steps would queue behind the comparison's.
    let pool = rayon::ThreadPoolBuilder::new().build().map_err(Refusal::internal)?;
    let own = Arc::clone(&job);
    let work = move || {
        let outcome = pool.install(|| own.run(&room.index, &targets, &sources));
        sender.send_replace(Some(outcome.map(Arc::new)));
    };
    std::thread::Builder::new().spawn(work).map_err(Refusal::internal)?;
    Ok(job)
}

impl Job {
    fn run(
        &self,
        index: &Index,
        targets: &[PassageId],
        sources: &[PassageId],
    ) -> Answer<Comparison> {
        let Order { top, search, .. } = &self.order;
        let pairs = index.compare_passages(targets, sources, Cut::Top(*top), search, self)?;
        let mut notes = self.notes.lock().unwrap_or_else(PoisonError::into_inner).clone();
        notes.extend(index.mixed_labellers(targets.iter().chain(sources).copied(), None));
        notes.extend(tie_note(&pairs, *top));
        let (rows, columns) = (bands::axis(index, targets)?, bands::axis(index, sources)?);
        Ok(Comparison { pairs, rows, columns, notes })
    }

    /// A job whose thread has died is not running either.
    fn is_running(&self) -> bool {
        self.outcome.borrow().is_none() && self.outcome.has_changed().is_ok()
    }

    /// How much is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    pub async fn finished(&self) -> Answer<Arc<Comparison>> {
        let mut outcome = self.outcome.clone();
        let outcome = outcome.wait_for(Option::is_some).await.ok().and_then(|sent| sent.clone());
        outcome.unwrap_or_else(|| Err(Refusal::internal("the comparison broke off")))
    }
}

/// Corpus order chooses among equals, which would pass for a finding on the map.
fn tie_note(pairs: &[Pair], top: usize) -> Option<String> {
    let last = pairs.get(top - 1)?;
    let tied = pairs.iter().filter(|pair| pair.hit.by_merit(&last.hit).is_eq()).count();
    (tied > 1 && tied * 10 > top).then(|| {
        format!(
            "{tied} of these pairs tie at the cut, where earlier lines are kept first, so the map \
             may lean towards the start of the target; keep more pairs, or choose another ranker"
        )
    })
}

impl Progress for Job {
    fn stage(&self, _name: &str, total: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    fn advance(&self, steps: u64) {
        self.done.fetch_add(steps, Relaxed);
    }

    fn note(&self, message: &str) {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_owned());
    }

    fn warn(&self, message: &str) {
        self.note(message);
    }
}
