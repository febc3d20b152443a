//! One scene against the index, in three steps, each slower and over less text than the last.

use rayon::prelude::*;

use super::options::SceneOptions;
use super::reader::SceneReader;
use super::scene::Scene;
use super::scope::{Region, SceneScope, regions};
use super::score::SceneQuery;
use super::shortlist::Shortlist;
use super::stretches::{self, Stretch, apart, best_in};
use crate::Index;
use crate::search::options::{MAX_K, Search};
use crate::store::BitSet;
use crate::{Error, Result};

/// How many passages have all their stretches scored, at least.
const SHORTLIST: usize = 12_000;
/// How many stretches more than were asked for have their events aligned.
const SPARE_HITS: usize = 15;
/// A thread takes the stretches that start in so many passages at a time.
const BATCH: u32 = 4000;

/// The answer to a search for a scene.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SceneResults {
    /// Best first. None overlaps another, or the query.
    pub hits: Vec<Stretch>,
    /// What the user should know of how the request was read.
    pub notes: Vec<String>,
}

impl Index {
    /// The stretches most like a range such as `Aen. 1.81-123`. Of `search`, the ranker and its
    /// weights play no part.
    ///
    /// ```
    /// use vestigia::{SceneOptions, Search};
    /// # use vestigia::{Index, IndexWriter, Unit};
    /// # let folder = tempfile::tempdir()?;
    /// # let mut writer = IndexWriter::open(folder.path())?;
    /// # writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
    /// # writer.add_file("sample/exemplum.milites.tess", Unit::Auto)?;
    /// # writer.commit()?;
    /// # let index = Index::open(folder.path())?;
    ///
    /// let mut search = Search::default();
    /// search.within = vec!["exemplum.nautae".into()];
    /// let scenes = index.scenes("exemplum.milites:1.1-8", SceneOptions::default(), &search)?;
    /// let opening = scenes.hits[0].passages().next().unwrap();
    /// assert_eq!(index.passage(opening)?.work, "exemplum.nautae");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn scenes(
        &self,
        range: &str,
        options: SceneOptions,
        search: &Search,
    ) -> Result<SceneResults> {
        let (reader, scene) = (SceneReader::new(self), Scene::cited(self, range)?);
        reader.search(&SceneQuery::new(&reader, &scene, options), search)
    }
}

impl SceneReader<'_> {
    /// The stretches most like a scene. Of `search`, the ranker and its weights play no part.
    pub fn search(&self, query: &SceneQuery, search: &Search) -> Result<SceneResults> {
        self.search_among(query, search, None)
    }

    /// As [`SceneReader::search`], and only among `passages` if they are given.
    pub fn search_among(
        &self,
        query: &SceneQuery,
        search: &Search,
        passages: Option<&BitSet>,
    ) -> Result<SceneResults> {
        search.check()?;
        if !(1..=MAX_K).contains(&search.k) {
            return Err(Error::request(format!("k must be from 1 to {MAX_K}")));
        }
        let mut notes = Vec::new();
        let mut scope = SceneScope::new(self.index, query.scene, search, &mut notes)?;
        if let Some(passages) = passages {
            scope.allowed.intersect(passages);
        }
        let mut hits = self.candidates(query, &scope, search)?;
        if query.weights.order > 0.0 {
            hits.par_iter_mut().try_for_each(|hit| {
                let profile = query.profile_of(&Scene::of_stretch(&self.index.store, &hit.ids)?);
                hit.score = query.score(&query.all_parts(&profile));
                Ok::<(), Error>(())
            })?;
            stretches::sort(&mut hits);
        }
        hits.retain(|hit| f64::from(hit.score) >= search.least_score());
        hits.truncate(search.k);
        Ok(SceneResults { hits, notes })
    }

    /// The best stretches, before their events are looked at.
    fn candidates(
        &self,
        query: &SceneQuery,
        scope: &SceneScope,
        search: &Search,
    ) -> Result<Vec<Stretch>> {
        let wanted = search.k + SPARE_HITS;
        let in_scope = scope.allowed.len();
        let mut passages = SHORTLIST.max(4 * wanted * query.scene.passages().len());
        if !search.exact && passages < in_scope {
            let shortlist = Shortlist::new(self, query, scope)?;
            // A filter may leave too few stretches in a shortlist, which must then be longer.
            while passages < in_scope {
                let best = self.best_among(query, scope, &shortlist.best(passages), wanted)?;
                if best.len() >= search.k {
                    return Ok(best);
                }
                passages *= 8;
            }
        }
        self.best_among(query, scope, &scope.allowed, wanted)
    }

    fn best_among(
        &self,
        query: &SceneQuery,
        scope: &SceneScope,
        passages: &BitSet,
        wanted: usize,
    ) -> Result<Vec<Stretch>> {
        // Hardly any stretch has fewer than three words a passage.
        let overlap = (stretches::lengths(query).end / 3.0) as u32;
        let mut batches = Vec::new();
        for Region { run, ids } in regions(self.index, passages) {
            self.lemmas(run)?;
            for start in ids.clone().step_by(BATCH as usize) {
                batches.push(Region { run, ids: start..ids.end.min(start + BATCH + overlap) });
            }
        }
        let found = batches.par_iter().map(|batch| {
            crate::deadline::check()?;
            best_in(self, query, scope, batch)
        });
        let mut best = apart(found.collect::<Result<Vec<_>>>()?.concat());
        best.truncate(wanted);
        Ok(best)
    }
}
