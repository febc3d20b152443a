//! Saved queries: TOML files whose keys are the flags of `query`.

use std::path::Path;
use std::str::FromStr;

use serde::Deserialize;
use toml::Spanned;

use super::Search;
use crate::corpus::read_text;
use crate::features::Weights;
use crate::grammar::Tree;
use crate::progress::Progress;
use crate::{Error, Result};

/// What a query looks for, as the user gave it.
pub(crate) enum Asked {
    ReferenceOrText(String),
    Reference(String),
    Text(String),
    Tree(Tree),
}

pub(crate) struct SavedQuery {
    /// A file may hold options alone.
    pub asked: Option<Asked>,
    pub search: Search,
    pub explain: bool,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a selection in quotation marks, or a list of them")]
enum Selections {
    One(String),
    Many(Vec<String>),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "three weights, such as [1, 1, 2]")]
enum SavedWeights {
    Text(String),
    List([f64; 3]),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Keys {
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
    exact: bool,
    #[serde(default)]
    explain: bool,
}

/// Undoes what a word processor does to TOML: curly quotation marks, odd spaces, capitals.
fn straightened(text: &str) -> String {
    let text = text.replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'").replace('\u{a0}', " ");
    let line = |line: &str| match line.split_once('=') {
        Some((key, value)) if value.contains(['"', '\'']) => {
            format!("{}={value}", key.to_lowercase())
        }
        Some(_) => line.to_lowercase(),
        None => line.to_owned(),
    };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

struct Source<'a> {
    path: &'a Path,
    text: String,
}

impl Source<'_> {
    fn fault(&self, at: Option<usize>, cause: impl ToString) -> Error {
        let line =
            at.map(|at| self.text.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1);
        Error::input(self.path, line, cause.to_string())
    }

    fn parse<T: FromStr<Err: ToString>>(
        &self,
        value: &Option<Spanned<String>>,
    ) -> Result<Option<T>> {
        let parse = |value: &Spanned<String>| {
            value.get_ref().parse().map_err(|e| self.fault(Some(value.span().start), e))
        };
        value.as_ref().map(parse).transpose()
    }
}

impl SavedQuery {
    pub fn read(path: &Path, progress: &dyn Progress) -> Result<SavedQuery> {
        let decoded = read_text(path)?;
        decoded
            .warning
            .iter()
            .for_each(|warning| progress.warn(&format!("{}: {warning}", path.display())));
        let is_sound = toml::from_str::<Keys>(&decoded.text).is_ok();
        let source = Source {
            path,
            text: if is_sound { decoded.text } else { straightened(&decoded.text) },
        };
        let keys: Keys = toml::from_str(&source.text)
            .map_err(|error| source.fault(error.span().map(|span| span.start), error.message()))?;

        let tree = source.parse(&keys.tree)?.map(Asked::Tree);
        let asked = [
            keys.query.map(Asked::ReferenceOrText),
            keys.reference.map(Asked::Reference),
            keys.text.map(Asked::Text),
            tree,
        ];
        let mut asked = asked.into_iter().flatten();
        let (asked, None) = (asked.next(), asked.next()) else {
            return Err(
                source.fault(None, "give only one of `query`, `reference`, `text` and `tree`")
            );
        };
        let weights = keys.weights.map(|weights| {
            let parsed = match weights.get_ref() {
                SavedWeights::Text(text) => text.parse(),
                &SavedWeights::List([nodes, edges, paths]) => Weights::new(nodes, edges, paths),
            };
            parsed.map_err(|error| source.fault(Some(weights.span().start), error))
        });
        let list = |selections| match selections {
            Some(Selections::One(one)) => vec![one],
            Some(Selections::Many(many)) => many,
            None => Vec::new(),
        };
        source.parse::<super::filter::Filter>(&keys.filter)?;
        let search = Search {
            k: keys.k.unwrap_or(Search::default().k),
            rank: source.parse(&keys.rank)?.unwrap_or_default(),
            weights: weights.transpose()?.unwrap_or_default(),
            within: list(keys.within),
            without: list(keys.not_in),
            filter: keys.filter.map(Spanned::into_inner),
            shared: source.parse(&keys.shared)?,
            min_score: keys.min_score,
            exact: keys.exact,
        };
        Ok(SavedQuery { asked, search, explain: keys.explain })
    }
}
