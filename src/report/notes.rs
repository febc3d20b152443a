//! The notes and warnings that go with each kind of result.

use std::fmt;

use crate::progress::add_new;
use crate::search::Section;
use crate::search::mixed_in_search;
use crate::search::mixed_labellers;
use crate::stats::{Caution, RateUnit, Study};
use crate::{Index, PassageId, Probe, Result, Results, Search};

/// Something that the reader of a result should know. It serialises as its text.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Note {
    /// How the request was read.
    Remark(String),
    /// Something that may make the result other than the reader expects.
    Warning(String),
    /// A reason to doubt a difference between two selections.
    Caution(Caution),
    /// More results are as good as the last one given.
    TieAtCut(String),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Note::Remark(text) | Note::Warning(text) | Note::TieAtCut(text) => text.fmt(f),
            Note::Caution(caution) => caution.fmt(f),
        }
    }
}

impl serde::Serialize for Note {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

pub(crate) fn of_query(
    index: &Index,
    probe: &Probe,
    search: &Search,
    results: &Results,
) -> Result<Vec<Note>> {
    let mut notes: Vec<Note> = results.notes.iter().cloned().map(Note::Remark).collect();
    notes.extend(mixed_in_search(index, probe, search)?.map(Note::Warning));
    notes.extend(results.tie_note().map(Note::TieAtCut));
    Ok(notes)
}

/// Each once.
pub(crate) fn of_sections(
    index: &Index,
    probe: &Probe,
    search: &Search,
    sections: &[Section],
) -> Result<Vec<Note>> {
    let mut remarks = Vec::new();
    for section in sections {
        add_new(&mut remarks, section.notes.clone());
    }
    let mixture = mixed_in_search(index, probe, search)?.map(Note::Warning);
    Ok(remarks.into_iter().map(Note::Remark).chain(mixture).collect())
}

/// These need no pairs, so they can be given before a long comparison starts.
pub(crate) fn of_comparison(
    index: &Index,
    targets: &[PassageId],
    sources: &[PassageId],
) -> Vec<Note> {
    let passages = targets.iter().chain(sources).copied();
    mixed_labellers(index, passages, None).map(Note::Warning).into_iter().collect()
}

/// `compared_per` is the unit of the rates, if the study's two selections are compared.
pub(crate) fn of_study(study: &Study, compared_per: Option<RateUnit>) -> Result<Vec<Note>> {
    let mut notes: Vec<Note> = study.selection_notes()?.into_iter().map(Note::Remark).collect();
    if let Some(unit) = compared_per {
        notes.extend(study.cautions(unit)?.into_iter().map(Note::Caution));
    }
    notes.extend(study.mixed_labellers().map(Note::Warning));
    Ok(notes)
}
