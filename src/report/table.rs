//! The columns of each kind of row. Scripts read these by name and by position, so a new column goes
//! at the end of its list.

use crate::Result;
use crate::latin::tokens;
use crate::search::construction::{FoundLine, FoundRow};
use crate::search::scenes::{RunRow, SceneRow};
use crate::search::{AuthorRate, ParallelRow, PlaceRow, Provenance, Rate};
use crate::search::{Cited, CitedStretch, Explanation, HeadedParallel, PairRow, Parallel};
use crate::stats::{Choice, Difference, Frequency, LabelRow, Occurrence, PatternRow, TextPart};

/// The one column that is there only if reasons were asked for.
const EXPLAIN: &str = "explain";

/// Takes each column's name and cell. A header is made without a row, and a row without its names.
pub(crate) struct Cells<'a, T> {
    row: Option<&'a T>,
    is_explained: bool,
    cells: Vec<String>,
}

impl<T> Cells<'_, T> {
    pub fn add(&mut self, name: &str, cell: impl FnOnce(&T) -> String) {
        if self.is_explained || name != EXPLAIN {
            self.cells.push(self.row.map_or_else(|| name.to_owned(), cell));
        }
    }

    /// The columns of a part of the row, with a prefix before their names.
    fn part<P: Row>(&mut self, prefix: &str, part: impl FnOnce(&T) -> &P) {
        let (row, is_explained) = (self.row.map(part), self.is_explained);
        let start = self.cells.len();
        let mut own = Cells { row, is_explained, cells: std::mem::take(&mut self.cells) };
        P::columns(&mut own);
        self.cells = own.cells;
        if row.is_none() {
            self.cells[start..].iter_mut().for_each(|name| name.insert_str(0, prefix));
        }
    }
}

/// A row of results. It serialises as its JSON, and this states its CSV.
pub(crate) trait Row: Sized {
    fn columns(cells: &mut Cells<Self>);

    /// `is_explained` says whether the rows have their reasons.
    fn header(is_explained: bool) -> Vec<String> {
        let mut header = Cells { row: None, is_explained, cells: Vec::new() };
        Self::columns(&mut header);
        header.cells
    }

    fn cells(&self, is_explained: bool) -> Vec<String> {
        let mut row = Cells { row: Some(self), is_explained, cells: Vec::with_capacity(16) };
        Self::columns(&mut row);
        row.cells
    }
}

impl<T: Row> Row for &T {
    fn columns(cells: &mut Cells<Self>) {
        cells.part("", |&row| row);
    }
}

/// A result as plain cells. Each row is made when it is read, so a long one is never held whole.
pub(crate) struct Table<'a> {
    pub columns: Vec<String>,
    pub rows: Box<dyn Iterator<Item = Result<Vec<String>>> + 'a>,
}

impl<'a> Table<'a> {
    pub fn of<T: Row>(rows: impl Iterator<Item = Result<T>> + 'a, is_explained: bool) -> Self {
        let rows = rows.map(move |row| row.map(|row| row.cells(is_explained)));
        Table { columns: T::header(is_explained), rows: Box::new(rows) }
    }

    pub fn of_cells(
        columns: &[&str],
        rows: impl Iterator<Item = Result<Vec<String>>> + 'a,
    ) -> Self {
        Table {
            columns: columns.iter().map(|&name| name.to_owned()).collect(),
            rows: Box::new(rows),
        }
    }

    /// Of rows that are all there, and have no reasons.
    pub fn of_all<T: Row>(rows: &'a [T]) -> Self {
        Table::of(rows.iter().map(Ok), false)
    }

    pub fn of_differences(rows: &'a [Difference]) -> Self {
        let mut table = Table::of_all(rows);
        // Only a search for patterns can come back empty.
        table.columns[0] = rows.first().map_or("pattern", |row| row.item.kind()).to_owned();
        table
    }
}

fn decimal(value: f64) -> String {
    format!("{value:.6}")
}

fn or_empty(value: Option<impl ToString>) -> String {
    value.map(|it| it.to_string()).unwrap_or_default()
}

fn reasons(explanation: &Option<Explanation>) -> String {
    let parts = explanation.iter().flat_map(|it| &it.parts);
    let parts =
        parts.map(|part| format!("{} {:.3} ({})", part.name, part.value, part.evidence.join(", ")));
    parts.collect::<Vec<_>>().join("; ")
}

impl Row for Provenance {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("citation", |it| it.citation.clone());
        cells.add("author", |it| or_empty(it.author.as_ref()));
        cells.add("date", |it| or_empty(it.years));
    }
}

impl Row for Cited<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("work", |it| it.work.into());
        cells.add("locus", |it| it.locus.into());
        cells.add("text", |it| it.text.into());
    }
}

impl Row for CitedStretch<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("work", |it| it.work.into());
        cells.add("locus", |it| it.locus.into());
        cells.add("end", |it| it.end.into());
        cells.add("text", |it| it.text.clone());
    }
}

