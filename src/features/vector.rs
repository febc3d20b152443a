//! The counts of a tree's nodes, edges and three-label paths: the three *blocks* of its vector.

use std::fmt;

use crate::grammar::{Label, Tree};

/// A downward chain of one, two or three labels. Features sort by length, then by label.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Feature(pub u32);

impl Feature {
    /// The chain's labels take a byte each, and its block the top byte.
    fn of(chain: &[Label]) -> Feature {
        let labels = chain.iter().fold(0, |code, label| code << 8 | label.index() as u32);
        Feature((chain.len() as u32 - 1) << 24 | labels)
    }

    /// 0 for a node, 1 for an edge, 2 for a path.
    pub fn block(self) -> usize {
        (self.0 as usize >> 24).min(2)
    }

    /// From the top of the chain down.
    pub fn labels(self) -> impl Iterator<Item = Label> {
        (0..=self.block())
            .rev()
            .filter_map(move |at| Label::from_index((self.0 >> (8 * at)) as usize & 0xff))
    }

    /// The feature of `block` that ends in `label` in a strict tree, if it lies deep enough.
    pub(super) fn strict(label: Label, block: usize) -> Option<Feature> {
        let mut code = (block as u32) << 24;
        let mut ancestry = label.ancestry();
        for at in 0..=block {
            code |= (ancestry.next()?.index() as u32) << (8 * at);
        }
        Some(Feature(code))
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.labels().map(Label::name).collect::<Vec<_>>().join(">"))
    }
}

/// A sparse vector: `[feature, count]` pairs in the order of the features.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Vector(pub(super) Vec<[u32; 2]>);

impl Vector {
    pub fn of(tree: &Tree) -> Vector {
        let mut features = Vec::with_capacity(96);
        tree.walk(&mut |chain| {
            let tails = (1..=chain.len().min(3)).map(|len| &chain[chain.len() - len..]);
            features.extend(tails.map(Feature::of));
        });
        features.sort_unstable();
        Vector(features.chunk_by(|a, b| a == b).map(|run| [run[0].0, run.len() as u32]).collect())
    }

    pub fn entries(&self) -> &[[u32; 2]] {
        &self.0
    }

    pub fn counts(&self) -> impl Iterator<Item = (Feature, u32)> {
        self.0.iter().map(|&[feature, count]| (Feature(feature), count))
    }

    pub fn count(&self, feature: Feature) -> u32 {
        self.0.binary_search_by_key(&feature.0, |entry| entry[0]).map_or(0, |at| self.0[at][1])
    }

    /// The cosines of nodes, edges and paths with another vector's entries.
    pub fn cosines(&self, other: &[[u32; 2]]) -> [f64; 3] {
        let mut dots = [0.0; 3];
        let mut own = self.0.iter().peekable();
        for &[feature, count] in other {
            while own.next_if(|entry| entry[0] < feature).is_some() {}
            if let Some(entry) = own.next_if(|entry| entry[0] == feature) {
                dots[Feature(feature).block()] += f64::from(entry[1]) * f64::from(count);
            }
        }
        cosines(dots, squared_norms(&self.0), squared_norms(other))
    }
}

/// The squared length of each block.
pub(super) fn squared_norms(entries: &[[u32; 2]]) -> [f64; 3] {
    let mut squares = [0.0; 3];
    for &[feature, count] in entries {
        squares[Feature(feature).block()] += f64::from(count).powi(2);
    }
    squares
}

/// An empty block, in a tree too shallow to have edges or paths, is like nothing.
pub(super) fn cosines(dots: [f64; 3], squares: [f64; 3], other_squares: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|block| {
        dots[block] / (squares[block] * other_squares[block]).max(1.0).sqrt()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_tree_has_the_features_counted_by_eye() {
        let tree = "(event (trip (unk o) (unk et)))".parse().unwrap();
        let counts: Vec<_> = Vector::of(&tree).counts().map(|(f, n)| format!("{f}={n}")).collect();
        let expected =
            ["event=1", "trip=1", "unk=2", "event>trip=1", "trip>unk=2", "event>trip>unk=2"];
        assert_eq!(counts, expected);
    }
}
