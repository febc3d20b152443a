//! One target's best sources, without working out most of the others' scores.
//!
//! Each source first gets a *ceiling*: a sum that is cheap, and that its score cannot exceed. The
//! few with the highest ceilings are scored, which gives a score to beat. Then every source whose
//! ceiling reaches that is scored, so the best are just those that scoring all would find. This
//! relies on no likeness weighing less than nothing. **A new term on links or phrases needs a
//! place in [`link_ceilings`](super::link_ceilings).**

use super::link_ceilings::link_ceilings;
use super::sink::WeightedSum;
use super::target::HybridTarget;
use crate::Result;
use crate::algebra::{add_scaled, vectorised};
use crate::search::rankers::positions::true_positions;
use crate::search::rankers::terms::Term;
use crate::search::top_scores::TopScores;

/// The first sources to be scored are so many for each that is kept, and so many more.
const FIRST_PER_KEPT: usize = 3;
const FIRST: usize = 20;
/// A source is fetched into the cache so many before its turn.
const LOOK_AHEAD: usize = 6;
/// Added to each ceiling, since it is rounded otherwise than the score.
const ROUNDING: f32 = 0.01;

/// Which of one target's scores matter.
pub(crate) struct Contest<'a> {
    /// So many of the best, at least one.
    pub keep: usize,
    pub least_score: f64,
    /// Whether the source at a position takes part.
    pub admits: &'a dyn Fn(usize) -> bool,
}

/// Each source's ceiling, and the parts of it that a closer look reuses. None is damped for the source.
struct Ceilings {
    total: Vec<f32>,
    links: Vec<f32>,
    events: Vec<f32>,
}

