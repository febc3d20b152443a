//! What a page holds beside its text and headings: notices, links, apparatus and the like.

use rustc_hash::FxHashMap;

use super::heading::{self, Heading, PartKind, final_number, level_named};
use super::language::{is_foreign, is_latin, is_modern_language};
use super::line::{Line, is_capitals, is_title_case, leave_out, runs_on, words};
use super::number::{Mark, margin};
use super::warning;
use crate::corpus::reading::Warnings;
use crate::latin::fold;

/// How many lines are looked up to tell whether a page is Latin at all.
const SAMPLE: usize = 40;
/// So many modern lines under the last Latin take everything between them along.
const SHORTEST_LICENCE: usize = 10;

pub(super) fn strip(lines: &mut Vec<Line>, warnings: &mut Warnings) {
    type Finder = fn(&[Line]) -> Vec<bool>;
    let finders: [(Finder, &str); 8] = [
        (outside_the_book, warning::NOT_LATIN),
        (links, warning::LINKS),
        (endnotes, warning::ENDNOTES),
        (modern_lines, warning::NOT_LATIN),
        (translations, warning::NOT_LATIN),
        (apparatus, warning::APPARATUS),
        (running_heads, warning::RUNNING_HEAD),
        (cast, warning::CAST),
    ];
    for (find, warning) in finders {
        let unwanted = find(lines);
        leave_out(lines, &unwanted, warning, warnings);
    }
}

/// Project Gutenberg marks where a book starts and ends.
fn outside_the_book(lines: &[Line]) -> Vec<bool> {
    let start = lines.iter().position(|line| is_boundary(&line.text, "START OF"));
    let end = lines.iter().position(|line| is_boundary(&line.text, "END OF"));
    let book = start.map_or(0, |at| at + 1)..end.unwrap_or(lines.len());
    (0..lines.len()).map(|at| !book.contains(&at)).collect()
}

fn is_boundary(text: &str, which: &str) -> bool {
    let start = text.trim_start_matches(['*', ' ']).get(..which.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(which))
        && text.to_lowercase().contains("gutenberg")
}

/// Rows of numbers, and columns of headings that count up with no text between them.
fn links(lines: &[Line]) -> Vec<bool> {
    let mut unwanted: Vec<bool> = lines.iter().map(|line| is_row_of_links(&line.text)).collect();
    let numbers: Vec<Option<(bool, u32)>> = lines.iter().map(listed_number).collect();
    let mut start = 0;
    for column in
        numbers.chunk_by(|a, b| a.is_some_and(|(is_book, a)| *b == Some((is_book, a + 1))))
    {
        // A few lost poems in a row leave their headings behind, but not from the first on.
        let from_first = matches!(column[0], Some((_, 1)));
        if column.len() >= if from_first { 3 } else { 6 } {
            unwanted[start..start + column.len()].fill(true);
        }
        start += column.len();
    }
    unwanted
}

/// Whether a line would head a book, and its number.
fn listed_number(line: &Line) -> Option<(bool, u32)> {
    match heading::parse(line)? {
        Heading::Book(book) => Some((true, book)),
        Heading::Part(part) => Some((false, part.number.value)),
        _ => None,
    }
}

fn is_row_of_links(text: &str) -> bool {
    let mut values = Vec::new();
    let mut others = 0;
    for word in
        text.split([' ', '|', ',', '·', '•']).filter(|it| it.contains(char::is_alphanumeric))
    {
        match Mark::parse(word) {
            Some(mark) => values.push(mark.number),
            None if level_named(&fold(word)).is_some() => {}
            None if others == 2 => return false,
            None => others += 1,
        }
    }
    let rising = values.windows(2).filter(|two| two[0] < two[1]).count();
    let is_pair = others == 0 && matches!(text, "1 2" | "I II");
    is_pair || values.len() >= 3 + 2 * others && rising * 2 >= values.len()
}

