//! The groups of lemmas in `models/senses.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// A group of lemmas. The head of the file describes each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sense {
    Lodging,
    Parting,
    Affected,
    Using,
    Sending,
    Lasting,
    Site,
    Affliction,
    Season,
    Occasion,
    Dating,
    Mood,
}

/// In the order of [`Sense`].
const NAMES: [&str; 12] = [
    "lodging",
    "parting",
    "affected",
    "using",
    "sending",
    "lasting",
    "site",
    "affliction",
    "season",
    "occasion",
    "dating",
    "mood",
];

const FILE: &str = include_str!("../../../models/senses.txt");

/// For each lemma, a bit for each of its groups.
static SENSES: LazyLock<FxHashMap<&str, u16>> =
    LazyLock::new(|| read(FILE).expect("a unit test checks the file"));

fn read(text: &str) -> Result<FxHashMap<&str, u16>, String> {
    let mut senses = FxHashMap::default();
    let mut group = None;
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.starts_with('#')) {
        if let Some(heading) = line.strip_prefix('[') {
            group = NAMES.iter().position(|&name| name == heading.trim_end_matches(']'));
            continue;
        }
        for lemma in line.split_ascii_whitespace() {
            let Some(group) = group else {
                return Err(format!("models/senses.txt:{number}: no known heading is above this"));
            };
            *senses.entry(lemma).or_default() |= 1 << group;
        }
    }
    Ok(senses)
}

impl Sense {
    pub fn has(self, lemma: &str) -> bool {
        SENSES.get(lemma).is_some_and(|groups| groups >> self as u8 & 1 == 1)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::fold;

    #[test]
    fn the_file_is_sound_and_a_slip_is_named_with_its_line() {
        for lemma in read(FILE).unwrap().keys() {
            assert_eq!(fold(lemma), *lemma, "write lemmas in lower case, with u and i");
        }
        assert!(Sense::Lodging.has("infigo") && Sense::Sending.has("infigo"));
        assert!(!Sense::Mood.has("infigo"));
        assert!(read("[mod]\nlaetus").unwrap_err().contains(":2:"));
    }
}
