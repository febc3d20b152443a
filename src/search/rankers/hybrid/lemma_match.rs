//! Why two words are linked, and the terms that make up the link's value.

use super::lemma::{Lemma, Resemblance};
use super::token::Token;
use crate::search::rankers::terms::{PerTerm, Term};

/// Lemmas less rare than this are linked only with themselves.
pub(super) const MIN_RARITY: f32 = 0.2;

/// Two lemmas that are the same, or that resemble each other.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LemmaMatch {
    /// None if they count as the same lemma.
    resemblance: Option<Resemblance>,
    /// That of the commoner.
    rarity: f32,
}

impl LemmaMatch {
    pub fn same(rarity: f32) -> LemmaMatch {
        LemmaMatch { resemblance: None, rarity }
    }

    /// The match of two different lemmas, if they resemble each other.
    #[inline(always)]
    pub fn related(a: &Lemma, b: &Lemma) -> Option<LemmaMatch> {
        LemmaMatch::resembling(a.resemblance(b), a.rarity.min(b.rarity))
    }

    /// The same, given their resemblance and the rarity of the commoner.
    #[inline(always)]
    pub fn resembling(resemblance: Resemblance, rarity: f32) -> Option<LemmaMatch> {
        let counts = (resemblance.stem > 0.0 || resemblance.meaning > 0.0) && rarity >= MIN_RARITY;
        counts.then_some(LemmaMatch { resemblance: Some(resemblance), rarity })
    }

    /// Nothing for one lemma.
    #[inline]
    pub fn resemblance(&self) -> Resemblance {
        self.resemblance.unwrap_or_default()
    }

    #[inline]
    pub fn is_same_lemma(&self) -> bool {
        self.resemblance.is_none()
    }

    /// Visits the terms that depend on the lemmas alone, with their amounts.
    #[inline]
    pub fn lemma_terms(&self, mut visit: impl FnMut(Term, f32)) {
        match self.resemblance {
            None => {
                // The commonest words are hardly evidence at all.
                visit(Term::Lemma, (self.rarity * 4.0).min(1.0));
                visit(Term::RarestLemma, self.rarity * self.rarity);
                visit(Term::RareLemma, self.rarity);
            }
            Some(Resemblance { stem, meaning }) => {
                visit(Term::Stem, stem);
                visit(Term::RareStem, stem * self.rarity);
                visit(Term::Nearness, meaning);
                // `powi` is rounded otherwise on Windows.
                visit(Term::Synonym, meaning * meaning * meaning);
                visit(Term::RareNearness, meaning * self.rarity);
                visit(Term::Cognate, f32::from(meaning > 0.0 && stem > 0.0));
            }
        }
    }

    /// The weighted sum of [`LemmaMatch::lemma_terms`].
    #[inline]
    pub fn value(&self, weights: &PerTerm) -> f32 {
        let mut value = 0.0;
        self.lemma_terms(|term, amount| value += weights[term] * amount);
        value
    }

    /// Visits the terms that depend on how the two words are used in their lines.
    #[inline]
    pub fn usage_terms(&self, a: &Token, b: &Token, mut visit: impl FnMut(Term, f32)) {
        let both_content = a.is_content & b.is_content;
        let meaning = self.resemblance().meaning;
        let same_inflection = (a.inflection != 0) & (a.inflection == b.inflection);
        let same_place_at_end = (a.words_after == b.words_after) & (a.words_after < 3);
        let both_first = a.is_first & b.is_first;
        visit(Term::ContentLemma, f32::from(self.is_same_lemma() & both_content));
        visit(Term::Substitute, meaning * f32::from(a.upos() == b.upos()));
        visit(Term::Form, f32::from(a.form == b.form));
        visit(Term::SameRole, f32::from(a.label == b.label));
        visit(Term::SameInflection, f32::from(same_inflection));
        visit(Term::SamePlace, f32::from(same_place_at_end | both_first));
    }
}
