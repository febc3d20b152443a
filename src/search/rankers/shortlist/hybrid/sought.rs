//! The probe's words, as they are sought in every segment.

use std::ops::Range;

use super::related::{Related, related_to};
use super::usage::Usage;
use crate::Result;
use crate::search::probe::Probe;
use crate::search::rankers::hybrid::{Line, NeighbourLemmas, Side, Structures};
use crate::search::rankers::model::Model;
use crate::search::rankers::outline::Outline;
use crate::search::rankers::spelling::fingerprint;
use crate::search::rankers::targets::Targets;
use crate::search::rankers::terms::PerTerm;
use crate::store::Index;

/// A word of the probe, or one near enough to it to end a phrase.
pub(super) struct SoughtWord {
    /// Its lemma's number in [`Sought::side`].
    pub lemma: u32,
    /// The fingerprint of its bare form.
    pub form: u32,
    pub usage: Usage,
    pub is_in_line: bool,
    /// Its share of the line's runs of letters.
    pub letters: f32,
    /// Empty for a word outside the line.
    pub related: Related,
}

pub(super) struct Sought {
    pub weights: &'static PerTerm,
    pub side: Side,
    pub structures: Structures,
    /// That of the probe's [`Outline`].
    pub form: u8,
    pub words: Vec<SoughtWord>,
    /// Which of those are the probe's own.
    pub in_line: Range<usize>,
    pub neighbours: NeighbourLemmas,
}

impl Sought {
    pub fn new(
        index: &Index,
        model: &Model,
        weights: &'static PerTerm,
        probe: &Probe,
    ) -> Result<Sought> {
        let side = Side::new(index, model, Targets::Probe(probe))?;
        let line = &side.lines[0];
        let line_words = side.line_words(line);
        let nearby = side.nearby_words(line);
        let letters: usize = line_words.clone().map(|word| letter_runs(&side, word)).sum();
        let mut words = Vec::new();
        for word in nearby.clone() {
            let form = fingerprint(side.form(word));
            let lemma_name = side.lemma_names.word(side.tokens[word].lemma);
            let is_in_line = line_words.contains(&word);
            words.push(SoughtWord {
                lemma: side.tokens[word].lemma,
                form,
                related: if is_in_line { related_to(lemma_name) } else { Related::default() },
                usage: usage_of(&side, word, form),
                is_in_line,
                letters: letter_runs(&side, word) as f32 / letters.max(1) as f32,
            });
        }
        let in_line = line_words.start - nearby.start..line_words.end - nearby.start;
        let outline = Outline::of_probe(index, probe)?;
        for (word, outlined) in words[in_line.clone()].iter_mut().zip(&outline.words) {
            word.usage.set_structure(outlined);
        }
        let neighbours = NeighbourLemmas::new(&side, line);
        let structures = Structures::new(index, Targets::Probe(probe))?;
        Ok(Sought { weights, structures, form: outline.form, neighbours, side, words, in_line })
    }

    pub fn line(&self) -> &Line {
        &self.side.lines[0]
    }
}

fn letter_runs(side: &Side, word: usize) -> usize {
    side.form(word).chars().count().saturating_sub(1)
}

fn usage_of(side: &Side, word: usize, form: u32) -> Usage {
    let token = &side.tokens[word];
    let passage = token.passage as usize;
    let morphs: Vec<u32> = side.tokens_of(passage).iter().map(|token| token.inflection).collect();
    let mut usage = Usage::of_grammar(&morphs, word - side.words(passage..passage + 1).start);
    usage.position = word as u8;
    usage.clause = token.clause as u8;
    usage.form = form as u8;
    usage.label = token.label;
    usage
}
