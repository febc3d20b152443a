//! Labels and indexes a text held in memory, and prints each word's role.
//!
//! Run it with `cargo run --example index`.

use vestigia::{Error, Index, IndexWriter, Unit};

/// Composed for this example.
const TEXT: &str = "\
<fab. 1.1> Nauta procul fessam deducit ab aequore puppim
<fab. 1.2> et gelida tacitus nocte sub astra sedet.
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let mut writer = match IndexWriter::open(folder.path()) {
        Err(Error::Locked { folder, .. }) => {
            return Err(format!("another program is writing to {}", folder.display()).into());
        }
        opened => opened?,
    };
    for warning in writer.add_text("fabula", TEXT, Unit::Auto)? {
        eprintln!("warning: {warning}");
    }
    writer.commit()?;

    let index = Index::open(folder.path())?;
    for id in index.select("fabula")? {
        let passage = index.passage(id)?;
        println!("{}  {}", passage.reference(), passage.text);
        for word in &passage.words {
            let label = word.label.map(|label| label.to_string()).unwrap_or_default();
            println!("  {:10} {label}", word.form);
        }
    }
    Ok(())
}
