//! The rows of a labelled file that are new to their work: a restored export, or a text that was
//! labelled elsewhere. What a person edited in them is parted from what lies under it.

use super::edits::LabelledRow;
use crate::Result;
use crate::corpus::{Document, Unlabelled};
use crate::label::builtin::{Builtin, version};
use crate::label::{Labeller, Passage, is_automatic, is_paid};
use crate::own::correction::WordValue;
use crate::store::{Given, StoredPassage};

/// What the built-in labeller makes of the document's text alone.
pub(super) fn builtin_labels(document: &Document) -> Result<Vec<Passage>> {
    let passages = document.passages.iter().map(|read| Unlabelled {
        locus: read.locus.clone(),
        text: read.text.clone(),
        ..Unlabelled::default()
    });
    let bare = Document {
        work: document.work.clone(),
        prose: document.prose,
        passages: passages.collect(),
        ..Document::default()
    };
    Builtin.label(&bare, &())
}

/// Which labels of a passage from a file no labeller of ours can be trusted to make again.
///
/// A labeller's name is believed where a stamp bears it out, or where the built-in labeller now
/// gives the same. Without either, a person may have edited the row and left the name.
pub(super) fn given_labels(passage: &Passage, is_stamped: bool, builtin: &Passage) -> Given {
    let name = &passage.labeller;
    let may_hide_edits = is_paid(name) || name == version::UNSTAMPED || *name == builtin.labeller;
    let is_believed = is_automatic(name) && (is_stamped || !may_hide_edits);
    let is_builtins_tree = is_automatic(name) && !is_paid(name) && passage.tree == builtin.tree;
    let is_earlier_labellers = is_believed && *name != builtin.labeller;
    Given {
        tree: !is_believed && !is_builtins_tree,
        words: !is_earlier_labellers && !passage.has_analyses_of(builtin),
        syntax: !is_earlier_labellers
            && passage.attachments().any(|attachment| attachment.is_some())
            && !passage.attachments().eq(builtin.attachments()),
    }
}

/// A row as it is stored under its corrections. Each part that a person edited gives way to
/// `underneath`: what the line had before, or else what the built-in labeller makes of it.
pub(super) fn without_edits(
    row: &LabelledRow,
    mut passage: Passage,
    builtin: &Passage,
    underneath: Option<&Passage>,
) -> StoredPassage {
    let underneath = underneath.unwrap_or(builtin);
    let edits = row.stamped_edits();
    let has_edited_tree = edits.tree.is_some() || row.carries_correction();
    if has_edited_tree {
        passage.set_tree(underneath.tree.clone(), &underneath.labeller);
    } else if let Some(tree) = row.unedited_tree() {
        passage.set_tree(tree, &passage.labeller.clone());
    }
    if row.carries_correction() {
        passage.set_analyses(underneath);
    }
    for edit in &edits.words {
        let at = edit.word - 1;
        if let (Some(word), Some(unedited)) = (passage.words.get_mut(at), underneath.words.get(at))
        {
            match edit.value {
                WordValue::Lemma { .. } => word.lemma.clone_from(&unedited.lemma),
                WordValue::Inflection { .. } => word.morph = unedited.morph,
                WordValue::Role { .. } => {}
            }
        }
    }
    let mut given = given_labels(&passage, row.stamp.is_some() || has_edited_tree, builtin);
    given.tree &= row.read.tree.is_some();
    given.words &= row.read.analysis.is_some();
    given.syntax &= row.read.has_syntax();
    given.syntax |= row.has_edited_syntax();
    StoredPassage::new(passage, given)
}
