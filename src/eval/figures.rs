//! Recall and reciprocal rank for each group of rows, beside chance and an interval.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::chance;
use super::ranks::Ranks;
use super::resolve::{Reading, Resolved};
use crate::Result;
use crate::store::{Index, PassageId};

/// On a scale of five, the grades from this one up are also reported together.
const STRONG: u8 = 4;

/// How many things a row has to stand out from.
#[derive(Debug, Clone, Copy)]
pub(super) struct Field {
    pub sources: u64,
    pub pairs: u64,
}

/// What it takes for a row to count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The best tenth of a target line's sources.
    TenthPerLine,
    /// The best tenth of all pairs.
    TenthOverall,
    /// The best so many of a target line's sources.
    PerLine(u64),
    /// One over the rank among a target line's sources.
    ReciprocalRank,
    /// The best pairs of all, as many as another tool returned.
    Results(u64),
}

impl Measure {
    pub const STANDARD: [Measure; 7] = [
        Measure::TenthPerLine,
        Measure::TenthOverall,
        Measure::PerLine(1),
        Measure::PerLine(10),
        Measure::PerLine(100),
        Measure::PerLine(1000),
        Measure::ReciprocalRank,
    ];

    /// Its name in JSON and CSV.
    pub fn name(self) -> String {
        match self {
            Measure::TenthPerLine => "top_10_percent_per_line".into(),
            Measure::TenthOverall => "top_10_percent_overall".into(),
            Measure::PerLine(k) => format!("recall_at_{k}"),
            Measure::ReciprocalRank => "mrr".into(),
            Measure::Results(_) => "top_results".into(),
        }
    }

    /// The worst rank that counts.
    pub(super) fn cut(self, field: Field) -> Option<u64> {
        match self {
            Measure::TenthPerLine => Some(field.sources / 10),
            Measure::TenthOverall => Some(field.pairs / 10),
            Measure::PerLine(cut) | Measure::Results(cut) => Some(cut),
            Measure::ReciprocalRank => None,
        }
    }

    fn is_overall(self) -> bool {
        matches!(self, Measure::TenthOverall | Measure::Results(_))
    }

    /// What each row adds to the figure.
    pub(super) fn credits(self, ranks: &[Option<Ranks>], field: Field) -> Vec<f64> {
        let credit = |ranks: Ranks| {
            let rank = if self.is_overall() { ranks.overall } else { ranks.per_line };
            self.cut(field).map_or(1.0 / rank as f64, |cut| f64::from(rank <= cut))
        };
        ranks.iter().map(|ranks| ranks.map_or(0.0, credit)).collect()
    }

    /// What each row would add, on average, if the pairs were shuffled.
    pub(super) fn chances(self, rows: &[Resolved], field: Field) -> Vec<f64> {
        let of = |targets: usize, sources: u64| match self.cut(field) {
            Some(cut) if self.is_overall() => {
                chance::in_top(1, targets as u64 * sources, field.pairs, cut)
            }
            Some(cut) => chance::in_top(targets, sources, field.sources, cut),
            None => chance::reciprocal_rank(targets, sources, field.sources),
        };
        let mut known = FxHashMap::default();
        let shapes = rows.iter().map(|row| (row.targets.len(), row.sources.len() as u64));
        shapes.map(|shape| *known.entry(shape).or_insert_with(|| of(shape.0, shape.1))).collect()
    }
}

impl serde::Serialize for Measure {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.name())
    }
}

/// One measure of one ranker on one group of rows.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Figure {
    pub reading: Reading,
    pub group: String,
    pub measure: Measure,
    pub ranker: &'static str,
    /// The worst rank that counts; none for the reciprocal rank.
    pub cut: Option<u64>,
    /// The group's rows, unresolved ones included.
    pub rows: usize,
    /// How many of them count, and how many would by chance; none for the reciprocal rank.
    pub found: Option<u64>,
    pub found_by_chance: Option<f64>,
    /// The recall or the mean reciprocal rank, on which scale the rest are too.
    pub value: f64,
    pub chance: f64,
    pub low: f64,
    pub high: f64,
}

