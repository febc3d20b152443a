//! Which numbers in prose mark its chapters and sections.
//!
//! The numbers of a page are sorted by how they are printed: `[1]`, `1.`, `IV.` and so on. Each
//! style is tried as the only series, and each pair of styles in two ways: the second starts again
//! under every number of the first, or both run through the text. The reading of the whole page
//! that counts on best wins, and the numbers that it has no use for stay in the text.

use std::collections::BTreeMap;

use super::number::{Frame, Mark, Style};
use super::sequence::{CERTAIN, Candidate, FIRST, NEXT, Sequence, most_consistent};

/// Only the commonest styles are tried.
const STYLES: usize = 4;

/// A word that may mark a chapter or section.
pub(super) struct Marker {
    pub mark: Mark,
    /// Which paragraph of its section it is in.
    pub paragraph: usize,
    /// Whether only markers stand before it in its paragraph.
    pub opens: bool,
    /// Whether it follows the end of a sentence or a clause.
    pub follows_stop: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scheme {
    Unnumbered,
    One(Style),
    /// Chapters, and sections that start again in each.
    Nested(Style, Style),
    /// The same in one style: a chapter's number is the one that opens a paragraph.
    NestedAlike(Style),
    /// Sections that start again in each paragraph.
    InParagraphs(Style),
    /// Sections that run through the text, by which it is cited, and chapters that do so too.
    Parallel(Style, Style),
}

/// The two series of a section, as [`Scheme`] lists them.
#[derive(Default)]
pub(super) struct Numbering {
    pub first: Sequence,
    pub second: Sequence,
}

impl Scheme {
    pub fn of_page(sections: &[&[Marker]], paragraphs: usize) -> Scheme {
        let mut counts: BTreeMap<Style, usize> = BTreeMap::new();
        for marker in sections.iter().copied().flatten() {
            *counts.entry(marker.mark.style).or_default() += 1;
        }
        let mut styles: Vec<Style> = counts.keys().copied().collect();
        styles.sort_by_key(|style| std::cmp::Reverse(counts[style]));
        styles.truncate(STYLES);
        styles.sort();
        let mut schemes: Vec<Scheme> = styles.iter().map(|&style| Scheme::One(style)).collect();
        for &first in &styles {
            for &second in styles.iter().filter(|&&second| second != first) {
                schemes.push(Scheme::Nested(first, second));
                if !first.is_roman && second.is_roman {
                    schemes.push(Scheme::Parallel(first, second));
                }
            }
        }
        for &style in styles.iter().filter(|style| !style.is_roman) {
            schemes.extend([Scheme::InParagraphs(style), Scheme::NestedAlike(style)]);
        }
        // The earlier scheme is the simpler, and wins a tie. A stray number or two must not
        // number a long text.
        let mut best = (paragraphs as i64 / 2, Scheme::Unnumbered);
        for scheme in schemes {
            let numberings = sections.iter().map(|markers| scheme.numbering(markers));
            let score = numberings.map(|it| it.first.score + it.second.score).sum();
            if score > best.0 {
                best = (score, scheme);
            }
        }
        best.1
    }

    pub fn numbering(self, markers: &[Marker]) -> Numbering {
        let all = 0..markers.len();
        let mut numbering = Numbering::default();
        match self {
            Scheme::Unnumbered => {}
            Scheme::One(style) => numbering.first = Series::outer(style, None).among(markers, all),
            Scheme::Parallel(sections, chapters) => {
                numbering.first =
                    Series::outer(sections, Some(chapters)).among(markers, all.clone());
                numbering.second = Series::outer(chapters, Some(sections)).among(markers, all);
            }
            Scheme::Nested(outer, inner) => {
                numbering.first = Series::outer(outer, Some(inner)).among(markers, all);
                numbering.second =
                    Series::inner(inner, Some(outer)).under(&numbering.first, markers);
            }
            Scheme::NestedAlike(style) => {
                let openers = all.filter(|&id| {
                    markers[id].opens
                        && (id == 0 || markers[id - 1].paragraph != markers[id].paragraph)
                });
                numbering.first = Series::outer(style, None).among(markers, openers);
                numbering.second = Series::inner(style, None).under(&numbering.first, markers);
            }
            Scheme::InParagraphs(style) => {
                let mut start = 0;
                for paragraph in markers.chunk_by(|a, b| a.paragraph == b.paragraph) {
                    let end = start + paragraph.len();
                    numbering.second.extend(Series::inner(style, None).among(markers, start..end));
                    start = end;
                }
            }
        }
        numbering
    }
}

/// How much a number looks like a marker, whatever its neighbours are.
fn weight(marker: &Marker) -> i32 {
    let Style { is_roman, frame } = marker.mark.style;
    match frame {
        Frame::Stop | Frame::Bare if marker.mark.may_be_initial() => -NEXT + 1,
        Frame::Square | Frame::SectionSign if marker.opens => CERTAIN,
        Frame::Square | Frame::SectionSign => 2,
        Frame::Bare if is_roman => -NEXT + 1,
        _ if marker.opens => NEXT + 1,
        _ if is_roman && !marker.follows_stop => -NEXT - 1,
        _ if is_roman => -FIRST,
        _ if marker.follows_stop => -1,
        _ => -FIRST,
    }
}

/// The numbers of one rank. One that is printed otherwise may fill a gap among them.
#[derive(Clone, Copy)]
struct Series {
    style: Style,
    /// The style of the page's other series, which fills no gap.
    other: Option<Style>,
    /// Whether it is expected to start from 1 wherever it starts.
    is_inner: bool,
}

impl Series {
    fn outer(style: Style, other: Option<Style>) -> Series {
        Series { style, other, is_inner: false }
    }

    fn inner(style: Style, other: Option<Style>) -> Series {
        Series { style, other, is_inner: true }
    }

    fn among(self, markers: &[Marker], ids: impl Iterator<Item = usize>) -> Sequence {
        let mut candidates = Vec::new();
        for id in ids {
            let Mark { number, style, .. } = markers[id].mark;
            if Some(style) == self.other || style.is_roman != self.style.is_roman {
                continue;
            }
            let weight = if style == self.style { weight(&markers[id]) } else { -NEXT - 1 };
            let as_first = match number.value {
                1 => FIRST,
                // The first section often goes without its number.
                2 if !style.is_roman => FIRST - 1,
                _ if self.is_inner => -NEXT - 2,
                _ => 0,
            };
            candidates.push(Candidate { id, number, weight, as_first });
        }
        most_consistent(&candidates)
    }

    /// The series as it starts again after each of the `chapters`.
    fn under(self, chapters: &Sequence, markers: &[Marker]) -> Sequence {
        let mut sections = Sequence::default();
        for (at, chapter) in chapters.members.iter().enumerate() {
            let end = chapters.members.get(at + 1).map_or(markers.len(), |next| next.id);
            sections.extend(self.among(markers, chapter.id + 1..end));
        }
        sections
    }
}
