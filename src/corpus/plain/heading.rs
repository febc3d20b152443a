//! What a line would say if it were a heading. Whether it is one is for the outline to weigh.

use super::line::{Line, is_capitals, is_title_case, is_unpunctuated, width, words};
use super::number::{Frame, Mark, Number, margin, ordinal, roman, spelt};
use crate::corpus::levels::Level;
use crate::corpus::verses::is_long;
use crate::latin::fold;

pub(super) const LONGEST_HEADING: usize = 200;
const TIMES: [&str; 8] = ["aet", "aetat", "aetatis", "age", "aged", "anno", "annorum", "die"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Heading {
    /// `LIBER PRIMVS`
    Book(u32),
    /// `Carmen 5`, `IV.`, `II. ad nautam`, `1.2`
    Part(Part),
    /// A text outside the numbering, with any number: `ARGVMENTVM II`, `PRAEFATIO LIBRI SECVNDI`.
    Apart(Apart, Option<u32>),
    /// An act, a scene or another heading that is no part of a locus.
    Scene,
    /// A list of characters, or the notice of a play's production.
    Cast,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Part {
    pub book: Option<u32>,
    pub number: Number,
    pub kind: PartKind,
    /// Whether words follow the number.
    pub has_title: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum PartKind {
    Named(Level),
    Roman,
    Arabic,
    /// `C.`, `D.` or `L.`
    Initial,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Apart {
    Preface,
    Prologue,
    Argument,
    Epilogue,
    Fragments,
}

impl Apart {
    /// In a locus.
    pub fn name(self) -> &'static str {
        match self {
            Apart::Preface | Apart::Prologue => "pr",
            Apart::Argument => "arg",
            Apart::Epilogue => "ep",
            Apart::Fragments => "fr",
        }
    }
}

impl Part {
    /// Whether it may as well be the date of what it heads.
    pub fn is_year(&self) -> bool {
        self.kind == PartKind::Arabic
            && self.book.is_none()
            && (1000..2100).contains(&self.number.value)
    }
}

/// The level that a folded word names, if a number goes with it.
pub(super) fn level_named(word: &str) -> Option<Level> {
    Some(match word {
        "liber" | "lib" | "book" | "buch" | "liure" | "libro" | "commentarius" => Level::Book,
        "carmen" | "poem" | "ecloga" | "egloga" | "eclogue" | "elegia" | "elegy" | "satura"
        | "satira" | "satire" | "sermo" | "ode" | "epode" | "canto" | "fabula" | "epigramma"
        | "hymnus" | "psalmus" => Level::Poem,
        "epistula" | "epistola" | "epistle" | "letter" => Level::Letter,
        "caput" | "cap" | "capitulum" | "chapter" => Level::Chapter,
        _ => return None,
    })
}

pub(super) fn parse(line: &Line) -> Option<Heading> {
    if line.text.len() > 4 * LONGEST_HEADING || width(&line.text) > LONGEST_HEADING {
        return None;
    }
    // In `EXPLICIT LIBER I. INCIPIT LIBER II.` the second half heads what follows.
    let incipit = line.text.find("INCIPIT ").or_else(|| line.text.find("Incipit "));
    let text = &line.text[incipit.unwrap_or(0)..];
    let numbered = numbered(line);
    // `II. EPISTVLA PRIMA AD NAVTAM` is the second poem.
    if matches!(&numbered, Some(part) if part.kind == PartKind::Roman) && !names_book(text) {
        return numbered.map(Heading::Part);
    }
    unnumbered(line).or_else(|| named(text)).or(numbered.map(Heading::Part))
}

fn names_book(text: &str) -> bool {
    matches!(named(text), Some(Heading::Book(_)))
}

/// Reads the headings that are known by their first word.
fn unnumbered(line: &Line) -> Option<Heading> {
    let words = words(&line.text);
    let stands_out = line.marked || is_capitals(&line.text) || is_title_case(&line.text);
    let first = fold(words.first()?);
    let is_scene = matches!(&*first, "actus" | "act" | "scaena" | "scena" | "scene");
    if is_scene && spelt(&words[1..]).is_some() && (stands_out || words.len() == 2) {
        return Some(Heading::Scene);
    }
    if !(line.opens() && stands_out || line.is_alone() && words.len() <= 3) {
        return None;
    }
    let apart = match &*first {
        "personae" | "dramatis" | "didascalia" => return Some(Heading::Cast),
        "praefatio" | "prefatio" | "praef" | "prooemium" | "proemium" | "preface" => Apart::Preface,
        "prologus" | "prologue" => Apart::Prologue,
        "argumentum" | "periocha" | "argument" => Apart::Argument,
        "epilogus" => Apart::Epilogue,
        "fragmenta" => Apart::Fragments,
        _ if stands_out && words.last().is_some_and(|last| fold(last) == "praefatio") => {
            Apart::Preface
        }
        _ => return None,
    };
    Some(Heading::Apart(apart, book_in_genitive(&words).or_else(|| final_number(&line.text))))
}

/// The 2 of `LIBRI SECVNDI`.
fn book_in_genitive(words: &[&str]) -> Option<u32> {
    let pair = words.windows(2).find(|two| fold(two[0]) == "libri")?;
    roman(pair[1]).or_else(|| ordinal(&format!("{}us", fold(pair[1]).strip_suffix('i')?)))
}

/// Reads `P. VERGILI MARONIS AENEIDOS LIBER PRIMVS`, `Book 2: The fall of Troy`, `Lib. I cap. 3`.
fn named(text: &str) -> Option<Heading> {
    let clauses = text.split([':', '—', '–', '(', ',']).flat_map(|part| part.split(" - "));
    let mut book = None;
    for clause in clauses {
        for (level, number) in named_numbers(clause, clause == text || book.is_some()) {
            if level != Level::Book {
                let kind = PartKind::Named(level);
                return Some(Heading::Part(Part { book, number, kind, has_title: false }));
            }
            book = book.or(Some(number.value));
        }
    }
    book.map(Heading::Book)
}

fn named_numbers(clause: &str, needs_no_capital: bool) -> Vec<(Level, Number)> {
    let words = words(clause);
    let mut found = Vec::new();
    for (at, word) in words.iter().enumerate() {
        let Some(level) = level_named(&fold(word)) else { continue };
        let after = &words[at + 1..];
        let Some((number, length)) = spelt(after) else {
            let before = at.checked_sub(1).and_then(|at| ordinal(words[at]));
            let before = before.filter(|_| level == Level::Book && is_capitals(clause));
            found.extend(before.map(|value| (level, Number::from(value))));
            continue;
        };
        // In a verse such as `hic est liber primus` the word has no capital.
        let stands_out =
            word.starts_with(char::is_uppercase) || words.len() == 2 && needs_no_capital;
        let is_numeral =
            after[0].parse::<u32>().is_ok() || clause.contains(&format!("{}.", after[0]));
        let is_set_off = length == after.len()
            || at == 0 && is_numeral
            || is_capitals(word) && is_capitals(after[0])
            || is_title_case(clause);
        // `EPISTVLA C. PLINII` has no number.
        let is_initial = length < after.len() && matches!(after[0], "C" | "D" | "L");
        if (stands_out || !found.is_empty()) && is_set_off && !is_initial {
            found.push((level, number));
        }
    }
    found
}

/// Reads a line that starts with a number, and has nothing else but a title.
fn numbered(line: &Line) -> Option<Part> {
    let text = line.text.trim_matches(['-', '–', '—', '*', ' ']);
    let text = if line.marked || line.is_alone() { with_stop_for_comma(text) } else { text.into() };
    let (first, title) = text.split_once(' ').unwrap_or((&text, ""));
    let mark = Mark::parse(first)?;
    let has_title = title.contains(char::is_alphabetic);
    if !title.is_empty() && !line.marked && !is_title_after(&mark, title, line) {
        return None;
    }
    let kind = if mark.may_be_initial() && has_title {
        PartKind::Initial
    } else if mark.style.is_roman {
        PartKind::Roman
    } else {
        PartKind::Arabic
    };
    let book = if mark.prefix.is_empty() { None } else { Some(mark.prefix.parse().ok()?) };
    Some(Part { book, number: mark.number, kind, has_title })
}

/// `I, 2` is `I.2`.
fn with_stop_for_comma(text: &str) -> String {
    let parts = text.split_once(',').map(|(book, rest)| (book, rest.trim_start()));
    match parts.filter(|(book, _)| roman(book).is_some()) {
        Some((book, rest)) if rest.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("{book}.{rest}")
        }
        _ => text.to_owned(),
    }
}

/// Gives a heading such as `CAPUT 1` a line of its own, where its paragraph runs on from it.
pub(super) fn part_run_in(lines: Vec<Line>) -> Vec<Line> {
    let mut parted = Vec::with_capacity(lines.len());
    for mut line in lines {
        if let [name, number, rest] = line.text.splitn(3, ' ').collect::<Vec<_>>()[..]
            && name.starts_with(char::is_uppercase)
            && level_named(&fold(name.trim_end_matches('.'))).is_some()
            && Mark::parse(number).is_some_and(|mark| !mark.may_be_initial())
            && (rest.len() > LONGEST_HEADING
                || margin(rest).0.is_some() && !is_title_case(rest) && is_long(rest))
        {
            let text = format!("{name} {number}");
            let rest = rest.to_owned();
            parted.push(Line {
                text,
                gap: line.gap.max(1),
                closes: true,
                marked: true,
                ..line.clone()
            });
            line = Line { text: rest, gap: 1, marked: false, ..line };
        }
        parted.push(line);
    }
    parted
}

/// The number that a heading gives to a division which is known to be a book, or to be none, or either.
pub(in crate::corpus) fn number_in(heading: &str, is_book: Option<bool>) -> Option<String> {
    let text = heading.split_whitespace().collect::<Vec<_>>().join(" ");
    match parse(&Line { text, gap: 1, closes: true, marked: true, ..Line::default() })? {
        Heading::Book(book) if is_book != Some(false) => Some(book.to_string()),
        Heading::Part(Part { book: Some(book), .. }) if is_book == Some(true) => {
            Some(book.to_string())
        }
        Heading::Part(part) if part.kind != PartKind::Initial && !part.is_year() => {
            Some(part.number.to_string())
        }
        Heading::Apart(apart, _) => Some(apart.name().to_owned()),
        _ => None,
    }
}

/// Whether the words after a number are a title, and not a numbered verse or section.
fn is_title_after(mark: &Mark, title: &str, line: &Line) -> bool {
    let words = words(title);
    let capitals = words.iter().filter(|word| word.len() > 2 && is_capitals(word)).count();
    if is_capitals(title) || is_title_case(title) && is_unpunctuated(title) {
        return line.opens() || mark.style.is_roman && mark.style.frame == Frame::Stop;
    }
    let is_set_off = mark.style.frame == Frame::Stop
        || mark.style.is_roman && mark.style.frame == Frame::Square
        || !mark.prefix.is_empty();
    let is_dedication = ["ad", "de", "in"].iter().any(|first| words.first() == Some(first));
    if !line.is_alone() {
        return line.opens()
            && mark.style.is_roman
            && is_set_off
            && is_dedication
            && words.len() <= 5;
    }
    // `I`, `VI`, `DI` and the like are words too, but no longer numeral is.
    let is_long_numeral = mark.style.is_roman && line.text.find(' ') > Some(2);
    if is_long_numeral && mark.style.frame == Frame::Bare && words.len() <= 8 {
        return true;
    }
    let is_phrase =
        is_unpunctuated(title) && words.len() <= 10 || is_dedication && words.len() <= 5;
    let is_phrase = is_phrase && (mark.style.is_roman || words.len() <= 4);
    let is_address = capitals >= 2 || title.ends_with(']') || is_title_case(title);
    is_set_off && (is_phrase || is_address)
}

/// Whether a line ends in an age, a year or a day, as `Anno aetatis 19` does.
pub(super) fn is_date(text: &str) -> bool {
    matches!(words(text)[..], [.., time, number] if TIMES.contains(&&*fold(time)) && Mark::parse(number).is_some())
}

/// The number that ends a title such as `Aeneid IV` or `IN CATILINAM ORATIO PRIMA`.
pub(super) fn final_number(title: &str) -> Option<u32> {
    let words = words(title);
    let [.., before, last] = words[..] else { return None };
    // `Books I-IV` and `Actio II.1` name no one book.
    let is_range = Mark::parse(before).is_some();

    let tens = ordinal(before).unwrap_or(0);
    let spelt = ordinal(last).map(|value| tens + value);
    let value = roman(last).or_else(|| last.parse().ok()).or(spelt)?;
    (value < 150 && !is_range && !is_date(title) && !matches!(last, "C" | "L")).then_some(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<String> {
        let line = Line { text: text.into(), gap: 1, closes: true, ..Line::default() };
        Some(match parse(&line)? {
            Heading::Book(book) => format!("book {book}"),
            Heading::Part(Part { book: Some(book), number, .. }) => format!("{book}.{number}"),
            Heading::Part(part) => part.number.to_string(),
            other => format!("{other:?}"),
        })
    }

    #[test]
    fn headings_give_their_numbers() {
        for (text, expected) in [
            ("AENEIDOS LIBER QVARTVS", "book 4"),
            ("Liber tertius decimus", "book 13"),
            ("Book 2: The fall of Troy", "book 2"),
            ("L. FICTI LIBER PRIMVS NVGAE", "book 1"),
            ("EXPLICIT LIBER I. INCIPIT LIBER II.", "book 2"),
            ("Liber II, caput 3", "2.3"),
            ("Ecloga IX. Lycidas", "9"),
            ("XIVb.", "14b"),
            ("I.XII (3) Marcus Tito Sal. [Rome, 61]", "1.12"),
            ("Actus primus", "Scene"),
        ] {
            assert_eq!(read(text).as_deref(), Some(expected), "{text}");
        }
        for verse in [
            "hic est liber primus",
            "Liber vi magna thyrsum quatit",
            "Carmen primum cano",
            "I nunc et patriae litora quaere tuae",
            "II. Nautae naves deduxerunt.",
        ] {
            assert_eq!(read(verse), None, "{verse}");
        }
    }
}
