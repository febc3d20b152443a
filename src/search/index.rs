//! The searcher: a store, and the models by which its passages are scored.

use std::path::Path;
use std::sync::Arc;

use tempfile::TempDir;

use crate::Result;
use crate::cite::{Bibliography, ListedFacts, Resolver};
use crate::ingest::open_store;
use crate::label::Passage;
use crate::progress::Progress;
use crate::rank::echo::signs::PerSign;
use crate::rank::{Learnt, Rank, Ranker, Relatives};
use crate::store::{PassageId, Store, Work};

/// An index opened for searching. It goes on showing the same commit, whatever is written later.
pub struct Index {
    pub(crate) store: Store,
    pub(crate) learnt: &'static Learnt<'static>,
    /// The weights by which a hit is likely to be noted.
    pub(crate) signs: PerSign,
    /// Which lemmas resemble which, as far as any search has asked.
    relatives: Arc<Relatives<'static>>,
    listed: ListedFacts,
    /// Holds the store's files, if those are an upgraded copy.
    _copy: Option<TempDir>,
}

impl Index {
    /// Opens the index in a folder, which may be read-only. One that an earlier release wrote is
    /// upgraded first. Fails with [`Error::Missing`](crate::Error::Missing) if there is none.
    pub fn open(folder: impl AsRef<Path>) -> Result<Index> {
        Index::open_with_progress(folder, &())
    }

    /// As [`Index::open`], telling `progress` of an upgrade.
    pub fn open_with_progress(folder: impl AsRef<Path>, progress: &dyn Progress) -> Result<Index> {
        let (store, copy) = open_store(folder.as_ref(), progress)?;
        Ok(Index::of(store, copy))
    }

    /// As [`Index::open`], but a folder with no works is an index of none.
    pub(crate) fn open_or_empty(folder: &Path, progress: &dyn Progress) -> Result<Index> {
        match Index::open_with_progress(folder, progress) {
            Err(crate::Error::Missing { .. }) => {
                Ok(Index::of(Store::of_snapshot(&crate::store::Snapshot::open(folder)?)?, None))
            }
            opened => opened,
        }
    }

    fn of(store: Store, copy: Option<TempDir>) -> Index {
        Index {
            listed: ListedFacts::of(&store),
            store,
            learnt: Learnt::embedded(),
            signs: PerSign::embedded(),
            relatives: Arc::default(),
            _copy: copy,
        }
    }

    /// The works, in corpus order: by name.
    pub fn works(&self) -> &[Work] {
        self.store.works()
    }

    /// A stored passage, with its tree and analysis.
    pub fn passage(&self, id: PassageId) -> Result<Passage> {
        self.store.passage(id)
    }

    /// The passage that a reference names; for a split section of prose, its first piece.
    pub fn find(&self, reference: &str) -> Result<PassageId> {
        self.resolver().find(reference)
    }

    /// The passages of one selection, in corpus order. An empty selection is an error.
    pub fn select(&self, selection: &str) -> Result<Vec<PassageId>> {
        self.resolver().select(selection)
    }

    /// A passage as an editor cites it, such as `Verg. Aen. 4.628`.
    pub fn citation(&self, id: PassageId) -> Result<String> {
        Ok(self.bibliography()?.reference(id)?.to_string())
    }

    pub(crate) fn resolver(&self) -> Resolver<'_> {
        Resolver::new(&self.store)
    }

    pub(crate) fn bibliography(&self) -> Result<Bibliography<'_>> {
        Bibliography::with(&self.store, self.listed.clone())
    }

    /// None for `grammar`.
    pub(crate) fn ranker(&self, rank: Rank) -> Option<Ranker<'_>> {
        Ranker::new(&self.store, self.learnt, rank).map(|it| it.sharing(&self.relatives))
    }

    pub(super) fn hybrid(&self) -> Ranker<'_> {
        Ranker::of_hybrid(&self.store, self.learnt).sharing(&self.relatives)
    }
}
