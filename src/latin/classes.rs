//! What a lemma means, coarsely: the class lexicon in `models/classes.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Upos;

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

#[rustfmt::skip]
const NAMES: [(&str, Class); 18] = [
    ("person", Class::Person), ("animal", Class::Animal), ("group", Class::Group),
    ("institution", Class::Institution), ("city", Class::City), ("place", Class::Place),
    ("body", Class::Body), ("time", Class::Time), ("instrument", Class::Instrument),
    ("thing", Class::Thing), ("cause", Class::Cause), ("manner", Class::Manner),
    ("abstract", Class::Abstract), ("amount", Class::Amount), ("negation", Class::Negation),
    ("modal", Class::Modal), ("connective", Class::Connective), ("motion", Class::Motion),
];

/// The file's parts of speech.
const PARTS: [&str; 5] = ["noun", "name", "adjective", "verb", "adverb"];

type Classes<'a> = FxHashMap<(usize, &'a str), Class>;

static CLASSES: LazyLock<Classes> = LazyLock::new(|| {
    read(include_str!("../../models/classes.txt")).expect("a unit test checks the class lexicon")
});

fn read(text: &str) -> Result<Classes<'_>, String> {
    let mut classes = Classes::with_capacity_and_hasher(text.len() / 8, Default::default());
    let mut section = None;
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.starts_with('#')) {
        let fault = |cause: &str| format!("models/classes.txt:{number}: {cause}");
        if let Some(heading) = line.strip_prefix('[') {
            let (part, class) = heading.trim_end_matches(']').split_once(' ').unwrap_or_default();
            let part = PARTS.iter().position(|&known| known == part);
            let class = NAMES.iter().find(|(known, _)| *known == class);
            section = Some(part.zip(class).ok_or_else(|| fault("unknown heading"))?);
            continue;
        }
        for lemma in line.split_ascii_whitespace() {
            let (part, &(_, class)) = section.ok_or_else(|| fault("a heading must come first"))?;
            if classes.insert((part, lemma), class).is_some() {
                return Err(fault(&format!("`{lemma}` is listed twice")));
            }
        }
    }
    Ok(classes)
}

impl Class {
    /// The class of a folded lemma, if it is listed.
    pub(super) fn of(lemma: &str, upos: Option<Upos>) -> Option<Class> {
        let part = match upos? {
            Upos::Noun => 0,
            Upos::Propn => 1,
            Upos::Adj | Upos::Det | Upos::Pron | Upos::Num => 2,
            Upos::Verb | Upos::Aux => 3,
            Upos::Adv | Upos::Part | Upos::Cconj | Upos::Sconj => 4,
            _ => return None,
        };
        CLASSES.get(&(part, lemma)).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::fold;

    #[test]
    fn the_class_lexicon_is_sound_and_large() {
        let classes = read(include_str!("../../models/classes.txt")).unwrap();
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
