//! One document's questions: which batch goes next, and what becomes of each reply.
//!
//! Good trees go straight to the cache. A passage with a bad answer is asked again with the
//! reason, a few times. A batch that fails as a whole (cut off, refused or too long) does not say
//! which passage is at fault, so it is halved, and halved again, until that passage stands alone.
//! So is a batch that passed the server's context; none of its trees is kept, however good it looks.

use std::collections::VecDeque;

use super::answers::Answers;
use super::context::{self, ContextFit, context_fit};
use super::endpoint::Endpoint;
use super::prompt::{self, Message};
use super::question::{Question, Rejection, next_batch};
use super::reply::{self, Completion};
use super::request_error::{BatchError, Severity};
use super::settings::{ReplyForm, Settings};
use crate::grammar::Tree;
use crate::progress::Progress;
use crate::setting::Setting;
use crate::{Error, Result};

/// How many bad answers a passage may get in one run.
const MAX_BAD_ANSWERS: usize = 3;

/// This many batches lost in a row mean that the service is down, not that a batch is awkward.
const MAX_LOST_BATCHES: usize = 3;

/// If so many lone passages in a row pass the context, it is the prompt that does not fit.
const MAX_TRUNCATED_PASSAGES: usize = 3;

/// If so many lone passages are cut off before any is answered, no reply fits the limit.
const MAX_CUT_OFF_PASSAGES: usize = 3;

/// A model that fails so many passages, and has never passed one, is not worth paying further.
const MAX_FAILURES_WITHOUT_SUCCESS: usize = 100;

/// If a batch of this size is cut off, the fault is more likely one hard passage than the size.
const SMALL_BATCH: usize = 5;

/// What the requests of a run have shown so far. It outlasts each document's job.
#[derive(Default)]
pub(super) struct RequestHistory {
    /// Falls when replies are cut off, since each such reply is paid for and wasted.
    batch_size: usize,
    first_request_is_over: bool,
    batches_lost_in_a_row: usize,
    passages_truncated_in_a_row: usize,
    passages_cut_off: usize,
    has_warned_of_context: bool,
    /// Set when the run goes on without the model, on its cached answers and the fallback.
    model_is_missing: bool,
    pub trees_accepted: usize,
}

impl RequestHistory {
    pub fn new(batch_size: usize) -> RequestHistory {
        RequestHistory { batch_size, ..RequestHistory::default() }
    }
}

/// One document's work, shared by the threads that send it.
pub(super) struct Job<'a> {
    unasked: VecDeque<Question<'a>>,
    /// These go before any unasked question.
    batches_to_repeat: Vec<Vec<Question<'a>>>,
    batches_in_flight: usize,
    fatal_error: Option<Error>,
    answers: &'a mut Answers,
    history: &'a mut RequestHistory,
    settings: &'a Settings,
    endpoint: &'a Endpoint,
    progress: &'a dyn Progress,
}

