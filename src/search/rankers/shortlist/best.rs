//! The passages with the highest sums, picked from long rows of them.

use std::cmp::Reverse;

/// Sums that are tested against the floor together.
const CHUNK: usize = 16;

/// The best passages of one segment so far. Of equal values the earlier passage wins.
pub(super) struct Best<F> {
    wanted: usize,
    /// Given a passage's number and value, lowers the value; to zero if it may not be a hit.
    lower: F,
    /// Values with their passages' numbers.
    passages: Vec<(u32, u32)>,
    /// Only a higher value can be among the best.
    floor: u32,
}

impl<F: Fn(u32, u32) -> u32> Best<F> {
    /// `wanted` is at least one. A passage whose value is zero is never kept.
    pub fn new(wanted: usize, lower: F) -> Best<F> {
        Best { wanted, lower, passages: Vec::new(), floor: 0 }
    }

    /// Offers the passages numbered from `first`. Each one's value is its sum times its scale, lowered.
    pub fn offer(&mut self, first: usize, sums: &[u16], scales: &[u16]) {
        let len = sums.len().min(scales.len());
        let (sums, last_sums) = sums[..len].as_chunks::<CHUNK>();
        let (scales, last_scales) = scales[..len].as_chunks::<CHUNK>();
        for ((sums, scales), first) in sums.iter().zip(scales).zip((first..).step_by(CHUNK)) {
            // The high halves alone are quick to compare, and most chunks fail by them.
            let least = (self.floor >> 16) as u16;
            let halves = sums.iter().zip(scales).map(|(&a, &b)| (product(a, b) >> 16) as u16);
            if halves.fold(false, |any, half| any | (half >= least)) {
                self.offer_each(first, sums, scales);
            }
        }
        self.offer_each(first + len - last_sums.len(), last_sums, last_scales);
    }

    fn offer_each(&mut self, first: usize, sums: &[u16], scales: &[u16]) {
        for ((&sum, &scale), number) in sums.iter().zip(scales).zip(first as u32..) {
            let value = product(sum, scale);
            if value <= self.floor {
                continue;
            }
            let value = (self.lower)(number, value);
            if value > self.floor {
                self.passages.push((value, number));
            }
        }
        if self.passages.len() >= 2 * self.wanted {
            self.cut();
        }
    }

    fn cut(&mut self) {
        if self.passages.len() > self.wanted {
            let (_, last, _) = self
                .passages
                .select_nth_unstable_by_key(self.wanted - 1, |&(value, at)| (Reverse(value), at));
            self.floor = last.0;
            self.passages.truncate(self.wanted);
        }
    }

    /// The values with their passages' numbers, in no order.
    pub fn finish(mut self) -> Vec<(u32, u32)> {
        self.cut();
        self.passages
    }
}

#[inline(always)]
fn product(sum: u16, scale: u16) -> u32 {
    u32::from(sum) * u32::from(scale)
}
