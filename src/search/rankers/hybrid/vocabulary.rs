//! What the two sides' vocabularies have to do with each other.
//!
//! Each side numbers its own forms and lemmas. These tables lead from the targets' numbers to the
//! sources', so that no text is compared while pairs are scored.

use std::sync::OnceLock;

use super::lemma_match::{LemmaMatch, MIN_RARITY};
use super::side::{Side, UNREAD};
use crate::search::rankers::morphology::agreement_code;
use crate::search::rankers::positions::true_positions;

/// The number of a form that no source has.
const ABSENT: u32 = u32::MAX;

/// A word of the sources, with what a phrase's ceiling asks of it. Reading its token would miss the
/// cache.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    pub word: u32,
    pub passage: u32,
    /// The low bits of its clause.
    pub clause: u16,
    /// The same for words that agree; zero for one without a case.
    pub agreement: u8,
    pub is_other_noun: bool,
}

pub(super) struct SharedVocabulary {
    /// For each form of the targets, its number among the sources', or [`ABSENT`].
    source_forms: Vec<u32>,
    /// For each lemma of the targets, its number among the sources'.
    source_lemmas: Vec<Option<u32>>,
    /// For each lemma of the targets, the sources' lemmas that resemble it, found when needed.
    related: Vec<OnceLock<Vec<(u32, LemmaMatch)>>>,
    /// The sources' lemmas that stand in a line or near enough to one to end a phrase.
    near_lemmas: Vec<u32>,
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
            near_lemmas: near_lemmas(sources),
            related: source_lemmas.iter().map(|_| OnceLock::new()).collect(),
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

    pub fn uses_of(&self, source_lemma: u32) -> &[Use] {
        let lemma = source_lemma as usize;
        &self.uses[self.use_starts[lemma] as usize..self.use_starts[lemma + 1] as usize]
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

    /// The sources' other lemmas that resemble a lemma of the targets.
    pub fn related(&self, lemma: u32, targets: &Side, sources: &Side) -> &[(u32, LemmaMatch)] {
        self.related[lemma as usize].get_or_init(|| self.find_related(lemma, targets, sources))
    }

    fn find_related(&self, lemma: u32, targets: &Side, sources: &Side) -> Vec<(u32, LemmaMatch)> {
        let same_lemma = self.source_lemma(lemma);
        let lemma = &targets.lemmas[lemma as usize];
        let mut related = Vec::new();
        if lemma.rarity < MIN_RARITY {
            return related;
        }
        for &number in &self.near_lemmas {
            if same_lemma != Some(number)
                && let Some(lemmas) = LemmaMatch::related(lemma, &sources.lemmas[number as usize])
            {
                related.push((number, lemmas));
            }
        }
        related
    }
}

fn near_lemmas(sources: &Side) -> Vec<u32> {
    let mut is_near = vec![false; sources.lemmas.len()];
    for line in &sources.lines {
        for token in &sources.tokens[sources.nearby_words(line)] {
            is_near[token.lemma as usize] = true;
        }
    }
    true_positions(is_near.into_iter())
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
        uses[*start as usize] = Use {
            word: word as u32,
            passage: token.passage,
            clause: token.clause as u16,
            agreement: agreement_code(token.inflection),
            is_other_noun: token.is_other_noun,
        };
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
