//! The same event in two lines: one class of action, with like things in like roles.
//!
//! "The king left the town at dawn" and "the walls were abandoned by their defender as day broke"
//! have no word in common, but each is a leaving, with a person as its doer, a place from which,
//! and a time. Two clauses with one action are compared role by role. Two things in one role are
//! alike by their class (persons, places, weapons…) and by the cosine of their lemmas. Any two
//! clauses may have one such likeness by chance, so most of the reward goes to the square of them
//! all, which is large only where the whole event answers.

use std::ops::Range;

use super::model::LemmaRecord;
use crate::frames::{Frame, Frames, Role};
use crate::latin::{Action, Class};

/// The most participants of an event that count.
const MAX_MEMBERS: usize = 5;
/// How much a word counts that stands on a neighbouring line.
const OFF_THE_LINE: f32 = 0.5;
/// How much a subject counts that is not expressed.
const SOMEONE: f32 = 0.4;
/// The share that is kept if only one of the two clauses is negated.
const IF_DENIED: f32 = 0.6;
/// The cosine of close synonyms.
const SYNONYMS: f32 = 0.65;

const _: () = assert!(Action::ALL.len() < 64, "a line has a bit for each action");

/// The classes of noun that may stand for each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Person,
    Animal,
    Place,
    Body,
    Time,
    Instrument,
    Thing,
    Other,
}

impl Kind {
    const ALL: [Kind; 8] = {
        use Kind::*;
        [Person, Animal, Place, Body, Time, Instrument, Thing, Other]
    };

    fn of(class: Class) -> Kind {
        match class {
            Class::Person | Class::Group | Class::Institution => Kind::Person,
            Class::Animal => Kind::Animal,
            Class::City | Class::Place => Kind::Place,
            Class::Body => Kind::Body,
            Class::Time => Kind::Time,
            Class::Instrument => Kind::Instrument,
            Class::Thing => Kind::Thing,
            _ => Kind::Other,
        }
    }

    /// What it says of two things that both are of this kind: less for the wide kinds.
    #[inline(always)]
    pub fn likeness(self) -> f32 {
        [0.6, 1.0, 0.8, 1.0, 1.0, 1.0, 0.3, 0.3][self as usize]
    }
}

/// A word of an event.
#[derive(Clone, Copy)]
pub(super) struct Member {
    /// How many words after the line's first it stands; none for "someone".
    pub offset: Option<i16>,
    /// See [`OFF_THE_LINE`] and [`SOMEONE`].
    pub presence: f32,
}

impl Member {
    const SOMEONE: Member = Member { offset: None, presence: SOMEONE };
}

#[derive(Clone, Copy)]
pub(super) struct Participant {
    pub role: Role,
    pub kind: Kind,
    pub member: Member,
}

/// A clause that a line takes part in.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub action: Action,
    negated: bool,
    pub verb: Member,
    /// One for each role, the first `len`, in the order of the roles.
    participants: [Participant; MAX_MEMBERS],
    len: usize,
    /// A bit for each of their roles.
    roles: u16,
}

/// A verb or a participant as a lookup stores it: the two bytes of its offset, and two more. A verb
/// has its action, and twice the number of participants that follow it, plus one if it is negated.
/// A participant has its role and its kind.
pub(super) type Cell = [u8; 4];

/// Stands for the offset of "someone".
const NO_WORD: i16 = i16::MIN;

/// Adds the event of a frame, for the line that has `own_words` of the frames' words. A verb of no
/// known action tells none, and nor does a bare "is".
pub(super) fn add_cells(
    frames: &Frames,
    frame: &Frame,
    own_words: &Range<usize>,
    cells: &mut Vec<Cell>,
) {
    let Some(action) = frame.action.filter(|&action| action != Action::Being) else { return };
    let cell = |word: Option<u32>, first: u8, second: u8| {
        let offset = word.and_then(|it| i16::try_from(it as isize - own_words.start as isize).ok());
        let [low, high] = offset.unwrap_or(NO_WORD).to_le_bytes();
        [low, high, first, second]
    };
    let by_role = frames.participants(frame).chunk_by(|a, b| a.role == b.role).take(MAX_MEMBERS);
    let count = by_role.clone().count() as u8;
    cells.push(cell(Some(frame.verb), action as u8, 2 * count + u8::from(frame.negated)));
    for in_role in by_role {
        let is_own = |word: u32| own_words.contains(&(word as usize));
        let chosen = in_role.iter().find(|it| it.word.is_some_and(is_own)).unwrap_or(&in_role[0]);
        cells.push(cell(chosen.word, chosen.role as u8, Kind::of(chosen.class) as u8));
    }
}

/// A cell of a line of so many words, with a number from 0 in place of its word's offset. For a word
/// beside the line, that is inverted, and so read as an offset before it.
pub(super) fn with_number(cell: Cell, words: usize, number_at: impl FnOnce(i16) -> i16) -> Cell {
    let [low, high] = match i16::from_le_bytes([cell[0], cell[1]]) {
        NO_WORD => NO_WORD,
        at if (at as usize) < words => number_at(at),
        at => !number_at(at),
    }
    .to_le_bytes();
    [low, high, cell[2], cell[3]]
}

