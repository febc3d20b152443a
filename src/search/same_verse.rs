//! Which of a line's hits are one verse, which another text quotes or repeats.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::folded::folded_words;
use crate::Index;
use crate::Result;
use crate::rank::Hit;
use crate::store::PassageId;

/// Fewer words in a row may be a common phrase.
const RUN: usize = 4;
/// So many words in a row are a quotation, however long the two passages are.
const ENOUGH: usize = 6;

/// So many of the line's own words in a row are a quotation of it.
const ENOUGH_OF_LINE: usize = 5;

/// A passage's words, as far as is needed to tell a quotation.
struct Wording {
    len: usize,
    /// A hash of each run of words, sorted. A shorter passage is one run.
    runs: Vec<u64>,
}

impl Wording {
    fn of(index: &Index, id: PassageId) -> Result<Wording> {
        let forms = folded_words(index, id)?.into_iter().map(|word| word.form);
        let forms: Vec<String> = forms.collect();
        let runs = forms.windows(forms.len().clamp(1, RUN));
        let mut runs: Vec<u64> = runs.map(|run| FxBuildHasher.hash_one(run)).collect();
        runs.sort_unstable();
        runs.dedup();
        Ok(Wording { len: forms.len(), runs })
    }

    /// Whether the two have two thirds of the shorter in common, word for word, or else `enough`.
    fn is_same_verse(&self, other: &Wording, enough: usize) -> bool {
        let runs = self.runs.iter().filter(|run| other.runs.binary_search(run).is_ok()).count();
        let words = runs + RUN - 1;
        runs > 0 && (words >= enough || 3 * words >= 2 * self.len.min(other.len))
    }
}

/// Groups a line's hits by verse, in their order. A hit joins the first group that has its verse.
/// All that quote the line itself are one group, whichever part of it they quote.
pub(super) fn by_verse(
    index: &Index,
    line: Option<PassageId>,
    hits: &[Hit],
) -> Result<Vec<Vec<Hit>>> {
    let line = line.map(|id| Wording::of(index, id)).transpose()?;
    let mut groups: Vec<Vec<Hit>> = Vec::new();
    let mut seen: Vec<(Wording, usize)> = Vec::new();
    let mut group_of_line = None;
    for &hit in hits {
        let wording = Wording::of(index, hit.id)?;
        let same = seen.iter().find(|(other, _)| wording.is_same_verse(other, ENOUGH));
        let mut group = same.map_or(groups.len(), |&(_, group)| group);
        if line.as_ref().is_some_and(|line| wording.is_same_verse(line, ENOUGH_OF_LINE)) {
            group = *group_of_line.get_or_insert(group);
        }
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(hit);
        seen.push((wording, group));
    }
    Ok(groups)
}