/// Rows that are reported together.
pub(super) struct Group {
    name: String,
    /// The rows' numbers. Those of one target line stand or fall together, so they are resampled
    /// together.
    clusters: Vec<Vec<usize>>,
}

/// What every ranker is measured by.
#[derive(Clone, Copy)]
pub(super) struct Protocol<'a> {
    pub reading: Reading,
    pub measure: Measure,
    pub field: Field,
    /// For each row.
    pub chances: &'a [f64],
}

impl Group {
    pub fn of(rows: &[Resolved], name: &str, has: &dyn Fn(usize) -> bool) -> Group {
        let mut clusters: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (at, row) in rows.iter().enumerate().filter(|&(at, _)| has(at)) {
            let line = row.targets.first().ok_or(&row.row.target.lines);
            clusters.entry(line).or_default().push(at);
        }
        Group { name: name.to_owned(), clusters: clusters.into_values().collect() }
    }

    /// The groups that have any rows, with `all` first.
    pub fn all(index: &Index, rows: &[Resolved]) -> Result<Vec<Group>> {
        let group = |name: &str, has: &dyn Fn(usize) -> bool| Group::of(rows, name, has);
        let grade = |at: usize| rows[at].row.grade;
        let grades: BTreeSet<u8> = (0..rows.len()).filter_map(grade).collect();
        let mut groups = vec![group("all", &|_| true)];
        if grades.last() == Some(&(STRONG + 1)) && grades.contains(&STRONG) {
            groups.push(group("grades_4_and_5", &|at| grade(at) >= Some(STRONG)));
        }
        let of_grade = |&one: &u8| group(&format!("grade_{one}"), &|at| grade(at) == Some(one));
        groups.extend(grades.iter().rev().map(of_grade));
        groups.push(group("commentators", &|at| rows[at].row.commented));
        let wordless = share_no_lemma(index, rows)?;
        groups.push(group("no_shared_lemma", &|at| wordless[at]));
        groups.retain(|group| !group.clusters.is_empty());
        Ok(groups)
    }

    pub fn figure(&self, protocol: Protocol, ranker: &'static str, credits: &[f64]) -> Figure {
        let Protocol { reading, measure, field, chances } = protocol;
        let sum = |cluster: &[usize], of: &[f64]| cluster.iter().map(|&at| of[at]).sum::<f64>();
        let total = |of| self.clusters.iter().map(|cluster| sum(cluster, of)).sum::<f64>();
        let sums: Vec<_> = self.clusters.iter().map(|c| (sum(c, credits), c.len())).collect();
        let (rows, cut) = (self.clusters.iter().map(Vec::len).sum(), measure.cut(field));
        let (low, high) = chance::interval(&sums);
        Figure {
            reading,
            group: self.name.clone(),
            measure,
            ranker,
            cut,
            rows,
            found: cut.map(|_| total(credits) as u64),
            found_by_chance: cut.map(|_| total(chances)),
            value: total(credits) / rows as f64,
            chance: total(chances) / rows as f64,
            low,
            high,
        }
    }
}

/// For each row, whether it is resolved and its two sides have no content lemma in common.
fn share_no_lemma(index: &Index, rows: &[Resolved]) -> Result<Vec<bool>> {
    let ids = rows.iter().flat_map(|row| row.targets.iter().chain(&row.sources));
    let ids: FxHashSet<PassageId> = ids.copied().collect();
    let lemmas = ids.into_iter().map(|id| Ok((id, index.passage(id)?.content_lemmas())));
    let lemmas: FxHashMap<PassageId, Vec<String>> = lemmas.collect::<Result<_>>()?;
    let share_none = |row: &Resolved| {
        let own: FxHashSet<&String> = row.targets.iter().flat_map(|id| &lemmas[id]).collect();
        let mut others = row.sources.iter().flat_map(|id| &lemmas[id]);
        row.fault.is_none() && !others.any(|lemma| own.contains(lemma))
    };
    Ok(rows.iter().map(share_none).collect())
}
