//! A number for every verse, from the few that the margin prints.
//!
//! Margins have slips: a number set a line too low, a misprint, the mark of a footnote. So the
//! numbers to believe are chosen together, as the cheapest path through them. It costs something
//! to ignore a number, and something to believe one that the count of the lines does not reach or
//! has passed. A lone slip is then ignored, and a shift that lasts is followed.

use super::number::Number;
use super::verse::Verse;
use super::warning;
use crate::corpus::reading::Warnings;

const IGNORING: u32 = 10;
/// An editor prints a number that is not round because the verses are out of order there.
const IGNORING_DELIBERATE: u32 = 60;
/// Verses are often lost, so one number is proof enough of that.
const TOO_FEW_LINES: u32 = 9;
/// To give two verses one number takes three numbers that agree.
const TOO_MANY_LINES: u32 = 25;
/// A short poem's whole margin is more often a line too low than its first verse is spurious.
const FIRST_VERSE_UNCOUNTED: u32 = 75;
/// How many numbers in a row may be ignored.
const REACH: usize = 8;
/// The most verses that editions print before verse 1, as spurious.
const LONGEST_PRELUDE: usize = 12;

/// How far up an editor is expected to move a verse.
const LONGEST_MOVE: usize = 100;

/// Hardly a book has so many verses, so a lone number of this size is a date.
const YEARS: std::ops::Range<u32> = 1460..2100;

/// A number in the margin.
#[derive(Clone, Copy)]
struct Anchor {
    /// How many verses there are up to and with its own.
    count: usize,
    number: Number,
    is_deliberate: bool,
}

/// Where counting starts.
const TOP: Anchor =
    Anchor { count: 0, number: Number { value: 0, letter: None }, is_deliberate: false };

impl Anchor {
    /// Anchors that agree have the same offset.
    fn offset(self) -> i64 {
        i64::from(self.number.value) - self.count as i64
    }
}

pub(super) fn numbers(verses: &[Verse], warnings: &mut Warnings) -> Vec<Number> {
    let anchors = believed(&anchors(verses, warnings), verses, warnings);
    let mut numbers: Vec<Number> = Vec::with_capacity(verses.len());
    let mut last = TOP;
    for anchor in anchors {
        let stretch = &verses[last.count..anchor.count];
        number_stretch(stretch, last, anchor, &mut numbers, warnings);
        last = anchor;
    }
    let mut value = last.number.value;
    for verse in &verses[last.count..] {
        // Rows of stars inside a poem stand for its lost verses; between blank lines they part it.
        if verse.lacunae > 0 && !verse.opens {
            warnings.add(warning::LACUNA, verse.place);
            value += verse.lacunae as u32;
        }
        value += 1;
        numbers.push(value.into());
    }
    numbers
}

/// The numbers of the margin, without the marks of footnotes: those that are neither round, nor
/// set off, nor in step with a neighbour.
fn anchors(verses: &[Verse], warnings: &mut Warnings) -> Vec<Anchor> {
    let mut all = vec![TOP];
    for (count, verse) in (1..).zip(verses) {
        if let Some(mark) = &verse.mark {
            all.push(Anchor { count, number: mark.number, is_deliberate: false });
        }
    }
    let every_line_has_one = (all.len() - 1) * 10 >= verses.len() * 9;
    let mut anchors = vec![TOP];
    for (at, &anchor) in all.iter().enumerate().skip(1) {
        let verse = &verses[anchor.count - 1];
        let is_explicit = anchor.number.letter.is_some()
            || verse.mark.as_ref().is_some_and(|mark| !mark.prefix.is_empty());
        let is_deliberate =
            is_explicit || every_line_has_one || verse.is_mark_set_off && !anchor.number.is_round();
        let mut neighbours = anchors.last().into_iter().chain(all.get(at + 1));
        let is_in_step = neighbours.any(|other| other.offset() == anchor.offset());
        let is_only = all.len() == 2 && (anchor.count == 1 || anchor.offset() > 99);
        let starts_excerpt = is_only || verse.opens && anchor.offset() > 9;
        let is_year = YEARS.contains(&anchor.number.value) && anchor.count > 1 && !is_in_step;
        let is_plausible = is_in_step || starts_excerpt || anchor.number.is_round();
        if is_deliberate || is_plausible && (!is_year || verse.is_mark_set_off) {
            anchors.push(Anchor {
                is_deliberate: is_deliberate
                    || starts_excerpt && anchor.count > 1 && !anchor.number.is_round(),
                ..anchor
            });
        } else {
            warnings.add(warning::STRAY, verse.place);
        }
    }
    anchors
}

fn step_cost(from: Anchor, to: Anchor, verses: &[Verse]) -> u32 {
    let missing = to.offset() - from.offset();
    let has_lacuna = verses[from.count..to.count].iter().any(|verse| verse.lacunae > 0);
    match missing {
        0 => 0,
        1.. if has_lacuna || to.is_deliberate => 0,
        1.. => TOO_FEW_LINES,
        _ if from.count > 0 || to.is_deliberate => TOO_MANY_LINES,
        -1 if starts_with_verse(verses) => FIRST_VERSE_UNCOUNTED,
        _ => TOO_FEW_LINES,
    }
}

