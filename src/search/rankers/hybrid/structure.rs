//! What `hybrid` knows of a line besides its words: where each stands in the metre and in the
//! sentence, and the [events](super::events) that the line takes part in.
//!
//! A clause may run over the line's end, so its frame is sought in the line and the one on each
//! side. That stretch is the same whatever else is read, and so is the score.

use std::ops::Range;

use super::events::Event;
use crate::Result;
use crate::frames::{Frames, Role, Senses};
use crate::label::{Passage, Scan};
use crate::latin::{Action, Attachment};
use crate::search::rankers::punctuation::SentenceEnds;
use crate::search::rankers::targets::Targets;
use crate::search::rankers::verse_place::{self, VersePlace};
use crate::store::{Index, PassageId, Segment};

/// For fewer lines than this, it is quicker to look each lemma up whenever it is met.
const LINES_WORTH_A_TABLE: usize = 100;

#[derive(Clone, Copy, Default)]
pub(super) struct WordStructure {
    pub place: VersePlace,
    pub attachment: Option<Attachment>,
    /// The deep role of the phrase that it is in.
    pub role: Option<Role>,
    /// That of its clause.
    pub action: Option<Action>,
}

impl WordStructure {
    /// How far off its head is; zero for none.
    pub fn head(&self) -> i16 {
        self.attachment.map_or(0, |attachment| attachment.head)
    }
}

impl AsMut<VersePlace> for WordStructure {
    fn as_mut(&mut self) -> &mut VersePlace {
        &mut self.place
    }
}

/// The structure of each line of one side.
#[derive(Default)]
pub(crate) struct Structures {
    words: Vec<WordStructure>,
    events: Vec<Event>,
    lines: Vec<LineExtent>,
}

struct LineExtent {
    first_word: u32,
    events: Range<u32>,
    /// A bit for the action of each of its events.
    actions: u64,
}

impl Structures {
    pub fn new(index: &Index, lines: Targets) -> Result<Structures> {
        let mut structures = Structures::default();
        match lines {
            Targets::Passages(ids) => structures.read_indexed(index, ids)?,
            Targets::Probe(probe) => match probe.id {
                Some(id) => structures.read_indexed(index, &[id])?,
                None => structures.read_typed(&probe.passage),
            },
        }
        Ok(structures)
    }

    /// The words of a line, and then those of later lines.
    #[inline(always)]
    pub(super) fn words_from(&self, line: usize) -> &[WordStructure] {
        &self.words[self.lines[line].first_word as usize..]
    }

    #[inline(always)]
    pub fn actions(&self, line: usize) -> u64 {
        self.lines[line].actions
    }

    #[inline(always)]
    pub fn events(&self, line: usize) -> &[Event] {
        let Range { start, end } = self.lines[line].events;
        &self.events[start as usize..end as usize]
    }

    fn read_indexed(&mut self, index: &Index, ids: &[PassageId]) -> Result<()> {
        let senses_of = if ids.len() < LINES_WORTH_A_TABLE { Senses::unkept } else { Senses::of };
        let senses: Vec<Senses> = index.segments().map(senses_of).collect();
        for &id in ids {
            let run = index.run_of(id)?;
            let segment = index.segment(run);
            let number = run.number(id);
            let stretch =
                clause_stretch(segment, number, run.start..run.start + run.ids.len() as u32)?;
            let own_words = segment.words(stretch.clone())?.span((number - stretch.start) as usize);
            let frames = Frames::of_stored(&senses[run.segment], stretch)?;
            let dependencies = segment.dependencies(number..number + 1)?;
            let attachments = (0..).map(|word| dependencies.and_then(|all| all.get(word)));
            self.push(
                &frames,
                own_words,
                attachments,
                segment.text(number)?,
                &segment.scan(number)?,
            );
        }
        Ok(())
    }

    fn read_typed(&mut self, passage: &Passage) {
        let frames = Frames::of_passages(std::slice::from_ref(passage));
        let own_words = 0..passage.words.len();
        self.push(&frames, own_words, passage.attachments(), &passage.text, &passage.scan);
    }

    /// Adds a line, whose words are `own_words` of those that `frames` cover.
    fn push(
        &mut self,
        frames: &Frames,
        own_words: Range<usize>,
        attachments: impl Iterator<Item = Option<Attachment>>,
        text: &str,
        scan: &Scan,
    ) {
        let first_word = self.words.len();
        for (share, attachment) in frames.shares()[own_words.clone()].iter().zip(attachments) {
            let place = VersePlace::default();
            self.words.push(WordStructure {
                place,
                attachment,
                role: share.role,
                action: share.action,
            });
        }
        if let Some(scansion) = scan.scansion() {
            verse_place::locate(scansion, text, &mut self.words[first_word..]);
        }
        let first_event = self.events.len();
        let touching = frames.touching(own_words.clone());
        self.events.extend(touching.filter_map(|frame| Event::of(frames, frame, &own_words)));
        let own_events = &self.events[first_event..];
        self.lines.push(LineExtent {
            first_word: first_word as u32,
            events: first_event as u32..self.events.len() as u32,
            actions: own_events.iter().fold(0, |bits, event| bits | 1 << event.action as u32),
        });
    }
}

/// The numbers of a passage and of each neighbour in its file with which it shares a sentence.
pub(crate) fn clause_stretch(
    segment: &Segment,
    number: u32,
    file: Range<u32>,
) -> Result<Range<u32>> {
    let runs_in = number > file.start && !SentenceEnds::of(segment.text(number - 1)?).at_end;
    let runs_on = number + 1 < file.end && !SentenceEnds::of(segment.text(number)?).at_end;
    Ok(number - u32::from(runs_in)..number + 1 + u32::from(runs_on))
}
