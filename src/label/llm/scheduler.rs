//! Sends a document's questions in batches, several at once.
//!
//! A few threads share one [`Job`] under a mutex. Each takes a batch, lets go of the mutex while
//! its request is in flight, and takes it again to record the outcome. Recording may queue more
//! work: the passages that came back wrong, or the halves of a batch that was too large. So a
//! thread that finds the queue empty does not end while a request is in flight; it sleeps until
//! the next outcome. The first request of a run goes alone, which tries the key and the
//! parameters at the cost of one failure, and lets the provider cache the system message. After a
//! fatal error no batch is handed out, but replies in flight are awaited and kept: they are paid for.

use std::sync::{Condvar, Mutex, PoisonError};

use super::answers::Answers;
use super::client::Client;
use super::endpoint::Endpoint;
use super::job::{Job, RequestHistory};
use super::mutex::lock;
use super::prompt;
use super::question::Question;
use super::settings::Settings;
use super::usage::Usage;
use crate::Result;
use crate::progress::Progress;

/// Asks a service for trees, and keeps what it learns of it from one document to the next.
pub(super) struct Scheduler {
    client: Client,
    history: Mutex<RequestHistory>,
}

impl Scheduler {
    pub fn new(settings: &Settings) -> Result<Scheduler> {
        Ok(Scheduler {
            client: Client::new(settings)?,
            history: Mutex::new(RequestHistory::new(settings.batch_size)),
        })
    }

    pub fn endpoint(&self) -> &Endpoint {
        &self.client.endpoint
    }

    pub fn trees_accepted(&self) -> usize {
        lock(&self.history).trees_accepted
    }

    pub fn usage(&self) -> Usage {
        self.client.usage()
    }

    /// Puts each question's tree in the cache, or the reason for its lack among the failures.
    pub fn ask(
        &self,
        settings: &Settings,
        system_message: &str,
        questions: Vec<Question>,
        answers: &mut Answers,
        progress: &dyn Progress,
    ) -> Result<()> {
        if questions.is_empty() {
            return Ok(());
        }
        self.endpoint().require_key()?;
        // An answer that could not be kept must not be paid for.
        answers.cache.open_for_adding()?;

        let threads = settings.concurrency.min(questions.len());
        let mut history = lock(&self.history);
        let job = Mutex::new(Job::new(
            questions,
            answers,
            &mut history,
            settings,
            self.endpoint(),
            progress,
        ));
        let outcome_recorded = Condvar::new();
        std::thread::scope(|scope| {
            for _ in 0..threads {
                scope
                    .spawn(|| self.send_batches(system_message, &job, &outcome_recorded, progress));
            }
        });
        job.into_inner().unwrap_or_else(PoisonError::into_inner).finish()
    }

    /// One thread's work.
    fn send_batches(
        &self,
        system_message: &str,
        job: &Mutex<Job>,
        outcome_recorded: &Condvar,
        progress: &dyn Progress,
    ) {
        while let Some(batch) = wait_for_batch(job, outcome_recorded) {
            let messages = prompt::messages(system_message, &batch);
            let outcome = self.client.complete(&messages, &batch, progress);
            let mut job = lock(job);
            job.record(batch, &messages, outcome);
            if job.has_failed() {
                self.client.stop_retrying();
            }
            outcome_recorded.notify_all();
        }
    }
}

/// None once the job is done or has failed.
fn wait_for_batch<'a>(
    job: &Mutex<Job<'a>>,
    outcome_recorded: &Condvar,
) -> Option<Vec<Question<'a>>> {
    let job = outcome_recorded.wait_while(lock(job), |job| job.must_wait());
    job.unwrap_or_else(PoisonError::into_inner).take_batch()
}
