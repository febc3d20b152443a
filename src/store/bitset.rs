//! A set of small numbers.

use std::ops::Range;

/// A set of numbers below a fixed bound. No bit at or above the bound is ever set.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct BitSet {
    words: Vec<u64>,
    bound: usize,
}

impl BitSet {
    pub fn new(bound: usize) -> BitSet {
        BitSet { words: vec![0; bound.div_ceil(64)], bound }
    }

    /// Every number below the bound.
    pub fn full(bound: usize) -> BitSet {
        let mut set = BitSet::new(bound);
        set.invert();
        set
    }

    /// Returns whether `number` is new. Numbers out of bounds are never members.
    #[inline]
    pub fn insert(&mut self, number: u32) -> bool {
        if number as usize >= self.bound {
            return false;
        }
        let word = &mut self.words[number as usize / 64];
        let bit = 1 << (number % 64);
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    #[inline]
    pub fn contains(&self, number: u32) -> bool {
        self.words.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.words.iter().zip((0u32..).step_by(64)).flat_map(|(&word, base)| {
            let first = Some(word).filter(|&word| word != 0);
            let words = std::iter::successors(first, without_lowest_bit);
            words.map(move |word| base + word.trailing_zeros())
        })
    }

    /// The same as [`BitSet::iter`], but quicker for a whole set.
    pub fn to_vec(&self) -> Vec<u32> {
        let mut members = Vec::with_capacity(self.len());
        for (at, mut word) in self.words.iter().copied().enumerate() {
            while word != 0 {
                members.push(at as u32 * 64 + word.trailing_zeros());
                word &= word - 1;
            }
        }
        members
    }

    pub fn invert(&mut self) {
        self.words.iter_mut().for_each(|word| *word = !*word);
        if let (Some(last), used @ 1..) = (self.words.last_mut(), self.bound % 64) {
            *last &= (1 << used) - 1;
        }
    }

    pub fn intersect(&mut self, other: &BitSet) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word &= other);
    }

    pub fn unite(&mut self, other: &BitSet) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
    }

    pub fn insert_range(&mut self, range: Range<u32>) {
        self.insert_bits(range, |_| u64::MAX);
    }

    /// Adds the members of `source` from `from` on, renumbered to fill `range`.
    pub fn insert_from(&mut self, range: Range<u32>, source: &BitSet, from: u32) {
        self.insert_bits(range, |offset| source.bits_from(from as usize + offset));
    }

    /// The 64 bits that start at `at`.
    fn bits_from(&self, at: usize) -> u64 {
        let low = self.words.get(at / 64).copied().unwrap_or(0);
        let high = self.words.get(at / 64 + 1).copied().unwrap_or(0);
        ((u128::from(low) | u128::from(high) << 64) >> (at % 64)) as u64
    }

    /// `bits(n)` gives the 64 bits that start `n` places into the range.
    fn insert_bits(&mut self, range: Range<u32>, bits: impl Fn(usize) -> u64) {
        let start = range.start as usize;
        let end = self.bound.min(range.end as usize);
        let mut at = start;
        while at < end {
            let len = (64 - at % 64).min(end - at);
            self.words[at / 64] |= (bits(at - start) & u64::MAX >> (64 - len)) << (at % 64);
            at += len;
        }
    }
}

/// None once no bit is left.
#[inline]
fn without_lowest_bit(word: &u64) -> Option<u64> {
    Some(word & (word - 1)).filter(|&rest| rest != 0)
}

#[cfg(test)]
mod tests {
    use super::BitSet;

    #[test]
    fn ranges_move_as_their_members_would_one_by_one() {
        let mut rng = fastrand::Rng::with_seed(5);
        for _ in 0..300 {
            let mut source = BitSet::new(300);
            (0..150).for_each(|_| _ = source.insert(rng.u32(..300)));
            let (from, start, len) = (rng.u32(..150), rng.u32(..100), rng.u32(..150));
            let mut moved = BitSet::new(250);
            moved.insert_from(start..start + len, &source, from);
            let expected = (0..len).filter(|n| source.contains(from + n)).map(|n| start + n);
            assert!(moved.iter().eq(expected));
            let members = moved.len();
            moved.invert();
            assert_eq!(moved.len(), 250 - members);
        }
    }
}