/// Under the Latin, a heading such as `Apparatus criticus` and all up to the next book or poem.
fn endnotes(lines: &[Line]) -> Vec<bool> {
    const HEADINGS: [&str; 9] = [
        "adnotationes",
        "annotationes",
        "apparatus",
        "apparatus criticus",
        "endnotes",
        "footnotes",
        "notae",
        "notes",
        "uariae lectiones",
    ];
    let mut follows_latin = false;
    let mut is_note = false;
    let flags = lines.iter().map(|line| {
        let stands_out = line.marked || line.opens() && line.text.len() < 30;
        if stands_out && HEADINGS.contains(&&*fold(&words(&line.text).join(" "))) {
            is_note = follows_latin;
        } else if is_note && line.opens() {
            is_note = match heading::parse(line) {
                Some(Heading::Part(part)) => part.kind == PartKind::Arabic && !line.marked,
                heading => heading.is_none(),
            };
        }
        follows_latin = follows_latin || is_latin_text(&line.text, 5);
        is_note
    });
    flags.collect()
}

/// The paragraphs in another language, each with a heading that repeats that of its Latin.
fn translations(lines: &[Line]) -> Vec<bool> {
    let mut unwanted: Vec<bool> = Vec::new();
    let mut headings = Vec::new();
    for paragraph in lines.chunk_by(|_, next| !next.opens()) {
        let start = unwanted.len();
        let heading = heading::parse(&paragraph[0]);
        let has_latin = paragraph.iter().any(|line| is_latin_text(&line.text, 5));
        let is_translation = !has_latin && is_foreign(paragraph);
        unwanted.resize(start + paragraph.len(), is_translation);
        if let Some(heading) = heading {
            unwanted[start] = false;
            headings.push((start, heading));
        }
        if let [.., (_, latin), (at, own)] = &headings[..]
            && is_translation
            && at + 1 >= start
        {
            unwanted[*at] = latin == own;
        }
    }
    if unwanted.contains(&true) && !has_latin(lines, &unwanted) {
        unwanted.fill(false);
    }
    unwanted
}

/// The lines in a modern language, with their neighbours that are not Latin either. A page with
/// next to no Latin is a text in another language, and keeps them all.
fn modern_lines(lines: &[Line]) -> Vec<bool> {
    let mut unwanted: Vec<bool> = lines.iter().map(is_modern_line).collect();
    if !unwanted.contains(&true) {
        return unwanted;
    }
    if !has_latin(lines, &unwanted) {
        return vec![false; lines.len()];
    }
    let end = end_of_latin(lines, &unwanted);
    if unwanted[end..].iter().filter(|&&modern| modern).count() >= SHORTEST_LICENCE {
        unwanted[end..].fill(true);
    }
    for at in 1..lines.len() {
        unwanted[at] |= unwanted[at - 1] && goes_with_notice(&lines[at], lines[at].opens());
    }
    for at in (1..lines.len()).rev() {
        let above = &lines[at - 1];
        // The heading of a preface goes with it, or the text after it would be taken for one.
        let is_its_heading =
            unwanted[at] && matches!(heading::parse(above), Some(Heading::Apart(..)));
        unwanted[at - 1] |= is_its_heading || unwanted[at] && goes_with_notice(above, above.closes);
    }
    unwanted
}

/// Whether a tenth of the lines are Latin, or a few whole ones in a row.
fn has_latin(lines: &[Line], is_modern: &[bool]) -> bool {
    let sample = (0..lines.len()).step_by(lines.len().div_ceil(SAMPLE));
    let latin = sample.clone().filter(|&at| !is_modern[at] && is_latin_text(&lines[at].text, 2));
    latin.count() * 10 >= sample.count()
        || (3..=lines.len()).any(|end| {
            !is_modern[end - 3..end].contains(&true)
                && lines[end - 3..end].iter().all(|line| is_latin_text(&line.text, 4))
        })
}

/// Where the Latin ends. A licence below it has short headings that could pass for Latin, so the
/// last line that counts is a whole one, in a paragraph that is not mostly modern.
fn end_of_latin(lines: &[Line], is_modern: &[bool]) -> usize {
    let mut end = lines.len();
    for paragraph in lines.chunk_by(|_, next| !next.opens()).rev() {
        let start = end - paragraph.len();
        let others: Vec<usize> = (start..end).filter(|&at| !is_modern[at]).collect();
        let is_whole = others.iter().any(|&at| is_latin_text(&lines[at].text, 5));
        if is_whole && (others.len() * 2 > paragraph.len() || others.len() > 2) {
            let short_latin = (end..lines.len()).take_while(|&at| {
                !is_modern[at]
                    && (is_latin(&lines[at].text) || heading::parse(&lines[at]).is_some())
            });
            return end + short_latin.count();
        }
        end = start;
    }
    lines.len()
}

