//! The best of many estimated scores.

use crate::Result;
use crate::features::kernel::TOLERANCE;

/// Keeps the `k` best items and all that might tie with the last of them.
pub(crate) struct Best {
    k: usize,
    /// Nothing below this can matter.
    floor: f32,
    items: Vec<(f32, u32)>,
    /// The length at which to thin the items out.
    limit: usize,
}

impl Best {
    /// `k` is at least one.
    pub fn new(k: usize, least_score: f64) -> Best {
        let limit = k.saturating_mul(2).saturating_add(16);
        Best { k, floor: least_score as f32 - TOLERANCE, items: Vec::new(), limit }
    }

    /// `admits` is asked only of an item that is good enough, since it may be costly.
    #[inline]
    pub fn offer(
        &mut self,
        score: f32,
        item: u32,
        admits: impl FnOnce(u32) -> Result<bool>,
    ) -> Result<()> {
        if score >= self.floor && admits(item)? {
            self.items.push((score, item));
            if self.items.len() >= self.limit {
                self.thin();
                self.limit = self.limit.max(self.items.len() * 2);
            }
        }
        Ok(())
    }

    /// Offers each score as the item `item(position)`.
    #[inline]
    pub fn offer_all(
        &mut self,
        scores: &[f32],
        item: impl Fn(usize) -> u32,
        admits: impl Fn(u32) -> Result<bool>,
    ) -> Result<()> {
        let (chunks, rest) = scores.as_chunks::<32>();
        for (chunk, first) in chunks.iter().zip((0..).step_by(32)) {
            // Without a short cut these tests are vectorised, and nearly every chunk fails the first.
            let floor = self.floor;
            if chunk.iter().fold(false, |any, &score| any | (score >= floor)) {
                let mut good =
                    (0..32).fold(0u32, |bits, lane| bits | u32::from(chunk[lane] >= floor) << lane);
                while good != 0 {
                    let lane = good.trailing_zeros() as usize;
                    self.offer(chunk[lane], item(first + lane), &admits)?;
                    good &= good - 1;
                }
            }
        }
        let mut rest = rest.iter().zip(chunks.len() * 32..);
        rest.try_for_each(|(&score, at)| self.offer(score, item(at), &admits))
    }

    fn thin(&mut self) {
        if self.items.len() >= self.k {
            let last =
                self.items.select_nth_unstable_by(self.k - 1, |a, b| b.0.total_cmp(&a.0)).1.0;
            self.floor = self.floor.max(last - TOLERANCE);
            self.items.retain(|item| item.0 >= self.floor);
        }
    }

    /// The items with their estimates, in no order.
    pub fn finish(mut self) -> Vec<(f32, u32)> {
        self.thin();
        self.items
    }
}
