//! Fits one branch of a pattern to one passage.
//!
//! The search goes step by step, and backtracks. Only a gap and the start of a part have a choice,
//! and they remember where they have failed. A failure comes with its *blame*: the earlier words
//! whose choice had a hand in it, through a link or by being taken already. It stands until one of
//! those words is chosen anew. So a pattern without links or parts tries each step at each word
//! once, and one with them tries a step once for each choice of the words that it is linked to.
//! Enough links can still ask for too many trials, so these are counted, and the search gives up
//! with an error at a limit. Recursion goes no deeper than the pattern has steps.

use std::ops::Range;

use super::pattern::{Branch, Condition, Constraint, MOST_LINE_ENDS, MOST_STEPS, Step};
use super::stretch::Stretch;
use crate::Error;

/// The trials allowed for any passage, and besides for each step at each word: more than the
/// longest bounded gap needs.
const TRIALS: u64 = 2_000_000;
const TRIALS_PER_STATE: u64 = 64;

/// A bit for each step that is to blame.
type Blame = u128;

/// Why the search ends before it has tried everything.
pub(super) enum Halt {
    Fitted,
    /// A part cannot be fitted, whichever words the others take.
    Hopeless,
    TooManyTrials,
    Damage(Box<Error>),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Halt {
        Halt::Damage(Box::new(error))
    }
}

/// The outcome of a trial. `Ok` is a failure, after which the search goes on.
type Trial = Result<Blame, Halt>;

/// A place between words. The end of one line is not the start of the next.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cursor {
    pub line: usize,
    pub word: usize,
}

#[derive(Clone, Copy, Default)]
struct Failure {
    time: u64,
    blame: Blame,
}

pub(super) struct Matcher<'a> {
    branch: &'a Branch,
    stretch: &'a Stretch<'a>,
    /// The passage in hand.
    line: usize,
    /// Counts trials, through all passages.
    time: u64,
    started: u64,
    deadline: u64,
    /// For each step that is a word, which word it has taken, and when.
    taken: [(Cursor, u64); MOST_STEPS],
    /// For each step, a row with an entry for each of `cursors`.
    failures: Vec<Failure>,
    /// The numbers of the cursors within reach: see [`Cursor::number`].
    cursors: Range<usize>,
}

impl Cursor {
    fn number(self) -> usize {
        self.line + self.word
    }

    fn advanced(self, words: usize) -> Cursor {
        Cursor { word: self.word + words, ..self }
    }
}

