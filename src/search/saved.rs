//! Saved queries: TOML files that hold what to look for, and the options of the search.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use toml::Spanned;

use super::era::Era;
use super::filter::Filter;
use super::options::Search;
use crate::corpus::read_text;
use crate::features::Weights;
use crate::grammar::Tree;
use crate::progress::Progress;
use crate::{Error, Result};

/// What a query looks for, as the user gave it.
pub(crate) enum QueryInput {
    ReferenceOrText(String),
    Reference(String),
    Text(String),
    Tree(Tree),
}

#[derive(Default)]
pub(crate) struct SavedQuery {
    /// A file may hold options alone.
    pub asked: Option<QueryInput>,
    pub search: Search,
    pub explain: bool,
    /// Whether it gives `k`, whose default depends on the next field.
    pub has_k: bool,
    /// Whether its `rank` is `all`.
    pub has_all_ranks: bool,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a selection in quotation marks, or a list of them")]
pub(super) enum Selections {
    One(String),
    Many(Vec<String>),
}

impl Selections {
    pub fn into_list(self) -> Vec<String> {
        match self {
            Selections::One(one) => vec![one],
            Selections::Many(many) => many,
        }
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "three weights, such as [1, 1, 2]")]
enum SavedWeights {
    Text(String),
    List([f64; 3]),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct SavedKeys {
    query: Option<String>,
    reference: Option<String>,
    text: Option<String>,
    tree: Option<Spanned<String>>,
    k: Option<usize>,
    rank: Option<Spanned<String>>,
    weights: Option<Spanned<SavedWeights>>,
    #[serde(rename = "in")]
    within: Option<Selections>,
    #[serde(alias = "not_in")]
    not_in: Option<Selections>,
    filter: Option<Spanned<String>>,
    shared: Option<Spanned<String>>,
    #[serde(alias = "min_score")]
    min_score: Option<f64>,
    #[serde(default)]
    earlier: bool,
    #[serde(default)]
    later: bool,
    #[serde(default)]
    exact: bool,
    #[serde(default)]
    explain: bool,
}

/// Undoes what a word processor does to TOML: curly quotation marks, odd spaces, capitals.
fn straightened(text: &str) -> String {
    let text = text.replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'").replace('\u{a0}', " ");
    text.lines().map(without_stray_capitals).collect::<Vec<_>>().join("\n")
}

/// Puts a setting in lower case, but for a quoted value.
fn without_stray_capitals(line: &str) -> String {
    let Some((key, value)) = line.split_once('=') else { return line.to_owned() };
    if value.contains(['"', '\'']) {
        format!("{}={value}", key.to_lowercase())
    } else {
        line.to_lowercase()
    }
}

/// A saved query's text, by which an error is given its line.
pub(super) struct QueryFile<'a> {
    path: &'a Path,
    text: String,
}

impl<'a> QueryFile<'a> {
    /// `Keys` is what the file should hold.
    pub fn read<Keys: DeserializeOwned>(
        path: &'a Path,
        progress: &dyn Progress,
    ) -> Result<QueryFile<'a>> {
        let decoded = read_text(path)?;
        if let Some(warning) = &decoded.warning {
            progress.warn(&format!("{}: {warning}", path.display()));
        }
        let is_valid = toml::from_str::<Keys>(&decoded.text).is_ok();
        let text = if is_valid { decoded.text } else { straightened(&decoded.text) };
        Ok(QueryFile { path, text })
    }

    pub fn has_key(&self, key: &str) -> bool {
        let keys = toml::from_str::<BTreeMap<String, IgnoredAny>>(&self.text);
        keys.is_ok_and(|keys| keys.contains_key(key))
    }

    pub fn error_at(&self, offset: Option<usize>, cause: impl ToString) -> Error {
        let line = offset.map(|offset| {
            let before = self.text.bytes().take(offset);
            before.filter(|&byte| byte == b'\n').count() + 1
        });
        Error::input(self.path, line, cause.to_string())
    }

    pub fn keys<Keys: DeserializeOwned>(&self) -> Result<Keys> {
        toml::from_str(&self.text)
            .map_err(|error| self.error_at(error.span().map(|span| span.start), error.message()))
    }

    pub fn parse<T: FromStr<Err: ToString>>(
        &self,
        value: &Option<Spanned<String>>,
    ) -> Result<Option<T>> {
        let Some(value) = value else { return Ok(None) };
        let parsed = value.get_ref().parse();
        parsed.map(Some).map_err(|error| self.error_at(Some(value.span().start), error))
    }

    fn weights(&self, saved: &Option<Spanned<SavedWeights>>) -> Result<Weights> {
        let Some(saved) = saved else { return Ok(Weights::default()) };
        let weights = match saved.get_ref() {
            SavedWeights::Text(text) => text.parse(),
            &SavedWeights::List([nodes, edges, paths]) => Weights::new(nodes, edges, paths),
        };
        weights.map_err(|error| self.error_at(Some(saved.span().start), error))
    }
}

impl SavedQuery {
    /// A key that it sets, and that only a search for single lines takes.
    pub fn key_for_lines(&self) -> Option<&'static str> {
        let usual = Search::default();
        let rank = (self.has_all_ranks || self.search.rank != usual.rank).then_some("`rank`");
        let weights = (self.search.weights != usual.weights).then_some("`weights`");
        rank.or(weights).or(self.search.shared.map(|_| "`shared`"))
    }

    pub fn read(path: &Path, progress: &dyn Progress) -> Result<SavedQuery> {
        let file = QueryFile::read::<SavedKeys>(path, progress)?;
        if file.has_key("pattern") {
            return Err(file.error_at(None, "this is a saved pattern; run it with `vestigia find`"));
        }
        let mut keys: SavedKeys = file.keys()?;
        let all_ranks = keys.rank.take_if(|rank| rank.get_ref().eq_ignore_ascii_case("all"));
        let given = [
            keys.query.map(QueryInput::ReferenceOrText),
            keys.reference.map(QueryInput::Reference),
            keys.text.map(QueryInput::Text),
            file.parse(&keys.tree)?.map(QueryInput::Tree),
        ];
        let mut given: Vec<QueryInput> = given.into_iter().flatten().collect();
        if given.len() > 1 {
            let cause = "give only one of `query`, `reference`, `text` and `tree`";
            return Err(file.error_at(None, cause));
        }
        // The search keeps the filter as text. It is parsed here so that a mistake gets its line.
        file.parse::<Filter>(&keys.filter)?;
        let era = Era::of_switches(keys.earlier, keys.later);
        let search = Search {
            k: keys.k.unwrap_or(Search::default().k),
            rank: file.parse(&keys.rank)?.unwrap_or_default(),
            weights: file.weights(&keys.weights)?,
            within: keys.within.map(Selections::into_list).unwrap_or_default(),
            without: keys.not_in.map(Selections::into_list).unwrap_or_default(),
            era: era.map_err(|error| file.error_at(None, error))?,
            filter: keys.filter.map(Spanned::into_inner),
            shared: file.parse(&keys.shared)?,
            min_score: keys.min_score,
            exact: keys.exact,
        };
        Ok(SavedQuery {
            asked: given.pop(),
            search,
            explain: keys.explain,
            has_k: keys.k.is_some(),
            has_all_ranks: all_ranks.is_some(),
        })
    }
}
