//! What printed editions add to the annotated texts: punctuation, line ends, capitals, and which
//! forms are names.
//!
//! LASLA has no punctuation, lines or capitals, and its references do not match the editions'. So
//! the two are aligned by their words. Each word is reduced to a *fingerprint* that survives most
//! differences of spelling, and every run of four fingerprints in the editions is filed with the
//! marks that follow its words. An annotated word takes its marks from a run that holds it.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::annotated::AnnotatedText;
use super::files::{file_name, files_named, read_file};
use crate::Result;
use crate::latin::lexicon::clues::Capital;
use crate::latin::spelling::{fold, is_spelt_as_latin, lexicon_key, without_que};
use crate::latin::tagger::sentence::Pause;
use crate::latin::tokens::tokens;

/// Words are matched in runs of this many.
const RUN: usize = 4;

/// The authors whose works are annotated.
#[rustfmt::skip]
const AUTHORS: [&str; 19] = [
    "caesar.", "catullus.", "cicero.", "curtius", "horace.", "livy.", "lucretius.", "ovid.",
    "persius.", "phaedrus.", "plautus.", "pliny", "propertius.", "sallust.", "seneca.", "tacitus.",
    "tibullus.", "vergil.georgics", "jerome.vulgate",
];

/// Editions of the works on which figures are reported. They teach no names or lemmas.
#[rustfmt::skip]
const HELD_OUT: [&str; 6] = [
    "vergil.georgics", "ovid.metamorphoses", "horace.odes", "seneca.agamemnon", "ammianus.",
    "tertullian.de_spectaculis",
];

/// A form that editions print with a capital where no sentence or line begins.
pub(super) struct PrintedName {
    pub key: String,
    /// In how many quarters of such places it has one.
    pub quarters: u32,
    pub times_capitalised: u32,
}

/// How an edition begins a word, and what it prints after it.
#[derive(Clone, Copy)]
struct Marks {
    capital: Capital,
    pause: Pause,
    ends_row: bool,
}

/// How often a form stands inside a sentence and a line, and how often it has a capital there.
#[derive(Default)]
struct CapitalCounts {
    total: u32,
    capitalised: u32,
}

#[derive(Default)]
pub(super) struct Editions {
    /// By [`run_key`].
    marks_of_runs: FxHashMap<u64, [Marks; RUN]>,
    /// By folded form.
    capitals: FxHashMap<String, CapitalCounts>,
}

impl Editions {
    pub fn read(folder: &Path) -> Result<Editions> {
        let mut editions = Editions::default();
        for path in files_named(folder, ".tess")? {
            editions.add(&file_name(&path), &read_file(&path)?);
        }
        Ok(editions)
    }

    fn add(&mut self, name: &str, tess: &str) {
        let teaches_names = !HELD_OUT.iter().any(|work| name.starts_with(work));
        let mut fingerprints = Vec::new();
        let mut marks = Vec::new();
        for row in tess.lines() {
            let row = row.split_once('>').map_or(row, |(_tag, text)| text);
            let words = tokens(row);
            let mut last_gap = None;
            for (at, word) in words.iter().enumerate() {
                let form = fold(&word.form);
                let next_start = words.get(at + 1).map(|next| next.span.start);
                let gap = &row[word.span.end..next_start.unwrap_or(row.len())];
                fingerprints.push(fingerprint(&form));
                marks.push(Marks {
                    capital: Capital::of(&word.form, last_gap),
                    pause: Pause::after(&form, gap),
                    ends_row: next_start.is_none(),
                });
                let all_capitals = word.form.ends_with(char::is_uppercase);
                let mid_sentence = matches!(last_gap, Some(" " | ", "));
                if teaches_names && mid_sentence && !all_capitals {
                    let counts = self.capitals.entry(form).or_default();
                    counts.total += 1;
                    counts.capitalised += u32::from(word.form.starts_with(char::is_uppercase));
                }
                last_gap = Some(gap);
            }
        }
        let capitals = marks.iter().filter(|marks| marks.capital == Capital::Present).count();
        if !Capital::suit_names(capitals, marks.len()) {
            marks.iter_mut().for_each(|marks| marks.capital = Capital::Untelling);
        }
        if AUTHORS.iter().any(|author| name.starts_with(author)) {
            for (run, marks) in fingerprints.windows(RUN).zip(marks.windows(RUN)) {
                self.marks_of_runs.insert(run_key(run), std::array::from_fn(|at| marks[at]));
            }
        }
    }

