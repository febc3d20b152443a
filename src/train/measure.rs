//! Retrains the models, and measures them on the works held out from training.

use std::path::Path;

use super::kinds::{fitting_labels, learn_kinds};
use super::latin::{
    AnalysedSentence, AnnotatedText, AnnotatedWord, TrainingData, train, write_meanings,
};
use crate::corpus::{self, Unit};
use crate::grammar::Label;
use crate::label::builtin::kinds::KindModel;
use crate::label::builtin::roles;
use crate::label::builtin::syntax::Syntax;
use crate::latin::{Case, Deprel, Models, Morph, Upos};
use crate::progress::Progress;
use crate::{Error, Result};

const HELD_OUT: &str = "held-out";
const TUNING: &str = "tuning";

/// How often the models, and a simple rule, agree with the annotators.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Figure {
    /// `held-out` or `tuning`, or the title of a held-out work with syntax.
    pub texts: &'static str,
    pub measure: &'static str,
    pub words: usize,
    pub accuracy: f64,
    /// Each form's commonest reading; for roles, case alone; for labels, the commonest one; for
    /// heads, the next word; for circumstances, case and preposition.
    pub baseline: f64,
}

/// Counts the right answers of the models and of the baseline.
#[derive(Default)]
struct RightAnswers {
    words: usize,
    by_models: usize,
    by_baseline: usize,
}

impl RightAnswers {
    fn add<T: PartialEq>(&mut self, right: T, by_models: T, by_baseline: T) {
        self.words += 1;
        self.by_models += usize::from(by_models == right);
        self.by_baseline += usize::from(by_baseline == right);
    }

    fn figure(self, texts: &'static str, measure: &'static str) -> Figure {
        let accuracy = self.by_models as f64 / self.words.max(1) as f64;
        let baseline = self.by_baseline as f64 / self.words.max(1) as f64;
        Figure { texts, measure, words: self.words, accuracy, baseline }
    }
}

/// Measures the embedded models, or with `out` trains new ones, writes them there and measures those.
pub(crate) fn run(
    folder: &Path,
    out: Option<&Path>,
    progress: &dyn Progress,
) -> Result<Vec<Figure>> {
    progress.stage("Reading the texts", 1);
    let data = TrainingData::read(folder, read_xml)?;
    let Some(out) = out else {
        return Ok(figures(Models::embedded(), KindModel::embedded(), &data));
    };
    std::fs::create_dir_all(out).map_err(Error::io(out))?;
    let models = train(&data, folder, progress)?;
    progress.stage("Learning the kinds of circumstance", 1);
    let kinds = learn_kinds(&data.harrington.training, &models);
    let kinds_file = (KindModel::FILE, kinds.clone().into_bytes());
    for (name, bytes) in models.files().into_iter().chain([kinds_file]) {
        let path = out.join(name);
        std::fs::write(&path, bytes).map_err(Error::io(&path))?;
    }
    write_meanings(folder, &models, out)?;
    let kinds = KindModel::read(&kinds).expect("the trainer writes what the model reads");
    Ok(figures(&models, &kinds, &data))
}

fn read_xml(path: &Path) -> Result<Vec<AnalysedSentence>> {
    let mut sentences = Vec::new();
    for document in corpus::read(path, Unit::Line, None)? {
        for read in document.passages {
            let Some(words) = read.analysis else { continue };
            sentences.push(AnalysedSentence {
                work: document.work.clone(),
                text: read.text,
                words,
            });
        }
    }
    Ok(sentences)
}

fn figures(models: &Models, kinds: &KindModel, data: &TrainingData) -> Vec<Figure> {
    let mut figures = Vec::new();
    figures.extend(tagging_figures(models, HELD_OUT, &data.reported));
    for (title, text) in &data.treebanks.reported {
        figures.extend(syntax_figures(models, title, text));
    }
    figures.push(circumstance_figure(models, kinds, &data.harrington.reported));
    figures.extend(other_latin_figures(models, HELD_OUT, &data.reported, &data.late_reported));
    figures.extend(tagging_figures(models, TUNING, &data.tuning));
    figures.extend(other_latin_figures(models, TUNING, &data.tuning, &data.late_tuning));
    figures.retain(|figure| figure.words > 0);
    figures
}

/// Whether the words that Harrington marks as circumstances get a label that fits his relation.
fn circumstance_figure(models: &Models, kinds: &KindModel, texts: &[AnnotatedText]) -> Figure {
    let mut fitting = RightAnswers::default();
    for text in texts {
        let words = text.as_printed(models);
        let (readings, attachments) = models.analyse(&words);
        let mut syntax = Syntax::new(&words, &readings, &attachments);
        syntax.kinds = kinds;
        for (at, word) in text.words.iter().enumerate() {
            let Some(labels) = fitting_labels(&word.relation) else { continue };
            let by_case = match readings[at].morph.case() {
                _ if syntax.has_preposition(at) => Label::CircumPlace,
                Some(Case::Loc) => Label::CircumPlace,
                Some(Case::Dat) => Label::CircumOut,
                Some(Case::Abl) => Label::CircumInstr,
                _ => Label::Unk,
            };
            let label = roles::label(&syntax, at);
            fitting.add(true, labels.contains(&label), labels.contains(&by_case));
        }
    }
    fitting.figure(HELD_OUT, "kind of circumstance")
}

