//! Judges the hits of each search, and sums them up beside chance.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use super::list::TypedStretch;
use crate::eval::chance::{Cluster, interval};
use crate::store::BitSet;

/// A shorter hit is never right.
pub(super) const FEWEST_LINES: usize = 4;

/// One listed scene as a query.
pub(super) struct Trial<'a> {
    pub poet: &'a str,
    pub scene: &'a TypedStretch,
    /// The passages that were searched.
    pub sources: BitSet,
    /// By tf-idf, by subject alone, by manner alone, and by the whole score.
    pub hits: [Vec<Range<u32>>; 4],
}

/// The share of hits that are right, over one group of queries.
#[derive(Debug, Serialize)]
pub(crate) struct SceneFigure {
    pub group: String,
    pub queries: usize,
    /// How many hits of each are judged.
    pub cut: usize,
    pub chance: f64,
    pub tf_idf: f64,
    pub subject: f64,
    pub manner: f64,
    /// By the whole score, with its 95% interval.
    pub value: f64,
    pub low: f64,
    pub high: f64,
    /// `value` less `subject`.
    pub structure_adds: f64,
}

/// A trial's shares of right hits: by chance, and then by each score.
type Shares = [f64; 5];

fn is_right(marked_lines: usize, lines: usize) -> bool {
    lines >= FEWEST_LINES && 3 * marked_lines >= lines
}

impl Trial<'_> {
    /// `marked` holds the lines of the scenes that are right. A missing hit is a wrong one.
    fn shares(&self, marked: &BitSet, cut: usize) -> Shares {
        let mut shares = [self.chance(marked); 5];
        for (share, hits) in shares[1..].iter_mut().zip(&self.hits) {
            let right = hits.iter().filter(|&hit| {
                is_right(hit.clone().filter(|&id| marked.contains(id)).count(), hit.len())
            });
            *share = right.count() as f64 / cut as f64;
        }
        shares
    }

    /// The share that is right of all the stretches as long as the query in what was searched.
    fn chance(&self, marked: &BitSet) -> f64 {
        let mut marked_before = vec![0];
        for id in self.sources.iter().filter(|id| !self.scene.ids.contains(id)) {
            marked_before
                .push(marked_before[marked_before.len() - 1] + usize::from(marked.contains(id)));
        }
        let lines = self.scene.ids.len();
        let stretches = marked_before.windows(lines + 1);
        let all = stretches.len().max(1);
        stretches.filter(|it| is_right(it[lines] - it[0], lines)).count() as f64 / all as f64
    }
}

/// A query stands in a group once, or once for each of its types.
fn figure(group: String, queries: &[Vec<Shares>], cut: usize) -> SceneFigure {
    let all: Vec<&Shares> = queries.iter().flatten().collect();
    let [chance, tf_idf, subject, manner, value] = std::array::from_fn(|at| {
        all.iter().map(|shares| shares[at]).sum::<f64>() / all.len() as f64
    });
    let clusters = queries.iter().map(|shares| Cluster {
        credit: shares.iter().map(|[.., value]| value).sum(),
        rows: shares.len(),
    });
    let (low, high) = interval(&clusters.collect::<Vec<_>>());
    let structure_adds = value - subject;
    let queries = queries.len();
    SceneFigure {
        group,
        queries,
        cut,
        chance,
        tf_idf,
        subject,
        manner,
        value,
        low,
        high,
        structure_adds,
    }
}

/// All queries, two stricter readings where a scene may have several types, each type, and each poet.
pub(super) fn figures(
    scenes: &[TypedStretch],
    trials: &[Trial],
    passages: usize,
    cut: usize,
) -> Vec<SceneFigure> {
    let mut lines_of: BTreeMap<&str, BitSet> = BTreeMap::new();
    for scene in scenes {
        for name in &scene.types {
            let lines = lines_of.entry(name).or_insert_with(|| BitSet::new(passages));
            lines.insert_range(scene.ids.clone());
        }
    }
    let mut all = Vec::new();
    let mut each_type = Vec::new();
    let mut by_type: BTreeMap<&str, Vec<Vec<Shares>>> = BTreeMap::new();
    let mut by_poet: BTreeMap<&str, Vec<Vec<Shares>>> = BTreeMap::new();
    for trial in trials {
        let mut of_any_type = BitSet::new(passages);
        let mut of_each_type = Vec::new();
        for name in &trial.scene.types {
            of_any_type.unite(&lines_of[name.as_str()]);
            let shares = trial.shares(&lines_of[name.as_str()], cut);
            by_type.entry(name).or_default().push(vec![shares]);
            of_each_type.push(shares);
        }
        let shares = trial.shares(&of_any_type, cut);
        all.push(vec![shares]);
        by_poet.entry(trial.poet).or_default().push(vec![shares]);
        each_type.push(of_each_type);
    }

    let mut groups = vec![("all".to_owned(), all)];
    if each_type.iter().any(|shares| shares.len() > 1) {
        let one_type = each_type.iter().filter(|shares| shares.len() == 1).cloned().collect();
        groups.push(("of one type".to_owned(), one_type));
        groups.push(("type by type".to_owned(), each_type));
    }
    groups.extend(by_type.into_iter().map(|(name, queries)| (name.to_owned(), queries)));
    groups.extend(by_poet.into_iter().map(|(name, queries)| (format!("from {name}"), queries)));
    groups.retain(|(_, queries)| !queries.is_empty());
    groups.into_iter().map(|(group, queries)| figure(group, &queries, cut)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scene(ids: Range<u32>, types: &str) -> TypedStretch {
        TypedStretch { ids, types: types.split(' ').map(str::to_owned).collect() }
    }

    #[test]
    fn a_hit_is_right_if_it_has_four_lines_and_a_third_of_them_are_of_the_type() {
        let scenes =
            [scene(0..4, "lament prayer"), scene(10..14, "prayer"), scene(20..24, "lament")];
        let mut sources = BitSet::new(30);
        sources.insert_range(7..30);
        // A third, less than a third, too short, and of the other type.
        let [third, less, short] = [12..18, 12..19, 10..13].map(|hit| Vec::from([hit]));
        let hits = [third, less, short, vec![10..14, 20..24]];
        let trial = Trial { poet: "vergil", scene: &scenes[0], sources, hits };
        let figures = figures(&scenes, &[trial], 30, 2);
        let groups: Vec<&str> = figures.iter().map(|figure| &*figure.group).collect();
        assert_eq!(groups, ["all", "type by type", "lament", "prayer", "from vergil"]);
        let all = &figures[0];
        assert_eq!([all.tf_idf, all.subject, all.manner, all.value], [0.5, 0.0, 0.0, 1.0]);
        // Five of the twenty stretches of four lines have two or more of each scene.
        assert_eq!([all.chance, figures[1].chance, figures[1].value], [0.5, 0.25, 0.5]);
    }
}