fn hit_columns<T>(cells: &mut Cells<T>, hit: fn(&T) -> &Parallel) {
    cells.add("rank", |it| hit(it).rank.to_string());
    cells.add("score", |it| decimal(hit(it).score));
    cells.add("work", |it| hit(it).passage.work.clone());
    cells.add("locus", |it| hit(it).passage.locus.clone());
    cells.add("text", |it| hit(it).passage.text.clone());
    cells.add("tree", |it| hit(it).passage.tree.to_string());
    cells.add(EXPLAIN, |it| reasons(&hit(it).explain));
}

impl Row for Parallel {
    fn columns(cells: &mut Cells<Self>) {
        hit_columns(cells, |it| it);
        cells.part("", |it| &it.provenance);
    }
}

impl Row for HeadedParallel {
    fn columns(cells: &mut Cells<Self>) {
        hit_columns(cells, |it| &it.parallel);
        cells.add("heading", |it| it.heading.name().into());
        cells.add("reason", |it| it.reason.clone());
        cells.add("strength", |it| it.strength.to_string());
        cells.part("", |it| &it.parallel.provenance);
    }
}

impl Row for PairRow<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("rank", |it| it.rank.to_string());
        cells.add("score", |it| decimal(it.score));
        cells.part("target_", |it| &it.target);
        cells.part("source_", |it| &it.source);
        cells.add(EXPLAIN, |it| reasons(&it.explain));
        cells.part("", |it| &it.provenance);
    }
}

impl Row for ParallelRow<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("rank", |it| it.rank.to_string());
        cells.add("score", |it| decimal(it.score));
        cells.add("target_work", |it| it.target.work.clone());
        cells.add("target_locus", |it| it.target.locus.clone());
        cells.add("target_text", |it| it.target.text.clone());
        cells.add("source_work", |it| it.source.work.clone());
        cells.add("source_locus", |it| it.source.locus.clone());
        cells.add("source_text", |it| it.source.text.clone());
        cells.add("strength", |it| it.strength.to_string());
        cells.add("by_chance", |it| decimal(it.by_chance));
        cells.add("citation", |it| it.provenance.citation.clone());
        cells.add("date", |it| it.date.name().into());
        cells.add("phrase", |it| or_empty(it.phrase.as_ref().map(|it| it.lemmas.join(" "))));
        cells.add("phrase_passages", |it| or_empty(it.phrase.as_ref().map(|it| it.passages)));
        cells.add("phrase_first", |it| {
            or_empty(it.phrase.as_ref().and_then(|it| Some(&it.first.as_ref()?.citation)))
        });
        cells.add("phrase_first_is_certain", |it| {
            or_empty(it.phrase.as_ref().map(|it| it.first_is_certain))
        });
        cells.add("same_verse", |it| {
            Vec::from_iter(it.same_verse.iter().map(|other| &*other.citation)).join("; ")
        });
        cells.add("reason", |it| it.reason.clone());
        cells.add(EXPLAIN, |it| reasons(&it.explain));
        cells.add("author", |it| or_empty(it.provenance.author.as_ref()));
        cells.add("source_date", |it| or_empty(it.provenance.years));
        cells.add("target_end", |it| it.target.end.clone());
        cells.add("source_end", |it| it.source.end.clone());
        cells.add("likelihood", |it| decimal(it.likelihood.into()));
    }
}

impl Row for SceneRow<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("rank", |it| it.rank.to_string());
        cells.add("score", |it| decimal(it.score));
        cells.part("", |it| &it.stretch);
        cells.add("lines", |it| it.stretch.lines.to_string());
        cells.add(EXPLAIN, |it| {
            or_empty(it.explain.as_ref().map(|it| {
                it.events.iter().fold(it.summary.clone(), |text, pair| format!("{text}\n{pair}"))
            }))
        });
        cells.part("", |it| &it.stretch.provenance);
        cells.add("heading", |it| it.heading.name().into());
        cells.add("strength", |it| it.strength.to_string());
        cells.add("reason", |it| or_empty(it.reason.as_ref()));
    }
}

impl Row for RunRow<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("rank", |it| it.rank.to_string());
        cells.add("score", |it| decimal(it.score));
        cells.part("target_", |it| &it.target);
        cells.part("source_", |it| &it.source);
        cells.add("pairs", |it| it.pairs.to_string());
        cells.add(EXPLAIN, |it| {
            let pairs = it.explain.iter().flat_map(|it| &it.pairs);
            Vec::from_iter(pairs.map(ToString::to_string)).join("\n")
        });
        cells.part("", |it| &it.source.provenance);
    }
}

impl Row for FoundRow<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("work", |it| it.work.into());
        cells.add("locus", |it| it.locus.into());
        cells.add("text", |it| it.text.into());
        cells.add("matched", |it| it.matched.join(" "));
        cells.add("lines", |it| marked(&it.lines, str::to_owned, in_guillemets));
        cells.part("", |it| &it.provenance);
    }
}

