//! A line's best parallels of four kinds, each under a plain heading.
//!
//! A quick search looks more widely the more hits it is asked for, so it may find a better first hit
//! when asked for fifty than for five. A heading's list is therefore made in steps that do not depend
//! on its length: all of a search for thirty, then what a search four times as deep adds, and so on.
//! A short list is thus always the head of a long one.
//!
//! For [`typed`] words, the passages that have them in a row come before all of that.

mod reasons;
mod typed;

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub(crate) use typed::PhraseCount;

use super::echoes::{Echo, Judge};
use super::options::{MAX_K, Search, Shared};
use super::phrase::standing_together;
use super::probe::Probe;
use super::rows::{CitedSpan, CitedStretch, Parallel};
use super::same_verse::sources_first;
use crate::cite::Bibliography;
use crate::rank::{Rank, Ranker};
use typed::TypedPhrase;

use super::scope;
use super::shortlist::Effort;
use super::strength::{DEPTH, Strength, unfiltered};
use crate::Index;
use crate::features::Weights;
use crate::latin::wording;
use crate::rank::Hit;
use crate::retrieve::Scope;
use crate::store::{BitSet, PassageId};
use crate::{Error, Result};

/// How many parallels stand under a heading, unless the user says.
pub(crate) const PER_HEADING: usize = 5;
/// A short line shares its tree with thousands. No more than these are told apart by their shape.
const MOST_TIES: usize = 4000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heading {
    SharedWords,
    SameEvent,
    SameBuild,
    SameGrammar,
}

impl Heading {
    pub const ALL: [Heading; 4] =
        [Heading::SharedWords, Heading::SameEvent, Heading::SameBuild, Heading::SameGrammar];

    pub fn name(self) -> &'static str {
        match self {
            Heading::SharedWords => "shared words",
            Heading::SameEvent => "same event in other words",
            Heading::SameBuild => "same build",
            Heading::SameGrammar => "same story grammar",
        }
    }

    /// The user's options, with the heading's ranker and its bounds on shared lemmas. None if the
    /// user's own bounds leave it nothing.
    fn narrow(self, search: &Search) -> Option<Search> {
        let (rank, own) = match self {
            Heading::SharedWords => (Rank::Hybrid, Some(Shared { min: 1, max: u32::MAX })),
            Heading::SameEvent => (Rank::Event, Some(Shared { min: 0, max: 0 })),
            Heading::SameBuild => (Rank::Shape, None),
            Heading::SameGrammar => (Rank::Grammar, None),
        };
        let bounds = own.into_iter().chain(search.shared);
        let shared = bounds.reduce(|a, b| Shared { min: a.min.max(b.min), max: a.max.min(b.max) });
        shared.is_none_or(|it| it.min <= it.max).then(|| Search { rank, shared, ..search.clone() })
    }

    /// Whether verse comes before prose for a verse. The other two rankers weigh that themselves.
    fn prefers_verse(self) -> bool {
        matches!(self, Heading::SameEvent | Heading::SameGrammar)
    }
}

impl serde::Serialize for Heading {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// A row of a query's output, with its heading.
#[derive(serde::Serialize)]
pub(crate) struct HeadedParallel {
    #[serde(skip)]
    pub id: PassageId,
    /// The passages that it belongs with, and that its citation names.
    #[serde(skip)]
    pub ids: Range<u32>,
    #[serde(flatten)]
    pub parallel: Parallel,
    pub heading: Heading,
    /// Why it stands there, in a few plain words.
    pub reason: String,
    pub strength: Strength,
    /// Those passages, if they are more than one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub span: Option<CitedSpan>,
    /// Of the shared words, those that stand together in both, as the line has them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub phrase: Vec<String>,
    /// For typed words, their numbers in the passage.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub marked: Vec<usize>,
}

/// All that stands under one heading.
pub(crate) struct Section {
    pub heading: Heading,
    pub rows: Vec<HeadedParallel>,
    /// Under shared words, for typed words that some passage has together.
    pub phrase: Option<PhraseCount>,
    /// What the user should know of how the request was read.
    pub notes: Vec<String>,
}

/// The best `search.k` parallels under each of the headings that its bounds on shared lemmas
/// allow. Its ranker plays no part.
pub(crate) fn sections(
    index: &Index,
    headings: &[Heading],
    probe: &Probe,
    search: &Search,
    explain: bool,
) -> Result<Vec<Section>> {
    if search.weights != Weights::default() {
        return Err(Error::Usage("weights belong to the grammar ranker, not to all".into()));
    }
    search.check_for_query()?;
    let bibliography = &index.bibliography()?;
    let sections = headings.par_iter().filter_map(|&heading| {
        let list = HeadingList {
            index,
            heading,
            probe,
            asked: search,
            search: heading.narrow(search)?,
            bibliography,
        };
        Some(list.section(explain))
    });
    // The first error in the headings' order, so that one request always gets the same one.
    sections.collect::<Vec<_>>().into_iter().collect()
}

/// What a list holds so far.
#[derive(Default)]
struct Seen {
    wordings: FxHashSet<Vec<String>>,
    in_spans: FxHashSet<u32>,
}

/// Makes the list under one heading.
struct HeadingList<'a> {
    index: &'a Index,
    heading: Heading,
    probe: &'a Probe,
    /// The user's options, and those of this heading.
    asked: &'a Search,
    search: Search,
    bibliography: &'a Bibliography<'a>,
}

