//! A scanned line, and what can be read off it.

use std::ops::Range;

use super::schemes::Metre;

/// No metre reaches this place.
const MOST_PLACES: u8 = 30;

/// How a syllable counts. Indexes store its number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Long,
    Short,
    /// The last of its line, where either serves.
    Either,
    Elided,
}

/// A liberty taken with a syllable. Indexes store its number, so add new ones at the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Licence {
    /// The vowel of `est` or `es` is lost, and not the one before it.
    Prodelision,
    /// A syllable that would be elided is not.
    Hiatus,
    /// Two vowels that are no diphthong make one syllable.
    Synizesis,
    /// A short final syllable stands on the beat.
    Lengthening,
    /// A final `s` does not count, as in early verse.
    DroppedS,
    /// A syllable beyond the line's end is elided into the next line.
    Hypermetre,
}

/// One syllable of a scanned line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Syllable {
    /// The number of its word among the line's tokens.
    pub word: u8,
    /// The bytes of its vowel or diphthong in the line.
    pub vowel: Range<u8>,
    pub quantity: Quantity,
    /// Its place in the metre; if elided, that of the syllable it runs into.
    pub place: u8,
    pub licence: Option<Licence>,
}

/// A line's metre and syllables. Where speakers share a line, each passage has its own part.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Scansion {
    pub metre: Metre,
    /// Its line's place in a stanza, from 0; and 0 if there is no stanza.
    pub in_stanza: u8,
    pub syllables: Vec<Syllable>,
}

/// A break between words, by its place in a hexameter. Other metres have some of them at the same places.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Break {
    /// After the beat of the second foot, of the third, and of the fourth.
    Trithemimeral = 6,
    Penthemimeral = 10,
    Hephthemimeral = 14,
    /// Between the two shorts of the third foot.
    Trochaic = 11,
    /// The diaeresis after the fourth foot.
    Bucolic = 16,
}

impl Break {
    /// In the order of the line.
    pub const ALL: [Break; 5] = [
        Break::Trithemimeral,
        Break::Penthemimeral,
        Break::Trochaic,
        Break::Hephthemimeral,
        Break::Bucolic,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Break::Trithemimeral => "trithemimeral",
            Break::Penthemimeral => "penthemimeral",
            Break::Trochaic => "trochaic",
            Break::Hephthemimeral => "hephthemimeral",
            Break::Bucolic => "bucolic",
        }
    }
}

impl Quantity {
    const ALL: [Quantity; 4] =
        [Quantity::Long, Quantity::Short, Quantity::Either, Quantity::Elided];

    pub fn name(self) -> &'static str {
        match self {
            Quantity::Long => "long",
            Quantity::Short => "short",
            Quantity::Either => "anceps",
            Quantity::Elided => "elided",
        }
    }
}

impl Licence {
    const ALL: [Licence; 6] = [
        Licence::Prodelision,
        Licence::Hiatus,
        Licence::Synizesis,
        Licence::Lengthening,
        Licence::DroppedS,
        Licence::Hypermetre,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Licence::Prodelision => "prodelision",
            Licence::Hiatus => "hiatus",
            Licence::Synizesis => "synizesis",
            Licence::Lengthening => "lengthening",
            Licence::DroppedS => "dropped s",
            Licence::Hypermetre => "hypermetre",
        }
    }
}

impl Syllable {
    /// Its word, where its vowel starts, its place and quantity, and its vowel's length and licence.
    fn to_bytes(&self) -> [u8; 4] {
        let licence = self.licence.map_or(0, |licence| licence as u8 + 1);
        let length = (self.vowel.end - self.vowel.start).min(31);
        [self.word, self.vowel.start, self.place << 2 | self.quantity as u8, length << 3 | licence]
    }

    fn from_bytes([word, start, place, length]: [u8; 4]) -> Option<Syllable> {
        let licence = match usize::from(length & 7) {
            0 => None,
            number => Some(*Licence::ALL.get(number - 1)?),
        };
        Some(Syllable {
            word,
            vowel: start..start.checked_add(length >> 3)?,
            quantity: Quantity::ALL[usize::from(place & 3)],
            place: Some(place >> 2).filter(|&place| place < MOST_PLACES)?,
            licence,
        })
    }
}

impl Scansion {
    /// Two bits hold a line's place in its stanza, so a fifth line counts as a fourth.
    pub(super) const LAST_IN_STANZA: u8 = 3;

    /// Its metre and its place in a stanza, as one byte.
    pub fn kind(&self) -> u8 {
        self.in_stanza << 6 | self.metre as u8
    }

    /// The metre in such a byte.
    pub fn metre_of_kind(kind: u8) -> Option<Metre> {
        Metre::ALL.get(usize::from(kind & 0x3f)).copied()
    }

    /// The form in which an index keeps it: its [kind](Scansion::kind), then four bytes for each syllable.
    pub fn to_bytes(&self) -> Vec<u8> {
        let syllables = self.syllables.iter().flat_map(Syllable::to_bytes);
        std::iter::once(self.kind()).chain(syllables).collect()
    }

