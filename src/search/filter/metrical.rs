//! The filter's terms that select by scansion: `metre:pentameter` and `feet:DDSS`.

use crate::label::Scan;
use crate::latin::verse::{Metre, Scansion};
use crate::store::{BitSet, Index, PassageId, lack_of_scansions};
use crate::{Error, Result};

/// Stands in a pattern for either kind of foot.
const ANY_FOOT: char = '.';

#[derive(Debug, Clone, PartialEq)]
pub(in crate::search) enum Metrical {
    Metre(Metre),
    /// How the pattern begins.
    Feet(String),
}

impl Metrical {
    /// Reads `field:value`, or gives `None` if the field is not one of these.
    pub fn parse(field: &str, value: &str) -> Option<std::result::Result<Metrical, String>> {
        match &*field.to_ascii_lowercase() {
            "metre" | "meter" => Some(metre(value)),
            "feet" => Some(feet(value)),
            _ => None,
        }
    }

    pub fn holds_for(&self, line: &Scansion) -> bool {
        match self {
            Metrical::Metre(metre) => line.metre == *metre,
            Metrical::Feet(wanted) => line.pattern().is_some_and(|pattern| {
                let mut pairs = wanted.chars().zip(pattern.chars());
                wanted.len() <= pattern.len()
                    && pairs.all(|(wanted, foot)| wanted == foot || wanted == ANY_FOOT)
            }),
        }
    }

    /// An index with no scansions is an error, and one that lacks some gets a note.
    pub fn matches(&self, index: &Index, notes: &mut Vec<String>) -> Result<BitSet> {
        let mut set = BitSet::new(index.len());
        let mut lacking = Vec::new();
        let mut unscanned = 0;
        for work in index.works() {
            let unscanned_before = unscanned;
            for id in work.ids.clone() {
                match index.scan(PassageId(id))? {
                    Scan::Missing => unscanned += 1,
                    Scan::Scanned(line) if self.holds_for(&line) => {
                        set.insert(id);
                    }
                    _ => {}
                }
            }
            if unscanned > unscanned_before {
                lacking.push(work);
            }
        }
        if lacking.is_empty() {
            return Ok(set);
        }
        let lack = lack_of_scansions(&lacking);
        if unscanned == index.len() {
            return Err(Error::request(lack));
        }
        if !notes.contains(&lack) {
            notes.push(lack);
        }
        Ok(set)
    }
}

fn metre(name: &str) -> std::result::Result<Metrical, String> {
    let known = Metre::ALL.into_iter().find(|metre| metre.name().eq_ignore_ascii_case(name));
    known.map(Metrical::Metre).ok_or_else(|| {
        format!("`metre:{name}` is unknown; use {}", Metre::ALL.map(Metre::name).join(", "))
    })
}

fn feet(value: &str) -> std::result::Result<Metrical, String> {
    let pattern = value.strip_suffix('*').unwrap_or(value).to_ascii_uppercase();
    let is_foot = pattern.chars().all(|foot| matches!(foot, 'D' | 'S' | ANY_FOOT));
    if is_foot && (1..=6).contains(&pattern.len()) {
        return Ok(Metrical::Feet(pattern));
    }
    Err(format!("`feet:{value}` must give one to six feet, each D, S, or `.` for either"))
}
