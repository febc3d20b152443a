//! `index.works.csv`, in which users say what they know of their works.
//!
//! A filled cell replaces what the table of standard names says, and an empty one leaves it.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::facts::{Form, WorkFacts};
use crate::corpus::{column, read_table};
use crate::store::OwnFile;
use crate::store::Store;
use crate::{Error, Result};

/// Sets one fact from a cell that is not empty.
type Setter = fn(&mut WorkFacts, &str) -> Result<(), String>;

/// The names that a column may have, and what it sets.
const COLUMNS: [(&[&str], Setter); 7] = [
    (&["author"], set_author),
    (&["title"], set_title),
    (&["abbreviation"], set_abbreviation),
    (&["date", "dates", "year", "years"], set_years),
    (&["form"], set_form),
    (&["genre", "genres"], set_genres),
    (&["note", "notes"], set_note),
];
/// The other columns of `info`, whose CSV is thus a file to start from.
const PASSED_OVER: [&str; 5] = ["work", "passages", "words", "unit", "labeller"];

fn set_author(facts: &mut WorkFacts, cell: &str) -> Result<(), String> {
    let in_brackets = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    facts.is_doubtful = in_brackets.is_some();
    facts.author = Some(in_brackets.unwrap_or(cell).to_owned());
    Ok(())
}

fn set_title(facts: &mut WorkFacts, cell: &str) -> Result<(), String> {
    facts.title = Some(cell.to_owned());
    Ok(())
}

fn set_abbreviation(facts: &mut WorkFacts, cell: &str) -> Result<(), String> {
    if facts.abbreviation.as_deref() != Some(cell) {
        facts.abbreviation = Some(cell.to_owned());
        facts.entry = None;
    }
    Ok(())
}

fn set_years(facts: &mut WorkFacts, cell: &str) -> Result<(), String> {
    let is_unknown = cell == "?" || cell.eq_ignore_ascii_case("unknown");
    let years = if is_unknown { None } else { Some(cell.trim_start_matches('\'').parse()?) };
    if years != facts.years {
        facts.years = years;
        facts.books.clear();
    }
    Ok(())
}

fn set_form(facts: &mut WorkFacts, cell: &str) -> Result<(), String> {
    let mut forms = [Form::Verse, Form::Prose, Form::Mixed].into_iter();
    let form = forms.find(|form| form.name().eq_ignore_ascii_case(cell.trim_end_matches('.')));
    facts.form = form.ok_or(format!("`{cell}` is no form; write verse, prose or mixed"))?;
    Ok(())
}

fn set_genres(facts: &mut WorkFacts, cell: &str) -> Result<(), String> {
    let genres = cell.split([',', ';', '/']).map(str::trim).filter(|genre| !genre.is_empty());
    facts.genres = genres.map(str::to_lowercase).collect();
    match facts.genres.iter().find(|genre| !genre.starts_with(char::is_alphabetic)) {
        Some(genre) => Err(format!("`{genre}` is no genre; write a word, such as epic")),
        None => Ok(()),
    }
}

fn set_note(facts: &mut WorkFacts, cell: &str) -> Result<(), String> {
    facts.note = Some(cell.to_owned());
    Ok(())
}

/// Sets the fact that a column of this name holds.
fn set(facts: &mut WorkFacts, name: Option<&String>, cell: &str) -> Result<(), String> {
    let Some(name) = name.filter(|name| !name.is_empty()) else {
        return Err(format!(
            "`{cell}` stands under no column; put a cell that holds the separator in quotation marks"
        ));
    };
    setter_of(name).map_or(Ok(()), |setter| setter(facts, cell))
}

fn setter_of(name: &String) -> Option<Setter> {
    let header = std::slice::from_ref(name);
    COLUMNS.iter().find(|(names, _)| column(header, names).is_some()).map(|&(_, setter)| setter)
}

/// A warning, if a column's name is none that is known.
fn unknown_column(path: &Path, name: &String) -> Option<String> {
    let is_passed_over = column(std::slice::from_ref(name), &PASSED_OVER).is_some();
    if name.is_empty() || is_passed_over || setter_of(name).is_some() {
        return None;
    }
    Some(format!(
        "{}: the column `{name}` has no effect; the columns are work, {}",
        path.display(),
        COLUMNS.map(|(names, _)| names[0]).join(", ")
    ))
}

