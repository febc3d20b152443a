//! Likeness of label order, which breaks the grammar ranker's ties.

/// A sequence of label numbers, prepared for the bit-parallel longest common subsequence.
pub(super) struct Order {
    len: usize,
    /// For each 64 labels of the sequence, where each label number stands among them.
    places: Vec<[u64; 32]>,
}

impl Order {
    pub fn new(labels: &[u8]) -> Order {
        let block = |labels: &[u8]| {
            let mut places = [0; 32];
            labels
                .iter()
                .enumerate()
                .for_each(|(at, &label)| places[usize::from(label) % 32] |= 1 << at);
            places
        };
        Order { len: labels.len(), places: labels.chunks(64).map(block).collect() }
    }

    /// The share of both sequences that lies in their longest common subsequence.
    pub fn likeness(&self, other: &[u8]) -> f32 {
        // Each zero bit of the state is a label matched.
        let common = if let [places] = &self.places[..] {
            let step = |state: u64, &label: &u8| {
                let places = places[usize::from(label) % 32];
                state.wrapping_add(state & places) | state & !places
            };
            other.iter().fold(u64::MAX, step).count_zeros()
        } else {
            let mut states = vec![u64::MAX; self.places.len()];
            for &label in other {
                let mut carry = 0;
                for (state, places) in states.iter_mut().zip(&self.places) {
                    let places = places[usize::from(label) % 32];
                    let sum = u128::from(*state) + u128::from(*state & places) + carry;
                    (*state, carry) = (sum as u64 | *state & !places, sum >> 64);
                }
            }
            states.iter().map(|state| state.count_zeros()).sum()
        };
        2.0 * common as f32 / (self.len + other.len()).max(1) as f32
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::Order;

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

    #[test]
    fn the_bits_agree_with_the_table() {
        let mut rng = fastrand::Rng::with_seed(9);
        for _ in 0..200 {
            let mut labels = || (0..rng.usize(1..150)).map(|_| rng.u8(..6)).collect::<Vec<_>>();
            let (a, b) = (labels(), labels());
            assert_eq!(Order::new(&a).likeness(&b), naive_likeness(&a, &b));
        }
    }
}
