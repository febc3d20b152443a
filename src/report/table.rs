//! The columns and cells of each result. Scripts read these by name and by position, so a new
//! column goes at the end.

use crate::Result;
use crate::search::compare::PairRow;
use crate::search::{Explanation, HeadedParallel, Parallel, ParallelRow};
use crate::stats::{Choice, Difference, Frequency, LabelRow, Occurrence, PatternRow, TextPart};

const PARALLEL_COLUMNS: [&str; 6] = ["rank", "score", "work", "locus", "text", "tree"];
#[rustfmt::skip]
const PAIR_COLUMNS: [&str; 8] = [
    "rank", "score",
    "target_work", "target_locus", "target_text",
    "source_work", "source_locus", "source_text",
];
/// After those of a pair.
#[rustfmt::skip]
const BOOK_PARALLEL_COLUMNS: [&str; 10] = [
    "strength", "by_chance", "citation", "date",
    "phrase", "phrase_passages", "phrase_first", "phrase_first_is_certain",
    "same_verse", "reason",
];
/// After the label or pattern. The last four repeat others, under the names of the JSON fields.
#[rustfmt::skip]
const DIFFERENCE_COLUMNS: [&str; 19] = [
    "first", "first_count", "first_rate",
    "second", "second_count", "second_rate",
    "per", "difference", "low", "high", "ratio", "effect", "effect_low", "effect_high", "clear",
    "first_name", "second_name", "interval", "effect_interval",
];

/// A result as plain cells. Each row is made when it is read, so a long one is never held whole.
pub(crate) struct Table<'a> {
    pub columns: Vec<&'static str>,
    pub rows: Box<dyn Iterator<Item = Result<Vec<String>>> + 'a>,
}

impl<'a> Table<'a> {
    /// `explained` says whether the rows have their reasons.
    pub fn of_parallels(
        rows: impl Iterator<Item = Result<Parallel>> + 'a,
        explained: bool,
    ) -> Self {
        let columns = with_reasons(&PARALLEL_COLUMNS, explained);
        Table { columns, rows: Box::new(rows.map(|row| row.map(parallel_cells))) }
    }

    /// The columns of [`Table::of_parallels`], then the heading and the plain reason.
    pub fn of_headed_parallels(
        rows: impl Iterator<Item = HeadedParallel> + 'a,
        explained: bool,
    ) -> Self {
        let mut columns = with_reasons(&PARALLEL_COLUMNS, explained);
        columns.extend(["heading", "reason", "strength", "citation"]);
        Table::of_cells(columns, rows.map(headed_cells))
    }

    /// `explained` says whether the rows have their reasons.
    pub fn of_pairs(rows: impl Iterator<Item = Result<PairRow<'a>>> + 'a, explained: bool) -> Self {
        let columns = pair_columns(explained);
        Table { columns, rows: Box::new(rows.map(|row| row.map(pair_cells))) }
    }

    /// `explained` says whether the rows have their whole explanations.
    pub fn of_book_parallels(rows: &'a [ParallelRow], explained: bool) -> Self {
        let columns =
            with_reasons(&[&PAIR_COLUMNS[..], &BOOK_PARALLEL_COLUMNS].concat(), explained);
        Table::of_cells(columns, rows.iter().map(book_parallel_cells))
    }

    pub fn of_labels(rows: &'a [LabelRow]) -> Self {
        let cells = rows.iter().map(|row| frequency_cells(row.part, row.label, row.frequency));
        Table::of_cells(frequency_columns("label"), cells)
    }

    pub fn of_patterns(rows: &'a [PatternRow]) -> Self {
        let cells = rows.iter().map(|row| frequency_cells(&row.part, &row.pattern, row.frequency));
        Table::of_cells(frequency_columns("pattern"), cells)
    }

    pub fn of_differences(rows: &'a [Difference]) -> Self {
        // Only a search for patterns can come back empty.
        let mut columns = vec![rows.first().map_or("pattern", |row| row.item.kind())];
        columns.extend(DIFFERENCE_COLUMNS);
        Table::of_cells(columns, rows.iter().map(difference_cells))
    }

    pub fn of_occurrences(rows: &'a [Occurrence]) -> Self {
        Table::of_cells(vec!["work", "locus", "count", "text"], rows.iter().map(occurrence_cells))
    }

    fn of_cells(columns: Vec<&'static str>, rows: impl Iterator<Item = Vec<String>> + 'a) -> Self {
        Table { columns, rows: Box::new(rows.map(Ok)) }
    }
}

pub(super) fn decimal(value: f64) -> String {
    format!("{value:.6}")
}

