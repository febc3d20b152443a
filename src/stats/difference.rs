//! How far two selections differ in a label or a run, and how sure that is.

use super::blocks::{FEWEST_PASSAGES, Per, Resampler, interval, rate};
use super::counts::Counts;
use super::patterns::Pattern;
use super::study::Study;
use crate::Result;
use crate::grammar::Label;

/// Passages that are this many times as long differ in every count for that reason alone.
const UNLIKE_LENGTH: f64 = 1.25;

/// What is compared.
#[derive(serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Subject {
    Label(Label),
    Pattern(Pattern),
}

impl Subject {
    /// The name of its JSON field.
    pub fn kind(&self) -> &'static str {
        match self {
            Subject::Label(_) => "label",
            Subject::Pattern(_) => "pattern",
        }
    }
}

impl std::fmt::Display for Subject {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Subject::Label(label) => label.fmt(f),
            Subject::Pattern(pattern) => pattern.fmt(f),
        }
    }
}

/// One selection's share in a comparison.
#[derive(serde::Serialize)]
pub(crate) struct Side {
    pub name: String,
    pub count: u64,
    pub rate: f64,
}

/// A label or run in two selections. Positive figures mean that the first has more.
#[derive(serde::Serialize)]
pub(crate) struct Difference {
    #[serde(flatten)]
    pub subject: Subject,
    pub first: Side,
    pub second: Side,
    pub per: Per,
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
pub(super) struct Comparer {
    pub names: [String; 2],
    pub resamplers: [Resampler; 2],
    pub per: Per,
}

impl Comparer {
    /// `counts` has each side's count in each of its blocks.
    pub fn compare(&self, subject: Subject, counts: [&[u64]; 2]) -> Difference {
        let [first, second] = [0, 1].map(|side| {
            let count = counts[side].iter().sum();
            let rate = rate(count, self.resamplers[side].size);
            Side { name: self.names[side].clone(), count, rate }
        });
        let resampled =
            self.resamplers[0].rates(counts[0]).zip(self.resamplers[1].rates(counts[1]));
        let interval_of = |measure: fn(f64, f64) -> f64| {
            let (first, second) = resampled.as_ref()?;
            Some(interval(first.iter().zip(second).map(|(&a, &b)| measure(a, b)).collect()))
        };
        let interval = interval_of(|a, b| a - b);
        Difference {
            subject,
            per: self.per,
            difference: first.rate - second.rate,
            interval,
            ratio: (second.rate > 0.0).then(|| first.rate / second.rate),
            effect: effect(first.rate, second.rate),
            effect_interval: interval_of(effect),
            clear: interval.is_some_and(|[low, high]| low > 0.0 || high < 0.0),
            first,
            second,
        }
    }
}

impl Study<'_> {
    /// The labels by the size of their effect between the two selections, the largest first.
    pub fn differences(&self, labels: &[Label], per: Per) -> Result<Vec<Difference>> {
        let [first, second] = self.pair()?.map(|group| Counts::of(self.index, group));
        let sides = [&first?, &second?];
        let comparer = Comparer {
            names: sides.map(|side| side.part.name()),
            resamplers: sides.map(|side| side.blocks.resampler(per)),
            per,
        };
        let compare = |&label: &Label| {
            comparer.compare(Subject::Label(label), sides.map(|side| side.by_block(label)))
        };
        let mut differences: Vec<Difference> = labels.iter().map(compare).collect();
        differences.sort_by(|a, b| b.effect.abs().total_cmp(&a.effect.abs()));
        Ok(differences)
    }

    /// What a reader of the two selections' differences should be warned of.
    pub fn cautions(&self, per: Per) -> Result<Vec<String>> {
        let [first, second] = self.pair()?;
        let mut cautions = Vec::new();
        let shared = first.ids.iter().filter(|id| second.ids.binary_search(id).is_ok()).count();
        if shared > 0 {
            cautions.push(format!(
                "the selections share {shared} of their passages; intervals assume separate texts"
            ));
        }
        for part in [&first.part, &second.part] {
            if part.passages < FEWEST_PASSAGES {
                cautions.push(format!(
                    "{} is too short for intervals, which need {FEWEST_PASSAGES} passages; it has {}",
                    part.name(),
                    part.passages
                ));
            }
        }
        let [a, b] = [first, second].map(|it| rate(it.part.words, it.part.passages as u64));
        if per == Per::Passage && a.max(b) > UNLIKE_LENGTH * a.min(b) {
            cautions.push(format!(
                "the passages average {a:.1} and {b:.1} words, so rates per passage mostly \
                 measure length; compare with `--per word`"
            ));
        }
        Ok(cautions)
    }
}
