//! Retrains the models, and measures them on the works held out from training.

use std::path::Path;

use super::analyse;
use super::roles::Syntax;
use crate::grammar::Label;
use crate::latin::train::{Data, Gold, Text, train};
use crate::latin::{Case, Link, Models, Morph, Reading, Upos, Written};
use crate::progress::Progress;
use crate::{Error, Result};

/// How often the models, and a simple rule, agree with the annotators.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Figure {
    /// `held-out` or `tuning`.
    pub texts: &'static str,
    pub measure: &'static str,
    pub words: usize,
    pub accuracy: f64,
    /// Each form's commonest reading; for roles, case alone; for labels, the commonest one.
    pub baseline: f64,
}

impl Figure {
    /// `outcomes` tells for each word whether the model and the baseline were right.
    fn of(
        texts: &'static str,
        measure: &'static str,
        outcomes: impl Iterator<Item = (bool, bool)>,
    ) -> Figure {
        let (mut words, mut model, mut baseline) = (0, 0u32, 0u32);
        for outcome in outcomes {
            words += 1;
            model += u32::from(outcome.0);
            baseline += u32::from(outcome.1);
        }
        let share = |right| f64::from(right) / words.max(1) as f64;
        Figure { texts, measure, words, accuracy: share(model), baseline: share(baseline) }
    }
}

/// Measures the embedded models, or with `out` trains new ones, writes them there and measures those.
pub(crate) fn run(
    folder: &Path,
    out: Option<&Path>,
    progress: &dyn Progress,
) -> Result<Vec<Figure>> {
    progress.stage("Reading the texts", 1);
    let data = Data::read(folder)?;
    let Some(out) = out else { return Ok(figures(Models::embedded(), &data)) };
    std::fs::create_dir_all(out).map_err(Error::io(out))?;
    let models = train(&data, folder, progress)?;
    for (name, bytes) in models.files() {
        let path = out.join(name);
        std::fs::write(&path, bytes).map_err(Error::io(&path))?;
    }
    Ok(figures(&models, &data))
}

fn figures(models: &Models, data: &Data) -> Vec<Figure> {
    let mut figures = morphology(models, "held-out", &data.reported);
    figures.extend(roles(models, &data.play));
    figures.extend(morphology(models, "tuning", &data.tuning));
    figures.retain(|figure| figure.words > 0);
    figures
}

fn morphology(models: &Models, name: &'static str, texts: &[Text]) -> Vec<Figure> {
    type Answer = (String, Morph);
    let mut answers: Vec<(&Gold, Answer, Answer)> = Vec::new();
    for text in texts {
        let words = models.running(text);
        for (gold, reading) in text.words.iter().zip(analyse(models, &words).0) {
            answers.push((
                gold,
                (reading.lemma.to_string(), reading.morph),
                models.commonest(&gold.form),
            ));
        }
    }
    let figure = |measure, counted: fn(&Gold) -> bool, right: fn(&Gold, &Answer) -> bool| {
        let answers = answers.iter().filter(|(gold, ..)| counted(gold));
        Figure::of(
            name,
            measure,
            answers.map(|(gold, model, base)| (right(gold, model), right(gold, base))),
        )
    };
    let same_case = |gold: &Gold, answer: &Answer| gold.morph.case() == answer.1.case();
    vec![
        figure("lemma", |_| true, |gold, answer| gold.lemma == answer.0),
        figure("part of speech", |_| true, |gold, answer| gold.morph.upos() == answer.1.upos()),
        figure("case", |_| true, same_case),
        figure("case, of words that have one", |gold| gold.morph.case().is_some(), same_case),
    ]
}

/// Whether subjects, objects and obliques, with their subtypes, land in the right branch; and
/// whether every word gets the label that the annotators' own analysis leads to.
fn roles(models: &Models, play: &Text) -> [Figure; 4] {
    let labels = |words: &[Written], readings: &[&Reading], links: &[Link]| -> Vec<Label> {
        let syntax = Syntax::new(words, readings, links);
        (0..words.len()).map(|at| syntax.label(at)).collect()
    };
    let (words, annotated) = (models.running(play), models.annotated(play));
    let (readings, links) = analyse(models, &words);
    let found = labels(&words, &readings, &links);
    let ideal = labels(&annotated, &analyse(models, &annotated).0, &play.links());
    let role = |measure, case: &dyn Fn(usize) -> Option<Case>| {
        let outcomes = play.words.iter().enumerate().filter_map(|(at, gold)| {
            let wanted = match gold.relation.split(':').next()? {
                "nsubj" => Label::Subj,
                "obj" => Label::Obj,
                "obl" => Label::Act,
                _ => return None,
            };
            let by_case = match case(at) {
                Some(Case::Nom | Case::Voc) => Label::Subj,
                Some(Case::Acc) => Label::Obj,
                _ => Label::Act,
            };
            let nominal = matches!(gold.morph.upos()?, Upos::Noun | Upos::Propn | Upos::Pron);
            nominal.then(|| (found[at].branch() == wanted, by_case == wanted))
        });
        Figure::of("held-out", measure, outcomes)
    };
    let every_word = |measure, level: fn(Label) -> Label, commonest| {
        let pairs = found.iter().zip(&ideal).map(|(&found, &ideal)| (level(found), level(ideal)));
        Figure::of(
            "held-out",
            measure,
            pairs.map(|(found, ideal)| (found == ideal, ideal == commonest)),
        )
    };
    [
        role("role", &|at| models.commonest(&play.words[at].form).1.case()),
        role("role, against the tagger's case", &|at| readings[at].morph.case()),
        every_word("branch", Label::branch, Label::Act),
        every_word("leaf", |leaf| leaf, Label::ActVerb),
    ]
}
