//! Line numbers that an edition leaves out, or that lost their zeros: `1.10` stored as `1.1`.

use super::reading::{RawPassage, RawText};

/// A line is taken to have lost zeros only if they bring it this near to the line expected.
const NEAR: u64 = 9;

/// A number for every line, counted on from the last one given and back from the first.
pub(super) fn counted(given: &[Option<u32>]) -> impl Iterator<Item = i64> + use<> {
    let first = (0..).zip(given).find_map(|(at, number)| Some(i64::from((*number)?) - at));
    let mut next = first.unwrap_or(1);
    let numbers = given.iter().map(|number| {
        next = number.map_or(next, i64::from) + 1;
        (next - 1).max(0)
    });
    numbers.collect::<Vec<_>>().into_iter()
}

fn book_and_line(row: &RawPassage) -> Option<(&str, u64)> {
    let (book, line) = row.passage.locus.trim().split_once('.')?;
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let line = line.parse::<u32>().ok().filter(|_| digits(book) && digits(line))?;
    Some((book, line.into()))
}

/// Whether a spreadsheet has been at the loci: `1.9`, `1.1`, `1.11`, and no final zero anywhere.
pub(super) fn has_lost_zeros(rows: &[RawPassage]) -> bool {
    let lines: Vec<u64> = rows.iter().filter_map(book_and_line).map(|(_, line)| line).collect();
    let stands_for = |short: u64, full: u64| [10, 100, 1000].iter().any(|n| short * n == full);
    let mut places =
        rows.windows(2).filter_map(|two| book_and_line(&two[0]).zip(book_and_line(&two[1])));
    lines.iter().all(|line| line % 10 != 0)
        && places.any(|(a, b)| a.0 == b.0 && stands_for(b.1, a.1 + 1))
}

/// Puts back the final zeros of the rows that `was_number` picks, from the order of the rows.
pub(super) fn restore_zeros(reading: &mut RawText, was_number: impl Fn(usize) -> bool) {
    let rows = &mut reading.rows;
    for at in (0..rows.len()).filter(|&at| was_number(at)) {
        let Some((book, written)) = book_and_line(&rows[at]) else { continue };
        let line_of = |at: usize| {
            let other = rows.get(at).and_then(book_and_line);
            other.filter(|&(other, _)| other == book).map(|(_, line)| line)
        };
        // The row above has been restored already; an excerpt's first row has only the one below.
        let above = at.checked_sub(1).and_then(line_of).map(|line| line + 1);
        let below = line_of(at + 1).map(|line| line.saturating_sub(1));
        let candidates = [written, written * 10, written * 100, written * 1000];
        let nearest = |expected: Option<u64>, within: u64| {
            let distances =
                expected.into_iter().flat_map(|to| candidates.map(|n| (n.abs_diff(to), n)));
            distances.min().filter(|&(distance, _)| distance <= within).map(|(_, line)| line)
        };
        let line = nearest(above, 0).or(nearest(below, 0)).or(nearest(above, NEAR));
        let line = line.or(nearest(below, NEAR)).or_else(|| {
            // Scattered lines still rise: take the first reading that lies between its neighbours.
            candidates
                .into_iter()
                .find(|&n| above.is_some_and(|a| a <= n) && below.is_some_and(|b| n <= b))
        });
        if let Some(line) = line.filter(|&line| line != written) {
            rows[at].passage.locus = format!("{book}.{line}");
            let kind = "loci were stored as numbers, so a final zero (1.10 written 1.1) was \
                        restored from the order of the rows";
            reading.warnings.add(kind, rows[at].line);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn restored(loci: &[String]) -> Vec<String> {
        let as_number = |locus: &String| RawPassage::new(1, locus.trim_end_matches('0'), "");
        let mut reading =
            RawText { rows: loci.iter().map(as_number).collect(), ..RawText::default() };
        restore_zeros(&mut reading, |_| true);
        reading.rows.into_iter().map(|row| row.passage.locus).collect()
    }

    #[test]
    fn whole_books_excerpts_and_transposed_lines_come_back() {
        let books = (1..=2).flat_map(|book| (1..=1100).map(move |line| format!("{book}.{line}")));
        let excerpt = ["4.620", "4.621", "4.629", "4.631", "4.630", "4.632", "4.700", "4.701"];
        for loci in [books.collect(), excerpt.map(String::from).to_vec()] {
            assert_eq!(restored(&loci), loci);
        }
    }
}
