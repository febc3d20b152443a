//! Plain text, as pasted from a website or saved by a word processor.

use super::Unit;
use super::assemble::is_long;
use super::clean::{has_word, is_invisible, unescaped};
use super::headings::{self, Division, Number, is_capitals, is_title_case, margin};
use super::names::joined;
use super::numbering::counted;
use super::reading::{RawPassage, RawText, Warnings};

const HEADING: &str = "a title or heading was left out of the text";
const STRAY: &str = "a number that fits no line was left out";
/// The characters, beside `\n`, with which word processors end a line.
const BREAKS: [char; 4] = ['\u{b}', '\u{c}', '\u{2028}', '\u{2029}'];

/// A line that is not blank.
struct Line {
    number: usize,
    text: String,
    /// Whether a blank line, or the top of the file, is above it.
    opens: bool,
    /// Whether a blank line, or the end of the file, is below it.
    closes: bool,
    indented: bool,
}

/// A verse's line in the file, the number in its margin, and its text.
type Verse<'a> = (usize, Option<Number<'a>>, &'a str);

/// The lines between two numbered headings.
#[derive(Default)]
struct Section<'a> {
    /// The locus of the book or poem; empty if there is none.
    name: String,
    lines: Vec<&'a Line>,
}

pub(super) fn read(text: &str, unit: Unit) -> RawText {
    let lines = lines(text);
    let mut reading = RawText::default();
    let sections = sections(&lines, &mut reading);
    let body: Vec<&Line> = sections.iter().flat_map(|section| &section.lines).copied().collect();
    let wrapped = is_wrapped(&body);
    let long = body.iter().filter(|line| is_long(margin(&line.text).1)).count();
    let prose = wrapped || long * 10 > body.len();
    reading.prose = Some(prose);
    for section in &sections {
        if prose && unit != Unit::Line {
            prose_rows(section, wrapped, &mut reading.rows);
        } else {
            verse_rows(section, &mut reading);
        }
    }
    reading
}

fn lines(text: &str) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    let mut opens = true;
    for (number, written) in (1..).zip(text.lines()) {
        for written in unescaped(written).replace(is_invisible, "").split(BREAKS) {
            let text = written.split_whitespace().collect::<Vec<_>>().join(" ");
            let blank = text.is_empty();
            if let Some(above) = lines.last_mut().filter(|_| !opens) {
                above.closes = blank;
            }
            if !blank {
                let indented = written.starts_with(char::is_whitespace);
                lines.push(Line { number, text, opens, closes: true, indented });
            }
            opens = blank;
        }
    }
    lines
}

/// Parts the text at its numbered headings, and leaves every heading out.
fn sections<'a>(lines: &'a [Line], reading: &mut RawText) -> Vec<Section<'a>> {
    let most =
        |test: &dyn Fn(&Line) -> bool| lines.iter().filter(|l| test(l)).count() * 2 > lines.len();
    let all_capitals = most(&|line| is_capitals(&line.text));
    // Where most lines stand alone, that is no sign of a heading.
    let spaced = most(&|line| line.opens && line.closes && !is_long(&line.text));
    let divisions: Vec<_> = lines.iter().map(|line| headings::division(&line.text)).collect();
    let first_division = divisions.iter().take(5).position(Option::is_some).unwrap_or(0);
    let mut sections = vec![Section::default()];
    let (mut book, mut part) = (None, None);
    let mut at_top = true;
    for (at, line) in lines.iter().enumerate() {
        let text = &*line.text;
        let alone = line.opens && line.closes;
        let unpunctuated = text.ends_with(|c: char| c.is_alphanumeric() || c == ')');
        let words = text.split(' ').count();
        let is_title = lines.len() > 1
            && !is_long(text)
            && text.contains(char::is_alphabetic)
            && (text.starts_with('#')
                || text.starts_with("http") && words == 1
                || !all_capitals && is_capitals(text) && (at_top || alone || words <= 3)
                || !all_capitals
                    && is_title_case(text)
                    && unpunctuated
                    && (alone || at_top && (line.closes || sections.len() == 1))
                || at < first_division && unpunctuated
                || at_top
                    && alone
                    && unpunctuated
                    && margin(text).0.is_none()
                    && (!spaced || words <= 3));
        // A number that stands alone heads a poem if it counts on from the last one.
        let bare = Number::parse(text)
            .filter(|number| number.book.is_empty() && number.letter.is_empty() && line.opens)
            .filter(|number| number.value == part.unwrap_or(0) + 1 && (part.is_some() || at_top))
            .map(|number| Division::Part(number.value));
        let titled = || headings::final_numeral(text).filter(|_| is_title).map(Division::Book);
        match divisions[at].or(bare).or_else(titled) {
            Some(Division::Book(number)) => (book, part) = (Some(number), None),
            Some(Division::Part(number)) => part = Some(number),
            None => {
                if is_title {
                    reading.warnings.add(HEADING, line.number);
                } else if let Some(section) = sections.last_mut() {
                    section.lines.push(line);
                    at_top = false;
                }
                continue;
            }
        }
        let name: Vec<String> = book.iter().chain(&part).map(u32::to_string).collect();
        sections.push(Section { name: name.join("."), lines: Vec::new() });
        at_top = true;
    }
    sections
}

