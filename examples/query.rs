//! Finds the lines that are built like one line but share no word with it, and says why.
//!
//! Run it with `cargo run --example query`.

mod sample_index;

use vestigia::{Rank, Search};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let index = sample_index::build(folder.path())?;

    let probe = index.probe("Mil. 1.3")?;
    let mut search = Search::default();
    search.k = 3;
    search.rank = Rank::Shape;
    search.within = vec!["exemplum.nautae".into()];
    search.shared = Some("0..0".parse()?);

    println!("{}  {}", probe.passage().reference(), probe.passage().text);
    for hit in index.search(&probe, &search)?.hits {
        let passage = index.passage(hit.id)?;
        println!("\n{:.3}  {}  {}", hit.score, passage.reference(), passage.text);
        for part in index.explain(&probe, hit.id, &search)?.parts {
            println!("  {:+.3} {}: {}", part.value, part.name, part.evidence.join(", "));
        }
    }
    Ok(())
}
