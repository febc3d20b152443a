//! What the two sides' vocabularies have to do with each other.
//!
//! Each side numbers its own forms and lemmas. These tables lead from the targets' numbers to the
//! sources', so that no text is compared while pairs are scored.

use std::ops::Range;

use rayon::prelude::*;

use super::lemma_match::{LemmaMatch, MIN_RARITY};
use super::line::Line;
use super::side::{Side, UNREAD};
use crate::algebra::vectorised;
use crate::search::rankers::positions::true_positions;

/// The number of a form that no source has.
const ABSENT: u32 = u32::MAX;

/// So many of the targets' lemmas are compared with the sources' in one pass, and stay in the cache.
const LEMMAS_PER_PASS: usize = 48;

/// A word of the sources.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    pub word: u32,
    pub passage: u32,
}

/// The sources' other lemmas that resemble one of the targets', in order.
type Related = Vec<(u32, LemmaMatch)>;

pub(super) struct SharedVocabulary {
    /// For each form of the targets, its number among the sources', or [`ABSENT`].
    source_forms: Vec<u32>,
    /// For each lemma of the targets, its number among the sources'.
    source_lemmas: Vec<Option<u32>>,
    /// For each lemma of the targets; empty for one that is in none of their lines.
    related: Vec<Related>,
    /// The sources' words, by their lemmas and then in their order.
    uses: Vec<Use>,
    /// Where those of each lemma start, and where the last one's end.
    use_starts: Vec<u32>,
    /// Each form that both sides have, with each lemma that it has in the sources, sorted.
    readings: Vec<(u32, u32)>,
}

impl SharedVocabulary {
    pub fn new(targets: &Side, sources: &Side) -> SharedVocabulary {
        let source_forms: Vec<u32> =
            targets.forms.words().map(|form| sources.forms.find(form).unwrap_or(ABSENT)).collect();
        let source_lemmas: Vec<Option<u32>> =
            targets.lemma_names.words().map(|name| sources.lemma_names.find(name)).collect();
        let (uses, use_starts) = uses_by_lemma(sources);
        SharedVocabulary {
            related: related_lemmas(targets, sources, &source_lemmas),
            uses,
            use_starts,
            readings: readings(sources, &source_forms),
            source_forms,
            source_lemmas,
        }
    }

    pub fn source_form(&self, target_form: u32) -> u32 {
        self.source_forms[target_form as usize]
    }

    pub fn source_lemma(&self, target_lemma: u32) -> Option<u32> {
        self.source_lemmas[target_lemma as usize]
    }

    pub fn uses(&self) -> &[Use] {
        &self.uses
    }

    /// Which of all the uses are a lemma's.
    pub fn span_of(&self, source_lemma: u32) -> Range<usize> {
        let lemma = source_lemma as usize;
        self.use_starts[lemma] as usize..self.use_starts[lemma + 1] as usize
    }

    pub fn uses_of(&self, source_lemma: u32) -> &[Use] {
        &self.uses[self.span_of(source_lemma)]
    }

    /// The sources' words that have a lemma of the targets.
    pub fn uses_of_target(&self, target_lemma: u32) -> &[Use] {
        self.source_lemma(target_lemma).map_or(&[], |lemma| self.uses_of(lemma))
    }

    /// The lemmas that the sources give to one of their forms.
    pub fn lemmas_of_form(&self, source_form: u32) -> impl Iterator<Item = u32> {
        let first = self.readings.partition_point(|&(form, _)| form < source_form);
        let readings = self.readings[first..].iter();
        readings.take_while(move |&&(form, _)| form == source_form).map(|&(_, lemma)| lemma)
    }

    /// The sources' other lemmas that resemble a lemma of a target's line.
    pub fn related(&self, lemma: u32) -> &[(u32, LemmaMatch)] {
        &self.related[lemma as usize]
    }
}

fn related_lemmas(targets: &Side, sources: &Side, same_lemmas: &[Option<u32>]) -> Vec<Related> {
    let own = relatable_lemmas(targets, Side::line_words);
    let theirs = relatable_lemmas(sources, Side::nearby_words);
    let passes = own.par_chunks(LEMMAS_PER_PASS);
    let found: Vec<_> =
        passes.map(|own| resembling_pairs(targets, own, sources, &theirs)).collect();
    let mut related = vec![Related::new(); targets.lemmas.len()];
    for (own, theirs, lemmas) in found.into_iter().flatten() {
        if same_lemmas[own as usize] != Some(theirs) {
            related[own as usize].push((theirs, lemmas));
        }
    }
    related
}

fn resembling_pairs(
    targets: &Side,
    own: &[u32],
    sources: &Side,
    theirs: &[u32],
) -> Vec<(u32, u32, LemmaMatch)> {
    let own_lemmas: Vec<_> = own.iter().map(|&it| (it, &targets.lemmas[it as usize])).collect();
    let mut pairs = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            for &number in theirs {
                let other = &sources.lemmas[number as usize];
                for &(own, lemma) in &own_lemmas {
                    if let Some(lemmas) = LemmaMatch::related(lemma, other) {
                        pairs.push((own, number, lemmas));
                    }
                }
            }
        },
    );
    pairs
}

/// The lemmas that are rare enough to resemble another, among some `words` of each line.
fn relatable_lemmas(side: &Side, words: fn(&Side, &Line) -> Range<usize>) -> Vec<u32> {
    let mut counts = vec![false; side.lemmas.len()];
    for line in &side.lines {
        for token in &side.tokens[words(side, line)] {
            counts[token.lemma as usize] = side.lemma_of(token).rarity >= MIN_RARITY;
        }
    }
    true_positions(counts.into_iter())
}

/// A counting sort. It also gives where each lemma starts.
fn uses_by_lemma(sources: &Side) -> (Vec<Use>, Vec<u32>) {
    let mut starts = vec![0; sources.lemmas.len() + 1];
    for token in &sources.tokens {
        starts[token.lemma as usize] += 1;
    }
    for lemma in 0..sources.lemmas.len() {
        starts[lemma + 1] += starts[lemma];
    }
    let mut uses = vec![Use::default(); sources.tokens.len()];
    for (word, token) in sources.tokens.iter().enumerate().rev() {
        let start = &mut starts[token.lemma as usize];
        *start -= 1;
        uses[*start as usize] = Use { word: word as u32, passage: token.passage };
    }
    (uses, starts)
}

fn readings(sources: &Side, wanted_forms: &[u32]) -> Vec<(u32, u32)> {
    let mut is_wanted = vec![false; sources.forms.len()];
    for &form in wanted_forms.iter().filter(|&&form| form != ABSENT) {
        is_wanted[form as usize] = true;
    }
    is_wanted[UNREAD as usize] = false;
    let tokens = sources.tokens.iter().filter(|token| is_wanted[token.form as usize]);
    let mut readings: Vec<_> = tokens.map(|token| (token.form, token.lemma)).collect();
    readings.sort_unstable();
    readings.dedup();
    readings
}
