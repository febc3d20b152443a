//! A row for each numbered section of prose or, where there are no numbers, for each paragraph.

use super::markers::{Marker, Scheme};
use super::number::{Frame, Mark, Number, Style};
use super::paragraph::Paragraph;
use super::section::{PREFACE, Place};
use super::warning;
use crate::corpus::names::joined;
use crate::corpus::reading::{RawPassage, Warnings};

/// The paragraphs under one heading, cut at every word that may be a marker.
pub(super) struct Prose<'a> {
    pieces: Vec<Piece<'a>>,
    pub markers: Vec<Marker>,
    paragraphs: usize,
}

struct Piece<'a> {
    place: usize,
    paragraph: usize,
    word: &'a str,
    /// Which of the markers it is.
    marker: Option<usize>,
}

/// What a marker is to the numbering.
#[derive(Clone, Copy)]
enum Use {
    Outer(Number),
    Inner(Number),
    /// A number of the series that is not cited.
    Uncited,
}

impl<'a> Prose<'a> {
    pub fn new(paragraphs: &'a [Paragraph]) -> Prose<'a> {
        let mut prose =
            Prose { pieces: Vec::new(), markers: Vec::new(), paragraphs: paragraphs.len() };
        for (paragraph, Paragraph { place, text }) in paragraphs.iter().enumerate() {
            let mut opens = true;
            let mut follows_stop = true;
            for word in text.split(' ') {
                let mark = Mark::parse(word);
                let marker = mark.is_some().then_some(prose.markers.len());
                prose.markers.extend(mark.map(|mark| Marker {
                    mark,
                    paragraph,
                    opens,
                    follows_stop,
                }));
                prose.pieces.push(Piece { place: *place, paragraph, word, marker });
                opens &= marker.is_some();
                // `a. d. III. Kal.` has stops, but ends no sentence.
                follows_stop =
                    marker.is_some() || word.len() > 2 && !word.ends_with(char::is_alphabetic);
            }
        }
        prose
    }

    /// Whether it is numbered with whole loci, such as `[2.14]`.
    fn has_full_loci(&self) -> bool {
        let framed =
            self.markers.iter().filter(|it| it.opens || it.mark.style.frame == Frame::Square);
        framed.clone().filter(|it| !it.mark.prefix.is_empty()).count() * 2 > framed.count()
    }

    pub fn rows(&self, place: &Place, scheme: Scheme, warnings: &mut Warnings) -> Vec<RawPassage> {
        if self.has_full_loci() {
            return self.rows_by_full_loci(place);
        }
        let uses = self.uses(scheme, warnings);
        let name = place.name();
        let counts_paragraphs = !uses.iter().any(|it| matches!(it, Some(Use::Outer(_))));
        // A few paragraphs on their own are a sample, which nobody will cite.
        let harmless = if place.parts.is_empty() { 4 } else { 1 };
        if counts_paragraphs && self.paragraphs > harmless {
            warnings.add(warning::PARAGRAPHS_COUNTED, self.pieces[0].place);
        }
        let mut rows = Rows::default();
        let mut outer = joined(&name, self.name_of_start(&uses));
        let mut paragraph = None;
        rows.start(&outer);
        for piece in &self.pieces {
            if counts_paragraphs && paragraph.replace(piece.paragraph) != Some(piece.paragraph) {
                outer = joined(&name, piece.paragraph + 1);
                rows.start(&outer);
            }
            match piece.marker.and_then(|marker| uses[marker]) {
                Some(Use::Outer(number)) => {
                    outer = joined(&name, number);
                    rows.start(&outer);
                }
                Some(Use::Inner(number)) => {
                    // What stands before a chapter's second section is its first.
                    if number.value > 1 {
                        rows.rename(&outer, joined(&outer, 1));
                    }
                    rows.start(&joined(&outer, number));
                }
                Some(Use::Uncited) => warnings.add(warning::SECOND_SERIES, piece.place),
                None if self.is_stray(piece) => warnings.add(warning::STRAY, piece.place),
                None => rows.add(piece),
            }
        }
        rows.done
    }

    fn uses(&self, scheme: Scheme, warnings: &mut Warnings) -> Vec<Option<Use>> {
        let numbering = scheme.numbering(&self.markers);
        let mut uses = vec![None; self.markers.len()];
        let mut steps = vec![None; self.markers.len()];
        for member in numbering.first.members {
            uses[member.id] = Some(Use::Outer(member.number));
            steps[member.id] = Some(member.step);
        }
        for member in numbering.second.members {
            if matches!(scheme, Scheme::Parallel(..)) {
                uses[member.id] = Some(Use::Uncited);
            } else {
                uses[member.id] = Some(Use::Inner(member.number));
                steps[member.id] = Some(member.step);
            }
        }
        for piece in &self.pieces {
            if let Some(step) = piece.marker.and_then(|marker| steps[marker]) {
                warning::of_step(step, piece.place, warnings);
            }
        }
        uses
    }

    /// What to call the text before the first number.
    fn name_of_start(&self, uses: &[Option<Use>]) -> String {
        let first = uses.iter().find_map(|it| {
            if let Some(Use::Outer(number)) = it { Some(number.value) } else { None }
        });
        match first {
            Some(value @ 2..) => (value - 1).to_string(),
            _ => PREFACE.to_owned(),
        }
    }

    /// Whether a number that marks nothing is no word of the text either: a footnote's or a page's.
    fn is_stray(&self, piece: &Piece) -> bool {
        piece.marker.map(|marker| &self.markers[marker]).is_some_and(|marker| {
            let Style { is_roman, frame } = marker.mark.style;
            if is_roman {
                marker.opens && frame != Frame::Bare && !marker.mark.may_be_initial()
            } else {
                marker.opens || frame == Frame::Square
            }
        })
    }

    fn rows_by_full_loci(&self, place: &Place) -> Vec<RawPassage> {
        let prefixes = self.markers.iter().map(|marker| &*marker.mark.prefix);
        let above = place.above_prefixes(prefixes.filter(|prefix| !prefix.is_empty()));
        let mut rows = Rows::default();
        rows.start(&joined(&place.name(), PREFACE));
        let mut chapter = String::new();
        let mut section = 1;
        for piece in &self.pieces {
            let marker = piece.marker.map(|marker| &self.markers[marker]);
            match marker
                .filter(|it| it.follows_stop || it.mark.style.frame == Frame::Square)
                .map(|it| &it.mark)
            {
                Some(mark) if !mark.prefix.is_empty() => {
                    chapter = joined(&joined(&above, &mark.prefix), mark.number);
                    section = 1;
                    rows.start(&chapter);
                }
                Some(Mark { number, style, .. })
                    if !style.is_roman && (section..=section + 1).contains(&number.value) =>
                {
                    section = number.value;
                    rows.rename(&chapter, joined(&chapter, 1));
                    rows.start(&joined(&chapter, number));
                }
                _ => rows.add(piece),
            }
        }
        rows.done
    }
}

/// Rows in the making. One that gets no word is never made.
#[derive(Default)]
struct Rows {
    done: Vec<RawPassage>,
    /// The locus of the row that the next word starts.
    next: Option<String>,
}

impl Rows {
    fn start(&mut self, locus: &str) {
        self.next = Some(locus.to_owned());
    }

    fn add(&mut self, piece: &Piece) {
        if let Some(locus) = self.next.take() {
            self.done.push(RawPassage::new(piece.place, locus, piece.word));
        } else if let Some(row) = self.done.last_mut() {
            row.passage.text.extend([" ", piece.word]);
        }
    }

    fn rename(&mut self, old: &str, new: String) {
        if let Some(row) = self.done.last_mut().filter(|row| row.passage.locus == old) {
            row.passage.locus = new;
        }
    }
}
