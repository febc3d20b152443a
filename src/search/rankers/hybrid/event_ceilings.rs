//! The most that one target's events can be worth with each source: what they would be if every
//! two words in one role were synonyms, which takes no cosine.

use super::event_likeness::EventSums;
use super::events::{Event, Kind};
use super::structure::Structures;
use crate::algebra::greater;
use crate::frames::Role;
use crate::latin::Action;
use crate::search::rankers::terms::PerTerm;

/// What an event has in one role.
#[derive(Clone, Copy, Default)]
struct Filling {
    /// In parts of [`FULL`], rounded up; zero if it has nothing there.
    presence: u8,
    has_word: bool,
    kind: Option<Kind>,
}

const FULL: f32 = 250.0;

/// One of the sources' events, laid out so that no role need be sought.
struct Summary {
    source: u32,
    verb_presence: f32,
    negated: bool,
    roles: u8,
    fillings: [Filling; Role::ALL.len()],
}

/// The sources' events, a list for each action.
pub(super) struct EventsByAction(Vec<Vec<Summary>>);

impl EventsByAction {
    pub fn new(sources: &Structures, len: usize) -> EventsByAction {
        let mut lists: Vec<Vec<Summary>> = Action::ALL.iter().map(|_| Vec::new()).collect();
        for source in 0..len {
            for event in sources.events(source) {
                lists[event.action as usize].push(Summary::of(event, source));
            }
        }
        EventsByAction(lists)
    }

    /// For each of `len` sources, before any damping.
    #[inline(always)]
    pub fn ceilings(&self, events: &[Event], weights: &PerTerm, len: usize) -> Vec<f32> {
        let mut ceilings = vec![0.0; len];
        for event in events {
            for other in &self.0[event.action as usize] {
                let value = other.greatest_sums(event).likeness().value(weights);
                let ceiling = &mut ceilings[other.source as usize];
                *ceiling = greater(value, *ceiling);
            }
        }
        ceilings
    }
}

impl Summary {
    fn of(event: &Event, source: usize) -> Summary {
        let mut fillings = [Filling::default(); Role::ALL.len()];
        for participant in event.participants() {
            fillings[participant.role as usize] = Filling {
                presence: (participant.member.presence * FULL).ceil() as u8,
                has_word: participant.member.offset.is_some(),
                kind: Some(participant.kind),
            };
        }
        Summary {
            source: source as u32,
            verb_presence: event.verb.presence,
            negated: event.negated,
            roles: event.participants().len() as u8,
            fillings,
        }
    }

    #[inline(always)]
    fn greatest_sums(&self, event: &Event) -> EventSums {
        let mut sums = EventSums {
            is_denied: event.negated != self.negated,
            verbs: event.verb.presence * self.verb_presence,
            near_verbs: 1.0,
            roles: event.participants().len() + usize::from(self.roles),
            ..EventSums::default()
        };
        for own in event.participants() {
            let theirs = self.fillings[own.role as usize];
            let presence = own.member.presence * f32::from(theirs.presence) * FULL.recip();
            let likeness = own.kind.likeness() * f32::from(theirs.kind == Some(own.kind));
            sums.add_role(
                presence,
                likeness,
                f32::from(own.member.offset.is_some() & theirs.has_word),
            );
            // A role that only the target has was added with no presence, to spare a branch.
            sums.answered -= usize::from(theirs.presence == 0);
        }
        sums
    }
}
