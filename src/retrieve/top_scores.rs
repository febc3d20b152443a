//! The best of many estimated scores.
//!
//! Items gather in a plain list. Whenever it has doubled, it is cut back to the best `k`, and the
//! score of the last of them becomes a floor that turns most later items away with one comparison.
//! Since estimates are only good to within [`TOLERANCE`], the floor lies that much lower.

use crate::Result;
use crate::algebra::greater;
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

/// Scores whose maxima are taken side by side.
const COLUMNS: usize = 64;

/// What a [`TopScores`] would keep of all the `scores`, each with its position.
///
/// Most of the cost of that lies in the items that come before the floor has risen. So the scores
/// are first read as a table, and the best of each column is taken. The `k + 1` best of those are
/// as many scores, which leaves `k` if the line itself is refused; so the floor can start at the
/// last of them, and only the columns that reach it need be read again. If `admits` refuses more,
/// that may leave too few, and the plain way is taken after all.
pub(crate) fn best_of(
    scores: &[f32],
    k: usize,
    least_score: f64,
    admits: impl Fn(usize) -> bool,
) -> Result<Vec<(f32, u32)>> {
    let admits = |position: u32| Ok(admits(position as usize));
    if k < COLUMNS / 2 {
        let maxima = column_maxima(scores);
        let mut sorted = maxima;
        let (_, &mut sure, _) = sorted.select_nth_unstable_by(k, |a, b| b.total_cmp(a));
        let mut best = TopScores::new(k, least_score.max(sure.into()));
        for (column, &most) in maxima.iter().enumerate() {
            if most >= best.floor {
                for position in (column..scores.len()).step_by(COLUMNS) {
                    best.offer(scores[position], position as u32, admits)?;
                }
            }
        }
        let items = best.finish();
        let reaching = items.iter().filter(|&&(score, _)| score >= sure).count();
        if reaching >= k || f64::from(sure) <= least_score {
            return Ok(items);
        }
    }
    let mut best = TopScores::new(k, least_score);
    best.offer_all(scores, |position| position as u32, admits)?;
    Ok(best.finish())
}

fn column_maxima(scores: &[f32]) -> [f32; COLUMNS] {
    let mut maxima = [f32::MIN; COLUMNS];
    for row in scores.as_chunks::<COLUMNS>().0 {
        raise(&mut maxima, row);
    }
    raise(&mut maxima, scores.as_chunks::<COLUMNS>().1);
    maxima
}

#[inline(always)]
fn raise(maxima: &mut [f32; COLUMNS], row: &[f32]) {
    for (most, &score) in maxima.iter_mut().zip(row) {
        *most = greater(*most, score);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_of_a_row_are_those_that_sorting_gives() {
        let mut rng = fastrand::Rng::with_seed(8);
        for _ in 0..500 {
            let levels = rng.u32(1..2000);
            let scores: Vec<f32> =
                (0..rng.usize(..700)).map(|_| rng.u32(..levels) as f32).collect();
            let k = rng.usize(1..40);
            let least = [f32::MIN, rng.u32(..levels) as f32][rng.usize(..2)];
            let refused = [2, 5, 1000][rng.usize(..3)];
            let mut expected: Vec<(f32, u32)> = scores.iter().copied().zip(0..).collect();
            expected
                .retain(|&(score, at)| score >= least && !(at as usize).is_multiple_of(refused));
            expected.sort_by(|a, b| b.0.total_cmp(&a.0));
            let last = expected.get(k - 1).map_or(f32::MIN, |&(score, _)| score);
            expected.retain(|&(score, _)| score >= last);

            let mut found = best_of(&scores, k, least.into(), |at| at % refused != 0).unwrap();
            found.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            assert_eq!(found, expected);
        }
    }
}
