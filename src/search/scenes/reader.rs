//! Reads an index's passages as scenes see them.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::lexicon::Lemma;
use super::model::SceneModel;
use super::text::{SceneWord, Text};
use crate::latin::Morph;
use crate::rank::model::Model;

use crate::store::{PassageId, Run};
use crate::{Index, Result};

/// An index with the lemmas of its segments. Keep it for as many searches as there are.
pub(crate) struct SceneReader<'a> {
    pub(crate) index: &'a Index,
    pub model: &'static SceneModel,
    /// For each segment, by its own numbers.
    lemmas: Vec<OnceLock<Vec<Lemma>>>,
}

impl<'a> SceneReader<'a> {
    pub fn new(index: &'a Index) -> SceneReader<'a> {
        let lemmas = index.store.segments().map(|_| OnceLock::new()).collect();
        SceneReader { index, model: SceneModel::embedded(), lemmas }
    }

    pub(crate) fn vectors(&self) -> &'static Model<'static> {
        &self.index.learnt.model
    }

    /// The lemmas of a run's segment. Ask before work is shared out, or threads will each make them.
    pub(crate) fn lemmas(&self, run: &Run) -> Result<&[Lemma]> {
        if let Some(lemmas) = self.lemmas[run.segment].get() {
            return Ok(lemmas);
        }
        let written = self.index.store.segment(run).lemmas();
        let lemmas = written
            .strs(0..written.len())?
            .into_par_iter()
            .map(|it| Lemma::new(self.vectors(), it))
            .collect();
        Ok(self.lemmas[run.segment].get_or_init(|| lemmas))
    }

    /// Reads some passages of one run.
    pub(crate) fn text(&self, run: &Run, ids: Range<u32>) -> Result<Text> {
        let segment = self.index.store.segment(run);
        let lemmas = self.lemmas(run)?;
        let first = run.number(PassageId(ids.start));
        let numbers = first..first + ids.len() as u32;
        let stored = segment.words(numbers.clone())?;
        let loci = segment.loci(numbers.clone())?;
        let no_lemma = Lemma::new(self.vectors(), "").key;
        let mut text = Text {
            words: Vec::with_capacity(stored.lemmas.len()),
            lines: Vec::with_capacity(ids.len()),
            is_prose: self.index.works()[run.work].prose,
        };
        for (line, number) in numbers.enumerate() {
            for at in stored.span(line) {
                let lemma = match lemmas.get(stored.lemmas[at] as usize) {
                    Some(&lemma) if lemma.key != no_lemma => lemma,
                    _ => {
                        Lemma::new(self.vectors(), segment.forms().str(stored.forms[at] as usize)?)
                    }
                };
                text.words.push(SceneWord::new(lemma, Morph(stored.morphs[at]), stored.labels[at]));
            }
            let locus_before = line.checked_sub(1).map(|before| loci[before]);
            text.end_line(segment.text(number)?, loci[line], locus_before);
        }
        Ok(text)
    }
}
