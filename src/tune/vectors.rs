//! Lemma vectors: positive pointwise mutual information with nearby lemmas, reduced by SVD.

use rayon::prelude::*;

use super::algebra::{Dense, add_scaled, dot, embed, normalise};

use super::statistics::Text;
use crate::progress::Progress;
use crate::search::rankers::model::DIMENSIONS;

/// The commonest so many lemmas serve as contexts.
const CONTEXTS: usize = 8000;
/// A context lies within so many words, and counts less the further off it is.
const WINDOW: usize = 14;
/// A lemma's near relations make at most this share of all words, and are at most so many.
const NEAR_SHARE: f32 = 0.008;
const MOST_NEAR: usize = 60;
/// Horizons are measured against the commonest so many, which make most of any text.
const LANDMARKS: usize = 5000;

/// For each of the `counts.len()` commonest lemmas, the weight of each context around it.
fn neighbours(text: &Text, counts: &[f32], contexts: usize) -> Vec<Vec<(u32, f32)>> {
    let mut places = vec![Vec::new(); counts.len()];
    for (&lemma, at) in text.lemmas.iter().zip(0u32..) {
        if let Some(places) = places.get_mut(lemma as usize) {
            places.push(at);
        }
    }
    let row = |places: Vec<u32>| {
        let mut row = vec![0.0; contexts];
        for at in places.into_iter().map(|at| at as usize) {
            for other in at.saturating_sub(WINDOW)..text.lemmas.len().min(at + WINDOW + 1) {
                if let Some(sum) = row.get_mut(text.lemmas[other] as usize).filter(|_| other != at)
                {
                    *sum +=
                        text.weights[at] * (1.0 - (at.abs_diff(other) - 1) as f32 / WINDOW as f32);
                }
            }
        }
        (0..).zip(row).filter(|&(_, sum)| sum > 0.0).collect()
    };
    places.into_par_iter().map(row).collect()
}

/// A vector of norm one for each of the commonest lemmas, whose `counts` these are.
pub(super) fn learn(text: &Text, counts: &[f32], progress: &dyn Progress) -> Dense {
    let contexts = counts.len().min(CONTEXTS);
    let mut matrix = neighbours(text, counts, contexts);
    progress.advance(1);
    let mut shares = vec![0.0f32; contexts];
    matrix.iter().flatten().for_each(|&(context, sum)| shares[context as usize] += sum);
    // Flattened, or rare contexts would count for too much.

    shares.iter_mut().for_each(|share| *share = share.powf(0.75));
    let all: f32 = shares.iter().sum();

    for row in &mut matrix {
        let total: f32 = row.iter().map(|&(_, sum)| sum).sum();
        row.retain_mut(|(context, sum)| {
            *sum = (*sum / total * all / shares[*context as usize]).ln();
            *sum > 0.0
        });
        // Or the leading directions would serve only the lemmas with the most contexts.
        let norm = row.iter().map(|&(_, x)| x * x).sum::<f32>().sqrt();
        row.iter_mut().for_each(|(_, x)| *x /= norm);
    }
    let mut vectors = embed(&matrix, contexts, DIMENSIONS, 0.0);
    progress.advance(1);

    // What all words have in common says nothing of any two.
    vectors.iter_mut().for_each(|vector| normalise(vector));
    let (mut mean, total) =
        (vec![0.0; DIMENSIONS], counts.iter().map(|count| count.sqrt()).sum::<f32>());
    vectors
        .iter()
        .zip(counts)
        .for_each(|(row, count)| add_scaled(&mut mean, row, count.sqrt() / total));
    for vector in &mut vectors {
        add_scaled(vector, &mean, -1.0);
        normalise(vector);
    }
    vectors
}

/// For each lemma, the cosine beyond which lie only its nearest few, by their share of all words.
pub(super) fn horizons(vectors: &Dense, counts: &[f32]) -> Vec<f32> {
    let allowed = counts.iter().sum::<f32>() * NEAR_SHARE;

    let horizon = |(own, vector): (usize, &Vec<f32>)| {
        let others = vectors.iter().zip(counts).enumerate().take(LANDMARKS);
        let mut nearest: Vec<(f32, f32)> = (others.filter(|&(other, _)| other != own))
            .map(|(_, (other, &count))| (dot(vector, other), count))
            .collect();
        if nearest.len() > MOST_NEAR {
            nearest.select_nth_unstable_by(MOST_NEAR, |a, b| b.0.total_cmp(&a.0));
            nearest.truncate(MOST_NEAR);
        }
        nearest.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut share = 0.0;
        let within = nearest.iter().take_while(|(_, count)| {
            let before = share;
            share += count;
            before < allowed
        });
        within.last().map_or(1.0, |&(cosine, _)| cosine.clamp(0.0, 1.0))
    };
    vectors.par_iter().enumerate().map(horizon).collect()
}
