//! Finds the lines that a row quotes.
//!
//! Benchmarks quote other editions, run words together at line ends, leave words out and mistype
//! them. So only folded letters are compared: first as a whole, then four at a time.

use std::ops::Range;

use crate::latin::fold;

/// How many lines a quotation may lie from the line that is cited for it.
const SLACK: usize = 3;
/// A quotation of this many letters is no stock phrase: if it stands once in the work, it is
/// believed wherever that is.
const DISTINCTIVE: usize = 25;
const GRAM: usize = 4;
/// No line of verse but a half-line has fewer letters than this.
const LETTERS_A_LINE: usize = 25;
/// How many lines a quotation's ellipses may leave out.
const ELIDED_LINES: usize = 6;
/// What a line of span, and a line of distance from the citation, cost in matched grams. One stray
/// gram in the line next door is worth taking in, but not two lines away.
const LINE_COST: f32 = 0.75;
const DISTANCE_COST: f32 = 0.4;

/// The letters of a selection, end to end.
pub(super) struct Letters {
    text: String,
    /// Where each line starts, and the last ends.
    starts: Vec<usize>,
}

/// The lines of a quotation.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Found {
    pub lines: Range<usize>,
    /// Which of the anchors it stands by, if any.
    pub anchor: Option<usize>,
}

fn words(text: &str) -> Vec<String> {
    let folded = fold(text);
    let words = folded.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(str::to_owned).collect()
}

/// How many lines it is from one span to another; 0 if they overlap.
fn distance(a: &Range<usize>, b: &Range<usize>) -> usize {
    (a.start.max(b.start) + 1).saturating_sub(a.end.min(b.end))
}

fn grams(word: &str) -> Vec<&str> {
    let cuts: Vec<usize> = word.char_indices().map(|(at, _)| at).chain([word.len()]).collect();
    match cuts.len() - 1 {
        // Two letters are found anywhere.
        ..=2 => Vec::new(),
        letters => {
            cuts.windows(letters.min(GRAM) + 1).map(|w| &word[w[0]..w[w.len() - 1]]).collect()
        }
    }
}

impl Letters {
    pub fn new<'a>(lines: impl IntoIterator<Item = &'a str>) -> Letters {
        let mut letters = Letters { text: String::new(), starts: vec![0] };
        for line in lines {
            letters.text.extend(words(line));
            letters.starts.push(letters.text.len());
        }
        letters
    }

    /// Looks by each of `anchors`, the likeliest first, and then in all of `scope`.
    pub fn find(
        &self,
        quotation: &str,
        anchors: &[Range<usize>],
        scope: &Range<usize>,
    ) -> Option<Found> {
        let words = words(quotation);
        let whole = Some(words.concat()).filter(|whole| !whole.is_empty())?;
        let length = whole.len() / LETTERS_A_LINE + 1;
        let around = |anchor: &Range<usize>, lines: usize| {
            anchor.start.saturating_sub(lines).max(scope.start)..(anchor.end + lines).min(scope.end)
        };
        let found = |(anchor, lines)| Found { lines, anchor: Some(anchor) };

        let exact = anchors.iter().enumerate().flat_map(|(at, anchor)| {
            let spans = self.exactly(&whole, around(anchor, length + SLACK));
            spans.map(move |span| (distance(&span, anchor), (at, span)))
        });
        let nearest = exact.filter(|near| near.0 <= SLACK).min_by_key(|near| near.0);
        let roughly = || {
            let grams: Vec<&str> = words.iter().flat_map(|word| grams(word)).collect();
            let best = anchors.iter().enumerate().filter_map(|(at, anchor)| {
                let window = around(anchor, length + ELIDED_LINES);
                self.roughly(&grams, anchor, window).map(|(worth, span)| (worth, (at, span)))
            });
            best.min_by(|a, b| b.0.total_cmp(&a.0)).map(|best| found(best.1))
        };
        let anywhere = || {
            let mut spans = self.exactly(&whole, scope.clone());
            let lines = (whole.len() >= DISTINCTIVE).then(|| spans.next())??;
            spans.next().is_none().then_some(Found { lines, anchor: None })
        };
        nearest.map(|near| found(near.1)).or_else(roughly).or_else(anywhere)
    }

    fn of(&self, lines: Range<usize>) -> &str {
        &self.text[self.starts[lines.start]..self.starts[lines.end]]
    }

    fn exactly(&self, whole: &str, lines: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let offset = self.starts[lines.start];
        let line_after =
            move |at: usize| self.starts.partition_point(|&start| start <= offset + at);
        let matches = self.of(lines).match_indices(whole);
        matches.map(move |(at, found)| line_after(at) - 1..line_after(at + found.len() - 1))
    }

    /// The span by `anchor` that holds the most grams for its length, if it holds half of them.
    fn roughly(
        &self,
        grams: &[&str],
        anchor: &Range<usize>,
        window: Range<usize>,
    ) -> Option<(f32, Range<usize>)> {
        let held = |line: usize| -> Vec<usize> {
            (0..grams.len()).filter(|&at| self.of(line..line + 1).contains(grams[at])).collect()
        };
        let held: Vec<Vec<usize>> = window.clone().map(held).collect();
        let mut best: Option<(f32, usize, Range<usize>)> = None;
        for start in window.clone() {
            let (mut seen, mut count) = (vec![false; grams.len()], 0);
            for last in start..window.end {
                for &gram in &held[last - window.start] {
                    count += usize::from(!std::mem::replace(&mut seen[gram], true));
                }
                let span = start..last + 1;
                let away = distance(&span, anchor);
                let worth =
                    count as f32 - LINE_COST * span.len() as f32 - DISTANCE_COST * away as f32;
                if away <= SLACK && best.as_ref().is_none_or(|best| worth > best.0) {
                    best = Some((worth, count, span));
                }
            }
        }
        let enough = best.filter(|&(_, count, _)| count > 0 && 2 * count >= grams.len());
        enough.map(|(worth, _, span)| (worth, span))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Composed lines, then enough filler to put the last out of reach of the first.
    fn find(quotation: &str, anchors: &[usize]) -> Option<(Range<usize>, Option<usize>)> {
        let start = ["Nauta videt portum,", "ventusque favet velis;", "luna silet", "super undas."];
        let lines = [&start[..], &["et et"; 20], &["Miles in obscuris vigilat sub moenibus urbis"]];
        let anchors: Vec<_> = anchors.iter().map(|&at| at..at + 1).collect();
        let found = Letters::new(lines.concat()).find(quotation, &anchors, &(0..25))?;
        Some((found.lines, found.anchor))
    }

    #[test]
    fn spelling_and_spacing_do_not_matter() {
        assert_eq!(find("1.1-2 uidet portumuentusque", &[0]), Some((0..2, Some(0))));
        assert_eq!(find("ventusque favet velis", &[0]), Some((1..2, Some(0))));
    }

    #[test]
    fn ellipses_slips_and_another_order_are_followed() {
        assert_eq!(find("ventusque . . . / . . . undas", &[1]), Some((1..4, Some(0))));
        assert_eq!(find("velis fauet uentusqve lnua", &[0]), Some((1..2, Some(0))));
    }

    #[test]
    fn only_a_long_quotation_is_believed_far_from_its_citation() {
        assert_eq!(find("sub moenibus", &[0]), None);
        assert_eq!(find("sub moenibus", &[0, 24]), Some((24..25, Some(1))));
        assert_eq!(find("in obscuris vigilat sub moenibus", &[0]), Some((24..25, None)));
        assert_eq!(find("a simile of the sea", &[0]), None);
    }
}
