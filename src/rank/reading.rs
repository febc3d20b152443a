//! What `hybrid` must know of a passage beyond its stored words: its clauses and its events.
//!
//! It is slow to work out, so a segment's lookup keeps it. It depends on no weight and on no rarity.
//! A clause may run over the line's end, so its frame is sought in the line and the one on each side.

use std::ops::Range;

use bytemuck::cast_slice;

use super::event_lists::EventListsBuilder;
use super::events::{Cell, Event, add_cells};
use super::model::{Key, Model};
use super::punctuation::{SentenceEnds, clause_ends};
use super::spelling::{bare_form, stem_runs};
use crate::Result;
use crate::frames::{Frames, Role, Senses};
use crate::latin::{Action, fold};
use crate::retrieve::{Lists, ListsBuilder, PassageLists};
use crate::store::{Column, LookupKind, PassageId, Ragged, Sections, Segment, Store, Words};

/// Few lines of verse have more words than this.
pub(super) const LONG_LINE: f32 = 9.0;

/// How much less a passage of so many words gets for what it shares.
#[inline]
pub(super) fn length_damping(words: usize) -> f32 {
    (LONG_LINE / (words as f32).max(LONG_LINE)).sqrt().sqrt()
}

/// A word's place in its clause. The first byte has one more than the number of its phrase's deep
/// role, and [`WordMarks::AFTER_PAUSE`]; the second has one more than that of its clause's action.
#[derive(Clone, Copy, Default)]
pub(super) struct WordMarks(pub [u8; 2]);

impl WordMarks {
    const AFTER_PAUSE: u8 = 0x80;

    fn new(role: Option<Role>, action: Option<Action>, follows_pause: bool) -> WordMarks {
        let role = role.map_or(0, |role| role as u8 + 1);
        let pause = WordMarks::AFTER_PAUSE * u8::from(follows_pause);
        WordMarks([role | pause, action.map_or(0, |action| action as u8 + 1)])
    }

    /// Whether punctuation ends a clause before it in its passage.
    pub fn follows_pause(self) -> bool {
        self.0[0] & WordMarks::AFTER_PAUSE != 0
    }

    /// Zero for none.
    pub fn role(self) -> u8 {
        self.0[0] & !WordMarks::AFTER_PAUSE
    }

    /// Zero for none.
    pub fn action(self) -> u8 {
        self.0[1]
    }
}

/// Where a passage's sentences end, in the two low bits, and whether a clause ends with it.
#[derive(Clone, Copy)]
pub(super) struct PassageMarks(pub u8);

impl PassageMarks {
    pub fn sentence_ends(self) -> SentenceEnds {
        SentenceEnds { inside: self.0 & 1 != 0, at_end: self.0 & 2 != 0 }
    }

    pub fn ends_clause(self) -> bool {
        self.0 & 4 != 0
    }
}

/// The marks and the events of one passage.
pub(super) struct Reading {
    pub words: Vec<[u8; 2]>,
    pub passage: PassageMarks,
    pub events: Vec<Cell>,
}

impl Reading {
    /// The passage has `own_words` of the words that `frames` cover.
    pub fn new(text: &str, frames: &Frames, own_words: Range<usize>) -> Reading {
        let (pauses, ends_clause) = clause_ends(text, own_words.len());
        let shares = frames.shares()[own_words.clone()].iter().zip(pauses);
        let words = shares.map(|(it, pause)| WordMarks::new(it.role, it.action, pause).0).collect();
        let SentenceEnds { inside, at_end } = SentenceEnds::of(text);
        let passage =
            PassageMarks(u8::from(inside) | u8::from(at_end) << 1 | u8::from(ends_clause) << 2);
        let mut events = Vec::new();
        for frame in frames.touching(own_words.clone()) {
            add_cells(frames, frame, &own_words, &mut events);
        }
        Reading { words, passage, events }
    }

    /// The passage at `number`, with each neighbour in its `file` that shares a sentence with it.
    fn of_stored(
        senses: &Senses,
        segment: &Segment,
        number: u32,
        file: &Range<u32>,
    ) -> Result<Reading> {
        let text = segment.text(number)?;
        let runs_in = number > file.start && !SentenceEnds::of(segment.text(number - 1)?).at_end;
        let runs_on = number + 1 < file.end && !SentenceEnds::of(text).at_end;
        let stretch = number - u32::from(runs_in)..number + 1 + u32::from(runs_on);
        let own_words = segment.words(stretch.clone())?.span(runs_in.into());
        Ok(Reading::new(text, &Frames::of_stored(senses, stretch)?, own_words))
    }
}

