//! How a poet handles the metre: foot patterns, elisions, caesurae and liberties.

use std::collections::BTreeMap;

use super::choices::Grouping;
use super::study::{Study, TextPart, rate};
use crate::Result;
use crate::latin::metre::{Break, Metre, Scansion};

/// What is counted, in the order of the rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Feature {
    Lines,
    Pattern,
    Spondaic,
    Resolution,
    Elision,
    Caesura,
    Break,
    Licence,
}

impl Feature {
    pub fn name(self) -> &'static str {
        match self {
            Feature::Lines => "lines",
            Feature::Pattern => "pattern",
            Feature::Spondaic => "spondaic",
            Feature::Resolution => "resolution",
            Feature::Elision => "elision",
            Feature::Caesura => "caesura",
            Feature::Break => "break",
            Feature::Licence => "licence",
        }
    }
}

/// How often one thing occurs in a part's lines of one metre.
#[derive(Debug, serde::Serialize)]
pub(crate) struct MetreRow {
    #[serde(flatten)]
    pub part: TextPart,
    /// `None` for the passages that do not scan.
    pub metre: Option<&'static str>,
    pub feature: &'static str,
    /// Which pattern, caesura, break or licence.
    pub value: Option<String>,
    pub count: u64,
    /// Of the lines in that metre; for the count of those lines themselves, of all passages.
    pub per_line: f64,
}

type Counts = BTreeMap<(Feature, Option<String>), u64>;

impl Study<'_> {
    /// For each part and metre its counts, the commonest value of each feature first.
    pub fn metre(&self, grouping: Grouping) -> Result<Vec<MetreRow>> {
        let mut rows = Vec::new();
        for group in self.groups(grouping)? {
            let mut by_metre: BTreeMap<Metre, Counts> = BTreeMap::new();
            let mut unscanned = 0;
            for &id in &group.ids {
                match self.index.store.scan(id)?.scansion() {
                    Some(line) => count(line, by_metre.entry(line.metre).or_default()),
                    None => unscanned += 1,
                }
            }
            for (metre, counts) in by_metre {
                rows.extend(rows_of(&group.part, Some(metre), counts));
            }
            let counts = Counts::from([((Feature::Lines, None), unscanned)]);
            rows.extend(rows_of(&group.part, None, counts));
        }
        Ok(rows)
    }
}

fn count(line: &Scansion, counts: &mut Counts) {
    // A line that speakers share is one line.
    add(counts, Feature::Lines, None, line.opens_line().into());
    add(counts, Feature::Elision, None, line.elisions());
    // Only these feet are free to be either.
    let free_feet = match line.metre {
        Metre::Hexameter => 4,
        Metre::Pentameter => 2,
        _ => 0,
    };
    if let Some(pattern) = line.pattern().filter(|_| free_feet > 0 && line.is_whole()) {
        add(counts, Feature::Pattern, pattern.get(..free_feet), 1);
    }
    if line.is_whole() && (line.metre == Metre::Hexameter || line.metre.has_caesura()) {
        add(counts, Feature::Caesura, Some(line.caesura().map_or("none", Break::name)), 1);
    }
    if line.resolutions() > 0 {
        add(counts, Feature::Resolution, None, line.resolutions());
    }
    if line.metre == Metre::Hexameter && line.is_whole() {
        add(counts, Feature::Spondaic, None, line.is_spondaic().into());
        for at in Break::ALL {
            add(counts, Feature::Break, Some(at.name()), line.has_break(at).into());
        }
    }
    for licence in line.syllables.iter().filter_map(|syllable| syllable.licence) {
        add(counts, Feature::Licence, Some(licence.name()), 1);
    }
}

fn add(counts: &mut Counts, feature: Feature, value: Option<&str>, times: usize) {
    *counts.entry((feature, value.map(str::to_owned))).or_default() += times as u64;
}

fn rows_of(part: &TextPart, metre: Option<Metre>, counts: Counts) -> Vec<MetreRow> {
    let lines = counts.get(&(Feature::Lines, None)).copied().unwrap_or(0);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&((feature, _), count)| (feature, std::cmp::Reverse(count)));
    let rows = counts.into_iter().map(|((feature, value), count)| MetreRow {
        part: part.clone(),
        metre: metre.map(Metre::name),
        feature: feature.name(),
        value,
        count,
        per_line: rate(count, if feature == Feature::Lines { part.passages as u64 } else { lines }),
    });
    rows.collect()
}
