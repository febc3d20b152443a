//! Scenes in the real texts.

mod common;

use common::{Scratch, data};
use serde_json::Value;

fn indexed(books: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    let files: Vec<_> = books.iter().map(|book| data(&format!("corpus/{book}.tess"))).collect();
    let mut args = vec!["index"];
    args.extend(files.iter().map(|file| file.to_str().unwrap()));
    scratch.ok(&args);
    scratch
}

/// Whether a stretch is of that work and holds that line.
fn holds(stretch: &Value, work: &str, line: [u32; 2]) -> bool {
    let [first, last] = ["locus", "end"].map(|end| {
        let numbers = stretch[end].as_str().unwrap().split(|c: char| !c.is_ascii_digit());
        numbers.take(2).map(|number| number.parse().unwrap()).collect::<Vec<u32>>()
    });
    stretch["work"].as_str().unwrap().starts_with(work) && (first..=last).contains(&line.to_vec())
}

#[test]
#[ignore = "needs the real data"]
fn a_storm_finds_storms() {
    let scratch = indexed(&[
        "vergil.aeneid.part.1",
        "ovid.metamorphoses.part.11",
        "lucan.bellum_civile.part.5",
        "valerius_flaccus.argonautica.part.1",
        "silius_italicus.punica.part.17",
    ]);
    let rows = scratch.rows(&["query", "Aen. 1.81-123", "--not-in", "vergil.*", "-k", "6"]);
    let storms = [("ovid", [11, 500]), ("lucan", [5, 620]), ("val", [1, 620]), ("sil", [17, 260])];
    for (work, line) in storms {
        assert!(rows.iter().any(|row| holds(row, work, line)), "{work}");
    }
    let runs = scratch.rows(&["compare", "--scenes", "--target", "val*", "--source", "vergil.*"]);
    assert!(
        holds(&runs[0]["target"], "val", [1, 620]) && holds(&runs[0]["source"], "verg", [1, 100])
    );
}

#[test]
#[ignore = "needs the real data"]
fn games_follow_games_and_satire_does_not() {
    let scratch =
        indexed(&["vergil.aeneid.part.5", "statius.thebaid.part.6", "horace.satires.part.1"]);
    let compare = ["compare", "--scenes", "--source", "vergil.*", "--target"];
    let runs = scratch.rows(&[&compare[..], &["statius.*"]].concat());
    let is_at_the_pyre = |run: &Value| {
        holds(&run["target"], "stat", [6, 230]) && holds(&run["source"], "verg", [5, 90])
    };
    assert!(runs.len() >= 3 && runs.iter().any(is_at_the_pyre));
    assert!(scratch.rows(&[&compare[..], &["horace.*"]].concat()).is_empty());
}