/// The keys under which the lookup lists a passage. A lemma's is its own.
pub(super) mod listed {
    use super::{Event, Key};
    use crate::rank::events::Participant;

    pub fn form(form: Key) -> u64 {
        !form.0
    }

    pub fn action(event: &Event) -> u64 {
        (event.action as u64) << 16
    }

    pub fn participant(event: &Event, participant: &Participant) -> u64 {
        action(event) | (participant.role as u64 + 1) << 8 | participant.kind as u64
    }
}

// The sections of the lookup, after the lists of passages.
/// The key of each of the segment's forms, and of each of its lemmas.
const FORM_KEYS: usize = PassageLists::SECTIONS;
const LEMMA_KEYS: usize = FORM_KEYS + 1;
const WORD_MARKS: usize = LEMMA_KEYS + 1;
const PASSAGE_MARKS: usize = WORD_MARKS + 1;
/// A list of cells for each passage, in two sections.
const EVENTS: usize = PASSAGE_MARKS + 1;
/// Each distinct lemma's key, and how many runs of letters its stem has.
const STEM_KEYS: usize = EVENTS + 2;
const STEM_LENGTHS: usize = STEM_KEYS + 1;
/// For each run of letters, the positions among those of the lemmas that have it.
const STEMS_BY_RUN: usize = STEM_LENGTHS + 1;
pub(super) const EVENT_LISTS: usize = STEMS_BY_RUN + Lists::SECTIONS;
/// Where the sections end that are made here, and the pairs of an author's favourites begin.
pub(super) const PAIRS: usize = EVENT_LISTS + EventListsBuilder::SECTIONS;

/// The key of the empty lemma, whose words stand for their own.
pub(super) const NO_LEMMA: Key = Key(0);

/// A segment's lookup of words.
pub(super) struct WordLookup<'a> {
    form_keys: &'a [u64],
    lemma_keys: &'a [u64],
    pub word_marks: Column<'a, [u8; 2]>,
    pub passage_marks: Column<'a, u8>,
    pub events: Ragged<'a, Cell>,
}

