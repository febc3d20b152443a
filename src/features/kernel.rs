//! Scores of one row against many, eight at a time: with AVX2 where the processor has it, and by
//! a portable twin that gives the same bits elsewhere.

use super::{DenseVector, Weights};

/// Two estimates closer than this may belong to equal scores, or to scores in the other order.
pub(crate) const TOLERANCE: f32 = 4e-6;

/// The query's row, and its weights over its norms.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Kernel {
    pub(super) row: DenseVector,
    pub(super) scales: [f32; 3],
    #[cfg(target_arch = "x86_64")]
    pub(super) avx2: bool,
}

pub(super) fn inverse_norms(row: &DenseVector) -> [f32; 3] {
    row.squares().map(|square| 1.0 / (square.max(1) as f32).sqrt())
}

impl Kernel {
    pub fn new(row: &DenseVector, weights: Weights) -> Kernel {
        let norms = inverse_norms(row);
        Kernel {
            row: *row,
            scales: std::array::from_fn(|block| weights.0[block] as f32 * norms[block]),
            #[cfg(target_arch = "x86_64")]
            avx2: is_x86_feature_detected!("avx2"),
        }
    }

    fn portable(&self, row: &DenseVector) -> f32 {
        let (dots, squares) = (self.row.dots(row), row.squares());
        let part = |block: usize| {
            self.scales[block] * dots[block] as f32 / (squares[block].max(1) as f32).sqrt()
        };
        part(0) + part(1) + part(2)
    }
}

/// A row with its norms worked out, for scoring single pairs at equal weights.
#[derive(Clone)]
pub(crate) struct Point {
    row: DenseVector,
    norms: [f32; 3],
}

impl Point {
    pub fn new(row: &DenseVector) -> Point {
        Point { row: *row, norms: inverse_norms(row) }
    }

    #[inline]
    pub fn score(&self, other: &Point) -> f32 {
        let dots = self.row.dots(&other.row);
        let part = |block: usize| dots[block] as f32 * self.norms[block] * other.norms[block];
        (part(0) + part(1) + part(2)) / 3.0
    }
}

/// Scores rows that lie together. `scores` is as long as `rows`.
pub(crate) fn scan(kernel: &Kernel, rows: &[DenseVector], scores: &mut [f32]) {
    gather(kernel, |at| &rows[at], &mut scores[..rows.len()]);
}

/// Fills `scores` with the score of `row(0)`, `row(1)` and so on.
#[inline]
pub(crate) fn gather<'a>(
    kernel: &Kernel,
    row: impl Fn(usize) -> &'a DenseVector,
    scores: &mut [f32],
) {
    #[cfg(target_arch = "x86_64")]
    if kernel.avx2 {
        // SAFETY: `avx2` is set only when the processor reports the feature.
        return unsafe { avx2::gather(kernel, row, scores) };
    }
    for (at, score) in scores.iter_mut().enumerate() {
        *score = kernel.portable(row(at));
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
    pub fn gather<'a>(kernel: &Kernel, row: impl Fn(usize) -> &'a DenseVector, scores: &mut [f32]) {
        let last = scores.len().saturating_sub(1);
        let (whole, rest) = scores.as_chunks_mut::<8>();
        macro_rules! load {
            ($at:expr) => {{
                let at = $at;
                [
                    row(at(0)),
                    row(at(1)),
                    row(at(2)),
                    row(at(3)),
                    row(at(4)),
                    row(at(5)),
                    row(at(6)),
                    row(at(7)),
                ]
            }};
        }
        for (chunk, scores) in whole.iter_mut().enumerate() {
            *scores = eight(kernel, load!(|lane: usize| chunk * 8 + lane));
        }
        if !rest.is_empty() {
            let scores = eight(kernel, load!(|lane: usize| last.min(whole.len() * 8 + lane)));
            rest.copy_from_slice(&scores[..rest.len()]);
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn eight(kernel: &Kernel, rows: [&DenseVector; 8]) -> [f32; 8] {
        // Without its tail the query ignores the rows' tails.
        let query = _mm256_insert_epi32::<7>(cast(kernel.row), 0);
        let row = |at: usize| cast::<DenseVector, __m256i>(*rows[at]);
        // Counts are at most 127, so a pair of products never saturates 16 bits.
        let sums =
            |at| _mm256_madd_epi16(_mm256_maddubs_epi16(row(at), query), _mm256_set1_epi16(1));
        // Each half of `four(at)` holds that half's share of the dot products of four rows.
        let two = |at| {
            let (a, b) = (sums(at), sums(at + 1));
            _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b))
        };
        let four = |at| {
            let (a, b) = (two(at), two(at + 2));
            _mm256_add_epi32(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b))
        };
        let (low, high) = (four(0), four(4));
        let paths = _mm256_add_epi32(
            _mm256_permute2x128_si256::<0x20>(low, high),
            _mm256_permute2x128_si256::<0x31>(low, high),
        );
        let four_tails = |at| {
            _mm256_unpackhi_epi64(
                _mm256_unpackhi_epi32(row(at), row(at + 1)),
                _mm256_unpackhi_epi32(row(at + 2), row(at + 3)),
            )
        };
        let tails = _mm256_permute2x128_si256::<0x31>(four_tails(0), four_tails(4));
        let trips = _mm256_and_si256(tails, _mm256_set1_epi32(0xff));
        let path_squares = _mm256_srli_epi32::<8>(tails);
        let edge_squares = _mm256_add_epi32(path_squares, _mm256_madd_epi16(trips, trips));
        let own_trips = _mm256_set1_epi32(kernel.row.trips() as i32);
        let edges = _mm256_add_epi32(paths, _mm256_madd_epi16(trips, own_trips));
        let one = _mm256_set1_epi32(1);
        let part = |block: usize, dots, squares| {
            let scaled =
                _mm256_mul_ps(_mm256_set1_ps(kernel.scales[block]), _mm256_cvtepi32_ps(dots));
            _mm256_div_ps(
                scaled,
                _mm256_sqrt_ps(_mm256_cvtepi32_ps(_mm256_max_epi32(squares, one))),
            )
        };
        let nodes = part(0, _mm256_add_epi32(edges, one), _mm256_add_epi32(edge_squares, one));
        let upper = _mm256_add_ps(nodes, part(1, edges, edge_squares));
        cast(_mm256_add_ps(upper, part(2, paths, path_squares)))
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::features::DenseVectorBuilder;
    use crate::grammar::Label;

    /// A row whose counts go up to `most`.
    pub fn random_row(rng: &mut fastrand::Rng, most: u32) -> DenseVector {
        let mut counter = DenseVectorBuilder::default();
        for &label in &Label::ALL[1..] {
            let count = [0, 0, most, rng.u32(..=most)][rng.usize(..4)];
            (0..count).for_each(|_| counter.add(label));
        }
        counter.finish().unwrap()
    }

    #[test]
    fn the_vector_kernel_and_its_twin_give_the_same_bits() {
        let mut rng = fastrand::Rng::with_seed(4);
        for len in 0..100 {
            let most = [1, 4, 127][len % 3];
            let query = random_row(&mut rng, most);
            let kernel = Kernel::new(&query, Weights::default());
            let rows: Vec<_> = (0..len).map(|_| random_row(&mut rng, most)).collect();
            let mut scores = vec![0.0; len];
            scan(&kernel, &rows, &mut scores);
            for (row, score) in rows.iter().zip(scores) {
                assert_eq!(score, kernel.portable(row));
                assert!((score - Point::new(&query).score(&Point::new(row))).abs() < TOLERANCE);
            }
        }
    }
}
