//! The works that one name in a list of parallels stands for, held ready for many rows.

use super::names::{Resolver, keep_closest};
use super::work_loci::WorkLoci;
use crate::Result;
use crate::store::{PassageId, Store, Work};

pub(crate) struct NamedWorks<'a>(Vec<WorkLoci<'a>>);

impl<'a> NamedWorks<'a> {
    /// The works, among those that `is_wanted` accepts, that `name` fits best. No name fits all.
    pub fn of(
        store: &'a Store,
        name: Option<&str>,
        is_wanted: impl Fn(&Work) -> bool,
    ) -> Result<NamedWorks<'a>> {
        let resolver = Resolver::new(store);
        let mut works = match name {
            Some(name) => resolver.candidates(name),
            None => resolver.works_where(|run| is_wanted(&store.works()[run.work])),
        };
        works.retain(|work| is_wanted(&store.works()[work.work()]));
        keep_closest(&mut works, |work| work.closeness);
        Ok(NamedWorks(resolver.loci_of(works)?))
    }

    /// Their positions in [`Store::works`], in order.
    pub fn works(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|work| work.candidate.work())
    }

    /// Whether a stored locus that is spelt like `lines` is the one that they mean.
    pub fn take_as_stored(&self, lines: &str) -> bool {
        self.0.iter().all(|work| work.takes_as_stored(lines))
    }

    /// The passages that `lines` name in each of the works, in corpus order.
    pub fn cited(&self, lines: &str) -> Result<Vec<PassageId>> {
        let mut ids = Vec::new();
        for work in &self.0 {
            let cited = work.cited(lines)?;
            if cited.is_empty() && self.0.len() == 1 {
                work.refuse_block_tags(lines)?;
            }
            ids.extend(cited);
        }
        Ok(ids)
    }
}
