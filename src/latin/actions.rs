//! What a verb does, coarsely: the last part of the class lexicon in `models/classes.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::classes::{ACTIONS_HEADING, FILE, fault};

macro_rules! actions {
    ($($variant:ident $name:literal),+) => {
        /// A class of action. `models/classes.txt` lists the verbs of each.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Action { $($variant),+ }

        impl Action {
            /// In the order of their numbers, `action as usize`.
            pub const ALL: &[Action] = &[$(Action::$variant),+];

            pub fn name(self) -> &'static str {
                match self { $(Action::$variant => $name),+ }
            }
        }
    };
}

actions!(Going "going", Coming "coming", Leaving "leaving", Carrying "carrying",
    Throwing "throwing", Rising "rising", Falling "falling", Flowing "flowing", Turning "turning",
    Staying "staying", Being "being", Putting "putting", Taking "taking", Holding "holding",
    Giving "giving", Speaking "speaking", Asking "asking", Sounding "sounding", Seeing "seeing",
    Hearing "hearing", Showing "showing", Covering "covering", Thinking "thinking",
    Wanting "wanting", Fearing "fearing", Grieving "grieving", Rejoicing "rejoicing",
    Fighting "fighting", Striking "striking", Breaking "breaking", Dying "dying", Making "making",
    Burning "burning", Shining "shining", Joining "joining", Helping "helping", Ruling "ruling",
    Deceiving "deceiving", Eating "eating");

/// What a verb's subject and object are to its action.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Valency {
    /// The subject does it: "kill", "leave".
    Done,
    /// It befalls the subject: "die", "fear".
    Undergone,
    /// The subject makes the object do it: "drive out".
    Caused,
}

/// A verb's entry in the class lexicon.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct VerbClass {
    pub action: Action,
    pub valency: Valency,
    /// Its action when its object is a place, if that is another.
    pub with_place: Option<Action>,
}

type Verbs<'a> = FxHashMap<&'a str, VerbClass>;

static VERBS: LazyLock<Verbs> =
    LazyLock::new(|| read(FILE).expect("a unit test checks the class lexicon"));

fn read(text: &str) -> Result<Verbs<'_>, String> {
    let mut verbs = Verbs::default();
    let mut with_places = Vec::new();
    let mut section = None;
    let lines = text.lines().zip(1..).skip_while(|(line, _)| *line != ACTIONS_HEADING);
    for (line, number) in lines.filter(|(line, _)| !line.starts_with('#')) {
        if line.starts_with('[') {
            section = Some(read_heading(line).ok_or_else(|| fault(number, "unknown action"))?);
            continue;
        }
        for lemma in line.split_ascii_whitespace() {
            let (action, valency) =
                section.ok_or_else(|| fault(number, "a heading must come first"))?;
            let Some(valency) = valency else {
                with_places.push((lemma, action, number));
                continue;
            };
            if verbs.insert(lemma, VerbClass { action, valency, with_place: None }).is_some() {
                return Err(fault(number, &format!("`{lemma}` is listed twice")));
            }
        }
    }
    for (lemma, action, number) in with_places {
        let Some(verb) = verbs.get_mut(lemma) else {
            return Err(fault(number, &format!("`{lemma}` needs a class for its other objects")));
        };
        verb.with_place = Some(action);
    }
    Ok(verbs)
}

/// Reads a heading such as `[action dying undergone]`. One that ends in `place` has no valency.
fn read_heading(heading: &str) -> Option<(Action, Option<Valency>)> {
    let words = heading.strip_prefix("[action ")?.strip_suffix(']')?;
    let (name, qualifier) = words.split_once(' ').unwrap_or((words, ""));
    let valency = match qualifier {
        "" => Some(Valency::Done),
        "undergone" => Some(Valency::Undergone),
        "caused" => Some(Valency::Caused),
        "place" => None,
        _ => return None,
    };
    Some((Action::named(name)?, valency))
}

impl VerbClass {
    /// The entry of a folded lemma, if it is listed.
    pub fn of(lemma: &str) -> Option<VerbClass> {
        VERBS.get(lemma).copied()
    }
}

impl Action {
    pub fn named(name: &str) -> Option<Action> {
        Action::ALL.iter().copied().find(|action| action.name() == name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::fold;

    #[test]
    fn every_action_has_verbs_and_they_are_spelt_as_lemmas() {
        let verbs = read(FILE).unwrap();
        assert!(verbs.len() >= 1500);
        for action in Action::ALL {
            assert!(verbs.values().any(|verb| verb.action == *action), "{action:?}");
        }
        for lemma in verbs.keys() {
            assert_eq!(fold(lemma), *lemma, "write lemmas in lower case, with u and i");
        }
    }

    #[test]
    fn a_slip_in_the_file_is_named_with_its_line() {
        let slip = |text: &str| read(&format!("# Actions\n{text}")).unwrap_err();
        assert!(slip("[action going]\neo\neo").ends_with(":4: `eo` is listed twice"));
        assert!(slip("[action goign]").ends_with(":2: unknown action"));
        assert!(slip("[action coming place]\npeto").contains(":3: `peto` needs a class"));
    }
}