/// The facts of each work that the user's file names, laid over those that are `listed`; and warnings.
pub(super) fn read(
    store: &Store,
    listed: impl Fn(usize) -> WorkFacts,
) -> Result<(FxHashMap<usize, WorkFacts>, Vec<String>)> {
    let Some(path) = OwnFile::Works.find(store.folder()) else { return Ok(Default::default()) };
    let mut facts = FxHashMap::default();
    let table = read_table(&path, |header| header.len() > 1 && work_column(header).is_some())?;
    let Some((works, table)) = table.and_then(|it| Some((work_column(&it.header)?, it))) else {
        let cause = "no row names the columns; put a header such as `work,author,date` first";
        return Err(Error::input(&path, None, cause));
    };
    let mut warnings = Vec::from_iter(table.warning.map(|it| format!("{}: {it}", path.display())));
    warnings.extend(table.header.iter().filter_map(|name| unknown_column(&path, name)));
    let mut first_lines = FxHashMap::default();
    for row in &table.rows {
        let name = &row.cells[works];
        if name.is_empty() {
            return Err(Error::input(&path, row.line, "the row names no work"));
        }
        let Some(work) = position_of(store, name) else {
            warnings.push(not_indexed(&path, row.line, name));
            continue;
        };
        if let Some(first) = first_lines.insert(work, row.line) {
            let cause = format!("{name} is on line {first} too; keep one row for each work");
            return Err(Error::input(&path, row.line, cause));
        }
        for (at, cell) in row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let cell = cell.split_whitespace().collect::<Vec<_>>().join(" ");
            set(facts.entry(work).or_insert_with(|| listed(work)), table.header.get(at), &cell)
                .map_err(|cause| Error::input(&path, row.line, cause))?;
        }
    }
    Ok((facts, warnings))
}

/// The user's file with a work's author, title and date put in, and not yet saved.
#[cfg(feature = "server")]
pub(crate) struct UsersRow(Option<crate::disk::Draft>);

#[cfg(feature = "server")]
impl UsersRow {
    /// An empty one of the `facts` is left as it is, like every other cell.
    pub fn drafted(index: &Path, work: &str, facts: [&str; 3]) -> Result<UsersRow> {
        let cells = ["author", "title", "date"].into_iter().zip(facts);
        let cells = Vec::from_iter(cells.filter(|(_, cell)| !cell.is_empty()));
        if cells.is_empty() {
            return Ok(UsersRow(None));
        }
        if !facts[2].is_empty() {
            facts[2].parse::<super::years::Years>().map_err(Error::request)?;
        }
        let path = OwnFile::Works.beside(index);
        let table =
            path.exists().then(|| read_table(&path, |it| work_column(it).is_some())).transpose()?;
        let mut table = match table {
            Some(table) => table.filter(|it| it.warning.is_none()).ok_or_else(|| {
                Error::request(format!(
                    "{} is no table of works in UTF-8; mend it first",
                    path.display()
                ))
            })?,
            None => crate::corpus::Table {
                header: vec!["work".into()],
                delimiter: b',',
                ..Default::default()
            },
        };
        let mut rows = Vec::from_iter(table.rows.into_iter().map(|row| row.cells));
        let works = work_column(&table.header).unwrap_or_default();
        let at = rows.iter().position(|row| row[works] == work).unwrap_or(rows.len());
        rows.resize(rows.len().max(at + 1), Vec::new());
        for (name, cell) in [("work", work)].into_iter().chain(cells) {
            let names = COLUMNS.iter().find(|it| it.0[0] == name).map_or(&["work"][..], |it| it.0);
            let place = column(&table.header, names).unwrap_or(table.header.len());
            table.header.resize(table.header.len().max(place + 1), name.to_owned());
            let width = rows[at].len().max(table.header.len());
            rows[at].resize(width, String::new());
            // No name or date starts so, and a spreadsheet would run it.
            cell.trim_start_matches(['=', '+', '-', '@', ' ']).clone_into(&mut rows[at][place]);
        }
        let mut writer = csv::WriterBuilder::new()
            .delimiter(table.delimiter)
            .flexible(true)
            .from_writer(Vec::from("\u{feff}"));
        let written = table
            .titles
            .iter()
            .chain([&table.header])
            .chain(&rows)
            .try_for_each(|row| writer.write_record(row));
        written.map_err(|error| Error::io(&path)(error.into()))?;
        let bytes = writer.into_inner().map_err(|error| Error::io(&path)(error.into_error()))?;
        Ok(UsersRow(Some(crate::disk::Draft::holding(&path, &bytes)?)))
    }

    pub fn save(self) -> Result<()> {
        self.0.map_or(Ok(()), crate::disk::Draft::publish)
    }
}

fn work_column(header: &[String]) -> Option<usize> {
    column(header, &["work"])
}

fn position_of(store: &Store, name: &str) -> Option<usize> {
    let mut names = store.works().iter().map(|work| &work.name);
    let exact = names.clone().position(|own| own == name);
    exact.or_else(|| names.position(|own| own.to_lowercase() == name.to_lowercase()))
}

fn not_indexed(path: &Path, line: usize, name: &str) -> String {
    format!(
        "{}:{line}: no indexed work is called `{name}`, so the row has no effect; `vestigia info` \
         lists the names",
        path.display()
    )
}
