//! Sends passages in batches, several at once, and asks again for those that come back wrong.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};

use super::check::checked;
use super::client::{Client, Usage};
use super::reply::{self, Completion};
use super::trouble::Failure;
use super::{Answers, Settings, lock, prompt};
use crate::grammar::Tree;
use crate::latin::tokens;
use crate::progress::Progress;
use crate::{Error, Result};

/// How many bad answers a passage may get in one run.
const ATTEMPTS: usize = 3;

/// This many batches lost in a row mean that the service is down, not that a batch is awkward.
const OUTAGE: usize = 3;

/// A model that fails so many passages, and has never passed one, is not worth paying further.
const HOPELESS: usize = 100;

/// A batch of long sentences is closed early, so that its reply has room.
const BATCH_WORDS: usize = 400;

/// One distinct text that needs a tree.
pub(super) struct Question<'a> {
    /// The passage's position in its document. A locus would not do: models turn `1.10` into `1.1`.
    pub id: String,
    pub text: &'a str,
    pub words: usize,
    /// How many passages of the document have this text.
    pub copies: usize,
    /// The last bad answer, if there was one.
    pub rejected: Option<Rejected>,
    attempts: usize,
}

/// An answer that did not pass, to be shown to the model.
pub(super) struct Rejected {
    pub output: Option<String>,
    pub reason: String,
}

impl<'a> Question<'a> {
    pub fn new(id: usize, text: &'a str) -> Question<'a> {
        let words = tokens(text).len();
        Question { id: id.to_string(), text, words, copies: 1, rejected: None, attempts: 0 }
    }
}

/// Takes the next request's passages off the queue: at least one, and at most `size`.
pub(super) fn next_batch<'a>(queue: &mut VecDeque<Question<'a>>, size: usize) -> Vec<Question<'a>> {
    let (room, mut words) = (BATCH_WORDS.max(size.saturating_mul(20)), 0);
    let fitting = queue.iter().take(size).take_while(|question| {
        words += question.words;
        words <= room
    });
    let count = fitting.count().max(1).min(queue.len());
    queue.drain(..count).collect()
}

/// Asks a service for trees, and keeps what it learns of it from one document to the next.
pub(super) struct Asker {
    client: Client,
    concurrency: usize,
    pace: Mutex<Pace>,
}

#[derive(Default)]
struct Pace {
    /// Falls when replies are cut off, since each such reply is paid for and wasted.
    batch_size: usize,
    /// The first request goes alone: it tries the key and the parameters, and lets the provider
    /// cache the system message.
    warmed: bool,
    lost_in_a_row: usize,
    accepted: usize,
    warned_of_context: bool,
}

/// One document's work, shared by the threads that send it.
struct Board<'a> {
    fresh: VecDeque<Question<'a>>,
    /// Batches to ask again, which go first.
    again: Vec<Vec<Question<'a>>>,
    in_flight: usize,
    fatal: Option<Error>,
    answers: &'a mut Answers,
    pace: &'a mut Pace,
    client: &'a Client,
    progress: &'a dyn Progress,
}

impl Asker {
    pub fn new(settings: &Settings) -> Result<Asker> {
        let pace = Mutex::new(Pace { batch_size: settings.batch_size, ..Pace::default() });
        Ok(Asker { client: Client::new(settings)?, concurrency: settings.concurrency, pace })
    }

    pub fn address(&self) -> String {
        self.client.endpoint.to_string()
    }

    pub fn accepted(&self) -> usize {
        lock(&self.pace).accepted
    }

    pub fn usage(&self) -> Usage {
        self.client.usage()
    }

