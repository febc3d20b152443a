//! Counts an index's lemmas and grams, and writes the rankers' model. No benchmark plays a part.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::vectors;
use crate::latin::fold;
use crate::progress::Progress;
use crate::search::rankers::model::{DIMENSIONS, Entry, Model, UNIT, slot};
use crate::search::rankers::{Outline, bare_form, fingerprint, form_pair, letter_grams};
use crate::store::{Index, PassageId};
use crate::{Error, Result};

/// The most lemmas in the model, and the slots for its grams. Together they set its size.
const LEMMAS: usize = 20_000;
const SLOTS: usize = 1 << 19;

/// Pairs of words with a lower weighted count are left out, or they would fill every slot.
const LEAST_PAIRS: f64 = 16.0;
/// A word of verse counts so many times one of prose.
const VERSE: f32 = 8.0;
/// The words of a typical line.
const LINE: f64 = 7.0;

/// The words of the whole index, in order.
#[derive(Default)]
pub(super) struct Text {
    /// Numbered by falling count.
    pub lemmas: Vec<u32>,
    /// The fingerprints of their forms.
    forms: Vec<u32>,
    pub weights: Vec<f32>,
}

#[derive(Default)]
struct Counts<'a> {
    /// Folded lemmas, numbered as they were met, with their weighted counts.
    lemmas: Vec<(String, f64)>,
    numbers: FxHashMap<String, u32>,
    forms: FxHashMap<&'a str, f64>,
    grams: Vec<f64>,
}

impl<'a> Counts<'a> {
    fn of(index: &'a Index, progress: &dyn Progress) -> Result<(Counts<'a>, Text)> {
        let mut counts = Counts { grams: vec![0.0; SLOTS], ..Counts::default() };
        let (mut text, mut grams) = (Text::default(), Vec::new());
        progress.stage("counting", index.len() as u64);
        for run in index.runs() {
            let weight = if index.works()[run.work].prose { 1.0 } else { VERSE };
            let segment = index.segment(run);
            let words = segment.words(run.start..run.start + run.ids.len() as u32)?;
            for (&form, &lemma) in words.forms.iter().zip(words.lemmas) {
                let form = segment.forms().str(form as usize)?;
                let lemma = segment.lemmas().str(lemma as usize)?;
                text.lemmas.push(counts.add(form, lemma, weight.into()));
                text.forms.push(fingerprint(&bare_form(form)));
                text.weights.push(weight);
            }
            for id in run.ids.clone() {
                Outline::at(index, PassageId(id))?.grams(&mut grams);
                grams
                    .iter()
                    .for_each(|gram| counts.grams[slot(gram.key, SLOTS)] += f64::from(weight));
            }
            progress.advance(run.ids.len() as u64);
        }
        // The weights are whole numbers, so the order of adding makes no difference.
        for (form, count) in &counts.forms {
            grams.clear();
            letter_grams(&bare_form(form), 0, &mut grams);
            grams.iter().for_each(|gram| counts.grams[slot(gram.key, SLOTS)] += count);
        }
        let pairs = text.forms.windows(2).map(|pair| form_pair(pair[0], pair[1], 0).key);
        counts.add_pairs(pairs.zip(text.weights.iter().copied()));
        Ok((counts, text))
    }

    fn add_pairs(&mut self, pairs: impl Iterator<Item = (u64, f32)>) {
        // A key's low byte is free.
        let mut pairs: Vec<u64> = pairs.map(|(key, weight)| key | weight as u64).collect();
        pairs.par_sort_unstable();

        for same in pairs.chunk_by(|a, b| a >> 8 == b >> 8) {
            let count = same.iter().map(|pair| pair & 0xff).sum::<u64>() as f64;
            if count >= LEAST_PAIRS {
                self.grams[slot(same[0] & !0xff, SLOTS)] += count;
            }
        }
    }

    /// Returns the lemma's number.
    fn add(&mut self, form: &'a str, lemma: &str, weight: f64) -> u32 {
        *self.forms.entry(form).or_default() += weight;
        let lemma = fold(if lemma.is_empty() { form } else { lemma });
        let number = *self.numbers.entry(lemma).or_insert_with_key(|lemma| {
            self.lemmas.push((lemma.clone(), 0.0));
            self.lemmas.len() as u32 - 1
        });
        self.lemmas[number as usize].1 += weight;
        number
    }
}

/// The bytes of a model of all that the index holds.
pub(super) fn learn(index: &Index, progress: &dyn Progress) -> Result<Vec<u8>> {
    let (Counts { lemmas, grams, .. }, mut text) = Counts::of(index, progress)?;
    let mut order: Vec<usize> = (0..lemmas.len()).collect();
    order.sort_by(|&a, &b| lemmas[b].1.total_cmp(&lemmas[a].1));
    let mut places = vec![0; lemmas.len()];
    order.iter().zip(0..).for_each(|(&lemma, place)| places[lemma] = place);
    text.lemmas.iter_mut().for_each(|lemma| *lemma = places[*lemma as usize]);
    order.truncate(LEMMAS);

    progress.stage("learning lemma vectors", 3);
    let counts: Vec<f32> = order.iter().map(|&lemma| lemmas[lemma].1 as f32).collect();
    let vectors = vectors::learn(&text, &counts, progress);
    let horizons = vectors::horizons(&vectors, &counts);
    progress.advance(1);
    let stored: Vec<[i8; DIMENSIONS]> = vectors
        .iter()
        .map(|row| std::array::from_fn(|at| (row[at] * UNIT).round() as i8))
        .collect();

    let total: f64 = lemmas.iter().map(|(_, count)| count).sum();
    let entry = |(at, &lemma): (usize, &usize)| {
        let (name, count) = &lemmas[lemma];
        let surprisal = (total / count).ln() as f32;
        (&**name, Entry { surprisal, horizon: horizons[at], vector: &stored[at] })
    };
    // The count added to each keeps a gram seen once or twice from outweighing all others.
    let surprisal = |count: &f64| (total / LINE / (count + 20.0)).ln_1p() as f32;
    let grams: Vec<f32> = grams.iter().map(surprisal).collect();
    Model::write(&grams, order.iter().enumerate().map(entry).collect())
        .map_err(|error| Error::request(format!("the lemmas cannot be listed: {error}")))
}
