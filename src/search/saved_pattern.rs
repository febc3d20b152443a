//! Saved patterns: TOML files that hold a construction, and where to look for it.

use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::construction::Pattern;
use super::filter::Filter;
use super::options::Search;
use super::saved::{QueryFile, Selections};
use crate::Result;
use crate::progress::Progress;

/// The keys by which a file is known to be for `query`.
const OF_QUERIES: [&str; 4] = ["query", "reference", "text", "tree"];

#[derive(Default)]
pub(crate) struct SavedPattern {
    /// A file may hold options alone.
    pub pattern: Option<Pattern>,
    /// Its selections and its filter.
    pub search: Search,
    pub k: Option<usize>,
    pub count: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct SavedKeys {
    pattern: Option<Spanned<String>>,
    k: Option<std::num::NonZeroUsize>,
    #[serde(rename = "in")]
    within: Option<Selections>,
    #[serde(alias = "not_in")]
    not_in: Option<Selections>,
    filter: Option<Spanned<String>>,
    #[serde(default)]
    count: bool,
}

impl SavedPattern {
    pub fn read(path: &Path, progress: &dyn Progress) -> Result<SavedPattern> {
        let file = QueryFile::read::<SavedKeys>(path, progress)?;
        if !file.has_key("pattern") && OF_QUERIES.iter().any(|key| file.has_key(key)) {
            let cause = "this is a saved query and has no `pattern`; run it with `vestigia query`";
            return Err(file.error_at(None, cause));
        }
        let keys: SavedKeys = file.keys()?;
        file.parse::<Filter>(&keys.filter)?;
        let search = Search {
            within: keys.within.map(Selections::into_list).unwrap_or_default(),
            without: keys.not_in.map(Selections::into_list).unwrap_or_default(),
            filter: keys.filter.map(Spanned::into_inner),
            ..Search::default()
        };
        let pattern = file.parse(&keys.pattern)?;
        Ok(SavedPattern { pattern, search, k: keys.k.map(usize::from), count: keys.count })
    }
}
