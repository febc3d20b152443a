//! How alike two events with one action are, from what their roles have in common.

use crate::search::rankers::terms::{PerTerm, Term};

/// The share that is kept if only one of the two clauses is negated.
const IF_DENIED: f32 = 0.6;
/// The cosine of close synonyms.
const SYNONYMS: f32 = 0.65;

/// The cosine of two members' lemmas, up to that of close synonyms, so that one lemma in both earns
/// no more here than two that mean the same. The commonest words, such as pronouns, get nothing.
#[inline(always)]
pub(crate) fn nearness_of_lemmas(cosine: f32, least_rarity: f32) -> f32 {
    (4.0 * least_rarity).min(1.0) * (cosine / SYNONYMS).clamp(0.0, 1.0)
}

/// Two events while their roles are compared.
#[derive(Default)]
pub(crate) struct EventSums {
    /// Whether only one of them is negated.
    pub is_denied: bool,
    /// How far both verbs count.
    pub verbs: f32,
    pub near_verbs: f32,
    /// Those of the one and of the other, counted together.
    pub roles: usize,
    /// How many roles both have.
    pub answered: usize,
    pub like_things: f32,
    pub near_things: f32,
}

impl EventSums {
    /// Adds a role that both have. `presence` is how far its two words count.
    #[inline(always)]
    pub fn add_role(&mut self, presence: f32, likeness: f32, nearness: f32) {
        self.like_things += presence * likeness;
        self.near_things += presence * nearness;
        self.answered += 1;
    }

    #[inline(always)]
    pub fn likeness(&self) -> EventLikeness {
        let verbs = self.verbs * if self.is_denied { IF_DENIED } else { 1.0 };
        // The share of the two events' roles that both have.
        let coverage = (2 * self.answered + 2) as f32 / (self.roles + 2) as f32;
        let things = self.like_things / 2.0 + self.near_things;
        EventLikeness {
            verbs,
            near_verbs: verbs * self.near_verbs,
            like_things: verbs * self.like_things,
            near_things: verbs * self.near_things,
            whole: verbs * coverage * (0.5 + self.near_verbs) * things * (1.0 + things),
        }
    }
}

pub(crate) struct EventLikeness {
    verbs: f32,
    near_verbs: f32,
    like_things: f32,
    near_things: f32,
    pub whole: f32,
}

impl EventLikeness {
    /// The weighted sum of its terms.
    #[inline(always)]
    pub fn value(&self, weights: &PerTerm) -> f32 {
        let mut value = 0.0;
        for (term, amount) in self.terms() {
            value += weights[term] * amount;
        }
        value
    }

    #[inline(always)]
    pub fn terms(&self) -> [(Term, f32); 5] {
        [
            (Term::SameAction, self.verbs),
            (Term::NearVerbs, self.near_verbs),
            (Term::LikeThings, self.like_things),
            (Term::NearThings, self.near_things),
            (Term::WholeEvent, self.whole),
        ]
    }
}
