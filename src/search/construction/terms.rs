//! The vocabulary of patterns: from a term such as `ablative` or `foot:5` to its test.

use super::inflections;
use super::mistake::{nearest, quoted, unknown};
use super::pattern::{Bond, InVerse, Test};
use super::spellings::Spelling;
use crate::frames::Role;
use crate::grammar::Label;
use crate::latin::metre::Break;
use crate::latin::{Action, Class, Deprel, Pause, Upos};
use crate::search::filter::Metrical;

/// The fields, but for the roles, each of which is a field too.
#[rustfmt::skip]
const FIELDS: [&str; 20] = [
    "word", "lemma", "label", "class", "action", "role", "upos", "deprel", "metre", "feet", "foot",
    "start", "end", "syllables", "before", "after", "agrees", "head", "clause", "same-lemma",
];

pub(super) const PAUSES: [(&str, Pause); 3] =
    [("pause", Pause::Comma), ("stop", Pause::Colon), ("full-stop", Pause::Stop)];

const PLAIN: [(&str, Test); 6] = [
    ("causative", Test::Causative),
    ("negated", Test::Negated),
    ("verse", Test::Verse),
    ("elided", Test::Metrical(InVerse::Elided)),
    ("que", Test::Enclitic("que")),
    ("ve", Test::Enclitic("ue")),
];

/// What a term asks.
pub(super) enum Term {
    Test(Test),
    Spelling(Spelling),
    /// With the name of the other word.
    Bond(Bond, String),
}

/// A term, or why it is none.
type Read<T> = Result<T, String>;

pub(super) fn read(field: Option<&str>, value: &str) -> Read<Term> {
    let Some(field) = field else { return bare(value).map(Term::Test) };
    if value.is_empty() {
        return Err(format!("{} lacks a value, which follows it with no space", quoted(field)));
    }
    if let Some(bond) = bond(field) {
        return Ok(Term::Bond(bond, value.to_owned()));
    }
    if let Some(line) = Metrical::parse(field, value) {
        return Ok(Term::Test(Test::Metrical(InVerse::Line(line?))));
    }
    let test = match field {
        "word" | "lemma" => return spelling(value, field == "lemma"),
        "label" => Test::Label(value.parse().map_err(|error| format!("{error}"))?),
        "class" => Test::Class(one_of(value, "class of noun", &Class::of_nouns(), Class::name)?),
        "action" => Test::Action(one_of(value, "class of action", Action::ALL, Action::name)?),
        "role" => Test::Role(one_of(value, "role", &Role::ALL, Role::name)?),
        "upos" => Test::Upos(one_of(&value.to_uppercase(), "UD tag", Upos::ALL, Upos::name)?),
        "deprel" => Test::Relation(one_of(value, "UD relation", Deprel::ALL, Deprel::name)?),
        "foot" => Test::Metrical(InVerse::Foot(number(field, value, 1, 8)?)),
        "start" => Test::Metrical(InVerse::Start(number(field, value, 0, 23)?)),
        "end" => Test::Metrical(InVerse::End(number(field, value, 0, 23)?)),
        "syllables" => Test::Metrical(InVerse::Syllables(number(field, value, 1, 12)?)),
        "before" => beside(value, Test::Before, InVerse::Before)?,
        "after" => beside(value, Test::After, InVerse::After)?,
        _ => return Err(unknown_field(field, value)),
    };
    Ok(Term::Test(test))
}

pub(super) fn spelling(value: &str, is_lemma: bool) -> Read<Term> {
    Spelling::read(value, is_lemma)
        .map(Term::Spelling)
        .ok_or_else(|| format!("{} is not one word; `*` may only begin or end one", quoted(value)))
}

/// Each term that needs no field, with its test.
fn bare_terms() -> impl Iterator<Item = (&'static str, Test)> {
    let inflections = inflections::all()
        .flat_map(|&(names, test)| names.iter().map(move |&name| (name, Test::Inflection(test))));
    let labels = Label::ALL.iter().map(|&label| (label.name(), Test::Label(label)));
    let classes = Class::of_nouns().into_iter().map(|class| (class.name(), Test::Class(class)));
    let actions = Action::ALL.iter().map(|&action| (action.name(), Test::Action(action)));
    inflections.chain(labels).chain(classes).chain(actions).chain(PLAIN)
}

