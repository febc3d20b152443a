//! A word's letters, and what its edition prints to show their sound.

use std::ops::Range;

use unicode_normalization::char::{decompose_canonical, is_combining_mark};

/// No word of Latin verse is longer, and with its two ends this many letters pack into 128 bits.
pub(crate) const MOST_LETTERS: usize = 23;

/// A set of places in a word.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Places(u32);

impl Places {
    pub fn has(self, at: usize) -> bool {
        self.0 >> at & 1 == 1
    }

    pub fn with(self, at: usize) -> Places {
        Places(self.0 | 1 << at)
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..32 - self.0.leading_zeros() as usize).filter(move |&at| self.has(at))
    }
}

/// What an edition troubles to print. Where it prints `v`, a `u` is seldom a consonant.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Edition {
    pub prints_v: bool,
    pub prints_j: bool,
    pub prints_macrons: bool,
}

impl Edition {
    /// Judges by the share of lines, since one stray letter makes no habit.
    pub fn of(lines: &[&str]) -> Edition {
        Edition {
            prints_v: is_habit(lines, 4, |line| line.contains('v')),
            prints_j: is_habit(lines, 16, |line| line.contains('j')),
            prints_macrons: is_habit(lines, 2, has_macrons),
        }
    }
}

fn is_habit(lines: &[&str], one_in: usize, shows: impl Fn(&str) -> bool) -> bool {
    lines.iter().filter(|line| shows(line)).count() * one_in >= lines.len().max(1)
}

/// A single macron may mark no more than an ablative.
fn has_macrons(line: &str) -> bool {
    !line.is_ascii() && line.chars().filter(|&c| "āēīōūȳĀĒĪŌŪ\u{304}".contains(c)).count() > 1
}

/// A word in lower case, with `u` for `v` and `i` for `j`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Letters {
    letters: [u8; MOST_LETTERS],
    /// Where each letter starts in the word as written, and after the last, where the word ends.
    offsets: [u8; MOST_LETTERS + 1],
    count: usize,
    /// Printed as `v` or `j`.
    pub consonants: Places,
    pub capitals: Places,
    pub macrons: Places,
    pub breves: Places,
    pub diaereses: Places,
}

impl Letters {
    /// Reads a word as written, passing over brackets and note numbers. A word in another
    /// alphabet, or too long for Latin, has no reading.
    pub fn read(written: &str) -> Option<Letters> {
        let length = u8::try_from(written.len()).ok()?;
        let mut word = Letters::default();
        for (offset, c) in written.char_indices() {
            if c.is_ascii() {
                word.push(c, offset)?;
                continue;
            }
            let mut readable = true;
            decompose_canonical(c, |part| readable &= word.push(part, offset).is_some());
            if !readable {
                return None;
            }
        }
        word.offsets[word.count] = length;
        Some(word)
    }

    fn push(&mut self, c: char, offset: usize) -> Option<()> {
        let last = self.count.saturating_sub(1);
        match c {
            'a'..='z' | 'A'..='Z' => return self.push_letter(c as u8, offset),
            'æ' | 'Æ' => {
                return self.push_letter(b'a', offset).and(self.push_letter(b'e', offset));
            }
            'œ' | 'Œ' => {
                return self.push_letter(b'o', offset).and(self.push_letter(b'e', offset));
            }
            '\u{304}' => self.macrons = self.macrons.with(last),
            '\u{306}' => self.breves = self.breves.with(last),
            '\u{308}' => self.diaereses = self.diaereses.with(last),
            _ if c.is_alphabetic() && !is_combining_mark(c) => return None,
            _ => {}
        }
        Some(())
    }

    fn push_letter(&mut self, letter: u8, offset: usize) -> Option<()> {
        *self.letters.get_mut(self.count)? = match letter.to_ascii_lowercase() {
            b'v' => b'u',
            b'j' => b'i',
            other => other,
        };
        // A capital V stands for the vowel too.
        if matches!(letter, b'v' | b'j' | b'J') {
            self.consonants = self.consonants.with(self.count);
        }
        if letter.is_ascii_uppercase() {
            self.capitals = self.capitals.with(self.count);
        }
        self.offsets[self.count] = offset as u8;
        self.count += 1;
        Some(())
    }

    pub fn folded(&self) -> &[u8] {
        &self.letters[..self.count]
    }

    /// The bytes of some letters in the word as written, a ligature whole.
    pub fn bytes(&self, letters: Range<usize>) -> Range<usize> {
        let last = self.offsets[letters.end - 1];
        let later = self.offsets[letters.end..=self.count].iter().find(|&&offset| offset > last);
        self.offsets[letters.start].into()..later.copied().unwrap_or(last).into()
    }
}

pub(crate) fn is_vowel(letter: u8) -> bool {
    matches!(letter, b'a' | b'e' | b'i' | b'o' | b'u' | b'y')
}

/// Whether two consonants may both open a syllable, and so leave the one before them short.
pub(crate) fn is_mute_and_liquid(first: u8, second: u8) -> bool {
    matches!(first, b'b' | b'c' | b'd' | b'f' | b'g' | b'k' | b'p' | b't')
        && matches!(second, b'l' | b'r')
}

/// The place of the vowel that follows letter `at`, next to it or beyond an `h`.
pub(crate) fn vowel_after(word: &[u8], at: usize) -> Option<usize> {
    let next = at + 1 + usize::from(word.get(at + 1) == Some(&b'h'));
    word.get(next).is_some_and(|&letter| is_vowel(letter)).then_some(next)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_kept_beside_the_folded_letters() {
        let word = Letters::read("Jŭv[e]ncæ").unwrap();
        assert_eq!(word.folded(), b"iuuencae");
        assert_eq!(word.consonants.iter().collect::<Vec<_>>(), [0, 2]);
        assert_eq!(word.breves.iter().collect::<Vec<_>>(), [1]);
        assert_eq!(&"Jŭv[e]ncæ"[word.bytes(6..8)], "æ");
    }

    #[test]
    fn greek_and_endless_words_have_no_reading() {
        assert!(Letters::read("λόγος").is_none());
        assert!(Letters::read(&"la".repeat(12)).is_none());
    }
}
