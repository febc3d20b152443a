//! An open index: one commit, mapped and read in place.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::bitset::BitSet;
use super::container::Kind;
use super::files::MANIFEST;
use super::graph::MappedGraph;
use super::lookup::{Lookup, LookupKind};
use super::manifest::Manifest;
use super::mapped::{Column, Mapped};
use super::part::Part;
use super::postings::Postings;
use super::segment::Segment;
use super::snapshot::Snapshot;
use super::text::{TextIndex, Uses, WordTerm};
use super::tree_code;
use crate::corpus::WorkNames;
use crate::features::DenseVector;
use crate::grammar::Tree;
use crate::label::{Passage, Scan};
use crate::{Error, Result};

/// A passage's place in corpus order. It holds only for the [`Index`](crate::Index) value that gave it.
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
    /// The name of the work that is searched in its place, which may have been removed since.
    #[serde(skip)]
    pub(crate) copy_of: Option<String>,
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
            copy_of: parts.iter().find_map(|part| part.additions.copy_of.clone()),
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
    /// A position in [`Store::segments`].
    pub segment: usize,
    /// The first passage's number in the segment.
    pub start: u32,
    /// A position in [`Store::works`].
    pub work: usize,
    /// What the file's own tags put before the locus.
    pub citation: String,
    /// What the file's header calls the work.
    pub names: WorkNames,
}

impl Run {
    /// The numbers of its passages in their segment.
    pub fn numbers(&self) -> Range<u32> {
        self.start..self.start + self.ids.len() as u32
    }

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

/// The files of one commit. It goes on showing that commit, whatever is written later.
pub(crate) struct Store {
    folder: PathBuf,
    works: Vec<Work>,
    runs: Vec<Run>,
    segments: Vec<(Segment, TextIndex)>,
    /// One for each segment.
    lookups: Vec<[Lookup; 2]>,
    shards: Vec<Shard>,
    /// None in an index of no works.
    postings: Option<Postings>,
    dense_count: u32,
    live_vectors: usize,

    commit: u32,
}

impl Store {
    /// The last commit in a folder, which must have been brought up to date.
    pub fn open(folder: &Path) -> Result<Store> {
        Manifest::with_latest(folder, |manifest| Store::of(folder, manifest))
    }

    /// The commit of a snapshot. It fails if a writer has cleared that one's files since.
    pub fn of_snapshot(snapshot: &Snapshot) -> Result<Store> {
        Store::of(&snapshot.folder, &snapshot.manifest)
    }

    /// For a copy of the index in `folder`: it is to say that it is that one.
    pub fn standing_for(self, folder: &Path) -> Result<Store> {
        Ok(Store { folder: folder.to_owned(), commit: Manifest::require(folder)?.seal, ..self })
    }

