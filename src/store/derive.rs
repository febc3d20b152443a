//! Derives a commit's vectors, graphs and postings from the stored trees.
//!
//! Every passage's tree is reduced to its vector, and equal vectors are stored once. Building a
//! graph is the costly step, so a shard is kept for as long as most of its vectors are in use, and
//! only the vectors that no kept shard holds go into a new one. The postings, which join vectors
//! to passages, are cheap and are written anew.
//!
//! A shard no larger than twice the new one is rebuilt with it, which keeps the shards few. A *loose*
//! tree (`unk` under `event`, say), or one with more than 127 of a label, has a sparse vector in the
//! postings. Those are outside the graph, and every query scans them.

use std::hash::Hash;
use std::path::Path;

use bytemuck::cast_slice;
use rustc_hash::FxHashMap;

use super::container::Kind;
use super::lookup::slices;
use super::manifest::{Manifest, ShardFiles};
use super::postings::PostingsBuilder;
use super::ragged::RaggedBuilder;
use super::snapshot::Snapshot;
use super::{graph, tree_code};
use crate::features::{DenseVector, Vector};
use crate::progress::Progress;
use crate::{Error, Result};

/// A graph needs about 300 bytes a vector while it is built, so this bounds the writer's memory.
const MAX_SHARD: usize = 8_000_000;
const _: () = assert!(MAX_SHARD <= graph::MAX_NODES);
/// Marks the number of a sparse vector until the dense ones have their places.
const SPARSE: u32 = 1 << 31;

/// Numbers distinct values in the order that they are met.
fn number<T: Hash + Eq>(numbers: &mut FxHashMap<T, u32>, value: T) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(value).or_insert(next)
}

fn in_order<T>(numbers: impl IntoIterator<Item = (T, u32)>) -> Vec<T> {
    let mut values: Vec<_> = numbers.into_iter().collect();
    values.sort_unstable_by_key(|&(_, number)| number);
    values.into_iter().map(|(value, _)| value).collect()
}

/// Brings the manifest's shards and postings into step with its parts.
pub(super) fn derive(state: &mut Snapshot, progress: &dyn Progress) -> Result<()> {
    let mut dense = FxHashMap::default();
    let mut sparse = FxHashMap::default();
    let mut vector_of = Vec::new();
    let mut orders = RaggedBuilder::default();
    let mut order = Vec::new();
    for part in state.parts() {
        let segment = state.segment(part.segment)?;
        for at in part.numbers() {
            order.clear();
            vector_of.push(match tree_code::outline(segment.tree_code(at)?, &mut order) {
                Some(vector) => number(&mut dense, vector),
                None => SPARSE | number(&mut sparse, Vector::of(&segment.tree(at)?)),
            });
            orders.push(&order);
        }
    }
    if orders.items() > u32::MAX as usize {
        return Err(Error::Index(
            "an index holds at most 4 billion labels; put some works in another".into(),
        ));
    }
    let Snapshot { folder, manifest, .. } = state;
    manifest.live_vectors = (dense.len() + sparse.len()) as u64;
    let places = write_shards(folder, manifest, &dense, progress)?;
    for vector in &mut vector_of {
        *vector = if *vector & SPARSE == 0 {
            places.of_vector[*vector as usize]
        } else {
            places.taken + (*vector ^ SPARSE)
        };
    }
    let vectors = places.taken as usize + sparse.len();
    let postings = PostingsBuilder::new(vector_of, &orders, vectors, &in_order(sparse));
    manifest.postings = Some(manifest.write_file(folder, Kind::Postings, &postings.sections())?);
    Ok(())
}

/// Where the dense vectors lie, counted through the shards in order.
struct Places {
    of_vector: Vec<u32>,
    /// How many vectors the shards hold, unused ones included.
    taken: u32,
}

impl Places {
    const NONE: u32 = u32::MAX;

    /// Gives the next place to a vector, or to one that no passage has any more.
    fn push(&mut self, number: Option<u32>) {
        if let Some(number) = number {
            self.of_vector[number as usize] = self.taken;
        }
        self.taken += 1;
    }
}

/// A shard of the last commit.
struct OldShard {
    files: ShardFiles,
    /// The number of each of its vectors, if a passage still has it.
    numbers: Vec<Option<u32>>,
    in_use: usize,
}

fn shards_worth_keeping(
    folder: &Path,
    shards: Vec<ShardFiles>,
    dense: &FxHashMap<DenseVector, u32>,
) -> Result<Vec<OldShard>> {
    let mut kept = Vec::new();
    for files in shards {
        let file = files.vectors.open(folder, Kind::Vectors)?;
        let vectors = file.column::<DenseVector>(0).all()?;
        let numbers: Vec<_> = vectors.iter().map(|vector| dense.get(vector).copied()).collect();
        let in_use = numbers.iter().flatten().count();
        // Unused vectors stay as stepping stones in the graph, until they are a third.
        if in_use * 3 >= numbers.len() * 2 && file.version() >= graph::SINCE_FORMAT {
            kept.push(OldShard { files, numbers, in_use });
        }
    }
    // Folding in each shard no larger than twice the newcomers keeps the shards few, and rebuilds
    // a vector only a logarithmic number of times.
    let mut unplaced = dense.len().saturating_sub(kept.iter().map(|shard| shard.in_use).sum());
    while let Some(shard) =
        kept.pop_if(|shard| shard.in_use <= 2 * unplaced && shard.in_use + unplaced <= MAX_SHARD)
    {
        unplaced += shard.in_use;
    }
    Ok(kept)
}

/// Keeps the shards that are worth keeping, and writes new ones for all other vectors.
fn write_shards(
    folder: &Path,
    manifest: &mut Manifest,
    dense: &FxHashMap<DenseVector, u32>,
    progress: &dyn Progress,
) -> Result<Places> {
    let mut places = Places { of_vector: vec![Places::NONE; dense.len()], taken: 0 };
    for shard in shards_worth_keeping(folder, std::mem::take(&mut manifest.shards), dense)? {
        for number in shard.numbers {
            places.push(number);
        }
        manifest.shards.push(shard.files);
    }
    let numbered = dense.iter().map(|(vector, &number)| (*vector, number));
    let unplaced =
        in_order(numbered.filter(|&(_, number)| places.of_vector[number as usize] == Places::NONE));
    let shard_count = unplaced.len().div_ceil(MAX_SHARD).max(1);
    for batch in unplaced.chunks(unplaced.len().div_ceil(shard_count).max(1)) {
        let graph = graph::build(batch, progress)?;
        for vector in &graph.vectors {
            places.push(dense.get(vector).copied());
        }
        let layers = graph.sections();
        let files = ShardFiles {
            vectors: manifest.write_file(folder, Kind::Vectors, &[cast_slice(&graph.vectors)])?,
            graph: manifest.write_file(folder, Kind::Graph, &slices(&layers))?,
        };
        manifest.shards.push(files);
    }
    Ok(places)
}