/// Whether the first line is like those after it, rather than a title that was not noticed.
fn starts_with_verse(verses: &[Verse]) -> bool {
    matches!(verses, [first, second, ..] if !second.opens && first.width() * 4 >= second.width() * 3)
}

fn ignoring_cost(anchors: &[Anchor]) -> u32 {
    anchors.iter().map(|it| if it.is_deliberate { IGNORING_DELIBERATE } else { IGNORING }).sum()
}

/// The anchors on the cheapest path from the first, which is [`TOP`] and is not returned.
fn believed(anchors: &[Anchor], verses: &[Verse], warnings: &mut Warnings) -> Vec<Anchor> {
    // For each anchor and for the end, the cost of the cheapest path to it and the anchor before.
    let mut paths: Vec<(u64, usize)> = vec![(0, 0)];
    for to in 1..=anchors.len() {
        let ways = (to.saturating_sub(REACH + 1)..to).rev().map(|from| {
            let step = anchors.get(to).map_or(0, |&to| step_cost(anchors[from], to, verses));
            (paths[from].0 + u64::from(step + ignoring_cost(&anchors[from + 1..to])), from)
        });
        let cheapest = ways.min_by_key(|way| way.0);
        paths.extend(cheapest);
    }
    let mut believed = Vec::new();
    let mut to = anchors.len();
    while to > 0 {
        let from = paths[to].1;
        for ignored in &anchors[from + 1..to] {
            warnings.add(warning::MARGIN_IGNORED, verses[ignored.count - 1].place);
        }
        believed.extend(anchors.get(to));
        to = from;
    }
    believed.reverse();
    believed
}

/// Numbers the verses after one anchor, up to and with the next. The first of them count on, the
/// others count back, and what matters is where the one gives way to the other.
fn number_stretch(
    stretch: &[Verse],
    from: Anchor,
    to: Anchor,
    numbers: &mut Vec<Number>,
    warnings: &mut Warnings,
) {
    let last = stretch.len() - 1;
    let place = stretch[last].place;
    let missing = to.offset() - from.offset();
    let start_of_one =
        stretch.len().checked_sub(to.number.value as usize).filter(|_| to.number.value > 0);
    let mut turn = last;
    let mut lettered = 0;
    if missing > 0 {
        match place_of_gap(stretch) {
            Some(at) if !to.is_deliberate => turn = at,
            _ if from.count == 0 && (!to.is_deliberate || missing > 9) => turn = 0,
            _ if to.is_deliberate || were_moved_up(numbers, to.number) => {}
            _ => warnings.add(warning::TOO_FEW_LINES, place),
        }
    } else if missing < 0 && !to.is_deliberate {
        if let Some(start) = start_of_one.filter(|_| from.count == 0 || to.number <= from.number) {
            turn = start;
        } else if to.number > from.number {
            lettered = missing.unsigned_abs() as usize;
            warnings.add(warning::TOO_MANY_LINES, place);
        } else {
            warnings.add(warning::GOES_BACK, place);
        }
    }
    let counted = turn - lettered.min(turn);
    let first = from.number.value + 1;
    numbers.extend((first..).take(counted).map(Number::from));
    let value = from.number.value + counted as u32;
    let letters = ('a'..='z').cycle().take(turn - counted);
    numbers.extend(letters.map(|letter| Number { value, letter: Some(letter) }));
    if missing < 0 && start_of_one == Some(turn) && !to.is_deliberate {
        start_again(numbers, place, warnings);
    }
    let steps_back = (1..=(last - turn) as u32).rev();
    numbers.extend(steps_back.map(|steps| Number::from(to.number.value.saturating_sub(steps))));
    numbers.push(to.number);
}

/// Whether the verses that are missing above `next` have been printed already.
fn were_moved_up(numbers: &[Number], next: Number) -> bool {
    numbers.iter().rev().take(LONGEST_MOVE).any(|number| number.value + 1 == next.value)
}

/// The verse before which some are missing: under a row of stars, or two that were run together.
fn place_of_gap(stretch: &[Verse]) -> Option<usize> {
    let total: usize = stretch.iter().map(Verse::width).sum();
    let double = stretch[..stretch.len() - 1].iter().position(|verse| {
        let others = total - verse.width();
        verse.width() > 60 && verse.width() * (stretch.len() - 1) * 10 > others * 17
    });
    stretch.iter().position(|verse| verse.lacunae > 0).or(double.map(|at| at + 1))
}

/// The margin counts from 1 again. A few verses above that are a prelude, and give way.
fn start_again(numbers: &mut [Number], place: usize, warnings: &mut Warnings) {
    if numbers.len() > LONGEST_PRELUDE {
        warnings.add(warning::GOES_BACK, place);
        return;
    }
    warnings.add(warning::TOO_MANY_LINES, place);
    for number in numbers {
        number.letter = Some('a');
    }
}