impl<'a> Job<'a> {
    pub fn new(
        questions: Vec<Question<'a>>,
        answers: &'a mut Answers,
        history: &'a mut RequestHistory,
        settings: &'a Settings,
        endpoint: &'a Endpoint,
        progress: &'a dyn Progress,
    ) -> Job<'a> {
        Job {
            unasked: questions.into(),
            batches_to_repeat: Vec::new(),
            batches_in_flight: 0,
            fatal_error: None,
            answers,
            history,
            settings,
            endpoint,
            progress,
        }
    }

    pub fn has_failed(&self) -> bool {
        self.fatal_error.is_some()
    }

    pub fn finish(self) -> Result<()> {
        self.fatal_error.map_or(Ok(()), Err)
    }

    fn has_queued_work(&self) -> bool {
        !self.batches_to_repeat.is_empty() || !self.unasked.is_empty()
    }

    /// Whether what a thread should do next depends on a request that is in flight.
    pub fn must_wait(&self) -> bool {
        let can_send = self.has_queued_work() && self.history.first_request_is_over;
        !self.has_failed() && self.batches_in_flight > 0 && !can_send
    }

    /// The next batch to send, which must come back through [`Job::record`].
    pub fn take_batch(&mut self) -> Option<Vec<Question<'a>>> {
        if self.history.model_is_missing {
            self.leave_the_rest_to_the_fallback();
        }
        if self.has_failed() || !self.has_queued_work() {
            return None;
        }
        self.batches_in_flight += 1;
        let repeated = self.batches_to_repeat.pop();
        repeated.or_else(|| {
            Some(next_batch(&mut self.unasked, self.history.batch_size, self.settings.reply_form))
        })
    }

    pub fn record(
        &mut self,
        batch: Vec<Question<'a>>,
        sent: &[Message],
        outcome: Result<Completion, BatchError>,
    ) {
        self.batches_in_flight -= 1;
        self.history.first_request_is_over = true;
        let recorded = match outcome {
            Ok(completion) => {
                self.history.batches_lost_in_a_row = 0;
                match self.truncation(&completion, sent) {
                    Some(evidence) => self.record_truncation(batch, &evidence),
                    None => self.record_reply(batch, &completion),
                }
            }
            Err(error) => self.record_error(batch, error),
        };
        if let Err(error) = recorded {
            self.fatal_error.get_or_insert(error);
        }
    }

    fn record_error(&mut self, batch: Vec<Question<'a>>, error: BatchError) -> Result<()> {
        match error.severity {
            Severity::Fatal => Err(Error::Service(error.message)),
            Severity::ModelMissing => self.record_missing_model(batch, error.message),
            Severity::Lost => {
                self.history.batches_lost_in_a_row += 1;
                if self.history.batches_lost_in_a_row >= MAX_LOST_BATCHES {
                    return Err(Error::Service(format!(
                        "{MAX_LOST_BATCHES} batches in a row failed: {}",
                        error.message
                    )));
                }
                batch.iter().try_for_each(|question| self.give_up(question, &error.message))
            }
            Severity::Declined if batch.len() == 1 => self.give_up(&batch[0], &error.message),
            Severity::Declined => {
                self.repeat_in_halves(batch);
                Ok(())
            }
        }
    }

    /// Without cached answers the name may be a slip of the keys, which no fallback should hide.
    fn record_missing_model(
        &mut self,
        batch: Vec<Question<'a>>,
        mut message: String,
    ) -> Result<()> {
        if self.answers.cache.is_empty() {
            return Err(Error::Service(message));
        }
        message += "\nIts cached answers stay usable, and a run that they cover sends nothing. \
                    Another model is asked, and paid, for every passage afresh.";
        if !self.settings.fallback {
            return Err(Error::Service(format!(
                "{message} To use the cached answers and fill in only the rest, add {}.",
                Setting::Fallback
            )));
        }
        if !self.history.model_is_missing {
            self.history.model_is_missing = true;
            self.progress.warn(&message);
        }
        self.repeat(batch);
        Ok(())
    }

    fn leave_the_rest_to_the_fallback(&mut self) {
        for question in self.batches_to_repeat.drain(..).flatten().chain(self.unasked.drain(..)) {
            let reason = "it is not in the cache, and the model is gone".to_owned();
            self.answers.failures.insert(question.text.to_owned(), reason);
            self.progress.advance(question.copies as u64);
        }
    }

    /// Keeps the good trees of a reply, whole or cut off, and queues the rest.
    fn record_reply(&mut self, batch: Vec<Question<'a>>, completion: &Completion) -> Result<()> {
        self.history.passages_truncated_in_a_row = 0;
        let batch_size = batch.len();
        let form = self.settings.reply_form;
        let outputs = reply::outputs(&completion.content, form);
        let mut accepted = Vec::new();
        let mut rejected = Vec::new();
        for question in batch {
            match reply::answer_to(&question, &outputs, form) {
                Ok(tree) => accepted.push((question, tree)),
                Err(rejection) => rejected.push((question, rejection)),
            }
        }
        self.keep(&accepted)?;

        if let Some(interruption) = completion.interruption() {
            if batch_size > 1 && !rejected.is_empty() {
                if completion.is_cut_off && batch_size > SMALL_BATCH {
                    self.shrink_batches_below(batch_size, "a reply was cut off at the token limit");
                }
                // No one passage is known to be at fault, so none is charged with a bad answer.
                self.repeat_in_halves(rejected.into_iter().map(|(question, _)| question).collect());
                return Ok(());
            }
            if completion.is_cut_off && self.history.trees_accepted == 0 {
                self.history.passages_cut_off +=
                    rejected.iter().filter(|(it, _)| it.bad_answers == 0).count();
                if self.history.passages_cut_off >= MAX_CUT_OFF_PASSAGES {
                    return Err(Error::Service(format!(
                        "no more is sent, since even for a single passage {interruption}. A model's thinking counts against that limit"
                    )));
                }
            }
            for (_, rejection) in &mut rejected {
                rejection.reason.clone_from(&interruption);
            }
        }
        self.repeat_with_reasons(rejected)
    }

    fn keep(&mut self, accepted: &[(Question, Tree)]) -> Result<()> {
        self.answers.cache.add(accepted.iter().map(|(question, tree)| (question.text, tree)))?;
        self.history.trees_accepted += accepted.len();
        self.progress.advance(accepted.iter().map(|(question, _)| question.copies as u64).sum());
        Ok(())
    }

    fn repeat_with_reasons(&mut self, rejected: Vec<(Question<'a>, Rejection)>) -> Result<()> {
        let mut batch = Vec::new();
        for (mut question, rejection) in rejected {
            let reason = self.endpoint.redact(&rejection.reason);
            question.bad_answers += 1;
            if question.bad_answers == MAX_BAD_ANSWERS {
                self.give_up(&question, &format!("after {MAX_BAD_ANSWERS} attempts, {reason}"))?;
            } else {
                let output = rejection.output.map(|output| self.endpoint.redact(&output));
                question.last_rejection = Some(Rejection { output, reason });
                batch.push(question);
            }
        }
        self.repeat(batch);
        Ok(())
    }

    fn repeat_in_halves(&mut self, mut batch: Vec<Question<'a>>) {
        let second_half = batch.split_off(batch.len().div_ceil(2));
        self.repeat(second_half);
        self.repeat(batch);
    }

    fn repeat(&mut self, batch: Vec<Question<'a>>) {
        if !batch.is_empty() {
            self.batches_to_repeat.push(batch);
        }
    }

    /// Makes the batches to come half as large as one that was too large.
    fn shrink_batches_below(&mut self, too_large: usize, cause: &str) {
        if too_large <= self.history.batch_size {
            let size = too_large.div_ceil(2);
            self.history.batch_size = size;
            self.progress.note(&format!("{cause}; going on with batches of {size}"));
        }
    }

    fn give_up(&mut self, question: &Question, reason: &str) -> Result<()> {
        let Answers { cache, failures } = &mut *self.answers;
        failures.insert(question.text.to_owned(), reason.to_owned());
        self.progress.advance(question.copies as u64);
        if cache.is_empty() && failures.len() >= MAX_FAILURES_WITHOUT_SUCCESS {
            return Err(Error::Service(format!(
                "the model has failed {MAX_FAILURES_WITHOUT_SUCCESS} passages and passed none, so \
                 no more are sent; try another model or a larger context. The last failure: {reason}"
            )));
        }
        Ok(())
    }

    /// The evidence that the server dropped part of the request, if it did. Doubt brings a warning.
    fn truncation(&mut self, completion: &Completion, messages: &[Message]) -> Option<String> {
        let sent = messages.iter().map(|message| prompt::estimated_tokens(&message.content)).sum();
        match context_fit(completion.context, completion.tokens?, sent) {
            ContextFit::Fits => None,
            ContextFit::Doubtful(evidence) => {
                self.warn_of_context(&format!("{evidence}, so its context may be too small"));
                None
            }
            ContextFit::Truncated(evidence) => Some(evidence),
        }
    }

    fn record_truncation(&mut self, batch: Vec<Question<'a>>, evidence: &str) -> Result<()> {
        let reason =
            format!("{evidence}, so part of the prompt was dropped and no answer was kept");
        if batch.len() == 1 {
            self.history.passages_truncated_in_a_row += 1;
        }
        if self.history.passages_truncated_in_a_row >= MAX_TRUNCATED_PASSAGES {
            return Err(Error::Service(format!(
                "the server's context is too small even for one passage: {reason}. {}",
                self.context_advice()
            )));
        }
        self.warn_of_context(&reason);
        if let [question] = batch.as_slice() {
            return self.give_up(question, &reason);
        }
        self.shrink_batches_below(batch.len(), "a request passed the server's context");
        self.repeat_in_halves(batch);
        Ok(())
    }

    fn warn_of_context(&mut self, finding: &str) {
        if !self.history.has_warned_of_context {
            self.history.has_warned_of_context = true;
            self.progress.warn(&format!("{finding}. {}", self.context_advice()));
        }
    }

    fn context_advice(&self) -> String {
        match self.settings.reply_form {
            ReplyForm::Trees => {
                format!("{}. Or use {}, which needs less", context::ADVICE, Setting::WordReplies)
            }
            ReplyForm::Words => context::ADVICE.to_owned(),
        }
    }
}
