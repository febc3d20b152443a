//! Fetching a list before it is read. Most lists are short, and the wait for one is most of its cost.

use crate::features::kernel::prefetch;

const CACHE_LINE: usize = 64;
/// The processor sees for itself that a longer list is being read.
const LINES: usize = 6;

/// Starts to bring the first items of a list into the cache.
#[inline(always)]
pub(super) fn prefetch_start<T>(list: &[T]) {
    let Some(last) = list.len().checked_sub(1) else { return };
    for line in 0..LINES {
        prefetch(&list[last.min(line * CACHE_LINE / size_of::<T>())]);
    }
}
