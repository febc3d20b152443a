//! The rankers' model, learnt from an index. No benchmark plays a part.

use super::counts::Counts;
use super::lemma_vectors;
use crate::Index;
use crate::Result;
use crate::progress::Progress;
use crate::rank::model::{DIMENSIONS, LemmaRecord, Model, VECTOR_NORM};

/// The most lemmas in the model. They make most of its size.
const MAX_LEMMAS: usize = 20_000;
/// The words of a typical line.
const WORDS_PER_LINE: f64 = 7.0;
/// Added to each gram's count, so that one seen once or twice does not outweigh all others.
const SMOOTHING: f64 = 20.0;

/// The bytes of a model of all that the index holds.
pub(super) fn learn(index: &Index, progress: &dyn Progress) -> Result<Vec<u8>> {
    let Counts { mut lemmas, grams, text } = Counts::of(index, progress)?;
    let word_count: f64 = lemmas.iter().map(|(_, count)| count).sum();
    lemmas.truncate(MAX_LEMMAS);

    progress.stage("learning lemma vectors", 3);
    let counts: Vec<f32> = lemmas.iter().map(|&(_, count)| count as f32).collect();
    let vectors = lemma_vectors::learn(&text, &counts, progress);
    let thresholds = lemma_vectors::relatedness_thresholds(&vectors, &counts);
    progress.advance(1);

    let stored: Vec<[i8; DIMENSIONS]> = vectors.iter().map(|vector| quantise(vector)).collect();
    let mut records = Vec::with_capacity(lemmas.len());
    for (number, (name, count)) in lemmas.iter().enumerate() {
        let record = LemmaRecord {
            surprisal: (word_count / count).ln() as f32,
            related_above: thresholds[number],
            vector: &stored[number],
        };
        records.push((name.as_str(), record));
    }
    let line_count = word_count / WORDS_PER_LINE;
    let gram_surprisals: Vec<f32> =
        grams.iter().map(|count| (line_count / (count + SMOOTHING)).ln_1p() as f32).collect();
    Ok(Model::write(&gram_surprisals, records))
}

fn quantise(vector: &[f32]) -> [i8; DIMENSIONS] {
    std::array::from_fn(|dimension| (vector[dimension] * VECTOR_NORM).round() as i8)
}
