//! Rows laid out to be scanned many times, as a comparison does with its sources.

use super::DenseVector;
use super::kernel::{Kernel, inverse_norms};

/// Eight rows side by side, so that their dot products need no shuffling and their norms no roots.
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only AVX2 reads blocks"))]
struct Block {
    /// For each four columns, those of each row.
    quads: [[[u8; 4]; 8]; 7],
    trips: [f32; 8],
    inverse_norms: [[f32; 8]; 3],
}

pub(crate) struct TransposedVectors {
    pub(super) rows: Vec<DenseVector>,
    /// All the rows but the last few.
    blocks: Vec<Block>,
}

impl TransposedVectors {
    pub fn new(rows: Vec<DenseVector>) -> TransposedVectors {
        let block = |rows: &[DenseVector]| Block {
            quads: std::array::from_fn(|quad| std::array::from_fn(|lane| rows[lane].quads()[quad])),
            trips: std::array::from_fn(|lane| rows[lane].trips() as f32),
            inverse_norms: std::array::from_fn(|at| {
                std::array::from_fn(|lane| inverse_norms(&rows[lane])[at])
            }),
        };
        TransposedVectors { blocks: rows.chunks_exact(8).map(block).collect(), rows }
    }

    /// Scores as many of the first rows as the processor has a faster way for; returns how many.
    pub(super) fn scan(&self, kernel: &Kernel, scores: &mut [f32]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if kernel.avx2 {
            // SAFETY: `avx2` is set only when the processor reports the feature.
            unsafe { avx2::scan(kernel, &self.blocks, scores) };
            return self.blocks.len() * 8;
        }
        let _ = (kernel, scores, &self.blocks);
        0
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Block, Kernel};

    #[target_feature(enable = "avx2")]
    pub fn scan(kernel: &Kernel, blocks: &[Block], scores: &mut [f32]) {
        let query: [__m256i; 7] = cast(kernel.row.quads().map(|quad| [quad; 8]));
        let own_trips = _mm256_set1_ps(kernel.row.trips() as f32);
        for (block, scores) in blocks.iter().zip(scores.as_chunks_mut::<8>().0) {
            let mut dots = _mm256_setzero_si256();
            for (quads, query) in block.quads.into_iter().zip(query) {
                let pairs = _mm256_maddubs_epi16(cast(quads), query);
                dots = _mm256_add_epi32(dots, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)));
            }
            let paths = _mm256_cvtepi32_ps(dots);
            let edges = _mm256_add_ps(paths, _mm256_mul_ps(own_trips, cast(block.trips)));
            let nodes = _mm256_add_ps(edges, _mm256_set1_ps(1.0));
            let part = |at: usize, dots| {
                let scale = _mm256_set1_ps(kernel.scales[at]);
                _mm256_mul_ps(_mm256_mul_ps(scale, cast(block.inverse_norms[at])), dots)
            };
            *scores =
                cast(_mm256_add_ps(_mm256_add_ps(part(0, nodes), part(1, edges)), part(2, paths)));
        }
    }
}
