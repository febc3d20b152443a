//! Random sequences of all that a user can do to an index, held against a model of what must remain.
//!
//! The model knows nothing of stamps, logs or files. It is a list of lines and a list of edits,
//! each of which names the text that it was made on. The Latin words are strung together at random.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use fastrand::Rng;
use serde_json::{Value, json};
use tempfile::TempDir;
use walkdir::WalkDir;

use super::{
    IndexWriter, Relabelling, Stamp, State, Update, catch_up, list_corrections, repair, verify,
};
use crate::corpus::{self, Document, Unit};
use crate::csv_out::CsvWriter;
use crate::disk::with_hook;
use crate::label::builtin::Builtin;
use crate::label::{Labeller, Passage, is_corrected};
use crate::progress::Progress;
use crate::testing::all_passages;
use crate::{Error, Index, PassageId, Result};

const WORDS: [&str; 16] = [
    "rex", "arma", "capit", "nox", "venit", "miles", "urbem", "currit", "sol", "undas", "fugit",
    "regina", "navem", "solvit", "signa", "movet",
];
/// Marks the trees and lemmas that a person wrote.
const MARK: &str = "manu";
/// The first word that gets other roles, and roles that no labeller gives to these words.
const ROLES: usize = 2;
const RARE_ROLES: [&str; 3] = ["circum-num", "circum-time", "act-neg"];

/// Stands for retrained models: every tree and one lemma of each line come out otherwise.
struct Retrained;

impl Labeller for Retrained {
    fn name(&self) -> String {
        "builtin/9.retrained".into()
    }

    fn label(&self, document: &Document, progress: &dyn Progress) -> Result<Vec<Passage>> {
        let mut passages = Builtin.label(document, progress)?;
        for (passage, read) in passages.iter_mut().zip(&document.passages) {
            if read.tree.is_none() {
                let tree = format!("(event (trip (obj {})))", passage.text).parse().unwrap();
                passage.set_tree(tree, &self.name());
                passage.words[3].lemma = Some("alius".into());
            }
        }
        Ok(passages)
    }

    fn is_local(&self) -> bool {
        true
    }
}

#[derive(Debug)]
struct Edit {
    text: String,
    /// The word whose lemma is changed, or from [`ROLES`] on its role; none for the tree.
    word: Option<usize>,
    value: String,
    undone: bool,
}

struct Export {
    path: PathBuf,
    rows: Vec<Value>,
    is_edited: bool,
}

impl Export {
    fn is_csv(&self) -> bool {
        self.path.extension().unwrap() == "csv"
    }

    fn write(&self) {
        if !self.is_csv() {
            let lines: String = self.rows.iter().map(|row| format!("{row}\n")).collect();
            return fs::write(&self.path, lines).unwrap();
        }
        let header = ["work", "locus", "text", "tree", "labeller", "stamp"];
        let mut csv = CsvWriter::new(fs::File::create(&self.path).unwrap(), &header).unwrap();
        for row in &self.rows {
            csv.row(&header.map(|name| row[name].as_str().unwrap())).unwrap();
        }
        csv.finish().unwrap();
    }
}

struct Trial {
    rng: Rng,
    folder: TempDir,
    lines: Vec<String>,
    has_commas: bool,
    edits: Vec<Edit>,
    exports: Vec<Export>,
}

impl Trial {
    fn index(&self) -> PathBuf {
        self.folder.path().join("index")
    }

    fn source(&self) -> PathBuf {
        self.folder.path().join("poem.tess")
    }

    fn random_line(&mut self) -> String {
        loop {
            let words: Vec<&str> = (0..5).map(|_| self.rng.choice(WORDS).unwrap()).collect();
            if !self.lines.contains(&words.join(" ")) {
                return words.join(" ");
            }
        }
    }

    fn write(&self, change: impl FnOnce(&mut IndexWriter)) {
        let mut writer = IndexWriter::open(self.index()).unwrap();
        change(&mut writer);
        writer.commit().unwrap();
    }

    fn add(&self, paths: &[PathBuf]) {
        let documents = paths.iter().flat_map(|path| corpus::read(path, Unit::Auto, None).unwrap());
        let update = Update { single_file: paths.len() == 1, ..Update::builtin(&()) };
        self.write(|writer| {
            assert!(writer.update(documents.collect(), &update).unwrap().failures.is_empty());
        });
    }

