//! How a syllable may count, given what follows it, and what each liberty costs.
//!
//! A liberty's cost is near the logarithm of its rarity where it could be taken.

use super::scansion::{Licence, Quantity};
use super::ways::{Coda, NEVER, Nucleus, Onset, Way};

const HIATUS_ON_BEAT: f32 = 5.0;
/// A monosyllable kept and shortened: `quĭ amant`.
const HIATUS_OF_MONOSYLLABLE: f32 = 5.0;
/// A long vowel shortened in hiatus, as in Greek: `Īliŏ altō`.
const HIATUS_SHORTENED: f32 = 6.5;
const HIATUS_OFF_BEAT: f32 = 8.0;
/// A line in the Greek manner often has two.
const SECOND_HIATUS: f32 = 1.0;
const ELIDED_INTERJECTION: f32 = 3.0;
const LENGTHENED_CLOSED: f32 = 5.5;
/// Vergil's `liminaquē laurusque`.
const LENGTHENED_QUE: f32 = 6.0;
const LENGTHENED_BEFORE_MUTE: f32 = 5.0;
const LENGTHENED_BEFORE_CLUSTER: f32 = 2.5;
/// A syllable that costs more than this as a long is short by nature.
const SURELY_SHORT: f32 = 2.0;
const DROPPED_S: f32 = 6.5;
const HYPERMETRIC_QUE: f32 = 4.0;
const HYPERMETRIC_OTHER: f32 = 8.0;

/// One way for a syllable to count.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sounding {
    pub quantity: Quantity,
    pub cost: f32,
    pub licence: Option<Licence>,
    /// Whether the quantity is the syllable's own, owing nothing to position or licence.
    pub is_own: bool,
}

const IMPOSSIBLE: Sounding = Sounding::plain(Quantity::Short, NEVER);

impl Sounding {
    pub const fn plain(quantity: Quantity, cost: f32) -> Sounding {
        Sounding { quantity, cost, licence: None, is_own: false }
    }

    pub fn licensed(quantity: Quantity, cost: f32, licence: Licence) -> Sounding {
        Sounding { licence: Some(licence), ..Sounding::plain(quantity, cost) }
    }

    fn or_cheaper(self, other: Sounding) -> Sounding {
        if other.cost < self.cost { other } else { self }
    }
}

/// A syllable as a long and as a short.
pub(crate) fn inside_word(nucleus: &Nucleus) -> [Sounding; 2] {
    [(Quantity::Long, nucleus.long), (Quantity::Short, nucleus.short)].map(|(quantity, cost)| {
        Sounding { is_own: nucleus.is_open, ..Sounding::plain(quantity, cost) }
    })
}

pub(crate) fn hypermetre_cost(word: &[u8]) -> f32 {
    if word.ends_with(b"que") || word.ends_with(b"ue") {
        HYPERMETRIC_QUE
    } else {
        HYPERMETRIC_OTHER
    }
}

/// A word's last syllable, and the beginning of the next word.
pub(crate) struct Junction<'a> {
    pub word: &'a [u8],
    pub way: &'a Way,
    pub nucleus: &'a Nucleus,
    pub next: Onset,
    pub is_on_beat: bool,
    pub follows_hiatus: bool,
}

impl Junction<'_> {
    pub fn soundings(&self) -> [Sounding; 3] {
        let [long, short] = inside_word(self.nucleus);
        let closed = Sounding::plain(Quantity::Long, 0.0);
        match (self.way.coda, self.next) {
            (Coda::Vowel | Coda::M, Onset::Vowel) => self.before_vowel(),
            (Coda::Vowel, _) => [long.or_cheaper(self.lengthened()), short, IMPOSSIBLE],
            (Coda::S | Coda::Consonant, Onset::Vowel) => {
                // Poets lengthen some words so often that it has been learnt, yet it is a liberty.
                let is_liberty = self.way.coda == Coda::Consonant && long.cost > SURELY_SHORT;
                let long = Sounding { licence: is_liberty.then_some(Licence::Lengthening), ..long };
                [long.or_cheaper(self.lengthened()), short, IMPOSSIBLE]
            }
            (Coda::S, _) if self.word.ends_with(b"us") || self.word.ends_with(b"is") => {
                let cost = short.cost + DROPPED_S;
                [closed, Sounding::licensed(Quantity::Short, cost, Licence::DroppedS), IMPOSSIBLE]
            }
            _ => [closed, IMPOSSIBLE, IMPOSSIBLE],
        }
    }

    fn lengthened(&self) -> Sounding {
        let cost = match (self.way.coda, self.next) {
            (_, Onset::Cluster) => {
                return Sounding::plain(Quantity::Long, LENGTHENED_BEFORE_CLUSTER);
            }
            _ if !self.is_on_beat => NEVER,
            (_, Onset::MuteAndLiquid) => LENGTHENED_BEFORE_MUTE,
            (_, Onset::Vowel) => LENGTHENED_CLOSED,
            _ if self.word.ends_with(b"que") => LENGTHENED_QUE,
            _ => NEVER,
        };
        Sounding::licensed(Quantity::Long, cost, Licence::Lengthening)
    }

    fn before_vowel(&self) -> [Sounding; 3] {
        let (elided, long, short) = if is_interjection(self.word) {
            (ELIDED_INTERJECTION, 0.0, ELIDED_INTERJECTION)
        } else {
            let long = if self.is_on_beat { HIATUS_ON_BEAT } else { HIATUS_OFF_BEAT };
            let own = if self.way.coda == Coda::M { 1.0 } else { self.nucleus.long };
            let short = match self.way.nuclei.len() {
                1 => HIATUS_OF_MONOSYLLABLE,
                _ if self.nucleus.short > 1.0 => HIATUS_SHORTENED,
                _ => HIATUS_OFF_BEAT,
            };
            if self.follows_hiatus && self.way.nuclei.len() > 1 && self.nucleus.short > 1.0 {
                (0.0, if self.is_on_beat { SECOND_HIATUS } else { long }, SECOND_HIATUS)
            } else {
                (0.0, long + own, short)
            }
        };
        [
            Sounding::plain(Quantity::Elided, elided),
            Sounding::licensed(Quantity::Long, long, Licence::Hiatus),
            Sounding::licensed(Quantity::Short, short, Licence::Hiatus),
        ]
    }
}

fn is_interjection(word: &[u8]) -> bool {
    matches!(word, b"o" | b"a" | b"ah" | b"oh" | b"heu" | b"eheu" | b"io" | b"uae" | b"ohe")
}
