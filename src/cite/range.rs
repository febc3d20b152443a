//! Ranges of loci: `4.628-630`, `4.628-30`, `4.705-5.2`, `4.628f`.
//!
//! The end of a range leaves out what it has in common with the start, so it is first written out
//! in full. Editors transpose lines and add lettered ones, so a range of numbers holds whatever is
//! numbered between its ends, wherever that stands. Only a range whose ends cannot be counted
//! (`pr-2`, `565a-570`) runs from one place in the text to another.

use super::locus::Locus;

pub(super) const DASHES: [char; 7] = ['-', '‐', '‑', '‒', '–', '—', '−'];
/// How many lines follow the one that is cited. A plural does not say, and is at least two.
const FOLLOWING: [(&str, u64); 6] =
    [("ff", 2), ("f", 1), ("sqq", 2), ("sq", 1), ("seqq", 2), ("seq", 1)];

/// Both ends are included, and are in [`Locus::spelling`].
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct LocusRange {
    first: String,
    last: String,
    /// The end before it was written out.
    last_as_typed: String,
}

/// `1.pr.3` as `1.pr.` and 3.
fn split_line_number(spelling: &str) -> Option<(&str, u64)> {
    let (section, line) = spelling.split_at(spelling.rfind('.').map_or(0, |dot| dot + 1));
    Some((section, line.parse().ok()?))
}

/// Gives `last` what it leaves out: the first digits of a line, then the larger divisions.
fn written_out(first: &str, last: &str) -> String {
    if let Some((section, line)) = split_line_number(first)
        && last.parse::<u64>().is_ok()
    {
        let digits = line.to_string();
        let left_out = &digits[..digits.len().saturating_sub(last.len())];
        return format!("{section}{left_out}{last}");
    }
    let mut divisions: Vec<&str> = first.split('.').collect();
    divisions.truncate(divisions.len().saturating_sub(last.split('.').count()));
    divisions.push(last);
    divisions.join(".")
}

/// `1.pr.3.4` as `1.pr` and its closing numbers, 3 and 4. None if it does not end in a number.
fn split_numbers(spelling: &str) -> Option<(String, Vec<u64>)> {
    let divisions: Vec<&str> = spelling.split('.').collect();
    let mut numbers: Vec<u64> = divisions.iter().rev().map_while(|n| n.parse().ok()).collect();
    numbers.reverse();
    let section = divisions[..divisions.len() - numbers.len()].join(".");
    (!numbers.is_empty()).then_some((section, numbers))
}

/// So many of a locus's divisions as numbers, after `skipped`, each with whether it has a letter. A
/// lettered line goes with its number, so `565a` counts as 565; a poem such as `58b` comes after 58.
/// A preface counts as 0.
fn numbers_of(locus: Locus<'_>, skipped: usize, count: usize) -> impl Iterator<Item = (u64, bool)> {
    let locus = locus.without_suffix();
    locus.divisions().zip(1..).skip(skipped).take(count).map(move |(division, depth)| {
        let end = division.find(|c: char| !c.is_ascii_digit()).unwrap_or(division.len());
        let is_lettered = 0 < end && end < division.len() && depth < locus.depth();
        (division[..end].parse().unwrap_or(0), is_lettered)
    })
}

impl LocusRange {
    /// Each way to read `text` as a range. There may be several, since some editions' loci hold a
    /// dash. For the same reason, and because of lines such as `169f`, try it as a locus first.
    pub fn parse(text: &str) -> Vec<LocusRange> {
        if !text.contains(DASHES) {
            return LocusRange::line_and_following(text).into_iter().collect();
        }
        let dashes = text.match_indices(DASHES);
        let ranges = dashes.map(|(at, dash)| (&text[..at], &text[at + dash.len()..]));
        ranges.filter_map(|(first, last)| LocusRange::between(first, last)).collect()
    }

    fn between(first: &str, last: &str) -> Option<LocusRange> {
        let first = Locus::new(first).spelling();
        let last_as_typed = Locus::new(last).spelling();
        if first.is_empty() || last_as_typed.is_empty() {
            return None;
        }
        let last = written_out(&first, &last_as_typed);
        Some(LocusRange { first, last, last_as_typed })
    }

    /// `4.628f` or `4.628 sqq.`
    fn line_and_following(text: &str) -> Option<LocusRange> {
        let spelling = Locus::new(text).spelling();
        let mut marks = FOLLOWING.iter();
        let (first, more) =
            marks.find_map(|&(mark, more)| Some((spelling.strip_suffix(mark)?, more)))?;
        let first = Locus::new(first).spelling();
        let (section, line) = split_line_number(&first)?;
        LocusRange::between(&first, &format!("{section}{}", line.checked_add(more)?))
    }

    pub(super) fn ends(&self) -> [Locus<'_>; 2] {
        [self.first(), Locus::new(&self.last)]
    }

