//! Scores every line of one work against every line of another, and prints the best pairs.
//!
//! Run it with `cargo run --example compare`.

mod sample_index;

use vestigia::{Comparison, Cut, Rank};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let index = sample_index::build(folder.path())?;

    let mut comparison = Comparison::new("exemplum.milites", "exemplum.nautae");
    comparison.cut = Cut::Top(5);
    comparison.search.rank = Rank::Hybrid;

    let results = index.compare(&comparison)?;
    for note in &results.notes {
        eprintln!("{note}");
    }
    for pair in &results.pairs {
        println!("{}. score {:.3}", pair.rank, pair.hit.score);
        for id in [pair.target, pair.hit.id] {
            let passage = index.passage(id)?;
            println!("   {:22} {}", passage.reference(), passage.text);
        }
    }
    Ok(())
}
