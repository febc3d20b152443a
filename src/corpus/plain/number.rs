//! Numbers as pages print them: `5`, `565a`, `[1.5]`, `XIVb.`, `quartus decimus`.

use std::fmt;

use crate::latin::fold;

/// Folded stems of the Latin ordinals from 1 to 12.
const ORDINALS: [&str; 12] = [
    "prim", "secund", "terti", "quart", "quint", "sext", "septim", "octau", "non", "decim",
    "undecim", "duodecim",
];
const HIGHER_ORDINALS: [(u32, &str); 7] = [
    (18, "duodeuicesim"),
    (19, "undeuicesim"),
    (20, "uicesim"),
    (20, "uicensim"),
    (20, "uigesim"),
    (30, "tricesim"),
    (40, "quadragesim"),
];
const CARDINALS: [&str; 12] = [
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve",
];
const LARGEST: u32 = 999_999;

/// The value of a Roman numeral in capitals.
pub(crate) fn roman(word: &str) -> Option<u32> {
    const PLACES: [(u32, [&str; 9]); 3] = [
        (100, ["C", "CC", "CCC", "CD", "D", "DC", "DCC", "DCCC", "CM"]),
        (10, ["X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"]),
        (1, ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]),
    ];
    if !word.starts_with(['I', 'V', 'X', 'L', 'C', 'D']) {
        return None;
    }
    let subtractive = match word {
        "IL" => "XLIX".to_owned(),
        "IC" => "XCIX".to_owned(),
        _ => word
            .replace("VIIII", "IX")
            .replace("IIII", "IV")
            .replace("LXXXX", "XC")
            .replace("XXXX", "XL"),
    };
    let mut rest = &*subtractive;
    let mut value = 0;
    for (place, digits) in PLACES {
        let matching = (1..).zip(digits).filter(|(_, digit)| rest.starts_with(digit));
        if let Some((count, digit)) = matching.max_by_key(|(_, digit)| digit.len()) {
            rest = &rest[digit.len()..];
            value += count * place;
        }
    }
    rest.is_empty().then_some(value)
}

pub(super) fn ordinal(word: &str) -> Option<u32> {
    let folded = fold(word);
    let stem = ["us", "um", "a"].iter().find_map(|ending| folded.strip_suffix(ending))?;
    let mut known = (1..).zip(ORDINALS).chain(HIGHER_ORDINALS);
    known.find(|&(_, known)| known == stem).map(|(value, _)| value)
}

/// The number that the first words spell (`4`, `iv`, `Four`, `tertius decimus`), and how many do.
pub(super) fn spelt(words: &[&str]) -> Option<(Number, usize)> {
    let first = *words.first()?;
    if let Some(value) = ordinal(first) {
        let second = words.get(1).and_then(|word| ordinal(word));
        return Some((
            Number::from(value + second.unwrap_or(0)),
            1 + usize::from(second.is_some()),
        ));
    }
    let cardinal = (1..).zip(CARDINALS).find(|(_, name)| name.eq_ignore_ascii_case(first));
    let number = cardinal.map(|(value, _)| Number::from(value));
    let number = number.or_else(|| Number::arabic(first)).or_else(|| Number::roman(first));
    Some((number.or_else(|| roman(&first.to_uppercase()).map(Number::from))?, 1))
}

/// The number of a verse, poem or section, with the letter of one that was put in later.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Number {
    pub value: u32,
    pub letter: Option<char>,
}

impl Number {
    fn arabic(word: &str) -> Option<Number> {
        let letter = word.chars().next_back().filter(char::is_ascii_lowercase);
        let digits = &word[..word.len() - usize::from(letter.is_some())];
        let is_numeric = digits.bytes().all(|byte| byte.is_ascii_digit());
        let value = digits.parse().ok().filter(|&value| is_numeric && value <= LARGEST)?;
        Some(Number { value, letter })
    }

    fn roman(word: &str) -> Option<Number> {
        if let Some(value) = roman(word) {
            return Some(Number::from(value));
        }
        // `VIA` and `Da` are words, and `LA` or `CA` is a speaker.
        let digits = word.strip_suffix(['a', 'b', 'c', 'A', 'B']).filter(|_| word != "VIA")?;
        let value = roman(digits).filter(|_| !matches!(digits, "C" | "D" | "L"))?;
        Some(Number { value, letter: word.chars().next_back().map(|c| c.to_ascii_lowercase()) })
    }