    /// Indexes the text, and half the time every export that lies beside it.
    fn index_the_text(&mut self) {
        let pointed = self.lines.iter().map(|it| it.replacen(' ', ", ", self.has_commas.into()));
        let rows = (1..).zip(pointed).map(|(n, line): (u32, _)| format!("<p. 1.{n}> {line}\n"));
        fs::write(self.source(), rows.collect::<String>()).unwrap();
        let mut paths = vec![self.source()];
        if self.rng.bool() {
            paths.extend(self.exports.iter().map(|export| export.path.clone()));
            self.rng.shuffle(&mut paths);
        }
        self.add(&paths);
    }

    /// Most changes fall on a line that has been edited, if there is one.
    fn line_to_change(&mut self) -> usize {
        let edited = self.rng.choice(&self.edits).filter(|_| self.rng.u8(..3) > 0);
        let place = edited.and_then(|edit| self.lines.iter().position(|line| *line == edit.text));
        place.unwrap_or_else(|| self.rng.usize(..self.lines.len()))
    }

    fn change_the_text(&mut self) {
        let at = self.line_to_change();
        let line = self.random_line();
        match self.rng.u8(..5) {
            4 => self.has_commas ^= true,
            0 => self.lines.insert(at, line),
            1 => drop(self.lines.remove(at)),
            2 => self.lines[at] += " iam",
            // An emendation is withdrawn.
            _ => self.lines[at] = self.lines[at].trim_end_matches(" iam").to_owned(),
        }
        self.index_the_text();
    }

    fn passages(&self) -> Vec<Passage> {
        all_passages(&Index::open(self.index()).unwrap()).unwrap()
    }

    fn export(&mut self) {
        let is_csv = self.rng.bool();
        let name = format!("{}.{}", self.exports.len(), if is_csv { "csv" } else { "jsonl" });
        let stamp = if is_csv { Stamp::without_words } else { Stamp::with_words };
        let mut rows = Vec::new();
        let index = Index::open(self.index()).unwrap();
        for (passage, id) in self.passages().iter().zip((0..).map(PassageId)) {
            let stamp = stamp(passage).over(passage, index.store.uncorrected(id).unwrap().as_ref());
            rows.push(json!(passage));
            rows.last_mut().unwrap()["stamp"] = stamp.to_string().into();
        }
        let export = Export { path: self.folder.path().join(name), rows, is_edited: false };
        export.write();
        self.exports.push(export);
    }

    /// Edits one row of an export, however old, and indexes that file.
    fn edit(&mut self) {
        if self.exports.iter().all(|export| export.is_edited) {
            self.export();
        }
        let at = self.line_to_change();
        let fresh: Vec<_> = self.exports.iter_mut().filter(|export| !export.is_edited).collect();
        let export = self.rng.choice(fresh).unwrap();
        let word = (!export.is_csv() && self.rng.bool()).then(|| self.rng.usize(..2));
        let at = at.min(export.rows.len() - 1);
        let row = &mut export.rows[at];
        let text = row["text"].as_str().unwrap().replace(',', "");
        let mut value = format!("{MARK}{}", "x".repeat(self.edits.len()));
        if let Some(word) = word {
            row["words"][word]["lemma"] = value.clone().into();
        } else {
            value = format!("(event (trip (subj {text}) (unk {value})))");
            row["tree"] = value.clone().into();
        }
        export.is_edited = true;
        export.write();
        let path = export.path.clone();
        self.edits.push(Edit { text, word, value, undone: false });
        self.add(&[path]);
    }

    /// Makes a change, which half the time is killed or meets a full disk at some step.
    fn write_unluckily(&mut self, change: impl FnOnce(&mut IndexWriter) -> Result<()>) {
        let (mut steps, last_step) = (0.., self.rng.usize(..100));
        let (is_killed, folder) = (self.rng.bool(), self.folder.path().to_owned());
        let at_death = Rc::new(RefCell::new(None));
        let taken = Rc::clone(&at_death);
        let accident = move || match steps.next().unwrap().cmp(&last_step) {
            Ordering::Equal if is_killed => {
                taken.replace(Some(files_in(&folder)));
                Ok(())
            }
            Ordering::Greater if !is_killed => Err(ErrorKind::StorageFull.into()),
            _ => Ok(()),
        };
        let outcome = with_hook(accident, || {
            let mut writer = IndexWriter::open(self.index())?;
            change(&mut writer).and_then(|()| writer.commit())
        });
        assert!(matches!(outcome, Ok(()) | Err(Error::Io { .. })), "{outcome:?}");
        if let Some(files) = at_death.take() {
            files_in(self.folder.path())
                .iter()
                .for_each(|(path, _)| fs::remove_file(path).unwrap());
            files.iter().for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
        }
    }

