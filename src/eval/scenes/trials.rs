//! Searches for each listed scene among the other poets, with the whole score and with parts of it.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use rayon::prelude::*;
use serde::Serialize;

use super::figures::{FEWEST_LINES, SceneFigure, Trial, figures};
use super::list::SceneList;
use super::list::TypedStretch;
use crate::Index;
use crate::progress::Progress;
use crate::search::scenes::{
    LONGEST_SCENE, Lean, Scene, SceneModel, SceneOptions, SceneQuery, SceneReader, Stretch,
};
use crate::store::{BitSet, PassageId};
use crate::{Error, Result, Search};

/// In the order of [`Trial::hits`].
const SCORES: [Lean; 4] = [Lean::LemmasAlone, Lean::SubjectAlone, Lean::MannerAlone, Lean::Neither];

pub(crate) struct SceneEvaluation {
    /// Selections that the queries must lie in; none means all.
    pub target: Vec<String>,
    /// Selections that the hits must lie in; none means the list's works.
    pub source: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct SceneReport {
    pub scenes: usize,
    pub queries: usize,
    /// The fewest and the most lines that a query has.
    pub lines: [usize; 2],
    /// How many hits of each query are judged.
    pub cut: usize,
    /// False for a list of one poet, whose hits come from his own work.
    pub from_other_poets: bool,
    /// Whether speech and its kinds come from models that were learnt without each poet.
    pub poet_left_out: bool,
    pub figures: Vec<SceneFigure>,
}

/// `vergil` of `vergil.aeneid`.
fn poet_in(work: &str) -> &str {
    work.split_once('.').map_or(work, |(poet, _)| poet)
}

struct Poet<'a> {
    name: &'a str,
    scenes: Vec<TypedStretch>,
    /// His passages that hits may hold.
    sources: BitSet,
    /// Learnt from the other poets, if the list is of speeches.
    model: Option<SceneModel>,
}

fn poets<'a>(
    index: &'a Index,
    scenes: &[TypedStretch],
    source: &[String],
) -> Result<Vec<Poet<'a>>> {
    let mut poets: BTreeMap<&str, Poet> = BTreeMap::new();
    for scene in scenes {
        let name = poet_in(&index.store.work_of(PassageId(scene.ids.start))?.name);
        let poet = poets.entry(name).or_insert_with(|| Poet {
            name,
            scenes: Vec::new(),
            sources: BitSet::new(index.store.len()),
            model: None,
        });
        poet.scenes.push(scene.clone());
        poet.sources.insert_range(index.store.work_of(PassageId(scene.ids.start))?.ids.clone());
    }
    if !source.is_empty() {
        let selected = index.resolver().selection_set(source)?;
        poets.values_mut().for_each(|poet| poet.sources.intersect(&selected));
    }
    Ok(poets.into_values().collect())
}

/// Whether most of its types are kinds of speech.
fn is_of_speeches(model: &SceneModel, scenes: &[TypedStretch]) -> bool {
    let types: Vec<&String> = scenes.iter().flat_map(|scene| &scene.types).collect();
    2 * types.iter().filter(|name| model.knows(name)).count() > types.len()
}

/// Gives each poet whose speeches were learnt from a model that has seen none of them.
fn leave_each_out(reader: &SceneReader, poets: &mut [Poet]) {
    for model in SceneModel::left_out() {
        let unseen = reader.model.works.iter().find(|work| !model.works.contains(work));
        let poet = unseen.and_then(|work| poets.iter_mut().find(|it| it.name == poet_in(work)));
        if let Some(poet) = poet {
            poet.model = Some(model);
        }
    }
}

struct Searcher<'a> {
    index: &'a Index,
    reader: &'a SceneReader<'a>,
    poets: &'a [Poet<'a>],
    search: Search,
}

