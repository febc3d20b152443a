//! The recall that the README reports, on the real data, so that a bad retraining fails.
//!
//! The noise allowed to a figure is the 95% interval that `eval` reports for it, which comes from
//! resampling the benchmark's target lines. Those for Lucan are in `docs/methods/evaluation.md`.
//! They are written out here and not read from the run, since a worse ranker would bring a lower
//! interval with it. A figure above its interval fails too: the manual and these tables then need
//! the new one.

mod common;

use std::ops::RangeInclusive;

use common::{Run, Scratch, data};
use serde_json::Value;

/// A published count of rows found, by their cited lines.
struct Published {
    ranker: &'static str,
    found: u64,
    noise: RangeInclusive<u64>,
}

/// All 3,410 rows of `bench4.txt`, in each line's top 10%. Nothing is tuned on them.
const LUCAN_TOP_TENTH: [Published; 3] = [
    Published { ranker: "grammar", found: 440, noise: 399..=482 },
    Published { ranker: "shape", found: 777, noise: 698..=871 },
    Published { ranker: "hybrid", found: 2300, noise: 2198..=2415 },
];

/// Its 213 rows of grade 4 or 5, in each line's top 100.
const LUCAN_BEST_IN_TOP_100: [Published; 3] = [
    Published { ranker: "grammar", found: 6, noise: 2..=11 },
    Published { ranker: "shape", found: 62, noise: 48..=77 },
    Published { ranker: "hybrid", found: 155, noise: 137..=172 },
];

/// The 521 rows for Valerius, in the top 9,392 pairs. The shipped weights are tuned on these very
/// rows, so this is no measure of merit: it shows only that they still fit them.
const VALERIUS_IN_SAMPLE: [Published; 2] = [
    Published { ranker: "shape", found: 98, noise: 78..=119 },
    Published { ranker: "hybrid", found: 360, noise: 336..=385 },
];

/// The same, cross-validated, as in the manual. The trainer reports no interval, so each figure
/// gets as much room on each side as its twin above has.
#[cfg(feature = "train")]
const VALERIUS_CROSS_VALIDATED: [Published; 2] = [
    Published { ranker: "shape", found: 104, noise: 84..=125 },
    Published { ranker: "hybrid", found: 354, noise: 330..=379 },
];

/// The other works in which the list of all Valerius's parallels looks, with their numbers of books.
#[cfg(feature = "train")]
const OTHER_SOURCES: [(&str, usize); 3] =
    [("lucan.bellum_civile", 10), ("ovid.metamorphoses", 15), ("statius.thebaid", 12)];

fn add_books(scratch: &Scratch, work: &str, books: usize) {
    let files = (1..=books).map(|book| data(&format!("corpus/{work}.part.{book}.tess")));
    let run = Run::of(scratch.command(&["index"]).args(files));
    assert_eq!(run.code, Some(0), "{}", run.stderr);
}

/// An index of the first book of `work`, which is the target, and of the Aeneid. It has the second
/// book too, whose first lines are neighbours of the target's last.
fn index_with_aeneid(work: &str) -> Scratch {
    let scratch = Scratch::new();
    add_books(&scratch, work, 2);
    add_books(&scratch, "vergil.aeneid", 12);
    scratch
}

fn benchmark(name: &str) -> String {
    data("benchmarks").join(name).to_str().unwrap().to_owned()
}

/// The rows that `eval` prints for the first book of `work` against the Aeneid.
fn measure(scratch: &Scratch, list: &str, work: &str, more: &[&str]) -> Vec<Value> {
    let target = format!("{work}:1");
    let args = ["eval", &benchmark(list), "--target", &target, "--source", "vergil.aeneid"];
    scratch.rows(&[&args, more].concat())
}

fn cited_figures(figures: &[Value], group: &str, measure: &str) -> Vec<Value> {
    let cited = figures.iter().filter(|figure| figure["reading"] == "cited");
    cited
        .filter(|figure| figure["group"] == group && figure["measure"] == measure)
        .cloned()
        .collect()
}

/// `figures` has a row for each ranker, with its count of `rows` found in `field`.
#[track_caller]
fn assert_within_noise(figures: &[Value], field: &str, rows: u64, published: &[Published]) {
    for Published { ranker, found, noise } in published {
        let figure = figures.iter().find(|figure| figure["ranker"] == *ranker).expect(ranker);
        let measured = figure[field].as_u64().unwrap();
        println!("{ranker} finds {measured} of {rows}; {found} is published");
        assert_eq!(figure["rows"], rows);
        assert!(noise.contains(&measured), "{ranker} finds {measured}, which is outside {noise:?}");
    }
}

#[test]
#[ignore = "needs the real data"]
fn each_ranker_finds_as_many_of_lucans_parallels_as_is_published() {
    let work = "lucan.bellum_civile";
    let scratch = index_with_aeneid(work);
    let figures = measure(&scratch, "bench4.txt", work, &["--rank", "grammar,shape,hybrid"]);
    let top_tenth = cited_figures(&figures, "all", "top_10_percent_per_line");
    assert_within_noise(&top_tenth, "found", 3410, &LUCAN_TOP_TENTH);
    let top_100 = cited_figures(&figures, "grades_4_and_5", "recall_at_100");
    assert_within_noise(&top_100, "found", 213, &LUCAN_BEST_IN_TOP_100);
}

#[test]
#[ignore = "needs the real data"]
fn the_shipped_weights_fit_the_parallels_that_they_were_tuned_on() {
    let work = "valerius_flaccus.argonautica";
    let scratch = index_with_aeneid(work);
    let results = benchmark("tesserae-results-valerius1-aeneid.csv");
    let options = ["--rank", "shape,hybrid", "--results", &results];
    let figures = measure(&scratch, "valerius1-aeneid.csv", work, &options);
    let top_pairs = cited_figures(&figures, "all", "top_results");
    assert_within_noise(&top_pairs, "found", 521, &VALERIUS_IN_SAMPLE);
}

#[test]
#[ignore = "needs the real data"]
#[cfg(feature = "train")]
fn tuning_with_the_shipped_model_gives_the_cross_validated_figures() {
    let scratch = index_with_aeneid("valerius_flaccus.argonautica");
    scratch.write("models/rankers.bin", std::fs::read(common::repo("models/rankers.bin")).unwrap());
    let list = data("valerius/valerius1-all.csv");
    let mut args = vec!["train", "rankers", list.to_str().unwrap(), "--source", "vergil.aeneid"];
    for (work, books) in OTHER_SOURCES {
        add_books(&scratch, work, books);
        args.extend(["--source", work]);
    }
    args.extend(["--target", "valerius_flaccus.argonautica:1", "--into", "models"]);
    args.extend(["--keep-model", "--folds", "5", "--top", "9392"]);
    let mut figures = scratch.rows(&args);
    figures.retain(|figure| figure["source"] == "vergil.aeneid");
    assert_within_noise(&figures, "top_pairs", 521, &VALERIUS_CROSS_VALIDATED);
}