    /// Gives a word another role, as the page does.
    fn give_role(&mut self) {
        let (at, word) = (self.line_to_change(), self.rng.usize(ROLES..ROLES + 2));
        let passage = self.passages().remove(at);
        let text = self.lines[at].clone();
        let is_unused =
            |role: &&str| !self.edits.iter().any(|it| it.text == text && it.value == *role);
        let Some(role) = RARE_ROLES.into_iter().find(is_unused) else { return };
        let form = &passage.words[word].form;
        let edit = json!({"work": "poem", "locus": passage.locus, "word": word, "form": form, "label": role});
        self.write_unluckily(|writer| {
            writer.correct_word(&serde_json::from_value(edit).unwrap()).map(drop)
        });
        if list_corrections(&self.index(), &()).unwrap().len() > self.edits.len() {
            self.edits.push(Edit { text, word: Some(word), value: role.into(), undone: false });
        }
    }

    /// The model follows the listing, and `check` then holds the passages against both.
    fn undo(&mut self) {
        let Some(at) = self.rng.choice(0..self.edits.len()) else { return };
        self.write_unluckily(|writer| writer.undo(&[at as u64 + 1], &()));
        self.edits[at].undone |= list_corrections(&self.index(), &()).unwrap()[at].record.undone;
    }

    /// Any command comes first, which mends a file that lags after an accident.
    fn delete_the_index(&mut self) {
        catch_up(&self.index(), &()).unwrap();
        fs::remove_dir_all(self.index()).unwrap();
        self.add(&[self.source()]);
    }

    fn relabel(&mut self) {
        let index = Index::open(self.index()).unwrap();
        let selection = if self.rng.bool() { "poem" } else { "poem:1.3-1.12" };
        let selected =
            super::SelectedLoci::by_work(&index.store, &index.select(selection).unwrap()).unwrap();
        let labeller: &dyn Labeller = if self.rng.bool() { &Retrained } else { &Builtin };
        let relabelling = Relabelling { labeller, replace_all: self.rng.bool(), progress: &() };
        self.write(|writer| {
            assert!(writer.relabel(&selected, &relabelling).unwrap().selected >= 10)
        });
        let relabelled = &self.passages()[4];
        assert!(is_corrected(&relabelled.labeller) || relabelled.labeller == labeller.name());
    }

    /// Half the time the work comes back from a fresh export before it does from its text.
    fn remove_and_restore(&mut self) {
        self.export();
        self.write(|writer| assert_eq!(writer.remove("poem").unwrap(), self.lines.len()));
        if self.rng.bool() {
            self.add(&[self.exports.last().unwrap().path.clone()]);
            self.check();
        }
        self.index_the_text();
    }

    fn damage_and_repair(&mut self) {
        catch_up(&self.index(), &()).unwrap();
        let mut files: Vec<PathBuf> =
            files_in(self.folder.path()).into_iter().map(|it| it.0).collect();
        // A kill may have left an empty file.
        files.retain(|path| is_worth_damaging(path) && path.metadata().unwrap().len() > 16);
        files.sort();
        let path = self.rng.choice(files).unwrap();
        let mut bytes = fs::read(&path).unwrap();
        // A manifest with another version number is refused, and not taken for damaged.
        let at = self.rng.usize(16..bytes.len());
        match self.rng.u8(..4) {
            0 => bytes[at] ^= 1 << self.rng.u8(..8),
            1 => bytes[at..].iter_mut().take(300).for_each(|byte| *byte = !*byte),
            2 => bytes.truncate(at),
            _ => bytes.clear(),
        }
        fs::remove_file(&path).unwrap();
        if !bytes.is_empty() {
            fs::write(&path, bytes).unwrap();
        }
        let lost = repair(&self.index(), &()).unwrap();
        assert!(lost.is_empty() || path.extension().unwrap() == "passages", "{path:?}");
        if !lost.is_empty() {
            self.index_the_text();
        }
    }

