//! Derives a commit's vectors, graphs and postings from the stored trees.

use std::hash::Hash;
use std::path::Path;

use bytemuck::cast_slice;
use rustc_hash::FxHashMap;

use super::container::Kind;
use super::manifest::{Manifest, ShardFiles};
use super::postings::PostingsBuilder;
use super::ragged::RaggedBuilder;
use super::{Segment, graph, tree_code};
use crate::features::{DenseVector, Vector};
use crate::progress::Progress;
use crate::{Error, Result};

/// A graph needs about 300 bytes a row while it is built, so this bounds the writer's memory.
const MAX_SHARD: usize = 8_000_000;
/// Marks the number of a sparse vector until the rows have theirs.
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

/// Brings `manifest`'s shards and postings into step with its parts.
pub(super) fn derive<'a>(
    folder: &Path,
    manifest: &mut Manifest,
    segment: impl Fn(u64) -> Result<&'a Segment>,
    progress: &dyn Progress,
) -> Result<()> {
    let (mut rows, mut sparse) = (FxHashMap::<DenseVector, u32>::default(), FxHashMap::default());
    let (mut vector_of, mut orders, mut order) = (Vec::new(), RaggedBuilder::default(), Vec::new());
    for part in &manifest.parts {
        let segment = segment(part.segment)?;
        for at in part.start..part.start + part.len {
            order.clear();
            vector_of.push(match tree_code::outline(segment.tree_code(at)?, &mut order) {
                Some(row) => number(&mut rows, row),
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
    manifest.live_vectors = (rows.len() + sparse.len()) as u64;
    let (places, stored) = place_rows(folder, manifest, &rows, progress)?;
    for vector in &mut vector_of {
        *vector = if *vector & SPARSE == 0 {
            places[*vector as usize]
        } else {
            stored + (*vector ^ SPARSE)
        };
    }
    let vectors = stored as usize + sparse.len();
    let postings = PostingsBuilder::new(vector_of, &orders, vectors, &in_order(sparse));
    manifest.postings = Some(manifest.write_file(folder, Kind::Postings, &postings.sections())?);
    Ok(())
}

/// Keeps the shards that are worth keeping and writes new ones for all other rows. Returns each
/// row's number among the shards, and how many rows they hold.
fn place_rows(
    folder: &Path,
    manifest: &mut Manifest,
    rows: &FxHashMap<DenseVector, u32>,
    progress: &dyn Progress,
) -> Result<(Vec<u32>, u32)> {
    let mut shards = Vec::new();
    for files in std::mem::take(&mut manifest.shards) {
        let file = files.vectors.open(folder, Kind::Vectors)?;
        let numbers: Vec<Option<u32>> =
            file.column::<DenseVector>(0).all()?.iter().map(|row| rows.get(row).copied()).collect();
        let live = numbers.iter().flatten().count();
        // Rows that no passage has any more stay as stepping stones, until they are a third.
        if live * 3 >= numbers.len() * 2 {
            shards.push((files, numbers, live));
        }
    }
    // Folding in each shard no larger than twice the newcomers keeps the shards few, and rebuilds
    // a row only a logarithmic number of times.
    let mut homeless = rows.len().saturating_sub(shards.iter().map(|shard| shard.2).sum());
    while let Some((_, _, live)) =
        shards.pop_if(|shard| shard.2 <= 2 * homeless && shard.2 + homeless <= MAX_SHARD)
    {
        homeless += live;
    }

    let (mut places, mut stored) = (vec![u32::MAX; rows.len()], 0);
    let mut place = |places: &mut [u32], number: Option<u32>| {
        number.into_iter().for_each(|number| places[number as usize] = stored);
        stored += 1;
    };
    for (files, numbers, _) in shards {
        numbers.into_iter().for_each(|number| place(&mut places, number));
        manifest.shards.push(files);
    }
    let homeless = in_order(
        rows.iter().map(|(row, &n)| (*row, n)).filter(|&(_, n)| places[n as usize] == u32::MAX),
    );
    let even = homeless.len().div_ceil(homeless.len().div_ceil(MAX_SHARD).max(1));
    for batch in homeless.chunks(even.max(1)) {
        let graph = graph::build(batch, progress)?;
        graph.rows.iter().for_each(|row| place(&mut places, rows.get(row).copied()));
        let layers: Vec<&[u8]> = graph.layers.iter().map(|layer| cast_slice(layer)).collect();
        let files = ShardFiles {
            vectors: manifest.write_file(folder, Kind::Vectors, &[cast_slice(&graph.rows)])?,
            graph: manifest.write_file(folder, Kind::Graph, &layers)?,
        };
        manifest.shards.push(files);
    }
    Ok((places, stored))
}
