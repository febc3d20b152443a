//! A scene: some passages in a row, from an index or typed in.

use std::ops::Range;

use super::text::widened;
use crate::Index;
use crate::corpus::{Document, Unit, read_in_memory};
use crate::label::{Labeller, Passage};
use crate::progress::Progress;
use crate::store::PassageId;
use crate::store::Store;
use crate::{Error, Result};

/// The most passages that a scene may have.
pub(crate) const LONGEST_SCENE: usize = 500;
/// So many passages on each side are read to tell whether a stretch is spoken, and where it may be cut.
pub(super) const MARGIN: u32 = 12;

pub(crate) struct Scene {
    /// Its own passages, between those that surround it in its work.
    pub(super) surrounded: Vec<Passage>,
    pub(super) own: Range<usize>,
    /// In order. Empty for typed text.
    pub ids: Vec<PassageId>,
    pub(super) is_prose: bool,
}

impl Scene {
    /// Pasted text, read as a file of it would be, so that line numbers and tags are left out.
    pub fn document(text: &str, progress: &dyn Progress) -> Result<Document> {
        let mut documents = read_in_memory("query", text, Unit::Auto)?.into_iter();
        let mut document = documents.next().unwrap_or_default();
        document.passages.extend(documents.flat_map(|more| more.passages));
        check_length("the text", document.passages.len())?;
        document.warnings.iter().for_each(|warning| progress.warn(warning));
        Ok(document)
    }

    pub fn labelled(
        document: &Document,
        labeller: &dyn Labeller,
        progress: &dyn Progress,
    ) -> Result<Scene> {
        let surrounded = labeller.label(document, progress)?;
        if surrounded.is_empty() {
            return Err(Error::request("the query could not be labelled"));
        }
        Ok(Scene {
            own: 0..surrounded.len(),
            surrounded,
            ids: Vec::new(),
            is_prose: document.prose,
        })
    }

    /// One or more passages of one work, in order. They may pass over a line that an editor has
    /// moved among them.
    pub fn stored(store: &Store, ids: Vec<PassageId>) -> Result<Scene> {
        let first = ids[0];
        let last = ids[ids.len() - 1];
        let before = widened(&(first.0..first.0), MARGIN, store.run_of(first)?).start..first.0;
        let after = last.0 + 1..widened(&(last.0..last.0 + 1), MARGIN, store.run_of(last)?).end;
        let own = before.len()..before.len() + ids.len();
        let all = before.chain(ids.iter().map(|id| id.0)).chain(after);
        let surrounded = all.map(|id| store.passage(PassageId(id))).collect::<Result<_>>()?;
        Ok(Scene { surrounded, own, ids, is_prose: store.work_of(first)?.prose })
    }

    /// The scene that a range names.
    pub fn cited(index: &Index, range: &str) -> Result<Scene> {
        let Some(ids) = index.resolver().find_if_stretch_or_section(range)? else {
            // This has the better message for a work or a line that is not there.
            index.resolver().find_all(range)?;
            return Err(Error::request(format!(
                "`{range}` is no range; give one such as `Aen. 1.81-123`"
            )));
        };
        check_length(&format!("`{range}`"), ids.len())?;
        Scene::stored(&index.store, ids)
    }

    /// The passages in a row from the first of `ids` to the last.
    pub fn of_stretch(store: &Store, ids: &Range<u32>) -> Result<Scene> {
        Scene::stored(store, ids.clone().map(PassageId).collect())
    }

    /// Never empty.
    pub fn passages(&self) -> &[Passage] {
        &self.surrounded[self.own.clone()]
    }

    /// As an editor would cite it, if it is of the index.
    pub(crate) fn citation(&self, index: &Index) -> Result<Option<String>> {
        let Some((&first, &last)) = self.ids.first().zip(self.ids.last()) else { return Ok(None) };
        Ok(Some(index.bibliography()?.range(first, last)?.to_string()))
    }
}

/// Refuses to search for so many passages if they are too many. `name` says what was given.
pub(crate) fn check_length(name: &str, passages: usize) -> Result<()> {
    if passages <= LONGEST_SCENE {
        return Ok(());
    }
    Err(Error::request(format!(
        "{name} has {passages} lines or sentences, and a scene may have at most {LONGEST_SCENE}; \
         give a part of it, or use `vestigia compare --scenes` for a whole book"
    )))
}
