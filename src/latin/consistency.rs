//! Makes a sentence's readings and links fit each other, since each was chosen alone.
//!
//! First the links correct the readings: a word parsed as an object takes its accusative reading,
//! if the tagger thought that nearly as likely. Then the readings correct the links: three rules
//! join words that the parser left apart, though they can only belong together.

use super::morph::{Aspect, Case, Upos};
use super::reading::Reading;
use super::sentence::Written;
use super::syntax::{Link, Relation};
use super::tagged::TaggedSentence;

/// The least probability of a reading that a link can make the choice.
const PLAUSIBLE: f32 = 0.2;
/// How far a word's partner is looked for.
const REACH: usize = 6;

/// Where the tagger wavered over a word's case, takes the case that the word's link implies.
pub(super) fn fit_readings_to_links<'a>(
    sentence: &TaggedSentence<'a>,
    readings: &mut [&'a Reading],
    links: &[Link],
) {
    // Nouns first, so that their adjectives can follow.
    for with_attributes in [false, true] {
        for (at, &Link { head, relation }) in links.iter().enumerate() {
            let Some(head) = head.map(|head| readings[head]) else { continue };
            let must_wait = relation == Relation::Attribute && !with_attributes;
            if must_wait || suits_link(readings[at], relation, head) {
                continue;
            }
            let better = sentence.likely_readings(at).find(|likely| {
                likely.probability >= PLAUSIBLE && suits_link(likely.reading, relation, head)
            });
            if let Some(better) = better {
                readings[at] = better.reading;
            }
        }
    }
}

fn suits_link(reading: &Reading, relation: Relation, head: &Reading) -> bool {
    match relation {
        Relation::Attribute => reading.agrees(head),
        Relation::Subject => !head.is_finite() || reading.morph.case() == Some(Case::Nom),
        Relation::Object => reading.morph.case() == Some(Case::Acc),
        _ => true,
    }
}

/// Links stray adjectives and genitives to their nouns, and auxiliaries to their participles.
pub(super) fn attach_stray_words(words: &[Written], readings: &[&Reading], links: &mut [Link]) {
    for at in 0..links.len() {
        let sentence = LinkedSentence { words, readings, links };
        if let Some(link) = sentence.better_link(at) {
            links[at] = link;
        }
    }
}

struct LinkedSentence<'a> {
    words: &'a [Written],
    readings: &'a [&'a Reading],
    links: &'a [Link],
}

impl LinkedSentence<'_> {
    fn better_link(&self, at: usize) -> Option<Link> {
        if self.is_adjective_taken_for_noun(at) {
            Some(Link::to(self.noun_for_adjective(at)?, Relation::Attribute))
        } else if self.is_genitive_without_noun(at) {
            Some(Link::to(self.noun_for_genitive(at)?, Relation::Dependent))
        } else if self.is_copula_without_predicate(at) {
            Some(Link::to(self.participle_for_auxiliary(at)?, Relation::Auxiliary))
        } else {
            None
        }
    }

    fn is_adjective_taken_for_noun(&self, at: usize) -> bool {
        let relation = self.links[at].relation;
        self.readings[at].is_adjectival()
            && !matches!(relation, Relation::Attribute | Relation::Clause | Relation::Predicate)
    }

    /// A noun that agrees with the adjective and has the same role, with no "and" between them.
    fn noun_for_adjective(&self, at: usize) -> Option<usize> {
        if self.governs(at, Relation::Subject) {
            return None;
        }
        let link = self.links[at];
        let any_role =
            link.relation == Relation::Absolute || self.governs(at, Relation::Preposition);
        self.nearest(at, |noun| {
            let after_first = &self.readings[at.min(noun) + 1..=at.max(noun)];
            self.readings[noun].is_substantive()
                && self.readings[noun].agrees(self.readings[at])
                && (any_role || self.links[noun] == link)
                && !after_first.iter().any(|word| word.is_opener())
                && !self.governs(noun, Relation::Preposition)
        })
    }

    fn is_genitive_without_noun(&self, at: usize) -> bool {
        let Link { head, relation } = self.links[at];
        self.readings[at].morph.case() == Some(Case::Gen)
            && head.is_none_or(|head| {
                relation == Relation::Dependent && !self.readings[head].has_case()
            })
    }

    fn noun_for_genitive(&self, at: usize) -> Option<usize> {
        self.nearest(at, |noun| {
            let noun = self.readings[noun];
            noun.is_substantive() && noun.morph.case() != Some(Case::Gen)
        })
    }

    fn is_copula_without_predicate(&self, at: usize) -> bool {
        self.readings[at].morph.upos() == Some(Upos::Aux)
            && self.links[at].relation == Relation::Clause
            && !self.governs(at, Relation::Predicate)
    }

    /// A past or future participle that makes one verb with this "is", as in "is loved".
    fn participle_for_auxiliary(&self, at: usize) -> Option<usize> {
        self.nearest(at, |verb| {
            let morph = self.readings[verb].morph;
            self.links[verb].relation == Relation::Clause
                && self.readings[verb].is_verb()
                && morph.case() == Some(Case::Nom)
                && morph.aspect() != Some(Aspect::Imp)
                && morph.number() == self.readings[at].morph.number()
                && !self.governs(verb, Relation::Auxiliary)
        })
    }

    /// The nearest word that `suits`, is not behind a pause, and does not depend on the word `at`.
    fn nearest(&self, at: usize, suits: impl Fn(usize) -> bool) -> Option<usize> {
        (1..=REACH)
            .flat_map(|distance| [at.wrapping_sub(distance), at + distance])
            .filter(|&other| other < self.links.len() && self.links[other].head != Some(at))
            .find(|&other| {
                let before_last = &self.words[at.min(other)..at.max(other)];
                suits(other) && !before_last.iter().any(Written::has_pause)
            })
    }

    /// Whether some word depends on `head` in this relation.
    fn governs(&self, head: usize, relation: Relation) -> bool {
        self.links.contains(&Link::to(head, relation))
    }
}
