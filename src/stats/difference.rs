//! How far two selections differ in a label or a run, and how sure that is.

use super::bootstrap::{Resampler, middle_95_percent};
use super::choices::RateUnit;
use super::counts::LabelCounts;
use super::pattern::Pattern;
use super::study::{Study, TextPart, rate};
use crate::Result;
use crate::grammar::Label;

/// What is compared.
#[derive(serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ComparedItem {
    Label(Label),
    Pattern(Pattern),
}

impl ComparedItem {
    /// The name of its JSON field.
    pub fn kind(&self) -> &'static str {
        match self {
            ComparedItem::Label(_) => "label",
            ComparedItem::Pattern(_) => "pattern",
        }
    }
}

impl std::fmt::Display for ComparedItem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            ComparedItem::Label(label) => label.fmt(f),
            ComparedItem::Pattern(pattern) => pattern.fmt(f),
        }
    }
}

/// How often one of the two selections has what is compared.
#[derive(serde::Serialize)]
pub(crate) struct SelectionRate {
    pub name: String,
    #[serde(skip)]
    pub heading: String,
    pub count: u64,
    pub rate: f64,
}

/// A label or run in two selections. Positive figures mean that the first has more.
#[derive(serde::Serialize)]
pub(crate) struct Difference {
    #[serde(flatten)]
    pub item: ComparedItem,
    pub first: SelectionRate,
    pub second: SelectionRate,
    pub per: RateUnit,
    /// The first rate less the second.
    pub difference: f64,
    /// Its 95% interval; none if a selection is too short.
    pub interval: Option<[f64; 2]>,
    /// The first rate over the second, if that is not 0.
    pub ratio: Option<f64>,
    /// See [`effect`].
    pub effect: f64,
    pub effect_interval: Option<[f64; 2]>,
    /// Whether the interval leaves out 0.
    pub clear: bool,
}

/// The difference of two rates in standard deviations of a Poisson count: Cohen's h for counts.
/// A plain difference would always put common labels first, and a ratio rare ones.
pub(super) fn effect(first: f64, second: f64) -> f64 {
    2.0 * (first.sqrt() - second.sqrt())
}

/// Compares any counts in two selections.
pub(super) struct RateComparer<'a> {
    pub parts: [&'a TextPart; 2],
    pub resamplers: [Resampler; 2],
    pub unit: RateUnit,
}

impl RateComparer<'_> {
    /// `counts` has each selection's count in each of its blocks.
    pub fn compare(&self, item: ComparedItem, counts: [&[u64]; 2]) -> Difference {
        let first = self.selection_rate(0, counts[0]);
        let second = self.selection_rate(1, counts[1]);
        let first_rates = self.resamplers[0].rates(counts[0]);
        let second_rates = self.resamplers[1].rates(counts[1]);
        let resampled = first_rates.as_deref().zip(second_rates.as_deref());
        let interval = resampled.map(|rates| interval_of(rates, |first, second| first - second));
        Difference {
            item,
            per: self.unit,
            difference: first.rate - second.rate,
            interval,
            ratio: (second.rate > 0.0).then(|| first.rate / second.rate),
            effect: effect(first.rate, second.rate),
            effect_interval: resampled.map(|rates| interval_of(rates, effect)),
            clear: interval.is_some_and(|[low, high]| low > 0.0 || high < 0.0),
            first,
            second,
        }
    }

    fn selection_rate(&self, side: usize, by_block: &[u64]) -> SelectionRate {
        let count = by_block.iter().sum();
        let rate = rate(count, self.resamplers[side].size);
        let TextPart { name, heading, .. } = self.parts[side];
        SelectionRate { name: name.clone(), heading: heading.clone(), count, rate }
    }
}

/// The 95% interval of a measure of two rates, from the resampled values of both.
fn interval_of((firsts, seconds): (&[f64], &[f64]), measure: fn(f64, f64) -> f64) -> [f64; 2] {
    let measures = firsts.iter().zip(seconds).map(|(&first, &second)| measure(first, second));
    middle_95_percent(measures.collect())
}

impl Study<'_> {
    /// The labels by the size of their effect between the two selections, the largest first.
    pub fn differences(&self, labels: &[Label], unit: RateUnit) -> Result<Vec<Difference>> {
        let [first, second] = self.pair()?.map(|group| LabelCounts::of(self.index, group));
        let sides = [&first?, &second?];
        let comparer = RateComparer {
            parts: sides.map(|side| &side.part),
            resamplers: sides.map(|side| side.blocks.resampler(unit)),
            unit,
        };
        let mut differences = Vec::new();
        for &label in labels {
            let counts = sides.map(|side| side.by_block(label));
            differences.push(comparer.compare(ComparedItem::Label(label), counts));
        }
        differences.sort_by(|a, b| b.effect.abs().total_cmp(&a.effect.abs()));
        Ok(differences)
    }
}
