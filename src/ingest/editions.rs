//! Keeps a text from being searched twice.
//!
//! Of two files of one work with the same text, only the better is indexed. A work that repeats
//! another is indexed, but marked as its copy, and searches leave it out.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::overlap::Overlaps;
use crate::label::is_paid;
use crate::store::Part;

/// A file as it is stored, or as it is about to be.
pub(super) struct File<'a> {
    pub part: &'a Part,
    pub texts: Vec<&'a str>,
    pub is_stored: bool,
    /// Whether the user has just named it, even if it is unchanged.
    pub is_named: bool,
}

/// Of two files of a work, by their names.
pub(super) struct Displacement {
    pub work: String,
    pub worse: String,
    pub better: String,
    /// Whether the worse is stored with trees that were paid for.
    pub is_costly: bool,
}

#[derive(Default)]
pub(super) struct Editions {
    pub displacements: Vec<Displacement>,
    /// For each work, the one of which it is a copy.
    pub originals: BTreeMap<String, Option<String>>,
}

impl File<'_> {
    /// A TEI edition has the standard numbering more often than any other format.
    fn is_edition(&self) -> bool {
        !self.part.additions.names.is_empty()
    }
}

/// With `replace`, a file that was named is the better in any case.
pub(super) fn sort_out(files: &[File], replace: bool) -> Editions {
    let overlaps = Overlaps::of(&Vec::from_iter(files.iter().map(|file| &file.texts[..])));
    let rank = |at: usize| {
        let file = &files[at];
        (
            replace && file.is_named,
            file.is_edition(),
            file.is_named,
            overlaps.size(&[at]),
            file.is_stored,
            &file.part.file,
        )
    };
    let mut editions = Editions::default();
    let mut works: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (at, file) in files.iter().enumerate() {
        let rivals = overlaps.holders(at).filter(|&other| {
            let pair = [file, &files[other]];
            other != at
                && pair[0].part.work == pair[1].part.work
                && pair.iter().any(|it| !it.is_stored)
                && pair.iter().all(|it| !it.part.additions.from_labelled_file)
                && overlaps.lies_in(&[at], &[other])
                && (!overlaps.lies_in(&[other], &[at]) || rank(other) > rank(at))
        });
        match rivals.max_by_key(|&other| rank(other)) {
            Some(better) => editions.displacements.push(Displacement {
                work: file.part.work.clone(),
                worse: file.part.file.clone(),
                better: files[better].part.file.clone(),
                is_costly: file.is_stored && file.part.labellers.iter().any(|it| is_paid(it)),
            }),
            None => works.entry(&file.part.work).or_default().push(at),
        }
    }
    // What is searched already stays so, and otherwise an edition or the fuller text.
    let standing = |name: &str| {
        let own = &works[name];
        let first = &files[own[0]];
        let is_searched = first.is_stored && first.part.additions.copy_of.is_none();
        (is_searched, first.is_edition(), overlaps.size(own), std::cmp::Reverse(name.to_owned()))
    };
    for (&name, own) in &works {
        let holders = own.iter().flat_map(|&file| overlaps.holders(file));
        let holders: FxHashSet<&str> = holders.map(|at| &*files[at].part.work).collect();
        let originals = holders.into_iter().filter(|&other| {
            other != name
                && works.get(other).is_some_and(|theirs| {
                    overlaps.lies_in(own, theirs)
                        && (!overlaps.lies_in(theirs, own) || standing(other) > standing(name))
                })
        });
        let original = originals.max_by_key(|other| standing(other));
        editions.originals.insert(name.to_owned(), original.map(str::to_owned));
    }
    editions
}
