//! A line's hits, weighed as a commentator would weigh them.
//!
//! `query`, `parallels` and the search for a range's models all have their hits judged here, so a
//! parallel has the same spans, reason and strength in each. A hit is held against its *rivals*, the
//! line's best hits under no filter. Nothing else that was asked for plays a part.

use std::cmp::Ordering;

use super::era::Era;
use super::index::Index;
use super::options::Search;
use super::probe::Probe;
use super::query::by_terms;
use super::scope;
use super::shortlist::Effort;
use super::strength::{DEPTH, Strength, padded, unfiltered};
use crate::Result;
use crate::cite::{Bibliography, Precedence};
use crate::rank::echo::signs::{Evidence, PerSign, WITHOUT_PHRASE, likelihood};
use crate::rank::echo::{Favour, Favourites, SharedWord, SpanFinder, Spans};
use crate::rank::{Hit, Rank, Ranker};
use crate::retrieve::Scope;
use crate::store::{BitSet, PassageId};

/// So many passages that have a line's words scattered around them are read, and so many scored.
const SCATTERED_READ: usize = 60;
const SCATTERED_SCORED: usize = 10;
/// The most bytes of lists that are read to find them.
const SCATTERED_BUDGET: usize = 70_000;

/// A hit, with all that is said for it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Echo {
    /// The line that found it.
    pub line: PassageId,
    pub hit: Hit,
    pub spans: Spans,

    /// How often a commentator notes such a hit.
    pub likelihood: f32,
    pub signs: PerSign,
    /// How far its score lies above that of the last of the line's best hits.
    pub lead: f32,
    pub favour: Favour,
    are_openings: bool,
}

impl Echo {
    pub fn strength(&self) -> Strength {
        Strength::of_likelihood(self.likelihood)
    }

    /// The better is the lesser.
    pub fn by_rank(&self, other: &Echo) -> Ordering {
        let by_likelihood = other.likelihood.total_cmp(&self.likelihood);
        by_likelihood.then(self.hit.by_rank(&other.hit)).then(self.line.cmp(&other.line))
    }

    /// Some shared words as the target has them. `typed` is the target, if that is not stored.
    pub fn forms_of(
        words: &[SharedWord],
        index: &Index,
        typed: Option<&Probe>,
    ) -> Result<Vec<String>> {
        let forms = words.iter().map(|shared| {
            let (passage, word) = (shared.target.passage, shared.target.word);
            if let Some(probe) = typed {
                return Ok(probe.passage.words[word].form.clone());
            }
            let (segment, at) = index.store.place(passage)?;
            let form = segment.words(at..at + 1)?.forms[word];
            Ok(segment.forms().str(form as usize)?.to_owned())
        });
        forms.collect()
    }

    /// Such as `shares flos, aratro; Verg. Aen. often echoes Catull.`. None if no word is shared.
    pub fn reason(
        &self,
        index: &Index,
        bibliography: &Bibliography,
        typed: Option<&Probe>,
    ) -> Result<Option<String>> {
        if self.spans.words.is_empty() {
            return Ok(None);
        }
        let mut reason =
            format!("shares {}", Echo::forms_of(&self.spans.words, index, typed)?.join(", "));
        if self.are_openings {
            reason += "; both open their works";
        }
        if self.favour.is_clear() {
            let mut names =
                [bibliography.short_title(self.line)?, bibliography.short_title(self.hit.id)?];
            if bibliography.precedence(self.hit.id, self.line) == Precedence::Later {
                names.reverse();
            }
            reason += &format!("; {} often echoes {}", names[0], names[1]);
        }
        Ok(Some(reason))
    }
}

/// Weighs the hits of any lines of one work and one date, or of typed text.
pub(super) struct Judge<'a> {
    index: &'a Index,
    bibliography: &'a Bibliography<'a>,
    pub ranker: Ranker<'a>,
    /// The passages among which a line's rivals are sought.
    pub rival_passages: BitSet,
    era: Option<Era>,
    /// None for typed text.
    favourites: Option<Favourites>,
}

impl<'a> Judge<'a> {
    /// For `line` and its like, among the passages that are `searched` when nothing is filtered.
    pub fn new(
        index: &'a Index,
        bibliography: &'a Bibliography<'a>,
        era: Option<Era>,
        line: Option<PassageId>,
        searched: BitSet,
    ) -> Result<Judge<'a>> {
        let favourites = line.map(|line| {
            let own = index.store.run_of(line)?.work;
            let is_own = |work| bibliography.have_one_author(work, own);
            Favourites::of(
                &index.store,
                &index.learnt.model,
                own,
                &bibliography.later_works(own),
                is_own,
            )
        });