/// The figures for verse that has lost its capitals, and for late Latin.
fn other_latin_figures(
    models: &Models,
    name: &'static str,
    verse: &[AnnotatedText],
    late: &[AnnotatedText],
) -> [Figure; 3] {
    let lower_case: Vec<_> = verse.iter().map(AnnotatedText::without_capitals).collect();
    let [lemma, upos, ..] = tagging_figures(models, name, &lower_case);
    let [late_lemma, ..] = tagging_figures(models, name, late);
    [
        Figure { measure: "lemma, in lower case", ..lemma },
        Figure { measure: "part of speech, in lower case", ..upos },
        Figure { measure: "lemma, in late Latin", ..late_lemma },
    ]
}

fn tagging_figures(models: &Models, name: &'static str, texts: &[AnnotatedText]) -> [Figure; 4] {
    let mut lemma = RightAnswers::default();
    let mut upos = RightAnswers::default();
    let mut case = RightAnswers::default();
    let mut case_where_present = RightAnswers::default();
    for text in texts {
        let words = text.as_printed(models);
        let (readings, _) = models.analyse(&words);
        for (word, reading) in text.words.iter().zip(readings) {
            let (commonest_lemma, commonest) = models.commonest_reading(&word.form);
            lemma.add(&*word.lemma, &*reading.lemma, &*commonest_lemma);
            upos.add(word.morph.upos(), reading.morph.upos(), commonest.upos());
            case.add(word.morph.case(), reading.morph.case(), commonest.case());
            if word.morph.case().is_some() {
                case_where_present.add(word.morph.case(), reading.morph.case(), commonest.case());
            }
        }
    }
    [
        lemma.figure(name, "lemma"),
        upos.figure(name, "part of speech"),
        case.figure(name, "case"),
        case_where_present.figure(name, "case, of words that have one"),
    ]
}

/// Whether words get their heads and relations; whether subjects, objects and obliques land in the
/// right branch; and whether every word gets the label that the annotators' own analysis leads to.
fn syntax_figures(models: &Models, title: &'static str, text: &AnnotatedText) -> [Figure; 6] {
    let printed = text.as_printed(models);
    let (readings, attachments) = models.analyse(&printed);
    let parsed = Syntax::new(&printed, &readings, &attachments);

    let annotated = text.as_annotated(models);
    let (annotated_readings, _) = models.analyse(&annotated);
    let annotated_attachments = text.attachments();
    let ideal = Syntax::new(&annotated, &annotated_readings, &annotated_attachments);

    let [mut head, mut relation, mut subtype, mut role, mut branch, mut leaf] =
        std::array::from_fn(|_| RightAnswers::default());
    for (at, word) in text.words.iter().enumerate() {
        let right = annotated_attachments[at];
        let found = attachments[at];
        let guess = (1, Deprel::Amod);
        head.add(right.head, found.head, guess.0);
        relation.add((right.head, right.deprel.base()), (found.head, found.deprel.base()), guess);
        subtype.add((right.head, right.deprel), (found.head, found.deprel), guess);
        let label = roles::label(&parsed, at);
        let ideal_label = roles::label(&ideal, at);
        branch.add(ideal_label.branch(), label.branch(), Label::Act);
        leaf.add(ideal_label, label, Label::ActVerb);
        if let Some(right) = annotated_branch(word) {
            let (_, commonest) = models.commonest_reading(&word.form);
            role.add(right, label.branch(), branch_by_case(commonest));
        }
    }
    [
        head.figure(title, "head"),
        relation.figure(title, "head and relation"),
        subtype.figure(title, "head, relation and subtype"),
        role.figure(title, "role"),
        branch.figure(title, "branch"),
        leaf.figure(title, "leaf"),
    ]
}

/// The branch of a noun, name or pronoun that the treebank marks as a subject, object or oblique.
fn annotated_branch(word: &AnnotatedWord) -> Option<Label> {
    if !matches!(word.morph.upos()?, Upos::Noun | Upos::Propn | Upos::Pron) {
        return None;
    }
    match word.relation.split(':').next()? {
        "nsubj" => Some(Label::Subj),
        "obj" => Some(Label::Obj),
        "obl" => Some(Label::Act),
        _ => None,
    }
}

fn branch_by_case(morph: Morph) -> Label {
    match morph.case() {
        Some(Case::Nom | Case::Voc) => Label::Subj,
        Some(Case::Acc) => Label::Obj,
        _ => Label::Act,
    }
}
