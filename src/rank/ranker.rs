//! The one way in to `shape`, `hybrid` and `event`.

use std::sync::{Arc, LazyLock};

use rayon::prelude::*;

use super::explanation::Contribution;
use super::hit::{Hit, Rank, Wanted};
use super::hybrid::{self, HybridSources, HybridTarget, Scoring};
use super::model::Model;
use super::relatives::Relatives;
use super::shape::{ShapeSources, ShapeTarget};
use super::terms::PerTerm;
use super::text::{Asked, Text};
use crate::Result;
use crate::retrieve::{ClueSearch, Scope};
use crate::store::{PassageId, Store};

/// The most sources that a thread reads at a time to score them, and to estimate their scores.
const SCORED_AT_ONCE: usize = 128;
const ESTIMATED_AT_ONCE: usize = 64;

/// What the rankers have learnt from a corpus and a benchmark.
pub(crate) struct Learnt<'a> {
    pub model: Model<'a>,
    pub weights: PerTerm,
}

impl Learnt<'_> {
    pub fn embedded() -> &'static Learnt<'static> {
        static LEARNT: LazyLock<Learnt> = LazyLock::new(|| {
            let model = Model::read(include_bytes!("../../models/rankers.bin"));
            let weights = PerTerm::parse(include_str!("../../models/ranker-weights.txt"));
            let (model, weights) =
                model.zip(weights).expect("every test of the rankers reads them");
            Learnt { model, weights }
        });
        &LEARNT
    }
}

/// One of the three rankers whose score is a weighted sum of terms. Keep it for a whole job, since
/// it remembers which lemmas resemble which.
pub(crate) struct Ranker<'a> {
    pub store: &'a Store,
    model: &'a Model<'a>,
    pub(super) weights: PerTerm,
    /// None for `shape`, which thus never reads a word.
    relatives: Option<Arc<Relatives<'a>>>,
}

/// Some passages, read and inverted. That is the costly step, so many targets may share it.
pub(super) struct Sources {
    pub shapes: ShapeSources,
    words: Option<HybridSources>,
}

/// A line, ready to be scored with any passages.
pub(crate) struct Target<'a> {
    ranker: &'a Ranker<'a>,
    pub(super) shape: ShapeTarget,
    words: Option<HybridTarget<'a>>,
}

impl<'a> Ranker<'a> {
    /// None for `grammar`.
    pub fn new(store: &'a Store, learnt: &'a Learnt, rank: Rank) -> Option<Ranker<'a>> {
        match rank {
            Rank::Grammar => None,
            Rank::Shape => Some(Ranker::of_shape(store, learnt)),
            Rank::Hybrid => Some(Ranker::of_hybrid(store, learnt)),
            Rank::Event => Some(Ranker {
                weights: learnt.weights.for_events(),
                ..Ranker::of_hybrid(store, learnt)
            }),
        }
    }

    pub fn of_hybrid(store: &'a Store, learnt: &'a Learnt) -> Ranker<'a> {
        Ranker { relatives: Some(Arc::default()), ..Ranker::of_shape(store, learnt) }
    }

    pub fn of_shape(store: &'a Store, learnt: &'a Learnt) -> Ranker<'a> {
        Ranker { store, model: &learnt.model, weights: learnt.weights, relatives: None }
    }

    /// Has it share what it remembers with others of its store and its model.
    pub fn sharing(self, relatives: &Arc<Relatives<'a>>) -> Ranker<'a> {
        Ranker { relatives: self.relatives.as_ref().map(|_| Arc::clone(relatives)), ..self }
    }

    pub fn target(&'a self, asked: Asked<'a>) -> Result<Target<'a>> {
        let Ranker { store, model, weights, relatives } = self;
        let shape = ShapeTarget::new(store, model, asked)?;
        let places: Vec<u32> = shape.outline.places().collect();
        let words = relatives
            .as_ref()
            .map(|it| HybridTarget::new((store, model, weights), it, asked, &places));
        Ok(Target { ranker: self, shape, words: words.transpose()? })
    }

    /// Tells it that it will score no other sources.
    pub(super) fn keep_to(&mut self, sources: &Sources) {
        let lemmas = sources
            .words
            .as_ref()
            .map(|words| words.text.tokens.iter().map(|it| it.lemma).collect());
        self.relatives = lemmas.map(|lemmas| Arc::new(Relatives::among(self.model, lemmas)));
    }

    /// With `only`, no other target will be scored, which saves time and memory.
    pub(super) fn sources(&self, ids: &[PassageId], only: Option<&Target>) -> Result<Sources> {
        let Ranker { store, model, weights, relatives } = self;
        let read_shapes =
            || ShapeSources::new(store, model, weights, ids, only.map(|it| &it.shape));
        let read_words = || {
            let only = only.and_then(|target| target.words.as_ref());
            relatives.as_ref().map(|_| HybridSources::new(store, model, ids, only)).transpose()
        };
        let (shapes, words) = if only.is_some() {
            (read_shapes(), read_words())
        } else {
            rayon::join(read_shapes, read_words)
        };
        let (mut shapes, mut words) = (shapes?, words?);
        let places = std::mem::take(&mut shapes.places);
        words.iter_mut().for_each(|words| words.text.set_places(&places));
        Ok(Sources { shapes, words })
    }
}