        Ok(Judge {
            index,
            bibliography,
            ranker: index.hybrid(),
            rival_passages: padded(index, searched),
            era,
            favourites: favourites.transpose()?,
        })
    }

    /// The judge of one line's hits, and their rivals.
    pub fn of_line(
        index: &'a Index,
        bibliography: &'a Bibliography<'a>,
        probe: &Probe,
        search: &Search,
    ) -> Result<(Judge<'a>, Vec<Hit>)> {
        let plain = Search { rank: Rank::Hybrid, ..unfiltered(search) };
        let searched = scope::passing_for(index, &plain, probe.id, &mut Vec::new())?;
        let searched = searched.unwrap_or_else(|| BitSet::full(index.store.len()));
        let judge = Judge::new(index, bibliography, search.era, probe.id, searched)?;
        let scope = scope::among(index, probe, &plain, Some(judge.rival_passages.clone()))?;
        let rivals = by_terms(&judge.ranker, probe, &plain, &scope, &Effort::HEADING)?.hits;
        Ok((judge, rivals))
    }

    fn span_finder(&self, probe: &Probe) -> Result<SpanFinder<'a>> {
        SpanFinder::new(&self.index.store, &self.index.learnt.model, probe.asked())
    }

    /// The part of a scope that lies in the works on which the author draws most, if any does.
    fn among_favourites(&self, scope: &Scope) -> Option<Scope> {
        let (favourites, store) = (self.favourites.as_ref()?, &self.index.store);
        let mut passing = BitSet::new(store.len());
        for (position, work) in store.works().iter().enumerate() {
            if favourites.favour(position).is_clear() {
                passing.insert_range(work.ids.clone());
            }
        }
        scope.passing.iter().for_each(|allowed| passing.intersect(allowed));
        (passing.len() > 0).then_some(Scope { passing: Some(passing), left_out: scope.left_out })
    }

    fn offset(&self, id: PassageId) -> Result<u32> {
        Ok(id.0 - self.index.store.work_of(id)?.ids.start)
    }

    /// Hits beyond the `known` ones, that are poor line by line and good as spans: those that have the
    /// line's words scattered around them, anywhere or in the author's favourite works, and for the
    /// opening of a work the openings of others.
    pub fn further_hits(&self, probe: &Probe, scope: &Scope, known: &[Hit]) -> Result<Vec<Hit>> {
        let finder = self.span_finder(probe)?;
        let store = &self.index.store;
        let clues = finder.clues();
        let mut groups = Vec::new();
        for scope in [Some(scope), self.among_favourites(scope).as_ref()].into_iter().flatten() {
            let scattered = clues.best(store, scope, SCATTERED_READ, SCATTERED_BUDGET)?;
            groups.push(Vec::from_iter(scattered.iter().map(|candidate| candidate.id)));
        }
        if probe.id.map(|id| self.offset(id)).transpose()?.is_some_and(|it| it < Evidence::OPENING)
        {
            let openings =
                store.works().iter().flat_map(|it| it.ids.clone().take(Evidence::OPENING as usize));
            groups.push(openings.filter(|&id| scope.allows(id)).map(PassageId).collect());
        }
        let mut chosen = Vec::new();
        for mut ids in groups {
            ids.retain(|id| known.iter().all(|hit| hit.id != *id) && !chosen.contains(id));
            let mut worths = Vec::from_iter(finder.spans(&ids)?.iter().map(|it| it.worth).zip(ids));
            worths.retain(|&(worth, _)| worth > 0.0);
            worths.sort_by(|a, b| b.0.total_cmp(&a.0));
            chosen.extend(worths.iter().take(SCATTERED_SCORED).map(|&(_, id)| id));
        }
        if chosen.is_empty() {
            return Ok(Vec::new());
        }
        self.ranker.target(probe.asked())?.hits(&chosen)
    }

    /// One for each hit, in their order. `rivals` are the line's best among [`Judge::rival_passages`].
    pub fn echoes(&self, probe: &Probe, hits: &[Hit], rivals: &[Hit]) -> Result<Vec<Echo>> {
        let rivals = &rivals[..rivals.len().min(DEPTH)];
        let mut all = [hits, rivals].concat();
        all.sort_unstable_by_key(|hit| hit.id);
        all.dedup_by_key(|hit| hit.id);
        let spans =
            self.span_finder(probe)?.spans(&Vec::from_iter(all.iter().map(|hit| hit.id)))?;
        let position = |hit: &Hit| all.partition_point(|other| other.id < hit.id);
        let rivals = Vec::from_iter(rivals.iter().map(|hit| (*hit, &spans[position(hit)])));
        let weighed =
            all.iter().zip(&spans).map(|(&hit, spans)| self.weighed(probe.id, hit, spans, &rivals));
        let weighed: Vec<(Echo, f32)> = weighed.collect::<Result<_>>()?;
        let of_rivals = rivals.iter().map(|(hit, _)| weighed[position(hit)].1).sum();
        let echoes = hits.iter().map(|hit| {
            let (echo, odds) = &weighed[position(hit)];
            Echo { likelihood: likelihood(*odds, of_rivals), ..echo.clone() }
        });
        Ok(echoes.collect())
    }

    /// A hit's echo, which still lacks its likelihood, and the odds that it is noted.
    fn weighed(
        &self,
        line: Option<PassageId>,
        hit: Hit,
        spans: &Spans,
        rivals: &[(Hit, &Spans)],
    ) -> Result<(Echo, f32)> {
        let Judge { index, bibliography, .. } = self;
        let work = index.store.run_of(hit.id)?.work;
        let sharers = rivals.iter().filter(|(rival, theirs)| {
            !spans.source.contains(&rival.id.0) && theirs.has_words_of(spans)
        });
        let is_earlier =
            |rival: &Hit| bibliography.precedence(rival.id, hit.id) == Precedence::Earlier;
        let priority = line.and_then(|line| bibliography.priority(hit.id, line));
        let evidence = Evidence {
            spans,
            score: hit.score as f32,
            floor: rivals.last().map_or(hit.score, |(last, _)| last.score) as f32,
            beaten_by: rivals.iter().filter(|(rival, _)| rival.score > hit.score).count(),
            sharers: sharers.clone().count(),
            earlier_sharers: sharers.filter(|(rival, _)| is_earlier(rival)).count(),
            favour: self.favourites.as_ref().map_or(Favour::NEUTRAL, |it| it.favour(work)),
            lateness: priority.filter(|_| self.era.is_none()).map_or(0.0, |it| 1.0 - it),
            is_prose: [
                line.map_or(Ok(false), |id| index.store.work_of(id).map(|it| it.prose))?,
                index.works()[work].prose,
            ],
            offsets: [line.map_or(Ok(u32::MAX), |id| self.offset(id))?, self.offset(hit.id)?],
        };
        // Where one era is asked for, a text counts only as far as it is likely to lie in it.
        let in_era = match self.era.zip(priority) {
            Some((Era::Earlier, priority)) => priority,
            Some((Era::Later, priority)) => 1.0 - priority,
            None => 1.0,
        };
        let signs = PerSign::of(&evidence);
        let echo = Echo {
            line: line.unwrap_or(PassageId(0)),
            hit,
            spans: spans.clone(),
            likelihood: 0.0,
            signs,
            lead: evidence.score - evidence.floor,
            favour: evidence.favour,
            are_openings: evidence.are_openings(),
        };
        let as_phrase = if spans.words.len() < 2 { WITHOUT_PHRASE } else { 1.0 };
        Ok((echo, in_era * as_phrase * signs.odds(&index.signs)))
    }
}

