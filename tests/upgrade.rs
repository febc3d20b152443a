//! What earlier releases stored opens whole. Never regenerate these fixtures: they stand for it.

mod common;

use std::fs;

use common::{Scratch, repo};
use serde_json::Value;

const PLAIN: &str = "index-format-1";
const CORRECTED: &str = "index-format-1-corrected";

const SECOND: &str = "index-format-2";

fn fixture(name: &str, file: &str) -> String {
    repo(&format!("tests/fixtures/{name}/{file}")).to_str().unwrap().to_owned()
}

fn released_rows(name: &str) -> Vec<Value> {
    let text = fs::read_to_string(fixture(name, "passages.jsonl")).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Whether `found` has all that `released` has; later releases add fields.
fn includes(found: &Value, released: &Value) -> bool {
    match (found, released) {
        (_, Value::Object(fields)) => {
            fields.iter().all(|(key, value)| includes(&found[key], value))
        }
        (Value::Array(found), Value::Array(items)) => {
            found.len() == items.len() && found.iter().zip(items).all(|(a, b)| includes(a, b))
        }
        _ => found == released,
    }
}

fn assert_holds(scratch: &Scratch, selections: &[&str], released: Vec<Value>) {
    let found = Value::from(scratch.rows(&[&["export"], selections].concat()));
    assert!(includes(&found, &released.into()), "{found}");
}

fn trees(rows: &[Value]) -> Vec<&Value> {
    rows.iter().map(|row| &row["tree"]).collect()
}

#[test]
fn an_index_of_format_1_opens_whole_and_takes_more() {
    let scratch = Scratch::with_fixture(PLAIN);
    scratch.ok(&["verify"]);
    assert_holds(&scratch, &["*"], released_rows(PLAIN));
    let hits = scratch.rows(&[
        "query",
        "fabula:1.1",
        "--filter",
        "obj:arma OR \"o patria\"",
        "--rank",
        "grammar",
    ]);
    assert_eq!(hits.iter().map(|hit| &hit["locus"]).collect::<Vec<_>>(), ["1.3", "1.4"]);

    scratch.ok(&["index", repo("sample").to_str().unwrap()]);
    assert!(scratch.ok(&["info"]).stderr.contains("format: 3"));
    assert!(scratch.ok(&["relabel", "fabula"]).stderr.contains("kept 4 paid or imported trees"));
    scratch.ok(&["verify", "--repair"]);
    assert_holds(&scratch, &["fabula"], released_rows(PLAIN));
}

/// Each of these needs scansion, syntax or lookups.
const LATER_ANALYSES: [&[&str]; 6] = [
    &["parallels", "carmen", "--in", "carmen", "--all"],
    &["query", "carmen:1.1-1.2", "--explain"],
    &["scan", "*"],
    &["stats", "*", "--metre"],
    &["find", "[deprel:obj]"],
    &["query", "nauta navem ducit", "--filter", "NOT metre:pentameter", "--rank", "shape"],
];

#[test]
fn format_1_gets_scansion_and_syntax_when_it_is_first_opened() {
    for command in LATER_ANALYSES {
        let scratch = Scratch::with_fixture(CORRECTED);
        assert!(!scratch.rows(command).is_empty(), "{command:?}");
        assert_holds(&scratch, &["*"], released_rows(CORRECTED));
        scratch.ok(&["verify"]);
    }
}

#[test]
fn format_1_answers_alike_and_stays_as_it_is_where_it_cannot_be_changed() {
    let (upgraded, locked) = (Scratch::with_fixture(CORRECTED), Scratch::with_fixture(CORRECTED));
    let lock = fs::File::create(locked.path("index/vestigia.lock")).unwrap();
    lock.lock().unwrap();
    for command in LATER_ANALYSES {
        assert_eq!(locked.rows(command), upgraded.rows(command), "{command:?}");
    }
    assert!(locked.ok(&["info"]).stderr.contains("a temporary copy"));
    let manifest = fs::read(locked.path("index/vestigia.manifest")).unwrap();
    assert_eq!(manifest, fs::read(fixture(CORRECTED, "index/vestigia.manifest")).unwrap());
}

#[test]
fn the_corrections_in_format_1_are_listed_and_become_records() {
    let scratch = Scratch::with_fixture(CORRECTED);
    let released = released_rows(CORRECTED);
    let listed = scratch.rows(&["corrections"]);
    assert_eq!(trees(&listed), trees(&released[..2]));

    let run = scratch.ok(&["index", &fixture(CORRECTED, "carmen.tess")]);
    assert!(run.stderr.contains("1 file unchanged"), "{}", run.stderr);
    assert!(fs::read_to_string(scratch.path("index.corrections.jsonl")).unwrap().contains("armum"));
    assert_holds(&scratch, &["*"], released.clone());

    scratch.ok(&["relabel", "*"]);
    scratch.ok(&["index", &fixture(CORRECTED, "old-export.jsonl")]);
    let rows = scratch.rows(&["export"]);
    for at in [0, 1, 5] {
        assert_eq!(rows[at]["tree"], released[at]["tree"]);
    }
    assert_eq!(rows[0]["words"][1]["lemma"], "armum");
    assert_ne!(rows[2]["labeller"], "builtin/1");
    assert_eq!(scratch.rows(&["corrections"]).len(), 2);

    scratch.ok(&["corrections", "--undo", "carmen"]);
    scratch.ok(&["relabel", "carmen"]);
    let fresh = scratch.rows(&["label", &fixture(CORRECTED, "carmen.tess")]);
    assert_eq!(scratch.rows(&["export", "carmen"]), fresh);
}

#[test]
fn a_flipped_bit_in_the_lemmas_of_format_1_costs_nothing() {
    let scratch = Scratch::with_fixture(PLAIN);
    let segment = scratch.path("index/vestigia-000001.passages");
    let mut bytes = fs::read(&segment).unwrap();
    let lemma = bytes.windows(5).position(|letters| letters == b"uenio").unwrap();
    bytes[lemma] ^= 4;
    fs::write(segment, bytes).unwrap();
    scratch.fails(&["verify"]);
    scratch.ok(&["verify", "--repair"]);
    assert_holds(&scratch, &["*"], released_rows(PLAIN));
}

#[test]
fn without_its_manifest_format_1_gives_up_its_trees_under_new_names() {
    let scratch = Scratch::with_fixture(PLAIN);
    fs::remove_file(scratch.path("index/vestigia.manifest")).unwrap();
    assert!(scratch.ok(&["verify", "--repair"]).stderr.contains("now called recovered.1.1"));
    assert_eq!(trees(&scratch.rows(&["export"])), trees(&released_rows(PLAIN)));
}

#[test]
fn a_released_export_is_restored_with_its_edits() {
    let scratch = Scratch::new();
    scratch.ok(&["index", &fixture(CORRECTED, "passages.jsonl")]);
    scratch.ok(&["index", &fixture(CORRECTED, "carmen.tess")]);
    scratch.ok(&["relabel", "*"]);
    let rows = scratch.rows(&["export"]);
    let released = released_rows(CORRECTED);
    assert_eq!(rows.len(), released.len());
    for at in [0, 1, 5] {
        assert_eq!(rows[at]["tree"], released[at]["tree"]);
    }
    assert_eq!(rows[0]["words"][1]["lemma"], "armum");
}

/// Each passage's tree, and its words' analyses.
fn labels_of(scratch: &Scratch) -> Vec<Value> {
    let mut labels = Vec::new();
    for row in scratch.rows(&["export", "*"]) {
        labels.extend(["text", "tree", "labeller"].map(|field| row[field].clone()));
        for word in row["words"].as_array().unwrap() {
            labels.extend(["lemma", "upos", "feats", "label"].map(|field| word[field].clone()));
        }
    }
    labels
}

#[test]
fn making_only_the_lookups_changes_no_label_and_makes_no_index() {
    let scratch = Scratch::with_fixture(CORRECTED);
    let before = labels_of(&scratch);
    scratch.ok(&["relabel", "--lookups-only"]);
    assert_eq!(labels_of(&scratch), before);
    scratch.ok(&["verify"]);
    assert_eq!(scratch.run(&["relabel", "*", "--lookups-only"]).code, Some(2));

    let empty = Scratch::new();
    empty.fails(&["relabel", "--lookups-only"]);
    assert!(!empty.path("index").exists());
}

#[test]
fn format_2_opens_whole_and_its_scholars_files_move_out_of_the_folder() {
    let scratch = Scratch::with_fixture(SECOND);
    for name in ["index.kept.csv", "index.kept-history.jsonl"] {
        fs::copy(fixture(SECOND, name), scratch.path(name)).unwrap();
    }
    scratch.ok(&["verify"]);
    let notes = scratch.ok(&["query", "carmen:1.1", "--earlier"]).stderr;
    assert!(
        notes.contains("index.works.csv") && notes.contains("index.corrections.jsonl"),
        "{notes}"
    );
    assert!(!scratch.path("index/works.csv").exists());
    let mut released = released_rows(SECOND);
    released.iter_mut().for_each(|row| drop(row.as_object_mut().unwrap().remove("stamp")));
    assert_holds(&scratch, &["*"], released.clone());

    fs::remove_dir_all(scratch.path("index")).unwrap();
    scratch.ok(&["index", &fixture(SECOND, "carmen.tess"), &fixture(SECOND, "pastor.tess")]);
    let rows = scratch.rows(&["export"]);
    assert_eq!([&rows[0]["tree"], &rows[3]["text"]], [&released[0]["tree"], &released[3]["text"]]);
    assert_eq!([&rows[1]["words"][3]["lemma"], &rows[2]["words"][0]["lemma"]], ["portus", "nox"]);
    assert_eq!(scratch.rows(&["info"])[0]["author"], "Ignotus");
    let kept = scratch.ok(&["kept"]);
    assert!(kept.stdout.contains("ἀρχή") && kept.stderr.is_empty(), "{kept:?}");
}

#[test]
fn the_graph_of_format_2_is_built_again_and_its_passages_are_not() {
    let scratch = Scratch::with_fixture(SECOND);
    scratch.ok(&["query", "carmen:1.1"]);
    let format_of = |kind: &str| {
        let mut paths = scratch.path("index").read_dir().unwrap().map(|it| it.unwrap().path());
        let path = paths.find(|path| path.extension().is_some_and(|it| it == kind));
        fs::read(path.unwrap()).unwrap()[12]
    };
    assert_eq!([format_of("graph"), format_of("passages")], [3, 2]);
}

#[test]
fn format_3_opens_whole() {
    let scratch = Scratch::with_fixture("index-format-3");
    scratch.ok(&["verify"]);
    assert_holds(&scratch, &["*"], released_rows("index-format-3"));
    assert!(!scratch.rows(&["query", "carmen:1.1"]).is_empty());
}

#[test]
fn a_role_that_format_2_stored_in_whole_trees_is_listed_and_undone_alone() {
    let scratch = Scratch::with_fixture(SECOND);
    let listed = scratch.ok(&["corrections"]).stdout;
    assert!(listed.contains("arma: role circum-instr\n      applied"), "{listed}");
    scratch.ok(&["corrections", "--undo", "1"]);
    let words = &scratch.rows(&["export"])[0]["words"];
    assert_eq!([&words[1]["label"], &words[4]["label"]], ["obj-physobj", "obj-char"]);
    // A backup from before does not bring it back.
    scratch.ok(&["index", &fixture(SECOND, "index/corrections.jsonl")]);
    assert_eq!(&scratch.rows(&["export"])[0]["words"], words);
    let listed = scratch.ok(&["corrections", "carmen:1.1"]).stdout;
    assert!(listed.contains("urbem: role obj-char") && !listed.contains("arma: "), "{listed}");
}
