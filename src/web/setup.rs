//! `/api/setup`: downloads and indexes a set of texts, while the page reads what is in already.
//!
//! The texts are committed in batches, so a job that is cancelled or cut short has lost little, and the
//! next one passes over what is done.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::response::Response;
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::params::Params;
use super::reply::{self, ApiError, ApiResult};
use super::state::ServerState;
use crate::fetch::{self, DataSet, Origin};
use crate::ingest::index_texts;
use crate::progress::Progress;
use crate::{Error, Result, disk};

/// Each with its name, and roughly the megabytes of its texts and of its index.
const OFFERS: [(DataSet, &str, [u32; 2]); 2] =
    [(DataSet::Epic, "epic", [6, 70]), (DataSet::Corpus, "corpus", [65, 670])];
/// The first batch is small, so that there is soon something to read, and each is twice the last.
const BATCH_BYTES: std::ops::Range<u64> = 1 << 20..12 << 20;

#[derive(Clone, Default, Serialize)]
struct Job {
    set: String,
    is_running: bool,
    is_cancelled: bool,
    stage: &'static str,
    done: u64,
    total: u64,
    error: Option<String>,
}

pub(super) struct Setup {
    origin: Option<Origin>,
    job: Mutex<Job>,
    writing: Mutex<()>,
}

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum Change {
    Start { set: String },
    Cancel,
    Sample,
}

/// Shows a download's own steps, and none of the many stages of indexing.
impl Progress for Setup {
    fn stage(&self, name: &str, total: u64) {
        if name == "fetching" {
            self.begin("downloading", total);
        }
    }

    fn advance(&self, steps: u64) {
        let mut job = self.job();
        job.done += if job.stage == "downloading" { steps } else { 0 };
    }

    fn is_cancelled(&self) -> bool {
        self.job().is_cancelled
    }
}

impl Setup {
    pub fn new(origin: Option<Origin>) -> Setup {
        Setup { origin, job: Mutex::default(), writing: Mutex::default() }
    }

    pub fn turn_to_write(&self) -> MutexGuard<'_, ()> {
        self.writing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn job(&self) -> MutexGuard<'_, Job> {
        self.job.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn begin(&self, stage: &'static str, total: u64) {
        let mut job = self.job();
        (job.stage, job.done, job.total) = (stage, 0, total);
    }

    /// The texts go to `data`, beside the index.
    fn run(&self, set: DataSet, index: &Path) -> Result<()> {
        let origin =
            self.origin.as_ref().ok_or_else(|| Error::request("this room downloads nothing"))?;
        let data = disk::folder_of(index).join("data");
        let files = fetch::files(&[set]);
        let failed = fetch::fetch(&files, origin, &data, self)?.failed;
        let texts = files.iter().filter(|file| file.is_text()).map(|file| file.path);
        let texts = texts.sorted_by_key(|path| (!path.starts_with("corpus/vergil."), *path));
        let sized = texts
            .map(|path| data.join(path))
            .filter_map(|path| Some((path.metadata().ok()?.len(), path)));
        self.index(index, sized.collect())?;
        if failed > 0 && !self.is_cancelled() {
            return Err(Error::Incomplete(format!(
                "{failed} of {} files could not be downloaded; check that this computer is on the network, and try again",
                files.len()
            )));
        }
        Ok(())
    }

    fn index(&self, folder: &Path, texts: Vec<(u64, PathBuf)>) -> Result<()> {
        self.begin("indexing", texts.iter().map(|(bytes, _)| bytes).sum());
        let mut texts = texts.into_iter().peekable();
        let mut most = BATCH_BYTES.start;
        while texts.peek().is_some() && !self.is_cancelled() {
            let (mut bytes, mut batch) = (0, Vec::new());
            while let Some((size, path)) = texts.next_if(|_| bytes < most) {
                bytes += size;
                batch.push(path);
            }
            let turn = self.turn_to_write();
            index_texts(folder, &batch, &())?.failures.pop().map_or(Ok(()), Err)?;
            drop(turn);
            self.job().done += bytes;
            most = BATCH_BYTES.end.min(most * 2);
        }
        Ok(())
    }

    fn answer(&self) -> ApiResult<Response> {
        let sets = OFFERS.map(|(set, name, [texts, index])| {
            let terms =
                Vec::from_iter(fetch::files(&[set]).iter().map(|file| file.terms()).unique());
            json!({ "set": name, "download_mb": texts, "index_mb": index, "terms": terms })
        });
        reply::json(&json!({ "sets": sets, "job": *self.job() }))
    }
}

pub(super) async fn state(State(state): State<Arc<ServerState>>, uri: Uri) -> ApiResult<Response> {
    Params::of(&uri)?.finish()?;
    state.setup.answer()
}

pub(super) fn change(state: &ServerState, change: Change) -> ApiResult<Response> {
    let setup = Arc::clone(&state.setup);
    let folder = state.index().store.folder().to_owned();
    match change {
        Change::Cancel => setup.job().is_cancelled = true,
        Change::Sample => {
            let _turn = setup.turn_to_write();
            crate::sample::add_to(&folder)?;
            setup.job().error = None;
        }
        Change::Start { set: name } => {
            let offer = OFFERS.iter().find(|offer| offer.1 == name);
            let &(set, ..) =
                offer.ok_or_else(|| ApiError::bad_request("`set` must be epic or corpus"))?;
            let mut job = state.setup.job();
            if job.is_running {
                return Err(ApiError::new(StatusCode::CONFLICT, "texts are being added already"));
            }
            *job = Job { set: name, is_running: true, stage: "downloading", ..Job::default() };
            std::thread::spawn(move || {
                let error = setup.run(set, &folder).err().map(|error| error.to_string());
                let mut job = setup.job();
                (job.is_running, job.error) = (false, error);
            });
        }
    }
    state.setup.answer()
}
