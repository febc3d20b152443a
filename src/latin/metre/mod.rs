//! Scansion: dactylic, lyric and iambic verse.
//!
//! A word's [`letters`] and the learnt [`lengths`] give the [`ways`] to say it, each at a cost. The
//! [`search`] fits those to one of the [`schemes`], [`poem`] does so for each line of a text, and
//! [`stanzas`] decides from all of them which fits to believe.
//! [`readings`] ties quantities to grammar, and [`line_ends`] finds
//! verses that are run together.

pub(crate) mod answers;
mod junction;

pub(crate) mod lengths;
mod letters;
mod line_ends;
mod macrons;
#[cfg(feature = "cli")]
mod marks;
pub(crate) mod poem;
pub(crate) mod readings;
pub(crate) mod scanner;
mod scansion;
pub(crate) mod schemes;
mod search;
mod speaker;
pub(crate) mod stanzas;
mod syllables;
#[cfg(test)]
mod tests;
mod ways;
pub(crate) mod weights;
mod words;

pub(crate) use line_ends::Repertoire;
pub(crate) use macrons::{Macrons, Marked};
#[cfg(feature = "cli")]
pub(crate) use marks::marked;
pub(crate) use poem::Line;
pub(crate) use scanner::{Ending, Scanner, count_syllables, heard};
pub(crate) use scansion::{Break, Licence, Quantity, Scansion};
pub(crate) use schemes::Metre;
pub(crate) use stanzas::Genre;
pub(crate) use syllables::{Bar, syllable_spans, written_syllables};

/// The scansion of a line taken alone, if it has one. About one piece of prose in sixty that has a
/// hexameter's length does too, so judge a text by several of its lines.
pub(crate) fn scan_alone(line: &str) -> Option<Scansion> {
    Scanner::embedded().fit(&[line], Genre::Verse).first()?.likeliest()
}
