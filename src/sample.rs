//! The bundled sample, composed for the purpose: the second work reworks the first.

use std::path::Path;

use crate::{IndexWriter, Result, Unit};

const SAMPLE: [(&str, &str); 2] = [
    ("exemplum.nautae.tess", include_str!("../sample/exemplum.nautae.tess")),
    ("exemplum.milites.tess", include_str!("../sample/exemplum.milites.tess")),
];

pub(crate) fn add_to(folder: &Path) -> Result<()> {
    let mut writer = IndexWriter::open(folder)?;
    for (name, text) in SAMPLE {
        writer.add_text(name, text, Unit::Auto)?;
    }
    writer.commit()
}
