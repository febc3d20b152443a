//! Where a word stands in its verse, as numbers that can be compared.

use super::punctuation::Pause;
use crate::latin::metre::{Quantity, Scansion};

/// The places of a dactylic foot.
const FOOT: u32 = 4;

/// The default is that of a word outside the metre.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct VersePlace {
    /// A bit for each place in the metre at which one of its syllables is sounded.
    pub filled: u32,
    /// A one, and then a bit for each syllable but the last, set if that is short. The last is left
    /// out because the next word decides its length.
    pub quantities: u16,
    pub is_elided: bool,
    /// That which follows it.
    pub pause: Pause,
}

impl VersePlace {
    /// Tells apart the places that it fills, and whether it is elided.
    #[inline]
    pub fn exact(self) -> u32 {
        self.filled << 1 | u32::from(self.is_elided)
    }

    /// The same, whichever foot it starts in.
    #[inline]
    pub fn within_foot(self) -> u32 {
        let foot_start = self.filled.trailing_zeros() % u32::BITS / FOOT * FOOT;
        (self.filled >> foot_start) << 1 | u32::from(self.is_elided)
    }

    /// One more than the place of its last sounded syllable; zero if it has none.
    #[inline]
    pub fn end(self) -> u32 {
        u32::BITS - self.filled.leading_zeros()
    }

    /// Such as `–∪∪×`.
    pub fn marks(self) -> String {
        let known = self.quantities.max(1).ilog2();
        let marks =
            (0..known).rev().map(|bit| if self.quantities >> bit & 1 == 1 { '∪' } else { '–' });
        marks.chain(['×']).collect()
    }
}

/// Gives each word of a scanned line its place.
pub(super) fn locate(scansion: &Scansion, text: &str, places: &mut [impl AsMut<VersePlace>]) {
    let mut words = scansion.syllables.chunk_by(|a, b| a.word == b.word).peekable();
    while let Some(syllables) = words.next() {
        let Some(place) = places.get_mut(usize::from(syllables[0].word)) else { continue };
        let place = place.as_mut();
        let last = &syllables[syllables.len() - 1];
        place.quantities = 1;
        for syllable in &syllables[..syllables.len() - 1] {
            place.quantities =
                place.quantities << 1 | u16::from(syllable.quantity == Quantity::Short);
        }
        for syllable in syllables.iter().filter(|syllable| syllable.quantity != Quantity::Elided) {
            place.filled |= 1 << syllable.place;
        }
        place.is_elided = last.quantity == Quantity::Elided;
        let next_vowel = words.peek().map_or(text.len(), |next| usize::from(next[0].vowel.start));
        let between = text.as_bytes().get(usize::from(last.vowel.end)..next_vowel);
        place.pause = Pause::strongest_in(between.unwrap_or_default());
    }
}

impl AsMut<VersePlace> for VersePlace {
    fn as_mut(&mut self) -> &mut VersePlace {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::metre::scan_alone;

    #[test]
    fn each_word_gets_its_places_its_quantities_and_its_pause() {
        // Aeneid 1.3.
        let line = "litora, multum ille et terris iactatus et alto";
        let mut places = [VersePlace::default(); 8];
        locate(&scan_alone(line).unwrap(), line, &mut places);
        let [litora, multum, _, _, terris, iactatus, _, alto] = places;
        assert_eq!((litora.filled, litora.pause), (0b1101, Pause::Comma));
        assert_eq!((litora.marks(), iactatus.marks()), ("–∪×".into(), "––×".into()));
        assert!(multum.is_elided && !terris.is_elided);
        assert_eq!((terris.end(), alto.end(), alto.pause), (13, 23, Pause::None));
        assert_eq!(alto.within_foot(), 0b1010);
    }
}
