//! Picking out the few words that matter from a long run of them.

/// The positions of the true flags. It has no branch, since the processor cannot predict which
/// words have a link: each position is written, and the next overwrites it unless it counted.
#[inline(always)]
pub(super) fn true_positions(flags: impl ExactSizeIterator<Item = bool>) -> Vec<u32> {
    let mut positions = vec![0; flags.len() + 1];
    let mut count = 0;
    for (flag, position) in flags.zip(0..) {
        positions[count] = position;
        count += usize::from(flag);
    }
    positions.truncate(count);
    positions
}
