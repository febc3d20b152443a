//! One target's best sources, without working out most of the others' scores.
//!
//! Each source first gets a *ceiling*: a sum that is cheap, and that its score cannot exceed. The
//! few with the highest ceilings are scored, which gives a score to beat. Every other source whose
//! ceiling reaches that has its parts worked out one by one, and is dropped as soon as it falls
//! short. So the best are just those that scoring all would find.
//!
//! A ceiling restates no term. It calls a term's own function on the best case, or takes the most
//! that the term's row allows. It does rely on a link, an event or a nearby lemma never weighing
//! less than nothing, which tuning sees to.

use super::score::{Linked, MAX_TIED, Scoring, add_regions, summed};
use super::sources::Inverted;
use crate::Result;
use crate::algebra::{add_scaled, greater, lesser, true_positions, vectorised};
use crate::features::kernel::prefetch;
use crate::rank::evidence::Regions;
use crate::rank::hit::Wanted;
use crate::rank::terms;
use crate::rank::text::REACH;
use crate::retrieve::TopScores;

/// The first sources to be scored are so many for each that is kept, and so many more.
const FIRST_PER_KEPT: usize = 3;
const FIRST: usize = 20;
/// A source is fetched into the cache so many before its turn.
const LOOK_AHEAD: usize = 6;
/// Added to each ceiling, since it is rounded otherwise than the score.
const ROUNDING: f32 = 0.01;
/// The passages of a line's surroundings, unless it is near an end of its work.
const SPAN: usize = 2 * REACH + 1;

/// Each source's ceiling, and the two parts of it that are for its links and its events.
struct Ceilings {
    total: Vec<f32>,
    links: Vec<f32>,
    events: Vec<f32>,
}