    fn of(folder: &Path, manifest: &Manifest) -> Result<Store> {
        let mut segments = Vec::new();
        let mut lookups = Vec::new();
        for files in &manifest.segments {
            let text = TextIndex::new(files.text.open(folder, Kind::Text)?);
            let segment = Segment::new(files.passages.open(folder, Kind::Passages)?);
            segments.push((segment, text));
            let of_segment = manifest.lookups_of(files.passages.number);
            let of_segment =
                of_segment.ok_or_else(|| Error::damaged(folder, "it lacks a lookup"))?;
            lookups.push(Lookup::open(folder, of_segment)?);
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
        let is_whole = manifest.postings.is_some() || manifest.parts.is_empty();
        let Some((works, runs)) = works_and_runs(manifest).filter(|_| is_whole) else {
            return Err(Error::damaged(folder, "its manifest contradicts itself"));
        };
        Ok(Store {
            folder: folder.to_owned(),
            works,
            runs,
            segments,
            lookups,
            shards,
            postings: manifest
                .postings
                .map(|it| it.open(folder, Kind::Postings))
                .transpose()?
                .map(Postings),
            dense_count,
            live_vectors: manifest.live_vectors as usize,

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
    pub fn uncorrected(&self, id: PassageId) -> Result<Option<Passage>> {
        let (segment, at) = self.place(id)?;
        if segment.uncorrected(at)? == at {
            return Ok(None);
        }
        let stored = segment.stored(at, &self.work_of(id)?.name)?;
        Ok(stored.corrected.map(|_| stored.uncorrected))
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Tells this commit from others.
    pub fn commit(&self) -> u32 {
        self.commit
    }

    /// Whether its folder still holds this commit. Only the manifest's header is read.
    pub fn is_latest(&self) -> bool {
        let manifest = Mapped::open(self.folder.join(MANIFEST), Kind::Manifest);
        manifest.is_ok_and(|manifest| manifest.seal() == self.commit)
    }

    /// How many passages there are.
    pub fn len(&self) -> usize {
        self.runs.last().map_or(0, |run| run.ids.end as usize)
    }

    /// How many distinct vectors the passages have.
    pub fn distinct_vectors(&self) -> usize {
        self.live_vectors
    }

    /// The bytes of all its files but the manifest.
    pub fn size(&self) -> u64 {
        let segments = self.segments.iter().map(|(segment, text)| segment.size() + text.size());
        let shards = self.shards.iter().map(|shard| shard.vectors.size() + shard.graph.size());
        let lookups = self.lookups.iter().flatten().map(Lookup::size);
        segments.chain(shards).chain(lookups).sum::<u64>()
            + self.postings.as_ref().map_or(0, |it| it.0.size())
    }

    /// All passages, in corpus order.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.segments.iter().map(|(segment, _)| segment)
    }

    pub fn segment(&self, run: &Run) -> &Segment {
        &self.segments[run.segment].0
    }

    pub fn segment_at(&self, position: usize) -> &Segment {
        &self.segments[position].0
    }

    pub fn run_of(&self, id: PassageId) -> Result<&Run> {
        let run = self.runs.get(self.runs.partition_point(|run| run.ids.end <= id.0));
        run.ok_or_else(|| Error::request("the passage is not one of this index"))
    }

    /// A passage's segment, and its number there.
    pub fn place(&self, id: PassageId) -> Result<(&Segment, u32)> {
        let run = self.run_of(id)?;
        Ok((self.segment(run), run.number(id)))
    }

    pub fn work_of(&self, id: PassageId) -> Result<&Work> {
        Ok(&self.works[self.run_of(id)?.work])
    }

    pub fn locus(&self, id: PassageId) -> Result<&str> {
        self.place(id).and_then(|(segment, at)| segment.locus(at))
    }

    pub fn text(&self, id: PassageId) -> Result<&str> {
        self.place(id).and_then(|(segment, at)| segment.text(at))
    }

    pub fn scan(&self, id: PassageId) -> Result<Scan> {
        self.place(id).and_then(|(segment, at)| segment.scan(at))
    }

    pub fn tree(&self, id: PassageId) -> Result<Tree> {
        self.place(id).and_then(|(segment, at)| segment.tree(at))
    }

    /// Appends the numbers of a passage's labels, in written order, without building its tree.
    pub fn label_order(&self, id: PassageId, order: &mut Vec<u8>) -> Result<()> {
        let (segment, at) = self.place(id)?;
        tree_code::outline(segment.tree_code(at)?, order);
        Ok(())
    }

    /// The text index of the segment at this position.
    pub fn text_index(&self, segment: usize) -> &TextIndex {
        &self.segments[segment].1
    }

    /// The passages with the uses that `find` looks up in each segment's text index.
    pub fn matching(&self, find: impl Fn(&TextIndex) -> Result<Uses>) -> Result<BitSet> {
        let mut matches = BitSet::new(self.len());
        for (number, (segment, text)) in self.segments.iter().enumerate() {
            let mut found = BitSet::new(segment.len() as usize);
            find(text)?.add_passages(&mut found)?;
            let mut runs = Vec::from_iter(self.runs.iter().filter(|run| run.segment == number));
            runs.sort_unstable_by_key(|run| run.start);
            let mut found = found.iter().peekable();
            for run in runs {
                while let Some(at) = found.next_if(|&at| at < run.numbers().end) {
                    if let Some(offset) = at.checked_sub(run.start) {
                        matches.insert(run.ids.start + offset);
                    }
                }
            }
        }
        Ok(matches)
    }

    /// A lookup of the segment at this position.
    pub fn lookup(&self, segment: usize, kind: LookupKind) -> &Lookup {
        &self.lookups[segment][kind as usize]
    }

    pub fn shards(&self) -> &[Shard] {
        &self.shards
    }

    pub fn postings(&self) -> Result<&Postings> {
        self.postings.as_ref().ok_or_else(|| Error::Missing { folder: self.folder.clone() })
    }

    /// Whether a folded lemma is in the text index.
    pub fn has_lemma(&self, lemma: &str) -> Result<bool> {
        for (_, text) in &self.segments {
            if text.uses(&WordTerm::Lemma(lemma.to_owned()))?.passages() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether any stored vector has lost all its passages.
    pub fn has_dead_vectors(&self) -> bool {
        self.postings.as_ref().is_some_and(|it| it.members().len() > self.live_vectors)
    }

    /// How many vectors are dense. The sparse ones are numbered from here.
    pub fn dense_count(&self) -> u32 {
        self.dense_count
    }

    #[inline]
    pub fn vector(&self, number: u32) -> Result<StoredVector<'_>> {
        match self.shards.iter().rfind(|shard| shard.first <= number) {
            Some(shard) if number < self.dense_count => {
                shard.vectors().get((number - shard.first) as usize).map(StoredVector::Dense)
            }
            _ => self
                .postings()?
                .sparse()
                .get((number - self.dense_count) as usize)
                .map(StoredVector::Sparse),
        }
    }

    /// The work that is searched in place of a copy.
    pub fn original_of(&self, copy: &Work) -> Option<&Work> {
        let name = copy.copy_of.as_ref()?;
        self.works().iter().find(|work| work.name == *name)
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
