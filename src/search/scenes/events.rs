//! A scene's events, and those of another scene that answer them in the same order.
//!
//! An event is a clause. Two are alike if their verbs are of one class of action, if like things
//! have the same roles in them, and if their words are near in meaning. The two lists of events are
//! aligned as two texts are in a collation: the pairs that are chosen never cross, and have the
//! greatest likeness in all. So the same events in another order find few answers.

use super::sums::{Topic, Weighting};
use super::text::SceneWord;
use crate::algebra::{dot, normalise};
use crate::frames::{Frame, Frames, Role};
use crate::label::Passage;
use crate::latin::{Action, Class};
use crate::rank::model::DIMENSIONS;

/// What the action, a participant and the meaning each add to a likeness of at most one.
const SAME_ACTION: f32 = 0.3;
const SAME_PARTICIPANT: f32 = 0.1;
const MEANING: f32 = 0.6;
/// Events are often this much alike by chance, and only what lies above it counts.
const BY_CHANCE: f32 = 0.25;

pub(super) struct Event {
    /// The positions of its verb and of its participants among the scene's words.
    pub verb: usize,
    pub participants: Vec<usize>,
    pub action: Option<Action>,
    roles: Vec<(Role, Class)>,
    /// Of norm one.
    meaning: Topic,
}

impl Event {
    fn of(frames: &Frames, frame: &Frame, words: &[SceneWord], weighting: &Weighting) -> Event {
        let verb = frame.verb as usize;
        let mut participants = Vec::new();
        let mut roles = Vec::new();
        let mut meaning = [0.0; DIMENSIONS];
        words[verb].lemma.add_to_topic(&mut meaning);
        for participant in frames.participants(frame) {
            let Some(at) = participant.word.map(|at| at as usize) else { continue };
            if words[at].is_content && !weighting.mutes(&words[at]) {
                participants.push(at);
                roles.push((participant.role, participant.class));
                words[at].lemma.add_to_topic(&mut meaning);
            }
        }
        normalise(&mut meaning);
        Event { verb, participants, action: frame.action, roles, meaning }
    }

    /// From 0 for no more than chance to 1.
    fn likeness(&self, other: &Event) -> f32 {
        let same_action = self.action.is_some() && self.action == other.action;
        let same_participant = self.roles.iter().any(|role| other.roles.contains(role));
        let likeness = SAME_ACTION * f32::from(same_action)
            + SAME_PARTICIPANT * f32::from(same_participant)
            + MEANING * dot(&self.meaning, &other.meaning);
        (likeness - BY_CHANCE).max(0.0) / (1.0 - BY_CHANCE)
    }
}

/// The events of some passages, whose words these are, in order. Merely being is no event.
pub(super) fn events(
    passages: &[Passage],
    words: &[SceneWord],
    weighting: &Weighting,
) -> Vec<Event> {
    let frames = Frames::of_passages(passages);
    let mut events = Vec::new();
    for frame in frames.all() {
        if frame.action != Some(Action::Being) && !weighting.mutes(&words[frame.verb as usize]) {
            events.push(Event::of(&frames, frame, words, weighting));
        }
    }
    events
}

/// An event of one scene and the event of the other that answers it, by their positions.
#[derive(Debug, Clone, Copy)]
pub(super) struct Answer {
    pub asked: usize,
    pub found: usize,
    pub likeness: f32,
}

/// The best pairs that do not cross, in order.
pub(super) fn align(asked: &[Event], found: &[Event]) -> Vec<Answer> {
    // `best[a][f]` is the most that the first `a` and the first `f` events can earn.
    let mut best = vec![vec![0.0f32; found.len() + 1]; asked.len() + 1];
    for (a, event) in asked.iter().enumerate() {
        for (f, other) in found.iter().enumerate() {
            let paired = best[a][f] + event.likeness(other);
            best[a + 1][f + 1] = paired.max(best[a][f + 1]).max(best[a + 1][f]);
        }
    }
    let mut answers = Vec::new();
    let mut a = asked.len();
    let mut f = found.len();
    while a > 0 && f > 0 {
        if best[a][f] == best[a - 1][f] {
            a -= 1;
        } else if best[a][f] == best[a][f - 1] {
            f -= 1;
        } else {
            a -= 1;
            f -= 1;
            answers.push(Answer { asked: a, found: f, likeness: asked[a].likeness(&found[f]) });
        }
    }
    answers.reverse();
    answers
}

/// From 0 to 1, which is for the same events in the same order.
pub(super) fn order_likeness(asked: &[Event], found: &[Event]) -> f32 {
    let total: f32 = align(asked, found).iter().map(|answer| answer.likeness).sum();
    total / ((asked.len() * found.len()).max(1) as f32).sqrt()
}
