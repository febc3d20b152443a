//! Learns lengths from verse that nobody has scanned.
//!
//! Spelling alone leaves most lines one reading, and that reading shows the length of each open
//! syllable. Weights fitted to those lines settle more lines, and so on for a few rounds. The verse
//! is kept in two halves, each scanned with what the other taught, so that no wrong guess can
//! confirm itself. The same poems always give the same bytes.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::answers::{Answer, settled};
use super::lengths::{FEATURES, Form, Question};
use super::metre::Metre;
use super::poem::{Genre, Line, fit_lines};
use super::readings::{self, bears_on};
use super::weights::{Example, Tally, Weights};
use crate::latin::morph::Morph;

const ROUNDS: usize = 4;
const SLOTS: usize = 256 * 1024;
const READING_SLOTS: usize = 96 * 1024;
/// Poems are dealt to the two halves in runs of this many lines.
const RUN: usize = 200;
/// A run with fewer lines that scan is in some other metre, or in none.
const LEAST_SHARE: f32 = 0.4;

/// The answers seen for each folded word, by question and letter.
type Evidence = BTreeMap<Vec<u8>, BTreeMap<(Question, usize), Tally>>;

/// Learns from the rows of any texts; those that are not in the metres known are passed over.
pub(super) fn learn_lengths(texts: &[Vec<&str>]) -> Weights {
    let runs: Vec<&[&str]> = texts.iter().flat_map(|rows| rows.chunks(RUN)).collect();
    let halves = [0, 1].map(|half| runs.iter().copied().skip(half).step_by(2).collect::<Vec<_>>());
    let mut weights = [Weights::untrained(), Weights::untrained()];
    for _ in 1..ROUNDS {
        let (first, second) = rayon::join(
            || fit(&observe([(&halves[0], &weights[1])])),
            || fit(&observe([(&halves[1], &weights[0])])),
        );
        weights = [first, second];
    }
    fit(&observe([(&halves[0], &weights[1]), (&halves[1], &weights[0])]))
}

fn observe<const N: usize>(parts: [(&Vec<&[&str]>, &Weights); N]) -> Evidence {
    let mut evidence = Evidence::new();
    for (runs, weights) in parts {
        for batch in runs.chunks(32) {
            let fitted: Vec<Vec<Line>> =
                batch.par_iter().map(|run| verse_in(run, weights)).collect();
            for line in fitted.iter().flatten() {
                note_answers(line, &mut evidence);
            }
        }
    }
    evidence
}

fn verse_in(run: &[&str], weights: &Weights) -> Vec<Line> {
    let mut lines = fit_lines(run, weights, Genre::Lesson);
    lines.retain(|line| line.scans() && line.metre != Metre::HalfLine);
    if (lines.len() as f32) < LEAST_SHARE * run.len() as f32 {
        lines.clear();
    }
    lines
}

fn note_answers(line: &Line, evidence: &mut Evidence) {
    for Answer { word, question, letter, yes } in settled(line) {
        let form = line.words.words[word].letters.folded().to_vec();
        evidence.entry(form).or_default().entry((question, letter)).or_default().add(yes);
    }
}

fn fit(evidence: &Evidence) -> Weights {
    let mut examples: Vec<Example<FEATURES>> = Vec::new();
    for (word, seen) in evidence {
        let form = Form::new(word);
        examples.extend(seen.iter().map(|(&(question, letter), &tally)| Example {
            features: form.features(question, letter),
            prior: form.rule_of_thumb(question, letter),
            tally,
        }));
    }
    Weights::fit(&mut examples, SLOTS)
}

/// A line of annotated verse: its text, and the lemma and inflection of each token.
pub(crate) struct AnnotatedLine<'a> {
    pub text: String,
    pub readings: Vec<(&'a str, Morph)>,
}

/// Learns which quantities go with which readings.
pub(super) fn learn_readings(poems: &[Vec<AnnotatedLine>], lengths: &Weights) -> Weights {
    let mut seen: BTreeMap<[u64; readings::FEATURES], Tally> = BTreeMap::new();
    for poem in poems {
        let texts: Vec<&str> = poem.iter().map(|line| &*line.text).collect();
        for (line, annotated) in fit_lines(&texts, lengths, Genre::Verse).iter().zip(poem) {
            for answer in settled(line) {
                let word = &line.words.words[answer.word];
                let letters = word.letters.folded();
                let reading = annotated.readings.get(word.token);
                if let Some(&(lemma, morph)) = reading.filter(|_| bears_on(&answer, letters)) {
                    let features = readings::features(letters, &answer, lemma, morph);
                    seen.entry(features).or_default().add(answer.yes);
                }
            }
        }
    }
    let examples =
        seen.into_iter().map(|(features, tally)| Example { features, prior: 0.0, tally });
    Weights::fit(&mut examples.collect::<Vec<_>>(), READING_SLOTS)
}
