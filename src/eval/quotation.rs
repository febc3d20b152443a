//! Finds the lines that a row quotes.
//!
//! Benchmarks quote other editions, run words together at line ends, leave words out and mistype
//! them. So the text is kept as folded letters alone, end to end, and a quotation is looked for in
//! three steps. The first two keep near its *anchors*: the lines that the row cites, or may mean.
//!
//! 1. All its letters in a row. The match nearest to an anchor wins.
//! 2. Its *grams*, the runs of four letters in its words. A span of lines is worth the grams that
//!    it holds, less a cost for its length and for its distance from the anchor. The best span
//!    wins if it holds half of the grams. This follows ellipses, slips and other readings.
//! 3. All its letters in a row anywhere in the work, if it is long and stands there only once.

use std::ops::Range;

use crate::latin::fold;

/// How many lines a quotation may lie from the line that is cited for it.
const MAX_DISTANCE: usize = 3;
/// A quotation of this many letters is no stock phrase: if it stands once in the work, it is
/// believed wherever that is.
const DISTINCTIVE_LETTERS: usize = 25;
const GRAM_LETTERS: usize = 4;
/// No line of verse but a half-line has fewer letters than this.
const LETTERS_A_LINE: usize = 25;
/// How many lines a quotation's ellipses may leave out.
const ELIDED_LINES: usize = 6;
/// What a line of span, and a line of distance from the citation, cost in matched grams. One stray
/// gram in the line next door is worth taking in, but not two lines away.
const LINE_COST: f32 = 0.75;
const DISTANCE_COST: f32 = 0.4;

/// Lines, by their positions in the selection.
type Span = Range<usize>;

pub(super) struct QuotationFinder {
    /// The letters of a selection, end to end.
    letters: String,
    /// Where each line starts, and the last ends.
    line_starts: Vec<usize>,
}

/// Where a quotation stands.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct QuotedLines {
    pub lines: Span,
    /// Which of the anchors it stands by, if any.
    pub anchor: Option<usize>,
}

/// A span that holds some of a quotation's grams.
struct PartialMatch {
    lines: Span,
    grams: usize,
    worth: f32,
}

fn folded_words(text: &str) -> Vec<String> {
    let folded = fold(text);
    let words = folded.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(str::to_owned).collect()
}

/// A word of three letters is its own gram. A shorter one would be found anywhere, and has none.
fn grams_of(word: &str) -> Vec<&str> {
    let bounds: Vec<usize> = word.char_indices().map(|(at, _)| at).chain([word.len()]).collect();
    let letters = bounds.len() - 1;
    if letters <= 2 {
        return Vec::new();
    }
    let length = letters.min(GRAM_LETTERS);
    bounds.windows(length + 1).map(|gram| &word[gram[0]..gram[length]]).collect()
}

/// How many lines it is from one span to another; 0 if they overlap.
fn distance(a: &Span, b: &Span) -> usize {
    (a.start.max(b.start) + 1).saturating_sub(a.end.min(b.end))
}

/// `span` with so many more lines on each side, as far as `scope` allows.
fn widened(span: &Span, lines: usize, scope: &Span) -> Span {
    span.start.saturating_sub(lines).max(scope.start)..(span.end + lines).min(scope.end)
}

/// The most lines that so many letters fill.
fn lines_filled(letters: &str) -> usize {
    letters.len() / LETTERS_A_LINE + 1
}

