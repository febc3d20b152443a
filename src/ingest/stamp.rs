//! The mark on an exported row that tells later what a person has changed in it.

use std::fmt;

use crate::grammar::{Label, Tree};
use crate::label::{Passage, is_automatic, is_paid};
use crate::latin::{Analysis, Attachment};
use crate::own::correction::{Field, WordChange, role_changes};

/// Begins every stamp. It is no digit, so a spreadsheet leaves the stamp as text.
const VERSION: &str = "v1";
/// Comes before the digest of the syntax.
const SYNTAX_MARK: &str = ".s";
/// Comes last, before the fields that were corrected: `t`, or `l`, `i` or `r` and a word's place.
const CORRECTED_MARK: &str = ".x";
/// Comes before a character for the role of each word.
const ROLES_MARK: &str = ".r";
/// The hexadecimal digits kept of a lemma's or an inflection's digest.
const WORD_DIGITS: usize = 5;
/// The number of any label is one digit.
const ROLE_RADIX: u32 = 36;

/// Digests of a row's text, its tree, and each word's lemma and inflection, as they were written.
/// A part of the row that no longer fits its digest has been edited.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Stamp {
    text: u32,
    tree: u32,
    words: Vec<WordStamp>,
    /// Of all the heads and relations together, if the row has any.
    syntax: Option<u32>,
    /// The role of each of the tree's words. Empty in the exports of format 2.
    roles: Vec<Label>,
    /// What was a correction already. None if nothing was, or if the text was emended.
    corrected: Option<Vec<Field>>,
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
        let roles = passage.tree.words().into_iter().map(|(_, label)| label).collect();
        Stamp {
            text: digest(&passage.text),
            tree,
            words: Vec::new(),
            syntax: None,
            roles,
            corrected: None,
        }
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

    /// Notes what tells a corrected passage from the one under its corrections. Only the built-in
    /// labeller's tree can be made again, so any other goes with the corrections whole.
    pub fn over(mut self, passage: &Passage, uncorrected: Option<&Passage>) -> Stamp {
        let Some(uncorrected) = uncorrected.filter(|it| it.text == passage.text) else {
            return self;
        };
        let is_builtins = is_automatic(&uncorrected.labeller) && !is_paid(&uncorrected.labeller);
        let is_by_roles = is_builtins && role_changes(uncorrected, &passage.tree).is_some();
        let mut words = WordChange::all_of(passage);
        words.retain(|word| !word.holds_in(uncorrected));
        let mut fields = Vec::from_iter(words.iter().map(WordChange::field));
        fields.extend((!is_by_roles).then_some(Field::Tree));
        self.corrected = Some(fields);
        self
    }

    pub(super) fn corrected(&self) -> Option<&[Field]> {
        self.corrected.as_deref()
    }

    pub(super) fn parse(written: &str) -> Option<Stamp> {
        let (written, corrected) = match written.split_once(CORRECTED_MARK) {
            Some((rest, fields)) => {
                (rest, Some(fields.split('-').skip(1).map(field).collect::<Option<_>>()?))
            }
            None => (written, None),
        };
        let (written, roles) = written.split_once(ROLES_MARK).unwrap_or((written, ""));
        let roles = roles.chars().map(|c| Label::from_index(c.to_digit(ROLE_RADIX)? as usize));
        let roles = roles.collect::<Option<_>>()?;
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
        Some(Stamp {
            text: hexadecimal(text, 8)?,
            tree: hexadecimal(tree, 8)?,
            words,
            syntax,
            roles,
            corrected,
        })
    }

    /// The [`digest`] of the text that was exported.
    pub(super) fn text(&self) -> u32 {
        self.text
    }

    pub(super) fn fits_tree(&self, tree: &Tree) -> bool {
        self.tree == digest(&tree.to_string())
    }

    /// The tree that was exported, if an edited one differs from it only in the roles of words.
    pub(super) fn exported_tree(&self, edited: &Tree) -> Option<Tree> {
        let mut tree = edited.clone();
        for (at, ((_, role), &exported)) in edited.words().into_iter().zip(&self.roles).enumerate()
        {
            if role != exported {
                tree.move_word(at, exported);
            }
        }
        self.fits_tree(&tree).then_some(tree)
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

fn field(written: &str) -> Option<Field> {
    let (kind, place) = written.split_at_checked(1)?;
    match kind {
        "t" => Some(Field::Tree),
        "l" => place.parse().ok().map(Field::Lemma),
        "i" => place.parse().ok().map(Field::Inflection),
        "r" => place.parse().ok().map(Field::Role),
        _ => None,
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
        if let Some(syntax) = self.syntax {
            write!(f, "{SYNTAX_MARK}{syntax:08x}")?;
        }
        let roles =
            self.roles.iter().filter_map(|it| char::from_digit(it.index() as u32, ROLE_RADIX));
        let roles: String = roles.collect();
        if !roles.is_empty() {
            write!(f, "{ROLES_MARK}{roles}")?;
        }
        let Some(corrected) = &self.corrected else { return Ok(()) };
        f.write_str(CORRECTED_MARK)?;
        corrected.iter().try_for_each(|field| match field {
            Field::Tree => write!(f, "-t"),
            Field::Lemma(place) => write!(f, "-l{place}"),
            Field::Inflection(place) => write!(f, "-i{place}"),
            Field::Role(place) => write!(f, "-r{place}"),
        })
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
