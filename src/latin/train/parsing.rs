//! Trains the parser.
//!
//! The treebanks, which give syntax, are small. LASLA is large, but gives only tags. So a first
//! parser learns from the treebanks with their annotators' tags, and parses LASLA's verse with its
//! annotators' tags, where it makes few mistakes. The final parser learns from both sets of links,
//! but sees the words through the tagger, errors and all, as it will in use.

use std::ops::Range;

use super::annotated::AnnotatedText;
use super::data::TrainingData;
use super::learner::Learner;
use super::schedule::Schedule;
use crate::latin::decision::Decision;
use crate::latin::models::Models;
use crate::latin::parser::{LinkScorer, MAIN_TREEBANK, Parser, parse};
use crate::latin::parser_features::LAYOUT;
use crate::latin::sentence::{Written, sentences};
use crate::latin::syntax::{Link, Relation};
use crate::latin::tagged::TaggedSentence;
use crate::progress::Progress;

/// The chance, in 256, that a feature of the context is hidden from one example.
const DROPOUT: u8 = 24;

/// A tagged sentence and the links that the parser should find in it.
struct Example<'a> {
    treebank: usize,
    sentence: TaggedSentence<'a>,
    links: Vec<Link>,
}

/// One text with its annotators' tags, and with the tags left to the tagger.
struct TextVersions {
    annotated: Vec<Written>,
    printed: Vec<Written>,
}

impl TextVersions {
    fn of(text: &AnnotatedText, models: &Models) -> TextVersions {
        TextVersions { annotated: text.as_annotated(models), printed: text.as_printed(models) }
    }
}

pub(super) fn train_parser(
    data: &TrainingData,
    models: &Models,
    progress: &dyn Progress,
) -> Parser {
    let mut decision = Decision::default();
    let treebank_texts: Vec<_> =
        data.treebanks.iter().map(|(_, text)| TextVersions::of(text, models)).collect();
    let mut first_examples = Vec::new();
    let mut final_examples = Vec::new();
    for (&(treebank, ref text), versions) in data.treebanks.iter().zip(&treebank_texts) {
        let text_links = text.links();
        let copies = if text.is_verse { 2 } else { 1 };
        for range in sentences(&versions.printed) {
            let links = links_within(&text_links, &range);
            for _ in 0..copies {
                let sentence = models.tag(&versions.annotated[range.clone()], &mut decision);
                first_examples.push(Example { treebank, sentence, links: links.clone() });
                let sentence = models.tag(&versions.printed[range.clone()], &mut decision);
                final_examples.push(Example { treebank, sentence, links: links.clone() });
            }
        }
    }
    let schedule = Schedule { stage: "Training a first parser", epochs: 5 };
    let first_parser = fit(&mut first_examples, &schedule, progress);

    let poetry = data.training.iter().filter(|text| text.is_poetry());
    let poetry: Vec<_> = poetry.map(|text| TextVersions::of(text, models)).collect();
    for versions in &poetry {
        for range in sentences(&versions.printed) {
            let annotated = models.tag(&versions.annotated[range.clone()], &mut decision);
            let readings = annotated.best_readings();
            let links = parse(&annotated, &readings, MAIN_TREEBANK, &mut decision, &first_parser);
            let sentence = models.tag(&versions.printed[range], &mut decision);
            final_examples.push(Example { treebank: MAIN_TREEBANK, sentence, links });
        }
    }
    let schedule = Schedule { stage: "Training the parser", epochs: 4 };
    fit(&mut final_examples, &schedule, progress)
}

/// The links of one sentence, with heads counted from its start. A head outside it is dropped.
fn links_within(text_links: &[Link], sentence: &Range<usize>) -> Vec<Link> {
    let mut links = text_links[sentence.clone()].to_vec();
    for link in &mut links {
        link.head =
            link.head.filter(|head| sentence.contains(head)).map(|head| head - sentence.start);
    }
    links
}

fn fit(examples: &mut [Example], schedule: &Schedule, progress: &dyn Progress) -> Parser {
    let mut heads = Learner::new(LAYOUT, DROPOUT);
    let mut relations = Learner::new(LAYOUT, DROPOUT);
    let mut decision = Decision::default();
    schedule.run(examples, progress, |Example { treebank, sentence, links }, rate| {
        let scorer = LearningScorer { heads: &mut heads, relations: &mut relations, links, rate };
        parse(sentence, &sentence.best_readings(), *treebank, &mut decision, scorer);
    });
    Parser { heads: heads.finish(), relations: relations.finish() }
}

/// Scores each of the parser's decisions in one sentence, and learns from the right answer.
struct LearningScorer<'a> {
    heads: &'a mut Learner,
    relations: &'a mut Learner,
    /// The right ones.
    links: &'a [Link],
    rate: f32,
}

impl LinkScorer for LearningScorer<'_> {
    fn score_heads(&mut self, at: usize, heads: &[Option<usize>], decision: &mut Decision) {
        let right = self.links[at].head;
        self.heads.learn(decision, self.rate, |candidate| heads[candidate] == right);
    }

    fn score_relations(&mut self, at: usize, decision: &mut Decision) {
        let right = self.links[at].relation;
        self.relations.learn(decision, self.rate, |candidate| Relation::ALL[candidate] == right);
    }
}
