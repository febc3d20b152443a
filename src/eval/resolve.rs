//! From a list's rows to passages of the index, under each reading.

use std::ops::Range;

use super::benchmark::{Benchmark, Row};
use super::citation::Citation;
use super::lines::{Lines, Places};
use super::quotation::Letters;
use crate::Result;
use crate::progress::Progress;
use crate::store::{Index, PassageId};

/// Which lines a row is taken to be about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Reading {
    /// Those whose numbers it gives, right or wrong.
    Cited,
    /// Those in which its quotations stand.
    Quoted,
}

impl Reading {
    pub fn name(self) -> &'static str {
        match self {
            Reading::Cited => "cited",
            Reading::Quoted => "quoted",
        }
    }
}

/// How one side of a row came by its lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    /// By its citation alone.
    Citation,
    /// Its quotation stands at or near the cited line.
    Quotation,
    /// Its quotation stands where the citation would be with a final zero.
    RestoredZero,
    /// Its quotation stands elsewhere.
    Moved,
    /// Its quotation was not found, so the citation stands.
    QuotationNotFound,
}

/// A row with its passages. It is found if any of its targets finds any of its sources.
#[derive(Debug, Clone)]
pub(crate) struct Resolved<'a> {
    pub row: &'a Row,
    /// In corpus order. Both are empty if there is a `fault`.
    pub targets: Vec<PassageId>,
    pub sources: Vec<PassageId>,
    /// For the target, and for the source.
    pub bases: [Basis; 2],
    /// Why the row cannot be resolved.
    pub fault: Option<String>,
}

impl Resolved<'_> {
    /// Its pairs of passages. No passage is compared with itself.
    pub fn pairs(&self) -> impl Iterator<Item = (PassageId, PassageId)> {
        let with_sources = |&target| self.sources.iter().map(move |&source| (target, source));
        self.targets.iter().flat_map(with_sources).filter(|(target, source)| target != source)
    }
}

struct Side<'a> {
    ids: &'a [PassageId],
    lines: Lines,
    /// Only for [`Reading::Quoted`].
    letters: Option<Letters>,
}

impl Side<'_> {
    fn places(&self, citation: &Citation) -> (Places, Basis) {
        let cited = self.lines.cited(citation);
        let Some(letters) = self.letters.as_ref().filter(|_| !citation.quotation.is_empty()) else {
            return (cited, Basis::Citation);
        };
        let span = |places: &Vec<usize>| places[0]..places[places.len() - 1] + 1;
        let mut anchors: Vec<Range<usize>> = cited.iter().map(span).collect();
        let as_cited = anchors.len();
        anchors.extend(self.lines.with_zeros(citation).into_iter().map(|at| at..at + 1));
        let Some(found) = letters.find(&citation.quotation, &anchors, &self.lines.scope(citation))
        else {
            return (cited, Basis::QuotationNotFound);
        };
        let basis = match found.anchor {
            Some(anchor) if anchor < as_cited => Basis::Quotation,
            Some(_) => Basis::RestoredZero,
            None => Basis::Moved,
        };
        (Ok(found.lines.collect()), basis)
    }

    fn passages(&self, places: Vec<usize>) -> Vec<PassageId> {
        places.into_iter().map(|at| self.ids[at]).collect()
    }
}

impl Benchmark {
    /// Whether [`Reading::Quoted`] can differ from [`Reading::Cited`].
    pub fn has_quotations(&self) -> bool {
        let mut citations = self.rows.iter().flat_map(|row| [&row.target, &row.source]);
        citations.any(|citation| !citation.quotation.is_empty())
    }

    /// Every row, in order, with its passages among `targets` and `sources`, which are in corpus
    /// order.
    pub fn resolve(
        &self,
        index: &Index,
        targets: &[PassageId],
        sources: &[PassageId],
        reading: Reading,
        progress: &dyn Progress,
    ) -> Result<Vec<Resolved<'_>>> {
        let side = |ids, name, citation: fn(&Row) -> &Citation| -> Result<Side> {
            let lines = Lines::new(index, ids, name, self.rows.iter().map(citation), progress)?;
            let texts = || ids.iter().map(|&id| index.text(id)).collect::<Result<Vec<_>>>();
            let texts = (reading == Reading::Quoted).then(texts).transpose()?;
            Ok(Side { ids, lines, letters: texts.map(Letters::new) })
        };
        let target = side(targets, "target", |row| &row.target)?;
        let source = side(sources, "source", |row| &row.source)?;
        let resolved = self.rows.iter().map(|row| {
            let (targets, target_basis) = target.places(&row.target);
            let (sources, source_basis) = source.places(&row.source);
            let both = targets.and_then(|t| Ok((target.passages(t), source.passages(sources?))));
            let both = both.and_then(|(targets, sources)| match targets.len() {
                1 if targets == sources => Err("the target is its own source".to_owned()),
                _ => Ok((targets, sources)),
            });
            let fault = both.as_ref().err().cloned();
            let (targets, sources) = both.unwrap_or_default();
            Resolved { row, targets, sources, bases: [target_basis, source_basis], fault }
        });
        Ok(resolved.collect())
    }
}
