//! Beam search through the layers.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Layers, Links, NO_LINK};
use crate::Result;
use crate::features::DenseVector;
use crate::features::kernel::{self, Kernel};

/// How widely to search, and for how long.
#[derive(Clone, Copy)]
pub(crate) struct Walk {
    /// How many of the best nodes to keep: HNSW's `ef`.
    pub width: usize,
    /// The most nodes to score before giving up.
    pub budget: usize,
}

/// A score and a node in one number that sorts by score. Scores are never negative.
fn key(score: f32, node: u32) -> u64 {
    u64::from(score.to_bits()) << 32 | u64::from(node)
}

/// The nodes that a walk has met. Clearing it costs no more than filling it did.
#[derive(Default)]
struct Seen {
    bits: Vec<u64>,
    nodes: Vec<u32>,
}

thread_local! {
    static SEEN: RefCell<Seen> = RefCell::default();
}

impl Seen {
    fn reset(&mut self, len: usize) {
        self.nodes.drain(..).for_each(|node| self.bits[node as usize / 64] = 0);
        if self.bits.len() < len.div_ceil(64) {
            self.bits = vec![0; len.div_ceil(64)];
        }
    }

    /// Copies the links not met before to the front of `fresh`, and returns how many they are.
    #[inline]
    fn sift(&mut self, links: &Links, fresh: &mut Links) -> usize {
        let mut len = 0;
        for &node in links {
            // `NO_LINK` lies beyond any set, and so ends the list.
            let Some(word) = self.bits.get_mut(node as usize / 64) else { break };
            fresh[len % fresh.len()] = node;
            len += usize::from(*word >> (node % 64) & 1 == 0);
            *word |= 1 << (node % 64);
        }
        self.nodes.extend_from_slice(&fresh[..len]);
        len
    }
}

/// Scores the unseen nodes among `links` and hands their keys to `found`.
#[inline]
fn expand(
    graph: &impl Layers,
    kernel: &Kernel,
    seen: &mut Seen,
    links: &Links,
    mut found: impl FnMut(u64) -> Result<()>,
) -> Result<()> {
    let mut fresh = [NO_LINK; 32];
    let len = seen.sift(links, &mut fresh);
    let blank = DenseVector::default();
    let (mut rows, mut scores) = ([&blank; 32], [0.0; 32]);
    for (row, &node) in rows.iter_mut().zip(&fresh[..len]) {
        *row = graph.row(node)?;
        kernel::prefetch(*row);
    }
    kernel::gather(kernel, |at| rows[at % 32], &mut scores[..len.next_multiple_of(8)]);
    scores.iter().zip(&fresh[..len]).try_for_each(|(&score, &node)| found(key(score, node)))
}

/// The best nodes that `accept` takes, with their estimated scores, in no order; or none if the
/// budget ran out. The walk passes through nodes that are not accepted.
pub(crate) fn walk(
    graph: &impl Layers,
    kernel: &Kernel,
    Walk { width, budget }: Walk,
    accept: impl Fn(u32) -> Result<bool>,
) -> Result<Option<Vec<(f32, u32)>>> {
    let starts = |node| {
        let mut links = [NO_LINK; 32];
        // Every node can be reached from node 0, so it is always among the starts.
        links[..2].copy_from_slice(&[node, 0]);
        links
    };
    SEEN.with_borrow_mut(|seen| {
        seen.reset(graph.len());
        let mut nearest = 0;
        let mut improve = |links: &Links, nearest: &mut u64| {
            expand(graph, kernel, seen, links, |key| {
                *nearest = key.max(*nearest);
                Ok(())
            })
        };
        improve(&starts(0), &mut nearest)?;
        for layer in (1..graph.layers()).rev() {
            let mut from = None;
            while from.replace(nearest) != Some(nearest) {
                improve(graph.links(layer, nearest as u32)?, &mut nearest)?;
            }
        }

        seen.reset(graph.len());
        let mut frontier = BinaryHeap::with_capacity(width * 4);
        let mut best = BinaryHeap::with_capacity(width + 1);
        let (first, mut floor) = (starts(nearest as u32), 0);
        let mut links = &first;
        loop {
            expand(graph, kernel, seen, links, |key| {
                if key >= floor {
                    frontier.push(key);
                    graph.expect(key as u32);
                    if accept(key as u32)? {
                        if best.len() < width {
                            best.push(Reverse(key));
                        } else if let Some(mut worst) = best.peek_mut() {
                            *worst = Reverse(key);
                        }
                        if best.len() == width {
                            floor = best.peek().map_or(0, |worst| worst.0);
                        }
                    }
                }
                Ok(())
            })?;
            match frontier.pop().filter(|&key| key >= floor) {
                Some(_) if seen.nodes.len() > budget => return Ok(None),
                Some(key) => links = graph.links(0, key as u32)?,
                None => break,
            }
        }
        let found =
            best.into_iter().map(|Reverse(key)| (f32::from_bits((key >> 32) as u32), key as u32));
        Ok(Some(found.collect()))
    })
}
