//! Line numbers for verse that is tagged in blocks: five rows of `5-9`, then five of `10-4`.
//!
//! A block's tag is the number that an edition prints beside its first row. Counting on from there
//! is not enough: a verse that speakers share takes a row for each, and editors move and drop
//! verses. So the rows are grouped into verses and numbered in the way that costs least, found by
//! dynamic programming over "the verse that ends with this row has that number". It costs to give a
//! block's first row another number than its tag's, to break the count, and to make a verse much
//! longer or shorter than those around it. Last, a number that was given twice yields to one that
//! was left out beside it, as happens at the edges of a moved passage.
//!
//! The costs were adjusted on the nine tragedies of Seneca that LASLA has. `cargo test --lib seneca
//! -- --ignored --nocapture` prints how many rows get LASLA's numbers.

use std::collections::BTreeMap;
use std::ops::Range;

/// Bounds the search. A longer run of one tag is not a block of lines.
const MAX_BLOCK_ROWS: usize = 60;
const MAX_ROWS_IN_VERSE: usize = 6;
/// How far beyond its block's rows a verse's number is looked for.
const SLACK: u32 = 6;
/// Rows are prose if they usually have more syllables.
const MAX_VERSE_SYLLABLES: usize = 24;
/// How many rows on each side show what a verse's length is.
const NEIGHBOURS: usize = 10;

// The costs were set on Seneca's Medea, Oedipus, Thyestes and Troades, against LASLA's numbers.
const AGAINST_TAG: f32 = 4.5;
/// A number in the margin may have been put a row too high or too low.
const BESIDE_TAG: f32 = 1.5;
const OUTSIDE_BLOCK: f32 = 0.1;
const BREAK_BETWEEN_BLOCKS: f32 = 2.8;
const BREAK_IN_BLOCK: f32 = 2.9;
const COUNTING_BACK: f32 = 2.0;
const OPENING_WITH_TURNOVER: f32 = 1.0;
const JOINING_ROWS: f32 = 0.3;
const TOO_LONG: f32 = 20.0;
const TOO_SHORT: f32 = 5.0;
/// Choruses have half lines of their own.
const TOO_SHORT_IN_LYRIC: f32 = 1.0;
const MAX_LYRIC_SYLLABLES: usize = 11;

/// What a tag says of its rows' numbers.
#[derive(Clone, Copy)]
struct Tag {
    first: u32,
    /// None for a tag such as `361b`, which is its first row's own locus.
    last: Option<u32>,
}

impl Tag {
    fn parse(tag: &str) -> Option<Tag> {
        if let Some((first, last)) = tag.split_once('-') {
            let left_out = first.get(..first.len().saturating_sub(last.len()))?;
            let last: u16 = format!("{left_out}{last}").parse().ok()?;
            let first: u16 = first.parse().ok()?;
            let is_block = first < last && usize::from(last - first) < MAX_BLOCK_ROWS;
            return is_block.then_some(Tag { first: first.max(1).into(), last: Some(last.into()) });
        }
        let number = tag.split(|c: char| !c.is_ascii_digit()).rfind(|digits| !digits.is_empty())?;
        let first: u16 = number.parse().ok()?;
        (!tag.contains('.')).then_some(Tag { first: first.into(), last: None })
    }
}

struct Row<'a> {
    written_tag: &'a str,
    tag: Tag,
    opens_block: bool,
    syllables: usize,
    /// Whether it is the last word of a verse, which the printer turned over.
    is_turnover: bool,
    /// The numbers that a verse which starts here may have.
    possible: [Range<u32>; 2],
}

impl Row<'_> {
    fn keeps_its_tag(&self) -> bool {
        self.opens_block && self.tag.last.is_none()
    }

    fn cost_of_number(&self, number: u32) -> f32 {
        if self.keeps_its_tag() && number != self.tag.first {
            f32::INFINITY
        } else if self.opens_block && number.abs_diff(self.tag.first) == 1 {
            BESIDE_TAG
        } else if self.opens_block && number != self.tag.first {
            AGAINST_TAG
        } else if number < self.tag.first || self.tag.last.is_some_and(|last| number > last) {
            OUTSIDE_BLOCK
        } else {
            0.0
        }
    }
}

struct Verse {
    rows: Range<usize>,
    number: u32,
}

/// The cheapest way to end a verse with a given row and number.
#[derive(Clone, Copy)]
struct VerseEnd {
    cost: f32,
    first_row: usize,
    number_before: u32,
}