pub(super) fn with_reasons(columns: &[&'static str], explained: bool) -> Vec<&'static str> {
    let mut columns = columns.to_vec();
    if explained {
        columns.push("explain");
    }
    columns
}

pub(crate) fn pair_columns(explained: bool) -> Vec<&'static str> {
    with_reasons(&PAIR_COLUMNS, explained)
}

pub(crate) fn reasons_cell(explanation: &Explanation) -> String {
    let parts = explanation.parts.iter();
    let parts =
        parts.map(|part| format!("{} {:.3} ({})", part.name, part.value, part.evidence.join(", ")));
    parts.collect::<Vec<_>>().join("; ")
}

fn parallel_cells(row: Parallel) -> Vec<String> {
    let mut cells = vec![
        row.rank.to_string(),
        decimal(row.score),
        row.passage.work,
        row.passage.locus,
        row.passage.text,
        row.passage.tree.to_string(),
    ];
    cells.extend(row.explain.as_ref().map(reasons_cell));
    cells
}

fn headed_cells(row: HeadedParallel) -> Vec<String> {
    let mut cells = parallel_cells(row.parallel);
    cells.extend([
        row.heading.name().to_owned(),
        row.reason,
        row.strength.to_string(),
        row.citation,
    ]);
    cells
}

fn pair_cells(row: PairRow) -> Vec<String> {
    let mut cells = vec![row.rank.to_string(), decimal(row.score)];
    for side in [row.target, row.source] {
        cells.extend([side.work, side.locus, side.text].map(str::to_owned));
    }
    cells.extend(row.explain.as_ref().map(reasons_cell));
    cells
}

fn book_parallel_cells(row: &ParallelRow) -> Vec<String> {
    let mut cells = vec![row.rank.to_string(), decimal(row.score)];
    for side in [&row.target, &row.source] {
        cells.extend([side.work, side.locus, side.text].map(str::to_owned));
    }
    cells.extend([row.strength.to_string(), decimal(row.by_chance)]);
    cells.extend([row.citation.clone(), row.date.name().to_owned()]);
    let phrase = row.phrase.as_ref().map(|phrase| {
        let first = phrase.first.as_ref().map(|first| first.citation.clone()).unwrap_or_default();
        let is_certain = phrase.first_is_certain.to_string();
        [phrase.lemmas.join(" "), phrase.passages.to_string(), first, is_certain]
    });
    cells.extend(phrase.unwrap_or_default());
    let same_verse: Vec<&str> = row.same_verse.iter().map(|other| &*other.citation).collect();
    cells.extend([same_verse.join("; "), row.reason.clone()]);
    cells.extend(row.explain.as_ref().map(reasons_cell));
    cells
}

fn frequency_columns(counted: &'static str) -> Vec<&'static str> {
    vec![
        "work",
        "book",
        counted,
        "count",
        "per_passage",
        "per_word",
        "passages",
        "words",
        "selection",
    ]
}

fn frequency_cells(part: &TextPart, counted: impl ToString, frequency: Frequency) -> Vec<String> {
    vec![
        part.work.clone(),
        part.book.clone().unwrap_or_default(),
        counted.to_string(),
        frequency.count.to_string(),
        decimal(frequency.per_passage),
        decimal(frequency.per_word),
        part.passages.to_string(),
        part.words.to_string(),
        part.selection.clone(),
    ]
}

fn difference_cells(row: &Difference) -> Vec<String> {
    let mut cells = vec![row.item.to_string()];
    for side in [&row.first, &row.second] {
        cells.extend([side.name.clone(), side.count.to_string(), decimal(side.rate)]);
    }
    cells.push(row.per.name().to_owned());
    cells.push(decimal(row.difference));
    cells.extend(interval_ends(row.interval));
    cells.push(row.ratio.map(decimal).unwrap_or_default());
    cells.push(decimal(row.effect));
    cells.extend(interval_ends(row.effect_interval));
    cells.push(row.clear.to_string());
    cells.push(row.first.name.clone());
    cells.push(row.second.name.clone());
    cells.push(interval_cell(row.interval));
    cells.push(interval_cell(row.effect_interval));
    cells
}

fn interval_ends(interval: Option<[f64; 2]>) -> [String; 2] {
    interval.map(|ends| ends.map(decimal)).unwrap_or_default()
}

fn interval_cell(interval: Option<[f64; 2]>) -> String {
    interval.map(|ends| ends.map(decimal).join(" ")).unwrap_or_default()
}

fn occurrence_cells(row: &Occurrence) -> Vec<String> {
    let passage = &row.passage;
    [passage.work, passage.locus, &row.count.to_string(), passage.text].map(str::to_owned).into()
}
