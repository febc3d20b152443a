//! The metres, each a row of elements that syllables must fill.
//!
//! A place in a line counts two for each element, so that the second of two shorts has an odd
//! one. In a hexameter foot `f`, counted from nought, starts at place `4 * f`.

use super::ways::NEVER;

/// A metre that is scanned in full. Indexes store its number, so add new ones at the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Metre {
    Hexameter,
    Pentameter,
    Hendecasyllable,
    /// A hexameter that the poet left unfinished.
    HalfLine,
}

impl Metre {
    pub const ALL: [Metre; 4] =
        [Metre::Hexameter, Metre::Pentameter, Metre::Hendecasyllable, Metre::HalfLine];

    pub fn name(self) -> &'static str {
        match self {
            Metre::Hexameter => "hexameter",
            Metre::Pentameter => "pentameter",
            Metre::Hendecasyllable => "hendecasyllable",
            Metre::HalfLine => "half-line",
        }
    }

    pub(crate) fn scheme(self) -> Scheme {
        match self {
            Metre::Hexameter | Metre::HalfLine => HEXAMETER,
            Metre::Pentameter => PENTAMETER,
            Metre::Hendecasyllable => HENDECASYLLABLE,
        }
    }

    /// The place at which each foot starts.
    pub fn feet(self) -> &'static [u8] {
        match self {
            Metre::Hexameter | Metre::HalfLine => &[0, 4, 8, 12, 16, 20],
            Metre::Pentameter => &[0, 4, 8, 10, 14, 18],
            Metre::Hendecasyllable => &[0, 4, 8, 12, 16],
        }
    }
}

/// What it costs to fill one element with a long syllable, a short, or two shorts.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Element {
    pub long: f32,
    pub short: f32,
    pub two_shorts: f32,
    /// The cost of starting it inside a word.
    pub inside_word: f32,
}

impl Element {
    const fn new(long: f32, short: f32, two_shorts: f32) -> Element {
        Element { long, short, two_shorts, inside_word: 0.0 }
    }

    const fn after_break(self) -> Element {
        Element { inside_word: 9.0, ..self }
    }

    /// Whether the beat falls on it, where poets take most liberties.
    pub fn is_beat(self) -> bool {
        self.short == NEVER && self.two_shorts == NEVER
    }
}

/// A line's elements but for the last, which any one syllable fills.
pub(crate) type Scheme = &'static [Element];

const LONG: Element = Element::new(0.0, NEVER, NEVER);
const SHORT: Element = Element::new(NEVER, 0.0, NEVER);
const EITHER: Element = Element::new(0.0, 0.0, NEVER);
const SHORTS: Element = Element::new(NEVER, NEVER, 0.0);
const BICEPS: Element = Element::new(0.0, NEVER, 0.0);
/// Poets like a dactyl in the first foot and a spondee in the fourth, which settles a tie.
const FIRST: Element = Element::new(0.3, NEVER, 0.0);
const FOURTH: Element = Element::new(0.0, NEVER, 0.3);
/// About one hexameter in two hundred is spondaic.
const FIFTH: Element = Element::new(4.0, NEVER, 0.0);
/// Catullus alone opens a line with a trochee or an iamb.
const BASE: Element = Element::new(0.0, 2.0, NEVER);
/// The long and the free element of an iambic or trochaic line.
const RESOLVABLE: Element = Element::new(0.0, NEVER, 1.5);
const FREE: Element = Element::new(0.0, 0.0, 1.5);

pub(crate) const HEXAMETER: Scheme =
    &[LONG, FIRST, LONG, BICEPS, LONG, BICEPS, LONG, FOURTH, LONG, FIFTH, LONG];
pub(crate) const PENTAMETER: Scheme =
    &[LONG, FIRST, LONG, BICEPS, LONG, LONG.after_break(), SHORTS, LONG, SHORTS];
pub(crate) const HENDECASYLLABLE: Scheme =
    &[BASE, BASE, LONG, SHORTS, LONG, SHORT, LONG, SHORT, LONG];

/// A metre by which the ends of lines can be found.
pub(crate) struct Measure {
    pub scheme: Scheme,
    /// In nats, how seldom prose fills it from a given word.
    pub rarity: f32,
    /// The other metre that often follows it, by its place in [`MEASURES`].
    pub leads_to: Option<usize>,
}

impl Measure {
    /// Whether it is too short to be believed, except after the metre that leads to it.
    pub fn is_tag(&self) -> bool {
        self.scheme.len() <= 3
    }
}

const fn measure(scheme: Scheme, rarity: f32, leads_to: Option<usize>) -> Measure {
    Measure { scheme, rarity, leads_to }
}

/// The first so many measures are the metres that are scanned.
pub(crate) const SCANNED_MEASURES: usize = 3;

#[rustfmt::skip]
pub(crate) const MEASURES: [Measure; 13] = [
    measure(HEXAMETER, 5.3, Some(1)),
    measure(PENTAMETER, 6.0, Some(0)),
    measure(HENDECASYLLABLE, 5.3, None),
    // Iambic trimeter and dimeter.
    measure(&[FREE, RESOLVABLE, SHORT, RESOLVABLE, FREE, RESOLVABLE, SHORT, RESOLVABLE, FREE, RESOLVABLE, SHORT], 3.5, Some(4)),
    measure(&[FREE, RESOLVABLE, SHORT, RESOLVABLE, FREE, LONG, SHORT], 2.3, Some(3)),
    // Choliambic.
    measure(&[FREE, RESOLVABLE, SHORT, RESOLVABLE, EITHER, RESOLVABLE, SHORT, RESOLVABLE, SHORT, LONG, LONG], 4.0, None),
    // The Sapphic line, and the adonic that ends its stanza.
    measure(&[LONG, SHORT, LONG, LONG, LONG, SHORTS, LONG, SHORT, LONG], 5.5, Some(7)),
    measure(&[LONG, SHORTS, LONG], 2.0, Some(6)),
    // Asclepiad.
    measure(&[LONG, LONG, LONG, SHORTS, LONG, LONG.after_break(), SHORTS, LONG, SHORT], 6.0, None),
    // Anapaestic dimeter and monometer, and the paroemiac.
    measure(&[BICEPS, RESOLVABLE, BICEPS, LONG, BICEPS.after_break(), RESOLVABLE, BICEPS], 2.8, Some(10)),
    measure(&[BICEPS, RESOLVABLE, BICEPS], 1.0, Some(9)),
    measure(&[BICEPS, LONG, BICEPS, LONG, SHORTS, LONG], 2.5, None),
    // Trochaic septenarius.
    measure(&[RESOLVABLE, SHORT, RESOLVABLE, FREE, RESOLVABLE, SHORT, RESOLVABLE, FREE, RESOLVABLE.after_break(), SHORT, RESOLVABLE, FREE, LONG, SHORT], 5.5, None),
];
