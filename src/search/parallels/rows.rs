//! A book's parallels with all that a reader is told of each.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::Entry;
use super::concordance::Concordance;
use super::usage::Usage;
use crate::Result;
use crate::cite::{Bibliography, Precedence};
use crate::rank::{Contribution, Explanation};
use crate::search::Cited;
use crate::search::options::Search;
use crate::search::phrase::SharedPhrase;
use crate::search::probe::Probe;
use crate::search::rows::Provenance;

use crate::Index;
use crate::search::strength::Strength;
use crate::store::PassageId;

/// A reason names so many parts of the score at most, and so many pieces of evidence for each.
const REASON_PARTS: usize = 3;
const REASON_EVIDENCE: usize = 2;

/// One row of `parallels`'s output.
#[derive(Serialize)]
pub(crate) struct ParallelRow<'a> {
    pub rank: usize,
    pub score: f64,
    pub target: Cited<'a>,
    pub source: Cited<'a>,
    pub strength: Strength,
    pub by_chance: f64,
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
    #[serde(skip)]
    pub shared: Option<SharedPhrase>,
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
    search: &Search,
    explain: bool,
) -> Result<Vec<ParallelRow<'a>>> {
    let phrases = entries.par_iter().map(|it| SharedPhrase::of(index, it.target, it.hit.id));
    let phrases: Vec<Option<SharedPhrase>> = phrases.collect::<Result<_>>()?;
    let patterns = phrases.iter().flatten().map(|phrase| &phrase.pattern);
    let describer = Describer {
        index,
        bibliography: index.bibliography()?,
        search,
        keeps_explanation: explain,
    };
    let concordance = Concordance::of(index, patterns)?;
    let both: Vec<_> = entries.iter().zip(phrases.iter().map(Option::as_ref)).collect();
    let lines = both.par_chunk_by(|(a, _), (b, _)| a.target == b.target);
    let lines = lines.map(|of_line| describer.rows(of_line, &concordance));
    Ok(lines.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Why one hit has its score.
struct Reasons {
    parts: Vec<Contribution>,
    explanation: Option<Explanation>,
}

struct Describer<'a, 's> {
    index: &'a Index,
    bibliography: Bibliography<'a>,
    search: &'s Search,
    keeps_explanation: bool,
}

impl<'a> Describer<'a, '_> {
    /// The rows of one line, whose hits often share a phrase.
    fn rows(
        &self,
        entries: &[(&Entry, Option<&SharedPhrase>)],
        concordance: &Concordance,
    ) -> Result<Vec<ParallelRow<'a>>> {
        let probe = self.index.probe_at(entries[0].0.target)?;
        let mut uses = FxHashMap::default();
        let mut rows = Vec::new();
        let hits: Vec<PassageId> = entries.iter().map(|(entry, _)| entry.hit.id).collect();
        for (&(entry, phrase), reasons) in entries.iter().zip(self.reasons(&probe, &hits)?) {
            let mut row = self.row(entry, reasons)?;
            if let Some(phrase) = phrase {
                if !uses.contains_key(&phrase.pattern) {
                    uses.insert(&phrase.pattern, concordance.uses(&phrase.pattern)?);
                }
                row.phrase = Some(self.phrase_uses(entry, phrase, &uses[&phrase.pattern])?);
                row.shared = Some(phrase.clone());
            }
            rows.push(row);
        }
        Ok(rows)
    }

    /// A whole explanation takes much longer than the parts of the score alone.
    fn reasons(&self, probe: &Probe, hits: &[PassageId]) -> Result<Vec<Reasons>> {
        if let Some(ranker) = self.index.ranker(self.search.rank)
            && !self.keeps_explanation
        {
            let of_hits = ranker.target(probe.asked())?.explain(hits)?.into_iter();
            return Ok(of_hits.map(|parts| Reasons { parts, explanation: None }).collect());
        }
        let mut reasons = Vec::new();
        for &hit in hits {
            let whole = self.index.explain(probe, hit, self.search)?;
            let parts = whole.parts.clone();
            reasons.push(Reasons { parts, explanation: self.keeps_explanation.then_some(whole) });
        }
        Ok(reasons)
    }

    /// Without its phrase.
    fn row(&self, entry: &Entry, reasons: Reasons) -> Result<ParallelRow<'a>> {
        let Describer { index, bibliography, .. } = self;
        let Entry { rank, target, hit, by_chance, .. } = *entry;
        let Reasons { parts, explanation } = reasons;
        let same_verse = entry.same_verse.iter().map(|&id| self.reference(id));
        Ok(ParallelRow {
            rank,
            score: hit.score,
            target: Cited::of(index, target)?,
            source: Cited::of(index, hit.id)?,
            strength: entry.strength(),
            by_chance,
            provenance: Provenance::of(bibliography, hit.id, hit.id)?,
            date: bibliography
                .precedence(index.store.run_of(hit.id)?.work, index.store.run_of(target)?.work),
            phrase: None,
            same_verse: same_verse.collect::<Result<_>>()?,
            reason: reason(parts),
            explain: explanation,
            shared: None,
        })
    }

    fn reference(&self, id: PassageId) -> Result<Reference<'a>> {
        let Cited { work, locus, .. } = Cited::of(self.index, id)?;
        Ok(Reference { work, locus, citation: self.bibliography.reference(id)?.to_string() })
    }

    fn phrase_uses(
        &self,
        entry: &Entry,
        phrase: &SharedPhrase,
        uses: &[PassageId],
    ) -> Result<PhraseUses<'a>> {
        // These two have it, even if the text index spells a word of theirs otherwise.
        let uses = [uses, &[entry.target, entry.hit.id]].concat();
        let usage = Usage::of(self.index, uses, &self.bibliography)?;
        Ok(PhraseUses {
            lemmas: phrase.lemmas.clone(),
            passages: usage.passages,
            first: usage.first.map(|id| self.reference(id)).transpose()?,
            first_is_certain: usage.is_first_certain,
        })
    }
}

/// The largest parts of a score, with their best evidence: `phrase: o ciues · sound: furor`.
fn reason(mut parts: Vec<Contribution>) -> String {
    parts.retain(|part| part.value > 0.0 && !part.evidence.is_empty());
    parts.sort_by(|a, b| b.value.total_cmp(&a.value));
    let mut clauses = Vec::new();
    for part in parts.into_iter().take(REASON_PARTS) {
        let evidence = &part.evidence[..part.evidence.len().min(REASON_EVIDENCE)];
        clauses.push(format!("{}: {}", part.name, evidence.join(", ")));
    }
    clauses.join(" · ")
}
