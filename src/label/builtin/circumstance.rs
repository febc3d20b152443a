//! What the words around a noun say of the kind of circumstance that it is.
//!
//! Harrington's treebank, from which the kinds are learnt, does not part time from place, and his
//! students call most means a manner. So rules do that: *gladio* is a means and *clamore* a manner
//! by their classes, *placido ore* is a manner by its adjective, and *prima luce* is a time. The
//! groups of words that they use are in `models/senses.txt`.

use super::kinds::{Cue, Kind};
use super::senses::Sense;
use super::syntax::Syntax;
use super::table::{BARE, NounPhrase};
use crate::latin::{Case, Class, Governor, Reading, Relation, Upos, VerbForm, Voice};

/// How far from a noun its adjectives are looked for.
const ADJECTIVE_REACH: usize = 10;
/// The prepositions that leave the kind open.
const OPEN: [&str; 4] = [BARE, "ab", "de", "ex"];
/// The senses of a verb that the model weighs.
const TELLING: [Sense; 4] = [Sense::Lodging, Sense::Parting, Sense::Affected, Sense::Using];

/// A noun phrase that is no subject or object, with the words that it is tied to.
pub(crate) struct Setting<'a> {
    phrase: NounPhrase<'a>,
    noun: &'a Reading,
    /// The word that it depends on: mostly a verb.
    verb: Option<&'a Reading>,
    adjective: Option<&'a Reading>,
}

impl<'a> Setting<'a> {
    /// `None` unless the phrase, which the word `at` heads, is a circumstance.
    pub fn of(syntax: &Syntax<'a>, at: usize, phrase: NounPhrase<'a>) -> Option<Setting<'a>> {
        if matches!(phrase.relation, Relation::Subject | Relation::Address | Relation::Object) {
            return None;
        }
        let mut near = (1..=ADJECTIVE_REACH).flat_map(|step| [at.wrapping_sub(step), at + step]);
        let attribute = Governor::to(at, Relation::Attribute);
        let adjective = near.find(|&other| syntax.links.get(other) == Some(&attribute));
        Some(Setting {
            phrase,
            noun: syntax.readings[at],
            verb: syntax.links[at].head.map(|head| syntax.readings[head]),
            adjective: adjective.map(|adjective| syntax.readings[adjective]),
        })
    }

    /// The phrase with its kind, and with the class that its noun has here.
    pub fn settle(&self, syntax: &Syntax<'a>) -> NounPhrase<'a> {
        if self.is_dated() {
            return NounPhrase { class: Class::Time, ..self.phrase };
        }
        let kind = if self.is_goal() {
            Some(Kind::Where)
        } else {
            self.cues().map(|cues| syntax.kinds.choose(&cues))
        };
        let is_manner = kind == Some(Kind::How) && self.is_manner();
        let class = if is_manner { Class::Manner } else { self.phrase.class };
        NounPhrase { kind, class, ..self.phrase }
    }

    /// "By night" is a time. "Before the light" and "at first light" are times, though "light" is none.
    fn is_dated(&self) -> bool {
        if self.phrase.preposition == BARE && Sense::Season.has(&self.noun.lemma) {
            return self.phrase.case == Some(Case::Abl);
        }
        let is_dated = match self.phrase.preposition {
            "ante" | "post" => true,
            "sub" if self.phrase.case == Some(Case::Acc) => true,
            _ => self.phrase.case != Some(Case::Dat) && has(self.adjective, Sense::Dating),
        };
        is_dated && Sense::Occasion.has(&self.noun.lemma)
    }

    /// The poets' dative for where something goes. Harrington files it with other datives.
    fn is_goal(&self) -> bool {
        self.phrase.case == Some(Case::Dat)
            && matches!(self.phrase.class, Class::Place | Class::City)
            && has(self.verb, Sense::Sending)
    }

    /// "With calm face" is no means, nor is the ablative in "lame in one foot".
    fn is_manner(&self) -> bool {
        has(self.adjective, Sense::Mood)
            || self.verb.is_some_and(|head| head.morph.upos() == Some(Upos::Adj))
    }

    /// What the model weighs; `None` if the case or the preposition settles the kind.
    pub fn cues(&self) -> Option<Vec<Cue<'a>>> {
        let NounPhrase { preposition, class, .. } = self.phrase;
        let case = self.phrase.case.filter(|case| matches!(case, Case::Abl | Case::Dat))?.name();
        if !OPEN.contains(&preposition) {
            return None;
        }
        let mut cues = vec![
            ["case", case, preposition, ""],
            ["class", class.name(), "", ""],
            ["class", class.name(), case, preposition],
            ["noun", &self.noun.lemma, "", ""],
        ];
        for sense in [Sense::Site, Sense::Affliction] {
            if sense.has(&self.noun.lemma) {
                cues.push(["noun-sense", sense.name(), case, preposition]);
            }
        }
        if self.phrase.is_plural {
            cues.push(["plural", "", "", ""]);
        }
        if let Some(adjective) = self.adjective {
            cues.push(["adjective", &adjective.lemma, "", ""]);
        }
        if let Some(verb) = self.verb {
            cues.push(["verb", &verb.lemma, "", ""]);
            cues.push(["verb-form", verb_form(verb), case, preposition]);
            let mut senses = TELLING.into_iter();
            // One weeps on the shore, not because of it.
            let is_place = matches!(class, Class::Place | Class::City);
            let sense = senses.find(|sense| sense.has(&verb.lemma));
            let sense = sense.filter(|&sense| sense != Sense::Affected || !is_place);
            cues.push(["verb-sense", sense.map_or("other", Sense::name), case, preposition]);
        }
        Some(cues)
    }
}

fn has(word: Option<&Reading>, sense: Sense) -> bool {
    word.is_some_and(|word| sense.has(&word.lemma))
}

fn verb_form(verb: &Reading) -> &'static str {
    // A deponent is passive in form alone, and its lemma shows it.
    let is_passive = verb.morph.voice() == Some(Voice::Pass) && !verb.lemma.ends_with('r');
    match verb.morph.verb_form() {
        None => "none",
        Some(VerbForm::Gdv) => "gerundive",
        Some(VerbForm::Part) if is_passive => "passive-participle",
        Some(_) if is_passive => "passive",
        Some(_) => "active",
    }
}
