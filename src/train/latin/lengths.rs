//! Learns lengths from verse that nobody has scanned.
//!
//! Spelling alone leaves most lines one reading, and that reading shows the length of each open
//! syllable. Weights fitted to those lines settle more lines, and so on for a few rounds. The verse
//! is kept in two halves, each scanned with what the other taught, so that no wrong guess can
//! confirm itself. The same poems always give the same bytes.

use super::annotated::AnnotatedText;
use super::files::{files_named, read_file};
use crate::Result;
use crate::algebra::{logistic, slot_of};
use crate::latin::metre::Scanner;
use crate::train::descent::{Descent, Rule, Slope, falling};
use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;

use crate::latin::metre::answers::{Answer, settled};
use crate::latin::metre::lengths::{FEATURES, Form, Question};
use crate::latin::metre::poem::{Line, fit_lines};
use crate::latin::metre::readings::{self, bears_on};
use crate::latin::metre::schemes::Metre;
use crate::latin::metre::stanzas::Genre;
use crate::latin::metre::weights::{STEP, Weights};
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

/// Learns from the rows of any texts; those that are not in the common metres are passed over.
fn learn_lengths(texts: &[Vec<&str>]) -> Weights {
    let runs: Vec<&[&str]> = texts.iter().flat_map(|rows| rows.chunks(RUN)).collect();
    let halves = [0, 1].map(|half| runs.iter().copied().skip(half).step_by(2).collect::<Vec<_>>());
    let mut weights = [0, 1].map(|_| Weights(vec![0].into()));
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
    lines.retain(|line| line.scans() && line.metre.is_some_and(Metre::is_common));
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
    fit_table(&mut examples, SLOTS)
}

/// A line of annotated verse: its text, and the lemma and inflection of each token.
struct AnnotatedLine<'a> {
    pub text: String,
    pub readings: Vec<(&'a str, Morph)>,
}

/// Learns which quantities go with which readings.
fn learn_readings(poems: &[Vec<AnnotatedLine>], lengths: &Weights) -> Weights {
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
    fit_table(&mut examples.collect::<Vec<_>>(), READING_SLOTS)
}

/// `corpus` is the folder of editions.
pub(super) fn train_scanner(corpus: &Path, annotated: &[AnnotatedText]) -> Result<Scanner> {
    let files = files_named(corpus, ".tess")?;
    let files: Vec<String> = files.iter().map(|path| read_file(path)).collect::<Result<_>>()?;
    let texts: Vec<Vec<&str>> =
        files.iter().map(|tess| tess.lines().map(untagged).collect()).collect();
    let poems = annotated.iter().filter(|text| text.is_poetry()).map(annotated_lines);
    let lengths = learn_lengths(&texts);
    Ok(Scanner { readings: learn_readings(&poems.collect::<Vec<_>>(), &lengths), lengths })
}

fn untagged(row: &str) -> &str {
    row.split_once('>').map_or(row, |(_tag, text)| text)
}

fn annotated_lines(text: &AnnotatedText) -> Vec<AnnotatedLine<'_>> {
    let lines = text.lines().zip(text.line_texts()).map(|(words, text)| AnnotatedLine {
        text,
        readings: words.iter().map(|word| (&*word.lemma, word.morph)).collect(),
    });
    lines.collect()
}

/// One question with its observed answers.
struct Example<const FEATURES: usize> {
    features: [u64; FEATURES],
    /// The log-odds before any weight is added.
    prior: f32,
    tally: Tally,
}

/// How often a question was answered each way.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    yes: f32,
    no: f32,
}

impl Tally {
    fn add(&mut self, yes: bool) {
        if yes {
            self.yes += 1.0;
        } else {
            self.no += 1.0;
        }
    }
}

/// Fits a table in a seeded order. An example counts by the logarithm of its frequency, since it is
/// the rare words that unseen ones resemble.
fn fit_table<const FEATURES: usize>(examples: &mut [Example<FEATURES>], slots: usize) -> Weights {
    const PASSES: usize = 8;
    // The decay draws a weight towards nothing at each use, which keeps collisions harmless.
    let rule = Rule { momentum: 0.0, memory: 0.0, damping: 16.0, decay: 0.0005 };
    let mut descent = Descent::new(rule, slots, 1);
    let mut weights = vec![[0.0]; slots];
    let mut rng = fastrand::Rng::with_seed(1);
    for pass in 0..PASSES {
        rng.shuffle(examples);
        for Example { features, prior, tally } in examples.iter() {
            let used = features.map(|feature| slot_of(feature, slots));
            let log_odds = prior + used.iter().map(|&slot| weights[slot][0]).sum::<f32>();
            let seen = tally.yes + tally.no;
            let slope = [(tally.yes / seen - logistic(log_odds)) * seen.ln_1p().min(4.0)];
            for slot in used {
                descent.step(slot, &mut weights[slot], Slope::of(&slope), falling(pass, PASSES));
            }
        }
    }
    Weights(weights.iter().map(|[weight]| (weight / STEP).round() as i8 as u8).collect())
}
