//! One work's stored passages, in memory while they are changed.

use std::ops::Index;

use crate::Result;
use crate::corpus::{Document, Unlabelled, natural_order};
use crate::progress::Progress;
use crate::store::{Part, Snapshot, StoredPassage, Writer};

pub(super) struct OpenPart {
    pub part: Part,
    /// An emptied part is taken out of the index.
    pub passages: Vec<StoredPassage>,
    pub changed: bool,
}

impl OpenPart {
    /// Its text as a labeller takes it, with no labels.
    pub fn bare_document(&self) -> Document {
        let passages = self.passages.iter().map(|stored| Unlabelled {
            locus: stored.uncorrected.locus.clone(),
            text: stored.uncorrected.text.clone(),
            ..Unlabelled::default()
        });
        document_of(&self.part, passages.collect())
    }
}

pub(super) fn document_of(part: &Part, passages: Vec<Unlabelled>) -> Document {
    Document {
        path: part.file.clone().into(),
        work: part.work.clone(),
        prose: part.prose,
        passages,
        ..Document::default()
    }
}

/// Where a passage lies in an [`OpenWork`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LineId {
    pub part: usize,
    pub at: usize,
}

#[derive(Default)]
pub(super) struct OpenWork {
    pub name: String,
    /// In no order, and never shortened, so that a part keeps its number.
    pub parts: Vec<OpenPart>,
}

impl OpenWork {
    /// A work that the index does not hold has no parts.
    pub fn load(snapshot: &Snapshot, name: &str) -> Result<OpenWork> {
        let mut parts = Vec::new();
        for part in snapshot.parts().iter().filter(|part| part.work == name) {
            let passages = snapshot.load(part)?;
            parts.push(OpenPart { part: part.clone(), passages, changed: false });
        }
        Ok(OpenWork { name: name.to_owned(), parts })
    }

    pub fn save(&mut self, store: &mut Writer) -> Result<()> {
        for open in self.parts.iter_mut().filter(|open| open.changed) {
            store.put(open.part.clone(), &open.passages)?;
            open.changed = false;
        }
        Ok(())
    }

    /// Says so, if it has become the copy of an `original`.
    pub fn mark_as_copy(&mut self, original: Option<String>, progress: &dyn Progress) {
        let mut is_news = false;
        for open in self.parts.iter_mut().filter(|open| open.part.additions.copy_of != original) {
            open.part.additions.copy_of.clone_from(&original);
            (open.changed, is_news) = (true, true);
        }
        if let Some(original) = original.filter(|_| is_news) {
            progress.note(&format!("{} is a copy or another edition of {original}, so searches leave it out unless you select it without that", self.name));
        }
    }

    /// The number of the part that holds a file's passages.
    pub fn part_from(&self, file: &str) -> Option<usize> {
        self.parts.iter().position(|open| open.part.file == file && !open.passages.is_empty())
    }

    /// Puts a part in place of any from the same file, and returns its number.
    pub fn put(&mut self, part: Part, passages: Vec<StoredPassage>) -> usize {
        let known = self.parts.iter().position(|open| open.part.file == part.file);
        let open = OpenPart { part, passages, changed: true };
        if let Some(number) = known {
            self.parts[number] = open;
            return number;
        }
        self.parts.push(open);
        self.parts.len() - 1
    }

    /// The lines of the wanted parts, in corpus order.
    pub fn lines(&self, wanted: impl Fn(usize) -> bool) -> Vec<LineId> {
        let mut numbers: Vec<usize> = (0..self.parts.len()).filter(|&part| wanted(part)).collect();
        numbers.sort_by(|&a, &b| natural_order(&self.parts[a].part.file, &self.parts[b].part.file));
        let mut lines = Vec::new();
        for part in numbers {
            lines.extend((0..self.parts[part].passages.len()).map(|at| LineId { part, at }));
        }
        lines
    }

    pub fn all_lines(&self) -> Vec<LineId> {
        self.lines(|_| true)
    }

    /// A passage that is about to be changed.
    pub fn edit(&mut self, line: LineId) -> &mut StoredPassage {
        let open = &mut self.parts[line.part];
        open.changed = true;
        &mut open.passages[line.at]
    }
}

impl Index<LineId> for OpenWork {
    type Output = StoredPassage;

    fn index(&self, line: LineId) -> &StoredPassage {
        &self.parts[line.part].passages[line.at]
    }
}
