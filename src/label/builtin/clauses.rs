//! Cuts a passage into triplets, one a clause.
//!
//! Following a word's heads upwards leads to the verb of its clause. But one wrong link must not
//! make a triplet, so the words only vote. The passage is first cut into *stretches* wherever a
//! clause could change: at punctuation, before a conjunction, and between two verbs, at the point
//! that leaves the most words with their own verb. A stretch belongs to its verb, or without one to
//! the clause that most of its words lead to. Neighbouring stretches of one clause are then joined.

use std::ops::Range;

use super::syntax::{LONGEST_CHAIN, Syntax};
use crate::latin::{Pause, Relation};

/// No more cuts or clauses than this are tried in a stretch, so that the time grows only in step
/// with a passage's length.
const MOST_TRIED: usize = 16;

/// A run of words that is not cut further.
struct Stretch {
    words: Range<usize>,
    /// The word that heads their clause.
    clause: Option<usize>,
}

/// The words of each triplet in `passage`, which is a range of the document's words.
pub(super) fn triplets(syntax: &Syntax, passage: Range<usize>) -> Vec<Range<usize>> {
    let stretches = cut_into_stretches(syntax, passage);
    let sentences =
        stretches.split_inclusive(|stretch| pause_after(syntax, stretch) >= Pause::Colon);
    sentences.flat_map(|sentence| join_stretches(syntax, sentence)).collect()
}

/// Whether a word is the verb of a clause; an infinitive or participle needs its own subject.
fn is_clause_verb(syntax: &Syntax, at: usize) -> bool {
    syntax.acts_as_verb(at)
        && match syntax.links[at].relation {
            Relation::Clause => true,
            Relation::Auxiliary => false,
            _ => syntax.readings[at].is_finite() || syntax.governs(at, Relation::Subject),
        }
}

/// The first word that heads a clause, going up from the word `at`.
fn clause_of(syntax: &Syntax, at: usize) -> Option<usize> {
    std::iter::successors(Some(at), |&word| syntax.links[word].head)
        .take(LONGEST_CHAIN)
        .find(|&word| is_clause_verb(syntax, word) || syntax.governs(word, Relation::Subject))
}

/// The clause that each word of a passage leads to.
struct ClauseVotes {
    first_word: usize,
    clauses: Vec<Option<usize>>,
}

impl ClauseVotes {
    fn of(syntax: &Syntax, passage: Range<usize>) -> ClauseVotes {
        let first_word = passage.start;
        ClauseVotes { first_word, clauses: passage.map(|at| clause_of(syntax, at)).collect() }
    }

    fn cast_by(&self, words: Range<usize>) -> &[Option<usize>] {
        &self.clauses[words.start - self.first_word..words.end - self.first_word]
    }

    fn count(&self, words: Range<usize>, clause: usize) -> usize {
        self.cast_by(words).iter().filter(|&&vote| vote == Some(clause)).count()
    }

    /// The clause that most of `words` lead to.
    fn winner(&self, words: Range<usize>) -> Option<usize> {
        let named = self.cast_by(words.clone()).iter().take(MOST_TRIED).flatten();
        named.copied().max_by_key(|&clause| self.count(words.clone(), clause))
    }

    /// Where the second verb's words begin: the earliest cut that leaves the most with their verb.
    fn best_cut(&self, first_verb: usize, second_verb: usize) -> usize {
        let cuts = first_verb + 1..=second_verb.min(first_verb + MOST_TRIED);
        let best = cuts.rev().max_by_key(|&cut| {
            self.count(first_verb..cut, first_verb) + self.count(cut..second_verb, second_verb)
        });
        best.unwrap_or(second_verb)
    }
}

fn cut_into_stretches(syntax: &Syntax, passage: Range<usize>) -> Vec<Stretch> {
    let votes = ClauseVotes::of(syntax, passage.clone());
    let mut stretches = Vec::new();
    let mut start = passage.start;
    // The verb of the stretch that begins at `start`, once it is met.
    let mut verb = None;
    for at in passage.clone() {
        if is_clause_verb(syntax, at) {
            if let Some(earlier_verb) = verb {
                let cut = votes.best_cut(earlier_verb, at);
                stretches.push(Stretch { words: start..cut, clause: verb });
                start = cut;
            }
            verb = Some(at);
        }
        let end = at + 1;
        if end == passage.end || syntax.words[at].has_pause() || syntax.readings[end].is_opener() {
            let clause = verb.take().or_else(|| votes.winner(start..end));
            stretches.push(Stretch { words: start..end, clause });
            start = end;
        }
    }
    stretches
}

fn pause_after(syntax: &Syntax, stretch: &Stretch) -> Pause {
    syntax.words[stretch.words.end - 1].pause_after
}

/// Joins the neighbouring stretches of one clause. A stretch of no clause joins any.
fn join_stretches(syntax: &Syntax, sentence: &[Stretch]) -> Vec<Range<usize>> {
    let mut joined: Vec<Stretch> = Vec::new();
    for (at, stretch) in sentence.iter().enumerate() {
        let next_clause = sentence.get(at + 1).and_then(|next| next.clause);
        let clause = if goes_with_next(syntax, stretch, joined.last(), next_clause) {
            next_clause.or(stretch.clause)
        } else {
            stretch.clause
        };
        match joined.last_mut() {
            Some(last) if last.clause.is_none() || clause.is_none() || last.clause == clause => {
                last.words.end = stretch.words.end;
                last.clause = last.clause.or(clause);
            }
            _ => joined.push(Stretch { words: stretch.words.clone(), clause }),
        }
    }
    joined.into_iter().map(|triplet| triplet.words).collect()
}

/// A stretch takes the next one's clause if it has none. So too if it lacks its own verb, and
/// either interrupts that clause or runs on into it without a pause.
fn goes_with_next(
    syntax: &Syntax,
    stretch: &Stretch,
    previous: Option<&Stretch>,
    next_clause: Option<usize>,
) -> bool {
    let Some(verb) = stretch.clause else { return true };
    if stretch.words.contains(&verb) {
        return false;
    }
    let interrupts = previous.is_some_and(|previous| previous.clause == next_clause);
    let finishes_earlier_clause =
        verb < stretch.words.start && previous.is_none_or(|previous| previous.clause == Some(verb));
    let runs_on = pause_after(syntax, stretch) == Pause::None && !finishes_earlier_clause;
    interrupts || runs_on
}
