//! A lemma (a dictionary word), and how much it resembles another in stem or in meaning.

use crate::search::rankers::model::{DIMENSIONS, LemmaRecord, cosine_of_dot};
use crate::search::rankers::spelling::{letter_runs, letters};

/// The least share of their four-letter runs that gives two lemmas a stem in common.
const MIN_STEM_SHARE: f32 = 0.34;
/// Only so many runs of a lemma are compared.
const MAX_RUNS: usize = 12;
/// Cut off before stems are compared, or all lemmas that end alike would have a run in common.
const ENDINGS: [&str; 9] = ["us", "um", "is", "es", "or", "er", "a", "o", "e"];

/// A lemma, ready to be compared.
pub(crate) struct Lemma {
    pub rarity: f32,
    pub vector: [i16; DIMENSIONS],
    /// See [`LemmaRecord::related_above`].
    related_above: f32,
    /// The first `run_count` are the runs of four letters in its stem.
    runs: [u32; MAX_RUNS],
    run_count: usize,
    /// A hashed bit for each run: lemmas with no bit in common share none.
    run_bits: u128,
}

/// How alike two different lemmas are, each way from 0 to 1.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Resemblance {
    pub stem: f32,
    pub meaning: f32,
}

impl Lemma {
    pub fn new(folded: &str, record: LemmaRecord) -> Lemma {
        let mut lemma = Lemma {
            rarity: record.rarity(),
            vector: record.vector.map(i16::from),
            related_above: record.related_above,
            runs: [0; MAX_RUNS],
            run_count: 0,
            run_bits: 0,
        };
        for run in letter_runs(letters(stem(folded))).take(MAX_RUNS) {
            lemma.runs[lemma.run_count] = run;
            lemma.run_count += 1;
            lemma.run_bits |= 1 << (run.wrapping_mul(0x9e37_79b9) >> 25);
        }
        lemma
    }

    /// The cosine of the two lemmas' vectors.
    #[inline(always)]
    pub fn cosine(&self, other: &Lemma) -> f32 {
        cosine_of_dot(dot(&self.vector, &other.vector))
    }

    /// The runs of four letters in its stem.
    #[inline]
    pub fn runs(&self) -> &[u32] {
        &self.runs[..self.run_count]
    }

    /// Nothing for nearly all pairs.
    #[inline(always)]
    pub fn resemblance(&self, other: &Lemma) -> Resemblance {
        let cosine = cosine_of_dot(plain_dot(&self.vector, &other.vector));
        let meaning = self.meaning_in_common(cosine, other.related_above);
        Resemblance { stem: self.stem_in_common(other), meaning }
    }

    /// How far its cosine with another lemma lies on the way from their threshold to one.
    #[inline(always)]
    pub fn meaning_in_common(&self, cosine: f32, other_related_above: f32) -> f32 {
        let threshold = (self.related_above + other_related_above) / 2.0;
        if cosine > threshold && threshold < 1.0 {
            ((cosine - threshold) / (1.0 - threshold)).min(1.0).sqrt()
        } else {
            0.0
        }
    }

    #[inline(always)]
    fn stem_in_common(&self, other: &Lemma) -> f32 {
        if self.run_bits & other.run_bits == 0 {
            return 0.0;
        }
        let shared = self.runs().iter().filter(|run| other.runs().contains(run));
        stem_share(shared.count(), self.run_count + other.run_count)
    }
}

/// The share of two lemmas' runs of letters that both have, if it is large enough.
#[inline]
pub(crate) fn stem_share(shared_runs: usize, runs_of_both: usize) -> f32 {
    let share = 2.0 * shared_runs as f32 / runs_of_both as f32;
    if share >= MIN_STEM_SHARE { share.min(1.0) } else { 0.0 }
}

fn stem(lemma: &str) -> &str {
    let mut stems = ENDINGS.iter().filter_map(|ending| lemma.strip_suffix(ending));
    stems.find(|stem| stem.len() >= 3).unwrap_or(lemma)
}

/// By hand, since the compiler leaves the shorter of these loops scalar. `N` is a multiple of 8.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn dot<const N: usize>(a: &[i16; N], b: &[i16; N]) -> i32 {
    use std::arch::x86_64::{_mm_add_epi32, _mm_madd_epi16};

    use bytemuck::cast;
    const { assert!(N.is_multiple_of(8)) };
    let mut sums = cast([0i32; 4]);
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        // SAFETY: every x86-64 processor has SSE2.
        sums = unsafe { _mm_add_epi32(sums, _mm_madd_epi16(cast(*a), cast(*b))) };
    }
    let [a, b, c, d]: [i32; 4] = cast(sums);
    a + b + c + d
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) fn dot<const N: usize>(a: &[i16; N], b: &[i16; N]) -> i32 {
    plain_dot(a, b)
}

/// For a long vector, the compiler gives this the widest instructions that its caller may use.
#[inline(always)]
fn plain_dot<const N: usize>(a: &[i16; N], b: &[i16; N]) -> i32 {
    let mut sum = 0;
    for (&a, &b) in a.iter().zip(b) {
        sum += i32::from(a) * i32::from(b);
    }
    sum
}
