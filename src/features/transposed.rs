//! Vectors laid out to be scanned many times, as a comparison does with its sources.
//!
//! The plain [kernel](super::kernel) holds one vector in a register, and must shuffle to add its
//! products up. Here a register holds the same four counts of eight vectors, so each vector's sum
//! grows in a lane of its own. The norms are worked out once, so a scan takes no roots.

use std::array::from_fn;

use super::dense::DenseVector;
use super::kernel::Kernel;

/// Eight vectors side by side.
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only AVX2 reads batches"))]
struct Batch {
    /// For each group of four counts, those of each vector.
    count_groups: [[[u8; 4]; 8]; 7],
    trips: [f32; 8],
    inverse_norms: [[f32; 8]; 3],
}

impl Batch {
    fn new(vectors: &[DenseVector; 8]) -> Batch {
        Batch {
            count_groups: from_fn(|group| vectors.map(|vector| vector.count_groups()[group])),
            trips: vectors.map(|vector| vector.trips() as f32),
            inverse_norms: from_fn(|block| vectors.map(|vector| vector.inverse_norms()[block])),
        }
    }
}

pub(crate) struct TransposedVectors {
    pub(super) vectors: Vec<DenseVector>,
    /// All the vectors but the last few.
    batches: Vec<Batch>,
}

impl TransposedVectors {
    pub fn new(vectors: Vec<DenseVector>) -> TransposedVectors {
        let (whole, _) = vectors.as_chunks::<8>();
        TransposedVectors { batches: whole.iter().map(Batch::new).collect(), vectors }
    }

    /// Scores as many of the first vectors as the processor has a faster way for; returns how many.
    pub(super) fn scan(&self, kernel: &Kernel, scores: &mut [f32]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if kernel.avx2 {
            // SAFETY: `avx2` is set only when the processor reports the feature.
            unsafe { avx2::scan(kernel, &self.batches, scores) };
            return self.batches.len() * 8;
        }
        let _ = (kernel, scores, &self.batches);
        0
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Batch, Kernel};

    #[target_feature(enable = "avx2")]
    pub fn scan(kernel: &Kernel, batches: &[Batch], scores: &mut [f32]) {
        let query: [__m256i; 7] = cast(kernel.query.count_groups().map(|group| [group; 8]));
        let query_trips = _mm256_set1_ps(kernel.query.trips() as f32);
        for (batch, scores) in batches.iter().zip(scores.as_chunks_mut::<8>().0) {
            let mut dots = _mm256_setzero_si256();
            for (counts, query) in batch.count_groups.into_iter().zip(query) {
                let pairs = _mm256_maddubs_epi16(cast(counts), query);
                dots = _mm256_add_epi32(dots, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)));
            }
            let path_dots = _mm256_cvtepi32_ps(dots);
            let edge_dots = _mm256_add_ps(path_dots, _mm256_mul_ps(query_trips, cast(batch.trips)));
            let node_dots = _mm256_add_ps(edge_dots, _mm256_set1_ps(1.0));
            let nodes = weighted_cosines(kernel.scales[0], node_dots, batch.inverse_norms[0]);
            let edges = weighted_cosines(kernel.scales[1], edge_dots, batch.inverse_norms[1]);
            let paths = weighted_cosines(kernel.scales[2], path_dots, batch.inverse_norms[2]);
            *scores = cast(_mm256_add_ps(_mm256_add_ps(nodes, edges), paths));
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn weighted_cosines(scale: f32, dots: __m256, inverse_norms: [f32; 8]) -> __m256 {
        _mm256_mul_ps(_mm256_mul_ps(_mm256_set1_ps(scale), cast(inverse_norms)), dots)
    }
}