impl Row for Rate<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("work", |it| it.work.into());
        cells.add("count", |it| it.count.to_string());
        cells.add("passages", |it| it.passages.to_string());
        cells.add("per_passage", |it| decimal(it.per_passage));
    }
}

impl Row for AuthorRate {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("author", |it| it.author.clone());
        cells.add("date", |it| or_empty(it.date.as_ref()));
        cells.add("count", |it| it.count.to_string());
        cells.add("passages", |it| it.passages.to_string());
        cells.add("per_passage", |it| decimal(it.per_passage));
        cells.add("words", |it| it.words.to_string());
        cells.add("per_word", |it| format!("{:.9}", it.per_word));
    }
}

impl Row for PlaceRow<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.part("", |it| &it.stretch);
        cells.part("", |it| &it.stretch.provenance);
        cells.add("matched", |it| it.matched.join(" "));
        cells.add("exact", |it| it.exact.to_string());
        cells.add("quotes", |it| or_empty(it.quotes.as_ref()));
    }
}

/// The text with each matching word passed through `mark`, and the rest through `plain`.
pub(crate) fn marked(
    lines: &[FoundLine],
    plain: impl Fn(&str) -> String,
    mark: impl Fn(&str) -> String,
) -> String {
    let mut marked_lines = Vec::new();
    for line in lines {
        let written = tokens(line.text);
        let mut text = String::new();
        let mut done = 0;
        for token in line.words.iter().filter_map(|&word| written.get(word)) {
            text += &plain(&line.text[done..token.span.start]);
            text += &mark(&line.text[token.span.clone()]);
            done = token.span.end;
        }
        marked_lines.push(text + &plain(&line.text[done..]));
    }
    marked_lines.join(" / ")
}

/// Marks a word where there is no colour. Editions have their own uses for brackets and stars.
pub(crate) fn in_guillemets(word: &str) -> String {
    format!("«{word}»")
}

/// `counted` is the column of what is counted.
fn frequency_columns<T>(
    cells: &mut Cells<T>,
    counted: (&str, fn(&T) -> String),
    part: fn(&T) -> &TextPart,
    frequency: fn(&T) -> Frequency,
) {
    cells.add("work", |it| part(it).work.clone());
    cells.add("book", |it| or_empty(part(it).book.as_ref()));
    cells.add(counted.0, counted.1);
    cells.add("count", |it| frequency(it).count.to_string());
    cells.add("per_passage", |it| decimal(frequency(it).per_passage));
    cells.add("per_word", |it| decimal(frequency(it).per_word));
    cells.add("passages", |it| part(it).passages.to_string());
    cells.add("words", |it| part(it).words.to_string());
    cells.add("selection", |it| part(it).selection.clone());
}

impl Row for LabelRow<'_> {
    fn columns(cells: &mut Cells<Self>) {
        frequency_columns(
            cells,
            ("label", |it| it.label.to_string()),
            |it| it.part,
            |it| it.frequency,
        );
    }
}

impl Row for PatternRow {
    fn columns(cells: &mut Cells<Self>) {
        frequency_columns(
            cells,
            ("pattern", |it| it.pattern.to_string()),
            |it| &it.part,
            |it| it.frequency,
        );
    }
}

impl Row for Difference {
    fn columns(cells: &mut Cells<Self>) {
        let end =
            |interval: Option<[f64; 2]>, at: usize| or_empty(interval.map(|it| decimal(it[at])));
        let both =
            |interval: Option<[f64; 2]>| or_empty(interval.map(|it| it.map(decimal).join(" ")));
        cells.add("item", |it| it.item.to_string());
        cells.add("first", |it| it.first.name.clone());
        cells.add("first_count", |it| it.first.count.to_string());
        cells.add("first_rate", |it| decimal(it.first.rate));
        cells.add("second", |it| it.second.name.clone());
        cells.add("second_count", |it| it.second.count.to_string());
        cells.add("second_rate", |it| decimal(it.second.rate));
        cells.add("per", |it| it.per.name().into());
        cells.add("difference", |it| decimal(it.difference));
        cells.add("low", |it| end(it.interval, 0));
        cells.add("high", |it| end(it.interval, 1));
        cells.add("ratio", |it| or_empty(it.ratio.map(decimal)));
        cells.add("effect", |it| decimal(it.effect));
        cells.add("effect_low", |it| end(it.effect_interval, 0));
        cells.add("effect_high", |it| end(it.effect_interval, 1));
        cells.add("clear", |it| it.clear.to_string());
        // These four repeat others, under the names of the JSON fields.
        cells.add("first_name", |it| it.first.name.clone());
        cells.add("second_name", |it| it.second.name.clone());
        cells.add("interval", |it| both(it.interval));
        cells.add("effect_interval", |it| both(it.effect_interval));
    }
}

impl Row for Occurrence<'_> {
    fn columns(cells: &mut Cells<Self>) {
        cells.add("work", |it| it.passage.work.into());
        cells.add("locus", |it| it.passage.locus.into());
        cells.add("count", |it| it.count.to_string());
        cells.add("text", |it| it.passage.text.into());
    }
}
