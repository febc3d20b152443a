//! The other lemmas that resemble one, in its stem or in its meaning.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::LemmaMatch;
use super::model::{Key, LemmaRecord, Model};
use super::reading::for_each_stem;
use super::spelling::{stem_runs, stem_share};
use crate::Result;
use crate::store::Store;

/// Lemmas less rare than this are linked only with themselves.
const MIN_RARITY: f32 = 0.2;

type Related = Arc<[(Key, LemmaMatch)]>;
type Records<'a> = Vec<(Key, LemmaRecord<'a>)>;

/// Remembers each answer, since a book uses most of its lemmas again. Threads may share it.
#[derive(Default)]
pub(crate) struct Relatives<'a> {
    known: RwLock<FxHashMap<Key, Related>>,
    /// The only lemmas that matter, and the model's records of them. None stands for all.
    among: Option<(FxHashSet<Key>, Records<'a>)>,
}

impl<'a> Relatives<'a> {
    /// It is quicker where the sources are known, and have few lemmas.
    pub fn among(model: &Model<'a>, lemmas: FxHashSet<Key>) -> Relatives<'a> {
        let records = model.lemmas().filter(|(key, _)| lemmas.contains(key)).collect();
        Relatives { among: Some((lemmas, records)), ..Relatives::default() }
    }

    /// In the order of their keys.
    pub(super) fn of(&self, store: &Store, model: &Model, folded: &str) -> Result<Related> {
        let key = Key::of(folded);
        if let Some(known) = self.known.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return Ok(Arc::clone(known));
        }
        let related = Related::from(self.find(store, model, folded)?);
        self.known
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(key, Arc::clone(&related));
        Ok(related)
    }

    fn find(&self, store: &Store, model: &Model, folded: &str) -> Result<Vec<(Key, LemmaMatch)>> {
        let own = model.lemma(Key::of(folded));
        if own.rarity() < MIN_RARITY {
            return Ok(Vec::new());
        }
        let runs = stem_runs(folded);
        let mut others = Vec::new();
        for_each_stem(store, &runs, |other, shared, length| {
            let stem = stem_share(shared, runs.len() + length);
            if stem > 0.0 && self.among.as_ref().is_none_or(|(lemmas, _)| lemmas.contains(&other)) {
                others.push((other, model.lemma(other), stem));
            }
        })?;
        let near = match &self.among {
            Some((_, records)) => own.closest(records.iter().copied(), |it| own.threshold(it)),
            None => own.closest(model.lemmas(), |it| own.threshold(it)),
        };
        others.extend(near.into_iter().map(|(key, other)| (key, other, 0.0)));
        // The sort is stable, so a lemma that was found both ways keeps its stem.
        others.sort_by_key(|&(key, ..)| key);
        others.dedup_by_key(|&mut (key, ..)| key);
        others.retain(|(key, other, _)| *key != Key::of(folded) && other.rarity() >= MIN_RARITY);
        let matches = others.into_iter().map(|(key, other, stem)| {
            let rarity = own.rarity().min(other.rarity());
            (key, LemmaMatch { is_same: false, stem, meaning: own.nearness(&other), rarity })
        });
        Ok(matches.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{all_passages, sample_index};

    #[test]
    fn the_relatives_in_an_index_are_those_that_resemble_one_by_one() -> Result<()> {
        let (_folder, index) = sample_index();
        let model = &crate::rank::Learnt::embedded().model;
        let words = all_passages(&index)?.into_iter().flat_map(|passage| passage.words);
        let lemmas = std::collections::BTreeSet::from_iter(words.map(|word| word.key()));
        let mut pairs = 0;
        for lemma in lemmas.iter().step_by(3) {
            let (own, runs) = (model.lemma(Key::of(lemma)), stem_runs(lemma));
            let found = Relatives::default().of(&index.store, model, lemma)?;
            for other in lemmas.iter().filter(|&other| other != lemma) {
                let (record, other_runs) = (model.lemma(Key::of(other)), stem_runs(other));
                let shared = runs.iter().filter(|run| other_runs.contains(run)).count();
                let both =
                    (stem_share(shared, runs.len() + other_runs.len()), own.nearness(&record));
                let counts = both != (0.0, 0.0) && own.rarity().min(record.rarity()) >= MIN_RARITY;
                let listed = found.iter().find(|&&(key, _)| key == Key::of(other));
                assert_eq!(listed.map(|(_, it)| (it.stem, it.meaning)), counts.then_some(both));
                pairs += usize::from(counts);
            }
        }
        assert!(pairs > 30);
        Ok(())
    }
}
