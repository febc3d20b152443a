//! Numbers for distinct words.

use rustc_hash::FxHashMap;

/// Numbers folded words in the order in which they are first met.
#[derive(Default)]
pub(crate) struct WordTable {
    numbers: FxHashMap<Box<str>, u32>,
    words: Vec<Box<str>>,
}

impl WordTable {
    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn word(&self, number: u32) -> &str {
        &self.words[number as usize]
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|word| &**word)
    }

    pub fn find(&self, word: &str) -> Option<u32> {
        self.numbers.get(word).copied()
    }

    pub fn find_or_add(&mut self, word: &str) -> u32 {
        if let Some(number) = self.find(word) {
            return number;
        }
        let number = self.words.len() as u32;
        self.numbers.insert(word.into(), number);
        self.words.push(word.into());
        number
    }
}
