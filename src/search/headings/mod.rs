//! A line's best parallels of three kinds, each under a plain heading.

mod reasons;

use rustc_hash::FxHashSet;

use super::folded::folded_words;
use super::options::{MAX_K, Rank, Search, Shared};
use super::parallel::Parallel;
use super::probe::Probe;
use super::results::Results;
use super::strength::{Strength, unfiltered};
use crate::features::Weights;
use crate::store::Index;
use crate::{Error, Result};

/// How many parallels stand under a heading, unless the user says.
pub(crate) const PER_HEADING: usize = 5;
/// So many more at least are sought, to take the places of repeated verses.
const SPARE_HITS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heading {
    SharedWords,
    SameEvent,
    SameBuild,
}

impl Heading {
    pub const ALL: [Heading; 3] = [Heading::SharedWords, Heading::SameEvent, Heading::SameBuild];

    pub fn name(self) -> &'static str {
        match self {
            Heading::SharedWords => "shared words",
            Heading::SameEvent => "same event in other words",
            Heading::SameBuild => "same build",
        }
    }

    /// The user's options, with the heading's ranker and its bounds on shared lemmas.
    fn narrow(self, search: &Search) -> Result<Search> {
        let (rank, shared) = match self {
            Heading::SharedWords => (Rank::Hybrid, Some(Shared { min: 1, max: u32::MAX })),
            Heading::SameEvent => (Rank::Event, Some(Shared { min: 0, max: 0 })),
            Heading::SameBuild => (Rank::Shape, None),
        };
        if (shared.is_some() && search.shared.is_some()) || search.weights != Weights::default() {
            return Err(Error::Usage(
                "each heading of `all` has its own ranker and its own bounds on shared lemmas; \
                 to give weights or such bounds, choose one ranker"
                    .into(),
            ));
        }
        Ok(Search { rank, shared: shared.or(search.shared), ..search.clone() })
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
    #[serde(flatten)]
    pub parallel: Parallel,
    pub heading: Heading,
    /// Why it stands there, in a few plain words.
    pub reason: String,
}

/// All that stands under one heading.
pub(crate) struct Section {
    pub heading: Heading,
    /// The search that was made, and its answer.
    pub search: Search,
    pub results: Results,
    pub rows: Vec<HeadedParallel>,
}

impl Index {
    /// The best `search.k` parallels under each heading.
    pub(crate) fn sections(
        &self,
        probe: &Probe,
        search: &Search,
        explain: bool,
    ) -> Result<Vec<Section>> {
        Heading::ALL.iter().map(|&heading| self.section(heading, probe, search, explain)).collect()
    }

    /// The best `search.k` parallels under one heading. The ranker of `search` plays no part.
    pub(crate) fn section(
        &self,
        heading: Heading,
        probe: &Probe,
        search: &Search,
        explain: bool,
    ) -> Result<Section> {
        let search = heading.narrow(search)?;
        let results = self.distinct_results(probe, &search)?;
        let mut rows = Vec::new();
        for parallel in self.parallels(probe, &search, &results, true) {
            let mut parallel = parallel?;
            let reason = reasons::of(heading, probe.passage(), &parallel);
            parallel.explain.take_if(|_| !explain);
            rows.push(HeadedParallel { parallel, heading, reason });
        }
        Ok(Section { heading, search, results, rows })
    }

    /// The strength of each row of a section. An event in other words is held against passages
    /// that share no word either, since beside those that do nearly every one would be faint.
    pub(crate) fn section_strengths(
        &self,
        probe: &Probe,
        section: &Section,
    ) -> Result<Vec<Strength>> {
        let shared = section.search.shared.filter(|_| section.heading == Heading::SameEvent);
        let rivals = Search { shared, ..unfiltered(&section.search) };
        self.strengths_among(probe, &rivals, &section.results.hits)
    }

    /// A heading has few places, so a verse that stands in two works takes only one of them.
    fn distinct_results(&self, probe: &Probe, search: &Search) -> Result<Results> {
        let spare = SPARE_HITS.max(search.k / 2);
        let spare = if (1..=MAX_K).contains(&search.k) { spare.min(MAX_K - search.k) } else { 0 };
        let found = self.search(probe, &Search { k: search.k + spare, ..search.clone() })?;
        let mut texts = FxHashSet::default();
        let mut hits = Vec::new();
        for hit in found.hits {
            let words = folded_words(self, hit.id)?.into_iter();
            if texts.insert(words.map(|word| word.form).collect::<Vec<_>>()) {
                hits.push(hit);
            }
        }
        Ok(Results { notes: found.notes, ..Results::cut(hits, search, found.exact) })
    }
}
