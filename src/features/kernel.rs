//! Scores of one dense vector against many, eight at a time.
//!
//! A [`DenseVector`] is 32 bytes, which is one AVX2 register. Two multiply-and-add instructions
//! give eight partial sums of its dot product with the query. The partial sums of eight vectors are
//! then interleaved and added until one register holds their eight dot products. The same
//! interleaving gathers their tails, which hold the triplet counts and the squared norms. From
//! those, the three cosines of all eight are worked out side by side. A processor without AVX2 runs
//! a portable twin, which does the same arithmetic in the same order and so gives the same bits.

use super::dense::DenseVector;
use super::weights::Weights;

/// Two estimates closer than this may belong to equal scores, or to scores in the other order.
pub(crate) const TOLERANCE: f32 = 4e-6;

/// A query, ready to be scored against dense vectors.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Kernel {
    pub(super) query: DenseVector,
    /// For nodes, edges and paths: the weight over the query's norm.
    pub(super) scales: [f32; 3],
    #[cfg(target_arch = "x86_64")]
    avx2: bool,
}

impl Kernel {
    pub fn new(query: &DenseVector, weights: Weights) -> Kernel {
        let inverse_norms = query.inverse_norms();
        Kernel {
            query: *query,
            scales: std::array::from_fn(|block| weights.0[block] as f32 * inverse_norms[block]),
            #[cfg(target_arch = "x86_64")]
            avx2: is_x86_feature_detected!("avx2"),
        }
    }

    fn score_portably(&self, vector: &DenseVector) -> f32 {
        let dots = self.query.dots(vector);
        let squares = vector.squared_norms();
        let [nodes, edges, paths] = std::array::from_fn(|block| {
            self.scales[block] * dots[block] as f32 / (squares[block].max(1) as f32).sqrt()
        });
        nodes + edges + paths
    }
}

/// A vector with its norms worked out, for scoring single pairs at equal weights.
#[derive(Clone)]
pub(crate) struct NormedVector {
    vector: DenseVector,
    inverse_norms: [f32; 3],
}

impl NormedVector {
    pub fn new(vector: &DenseVector) -> NormedVector {
        NormedVector { vector: *vector, inverse_norms: vector.inverse_norms() }
    }

    #[inline]
    pub fn score(&self, other: &NormedVector) -> f32 {
        let dots = self.vector.dots(&other.vector);
        let [nodes, edges, paths] = std::array::from_fn(|block| {
            dots[block] as f32 * self.inverse_norms[block] * other.inverse_norms[block]
        });
        (nodes + edges + paths) / 3.0
    }
}

/// Scores vectors that lie together. `scores` is at least as long as `vectors`.
pub(crate) fn scan(kernel: &Kernel, vectors: &[DenseVector], scores: &mut [f32]) {
    gather(kernel, |position| &vectors[position], &mut scores[..vectors.len()]);
}

/// Fills `scores` with the score of `vector_at(0)`, `vector_at(1)` and so on.
#[inline]
pub(crate) fn gather<'a>(
    kernel: &Kernel,
    vector_at: impl Fn(usize) -> &'a DenseVector,
    scores: &mut [f32],
) {
    #[cfg(target_arch = "x86_64")]
    if kernel.avx2 {
        // SAFETY: `avx2` is set only when the processor reports the feature.
        return unsafe { avx2::gather(kernel, vector_at, scores) };
    }
    for (position, score) in scores.iter_mut().enumerate() {
        *score = kernel.score_portably(vector_at(position));
    }
}

