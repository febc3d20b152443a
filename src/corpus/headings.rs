//! What a page prints beside its text: numbers in the margins, and headings.

use crate::latin::fold;

/// Folded words that a book's or a poem's number follows.
const DIVISIONS: [&str; 18] = [
    "liber",
    "lib",
    "book",
    "buch",
    "liure",
    "libro",
    "carmen",
    "poem",
    "ecloga",
    "eclogue",
    "elegia",
    "satura",
    "satire",
    "epistula",
    "epistola",
    "ode",
    "commentarius",
    "canto",
];
const CHAPTERS: [&str; 4] = ["caput", "cap", "capitulum", "chapter"];
/// Folded stems of the Latin ordinals from 1 to 12.
const ORDINALS: [&str; 12] = [
    "prim", "secund", "terti", "quart", "quint", "sext", "septim", "octau", "non", "decim",
    "undecim", "duodecim",
];
const CARDINALS: [&str; 12] = [
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve",
];

/// The value of a Roman numeral in capitals.
pub(crate) fn roman(word: &str) -> Option<u32> {
    const PLACES: [(u32, [&str; 9]); 3] = [
        (100, ["C", "CC", "CCC", "CD", "D", "DC", "DCC", "DCCC", "CM"]),
        (10, ["X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"]),
        (1, ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]),
    ];
    let additive = word.replace("VIIII", "IX").replace("IIII", "IV");
    let (mut rest, mut value) = (&*additive, 0);
    for (place, digits) in PLACES {
        let matching = (1..).zip(digits).filter(|(_, digit)| rest.starts_with(digit));
        if let Some((count, digit)) = matching.max_by_key(|(_, digit)| digit.len()) {
            (rest, value) = (&rest[digit.len()..], value + count * place);
        }
    }
    (rest.is_empty() && value > 0).then_some(value)
}

fn ordinal(word: &str) -> Option<u32> {
    let folded = fold(word);
    let stem = ["us", "um", "a"].iter().find_map(|ending| folded.strip_suffix(ending))?;
    let tens = [(20, "uicesim"), (18, "duodeuicesim"), (19, "undeuicesim"), (30, "tricesim")];
    (1..).zip(ORDINALS).chain(tens).find(|&(_, known)| known == stem).map(|(value, _)| value)
}

/// The number that these words spell, and nothing else: `4`, `IV`, `Four`, `tertius decimus`.
fn number(words: &[&str]) -> Option<u32> {
    match *words {
        [word] => word.parse().ok().or_else(|| roman(&word.to_uppercase())).or_else(|| {
            let cardinal = (1..).zip(CARDINALS).find(|(_, name)| name.eq_ignore_ascii_case(word));
            ordinal(word).or(cardinal.map(|(value, _)| value))
        }),
        [first, second] => Some(ordinal(first)? + ordinal(second)?),
        _ => None,
    }
}

fn words(line: &str) -> Vec<&str> {
    line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

/// A heading that gives a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Division {
    /// Named as a book: `LIBER PRIMVS`.
    Book(u32),
    /// A poem, a chapter or a bare numeral, which may stand inside a book.
    Part(u32),
}

/// Reads `P. VERGILI MARONIS AENEIDOS LIBER PRIMVS`, `Book 2: The fall of Troy` or `IV.`
pub(super) fn division(line: &str) -> Option<Division> {
    if line.len() > 120 {
        return None;
    }
    if let [word] = words(line)[..] {
        return roman(word).map(Division::Part);
    }
    let mut clauses = line.split([':', '—', '–', '(', ',']).flat_map(|part| part.split(" - "));
    clauses.find_map(|clause| {
        let words = words(clause);
        let (at, name) = words
            .iter()
            .map(|word| fold(word))
            .enumerate()
            .find(|(_, word)| DIVISIONS.contains(&&**word) || CHAPTERS.contains(&&**word))?;
        // In a verse such as `hic est liber primus` the word has no capital.
        let stands_out =
            words[at].starts_with(char::is_uppercase) || words.len() == 2 && clause == line;
        let after = &words[at + 1..];
        let titled = || {
            let first = *after.first().filter(|_| at == 0)?;
            let is_numeral = first.parse::<u32>().is_ok() || clause.contains(&format!("{first}."));
            number(&[first]).filter(|_| is_numeral)
        };
        let value = number(after).or_else(titled).filter(|_| stands_out)?;
        let is_book = DIVISIONS[..6].contains(&&*name) || name == "commentarius";
        Some(if is_book { Division::Book(value) } else { Division::Part(value) })
    })
}

