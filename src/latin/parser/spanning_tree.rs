//! The best tree that a set of scored arcs holds, by the method of Chu, Liu and Edmonds.
//!
//! Every word takes its best arc. If no circle results, that is the tree. A circle is drawn together
//! into one node, and an arc into it scores what it gains over the arc that it would replace. The
//! smaller graph is solved in the same way, and the arc chosen for the node tells where the circle
//! is opened. Arcs may cross, as they do in verse.

/// A possible link from the node `word` up to the node `head`.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub word: usize,
    /// None for a root.
    pub head: Option<usize>,
    pub score: f32,
}

/// For each of `count` words, the position of its edge in the best tree that has one root. The
/// edges must hold such a tree.
pub(crate) fn best_tree(count: usize, edges: &[Edge]) -> Vec<usize> {
    /// More than any choice of edges can gain.
    const ROOT_COST: f32 = 1000.0;
    let forest = best_forest(count, edges);
    if forest.iter().filter(|&&edge| edges[edge].head.is_none()).count() <= 1 {
        return forest;
    }
    let mut edges = edges.to_vec();
    for edge in edges.iter_mut().filter(|edge| edge.head.is_none()) {
        edge.score -= ROOT_COST;
    }
    best_forest(count, &edges)
}

fn best_forest(count: usize, edges: &[Edge]) -> Vec<usize> {
    let mut best = vec![usize::MAX; count];
    for (at, edge) in edges.iter().enumerate() {
        if edges.get(best[edge.word]).is_none_or(|other| edge.score > other.score) {
            best[edge.word] = at;
        }
    }
    let (nodes, node_count) = draw_circles_together(&best, edges);
    if node_count == count {
        return best;
    }
    let mut origins = Vec::with_capacity(edges.len());
    let mut between_nodes = Vec::with_capacity(edges.len());
    for (at, edge) in edges.iter().enumerate() {
        let word = nodes[edge.word];
        let head = edge.head.map(|head| nodes[head]);
        if head != Some(word) {
            origins.push(at);
            between_nodes.push(Edge {
                word,
                head,
                score: edge.score - edges[best[edge.word]].score,
            });
        }
    }
    for chosen in best_forest(node_count, &between_nodes) {
        best[edges[origins[chosen]].word] = origins[chosen];
    }
    best
}

/// A node for each word, which the words of one circle share; and how many nodes there are.
fn draw_circles_together(chosen: &[usize], edges: &[Edge]) -> (Vec<usize>, usize) {
    const NONE: usize = usize::MAX;
    let mut nodes = vec![NONE; chosen.len()];
    let mut reached_from = vec![NONE; chosen.len()];
    let mut count = 0;
    for start in 0..chosen.len() {
        let mut next = Some(start);
        while let Some(word) = next.filter(|&word| reached_from[word] == NONE) {
            reached_from[word] = start;
            next = edges[chosen[word]].head;
        }
        if next.is_some_and(|word| reached_from[word] == start) {
            while let Some(word) = next.filter(|&word| nodes[word] == NONE) {
                nodes[word] = count;
                next = edges[chosen[word]].head;
            }
            count += 1;
        }
    }
    for node in nodes.iter_mut().filter(|node| **node == NONE) {
        *node = count;
        count += 1;
    }
    (nodes, count)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The score of a choice of edges, if it is a tree with one root.
    fn score_as_tree(chosen: &[&Edge]) -> Option<f32> {
        let reach_root = (0..chosen.len()).all(|word| {
            std::iter::successors(Some(word), |&word| chosen[word].head).nth(chosen.len()).is_none()
        });
        let roots = chosen.iter().filter(|edge| edge.head.is_none()).count();
        (reach_root && roots == 1).then(|| chosen.iter().map(|edge| edge.score).sum())
    }

    #[test]
    fn no_tree_is_better_than_the_one_found() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in (1..=5usize).cycle().take(200) {
            let pairs = (0..count * count).map(|at| (at / count, at % count));
            let edges: Vec<Edge> = pairs
                .map(|(word, head)| Edge {
                    word,
                    head: (head != word).then_some(head),
                    score: f32::from(rng.i8(-20..0)),
                })
                .collect();
            let every_choice = (0..count.pow(count as u32)).filter_map(|number| {
                let heads = (0..count).map(|word| number / count.pow(word as u32) % count);
                let chosen = heads.enumerate().map(|(word, head)| &edges[word * count + head]);
                score_as_tree(&chosen.collect::<Vec<_>>())
            });
            let found: Vec<&Edge> = best_tree(count, &edges).iter().map(|&at| &edges[at]).collect();
            assert_eq!(score_as_tree(&found), every_choice.reduce(f32::max));
        }
    }
}
