//! A scholar's corrections through the binary. `src/ingest/model_test.rs` tries random sequences.

mod common;

use std::fs;

use common::Scratch;
use serde_json::{Value, json};

/// Composed for these tests.
const LINES: [&str; 4] =
    ["rex arma capit", "miles ad urbem currit", "nox venit et undas tegit", "regina navem solvit"];
const FIRST: &str = "(event (trip (subj rex) (obj arma) (act capit)))";
const SECOND: &str = "(event (trip (subj miles) (act ad urbem currit)))";

fn write_poem(scratch: &Scratch, lines: &[&str]) {
    let rows =
        (1..).zip(lines).map(|(number, line): (u32, _)| format!("<p. 1.{number}>\t{line}\n"));
    scratch.write("texts/poem.tess", rows.collect::<String>());
}

/// Indexes the folder with these lines as its poem, and returns the messages.
fn index_poem(scratch: &Scratch, lines: &[&str]) -> String {
    write_poem(scratch, lines);
    scratch.ok(&["index", "texts"]).stderr
}

fn with_poem() -> Scratch {
    let scratch = Scratch::new();
    index_poem(&scratch, &LINES);
    scratch
}

fn write_rows(scratch: &Scratch, name: &str, rows: &[Value]) {
    scratch.write(name, rows.iter().map(|row| format!("{row}\n")).collect::<String>());
}

fn index_rows(scratch: &Scratch, name: &str, rows: &[Value]) -> String {
    write_rows(scratch, name, rows);
    scratch.ok(&["index", name]).stderr
}

fn correct_first_line(scratch: &Scratch, file: &str) -> String {
    let mut rows = scratch.rows(&["export"]);
    rows[0]["tree"] = FIRST.into();
    index_rows(scratch, file, &rows)
}

fn column(scratch: &Scratch, command: &str, field: &str) -> Vec<String> {
    scratch.rows(&[command]).iter().map(|row| row[field].as_str().unwrap().to_owned()).collect()
}

#[test]
fn two_exports_each_bring_their_own_edit_with_or_without_stamps() {
    for has_stamps in [true, false] {
        let scratch = with_poem();
        let mut one = scratch.rows(&["export"]);
        for row in one.iter_mut().filter(|_| !has_stamps) {
            row.as_object_mut().unwrap().remove("stamp");
        }
        let mut other = one.clone();
        one[0]["tree"] = FIRST.into();
        other[1]["tree"] = SECOND.into();
        other[0]["words"][1]["lemma"] = "armum".into();
        assert!(index_rows(&scratch, "one.jsonl", &one).contains("1 passage corrected"));
        assert!(index_rows(&scratch, "other.jsonl", &other).contains("2 passages corrected"));
        assert!(
            scratch.ok(&["index", "one.jsonl", "other.jsonl"]).stderr.contains("2 files unchanged")
        );
        let rows = scratch.rows(&["export"]);
        assert_eq!([&rows[0]["tree"], &rows[1]["tree"]], [FIRST, SECOND]);
        assert!(rows[0]["labeller"].as_str().unwrap().ends_with("+corrected"));
        assert_eq!(rows[2]["labeller"], one[2]["labeller"]);
        assert_eq!(
            scratch.rows(&["query", "nox", "--filter", "lemma:armum", "--rank", "grammar"]).len(),
            1
        );
        assert_eq!(scratch.rows(&["query", "--tree", FIRST])[0]["score"], 1.0);
        assert!(!scratch.ok(&["query", "poem:1.1"]).stderr.contains("warning"));
    }
}

#[test]
fn an_unedited_export_changes_nothing_and_an_edited_one_corrects_in_every_format() {
    for format in ["jsonl", "csv", "conllu", "paper", "table"] {
        let scratch = with_poem();
        let mut rows = scratch.rows(&["export"]);
        rows[2]["words"][0]["lemma"] = "nyx".into();
        index_rows(&scratch, "lemma.jsonl", &rows);
        let before = scratch.rows(&["export"]);
        let written = scratch.ok(&["export", "--format", format]).stdout;
        scratch.write("out.txt", &written);
        assert!(
            scratch.ok(&["index", "out.txt"]).stderr.ends_with("1 file unchanged\n"),
            "{format}"
        );
        assert_eq!(scratch.rows(&["export"]), before);

        scratch.write("out.txt", written.replace(before[0]["tree"].as_str().unwrap(), FIRST));
        scratch.ok(&["index", "out.txt"]);
        assert_eq!(column(&scratch, "corrections", "locus"), ["1.3", "1.1"], "{format}");
        assert_eq!(column(&scratch, "export", "tree")[0], FIRST);
    }
}