/// The numeral that ends a title such as `Aeneid IV`.
pub(super) fn final_numeral(title: &str) -> Option<u32> {
    roman(words(title).last()?)
}

pub(super) fn is_capitals(line: &str) -> bool {
    line.contains(char::is_uppercase) && !line.contains(char::is_lowercase)
}

/// Whether a line has few words, and all but the little ones start with a capital.
pub(super) fn is_title_case(line: &str) -> bool {
    let words = words(line);
    let little = ["a", "ad", "and", "by", "de", "et", "in", "of", "on", "the"];
    let capital = |word: &&str| !word.starts_with(char::is_lowercase);
    words.len() <= 8
        && words.first().is_some_and(capital)
        && words.iter().all(|word| capital(word) || little.contains(word))
}

/// A number in a margin or before a section: `5`, `5.`, `[5]`, `565a`, `1.5`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Number<'a> {
    /// What stands before the last dot; empty if there is none.
    pub book: &'a str,
    pub value: u32,
    /// The letter after the digits, if any.
    pub letter: &'a str,
    pub bracketed: bool,
}

impl Number<'_> {
    pub fn parse(word: &str) -> Option<Number<'_>> {
        let inner = word.trim_start_matches(['[', '(', '{', '§']);
        let bracketed = inner.len() < word.len();
        let inner = inner.trim_end_matches([']', ')', '}', '.', ':']);
        let (book, last) = inner.rsplit_once(['.', ':']).unwrap_or(("", inner));
        let digits = last.strip_suffix(|c: char| c.is_ascii_lowercase()).unwrap_or(last);
        let is_numeric = |text: &str| text.bytes().all(|b| b.is_ascii_digit() || b == b'.');
        let value = digits.parse().ok().filter(|&value| value < 1_000_000 && is_numeric(digits))?;
        is_numeric(book).then_some(Number { book, value, letter: &last[digits.len()..], bracketed })
    }
}

/// Takes the number off either end of a verse, even if no space sets it off.
pub(super) fn margin(line: &str) -> (Option<Number<'_>>, &str) {
    let (first, after) = line.split_once(' ').unwrap_or((line, ""));
    let (before, last) = line.rsplit_once(' ').unwrap_or(("", line));
    let digit = |c: char| c.is_ascii_digit();
    let (no_lead, no_tail) = (line.trim_start_matches(digit), line.trim_end_matches(digit));
    let ways = [
        (first, after),
        (last, before),
        (&line[..line.len() - no_lead.len()], no_lead),
        (&line[no_tail.len()..], no_tail),
    ];
    let mut read = ways.into_iter().map(|(number, text)| (Number::parse(number), text));
    read.find(|(number, _)| number.is_some()).unwrap_or((None, line))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_give_their_numbers() {
        for (line, number) in [
            ("AENEIDOS LIBER QVARTVS", Division::Book(4)),
            ("Liber tertius decimus", Division::Book(13)),
            ("Book 2: The fall of Troy", Division::Book(2)),
            ("Ecloga IX. Lycidas", Division::Part(9)),
            ("XIV.", Division::Part(14)),
        ] {
            assert_eq!(division(line), Some(number), "{line}");
        }
        for verse in ["hic est liber primus", "Liber vi magna thyrsum quatit", "Carmen primum cano"]
        {
            assert_eq!(division(verse), None, "{verse}");
        }
    }
}