impl HeadingList<'_> {
    fn section(&self, explain: bool) -> Result<Section> {
        let HeadingList { index, heading, probe, search, .. } = self;
        let mut notes = Vec::new();
        let passing = scope::passing_for(index, search, probe.id, &mut notes)?;
        let judge = (*heading == Heading::SharedWords)
            .then(|| Judge::of_line(index, self.bibliography, probe, search));
        let judge = judge.transpose()?;
        let mut listed = Vec::new();
        let mut first_step = None;
        let mut seen = Seen::default();
        let typed = judge.as_ref().map(|it| TypedPhrase::of(self, it)).transpose()?.flatten();
        if let Some(typed) = &typed {
            typed.add_rows(true, &mut listed, &mut seen)?;
        }
        for passing in self.in_order_of_preference(passing)? {
            let scope = scope::among(index, probe, search, passing)?;
            let mut depth = DEPTH;
            while listed.len() < search.k {
                // Unless something is filtered out, the first step of shared words is their rivals.
                let rivals = judge.as_ref().map(|(_, rivals)| rivals).filter(|rivals| {
                    let is_hit =
                        |hit: &Hit| scope.allows(hit.id.0) && hit.score >= search.least_score();
                    rivals.len() == depth && rivals.iter().all(is_hit)
                });
                let hits = rivals
                    .cloned()
                    .map_or_else(|| self.best_hits(&scope, depth, &mut notes), Ok)?;
                let listed_before = listed.len();
                let in_order = match &judge {
                    Some((judge, rivals)) => self.by_likelihood(judge, &scope, &hits, rivals)?,
                    None => hits.iter().map(|&hit| (hit, None)).collect(),
                };
                for (hit, echo) in in_order {
                    crate::deadline::check()?;
                    let ids =
                        echo.as_ref().map_or(hit.id.0..hit.id.0 + 1, |it| it.spans.source.clone());
                    if listed.len() < search.k && self.is_new(hit, &ids, &mut seen)? {
                        listed.extend(self.judged_row(hit, ids, echo)?.map(|row| (hit, row)));
                    }
                }
                let is_spent = hits.len() < depth || listed.len() == listed_before;
                first_step.get_or_insert(hits);
                if is_spent || depth == MAX_K {
                    break;
                }
                depth = MAX_K.min(4 * depth);
            }
        }

        if let Some(typed) = &typed {
            typed.add_rows(false, &mut listed, &mut seen)?;
        }

        let (hits, mut rows): (Vec<Hit>, Vec<HeadedParallel>) = listed.into_iter().unzip();
        rows.iter_mut().zip(1..).for_each(|(row, rank)| row.parallel.rank = rank);
        if judge.is_none() {
            let strengths = self.strengths(&hits, &first_step.unwrap_or_default())?;
            rows.iter_mut().zip(strengths).for_each(|(row, strength)| row.strength = strength);
        }
        if !explain {
            rows.iter_mut().for_each(|row| row.parallel.explain = None);
        }
        Ok(Section { heading: *heading, rows, phrase: typed.map(|it| it.count()), notes })
    }

    /// The passages to search, as the verse and then the prose where verse is preferred.
    fn in_order_of_preference(&self, passing: Option<BitSet>) -> Result<Vec<Option<BitSet>>> {
        let index = self.index;
        let work = self.probe.id.map(|id| index.store.work_of(id)).transpose()?;
        let is_verse = self.probe.passage.metre().is_some() || work.is_some_and(|it| !it.prose);
        if !(is_verse && self.heading.prefers_verse()) {
            return Ok(vec![passing]);
        }
        let kinds = [false, true].map(|prose| {
            let mut kind = BitSet::new(index.store.len());
            for work in index.works().iter().filter(|work| work.prose == prose) {
                kind.insert_range(work.ids.clone());
            }
            passing.iter().for_each(|passing| kind.intersect(passing));
            kind
        });
        Ok(kinds.into_iter().filter(|kind| kind.len() > 0).map(Some).collect())
    }

    fn best_hits(&self, scope: &Scope, k: usize, notes: &mut Vec<String>) -> Result<Vec<Hit>> {
        let HeadingList { index, probe, search, .. } = self;
        let best =
            |k| index.search_scope(probe, &Search { k, ..search.clone() }, scope, &Effort::HEADING);
        let mut results = best(k)?;
        notes.append(&mut results.notes);
        if self.heading != Heading::SameGrammar {
            return Ok(results.hits);
        }
        let last = results.hits.last().map(|hit| hit.score);
        let above = results.hits.iter().filter(|hit| Some(hit.score) != last).count();
        let with_ties = above + results.tied.min(MOST_TIES);
        let mut hits = if with_ties > k { best(with_ties)?.hits } else { results.hits };
        let shape = Ranker::of_shape(&index.store, index.learnt);
        let target = shape.target(probe.asked())?;
        if hits.len() > 10 * k {
            let mut passing = BitSet::new(index.store.len());
            hits[above..].iter().for_each(|hit| _ = passing.insert(hit.id.0));
            let ties = Scope { passing: Some(passing), left_out: None };
            let likeliest =
                target.shape_clues().best(&index.store, &ties, 2 * k, Effort::BUDGET)?;
            let likeliest = FxHashSet::from_iter(likeliest.iter().map(|it| it.id));
            let enough = likeliest.len() >= k;
            hits.retain(|hit| !enough || Some(hit.score) > last || likeliest.contains(&hit.id));
        }
        hits.sort_unstable_by_key(|hit| hit.id);
        let ids: Vec<PassageId> = hits.iter().map(|hit| hit.id).collect();
        let shapes = target.hits(&ids)?;
        for (hit, shape) in hits.iter_mut().zip(shapes) {
            hit.tie_break = shape.score as f32;
        }
        hits.sort_unstable_by(Hit::by_rank);
        hits.truncate(k);
        Ok(hits)
    }

    /// Some hits, and those that only their spans commend, the likeliest first.
    fn by_likelihood(
        &self,
        judge: &Judge,
        scope: &Scope,
        hits: &[Hit],
        rivals: &[Hit],
    ) -> Result<Vec<(Hit, Option<Echo>)>> {
        let mut further = judge.further_hits(self.probe, scope, hits)?;
        further.retain(|hit| hit.score >= self.search.least_score());
        let mut echoes = judge.echoes(self.probe, &[hits, &further].concat(), rivals)?;
        sources_first(self.index, self.bibliography, self.probe.id, &mut echoes)?;
        Ok(echoes.into_iter().map(|echo| (echo.hit, Some(echo))).collect())
    }

    /// A verse that stands in two works takes only one place, and so do the lines of one span.
    fn is_new(&self, hit: Hit, ids: &Range<u32>, seen: &mut Seen) -> Result<bool> {
        let is_new = !ids.clone().any(|id| seen.in_spans.contains(&id))
            && seen.wordings.insert(wording(self.index.store.text(hit.id)?));
        seen.in_spans.extend(ids.clone().filter(|_| is_new));
        Ok(is_new)
    }

    /// None if nothing can be said for the hit under this heading. Without an `echo`, its strength is
    /// still to be found.
    fn judged_row(
        &self,
        hit: Hit,
        ids: Range<u32>,
        echo: Option<Echo>,
    ) -> Result<Option<HeadedParallel>> {
        let HeadingList { index, heading, probe, bibliography, .. } = *self;
        let mut row = self.row(hit, ids)?;
        let reason = match (&echo, &row.parallel.explain) {
            (Some(echo), _) => {
                let typed = probe.id.is_none().then_some(probe);
                row.strength = echo.strength();
                row.phrase = Echo::forms_of(&standing_together(&echo.spans.words), index, typed)?;
                echo.reason(index, bibliography, typed)?
            }
            (None, why) => why
                .as_ref()
                .and_then(|why| reasons::of(heading, probe.passage(), &row.parallel.passage, why)),
        };
        Ok(reason.map(|reason| HeadedParallel { reason, ..row }))
    }

    /// The row of a hit that belongs with the passages `ids`, as yet without rank, reason or strength.
    fn row(&self, hit: Hit, ids: Range<u32>) -> Result<HeadedParallel> {
        let HeadingList { index, heading, probe, search, bibliography, .. } = self;
        let cited = CitedStretch::of(bibliography, &ids)?;
        let parallel = Parallel {
            rank: 0,
            score: hit.score,
            passage: index.passage(hit.id)?,
            explain: Some(index.explain(probe, hit.id, search)?),
            provenance: cited.provenance.clone(),
        };
        Ok(HeadedParallel {
            id: hit.id,
            span: (ids.len() > 1).then(|| cited.into()),
            ids,
            parallel,
            heading: *heading,
            reason: String::new(),
            strength: Strength::Faint,
            phrase: Vec::new(),
            marked: Vec::new(),
        })
    }

    /// An event in other words is held against passages that share no word either, since beside those
    /// that do nearly every one would be faint. Often those rivals are the list's own `first_step`.
    fn strengths(&self, hits: &[Hit], first_step: &[Hit]) -> Result<Vec<Strength>> {
        let HeadingList { index, probe, search, .. } = self;
        if hits.is_empty() {
            return Ok(Vec::new());
        }
        let shared = search.shared.filter(|_| self.heading == Heading::SameEvent);
        let rivals = Search { shared, ..unfiltered(search) };
        let passing = scope::passing_for(index, &rivals, probe.id, &mut Vec::new())?;
        let searched = self.in_order_of_preference(passing)?.swap_remove(0);
        let known = (rivals == Search { k: DEPTH, ..search.clone() }).then_some(first_step);
        index.strengths_by_chance(probe, &rivals, searched, known, hits)
    }
}