fn is_modern_line(line: &Line) -> bool {
    let is_address = line.text.starts_with("http") && !line.text.contains(' ');
    is_address || is_modern_language(&line.text) && !gives_number(line)
}

fn gives_number(line: &Line) -> bool {
    let is_heading =
        line.opens() && words(&line.text).len() <= 20 && heading::parse(line).is_some();
    is_heading || is_title_case(&line.text) && final_number(&line.text).is_some()
}

fn is_latin_text(text: &str, fewest_words: usize) -> bool {
    words(text).len() >= fewest_words && is_latin(text)
}

/// Whether a line next to a notice is more of it. Across a blank line only a short one can be.
fn goes_with_notice(line: &Line, is_apart: bool) -> bool {
    let is_name =
        is_title_case(&line.text) && !is_capitals(&line.text) && !line.text.ends_with('.');
    let length = words(&line.text).len();
    let may_belong = if is_apart { line.is_alone() && length <= 4 } else { length <= 16 };
    may_belong
        && line.text.contains(char::is_alphabetic)
        && heading::parse(line).is_none()
        && !gives_number(line)
        && (is_name || !is_latin(&line.text))
}

/// Lines such as `3 latere] iacere B 4 munivit om. A`.
fn apparatus(lines: &[Line]) -> Vec<bool> {
    lines.iter().map(|line| is_apparatus(&line.text)).collect()
}

fn is_apparatus(text: &str) -> bool {
    if !text.starts_with(|c: char| c.is_ascii_digit()) || text.len() > 400 {
        return false;
    }
    let has_lemma = text.matches(']').count() > text.matches('[').count();
    let sigla = text.split(' ').filter(|word| {
        let word = word.trim_end_matches([',', ';', ':']);
        word.len() == 1 && is_capitals(word) && word != "O"
    });
    let has_term = ["om.", "codd.", "edd.", "del.", "coni."]
        .iter()
        .any(|term| text.split(' ').any(|word| word == *term));
    has_term || has_lemma && sigla.count() > 0
}

/// The repeats of a line in capitals that has a page's number and breaks into a sentence.
fn running_heads(lines: &[Line]) -> Vec<bool> {
    let mut places: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| is_capitals(&line.text)) {
        if let (Some(_), head) = margin(&line.text) {
            places.entry(head).or_default().push(at);
        }
    }
    let mut unwanted = vec![false; lines.len()];
    for places in places.values().filter(|places| places.len() > 1) {
        if places.iter().any(|&at| interrupts(lines, at)) {
            // The first may be all that names the book.
            let names_book = matches!(heading::parse(&lines[places[0]]), Some(Heading::Book(_)));
            for &at in &places[usize::from(names_book)..] {
                unwanted[at] = true;
            }
        }
    }
    unwanted
}

/// Whether a sentence runs on from the line above this one to the line below.
pub(super) fn interrupts(lines: &[Line], at: usize) -> bool {
    let around = at.checked_sub(1).map(|above| &lines[above]).zip(lines.get(at + 1));
    around.is_some_and(|(above, below)| runs_on(&above.text, &below.text))
}

/// A heading such as `PERSONAE`, and the short lines or capitals under it.
fn cast(lines: &[Line]) -> Vec<bool> {
    let mut unwanted = vec![false; lines.len()];
    let mut heading_at = None;
    for (at, line) in lines.iter().enumerate() {
        let heading = heading::parse(line);
        let is_entry = is_capitals(&line.text) || words(&line.text).len() <= 4;
        let is_same_list = heading_at.is_some_and(|top| at == top + 1 || !line.opens());
        if heading == Some(Heading::Cast) {
            heading_at = Some(at);
        } else if !(is_same_list && is_entry) || heading.is_some() && line.is_alone() {
            heading_at = None;
        }
        unwanted[at] = heading_at.is_some();
    }
    unwanted
}
