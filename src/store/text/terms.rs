//! The fields of the text index, both with positions, and how a word's lemma is spelt as a term.

use tantivy::schema::Field;

use crate::grammar::Label;

/// Folded words. A word with an enclitic is there without it too, followed by [`HOST`].
pub(super) const FORM: Field = Field::from_field_id(0);
/// One term a word: see [`LemmaKey`].
pub(super) const LEMMA: Field = Field::from_field_id(1);

/// Marks a word that had an enclitic. It sorts before any letter.
pub(super) const HOST: u8 = LemmaKey::MARKS[0];

/// What a word of a passage may be asked to be. All three are folded.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum WordTerm {
    /// Spelt just so.
    Form(String),
    /// Spelt so, and then an enclitic.
    Host(String),
    /// Any form of this lemma.
    Lemma(String),
}

/// What the text index knows of a word besides its spelling. Its term is the folded lemma and
/// two more bytes, so all the uses of a lemma lie together in the dictionary.
pub(crate) struct LemmaKey<'a> {
    pub lemma: &'a [u8],
    pub label: Option<Label>,
    pub content: bool,
}

impl<'a> LemmaKey<'a> {
    /// These sort before any letter.
    pub(super) const MARKS: [u8; 2] = *b"!#";

    pub(super) fn ending(label: Option<Label>, content: bool) -> [u8; 2] {
        [Self::MARKS[usize::from(content)], label.map_or(b'0', |label| b'A' + label.index() as u8)]
    }

    pub(super) fn parse(term: &'a [u8]) -> Option<LemmaKey<'a>> {
        let (lemma, &[mark, label]) = term.split_last_chunk()?;
        let label = Label::from_index(label.wrapping_sub(b'A').into());
        Some(LemmaKey { lemma, label, content: mark == Self::MARKS[1] })
    }
}
