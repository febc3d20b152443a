//! Saved queries and patterns: TOML files that hold what to look for, and the options of the search.

use std::collections::BTreeMap;
use std::path::Path;

use toml::{Spanned, Value};

use super::construction::Pattern;
use super::index::Index;
use super::request::{Key, Options, Takes, keys};
use crate::corpus::read_text;
use crate::grammar::Tree;
use crate::{Error, Result};

/// The keys that say what a query looks for.
const INPUTS: [&str; 4] = ["query", "reference", "text", "tree"];

/// What a query looks for, as the user gave it.
pub(crate) enum QueryInput {
    ReferenceOrText(String),
    Reference(String),
    Text(String),
    Tree(Tree),
}

impl QueryInput {
    /// Release 0.1.0 cited Seneca's tragedies by blocks, as in `5-9~3`. A saved reference of that
    /// kind becomes the present locus of that row of the block.
    pub fn migrate(&mut self, index: &Index) -> Result<()> {
        if let QueryInput::ReferenceOrText(reference) | QueryInput::Reference(reference) = self
            && let Some((block, row)) = reference.rsplit_once('~')
            && let (Ok(Some(ids)), Err(_)) =
                (index.resolver().find_if_stretch(block), index.find(reference))
            && let Some(&id) = row.parse().ok().and_then(|row: usize| ids.get(row.checked_sub(1)?))
        {
            *reference = index.passage(id)?.reference();
        }
        Ok(())
    }
}

/// What to look for, unless the file holds options alone, and the options.
pub(crate) fn read_query(path: &Path) -> Result<(Option<QueryInput>, Options)> {
    let mut file = SavedFile::read(path)?;
    if file.has("pattern") {
        return Err(Error::input(
            path,
            None,
            "this is a saved pattern; run it with `vestigia find`",
        ));
    }
    let given =
        [
            file.take("query", |text| Ok(QueryInput::ReferenceOrText(text.into())))?,
            file.take("reference", |text| Ok(QueryInput::Reference(text.into())))?,
            file.take("text", |text| Ok(QueryInput::Text(text.into())))?,
            file.take("tree", |text| {
                Ok(QueryInput::Tree(text.parse().map_err(
                    |error: crate::grammar::ParseError| Error::request(error.to_string()),
                )?))
            })?,
        ];
    let mut given: Vec<QueryInput> = given.into_iter().flatten().collect();
    if given.len() > 1 {
        let cause = "give only one of `query`, `reference`, `text` and `tree`";
        return Err(Error::input(path, None, cause));
    }
    Ok((given.pop(), file.options(keys::QUERY, &INPUTS)?))
}

/// As [`read_query`], for a construction.
pub(crate) fn read_pattern(path: &Path) -> Result<(Option<Pattern>, Options)> {
    let mut file = SavedFile::read(path)?;
    if !file.has("pattern") && INPUTS.iter().any(|key| file.has(key)) {
        let cause = "this is a saved query and has no `pattern`; run it with `vestigia query`";
        return Err(Error::input(path, None, cause));
    }
    Ok((file.take("pattern", str::parse)?, file.options(keys::CONSTRUCTION, &["pattern"])?))
}

struct SavedFile<'a> {
    path: &'a Path,
    /// The settings not yet taken, each with its line. Their names are spelt as a [`Key`]'s.
    settings: Vec<(usize, String, Value)>,
}

impl<'a> SavedFile<'a> {
    fn read(path: &'a Path) -> Result<SavedFile<'a>> {
        let text = read_text(path)?.text;
        let line_at =
            |offset: usize| text.bytes().take(offset).filter(|&it| it == b'\n').count() + 1;
        let table: BTreeMap<Spanned<String>, Value> = toml::from_str(&text).map_err(|error| {
            let line = error.span().map(|span| line_at(span.start));
            let written = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default();
            Error::input(path, line, word_processors_fault(written).unwrap_or(error.message()))
        })?;
        let settings = table.into_iter().map(|(name, value)| {
            (line_at(name.span().start), name.get_ref().to_lowercase().replace('-', "_"), value)
        });
        Ok(SavedFile { path, settings: settings.collect() })
    }

    fn has(&self, name: &str) -> bool {
        self.settings.iter().any(|(_, given, _)| given == name)
    }

    fn take<T>(&mut self, name: &str, read: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
        let at = self.settings.iter().position(|(_, given, _)| given == name);
        let Some((line, _, value)) = at.map(|at| self.settings.remove(at)) else { return Ok(None) };
        let unquoted = || Error::request(format!("`{name}` must be in quotation marks"));
        let read = value.as_str().ok_or_else(unquoted).and_then(read);
        read.map(Some).map_err(|error| Error::input(self.path, line, error.to_string()))
    }

    /// `taken` are the other names that the file may have.
    fn options(self, keys: &'static [Key], taken: &[&str]) -> Result<Options> {
        let mut options = Options::default();
        for (line, name, value) in self.settings {
            let Some(key) = keys.iter().find(|key| key.name == name) else {
                let known = taken.iter().copied().chain(keys.iter().map(|key| key.name));
                let known = known.collect::<Vec<_>>().join(", ").replace('_', "-");
                let cause = format!("`{name}` is unknown; the keys are {known}");
                return Err(Error::input(self.path, line, cause));
            };
            let values = match (value, key.takes) {
                (Value::Array(items), Takes::Many(_)) => items,
                (value, _) => vec![value],
            };
            for value in &values {
                let added = as_text(value).and_then(|text| options.add(key, &text));
                added
                    .map_err(|error| Error::input(self.path, line, format!("`{name}`: {error}")))?;
            }
        }
        Ok(options)
    }
}

/// A value as the command line would have it.
fn as_text(value: &Value) -> Result<String> {
    Ok(match value {
        Value::String(text) => text.clone(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Boolean(switch) => switch.to_string(),
        Value::Array(items) => items.iter().map(as_text).collect::<Result<Vec<_>>>()?.join(","),
        Value::Datetime(_) | Value::Table(_) => {
            return Err(Error::request("put it in quotation marks"));
        }
    })
}

/// What a word processor has done to a line that is not TOML.
fn word_processors_fault(line: &str) -> Option<&'static str> {
    if line.contains(['“', '”', '„', '‘', '’']) {
        Some("it has curly quotation marks; type straight ones (\"), in a plain text editor")
    } else if line.contains('\u{a0}') {
        Some("it has a non-breaking space; type a plain one")
    } else if ["True", "False", "TRUE", "FALSE"].iter().any(|it| line.trim_end().ends_with(it)) {
        Some("write true or false in lower case")
    } else {
        None
    }
}
