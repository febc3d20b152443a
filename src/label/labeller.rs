//! What every labeller can do.

use super::passage::Passage;
use crate::Result;
use crate::corpus::Document;
use crate::progress::Progress;

/// Something that gives trees to passages.
pub(crate) trait Labeller: Sync {
    /// The name recorded with each tree that it makes.
    fn name(&self) -> String;

    /// The name, and a mark of any settings that would change its trees.
    fn recipe(&self) -> String {
        self.name()
    }

    /// Labels a document's passages, in order, keeping any tree that the file gave, and advances
    /// `progress` a step a passage. A passage that could not be labelled is reported through
    /// `progress` and left out, so callers compare the lengths.
    fn label(&self, document: &Document, progress: &dyn Progress) -> Result<Vec<Passage>>;

    /// Whether it may be given several documents at once, on several threads.
    fn is_local(&self) -> bool;

    /// Reports on the whole run, once the last document is done or the run has failed.
    fn finish(&self, _progress: &dyn Progress) {}
}
