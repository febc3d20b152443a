//! A document's words with their readings and links, and what each word governs.

use super::table::BARE;
use crate::latin::{Aspect, Case, Clitic, Link, Reading, Relation, Upos, Written};

/// Links may form a cycle, so no chain of heads is followed further than this.
pub(super) const LONGEST_CHAIN: usize = 8;

pub(super) struct Syntax<'a> {
    pub words: &'a [Written],
    pub readings: &'a [&'a Reading],
    pub links: &'a [Link],
    /// For each word, a bit for each relation in which another depends on it.
    dependent_relations: Vec<u16>,
    /// For each word, the lemma of the preposition that governs it, or [`BARE`].
    prepositions: Vec<&'a str>,
}

impl<'a> Syntax<'a> {
    pub fn new(words: &'a [Written], readings: &'a [&'a Reading], links: &'a [Link]) -> Syntax<'a> {
        let mut dependent_relations = vec![0; links.len()];
        for link in links {
            if let Some(head) = link.head {
                dependent_relations[head] |= relation_bit(link.relation);
            }
        }
        let prepositions = linked_prepositions(readings, links);
        let mut syntax = Syntax { words, readings, links, dependent_relations, prepositions };
        for at in 0..links.len() {
            if let Some(first) = syntax.noun_sharing_its_preposition_with(at) {
                syntax.prepositions[at] = syntax.prepositions[first];
            }
        }
        syntax
    }

    /// In "through rocks and waves" the preposition governs both nouns. Given the second, finds
    /// the first.
    fn noun_sharing_its_preposition_with(&self, at: usize) -> Option<usize> {
        let before = at.checked_sub(1)?;
        let first = if self.readings[before].morph.upos() == Some(Upos::Cconj) {
            before.checked_sub(1)?
        } else if self.readings[at].clitic == Clitic::And {
            before
        } else {
            return None;
        };
        let verb = self.links[first].head?;
        let shares = !self.has_preposition(at)
            && !self.words[first].has_pause()
            && self.readings[at].morph.case() == self.readings[first].morph.case()
            && (verb > at || self.links[at].head == Some(verb));
        shares.then_some(first)
    }

    /// Whether some word depends on the word `at` in this relation.
    pub fn governs(&self, at: usize, relation: Relation) -> bool {
        self.dependent_relations[at] & relation_bit(relation) != 0
    }

    pub fn preposition(&self, at: usize) -> &'a str {
        self.prepositions[at]
    }

    pub fn has_preposition(&self, at: usize) -> bool {
        self.prepositions[at] != BARE
    }

    /// Whether a word is a verb that is not doing the work of a noun or an adjective.
    pub fn acts_as_verb(&self, at: usize) -> bool {
        let reading = self.readings[at];
        if !reading.is_verb() {
            return false;
        }
        // A verb with a case is a participle or the like, and needs some sign of being more.
        let Some(case) = reading.morph.case() else { return true };
        let has_auxiliary = reading.clitic == Clitic::Is || self.governs(at, Relation::Auxiliary);
        let has_subject = self.governs(at, Relation::Subject)
            && !self.has_preposition(at)
            && !matches!(case, Case::Gen | Case::Dat);
        let stands_alone = match self.links[at].relation {
            Relation::Absolute => case == Case::Abl,
            // A past or future participle may stand for a whole verb, with "is" left out.
            Relation::Clause => case == Case::Nom && reading.morph.aspect() != Some(Aspect::Imp),
            _ => false,
        };
        has_auxiliary || has_subject || stands_alone
    }
}

fn relation_bit(relation: Relation) -> u16 {
    1 << relation as u16
}

/// For each word, the preposition that is linked to it or written on to it, or [`BARE`].
fn linked_prepositions<'a>(readings: &[&'a Reading], links: &[Link]) -> Vec<&'a str> {
    let mut prepositions = vec![BARE; links.len()];
    for (at, link) in links.iter().enumerate() {
        if readings[at].clitic == Clitic::With {
            prepositions[at] = "cum";
        }
        if link.relation == Relation::Preposition
            && let Some(head) = link.head
        {
            // One that was tied to an adjective governs the adjective's noun.
            let noun = links[head].head.filter(|_| links[head].relation == Relation::Attribute);
            prepositions[noun.unwrap_or(head)] = &readings[at].lemma;
        }
    }
    prepositions
}
