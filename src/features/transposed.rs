//! Vectors laid out to be scanned many times, as a comparison does with its sources.
//!
//! The plain [kernel](super::kernel) holds one vector in a register, and must shuffle to add its
//! products up. Here a register holds the same four counts of sixteen vectors (AVX-512) or of eight
//! (AVX2), so each vector's sum grows in a lane of its own. A line has few of the labels, and the
//! counts that it lacks are never read. The norms are worked out once, so a scan takes no roots.
//! All three ways do the same arithmetic in the same order, and so give the same bits.

use std::array::from_fn;

use super::dense::DenseVector;
use super::kernel::Kernel;

const LANES: usize = 16;

/// Sixteen vectors side by side. Each array of lanes is one line of the cache.
#[repr(align(64))]
struct Batch {
    /// For each group of four counts, those of each vector.
    count_groups: [[[u8; 4]; LANES]; 7],
    trips: [f32; LANES],
    inverse_norms: [[f32; LANES]; 3],
}

impl Batch {
    /// Blank vectors fill the spare lanes.
    fn new(vectors: &[DenseVector]) -> Batch {
        let vectors: [_; LANES] = from_fn(|lane| vectors.get(lane).copied().unwrap_or_default());
        let inverse_norms = vectors.map(|vector| vector.inverse_norms());
        Batch {
            count_groups: from_fn(|group| vectors.map(|vector| vector.count_groups()[group])),
            trips: vectors.map(|vector| vector.trips() as f32),
            inverse_norms: from_fn(|block| inverse_norms.map(|norms| norms[block])),
        }
    }
}

/// What a scan needs of its query.
struct Query {
    /// The groups in which any count is not zero, with their positions.
    count_groups: Vec<(usize, [u8; 4])>,
    trips: f32,
    scales: [f32; 3],
}

impl Query {
    fn new(kernel: &Kernel) -> Query {
        let groups = kernel.query.count_groups().into_iter().enumerate();
        Query {
            count_groups: groups.filter(|&(_, counts)| counts != [0; 4]).collect(),
            trips: kernel.query.trips() as f32,
            scales: kernel.scales,
        }
    }
}

/// Scores each batch into its place.
type Scan = fn(&Query, &[Batch], &mut [[f32; LANES]]);

/// The scans that this processor can run, the fastest last.
fn scans() -> Vec<Scan> {
    #[cfg(not(target_arch = "x86_64"))]
    let faster = [];
    #[cfg(target_arch = "x86_64")]
    let faster = [avx2::if_supported(), avx512::if_supported()];
    [Some(scan_portably as Scan)].into_iter().chain(faster).flatten().collect()
}

pub(crate) struct TransposedVectors {
    pub(super) vectors: Vec<DenseVector>,
    batches: Vec<Batch>,
    scan: Scan,
}

impl TransposedVectors {
    pub fn new(vectors: Vec<DenseVector>) -> TransposedVectors {
        let batches = vectors.chunks(LANES).map(Batch::new).collect();
        TransposedVectors { batches, vectors, scan: scans().pop().unwrap_or(scan_portably) }
    }

    /// `scores` has a place for each vector.
    pub(super) fn scan(&self, kernel: &Kernel, scores: &mut [f32]) {
        let query = Query::new(kernel);
        let (whole, rest) = scores.as_chunks_mut::<LANES>();
        (self.scan)(&query, &self.batches, whole);
        let mut last = [[0.0; LANES]];
        (self.scan)(&query, &self.batches[whole.len()..], &mut last);
        rest.copy_from_slice(&last[0][..rest.len()]);
    }
}

