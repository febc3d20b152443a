//! The same event in two lines: one class of action, with like things in like roles.
//!
//! "The king left the town at dawn" and "the walls were abandoned by their defender as day broke"
//! have no word in common, but each is a leaving, with a person as its doer, a place from which,
//! and a time. Two clauses with one action are compared role by role. Two things in one role are
//! alike by their class (persons, places, weapons…) and by the cosine of their lemmas. Any two
//! clauses may have one such likeness by chance, so most of the reward goes to the square of them
//! all, which is large only where the whole event answers.

use std::ops::Range;

use super::event_likeness::{EventLikeness, EventSums, nearness_of_lemmas};
use super::side::Side;
use super::sink::{Evidence, TermSink};
use crate::frames::{Frame, Frames, Role};
use crate::latin::{Action, Class};

/// The most participants of an event that count.
const MAX_MEMBERS: usize = 5;
/// How much a word counts that stands on a neighbouring line.
const OFF_THE_LINE: f32 = 0.5;
/// How much a subject counts that is not expressed.
const SOMEONE: f32 = 0.4;

const _: () = assert!(Action::ALL.len() <= 64, "a line has a bit for each action");

/// A word of an event.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    /// How many words after the line's first it stands; none for "someone".
    pub offset: Option<i16>,
    /// See [`OFF_THE_LINE`] and [`SOMEONE`].
    pub presence: f32,
}

impl Member {
    fn at(word: Option<u32>, own_words: &Range<usize>) -> Member {
        let offset =
            word.and_then(|word| i16::try_from(word as isize - own_words.start as isize).ok());
        let presence = match word {
            Some(word) if own_words.contains(&(word as usize)) => 1.0,
            Some(_) => OFF_THE_LINE,
            None => SOMEONE,
        };
        Member { offset, presence }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Participant {
    pub role: Role,
    pub kind: Kind,
    pub member: Member,
}

/// A clause that a line takes part in.
pub(crate) struct Event {
    pub action: Action,
    pub negated: bool,
    pub verb: Member,
    /// One for each role, the first `len`, in the order of the roles.
    participants: [Participant; MAX_MEMBERS],
    len: usize,
}

impl Event {
    /// None for a verb of no known action, and for a bare "is".
    pub fn of(frames: &Frames, frame: &Frame, own_words: &Range<usize>) -> Option<Event> {
        let verb = Member::at(Some(frame.verb), own_words);
        let blank = Participant { role: Role::Doer, kind: Kind::Other, member: verb };
        let mut event = Event {
            action: frame.action.filter(|&action| action != Action::Being)?,
            negated: frame.negated,
            verb,
            participants: [blank; MAX_MEMBERS],
            len: 0,
        };
        let by_role = frames.participants(frame).chunk_by(|a, b| a.role == b.role);
        for in_role in by_role.take(MAX_MEMBERS) {
            let in_line = in_role
                .iter()
                .find(|it| it.word.is_some_and(|word| own_words.contains(&(word as usize))));
            let chosen = in_line.unwrap_or(&in_role[0]);
            let member = Member::at(chosen.word, own_words);
            event.participants[event.len] =
                Participant { role: chosen.role, kind: Kind::of(chosen.class), member };
            event.len += 1;
        }
        Some(event)
    }

    #[inline(always)]
    pub fn participants(&self) -> &[Participant] {
        &self.participants[..self.len]
    }

    /// Its participants, each with the other event's in the same role.
    #[inline(always)]
    pub fn answering<'a>(
        &'a self,
        other: &'a Event,
    ) -> impl Iterator<Item = (&'a Participant, &'a Participant)> {
        self.participants().iter().filter_map(|own| {
            Some((own, other.participants().iter().find(|theirs| theirs.role == own.role)?))
        })
    }
}

/// The classes of noun that may stand for each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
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
        match self {
            Kind::Animal | Kind::Body | Kind::Time | Kind::Instrument => 1.0,
            Kind::Place => 0.8,
            Kind::Person => 0.6,
            Kind::Thing | Kind::Other => 0.3,
        }
    }
}

/// A line of one side, by the position there of its first word.
#[derive(Clone, Copy)]
pub(super) struct LineStart<'a> {
    pub side: &'a Side,
    pub word: usize,
}

impl LineStart<'_> {
    /// The position among the side's tokens.
    #[inline(always)]
    pub fn position(&self, member: Member) -> Option<usize> {
        Some(self.word.wrapping_add_signed(member.offset?.into()))
    }
}

/// Two events with one action, and how alike they are.
pub(super) struct EventMatch<'a> {
    pub target: &'a Event,
    pub source: &'a Event,
    likeness: EventLikeness,
}

impl<'a> EventMatch<'a> {
    /// The most alike of the two lines' events, if any two have one action.
    #[inline]
    pub fn best(
        targets: &'a [Event],
        sources: &'a [Event],
        lines: [LineStart; 2],
    ) -> Option<EventMatch<'a>> {
        let mut best: Option<EventMatch> = None;
        for target in targets {
            for source in sources.iter().filter(|source| source.action == target.action) {
                let found = EventMatch::of(target, source, lines);
                if best.as_ref().is_none_or(|best| found.likeness.whole > best.likeness.whole) {
                    best = Some(found);
                }
            }
        }
        best
    }

    #[inline(always)]
    fn of(target: &'a Event, source: &'a Event, lines: [LineStart; 2]) -> EventMatch<'a> {
        let mut sums = EventSums {
            is_denied: target.negated != source.negated,
            verbs: target.verb.presence * source.verb.presence,
            near_verbs: nearness(target.verb, source.verb, lines),
            roles: target.len + source.len,
            ..EventSums::default()
        };
        for (own, theirs) in target.answering(source) {
            let presence = own.member.presence * theirs.member.presence;
            let likeness = own.kind.likeness() * f32::from(own.kind == theirs.kind);
            sums.add_role(presence, likeness, nearness(own.member, theirs.member, lines));
        }
        EventMatch { target, source, likeness: sums.likeness() }
    }

    #[inline(always)]
    pub fn add_terms(&self, scale: f32, sink: &mut impl TermSink) {
        let evidence = Evidence::Event(self);
        for (term, amount) in self.likeness.terms() {
            sink.add(term, scale * amount, evidence);
        }
    }
}

#[inline(always)]
fn nearness(target: Member, source: Member, lines: [LineStart; 2]) -> f32 {
    let [targets, sources] = lines;
    let Some((a, b)) = targets.position(target).zip(sources.position(source)) else { return 0.0 };
    let a = targets.side.lemma_of(&targets.side.tokens[a]);
    let b = sources.side.lemma_of(&sources.side.tokens[b]);
    nearness_of_lemmas(a.cosine(b), a.rarity.min(b.rarity))
}
