//! The labels and their hierarchy.

use std::fmt;
use std::str::FromStr;

use super::error::ParseError;

macro_rules! labels {
    ($($variant:ident, $name:literal, $parent:expr, $meaning:literal;)*) => {
        /// A label of the story grammar.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Label {
            $(#[doc = concat!("`", $name, "`: ", $meaning, ".")] $variant,)*
        }

        impl Label {
            /// Every label, each before its children.
            pub const ALL: &'static [Label] = &[$(Label::$variant),*];

            /// The label as trees spell it.
            pub fn name(self) -> &'static str {
                match self { $(Label::$variant => $name,)* }
            }

            /// The label above this one in a strict tree.
            pub fn parent(self) -> Option<Label> {
                match self { $(Label::$variant => $parent,)* }
            }

            /// What the label marks, in a few words.
            pub fn meaning(self) -> &'static str {
                match self { $(Label::$variant => $meaning,)* }
            }
        }
    };
}

// Indexes store a label as its position here: add new ones at the end.
labels! {
    Event, "event", None, "one passage";
    Trip, "trip", Some(Label::Event), "one subject-action-object triplet";
    Subj, "subj", Some(Label::Trip), "who or what acts";
    SubjInd, "subj-ind", Some(Label::Subj), "an individual that acts";
    IndName, "ind-name", Some(Label::SubjInd), "the name of an individual that acts";
    IndChar, "ind-char", Some(Label::SubjInd), "a description of an individual that acts";
    SubjGroup, "subj-group", Some(Label::Subj), "a group that acts";
    GroupName, "group-name", Some(Label::SubjGroup), "the name of a group that acts";
    GroupChar, "group-char", Some(Label::SubjGroup), "a description of a group that acts";
    SubjInst, "subj-inst", Some(Label::Subj), "an institution that acts";
    Act, "act", Some(Label::Trip), "what happens";
    ActVerb, "act-verb", Some(Label::Act), "the verb";
    ActNeg, "act-neg", Some(Label::Act), "a negation";
    ActMod, "act-mod", Some(Label::Act), "ability, need, wish or permission";
    ActCircum, "act-circum", Some(Label::Act), "a circumstance of the action";
    CircumTime, "circum-time", Some(Label::ActCircum), "when";
    CircumPlace, "circum-place", Some(Label::ActCircum), "where, whence or whither";
    CircumType, "circum-type", Some(Label::ActCircum), "in what manner";
    CircumReas, "circum-reas", Some(Label::ActCircum), "why";
    CircumInstr, "circum-instr", Some(Label::ActCircum), "by what means";
    CircumOut, "circum-out", Some(Label::ActCircum), "to what end or with what outcome";
    CircumNum, "circum-num", Some(Label::ActCircum), "how much or how often";
    Obj, "obj", Some(Label::Trip), "who or what is acted upon";
    ObjSubj, "obj-subj", Some(Label::Obj), "a person or other agent acted upon";
    ObjPhysobj, "obj-physobj", Some(Label::Obj), "a thing acted upon";
    ObjChar, "obj-char", Some(Label::Obj), "a description of what is acted upon";
    Unk, "unk", Some(Label::Trip), "a connective, an interjection, or a word without a role";
}

/// The longer spellings that the paper also uses.
const ALIASES: [(&str, Label); 4] = [
    ("circum-reason", Label::CircumReas),
    ("circum-instrument", Label::CircumInstr),
    ("circum-outcome", Label::CircumOut),
    ("act-negation", Label::ActNeg),
];

impl Label {
    pub(crate) const COUNT: usize = Label::ALL.len();

    /// The label's position in [`Label::ALL`].
    pub(crate) const fn index(self) -> usize {
        self as usize
    }

    pub(crate) fn from_index(index: usize) -> Option<Label> {
        Label::ALL.get(index).copied()
    }

    /// This label, then each one above it up to `event`.
    pub(crate) fn ancestry(self) -> impl Iterator<Item = Label> {
        std::iter::successors(Some(self), |label| label.parent())
    }

    /// The branch of a triplet that the label belongs to: `subj`, `act`, `obj` or `unk`.
    pub fn branch(self) -> Label {
        self.ancestry().find(|label| label.parent() == Some(Label::Trip)).unwrap_or(Label::Unk)
    }
}

/// Every name that is read, with its label.
fn spellings() -> impl Iterator<Item = (&'static str, Label)> {
    Label::ALL.iter().map(|&label| (label.name(), label)).chain(ALIASES)
}

/// Suggests the label that a mistyped name is nearest to, or else lists them all.
fn remedy_for(unknown: &str) -> String {
    const MOST_SLIPS: usize = 2;
    let distances = spellings().map(|(known, label)| (strsim::levenshtein(known, unknown), label));
    if let Some((slips, label)) = distances.min()
        && slips <= MOST_SLIPS
    {
        return format!("did you mean `{label}`?");
    }
    let names: Vec<_> = Label::ALL.iter().map(|label| label.name()).collect();
    format!("the labels are {}", names.join(", "))
}

impl FromStr for Label {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Label, ParseError> {
        const LONGEST_SHOWN: usize = 40;
        if let Some((_, label)) = spellings().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            return Ok(label);
        }
        let name: String = name.chars().take(LONGEST_SHOWN).collect();
        Err(ParseError::new(format!("unknown label `{name}`; {}", remedy_for(&name))))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl serde::Serialize for Label {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
