//! Arithmetic on vectors of `f32`.

/// In eight sums, so that it is vectorised and yet adds in one order on every machine.
#[inline]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let (a_chunks, a_rest) = a.as_chunks::<8>();
    let (b_chunks, b_rest) = b.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

#[inline]
pub(crate) fn add_scaled(sums: &mut [f32], vector: &[f32], scale: f32) {
    for (sum, x) in sums.iter_mut().zip(vector) {
        *sum += scale * x;
    }
}

/// Zero for what is no more than rounding error.
#[inline]
pub(crate) fn inverse_norm(vector: &[f32]) -> f32 {
    let norm = dot(vector, vector).sqrt();
    if norm > 1e-4 { norm.recip() } else { 0.0 }
}

/// Scales to a norm of one, or to zero.
#[inline]
pub(crate) fn normalise(vector: &mut [f32]) {
    let scale = inverse_norm(vector);
    for x in vector {
        *x *= scale;
    }
}

/// Unlike `f32::max`, this is one instruction.
#[inline(always)]
pub(crate) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Unlike `f32::min`, this is one instruction.
#[inline(always)]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// Runs `work` compiled for wide vectors and for counting bits, where the processor has those. The
/// arithmetic is the same either way, and so are the results.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("popcnt") {
        #[target_feature(enable = "avx512f,popcnt")]
        fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor was just seen to have both features.
        return unsafe { with_avx512(work) };
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
        #[target_feature(enable = "avx2,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor was just seen to have both features.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Where a key falls in a table of `slots`. Models and indexes are laid out by it.
#[inline]
pub(crate) fn slot_of(key: u64, slots: usize) -> usize {
    let hash = (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    ((hash * slots as u64) >> 32) as usize
}

/// The positions of the true flags. It has no branch, for flags that the processor cannot predict:
/// each position is written, and the next overwrites it unless it counted.
#[inline(always)]
pub(crate) fn true_positions(flags: impl ExactSizeIterator<Item = bool>) -> Vec<u32> {
    let mut positions = vec![0; flags.len() + 1];
    let mut count = 0;
    for (flag, position) in flags.zip(0..) {
        positions[count] = position;
        count += usize::from(flag);
    }
    positions.truncate(count);
    positions
}

/// By hand where the processor allows, since the compiler widens each byte to 32 bits.
#[inline(always)]
pub(crate) fn dot_of_bytes<const N: usize>(a: &[i8; N], b: &[i8; N]) -> i32 {
    #[cfg(target_arch = "x86_64")]
    if N.is_multiple_of(16) && is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        #[inline]
        fn with_avx2<const N: usize>(a: &[i8; N], b: &[i8; N]) -> i32 {
            use std::arch::x86_64::*;
            let mut sums = _mm256_setzero_si256();
            for (&a, &b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
                let [a, b] = [a, b].map(|bytes| _mm256_cvtepi8_epi16(bytemuck::cast(bytes)));
                sums = _mm256_add_epi32(sums, _mm256_madd_epi16(a, b));
            }
            bytemuck::cast::<_, [i32; 8]>(sums).iter().sum()
        }
        // SAFETY: the processor was just seen to have the feature.
        return unsafe { with_avx2(a, b) };
    }
    a.iter().zip(b).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum()
}

/// The chance that has these log odds.
#[inline]
pub(crate) fn logistic(log_odds: f32) -> f32 {
    1.0 / (1.0 + (-log_odds).exp())
}