    /// Whether it is one of those that margins print as a matter of course.
    pub fn is_round(self) -> bool {
        self.value.is_multiple_of(5) && self.letter.is_none()
    }
}

impl From<u32> for Number {
    fn from(value: u32) -> Number {
        Number { value, letter: None }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.value)?;
        self.letter.map_or(Ok(()), |letter| write!(f, "{letter}"))
    }
}

/// What stands around a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Frame {
    Square,
    Round,
    SectionSign,
    Stop,
    Bare,
}

/// How a number is printed. A page prints the numbers of one rank alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Style {
    pub is_roman: bool,
    pub frame: Frame,
}

/// A word that is a number.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Mark {
    /// The divisions before the last, in figures: `1` for `I.5`. Empty if there are none.
    pub prefix: String,
    pub number: Number,
    pub style: Style,
}

impl Mark {
    pub fn parse(word: &str) -> Option<Mark> {
        let frame = match word.chars().next()? {
            '[' | '{' => Frame::Square,
            '(' => Frame::Round,
            '§' => Frame::SectionSign,
            _ if word.ends_with(['.', ':', ')']) => Frame::Stop,
            _ => Frame::Bare,
        };
        let inner = word.trim_start_matches(['[', '(', '{', '§']);
        let mut divisions = inner.trim_end_matches([']', ')', '}', '.', ':']).split(['.', ':']);
        let first = divisions.next()?;
        let arabic = Number::arabic(first);
        let mut number = arabic.or_else(|| Number::roman(first))?;
        let mut outer = Vec::new();
        for division in divisions {
            // `D.D.` and `L.L.` are abbreviations.
            if matches!(first, "C" | "D" | "L") {
                return None;
            }
            outer.push(number.to_string());
            number = spelt(&[division])?.0;
        }
        Some(Mark {
            prefix: outer.join("."),
            number,
            style: Style { is_roman: arabic.is_none(), frame },
        })
    }

    /// Whether it could as well be the initial of Gaius, Decimus or Lucius.
    pub fn may_be_initial(&self) -> bool {
        self.style.is_roman && self.prefix.is_empty() && matches!(self.number.value, 50 | 100 | 500)
    }
}

/// A margin's figures. Of `159-160`, `23a,22b` or `29(1.5.1)` the first number counts.
fn figures(word: &str) -> Option<Mark> {
    let is_range = word
        .trim_end_matches(|c: char| c.is_ascii_lowercase() || c == ')')
        .ends_with(|c: char| c.is_ascii_digit());
    let first = word.split_once(['-', '–', ',', '(', '/']).filter(|_| is_range);
    Mark::parse(word).or_else(|| Mark::parse(first?.0)).filter(|mark| !mark.style.is_roman)
}

/// Takes the number off either end of a verse, even if no space sets it off.
pub(super) fn margin(line: &str) -> (Option<Mark>, &str) {
    let (before, last) = line.rsplit_once(' ').unwrap_or(("", line));
    let no_lead = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let no_tail = line.trim_end_matches(|c: char| c.is_ascii_digit());
    let ways = [
        line.split_once(' ').unwrap_or((line, "")),
        (last, before),
        (&line[..line.len() - no_lead.len()], no_lead),
        (&line[no_tail.len()..], no_tail),
    ];
    let mut read = ways.into_iter().map(|(number, text)| (figures(number), text));
    read.find(|(mark, _)| mark.is_some()).unwrap_or((None, line))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_give_their_numbers_and_words_give_none() {
        for (word, prefix, number) in
            [("[12]", "", "12"), ("XIVb.", "", "14b"), ("IL.", "", "49"), ("I.XII", "1", "12")]
        {
            let mark = Mark::parse(word).unwrap();
            assert_eq!((&*mark.prefix, &*mark.number.to_string()), (prefix, number));
        }
        for word in ["VIA", "Id.", "VIX", "Da", "a", "[in]", "99999999999"] {
            assert_eq!(Mark::parse(word), None, "{word}");
        }
    }
}
