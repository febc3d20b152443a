//! Verses that lost their line ends, so that the margin's numbers stand inside long paragraphs.
//!
//! The numbers show that it is verse, how wide a verse is, and where every fifth ends. The metre
//! finds the other ends. Where it finds none, the words are shared out evenly, with a warning.

use super::language::verse_ends;
use super::line::{Line, is_capitals};
use super::number::{Frame, Mark};
use super::warning;
use crate::corpus::reading::Warnings;

/// How many bytes five verses may have.
const FIVE_VERSES: std::ops::Range<usize> = 100..330;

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
fn verse_width(lines: &[Line]) -> Option<usize> {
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

pub(super) fn part(lines: Vec<Line>, warnings: &mut Warnings) -> Vec<Line> {
    let Some(width) = verse_width(&lines) else { return lines };
    let mut parted = Vec::new();
    for line in lines {
        if line.text.len() * 2 < width * 3 || is_capitals(&line.text) {
            parted.push(line);
            continue;
        }
        warnings.add(warning::RUN_TOGETHER, line.place);
        let Stripped { text, figures } = Stripped::new(&line);
        let mut ends = verse_ends(&text);
        // The page's own numbers outrank the metre.
        ends.retain(|&end| {
            let next = figures.partition_point(|(at, _)| at + width / 3 < end);
            figures.get(next).is_none_or(|(at, _)| *at > end + width / 3)
        });
        ends.extend(figures.iter().map(|(at, _)| at).chain([&text.len()]));
        ends.sort_unstable();
        ends.dedup();
        let mut start = 0;
        for end in ends.into_iter().filter(|&end| end > 0) {
            let mut verses = evenly(&text[start..end], width);
            if verses.len() > 1 {
                warnings.add(warning::ENDS_GUESSED, line.place);
            }
            if let (Some(last), Ok(at)) =
                (verses.last_mut(), figures.binary_search_by_key(&end, |it| it.0))
            {
                *last += &format!(" {}", figures[at].1.number);
            }
            for (at, verse) in verses.into_iter().enumerate() {
                let gap = if start == 0 && at == 0 { line.gap } else { 0 };
                parted.push(Line {
                    place: line.place,
                    text: verse,
                    gap,
                    has_wide_margin: true,
                    ..Line::default()
                });
            }
            start = end;
        }
        if let Some(last) = parted.last_mut() {
            last.closes = line.closes;
        }
    }
    parted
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