impl HybridTarget<'_> {
    /// As [`HybridTarget::scores`], but a source that cannot win may get minus infinity.
    pub fn best_scores(mut self, contest: &Contest) -> Result<Vec<f32>> {
        let ceilings = vectorised(
            #[inline(always)]
            || self.ceilings(),
        );
        let mut scores = vec![f32::NEG_INFINITY; ceilings.total.len()];
        let mut to_beat = contest.least_score as f32;

        let first_len = contest.keep.saturating_mul(FIRST_PER_KEPT).saturating_add(FIRST);
        let mut first = TopScores::new(first_len, contest.least_score);
        let admits = contest.admits;
        first.offer_all(&ceilings.total, |source| source as u32, |it| Ok(admits(it as usize)))?;
        let first: Vec<u32> = first.finish().into_iter().map(|(_, source)| source).collect();
        self.score_hopeful(&first, &ceilings, to_beat, &mut scores);
        let mut found: Vec<f32> = first.iter().map(|&source| scores[source as usize]).collect();
        if found.len() < first_len {
            return Ok(scores);
        }
        let (_, last_kept, _) =
            found.select_nth_unstable_by(contest.keep - 1, |a, b| b.total_cmp(a));
        to_beat = to_beat.max(*last_kept);

        let mut rest = true_positions(ceilings.total.iter().map(|&ceiling| ceiling >= to_beat));
        rest.retain(|&source| scores[source as usize].is_infinite() && admits(source as usize));
        self.score_hopeful(&rest, &ceilings, to_beat, &mut scores);
        Ok(scores)
    }

    #[inline(always)]
    fn ceilings(&self) -> Ceilings {
        let HybridTarget { hybrid, weights, line, .. } = self;
        let len = hybrid.source_passages.len();
        let link_ceilings = link_ceilings(self);
        let neighbours = self.neighbours.ceilings(hybrid, weights);
        let own_events = hybrid.target_structures.events(self.target);
        let events = hybrid.source_events.ceilings(own_events, weights, len);
        let mut level = WeightedSum::new(weights);
        self.add_level_terms(&mut level);
        let of_any = level.total + weights[Term::Topic] + weights[Term::Scene] + ROUNDING;

        // One plain pass for each part, since those are worked out many sources at a time.
        let mut total = vec![of_any; len];
        for (term, amounts) in self.overlaps() {
            add_scaled(&mut total, amounts, weights[term]);
        }
        add_scaled(&mut total, &hybrid.source_openings, weights[Term::SourceOpens]);
        add_scaled(&mut total, &events, line.damping);
        let mut links = vec![0.0; len];
        for ((total, link), &passage) in
            total.iter_mut().zip(&mut links).zip(&hybrid.source_passages)
        {
            *link = line.damping * link_ceilings[passage as usize];
            *total += *link + line.surroundings_damping * neighbours[passage as usize];
        }
        Ceilings { total, links, events }
    }

    /// Scores some sources a part at a time, and drops each as soon as it cannot reach `to_beat`.
    fn score_hopeful(
        &mut self,
        sources: &[u32],
        ceilings: &Ceilings,
        to_beat: f32,
        scores: &mut [f32],
    ) {
        let lines = &self.hybrid.sources.lines;
        for (at, &source) in sources.iter().enumerate() {
            if let Some(&soon) = sources.get(at + LOOK_AHEAD) {
                lines[soon as usize].prefetch();
            }
            let source = source as usize;
            let whole = self.whole_line_score(source);
            let damping = lines[source].damping;
            let lacking = to_beat - ROUNDING - whole - damping * ceilings.links[source];
            if ceilings.events[source] < lacking {
                continue;
            }
            let event = if self.shares_an_action(source) { self.event_score(source) } else { 0.0 };
            if event < lacking {
                continue;
            }
            self.links.find_near(&self.hybrid.sources, self.weights, &lines[source]);
            scores[source] = whole;
            if self.has_links(source) {
                scores[source] += self.link_score(source);
            }
            scores[source] += event;
            debug_assert!(scores[source] <= ceilings.total[source], "a term has no ceiling");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Hybrid, LemmaMatch};
    use super::*;
    use crate::search::rankers::model::Model;
    use crate::search::rankers::{PerTerm, Targets};
    use crate::{Index, IndexWriter, Unit};

    fn sample_index(folder: &std::path::Path) -> Result<Index> {
        let mut writer = IndexWriter::open(folder)?;
        writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
        writer.add_file("sample/exemplum.milites.tess", Unit::Auto)?;
        writer.commit()?;
        Index::open(folder)
    }

    #[test]
    fn the_related_lemmas_are_those_that_resemble_one_by_one() -> Result<()> {
        let folder = tempfile::tempdir().unwrap();
        let index = sample_index(folder.path())?;
        let ids = index.select("*")?;
        let hybrid = Hybrid::new(&index, Model::embedded(), Targets::Passages(&ids), &ids)?;
        let lemmas = &hybrid.sources.lemmas;
        let mut pairs = 0;
        for (lemma, number) in lemmas.iter().zip(0..) {
            let others = (0..lemmas.len() as u32).filter(|&other| other != number);
            let expected =
                others.filter(|&it| LemmaMatch::related(lemma, &lemmas[it as usize]).is_some());
            let related = hybrid.vocabulary.related(number);
            assert!(related.iter().map(|&(other, _)| other).eq(expected));
            pairs += related.len();
        }
        assert!(pairs > 100);
        Ok(())
    }

    /// Each term in turn outweighs the others, so that no slack in theirs hides a fault in its own.
    #[test]
    fn no_score_is_above_its_ceiling_and_the_best_are_those_of_all() -> Result<()> {
        let folder = tempfile::tempdir().unwrap();
        let index = sample_index(folder.path())?;
        let ids = index.select("*")?;
        let hybrid = Hybrid::new(&index, Model::embedded(), Targets::Passages(&ids), &ids)?;
        let mut passed_over = 0;
        for (round, &heavy) in Term::ALL[Term::SHAPES..].iter().enumerate() {
            let mut weights = *PerTerm::learnt();
            weights[heavy] = 20.0;
            for target in (round % 16..ids.len()).step_by(16) {
                let mut scorer = HybridTarget::new(&hybrid, target, &weights, vec![0.1; ids.len()]);
                let ceilings = scorer.ceilings().total;
                scorer.find_all_links();
                let all = scorer.scores();
                assert!(all.iter().zip(ceilings).all(|(&score, it)| score <= it), "{heavy:?}");

                let admits = |source| source != target;
                let contest = Contest { keep: 2, least_score: f64::MIN, admits: &admits };
                let best = scorer.best_scores(&contest)?;
                let mut ranked: Vec<usize> = (0..ids.len()).filter(|&it| admits(it)).collect();
                ranked.sort_by(|&a, &b| all[b].total_cmp(&all[a]));
                assert!(ranked[..2].iter().all(|&source| best[source] == all[source]));
                passed_over += best.iter().filter(|score| score.is_infinite()).count();
            }
        }
        assert!(passed_over > 10_000);
        Ok(())
    }
}