/// A row's locus.
pub(super) struct LineNumber {
    pub locus: String,
    /// Whether its block has more or fewer verses than its tag says, so that it may be off.
    pub is_doubtful: bool,
}

/// Runs of vowels, which is near enough. A word in capitals is a speaker's name.
fn syllables(text: &str) -> usize {
    let words = text.split_whitespace().filter(|word| word.contains(char::is_lowercase));
    let runs = words.flat_map(|word| word.split(|c: char| !"aeiouyAEIOUY".contains(c)));
    runs.filter(|run| !run.is_empty()).count()
}

fn is_turnover(text: &str) -> bool {
    text.trim_start().starts_with(char::is_lowercase) && syllables(text) <= 2
}

/// None unless the rows are verses, most of which share a block's tag with others.
fn rows_in_blocks<'a>(tagged: &[(&'a str, &str)]) -> Option<Vec<Row<'a>>> {
    let blocks: Vec<_> = tagged.chunk_by(|a, b| a.0 == b.0).collect();
    let tags: Vec<Tag> = blocks.iter().map(|rows| Tag::parse(rows[0].0)).collect::<Option<_>>()?;
    let mut rows = Vec::new();
    let mut in_blocks = 0;
    for (at, (block, &tag)) in blocks.iter().zip(&tags).enumerate() {
        if block.len() > MAX_BLOCK_ROWS {
            return None;
        }
        if block.len() > 1 && tag.last.is_some() {
            in_blocks += block.len();
        }
        let reach = block.len() as u32 + SLACK;
        let next = tags.get(at + 1).map_or(0, |next| next.first);
        // A list of the persons before the first verse is line 0.
        let own = tag.first.saturating_sub(SLACK)..tag.first + reach;
        let before_next = next.saturating_sub(reach).max(1)..next;
        rows.extend(block.iter().enumerate().map(|(place, &(written_tag, text))| Row {
            written_tag,
            tag,
            opens_block: place == 0,
            syllables: syllables(text),
            is_turnover: is_turnover(text),
            possible: [own.clone(), before_next.clone()],
        }));
    }
    let is_verse = usual_length(&rows) <= MAX_VERSE_SYLLABLES;
    (in_blocks * 2 > rows.len() && is_verse).then_some(rows)
}

/// That of the longer rows, since many of the rows may be parts of verses.
fn usual_length(rows: &[Row]) -> usize {
    let mut lengths: Vec<usize> = rows.iter().map(|row| row.syllables).collect();
    lengths.sort_unstable();
    lengths.get(lengths.len() * 4 / 5).map_or(1, |&length| length.max(1))
}

fn cost_of_length(verse: &[Row], usual: usize) -> f32 {
    let length: usize = verse.iter().map(|row| row.syllables).sum();
    let excess = length as f32 / usual as f32 - 1.0;
    let opening = if verse[0].is_turnover { OPENING_WITH_TURNOVER } else { 0.0 };
    let joining = opening + JOINING_ROWS * (verse.len() - 1) as f32;
    if excess < 0.0 && usual <= MAX_LYRIC_SYLLABLES {
        joining + TOO_SHORT_IN_LYRIC * excess * excess
    } else if excess < 0.0 {
        joining + TOO_SHORT * excess * excess
    } else if verse.len() > 1 {
        joining + TOO_LONG * excess * excess
    } else {
        0.0
    }
}

fn cheapest(steps: &BTreeMap<u32, VerseEnd>) -> (u32, f32) {
    let best = steps.iter().min_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
    best.map_or((0, 0.0), |(&number, step)| (number, step.cost))
}

/// The number before a verse that starts with `row`, and the cost of all up to there.
fn cheapest_before(
    row: &Row,
    number: u32,
    before: &BTreeMap<u32, VerseEnd>,
    any: (u32, f32),
) -> (u32, f32) {
    let breaking = if row.opens_block { BREAK_BETWEEN_BLOCKS } else { BREAK_IN_BLOCK };
    let repeating = if !row.opens_block && number <= any.0 { COUNTING_BACK } else { 0.0 };
    let mut best = (any.0, any.1 + breaking + repeating);
    // `361b` follows 361.
    let latest = if row.keeps_its_tag() { number } else { number.saturating_sub(1) };
    for (&previous, step) in before.range(number.saturating_sub(1)..=latest) {
        if step.cost < best.1 {
            best = (previous, step.cost);
        }
    }
    best
}

