//! Keeping a search to the works before a line's own, or after it.

use crate::Error;
use crate::Index;
use crate::cite::{Bibliography, Precedence};
use crate::setting::Setting;
use crate::store::{BitSet, OwnFile, PassageId};

/// Which works to search, by their dates beside that of the target. A work that took many years is
/// dated book by book.
///
/// The target's own work is left out. Works whose dates overlap its own or are unknown are
/// searched, and a note names them.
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

    /// Those of the `searched` passages that lie in this era for the passage `target`.
    pub(super) fn passages(
        self,
        index: &Index,
        bibliography: &Bibliography,
        target: PassageId,
        searched: Option<&BitSet>,
        notes: &mut Vec<String>,
    ) -> BitSet {
        let mut passages = BitSet::new(index.store.len());
        let mut overlapping = Vec::new();
        let mut undated = Vec::new();
        let own = index.works().partition_point(|work| work.ids.end <= target.0);
        for work in (0..index.works().len()).filter(|&work| work != own) {
            for ids in bibliography.periods(work) {
                let precedence = bibliography.precedence(PassageId(ids.start), target);
                if precedence == self.rules_out() {
                    continue;
                }
                match precedence {
                    _ if searched.is_some_and(|set| !set.has_any(&ids)) => {}
                    Precedence::Overlapping => overlapping.push(work),
                    Precedence::Unknown => undated.push(work),
                    _ => {}
                }
                passages.insert_range(ids);
            }
        }
        overlapping.dedup();
        undated.dedup();
        if let Some(searched) = searched {
            passages.intersect(searched);
        }
        let name = bibliography.short_name(own);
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
