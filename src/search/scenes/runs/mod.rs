//! Sustained imitation: runs of lines in one text that follow a run in another.

mod chain;
mod row;
mod section;

use std::ops::Range;

use rayon::prelude::*;

use super::models::overlap;
use super::reader::SceneReader;
use super::scope::{StretchFilter, regions};
use crate::progress::Progress;
use crate::search::scope::TargetScopes;
use crate::setting::Setting;
use crate::store::{BitSet, PassageId};
use crate::{Result, Search};
use chain::{LinePair, chains};
pub(crate) use row::RunRow;
use section::Section;

const FEWEST_PAIRS: usize = 4;
/// Lines of one work that are nearer than this are alike because they are in the same scene.
const SAME_SCENE: u32 = 50;

/// Pairs of lines that go forward in both texts.
pub(crate) struct EchoingRun {
    pub score: f32,
    /// By the numbers of their passages. Never empty.
    pairs: Vec<LinePair>,
}

impl EchoingRun {
    pub fn target(&self) -> Range<u32> {
        self.pairs[0].target..self.pairs[self.pairs.len() - 1].target + 1
    }

    pub fn source(&self) -> Range<u32> {
        self.pairs[0].source..self.pairs[self.pairs.len() - 1].source + 1
    }

    fn overlaps(&self, other: &EchoingRun) -> bool {
        overlap(&self.target(), &other.target()) && overlap(&self.source(), &other.source())
    }
}

fn sort(runs: &mut [EchoingRun]) {
    let place = |run: &EchoingRun| (run.target().start, run.source().start);
    runs.sort_by(|a, b| b.score.total_cmp(&a.score).then(place(a).cmp(&place(b))));
}

/// The runs of two sections, less those that overlap a better one in both.
fn runs_between(target: &Section, source: &Section, least: f32) -> Vec<EchoingRun> {
    let found = chains([target.len(), source.len()], least, |line, row| {
        target.evidence(line, source, row);
        if target.work == source.work {
            let id = target.first + line as u32;
            let others = row.iter_mut().zip(source.first..);
            others
                .filter(|(_, other)| other.abs_diff(id) < SAME_SCENE)
                .for_each(|(it, _)| *it = 0.0);
        }
    });
    let mut runs = Vec::new();
    for (score, mut pairs) in found.into_iter().filter(|(_, pairs)| pairs.len() >= FEWEST_PAIRS) {
        for pair in &mut pairs {
            pair.target += target.first;
            pair.source += source.first;
        }
        runs.push(EchoingRun { score, pairs });
    }
    sort(&mut runs);
    let mut kept: Vec<EchoingRun> = Vec::new();
    for run in runs {
        if !kept.iter().any(|better| better.overlaps(&run)) {
            kept.push(run);
        }
    }
    kept
}

/// The best score of unrelated texts grows with the logarithm of the number of their pairs of lines.
fn above_chance(targets: usize, sources: usize) -> f32 {
    (targets as f32 * sources as f32).ln().max(9.0) + 1.0
}

pub(crate) struct RunResults {
    /// Best first.
    pub runs: Vec<EchoingRun>,
    /// The score that a run had to reach.
    pub least_score: f32,
    /// What the user should know of how the request was read.
    pub notes: Vec<String>,
}

impl SceneReader<'_> {
    /// The runs of the target that follow a run of the source. `search` narrows the source, and may
    /// give the least score.
    pub fn runs(
        &self,
        [target, source]: [&[String]; 2],
        search: &Search,
        progress: &dyn Progress,
    ) -> Result<RunResults> {
        search.check()?;
        let mut notes = self.index.resolver().selection_notes(target.iter().chain(source))?;
        let targets = self.index.resolver().select_side(Setting::Target, target)?;
        let mut sources = self.index.resolver().select_side(Setting::Source, source)?;
        let unfiltered = Search { filter: None, ..search.clone() };
        let scopes = TargetScopes::with_copies(self.index, &unfiltered, &targets, &mut notes)?;
        let filter = StretchFilter::of(search, self.index, &mut notes)?;
        if let Some(selected) = crate::search::scope::as_selected(self.index, search)? {
            sources.retain(|id| selected.contains(id.0));
        }
        let by_chance = above_chance(targets.len(), sources.len());
        let least_score = search.min_score.map_or(by_chance, |score| score as f32);

        let targets = self.sections(&targets)?;
        let sources = self.sections(&sources)?;
        progress.stage("aligning", (targets.len() * sources.len()) as u64);
        let pairs =
            targets.par_iter().flat_map(|it| sources.par_iter().map(move |source| (it, source)));
        let runs = pairs.flat_map_iter(|(target, source)| {
            progress.advance(1);
            let is_allowed =
                scopes.of(PassageId(target.first)).is_none_or(|it| it.contains(source.first));
            if is_allowed { runs_between(target, source, least_score) } else { Vec::new() }
        });
        let mut runs: Vec<EchoingRun> = runs.collect();
        runs.retain(|run| filter.as_ref().is_none_or(|filter| filter.passes(&run.source())));
        sort(&mut runs);
        Ok(RunResults { runs, least_score, notes })
    }

    fn sections(&self, ids: &[PassageId]) -> Result<Vec<Section>> {
        let mut passages = BitSet::new(self.index.store.len());
        for id in ids {
            passages.insert(id.0);
        }
        let regions = regions(self.index, &passages);
        regions.iter().try_for_each(|region| self.lemmas(region.run).map(drop))?;
        let sections = regions.par_iter().map(|region| Section::read(self, region));
        Ok(sections.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}
