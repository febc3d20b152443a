//! The paper's full matrix of scores, as a NumPy file.

use std::io::Write;
use std::path::Path;

use rayon::prelude::*;

use crate::disk::Draft;
use crate::progress::Progress;
use crate::rank::Scorer;
use crate::{Error, Result};

/// The scores held in memory at a time.
const SCORES_AT_ONCE: usize = 1 << 22;

/// Writes 32-bit floats, a row a target and a column a source.
pub(crate) fn write_matrix(
    path: &Path,
    scorer: &dyn Scorer,
    (rows, columns): (usize, usize),
    progress: &dyn Progress,
) -> Result<()> {
    let mut file = Draft::new(path)?;
    // With its ten bytes of magic, version and length, the header is 128 bytes long.
    let fields =
        format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    let header = [b"\x93NUMPY\x01\x00\x76\x00", format!("{fields:<117}\n").as_bytes()].concat();
    file.write_all(&header).map_err(Error::io(path))?;
    progress.stage("writing the matrix", rows as u64);
    let rows_at_once = (SCORES_AT_ONCE / columns.max(1)).max(1);
    let mut scores = Vec::new();
    for first in (0..rows).step_by(rows_at_once) {
        let len = rows_at_once.min(rows - first);
        scores.resize(len * columns, 0.0);
        scores
            .par_chunks_mut(columns.max(1))
            .enumerate()
            .try_for_each(|(row, scores)| scorer.estimate(first + row, scores))?;
        file.write_all(bytemuck::cast_slice(&scores)).map_err(Error::io(path))?;
        progress.advance(len as u64);
    }
    file.publish()
}
