//! Work against work: every pair is scored, and the best are returned or streamed.

use super::comparison::{Comparison, ComparisonResults};
use super::comparison::{Cut, Pair};
use super::options::Search;
use super::pair_finder::PairFinder;
use super::pair_sort::{PairSink, PairSorter};
use crate::Result;
use crate::progress::{Progress, Recorder};
use crate::search::mixed_labellers;

use crate::Index;
use crate::setting::Setting;
use crate::store::PassageId;

impl Index {
    /// Scores each target passage against each source passage but itself, and keeps the best.
    ///
    /// ```
    /// use vestigia::{Comparison, Cut, Rank};
    /// # use vestigia::{Index, IndexWriter, Unit};
    /// # let folder = tempfile::tempdir()?;
    /// # let mut writer = IndexWriter::open(folder.path())?;
    /// # writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
    /// # writer.add_file("sample/exemplum.milites.tess", Unit::Auto)?;
    /// # writer.commit()?;
    /// # let index = Index::open(folder.path())?;
    ///
    /// let mut comparison = Comparison::new("exemplum.milites:1", "exemplum.nautae");
    /// comparison.cut = Cut::Top(5);
    /// comparison.search.rank = Rank::Hybrid;
    /// let pairs = index.compare(&comparison)?.pairs;
    /// assert_eq!(pairs.len(), 5);
    /// assert_eq!(index.passage(pairs[0].hit.id)?.work, "exemplum.nautae");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::UnknownWork`], [`Error::AmbiguousWork`] or [`Error::NoPassage`] for the target or
    /// the source, and [`Error::Usage`] for options that cannot be met. The selections and the
    /// filter of its `search` fail as in [`Index::search`].
    pub fn compare(&self, comparison: &Comparison) -> Result<ComparisonResults> {
        self.compare_with_progress(comparison, &())
    }

    /// As [`Index::compare`], telling `progress` of each step, and of each note as it arises.
    pub fn compare_with_progress(
        &self,
        comparison: &Comparison,
        progress: &dyn Progress,
    ) -> Result<ComparisonResults> {
        let progress = Recorder::new(progress);
        let [targets, sources] = self.sides_of(comparison, &progress)?;
        let Comparison { cut, search, .. } = comparison;
        let pairs = self.compare_passages(&targets, &sources, *cut, search, &progress)?;
        Ok(ComparisonResults { pairs, notes: progress.into_messages() })
    }

    /// The targets and the sources.
    fn sides_of(
        &self,
        Comparison { target, source, .. }: &Comparison,
        progress: &dyn Progress,
    ) -> Result<[Vec<PassageId>; 2]> {
        let targets = self.resolver().select_side(Setting::Target, target)?;
        let sources = self.resolver().select_side(Setting::Source, source)?;
        for note in self.resolver().selection_notes(target.iter().chain(source))? {
            progress.note(&note);
        }
        if let Some(warning) = mixed_labellers(self, targets.iter().chain(&sources).copied(), None)
        {
            progress.warn(&warning);
        }
        Ok([targets, sources])
    }

    /// A comparison whose selections are resolved. Both lists are in corpus order.
    pub(crate) fn compare_passages(
        &self,
        targets: &[PassageId],
        sources: &[PassageId],
        cut: Cut,
        search: &Search,
        progress: &dyn Progress,
    ) -> Result<Vec<Pair>> {
        PairFinder::new(self, targets, sources, cut, search, progress)?.pairs(0..targets.len(), cut)
    }

    /// Gives `sink` the pairs of [`Index::compare`] in order, in one slice or more. Only a
    /// [`Cut::Top`] of so many pairs holds them all in memory.
    pub(crate) fn stream_comparison(
        &self,
        comparison: &Comparison,
        progress: &dyn Progress,
        sink: &mut PairSink,
    ) -> Result<()> {
        let [targets, sources] = self.sides_of(comparison, progress)?;
        let Comparison { cut, search, .. } = comparison;
        let finder = PairFinder::new(self, &targets, &sources, *cut, search, progress)?;
        match *cut {
            Cut::PerLine(_) => finder.stream(sink),
            Cut::ALL => {
                let mut sorter = PairSorter::default();
                finder.stream(&mut |pairs| sorter.add(pairs))?;
                sorter.finish(sink)
            }
            Cut::Top(_) => sink(&finder.pairs(0..targets.len(), *cut)?),
        }
    }
}
