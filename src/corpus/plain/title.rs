//! Titles without a number, told from the text by their layout.

use super::heading::{LONGEST_HEADING, is_date};
use super::language::scans;
use super::line::{Line, is_capitals, is_title_case, is_unpunctuated, width, words};
use super::number::{Mark, margin};
use crate::corpus::assemble::is_long;

/// The habits of a page, against which a title stands out.
pub(super) struct Habits {
    /// Whether capitals are no sign of a title, because the text has them too.
    in_capitals: bool,
    /// Whether most lines stand alone, so that this is no sign either.
    is_spaced: bool,
    is_inscription: bool,
}

/// Where a line stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// Above a heading that is among the first lines of the page.
    AboveFirstHeading,
    /// Above all text and all numbered headings.
    PageTop,
    /// Under a heading, and above its text.
    SectionTop,
    /// The only line under a heading.
    WholeSection,
    /// Below text, in one paragraph with the next heading.
    AboveHeading,
    Body,
}

impl Habits {
    pub fn of(lines: &[Line], is_inscription: bool) -> Habits {
        let capitals = lines.iter().filter(|line| is_capitals(&line.text));
        let capitals: usize = capitals.map(|line| line.text.len()).sum();
        let all: usize = lines.iter().map(|line| line.text.len()).sum();
        let alone = lines.iter().filter(|line| line.is_alone() && !is_long(&line.text)).count();
        Habits {
            in_capitals: capitals * 3 > all * 2,
            is_spaced: alone * 2 > lines.len(),
            is_inscription,
        }
    }

    pub fn is_title(&self, line: &Line, position: Position) -> bool {
        let text = &*line.text;
        if line.marked {
            return true;
        }
        if !text.contains(char::is_alphabetic) || width(text) > LONGEST_HEADING {
            return false;
        }
        if self.is_inscription && !line.is_alone() {
            return false;
        }
        let at_top = position != Position::Body;
        let is_short = words(text).len() <= 3 && width(text) <= 32 && Mark::parse(text).is_none();
        if is_capitals(text) && !self.in_capitals {
            return (line.is_alone() || !is_long(text) && (at_top || is_short)) && !scans(text);
        }
        if is_long(text) {
            return false;
        }
        if at_top && is_date(text) {
            return !scans(text);
        }
        if is_title_case(text) && !self.in_capitals {
            let is_set_off = line.is_alone()
                || at_top && line.closes
                || position == Position::PageTop
                || position == Position::SectionTop && is_short;
            let is_greeting =
                at_top && line.is_alone() && text.ends_with('.') && text.contains(' ');
            if is_unpunctuated(text) && is_set_off
                || is_greeting
                || line.opens() && is_reference(text)
            {
                return !scans(text);
            }
        }
        let stands_out = match position {
            Position::AboveFirstHeading => true,
            Position::PageTop | Position::SectionTop => {
                line.is_alone() && margin(text).0.is_none() && (!self.is_spaced || is_short)
            }
            Position::WholeSection | Position::AboveHeading | Position::Body => false,
        };
        stands_out && is_unpunctuated(text) && !scans(text)
    }
}

/// Whether a line is an abbreviated reference, such as names the source of a fragment.
fn is_reference(text: &str) -> bool {
    let mut words = text.split(' ');
    text.contains(". ")
        && words.all(|word| word.ends_with('.') || !word.contains(char::is_lowercase))
}