    /// Gives a text the punctuation, capitals and lines of its edition, and returns the positions
    /// of the words that no edition matched.
    pub fn punctuate(&self, text: &mut AnnotatedText) -> Vec<usize> {
        let fingerprints: Vec<u64> =
            text.words.iter().map(|word| fingerprint(&word.form)).collect();
        let runs: Vec<_> =
            fingerprints.windows(RUN).map(|run| self.marks_of_runs.get(&run_key(run))).collect();
        let mut unmatched = Vec::new();
        for (at, word) in text.words.iter_mut().enumerate() {
            match marks_of_word(&runs, at) {
                Some(marks) => {
                    word.pause_after = word.pause_after.max(marks.pause);
                    word.capital = marks.capital;
                    word.ends_line = marks.ends_row && text.is_verse;
                }
                None => unmatched.push(at),
            }
        }
        unmatched
    }

    /// Where no edition matches, the annotators' sentence ends stand in. A text that is measured
    /// must not get that help.
    pub fn punctuate_for_training(&self, text: &mut AnnotatedText) {
        for at in self.punctuate(text) {
            let word = &mut text.words[at];
            if word.ends_sentence {
                word.pause_after = Pause::Stop;
            }
        }
    }

    /// The key of each form that they print, in order.
    pub fn keys(&self) -> Vec<String> {
        let forms = self.capitals.keys().filter(|form| is_spelt_as_latin(form));
        let mut keys: Vec<String> = forms.map(|form| lexicon_key(without_que(form))).collect();
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    pub fn names(&self) -> Vec<PrintedName> {
        let mut by_key: FxHashMap<String, CapitalCounts> = FxHashMap::default();
        for (form, counts) in self.capitals.iter().filter(|(form, _)| is_spelt_as_latin(form)) {
            let sum = by_key.entry(lexicon_key(without_que(form))).or_default();
            sum.total += counts.total;
            sum.capitalised += counts.capitalised;
        }
        let names = by_key.into_iter().map(|(key, CapitalCounts { total, capitalised })| {
            let quarters = (4 * capitalised + total / 2) / total;
            PrintedName { key, quarters, times_capitalised: capitalised }
        });
        names.filter(|name| name.quarters > 0).collect()
    }
}

/// Sixteen bits, from a word's first and last letters, its length, and one letter inside it.
fn fingerprint(form: &str) -> u64 {
    let first = letter_code(form, 0);
    let last = letter_code(form, form.len().wrapping_sub(1));
    let inner = letter_code(form, if form.len() > 4 { 3 } else { 1 });
    first << 11 | last << 6 | (form.len() as u64 + 7 * inner) & 63
}

fn letter_code(form: &str, at: usize) -> u64 {
    form.as_bytes().get(at).map_or(0, |&byte| u64::from(byte & 31))
}

fn run_key(fingerprints: &[u64]) -> u64 {
    fingerprints.iter().fold(0, |key, fingerprint| key << 16 | fingerprint)
}

/// The marks after the word `at`, given what the editions have for the run that starts at each word.
fn marks_of_word(runs: &[Option<&[Marks; RUN]>], at: usize) -> Option<Marks> {
    // The middle of a run is surer than its ends.
    [1, 2, 0, 3].into_iter().find_map(|place_in_run| {
        let start = at.checked_sub(place_in_run)?;
        let run = (*runs.get(start)?)?;
        // A run found alone is likely to be a chance match in another work.
        let mut beside = [start + 1, start.wrapping_sub(1)].into_iter();
        beside.any(|other| matches!(runs.get(other), Some(Some(_)))).then_some(run[place_in_run])
    })
}
