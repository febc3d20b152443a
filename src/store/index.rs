//! An open index: one commit, mapped and read in place.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::bitset::BitSet;
use super::container::Kind;
use super::files::MANIFEST;
use super::graph::MappedGraph;
use super::lookup::{Lookup, LookupKind, LookupMaker, Lookups};
use super::manifest::Manifest;
use super::mapped::{Column, Mapped};
use super::part::Part;
use super::postings::Postings;
use super::segment::Segment;
use super::text::TextIndex;
use super::tree_code;
use crate::corpus::WorkNames;
use crate::features::DenseVector;
use crate::grammar::Tree;
use crate::label::Passage;
use crate::{Error, Result};

/// A passage's place in corpus order. It holds only for the [`Index`] value that gave it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PassageId(pub(crate) u32);

/// What the index holds of one work.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Work {
    /// Such as `vergil.aeneid`.
    #[serde(rename = "work")]
    pub name: String,
    /// How many passages it has.
    pub passages: usize,
    /// How many words they have.
    pub words: u64,
    /// Whether any of it was cut into sentences rather than lines.
    pub prose: bool,
    /// The labellers, with their versions, that made its trees.
    pub labellers: Vec<String>,
    /// The names of the files that it was read from.
    pub files: Vec<String>,
    /// A work's passages are numbered in a row.
    #[serde(skip)]
    pub(crate) ids: Range<u32>,
    /// The labellers, each with a mark of its settings, that were asked for those trees.
    #[serde(skip)]
    pub(crate) recipes: Vec<String>,
}

impl Work {
    /// The work that `parts` make, whose passages are numbered from `first`.
    fn of(parts: &[Part], first: u32) -> Work {
        let passages: u32 = parts.iter().map(|part| part.len).sum();
        Work {
            name: parts[0].work.clone(),
            passages: passages as usize,
            words: parts.iter().map(|part| part.words).sum(),
            prose: parts.iter().any(|part| part.prose),
            labellers: distinct(parts.iter().flat_map(|part| &part.labellers)),
            files: parts.iter().map(|part| part.file.clone()).collect(),
            ids: first..first + passages,
            recipes: distinct(parts.iter().flat_map(Part::recipes)),
        }
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut names: Vec<&String> = names.collect();
    names.sort();
    names.dedup();
    names.into_iter().cloned().collect()
}

/// Passages of one work that lie together in one segment.
pub(crate) struct Run {
    pub ids: Range<u32>,
    /// A position in [`Index::segments`].
    pub segment: usize,
    /// The first passage's number in the segment.
    pub start: u32,
    /// A position in [`Index::works`].
    pub work: usize,
    /// What the file's own tags put before the locus.
    pub citation: String,
    /// What the file's header calls the work.
    pub names: WorkNames,
}

impl Run {
    /// The number in the segment of one of the run's passages.
    pub fn number(&self, id: PassageId) -> u32 {
        self.start + (id.0 - self.ids.start)
    }
}

/// Distinct dense vectors, numbered from `first`, and their graph.
pub(crate) struct Shard {
    pub first: u32,
    vectors: Mapped,
    graph: Mapped,
}

impl Shard {
    pub fn vectors(&self) -> Column<'_, DenseVector> {
        self.vectors.column(0)
    }

