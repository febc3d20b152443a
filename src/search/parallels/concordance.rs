//! Finds every use of some phrases.
//!
//! The text index gives the passages of each lemma and form. Only where all of a phrase's lie in one
//! passage or its neighbours are the words read, to see whether they stand close enough. They are
//! read as numbers: each of a segment's spellings is folded and looked up once, when it is first met.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Index;
use crate::Result;
use crate::latin::fold;
use crate::rank::echo::SharedWord;
use crate::search::folded::{FoldedWord, folded_words};
use crate::store::{BitSet, PassageId};

/// A spelling that has not been looked up, and one that is none of the terms.
const UNSEEN: u32 = u32::MAX;
const OTHER: u32 = u32::MAX - 1;

/// A phrase is counted wherever its words lie within so many of its centre, or as near as here.
const LEAST_REACH: usize = 5;
/// A shared word that lies further from the centre than this is no part of the phrase.
const MOST_REACH: usize = 8;

/// Some words, all within `reach` words of the first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct WordPattern {
    words: Vec<FoldedWord>,
    reach: usize,
    /// In the target's order.
    pub lemmas: Vec<String>,
}

impl WordPattern {
    /// The most of some shared words that stand near one of them. Small words would make it seem
    /// rarer than it is, so they count only where they make it a phrase.
    pub fn of(index: &Index, shared: &[SharedWord]) -> Result<Option<WordPattern>> {
        let worth_around = |centre: &SharedWord| {
            let near = shared
                .iter()
                .filter(|word| word.distance(centre) <= MOST_REACH && word.worth > 0.0);
            (near.count(), centre.worth)
        };
        let centres = shared.iter().map(|word| (worth_around(word), word));
        let Some((_, centre)) =
            centres.min_by(|a, b| b.0.0.cmp(&a.0.0).then(b.0.1.total_cmp(&a.0.1)))
        else {
            return Ok(None);
        };
        let apart = |word: &SharedWord| word.distance(centre);
        let mut near = Vec::from_iter(shared.iter().filter(|word| apart(word) <= MOST_REACH));
        let mut least_reach = 0;
        if near.iter().filter(|word| word.worth > 0.0).count() > 1 {
            near.retain(|word| word.worth > 0.0);
            least_reach = LEAST_REACH;
        }
        let reach = near.iter().map(|word| apart(word)).fold(least_reach, usize::max);
        let words = near
            .iter()
            .map(|it| Ok(folded_words(index, it.target.passage)?.swap_remove(it.target.word)));
        let mut words: Vec<FoldedWord> = words.collect::<Result<_>>()?;
        let lemmas = words.iter().map(|word| word.lemma.clone()).collect();
        words.swap(0, near.iter().position(|&word| word == centre).unwrap_or(0));
        Ok(Some(WordPattern { words, reach, lemmas }))
    }
}

/// The folded lemmas of the phrases, or their folded forms.
struct Terms<'a> {
    numbers: FxHashMap<&'a str, u32>,
    /// The passages of each, in corpus order.
    passages: Vec<Vec<u32>>,
    /// For each segment, the term that each of its spellings is.
    of_spelling: Vec<Vec<AtomicU32>>,
}

impl<'a> Terms<'a> {
    /// `spellings` says how many each segment has.
    fn new(
        mut terms: Vec<&'a str>,
        spellings: impl Iterator<Item = usize>,
        find: impl Fn(&str) -> Result<BitSet> + Sync,
    ) -> Result<Terms<'a>> {
        terms.sort_unstable();
        terms.dedup();
        let passages = terms.par_iter().map(|term| Ok(find(term)?.iter().collect()));
        let passages = passages.collect::<Result<_>>()?;
        let of_spelling = spellings.map(|len| (0..len).map(|_| AtomicU32::new(UNSEEN)).collect());
        let numbers = terms.into_iter().zip(0..).collect();
        Ok(Terms { numbers, passages, of_spelling: of_spelling.collect() })
    }

    fn term_of<'s>(
        &self,
        segment: usize,
        spelling: u32,
        read: impl FnOnce(usize) -> Result<&'s str>,
    ) -> Result<u32> {
        let known = self.of_spelling[segment].get(spelling as usize);
        if let Some(term) = known.map(|it| it.load(Relaxed)).filter(|&term| term != UNSEEN) {
            return Ok(term);
        }
        let term = self.numbers.get(&*fold(read(spelling as usize)?)).copied().unwrap_or(OTHER);
        if let Some(known) = known {
            known.store(term, Relaxed);
        }
        Ok(term)
    }
}

