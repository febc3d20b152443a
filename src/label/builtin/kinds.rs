//! The kinds of circumstance that a case leaves open, and the model that chooses among them.
//!
//! A bare ablative may tell where, how or why. Each *cue*, such as the noun's class or the verb,
//! has a weight for each kind, and the kind with the greatest sum wins. The weights are the rows of
//! `models/circumstances.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// What Harrington's relations tell apart. The role table leads on from these to labels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Where, whence or when.
    Where,
    /// By what means, or in what manner.
    How,
    Why,
    /// To or for whom.
    Whom,
    /// By whom.
    Doer,
}

impl Kind {
    /// In the order of the model's columns.
    pub const ALL: [Kind; 5] = [Kind::Where, Kind::How, Kind::Why, Kind::Whom, Kind::Doer];
}

/// A fact about a noun phrase: a name, and up to three values. Unused values are empty.
pub(crate) type Cue<'a> = [&'a str; 4];

/// A number for each kind.
pub(crate) type Weights = [f32; Kind::ALL.len()];

pub(crate) struct KindModel<'a> {
    weights: FxHashMap<Cue<'a>, Weights>,
}

impl<'a> KindModel<'a> {
    #[cfg(feature = "train")]
    pub const FILE: &'static str = "circumstances.txt";

    pub fn embedded() -> &'static KindModel<'static> {
        static MODEL: LazyLock<KindModel> = LazyLock::new(|| {
            KindModel::read(include_str!("../../../models/circumstances.txt"))
                .expect("models/ fits this code; run `vestigia-train labeller`")
        });
        &MODEL
    }

    /// A row has a weight for each kind, and then the words of its cue.
    pub fn read(text: &'a str) -> Option<KindModel<'a>> {
        let mut model = KindModel { weights: FxHashMap::default() };
        for row in text.lines().filter(|row| !row.is_empty() && !row.starts_with('#')) {
            let mut cells = row.split_ascii_whitespace();
            let mut weights = Weights::default();
            for weight in &mut weights {
                *weight = cells.next()?.parse().ok()?;
            }
            model.weights.insert(std::array::from_fn(|_| cells.next().unwrap_or("")), weights);
        }
        Some(model)
    }

    pub fn choose(&self, cues: &[Cue<'a>]) -> Kind {
        let sums = sum(cues.iter().filter_map(|cue| self.weights.get(cue)));
        let best = (0..sums.len()).rev().max_by(|&a, &b| sums[a].total_cmp(&sums[b]));
        Kind::ALL[best.unwrap_or(0)]
    }
}

pub(crate) fn sum<'a>(rows: impl Iterator<Item = &'a Weights>) -> Weights {
    rows.fold(Weights::default(), |sums, row| std::array::from_fn(|kind| sums[kind] + row[kind]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cues_are_added_up() {
        let model = KindModel::read(
            "# a\n1 0 0 0 0 noun silua\n0 0.6 0 0 0 verb tego\n0 0.6 0 0 0 plural\n",
        );
        let model = model.unwrap();
        let cues = [["noun", "silua", "", ""], ["verb", "tego", "", ""], ["plural", "", "", ""]];
        assert_eq!(model.choose(&cues[..2]), Kind::Where);
        assert_eq!(model.choose(&cues), Kind::How);
        assert!(KindModel::read("1 0 noun silua").is_none());
    }
}
