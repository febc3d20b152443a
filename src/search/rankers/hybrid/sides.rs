//! All that `hybrid` prepares once, for every target and every source.

use std::sync::OnceLock;

use super::event_ceilings::EventsByAction;
use super::line::Line;
use super::side::Side;
use super::structure::Structures;
use super::vocabulary::SharedVocabulary;
use super::word_sketch::WordSketch;
use crate::Result;
use crate::search::rankers::grams::{Gram, GramBag, GramIndex};
use crate::search::rankers::model::Model;
use crate::search::rankers::spelling::{add_letter_grams, fingerprint, word_pair_gram};
use crate::search::rankers::targets::Targets;
use crate::store::{Index, PassageId};

/// The words of the targets and of the sources.
pub(crate) struct Hybrid<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) targets: Side,
    pub(super) sources: Side,
    pub(super) target_structures: Structures,
    pub(super) source_structures: Structures,
    pub(super) source_events: EventsByAction,
    /// Each source's position among the passages that its side has read.
    pub(super) source_passages: Vec<u32>,
    /// Each source's [`Line::opens_sentence`].
    pub(super) source_openings: Vec<f32>,
    /// Made when a ceiling first needs them.
    sketches: OnceLock<Vec<WordSketch>>,
    pub(super) vocabulary: SharedVocabulary,
    pub(super) letter_runs: SpellingIndex,
    pub(super) word_pairs: SpellingIndex,
}

impl<'a> Hybrid<'a> {
    pub fn new(
        index: &Index,
        model: &'a Model<'a>,
        targets: Targets,
        sources: &[PassageId],
    ) -> Result<Hybrid<'a>> {
        let (targets, sources) = rayon::join(
            || read_side(index, model, targets),
            || read_side(index, model, Targets::Passages(sources)),
        );
        let (targets, target_structures) = targets?;
        let (sources, source_structures) = sources?;
        let (letter_runs, word_pairs) = rayon::join(
            || SpellingIndex::new(model, &targets, &sources, add_letter_runs),
            || SpellingIndex::new(model, &targets, &sources, add_word_pairs),
        );
        Ok(Hybrid {
            model,
            letter_runs,
            word_pairs,
            vocabulary: SharedVocabulary::new(&targets, &sources),
            source_events: EventsByAction::new(&source_structures, sources.lines.len()),
            source_passages: sources.lines.iter().map(|line| line.passage as u32).collect(),
            source_openings: sources.lines.iter().map(Line::opens_sentence).collect(),
            sketches: OnceLock::new(),
            target_structures,
            source_structures,
            targets,
            sources,
        })
    }

    /// The sources' words that have one of their lemmas.
    pub(super) fn sketches_of(&self, lemma: u32) -> &[WordSketch] {
        let Hybrid { vocabulary, sources, source_structures, .. } = self;
        let all = self
            .sketches
            .get_or_init(|| WordSketch::of_uses(vocabulary, sources, source_structures));
        &all[vocabulary.span_of(lemma)]
    }
}

fn read_side(index: &Index, model: &Model, lines: Targets) -> Result<(Side, Structures)> {
    Ok((Side::new(index, model, lines)?, Structures::new(index, lines)?))
}

/// Adds one kind of a line's grams to a list.
type AddGrams = fn(&Side, &Line, &mut Vec<Gram>);

fn add_letter_runs(side: &Side, line: &Line, grams: &mut Vec<Gram>) {
    for word in side.line_words(line) {
        add_letter_grams(side.form(word), word, grams);
    }
}

fn add_word_pairs(side: &Side, line: &Line, grams: &mut Vec<Gram>) {
    for word in side.line_words(line).skip(1) {
        let first = fingerprint(side.form(word - 1));
        let second = fingerprint(side.form(word));
        grams.push(word_pair_gram(first, second, word - 1));
    }
}

fn bag(model: &Model, side: &Side, line: &Line, add_grams: AddGrams) -> GramBag {
    let mut grams = Vec::new();
    add_grams(side, line, &mut grams);
    GramBag::new(model, grams)
}

/// The sources' grams of one kind of spelling, inverted.
pub(super) struct SpellingIndex {
    add_grams: AddGrams,
    sources: GramIndex<1>,
}

impl SpellingIndex {
    fn new(model: &Model, targets: &Side, sources: &Side, add_grams: AddGrams) -> SpellingIndex {
        let only_target =
            (targets.lines.len() == 1).then(|| bag(model, targets, &targets.lines[0], add_grams));
        let mut inverted = GramIndex::new([1.0], only_target.as_ref());
        let mut grams = Vec::new();
        for line in &sources.lines {
            grams.clear();
            add_grams(sources, line, &mut grams);
            inverted.push(model, &grams);
        }
        SpellingIndex { add_grams, sources: inverted }
    }

    /// A target's overlap with each source.
    pub fn overlaps(&self, hybrid: &Hybrid, target: &Line) -> Vec<f32> {
        self.sources.overlaps(&bag(hybrid.model, &hybrid.targets, target, self.add_grams))
    }

    /// A target's grams that a source has too, with amounts that sum to their overlap.
    pub fn shared(&self, hybrid: &Hybrid, target: &Line, source: usize) -> Vec<(Gram, f32)> {
        let bag = bag(hybrid.model, &hybrid.targets, target, self.add_grams);
        self.sources.shared(&bag, source).map(|(gram, amount)| (gram.clone(), amount)).collect()
    }
}
