//! Which lines are direct speech, in editions with quotation marks and without.
//!
//! A line's persons, moods and small words make it more or less likely to be spoken, but one line
//! says little. Speeches run on, and they open and close at lines with cues such as `sic fatur:`
//! and `dixerat`. So the lines are taken as a chain of two hidden states, speech and narration,
//! whose chance of changing at each line comes from the cues. A pass forwards and a pass backwards
//! then give each line's chance of being speech in the light of all the others.

use serde::{Deserialize, Serialize};

use super::cues::Cues;
use super::regression::{Case, logistic};
use super::text::{Line, Text};
use super::traits::ROLE;

/// The last feature of each kind is a constant.
const LINE_FEATURES: usize = ROLE + Cues::COUNT + 1;
const CHANGE_FEATURES: usize = 2 * Cues::COUNT + 1;
/// The chance of speech where nothing is known.
const USUAL_SHARE: f32 = 0.35;
/// No one line counts for more log odds than this.
const STRONGEST_EVIDENCE: f32 = 8.0;

/// Each list holds the weights of a logistic regression.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SpeechModel {
    /// That a line is spoken, by its own words.
    spoken: Vec<f32>,
    /// That a line after narration is spoken, by its cues and those of the line before.
    opens: Vec<f32>,
    /// That a line after speech is narration.
    closes: Vec<f32>,
}

fn line_features(text: &Text, line: &Line) -> impl Iterator<Item = usize> {
    let traits = text.traits_of(line).filter(|&number| number < ROLE);
    let cues = line.cues.unquoted().numbers().map(|number| ROLE + number);
    traits.chain(cues).chain([LINE_FEATURES - 1])
}

fn change_features(before: Cues, own: Cues) -> impl Iterator<Item = usize> {
    let own = own.numbers().map(|number| Cues::COUNT + number);
    before.numbers().chain(own).chain([CHANGE_FEATURES - 1])
}

fn log_odds(weights: &[f32], features: impl Iterator<Item = usize>) -> f32 {
    features.map(|feature| weights[feature]).sum()
}

/// Never quite 0 or 1, so that evidence can always undo it.
fn chance(log_odds: f32) -> f32 {
    (1.0 / (1.0 + (-log_odds).exp())).clamp(1e-4, 1.0 - 1e-4)
}

/// What is known of one line of the chain.
struct Step {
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
    /// Learns from texts, each with whether its lines are spoken; none where that is in doubt.
    pub fn learn(texts: &[(Text, Vec<Option<bool>>)]) -> SpeechModel {
        let mut spoken = Vec::new();
        let mut opens = Vec::new();
        let mut closes = Vec::new();
        for (text, answers) in texts {
            for (lines, answers) in text.lines.windows(2).zip(answers.windows(2)) {
                let [Some(was_spoken), Some(answer)] = *answers else { continue };
                spoken.push(Case { features: line_features(text, &lines[1]).collect(), answer });
                let changes = if was_spoken { &mut closes } else { &mut opens };
                let cues = [lines[0].cues, lines[1].cues];
                // Each is also learnt without its quotation marks, so that none are relied on.
                for [before, own] in [cues, cues.map(Cues::unquoted)] {
                    let features = change_features(before, own).collect();
                    changes.push(Case { features, answer: answer != was_spoken });
                }
            }
        }
        SpeechModel {
            spoken: logistic(&spoken, LINE_FEATURES, 10.0),
            opens: logistic(&opens, CHANGE_FEATURES, 2.0),
            closes: logistic(&closes, CHANGE_FEATURES, 2.0),
        }
    }

    fn step(&self, text: &Text, at: usize) -> Step {
        let line = &text.lines[at];
        let evidence = log_odds(&self.spoken, line_features(text, line));
        let odds = evidence.clamp(-STRONGEST_EVIDENCE, STRONGEST_EVIDENCE).exp();
        let ratio = odds * (1.0 - USUAL_SHARE) / USUAL_SHARE;
        if line.opens_section {
            return Step { opens: USUAL_SHARE, closes: 1.0 - USUAL_SHARE, ratio };
        }
        let before = text.lines[at - 1].cues;
        Step {
            opens: chance(log_odds(&self.opens, change_features(before, line.cues))),
            closes: chance(log_odds(&self.closes, change_features(before, line.cues))),
            ratio,
        }
    }

    /// For each line, the chance that it is spoken.
    pub fn chances(&self, text: &Text) -> Vec<f32> {
        let steps: Vec<Step> = (0..text.lines.len()).map(|at| self.step(text, at)).collect();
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