    pub fn first(&self) -> Locus<'_> {
        Locus::new(&self.first)
    }

    /// The positions, among the loci of one work, of the passages in the range that `text` gives.
    /// Empty if it gives none. A range of numbers may run past the end of the text.
    pub fn passages_among(text: &str, loci: &[Locus]) -> Vec<usize> {
        let ranges = LocusRange::parse(text);
        let mut found = ranges
            .iter()
            .map(|range| range.by_number(loci).unwrap_or_else(|| range.by_position(loci)));
        found.find(|positions| !positions.is_empty()).unwrap_or_default()
    }

    /// None unless the ends differ only in their closing numbers.
    fn by_number(&self, loci: &[Locus]) -> Option<Vec<usize>> {
        let (section, first) = split_numbers(&self.first)?;
        let (last_section, last) = split_numbers(&self.last)?;
        if section != last_section {
            return None;
        }
        let section = Locus::new(&section);
        let depth = section.divisions().count();
        let mut positions =
            if depth == 0 { (0..loci.len()).collect() } else { section.contents_among(loci) };
        // Where an edition has only `13a` and `13b`, they are the poem 13 between them.
        let is_within = |at: usize, counts_letters: bool| {
            let numbers = |count| {
                numbers_of(loci[at], depth, count).map(|(n, has)| (n, has && counts_letters))
            };
            numbers(first.len()).ge(first.iter().map(|&it| (it, false)))
                && numbers(last.len()).le(last.iter().map(|&it| (it, false)))
        };
        let counts_letters = positions.iter().any(|&at| is_within(at, true));
        positions.retain(|&at| is_within(at, counts_letters));
        Some(positions)
    }

    fn by_position(&self, loci: &[Locus]) -> Vec<usize> {
        let start = self.first().contents_among(loci).first().copied();
        // In `Genesis.50.1-Exodus.2` the end is short, yet leaves nothing out.
        let ends = [&self.last, &self.last_as_typed];
        let end = ends.into_iter().find_map(|end| Locus::new(end).contents_among(loci).pop());
        match (start, end) {
            (Some(start), Some(end)) => (start..=end).collect(),
            _ => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_ranges_are_written_out() {
        for (text, first, last) in [
            ("4.628-9", "4.628", "4.629"),
            ("4.628 – 30", "4.628", "4.630"),
            ("04.098—102", "4.98", "4.102"),
            ("4.705-5.2", "4.705", "5.2"),
            ("2.3.9-4.1", "2.3.9", "2.4.1"),
            ("1.5a-7", "1.5a", "1.7"),
            ("4.169f", "4.169", "4.170"),
            ("169 ff.", "169", "171"),
            ("4, 169 sq.", "4.169", "4.170"),
        ] {
            let range = LocusRange::parse(text).remove(0);
            assert_eq!([range.first, range.last], [first, last], "{text}");
        }
        for text in ["4.628", "praef", "4.628-", "-", "f", "18446744073709551615f"] {
            assert_eq!(LocusRange::parse(text), [], "{text}");
        }
    }

    #[test]
    fn a_lettered_poem_is_a_poem_of_its_own_and_a_lettered_line_goes_with_its_number() {
        let loci = ["58.1", "58.2", "58.2a", "58b.1", "59.1", "60a.1", "60b.2"].map(Locus::new);
        for (range, expected) in [
            ("58.1-2", &[0, 1, 2][..]),
            ("58.2-59.1", &[1, 2, 3, 4]),
            ("57-58", &[0, 1, 2]),
            ("60.1-2", &[5, 6]),
        ] {
            assert_eq!(LocusRange::passages_among(range, &loci), expected, "{range}");
        }
    }

    #[test]
    fn numbers_are_counted_and_other_ends_are_looked_for() {
        let loci = "pr.1 pr.2 1.1 1.3 1.2 1.2a 1.4#1 1.4#2 2.1 2.2-3 2.4 app.a.1 index.1";
        let loci: Vec<Locus> = loci.split(' ').map(Locus::new).collect();
        for (text, expected) in [
            ("1.1-2", "1.1 1.2 1.2a"),
            ("1.3f", "1.3 1.4#1 1.4#2"),
            ("1.4-2.1", "1.4#1 1.4#2 2.1"),
            ("2.4-9999999999", "2.4"),
            ("2-3", "2.1 2.2-3 2.4"),
            ("pr.1-2", "pr.1 pr.2"),
            ("pr-1.3", "pr.1 pr.2 1.1 1.3"),
            ("1.2a-4", "1.2a 1.4#1 1.4#2"),
            ("2.2-3-2.4", "2.2-3 2.4"),
            ("app.a.1-index", "app.a.1 index.1"),
            ("1.4-1", ""),
        ] {
            let found = LocusRange::passages_among(text, &loci);
            let found: Vec<String> = found.into_iter().map(|at| loci[at].to_string()).collect();
            assert_eq!(found.join(" "), expected, "{text}");
        }
    }
}