    /// Puts each question's tree in the cache, or the reason for its lack among the failures.
    /// After a fatal error, requests in flight are still awaited and kept.
    pub fn ask(
        &self,
        system: &str,
        questions: Vec<Question>,
        answers: &mut Answers,
        progress: &dyn Progress,
    ) -> Result<()> {
        if questions.is_empty() {
            return Ok(());
        }
        self.client.endpoint.require_key()?;
        // An answer that could not be kept must not be paid for.
        answers.cache.writer()?;
        let (threads, mut pace) = (self.concurrency.min(questions.len()), lock(&self.pace));
        let board = Mutex::new(Board {
            fresh: questions.into(),
            again: Vec::new(),
            in_flight: 0,
            fatal: None,
            answers,
            pace: &mut pace,
            client: &self.client,
            progress,
        });
        let changed = Condvar::new();
        std::thread::scope(|scope| {
            for _ in 0..threads {
                scope.spawn(|| self.work(system, &board, &changed, progress));
            }
        });
        let fatal = lock(&board).fatal.take();
        fatal.map_or(Ok(()), Err)
    }

    fn work(&self, system: &str, board: &Mutex<Board>, changed: &Condvar, progress: &dyn Progress) {
        loop {
            let waited = changed.wait_while(lock(board), |board| board.must_wait());
            let Some(batch) = waited.unwrap_or_else(PoisonError::into_inner).take() else { return };
            let messages = prompt::messages(system, &batch);
            let outcome = self.client.complete(&messages, progress);
            let sent = messages.iter().map(|message| prompt::estimated_tokens(&message.content));
            let mut board = lock(board);
            board.in_flight -= 1;
            board.pace.warmed = true;
            if let Err(error) = board.settle(batch, outcome, sent.sum()) {
                board.fatal.get_or_insert(error);
                self.client.stop();
            }
            changed.notify_all();
        }
    }
}

impl<'a> Board<'a> {
    fn is_empty(&self) -> bool {
        self.again.is_empty() && self.fresh.is_empty()
    }

    fn must_wait(&self) -> bool {
        self.fatal.is_none() && self.in_flight > 0 && (self.is_empty() || !self.pace.warmed)
    }

    fn take(&mut self) -> Option<Vec<Question<'a>>> {
        if self.fatal.is_some() || self.is_empty() {
            return None;
        }
        self.in_flight += 1;
        self.again.pop().or_else(|| Some(next_batch(&mut self.fresh, self.pace.batch_size)))
    }

    fn settle(
        &mut self,
        batch: Vec<Question<'a>>,
        outcome: Result<Completion, Failure>,
        tokens_sent: usize,
    ) -> Result<()> {
        match outcome {
            Ok(completion) => {
                self.pace.lost_in_a_row = 0;
                self.check_context(&completion, tokens_sent);
                self.read(batch, &completion)
            }
            Err(Failure::Fatal(message)) => Err(Error::Service(message)),
            Err(Failure::Lost(reason)) => {
                self.pace.lost_in_a_row += 1;
                if self.pace.lost_in_a_row >= OUTAGE {
                    return Err(Error::Service(format!(
                        "{OUTAGE} batches in a row failed: {reason}"
                    )));
                }
                batch.iter().try_for_each(|question| self.give_up(question, &reason))
            }
            Err(Failure::Declined(reason)) if batch.len() == 1 => self.give_up(&batch[0], &reason),
            Err(Failure::Declined(_)) => {
                self.split(batch);
                Ok(())
            }
        }
    }

    /// Keeps the good trees of a reply, whole or cut off, and queues the rest.
    fn read(&mut self, batch: Vec<Question<'a>>, completion: &Completion) -> Result<()> {
        let (outputs, size) = (reply::outputs(&completion.content), batch.len());
        let (mut good, mut bad) = (Vec::new(), Vec::new());
        for question in batch {
            match answer_to(&question, &outputs) {
                Ok(tree) => good.push((question, tree)),
                Err(rejected) => bad.push((question, rejected)),
            }
        }
        self.answers.cache.add(good.iter().map(|(question, tree)| (question.text, tree)))?;
        self.pace.accepted += good.len();
        self.progress.advance(good.iter().map(|(question, _)| question.copies as u64).sum());

        let interruption = completion.interruption();
        if interruption.is_some() && size > 1 && !bad.is_empty() {
            // No one passage is known to be at fault, so none loses an attempt.
            if completion.cut_off {
                self.shrink(size);
            }
            self.split(bad.into_iter().map(|(question, _)| question).collect());
            return Ok(());
        }
        let mut again = Vec::new();
        for (mut question, Rejected { output, reason }) in bad {
            let reason = self.client.endpoint.redact(interruption.as_ref().unwrap_or(&reason));
            question.attempts += 1;
            if question.attempts == ATTEMPTS {
                self.give_up(&question, &format!("after {ATTEMPTS} attempts, {reason}"))?;
            } else {
                let output = output.map(|output| self.client.endpoint.redact(&output));
                again.push(Question { rejected: Some(Rejected { output, reason }), ..question });
            }
        }
        if !again.is_empty() {
            self.again.push(again);
        }
        Ok(())
    }

    fn split(&mut self, mut batch: Vec<Question<'a>>) {
        let second = batch.split_off(batch.len().div_ceil(2));
        self.again.extend([second, batch].into_iter().filter(|half| !half.is_empty()));
    }

    /// Makes the batches to come half as large as one that was cut off. In a small batch the fault
    /// is more likely one hard passage, which should not slow the rest of the run.
    fn shrink(&mut self, too_large: usize) {
        if too_large > 5 && too_large <= self.pace.batch_size {
            self.pace.batch_size = too_large.div_ceil(2);
            self.progress.note(&format!(
                "a reply was cut off at the token limit; going on with batches of {}",
                self.pace.batch_size
            ));
        }
    }

    fn give_up(&mut self, question: &Question, reason: &str) -> Result<()> {
        self.answers.failures.insert(question.text.to_owned(), reason.to_owned());
        self.progress.advance(question.copies as u64);
        if self.answers.cache.is_empty() && self.answers.failures.len() >= HOPELESS {
            return Err(Error::Service(format!(
                "the model has failed {HOPELESS} passages and passed none, so no more are sent; \
                 try another model or a larger context. The last failure: {reason}"
            )));
        }
        Ok(())
    }

    fn check_context(&mut self, completion: &Completion, sent: usize) {
        let Some(read) = completion.tokens.as_ref().map(|tokens| tokens.prompt) else { return };
        if seems_truncated(read, sent) && !self.pace.warned_of_context {
            self.pace.warned_of_context = true;
            self.progress.warn(&format!(
                "the server counted {read} prompt tokens of about {sent} sent, so its context may \
                 be too small for the examples. For Ollama, restart it with \
                 OLLAMA_CONTEXT_LENGTH=16384. To discard the answers given so far, delete {}",
                self.answers.cache.path().display()
            ));
        }
    }
}

