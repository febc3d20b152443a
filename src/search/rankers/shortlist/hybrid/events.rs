//! A segment's events, listed by their action, and how alike each passage's are to the probe's.
//!
//! An event is a row of four-byte cells: its passage, its verb, and then each of its participants.
//! That is all that the terms for events need, so their estimate is all but exact.

use bytemuck::cast_slice;
use rustc_hash::FxHashMap;

use super::super::searched::SearchedSegment;
use super::lookup::LemmaLookup;
use super::related::cosine;
use super::sought::Sought;
use crate::Result;
use crate::frames::{Frames, Senses};
use crate::latin::Action;
use crate::search::rankers::hybrid::{
    Event, EventSums, Member, clause_stretch, nearness_of_lemmas,
};
use crate::search::rankers::model::Model;
use crate::store::{BitSet, Segment};

/// A presence or a nearness is kept in a byte, as so many parts of one.
const STEPS: f32 = 200.0;
const NOT_YET: u8 = u8::MAX;
/// Stands for "someone", and for a lemma without a vector.
const NO_LEMMA: u16 = u16::MAX;

/// A verb or a participant.
#[derive(Clone, Copy)]
struct Cell {
    /// Its number in the model.
    lemma: u16,
    presence: u8,
    /// A participant's role and kind; or how many of those follow a verb, and whether it is negated.
    /// Each has four bits.
    tags: [u8; 2],
}

impl Cell {
    fn new(member: Member, lemma: Option<u32>, tags: [u8; 2]) -> Cell {
        let lemma = lemma.and_then(|number| number.try_into().ok()).unwrap_or(NO_LEMMA);
        Cell { lemma, presence: (member.presence * STEPS) as u8, tags }
    }

    fn to_bits(self) -> u32 {
        let [low, high] = self.lemma.to_le_bytes();
        u32::from_le_bytes([low, high, self.presence, self.tags[0] << 4 | self.tags[1]])
    }

    #[inline]
    fn from_bits(bits: u32) -> Cell {
        let [_, _, presence, tags] = bits.to_le_bytes();
        Cell { lemma: bits as u16, presence, tags: [tags >> 4, tags & 15] }
    }

    fn presence(self) -> f32 {
        f32::from(self.presence) / STEPS
    }
}

/// The two sections of the lists. `lemmas` has the lookup's number for each of the segment's words.
pub(super) fn make_lists(segment: &Segment, lemmas: &[u32]) -> Result<[Vec<u8>; 2]> {
    let senses = Senses::of(segment);
    let words = segment.words(0..segment.len())?;
    let mut lists = vec![Vec::new(); Action::ALL.len()];
    for passage in 0..segment.len() {
        let stretch = clause_stretch(segment, passage, 0..segment.len())?;
        let first = words.span(stretch.start as usize).start;
        let own = words.span(passage as usize);
        let own_in_stretch = own.start - first..own.end - first;
        let frames = Frames::of_stored(&senses, stretch)?;
        for frame in frames.touching(own_in_stretch.clone()) {
            let Some(event) = Event::of(&frames, frame, &own_in_stretch) else { continue };
            let lemma_at =
                |offset: i16| lemmas.get(own.start.wrapping_add_signed(offset.into())).copied();
            let list = &mut lists[event.action as usize];
            list.push(passage);
            list.extend(cells_of(&event, lemma_at).into_iter().map(Cell::to_bits));
        }
    }
    let mut starts = vec![0];
    for list in &lists {
        starts.push(starts[starts.len() - 1] + list.len() as u32);
    }
    Ok([cast_slice(&starts).to_vec(), cast_slice(&lists.concat()).to_vec()])
}

/// `lemma_at` numbers the lemma so many words after the line's first.
fn cells_of(event: &Event, lemma_at: impl Fn(i16) -> Option<u32>) -> Vec<Cell> {
    let participants = event.participants();
    let tags = [participants.len() as u8, event.negated.into()];
    let mut cells = vec![Cell::new(event.verb, event.verb.offset.and_then(&lemma_at), tags)];
    for participant in participants {
        let lemma = participant.member.offset.and_then(&lemma_at);
        let tags = [participant.role as u8, participant.kind as u8];
        cells.push(Cell::new(participant.member, lemma, tags));
    }
    cells
}

