//! How two lemmas are related: by a stem, by meaning, or not at all.

use super::grams::Gram;
use super::model::{DIMENSIONS, Entry, UNIT};

/// Lemmas less rare than this are linked only with themselves.
const COMMON: f32 = 0.2;
/// The least share of their four-letter runs that makes two lemmas sound alike.
const LEAST_STEM: f32 = 0.34;
/// Only so many runs of a lemma are compared.
const RUNS: usize = 12;

/// The runs of four letters in a folded word, with a mark before it and, if `closed`, after it.
fn runs(word: &str, closed: bool) -> impl Iterator<Item = u32> {
    // Beyond ASCII a letter is told by its low bits, which is enough within one alphabet.
    let letters = word.chars().map(|c| if c.is_ascii() { c as u8 } else { c as u8 | 0x80 });
    let runs = letters.chain(closed.then_some(b'$')).scan(u32::from(b'^'), |run, letter| {
        *run = *run << 8 | u32::from(letter);
        Some(*run)
    });
    runs.skip(2)
}

/// Adds the grams by which the folded form of word `at` sounds like others.
pub(crate) fn letter_grams(form: &str, at: usize, grams: &mut Vec<Gram>) {
    // The high bit keeps them apart from `shape`'s first family in the model's table.
    grams.extend(runs(form, true).map(|run| Gram::new(0, 1 << 47 | u64::from(run), at..at + 1)));
}

/// Tells folded words apart in the keys of their pairs (FNV-1a).
pub(crate) fn fingerprint(folded: &str) -> u32 {
    folded
        .bytes()
        .fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// The gram of two forms in a row, by their fingerprints; the first is word `at`.
pub(crate) fn form_pair(first: u32, second: u32, at: usize) -> Gram {
    let mixed = (u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    Gram::new(0, 1 << 46 | mixed >> 18, at..at + 2)
}

/// The cosine of two lemmas' vectors.
#[inline(always)]
pub(super) fn cosine(a: &Lemma, b: &Lemma) -> f32 {
    dot(&a.vector, &b.vector) as f32 * (UNIT * UNIT).recip()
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
    cast::<_, [i32; 4]>(sums).iter().sum()
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) fn dot<const N: usize>(a: &[i16; N], b: &[i16; N]) -> i32 {
    a.iter().zip(b).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum()
}

/// A lemma, ready to be compared.
pub(super) struct Lemma {
    pub rarity: f32,

    horizon: f32,
    pub vector: [i16; DIMENSIONS],
    runs: [u32; RUNS],
    run_count: usize,
    /// A bit for each run: lemmas with no bit in common share none.
    signature: u128,
}

/// How alike two different lemmas are, each way from 0 to 1.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Kinship {
    pub stem: f32,
    pub nearness: f32,
}

impl Lemma {
    pub fn new(folded: &str, entry: Entry) -> Lemma {
        let mut lemma = Lemma {
            rarity: entry.rarity(),

            horizon: entry.horizon,
            vector: entry.vector.map(i16::from),
            runs: [0; RUNS],
            run_count: 0,
            signature: 0,
        };
        // Without this, every two lemmas that end alike would have a run in common.
        let stem = ["us", "um", "is", "es", "or", "er", "a", "o", "e"]
            .iter()
            .find_map(|ending| folded.strip_suffix(ending).filter(|stem| stem.len() >= 3));
        for run in runs(stem.unwrap_or(folded), false).take(RUNS) {
            lemma.runs[lemma.run_count] = run;
            lemma.run_count += 1;
            lemma.signature |= 1 << (run.wrapping_mul(0x9e37_79b9) >> 25);
        }
        lemma
    }

    #[inline(always)]
    pub fn kinship(&self, other: &Lemma) -> Option<Kinship> {
        if self.rarity < COMMON || other.rarity < COMMON {
            return None;
        }
        let mut kinship = Kinship::default();
        let horizon = (self.horizon + other.horizon) / 2.0;
        let cosine = cosine(self, other);
        if cosine > horizon && horizon < 1.0 {
            kinship.nearness = ((cosine - horizon) / (1.0 - horizon)).min(1.0).sqrt();
        }
        if self.signature & other.signature != 0 {
            let others = &other.runs[..other.run_count];
            let shared = self.runs[..self.run_count].iter().filter(|run| others.contains(run));
            let share = 2.0 * shared.count() as f32 / (self.run_count + other.run_count) as f32;
            if share >= LEAST_STEM {
                kinship.stem = share.min(1.0);
            }
        }
        (kinship.stem > 0.0 || kinship.nearness > 0.0).then_some(kinship)
    }
}