/// Whether the lines are prose that was broken at a margin.
fn is_wrapped(lines: &[&Line]) -> bool {
    let width = |line: &Line| margin(&line.text).1.chars().count();
    let Some(widest) = lines.iter().map(|line| width(line)).max() else { return false };
    let running: Vec<_> =
        lines.windows(2).filter(|two| !two[0].closes && !two[1].indented).collect();
    // A line is full if the next word would not have fitted on it.
    let is_full = |two: &[&Line]| {
        let next = two[1].text.split(' ').next().unwrap_or_default();
        width(two[0]) + 1 + next.chars().count() > widest
    };
    let count = |test: &dyn Fn(&[&Line]) -> bool| running.iter().filter(|two| test(two)).count();
    let (full, wide) = (count(&is_full), count(&|two| width(two[0]) > 60));
    let ends_sentence = count(&|two| two[0].text.ends_with(['.', '?', '!']));
    // Hexameters are of much the same length, so narrow lines need more proof than wide ones.
    let filled = running.len() >= 12 && full * 100 >= running.len() * 95;
    (filled || wide * 3 > running.len() * 2) && ends_sentence * 2 < running.len()
}

/// A row a line, numbered as in the margins.
fn verse_rows(section: &Section, reading: &mut RawText) {
    let mut verses: Vec<Verse> = Vec::new();
    let (mut pending, mut last) = (None, None);
    for line in &section.lines {
        let (number, text) = margin(&line.text);
        match number {
            // A number on a line of its own belongs to the verse above or to the one below.
            Some(number) if !has_word(text) => {
                let count = last.unwrap_or(verses.len() as u32);
                match verses.last_mut() {
                    Some(above) if number.value == count => above.1 = Some(number),
                    _ if last.is_none() || number.value.abs_diff(count) <= 5 => {
                        pending = Some(number)
                    }
                    _ => reading.warnings.add(STRAY, line.number),
                }
            }
            None if !has_word(text) => {
                reading.warnings.add("a row without words was left out", line.number);
            }
            _ => {
                let number = number.or(pending.take());
                last = number.map(|number| number.value).or(last.map(|last| last + 1));
                verses.push((line.number, number, text));
            }
        }
    }
    drop_note_marks(&mut verses, &mut reading.warnings);
    let given: Vec<_> = verses.iter().map(|(_, number, _)| number.map(|it| it.value)).collect();
    let mut book = verses.iter().find_map(|verse| verse.1).map_or("", |number| number.book);
    for ((line, number, text), count) in verses.into_iter().zip(counted(&given)) {
        book = number.map(|number| number.book).filter(|book| !book.is_empty()).unwrap_or(book);
        let place = format!("{count}{}", number.map_or("", |number| number.letter));
        let locus = joined(if book.is_empty() { &section.name } else { book }, place);
        reading.rows.push(RawPassage::new(line, locus, text));
    }
}