/// A verb or a participant of the probe.
struct SoughtCell {
    cell: Cell,
    /// What it says that another is of its kind.
    likeness: f32,
    /// Its nearness to each of the model's lemmas, or [`NOT_YET`].
    nearnesses: Vec<u8>,
}

impl SoughtCell {
    #[inline]
    fn nearness(&mut self, other: Cell) -> f32 {
        let Some(known) = self.nearnesses.get_mut(usize::from(other.lemma)) else { return 0.0 };
        if *known == NOT_YET {
            let [a, b] =
                [self.cell.lemma, other.lemma].map(|it| Model::embedded().record(it.into()));
            *known = (nearness_of_lemmas(cosine(&a, &b), a.rarity().min(b.rarity())) * STEPS) as u8;
        }
        f32::from(*known) / STEPS
    }
}

fn sought_cells(sought: &Sought, event: &Event) -> Vec<SoughtCell> {
    let model = Model::embedded();
    let side = &sought.side;
    let first_word = side.line_words(sought.line()).start;
    let cells = cells_of(event, |offset| {
        let token = side.tokens.get(first_word.wrapping_add_signed(offset.into()))?;
        model.number_of(side.lemma_names.word(token.lemma))
    });
    let likenesses =
        [0.0].into_iter().chain(event.participants().iter().map(|it| it.kind.likeness()));
    let mut sought_cells = Vec::new();
    for (cell, likeness) in cells.into_iter().zip(likenesses) {
        let known_lemmas = if cell.lemma == NO_LEMMA { 0 } else { model.lemma_count() };
        sought_cells.push(SoughtCell { cell, likeness, nearnesses: vec![NOT_YET; known_lemmas] });
    }
    sought_cells
}

/// The weighted terms for the events of each of some passages, undamped.
pub(super) fn values_of(
    sought: &Sought,
    lookup: LemmaLookup,
    segment: &SearchedSegment,
    numbers: &[u32],
) -> Result<Vec<f32>> {
    let mut wanted = BitSet::new(segment.len);
    for &number in numbers {
        wanted.insert(number);
    }
    let mut values = FxHashMap::default();
    for_each_value(sought, lookup, &wanted, |number, value| {
        let best = values.entry(number).or_insert(value);
        *best = value.max(*best);
    })?;
    Ok(numbers.iter().map(|number| values.get(number).copied().unwrap_or(0.0)).collect())
}

/// Visits each wanted passage that has an action of the probe's, with the weighted terms for that,
/// undamped. A passage comes once for each such pair of events.
pub(super) fn for_each_value(
    sought: &Sought,
    lookup: LemmaLookup,
    wanted: &BitSet,
    mut visit: impl FnMut(u32, f32),
) -> Result<()> {
    for event in sought.structures.events(0) {
        let mut own = sought_cells(sought, event);
        let mut rest = lookup.events(event.action)?;
        while let &[passage, verb, ref after_verb @ ..] = rest {
            let verb = Cell::from_bits(verb);
            let Some((participants, later)) = after_verb.split_at_checked(verb.tags[0].into())
            else {
                break;
            };
            if wanted.contains(passage) {
                visit(
                    passage,
                    compare(&mut own, verb, participants).likeness().value(sought.weights),
                );
            }
            rest = later;
        }
    }
    Ok(())
}

#[inline]
fn compare(own: &mut [SoughtCell], verb: Cell, participants: &[u32]) -> EventSums {
    let [own_verb, own_participants @ ..] = own else { return EventSums::default() };
    let mut sums = EventSums {
        is_denied: own_verb.cell.tags[1] != verb.tags[1],
        verbs: own_verb.cell.presence() * verb.presence(),
        near_verbs: own_verb.nearness(verb),
        roles: own_participants.len() + participants.len(),
        ..EventSums::default()
    };
    for theirs in participants.iter().copied().map(Cell::from_bits) {
        let [role, kind] = theirs.tags;
        if let Some(own) = own_participants.iter_mut().find(|own| own.cell.tags[0] == role) {
            let likeness = own.likeness * f32::from(own.cell.tags[1] == kind);
            sums.add_role(own.cell.presence() * theirs.presence(), likeness, own.nearness(theirs));
        }
    }
    sums
}
