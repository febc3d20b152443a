//! What a lemma means, coarsely: the class lexicon in `models/classes.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::morph::{Case, Gender, Morph, Upos, VerbForm};

/// A class of meaning. The head of the file describes each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Person,
    Animal,
    Group,
    Institution,
    City,
    Place,
    Body,
    Time,
    Instrument,
    Thing,
    Cause,
    Manner,
    Abstract,
    Amount,
    Negation,
    Modal,
    Connective,
    Motion,
}

/// In the order of the classes.
#[rustfmt::skip]
const CLASS_NAMES: [(&str, Class); 18] = [
    ("person", Class::Person), ("animal", Class::Animal), ("group", Class::Group),
    ("institution", Class::Institution), ("city", Class::City), ("place", Class::Place),
    ("body", Class::Body), ("time", Class::Time), ("instrument", Class::Instrument),
    ("thing", Class::Thing), ("cause", Class::Cause), ("manner", Class::Manner),
    ("abstract", Class::Abstract), ("amount", Class::Amount), ("negation", Class::Negation),
    ("modal", Class::Modal), ("connective", Class::Connective), ("motion", Class::Motion),
];

/// The file's parts of speech, which are coarser than the tagger's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum PartOfSpeech {
    Noun,
    Name,
    Adjective,
    Verb,
    Adverb,
}

type Classes<'a> = FxHashMap<(PartOfSpeech, &'a str), Class>;

pub(crate) const FILE: &str = include_str!("../../models/classes.txt");
/// The line at which the file turns to [actions](super::actions). The build script knows it too.
pub(crate) const ACTIONS_HEADING: &str = "# Actions";

static CLASSES: LazyLock<Classes> =
    LazyLock::new(|| read(FILE).expect("a unit test checks the class lexicon"));

fn read(text: &str) -> Result<Classes<'_>, String> {
    let mut classes = Classes::with_capacity_and_hasher(text.len() / 8, Default::default());
    let mut section = None;
    let lines = text.lines().take_while(|line| *line != ACTIONS_HEADING);
    for (line, number) in lines.zip(1..).filter(|(line, _)| !line.starts_with('#')) {
        if let Some(heading) = line.strip_prefix('[') {
            section = Some(read_heading(heading).ok_or_else(|| fault(number, "unknown heading"))?);
            continue;
        }
        for lemma in line.split_ascii_whitespace() {
            let (part, class) =
                section.ok_or_else(|| fault(number, "a heading must come first"))?;
            if classes.insert((part, lemma), class).is_some() {
                return Err(fault(number, &format!("`{lemma}` is listed twice")));
            }
        }
    }
    Ok(classes)
}

/// Reads what follows the bracket of a heading such as `[noun place]`.
fn read_heading(heading: &str) -> Option<(PartOfSpeech, Class)> {
    let (part, class_name) = heading.trim_end_matches(']').split_once(' ')?;
    let part = match part {
        "noun" => PartOfSpeech::Noun,
        "name" => PartOfSpeech::Name,
        "adjective" => PartOfSpeech::Adjective,
        "verb" => PartOfSpeech::Verb,
        "adverb" => PartOfSpeech::Adverb,
        _ => return None,
    };
    let (_, class) = CLASS_NAMES.into_iter().find(|(name, _)| *name == class_name)?;
    Some((part, class))
}

pub(crate) fn fault(line: usize, cause: &str) -> String {
    format!("models/classes.txt:{line}: {cause}")
}

impl Class {
    pub fn name(self) -> &'static str {
        CLASS_NAMES[self as usize].0
    }

    /// The classes that a noun may have.
    pub fn of_nouns() -> Vec<Class> {
        let others = [Class::Negation, Class::Modal, Class::Connective, Class::Motion];
        CLASS_NAMES.into_iter().map(|(_, class)| class).filter(|it| !others.contains(it)).collect()
    }

    /// The class of a word that stands as a noun: the `listed` one, or else the likeliest for its
    /// inflection.
    pub fn as_noun(listed: Option<Class>, morph: Morph) -> Class {
        let is_verb = matches!(morph.upos(), Some(Upos::Verb | Upos::Aux));
        match listed {
            Some(Class::Negation | Class::Modal) | None => Class::likeliest(morph),
            Some(_) if is_verb => Class::likeliest(morph),
            Some(class) => class,
        }
    }

    fn likeliest(morph: Morph) -> Class {
        let is_neuter = morph.gender() == Some(Gender::Neut);
        let may_be_neuter = matches!(morph.gender(), Some(Gender::MascNeut | Gender::Any));
        let is_verbal_noun = matches!(morph.verb_form(), Some(VerbForm::Ger | VerbForm::Sup));
        match morph.upos() {
            Some(Upos::Num) => Class::Amount,
            Some(Upos::Noun) => Class::Thing,
            Some(Upos::Adv) => Class::Manner,
            Some(Upos::Propn) if is_neuter => Class::Place,
            _ if is_verbal_noun || is_neuter => Class::Abstract,
            _ if may_be_neuter && morph.case() == Some(Case::Abl) => Class::Abstract,
            _ => Class::Person,
        }
    }

    /// The class of a folded lemma, if it is listed.
    pub fn of(lemma: &str, upos: Option<Upos>) -> Option<Class> {
        let part = match upos? {
            Upos::Noun => PartOfSpeech::Noun,
            Upos::Propn => PartOfSpeech::Name,
            Upos::Adj | Upos::Det | Upos::Pron | Upos::Num => PartOfSpeech::Adjective,
            Upos::Verb | Upos::Aux => PartOfSpeech::Verb,
            Upos::Adv | Upos::Part | Upos::Cconj | Upos::Sconj => PartOfSpeech::Adverb,
            _ => return None,
        };
        CLASSES.get(&(part, lemma)).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::spelling::fold;

    #[test]
    fn the_class_lexicon_is_sound_and_large() {
        let classes = read(FILE).unwrap();
        assert!(classes.len() >= 3000);
        for (_, lemma) in classes.keys() {
            assert_eq!(fold(lemma), *lemma, "write lemmas in lower case, with u and i");
        }
    }

    #[test]
    fn a_slip_in_the_file_is_named_with_its_line() {
        let error = read("[noun place]\nurbs\n[noun time]\nurbs").unwrap_err();
        assert_eq!(error, "models/classes.txt:4: `urbs` is listed twice");
        assert!(read("[noun plaice]").unwrap_err().contains(":1: unknown heading"));
    }
}
