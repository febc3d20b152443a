//! Looks the training texts up as if they were new.
//!
//! A lexicon knows every form of the texts that it was built from, so a tagger trained through it
//! would never meet an unknown word. The works are therefore dealt into folds, and each is looked up
//! in a lexicon made without its fold. Rare and unseen forms are then as common as they will be in use.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::annotated::AnnotatedText;
use super::data::TrainingData;
use super::tables::build_lexicon;
use super::whitaker::Whitaker;
use crate::latin::features::hash;
use crate::latin::network::Network;
use crate::latin::prior::Evidence;
use crate::latin::sentence::Written;
use crate::latin::verse::Scanner;
use crate::progress::Progress;

pub(super) const FOLDS: usize = 6;

/// What the other folds know of each word of the training texts.
pub(super) struct HeldOutLookups {
    /// One for each form in each fold.
    evidence: Vec<Evidence>,
    /// For each word of each text, a position in `evidence`.
    positions: Vec<Vec<usize>>,
}

impl HeldOutLookups {
    pub fn gather(data: &TrainingData, whitaker: &Whitaker, progress: &dyn Progress) -> Self {
        let mut evidence = Vec::new();
        let mut positions = vec![Vec::new(); data.training.len()];
        for fold in 0..FOLDS {
            let others = data.training.iter().filter(|text| fold_of(text) != fold);
            // A name printed once may have been printed in the very text being looked up.
            let names = data.names.iter().filter(|name| name.times_capitalised > 1);
            let lexicon = build_lexicon(others, whitaker, names);
            let mut position_of_form = FxHashMap::default();
            let texts = data.training.iter().zip(&mut positions);
            for (text, positions) in texts.filter(|(text, _)| fold_of(text) == fold) {
                for word in &text.words {
                    positions.push(*position_of_form.entry(&word.form).or_insert_with(|| {
                        evidence.push(Evidence::gather(&lexicon, &word.form));
                        evidence.len() - 1
                    }));
                }
            }
            progress.advance(1);
        }
        HeldOutLookups { evidence, positions }
    }

    /// The evidence for each word of a training text.
    pub fn of_text(&self, text: usize) -> impl Iterator<Item = &Evidence> {
        self.positions[text].iter().map(|&position| &self.evidence[position])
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
            let entries = positions.iter().map(|&position| Arc::clone(&entries[position]));
            text.with_entries(entries, scanner)
        });
        running.collect()
    }
}

/// The books of one work share a fold.
fn fold_of(text: &AnnotatedText) -> usize {
    let work = text.name.rsplit_once('_').map_or(text.name.as_str(), |(work, _book)| work);
    (hash(work) >> 8) as usize % FOLDS
}
