//! The passages that a range of lines is modelled on.
//!
//! No one line of an imitation need be close to its model, but several of them have hits in the same
//! few lines. So every line's echoes are gathered, and a window is slid along each source. In a window,
//! each echo counts by its likelihood, and only for the words that no likelier one has brought. The
//! best windows are then read whole, for what their [vocabulary](Vocabulary) adds.
//!
//! The weights were set on the places where a commentary cites one passage for two nearby lines.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;

use super::scene::Scene;
use super::scope::StretchFilter;
use crate::progress::add_new;
use crate::rank::echo::{Vocabulary, within_poem};
use crate::search::strength::Chance;
use crate::search::{Echo, Era, LineSearch, Search, Strength, scope};
use crate::store::PassageId;
use crate::{Index, Result};

/// How many passages a window has.
const WINDOW: u32 = 12;
/// About the likelihood of a hit that is nothing but chance. An echo counts as the logarithm of one
/// more than its likelihood over this.
const ACCIDENT: f32 = 0.004;
/// The weights of the echoes, of each line's best score, and of the vocabulary. The logarithm of the
/// author's favour has a weight of one.
const ECHOES: f32 = 0.8;
const SCORES: f32 = 0.15;
const VOCABULARY: f32 = 0.25;
/// The weight of the vocabulary's spread in verse, and in prose, whose long sentences have some word
/// of like meaning for almost any.
const SPREAD: [f32; 2] = [2.0, 1.0];
/// So many windows are read whole.
const READ: usize = 500;
/// So many of the best show what chance gives.
const RIVALS: usize = 15;
/// So many lines are searched between two looks at the clock.
const LINES_AT_ONCE: usize = 100;

/// A passage that the range echoes.
pub(super) struct EchoedPassage {
    pub ids: Range<u32>,
    /// In the end, how far it lies above that of the last of the best few.
    pub evidence: f32,
    pub strength: Strength,
    /// Those that bring words of their own, in the order of the range.
    pub echoes: Vec<Echo>,
}

impl EchoedPassage {
    /// None if the echoes share no word.
    fn of(window: &[Echo]) -> Option<EchoedPassage> {
        let mut evidence = window.first()?.favour.lift.ln();
        let by_line =
            window.iter().sorted_by(|a, b| a.line.cmp(&b.line).then(b.lead.total_cmp(&a.lead)));
        for best in by_line.dedup_by(|a, b| a.line == b.line) {
            evidence += SCORES * (best.lead + 2.0).clamp(0.0, 8.0);
        }
        let mut counted: Vec<&Echo> = Vec::new();
        for echo in window.iter().sorted_by(|a, b| a.by_rank(b)) {
            let known = || counted.iter().flat_map(|it| &it.spans.words);
            let words = echo.spans.words.iter();
            let new = words.clone().filter(|it| {
                known().all(|other| other.target != it.target && other.source != it.source)
            });
            let (all, new): (f32, f32) =
                (words.map(|it| it.worth).sum(), new.map(|it| it.worth).sum());
            if new > 0.0 {
                evidence += ECHOES * new / all * (echo.likelihood / ACCIDENT).ln_1p();
                counted.push(echo);
            }
        }
        let sources = counted.iter().map(|echo| echo.spans.source.clone());
        let ids = sources.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))?;
        let echoes = counted.into_iter().sorted_by_key(|echo| echo.line).cloned().collect();
        Some(EchoedPassage { ids, evidence, strength: Strength::Faint, echoes })
    }

    /// Takes in the passages after and before it that add to the evidence of its vocabulary, as far as
    /// a window has room. None if its vocabulary is likelier by chance.
    fn read_whole(
        mut self,
        index: &Index,
        scene: &Scene,
        vocabulary: &Vocabulary,
    ) -> Result<Option<EchoedPassage>> {
        let Range { start, end } = self.ids;
        let poem = within_poem(
            &index.store,
            PassageId(start),
            start.saturating_sub(WINDOW)..end + WINDOW,
        )?;
        let mut best = vocabulary.evidence(self.ids.clone())?;
        for is_forward in [true, false] {
            let Range { start, end } = self.ids;
            for more in 1..=WINDOW.saturating_sub(end - start) {
                let wider =
                    if is_forward { start..end + more } else { start.saturating_sub(more)..end };
                if poem.start <= wider.start && wider.end <= poem.end {
                    let evidence = vocabulary.evidence(wider.clone())?;
                    if evidence > best {
                        (best, self.ids) = (evidence, wider);
                    }
                }
            }
        }
        let is_prose = index.store.work_of(scene.ids[0])?.prose;
        self.evidence += VOCABULARY * best
            + SPREAD[usize::from(is_prose)] * vocabulary.spread(self.ids.clone())?;
        Ok((best > 0.0).then_some(self))
    }
}

