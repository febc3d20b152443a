//! The words and lemmas that a pattern names, and their numbers in a segment.

use crate::Index;
use crate::Result;
use crate::latin::{fold, without_enclitic};
use crate::search::filter::dictionary_forms;
use crate::store::{BitSet, Segment};

/// A choice of lemmas, or of words as written.
#[derive(Debug, Clone)]
pub(super) struct Spelling {
    is_lemma: bool,
    choices: Vec<Letters>,
}

#[derive(Debug, Clone)]
struct Letters {
    folded: String,
    /// Whether a `*` stood there.
    is_open_before: bool,
    is_open_after: bool,
}

impl Spelling {
    /// Reads `arma`, `arm*`, `*que` or `*rm*`.
    pub fn read(typed: &str, is_lemma: bool) -> Option<Spelling> {
        let letters = Letters {
            folded: fold(typed.trim_matches('*')),
            is_open_before: typed.starts_with('*'),
            is_open_after: typed.ends_with('*'),
        };
        let is_word =
            !letters.folded.is_empty() && letters.folded.chars().all(char::is_alphanumeric);
        is_word.then(|| Spelling { is_lemma, choices: vec![letters] })
    }

    pub fn is_lemma(&self) -> bool {
        self.is_lemma
    }

    pub fn choices(&self) -> usize {
        self.choices.len()
    }

    /// Takes in the choices of another of its kind.
    pub fn absorb(&mut self, other: Spelling) {
        self.choices.extend(other.choices);
    }

    /// With the lemmas of an inflected form in its place, as in a filter.
    pub fn looked_up(&self, index: &Index, notes: &mut Vec<String>) -> Result<Spelling> {
        let mut choices = Vec::new();
        for letters in &self.choices {
            if self.is_lemma && !letters.is_open_before && !letters.is_open_after {
                let lemmas = dictionary_forms(index, &letters.folded, notes)?;
                choices.extend(lemmas.into_iter().map(|folded| Letters { folded, ..*letters }));
            } else {
                choices.push(letters.clone());
            }
        }
        Ok(Spelling { is_lemma: self.is_lemma, choices })
    }

    fn fits(&self, folded: &str) -> bool {
        self.choices.iter().any(|it| match (it.is_open_before, it.is_open_after) {
            (false, false) => folded == it.folded,
            (false, true) => folded.starts_with(&it.folded),
            (true, false) => folded.ends_with(&it.folded),
            (true, true) => folded.contains(&it.folded),
        })
    }
}

/// Whether a pattern can name a word just as it is written.
pub(super) fn is_plain_word(word: &str) -> bool {
    word.chars().all(char::is_alphabetic) && Spelling::read(word, false).is_some()
}

/// For each spelling, the numbers of the segment's lemmas or forms that fit it.
pub(super) fn numbers_in(segment: &Segment, spellings: &[Spelling]) -> Result<Vec<BitSet>> {
    let mut sets = vec![BitSet::new(0); spellings.len()];
    for (is_lemma, table) in [(true, segment.lemmas()), (false, segment.forms())] {
        let pairs = spellings.iter().zip(&mut sets);
        let mut wanted: Vec<_> = pairs.filter(|(it, _)| it.is_lemma == is_lemma).collect();
        if wanted.is_empty() {
            continue;
        }
        for (_, set) in &mut wanted {
            **set = BitSet::new(table.len());
        }
        for (word, number) in table.strs(0..table.len())?.into_iter().zip(0..) {
            let folded = fold(word);
            let host = without_enclitic(&folded).filter(|_| !is_lemma);
            for (spelling, set) in &mut wanted {
                if spelling.fits(&folded) || host.is_some_and(|host| spelling.fits(host)) {
                    set.insert(number);
                }
            }
        }
    }
    Ok(sets)
}
