//! A scanned line as a school edition prints it.

use unicode_width::UnicodeWidthStr;

use super::scansion::{Quantity, Scansion};
use super::syllables::{Bar, written_syllables};

/// Two rows of equal columns: the quantities, and under them the line with its feet and main
/// caesura barred and its elided letters in brackets.
pub(crate) fn marked(scansion: &Scansion, text: &str) -> Option<[String; 2]> {
    let mut marks = String::new();
    let mut line = String::new();
    let mut copied = 0;
    for (syllable, written) in scansion.syllables.iter().zip(written_syllables(scansion, text)?) {
        let gap = &text[copied..written.span.start];
        copied = written.span.end;
        let bar = match written.bar {
            Some(Bar::Caesura) => "‖",
            Some(Bar::Foot) => "|",
            None => "",
        };
        match gap.rsplit_once(' ').filter(|_| !bar.is_empty()) {
            Some((closing, opening)) => line.extend([closing, " ", bar, " ", opening]),
            None => line.extend([gap, bar]),
        }
        line.push_str(&text[written.span.start..written.marked.start]);
        let rest = &text[written.marked.end..written.span.end];
        let letters = &text[written.marked];
        let mark = match syllable.quantity {
            Quantity::Long => '–',
            Quantity::Short => '∪',
            Quantity::Either => '×',
            Quantity::Elided => {
                line.extend(["(", letters, ")", rest]);
                continue;
            }
        };
        marks.push_str(&" ".repeat(line.width().saturating_sub(marks.width())));
        marks.push(mark);
        line.extend([letters, rest]);
    }
    line.push_str(&text[copied..]);
    Some([marks, line])
}
