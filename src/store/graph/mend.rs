//! Adds links to a finished graph, so that every node can be found.
//!
//! Each of the three repairs may fill more of a node's slots than the one before, so the last,
//! which must not fail, always finds room.

use rayon::prelude::*;

use super::layers::{BOTTOM_LINKS, Graph, MAX_LINKS, add_link, linked_nodes};
use super::walk::{WalkLimits, walk};
use crate::Result;
use crate::store::bitset::BitSet;

const SLOTS_FOR_REVERSE: usize = BOTTOM_LINKS + 1;
const SLOTS_FOR_MISSED: usize = MAX_LINKS - 1;
/// Narrower than any query, so that what this search finds a query finds too.
const NARROW_SEARCH: WalkLimits = WalkLimits::unbounded(8);

impl Graph {
    /// Adds the reverse of each link, where there is room.
    pub(super) fn add_reverse_links(&mut self) {
        for layer in &mut self.layers {
            for node in 0..layer.len() {
                for other in linked_nodes(layer[node]) {
                    add_link(&mut layer[other as usize][..SLOTS_FOR_REVERSE], node as u32);
                }
            }
        }
    }

    /// Links each node that a search for it misses from the nearest that the search did find.
    pub(super) fn link_missed_nodes(&mut self) -> Result<()> {
        let missed: Vec<(u32, Vec<u32>)> = (0..self.vectors.len() as u32)
            .into_par_iter()
            .map(|node| Ok((node, self.search_for(node, |_| true)?)))
            .filter(|search| !matches!(search, Ok((node, found)) if found.contains(node)))
            .collect::<Result<_>>()?;
        for (node, found) in missed {
            self.link_from_first_with_room(&found, node, SLOTS_FOR_MISSED);
        }
        Ok(())
    }

    /// Links in whatever cannot be reached from node 0 on the bottom layer.
    pub(super) fn link_unreachable_nodes(&mut self) -> Result<()> {
        let mut reached = BitSet::new(self.vectors.len());
        // The node reached last has had no link added, so its spare slot is free.
        let mut reached_last = 0;
        for start in 0..self.vectors.len() as u32 {
            if start > 0 && !reached.contains(start) {
                let mut candidates = self.search_for(start, |node| reached.contains(node))?;
                candidates.push(reached_last);
                self.link_from_first_with_room(&candidates, start, MAX_LINKS);
            }
            let mut pending = vec![start];
            while let Some(node) = pending.pop() {
                if reached.insert(node) {
                    reached_last = node;
                    pending.extend(linked_nodes(self.layers[0][node as usize]));
                }
            }
        }
        Ok(())
    }

    /// What a narrow search for a node's own vector finds among the accepted, best first.
    fn search_for(&self, node: u32, accept: impl Fn(u32) -> bool) -> Result<Vec<u32>> {
        let found = walk(self, &self.kernel_for(node), NARROW_SEARCH, |node| Ok(accept(node)))?;
        let mut found = found.unwrap_or_default();
        found.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        Ok(found.into_iter().map(|(_, node)| node).collect())
    }

    fn link_from_first_with_room(&mut self, candidates: &[u32], node: u32, slots: usize) {
        for &candidate in candidates {
            if add_link(&mut self.layers[0][candidate as usize][..slots], node) {
                return;
            }
        }
    }
}
