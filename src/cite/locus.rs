//! A place in a work, as it is stored or as someone typed it.

use std::cmp::Ordering;
use std::fmt;

use crate::corpus::natural_order;

/// Starts the suffix of a locus that its file gives again: `1.5~2`.
const REPEAT: char = '~';
/// Starts the suffix of a piece of a split prose section: `1.5#1`.
const PIECE: char = '#';

/// A locus such as `4.628`, `1.pr.3` or `565a`: divisions from the largest to the smallest.
///
/// Two loci are equal if their divisions are, whatever the separators, capitals and leading
/// zeros: `4, 628`, `4:628` and `04.628` are all `4.628`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Locus<'a>(&'a str);

pub(super) fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, '.' | ',' | ':' | '_')
}

/// The ways in which editions and scholars write a preface, which is `pr` for all.
const PREFACES: [&str; 4] = ["praef", "praefatio", "pref", "preface"];

fn standard_division(division: &str) -> &str {
    let is_preface = PREFACES.iter().any(|word| word.eq_ignore_ascii_case(division));
    if is_preface { "pr" } else { unpadded(division) }
}

/// `007` as `7`, and `00` as `0`.
fn unpadded(mut division: &str) -> &str {
    while matches!(division.as_bytes(), [b'0', b'0'..=b'9', ..]) {
        division = &division[1..];
    }
    division
}

impl<'a> Locus<'a> {
    pub fn new(text: &'a str) -> Locus<'a> {
        Locus(text.trim_end_matches(is_separator))
    }

    pub(super) fn as_str(self) -> &'a str {
        self.0
    }

    /// The divisions as they are written, the last with its suffix.
    pub(super) fn divisions(self) -> impl Iterator<Item = &'a str> {
        self.0.split(is_separator).filter(|division| !division.is_empty())
    }

    /// The characters by which loci are told apart, with a full stop after each division.
    fn significant_chars(self) -> impl Iterator<Item = char> {
        let divisions = self.divisions().map(standard_division);
        divisions.flat_map(|division| division.chars().chain(['.'])).flat_map(char::to_lowercase)
    }

    /// The one spelling that all equal loci share.
    pub fn spelling(self) -> String {
        let mut spelling: String = self.significant_chars().collect();
        spelling.pop();
        spelling
    }

    /// Without the suffix of a repeat or of a piece.
    pub fn without_suffix(self) -> Locus<'a> {
        self.0.split_once([REPEAT, PIECE]).map_or(self, |(bare, _)| Locus::new(bare))
    }

    /// The prose section that this is a piece of, if it is one.
    pub fn split_section(self) -> Option<Locus<'a>> {
        self.0.split_once(PIECE).map(|(section, _)| Locus::new(section))
    }

    /// The largest division, if there is a smaller one.
    pub fn book(self) -> Option<&'a str> {
        self.0.split_once('.').map(|(book, _)| book.trim())
    }

    pub(super) fn depth(self) -> usize {
        self.divisions().count()
    }

    /// The larger divisions and the last: `1.2` and `3#1` of `1.2.3#1`.
    pub(super) fn split_last(self) -> Option<(Locus<'a>, Locus<'a>)> {
        let (larger, last) = self.0.rsplit_once(is_separator)?;
        Some((Locus::new(larger), Locus::new(last)))
    }

    /// Its last two divisions, and any before them.
    pub(super) fn book_poem_and_line(self) -> Option<(Option<Locus<'a>>, Locus<'a>, Locus<'a>)> {
        let (larger, line) = self.split_last()?;
        let (book, poem) =
            larger.split_last().map_or((None, larger), |(book, poem)| (Some(book), poem));
        Some((book, poem, line))
    }

    /// Whether it ends a work of so many passages that counts its lines through its acts and scenes.
    pub(super) fn counts_through(self, passages: usize) -> bool {
        self.split_last()
            .and_then(|(_, line)| line.number())
            .is_some_and(|line| line > passages as u64 / 2)
    }

    /// If it is one number, with or without a suffix.
    pub(super) fn number(self) -> Option<u64> {
        self.without_suffix().0.parse().ok()
    }

    /// What follows `prefix`, if the locus lies in that: `1.5` of `aug.1.5`.
    pub(super) fn after(self, prefix: Locus) -> Option<Locus<'a>> {
        // Every verse of the Bible is held against every book, and nearly all part at the first letter.
        let [own, other] =
            [self, prefix].map(|it| it.0.bytes().next().filter(u8::is_ascii_alphabetic));
        if own.zip(other).is_some_and(|(own, other)| !own.eq_ignore_ascii_case(&other)) {
            return None;
        }
        let (end, _) = self.0.match_indices(is_separator).nth(prefix.depth().checked_sub(1)?)?;
        let (start, rest) = self.0.split_at(end);
        (Locus::new(start) == prefix).then(|| Locus::new(rest.trim_start_matches(is_separator)))
    }

    /// Whether it repeats a tag that is a range, as `5-9~2` does.
    pub(super) fn is_later_row_of_block(self) -> bool {
        self.0.split_once(REPEAT).is_some_and(|(tag, _)| tag.contains('-'))
    }

    /// All that the locus lies in, itself included: `1.5#2` gives `1`, `1.5` and `1.5#2`.
    fn enclosing(self) -> impl Iterator<Item = Locus<'a>> {
        let ends = self.0.match_indices(['.', REPEAT, PIECE]).map(|(at, _)| at);
        ends.map(move |end| Locus::new(&self.0[..end])).chain([self])
    }

    /// Orders loci as people do: 1.9 before 1.10.
    pub(super) fn order(self, other: Locus) -> Ordering {
        natural_order(self.0, other.0)
    }

    /// The positions of the passage that this locus names or, if there is only a split section
    /// there, of its pieces.
    pub(super) fn passages_among(self, loci: &[Locus]) -> Vec<usize> {
        let whole = self.positions_of_equals(loci.iter().copied().enumerate());
        if let Some(&first) = whole.first() {
            return vec![first];
        }
        self.positions_of_equals(loci.iter().map(|locus| locus.without_suffix()).enumerate())
    }

    /// The positions of all that lies in this book, poem, section or line.
    pub(super) fn contents_among(self, loci: &[Locus]) -> Vec<usize> {
        let numbered = loci.iter().enumerate();
        let enclosing =
            numbered.flat_map(|(at, locus)| locus.enclosing().map(move |outer| (at, outer)));
        self.positions_of_equals(enclosing)
    }

    /// An edition may have both `1.01` and `1.1`. Then the zeros that were typed choose.
    fn positions_of_equals<'b>(self, loci: impl Iterator<Item = (usize, Locus<'b>)>) -> Vec<usize> {
        let mut equals: Vec<_> = loci.filter(|&(_, locus)| locus == self).collect();
        if equals.iter().any(|&(_, locus)| self.is_padded_like(locus)) {
            equals.retain(|&(_, locus)| self.is_padded_like(locus));
        }
        equals.into_iter().map(|(at, _)| at).collect()
    }

    fn is_padded_like(self, equal: Locus) -> bool {
        self.divisions().map(str::len).eq(equal.divisions().map(str::len))
    }
}

