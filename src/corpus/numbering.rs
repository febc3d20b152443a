//! Line numbers that an edition leaves out or mistypes, and loci that a spreadsheet has damaged: `1.10` stored as
//! `1.1`, or `1.2` as a date.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::reading::{RawPassage, RawText};
use super::table::TableRow;

/// A line is taken to have lost zeros only if they bring it this near to the line expected.
const NEAR: u64 = 9;

const RESTORED: &str = "loci were stored as numbers, so a final zero (1.10 written 1.1) was restored from the order of the rows";
const MAY_LACK_ZERO: &str = "doubtful numbering: a spreadsheet may have dropped a final zero (1.10 written 1.1); keep loci as text";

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

/// Gives a row the number between those of its neighbours, where it has another and no row has that.
pub(super) fn mend_slips(reading: &mut RawText) {
    let parts = |row: &RawPassage| {
        let locus = &row.passage.locus;
        let (larger, line) = locus.split_at(locus.rfind('.').map_or(0, |dot| dot + 1));
        Some((larger.to_owned(), line.parse::<u32>().ok()?))
    };
    let numbers: Vec<Option<(String, u32)>> = reading.rows.iter().map(parts).collect();
    let taken: FxHashSet<&(String, u32)> = numbers.iter().flatten().collect();
    for (at, three) in (1..).zip(numbers.windows(3)) {
        let [Some(above), Some(own), Some(below)] = three else { continue };
        let due = (own.0.clone(), above.1.saturating_add(1));
        let is_gap =
            above.0 == own.0 && below.0 == own.0 && below.1.checked_sub(above.1) == Some(2);
        if is_gap && !(above.1..=below.1).contains(&own.1) && !taken.contains(&due) {
            let row = &mut reading.rows[at];
            row.passage.locus = format!("{}{}", due.0, due.1);
            reading.warnings.add(
                "a number that fits neither neighbour was read as the one between them",
                row.line,
            );
        }
    }
}

fn book_and_line(row: &RawPassage) -> Option<(&str, u64)> {
    as_number(&row.passage.locus)
}

/// The two parts of a locus that a spreadsheet would take for a number.
fn as_number(locus: &str) -> Option<(&str, u64)> {
    let (book, line) = locus.trim().split_once(['.', ','])?;
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let line = line.parse::<u32>().ok().filter(|_| digits(book) && digits(line))?;
    Some((book, line.into()))
}

/// Whether a cell is written as spreadsheets write a date or a time.
fn is_date(cell: &str) -> bool {
    const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec mär mrz mai okt dez gen mag giu lug ago set ott dic janv févr mars avr juin juil août sept déc ene abr";
    let is_digits = |part: &str, lengths: &[usize]| {
        lengths.contains(&part.len()) && part.bytes().all(|it| it.is_ascii_digit())
    };
    let is_month = |part: &str| MONTHS.split(' ').any(|month| month == part.to_lowercase());
    let parts = Vec::from_iter(cell.split(['-', '/', '.', ':', ' ']).filter(|it| !it.is_empty()));
    let is_padded = parts.iter().any(|part| part.len() == 2 && part.starts_with('0'));
    match parts[..] {
        [day, month] | [day, month, _] if is_digits(day, &[1, 2]) && is_month(month) => true,
        [month, year] => is_month(month) && is_digits(year, &[2]) && cell.contains('-'),
        [_, _, _, ..] if parts[..3].iter().all(|part| is_digits(part, &[1, 2, 4])) => {
            let has_year = parts[..3].iter().any(|part| part.len() == 4);
            cell.matches('/').count() == 2 || is_padded && (has_year || cell.contains(':'))
        }
        _ => false,
    }
}

/// What a column's numbers were, if giving some their zeros back puts them all in order. Each takes
/// the fewest that keep it from falling, and must then be borne out by a later one as it is written,
/// or follow straight on the one above.
fn put_in_order(numbers: &[(&str, u64)]) -> Option<Vec<u64>> {
    let mut lines = Vec::new();
    let books = Vec::from_iter(numbers.chunk_by(|a, b| a.0 == b.0));
    if !books.iter().map(|book| book[0].0).all_unique() {
        return None;
    }
    for book in books {
        let highest = book.iter().map(|it| it.1).max().unwrap_or_default();
        let mut above = 0;
        for &(_, written) in book {
            let line =
                [1, 10, 100, 1000].map(|it| written * it).into_iter().find(|&it| it >= above)?;
            if line > highest && line > above + 1 {
                return None;
            }
            lines.push(line);
            above = line;
        }
    }
    Some(lines)
}

/// Gives back to a column of loci the final zeros that its order proves.
///
/// Returns what the user should hear, with the first row concerned. An error is a row with a date.
pub(crate) fn mend_loci(
    rows: &mut [TableRow],
    column: usize,
) -> Result<Option<(usize, &'static str)>, (usize, String)> {
    if let Some(at) = rows.iter().position(|row| is_date(&row.cells[column])) {
        let cause = format!(
            "a spreadsheet has turned a locus into the date or time `{}`; set the column to text, and enter the loci again",
            rows[at].cells[column]
        );
        return Err((at, cause));
    }
    let numbers =
        rows.iter().enumerate().filter_map(|(at, row)| Some((at, as_number(&row.cells[column])?)));
    let (places, numbers): (Vec<usize>, Vec<(&str, u64)>) = numbers.unzip();
    if numbers.iter().any(|(_, line)| line % 10 == 0) {
        return Ok(None);
    }
    let lines = put_in_order(&numbers).unwrap_or_default();
    let changed = places.iter().zip(&numbers).zip(lines).filter(|((_, old), line)| old.1 != *line);
    let changed =
        Vec::from_iter(changed.map(|((&at, old), line)| (at, format!("{}.{line}", old.0))));
    let is_next_to =
        |short: u64, full: u64| [10, 100].iter().any(|it| (short * it).abs_diff(full) == 1);
    let doubtful = numbers.windows(2).position(|two| {
        two[0].0 == two[1].0 && (is_next_to(two[0].1, two[1].1) || is_next_to(two[1].1, two[0].1))
    });
    let finding = changed
        .first()
        .map(|(at, _)| (*at, RESTORED))
        .or(doubtful.map(|at| (places[at], MAY_LACK_ZERO)));
    for (at, locus) in changed {
        rows[at].cells[column] = locus;
    }
    Ok(finding)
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
            reading.warnings.add(RESTORED, rows[at].line);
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
