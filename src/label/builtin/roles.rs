//! Gives each word its label, from its link and those around it.

use super::table::{BARE, Phrase, describing, particle};
use crate::grammar::Label;
use crate::latin::{
    Aspect, Case, Class, Clitic, Gender, Link, Number, Pause, Reading, Relation, Upos, VerbForm,
    Written,
};

/// Links may form a cycle, so no chain of heads is followed further than this.
pub(super) const DEEPEST: usize = 8;

/// A document's words with their readings and links.
pub(super) struct Syntax<'a> {
    pub words: &'a [Written],
    pub readings: &'a [&'a Reading],
    pub links: &'a [Link],
    /// For each word, a bit for each relation in which another depends on it.
    governs: Vec<u16>,
    prepositions: Vec<&'a str>,
}

impl<'a> Syntax<'a> {
    pub fn new(words: &'a [Written], readings: &'a [&'a Reading], links: &'a [Link]) -> Syntax<'a> {
        let mut governs = vec![0; links.len()];
        let mut prepositions = vec![BARE; links.len()];
        for (at, link) in links.iter().enumerate() {
            if readings[at].clitic == Clitic::With {
                prepositions[at] = "cum";
            }
            let Some(head) = link.head else { continue };
            governs[head] |= 1 << link.relation as u16;
            if link.relation == Relation::Preposition {
                // One that was tied to an adjective governs the adjective's noun.
                let noun = links[head].head.filter(|_| links[head].relation == Relation::Attribute);
                prepositions[noun.unwrap_or(head)] = &readings[at].lemma;
            }
        }
        for at in 1..links.len() {
            // In `per saxa et undas` the preposition governs both nouns.
            let joined = usize::from(readings[at - 1].morph.upos() == Some(Upos::Cconj));
            let Some(first) = (at - 1).checked_sub(joined) else { continue };
            if (joined == 1 || readings[at].clitic == Clitic::And)
                && prepositions[at] == BARE
                && words[first].pause == Pause::None
                && readings[at].morph.case() == readings[first].morph.case()
                && links[first].head.is_some_and(|verb| verb > at || links[at].head == Some(verb))
            {
                prepositions[at] = prepositions[first];
            }
        }
        Syntax { words, readings, links, governs, prepositions }
    }

    pub fn governs(&self, at: usize, relation: Relation) -> bool {
        self.governs[at] & 1 << relation as u16 != 0
    }

    pub fn label(&self, at: usize) -> Label {
        self.label_within(at, DEEPEST)
    }

    fn label_within(&self, at: usize, depth: usize) -> Label {
        let (reading, Link { head, relation }) = (self.readings[at], self.links[at]);
        let of_head = || head.filter(|_| depth > 0).map(|head| self.label_within(head, depth - 1));
        match reading.morph.upos() {
            Some(Upos::Adp) => {
                let circumstance =
                    of_head().filter(|label| label.parent() == Some(Label::ActCircum));
                return circumstance.unwrap_or_else(|| self.stranded(at));
            }
            Some(Upos::Adv) => return particle(reading.class.unwrap_or(Class::Manner)),
            Some(Upos::Cconj | Upos::Sconj | Upos::Part) => {
                let negative = reading.class == Some(Class::Negation);
                return if negative { Label::ActNeg } else { Label::Unk };
            }
            Some(Upos::Intj | Upos::X | Upos::Sym | Upos::Punct) | None => return Label::Unk,
            _ if self.acts_as_verb(at) => return self.verb(at),
            _ => {}
        }
        let predicative = matches!(relation, Relation::Predicate | Relation::Clause);
        match reading.class {
            Some(Class::Negation) if relation == Relation::Attribute => return Label::ActNeg,
            Some(Class::Modal) if predicative || self.governs(at, Relation::Complement) => {
                return Label::ActMod;
            }
            _ => {}
        }
        let attached = match relation {
            Relation::Attribute => true,
            Relation::Dependent => self.prepositions[at] == BARE,
            _ => false,
        };
        let nominal =
            |label: &Label| label.branch() != Label::Unk && label.parent() != Some(Label::Act);
        match attached.then(of_head).flatten().filter(nominal).map(describing) {
            Some(Label::IndChar) if relation == Relation::Attribute && is_name(reading) => {
                Label::IndName
            }
            Some(Label::GroupChar) if relation == Relation::Attribute && is_name(reading) => {
                Label::GroupName
            }
            Some(Label::ObjChar) if relation == Relation::Attribute && is_name(reading) => {
                Phrase { relation: Relation::Object, ..self.phrase(at) }.label()
            }
            Some(label) => label,
            None if relation == Relation::Predicate && !is_name(reading) => {
                describing(self.phrase(at).label())
            }
            None => self.phrase(at).label(),
        }
    }

