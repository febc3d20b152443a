//! The best of many estimated scores.
//!
//! Items gather in a plain list. Whenever it has doubled, it is cut back to the best `k`, and the
//! score of the last of them becomes a floor that turns most later items away with one comparison.
//! Since estimates are only good to within [`TOLERANCE`], the floor lies that much lower.

use crate::Result;
use crate::features::kernel::TOLERANCE;

/// Scores that are tested against the floor together.
const CHUNK: usize = 32;

/// Keeps the `k` best items and all that might tie with the last of them.
pub(crate) struct TopScores {
    k: usize,
    /// Nothing below this can matter.
    floor: f32,
    /// Estimates with their items.
    items: Vec<(f32, u32)>,
    /// The length at which to drop the worse items.
    prune_at: usize,
}

impl TopScores {
    /// `k` is at least one.
    pub fn new(k: usize, least_score: f64) -> TopScores {
        let prune_at = k.saturating_mul(2).saturating_add(16);
        TopScores { k, floor: least_score as f32 - TOLERANCE, items: Vec::new(), prune_at }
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
            if self.items.len() >= self.prune_at {
                self.prune();
                self.prune_at = self.prune_at.max(self.items.len() * 2);
            }
        }
        Ok(())
    }

    /// Offers each score as the item `item_at(position)`.
    #[inline]
    pub fn offer_all(
        &mut self,
        scores: &[f32],
        item_at: impl Fn(usize) -> u32,
        admits: impl Fn(u32) -> Result<bool>,
    ) -> Result<()> {
        let (chunks, rest) = scores.as_chunks::<CHUNK>();
        for (chunk, first) in chunks.iter().zip((0..).step_by(CHUNK)) {
            let mut good = mask_reaching(chunk, self.floor);
            while good != 0 {
                let lane = good.trailing_zeros() as usize;
                self.offer(chunk[lane], item_at(first + lane), &admits)?;
                good &= good - 1;
            }
        }
        for (&score, position) in rest.iter().zip(chunks.len() * CHUNK..) {
            self.offer(score, item_at(position), &admits)?;
        }
        Ok(())
    }

    fn prune(&mut self) {
        if self.items.len() >= self.k {
            let (_, &mut (kth_score, _), _) =
                self.items.select_nth_unstable_by(self.k - 1, |(a, _), (b, _)| b.total_cmp(a));
            self.floor = self.floor.max(kth_score - TOLERANCE);
            self.items.retain(|&(score, _)| score >= self.floor);
        }
    }

    /// The items with their estimates, in no order.
    pub fn finish(mut self) -> Vec<(f32, u32)> {
        self.prune();
        self.items
    }
}

/// A bit for each score that reaches the floor.
#[inline(always)]
fn mask_reaching(scores: &[f32; CHUNK], floor: f32) -> u32 {
    // Without a short cut these tests are vectorised, and nearly every chunk fails the first.
    if !scores.iter().fold(false, |any, &score| any | (score >= floor)) {
        return 0;
    }
    (0..CHUNK).fold(0, |mask, lane| mask | u32::from(scores[lane] >= floor) << lane)
}
