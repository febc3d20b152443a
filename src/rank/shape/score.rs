//! One line's grams against those of many others.

use super::names::describe;
use super::outline::{Outline, form_factor};
use crate::Result;
use crate::rank::breakdown::Breakdown;
use crate::rank::grams::{GramBag, GramIndex, MAX_REPEATS};
use crate::rank::model::Model;
use crate::rank::terms::{PerTerm, Term};
use crate::rank::text::Asked;
use crate::retrieve::{Clue, ClueSearch, ListsBuilder, PassageLists};
use crate::store::{LookupKind, PassageId, Sections, Segment, Store};

/// `shape`'s weights with a mean of one. Their scale makes no difference to a score.
fn family_weights(weights: &PerTerm) -> [f32; Term::SHAPES] {
    let mean = weights.0[..Term::SHAPES].iter().sum::<f32>() / Term::SHAPES as f32;
    std::array::from_fn(|family| weights.0[family] / mean.max(f32::MIN_POSITIVE))
}

pub(in crate::rank) struct ShapeTarget {
    pub outline: Outline,
    bag: GramBag,
}

impl ShapeTarget {
    pub fn new(store: &Store, model: &Model, asked: Asked) -> Result<ShapeTarget> {
        let outline = Outline::of_asked(store, asked)?;
        Ok(ShapeTarget { bag: outline.bag(model), outline })
    }

    /// Its grams as clues. Their estimate is the score itself, but for rounding and for the few
    /// grams that share a list.
    pub fn clues(&self, weights: &PerTerm) -> ClueSearch<'_> {
        let weights = family_weights(weights);
        let scale = self.bag.inverse_norm(&weights);
        let clues = self.bag.grams.iter().map(|(gram, rarity)| Clue {
            key: gram.key,
            weight: rarity * weights[gram.family()] * scale,
            beside: 0.0,
        });
        ClueSearch {
            share_of_kind: Box::new(|form| form_factor(self.outline.form, form)),
            ..ClueSearch::new(LookupKind::Shapes, clues.collect())
        }
    }
}

pub(in crate::rank) struct ShapeSources {
    grams: GramIndex<{ Term::SHAPES }>,
    forms: Vec<u8>,
    /// The places in the metre that their words fill, one source after another.
    pub places: Vec<u32>,
}

impl ShapeSources {
    /// With `only`, no other target will be scored.
    pub fn new(
        store: &Store,
        model: &Model,
        weights: &PerTerm,
        ids: &[PassageId],
        only: Option<&ShapeTarget>,
    ) -> Result<ShapeSources> {
        let grams = GramIndex::new(family_weights(weights), only.map(|target| &target.bag));
        let mut sources = ShapeSources { grams, forms: Vec::new(), places: Vec::new() };
        let mut grams = Vec::new();
        for &id in ids {
            let outline = Outline::at(store, id)?;
            sources.forms.push(outline.form);
            sources.places.extend(outline.places());
            outline.grams(&mut grams);
            sources.grams.push(model, &grams);
        }
        if only.is_none() {
            sources.grams.add_bitmaps();
        }
        Ok(sources)
    }

    /// A target's score with each source.
    pub fn scores(&self, target: &ShapeTarget) -> Vec<f32> {
        let mut scores = self.grams.overlaps(&target.bag);
        let factors: [f32; 256] =
            std::array::from_fn(|it| form_factor(target.outline.form, it as u8));
        for (score, &form) in scores.iter_mut().zip(&self.forms) {
            *score *= factors[usize::from(form)];
        }
        scores
    }

    /// What each gram that the two share adds to their score.
    pub fn explain(&self, weights: &PerTerm, target: &ShapeTarget, source: usize) -> Breakdown {
        let weights = family_weights(weights);
        let factor = form_factor(target.outline.form, self.forms[source]);
        let mut breakdown = Breakdown::default();
        for (gram, amount) in self.grams.shared(&target.bag, source) {
            let part = Term::ALL[gram.family()].row().part;
            let value = weights[gram.family()] * amount * factor;
            breakdown.add(part, describe(&target.outline, gram), value);
        }
        breakdown
    }

    #[cfg(feature = "train")]
    pub fn set_weights(&mut self, weights: &PerTerm) {
        self.grams.set_weights(family_weights(weights));
    }

    /// How fast the score with a source changes with each weight.
    #[cfg(feature = "train")]
    pub fn gradient(&self, target: &ShapeTarget, source: usize) -> PerTerm {
        let factor = form_factor(target.outline.form, self.forms[source]);
        let mut gradient = PerTerm::ZERO;
        for (slope, own) in gradient.0.iter_mut().zip(self.grams.slopes(&target.bag, source)) {
            *slope = own * factor;
        }
        gradient
    }
}

/// The lookup of shapes: for each gram, the passages of a segment that have it.
pub(in crate::rank) fn make_lookup(
    segment: &Segment,
    model: &Model,
    weights: &PerTerm,
) -> Result<Sections> {
    let weights = family_weights(weights);
    let len = segment.len() as usize;
    // A few passages have many more grams each than a great many do.
    let mut passages = PassageLists::new(ListsBuilder::hashed(len + (len * 256).min(1 << 16)));
    let mut grams = Vec::new();
    for (number, file) in segment.numbers_in_files()? {
        let outline = Outline::stored(segment, number, &file)?;
        outline.grams(&mut grams);
        let mut total = 0.0f32;
        for gram in &grams {
            total += model.gram_rarity(gram.key) * weights[gram.family()];
            // As in a bag, a repeat has the next key.
            (gram.key..gram.key + MAX_REPEATS).any(|key| passages.lists.add(key, number));
        }
        passages.push(total.sqrt().recip(), outline.form);
    }
    Ok(passages.finish())
}
