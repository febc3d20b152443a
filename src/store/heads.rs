//! The stored heads and relations, and how they follow an emendation.
//!
//! A head is a count of words, so an emendation that adds or moves a word would make every head
//! that crosses it point amiss. A writer therefore sees the heads of the uncorrected text, and
//! readers see them counted again in the text as it is shown.

use std::borrow::Cow;

use super::stored::StoredPassage;
use crate::label::Passage;
use crate::latin::{Attachment, Deprel, drop_unsound, fold};

/// The syntax of a run of passages: two columns as long as those of [`super::Words`].
///
/// The heads form no circle, and none leaves its file's passages, but one may leave the run.
#[derive(Clone, Copy)]
pub(crate) struct Dependencies<'a> {
    /// How many words further on each word's head stands; 0 for a root, or a word without one.
    pub heads: &'a [i16],
    /// For [`Deprel::from_code`].
    pub deprels: &'a [u8],
}

impl Dependencies<'_> {
    /// None for a word that an emendation added, or whose head it took away.
    pub fn get(&self, word: usize) -> Option<Attachment> {
        let deprel = Deprel::from_code(*self.deprels.get(word)?)?;
        Some(Attachment { head: *self.heads.get(word)?, deprel })
    }
}

/// A part's passages as readers are to see them.
pub(super) fn with_shown_heads(passages: &[StoredPassage]) -> Vec<Cow<'_, Passage>> {
    let mut attachments = shown_attachments(passages);
    drop_unsound(&mut attachments);
    let mut rest = &attachments[..];
    let mut shown = Vec::with_capacity(passages.len());
    for stored in passages {
        let mut passage = Cow::Borrowed(stored.shown());
        let own;
        (own, rest) = rest.split_at(passage.words.len());
        if !passage.attachments().eq(own.iter().copied()) {
            passage.to_mut().set_attachments(own.iter().copied());
        }
        shown.push(passage);
    }
    shown
}

fn shown_attachments(passages: &[StoredPassage]) -> Vec<Option<Attachment>> {
    // For each uncorrected word, its place among the words that are shown.
    let mut places: Vec<Option<usize>> = Vec::new();
    let mut count = 0;
    for stored in passages {
        let in_line = places_in(stored.shown(), &stored.uncorrected);
        places.extend(in_line.into_iter().map(|place| place.map(|place| count + place)));
        count += stored.shown().words.len();
    }
    let mut shown = vec![None; count];
    let uncorrected = passages.iter().flat_map(|stored| stored.uncorrected.attachments());
    for (at, attachment) in uncorrected.enumerate() {
        let (Some(place), Some(attachment)) = (places[at], attachment) else { continue };
        let head = at.checked_add_signed(attachment.head.into());
        let head = head.and_then(|head| *places.get(head)?);
        shown[place] = head.and_then(|head| Attachment::between(place, head, attachment.deprel));
    }
    shown
}

/// Where each word of a line stands in the line as emended, if it is still there.
fn places_in(emended: &Passage, line: &Passage) -> Vec<Option<usize>> {
    if emended.text == line.text && emended.words.len() == line.words.len() {
        return (0..line.words.len()).map(Some).collect();
    }
    let mut unused: Vec<_> = emended.words.iter().map(|word| Some(fold(&word.form))).collect();
    let mut places = Vec::new();
    for word in &line.words {
        let form = Some(fold(&word.form));
        let place = unused.iter().position(|other| *other == form);
        if let Some(place) = place {
            unused[place] = None;
        }
        places.push(place);
    }
    places
}
