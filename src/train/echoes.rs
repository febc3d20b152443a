//! Learns how likely a commentator is to note a hit, from commentaries.
//!
//! Each commented line is searched as `parallels` would, and a hit counts as noted if its spans cover
//! a row. A logistic regression then weighs the [signs](crate::rank::echo::signs). Some commentators
//! note far more than others, so each text has a constant of its own while the weights are learnt,
//! and all texts count alike. What is shipped is the mean of those constants.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::descent::minimise;
use crate::algebra::{add_scaled, dot, logistic};
use crate::eval::{Commentary, ShownFigure};
use crate::progress::Progress;
use crate::rank::echo::signs::{PerSign, SIGNS};
use crate::search::{Echo, LineSearch, by_period};
use crate::{Error, Index, Result, Search};

/// Commentators on the classics cite little after this year. A later text is searched down to its own.
const LAST_YEAR: i32 = 100;
/// One in so many of the hits that nobody notes is kept, and stands for the rest.
const UNNOTED_STEP: usize = 8;
/// Holds the weights near zero. Each text weighs as much as so many noted hits.
const PENALTY: f32 = 3.0;
const NOTED_PER_TEXT: f32 = 500.0;

/// The hits of one commented text, each with whether it is noted.
struct Cases(Vec<(PerSign, bool)>);

/// Where a commentary's parallels are sought.
fn search_for(index: &Index, commentary: &Commentary) -> Result<Search> {
    let own = index.bibliography()?.facts_of(commentary.lines[0])?.years;
    let last = own.map_or(LAST_YEAR, |years| years.last.max(LAST_YEAR));
    Ok(Search { within: vec![format!("@..{last}")], ..Search::default() })
}

/// `commentaries` are all on one work.
fn cases_of(index: &Index, commentaries: &[&Commentary], progress: &dyn Progress) -> Result<Cases> {
    let mut rows_of_line = FxHashMap::<u32, Vec<_>>::default();
    for row in commentaries.iter().flat_map(|it| &it.readings[0].1) {
        row.targets.iter().for_each(|line| rows_of_line.entry(line.0).or_default().push(row));
    }
    let is_noted = |echo: &Echo| {
        let mut rows =
            echo.spans.target.clone().filter_map(|line| rows_of_line.get(&line)).flatten();
        rows.any(|row| row.is_covered_by(&echo.spans))
    };
    let mut lines = Vec::from_iter(commentaries.iter().flat_map(|it| it.lines.iter().copied()));
    lines.sort_unstable();
    lines.dedup();
    let (bibliography, search) = (index.bibliography()?, search_for(index, commentaries[0])?);
    progress.stage(
        &format!("searching for {}", index.store.work_of(lines[0])?.name),
        lines.len() as u64,
    );
    let mut cases = Vec::new();
    for (_, lines) in by_period(&bibliography, &lines) {
        let Some(search) =
            LineSearch::new(index, &bibliography, &search, lines[0], &mut Vec::new())?
        else {
            continue;
        };
        let of_lines = search.echoes(lines, progress, |line, echoes, _| {
            let cases =
                echoes.iter().map(|echo| (echo.signs, is_noted(echo))).zip(line.0 as usize..);
            let kept = cases.filter(|&((_, is_noted), at)| is_noted || at % UNNOTED_STEP == 0);
            Ok(Vec::from_iter(kept.map(|(case, _)| case)))
        })?;
        cases.extend(of_lines.into_iter().flatten());
    }
    if !cases.iter().any(|&(_, is_noted)| is_noted) {
        let name = &index.store.work_of(lines[0])?.name;
        return Err(Error::request(format!(
            "no hit of {name} is in its list, so nothing can be learnt from it"
        )));
    }
    Ok(Cases(cases))
}

/// The first sign is the constant.
fn fit(texts: &[&Cases]) -> PerSign {
    const LEN: usize = SIGNS.len();
    let fitted = minimise(LEN + texts.len(), PENALTY, |weights: &[[f32; 1]], slopes| {
        let (shared, constants) = weights.as_flattened().split_at(LEN);
        let of_texts = texts.par_iter().zip(constants).map(|(Cases(cases), constant)| {
            let scale = NOTED_PER_TEXT / cases.iter().filter(|case| case.1).count() as f32;
            let mut slope = [0.0; LEN];
            for (PerSign(signs), is_noted) in cases {
                let likelihood = logistic(constant + dot(signs, shared));
                let error =
                    if *is_noted { 1.0 - likelihood } else { -likelihood * UNNOTED_STEP as f32 };
                add_scaled(&mut slope, signs, scale * error);
            }
            slope
        });
        for (text, slope) in of_texts.collect::<Vec<_>>().iter().enumerate() {
            add_scaled(&mut slopes.as_flattened_mut()[..LEN], slope, 1.0);
            slopes[LEN + text][0] += slope[0];
        }
    });
    let (shared, constants) = fitted.as_flattened().split_at(LEN);
    let mut weights = PerSign(std::array::from_fn(|sign| shared[sign]));
    weights.0[0] += constants.iter().sum::<f32>() / constants.len() as f32;
    PerSign(weights.0.map(|weight| (weight * 1000.0).round() / 1000.0))
}

/// The text of `echo-weights.txt`. With `left_out`, also the figures of each commentary, by weights
/// that were learnt without any list on its text.
pub(super) fn learn(
    index: &mut Index,
    commentaries: &[Commentary],
    left_out: bool,
    progress: &dyn Progress,
) -> Result<(String, Vec<Vec<ShownFigure>>)> {
    let work_of =
        |index: &Index, it: &Commentary| index.store.run_of(it.lines[0]).map(|run| run.work);
    let mut by_work = BTreeMap::<usize, Vec<&Commentary>>::new();
    for commentary in commentaries {
        by_work.entry(work_of(index, commentary)?).or_default().push(commentary);
    }
    if left_out && by_work.len() < 2 {
        return Err(Error::request("to leave a text out, give lists on two texts or more"));
    }
    let texts = by_work.iter().map(|(&work, lists)| Ok((work, cases_of(index, lists, progress)?)));
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let without =
        |work| fit(&Vec::from_iter(texts.iter().filter(|it| Some(it.0) != work).map(|it| &it.1)));
    let mut figures = Vec::new();
    for commentary in commentaries.iter().filter(|_| left_out) {
        index.signs = without(Some(work_of(index, commentary)?));
        figures.push(commentary.measure(index, &search_for(index, commentary)?, progress)?);
    }
    let lines = SIGNS
        .iter()
        .zip(without(None).0)
        .map(|((name, _), weight)| format!("{name:20} {weight:7.3}\n"));
    Ok((format!("# Written by `vestigia-train echoes`.\n{}", String::from_iter(lines)), figures))
}
