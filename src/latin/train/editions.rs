//! What printed editions add to the annotated texts: punctuation, line ends, and which forms
//! are names.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::conllu::{Text, file_name, files, read_file};
use crate::Result;
use crate::latin::lexicon::{is_spelt_as_latin, without_que};
use crate::latin::spelling::lexicon_key;
use crate::latin::{Pause, fold, tokens};

/// Words are matched in runs of this many.
const RUN: usize = 4;

/// The authors whose works are annotated.
#[rustfmt::skip]
const AUTHORS: [&str; 19] = [
    "caesar.", "catullus.", "cicero.", "curtius", "horace.", "livy.", "lucretius.", "ovid.",
    "persius.", "phaedrus.", "plautus.", "pliny", "propertius.", "sallust.", "seneca.", "tacitus.",
    "tibullus.", "vergil.georgics", "jerome.vulgate",
];

/// Editions of the works on which figures are reported. They teach no names.
const HELD_OUT: [&str; 4] =
    ["vergil.georgics", "ovid.metamorphoses", "horace.odes", "seneca.agamemnon"];

#[derive(Default)]
pub(super) struct Editions {
    /// For a run of words, the pause after each and whether it ends a row.
    marks: FxHashMap<u64, [(Pause, bool); RUN]>,
    /// For a form inside a sentence and a line: how often it has a capital, and how often it occurs.
    capitals: FxHashMap<String, (u32, u32)>,
}

/// A word's outline, which survives most differences of spelling between editions.
fn outline(form: &str) -> u64 {
    let bytes = form.as_bytes();
    let letter = |at: usize| bytes.get(at).map_or(0, |&byte| u64::from(byte & 31));
    let third = if bytes.len() > 4 { letter(3) } else { letter(1) };
    letter(0) << 11
        | letter(bytes.len().wrapping_sub(1)) << 6
        | (bytes.len() as u64 + 7 * third) & 63
}

fn run_key(outlines: &[u64]) -> u64 {
    outlines.iter().fold(0, |key, outline| key << 16 | outline)
}

impl Editions {
    pub fn read(folder: &Path) -> Result<Editions> {
        let mut editions = Editions::default();
        for path in files(folder, ".tess")? {
            let name = file_name(&path);
            let among = |names: &[&str]| names.iter().any(|start| name.starts_with(start));
            let (mut outlines, mut marks) = (Vec::new(), Vec::new());
            let teaches_names = !among(&HELD_OUT);
            for row in read_file(&path)?.lines() {
                let row = row.split_once('>').map_or(row, |(_, text)| text);
                let words = tokens(row);
                let mut inside = false;
                for (at, word) in words.iter().enumerate() {
                    let form = fold(&word.form);
                    let next = words.get(at + 1).map(|next| next.span.start);
                    let between = &row[word.span.end..next.unwrap_or(row.len())];
                    outlines.push(outline(&form));
                    marks.push((Pause::after(&form, between), next.is_none()));
                    if inside && teaches_names && !word.form.ends_with(char::is_uppercase) {
                        let counts = editions.capitals.entry(form).or_default();
                        counts.0 += u32::from(word.form.starts_with(char::is_uppercase));
                        counts.1 += 1;
                    }
                    inside = matches!(between, " " | ", ");
                }
            }
            if among(&AUTHORS) {
                for (run, marks) in outlines.windows(RUN).zip(marks.windows(RUN)) {
                    editions.marks.insert(run_key(run), std::array::from_fn(|at| marks[at]));
                }
            }
        }
        Ok(editions)
    }

    /// Gives a text the punctuation and lines of its edition. Where none matches and `trust` is
    /// set, the annotators' sentence ends stand in.
    pub fn punctuate(&self, text: &mut Text, trust: bool) {
        let outlines: Vec<u64> = text.words.iter().map(|word| outline(&word.form)).collect();
        let runs: Vec<_> = outlines.windows(RUN).map(|run| self.marks.get(&run_key(run))).collect();
        for (at, word) in text.words.iter_mut().enumerate() {
            // A run found alone is likely to be a chance match in another work.
            let found = [1, 2, 0, 3].into_iter().find_map(|place| {
                let start = at.checked_sub(place)?;
                let known = |start: usize| runs.get(start).copied().flatten();
                known(start + 1).or(known(start.wrapping_sub(1)))?;
                Some(known(start)?[place])
            });
            match found {
                Some((pause, ends_row)) => {
                    word.pause = word.pause.max(pause);
                    word.ends_line = ends_row && text.verse;
                }
                None if trust && word.ends_sentence => word.pause = Pause::Stop,
                None => {}
            }
        }
    }

    /// Each form printed as a name: its key, how often in quarters, and how many times.
    pub fn names(&self) -> Vec<(String, u32, u32)> {
        let mut by_key: FxHashMap<String, (u32, u32)> = FxHashMap::default();
        for (form, counts) in self.capitals.iter().filter(|(form, _)| is_spelt_as_latin(form)) {
            let sum = by_key.entry(lexicon_key(without_que(form))).or_default();
            *sum = (sum.0 + counts.0, sum.1 + counts.1);
        }
        let shares = by_key
            .into_iter()
            .map(|(key, (capital, all))| (key, (4 * capital + all / 2) / all, capital));
        shares.filter(|&(_, share, _)| share > 0).collect()
    }
}