fn scan_portably(query: &Query, batches: &[Batch], scores: &mut [[f32; LANES]]) {
    for (batch, scores) in batches.iter().zip(scores) {
        let mut dots = [0i32; LANES];
        for &(group, own) in &query.count_groups {
            for (dot, counts) in dots.iter_mut().zip(batch.count_groups[group]) {
                let counts = u32::from_le_bytes(counts);
                // Shifts of whole words vectorise, where single bytes would need shuffles.
                for (shift, own) in [0, 8, 16, 24].into_iter().zip(own) {
                    *dot += (counts >> shift & 0xff) as i32 * i32::from(own);
                }
            }
        }
        for (lane, score) in scores.iter_mut().enumerate() {
            let path_dot = dots[lane] as f32;
            let edge_dot = path_dot + query.trips * batch.trips[lane];
            let nodes = query.scales[0] * batch.inverse_norms[0][lane] * (edge_dot + 1.0);
            let edges = query.scales[1] * batch.inverse_norms[1][lane] * edge_dot;
            let paths = query.scales[2] * batch.inverse_norms[2][lane] * path_dot;
            *score = nodes + edges + paths;
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Batch, LANES, Query, Scan};

    pub fn if_supported() -> Option<Scan> {
        // SAFETY: it is handed out only if the processor reports the feature.
        let safe: Scan = |query, batches, scores| unsafe { scan(query, batches, scores) };
        is_x86_feature_detected!("avx2").then_some(safe)
    }

    #[target_feature(enable = "avx2")]
    fn scan(query: &Query, batches: &[Batch], scores: &mut [[f32; LANES]]) {
        for (batch, scores) in batches.iter().zip(scores) {
            let mut dots = [_mm256_setzero_si256(); 2];
            for &(group, own) in &query.count_groups {
                let halves: [__m256i; 2] = cast(batch.count_groups[group]);
                for (dots, counts) in dots.iter_mut().zip(halves) {
                    let pairs = _mm256_maddubs_epi16(counts, _mm256_set1_epi32(cast(own)));
                    *dots = _mm256_add_epi32(*dots, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)));
                }
            }
            *scores = cast([half(query, batch, dots[0], 0), half(query, batch, dots[1], 1)]);
        }
    }

    /// The scores of the first eight vectors, or of the second.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn half(query: &Query, batch: &Batch, dots: __m256i, half: usize) -> __m256 {
        let trips: [__m256; 2] = cast(batch.trips);
        let norms: [[__m256; 2]; 3] = cast(batch.inverse_norms);
        let path_dots = _mm256_cvtepi32_ps(dots);
        let trip_dots = _mm256_mul_ps(_mm256_set1_ps(query.trips), trips[half]);
        let edge_dots = _mm256_add_ps(path_dots, trip_dots);
        let node_dots = _mm256_add_ps(edge_dots, _mm256_set1_ps(1.0));
        let nodes = weighted_cosines(query.scales[0], node_dots, norms[0][half]);
        let edges = weighted_cosines(query.scales[1], edge_dots, norms[1][half]);
        let paths = weighted_cosines(query.scales[2], path_dots, norms[2][half]);
        _mm256_add_ps(_mm256_add_ps(nodes, edges), paths)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn weighted_cosines(scale: f32, dots: __m256, inverse_norms: __m256) -> __m256 {
        _mm256_mul_ps(_mm256_mul_ps(_mm256_set1_ps(scale), inverse_norms), dots)
    }
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Batch, LANES, Query, Scan};

    pub fn if_supported() -> Option<Scan> {
        // SAFETY: it is handed out only if the processor reports both features.
        let safe: Scan = |query, batches, scores| unsafe { scan(query, batches, scores) };
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw"))
            .then_some(safe)
    }

    #[target_feature(enable = "avx512f,avx512bw")]
    fn scan(query: &Query, batches: &[Batch], scores: &mut [[f32; LANES]]) {
        for (batch, scores) in batches.iter().zip(scores) {
            let mut dots = _mm512_setzero_si512();
            for &(group, own) in &query.count_groups {
                let counts = register(batch.count_groups[group]);
                let pairs = _mm512_maddubs_epi16(counts, _mm512_set1_epi32(cast(own)));
                dots = _mm512_add_epi32(dots, _mm512_madd_epi16(pairs, _mm512_set1_epi16(1)));
            }
            let path_dots = _mm512_cvtepi32_ps(dots);
            let trip_dots = _mm512_mul_ps(_mm512_set1_ps(query.trips), floats(batch.trips));
            let edge_dots = _mm512_add_ps(path_dots, trip_dots);
            let node_dots = _mm512_add_ps(edge_dots, _mm512_set1_ps(1.0));
            let nodes = weighted_cosines(query.scales[0], node_dots, batch.inverse_norms[0]);
            let edges = weighted_cosines(query.scales[1], edge_dots, batch.inverse_norms[1]);
            let paths = weighted_cosines(query.scales[2], path_dots, batch.inverse_norms[2]);
            let sums = _mm512_add_ps(_mm512_add_ps(nodes, edges), paths);
            // SAFETY: `scores` has the sixteen floats that are written.
            unsafe { _mm512_storeu_ps(scores.as_mut_ptr(), sums) };
        }
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn register(counts: [[u8; 4]; LANES]) -> __m512i {
        _mm512_castps_si512(floats(cast(counts)))
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn floats(lanes: [f32; LANES]) -> __m512 {
        // SAFETY: `lanes` has the sixteen floats that are read.
        unsafe { _mm512_loadu_ps(lanes.as_ptr()) }
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn weighted_cosines(scale: f32, dots: __m512, inverse_norms: [f32; LANES]) -> __m512 {
        _mm512_mul_ps(_mm512_mul_ps(_mm512_set1_ps(scale), floats(inverse_norms)), dots)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::Weights;
    use crate::features::kernel::tests::random_vector;
    use crate::features::kernel::{self, TOLERANCE};

    #[test]
    fn every_scan_gives_the_bits_of_the_portable_one() {
        let mut rng = fastrand::Rng::with_seed(6);
        for len in 0..70 {
            let most = [1, 4, 127][len % 3];
            let weights = Weights::new(rng.f64(), rng.f64(), rng.f64()).unwrap();
            let kernel = Kernel::new(&random_vector(&mut rng, most), weights);
            let vectors = (0..len).map(|_| random_vector(&mut rng, most)).collect();
            let mut transposed = TransposedVectors::new(vectors);
            let mut results = Vec::new();
            for scan in scans() {
                let mut scores = vec![f32::NAN; len];
                transposed.scan = scan;
                transposed.scan(&kernel, &mut scores);
                results.push(scores);
            }
            assert!(results.iter().all(|scores| *scores == results[0]));
            let mut plain = vec![0.0; len];
            kernel::scan(&kernel, &transposed.vectors, &mut plain);
            assert!(plain.iter().zip(&results[0]).all(|(a, b)| (a - b).abs() < TOLERANCE / 4.0));
        }
    }
}
