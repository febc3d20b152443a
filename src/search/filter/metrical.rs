//! The filter's terms that select by scansion: `metre:pentameter` and `feet:DDSS`.

use crate::Index;
use crate::Result;
use crate::latin::metre::{Metre, Scansion};
use crate::store::{BitSet, PassageId};

/// Stands in a pattern for either kind of foot.
const ANY_FOOT: char = '.';

#[derive(Debug, Clone, PartialEq)]
pub(in crate::search) enum Metrical {
    /// Any of these.
    Metre(Vec<Metre>),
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
            Metrical::Metre(metres) => metres.contains(&line.metre),
            Metrical::Feet(wanted) => line.pattern().is_some_and(|pattern| {
                let mut pairs = wanted.chars().zip(pattern.chars());
                wanted.len() <= pattern.len()
                    && pairs.all(|(wanted, foot)| wanted == foot || wanted == ANY_FOOT)
            }),
        }
    }

    pub fn matches(&self, index: &Index) -> Result<BitSet> {
        let mut set = BitSet::new(index.store.len());
        for id in 0..index.store.len() as u32 {
            if index.store.scan(PassageId(id))?.scansion().is_some_and(|line| self.holds_for(line))
            {
                set.insert(id);
            }
        }
        Ok(set)
    }
}

fn metre(name: &str) -> std::result::Result<Metrical, String> {
    let known = Vec::from_iter(Metre::ALL.iter().copied().filter(|metre| metre.is_called(name)));
    if known.is_empty() {
        let names = Vec::from_iter(Metre::ALL.iter().map(|metre| metre.name()));
        return Err(format!("`metre:{name}` is unknown; use {}", names.join(", ")));
    }
    Ok(Metrical::Metre(known))
}

fn feet(value: &str) -> std::result::Result<Metrical, String> {
    let pattern = value.strip_suffix('*').unwrap_or(value).to_ascii_uppercase();
    let is_foot = pattern.chars().all(|foot| matches!(foot, 'D' | 'S' | ANY_FOOT));
    if is_foot && (1..=6).contains(&pattern.len()) {
        return Ok(Metrical::Feet(pattern));
    }
    Err(format!("`feet:{value}` must give one to six feet, each D, S, or `.` for either"))
}
