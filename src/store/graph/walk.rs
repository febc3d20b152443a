//! A search of the graph.
//!
//! It starts at node 0 on the top layer, moves to a better neighbour for as long as there is one,
//! and drops a layer. On the bottom layer it becomes a beam search. It keeps the `width` best nodes
//! so far, and a *frontier* of nodes whose links it has yet to follow. It always follows the best
//! node of the frontier, and stops when that is worse than all that it keeps. A node that a filter
//! refuses is not kept, but still joins the frontier, since the way to good nodes may lie through it.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::layers::{LINK_SLOTS, Layers, Links, NO_LINK, links_to};
use crate::Result;
use crate::features::DenseVector;
use crate::features::kernel::{self, Kernel};

/// How widely to search, and for how long.
#[derive(Clone, Copy)]
pub(crate) struct WalkLimits {
    /// How many of the best nodes to keep: HNSW's `ef`.
    pub width: usize,
    /// The most nodes to score before giving up.
    pub budget: usize,
}

impl WalkLimits {
    pub(super) const fn unbounded(width: usize) -> WalkLimits {
        WalkLimits { width, budget: usize::MAX }
    }
}

/// A score and a node in one number that sorts by score. Scores are never negative.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ScoredNode(u64);

impl ScoredNode {
    const WORST: ScoredNode = ScoredNode(0);

    fn new(score: f32, node: u32) -> ScoredNode {
        ScoredNode(u64::from(score.to_bits()) << 32 | u64::from(node))
    }

    fn score(self) -> f32 {
        f32::from_bits((self.0 >> 32) as u32)
    }

    fn node(self) -> u32 {
        self.0 as u32
    }
}

/// The nodes that a walk has met. Clearing it costs no more than filling it did.
#[derive(Default)]
struct VisitedSet {
    bits: Vec<u64>,
    nodes: Vec<u32>,
}

thread_local! {
    static VISITED: RefCell<VisitedSet> = RefCell::default();
}

impl VisitedSet {
    /// Empties it, and makes room for `len` nodes.
    fn reset(&mut self, len: usize) {
        for node in self.nodes.drain(..) {
            self.bits[node as usize / 64] = 0;
        }
        if self.bits.len() < len.div_ceil(64) {
            self.bits = vec![0; len.div_ceil(64)];
        }
    }

    /// Marks the linked nodes as met. Copies those not met before to the front of `unvisited`, and
    /// returns how many they are.
    #[inline]
    fn visit(&mut self, links: &Links, unvisited: &mut Links) -> usize {
        let mut len = 0;
        for &node in links {
            // What pads the list lies beyond any set, and so ends it.
            let Some(word) = self.bits.get_mut(node as usize / 64) else { break };
            unvisited[len] = node;
            len += usize::from(*word >> (node % 64) & 1 == 0);
            *word |= 1 << (node % 64);
        }
        self.nodes.extend_from_slice(&unvisited[..len]);
        len
    }
}

/// The best nodes so far.
struct Beam {
    width: usize,
    /// The worst is on top.
    nodes: BinaryHeap<Reverse<ScoredNode>>,
    /// The worst of them, once there are `width`.
    floor: ScoredNode,
}

impl Beam {
    fn new(width: usize) -> Beam {
        Beam { width, nodes: BinaryHeap::with_capacity(width + 1), floor: ScoredNode::WORST }
    }

    /// `node` is no worse than the floor.
    #[inline]
    fn keep(&mut self, node: ScoredNode) {
        if self.nodes.len() < self.width {
            self.nodes.push(Reverse(node));
        } else if let Some(mut worst) = self.nodes.peek_mut() {
            *worst = Reverse(node);
        }
        if self.nodes.len() == self.width
            && let Some(&Reverse(worst)) = self.nodes.peek()
        {
            self.floor = worst;
        }
    }
}

/// The best nodes that `accept` takes, with their estimated scores, in no order; or none if the
/// budget ran out.
pub(crate) fn walk(
    graph: &impl Layers,
    kernel: &Kernel,
    limits: WalkLimits,
    accept: impl Fn(u32) -> Result<bool>,
) -> Result<Option<Vec<(f32, u32)>>> {
    VISITED.with_borrow_mut(|visited| {
        let mut walker = Walker { graph, kernel, visited };
        let start = walker.descend()?;
        walker.search_bottom(start, limits, accept)
    })
}

struct Walker<'a, G> {
    graph: &'a G,
    kernel: &'a Kernel,
    visited: &'a mut VisitedSet,
}

impl<G: Layers> Walker<'_, G> {
    /// The best node that a greedy way through the upper layers finds.
    fn descend(&mut self) -> Result<u32> {
        self.visited.reset(self.graph.len());
        let mut best = self.best_of(ScoredNode::WORST, &links_to(&[0]))?;
        for layer in (1..self.graph.layer_count()).rev() {
            loop {
                let next = self.best_of(best, &self.graph.links(layer, best.node())?)?;
                if next == best {
                    break;
                }
                best = next;
            }
        }
        Ok(best.node())
    }

    #[inline]
    fn best_of(&mut self, mut best: ScoredNode, links: &Links) -> Result<ScoredNode> {
        self.score_unvisited(links, |found| {
            best = best.max(found);
            Ok(())
        })?;
        Ok(best)
    }

    fn search_bottom(
        &mut self,
        start: u32,
        limits: WalkLimits,
        accept: impl Fn(u32) -> Result<bool>,
    ) -> Result<Option<Vec<(f32, u32)>>> {
        let graph = self.graph;
        self.visited.reset(graph.len());
        let mut frontier = BinaryHeap::with_capacity(limits.width * 4);
        let mut beam = Beam::new(limits.width);
        // Every node can be reached from node 0, so it is always among the starts.
        let mut links = links_to(&[start, 0]);
        loop {
            self.score_unvisited(&links, |found| {
                if found >= beam.floor {
                    frontier.push(found);
                    graph.prefetch_links(found.node());
                    if accept(found.node())? {
                        beam.keep(found);
                    }
                }
                Ok(())
            })?;
            let Some(next) = frontier.pop().filter(|&next| next >= beam.floor) else { break };
            if self.visited.nodes.len() > limits.budget {
                return Ok(None);
            }
            links = graph.links(0, next.node())?;
        }
        let kept = beam.nodes.into_iter().map(|Reverse(found)| (found.score(), found.node()));
        Ok(Some(kept.collect()))
    }

    /// Scores the linked nodes that have not been met before, and hands each to `found`.
    #[inline]
    fn score_unvisited(
        &mut self,
        links: &Links,
        mut found: impl FnMut(ScoredNode) -> Result<()>,
    ) -> Result<()> {
        let mut nodes = [NO_LINK; LINK_SLOTS];
        let len = self.visited.visit(links, &mut nodes);
        let blank = DenseVector::default();
        let mut vectors = [&blank; LINK_SLOTS];
        for (vector, &node) in vectors.iter_mut().zip(&nodes[..len]) {
            *vector = self.graph.vector(node)?;
            kernel::prefetch(*vector);
        }
        // The kernel is quickest on whole eights, so it scores a few blanks too.
        let mut scores = [0.0; LINK_SLOTS];
        let padded_scores = &mut scores[..len.next_multiple_of(8)];
        kernel::gather(self.kernel, |slot| vectors[slot], padded_scores);
        for (&score, &node) in scores.iter().zip(&nodes[..len]) {
            found(ScoredNode::new(score, node))?;
        }
        Ok(())
    }
}