impl<'a> Matcher<'a> {
    pub fn new(branch: &'a Branch, stretch: &'a Stretch) -> Matcher<'a> {
        Matcher {
            branch,
            stretch,
            line: 0,
            time: 0,
            started: 0,
            deadline: 0,
            taken: [Default::default(); MOST_STEPS],
            failures: Vec::new(),
            cursors: 0..0,
        }
    }

    /// Tries a line of the stretch. After [`Halt::Fitted`], [`Matcher::words`] has the first fit.
    pub fn halt_at(&mut self, line: usize) -> Option<Halt> {
        let first = line.saturating_sub(1);
        let last = (line + 1 + MOST_LINE_ENDS).min(self.stretch.lines() - 1);
        self.cursors =
            first + self.stretch.span(first).start..last + self.stretch.span(last).end + 1;
        let states = self.branch.steps.len() * self.cursors.len();
        if self.failures.len() < states {
            self.failures.resize(states, Failure::default());
        }
        self.line = line;
        self.time += 1;
        self.started = self.time;
        self.deadline = self.time + TRIALS + TRIALS_PER_STATE * states as u64;
        self.try_part(0, line).err()
    }

    /// The words that the last fit took, in the pattern's order.
    pub fn words(&self) -> impl Iterator<Item = Cursor> {
        let steps = self.branch.steps.iter().zip(&self.taken);
        steps.filter(|(step, _)| matches!(step, Step::Word(_))).map(|(_, (cursor, _))| *cursor)
    }

    /// Tries the rest of the pattern, from `step` on.
    fn try_rest(&mut self, step: usize, at: Cursor) -> Trial {
        self.time += 1;
        if self.time > self.deadline {
            return Err(Halt::TooManyTrials);
        }
        let Some(kind) = self.branch.steps.get(step) else { return Err(Halt::Fitted) };
        let words = self.stretch.span(at.line);
        let has_next_line = at.line + 1 < self.stretch.lines();
        match kind {
            Step::Part { is_near } => self.try_later_part(step, *is_near),
            Step::Gap { conditions, most } => self.try_gap(step, at, conditions, *most),
            Step::Word(conditions)
                if at.word < words.end && self.stretch.meets(conditions, at.line, at.word)? =>
            {
                self.take_word(step, at)
            }
            Step::LineStart if at.word == words.start => self.try_rest(step + 1, at),
            Step::LineEnd if at.word == words.end => self.try_rest(step + 1, at),
            Step::NextLine if at.word == words.end && has_next_line => {
                self.try_rest(step + 1, Cursor { line: at.line + 1, ..at })
            }
            Step::Pause(least) if self.stretch.pause_before(at.line, at.word)? >= *least => {
                self.try_rest(step + 1, at)
            }
            _ => Ok(0),
        }
    }

    /// Tries a part at each place in one line.
    fn try_part(&mut self, step: usize, line: usize) -> Trial {
        let words = self.stretch.span(line);
        let mut blame = 0;
        match &self.branch.steps[step + 1] {
            Step::LineStart => {
                blame = self.try_rest(step + 1, Cursor { line, word: words.start })?
            }
            // Most words of a text get no further than this, so it has a loop of its own.
            Step::Word(conditions) => {
                self.time += words.len() as u64;
                for word in words {
                    if self.stretch.meets(conditions, line, word)? {
                        self.time += 1;
                        blame |= self.take_word(step + 1, Cursor { line, word })?;
                    }
                }
            }
            _ => {
                for word in words.start..=words.end {
                    blame |= self.try_rest(step + 1, Cursor { line, word })?;
                }
            }
        }
        Ok(blame)
    }

    fn try_later_part(&mut self, step: usize, is_near: bool) -> Trial {
        // It does not matter where the part before ended.
        let state = step * self.cursors.len();
        if let Some(blame) = self.known_failure(state) {
            return Ok(blame);
        }
        let mut blame = self.try_part(step, self.line)?;
        if is_near && self.line > 0 {
            blame |= self.try_part(step, self.line - 1)?;
        }
        if is_near && self.line + 1 < self.stretch.lines() {
            blame |= self.try_part(step, self.line + 1)?;
        }
        if blame == 0 {
            return Err(Halt::Hopeless);
        }
        self.failures[state] = Failure { time: self.time, blame };
        Ok(blame)
    }

    /// Tries the shortest gap first.
    fn try_gap(
        &mut self,
        step: usize,
        at: Cursor,
        conditions: &[Condition],
        most: Option<usize>,
    ) -> Trial {
        let state = step * self.cursors.len() + at.number() - self.cursors.start;
        if let Some(blame) = self.known_failure(state) {
            return Ok(blame);
        }
        let room = self.stretch.span(at.line).end - at.word;
        let longest = most.map_or(room, |most| most.min(room));
        let mut blame = self.try_rest(step + 1, at)?;
        let mut length = 0;
        while length < longest && self.stretch.meets(conditions, at.line, at.word + length)? {
            length += 1;
            blame |= self.try_rest(step + 1, at.advanced(length))?;
        }
        // A gap without a bound would fare no better from any of the words that it passed over.
        let last = if most.is_none() { state + length } else { state };
        self.failures[state..=last].fill(Failure { time: self.time, blame });
        Ok(blame)
    }

    /// The blame for an earlier failure in this state, if that still stands.
    fn known_failure(&self, state: usize) -> Option<Blame> {
        let Failure { time, blame } = self.failures[state];
        if time < self.started {
            return None;
        }
        let mut blamed =
            (0..Blame::BITS - blame.leading_zeros()).filter(|step| blame >> step & 1 == 1);
        blamed.all(|step| self.taken[step as usize].1 <= time).then_some(blame)
    }

    fn take_word(&mut self, step: usize, at: Cursor) -> Trial {
        let own: Blame = 1 << step;
        self.taken[step] = (at, self.time);
        let steps = &self.branch.steps;
        let is_rival = |other: &usize| {
            self.taken[*other].0.word == at.word && matches!(steps[*other], Step::Word(_))
        };
        if let Some(rival) = (0..step).find(is_rival) {
            return Ok(1 << rival);
        }
        for link in &self.branch.links {
            let is_last_of_its_words = link.steps() >> step == 1;
            if is_last_of_its_words && !self.holds(link)? {
                return Ok(link.steps() & !own);
            }
        }
        Ok(self.try_rest(step + 1, at.advanced(1))? & !own)
    }

    fn holds(&self, link: &Constraint) -> crate::Result<bool> {
        let word = self.taken[link.word].0.word;
        for &(bond, other) in &link.any {
            if self.stretch.is_bound(bond, word, self.taken[other].0.word)? {
                return Ok(!link.is_negated);
            }
        }
        Ok(link.is_negated)
    }
}
