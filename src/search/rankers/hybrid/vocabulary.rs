//! What the two sides' vocabularies have to do with each other.
//!
//! Each side numbers its own forms and lemmas. These tables lead from the targets' numbers to the
//! sources', so that no text is compared while pairs are scored.

use std::sync::OnceLock;

use super::lemma_match::LemmaMatch;
use super::side::{Side, UNREAD};
use crate::search::rankers::positions::true_positions;

/// The number of a form that no source has.
const ABSENT: u32 = u32::MAX;

pub(super) struct SharedVocabulary {
    /// For each form of the targets, its number among the sources', or [`ABSENT`].
    source_forms: Vec<u32>,
    /// For each lemma of the targets, its number among the sources'.
    source_lemmas: Vec<Option<u32>>,
    /// For each lemma of the targets, the sources' lemmas that resemble it, found when needed.
    related: Vec<OnceLock<Vec<(u32, LemmaMatch)>>>,
    /// The sources' lemmas that stand in a line or near enough to one to end a phrase.
    near_lemmas: Vec<u32>,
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
            near_lemmas: near_lemmas(sources),
            related: source_lemmas.iter().map(|_| OnceLock::new()).collect(),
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

    /// The sources' other lemmas that resemble a lemma of the targets.
    pub fn related(&self, lemma: u32, targets: &Side, sources: &Side) -> &[(u32, LemmaMatch)] {
        self.related[lemma as usize].get_or_init(|| self.find_related(lemma, targets, sources))
    }

    fn find_related(&self, lemma: u32, targets: &Side, sources: &Side) -> Vec<(u32, LemmaMatch)> {
        let same_lemma = self.source_lemma(lemma);
        let lemma = &targets.lemmas[lemma as usize];
        let mut related = Vec::new();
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
    is_wanted[UNREAD as usize] = false;
    let tokens = sources.tokens.iter().filter(|token| is_wanted[token.form as usize]);
    let mut readings: Vec<_> = tokens.map(|token| (token.form, token.lemma)).collect();
    readings.sort_unstable();
    readings.dedup();
    readings
}
