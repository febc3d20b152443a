//! The mark on an exported row that tells later what a person has changed in it.

use std::fmt;

use crate::grammar::Tree;
use crate::label::Passage;
use crate::latin::{Analysis, Attachment};

/// Begins every stamp. It is no digit, so a spreadsheet leaves the stamp as text.
const VERSION: &str = "v1";
/// Comes before the digest of the syntax.
const SYNTAX_MARK: &str = ".s";
/// The hexadecimal digits kept of a lemma's or an inflection's digest.
const WORD_DIGITS: usize = 5;

/// Digests of a row's text, its tree, and each word's lemma and inflection, as they were written.
/// A part of the row that no longer fits its digest has been edited.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Stamp {
    text: u32,
    tree: u32,
    words: Vec<WordStamp>,
    /// Of all the heads and relations together, if the row has any.
    syntax: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct WordStamp {
    lemma: u32,
    morph: u32,
}

impl WordStamp {
    fn of(word: &Analysis) -> WordStamp {
        let mask = (1 << (4 * WORD_DIGITS)) - 1;
        WordStamp {
            lemma: digest(&word.lemma) & mask,
            morph: crc32fast::hash(&word.morph.0.to_le_bytes()) & mask,
        }
    }
}

pub(super) fn digest(text: &str) -> u32 {
    crc32fast::hash(text.as_bytes())
}

fn syntax_digest(attachments: impl Iterator<Item = Option<Attachment>>) -> Option<u32> {
    let mut bytes = Vec::new();
    for attachment in attachments.flatten() {
        bytes.extend(attachment.head.to_le_bytes());
        bytes.push(attachment.deprel.code());
    }
    (!bytes.is_empty()).then(|| crc32fast::hash(&bytes))
}

impl Stamp {
    /// For a row that holds the text and the tree.
    pub fn without_words(passage: &Passage) -> Stamp {
        let tree = digest(&passage.tree.to_string());
        Stamp { text: digest(&passage.text), tree, words: Vec::new(), syntax: None }
    }

    /// For a row that also holds each word's analysis.
    pub fn with_words(passage: &Passage) -> Stamp {
        let words = passage.words.iter().map(|word| WordStamp::of(&word.analysis())).collect();
        Stamp {
            words,
            syntax: syntax_digest(passage.attachments()),
            ..Stamp::without_words(passage)
        }
    }

    pub(super) fn parse(written: &str) -> Option<Stamp> {
        let (written, syntax) = match written.split_once(SYNTAX_MARK) {
            Some((rest, syntax)) => (rest, Some(hexadecimal(syntax, 8)?)),
            None => (written, None),
        };
        let pieces: Vec<&str> = written.split('.').collect();
        let [VERSION, text, tree, ref words @ ..] = pieces[..] else { return None };
        let words = words.iter().map(|word| {
            let (lemma, morph) = word.split_at_checked(WORD_DIGITS)?;
            let lemma = hexadecimal(lemma, WORD_DIGITS)?;
            Some(WordStamp { lemma, morph: hexadecimal(morph, WORD_DIGITS)? })
        });
        let words = words.collect::<Option<_>>()?;
        Some(Stamp { text: hexadecimal(text, 8)?, tree: hexadecimal(tree, 8)?, words, syntax })
    }

    /// The [`digest`] of the text that was exported.
    pub(super) fn text(&self) -> u32 {
        self.text
    }

    pub(super) fn fits_tree(&self, tree: &Tree) -> bool {
        self.tree == digest(&tree.to_string())
    }

    /// Whether the words have heads or relations, and others than were exported.
    pub(super) fn shows_edited_syntax(&self, words: &[Analysis]) -> bool {
        let given = words.iter().map(|word| word.dependency.as_ref().and_then(Attachment::given));
        syntax_digest(given).is_some_and(|digest| self.syntax != Some(digest))
    }

    /// Whether it can speak for so many words.
    pub(super) fn covers_words(&self, count: usize) -> bool {
        self.words.len() == count
    }

    pub(super) fn fits_lemma(&self, at: usize, word: &Analysis) -> bool {
        self.words[at].lemma == WordStamp::of(word).lemma
    }

    pub(super) fn fits_morph(&self, at: usize, word: &Analysis) -> bool {
        self.words[at].morph == WordStamp::of(word).morph
    }
}

fn hexadecimal(digits: &str, len: usize) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() == len)
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{VERSION}.{:08x}.{:08x}", self.text, self.tree)?;
        for WordStamp { lemma, morph } in &self.words {
            write!(f, ".{lemma:0WORD_DIGITS$x}{morph:0WORD_DIGITS$x}")?;
        }
        self.syntax.map_or(Ok(()), |syntax| write!(f, "{SYNTAX_MARK}{syntax:08x}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::Morph;

    /// Users keep exports, so these digests may never change.
    #[test]
    fn a_stamp_is_spelt_as_in_every_earlier_export() {
        let word = Analysis {
            lemma: "nox".into(),
            morph: Morph::from_ud("NOUN", "Case=Nom"),
            dependency: None,
        };
        let stamp = Stamp::parse("v1.01b3b15e.8fcaaae8.3b15ea1747").unwrap();
        assert_eq!(stamp.to_string(), "v1.01b3b15e.8fcaaae8.3b15ea1747");
        assert_eq!(stamp.text(), digest("nox"));
        assert!(stamp.fits_tree(&"(event (unk nox))".parse().unwrap()));
        assert!(!stamp.fits_tree(&"(event (trip nox))".parse().unwrap()));
        assert!(stamp.fits_lemma(0, &word) && stamp.fits_morph(0, &word));
    }

    #[test]
    fn a_mangled_stamp_is_none() {
        for written in
            ["", "v1", "v1.0000000.00000000", "v2.00000000.00000000", "v1.00000000.00000000.é"]
        {
            assert_eq!(Stamp::parse(written), None, "{written}");
        }
    }
}