#[test]
fn an_old_export_in_the_folder_does_not_undo_an_emendation_or_a_deletion() {
    let scratch = with_poem();
    scratch.ok(&["export", "--format", "jsonl", "-o", "texts/old.jsonl"]);
    let emended = ["dux arma capit", LINES[1], LINES[3]];
    for _ in 0..2 {
        assert!(index_poem(&scratch, &emended).contains("2 rows (first at 1.1)"));
        assert_eq!(column(&scratch, "export", "text"), emended);
    }
    assert!(scratch.rows(&["corrections"]).is_empty());
}

#[test]
fn a_correction_follows_its_line_and_waits_while_the_line_is_changed() {
    let scratch = with_poem();
    correct_first_line(&scratch, "fix.jsonl");
    assert!(!index_poem(&scratch, &[&["sol oritur"], &LINES[..]].concat()).contains("warning"));
    assert_eq!(column(&scratch, "export", "tree")[1], FIRST);
    assert_eq!(column(&scratch, "corrections", "locus"), ["1.2"]);

    assert!(index_poem(&scratch, &["dux arma capit", LINES[1]]).contains("kept but not applied"));
    assert_eq!(column(&scratch, "corrections", "state"), ["line changed"]);
    assert!(scratch.ok(&["remove", "poem"]).stderr.contains("kept 1 correction"));
    assert_eq!(column(&scratch, "corrections", "state"), ["work not indexed"]);
    index_poem(&scratch, &LINES);
    assert_eq!(column(&scratch, "export", "tree")[0], FIRST);
}

#[test]
fn of_a_repeated_verse_only_the_corrected_copy_stays_corrected() {
    let scratch = Scratch::new();
    index_poem(&scratch, &[LINES[0], LINES[1], LINES[0]]);
    correct_first_line(&scratch, "fix.jsonl");
    index_poem(&scratch, &[LINES[2], LINES[3], LINES[0], LINES[1], LINES[0]]);
    let trees = column(&scratch, "export", "tree");
    assert!(trees[2] == FIRST && trees[4] != FIRST);
}

#[test]
fn a_correction_under_any_labellers_name_outlives_relabelling_and_indexing() {
    for labeller in ["mine", "llm/some-model", "builtin/0"] {
        let scratch = with_poem();
        let row = json!({"work": "poem", "locus": "1.1", "tree": FIRST, "labeller": labeller});
        index_rows(&scratch, "fix.jsonl", &[row]);
        index_poem(&scratch, &LINES[..3]);
        scratch.ok(&["relabel", "poem", "--replace-all"]);
        let row = scratch.rows(&["export"]).remove(0);
        assert!(row["tree"] == FIRST && row["labeller"].as_str().unwrap().starts_with(labeller));
        assert_eq!(scratch.ok(&["query", "poem:1.2"]).stderr.contains("mixes"), labeller == "mine");
    }
}

#[test]
fn a_work_from_json_lines_keeps_its_corrections_when_that_file_is_made_again() {
    let scratch = Scratch::new();
    write_poem(&scratch, &LINES[..3]);
    let mut rows = scratch.rows(&["label", "texts"]);
    rows[1]["tree"] = SECOND.into();
    index_rows(&scratch, "poem.jsonl", &rows);
    correct_first_line(&scratch, "fix.jsonl");
    write_poem(&scratch, &LINES);
    let fresh = scratch.rows(&["label", "texts"]);
    index_rows(&scratch, "poem.jsonl", &fresh);
    assert_eq!(column(&scratch, "export", "tree")[..2], [FIRST, SECOND]);
    scratch.ok(&["corrections", "--undo", "1", "Poem 1.1"]);
    assert_eq!(scratch.rows(&["export"]), fresh);
}

#[test]
fn a_restored_export_and_its_text_make_each_line_once_with_corrections_and_paid_trees() {
    let first = with_poem();
    correct_first_line(&first, "fix.jsonl");
    let mut backup = first.rows(&["export"]);
    backup[3]["labeller"] = "llm/some-model".into();
    for text_first in [false, true] {
        let scratch = if text_first { with_poem() } else { Scratch::new() };
        index_rows(&scratch, "backup.jsonl", &backup);
        index_poem(&scratch, &LINES);
        scratch.ok(&["relabel", "poem"]);
        assert_eq!(scratch.rows(&["export"]), backup);
        assert_eq!(scratch.rows(&["info"])[0]["files"], json!(["poem.tess"]));
        assert_eq!(column(&scratch, "corrections", "tree"), [FIRST]);
    }
}

