//! A stretch as it is reported.

use serde::Serialize;

use super::explain::SceneExplanation;
use super::scene::Scene;
use super::score::SceneQuery;
use super::stretches::Stretch;
use crate::Result;
use crate::cite::Bibliography;
use crate::search::rows::CitedStretch;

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

impl<'a> SceneRow<'a> {
    /// The row of a hit, with its reasons if the query is given.
    pub fn of(
        bibliography: &Bibliography<'a>,
        (hit, rank): (&Stretch, usize),
        explained: Option<&SceneQuery>,
    ) -> Result<SceneRow<'a>> {
        let scene = |query: &SceneQuery| {
            Scene::of_stretch(bibliography.store, &hit.ids).map(|it| query.explain(&it))
        };
        let explain = explained.map(scene).transpose()?;
        let stretch = CitedStretch::of(bibliography, &hit.ids)?;
        Ok(SceneRow { rank, score: hit.score.into(), stretch, explain })
    }
}