/// A word by the numbers of its terms.
#[derive(Clone, Copy)]
struct NumberedWord {
    lemma: u32,
    form: u32,
}

impl NumberedWord {
    fn is_same_word(self, other: NumberedWord) -> bool {
        self.lemma == other.lemma || self.form == other.form
    }

    fn count_among(self, words: &[NumberedWord]) -> usize {
        words.iter().filter(|&&other| self.is_same_word(other)).count()
    }
}

pub(super) struct Concordance<'a> {
    index: &'a Index,
    lemmas: Terms<'a>,
    forms: Terms<'a>,
}

impl<'a> Concordance<'a> {
    pub fn of(
        index: &'a Index,
        patterns: impl Iterator<Item = &'a WordPattern>,
    ) -> Result<Concordance<'a>> {
        let words = patterns.flat_map(|pattern| &pattern.words);
        let (lemmas, forms) = words.map(|word| (&*word.lemma, &*word.form)).unzip();
        let lemmas =
            Terms::new(lemmas, index.store.segments().map(|it| it.lemmas().len()), |lemma| {
                index.store.matching(|text, found| text.lemma(lemma, false, |_| true, found))
            })?;
        let forms = Terms::new(forms, index.store.segments().map(|it| it.forms().len()), |form| {
            index.store.matching(|text, found| text.word(form, false, found))
        })?;
        Ok(Concordance { index, lemmas, forms })
    }

    /// The passages that have the first word of one of its patterns, with the others near it.
    pub fn uses(&self, pattern: &WordPattern) -> Result<Vec<PassageId>> {
        let words = pattern.words.iter().map(|word| NumberedWord {
            lemma: self.lemmas.numbers[&*word.lemma],
            form: self.forms.numbers[&*word.form],
        });
        let words: Vec<NumberedWord> = words.collect();
        let mut candidates = self.lists_of(words[0]).concat();
        candidates.sort();
        candidates.dedup();
        for &word in &words[1..] {
            let mut lists = self.lists_of(word);
            candidates.retain(|&id| lists.iter_mut().any(|list| has_near(list, id)));
        }
        let mut uses = Vec::new();
        for id in candidates.into_iter().map(PassageId) {
            if words.len() == 1 || self.has_phrase(id, &words, pattern.reach)? {
                uses.push(id);
            }
        }
        Ok(uses)
    }

    fn lists_of(&self, word: NumberedWord) -> [&[u32]; 2] {
        [&self.lemmas.passages[word.lemma as usize], &self.forms.passages[word.form as usize]]
    }

    /// In verse, the phrase may run over into the line before or after.
    fn has_phrase(&self, id: PassageId, phrase: &[NumberedWord], reach: usize) -> Result<bool> {
        let run = self.index.store.run_of(id)?;
        let segment = self.index.store.segment(run);
        let beside = u32::from(!self.index.works()[run.work].prose);
        let own = run.number(id);
        let first = own.saturating_sub(beside).max(run.start);
        let end = (own + beside + 1).min(run.start + run.ids.len() as u32);
        let columns = segment.words(first..end)?;
        let mut words = Vec::with_capacity(columns.forms.len());
        for (&lemma, &form) in columns.lemmas.iter().zip(columns.forms) {
            words.push(NumberedWord {
                lemma: self.lemmas.term_of(run.segment, lemma, |at| segment.lemmas().str(at))?,
                form: self.forms.term_of(run.segment, form, |at| segment.forms().str(at))?,
            });
        }
        let own_words = columns.span((own - first) as usize);
        Ok(own_words.filter(|&at| phrase[0].is_same_word(words[at])).any(|at| {
            let near = &words[at.saturating_sub(reach)..words.len().min(at + reach + 1)];
            // A phrase may have a word twice.
            phrase.iter().all(|word| word.count_among(near) >= word.count_among(phrase))
        }))
    }
}

/// Whether a sorted list has a passage or one next to it. What lies before those is dropped.
fn has_near(list: &mut &[u32], id: u32) -> bool {
    // The next is seldom far, so the search starts among the first few.
    let mut end = 1;
    while list.get(end).is_some_and(|&other| other + 1 < id) {
        end *= 2;
    }
    *list = &list[list[..end.min(list.len())].partition_point(|&other| other + 1 < id)..];
    list.first().is_some_and(|&other| other <= id + 1)
}
