//! The counts of nodes, edges and paths as a Matrix Market file, with its names beside it.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Seek, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::choices::{Grouping, MatrixRows};
use super::study::divide;
use crate::Index;
use crate::disk::{Draft, read_if_there};
use crate::features::{Feature, Vector};
use crate::grammar::{Label, Node, Tree};
use crate::store::PassageId;
use crate::{Error, Result};

/// The rows held in memory at a time.
const BATCH: usize = 4096;

/// What [`write_vectors`] wrote.
pub(crate) struct WrittenMatrix {
    pub rows: usize,
    pub columns: usize,
    /// The files of the rows' and the columns' names.
    pub names: [PathBuf; 2],
}

const COMMENT: &str = "% vestigia vectors, format 1";

/// The tree that has each label under `label` once.
fn whole_grammar(label: Label) -> Tree {
    let children = Label::ALL.iter().filter(|child| child.parent() == Some(label));
    Tree::new(label, children.map(|&child| Node::Tree(whole_grammar(child))).collect())
}

/// Always of one length, so that it can be written again when the sizes are known.
fn header(rows: usize, columns: usize, entries: usize) -> String {
    let sizes = format!("{rows} {columns} {entries}");

    let width = 96 - sizes.len();
    format!("%%MatrixMarket matrix coordinate integer general\n{COMMENT:width$}\n{sizes}\n")
}

fn draft_names(path: &Path, names: impl Iterator<Item = String>) -> Result<Draft> {
    let lines = names.map(|name| name.replace(char::is_control, "\u{fffd}") + "\n");
    Draft::holding(path, lines.collect::<String>().as_bytes())
}

/// The files that hold the names of a matrix's rows and of its columns.
pub(crate) fn name_files(matrix: &Path) -> [PathBuf; 2] {
    ["rows.txt", "columns.txt"].map(|extension| matrix.with_extension(extension))
}

/// Fails if one of those files is there, and does not belong to a matrix of ours at this path.
fn refuse_foreign_names(matrix: &Path) -> Result<()> {
    let lines = File::open(matrix).map(|file| BufReader::new(file).lines().map_while(Result::ok));
    let header: Vec<String> = lines.into_iter().flatten().take(3).collect();
    let sizes = match &header[..] {
        [_, comment, sizes] if comment.starts_with(COMMENT) => sizes,
        _ => "",
    };
    let sizes = sizes.split(' ').map(|size| size.parse().ok()).chain([None]);
    for (path, size) in name_files(matrix).iter().zip(sizes) {
        let lines = read_if_there(path)?.iter().filter(|&&byte| byte == b'\n').count();
        if path.exists() && size != Some(lines) {
            let cause = "the matrix's names would be written over it; move it, or write the results \
                         to another file";
            return Err(Error::input(path, None, cause));
        }
    }
    Ok(())
}

fn sum_features(index: &Index, ids: &[PassageId]) -> Result<BTreeMap<Feature, u64>> {
    let mut sums = BTreeMap::new();
    for &id in ids {
        for (feature, count) in Vector::of(&index.store.tree(id)?).counts() {
            *sums.entry(feature).or_insert(0) += u64::from(count);
        }
    }
    Ok(sums)
}

/// Writes `path`, and `.rows.txt` and `.columns.txt` in place of its extension.
///
/// The grammar's own features always have the same columns, so that exports can be stacked. Those
/// that only loose trees have come after them.
pub(crate) fn write_vectors(
    index: &Index,
    ids: &[PassageId],
    by: MatrixRows,
    path: &Path,
) -> Result<WrittenMatrix> {
    refuse_foreign_names(path)?;
    let parts = match by {
        MatrixRows::Passage => ids
            .iter()
            .map(|&id| Ok((Some(index.store.locus(id)?), vec![id])))
            .collect::<Result<_>>()?,
        MatrixRows::Book => divide(index, ids, Grouping::Book)?,
        MatrixRows::Work => divide(index, ids, Grouping::Work)?,
    };
    let mut features: Vec<Feature> =
        Vector::of(&whole_grammar(Label::Event)).counts().map(|(feature, _)| feature).collect();
    let mut columns: FxHashMap<Feature, usize> = features.iter().copied().zip(1..).collect();

    let mut file = Draft::new(path)?;
    file.write_all(header(0, 0, 0).as_bytes()).map_err(Error::io(path))?;
    let mut rows = 0;
    let mut entries = 0;
    for batch in parts.chunks(BATCH) {
        let summed: Result<Vec<_>> =
            batch.par_iter().map(|(_, ids)| sum_features(index, ids)).collect();
        for sums in summed? {
            rows += 1;
            entries += sums.len();
            for (feature, count) in sums {
                let column = columns.entry(feature).or_insert_with(|| {
                    features.push(feature);
                    features.len()
                });
                writeln!(file, "{rows} {column} {count}").map_err(Error::io(path))?;
            }
        }
    }
    file.rewind()
        .and_then(|()| file.write_all(header(rows, features.len(), entries).as_bytes()))
        .and_then(|()| file.flush())
        .map_err(Error::io(path))?;

    let mut row_names = Vec::new();
    for (place, ids) in &parts {
        let work = &index.store.work_of(ids[0])?.name;
        row_names.push(place.map_or_else(|| work.clone(), |place| format!("{work}:{place}")));
    }
    let names = name_files(path);
    let row_file = draft_names(&names[0], row_names.into_iter())?;
    let column_file = draft_names(&names[1], features.iter().map(Feature::to_string))?;
    [file, row_file, column_file].into_iter().try_for_each(Draft::publish)?;
    Ok(WrittenMatrix { rows, columns: features.len(), names })
}