impl Scoring<'_> {
    /// As [`Scoring::scores`], but a source that cannot win may get minus infinity.
    pub fn best_scores(&self, wanted: &Wanted) -> Result<Vec<f32>> {
        let Some(inverted) = &self.sources.inverted else { return Ok(self.scores()) };
        let ceilings = vectorised(
            #[inline(always)]
            || self.ceilings(inverted),
        );
        let mut scores = vec![f32::NEG_INFINITY; ceilings.total.len()];
        let mut to_beat = wanted.least_score as f32;

        let first_len = wanted.keep.saturating_mul(FIRST_PER_KEPT).saturating_add(FIRST);
        let mut first = TopScores::new(first_len, wanted.least_score);
        let admits = wanted.admits;
        first.offer_all(&ceilings.total, |source| source as u32, |it| Ok(admits(it as usize)))?;
        let first: Vec<u32> = first.finish().into_iter().map(|(_, source)| source).collect();
        self.score_hopeful(&first, &ceilings, to_beat, &mut scores);
        let mut found: Vec<f32> = first.iter().map(|&source| scores[source as usize]).collect();
        if found.len() < first_len {
            return Ok(scores);
        }

        let (_, last_kept, _) =
            found.select_nth_unstable_by(wanted.keep - 1, |a, b| b.total_cmp(a));
        to_beat = to_beat.max(*last_kept);
        let mut rest = true_positions(ceilings.total.iter().map(|&ceiling| ceiling >= to_beat));
        rest.retain(|&source| scores[source as usize].is_infinite() && admits(source as usize));
        self.score_hopeful(&rest, &ceilings, to_beat, &mut scores);
        Ok(scores)
    }

    #[cfg(test)]
    pub fn all_ceilings(&self) -> Vec<f32> {
        self.ceilings(self.sources.inverted.as_ref().unwrap()).total
    }

    /// Scores some sources a part at a time, and drops each as soon as it cannot reach `to_beat`.
    fn score_hopeful(
        &self,
        sources: &[u32],
        ceilings: &Ceilings,
        to_beat: f32,
        scores: &mut [f32],
    ) {
        for (at, source) in sources.iter().map(|&source| source as usize).enumerate() {
            if let Some(&soon) = sources.get(at + LOOK_AHEAD) {
                prefetch(&self.linked.sources.lines[soon as usize]);
            }
            let links = self.link_score(source);
            if ceilings.total[source] - ceilings.links[source] + links < to_beat {
                continue;
            }
            let with_links = self.whole_line_score(source) + links;
            if with_links + ceilings.events[source] + ROUNDING >= to_beat {
                scores[source] = with_links + self.event_score(source);
            }
        }
    }

    #[inline(always)]
    fn ceilings(&self, inverted: &Inverted) -> Ceilings {
        let weights = self.linked.target.weights;
        let line = self.linked.target.side().line;
        let of_passages = self.link_ceilings();
        let surroundings = self.surroundings_ceilings(inverted);
        let events = self.event_ceilings(inverted);
        let of_any = self.level + weights.most_of(terms::of_lines::TERMS) + ROUNDING;
        // One plain pass for each part, since those are worked out many sources at a time.
        let at = inverted.passages.iter().map(|&passage| passage as usize);
        let links =
            at.clone().zip(&inverted.dampings).map(|(at, it)| line.damping * it * of_passages[at]);
        let links: Vec<f32> = links.collect();
        let around =
            at.zip(&inverted.surroundings_dampings).map(|(at, it)| it * surroundings[at + REACH]);
        let mut total: Vec<f32> =
            around.map(|it| of_any + line.surroundings_damping * it).collect();
        for (sum, overlaps) in total.iter_mut().zip(self.all_overlaps()) {
            terms::of_overlaps::each(&overlaps, |term, amount| *sum += weights[term] * amount);
        }
        add_scaled(&mut total, &links, 1.0);
        add_scaled(&mut total, &events, 1.0);
        Ceilings { total, links, events }
    }

    /// For each passage of the sources' text, undamped: as if every link were paired, and each term
    /// that goes by a link's surroundings were at its most.
    #[inline(always)]
    fn link_ceilings(&self) -> Vec<f32> {
        let weights = self.linked.target.weights;
        let links = &self.linked.links;
        let [first, second, later] = [0, 1, MAX_TIED - 1].map(|place| {
            let ties = place as f32 * weights.most_of(terms::of_two_links::TERMS);
            let mut share = weights.most_of(terms::of_link::TERMS) + ties;
            terms::of_place::each(place, |term, amount| share += weights[term] * amount);
            share
        });
        let of_best_link = weights.most_of(terms::of_best_link::TERMS);
        let of_weaker_link = weights.most_of(terms::of_weaker_link::TERMS);
        let of_phrase = weights.most_of(terms::of_phrase::TERMS);

        let mut ceilings: Vec<f32> = links
            .with_line
            .iter()
            .map(|own| {
                own.best_value * first + (own.total_value - own.best_value) * greater(second, later)
            })
            .collect();
        let partners = best_partners(&self.linked);
        for ((ceiling, own), partner) in ceilings.iter_mut().zip(&links.with_line).zip(partners) {
            let is_same = links.all.get(own.best as usize).is_some_and(|best| best.lemmas.is_same);
            let weaker = lesser(own.best_value, partner);
            *ceiling += own.best_value * of_best_link * f32::from(is_same)
                + weaker * of_weaker_link
                + of_phrase * f32::from(weaker > 0.0);
        }
        ceilings
    }

    /// For each passage, after [`REACH`] blanks and undamped: as if its sentence filled its
    /// surroundings, and each use of a lemma there counted.
    #[inline(always)]
    fn surroundings_ceilings(&self, inverted: &Inverted) -> Vec<f32> {
        let target = self.linked.target;
        let mut sums = vec![0.0; self.linked.sources.passage_count() + 2 * REACH];
        for (bit, &lemma) in target.lemmas_around.iter().enumerate() {
            // What a use is worth to each passage around it.
            let values: [f32; SPAN] = std::array::from_fn(|passage| {
                let mut masks = [0; SPAN];
                masks[SPAN - 1 - passage] = 1 << bit;
                let regions = Regions::new(&masks, REACH, [0, SPAN - 1]);
                summed(target.weights, 0.0, |sum| add_regions(target, &regions, 1.0, sum))
            });
            for used in inverted.uses_of(lemma) {
                for (sum, value) in sums[used.passage as usize..][..SPAN].iter_mut().zip(values) {
                    *sum += value;
                }
            }
        }
        sums
    }

    /// For each source: as if every two words in one role were synonyms, which takes no cosine.
    #[inline(always)]
    fn event_ceilings(&self, inverted: &Inverted) -> Vec<f32> {
        let (target, sources) = (self.linked.target, self.linked.sources);
        let own = target.side();
        let mut ceilings = vec![0.0; sources.lines.len()];
        for event in own.text.events(own.line) {
            for (source, other) in &inverted.by_action[event.action as usize] {
                let source = *source as usize;
                let likeness = event.likeness(other, |_, _| 1.0);
                let mut value = 0.0;
                terms::of_events::each(&likeness, |term, amount| {
                    value += target.weights[term] * amount
                });
                ceilings[source] =
                    greater(value * own.line.damping * inverted.dampings[source], ceilings[source]);
            }
        }
        ceilings
    }
}

/// For each passage, the most that the weaker link of a phrase with a word in it can be worth.
#[inline(always)]
fn best_partners(linked: &Linked) -> Vec<f32> {
    let mut best = vec![0.0; linked.sources.passage_count()];
    let all = &linked.links.all;
    for (at, first) in all.iter().enumerate() {
        for second in all[at + 1..].iter().take_while(|it| first.is_near_in_source(it)) {
            let weaker = lesser(first.value, second.value) * f32::from(first.may_join(second));
            for link in [first, second] {
                let passage = linked.sources.tokens[link.source as usize].passage as usize;
                best[passage] = greater(best[passage], weaker);
            }
        }
    }
    best
}