impl Event {
    const BLANK: Event = Event {
        action: Action::Being,
        negated: false,
        verb: Member::SOMEONE,
        participants: [Participant { role: Role::Doer, kind: Kind::Other, member: Member::SOMEONE };
            _],
        len: 0,
        roles: 0,
    };

    /// Passes over the next event in some cells.
    #[inline]
    pub fn skip(cells: &mut &[Cell]) {
        let len = cells.first().map_or(0, |&[.., count]| 1 + usize::from(count / 2));
        *cells = cells.get(len..).unwrap_or_default();
    }

    /// Takes the next event from the cells of a line of so many words.
    #[inline]
    pub fn read(cells: &mut &[Cell], words: usize) -> Option<Event> {
        let mut event = Event::BLANK;
        event.read_over(cells, words).map(|()| event)
    }

    /// The same in place of this one, which is much quicker than to copy what has just been written.
    #[inline(always)]
    pub fn read_over(&mut self, cells: &mut &[Cell], words: usize) -> Option<()> {
        let member = |&[low, high, ..]: &Cell| match i16::from_le_bytes([low, high]) {
            NO_WORD => Member::SOMEONE,
            at if (at as usize) < words => Member { offset: Some(at), presence: 1.0 },
            at => Member { offset: Some(at), presence: OFF_THE_LINE },
        };
        let first @ &[_, _, action, count] = cells.split_off_first()?;
        self.action = *Action::ALL.get(usize::from(action))?;
        self.negated = count % 2 == 1;
        self.verb = member(first);
        self.len = MAX_MEMBERS.min(usize::from(count / 2));
        self.roles = 0;
        for participant in &mut self.participants[..self.len] {
            let cell @ &[_, _, role, kind] = cells.split_off_first()?;
            let role = *Role::ALL.get(usize::from(role))?;
            let kind = *Kind::ALL.get(usize::from(kind))?;
            *participant = Participant { role, kind, member: member(cell) };
            self.roles |= 1 << role as u16;
        }
        Some(())
    }

    #[inline(always)]
    pub fn participants(&self) -> &[Participant] {
        &self.participants[..self.len]
    }

    /// With other numbers for the offsets of its words.
    pub fn renumbered(mut self, mut number_at: impl FnMut(i16) -> i16) -> Event {
        let participants = self.participants[..self.len].iter_mut().map(|it| &mut it.member);
        for member in [&mut self.verb].into_iter().chain(participants) {
            member.offset = member.offset.map(&mut number_at);
        }
        self
    }

    /// Its participants, each with the other event's in the same role.
    #[inline(always)]
    pub fn answering<'a>(
        &'a self,
        other: &'a Event,
    ) -> impl Iterator<Item = (&'a Participant, &'a Participant)> {
        let mut shared = self.roles & other.roles;
        std::iter::from_fn(move || {
            let earlier = (1 << std::num::NonZero::new(shared)?.trailing_zeros()) - 1;
            shared &= shared - 1;
            let of = |event: &'a Event| {
                &event.participants[(event.roles & earlier).count_ones() as usize]
            };
            Some((of(self), of(other)))
        })
    }

    /// How alike it is to another with its action. `nearness` compares the words at two offsets, and
    /// gives from 0 to 1. No part of the likeness falls as that rises.
    #[inline(always)]
    pub fn likeness(&self, other: &Event, nearness: impl Fn(i16, i16) -> f32) -> EventLikeness {
        let near = |a: Member, b: Member| match (a.offset, b.offset) {
            (Some(a), Some(b)) => nearness(a, b),
            _ => 0.0,
        };
        let near_verbs = near(self.verb, other.verb);
        let (mut like_things, mut near_things, mut answered) = (0.0, 0.0, 0);
        for (own, theirs) in self.answering(other) {
            let presence = own.member.presence * theirs.member.presence;
            like_things += presence * (own.kind.likeness() * f32::from(own.kind == theirs.kind));
            near_things += presence * near(own.member, theirs.member);
            answered += 1;
        }
        let denial = if self.negated == other.negated { 1.0 } else { IF_DENIED };
        let verbs = self.verb.presence * other.verb.presence * denial;
        // The share of the two events' roles that both have.
        let coverage = (2 * answered + 2) as f32 / (self.len + other.len + 2) as f32;
        let things = like_things / 2.0 + near_things;
        EventLikeness {
            verbs,
            near_verbs,
            like_things,
            near_things,
            whole: verbs * coverage * (0.5 + near_verbs) * things * (1.0 + things),
        }
    }
}

/// How alike two events with one action are.
pub(super) struct EventLikeness {
    /// How far the two verbs count.
    pub verbs: f32,
    pub near_verbs: f32,
    /// These two are summed over the roles that both events have.
    pub like_things: f32,
    pub near_things: f32,
    pub whole: f32,
}

/// The cosine of two members' lemmas, up to that of close synonyms, so that one lemma in both earns
/// no more here than two that mean the same. The commonest words, such as pronouns, get nothing.
#[inline(always)]
pub(super) fn nearness_in_role(a: &LemmaRecord, b: &LemmaRecord) -> f32 {
    (4.0 * a.rarity().min(b.rarity())).min(1.0) * (a.cosine(b) / SYNONYMS).clamp(0.0, 1.0)
}
