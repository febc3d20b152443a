//! What a good source is likely to have, for the retriever to look for.
//!
//! Each clue is weighed by the score's own terms, as if a source had just that in common with the
//! target. The constants stand for what a clue cannot show. They were set by their recall on lines of
//! Valerius 2 and of the corpus at large, and change no score.

use super::target::{Candidate, HybridTarget, with_words};
use crate::Result;
use crate::rank::event_lists::EventLists;
use crate::rank::events::{Event, EventLikeness};
use crate::rank::evidence::{Side, WordPair};
use crate::rank::model::Key;
use crate::rank::reading::{EVENT_LISTS, listed};
use crate::rank::terms::{self, Term};
use crate::rank::text::Token;
use crate::retrieve::{Clue, ClueSearch, Scope};
use crate::store::LookupKind;

/// What a link of one lemma gains, on average, from the words around it; and from the same form.
const SAME_LEMMA: f32 = 0.7;
const SAME_FORM: f32 = 0.8;
/// The share that it is worth if its word stands beside the source, beside the target, or both.
const BESIDE_SOURCE: f32 = 0.25;
const BESIDE_TARGET: f32 = 0.3;
const BESIDE_BOTH: f32 = 0.15;
/// The share of an event's worth that its clues get, since a source may have them in two clauses.
const EVENT: f32 = 0.7;
/// An action tells as much as so many participants.
const ACTION: f32 = 2.0;
/// So many lemmas are clues to the line's topic, and they get this share of its weight.
const TOPIC_LEMMAS: usize = 300;
const TOPIC: f32 = 0.9;

impl HybridTarget<'_> {
    /// Where the hits are to share no word, the scope's events are compared with its own one by one,
    /// and its topic is a clue too. That is slower, but pays there.
    pub(in crate::rank) fn clues(
        &self,
        scope: &Scope,
        is_without_words: bool,
    ) -> Result<ClueSearch<'static>> {
        let Side { text, line } = self.side();
        let mut clues = Vec::new();
        for Candidate { word, lemma, lemmas, value, .. } in &self.candidates {
            let target = &text.tokens[*word as usize];
            let source = &Token { form: Key::default(), label: !target.label, ..*target };
            let value = with_words(*value, &WordPair { lemmas, target, source }, self.weights);
            let mut add = |key, value: f32, [own, beside]: [f32; 2]| {
                clues.push(Clue { key, weight: value * own, beside: value * beside });
            };
            if !lemmas.is_same {
                add(lemma.0, value, [1.0, 0.0]);
            } else if line.words.contains(&(*word as usize)) {
                add(lemma.0, value + SAME_LEMMA, [1.0, BESIDE_SOURCE]);
                add(listed::form(target.form), SAME_FORM, [1.0, 0.0]);
            } else {
                add(lemma.0, value + SAME_LEMMA, [BESIDE_TARGET, BESIDE_BOTH]);
            }
        }
        let mut head_starts = Vec::new();
        if is_without_words {
            for segment in 0..self.store.segments().count() {
                head_starts.push(self.worths_of_events(segment, scope)?);
            }
        } else {
            text.events(line).iter().for_each(|event| self.add_roles(event, &mut clues));
        }
        // A lemma that answers several of its words is paired with only one of them.
        clues.sort_unstable_by(|a, b| a.key.cmp(&b.key).then(b.weight.total_cmp(&a.weight)));
        clues.dedup_by_key(|clue| clue.key);
        if is_without_words {
            for (lemma, amount) in self.topics.line.chief_lemmas(self.model, TOPIC_LEMMAS) {
                let weight = TOPIC * self.weights[Term::Topic] * amount;
                clues.push(Clue { key: lemma.0, weight, beside: 0.0 });
            }
        }
        Ok(ClueSearch { head_starts, ..ClueSearch::new(LookupKind::Lemmas, clues) })
    }

    /// What two events earn, on the scale of a link's value.
    #[inline(always)]
    fn worth(&self, likeness: &EventLikeness) -> f32 {
        let (mut value, mut first_link) = (0.0, 0.0);
        terms::of_events::each(likeness, |term, amount| value += self.weights[term] * amount);
        terms::of_place::each(0, |term, amount| first_link += self.weights[term] * amount);
        value / f32::max(first_link, 1.0)
    }

    /// Shares out what its twin in unlike words would earn among its action and the kinds of thing in
    /// its roles.
    fn add_roles(&self, event: &Event, clues: &mut Vec<Clue>) {
        let mut add = |key, weight| clues.push(Clue { key, weight, beside: 0.0 });
        let shares = event.participants().iter().map(|it| it.kind.likeness() * it.member.presence);
        let worth = EVENT * self.worth(&event.likeness(event, |_, _| 0.0));
        let each = worth / (ACTION + shares.clone().sum::<f32>());
        add(listed::action(event), each * ACTION);
        for (participant, share) in event.participants().iter().zip(shares) {
            add(listed::participant(event, participant), each * share);
        }
    }

    /// The passages of a segment that have an action of its own, each with the worth of its best event.
    fn worths_of_events(&self, segment: usize, scope: &Scope) -> Result<Vec<(u32, f32)>> {
        let side = self.side();
        let lists = EventLists {
            model: self.model,
            lookup: self.store.lookup(segment, LookupKind::Lemmas),
            section: EVENT_LISTS,
            runs: &scope.runs_in(self.store, segment),
        };
        let lemma_at = |offset| side.lemma_at(self.model, offset);
        let mut worths = Vec::new();
        for event in side.text.events(side.line) {
            let note =
                |passage, likeness: &EventLikeness| worths.push((passage, self.worth(likeness)));
            lists.compare(event, lemma_at, note)?;
        }
        worths.sort_by_key(|&(passage, _)| passage);
        worths.dedup_by(|next, kept| {
            kept.1 = if next.0 == kept.0 { kept.1.max(next.1) } else { kept.1 };
            next.0 == kept.0
        });
        Ok(worths)
    }
}
