//! The `shape` score: how alike two passages are built, from 0 to 1, whatever their words.
//!
//! Each passage is first reduced to an [`Outline`], which keeps every word's role and grammar and
//! forgets the word. The outline is cut into small patterns, or grams: "an adjective, then a verb",
//! "ends with a plural noun", "two words that agree, three apart". The score is the weighted
//! overlap of the two bags of grams, in which a rare pattern counts for more than a common one
//! (see [`grams`](super::grams)). All that is learnt from a benchmark is a weight for each of the
//! thirteen families of patterns.

use super::breakdown::Breakdown;
use super::grams::{Gram, GramIndex};
use super::model::Model;
use super::outline::Outline;
use super::targets::Targets;
use super::terms::{PerTerm, Term};
use crate::Result;
use crate::store::{Index, PassageId};

/// The outlines of some targets, and the grams of some sources.
pub(super) struct Shape<'a> {
    model: &'a Model<'a>,
    targets: Vec<Outline<'a>>,
    sources: GramIndex<{ Term::SHAPES }>,
}

/// `shape`'s weights with a mean of one. Their scale makes no difference to a score.
fn family_weights(weights: &PerTerm) -> [f32; Term::SHAPES] {
    let mean = weights.0[..Term::SHAPES].iter().sum::<f32>() / Term::SHAPES as f32;
    std::array::from_fn(|family| weights.0[family] / mean.max(f32::MIN_POSITIVE))
}

impl<'a> Shape<'a> {
    pub fn new(
        index: &'a Index,
        model: &'a Model<'a>,
        weights: &PerTerm,
        targets: Targets,
        source_ids: &[PassageId],
    ) -> Result<Shape<'a>> {
        let targets = match targets {
            Targets::Probe(probe) => vec![Outline::of_probe(index, probe)?],
            Targets::Passages(ids) => {
                ids.iter().map(|&id| Outline::at(index, id)).collect::<Result<_>>()?
            }
        };
        let only_target = (targets.len() == 1).then(|| targets[0].bag(model));
        let mut sources = GramIndex::new(family_weights(weights), only_target.as_ref());
        let mut grams = Vec::new();
        for &id in source_ids {
            Outline::at(index, id)?.grams(&mut grams);
            sources.push(model, &grams);
        }
        Ok(Shape { model, targets, sources })
    }

    pub fn set_weights(&mut self, weights: &PerTerm) {
        self.sources.set_weights(family_weights(weights));
    }

    /// A target's score with each source.
    pub fn scores(&self, target: usize) -> Vec<f32> {
        self.sources.overlaps(&self.targets[target].bag(self.model))
    }

    /// For each of some sources, how fast its score with a target changes with each weight. The
    /// two passages' own total weights are held still.
    pub fn gradients(&self, target: usize, sources: &[usize]) -> Vec<PerTerm> {
        let bag = self.targets[target].bag(self.model);
        let mut gradients = vec![PerTerm::ZERO; sources.len()];
        for (gradient, &source) in gradients.iter_mut().zip(sources) {
            for (gram, amount) in self.sources.shared(&bag, source) {
                gradient.0[gram.family()] += amount;
            }
        }
        gradients
    }

    /// What each gram that the two share adds to their score.
    pub fn explain(&self, weights: &PerTerm, target: usize, source: usize) -> Breakdown {
        let outline = &self.targets[target];
        let weights = family_weights(weights);
        let mut breakdown = Breakdown::default();
        for (gram, amount) in self.sources.shared(&outline.bag(self.model), source) {
            let part = Term::ALL[gram.family()].part();
            breakdown.add(part, describe(outline, gram), weights[gram.family()] * amount);
        }
        breakdown
    }
}

/// One of an outline's grams, in words.
fn describe(outline: &Outline, gram: &Gram) -> String {
    let first = gram.words.start;
    let from_end = outline.morphs.len() - first;
    match Term::ALL[gram.family()] {
        Term::Role | Term::RolePair => name_each(gram, |word| outline.role_name(word)),
        Term::RoleAndClass => {
            format!("{} as {}", outline.class_name(first), outline.role_name(first))
        }
        Term::Inflection | Term::InflectionPair => {
            name_each(gram, |word| outline.inflection_name(word))
        }
        Term::Agreement => {
            let last = gram.words.end - 1;
            format!("{} agreeing {} back", outline.inflection_name(last), last - first)
        }
        Term::Opening => {
            format!("{} {}", outline.inflection_name(first), ["first", "second"][first])
        }
        Term::Ending if from_end == 1 => format!("{} last", outline.inflection_name(first)),
        Term::Ending => format!("{} last but one", outline.inflection_name(first)),
        Term::Position => format!("{} {from_end} from the end", outline.class_name(first)),
        Term::Punctuation if first == 0 => describe_start(outline).to_owned(),
        Term::Punctuation => describe_end(outline).to_owned(),
        _ => name_each(gram, |word| outline.class_name(word)),
    }
}

fn name_each(gram: &Gram, name: impl Fn(usize) -> String) -> String {
    gram.words.clone().map(name).collect::<Vec<_>>().join(" + ")
}

fn describe_start(outline: &Outline) -> &'static str {
    if outline.opens_sentence { "opens a sentence" } else { "continues a sentence" }
}

fn describe_end(outline: &Outline) -> &'static str {
    match (outline.sentence_ends.inside, outline.sentence_ends.at_end) {
        (true, true) => "stops inside and at the end",
        (true, false) => "stops inside and runs on",
        (false, true) => "stops at the end",
        (false, false) => "runs on",
    }
}
