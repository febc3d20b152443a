//! Adding a weight to the sums of all the passages in a bitmap, many at a time.

use std::ops::{Add, Mul};

/// A kind of sum.
pub(crate) trait Sum: Copy + Add<Output = Self> + Mul<Output = Self> + 'static {
    /// For each byte, a one or a zero for each of its bits.
    const BITS: &'static [[Self; 8]; 256];

    /// Adds as many whole vectors as there are, and returns how many bytes of the bitmap that took.
    ///
    /// # Safety
    ///
    /// The processor must have AVX-512 F and BW.
    #[cfg(target_arch = "x86_64")]
    unsafe fn add_with_avx512(bitmap: &[u8], weight: Self, sums: &mut [Self]) -> usize;

    /// The same eight at a time, which takes every byte that has eight sums.
    ///
    /// # Safety
    ///
    /// The processor must have AVX2.
    #[cfg(target_arch = "x86_64")]
    unsafe fn add_with_avx2(bitmap: &[u8], weight: Self, sums: &mut [Self]);
}

macro_rules! sum {
    ($number:ty, $mask:ty, $vector:ident, $splat:ident, $masked_add:ident, $times:ident, $plus:ident) => {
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

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx512f,avx512bw")]
            unsafe fn add_with_avx512(bitmap: &[u8], weight: Self, sums: &mut [Self]) -> usize {
                use std::arch::x86_64::*;
                const LANES: usize = <$mask>::BITS as usize;
                let weights = $splat(weight as _);
                let masks = bitmap.as_chunks().0.iter().map(|&it| <$mask>::from_le_bytes(it));
                let vectors = sums.as_chunks_mut::<LANES>().0.iter_mut().zip(masks);
                let bytes = vectors.len() * LANES / 8;
                for (sums, mask) in vectors {
                    let vector = sums.as_mut_ptr().cast::<$vector>();
                    // SAFETY: the sums are as long as a vector, and any bits are a sum.
                    unsafe {
                        let old = vector.read_unaligned();
                        vector.write_unaligned($masked_add(old, mask, old, weights));
                    }
                }
                bytes
            }

            // By hand, since the compiler vectorises the plain loop across the bytes instead.
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2")]
            unsafe fn add_with_avx2(bitmap: &[u8], weight: Self, sums: &mut [Self]) {
                use std::arch::x86_64::*;

                use bytemuck::cast;

                for (sums, &byte) in sums.as_chunks_mut::<8>().0.iter_mut().zip(bitmap) {
                    let added =
                        $times(cast(<Self as Sum>::BITS[usize::from(byte)]), cast([weight; 8]));
                    *sums = cast($plus(cast(*sums), added));
                }
            }
        }
    };
}

sum!(u16, u32, __m512i, _mm512_set1_epi16, _mm512_mask_add_epi16, _mm_mullo_epi16, _mm_add_epi16);
sum!(f32, u16, __m512, _mm512_set1_ps, _mm512_mask_add_ps, _mm256_mul_ps, _mm256_add_ps);

/// It stops at the end of the bitmap, or of the last whole eight `sums`.
pub(crate) fn add_where_set<T: Sum>(bitmap: &[u8], weight: T, sums: &mut [T]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw") {
        // SAFETY: the processor has just reported the features.
        let done = unsafe { T::add_with_avx512(bitmap, weight, sums) };
        return add(&bitmap[done..], weight, &mut sums[8 * done..]);
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has just reported the feature.
        return unsafe { T::add_with_avx2(bitmap, weight, sums) };
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_processor_adds_just_where_a_bit_is_set() {
        let mut rng = fastrand::Rng::with_seed(4);
        for len in 0..12 {
            let bitmap: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
            let bits = (0..8 * len).map(|at| bitmap[at / 8] >> (at % 8) & 1);
            let expected: Vec<u16> = bits.map(|bit| 2 + 5 * u16::from(bit)).collect();
            let mut sums = vec![2u16; 8 * len];
            add_where_set(&bitmap, 5, &mut sums);
            assert_eq!(sums, expected);
            let mut sums = vec![2u16; 8 * len];
            add(&bitmap, 5, &mut sums);
            assert_eq!(sums, expected);
            let mut sums = vec![2f32; 8 * len];
            add_where_set(&bitmap, 5.0, &mut sums);
            assert!(sums.into_iter().eq(expected.into_iter().map(f32::from)));
        }
    }
}