/// The results of `work` on some passages, a chunk at a time, in their order.
fn in_chunks<T: Send>(
    ids: &[PassageId],
    most: usize,
    work: impl Fn(&[PassageId]) -> Result<Vec<T>> + Sync,
) -> Result<Vec<T>> {
    // A thread of the pool is one of many at work, so it gains nothing by sharing out its own.
    let threads = rayon::current_thread_index().map_or(rayon::current_num_threads(), |_| 1);
    let chunks = ids
        .par_chunks(ids.len().div_ceil(threads).clamp(1, most))
        .map(|ids| crate::deadline::check().and_then(|()| work(ids)));
    Ok(chunks.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

impl Target<'_> {
    /// A hit for each passage, in their order.
    pub fn hits(&self, ids: &[PassageId]) -> Result<Vec<Hit>> {
        in_chunks(ids, SCORED_AT_ONCE, |ids| {
            let scores = self.scores(&self.ranker.sources(ids, Some(self))?);
            Ok(ids.iter().zip(scores).map(|(&id, score)| Hit::new(id, score.into())).collect())
        })
    }

    /// The parts that sum to its score with each passage.
    pub fn explain(&self, ids: &[PassageId]) -> Result<Vec<Vec<Contribution>>> {
        let sources = self.ranker.sources(ids, Some(self))?;
        let (scores, breakdowns) = match self.scoring(&sources) {
            Some(scoring) => (scoring.scores(), scoring.explain()?),
            None => {
                let explain = |at| sources.shapes.explain(&self.ranker.weights, &self.shape, at);
                (sources.shapes.scores(&self.shape), (0..ids.len()).map(explain).collect())
            }
        };
        Ok(breakdowns
            .into_iter()
            .zip(scores)
            .map(|(it, score)| it.into_contributions(score))
            .collect())
    }

    /// What passages that are built like it are likely to have.
    pub fn shape_clues(&self) -> ClueSearch<'_> {
        self.shape.clues(&self.ranker.weights)
    }

    /// What passages that share its words or its events are likely to have. None for `shape`.
    pub fn word_clues(
        &self,
        scope: &Scope,
        is_without_words: bool,
    ) -> Result<Option<ClueSearch<'_>>> {
        self.words.as_ref().map(|words| words.clues(scope, is_without_words)).transpose()
    }

    /// For each passage, the part of the score that its words and those of the passage on each side
    /// decide; nothing for `shape`.
    pub fn estimates(&self, ids: &[PassageId], is_without_words: bool) -> Result<Vec<f32>> {
        let Some(words) = &self.words else { return Ok(vec![0.0; ids.len()]) };
        in_chunks(ids, ESTIMATED_AT_ONCE, |ids| {
            Ok(hybrid::estimates(words, &Text::read(self.ranker.store, ids, 1)?, is_without_words))
        })
    }

    pub(super) fn scoring<'s>(&'s self, sources: &'s Sources) -> Option<Scoring<'s>> {
        let (target, words) = self.words.as_ref().zip(sources.words.as_ref())?;
        Some(Scoring::new(target, words, sources.shapes.scores(&self.shape)))
    }

    pub(super) fn scores(&self, sources: &Sources) -> Vec<f32> {
        self.scoring(sources).map_or_else(|| sources.shapes.scores(&self.shape), |it| it.scores())
    }

    /// As [`Target::scores`], but a source that cannot win may get minus infinity.
    pub(super) fn best_scores(&self, sources: &Sources, wanted: &Wanted) -> Result<Vec<f32>> {
        match self.scoring(sources) {
            Some(scoring) => scoring.best_scores(wanted),
            None => Ok(sources.shapes.scores(&self.shape)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rank::reading::length_damping;
    use crate::rank::terms::Term;
    use crate::testing::sample_index;

    #[test]
    fn the_embedded_weights_name_every_term() {
        let lines = include_str!("../../models/ranker-weights.txt").lines().skip(1);
        let names = Vec::from_iter(lines.filter_map(|line| line.split(' ').next()));
        for name in Term::ALL.iter().map(|term| term.row().name) {
            assert!(names.contains(&name), "give `{name}` its prior weight there, or retrain");
        }
    }

    #[test]
    fn a_passages_head_start_is_what_its_events_earn() -> Result<()> {
        let (_folder, index) = sample_index();
        let ids = index.select("exemplum.nautae")?;
        let run = index.store.run_of(ids[0])?;
        let mut passing = crate::store::BitSet::new(index.store.len());
        passing.insert_range(run.ids.clone());
        let scope = Scope { passing: Some(passing), left_out: None };
        let mut ranker = index.ranker(Rank::Event).unwrap();
        // The score takes the two events that are most alike as wholes.
        ranker.weights = PerTerm::ZERO;
        ranker.weights[Term::WholeEvent] = 1.0;
        let mut compared = 0;
        for &line in index.select("*")?.iter().step_by(5) {
            let target = ranker.target(Asked::Stored(line))?;
            let head_starts = target.word_clues(&scope, true)?.unwrap().head_starts.concat();
            assert!(head_starts.iter().all(|(number, _)| run.numbers().contains(number)));
            let damping = |id| index.passage(id).map(|it| length_damping(it.words.len()));
            for hit in target.hits(&ids)? {
                let start = head_starts.iter().find(|it| it.0 == run.number(hit.id));
                let start = start.map_or(0.0, |it| it.1);
                let expected = start * damping(line)? * damping(hit.id)?;
                assert!((hit.score as f32 - expected).abs() <= 0.03 * expected + 0.01, "{hit:?}");
                compared += usize::from(expected > 0.1);
            }
        }
        assert!(compared > 30, "{compared}");
        Ok(())
    }

    /// Each term in turn outweighs the others, so that no slack in theirs hides a fault in its own.
    #[test]
    fn the_best_scores_are_those_of_all_whichever_way_the_sources_are_read() -> Result<()> {
        let (_folder, index) = sample_index();
        let ids = index.select("*")?;
        let mut ranker = index.ranker(Rank::Hybrid).unwrap();
        let sources = ranker.sources(&ids, None)?;
        let mut passed_over = 0;
        for (round, &heavy) in Term::ALL[Term::SHAPES..].iter().enumerate() {
            ranker.weights = Learnt::embedded().weights;
            ranker.weights[heavy] = 20.0;
            for at in (round % 16..ids.len()).step_by(16) {
                let target = ranker.target(Asked::Stored(ids[at]))?;
                let all = target.scores(&sources);
                assert!(target.hits(&ids)?.iter().map(|hit| hit.score as f32).eq(all.clone()));
                let ceilings = target.scoring(&sources).unwrap().all_ceilings();
                assert!(all.iter().zip(ceilings).all(|(&score, it)| score <= it), "{heavy:?}");

                let wanted = Wanted { keep: 2, least_score: f64::MIN, admits: &|it| it != at };
                let best = target.best_scores(&sources, &wanted)?;
                let mut ranked: Vec<usize> = (0..ids.len()).filter(|&it| it != at).collect();
                ranked.sort_by(|&a, &b| all[b].total_cmp(&all[a]));
                assert!(ranked[..2].iter().all(|&source| best[source] == all[source]));
                passed_over += best.iter().filter(|score| score.is_infinite()).count();
            }
        }
        assert!(passed_over > 10_000);
        Ok(())
    }
}
