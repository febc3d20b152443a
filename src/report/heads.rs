//! The word that a word depends on, which may stand in another passage.

use std::borrow::Cow;

use crate::{Index, Passage, PassageId, Result};

#[derive(serde::Serialize)]
pub(crate) struct Head {
    pub form: String,
    pub locus: String,
    /// Its position in its own passage, from 0.
    pub word: usize,
}

impl Head {
    /// The head of a passage's word `at`. A passage without an `id` has no neighbours to look in.
    pub fn of(
        index: &Index,
        mut id: Option<PassageId>,
        passage: &Passage,
        at: usize,
    ) -> Result<Option<Head>> {
        let Some(head) = passage.words[at].head() else { return Ok(None) };
        // Counted from the start of `holder`.
        let mut place = at as isize + head as isize;
        let mut holder = Cow::Borrowed(passage);
        loop {
            if let Some(word) = usize::try_from(place).ok().filter(|&it| it < holder.words.len()) {
                let form = holder.words[word].form.clone();
                return Ok(Some(Head { form, locus: holder.locus.clone(), word }));
            }
            let Some(PassageId(number)) = &mut id else { return Ok(None) };
            if place < 0 {
                *number = number.wrapping_sub(1);
                holder = Cow::Owned(index.passage(PassageId(*number))?);
                place += holder.words.len() as isize;
            } else {
                place -= holder.words.len() as isize;
                *number += 1;
                holder = Cow::Owned(index.passage(PassageId(*number))?);
            }
        }
    }
}