fn cheapest_verses(rows: &[Row]) -> Vec<Verse> {
    // `steps[end]` has the ways to end a verse just before the row `end`, by the verse's number.
    let mut steps: Vec<BTreeMap<u32, VerseEnd>> = vec![BTreeMap::new(); rows.len() + 1];
    for (start, row) in rows.iter().enumerate() {
        let around = start.saturating_sub(NEIGHBOURS)..rows.len().min(start + NEIGHBOURS + 1);
        let usual = usual_length(&rows[around]);
        let any = cheapest(&steps[start]);
        for number in row.possible.iter().cloned().flatten().chain([row.tag.first]) {
            let (number_before, mut cost) = cheapest_before(row, number, &steps[start], any);
            for end in start + 1..=rows.len().min(start + MAX_ROWS_IN_VERSE) {
                if end > start + 1 && (row.keeps_its_tag() || rows[end - 1].keeps_its_tag()) {
                    break;
                }
                cost += rows[end - 1].cost_of_number(number);
                let cost = cost + cost_of_length(&rows[start..end], usual);
                if steps[end].get(&number).is_none_or(|known| cost < known.cost) {
                    steps[end].insert(number, VerseEnd { cost, first_row: start, number_before });
                }
            }
        }
    }
    let mut verses = Vec::new();
    let mut end = rows.len();
    let mut number = cheapest(&steps[end]).0;
    while let Some(step) = steps[end].get(&number) {
        verses.push(Verse { rows: step.first_row..end, number });
        end = step.first_row;
        number = step.number_before;
    }
    verses.reverse();
    verses
}

fn count_numbers(verses: &[Verse]) -> BTreeMap<u32, usize> {
    let mut counts = BTreeMap::new();
    for verse in verses {
        *counts.entry(verse.number).or_default() += 1;
    }
    counts
}

/// Gives a verse whose number another has too the one that is missing next to it, if one is.
fn fill_gaps(verses: &mut [Verse], rows: &[Row]) {
    let mut counts = count_numbers(verses);
    for at in 1..verses.len().saturating_sub(1) {
        let number = verses[at].number;
        let beside = [verses[at + 1].number.saturating_sub(1), verses[at - 1].number + 1];
        let missing = beside.into_iter().find(|free| *free > 0 && !counts.contains_key(free));
        if let Some(missing) = missing
            && counts[&number] > 1
            && !rows[verses[at].rows.start].opens_block
        {
            counts.entry(number).and_modify(|count| *count -= 1);
            counts.insert(missing, 1);
            verses[at].number = missing;
        }
    }
}

/// Whether the verses that start in one block are just those that its tag promises.
fn is_as_tagged(block: &[Verse], rows: &[Row], is_last: bool) -> bool {
    let tag = rows[block[0].rows.start].tag;
    let is_counted = block
        .iter()
        .filter(|verse| verse.number > 0)
        .zip(tag.first..)
        .all(|(verse, number)| verse.number == number);
    let end = block[block.len() - 1].number;
    is_counted && tag.last.is_none_or(|last| end == last || (is_last && end < last))
}

/// A locus for each row, given as its tag's locus and its text. None if the tags are not blocks.
/// The rows of a shared verse are its pieces: `157#1`, `157#2`.
pub(super) fn number_lines(tagged: &[(&str, &str)]) -> Option<Vec<LineNumber>> {
    let rows = rows_in_blocks(tagged)?;
    let mut verses = cheapest_verses(&rows);
    fill_gaps(&mut verses, &rows);
    let counts = count_numbers(&verses);
    let mut numbers = Vec::new();
    for block in
        verses.chunk_by(|a, b| rows[a.rows.start].written_tag == rows[b.rows.start].written_tag)
    {
        let is_last = block[block.len() - 1].rows.end == rows.len();
        let is_doubtful = !is_as_tagged(block, &rows, is_last);
        for verse in block {
            let row = &rows[verse.rows.start];
            let line = if row.keeps_its_tag() {
                row.written_tag.to_owned()
            } else if row.written_tag.ends_with('a') && counts[&verse.number] > 1 {
                // A second series of numbers runs on: `392a`, `393a`.
                format!("{}a", verse.number)
            } else {
                verse.number.to_string()
            };
            for piece in 1..=verse.rows.len() {
                let locus =
                    if verse.rows.len() > 1 { format!("{line}#{piece}") } else { line.clone() };
                numbers.push(LineNumber { locus, is_doubtful });
            }
        }
    }
    Some(numbers)
}
