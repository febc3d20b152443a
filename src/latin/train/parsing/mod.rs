//! Trains the parser.
//!
//! The treebanks, which give syntax, are small. LASLA is large, but gives only tags. So a first
//! parser learns from the treebanks with their annotators' tags, and parses LASLA with its
//! annotators' tags, where it makes few mistakes. It then goes on to learn from both sets of trees,
//! but sees the words through the tagger, errors and all, as it will in use.

mod examples;
mod gradient;
mod learner;

use examples::Example;
use learner::Learner;
use rayon::prelude::*;

use super::annotated::AnnotatedText;
use super::data::TrainingData;
use crate::latin::decision::Decision;
use crate::latin::models::Models;
use crate::latin::parser::{MAIN_SCHEME, Parser, Workspace, whole_sentences};
use crate::latin::sentence::Written;
use crate::progress::Progress;

/// The play on which other parsers are compared. No tree of it is learnt, not even our own.
const UNPARSED: &str = "SenPhoen";

// How often each sentence is shown, on average: the treebanks' to the first parser and to the final
// one, and LASLA's poetry and the rest of it.
const FIRST_SHOWINGS: f32 = 7.0;
const FINAL_SHOWINGS: f32 = 2.0;
const POETRY_SHOWINGS: f32 = 3.0;
const PROSE_SHOWINGS: f32 = 0.3;
/// The tagger has learnt from LASLA, and errs there as on new text if so much context is hidden.
const HIDDEN_FROM_TAGGER: f32 = 0.25;

pub(super) fn train_parser(
    data: &TrainingData,
    models: &Models,
    progress: &dyn Progress,
) -> Parser {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut learner = Learner::new();
    let treebanks: Vec<&AnnotatedText> = data.treebanks.training.iter().collect();
    let treebank_words = as_printed(&treebanks, models);
    let annotated = examples(&treebanks, &treebank_words, models, 0.0);
    let rightly_tagged: Vec<Vec<Example>> =
        annotated.iter().map(|text| text.iter().map(Example::with_right_tags).collect()).collect();
    let mut course = Vec::new();
    for (text, examples) in treebanks.iter().zip(&rightly_tagged) {
        enrol(&mut course, examples, FIRST_SHOWINGS * emphasis(text), &mut rng);
    }
    teach(&mut learner, course, "Training a first parser", &mut rng, progress);

    let lasla: Vec<_> =
        data.training.iter().filter(|it| !it.is_late && !it.name.contains(UNPARSED)).collect();
    let lasla_words = as_printed(&lasla, models);
    let mut parsed = examples(&lasla, &lasla_words, models, HIDDEN_FROM_TAGGER);
    let first_parser = Parser::new(learner.weights.clone());
    parsed.par_iter_mut().for_each(|text| add_trees(text, &first_parser));
    let mut course = Vec::new();
    for (text, examples) in treebanks.iter().zip(&annotated) {
        enrol(&mut course, examples, FINAL_SHOWINGS * emphasis(text), &mut rng);
    }
    for (text, examples) in lasla.iter().zip(&parsed) {
        let times = if text.is_poetry() { POETRY_SHOWINGS } else { PROSE_SHOWINGS };
        enrol(&mut course, examples, times, &mut rng);
    }
    teach(&mut learner, course, "Training the parser", &mut rng, progress);
    Parser::new(learner.weights)
}

/// How much more often than others a treebank's text is shown. Verse is what users search.
fn emphasis(text: &AnnotatedText) -> f32 {
    let by_scheme = if text.scheme == MAIN_SCHEME { 2.0 } else { 1.0 };
    by_scheme * if text.is_verse { 1.5 } else { 1.0 }
}

fn as_printed(texts: &[&AnnotatedText], models: &Models) -> Vec<Vec<Written>> {
    texts.par_iter().map(|text| text.as_printed(models)).collect()
}

/// The sentences of each text. `words` holds each as it is printed.
fn examples<'a>(
    texts: &[&AnnotatedText],
    words: &'a [Vec<Written>],
    models: &Models,
    hidden_share: f32,
) -> Vec<Vec<Example<'a>>> {
    let texts = texts.par_iter().zip(words).map(|(text, words)| {
        let mut decision = Decision::default();
        let mut rng = fastrand::Rng::with_seed(1);
        let sentences = whole_sentences(words).into_iter().map(|range| {
            let sentence = models.tag_whole(&words[range.clone()], &mut decision, |decision| {
                decision.context.retain(|_| rng.f32() >= hidden_share);
            });
            Example::new(text, range, sentence)
        });
        sentences.collect()
    });
    texts.collect()
}

fn add_trees(examples: &mut [Example], parser: &Parser) {
    let mut workspace = Workspace::default();
    for example in examples {
        let tree = parser.parse(&example.with_right_tags().sentence, &mut workspace);
        example.set_tree(tree.into_iter().map(|(_, attachment)| attachment));
    }
}

/// Puts each example into the course so many `times`, on average.
fn enrol<'a, T>(course: &mut Vec<&'a T>, examples: &'a [T], times: f32, rng: &mut fastrand::Rng) {
    for example in examples {
        course.extend(std::iter::repeat_n(example, (times + rng.f32()) as usize));
    }
}

fn teach(
    learner: &mut Learner,
    mut course: Vec<&Example>,
    stage: &str,
    rng: &mut fastrand::Rng,
    progress: &dyn Progress,
) {
    rng.shuffle(&mut course);
    progress.stage(stage, course.len() as u64);
    learner.learn(&course, progress);
}
