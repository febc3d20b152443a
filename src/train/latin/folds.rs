//! Looks the training texts up as if they were new.
//!
//! A lexicon knows every form of the texts that it was built from, so a tagger trained through it
//! would never meet an unknown word. The works are therefore dealt into folds, and each is looked up
//! in a lexicon made without its fold. Rare and unseen forms are then as common as they will be in use.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::annotated::AnnotatedText;
use super::data::TrainingData;
use super::scribe::{self, Copied};
use super::tables::{Sources, build_lexicon};
use crate::latin::features::hash;
use crate::latin::lexicon::clues::Capital;
use crate::latin::metre::Scanner;
use crate::latin::tagger::network::Network;
use crate::latin::tagger::prior::Evidence;
use crate::latin::tagger::sentence::Written;
use crate::progress::Progress;

pub(super) const FOLDS: usize = 6;

/// What the other folds know of each word of the training texts.
pub(super) struct HeldOutLookups {
    /// One for each form in each fold.
    evidence: Vec<Evidence>,
    /// For each word of each text, a position in `evidence`, and what its first letter shows.
    positions: Vec<Vec<(usize, Capital)>>,
}

impl HeldOutLookups {
    pub fn gather(data: &TrainingData, sources: &Sources, progress: &dyn Progress) -> Self {
        let mut evidence = Vec::new();
        let mut positions = vec![Vec::new(); data.training.len()];
        for fold in 0..FOLDS {
            let others = data.training.iter().filter(|text| fold_of(text) != fold);
            // A name printed once may have been printed in the very text being looked up.
            let names = data.names.iter().filter(|name| name.times_capitalised > 1);
            let lexicon = build_lexicon(others, sources, names);
            let mut position_of_form = FxHashMap::default();
            let texts = data.training.iter().zip(&mut positions);
            for (text, positions) in texts.filter(|(text, _)| fold_of(text) == fold) {
                for Copied { form, capital, clues } in scribe::copy(text) {
                    let known = position_of_form.entry((form, clues));
                    let position = known.or_insert_with_key(|(form, _)| {
                        evidence.push(Evidence::gather(&lexicon, form, clues));
                        evidence.len() - 1
                    });
                    positions.push((*position, capital));
                }
            }
            progress.advance(1);
        }
        HeldOutLookups { evidence, positions }
    }

    /// The evidence for each word of a training text.
    pub fn of_text(&self, text: usize) -> impl Iterator<Item = &Evidence> {
        self.positions[text].iter().map(|&(position, _)| &self.evidence[position])
    }

    /// The training texts as the tagger sees them, with their readings weighed by `prior`.
    pub fn into_running_texts(
        self,
        texts: &[AnnotatedText],
        prior: &Network,
        scanner: &Scanner,
    ) -> Vec<Vec<Written>> {
        let entries: Vec<_> =
            self.evidence.into_iter().map(|evidence| Arc::new(evidence.weigh(prior))).collect();
        let running = texts.iter().zip(&self.positions).map(|(text, positions)| {
            let entries =
                positions.iter().map(|&(at, capital)| (Arc::clone(&entries[at]), capital));
            text.with_entries(entries, scanner)
        });
        running.collect()
    }
}

/// The books of one work share a fold.
pub(super) fn fold_of(text: &AnnotatedText) -> usize {
    let work = text.name.rsplit_once('_').map_or(text.name.as_str(), |(work, _book)| work);
    (hash(work) >> 8) as usize % FOLDS
}
