//! Measures how many of a list of known parallels each ranker finds.
//!
//! Run it with `cargo run --example evaluate`. The list is composed, as the sample is, so the
//! figures say nothing of real texts.

mod sample_index;

use vestigia::{Benchmark, Evaluation, Measure, Rank};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let index = sample_index::build(folder.path())?;

    let benchmark =
        Benchmark::read(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/parallels.csv"))?;
    let mut evaluation = Evaluation::new("exemplum.milites", "exemplum.nautae");
    evaluation.rankers = vec![Rank::Grammar, Rank::Shape, Rank::Hybrid];

    let report = index.evaluate(&benchmark, &evaluation)?;
    for note in &report.notes {
        eprintln!("{note}");
    }
    println!("Of {} parallels, the source is its line's best hit in:", report.rows);
    for &rank in &evaluation.rankers {
        if let Some(recall) = report.figure(rank, Measure::PerLine(1)) {
            let found = 100.0 * recall.value;
            let chance = 100.0 * recall.chance;
            println!("{rank:8} {found:3.0}%  (by chance {chance:.0}%)");
        }
    }
    Ok(())
}