/// Asks for a value to be brought into the cache.
#[inline]
pub(crate) fn prefetch<T>(_value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch neither reads nor faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(_value).cast());
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{DenseVector, Kernel};

    #[target_feature(enable = "avx2")]
    pub fn gather<'a>(
        kernel: &Kernel,
        vector_at: impl Fn(usize) -> &'a DenseVector,
        scores: &mut [f32],
    ) {
        let last = scores.len().saturating_sub(1);
        let (whole, rest) = scores.as_chunks_mut::<8>();
        for (chunk, scores) in whole.iter_mut().enumerate() {
            *scores = score_eight(kernel, load_eight(|lane| vector_at(chunk * 8 + lane)));
        }
        if !rest.is_empty() {
            // The spare lanes repeat the last vector.
            let vectors = load_eight(|lane| vector_at(last.min(whole.len() * 8 + lane)));
            rest.copy_from_slice(&score_eight(kernel, vectors)[..rest.len()]);
        }
    }

    /// Spelt out, since `array::from_fn` lacks the target feature and so cannot inline `at`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn load_eight<'a>(at: impl Fn(usize) -> &'a DenseVector) -> [__m256i; 8] {
        cast([*at(0), *at(1), *at(2), *at(3), *at(4), *at(5), *at(6), *at(7)])
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn score_eight(kernel: &Kernel, vectors: [__m256i; 8]) -> [f32; 8] {
        let [low, high]: [[__m256i; 4]; 2] = cast(vectors);
        // Without its tail the query ignores the vectors' tails.
        let query = _mm256_insert_epi32::<7>(cast(kernel.query), 0);
        let low_dots = half_dots_of_four(query, low);
        let high_dots = half_dots_of_four(query, high);
        let path_dots = _mm256_add_epi32(
            _mm256_permute2x128_si256::<0x20>(low_dots, high_dots),
            _mm256_permute2x128_si256::<0x31>(low_dots, high_dots),
        );

        let tails = _mm256_permute2x128_si256::<0x31>(tails_of_four(low), tails_of_four(high));
        let trips = _mm256_and_si256(tails, _mm256_set1_epi32(0xff));
        let query_trips = _mm256_set1_epi32(kernel.query.trips() as i32);
        let one = _mm256_set1_epi32(1);
        let edge_dots = _mm256_add_epi32(path_dots, _mm256_madd_epi16(trips, query_trips));
        let node_dots = _mm256_add_epi32(edge_dots, one);
        let path_squares = _mm256_srli_epi32::<8>(tails);
        let edge_squares = _mm256_add_epi32(path_squares, _mm256_madd_epi16(trips, trips));
        let node_squares = _mm256_add_epi32(edge_squares, one);

        let nodes = weighted_cosines(kernel.scales[0], node_dots, node_squares);
        let edges = weighted_cosines(kernel.scales[1], edge_dots, edge_squares);
        let paths = weighted_cosines(kernel.scales[2], path_dots, path_squares);
        cast(_mm256_add_ps(_mm256_add_ps(nodes, edges), paths))
    }

    /// Eight sums of four products each. Counts are at most 127, so a pair of products never
    /// saturates 16 bits.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn partial_dots(query: __m256i, vector: __m256i) -> __m256i {
        _mm256_madd_epi16(_mm256_maddubs_epi16(vector, query), _mm256_set1_epi16(1))
    }

    /// The partial sums of two vectors, halved in number and interleaved.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn partial_dots_of_two(query: __m256i, a: __m256i, b: __m256i) -> __m256i {
        let a = partial_dots(query, a);
        let b = partial_dots(query, b);
        _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b))
    }

    /// Each half of the result holds that half's share of the four dot products.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn half_dots_of_four(query: __m256i, [a, b, c, d]: [__m256i; 4]) -> __m256i {
        let first = partial_dots_of_two(query, a, b);
        let second = partial_dots_of_two(query, c, d);
        _mm256_add_epi32(_mm256_unpacklo_epi64(first, second), _mm256_unpackhi_epi64(first, second))
    }

    /// The upper half of the result holds the four tails.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn tails_of_four([a, b, c, d]: [__m256i; 4]) -> __m256i {
        _mm256_unpackhi_epi64(_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn weighted_cosines(scale: f32, dots: __m256i, squared_norms: __m256i) -> __m256 {
        let scaled = _mm256_mul_ps(_mm256_set1_ps(scale), _mm256_cvtepi32_ps(dots));
        let squared_norms = _mm256_max_epi32(squared_norms, _mm256_set1_epi32(1));
        _mm256_div_ps(scaled, _mm256_sqrt_ps(_mm256_cvtepi32_ps(squared_norms)))
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::features::DenseVectorBuilder;
    use crate::grammar::Label;

    /// A vector whose counts go up to `most`.
    pub fn random_vector(rng: &mut fastrand::Rng, most: u32) -> DenseVector {
        let mut builder = DenseVectorBuilder::default();
        for &label in &Label::ALL[1..] {
            let count = [0, 0, most, rng.u32(..=most)][rng.usize(..4)];
            for _ in 0..count {
                builder.add(label);
            }
        }
        builder.finish().unwrap()
    }

    #[test]
    fn the_vector_kernel_and_its_twin_give_the_same_bits() {
        let mut rng = fastrand::Rng::with_seed(4);
        for len in 0..100 {
            let most = [1, 4, 127][len % 3];
            let query = random_vector(&mut rng, most);
            let kernel = Kernel::new(&query, Weights::default());
            let vectors: Vec<_> = (0..len).map(|_| random_vector(&mut rng, most)).collect();
            let mut scores = vec![0.0; len];
            scan(&kernel, &vectors, &mut scores);
            for (vector, score) in vectors.iter().zip(scores) {
                assert_eq!(score, kernel.score_portably(vector));
                assert!(
                    (score - NormedVector::new(&query).score(&NormedVector::new(vector))).abs()
                        < TOLERANCE
                );
            }
        }
    }
}