    /// Whether a word is a verb that is not doing the work of a noun or an adjective.
    pub fn acts_as_verb(&self, at: usize) -> bool {
        let reading = self.readings[at];
        reading.is_verb()
            && (reading.morph.case().is_none()
                || reading.clitic == Clitic::Is
                || self.governs(at, Relation::Auxiliary)
                || self.governs(at, Relation::Subject)
                    && self.prepositions[at] == BARE
                    && !matches!(reading.morph.case(), Some(Case::Gen | Case::Dat))
                || match self.links[at].relation {
                    Relation::Absolute => reading.morph.case() == Some(Case::Abl),
                    // A past or future participle may stand for a whole verb, with `est` left out.
                    Relation::Clause => {
                        reading.morph.aspect() != Some(Aspect::Imp)
                            && reading.morph.case() == Some(Case::Nom)
                    }
                    _ => false,
                })
    }

    fn verb(&self, at: usize) -> Label {
        let modal = self.readings[at].class == Some(Class::Modal);
        let completed = self.governs(at, Relation::Complement);
        match modal && (completed || !self.governs(at, Relation::Object)) {
            true => Label::ActMod,
            false => Label::ActVerb,
        }
    }

    /// A preposition whose noun was not found.
    fn stranded(&self, at: usize) -> Label {
        let preposition = &self.readings[at].lemma;
        let (relation, class) = (Relation::Oblique, Class::Thing);
        Phrase { relation, case: None, preposition, class, name: false, plural: false }.label()
    }

    fn phrase(&self, at: usize) -> Phrase<'a> {
        let (reading, preposition) = (self.readings[at], self.prepositions[at]);
        let case = reading.morph.case();
        let governed = preposition != BARE && matches!(case, Some(Case::Acc | Case::Abl));
        let relation = match (self.links[at].relation, case) {
            (_, Some(Case::Nom)) if self.links[at].relation != Relation::Object => {
                Relation::Subject
            }
            (given @ (Relation::Location | Relation::Agent | Relation::Recipient), _) => given,
            (Relation::Oblique, _) => Relation::Oblique,
            _ if governed
                || self.is_goal(at)
                || reading.morph.verb_form() == Some(VerbForm::Sup) =>
            {
                Relation::Oblique
            }
            (given @ (Relation::Subject | Relation::Object | Relation::Address), _) => given,
            // The links say no more, so the case decides.
            (_, Some(Case::Voc)) => Relation::Subject,
            (_, Some(Case::Acc)) => Relation::Object,
            (_, None) if reading.morph.upos() != Some(Upos::Num) => Relation::Subject,
            _ => Relation::Oblique,
        };
        let class = self.class(at);
        // An adjective listed as a group is a people's name.
        let name =
            is_name(reading) || class == Class::Group && reading.morph.upos() == Some(Upos::Adj);
        let plural = reading.morph.number() == Some(Number::Plur);
        let class = if name && !plural && !is_name(reading) { Class::Person } else { class };
        Phrase { relation, case, preposition, class, name, plural }
    }

    /// Whether a word is an accusative of motion, as in `Romam venit` and `domum redit`.
    fn is_goal(&self, at: usize) -> bool {
        let reading = self.readings[at];
        let town = is_name(reading) && matches!(reading.class, Some(Class::City | Class::Place));
        reading.morph.case() == Some(Case::Acc)
            && (town || matches!(&*reading.lemma, "domus" | "rus"))
            && self.links[at]
                .head
                .is_some_and(|verb| self.readings[verb].class == Some(Class::Motion))
    }

    /// A word's class, or the likeliest one for a word that is not listed.
    fn class(&self, at: usize) -> Class {
        let reading = self.readings[at];
        if let Some(class) =
            self.antecedent(at).map_or(reading.class, |noun| Some(self.class(noun)))
            && !reading.is_verb()
            && !matches!(class, Class::Negation | Class::Modal)
        {
            return class;
        }
        let neuter = matches!(reading.morph.gender(), Some(Gender::Neut));
        let maybe_neuter = matches!(reading.morph.gender(), Some(Gender::MascNeut | Gender::Any));
        match reading.morph.upos() {
            Some(Upos::Num) => Class::Amount,
            Some(Upos::Noun) => Class::Thing,
            Some(Upos::Propn) if neuter => Class::Place,
            _ if matches!(reading.morph.verb_form(), Some(VerbForm::Ger | VerbForm::Sup)) => {
                Class::Abstract
            }
            _ if neuter || maybe_neuter && reading.morph.case() == Some(Case::Abl) => {
                Class::Abstract
            }
            _ => Class::Person,
        }
    }

    /// The noun that a relative pronoun stands for.
    fn antecedent(&self, at: usize) -> Option<usize> {
        let pronoun = Some(self.readings[at]).filter(|reading| reading.is_relative())?;
        let before = (at.saturating_sub(DEEPEST)..at).rev();
        before.take_while(|&other| self.words[other].pause < Pause::Stop).find(|&other| {
            self.readings[other].is_substantive()
                && self.readings[other].agrees_but_for_case(pronoun)
        })
    }
}

fn is_name(reading: &Reading) -> bool {
    reading.morph.upos() == Some(Upos::Propn)
}
