//! Which texts are trained on, tuned on and reported on.

use std::path::Path;

use super::conllu::{self, Text, file_name, files};
use super::editions::Editions;
use crate::Result;

/// Parts of LASLA's file names. The figures for morphology are measured on these works.
const REPORTED: [&str; 3] = ["Vergilius_Georgica", "Ovidius_Metamorphoseon", "Horatius_Carmina"];
/// The tagger's design and settings were chosen on these.
const TUNING: [&str; 4] = ["SenHerFu", "SenOedip", "OvFasti4", "HorEpodi"];
/// These are in the treebanks too, and the parser must meet tags as they are on unseen text.
const PARSED: [&str; 2] = ["SenAgamn", "TacGerma"];

#[rustfmt::skip]
const VERSE: [&str; 20] = [
    "Catullus", "Horatius", "Lucretius", "Ovidius", "Persius", "Plautus", "Propertius", "Tibullus",
    "Vergilius", "SenAgamn", "SenHer", "SenMedea", "SenOedip", "SenPhaed", "SenPhoen", "SenThyes",
    "SenTroad", "_poetry", "phi0620", "phi0975",
];

/// Part of a treebank's sentence ids. The figures for roles are measured on this play.
const REPORTED_PLAY: &str = "_Ag_";
/// Vergil and Ovid, whose lines must stay unseen.
const UNUSED: [&str; 2] = ["phi0690", "phi0959"];
/// The treebanks, by the number under which the parser knows their conventions.
const TREEBANKS: [&str; 3] = ["circse", "perseus", "proiel"];

/// The annotated texts, punctuated as their editions are.
#[derive(Default)]
pub(crate) struct Data {
    pub(super) training: Vec<Text>,
    pub tuning: Vec<Text>,
    pub reported: Vec<Text>,
    pub(super) treebanks: Vec<(usize, Text)>,
    /// The held-out treebank play.
    pub play: Text,
    /// Each form printed as a name, how often in quarters, and how many times.
    pub(super) names: Vec<(String, u32, u32)>,
}

fn among(name: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| name.contains(part))
}

fn named(name: String) -> Text {
    Text { verse: among(&name, &VERSE), name, words: Vec::new() }
}

impl Data {
    /// Reads `lasla`, `treebanks` and `corpus` in a data folder.
    pub fn read(folder: &Path) -> Result<Data> {
        let lasla = files(&folder.join("lasla"), ".conllu")?;
        let treebanks = TREEBANKS.map(|name| files(&folder.join("treebanks"), name));
        let editions = Editions::read(&folder.join("corpus"))?;
        let mut data = Data { names: editions.names(), ..Data::default() };
        for path in lasla {
            let mut text = named(file_name(&path));
            conllu::read(&path, |_, sentence| text.append(sentence))?;
            let set = match &text.name {
                name if among(name, &REPORTED) => &mut data.reported,
                name if among(name, &TUNING) => &mut data.tuning,
                name if among(name, &PARSED) => continue,
                _ => &mut data.training,
            };
            let seen = !among(&text.name, &REPORTED) && !among(&text.name, &TUNING);
            editions.punctuate(&mut text, seen);
            set.push(text);
        }
        for (treebank, paths) in treebanks.into_iter().enumerate() {
            for mut text in works(&paths?)? {
                let reported = text.name.contains(REPORTED_PLAY);
                editions.punctuate(&mut text, !reported);
                if reported {
                    data.play = text;
                } else if !among(&text.name, &UNUSED) {
                    data.treebanks.push((treebank, text));
                }
            }
        }
        Ok(data)
    }
}

/// A treebank's works, each put together again from its files. An id is a work and a number.
fn works(paths: &[std::path::PathBuf]) -> Result<Vec<Text>> {
    let mut sentences = Vec::new();
    for path in paths {
        conllu::read(path, |id, words| {
            let work = id.trim_end_matches(|c: char| c.is_ascii_digit());
            sentences.push((work.to_owned(), id[work.len()..].parse::<u64>().unwrap_or(0), words));
        })?;
    }
    sentences.sort_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1)));
    let mut works: Vec<Text> = Vec::new();
    for (work, _, words) in sentences {
        if works.last().is_none_or(|last| last.name != work) {
            works.push(named(work));
        }
        if let Some(text) = works.last_mut() {
            text.append(words);
        }
    }
    Ok(works)
}