fn bare(value: &str) -> Read<Test> {
    if let Some((_, test)) = bare_terms().find(|(name, _)| *name == value) {
        return Ok(test);
    }
    if let Ok(label) = value.parse() {
        return Ok(Test::Label(label));
    }
    let typed = quoted(value);
    if let Some(stem) = value.strip_suffix('*')
        && bare_terms().any(|(name, _)| name == stem)
    {
        return Err(format!("{typed} is no test; for any number of such words write `[{stem}]*`"));
    }
    if let Some(field) = field_of(value) {
        return Err(format!("{typed} needs its field here; write `{field}:{value}`"));
    }
    let names = bare_terms().map(|(name, _)| name).chain(PAUSES.map(|(name, _)| name));
    let as_latin = format!(
        "Latin word, write {} or {}",
        quoted(&format!("word:{value}")),
        quoted(&format!("lemma:{value}"))
    );
    Err(match nearest(value, names) {
        Some(name) => format!("{typed} is no test; did you mean `{name}`? For the {as_latin}"),
        None => format!(
            "{typed} is no test, such as `noun`, `ablative`, `subj` or `leaving`. For the {as_latin}"
        ),
    })
}

/// The field that a value belongs to, if it cannot stand alone.
fn field_of(value: &str) -> Option<&'static str> {
    if Role::ALL.iter().any(|role| role.name() == value) {
        Some("role")
    } else if Deprel::ALL.iter().any(|deprel| deprel.name() == value) {
        Some("deprel")
    } else if beside(value, Test::Before, InVerse::Before).is_ok() {
        Some("before")
    } else {
        Metrical::parse("metre", value)?.ok().map(|_| "metre")
    }
}

fn unknown_field(field: &str, value: &str) -> String {
    let typed = quoted(&format!("{field}:"));
    if field.parse::<Label>().is_ok() {
        return format!(
            "{typed} is no field; write {}",
            quoted(&format!("[{field} lemma:{value}]"))
        );
    }
    if nearest(field, FIELDS).is_none() && bare(value).is_ok() {
        return format!("{typed} is no field; write `{value}` alone");
    }
    unknown(field, "field", &FIELDS)
}

fn bond(field: &str) -> Option<Bond> {
    match field {
        "agrees" => Some(Bond::Agrees),
        "head" => Some(Bond::Head),
        "clause" => Some(Bond::SameClause),
        "same-lemma" => Some(Bond::SameLemma),
        _ => Role::ALL.into_iter().find(|role| role.name() == field).map(Bond::Role),
    }
}

fn one_of<T: Copy>(value: &str, kind: &str, all: &[T], name: fn(T) -> &'static str) -> Read<T> {
    let names: Vec<&str> = all.iter().copied().map(name).collect();
    let at = names.iter().position(|name| *name == value);
    at.map(|at| all[at]).ok_or_else(|| unknown(value, kind, &names))
}

fn number(field: &str, value: &str, least: u8, most: u8) -> Read<u8> {
    let number = value.parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| format!("`{field}:` takes a number from {least} to {most}"))
}

/// Reads what a word may stand before or after: punctuation, or a break in the verse.
fn beside(
    value: &str,
    of_pause: fn(Pause) -> Test,
    of_break: fn(Option<Break>) -> InVerse,
) -> Read<Test> {
    let pauses = PAUSES.map(|(name, pause)| (name, of_pause(pause)));
    let caesura = ("caesura", Test::Metrical(of_break(None)));
    let breaks = Break::ALL.map(|at| (at.name(), Test::Metrical(of_break(Some(at)))));
    let all: Vec<_> = pauses.into_iter().chain([caesura]).chain(breaks).collect();
    let names: Vec<&str> = all.iter().map(|(name, _)| *name).collect();
    let found = all.into_iter().find(|(name, _)| *name == value);
    found.map(|(_, test)| test).ok_or_else(|| unknown(value, "pause or break", &names))
}
