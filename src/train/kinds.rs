//! Learns the kinds of circumstance from Harrington's treebank.
//!
//! The model is a logistic regression. It sees each noun as our own tagger and parser read it,
//! mistakes included. A penalty on large weights keeps a rare word from deciding alone.

use std::collections::BTreeMap;

use super::descent::minimise;
use super::latin::AnnotatedText;
use crate::grammar::Label::{self, *};
use crate::label::builtin::circumstance::Setting;
use crate::label::builtin::kinds::Kind::{self, *};
use crate::label::builtin::kinds::{Weights, sum};
use crate::label::builtin::phrases::plain_phrase;
use crate::label::builtin::syntax::Syntax;
use crate::latin::Models;

/// Harrington's relations, the kind that they teach, and the labels that fit them. He does not part
/// time from place, and his students call most ablatives of means `AB-MANN`.
#[rustfmt::skip]
const RELATIONS: &[(&[&str], Option<Kind>, &[Label])] = &[
    (&["AB-LOCAT", "L-LOCAT", "AB-ORIENT", "AB-SEPAR"], Some(Where), &[CircumPlace, CircumTime]),
    (&["A-ORIENT"],                                     None,        &[CircumPlace, CircumTime, CircumOut]),
    (&["A-EXTENT"],                                     None,        &[CircumPlace, CircumTime, CircumNum]),
    (&["AB-MEANS", "AB-MANN", "AB-RESPECT"],            Some(How),   &[CircumInstr, CircumType]),
    (&["AB-ACCOMP"],                                    Some(How),   &[CircumType]),
    (&["AB-CAUSE"],                                     Some(Why),   &[CircumReas]),
    (&["D-IO", "D-INTER", "D-REFER", "D-PURP"],         Some(Whom),  &[CircumOut]),
    (&["AB-AGENT", "D-AGENT"],                          Some(Doer),  &[CircumInstr]),
    (&["AB-DEGDIF", "AB-PRICE"],                        None,        &[CircumNum]),
];

const PENALTY: f32 = 2.5;
/// An example in verse counts as so many in prose.
const VERSE_WEIGHT: f32 = 2.0;
/// A cue with no weight so large is left out of the file.
const LEAST_WEIGHT: f32 = 0.25;

const HEADING: &str = "\
# The kinds of circumstance, learnt by `vestigia-train labeller` from Harrington's treebank.
#
# It is asked about an ablative or a dative that has no preposition (-), or has ab, de or ex. The
# rows that fit the noun are added up, and the kind with the greatest sum wins. `where` is also
# whence and when, and `how` is means or manner; the role table parts them by the noun's class.
# A class is from classes.txt, and a verb's sense from senses.txt.
#
# where   how   why  whom  doer  cue
";

/// The labels that fit one of Harrington's relations, if it is a circumstance.
pub(super) fn fitting_labels(relation: &str) -> Option<&'static [Label]> {
    RELATIONS.iter().find(|row| row.0.contains(&relation)).map(|row| row.2)
}

fn taught_kind(relation: &str) -> Option<Kind> {
    RELATIONS.iter().find(|row| row.0.contains(&relation))?.1
}

struct Example {
    /// The numbers of its cues.
    cues: Vec<usize>,
    kind: Kind,
    weight: f32,
}

/// The text of the model's file.
pub(super) fn learn_kinds(texts: &[AnnotatedText], models: &Models) -> String {
    let mut numbers: BTreeMap<String, usize> = BTreeMap::new();
    let mut examples = Vec::new();
    for text in texts {
        let words = text.as_printed(models);
        let (readings, attachments) = models.analyse(&words);
        let syntax = Syntax::new(&words, &readings, &attachments);
        for (at, word) in text.words.iter().enumerate() {
            let Some(kind) = taught_kind(&word.relation) else { continue };
            let setting = Setting::of(&syntax, at, plain_phrase(&syntax, at));
            let Some(cues) = setting.and_then(|setting| setting.cues()) else { continue };
            let cues = cues.iter().map(|cue| {
                let next = numbers.len();
                *numbers.entry(cue.join(" ").trim_end().to_owned()).or_insert(next)
            });
            let weight = if text.is_verse { VERSE_WEIGHT } else { 1.0 };
            examples.push(Example { cues: cues.collect(), kind, weight });
        }
    }
    let weights =
        minimise(numbers.len(), PENALTY, |weights, slopes| add_slopes(&examples, weights, slopes));
    let mut file = HEADING.to_owned();
    for (cue, number) in numbers {
        if weights[number].iter().any(|weight| weight.abs() >= LEAST_WEIGHT) {
            // Adding nought turns -0 into 0.
            let rounded = weights[number].map(|weight| (weight * 10.0).round() / 10.0 + 0.0);
            let cells = rounded.map(|weight| format!("{weight:6.1}")).concat();
            file += &format!(" {cells}  {cue}\n");
        }
    }
    file
}

/// For each cue, the direction in which the examples become likelier.
fn add_slopes(examples: &[Example], weights: &[Weights], gradients: &mut [Weights]) {
    for example in examples {
        let odds = sum(example.cues.iter().map(|&cue| &weights[cue])).map(f32::exp);
        let total: f32 = odds.iter().sum();
        for (column, kind) in Kind::ALL.into_iter().enumerate() {
            let error = f32::from(kind == example.kind) - odds[column] / total;
            for &cue in &example.cues {
                gradients[cue][column] += example.weight * error;
            }
        }
    }
}
