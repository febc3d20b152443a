//! Adding a weight to the sums of all the passages in a bitmap, eight at a time.

use std::ops::{Add, Mul};

/// A kind of sum.
pub(super) trait Sum: Copy + Add<Output = Self> + Mul<Output = Self> + 'static {
    /// For each byte, a one or a zero for each of its bits.
    const BITS: &'static [[Self; 8]; 256];
}

macro_rules! sums {
    ($($number:ty),*) => {$(
        impl Sum for $number {
            const BITS: &'static [[Self; 8]; 256] = &{
                let mut bits = [[0 as $number; 8]; 256];
                let mut at = 0;
                while at < 256 * 8 {
                    bits[at / 8][at % 8] = ((at / 8) >> (at % 8) & 1) as $number;
                    at += 1;
                }
                bits
            };
        }
    )*};
}

sums!(u16, f32);

/// `sums` has one for each bit.
pub(super) fn add_where_set<T: Sum>(bitmap: &[u8], weight: T, sums: &mut [T]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has just reported the feature.
        return unsafe { add_with_avx2(bitmap, weight, sums) };
    }
    add(bitmap, weight, sums);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn add_with_avx2<T: Sum>(bitmap: &[u8], weight: T, sums: &mut [T]) {
    add(bitmap, weight, sums);
}

#[inline(always)]
fn add<T: Sum>(bitmap: &[u8], weight: T, sums: &mut [T]) {
    for (sums, &byte) in sums.as_chunks_mut::<8>().0.iter_mut().zip(bitmap) {
        let bits = &T::BITS[usize::from(byte)];
        let mut added = *sums;
        for bit in 0..8 {
            added[bit] = added[bit] + bits[bit] * weight;
        }
        *sums = added;
    }
}