#[test]
fn a_text_edited_in_an_export_is_a_correction_too() {
    let scratch = with_poem();
    let before = scratch.rows(&["export"]);
    let written = scratch.ok(&["export", "--format", "csv"]).stdout;
    scratch.write("texts/fix.csv", written.replace("regina", "puella"));
    for _ in 0..2 {
        index_poem(&scratch, &LINES);
        let row = scratch.rows(&["export"]).remove(3);
        assert_eq!([&row["text"], &row["words"][0]["lemma"]], ["puella navem solvit", "puella"]);
    }
    scratch.ok(&["corrections", "--undo", "poem:1.4"]);
    assert_eq!(scratch.rows(&["export"]), before);
}

#[test]
fn a_row_whose_text_is_taken_out_keeps_its_lines_punctuation() {
    let scratch = Scratch::new();
    let lines = ["rex, arma capit!", "nox venit."];
    index_poem(&scratch, &lines);
    let mut rows = scratch.rows(&["export"]);
    rows[0]["tree"] = FIRST.into();
    rows.iter_mut().for_each(|row| row["text"] = Value::Null);
    assert!(index_rows(&scratch, "fix.jsonl", &rows).contains("1 passage corrected"));
    assert_eq!(column(&scratch, "export", "text"), lines);
}

#[test]
fn an_undone_edit_comes_back_only_when_its_file_is_named_alone() {
    let scratch = with_poem();
    let before = scratch.rows(&["export"]);
    correct_first_line(&scratch, "texts/fix.jsonl");
    assert!(scratch.fails(&["corrections", "--undo", "7"]).contains("no correction 7"));
    assert_eq!(scratch.run(&["corrections", "--undo"]).code, Some(2));
    scratch.ok(&["corrections", "--undo", "1"]);
    assert!(index_poem(&scratch, &LINES).contains("passed over 1 edit"));
    assert_eq!(scratch.rows(&["export"]), before);
    assert_eq!(scratch.rows(&["corrections", "--all"])[0]["state"], "undone");
    scratch.ok(&["index", "texts/fix.jsonl"]);
    assert_eq!(column(&scratch, "corrections", "state"), ["applied"]);
}

#[test]
fn the_file_of_corrections_is_mended_from_the_index_and_restores_another() {
    let scratch = with_poem();
    correct_first_line(&scratch, "fix.jsonl");
    let path = scratch.path("index.corrections.jsonl");
    let sound = fs::read_to_string(&path).unwrap();
    assert!(sound.contains(FIRST) && sound.contains(LINES[0]));
    fs::write(&path, sound.replace("(subj rex)", "(obj rex)")).unwrap();
    assert!(scratch.fails(&["verify"]).contains("corrections.jsonl is damaged: line 5"));
    assert!(index_poem(&scratch, &LINES).contains("corrections.jsonl.damaged"));
    assert_eq!(fs::read_to_string(&path).unwrap(), sound);

    let named = with_poem();
    named.write("backup.jsonl", sound.replace('\n', "\r\n"));
    assert!(named.ok(&["index", "backup.jsonl"]).stderr.contains("1 correction restored"));
    assert_eq!(named.rows(&["export"]), scratch.rows(&["export"]));
    let copied = with_poem();
    copied.write("index/corrections.jsonl", sound);
    assert!(copied.fails(&["verify"]).contains("has not taken in"));
    assert_eq!(copied.rows(&["export"]), scratch.rows(&["export"]));
}

#[test]
fn relabelling_replaces_an_older_labellers_work_in_the_selection_alone() {
    let scratch = Scratch::new();
    let rows: Vec<Value> = (1..)
        .zip(LINES)
        .map(|(number, text): (u32, _)| {
            let tree = format!("(event (trip (unk {text})))");
            json!({"locus": format!("1.{number}"), "text": text, "tree": tree, "labeller": "builtin/0"})
        })
        .collect();
    index_rows(&scratch, "poem.jsonl", &rows);
    assert!(scratch.ok(&["info"]).stderr.contains("vestigia relabel"));
    assert!(scratch.ok(&["relabel", "poem:1.1-1.2"]).stderr.contains("2 changed"));
    assert!(scratch.ok(&["query", "poem:1.1"]).stderr.contains("mixes labellers"));
    assert_eq!(scratch.rows(&["export"])[2]["tree"], rows[2]["tree"]);
    scratch.ok(&["relabel", "poem"]);
    write_poem(&scratch, &LINES);
    assert_eq!(scratch.rows(&["export"]), scratch.rows(&["label", "texts"]));
}