impl Index {
    /// The strength of each of a search's hits, by any ranker. It depends on the line and on which
    /// works are searched, but not on `k`, the filter, the shared lemmas or the least score.
    ///
    /// ```
    /// use vestigia::{Rank, Search, Strength};
    /// # use vestigia::{Index, IndexWriter, Unit};
    /// # let folder = tempfile::tempdir()?;
    /// # let mut writer = IndexWriter::open(folder.path())?;
    /// # writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
    /// # writer.commit()?;
    /// # let index = Index::open(folder.path())?;
    ///
    /// let line = index.passage(index.find("exemplum.nautae:1.5")?)?.text;
    /// let probe = index.probe(&line)?;
    /// let mut search = Search::default();
    /// search.rank = Rank::Hybrid;
    /// let hits = index.search(&probe, &search)?.hits;
    /// let strengths = index.strengths(&probe, &search, &hits)?;
    /// assert_eq!((strengths[0], strengths[9]), (Strength::Strong, Strength::Faint));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn strengths(&self, probe: &Probe, search: &Search, hits: &[Hit]) -> Result<Vec<Strength>> {
        let rivals = unfiltered(search);
        rivals.check()?;
        let searched = scope::passing_for(self, &rivals, probe.id, &mut Vec::new())?;
        if search.rank != Rank::Hybrid {
            return self.strengths_by_chance(probe, &rivals, searched, None, hits);
        }
        let bibliography = self.bibliography()?;
        let (judge, rivals) = Judge::of_line(self, &bibliography, probe, search)?;
        Ok(judge.echoes(probe, hits, &rivals)?.iter().map(Echo::strength).collect())
    }
}