/// Takes away the numbers that are marks of footnotes: neither round nor in step with another.
fn drop_note_marks(verses: &mut [Verse], warnings: &mut Warnings) {
    let numbered = (0..).zip(&*verses).filter_map(|(at, verse)| Some((at, verse.1?)));
    let offsets: Vec<i64> = numbered.map(|(at, number)| i64::from(number.value) - at).collect();
    let mut believed = 1;
    let numbered = verses.iter_mut().enumerate().filter(|(_, verse)| verse.1.is_some());
    for (count, (at, (line, number, _))) in numbered.enumerate() {
        let offset = offsets[count];
        let is_in_step = offset == believed || offsets.get(count + 1) == Some(&offset);
        // Where every line is numbered, the editor may have moved any of them.
        let is_expected = at == count && (at > 0 || offsets.len() == 1 || offset > 9);
        let is_bare = |it: &mut Number| {
            !it.value.is_multiple_of(5) && it.letter.is_empty() && it.book.is_empty()
        };
        match number.take_if(|it| is_bare(it) && !is_in_step && !is_expected) {
            Some(_) => warnings.add(STRAY, *line),
            None => believed = offset,
        }
    }
}

/// The paragraphs of a section with their first lines; words broken at a margin are joined.
fn paragraphs(section: &Section, wrapped: bool) -> Vec<(usize, String)> {
    let indents = section.lines.iter().any(|line| !line.indented);
    let mut paragraphs: Vec<(usize, String)> = Vec::new();
    for line in &section.lines {
        match paragraphs.last_mut() {
            Some((_, text)) if wrapped && !line.opens && !(indents && line.indented) => {
                match text.strip_suffix('-').filter(|rest| rest.ends_with(char::is_alphabetic)) {
                    Some(rest) => text.truncate(rest.len()),
                    None => text.push(' '),
                }
                text.push_str(&line.text);
            }
            _ => paragraphs.push((line.number, line.text.clone())),
        }
    }
    paragraphs
}

/// A row a numbered section or, in a text without numbers, a row a paragraph.
fn prose_rows(section: &Section, wrapped: bool, rows: &mut Vec<RawPassage>) {
    // The number that opened the last numbered paragraph, and whether it was in brackets.
    let mut chapter: Option<(String, bool)> = None;
    for (count, (line, text)) in (1..).zip(paragraphs(section, wrapped)) {
        let mut outer = joined(&section.name, count);
        let mut row = RawPassage::new(line, outer.clone(), "");
        if let Some((name, _)) = &chapter {
            outer.clone_from(name);
        }
        let mut continues = chapter.is_some();
        for (at, word) in text.split(' ').enumerate() {
            let Some(number) = section_number(word, at == 0) else {
                let open = rows.last_mut().filter(|_| continues).unwrap_or(&mut row);
                open.passage.text.extend([" ", word]);
                continue;
            };
            let place = format!("{}{}", number.value, number.letter);
            let book = if number.book.is_empty() { &section.name } else { number.book };
            // Numbers of one style are of one rank: `[1] 1 Gallia… 2 Hi omnes… [2] 1 Apud…`.
            let same_style = chapter.as_ref().is_none_or(|(_, style)| *style == number.bracketed);
            let is_chapter = same_style && (at == 0 || chapter.is_some() && number.bracketed);
            let locus = if is_chapter || !number.book.is_empty() {
                outer = joined(book, place);
                chapter = Some((outer.clone(), number.bracketed));
                outer.clone()
            } else {
                if number.value == 2 && row.passage.locus == outer {
                    row.passage.locus = joined(&outer, 1);
                }
                joined(&outer, place)
            };
            let done = std::mem::replace(&mut row, RawPassage::new(line, locus, ""));
            rows.extend(Some(done).filter(|row| !row.passage.text.is_empty()));
            continues = false;
        }
        rows.extend(Some(row).filter(|row| !row.passage.text.is_empty()));
    }
}

/// A section's number. A Roman one must open its paragraph, and not be an initial such as `C.`
fn section_number(word: &str, opens: bool) -> Option<Number<'_>> {
    Number::parse(word).or_else(|| {
        let bracketed = word.strip_prefix('[').and_then(|word| word.strip_suffix(']'));
        let dotted = word.strip_suffix('.').filter(|word| !matches!(*word, "C" | "D" | "L"));
        let value = headings::roman(bracketed.or(dotted).filter(|_| opens)?)?;
        Some(Number { book: "", value, letter: "", bracketed: bracketed.is_some() })
    })
}
