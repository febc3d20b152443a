//! The texts with syntax: which are trained on, tuned on and reported on, and by whose conventions.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::annotated::{AnnotatedText, AnnotatedWord};
use super::annotated::{empty_text, is_among};
use super::conllu;
use super::editions::Editions;
use super::files::files_named;
use crate::Result;
use crate::latin::morph::Analysis;
use crate::latin::spelling::fold;
use crate::latin::tagger::sentence::Pause;
use crate::latin::tokens::tokens;

/// Each treebank's folder and part of its files' names. Its position is the number of its scheme.
#[rustfmt::skip]
const TREEBANKS: [(&str, &str); 7] = [
    ("treebanks", "circse"), ("treebanks", "perseus"), ("treebanks", "proiel"),
    ("syntax", "udante"), ("syntax", "ittb"), ("syntax", "agldt.xml"), ("syntax", "harrington.xml"),
];

// The next three hold parts of the names of works.
/// Seneca's *Agamemnon*, Phaedrus and Ovid's *Metamorphoses*, with what the figures call them.
const REPORTED: [(&str, &[&str]); 3] = [
    ("Agamemnon", &["_Ag_"]),
    ("Phaedrus", &["phi0975"]),
    ("Metamorphoses", &["phi0959.phi006", "Ovid._Met"]),
];
/// Vergil, whose lines must stay unseen.
const UNUSED: [&str; 1] = ["phi0690"];
/// Catullus, Sulpicia, Ovid, and the poems for which Harrington's file names no work.
const MORE_VERSE: [&str; 5] = ["phi0472", "phi0660", "phi0959", "Ovid", "harrington"];

/// Words of Vergil and of the *Metamorphoses* that stand in other works' sentences, which are left out.
#[rustfmt::skip]
const UNSEEN_WORDS: [&str; 6] = [
    "placitone etiam", "cinerem aut manes", "alcandrumque haliumque", "est nemus haemoniae",
    "uocant tempe", "haec domus haec sedes",
];

/// A sentence of a treebank in Perseus's XML, made into Universal Dependencies.
pub(crate) struct AnalysedSentence {
    pub work: String,
    pub text: String,
    /// One for each of `tokens(text)`.
    pub words: Vec<Analysis>,
}

/// Reads a file of Perseus's XML. That is the corpus's business, which this module cannot import.
pub(crate) type XmlReader = fn(&Path) -> Result<Vec<AnalysedSentence>>;

/// Each work's sentences in order.
type Works = BTreeMap<String, Vec<Vec<AnnotatedWord>>>;

#[derive(Default)]
pub(crate) struct Treebanks {
    pub(super) training: Vec<AnnotatedText>,
    /// The held-out works, each under its title.
    pub reported: Vec<(&'static str, AnnotatedText)>,
}

impl Treebanks {
    pub(super) fn read(
        folder: &Path,
        read_xml: XmlReader,
        editions: &Editions,
    ) -> Result<Treebanks> {
        let mut treebanks = Treebanks::default();
        let mut seen = FxHashSet::default();
        for (scheme, (subfolder, name)) in TREEBANKS.into_iter().enumerate() {
            let paths = files_named(&folder.join(subfolder), name)?;
            let is_xml = name.ends_with(".xml");
            let works = if is_xml { xml_works(&paths, read_xml)? } else { conllu_works(&paths)? };
            for (work, sentences) in works {
                let mut text = AnnotatedText { scheme, ..empty_text(work) };
                text.is_verse |= is_among(&text.name, &MORE_VERSE);
                let is_reported = reported_title(&text).is_some();
                for sentence in sentences {
                    let forms: Vec<&str> = sentence.iter().map(|word| &*word.form).collect();
                    let forms = forms.join(" ");
                    let is_unseen = is_among(&forms, &UNSEEN_WORDS);
                    // Part of Perseus's XML is in its CoNLL-U too, which was converted with more care.
                    let is_repeated = !seen.insert(forms) && name.starts_with("agldt");
                    if is_reported || !is_unseen && !is_repeated {
                        text.append(sentence);
                    }
                }
                treebanks.add(text, editions);
            }
        }
        Ok(treebanks)
    }

    fn add(&mut self, mut text: AnnotatedText, editions: &Editions) {
        if let Some(title) = reported_title(&text) {
            editions.punctuate(&mut text);
            match self.reported.iter_mut().find(|(known, _)| *known == title) {
                Some((_, earlier_part)) => earlier_part.append(text.words),
                None => self.reported.push((title, text)),
            }
        } else if !is_among(&text.name, &UNUSED) {
            editions.punctuate_for_training(&mut text);
            self.training.push(text);
        }
    }
}

fn reported_title(text: &AnnotatedText) -> Option<&'static str> {
    REPORTED.iter().find(|(_, names)| is_among(&text.name, names)).map(|&(title, _)| title)
}

/// A treebank's works, each put together again from its files. An id is a work and a number.
fn conllu_works(paths: &[PathBuf]) -> Result<Works> {
    let mut numbered: Vec<(u64, String, Vec<AnnotatedWord>)> = Vec::new();
    for path in paths {
        conllu::read(path, |id, words| {
            let work = id.trim_end_matches(|c: char| c.is_ascii_digit());
            numbered.push((id[work.len()..].parse().unwrap_or(0), work.to_owned(), words));
        })?;
    }
    numbered.sort_by_key(|&(number, ..)| number);
    let mut works = Works::new();
    for (_, work, words) in numbered {
        works.entry(work).or_default().push(words);
    }
    Ok(works)
}

fn xml_works(paths: &[PathBuf], read_xml: XmlReader) -> Result<Works> {
    let mut works = Works::new();
    for path in paths {
        for sentence in read_xml(path)? {
            if sentence.words.iter().all(|word| word.dependency.is_some()) {
                let words = annotated_words(&sentence);
                works.entry(sentence.work).or_default().push(words);
            }
        }
    }
    Ok(works)
}

fn annotated_words(sentence: &AnalysedSentence) -> Vec<AnnotatedWord> {
    let printed = tokens(&sentence.text);
    let mut words = Vec::new();
    for (at, (token, analysis)) in printed.iter().zip(&sentence.words).enumerate() {
        let next = printed.get(at + 1).map_or(sentence.text.len(), |next| next.span.start);
        let dependency = analysis.dependency.as_ref();
        let head = dependency.and_then(|it| at.checked_add_signed(it.head as isize));
        words.push(AnnotatedWord {
            form: fold(&token.form),
            lemma: fold(&analysis.lemma),
            morph: analysis.morph,
            head: head.filter(|&head| head != at),
            relation: dependency.map(|it| it.relation.clone()).unwrap_or_default(),
            pause_after: Pause::after(&token.form, &sentence.text[token.span.end..next]),
            ends_sentence: at + 1 == printed.len(),
            ..AnnotatedWord::default()
        });
    }
    words
}
