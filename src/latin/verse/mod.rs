//! Scansion: hexameters, pentameters and hendecasyllables.
//!
//! A word's [`letters`] and the learnt [`lengths`] give the [`ways`] to say it, each at a cost. The
//! [`search`] fits those to a [`metre`], and [`poem`] decides from the lines around whether to
//! believe the fit. [`readings`] ties quantities to grammar, [`line_ends`] finds verses that are
//! run together, and [`learn`] makes the weights.

mod answers;
mod junction;
mod learn;
mod lengths;
mod letters;
mod line_ends;
mod macrons;
#[cfg(feature = "cli")]
mod marks;
mod metre;
mod poem;
mod readings;
mod scanner;
mod scansion;
mod search;
mod speaker;
mod syllables;
#[cfg(test)]
mod tests;
mod ways;
mod weights;
mod words;

pub(crate) use learn::AnnotatedLine;
pub(crate) use line_ends::Repertoire;
pub(crate) use macrons::{Macrons, Marked};
#[cfg(feature = "cli")]
pub(crate) use marks::marked;
pub(crate) use metre::Metre;
pub(crate) use poem::{Genre, Line};
pub(crate) use scanner::{Ending, Scanner, count_syllables, heard};
pub(crate) use scansion::{Break, Licence, Quantity, Scansion};
pub(crate) use syllables::{Bar, syllable_spans, written_syllables};

/// The scansion of a line taken alone, if it has one. About one piece of prose in sixty that has a
/// hexameter's length does too, so judge a text by several of its lines.
pub(crate) fn scan_alone(line: &str) -> Option<Scansion> {
    Scanner::embedded().fit(&[line], Genre::Verse).first()?.likeliest()
}
