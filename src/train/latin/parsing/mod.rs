//! Trains the parser.
//!
//! The treebanks, which give syntax, are small. LASLA is large, but gives only tags. So a first
//! parser learns from the treebanks with their annotators' tags, and parses LASLA's poetry with its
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
use super::folds::fold_of;
use super::schedule::Schedule;
use super::tagging::fit_tagger;
use crate::latin::models::Models;
use crate::latin::parser::{MAIN_SCHEME, Parser, Workspace, whole_sentences};
use crate::latin::tagger::network::Decision;
use crate::latin::tagger::network::Network;
use crate::latin::tagger::sentence::Written;
use crate::latin::tagger::{PASSES, tag_whole};
use crate::progress::Progress;

/// The play on which other parsers are compared. No tree of it is learnt, not even our own.
const UNPARSED: &str = "SenPhoen";

// How often each sentence is shown, on average: the treebanks' to the first parser and to the final
// one, and those of LASLA's poetry.
const FIRST_SHOWINGS: f32 = 5.0;
const FINAL_SHOWINGS: f32 = 4.0;
const POETRY_SHOWINGS: f32 = 10.0;

/// `running_texts` holds each of the training texts, looked up as if it were new.
pub(super) fn train_parser(
    data: &TrainingData,
    running_texts: &[Vec<Written>],
    models: &Models,
    progress: &dyn Progress,
) -> Parser {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut learner = Learner::new();
    let treebanks = &data.treebanks.training;
    let printed: Vec<Vec<Written>> = treebanks.par_iter().map(|it| it.as_printed(models)).collect();
    let texts = treebanks.par_iter().zip(&printed);
    let annotated: Vec<_> =
        texts.map(|(text, words)| examples(text, words, &models.tagger)).collect();
    let rightly_tagged: Vec<Vec<Example>> =
        annotated.iter().map(|text| text.iter().map(Example::with_right_tags).collect()).collect();
    let mut course = Vec::new();
    for (text, examples) in treebanks.iter().zip(&rightly_tagged) {
        enrol(&mut course, examples, FIRST_SHOWINGS * emphasis(text), &mut rng);
    }
    teach(&mut learner, course, "Training a first parser", &mut rng, progress);

    progress.stage("Tagging the poetry as if it were new", 2);
    let first_parser = Parser::new(learner.weights.clone());
    let halves = [0, 1].into_par_iter().flat_map_iter(|half| {
        let mut examples = half_of_the_poetry(&data.training, running_texts, half);
        add_trees(&mut examples, &first_parser);
        progress.advance(1);
        examples
    });
    let poetry: Vec<Example> = halves.collect();
    let mut course = Vec::new();
    for (text, examples) in treebanks.iter().zip(&annotated) {
        enrol(&mut course, examples, FINAL_SHOWINGS * emphasis(text), &mut rng);
    }
    enrol(&mut course, &poetry, POETRY_SHOWINGS, &mut rng);
    teach(&mut learner, course, "Training the parser", &mut rng, progress);
    Parser::new(learner.weights)
}

/// The tagger seldom errs on the texts that it learnt from, and a parser that saw those would learn to
/// trust it. So each half of the poetry is tagged by a tagger that learnt from all the other texts.
fn half_of_the_poetry<'a>(
    texts: &[AnnotatedText],
    running_texts: &'a [Vec<Written>],
    half: usize,
) -> Vec<Example<'a>> {
    let classical = texts.iter().zip(running_texts).filter(|(text, _)| !text.is_late);
    let (own, others): (Vec<_>, Vec<_>) =
        classical.partition(|(text, _)| text.is_poetry() && fold_of(text) % 2 == half);
    let tagger = fit_tagger(others.into_iter(), &Schedule { stage: "", epochs: 2 }, &());
    let own = own.into_iter().filter(|(text, _)| !text.name.contains(UNPARSED));
    own.flat_map(|(text, words)| examples(text, words, &tagger)).collect()
}

/// How much more often than others a treebank's text is shown. Verse is what users search.
fn emphasis(text: &AnnotatedText) -> f32 {
    let by_scheme = if text.scheme == MAIN_SCHEME { 2.0 } else { 1.0 };
    by_scheme * if text.is_verse { 1.5 } else { 1.0 }
}

/// The sentences of a text, whose `words` are as it is printed.
fn examples<'a>(
    text: &AnnotatedText,
    words: &'a [Written],
    tagger: &[Network; PASSES],
) -> Vec<Example<'a>> {
    let mut decision = Decision::default();
    let sentences = whole_sentences(words).into_iter().map(|range| {
        let sentence = tag_whole(tagger, &words[range.clone()], &mut decision);
        Example::new(text, range, sentence)
    });
    sentences.collect()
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
