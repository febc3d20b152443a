//! A stretch as it is reported.

use std::ops::Range;

use serde::Serialize;

use super::explain::SceneExplanation;
use super::scene::Scene;
use super::score::SceneQuery;
use super::stretches::Stretch;
use crate::Result;
use crate::store::{Index, PassageId};

/// Passages of one work, from `locus` to `end`.
#[derive(Debug, Serialize)]
pub(crate) struct CitedStretch<'a> {
    pub work: &'a str,
    pub locus: &'a str,
    pub end: &'a str,
    /// A line for each passage.
    pub text: String,
    pub lines: usize,
}

impl CitedStretch<'_> {
    /// Such as `vergil.aeneid:1.81-1.123`.
    pub fn reference(&self) -> String {
        format!("{}:{}-{}", self.work, self.locus, self.end)
    }
}

/// A row of the answer to a scene.
#[derive(Debug, Serialize)]
pub(crate) struct SceneRow<'a> {
    pub rank: usize,
    pub score: f64,
    #[serde(flatten)]
    pub stretch: CitedStretch<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<SceneExplanation>,
}

impl Index {
    /// `ids` are not empty.
    pub(crate) fn cited_stretch(&self, ids: &Range<u32>) -> Result<CitedStretch<'_>> {
        let texts = ids.clone().map(|id| self.text(PassageId(id)));
        Ok(CitedStretch {
            work: &self.work_of(PassageId(ids.start))?.name,
            locus: self.locus(PassageId(ids.start))?,
            end: self.locus(PassageId(ids.end - 1))?,
            text: texts.collect::<Result<Vec<_>>>()?.join("\n"),
            lines: ids.len(),
        })
    }

    /// The row of a hit, with its reasons if the query is given.
    pub(crate) fn scene_row(
        &self,
        rank: usize,
        hit: &Stretch,
        explained: Option<&SceneQuery>,
    ) -> Result<SceneRow<'_>> {
        let explain = match explained {
            Some(query) => Some(query.explain(&Scene::of_stretch(self, &hit.ids)?)),
            None => None,
        };
        Ok(SceneRow {
            rank,
            score: hit.score.into(),
            stretch: self.cited_stretch(&hit.ids)?,
            explain,
        })
    }
}
