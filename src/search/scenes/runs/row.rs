//! A run as it is reported.

use std::fmt;

use serde::Serialize;

use super::EchoingRun;
use super::chain::LinePair;
use crate::Result;
use crate::cite::Bibliography;
use crate::search::rows::CitedStretch;
use crate::store::PassageId;
use crate::store::Store;

#[derive(Serialize)]
pub(crate) struct RunRow<'a> {
    pub rank: usize,
    pub score: f64,
    pub target: CitedStretch<'a>,
    pub source: CitedStretch<'a>,
    /// How many pairs of lines add to it.
    pub pairs: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<RunExplanation>,
    /// The source's.
    pub citation: String,
}

#[derive(Serialize)]
pub(crate) struct RunExplanation {
    /// In order.
    pub pairs: Vec<ExplainedPair>,
}

#[derive(Serialize)]
pub(crate) struct ExplainedPair {
    /// Their loci.
    pub target: String,
    pub source: String,
    /// Their positions in the run's two stretches.
    #[serde(skip)]
    pub lines: [usize; 2],
    /// What they add to the score, before the cost of the lines.
    pub value: f64,
    /// Empty if they are alike in meaning alone.
    pub shared_lemmas: Vec<String>,
}

/// Such as `1.8 ~ 1.8 grauis, periculum`.
impl fmt::Display for ExplainedPair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lemmas = self.shared_lemmas.join(", ");
        let shared = if lemmas.is_empty() { "(related words)" } else { &lemmas };
        write!(f, "{} ~ {} {shared}", self.target, self.source)
    }
}

fn explained_pair(store: &Store, run: &EchoingRun, pair: &LinePair) -> Result<ExplainedPair> {
    let target = store.passage(PassageId(pair.target))?;
    let source = store.passage(PassageId(pair.source))?;
    let of_source = source.content_lemmas();
    let mut shared_lemmas = target.content_lemmas();
    shared_lemmas.retain(|lemma| of_source.contains(lemma));
    let lines = [pair.target - run.target().start, pair.source - run.source().start];
    Ok(ExplainedPair {
        target: target.locus,
        source: source.locus,
        lines: lines.map(|line| line as usize),
        value: pair.evidence.into(),
        shared_lemmas,
    })
}

impl<'a> RunRow<'a> {
    pub fn of(
        bibliography: &Bibliography<'a>,
        (run, rank): (&EchoingRun, usize),
        explain: bool,
    ) -> Result<RunRow<'a>> {
        let pairs = run.pairs.iter().map(|pair| explained_pair(bibliography.store, run, pair));
        let pairs = explain.then(|| pairs.collect::<Result<_>>()).transpose()?;
        let source = CitedStretch::of(bibliography, &run.source())?;
        Ok(RunRow {
            rank,
            score: run.score.into(),
            target: CitedStretch::of(bibliography, &run.target())?,
            citation: source.provenance.citation.clone(),
            source,
            pairs: run.pairs.len(),
            explain: pairs.map(|pairs| RunExplanation { pairs }),
        })
    }
}