/// Tokenisers differ, so a count must be far too low, or stand at a usual size of context.
fn seems_truncated(read: usize, sent: usize) -> bool {
    let at_a_limit = read >= 2048 && read.is_power_of_two();
    read > 0 && (read < sent * 6 / 10 || at_a_limit && read < sent)
}

/// The first good tree that a reply gives under a question's id.
fn answer_to(question: &Question, outputs: &[(String, String)]) -> Result<Tree, Rejected> {
    let reason = match outputs {
        [] => "the reply was not JSON of the form {\"passages\": [{\"line_num\", \"output\"}]}",
        _ => "the reply left this passage out",
    };
    let mut rejected = Rejected { output: None, reason: reason.to_owned() };
    for (_, output) in outputs.iter().filter(|(id, _)| *id == question.id) {
        match checked(question.text, output) {
            Ok(tree) => return Ok(tree),
            Err(reason) => rejected = Rejected { output: Some(output.clone()), reason },
        }
    }
    Err(rejected)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_passages_close_a_batch_early_and_a_huge_one_goes_alone() {
        let texts = ["et ".repeat(150), "et ".repeat(150), "et ".repeat(900), "et".to_owned()];
        let mut queue: VecDeque<_> = texts.iter().map(|text| Question::new(1, text)).collect();
        let sizes: Vec<_> = (0..4).map(|_| next_batch(&mut queue, 20).len()).collect();
        assert_eq!(sizes, [2, 1, 1, 0]);
    }

    #[test]
    fn another_tokeniser_is_not_taken_for_truncation() {
        assert!(!seems_truncated(3900, 5000) && !seems_truncated(0, 5000));
        assert!(seems_truncated(2000, 5000) && seems_truncated(4096, 5000));
    }
}
