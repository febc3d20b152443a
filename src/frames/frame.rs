//! The frames of a run of words. A word is named by its position in the run.

use std::ops::Range;

use crate::latin::{Action, Class};

/// What a participant is to the action.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    Doer,
    Undergoer,
    /// The one to whom or for whom, or who is addressed.
    Receiver,
    From,
    To,
    Where,
    Time,
    Means,
    Manner,
    Company,
    Cause,
    Purpose,
    Amount,
    /// What someone is said to be.
    Quality,
}

impl Role {
    /// In the order of their numbers, `role as usize`.
    #[rustfmt::skip]
    pub const ALL: [Role; 14] = {
        use Role::*;
        [Doer, Undergoer, Receiver, From, To, Where, Time, Means, Manner, Company, Cause, Purpose,
         Amount, Quality]
    };

    pub fn name(self) -> &'static str {
        match self {
            Role::Doer => "doer",
            Role::Undergoer => "undergoer",
            Role::Receiver => "receiver",
            Role::From => "from",
            Role::To => "to",
            Role::Where => "where",
            Role::Time => "time",
            Role::Means => "means",
            Role::Manner => "manner",
            Role::Company => "company",
            Role::Cause => "cause",
            Role::Purpose => "purpose",
            Role::Amount => "amount",
            Role::Quality => "quality",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Participant {
    pub role: Role,
    /// None for "someone": a subject that is not expressed.
    pub word: Option<u32>,
    pub class: Class,
}

/// One clause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Frame {
    /// Its verb, or the predicate that stands for one.
    pub verb: u32,
    /// None for a verb that the class lexicon lacks.
    pub action: Option<Action>,
    pub negated: bool,
    pub(super) participants: Range<u32>,
}

/// A word's share in its clause.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Share {
    /// A position in [`Frames::all`]. None if the clause's verb is not in the run.
    pub frame: Option<u32>,
    /// That frame's action.
    pub action: Option<Action>,
    /// The role of the phrase that the word is in. None for verbs and connectives.
    pub role: Option<Role>,
    /// The class of the noun of that phrase.
    pub class: Option<Class>,
    /// Whether it is that noun or the clause's verb, and not a word that goes with one.
    pub is_head: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Frames {
    pub(super) frames: Vec<Frame>,
    pub(super) participants: Vec<Participant>,
    pub(super) shares: Vec<Share>,
}

impl Frames {
    /// In the order of their verbs.
    pub fn all(&self) -> &[Frame] {
        &self.frames
    }

    /// In the order of their roles.
    pub fn participants(&self, frame: &Frame) -> &[Participant] {
        &self.participants[frame.participants.start as usize..frame.participants.end as usize]
    }

    /// One for each word of the run.
    pub fn shares(&self) -> &[Share] {
        &self.shares
    }

    /// The frames in which some of these words, such as a line's, take part.
    pub fn touching(&self, words: Range<usize>) -> impl Iterator<Item = &Frame> {
        let shares = self.shares()[words].iter().filter(|it| it.is_head || it.role.is_some());
        let mut numbers: Vec<u32> = shares.filter_map(|share| share.frame).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers.into_iter().map(|number| &self.all()[number as usize])
    }
}
