//! A document's words with their readings and their trees, and what each word governs.

use super::kinds::KindModel;
use super::table::BARE;
use crate::latin::{
    Aspect, Attachment, Case, Clitic, Deprel, Governor, Reading, Relation, Written, links_of,
};

/// No chain of heads is followed further, so that the time grows only in step with a text's length.
pub(crate) const LONGEST_CHAIN: usize = 12;

/// A preposition governs a second noun so near to the first. Further off, the parser is mostly wrong.
const SHARING_REACH: usize = 4;

pub(crate) struct Syntax<'a> {
    pub words: &'a [Written],
    pub readings: &'a [&'a Reading],
    attachments: &'a [Attachment],
    /// The same trees, simplified.
    pub links: Vec<Governor>,
    /// For each word, a bit for each relation in which another is linked to it.
    dependent_relations: Vec<u16>,
    /// For each word, the lemma of the preposition that governs it, or [`BARE`].
    prepositions: Vec<&'a str>,
    /// For each word, whether a subject, "to be" or the remains of a clause hang on it.
    is_predicate: Vec<bool>,
    pub kinds: &'a KindModel<'a>,
}

impl<'a> Syntax<'a> {
    pub fn new(
        words: &'a [Written],
        readings: &'a [&'a Reading],
        attachments: &'a [Attachment],
    ) -> Syntax<'a> {
        let links = links_of(readings, attachments);
        let mut dependent_relations = vec![0; links.len()];
        let mut is_predicate = vec![false; links.len()];
        for (at, (link, attachment)) in links.iter().zip(attachments).enumerate() {
            if let Some(head) = link.head {
                dependent_relations[head] |= relation_bit(link.relation);
            }
            if let Some(head) = attachment.head_among(at, links.len()) {
                use Deprel::{Aux, Cop, Csubj, Nsubj, Orphan};
                is_predicate[head] |=
                    matches!(attachment.deprel.base(), Nsubj | Csubj | Cop | Aux | Orphan);
            }
        }
        let prepositions = prepositions(words, readings, attachments, &links);
        Syntax {
            words,
            readings,
            attachments,
            links,
            dependent_relations,
            prepositions,
            is_predicate,
            kinds: KindModel::embedded(),
        }
    }

    fn head(&self, at: usize) -> Option<usize> {
        self.attachments[at].head_among(at, self.attachments.len())
    }

    /// The first word that heads a clause, going up from the word `at`.
    pub fn clause_of(&self, at: usize) -> usize {
        let mut above =
            std::iter::successors(Some(at), |&word| self.head(word)).take(LONGEST_CHAIN);
        above.find(|&word| self.heads_clause(word)).unwrap_or(at)
    }

    /// An infinitive or a participle needs its own subject for that, or must stand for a main verb.
    fn heads_clause(&self, at: usize) -> bool {
        let Some(head) = self.head(at) else { return true };
        match self.attachments[at].deprel.base() {
            Deprel::Cop | Deprel::Aux => false,
            _ if self.is_predicate[at] || self.readings[at].is_finite() => true,
            Deprel::Parataxis => true,
            Deprel::Conj if self.readings[head].is_finite() => true,
            _ => self.links[at].relation == Relation::Clause && self.acts_as_verb(at),
        }
    }

    /// The noun that the word `at` stands for, if it is the pronoun of a relative clause.
    pub fn antecedent(&self, at: usize) -> Option<usize> {
        let clause = self.readings[at].is_relative().then(|| self.clause_of(at))?;
        let is_relative_clause = self.attachments[clause].deprel == Deprel::AclRelcl;
        self.head(clause).filter(|&noun| is_relative_clause && !self.readings[noun].is_relative())
    }

    pub fn is_conjunct(&self, at: usize) -> bool {
        self.attachments[at].deprel.base() == Deprel::Conj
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

/// For each word, the preposition that hangs on it, is written on to it or is shared; or [`BARE`].
fn prepositions<'a>(
    words: &[Written],
    readings: &[&'a Reading],
    attachments: &[Attachment],
    links: &[Governor],
) -> Vec<&'a str> {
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
    // In "through rocks and waves" the preposition governs both nouns.
    for (at, attachment) in attachments.iter().enumerate() {
        if let Some(first) = attachment.head_among(at, links.len())
            && attachment.deprel.base() == Deprel::Conj
            && prepositions[at] == BARE
            && (first + 1..=first + SHARING_REACH).contains(&at)
            && !words[first..at].iter().any(Written::has_pause)
            && readings[at].morph.case() == readings[first].morph.case()
        {
            prepositions[at] = prepositions[first];
        }
    }
    prepositions
}
