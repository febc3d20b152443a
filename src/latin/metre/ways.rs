//! One way to say a word: its syllables, and what each of their quantities costs.
//!
//! A cost is in nats: how much less likely a choice is than the likeliest. So the usual way to
//! say a word costs nothing, and a vowel of which nothing is known is free to be long or short.

use std::ops::Range;

use super::letters::Places;

pub(crate) const NEVER: f32 = f32::INFINITY;

/// The vowel or vowels of one syllable.
#[derive(Debug, Clone)]
pub(crate) struct Nucleus {
    pub letters: Range<u8>,
    /// The cost of each quantity. In a word's last syllable the next word may change them.
    pub long: f32,
    pub short: f32,
    /// Whether the quantity is the word's own, and not forced by spelling.
    pub is_open: bool,
}

/// How a word begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Onset {
    Vowel,
    Consonant,
    MuteAndLiquid,
    /// Such as `sp-` or `z-`.
    Cluster,
}

/// How a word ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coda {
    Vowel,
    M,
    S,
    Consonant,
    Cluster,
}

/// One division of a word into syllables.
#[derive(Debug, Clone)]
pub(crate) struct Way {
    pub cost: f32,
    /// In [`Speech::nuclei`]; never empty.
    pub nuclei: Range<usize>,
    pub onset: Onset,
    pub coda: Coda,
    pub choices: Choices,
}

/// The letters that might have been consonants or joined to the next vowel, and those that are.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Choices {
    pub maybe_consonant: Places,
    pub consonant: Places,
    pub maybe_joined: Places,
    pub joined: Places,
}

/// The ways of many words. They share two lists, to spare an allocation for each.
#[derive(Debug, Clone, Default)]
pub(crate) struct Speech {
    pub ways: Vec<Way>,
    pub nuclei: Vec<Nucleus>,
}