impl<'b> PartialEq<Locus<'b>> for Locus<'_> {
    fn eq(&self, other: &Locus<'b>) -> bool {
        // The last digit settles most comparisons, and a work may have 100,000 loci.
        if let (Some(own), Some(others)) = (self.0.bytes().last(), other.0.bytes().last())
            && own.is_ascii_digit()
            && own != others
        {
            return false;
        }
        self.significant_chars().eq(other.significant_chars())
    }
}

impl fmt::Display for Locus<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_capitals_and_padding_do_not_matter() {
        for (typed, spelling) in [
            ("4, 628", "4.628"),
            ("04:0628.", "4.628"),
            ("1 Samuel 3.00", "1.samuel.3.0"),
            ("05A#2", "5a#2"),
        ] {
            assert_eq!(Locus::new(typed).spelling(), spelling);
            assert_eq!(Locus::new(typed), Locus::new(spelling));
        }
        assert_ne!(Locus::new("1.10"), Locus::new("1.1"));
        assert_ne!(Locus::new("1.11"), Locus::new("11.1"));
    }

    #[test]
    fn a_locus_names_a_passage_and_holds_what_lies_in_it() {
        let loci = ["1.01", "1.1", "1.1~2", "1.2#1", "1.2#2", "10.1"].map(Locus::new);
        for (typed, passages, contents) in [
            ("1", &[][..], &[0, 1, 2, 3, 4][..]),
            ("1.1", &[1], &[1, 2]),
            ("1.01", &[0], &[0]),
            ("1.1~2", &[2], &[2]),
            ("1.02", &[3, 4], &[3, 4]),
            ("", &[], &[]),
        ] {
            assert_eq!(Locus::new(typed).passages_among(&loci), passages, "{typed}");
            assert_eq!(Locus::new(typed).contents_among(&loci), contents, "{typed}");
        }
    }
}