impl<'a> WordLookup<'a> {
    pub fn open(store: &'a Store, position: usize) -> Result<WordLookup<'a>> {
        let lookup = store.lookup(position, LookupKind::Lemmas);
        Ok(WordLookup {
            form_keys: lookup.column(FORM_KEYS).all()?,
            lemma_keys: lookup.column(LEMMA_KEYS).all()?,
            word_marks: lookup.column(WORD_MARKS),
            passage_marks: lookup.column(PASSAGE_MARKS),
            events: lookup.ragged(EVENTS),
        })
    }

    #[inline(always)]
    pub fn form(&self, words: &Words, at: usize) -> Key {
        Key(self.form_keys.get(words.forms[at] as usize).copied().unwrap_or_default())
    }

    #[inline(always)]
    pub fn lemma(&self, words: &Words, at: usize) -> Key {
        self.lemma_keys.get(words.lemmas[at] as usize).copied().map_or(NO_LEMMA, Key)
    }
}

/// A number for each word of some passages of one run, the same for words that are spelt alike.
pub(crate) fn spelling_keys(store: &Store, ids: Range<u32>) -> Result<Vec<u64>> {
    let run = store.run_of(PassageId(ids.start))?;
    let keys = store.lookup(run.segment, LookupKind::Lemmas).column::<u64>(FORM_KEYS);
    let first = run.number(PassageId(ids.start));
    let forms = store.segment(run).word_forms(first..first + ids.len() as u32)?;
    forms.iter().map(|&form| keys.get(form as usize).copied()).collect()
}

/// Visits each lemma of the index whose stem has any of some runs of letters, with how many of them
/// it has, and how many runs in all. A lemma comes once for each segment that has it.
pub(super) fn for_each_stem(
    store: &Store,
    runs: &[u32],
    mut visit: impl FnMut(Key, usize, usize),
) -> Result<()> {
    for position in 0..store.segments().count() {
        let lookup = store.lookup(position, LookupKind::Lemmas);
        let (keys, lengths) = (lookup.column::<u64>(STEM_KEYS), lookup.column::<u8>(STEM_LENGTHS));
        let lists = Lists::read(lookup, STEMS_BY_RUN, keys.len());
        let mut stems = Vec::new();
        for &run in runs {
            if let Some(list) = lists.find(run.into())? {
                lists.list(list)?.for_each(|stem| stems.push(stem));
            }
        }
        stems.sort();
        for same in stems.chunk_by(usize::eq) {
            visit(Key(*keys.get(same[0])?), same.len(), (*lengths.get(same[0])?).into());
        }
    }
    Ok(())
}

pub(super) fn make_lookup(segment: &Segment, model: &Model) -> Result<Sections> {
    let forms = segment.forms().strs(0..segment.forms().len())?;
    let form_keys: Vec<u64> = forms.iter().map(|form| Key::of(&bare_form(form)).0).collect();
    let mut names: Vec<String> =
        segment.lemmas().strs(0..segment.lemmas().len())?.into_iter().map(fold).collect();
    let key_of = |name: &String| if name.is_empty() { NO_LEMMA.0 } else { Key::of(name).0 };
    let lemma_keys: Vec<u64> = names.iter().map(key_of).collect();

    let senses = Senses::of(segment);
    let words = segment.words(0..segment.len())?;
    let mut lemmas: Vec<u64> =
        words.lemmas.iter().map(|&lemma| lemma_keys[lemma as usize]).collect();
    for (at, lemma) in lemmas.iter_mut().enumerate().filter(|(_, lemma)| **lemma == NO_LEMMA.0) {
        let name = segment.folded_lemma(&words, at)?;
        *lemma = Key::of(&name).0;
        names.push(name);
    }
    let mut passages = PassageLists::new(ListsBuilder::keyed());
    let mut event_lists = EventListsBuilder::new(model);
    let (mut word_marks, mut passage_marks) = (Vec::new(), Vec::new());
    let (mut event_starts, mut events) = (vec![0u32], Vec::new());
    for (number, file) in segment.numbers_in_files()? {
        let span = words.span(number as usize);
        for at in span.clone() {
            passages.lists.add(lemmas[at], number);
            passages.lists.add(listed::form(Key(form_keys[words.forms[at] as usize])), number);
        }
        passages.push(length_damping(span.len()), 0);

        let reading = Reading::of_stored(&senses, segment, number, &file)?;
        let mut cells = &reading.events[..];
        while let (own, Some(event)) = (cells, Event::read(&mut cells, span.len())) {
            let own = &own[..own.len() - cells.len()];
            event_lists.add((number, span.len()), (event.action, own), |offset| {
                Key(lemmas[span.start.wrapping_add_signed(offset.into())])
            });
            passages.lists.add(listed::action(&event), number);
            for participant in event.participants() {
                passages.lists.add(listed::participant(&event, participant), number);
            }
        }
        word_marks.extend(reading.words);
        passage_marks.push(reading.passage.0);
        events.extend(reading.events);
        event_starts.push(events.len() as u32);
    }

    let mut sections = passages.finish();
    sections.extend([cast_slice(&form_keys).to_vec(), cast_slice(&lemma_keys).to_vec()]);
    sections.extend([word_marks.into_flattened(), passage_marks]);
    sections.extend([cast_slice(&event_starts).to_vec(), events.into_flattened()]);
    sections.extend(stem_sections(names));
    sections.extend(event_lists.finish());
    Ok(sections)
}

fn stem_sections(mut lemmas: Vec<String>) -> Sections {
    lemmas.sort_unstable();
    lemmas.dedup();
    let mut by_run = ListsBuilder::keyed();
    let mut lengths = Vec::new();
    for (lemma, position) in lemmas.iter().zip(0..) {
        let runs = stem_runs(lemma);
        lengths.push(runs.len() as u8);
        for run in runs {
            by_run.add(run.into(), position);
        }
    }
    let keys = lemmas.iter().flat_map(|lemma| Key::of(lemma).0.to_le_bytes());
    [keys.collect(), lengths].into_iter().chain(by_run.finish(lemmas.len())).collect()
}
