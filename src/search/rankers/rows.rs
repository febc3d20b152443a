//! Numbers a few of many positions in their order, so that what is known of them can lie together.

/// Some positions below a bound. The lowest has row 0, the next row 1, and so on.
pub(super) struct Rows {
    bits: Vec<u64>,
    /// How many bits are set before each of those words.
    before: Vec<u32>,
    len: usize,
}

/// The positions that are to have rows.
pub(super) struct RowsBuilder(Vec<u64>);

impl RowsBuilder {
    pub fn new(bound: usize) -> RowsBuilder {
        RowsBuilder(vec![0; bound.div_ceil(64)])
    }

    #[inline(always)]
    pub fn add(&mut self, position: usize) {
        self.0[position / 64] |= 1 << (position % 64);
    }

    #[inline(always)]
    pub fn finish(self) -> Rows {
        let mut rows = Rows { before: Vec::with_capacity(self.0.len()), bits: self.0, len: 0 };
        for word in &rows.bits {
            rows.before.push(rows.len as u32);
            rows.len += word.count_ones() as usize;
        }
        rows
    }
}

impl Rows {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn has(&self, position: usize) -> bool {
        self.bits.get(position / 64).is_some_and(|word| word >> (position % 64) & 1 == 1)
    }

    #[inline(always)]
    pub fn row_of(&self, position: usize) -> usize {
        let earlier = self.bits[position / 64] & ((1 << (position % 64)) - 1);
        (self.before[position / 64] + earlier.count_ones()) as usize
    }
}