/// Every echo of a stored scene's lines, in the order of their sources.
fn echoes_of(index: &Index, scene: &Scene, search: &Search) -> Result<Vec<Echo>> {
    let bibliography = index.bibliography()?;
    let era = search.era.or(Some(Era::Earlier));
    let search = Search { k: 1, era, filter: None, min_score: None, ..search.clone() };
    let mut echoes = Vec::new();
    if let Some(&first) = scene.ids.first()
        && let Some(search) =
            LineSearch::new(index, &bibliography, &search, first, &mut Vec::new())?
    {
        for lines in scene.ids.chunks(LINES_AT_ONCE) {
            crate::deadline::check()?;
            echoes.extend(
                search.echoes(lines, &(), |_, echoes, _| Ok(echoes))?.into_iter().flatten(),
            );
        }
    }
    echoes.sort_by_key(|echo: &Echo| (echo.hit.id, echo.line));
    Ok(echoes)
}

/// The best `most` models of a stored scene, none of which overlap; or its imitations, if the search
/// is among later texts.
pub(super) fn models_of(
    index: &Index,
    scene: &Scene,
    search: &Search,
    most: usize,

    notes: &mut Vec<String>,
) -> Result<Vec<EchoedPassage>> {
    let echoes = echoes_of(index, scene, search)?;
    let mut windows = Vec::new();
    for (at, Echo { hit, .. }) in echoes.iter().enumerate() {
        let end = within_poem(&index.store, hit.id, hit.id.0..hit.id.0 + WINDOW)?.end;
        windows
            .extend(EchoedPassage::of(&echoes[at..echoes.partition_point(|it| it.hit.id.0 < end)]));
    }
    let by_evidence = |a: &EchoedPassage, b: &EchoedPassage| b.evidence.total_cmp(&a.evidence);
    windows.sort_by(by_evidence);
    windows.truncate(READ);
    let vocabulary = Vocabulary::of(&index.store, &index.learnt.model, &scene.ids)?;
    let read = windows.into_par_iter().map(|window| window.read_whole(index, scene, &vocabulary));
    let mut models: Vec<EchoedPassage> = Vec::new();
    for model in read.collect::<Result<Vec<_>>>()?.into_iter().flatten().sorted_by(by_evidence) {
        // A long imitation has several windows, of which the best stands for all.
        let reach = scene.ids.len() as u32;
        let around = within_poem(
            &index.store,
            PassageId(model.ids.start),
            model.ids.start.saturating_sub(reach)..model.ids.end + reach,
        )?;
        let is_apart = |other: &EchoedPassage| {
            !overlap(&other.ids, &around) && !overlap(&other.ids, &model.ids)
        };
        if models.iter().all(is_apart) && !scene.ids.iter().any(|id| model.ids.contains(&id.0)) {
            models.push(model);
        }
    }

    let best = Vec::from_iter(models.iter().take(RIVALS).map(|model| f64::from(model.evidence)));
    let (chance, floor) =
        (Chance::fitted(&best), best.get(RIVALS - 1).map_or(0.0, |&it| it as f32));
    let mut more_notes = Vec::new();
    let filter = StretchFilter::of(search, index, &mut more_notes)?;
    add_new(notes, more_notes);
    let searched = scope::selected(index, search, scene.ids.first().copied())?;
    models.retain(|model| {
        filter.as_ref().is_none_or(|filter| filter.passes(&model.ids))
            && searched.as_ref().is_none_or(|set| model.ids.clone().all(|id| set.contains(id)))
    });
    models.truncate(most);
    for model in &mut models {
        let of_echoes = model.echoes.iter().map(Echo::strength);
        model.strength =
            of_echoes.fold(Strength::of(chance.reaching(model.evidence.into())), Ord::max);
        model.evidence = (model.evidence - floor).max(0.0);
    }
    Ok(models)
}

pub(super) fn overlap(a: &Range<u32>, b: &Range<u32>) -> bool {
    a.start < b.end && b.start < a.end
}
