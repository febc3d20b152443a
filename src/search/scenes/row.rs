//! The answer to a range: its models and the scenes of its kind, in one list.

use std::ops::Range;

use serde::Serialize;

use super::explain::SceneExplanation;
use super::models::{EchoedPassage, models_of, overlap};
use super::options::SceneOptions;
use super::reader::SceneReader;
use super::scene::Scene;
use super::score::SceneQuery;
use crate::Result;
use crate::cite::Bibliography;
use crate::search::rows::CitedStretch;
use crate::search::strength::Chance;
use crate::search::{Contribution, Era, Search, Strength};

/// What a model's evidence adds to its score as a scene.
const SCORE_PER_EVIDENCE: f32 = 0.03;
/// So many of the best scenes show what chance gives.
const RIVALS: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RangeHeading {
    Models,
    Imitations,
    Scenes,
}

impl RangeHeading {
    pub fn name(self) -> &'static str {
        match self {
            RangeHeading::Models => "its models",
            RangeHeading::Imitations => "its imitations",
            RangeHeading::Scenes => "scenes of its kind",
        }
    }
}

impl Serialize for RangeHeading {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// A row of the answer to a range.
#[derive(Debug, Serialize)]
pub(crate) struct SceneRow<'a> {
    pub rank: usize,
    pub score: f64,
    #[serde(skip)]
    pub ids: Range<u32>,
    #[serde(flatten)]
    pub stretch: CitedStretch<'a>,
    pub heading: RangeHeading,
    pub strength: Strength,
    /// For a model, the words that it shares.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<SceneExplanation>,
}

/// Makes the rows of one query.
struct RowMaker<'a, 'q> {
    reader: &'q SceneReader<'a>,
    bibliography: Bibliography<'a>,
    query: SceneQuery<'q>,
    explain: bool,
}

impl<'a> RowMaker<'a, '_> {
    fn scene_row(&self, ids: &Range<u32>, score: f32, strength: Strength) -> Result<SceneRow<'a>> {
        let explain = self.explain.then(|| Scene::of_stretch(self.bibliography.store, ids));
        Ok(SceneRow {
            rank: 0,
            score: score.into(),
            ids: ids.clone(),
            stretch: CitedStretch::of(&self.bibliography, ids)?,
            heading: RangeHeading::Scenes,
            strength,
            reason: None,
            explain: explain.transpose()?.map(|scene| self.query.explain(&scene)),
        })
    }

    fn model_row(&self, model: &EchoedPassage, heading: RangeHeading) -> Result<SceneRow<'a>> {
        let profile =
            self.query.profile_of(&Scene::of_stretch(self.bibliography.store, &model.ids)?);
        let echoes = SCORE_PER_EVIDENCE * model.evidence;
        let score = self.query.score(&self.query.all_parts(&profile)) + echoes;
        let mut row = self.scene_row(&model.ids, score, model.strength)?;
        let (mut named, mut evidence) = (Vec::new(), Vec::new());
        for echo in &model.echoes {
            let forms = echo.spans.words.iter().zip(crate::search::Echo::forms_of(
                &echo.spans.words,
                self.reader.index,
                None,
            )?);
            let (places, forms): (Vec<_>, Vec<_>) = forms
                .map(|(word, form)| (word.target, form))
                .filter(|it| !named.contains(&it.0))
                .unzip();
            named.extend(places);
            evidence.extend((!forms.is_empty()).then(|| forms.join(", ")));
        }
        row.reason = Some(format!("shares {}", evidence.join("; ")));
        if let Some(explanation) = &mut row.explain {
            explanation.parts.push(Contribution {
                name: "echoes".into(),
                value: echoes.into(),
                evidence,
            });
        }
        Ok(SceneRow { heading, ..row })
    }
}

impl<'a> SceneReader<'a> {
    /// The best `search.k` stretches for a scene, the highest score first, with notes on the request.
    /// Up to half are its models, unless the `options` ask for one kind of likeness.
    pub fn answer(
        &self,
        scene: &Scene,
        options: SceneOptions,
        search: &Search,
        explain: bool,
    ) -> Result<(Vec<SceneRow<'a>>, Vec<String>)> {
        search.check_for_query()?;
        let query = SceneQuery::new(self, scene, options);
        let maker =
            RowMaker { reader: self, bibliography: self.index.bibliography()?, query, explain };
        let deeper = Search { k: search.k.max(RIVALS), min_score: None, ..search.clone() };
        let mut scenes = self.search(&maker.query, &deeper)?;
        let scores =
            Vec::from_iter(scenes.hits.iter().take(RIVALS).map(|hit| f64::from(hit.score)));
        let chance = Chance::of_tail(&scores);

        let mut rows = Vec::new();
        if options == SceneOptions::default() {
            let heading = if search.era == Some(Era::Later) {
                RangeHeading::Imitations
            } else {
                RangeHeading::Models
            };
            for model in
                models_of(self.index, scene, search, search.k.div_ceil(2), &mut scenes.notes)?
            {
                rows.push(maker.model_row(&model, heading)?);
            }
        }
        scenes.hits.retain(|hit| rows.iter().all(|model| !overlap(&model.ids, &hit.ids)));
        for hit in scenes.hits.iter().take(search.k - rows.len()) {
            rows.push(maker.scene_row(
                &hit.ids,
                hit.score,
                Strength::of(chance.reaching(hit.score.into())),
            )?);
        }
        rows.retain(|row| row.score >= search.least_score());
        rows.sort_by(|a, b| b.score.total_cmp(&a.score));
        rows.iter_mut().zip(1..).for_each(|(row, rank)| row.rank = rank);
        Ok((rows, scenes.notes))
    }
}