    fn last_edit(&self, text: &str, word: Option<usize>) -> Option<&str> {
        // A whole tree sets every role.
        let sets_it = |it: &Edit| it.word == word || it.word.is_none() && word >= Some(ROLES);
        let edit = self.edits.iter().rfind(|it| it.text == text && sets_it(it) && !it.undone);
        edit.filter(|edit| edit.word == word).map(|edit| &*edit.value)
    }

    fn check(&self) {
        assert!(verify(&self.index()).unwrap().faults.is_empty());
        let passages = self.passages();
        assert_eq!(Vec::from_iter(passages.iter().map(|it| it.text.replace(',', ""))), self.lines);
        for (number, passage) in (1..).zip(&passages) {
            assert_eq!(passage.locus, format!("1.{number}"));
            let text = &self.lines[number - 1];
            let last_word = passage.tree.words().last().unwrap().0;
            let mut shown = vec![(None, format!("(event (trip (subj {text}) (unk {last_word})))"))];
            shown.extend((0..ROLES).map(|at| (Some(at), passage.words[at].analysis().lemma)));
            shown.extend(
                (ROLES..ROLES + 2)
                    .map(|at| (Some(at), passage.words[at].label.unwrap().to_string())),
            );
            let mut is_edited = false;
            for (word, value) in shown {
                let by_hand =
                    Some(&*value).filter(|it| it.contains(MARK) || RARE_ROLES.contains(it));
                assert_eq!(by_hand, self.last_edit(text, word), "{}", passage.locus);
                is_edited |= by_hand.is_some();
            }
            assert_eq!(is_corrected(&passage.labeller), is_edited, "{}", passage.locus);
        }
        let listed = list_corrections(&self.index(), &()).unwrap();
        assert_eq!(listed.len(), self.edits.len(), "{listed:#?}");
        for (listed, edit) in listed.iter().zip(&self.edits) {
            let expected = if edit.undone {
                State::Undone
            } else if !self.lines.contains(&edit.text) {
                State::LineChanged
            } else if self.last_edit(&edit.text, edit.word) == Some(&edit.value) {
                State::Applied
            } else {
                State::Replaced
            };
            assert_eq!(listed.state, expected, "{edit:?}");
        }
    }
}

/// The derived files hold nothing of a correction, so one kind stands for them all.
fn is_worth_damaging(path: &Path) -> bool {
    ["corrections.jsonl", "manifest", "spare", "passages", "postings"]
        .iter()
        .any(|it| path.to_string_lossy().ends_with(it))
}

/// Every file below a folder, with its bytes.
fn files_in(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let paths = WalkDir::new(folder).into_iter().map(|entry| entry.unwrap().into_path());
    paths
        .filter(|path| path.is_file())
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}

type Step = (&'static str, fn(&mut Trial));

const STEPS: [Step; 14] = [
    ("index", Trial::index_the_text),
    ("change the text", Trial::change_the_text),
    ("export", Trial::export),
    ("edit", Trial::edit),
    ("edit", Trial::edit),
    ("role", Trial::give_role),
    ("role", Trial::give_role),
    ("undo", Trial::undo),
    ("undo", Trial::undo),
    ("delete", Trial::delete_the_index),
    ("relabel", Trial::relabel),
    ("remove", Trial::remove_and_restore),
    ("damage", Trial::damage_and_repair),
    ("damage", Trial::damage_and_repair),
];

#[test]
fn no_sequence_of_commands_and_accidents_loses_or_invents_a_correction() {
    for seed in 0..crate::fuzz_rounds(6) as u64 {
        let mut trial = Trial {
            rng: Rng::with_seed(seed),
            folder: tempfile::tempdir().unwrap(),
            lines: Vec::new(),
            has_commas: false,
            edits: Vec::new(),
            exports: Vec::new(),
        };
        while trial.lines.len() < 20 {
            let line = trial.random_line();
            trial.lines.push(line);
        }
        trial.index_the_text();
        for _ in 0..40 {
            let (name, step) = trial.rng.choice(STEPS).unwrap();
            println!("seed {seed}: {name}");
            step(&mut trial);
            trial.check();
        }
    }
}
