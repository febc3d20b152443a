//! What the reader of plain text tells of a page.

use super::sequence::Succession;
use crate::corpus::reading::Warnings;

pub(super) const MARKUP: &str = "markup was left out of the text";
pub(super) const CAPTION: &str = "a caption or note was left out of the text";
pub(super) const NOT_LATIN: &str = "a notice, footer or other line that is not Latin was left out";
pub(super) const LINKS: &str = "a list of links or contents was left out of the text";
pub(super) const APPARATUS: &str = "a line of critical apparatus was left out of the text";
pub(super) const ENDNOTES: &str = "the notes under the text were left out";
pub(super) const RUNNING_HEAD: &str = "a running head was left out of the text";
pub(super) const CAST: &str = "a list of characters or production notice was left out of the text";
pub(super) const TITLE: &str = "a title or heading was left out of the text";
pub(super) const SPEAKER: &str = "a speaker's name was left out of the text";
pub(super) const STRAY: &str = "a number that fits no line was left out";
pub(super) const WORDLESS: &str = "a row without words was left out";
pub(super) const SURPLUS_LETTERS: &str = "letters that the editor deletes with `{}` were left out";
pub(super) const TURNOVER: &str = "a verse that was printed on two lines was joined";
pub(super) const RUN_TOGETHER: &str = "verses that were run together were parted";
pub(super) const EPISODE: &str =
    "the margin counts on past a numbered heading, so its number is no part of the loci";
pub(super) const SECOND_SERIES: &str = "the page numbers both chapters and sections throughout, so the chapters' numbers were left out";

// Each of these starts with `document::DOUBT`.
pub(super) const MENDED: &str =
    "doubtful numbering: a number that fits neither neighbour was read as the one between them";
pub(super) const SKIPS: &str = "doubtful numbering: the page skips a number";
pub(super) const GOES_BACK: &str = "doubtful numbering: the page's numbers repeat or go back";
pub(super) const NO_FIRST_HEADING: &str =
    "doubtful numbering: the text above the heading numbered 2 was taken for number 1";
pub(super) const ENDLESS_PREFACE: &str =
    "doubtful numbering: nothing ends a preface, so it runs to the end of its book";
pub(super) const TITLES_COUNTED: &str =
    "doubtful numbering: the poems have no numbers, so they were counted";
pub(super) const TITLES_IGNORED: &str =
    "doubtful numbering: the verses were counted on past a title, which may start a new poem";
pub(super) const BOOKS_COUNTED: &str =
    "doubtful numbering: the page names no book, so books were counted from 1";
pub(super) const PARAGRAPHS_COUNTED: &str =
    "doubtful numbering: paragraphs without numbers were counted, and an edition may differ";
pub(super) const MARGIN_IGNORED: &str = "doubtful numbering: a number in the margin disagrees with the lines around it, and was ignored";
pub(super) const TOO_FEW_LINES: &str = "doubtful numbering: there are fewer verses than the margin counts, so those just above may be off";
pub(super) const TOO_MANY_LINES: &str =
    "doubtful numbering: there are more verses than the margin counts, so some were given a letter";
pub(super) const ENDS_GUESSED: &str =
    "doubtful numbering: verses that were run together do not scan, so their ends were guessed";
pub(super) const LACUNA: &str =
    "doubtful numbering: no number in the margin says how many verses a gap stands for";
pub(super) const FEWER_LEVELS: &str =
    "doubtful numbering: the page shows fewer levels than were asked for";

pub(super) fn of_step(step: Succession, place: usize, warnings: &mut Warnings) {
    match step {
        Succession::Regular => {}
        Succession::Mended => warnings.add(MENDED, place),
        Succession::Skips => warnings.add(SKIPS, place),
        Succession::GoesBack => warnings.add(GOES_BACK, place),
    }
}
