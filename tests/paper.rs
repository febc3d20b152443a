//! The paper's examples and the main job, on the real texts.

mod common;

use common::{Scratch, data};
use vestigia::grammar::Tree;

#[test]
#[ignore = "needs the real data"]
fn all_thirty_example_trees_are_read_and_written_back() {
    let examples = std::fs::read_to_string(data("paper/fewshot-examples.txt")).unwrap();
    for line in examples.lines() {
        assert_eq!(line.parse::<Tree>().unwrap().to_string(), line.trim());
    }
    assert_eq!(examples.lines().count(), 30);
}

#[test]
#[ignore = "needs the real data"]
fn the_two_epics_are_indexed_and_queried() {
    let scratch = Scratch::new();
    let files =
        data("corpus").read_dir().unwrap().map(|entry| entry.unwrap().path().display().to_string());
    let epics: Vec<String> =
        files.filter(|path| path.contains("vergil.aeneid.") || path.contains("lucan.")).collect();
    scratch.ok(&[vec!["index"], epics.iter().map(String::as_str).collect()].concat());
    let sizes: Vec<_> =
        scratch.rows(&["info"]).iter().map(|work| work["passages"].clone()).collect();
    assert_eq!(sizes, [8061, 9896]);

    let hits = scratch.rows(&["query", "Luc. 1.6", "--in", "vergil.aeneid", "--rank", "grammar"]);
    assert!(hits.len() == 10 && hits.iter().all(|hit| hit["work"] == "vergil.aeneid"));

    let has = |hit: &serde_json::Value, key: &str, value: &str| {
        hit["words"].as_array().unwrap().iter().any(|word| word[key] == value)
    };
    let hits = scratch.rows(&[
        "query",
        "Litora litoribus contraria, fluctibus undas",
        "--shared",
        "0..0",
        "-k",
        "500",
        "--rank",
        "grammar",
    ]);
    assert!(
        hits.len() == 500
            && !hits.iter().any(|hit| has(hit, "lemma", "litus") || has(hit, "lemma", "unda"))
    );

    let hits = scratch.rows(&[
        "query",
        "vergil.aeneid:4.628",
        "--filter",
        "lemma:signum -bellum",
        "--explain",
        "-k",
        "999",
        "--rank",
        "grammar",
    ]);
    let all = scratch.rows(&["export"]);
    let passes = |row: &&serde_json::Value| {
        has(row, "lemma", "signum") && !has(row, "form", "bellum") && !has(row, "form", "Bellum")
    };
    assert!(hits.len() > 100 && hits.iter().all(|hit| passes(&hit)));
    assert!(
        hits.len().abs_diff(all.iter().filter(passes).count()) <= 1,
        "only `bellumque` may differ"
    );
}
