//! A line's frames in words, for a reader.

use std::fmt;
use std::ops::Range;

use serde::Serialize;

use super::frame::{Frame, Frames};
use super::sense::Senses;
use crate::Result;
use crate::label::Passage;
use crate::latin::Action;
use crate::store::{PassageId, Store};

/// How many passages on each side are read for the rest of a line's clauses.
const CONTEXT: u32 = 6;

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub(crate) struct FrameSummary {
    pub action: Option<&'static str>,
    /// As written.
    pub verb: String,
    pub negated: bool,
    pub participants: Vec<ParticipantSummary>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub(crate) struct ParticipantSummary {
    pub role: &'static str,
    /// As written; none for "someone".
    pub word: Option<String>,
    pub class: &'static str,
}

impl FrameSummary {
    fn of(frames: &Frames, frame: &Frame, forms: &[&str]) -> FrameSummary {
        let participants =
            frames.participants(frame).iter().map(|participant| ParticipantSummary {
                role: participant.role.name(),
                word: participant.word.map(|word| forms[word as usize].to_owned()),
                class: participant.class.name(),
            });
        FrameSummary {
            action: frame.action.map(Action::name),
            verb: forms[frame.verb as usize].to_owned(),
            negated: frame.negated,
            participants: participants.collect(),
        }
    }
}

/// Such as `leaving (fugit): doer Aeneas (person), from urbem (city)`.
impl fmt::Display for FrameSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let not = if self.negated { "not " } else { "" };
        write!(f, "{not}{} ({}):", self.action.unwrap_or("acting"), self.verb)?;
        for (at, ParticipantSummary { role, word, class }) in self.participants.iter().enumerate() {
            let comma = if at > 0 { "," } else { "" };
            match word {
                Some(word) => write!(f, "{comma} {role} {word} ({class})")?,
                None => write!(f, "{comma} {role} someone")?,
            }
        }
        Ok(())
    }
}

fn summarise(frames: &Frames, words: Range<usize>, forms: &[&str]) -> Vec<FrameSummary> {
    frames.touching(words).map(|frame| FrameSummary::of(frames, frame, forms)).collect()
}

/// The frames of a passage that has no neighbours, such as typed text.
pub(crate) fn summaries(passage: &Passage) -> Vec<FrameSummary> {
    let forms: Vec<&str> = passage.words.iter().map(|word| &*word.form).collect();
    summarise(&Frames::of_passages(std::slice::from_ref(passage)), 0..forms.len(), &forms)
}

/// The frames in which a stored passage takes part, with their words from other lines too.
pub(crate) fn stored_summaries(store: &Store, id: PassageId) -> Result<Vec<FrameSummary>> {
    let run = store.run_of(id)?;
    let segment = store.segment(run);
    let at = run.number(id);
    let first = at.saturating_sub(CONTEXT).max(run.start);
    let end = (at + CONTEXT + 1).min(run.start + run.ids.len() as u32);
    let words = segment.words(first..end)?;
    let forms = words.forms.iter().map(|&form| segment.forms().str(form as usize));
    let forms = forms.collect::<Result<Vec<_>>>()?;
    let frames = Frames::of_stored(&Senses::unkept(segment), first..end)?;
    Ok(summarise(&frames, words.span((at - first) as usize), &forms))
}
