//! What a good source is likely to have, for the retriever to look for.
//!
//! Each clue is weighed by the score's own terms, as if a source had just that in common with the
//! target. The constants stand for what a clue cannot show. They were set by their recall on lines of
//! Valerius 2 and of the corpus at large, and change no score.

use super::target::{Candidate, HybridTarget, with_words};
use crate::rank::events::{Event, nearness_in_role};
use crate::rank::evidence::{Side, WordPair};
use crate::rank::model::Key;
use crate::rank::reading::listed;
use crate::rank::terms;
use crate::rank::text::Token;
use crate::retrieve::{Clue, ClueSearch};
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
/// A lemma with no higher cosine than this is no clue to a word of an event.
const LEAST_COSINE: f32 = 0.2;

impl HybridTarget<'_> {
    /// With `by_meaning` they include the lemmas that are at all near each word of its events, which
    /// is slower, and pays where the hits are to share no word.
    pub(in crate::rank) fn clues(&self, by_meaning: bool) -> ClueSearch<'static> {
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
        for event in text.events(line) {
            let mut add = |key, weight| clues.push(Clue { key, weight, beside: 0.0 });
            self.add_roles(event, &mut add);
            if by_meaning {
                self.add_near_words(event, &mut add);
            }
        }
        // A lemma that answers several of its words is paired with only one of them.
        clues.sort_unstable_by(|a, b| a.key.cmp(&b.key).then(b.weight.total_cmp(&a.weight)));
        clues.dedup_by_key(|clue| clue.key);
        ClueSearch { lookup: LookupKind::Lemmas, clues, share_of_kind: Box::new(|_| 1.0) }
    }

    /// What the event's twin would earn, on the scale of a link's value, if only the word at the
    /// offset `near` had a like meaning.
    fn worth(&self, event: &Event, near: Option<i16>) -> f32 {
        let (mut value, mut first_link) = (0.0, 0.0);
        let likeness = event.likeness(event, |offset, _| f32::from(Some(offset) == near));
        terms::of_events::each(&likeness, |term, amount| value += self.weights[term] * amount);
        terms::of_place::each(0, |term, amount| first_link += self.weights[term] * amount);
        EVENT * value / f32::max(first_link, 1.0)
    }

    /// Shares out its worth among its action and the kinds of thing in its roles.
    fn add_roles(&self, event: &Event, add: &mut impl FnMut(u64, f32)) {
        let shares = event.participants().iter().map(|it| it.kind.likeness() * it.member.presence);
        let each = self.worth(event, None) / (ACTION + shares.clone().sum::<f32>());
        add(listed::action(event), each * ACTION);
        for (participant, share) in event.participants().iter().zip(shares) {
            add(listed::participant(event, participant), each * share);
        }
    }

    fn add_near_words(&self, event: &Event, add: &mut impl FnMut(u64, f32)) {
        let Side { text, line } = self.side();
        for (role, offset) in event.words() {
            let at = line.words.start.wrapping_add_signed(offset.into());
            let Some(own) = text.tokens.get(at).map(|it| self.model.lemma(it.lemma)) else {
                continue;
            };
            let gain = self.worth(event, Some(offset)) - self.worth(event, None);
            for (lemma, other) in own.closest(self.model.lemmas(), |_| LEAST_COSINE) {
                add(listed::member(event, role, lemma), gain * nearness_in_role(&own, &other));
            }
        }
    }
}
