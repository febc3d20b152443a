//! How often an index has each lemma and each gram. All counts are weighted towards verse.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Index;
use crate::Result;
use crate::algebra::slot_of;
use crate::latin::fold;
use crate::progress::Progress;
use crate::rank::{Outline, add_letter_grams, bare_form, fingerprint, word_pair_gram};
use crate::store::{PassageId, Run};

/// The slots of the model's table of grams.
const GRAM_SLOTS: usize = 1 << 19;
/// Pairs of words with a lower count are left out, or they would fill every slot.
const MIN_PAIR_COUNT: f64 = 16.0;
/// The same for `shape`'s grams, of which there are millions.
const MIN_SHAPE_COUNT: f32 = 40.0;
/// A word of verse counts so many times one of prose.
const VERSE_WEIGHT: f32 = 8.0;

/// The words of the whole index, in order.
#[derive(Default)]
pub(super) struct RunningText {
    /// Positions in [`Counts::lemmas`].
    pub lemmas: Vec<u32>,
    /// How many times each word counts.
    pub weights: Vec<f32>,
    form_fingerprints: Vec<u32>,
}

pub(super) struct Counts {
    /// Folded lemmas with their counts, the commonest first.
    pub lemmas: Vec<(String, f64)>,
    /// For each slot of the model's table.
    pub grams: Vec<f64>,
    pub text: RunningText,
}

impl Counts {
    pub fn of(index: &Index, progress: &dyn Progress) -> Result<Counts> {
        let mut counter = Counter { grams: vec![0.0; GRAM_SLOTS], ..Counter::default() };
        progress.stage("counting", index.store.len() as u64);
        for run in index.store.runs() {
            counter.count_run(index, run)?;
            progress.advance(run.ids.len() as u64);
        }
        counter.count_shape_grams();
        counter.count_letter_grams();
        counter.count_word_pairs();
        Ok(counter.finish())
    }
}

#[derive(Default)]
struct Counter<'a> {
    /// Numbered as they were met, until [`Counter::finish`].
    lemmas: Vec<(String, f64)>,
    lemma_numbers: FxHashMap<String, u32>,
    forms: FxHashMap<&'a str, f64>,
    shape_grams: FxHashMap<u64, f32>,
    grams: Vec<f64>,
    text: RunningText,
}

impl<'a> Counter<'a> {
    /// Counts the words of a run of passages, and the grams of their outlines.
    fn count_run(&mut self, index: &'a Index, run: &Run) -> Result<()> {
        let weight = if index.works()[run.work].prose { 1.0 } else { VERSE_WEIGHT };
        let segment = index.store.segment(run);
        let words = segment.words(run.start..run.start + run.ids.len() as u32)?;
        for (&form, &lemma) in words.forms.iter().zip(words.lemmas) {
            let form = segment.forms().str(form as usize)?;
            let lemma = segment.lemmas().str(lemma as usize)?;
            self.count_word(form, lemma, weight);
        }
        let mut grams = Vec::new();
        for id in run.ids.clone() {
            Outline::at(&index.store, PassageId(id))?.grams(&mut grams);
            for gram in &grams {
                *self.shape_grams.entry(gram.key).or_default() += weight;
            }
        }
        Ok(())
    }

    fn count_word(&mut self, form: &'a str, lemma: &str, weight: f32) {
        *self.forms.entry(form).or_default() += f64::from(weight);
        let lemma = fold(if lemma.is_empty() { form } else { lemma });
        let number = *self.lemma_numbers.entry(lemma).or_insert_with_key(|lemma| {
            self.lemmas.push((lemma.clone(), 0.0));
            self.lemmas.len() as u32 - 1
        });
        let (_, count) = &mut self.lemmas[number as usize];
        *count += f64::from(weight);
        self.text.lemmas.push(number);
        self.text.weights.push(weight);
        self.text.form_fingerprints.push(fingerprint(&bare_form(form)));
    }

    // The counts are whole numbers, so a map's order makes no difference to their sums.
    fn count_shape_grams(&mut self) {
        for (key, count) in std::mem::take(&mut self.shape_grams) {
            if count >= MIN_SHAPE_COUNT {
                self.grams[slot_of(key, GRAM_SLOTS)] += f64::from(count);
            }
        }
    }

    fn count_letter_grams(&mut self) {
        let mut grams = Vec::new();
        for (form, count) in &self.forms {
            grams.clear();
            add_letter_grams(&bare_form(form), 0, &mut grams);
            for gram in &grams {
                self.grams[slot_of(gram.key, GRAM_SLOTS)] += count;
            }
        }
    }

    /// Counts by sorting. A key's low byte is free, and carries the weight.
    fn count_word_pairs(&mut self) {
        let pairs = self.text.form_fingerprints.windows(2).zip(&self.text.weights);
        let mut keys: Vec<u64> = pairs
            .map(|(pair, &weight)| word_pair_gram(pair[0], pair[1], 0).key | weight as u64)
            .collect();
        keys.par_sort_unstable();
        for same_pair in keys.chunk_by(|a, b| a >> 8 == b >> 8) {
            let count = same_pair.iter().map(|key| key & 0xff).sum::<u64>() as f64;
            if count >= MIN_PAIR_COUNT {
                self.grams[slot_of(same_pair[0] & !0xff, GRAM_SLOTS)] += count;
            }
        }
    }

    /// Numbers the lemmas anew, by falling count.
    fn finish(self) -> Counts {
        let Counter { mut lemmas, lemma_numbers, grams, mut text, .. } = self;
        lemmas.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        let mut new_numbers = vec![0; lemmas.len()];
        for ((lemma, _), new_number) in lemmas.iter().zip(0..) {
            new_numbers[lemma_numbers[lemma] as usize] = new_number;
        }
        for lemma in &mut text.lemmas {
            *lemma = new_numbers[*lemma as usize];
        }
        Counts { lemmas, grams, text }
    }
}
