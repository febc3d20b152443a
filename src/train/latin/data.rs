//! Which texts are trained on, tuned on and reported on.

use std::path::{Path, PathBuf};

use super::annotated::AnnotatedText;
use super::annotated::{empty_text, is_among};
use super::conllu;
use super::editions::{Editions, PrintedName};
use super::files::{file_name, files_named};
use super::harrington::Harrington;
use super::late::{self, Conventions};
use super::treebanks::{Treebanks, XmlReader};
use crate::Result;

/// Parts of LASLA's file names. The figures for morphology are measured on these works.
const REPORTED: [&str; 3] = ["Vergilius_Georgica", "Ovidius_Metamorphoseon", "Horatius_Carmina"];
/// The tagger's design and settings were chosen on these.
const TUNING: [&str; 4] = ["SenHerFu", "SenOedip", "OvFasti4", "HorEpodi"];
/// These are in the treebanks too, and the parser must meet tags as they are on unseen text.
const LEFT_TO_PARSER: [&str; 2] = ["SenAgamn", "TacGerma"];

/// Parts of the late texts' file names: those that are reported on, and those that were tuned on.
const LATE_REPORTED: [&str; 8] =
    ["ammien", "commodien", "cyprien", "eginhard", "gregoire", "jerome", "sidoine", "vegece"];
const LATE_TUNING: [&str; 4] = ["augustin", "bede", "salvien", "tertullien"];

/// The annotated texts, punctuated as their editions are.
#[derive(Default)]
pub(crate) struct TrainingData {
    pub(super) training: Vec<AnnotatedText>,
    pub tuning: Vec<AnnotatedText>,
    pub reported: Vec<AnnotatedText>,
    pub late_tuning: Vec<AnnotatedText>,
    pub late_reported: Vec<AnnotatedText>,
    pub treebanks: Treebanks,
    pub harrington: Harrington,
    pub(super) names: Vec<PrintedName>,
    /// The lexicon's key of each form in the editions.
    pub(super) printed_keys: Vec<String>,
}

impl TrainingData {
    /// Reads `lasla`, `late`, `syntax`, `treebanks` and `corpus` in a data folder.
    pub fn read(folder: &Path, read_xml: XmlReader) -> Result<TrainingData> {
        let lasla = files_named(&folder.join("lasla"), ".conllu")?;
        let editions = Editions::read(&folder.join("corpus"))?;
        let mut data = TrainingData { names: editions.names(), ..TrainingData::default() };
        data.printed_keys = editions.keys();
        for path in lasla {
            let mut text = empty_text(file_name(&path));
            conllu::read(&path, |_, sentence| text.append(sentence))?;
            data.add_lasla_text(text, &editions);
        }
        data.add_late_texts(&files_named(&folder.join("late"), ".tsv")?)?;
        data.treebanks = Treebanks::read(folder, read_xml, &editions)?;
        data.harrington = Harrington::read(&folder.join("syntax"), &editions)?;
        Ok(data)
    }

    fn add_lasla_text(&mut self, mut text: AnnotatedText, editions: &Editions) {
        if is_among(&text.name, &REPORTED) {
            editions.punctuate(&mut text);
            self.reported.push(text);
        } else if is_among(&text.name, &TUNING) {
            editions.punctuate(&mut text);
            self.tuning.push(text);
        } else if !is_among(&text.name, &LEFT_TO_PARSER) {
            editions.punctuate_for_training(&mut text);
            self.training.push(text);
        }
    }

    /// The texts that are measured keep their annotators' lemmas.
    fn add_late_texts(&mut self, paths: &[PathBuf]) -> Result<()> {
        let conventions = Conventions::of(&self.training);
        let mut training = Vec::new();
        for path in paths {
            let mut text = late::read(path, &conventions)?;
            if is_among(&text.name, &LATE_REPORTED) {
                self.late_reported.push(text);
            } else if is_among(&text.name, &LATE_TUNING) {
                self.late_tuning.push(text);
            } else {
                text.words.iter_mut().for_each(|word| conventions.respell(word));
                training.push(text);
            }
        }
        self.training.extend(training);
        Ok(())
    }
}
