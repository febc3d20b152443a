//! Where a stretch may begin and end.

use super::cues::Cues;
use super::text::Text;

/// A weaker pause serves as a sentence's end only if none stronger is within so many lines.
const REACH: usize = 5;
const FULL_STOP: u8 = 3;

/// A place between two lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Cut {
    /// The line after it.
    pub line: usize,
    /// False after a colon, where a speech may begin but nothing ends.
    pub may_end: bool,
    /// Whether no stretch may run across it.
    pub is_barrier: bool,
}

/// How strongly the text pauses before a line.
fn pause_before(text: &Text, line: usize) -> u8 {
    if text.lines.get(line).is_none_or(|line| line.opens_section) {
        return FULL_STOP;
    }
    let cues = text.lines[line - 1].cues;
    if cues.has(Cues::ENDS_IN_STOP) {
        FULL_STOP
    } else if cues.has(Cues::ENDS_IN_COLON) || cues.has(Cues::ENDS_IN_SEMICOLON) {
        2
    } else {
        u8::from(cues.has(Cues::ENDS_IN_COMMA))
    }
}

/// The ends of lines that end sentences, in order. In a long sentence the strongest pauses serve,
/// and in a text without punctuation the end of every line.
pub(super) fn cuts(text: &Text) -> Vec<Cut> {
    let pauses: Vec<u8> = (0..=text.lines.len()).map(|line| pause_before(text, line)).collect();
    let mut cuts = Vec::new();
    for (line, &pause) in pauses.iter().enumerate() {
        let nearby = &pauses[line.saturating_sub(REACH)..pauses.len().min(line + REACH + 1)];
        let may_end = nearby.iter().all(|&other| other <= pause);
        if may_end || text.lines[line - 1].cues.has(Cues::ENDS_IN_COLON) {
            let is_barrier = text.lines.get(line).is_none_or(|line| line.opens_section);
            cuts.push(Cut { line, may_end, is_barrier });
        }
    }
    cuts
}
