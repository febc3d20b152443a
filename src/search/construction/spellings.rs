//! The words and lemmas that a pattern names, and their numbers in a segment.

use crate::Result;
use crate::latin::{fold, without_enclitic};
use crate::search::filter::dictionary_forms;
use crate::store::{BitSet, Index, Segment};

#[derive(Debug, Clone)]
pub(super) struct Spelling {
    /// Whether it is a lemma, and not a word as written.
    is_lemma: bool,
    /// Folded. There are several where an inflected form was given for a lemma.
    letters: Vec<String>,
    /// Whether a `*` stood there.
    is_open_before: bool,
    is_open_after: bool,
}

impl Spelling {
    /// Reads `arma`, `arm*`, `*que` or `*rm*`.
    pub fn read(typed: &str, is_lemma: bool) -> Option<Spelling> {
        let letters = fold(typed.trim_matches('*'));
        let is_word = !letters.is_empty() && letters.chars().all(char::is_alphanumeric);
        is_word.then(|| Spelling {
            is_lemma,
            letters: vec![letters],
            is_open_before: typed.starts_with('*'),
            is_open_after: typed.ends_with('*'),
        })
    }

    pub fn is_lemma(&self) -> bool {
        self.is_lemma
    }

    /// With the lemmas of an inflected form in its place, as in a filter.
    pub fn looked_up(&self, index: &Index, notes: &mut Vec<String>) -> Result<Spelling> {
        let mut spelling = self.clone();
        if self.is_lemma && !self.is_open_before && !self.is_open_after {
            spelling.letters = dictionary_forms(index, &self.letters[0], notes)?;
        }
        Ok(spelling)
    }

    fn fits(&self, folded: &str) -> bool {
        self.letters.iter().any(|letters| match (self.is_open_before, self.is_open_after) {
            (false, false) => folded == letters,
            (false, true) => folded.starts_with(letters),
            (true, false) => folded.ends_with(letters),
            (true, true) => folded.contains(letters),
        })
    }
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
