//! A pattern once it has been read.

use super::spellings::Spelling;
use crate::frames::Role;
use crate::grammar::Label;
use crate::latin::metre::Break;
use crate::latin::{Action, Class, Deprel, Morph, Pause, Upos};
use crate::search::filter::Metrical;

/// So many steps have a bit each in a `u128`, and bound the matcher's recursion.
pub(super) const MOST_STEPS: usize = 128;
/// How many times a pattern may go on to the next line.
pub(super) const MOST_LINE_ENDS: usize = 4;

/// A way in which a passage may be built. Parse one from text such as `[adjective] ... [noun] $`.
#[derive(Debug, Clone)]
pub struct Pattern {
    /// What `or` parts. A passage must fit one.
    pub(super) branches: Vec<Branch>,
    /// The words and lemmas that its tests name.
    pub(super) spellings: Vec<Spelling>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Branch {
    /// The first is a [`Step::Part`].
    pub steps: Vec<Step>,
    pub links: Vec<Constraint>,
    /// Whether it opens with `/`, and so is shown with the line before.
    pub shows_line_before: bool,
}

#[derive(Debug, Clone)]
pub(super) enum Step {
    /// Starts afresh at any word of the passage, or if `is_near` of either neighbour too.
    Part {
        is_near: bool,
    },
    Word(Vec<Condition>),
    /// Passes over words of the line that meet the conditions.
    Gap {
        conditions: Vec<Condition>,
        most: Option<usize>,
    },
    LineStart,
    LineEnd,
    NextLine,
    /// Punctuation at least as strong.
    Pause(Pause),
}

/// Holds if any of its tests does; if negated, if none does.
#[derive(Debug, Clone)]
pub(super) struct Condition {
    pub is_negated: bool,
    pub any: Vec<Test>,
}

/// A question about one word.
#[derive(Debug, Clone)]
pub(super) enum Test {
    Inflection(fn(Morph) -> bool),
    Upos(Upos),
    /// That label, or one below it.
    Label(Label),
    /// A position in [`Pattern::spellings`].
    Spelt(usize),
    Enclitic(&'static str),
    Class(Class),
    /// That relation, or a subtype of it.
    Relation(Deprel),
    Action(Action),
    Role(Role),
    Negated,
    /// A verb of making another move, such as "drive out".
    Causative,
    Verse,
    Metrical(InVerse),
    Before(Pause),
    After(Pause),
}

/// A question that only a scanned line can answer.
#[derive(Debug, Clone)]
pub(super) enum InVerse {
    Line(Metrical),
    /// The foot in which the word starts, from 1.
    Foot(u8),
    /// The places of its first and its last syllable.
    Start(u8),
    End(u8),
    Syllables(u8),
    Elided,
    /// None stands for the line's main caesura.
    Before(Option<Break>),
    After(Option<Break>),
}

/// A condition on two words or more, each known by its step.
#[derive(Debug, Clone)]
pub(super) struct Constraint {
    pub word: usize,
    pub is_negated: bool,
    pub any: Vec<(Bond, usize)>,
}

/// What one word may be to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Bond {
    Agrees,
    /// The other is its head.
    Head,
    SameLemma,
    SameClause,
    /// It has this role in the other's clause.
    Role(Role),
}

impl Constraint {
    /// A bit for the step of each of its words.
    pub fn steps(&self) -> u128 {
        self.any.iter().fold(1 << self.word, |steps, (_, other)| steps | 1 << other)
    }
}

impl Condition {
    /// Whether it can be answered from the word alone.
    pub fn is_cheap(&self) -> bool {
        self.cost() <= 1
    }

    /// Orders a word's conditions, so that the dear ones are seldom reached.
    pub fn cost(&self) -> u8 {
        self.any.iter().map(Test::cost).max().unwrap_or(0)
    }
}

impl Test {
    fn cost(&self) -> u8 {
        match self {
            Test::Inflection(_) | Test::Upos(_) | Test::Label(_) => 0,
            Test::Spelt(_) | Test::Relation(_) => 0,
            Test::Class(_) | Test::Causative | Test::Enclitic(_) => 1,
            Test::Action(_) | Test::Role(_) | Test::Negated => 2,
            Test::Verse | Test::Metrical(_) => 3,
            Test::Before(_) | Test::After(_) => 4,
        }
    }
}

impl Pattern {
    fn tests(&self) -> impl Iterator<Item = &Test> {
        let steps = self.branches.iter().flat_map(|branch| &branch.steps);
        let conditions = steps.flat_map(|step| match step {
            Step::Word(conditions) | Step::Gap { conditions, .. } => &conditions[..],
            _ => &[],
        });
        conditions.flat_map(|condition| &condition.any)
    }

    pub(super) fn needs_dependencies(&self) -> bool {
        self.bonds().any(|bond| bond == Bond::Head)
            || self.tests().any(|test| matches!(test, Test::Relation(_)))
    }

    pub(super) fn needs_frames(&self) -> bool {
        self.bonds().any(|bond| matches!(bond, Bond::SameClause | Bond::Role(_)))
            || self.tests().any(|it| matches!(it, Test::Action(_) | Test::Role(_) | Test::Negated))
    }

    fn bonds(&self) -> impl Iterator<Item = Bond> {
        let links = self.branches.iter().flat_map(|branch| &branch.links);
        links.flat_map(|link| &link.any).map(|&(bond, _)| bond)
    }
}
