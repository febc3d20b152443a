//! Which lines are direct speech, in editions with quotation marks and without.
//!
//! A line's persons, moods and small words make it more or less likely to be spoken, but one line
//! says little. Speeches run on, and they open and close at lines with cues such as `sic fatur:`
//! and `dixerat`. So the lines are taken as a chain of two hidden states, speech and narration,
//! whose chance of changing at each line comes from the cues. A pass forwards and a pass backwards
//! then give each line's chance of being speech in the light of all the others.

use serde::{Deserialize, Serialize};

use super::cues::Cues;
use super::text::{Line, Text};
use super::traits::ROLE;
use crate::algebra::logistic;

/// The last feature of each kind is a constant.
pub(crate) const LINE_FEATURES: usize = ROLE + Cues::COUNT + 1;
pub(crate) const CHANGE_FEATURES: usize = 2 * Cues::COUNT + 1;
/// The chance of speech where nothing is known.
const USUAL_SHARE: f32 = 0.35;
/// No one line counts for more log odds than this.
const STRONGEST_EVIDENCE: f32 = 8.0;

/// Each list holds the weights of a logistic regression.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct SpeechModel {
    /// That a line is spoken, by its own words.
    pub spoken: Vec<f32>,
    /// That a line after narration is spoken, by its cues and those of the line before.
    pub opens: Vec<f32>,
    /// That a line after speech is narration.
    pub closes: Vec<f32>,
}

pub(crate) fn line_features(text: &Text, line: &Line) -> impl Iterator<Item = usize> {
    let traits = text.traits_of(line).filter(|&number| number < ROLE);
    let cues = line.cues.unquoted().numbers().map(|number| ROLE + number);
    traits.chain(cues).chain([LINE_FEATURES - 1])
}

pub(crate) fn change_features(before: Cues, own: Cues) -> impl Iterator<Item = usize> {
    let own = own.numbers().map(|number| Cues::COUNT + number);
    before.numbers().chain(own).chain([CHANGE_FEATURES - 1])
}

fn log_odds(weights: &[f32], features: impl Iterator<Item = usize>) -> f32 {
    features.map(|feature| weights[feature]).sum()
}

/// Never quite 0 or 1, so that evidence can always undo it.
fn chance(log_odds: f32) -> f32 {
    logistic(log_odds).clamp(1e-4, 1.0 - 1e-4)
}

/// What is known of one line of the chain.
struct LineEvidence {
    opens: f32,
    closes: f32,
    /// How much likelier its words are in speech than in narration.
    ratio: f32,
}

/// A chance, after evidence of that likelihood ratio.
fn updated(chance: f32, ratio: f32) -> f32 {
    chance * ratio / (chance * ratio + 1.0 - chance)
}

impl SpeechModel {
    fn step(&self, text: &Text, at: usize) -> LineEvidence {
        let line = &text.lines[at];
        let evidence = log_odds(&self.spoken, line_features(text, line));
        let odds = evidence.clamp(-STRONGEST_EVIDENCE, STRONGEST_EVIDENCE).exp();
        let ratio = odds * (1.0 - USUAL_SHARE) / USUAL_SHARE;
        if line.opens_section {
            return LineEvidence { opens: USUAL_SHARE, closes: 1.0 - USUAL_SHARE, ratio };
        }
        let before = text.lines[at - 1].cues;
        LineEvidence {
            opens: chance(log_odds(&self.opens, change_features(before, line.cues))),
            closes: chance(log_odds(&self.closes, change_features(before, line.cues))),
            ratio,
        }
    }

    /// For each line, the chance that it is spoken.
    pub fn chances(&self, text: &Text) -> Vec<f32> {
        let steps: Vec<LineEvidence> =
            (0..text.lines.len()).map(|at| self.step(text, at)).collect();
        let mut chances = Vec::with_capacity(steps.len());
        let mut spoken = USUAL_SHARE;
        for step in &steps {
            let expected = spoken * (1.0 - step.closes) + (1.0 - spoken) * step.opens;
            spoken = updated(expected, step.ratio);
            chances.push(spoken);
        }
        // How much likelier all the later lines are if this one is spoken.
        let mut later = 1.0;
        for (chance, step) in chances.iter_mut().zip(&steps).rev() {
            *chance = updated(*chance, later);
            let ratio = later * step.ratio;
            later = ((1.0 - step.closes) * ratio + step.closes)
                / (step.opens * ratio + 1.0 - step.opens);
        }
        chances
    }
}
