//! Keeping a search to the works before a line's own, or after it.

use crate::Error;
use crate::Index;
use crate::cite::{Bibliography, Precedence};
use crate::setting::Setting;
use crate::store::BitSet;
use crate::store::OwnFile;

/// Which works to search, by their dates beside that of the target's work.
///
/// That work itself is left out. Works whose dates overlap its own or are unknown are searched, and
/// a note names them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Era {
    /// Those on which the target may draw.
    Earlier,
    /// Those that may draw on the target.
    Later,
}

impl Era {
    fn setting(self) -> Setting {
        match self {
            Era::Earlier => Setting::Earlier,
            Era::Later => Setting::Later,
        }
    }

    fn rules_out(self) -> Precedence {
        match self {
            Era::Earlier => Precedence::Later,
            Era::Later => Precedence::Earlier,
        }
    }

    /// The error for a search that starts from no passage of the index.
    pub(super) fn lacks_date(self) -> Error {
        let example =
            if self == Era::Earlier { "`@..65` for all up to" } else { "`@65..` for all from" };
        Error::Usage(format!(
            "{} counts from the date of an indexed line, and what is typed has none; give a \
             reference, or search in a span of years, such as {example} AD 65",
            self.setting()
        ))
    }

    /// Those of the `searched` passages that lie in this era for the work at `target`.
    pub(super) fn passages(
        self,
        index: &Index,
        bibliography: &Bibliography,
        target: usize,
        searched: Option<&BitSet>,
        notes: &mut Vec<String>,
    ) -> BitSet {
        let mut passages = BitSet::new(index.store.len());
        let mut overlapping = Vec::new();
        let mut undated = Vec::new();
        for (at, work) in index.works().iter().enumerate() {
            let precedence = bibliography.precedence(at, target);
            if at == target || precedence == self.rules_out() {
                continue;
            }
            passages.insert_range(work.ids.clone());
            let is_searched = || searched.is_none_or(|set| set.has_any(&work.ids));
            match precedence {
                Precedence::Overlapping if is_searched() => overlapping.push(at),
                Precedence::Unknown if is_searched() => undated.push(at),
                _ => {}
            }
        }
        if let Some(searched) = searched {
            passages.intersect(searched);
        }
        let name = &index.works()[target].name;
        let setting = self.setting();
        let Some(years) = bibliography.years(target) else {
            notes.push(format!(
                "the date of {name} is unknown, so {setting} leaves out no other work; give it one \
                 in {}",
                OwnFile::Works.beside(index.store.folder()).display()
            ));
            return passages;
        };
        if !overlapping.is_empty() {
            let works = bibliography.listing(&overlapping);
            notes.push(format!("{setting} includes dates that overlap {name} ({years}); {works}"));
        }
        if !undated.is_empty() {
            notes.push(format!(
                "{setting} includes unknown dates; {}",
                bibliography.listing(&undated)
            ));
        }
        passages
    }
}
