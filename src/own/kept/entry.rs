//! What a reader decided about one parallel.

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The columns of [`Entry::cells`]. A file must have the first three.
pub(crate) const COLUMNS: [&str; 7] =
    ["verdict", "target", "source", "note", "target_text", "source_text", "date"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Kept,
    Rejected,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Kept => "kept",
            Verdict::Rejected => "rejected",
        }
    }
}

impl FromStr for Verdict {
    type Err = String;

    fn from_str(cell: &str) -> Result<Verdict, String> {
        match &*cell.to_lowercase() {
            "kept" | "keep" => Ok(Verdict::Kept),
            "rejected" | "reject" => Ok(Verdict::Rejected),
            _ => Err(format!("the verdict must be `kept` or `rejected`, and is `{cell}`")),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    pub verdict: Verdict,
    /// A reference, in any form.
    pub target: String,
    pub source: String,
    #[serde(default)]
    pub note: String,
    /// The passage as the reader saw it. A row typed by hand may have none.
    #[serde(default)]
    pub target_text: String,
    #[serde(default)]
    pub source_text: String,
    /// The day of the last change.
    #[serde(default)]
    pub date: String,
    /// The filled cells of the reader's own columns, by heading.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub other: BTreeMap<String, String>,
}

impl Entry {
    /// Reads the cells of [`COLUMNS`]. An error gives the cause.
    pub(super) fn from_cells(cells: [String; 7]) -> Result<Entry, String> {
        let [verdict, target, source, note, target_text, source_text, date] = cells;
        let verdict = verdict.parse()?;
        if target.is_empty() || source.is_empty() {
            return Err("a row needs a target and a source, such as `Aen. 4.628`".to_owned());
        }
        let other = BTreeMap::new();
        Ok(Entry { verdict, target, source, note, target_text, source_text, date, other })
    }

    pub fn cells(&self) -> [&str; 7] {
        [
            self.verdict.name(),
            &self.target,
            &self.source,
            &self.note,
            &self.target_text,
            &self.source_text,
            &self.date,
        ]
    }

    /// Whether both cite and quote the same two passages in the same way.
    pub(super) fn is_same_parallel(&self, other: &Entry) -> bool {
        (&self.target, &self.target_text) == (&other.target, &other.target_text)
            && (&self.source, &self.source_text) == (&other.source, &other.source_text)
    }
}
