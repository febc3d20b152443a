//! What the two sides' vocabularies have to do with each other.
//!
//! Each side numbers its own forms and lemmas. These tables lead from the targets' numbers to the
//! sources', so that no text is compared while pairs are scored.

use std::sync::OnceLock;

use super::lemma_match::LemmaMatch;
use super::side::Side;

/// The number of a form that no source has.
const ABSENT: u32 = u32::MAX;

pub(super) struct SharedVocabulary {
    /// For each form of the targets, its number among the sources', or [`ABSENT`].
    source_forms: Vec<u32>,
    /// For each lemma of the targets, its number among the sources'.
    source_lemmas: Vec<Option<u32>>,
    /// For each lemma of the targets, the sources' lemmas that match it, found when first needed.
    matches: Vec<OnceLock<Vec<(u32, LemmaMatch)>>>,
    /// For each lemma of the sources that a target has too, the passages that have it.
    passages: Vec<Vec<u32>>,
    /// Each form that both sides have, with each lemma that it has in the sources, sorted.
    readings: Vec<(u32, u32)>,
}

impl SharedVocabulary {
    pub fn new(targets: &Side, sources: &Side) -> SharedVocabulary {
        let source_forms: Vec<u32> =
            targets.forms.words().map(|form| sources.forms.find(form).unwrap_or(ABSENT)).collect();
        let source_lemmas: Vec<Option<u32>> =
            targets.lemma_names.words().map(|name| sources.lemma_names.find(name)).collect();
        SharedVocabulary {
            matches: source_lemmas.iter().map(|_| OnceLock::new()).collect(),
            passages: passages_by_lemma(sources, &source_lemmas),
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

    /// The sources' passages that have a lemma of the targets.
    pub fn passages_with(&self, target_lemma: u32) -> &[u32] {
        self.source_lemma(target_lemma).map_or(&[], |lemma| &self.passages[lemma as usize])
    }

    /// The lemmas that the sources give to one of their forms.
    pub fn lemmas_of_form(&self, source_form: u32) -> impl Iterator<Item = u32> {
        let first = self.readings.partition_point(|&(form, _)| form < source_form);
        let readings = self.readings[first..].iter();
        readings.take_while(move |&&(form, _)| form == source_form).map(|&(_, lemma)| lemma)
    }

    /// The sources' lemmas that are the same as a lemma of the targets, or resemble it.
    pub fn matches(&self, lemma: u32, targets: &Side, sources: &Side) -> &[(u32, LemmaMatch)] {
        self.matches[lemma as usize].get_or_init(|| self.find_matches(lemma, targets, sources))
    }

    fn find_matches(&self, lemma: u32, targets: &Side, sources: &Side) -> Vec<(u32, LemmaMatch)> {
        let same_lemma = self.source_lemma(lemma);
        let lemma = &targets.lemmas[lemma as usize];
        let mut matches = Vec::new();
        if lemma.rarity > 0.0 {
            for (other, number) in sources.lemmas.iter().zip(0..) {
                if same_lemma == Some(number) {
                    matches.push((number, LemmaMatch::same(lemma.rarity)));
                } else if let Some(related) = LemmaMatch::related(lemma, other) {
                    matches.push((number, related));
                }
            }
        }
        matches
    }
}

fn passages_by_lemma(sources: &Side, wanted_lemmas: &[Option<u32>]) -> Vec<Vec<u32>> {
    let mut is_wanted = vec![false; sources.lemmas.len()];
    for &lemma in wanted_lemmas.iter().flatten() {
        is_wanted[lemma as usize] = true;
    }
    let mut passages = vec![Vec::new(); sources.lemmas.len()];
    for token in sources.tokens.iter().filter(|token| is_wanted[token.lemma as usize]) {
        passages[token.lemma as usize].push(token.passage);
    }
    passages
}

fn readings(sources: &Side, wanted_forms: &[u32]) -> Vec<(u32, u32)> {
    let mut is_wanted = vec![false; sources.forms.len()];
    for &form in wanted_forms.iter().filter(|&&form| form != ABSENT) {
        is_wanted[form as usize] = true;
    }
    let tokens = sources.tokens.iter().filter(|token| is_wanted[token.form as usize]);
    let mut readings: Vec<_> = tokens.map(|token| (token.form, token.lemma)).collect();
    readings.sort_unstable();
    readings.dedup();
    readings
}
