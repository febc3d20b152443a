//! A passage without its words: all that `shape` may see.

use std::ops::Range;

use crate::Result;
use crate::grammar::{Node, Tree};
use crate::label::Scan;
use crate::latin::metre::Metre;
use crate::latin::{Attachment, Morph};
use crate::rank::morphology::label_code;
use crate::rank::punctuation::{Pause, SentenceEnds, first_pause};
use crate::rank::text::Asked;
use crate::rank::verse_place::{self, VersePlace};
use crate::store::{PassageId, Segment, Store};

/// A pause after so many words of the next line, or fewer, makes them a run-over.
const LONGEST_RUN_OVER: usize = 2;

/// What kind of passage an outline is of, as a byte.
pub(crate) mod form {
    /// Typed text that does not scan, or a passage that was stored without being scanned.
    pub const UNKNOWN: u8 = 0;
    pub const PROSE: u8 = 1;
    /// Verse in none of the metres that are scanned.
    pub const OTHER_VERSE: u8 = 2;
    /// The [kinds](crate::latin::metre::Scansion::kind) of line are numbered from here.
    pub const FIRST_METRE: u8 = 3;
}

/// The share of their score that two passages keep, by their [forms](form). It is set by
/// judgement, since every benchmark is of hexameters.
#[inline]
pub(crate) fn form_factor(a: u8, b: u8) -> f32 {
    if a == b || a == form::UNKNOWN || b == form::UNKNOWN {
        1.0
    } else if a == form::PROSE || b == form::PROSE {
        0.5
    } else if a.min(b) >= form::FIRST_METRE && a.abs_diff(b).is_multiple_of(64) {
        // One metre, at two places in a stanza.
        0.9
    } else {
        0.8
    }
}

/// One word's grammar and place.
#[derive(Clone, Copy, Default)]
pub(in crate::rank) struct OutlineWord {
    /// The default for a word without analysis.
    pub morph: Morph,
    /// The innermost label over it, as an index stores that.
    pub role: u8,
    pub attachment: Option<Attachment>,
    /// The default in a passage that is not scanned.
    pub place: VersePlace,
}

impl AsMut<VersePlace> for OutlineWord {
    fn as_mut(&mut self) -> &mut VersePlace {
        &mut self.place
    }
}

/// The words that end a line's sense at the start of the next line.
#[derive(Clone, Copy)]
pub(in crate::rank) struct RunOver {
    pub words: usize,
    pub last: Morph,
    pub pause: Pause,
}

/// The grammar, role and place of each word of a passage, and where its sense pauses.
pub(crate) struct Outline {
    pub(in crate::rank) words: Vec<OutlineWord>,
    /// One of [`form`].
    pub(crate) form: u8,
    pub(in crate::rank) opens_sentence: bool,
    pub(in crate::rank) sentence_ends: SentenceEnds,
    pub(in crate::rank) run_over: Option<RunOver>,
}

impl Outline {
    pub fn at(store: &Store, id: PassageId) -> Result<Outline> {
        let run = store.run_of(id)?;
        Outline::stored(store.segment(run), run.number(id), &run.numbers())
    }

    /// The passage at `number`, which is one of those of its `file`.
    pub(super) fn stored(segment: &Segment, number: u32, file: &Range<u32>) -> Result<Outline> {
        let columns = segment.words(number..number + 1)?;
        let dependencies = segment.dependencies(number..number + 1)?;
        let mut words = Vec::with_capacity(columns.morphs.len());
        for (word, (&morph, &role)) in columns.morphs.iter().zip(columns.labels).enumerate() {
            let attachment = dependencies.and_then(|all| all.get(word));
            words.push(OutlineWord { morph: Morph(morph), role, attachment, ..Default::default() });
        }
        let mut outline = Outline::new(words, segment.text(number)?, &segment.scan(number)?);
        outline.opens_sentence =
            number == file.start || SentenceEnds::of(segment.text(number - 1)?).at_end;
        if number + 1 < file.end && outline.runs_on() {
            outline.run_over = run_over(segment, number + 1)?;
        }
        Ok(outline)
    }

    /// In a tree without words, each leaf stands for a word.
    pub(in crate::rank) fn of_asked(store: &Store, asked: Asked) -> Result<Outline> {
        let passage = match asked {
            Asked::Stored(id) => return Outline::at(store, id),
            Asked::Typed(passage) => passage,
        };
        let mut words = Vec::new();
        for word in &passage.words {
            words.push(OutlineWord {
                morph: word.morph,
                role: label_code(word.label),
                attachment: word.attachment,
                ..Default::default()
            });
        }
        if words.is_empty() {
            add_leaves(&passage.tree, &mut words);
        }
        let mut outline = Outline::new(words, &passage.text, &passage.scan);
        if !outline.is_scanned() {
            // It may be part of a verse.
            outline.form = form::UNKNOWN;
        }
        Ok(outline)
    }

    fn new(mut words: Vec<OutlineWord>, text: &str, scan: &Scan) -> Outline {
        if let Some(scansion) = scan.scansion() {
            verse_place::locate(scansion, text, &mut words);
        }
        let form = match scan {
            Scan::Prose => form::PROSE,
            Scan::Unscanned => form::OTHER_VERSE,
            Scan::Scanned(line) if line.metre == Metre::HalfLine => {
                form::FIRST_METRE + Metre::Hexameter as u8
            }
            Scan::Scanned(line) => form::FIRST_METRE + line.kind(),
        };
        let sentence_ends = SentenceEnds::of(text);
        Outline { words, form, opens_sentence: true, sentence_ends, run_over: None }
    }

    pub(in crate::rank) fn is_scanned(&self) -> bool {
        self.form >= form::FIRST_METRE
    }

    /// Whether it is a scanned verse with no pause at its end.
    fn runs_on(&self) -> bool {
        self.is_scanned() && self.words.last().is_some_and(|word| word.place.pause == Pause::None)
    }
}

fn run_over(segment: &Segment, next: u32) -> Result<Option<RunOver>> {
    let Some((words, pause)) = first_pause(segment.text(next)?, LONGEST_RUN_OVER) else {
        return Ok(None);
    };
    let last = segment.words(next..next + 1)?.morphs.get(words - 1);
    Ok(last.map(|&last| RunOver { words, last: Morph(last), pause }))
}

/// Adds a word for each label that has no other under it.
fn add_leaves(tree: &Tree, words: &mut Vec<OutlineWord>) {
    let len_before = words.len();
    for child in tree.children() {
        if let Node::Tree(child) = child {
            add_leaves(child, words);
        }
    }
    if words.len() == len_before {
        words.push(OutlineWord { role: tree.label().index() as u8, ..Default::default() });
    }
}

impl Outline {
    /// The places in the metre that each word fills.
    pub(in crate::rank) fn places(&self) -> impl Iterator<Item = u32> {
        self.words.iter().map(|word| word.place.filled)
    }
}
