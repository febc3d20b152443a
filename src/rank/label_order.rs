//! Likeness of label order, which breaks the grammar ranker's ties.
//!
//! The measure is the longest common subsequence of two trees' labels. In the textbook table for
//! it, each row rises by 0 or 1 from one cell to the next, so a row fits in a bit a cell, with a
//! zero at each rise. One addition and a few masks turn a row into the next, and the zeros of the
//! last row count the labels in common.

/// A label's number is below this.
const LABEL_SLOTS: usize = 32;

/// For each label, a bit for each place at which it stands among 64 labels of a sequence.
type PlaceMasks = [u64; LABEL_SLOTS];

/// A sequence of label numbers, prepared to be compared with many others.
pub(super) struct LabelOrder {
    len: usize,
    blocks: Vec<PlaceMasks>,
}

impl LabelOrder {
    pub fn new(labels: &[u8]) -> LabelOrder {
        LabelOrder { len: labels.len(), blocks: labels.chunks(64).map(place_masks).collect() }
    }

    /// The share of both sequences that lies in their longest common subsequence.
    pub fn likeness(&self, other: &[u8]) -> f32 {
        let common = if let [block] = &self.blocks[..] {
            common_len_in_one_block(block, other)
        } else {
            common_len(&self.blocks, other)
        };
        2.0 * common as f32 / (self.len + other.len()).max(1) as f32
    }
}

fn place_masks(labels: &[u8]) -> PlaceMasks {
    let mut masks = [0; LABEL_SLOTS];
    for (place, &label) in labels.iter().enumerate() {
        masks[usize::from(label) % LABEL_SLOTS] |= 1 << place;
    }
    masks
}

/// [`common_len`] without its allocation and carry, for a line of usual length.
fn common_len_in_one_block(block: &PlaceMasks, other: &[u8]) -> u32 {
    let mut row = u64::MAX;
    for &label in other {
        let places = block[usize::from(label) % LABEL_SLOTS];
        row = row.wrapping_add(row & places) | (row & !places);
    }
    row.count_zeros()
}

fn common_len(blocks: &[PlaceMasks], other: &[u8]) -> u32 {
    let mut row = vec![u64::MAX; blocks.len()];
    for &label in other {
        let mut carry = 0;
        for (bits, block) in row.iter_mut().zip(blocks) {
            let places = block[usize::from(label) % LABEL_SLOTS];
            let sum = u128::from(*bits) + u128::from(*bits & places) + carry;
            *bits = sum as u64 | (*bits & !places);
            carry = sum >> 64;
        }
    }
    row.iter().map(|bits| bits.count_zeros()).sum()
}

#[cfg(test)]
pub(super) mod tests {
    use super::LabelOrder;

    /// The textbook table.
    pub fn naive_likeness(a: &[u8], b: &[u8]) -> f32 {
        let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
        for (i, x) in a.iter().enumerate() {
            for (j, y) in b.iter().enumerate() {
                table[i + 1][j + 1] =
                    if x == y { table[i][j] + 1 } else { table[i][j + 1].max(table[i + 1][j]) };
            }
        }
        2.0 * table[a.len()][b.len()] as f32 / (a.len() + b.len()) as f32
    }

    fn random_labels(rng: &mut fastrand::Rng) -> Vec<u8> {
        (0..rng.usize(1..150)).map(|_| rng.u8(..6)).collect()
    }

    #[test]
    fn the_bits_agree_with_the_table() {
        let mut rng = fastrand::Rng::with_seed(9);
        for _ in 0..200 {
            let a = random_labels(&mut rng);
            let b = random_labels(&mut rng);
            assert_eq!(LabelOrder::new(&a).likeness(&b), naive_likeness(&a, &b));
        }
    }
}
