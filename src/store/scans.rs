//! The stored scansions, and what to say where an older release stored none.

use super::index::{Index, PassageId, Work};
use crate::label::Scan;
use crate::{Error, Result};

/// Says which works lack scansions, and how to add them.
pub(crate) fn lack_of_scansions(works: &[&Work]) -> String {
    let names = match works {
        [] => "the index".to_owned(),
        [only] => only.name.clone(),
        [first, rest @ ..] => format!("{} and {} more", first.name, rest.len()),
    };
    format!(
        "an earlier release indexed {names} without scansion; `vestigia relabel \"*\"` adds it, and \
         keeps corrections and paid trees"
    )
}

impl Index {
    pub(crate) fn scan(&self, id: PassageId) -> Result<Scan> {
        self.place(id).and_then(|(segment, at)| segment.scan(at))
    }

    /// Fails, with the remedy, if any of these passages was stored without being scanned.
    pub(crate) fn require_scans(&self, ids: impl IntoIterator<Item = PassageId>) -> Result<()> {
        let mut lacking: Vec<&Work> = Vec::new();
        for id in ids {
            let is_known = lacking.iter().any(|work| work.ids.contains(&id.0));
            if !is_known && self.scan(id)? == Scan::Missing {
                lacking.push(self.work_of(id)?);
            }
        }
        if lacking.is_empty() { Ok(()) } else { Err(Error::request(lack_of_scansions(&lacking))) }
    }
}