    pub fn graph(&self) -> MappedGraph<'_> {
        MappedGraph::new(self.vectors(), &self.graph)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum StoredVector<'a> {
    Dense(&'a DenseVector),
    Sparse(&'a [[u32; 2]]),
}

/// An index opened for reading. It goes on showing the same commit, whatever is written later.
pub struct Index {
    folder: PathBuf,
    works: Vec<Work>,
    runs: Vec<Run>,
    segments: Vec<(Segment, TextIndex)>,
    /// One for each segment.
    lookups: Vec<Lookups>,
    shards: Vec<Shard>,
    postings: Postings,
    dense_count: u32,
    live_vectors: usize,
    format: u32,
    commit: u32,
}

impl Index {
    /// Opens the index in a folder, which may be read-only.
    pub fn open(folder: impl AsRef<Path>) -> Result<Index> {
        Index::try_open(folder).map_err(Error::into_index_error)
    }

    /// As [`Index::open`], but fails with [`Error::Missing`] or [`Error::Version`] where those apply.
    pub fn try_open(folder: impl AsRef<Path>) -> Result<Index> {
        let folder = folder.as_ref();
        let mut manifest = Manifest::require(folder)?;
        loop {
            let error = match Index::of(folder, &manifest) {
                Ok(index) => return Ok(index),
                Err(error) => error,
            };
            // A writer may have committed and cleared this commit's files since we read its manifest.
            let newer = Manifest::require(folder)?;
            if newer == manifest {
                return Err(error);
            }
            manifest = newer;
        }
    }

    fn of(folder: &Path, manifest: &Manifest) -> Result<Index> {
        let mut segments = Vec::new();
        let mut lookups = Vec::new();
        for files in &manifest.segments {
            let text = TextIndex::new(files.text.open(folder, Kind::Text)?);
            let segment = Segment::new(files.passages.open(folder, Kind::Passages)?);
            segments.push((segment, text));
            lookups.push(Lookups::open(folder, manifest, files.passages.number)?);
        }
        let mut shards = Vec::new();
        let mut dense_count = 0;
        for files in &manifest.shards {
            let vectors = files.vectors.open(folder, Kind::Vectors)?;
            let graph = files.graph.open(folder, Kind::Graph)?;
            let shard = Shard { first: dense_count, vectors, graph };
            dense_count += shard.vectors().len() as u32;
            shards.push(shard);
        }
        let (Some(postings), Some((works, runs))) = (manifest.postings, works_and_runs(manifest))
        else {
            return Err(Error::damaged(folder, "its manifest contradicts itself"));
        };
        Ok(Index {
            folder: folder.to_owned(),
            works,
            runs,
            segments,
            lookups,
            shards,
            postings: Postings(postings.open(folder, Kind::Postings)?),
            dense_count,
            live_vectors: manifest.live_vectors as usize,
            format: manifest.format,
            commit: manifest.seal,
        })
    }

    /// The works, in corpus order: by name.
    pub fn works(&self) -> &[Work] {
        &self.works
    }

    /// A stored passage, with its tree and analysis.
    pub fn passage(&self, id: PassageId) -> Result<Passage> {
        let (segment, at) = self.place(id)?;
        segment.passage(at, &self.work_of(id)?.name)
    }

    /// A corrected passage as it is under its corrections.
    pub(crate) fn uncorrected(&self, id: PassageId) -> Result<Option<Passage>> {
        let (segment, at) = self.place(id)?;
        if segment.uncorrected(at)? == at {
            return Ok(None);
        }
        let stored = segment.stored(at, &self.work_of(id)?.name)?;
        Ok(stored.corrected.map(|_| stored.uncorrected))
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Tells this commit from others.
    pub(crate) fn commit(&self) -> u32 {
        self.commit
    }

    /// Whether its folder still holds this commit. Only the manifest's header is read.
    pub(crate) fn is_latest(&self) -> bool {
        let manifest = Mapped::open(self.folder.join(MANIFEST), Kind::Manifest);
        manifest.is_ok_and(|manifest| manifest.seal() == self.commit)
    }

    /// The version of the format in which it was last written.
    pub(crate) fn format(&self) -> u32 {
        self.format
    }

    /// How many passages there are.
    pub(crate) fn len(&self) -> usize {
        self.runs.last().map_or(0, |run| run.ids.end as usize)
    }

    /// How many distinct vectors the passages have.
    pub(crate) fn distinct_vectors(&self) -> usize {
        self.live_vectors
    }

    /// The bytes of all its files but the manifest.
    pub(crate) fn size(&self) -> u64 {
        let segments = self.segments.iter().map(|(segment, text)| segment.size() + text.size());
        let shards = self.shards.iter().map(|shard| shard.vectors.size() + shard.graph.size());
        let lookups = self.lookups.iter().map(Lookups::size);
        segments.chain(shards).chain(lookups).sum::<u64>() + self.postings.0.size()
    }

    /// All passages, in corpus order.
    pub(crate) fn runs(&self) -> &[Run] {
        &self.runs
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.segments.iter().map(|(segment, _)| segment)
    }

    pub(crate) fn segment(&self, run: &Run) -> &Segment {
        &self.segments[run.segment].0
    }

    pub(crate) fn run_of(&self, id: PassageId) -> Result<&Run> {
        let run = self.runs.get(self.runs.partition_point(|run| run.ids.end <= id.0));
        run.ok_or_else(|| Error::request("the passage is not one of this index"))
    }

    /// A passage's segment, and its number there.
    pub(crate) fn place(&self, id: PassageId) -> Result<(&Segment, u32)> {
        let run = self.run_of(id)?;
        Ok((self.segment(run), run.number(id)))
    }

    pub(crate) fn work_of(&self, id: PassageId) -> Result<&Work> {
        Ok(&self.works[self.run_of(id)?.work])
    }

    pub(crate) fn locus(&self, id: PassageId) -> Result<&str> {
        self.place(id).and_then(|(segment, at)| segment.locus(at))
    }

    pub(crate) fn text(&self, id: PassageId) -> Result<&str> {
        self.place(id).and_then(|(segment, at)| segment.text(at))
    }

    pub(crate) fn tree(&self, id: PassageId) -> Result<Tree> {
        self.place(id).and_then(|(segment, at)| segment.tree(at))
    }

    /// Appends the numbers of a passage's labels, in written order, without building its tree.
    pub(crate) fn label_order(&self, id: PassageId, order: &mut Vec<u8>) -> Result<()> {
        let (segment, at) = self.place(id)?;
        tree_code::outline(segment.tree_code(at)?, order);
        Ok(())
    }

    /// The passages that `find` marks in each segment's text index.
    pub(crate) fn matching(
        &self,
        find: impl Fn(&TextIndex, &mut BitSet) -> Result<()>,
    ) -> Result<BitSet> {
        let mut matches = BitSet::new(self.len());
        for (number, (segment, text)) in self.segments.iter().enumerate() {
            let mut found = BitSet::new(segment.len() as usize);
            find(text, &mut found)?;
            for run in self.runs.iter().filter(|run| run.segment == number) {
                matches.insert_from(run.ids.clone(), &found, run.start);
            }
        }
        Ok(matches)
    }

    /// Whether every segment has the files that this maker would make.
    pub(crate) fn has_lookups(&self, maker: &LookupMaker) -> bool {
        self.lookups.iter().all(|lookups| lookups.stored(maker).is_some())
    }

    /// A lookup of the segment at this position, made in memory if its file will not do.
    pub(crate) fn lookup(
        &self,
        segment: usize,
        kind: LookupKind,
        maker: &LookupMaker,
    ) -> Result<&Lookup> {
        self.lookups[segment].get(kind, &self.segments[segment].0, maker)
    }

    pub(crate) fn shards(&self) -> &[Shard] {
        &self.shards
    }

    pub(crate) fn postings(&self) -> &Postings {
        &self.postings
    }

    /// Whether a folded lemma is in the text index.
    pub(crate) fn has_lemma(&self, lemma: &str) -> Result<bool> {
        for (_, text) in &self.segments {
            if text.has_lemma(lemma)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether any stored vector has lost all its passages.
    pub(crate) fn has_dead_vectors(&self) -> bool {
        self.postings.members().len() > self.live_vectors
    }

    /// How many vectors are dense. The sparse ones are numbered from here.
    pub(crate) fn dense_count(&self) -> u32 {
        self.dense_count
    }

    #[inline]
    pub(crate) fn vector(&self, number: u32) -> Result<StoredVector<'_>> {
        match self.shards.iter().rfind(|shard| shard.first <= number) {
            Some(shard) if number < self.dense_count => {
                shard.vectors().get((number - shard.first) as usize).map(StoredVector::Dense)
            }
            _ => self
                .postings
                .sparse()
                .get((number - self.dense_count) as usize)
                .map(StoredVector::Sparse),
        }
    }
}

/// Numbers the passages of the manifest's parts. None if the manifest contradicts itself.
fn works_and_runs(manifest: &Manifest) -> Option<(Vec<Work>, Vec<Run>)> {
    let mut works = Vec::new();
    let mut runs = Vec::new();
    let mut next = 0u32;
    for parts in manifest.parts.chunk_by(|a, b| a.work == b.work) {
        let first = next;
        for part in parts {
            let mut segments = manifest.segments.iter();
            let run = Run {
                ids: next..next.checked_add(part.len)?,
                segment: segments.position(|files| files.passages.number == part.segment)?,
                start: part.start,
                work: works.len(),
                citation: part.citation.clone(),
                names: part.additions.names.clone(),
            };
            next = run.ids.end;
            runs.push(run);
        }
        works.push(Work::of(parts, first));
    }
    Some((works, runs))
}