impl<'a> Searcher<'a> {
    fn model_of<'p>(&self, poet: &'p Poet) -> &'p SceneModel {
        poet.model.as_ref().unwrap_or(self.reader.model)
    }

    fn trial(&self, poet: &'a Poet, listed: &'a TypedStretch) -> Result<Trial<'a>> {
        let scene = Scene::of_stretch(&self.index.store, &listed.ids)?;
        let others = self.poets.iter().filter(|it| it.name != poet.name || self.poets.len() == 1);
        let others: Vec<&Poet> = others.collect();
        let mut sources = BitSet::new(self.index.store.len());
        others.iter().for_each(|other| sources.unite(&other.sources));
        let mut hits: [Vec<Range<u32>>; 4] = Default::default();
        for (hits, lean) in hits.iter_mut().zip(SCORES) {
            let options = SceneOptions { lean, ..SceneOptions::default() };
            let query = SceneQuery::by_model(self.reader, &scene, options, self.model_of(poet));
            let found = if self.poets.iter().any(|it| it.model.is_some())
                && matches!(lean, Lean::MannerAlone | Lean::Neither)
            {
                self.search_each(query, &others)?
            } else {
                self.reader.search_among(&query, &self.search, Some(&sources))?.hits
            };
            hits.extend(found.into_iter().map(|hit| hit.ids));
        }
        Ok(Trial { poet: poet.name, scene: listed, sources, hits })
    }

    /// Searches each poet by the model that has not seen him.
    fn search_each<'q>(
        &self,
        mut query: SceneQuery<'q>,
        poets: &[&'q Poet],
    ) -> Result<Vec<Stretch>> {
        let mut hits = Vec::new();
        for poet in poets {
            query.describe_hits_by(self.model_of(poet));
            hits.extend(self.reader.search_among(&query, &self.search, Some(&poet.sources))?.hits);
        }
        hits.sort_by(|a, b| b.score.total_cmp(&a.score));
        hits.truncate(self.search.k);
        Ok(hits)
    }
}

/// The scenes that have a type and such a length, and lie in the target.
fn queries<'a>(
    index: &Index,
    poets: &'a [Poet],
    lines: &RangeInclusive<usize>,
    target: &[String],
) -> Result<Vec<(&'a Poet<'a>, &'a TypedStretch)>> {
    let target =
        (!target.is_empty()).then(|| index.resolver().selection_set(target)).transpose()?;
    let mut queries = Vec::new();
    for poet in poets {
        for scene in &poet.scenes {
            let is_in_target = target.as_ref().is_none_or(|set| set.contains(scene.ids.start));
            if is_in_target && !scene.types.is_empty() && lines.contains(&scene.ids.len()) {
                queries.push((poet, scene));
            }
        }
    }
    Ok(queries)
}

impl SceneEvaluation {
    pub fn run(
        &self,
        index: &Index,
        list: &SceneList,
        progress: &dyn Progress,
    ) -> Result<SceneReport> {
        let scenes = list.resolve(index, progress)?;
        let reader = SceneReader::new(index);
        let mut poets = poets(index, &scenes, &self.source)?;
        let is_of_speeches = is_of_speeches(reader.model, &scenes);
        if is_of_speeches {
            leave_each_out(&reader, &mut poets);
        }
        let poet_left_out = poets.iter().any(|poet| poet.model.is_some());

        let lines = if is_of_speeches { 8..=40 } else { FEWEST_LINES..=LONGEST_SCENE };
        let cut = if is_of_speeches { 10 } else { 5 };
        let queries = queries(index, &poets, &lines, &self.target)?;
        let lines = [*lines.start(), *lines.end()];
        if queries.is_empty() {
            let [fewest, most] = lines;
            let cause = format!("no scene to search for has a type and {fewest} to {most} lines");
            return Err(Error::input(list.path(), None, cause));
        }
        progress.stage("searching", queries.len() as u64);
        let search = Search { k: cut, ..Search::default() };
        let searcher = Searcher { index, reader: &reader, poets: &poets, search };
        let trials = queries.par_iter().map(|&(poet, scene)| {
            progress.advance(1);
            searcher.trial(poet, scene)
        });
        let trials = trials.collect::<Result<Vec<_>>>()?;
        Ok(SceneReport {
            scenes: scenes.len(),
            queries: trials.len(),
            lines,
            cut,
            from_other_poets: poets.len() > 1,
            poet_left_out,
            figures: figures(&scenes, &trials, index.store.len(), cut),
        })
    }
}
