//! What every example starts with.

use std::path::Path;

use vestigia::{Index, IndexWriter, Result, Unit};

/// Indexes the two works of the bundled sample in a folder, and opens the index.
pub fn build(folder: &Path) -> Result<Index> {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("sample");
    let mut writer = IndexWriter::open(folder)?;
    writer.add_file(sample.join("exemplum.nautae.tess"), Unit::Auto)?;
    writer.add_file(sample.join("exemplum.milites.tess"), Unit::Auto)?;
    writer.commit()?;
    Index::open(folder)
}
