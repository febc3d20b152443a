//! A vector for each lemma, such that lemmas of like meaning have like vectors.
//!
//! Words that mean much the same are used among the same words. So each lemma first gets a count of
//! the common lemmas, its *contexts*, that stand near it. Each count becomes a positive pointwise
//! mutual information: the logarithm of how much more often the two meet than chance would have it,
//! or nothing if less often. A singular value decomposition then reduces the thousands of contexts
//! to the few directions that explain most of them.

use rayon::prelude::*;

use super::counts::RunningText;
use super::svd::{DenseMatrix, SparseRow, embed};
use crate::algebra::{add_scaled, dot, normalise};
use crate::progress::Progress;
use crate::rank::model::DIMENSIONS;

/// The commonest so many lemmas serve as contexts.
const MAX_CONTEXTS: usize = 8000;
/// A context lies within so many words, and counts less the further off it is.
const WINDOW: usize = 14;
/// The lemmas related to any one make at most this share of all words, and are at most so many.
const RELATED_SHARE: f32 = 0.008;
const MAX_RELATED: usize = 60;
/// Thresholds are measured against the commonest so many lemmas, which make most of any text.
const REFERENCE_LEMMAS: usize = 5000;

/// A vector of norm one for each of the commonest lemmas, whose `counts` these are.
pub(super) fn learn(text: &RunningText, counts: &[f32], progress: &dyn Progress) -> DenseMatrix {
    let contexts = counts.len().min(MAX_CONTEXTS);
    let mut matrix = context_counts(text, counts.len(), contexts);
    progress.advance(1);
    convert_to_mutual_information(&mut matrix, contexts);
    let mut vectors = embed(&matrix, contexts, DIMENSIONS);
    progress.advance(1);
    centre(&mut vectors, counts);
    vectors
}

/// For each of the commonest `lemmas`, the count of each context around it.
fn context_counts(text: &RunningText, lemmas: usize, contexts: usize) -> Vec<SparseRow> {
    let mut occurrences = vec![Vec::new(); lemmas];
    for (&lemma, word) in text.lemmas.iter().zip(0u32..) {
        if let Some(words) = occurrences.get_mut(lemma as usize) {
            words.push(word);
        }
    }
    occurrences.into_par_iter().map(|words| contexts_around(text, &words, contexts)).collect()
}

fn contexts_around(text: &RunningText, words: &[u32], contexts: usize) -> SparseRow {
    let mut counts = vec![0.0; contexts];
    for word in words.iter().map(|&word| word as usize) {
        for other in word.saturating_sub(WINDOW)..text.lemmas.len().min(word + WINDOW + 1) {
            if other != word
                && let Some(count) = counts.get_mut(text.lemmas[other] as usize)
            {
                let words_between = word.abs_diff(other) - 1;
                *count += text.weights[word] * (1.0 - words_between as f32 / WINDOW as f32);
            }
        }
    }
    (0..).zip(counts).filter(|&(_, count)| count > 0.0).collect()
}

fn convert_to_mutual_information(matrix: &mut [SparseRow], contexts: usize) {
    let mut context_totals = vec![0.0f32; contexts];
    for &(context, count) in matrix.iter().flatten() {
        context_totals[context as usize] += count;
    }
    // Flattened, or rare contexts would count for too much.
    for total in &mut context_totals {
        *total = total.powf(0.75);
    }
    let grand_total: f32 = context_totals.iter().sum();

    for row in matrix {
        let row_total: f32 = row.iter().map(|&(_, count)| count).sum();
        for (context, value) in row.iter_mut() {
            *value = (*value / row_total * grand_total / context_totals[*context as usize]).ln();
        }
        row.retain(|&(_, value)| value > 0.0);
        // Or the leading directions would serve only the lemmas with the most contexts.
        let norm = row.iter().map(|&(_, value)| value * value).sum::<f32>().sqrt();
        for (_, value) in row {
            *value /= norm;
        }
    }
}

/// Takes away the mean, since what all words have in common says nothing of any two.
fn centre(vectors: &mut DenseMatrix, counts: &[f32]) {
    let total_weight: f32 = counts.iter().map(|count| count.sqrt()).sum();
    let mut mean = vec![0.0; DIMENSIONS];
    for (vector, count) in vectors.iter_mut().zip(counts) {
        normalise(vector);
        add_scaled(&mut mean, vector, count.sqrt() / total_weight);
    }
    for vector in vectors {
        add_scaled(vector, &mean, -1.0);
        normalise(vector);
    }
}

/// For each lemma, the cosine beyond which lie only its nearest few, by their share of all words.
pub(super) fn relatedness_thresholds(vectors: &DenseMatrix, counts: &[f32]) -> Vec<f32> {
    let allowed_count = counts.iter().sum::<f32>() * RELATED_SHARE;
    let lemmas = (0..vectors.len()).into_par_iter();
    lemmas.map(|lemma| threshold(&nearest(vectors, counts, lemma), allowed_count)).collect()
}

/// The cosines and counts of a lemma's nearest others, the nearest first.
fn nearest(vectors: &DenseMatrix, counts: &[f32], lemma: usize) -> Vec<(f32, f32)> {
    let mut nearest: Vec<(f32, f32)> = (0..vectors.len().min(REFERENCE_LEMMAS))
        .filter(|&other| other != lemma)
        .map(|other| (dot(&vectors[lemma], &vectors[other]), counts[other]))
        .collect();
    if nearest.len() > MAX_RELATED {
        nearest.select_nth_unstable_by(MAX_RELATED, |(a, _), (b, _)| b.total_cmp(a));
        nearest.truncate(MAX_RELATED);
    }
    nearest.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    nearest
}

/// The cosine of the lemma that brings the summed counts up to `allowed_count`.
fn threshold(nearest: &[(f32, f32)], allowed_count: f32) -> f32 {
    let mut threshold = 1.0;
    let mut total = 0.0;
    for (cosine, count) in nearest {
        if total >= allowed_count {
            break;
        }
        threshold = cosine.clamp(0.0, 1.0);
        total += count;
    }
    threshold
}
