//! Verses that lost their line ends: run together in paragraphs, or broken in other places.
//!
//! The margin's numbers inside a paragraph show that it is verse, how wide a verse is, and where
//! every fifth ends. Without them the metre must show it. The metre finds the other ends too. Where
//! it finds none, the words are shared out evenly, with a warning.

use super::heading;
use super::language::{scans, verses_in};
use super::line::{Line, is_capitals};
use super::number::{Frame, Mark, margin};
use super::warning;
use crate::corpus::reading::Warnings;

/// How many bytes five verses may have.
const FIVE_VERSES: std::ops::Range<usize> = 100..330;
/// How many lines, and how many paragraphs, are put to the metre.
const SAMPLE: usize = 12;
/// How many words of a paragraph are, and the fewest that tell anything.
const MOST_WORDS: usize = 100;
const FEWEST_WORDS: usize = 10;

/// A line without its figures, and each figure with the byte where it stood.
struct Stripped {
    text: String,
    figures: Vec<(usize, Mark)>,
}

impl Stripped {
    fn new(line: &Line) -> Stripped {
        let mut text = String::new();
        let mut figures = Vec::new();
        for word in line.text.split(' ') {
            let mark =
                Mark::parse(word).filter(|it| !it.style.is_roman && it.style.frame == Frame::Bare);
            match mark.filter(|mark| !text.is_empty() && mark.prefix.is_empty()) {
                Some(mark) => figures.push((text.len(), mark)),
                None => text.extend([word, " "]),
            }
        }
        Stripped { text, figures }
    }
}

/// The usual bytes of a verse, if most figures inside the lines count verses by fives.
fn width_by_margin(lines: &[Line]) -> Option<usize> {
    let mut pairs = 0;
    let mut widths = Vec::new();
    for line in lines.iter().filter(|line| line.text.len() > FIVE_VERSES.start) {
        for two in Stripped::new(line).figures.windows(2) {
            let bytes = two[1].0 - two[0].0;
            pairs += 1;
            if two[1].1.number.value == two[0].1.number.value + 5 && FIVE_VERSES.contains(&bytes) {
                widths.push(bytes / 5);
            }
        }
    }
    (widths.len() > 1 && widths.len() * 2 > pairs)
        .then(|| widths.iter().sum::<usize>() / widths.len())
}

/// The usual bytes of a verse, if the paragraphs are mostly verses.
fn width_by_metre(paragraphs: &[Line]) -> Option<usize> {
    let long: Vec<&Line> =
        paragraphs.iter().filter(|it| it.text.split(' ').nth(FEWEST_WORDS).is_some()).collect();
    let mut bytes = 0;
    let mut verses = Vec::new();
    for paragraph in long.iter().step_by(long.len().div_ceil(SAMPLE).max(1)) {
        let text =
            Stripped::new(paragraph).text.split(' ').take(MOST_WORDS).collect::<Vec<_>>().join(" ");
        bytes += text.len();
        verses.extend(verses_in(&text));
    }
    let in_verses: usize = verses.iter().map(|verse| verse.len()).sum();
    (verses.len() > 3 && in_verses * 10 >= bytes * 7).then(|| in_verses / verses.len())
}

/// Whether a fair share of the lines are verses as they stand.
fn are_verses(lines: &[Line]) -> bool {
    let sample = lines.iter().step_by(lines.len().div_ceil(SAMPLE).max(1));
    sample.clone().filter(|line| scans(margin(&line.text).1)).count() * 4 >= sample.count()
}

/// Each run of lines between blank ones as one line. A heading at its top stays apart.
fn paragraphs(lines: &[Line]) -> Vec<Line> {
    let mut paragraphs = Vec::new();
    for run in lines.chunk_by(|_, next| !next.opens()) {
        let is_headed = run.len() > 3 && heading::parse(&run[0]).is_some();
        let (head, body) = run.split_at(usize::from(is_headed));
        let texts: Vec<&str> = body.iter().map(|line| &*line.text).collect();
        paragraphs.extend_from_slice(head);
        paragraphs.push(Line { text: texts.join(" "), closes: true, ..body[0].clone() });
    }
    paragraphs
}

pub(super) fn part(lines: Vec<Line>, warnings: &mut Warnings) -> Vec<Line> {
    if let Some(width) = width_by_margin(&lines) {
        return part_all(lines, width, warnings);
    }
    if are_verses(&lines) {
        return lines;
    }
    let paragraphs = paragraphs(&lines);
    match width_by_metre(&paragraphs) {
        Some(width) => part_all(paragraphs, width, warnings),
        None => lines,
    }
}

fn part_all(lines: Vec<Line>, width: usize, warnings: &mut Warnings) -> Vec<Line> {
    let mut parted = Vec::new();
    for line in lines {
        let is_heading = is_capitals(&line.text) || heading::parse(&line).is_some();
        if is_heading || line.text.len() * 2 < width * 3 {
            parted.push(line);
            continue;
        }
        let verses = verses_of(&line, width, warnings);
        let count = verses.len();
        parted.extend((1..).zip(verses).map(|(number, text)| Line {
            place: line.place,
            text,
            gap: if number == 1 { line.gap } else { 0 },
            closes: number == count && line.closes,
            has_wide_margin: true,
            ..Line::default()
        }));
    }
    parted
}

/// The verses of a paragraph, each with any number in its right margin.
fn verses_of(paragraph: &Line, width: usize, warnings: &mut Warnings) -> Vec<String> {
    warnings.add(warning::RUN_TOGETHER, paragraph.place);
    let Stripped { text, figures } = Stripped::new(paragraph);
    let mut ends: Vec<usize> =
        verses_in(&text).into_iter().flat_map(|it| [it.start, it.end]).collect();
    // The page's own numbers outrank the metre.
    ends.retain(|&end| {
        let next = figures.partition_point(|(at, _)| at + width / 3 < end);
        end > 0 && figures.get(next).is_none_or(|(at, _)| *at > end + width / 3)
    });
    ends.extend(figures.iter().map(|(at, _)| at).chain([&text.len()]));
    ends.sort_unstable();
    ends.dedup();
    let mut verses: Vec<String> = Vec::new();
    let mut start = 0;
    for end in ends {
        let found = evenly(&text[start..end], width);
        if found.len() > 1 {
            warnings.add(warning::ENDS_GUESSED, paragraph.place);
        }
        verses.extend(found);
        let figure = figures.binary_search_by_key(&end, |(at, _)| *at);
        if let (Some(last), Ok(at)) = (verses.last_mut(), figure) {
            *last += &format!(" {}", figures[at].1.number);
        }
        start = end;
    }
    verses
}

/// The words of a text in as many lines as it has the bytes for.
fn evenly(text: &str, width: usize) -> Vec<String> {
    let count = ((text.len() + width / 2) / width).max(1);
    let mut lines = vec![Vec::new(); count];
    let mut start = 0;
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        lines[(start + word.len() / 2) * count / text.len()].push(word);
        start += word.len() + 1;
    }
    lines.into_iter().filter(|words| !words.is_empty()).map(|words| words.join(" ")).collect()
}