impl QuotationFinder {
    pub fn new<'a>(lines: impl IntoIterator<Item = &'a str>) -> QuotationFinder {
        let mut letters = String::new();
        let mut line_starts = vec![0];
        for line in lines {
            letters.extend(folded_words(line));
            line_starts.push(letters.len());
        }
        QuotationFinder { letters, line_starts }
    }

    /// Looks by each of `anchors`, the likeliest first, and then in all of `scope`.
    pub fn find(&self, quotation: &str, anchors: &[Span], scope: &Span) -> Option<QuotedLines> {
        let words = folded_words(quotation);
        let letters = words.concat();
        if letters.is_empty() {
            return None;
        }
        self.whole_near(&letters, anchors, scope)
            .or_else(|| self.grams_near(&words, anchors, scope))
            .or_else(|| self.whole_anywhere(&letters, scope))
    }

    fn whole_near(&self, letters: &str, anchors: &[Span], scope: &Span) -> Option<QuotedLines> {
        let mut matches = Vec::new();
        for (at, anchor) in anchors.iter().enumerate() {
            let window = widened(anchor, lines_filled(letters) + MAX_DISTANCE, scope);
            for lines in self.occurrences(letters, window) {
                matches.push((distance(&lines, anchor), QuotedLines { lines, anchor: Some(at) }));
            }
        }
        let (away, nearest) = matches.into_iter().min_by_key(|&(away, _)| away)?;
        (away <= MAX_DISTANCE).then_some(nearest)
    }

    fn grams_near(&self, words: &[String], anchors: &[Span], scope: &Span) -> Option<QuotedLines> {
        let grams: Vec<&str> = words.iter().flat_map(|word| grams_of(word)).collect();
        let reach = lines_filled(&words.concat()) + ELIDED_LINES;
        let mut matches = Vec::new();
        for (at, anchor) in anchors.iter().enumerate() {
            if let Some(best) = self.best_span(&grams, anchor, widened(anchor, reach, scope))
                && best.grams > 0
                && 2 * best.grams >= grams.len()
            {
                matches.push((best.worth, QuotedLines { lines: best.lines, anchor: Some(at) }));
            }
        }
        // Of equals `min_by` gives the first, which is by the likeliest anchor.
        let (_, best) = matches.into_iter().min_by(|a, b| b.0.total_cmp(&a.0))?;
        Some(best)
    }

    fn whole_anywhere(&self, letters: &str, scope: &Span) -> Option<QuotedLines> {
        if letters.len() < DISTINCTIVE_LETTERS {
            return None;
        }
        let mut occurrences = self.occurrences(letters, scope.clone());
        let lines = occurrences.next()?;
        occurrences.next().is_none().then_some(QuotedLines { lines, anchor: None })
    }

    /// The span in `window` that is worth most, of those near enough to `anchor`.
    fn best_span(&self, grams: &[&str], anchor: &Span, window: Span) -> Option<PartialMatch> {
        let grams_by_line: Vec<Vec<usize>> =
            window.clone().map(|line| self.grams_in_line(grams, line)).collect();
        let mut best: Option<PartialMatch> = None;
        for first in window.clone() {
            let mut is_held = vec![false; grams.len()];
            let mut held = 0;
            for last in first..window.end {
                for &gram in &grams_by_line[last - window.start] {
                    if !is_held[gram] {
                        is_held[gram] = true;
                        held += 1;
                    }
                }
                let lines = first..last + 1;
                let away = distance(&lines, anchor);
                let worth =
                    held as f32 - LINE_COST * lines.len() as f32 - DISTANCE_COST * away as f32;
                if away <= MAX_DISTANCE && best.as_ref().is_none_or(|best| worth > best.worth) {
                    best = Some(PartialMatch { lines, grams: held, worth });
                }
            }
        }
        best
    }

    /// The positions in `grams` of those that a line holds.
    fn grams_in_line(&self, grams: &[&str], line: usize) -> Vec<usize> {
        let letters = self.letters_of(line..line + 1);
        (0..grams.len()).filter(|&at| letters.contains(grams[at])).collect()
    }

    /// Each span in `window` over which `letters` run.
    fn occurrences(&self, letters: &str, window: Span) -> impl Iterator<Item = Span> {
        let offset = self.line_starts[window.start];
        self.letters_of(window).match_indices(letters).map(move |(at, found)| {
            let start = offset + at;
            self.line_of(start)..self.line_of(start + found.len() - 1) + 1
        })
    }

    fn letters_of(&self, lines: Span) -> &str {
        &self.letters[self.line_starts[lines.start]..self.line_starts[lines.end]]
    }

    fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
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
        let found = QuotationFinder::new(lines.concat()).find(quotation, &anchors, &(0..25))?;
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