    /// `None` if the bytes are not what [`Scansion::to_bytes`] writes.
    pub fn from_bytes(bytes: &[u8]) -> Option<Scansion> {
        let (&kind, rest) = bytes.split_first()?;
        let (syllables, []) = rest.as_chunks() else { return None };
        Some(Scansion {
            metre: Scansion::metre_of_kind(kind)?,
            in_stanza: kind >> 6,
            syllables: syllables
                .iter()
                .copied()
                .map(Syllable::from_bytes)
                .collect::<Option<_>>()?,
        })
    }

    /// The foot that holds a place, counted from one.
    pub fn foot(&self, place: u8) -> usize {
        self.metre.feet().partition_point(|&start| start <= place)
    }

    /// The places of a word's first and last syllables, if it is in the line's measure.
    pub fn places_of(&self, word: usize) -> Option<(u8, u8)> {
        let mut own = self.syllables.iter().filter(|syllable| usize::from(syllable.word) == word);
        let first = own.next()?;
        let last = own.rfind(|syllable| syllable.quantity != Quantity::Elided).unwrap_or(first);
        Some((first.place, last.place))
    }

    /// The places at which a word starts after one that has ended. An elision joins two words.
    pub fn word_starts(&self) -> impl Iterator<Item = u8> {
        self.syllables.windows(2).filter_map(|pair| {
            let is_copula = |syllable: &Syllable| syllable.licence == Some(Licence::Prodelision);
            let is_joined = pair[0].quantity == Quantity::Elided && !is_copula(&pair[0]);
            (pair[0].word != pair[1].word && !is_joined && !is_copula(&pair[1]))
                .then_some(pair[1].place)
        })
    }

    /// Whether a word ends there, and the metre has such a break.
    pub fn has_break(&self, at: Break) -> bool {
        (matches!(self.metre, Metre::Hexameter | Metre::HalfLine)
            || self.metre.caesurae().contains(&(at as u8)))
            && self.word_starts().any(|place| place == at as u8)
    }

    /// A bit for each place at which a syllable is sounded.
    pub fn filled(&self) -> u32 {
        self.sounded().fold(0, |places, syllable| places | 1 << syllable.place)
    }

    /// Whether its line begins with it, which is not so for a second speaker's part.
    pub fn opens_line(&self) -> bool {
        self.syllables.first().is_some_and(|syllable| syllable.place == 0)
    }

    /// Whether it fills its metre from end to end.
    pub fn is_whole(&self) -> bool {
        self.opens_line() && self.filled() >> self.metre.last_place() == 1
    }

    /// The main caesura: the strong one of the third foot, or else of the fourth, or
    /// else the weak one of the third.
    pub fn caesura(&self) -> Option<Break> {
        let in_order = [Break::Penthemimeral, Break::Hephthemimeral, Break::Trochaic];
        in_order.into_iter().find(|&at| self.has_break(at))
    }

    /// Elisions, prodelisions among them.
    pub fn elisions(&self) -> usize {
        self.syllables.len() - self.sounded().count()
    }

    /// How many elements of an iambic or trochaic line are filled by two shorts.
    pub fn resolutions(&self) -> usize {
        let is_resolved = |syllable: &&Syllable| {
            let element = self.metre.scheme().get(usize::from(syllable.place / 2));
            syllable.place % 2 == 1 && element.is_some_and(|element| element.split > 0.0)
        };
        self.sounded().filter(is_resolved).count()
    }

    /// Whether it is a hexameter with a spondee in the fifth foot.
    pub fn is_spondaic(&self) -> bool {
        self.metre == Metre::Hexameter && self.filled() >> 18 & 3 == 1
    }

    /// The syllables that are not elided.
    pub fn sounded(&self) -> impl Iterator<Item = &Syllable> {
        self.syllables.iter().filter(|syllable| syllable.quantity != Quantity::Elided)
    }

    /// Such as `hexameter DDSSDS, penthemimeral caesura, hiatus`.
    pub fn summary(&self) -> String {
        let pattern = self.pattern().map(|pattern| format!(" {pattern}")).unwrap_or_default();
        let mut parts = vec![format!("{}{}", self.metre.name(), pattern.trim_end())];
        if !self.is_whole() && self.metre != Metre::HalfLine {
            parts[0].insert_str(0, "part of a line: ");
        }
        if self.is_spondaic() {
            parts.push("spondaic".into());
        }
        parts.extend(self.caesura().map(|caesura| format!("{} caesura", caesura.name())));
        if self.has_break(Break::Bucolic) {
            parts.push("bucolic diaeresis".into());
        }
        let licences = self.syllables.iter().filter_map(|syllable| syllable.licence);
        parts.extend(licences.map(|licence| licence.name().to_owned()));
        parts.dedup();
        parts.join(", ")
    }

    /// `D` or `S` for each whole foot of a dactylic line: six in a hexameter, four in a pentameter.
    pub fn pattern(&self) -> Option<String> {
        let feet: &[u8] = match self.metre {
            Metre::Hexameter | Metre::HalfLine => self.metre.feet(),
            Metre::Pentameter => &[0, 4, 10, 14],
            _ => return None,
        };
        let filled = self.filled();
        let whole = feet.iter().filter(|&&foot| filled >> (foot + 2) & 1 == 1);
        Some(whole.map(|foot| if filled >> (foot + 3) & 1 == 1 { 'D' } else { 'S' }).collect())
    }
}
