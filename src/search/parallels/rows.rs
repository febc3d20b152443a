//! A book's parallels with all that a reader is told of each.

use rayon::prelude::*;
use serde::Serialize;

use super::Entry;

use super::usage::Usage;
use crate::Result;
use crate::cite::{Bibliography, Precedence};
use crate::rank::{Contribution, Explanation, Rank};
use crate::search::{Cited, CitedSpan, CitedStretch, Echo, Index, Provenance, Search, Strength};
use crate::store::PassageId;

/// Where no word is shared, a reason names so many parts of the score at most, and so many pieces
/// of evidence for each.
const REASON_PARTS: usize = 3;
const REASON_EVIDENCE: usize = 2;

/// One row of `parallels`'s output.
#[derive(Serialize)]
pub(crate) struct ParallelRow<'a> {
    pub rank: usize,
    pub score: f64,
    pub target: CitedSpan,
    pub source: CitedSpan,
    pub strength: Strength,
    pub by_chance: f64,
    /// How often a commentator notes such a parallel.
    pub likelihood: f32,
    /// The source's.
    #[serde(flatten)]
    pub provenance: Provenance,
    /// How the source's date stands to the target's.
    pub date: Precedence,
    /// None if the two share no word.
    pub phrase: Option<PhraseUses<'a>>,
    pub same_verse: Vec<Reference<'a>>,
    pub reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<Explanation>,
}

#[derive(Serialize)]
pub(crate) struct Reference<'a> {
    pub work: &'a str,
    pub locus: &'a str,
    pub citation: String,
}

/// The shared phrase in the whole index; see [`Usage`].
#[derive(Serialize)]
pub(crate) struct PhraseUses<'a> {
    pub lemmas: Vec<String>,
    pub passages: usize,
    pub first: Option<Reference<'a>>,
    pub first_is_certain: bool,
}

/// With `explain`, the rows have their whole explanations besides their reasons.
pub(crate) fn parallel_rows<'a>(
    index: &'a Index,
    entries: &[Entry],
    explain: bool,
) -> Result<Vec<ParallelRow<'a>>> {
    let describer = Describer { index, bibliography: index.bibliography()?, explain };
    entries.par_iter().map(|entry| describer.row(entry)).collect()
}

struct Describer<'a> {
    index: &'a Index,
    bibliography: Bibliography<'a>,
    explain: bool,
}

impl<'a> Describer<'a> {
    fn row(&self, entry: &Entry) -> Result<ParallelRow<'a>> {
        let Describer { index, bibliography, explain } = self;
        let Echo { line, hit, ref spans, likelihood, .. } = entry.echo;
        let reason = entry.echo.reason(index, bibliography, None)?;
        let search = Search { rank: Rank::Hybrid, ..Search::default() };
        let explanation = (*explain || reason.is_none())
            .then(|| index.explain(&index.probe_at(line)?, hit.id, &search));
        let explanation = explanation.transpose()?;
        let by_parts = || explanation.as_ref().map(|it| largest_parts(it.parts.clone()));
        let same_verse = entry.same_verse.iter().map(|&id| self.reference(id));
        let source = CitedStretch::of(bibliography, &spans.source)?;
        Ok(ParallelRow {
            rank: entry.rank,
            score: hit.score,
            target: CitedStretch::of(bibliography, &spans.target)?.into(),
            provenance: source.provenance.clone(),
            source: source.into(),
            strength: entry.strength(),
            by_chance: entry.by_chance,
            likelihood,
            date: bibliography.precedence(hit.id, line),
            phrase: Usage::of(bibliography, &entry.echo)?
                .map(|it| self.phrase_uses(it))
                .transpose()?,
            same_verse: same_verse.collect::<Result<_>>()?,
            reason: reason.or_else(by_parts).unwrap_or_default(),
            explain: explanation.filter(|_| *explain),
        })
    }

    fn reference(&self, id: PassageId) -> Result<Reference<'a>> {
        let Cited { work, locus, .. } = Cited::of(self.index, id)?;
        Ok(Reference { work, locus, citation: self.bibliography.reference(id)?.to_string() })
    }

    fn phrase_uses(&self, usage: Usage) -> Result<PhraseUses<'a>> {
        Ok(PhraseUses {
            lemmas: usage.lemmas,
            passages: usage.passages,
            first: usage.first.map(|id| self.reference(id)).transpose()?,
            first_is_certain: usage.is_first_certain,
        })
    }
}

/// The largest parts of a score, with their best evidence: `phrase: o ciues · sound: furor`.
fn largest_parts(mut parts: Vec<Contribution>) -> String {
    parts.retain(|part| part.value > 0.0 && !part.evidence.is_empty());
    parts.sort_by(|a, b| b.value.total_cmp(&a.value));
    let mut clauses = Vec::new();
    for part in parts.into_iter().take(REASON_PARTS) {
        let evidence = &part.evidence[..part.evidence.len().min(REASON_EVIDENCE)];
        clauses.push(format!("{}: {}", part.name, evidence.join(", ")));
    }
    clauses.join(" · ")
}
