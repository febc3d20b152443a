//! The frames of stored passages, and of typed ones.

use std::ops::Range;

use super::frame::Frames;
use super::sense::{Cue, Sense, Senses};
use super::word::{FrameWord, TIES, Tie};
use super::{build, guess};
use crate::Result;
use crate::grammar::Label;
use crate::label::Passage;
use crate::latin::Morph;

/// The position `offset` words on from the word `at`, if that is another of `count` words.
fn position(at: usize, offset: isize, count: usize) -> Option<u32> {
    let head = at.checked_add_signed(offset)?;
    (head != at && head < count).then_some(head as u32)
}

impl Frames {
    /// The frames of a run of passages of the segment that `senses` is for. A clause whose verb
    /// is outside the run has no frame, so take a few lines more than are wanted.
    pub fn of_stored(senses: &Senses, passages: Range<u32>) -> Result<Frames> {
        let stored = senses.segment.words(passages.clone())?;
        let syntax = senses.segment.dependencies(passages.clone())?;
        let count = stored.lemmas.len();
        let mut words = Vec::with_capacity(count);
        for at in 0..count {
            let label = Label::from_index(stored.labels[at].into());
            let sense = senses.get(stored.lemmas[at])?;
            let mut word = FrameWord::new(sense, Morph(stored.morphs[at]), label);
            if word.cue == Cue::Volo {
                let form = senses.segment.forms().str(stored.forms[at] as usize)?;
                word.tell_flying_from_wanting(form);
            }
            words.push(word);
        }
        let ties = &*TIES;
        for span in (0..passages.len()).map(|passage| stored.span(passage)) {
            let mut is_parsed = false;
            for at in span.clone() {
                let Some(syntax) = &syntax else { break };
                let Some(tie) = ties[usize::from(syntax.deprels[at])] else { continue };
                words[at].head = position(at, syntax.heads[at].into(), count);
                words[at].tie = tie;
                is_parsed = true;
            }
            if !is_parsed {
                guess::link(&mut words, span);
            }
        }
        Ok(build::frames(&words))
    }

    /// The frames of passages that follow one another, such as typed text.
    pub fn of_passages(passages: &[Passage]) -> Frames {
        let mut words = Vec::new();
        for written in passages.iter().flat_map(|passage| &passage.words) {
            let sense = Sense::of(written.lemma.as_deref().unwrap_or_default());
            let mut word = FrameWord::new(sense, written.morph, written.label);
            if word.cue == Cue::Volo {
                word.tell_flying_from_wanting(&written.form);
            }
            words.push(word);
        }
        let count = words.len();
        let mut start = 0;
        for passage in passages {
            for (written, at) in passage.words.iter().zip(start..) {
                words[at].head = written.head().and_then(|head| position(at, head as isize, count));
                words[at].tie = written.deprel().map_or(Tie::Member, Tie::named);
            }
            let span = start..start + passage.words.len();
            start = span.end;
            if passage.words.iter().all(|written| written.deprel().is_none()) {
                guess::link(&mut words, span);
            }
        }
        build::frames(&words)
    }
}
