//! Recall and reciprocal rank for each group of rows, beside chance and an interval.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::chance::{self, Cluster};
use super::measure::Measure;
use super::resolve::{ResolvedParallel, RowReading};
use crate::Index;
use crate::Result;
use crate::store::PassageId;

/// The name of the group that holds every row.
pub(super) const ALL_ROWS: &str = "all";

/// One measure of one ranker on one group of rows.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// Which lines the rows were taken to be about.
    pub reading: RowReading,
    /// `all`, `grade_4` and so on, `grades_4_and_5`, `commentators` or `no_shared_lemma`.
    pub group: String,
    /// What it took for a row to count.
    pub measure: Measure,
    /// The name of a [`Rank`](crate::Rank), or `tesserae` for the other tool's results.
    pub ranker: &'static str,
    /// The worst rank that counts; none for the reciprocal rank.
    pub cut: Option<u64>,
    /// The group's rows, unresolved ones included.
    pub rows: usize,
    /// How many of them count; none for the reciprocal rank.
    pub found: Option<u64>,
    /// How many would count, on average, if the pairs were shuffled.
    pub found_by_chance: Option<f64>,
    /// The recall, as a share of `rows`, or the mean reciprocal rank.
    pub value: f64,
    /// What `value` would be, on average, if the pairs were shuffled.
    pub chance: f64,
    /// The lower end of a 95% bootstrap interval for `value`.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

/// What each row earns under one measure, by chance and by each ranker.
pub(super) struct RowCredits {
    pub reading: RowReading,
    pub measure: Measure,
    pub cut: Option<u64>,
    pub by_chance: Vec<f64>,
    pub by_ranker: Vec<(&'static str, Vec<f64>)>,
}

/// Rows that are reported together.
pub(super) struct RowGroup {
    name: String,
    /// The rows' numbers, for each target line.
    clusters: Vec<Vec<usize>>,
}

impl RowGroup {
    /// The rows whose numbers `includes` accepts.
    fn new(rows: &[ResolvedParallel], name: &str, includes: impl Fn(usize) -> bool) -> RowGroup {
        let mut clusters: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (at, row) in rows.iter().enumerate().filter(|&(at, _)| includes(at)) {
            // An unresolved row has only its citation to be clustered by.
            let target_line = row.targets.first().ok_or(&row.known.target.citation.lines);
            clusters.entry(target_line).or_default().push(at);
        }
        RowGroup { name: name.to_owned(), clusters: clusters.into_values().collect() }
    }

    pub fn of_all(rows: &[ResolvedParallel]) -> RowGroup {
        RowGroup::new(rows, ALL_ROWS, |_| true)
    }

    /// The groups that have any rows, with `all` first.
    pub fn reported(index: &Index, rows: &[ResolvedParallel]) -> Result<Vec<RowGroup>> {
        let mut groups = vec![RowGroup::of_all(rows)];
        let grades: BTreeSet<u8> = rows.iter().filter_map(|row| row.known.grade).collect();
        if grades.last() == Some(&5) && grades.contains(&4) {
            groups
                .push(RowGroup::new(rows, "grades_4_and_5", |at| rows[at].known.grade >= Some(4)));
        }
        for &grade in grades.iter().rev() {
            let name = format!("grade_{grade}");
            groups.push(RowGroup::new(rows, &name, |at| rows[at].known.grade == Some(grade)));
        }
        groups.push(RowGroup::new(rows, "commentators", |at| rows[at].known.commented));
        let shares_none = share_no_lemma(index, rows)?;
        groups.push(RowGroup::new(rows, "no_shared_lemma", |at| shares_none[at]));
        groups.retain(|group| !group.clusters.is_empty());
        Ok(groups)
    }

    /// A figure for each ranker.
    pub fn figures(&self, credits: &RowCredits) -> Vec<Figure> {
        let rows = self.clusters.iter().map(Vec::len).sum();
        let by_chance = total(&self.clustered(&credits.by_chance));
        let mut figures = Vec::new();
        for (ranker, earned) in &credits.by_ranker {
            let clusters = self.clustered(earned);
            let earned = total(&clusters);
            let (low, high) = chance::interval(&clusters);
            figures.push(Figure {
                reading: credits.reading,
                group: self.name.clone(),
                measure: credits.measure,
                ranker,
                cut: credits.cut,
                rows,
                found: credits.cut.map(|_| earned as u64),
                found_by_chance: credits.cut.map(|_| by_chance),
                value: earned / rows as f64,
                chance: by_chance / rows as f64,
                low,
                high,
            });
        }
        figures
    }

    /// Sums what each row earns over each of the group's clusters.
    fn clustered(&self, credits: &[f64]) -> Vec<Cluster> {
        let clusters = self.clusters.iter().map(|rows| Cluster {
            credit: rows.iter().map(|&row| credits[row]).sum(),
            rows: rows.len(),
        });
        clusters.collect()
    }
}

fn total(clusters: &[Cluster]) -> f64 {
    clusters.iter().map(|cluster| cluster.credit).sum()
}

/// For each row, whether it is resolved and its two sides have no content lemma in common.
pub(crate) fn share_no_lemma(index: &Index, rows: &[ResolvedParallel]) -> Result<Vec<bool>> {
    let ids = rows.iter().flat_map(|row| row.targets.iter().chain(&row.sources));
    let mut lemmas: FxHashMap<PassageId, Vec<String>> = FxHashMap::default();
    for &id in ids.collect::<FxHashSet<_>>() {
        lemmas.insert(id, index.passage(id)?.content_lemmas());
    }
    let shares_none = rows.iter().map(|row| {
        let of_target: FxHashSet<&String> = row.targets.iter().flat_map(|id| &lemmas[id]).collect();
        let mut of_source = row.sources.iter().flat_map(|id| &lemmas[id]);
        row.fault.is_none() && !of_source.any(|lemma| of_target.contains(lemma))
    });
    Ok(shares_none.collect())
}
