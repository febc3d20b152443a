//! Scansion through the command line. All the Latin here is composed.

mod common;

use common::Scratch;
use serde_json::{Value, json};

const COUPLETS: [&str; 4] = [
    "nauta per undosum properat mare ducere navem,",
    "dum cadit ex alto candida luna polo.",
    "longa via est, sed nauta illuc properare iubetur,",
    "et videt in summo litora nota die.",
];
const FAULTY: &str = "nauta per undosum mare properat ducere navem";
const PROSE: &str = "Legati postero die ad castra consulis venerunt, ut de pace agerent. \
                     Ille autem nihil se de ea re audire velle dixit, nisi obsides darentur.";

fn tess(rows: &[&str]) -> String {
    rows.iter().zip(1..).map(|(row, number)| format!("<ex. 1.{number}> {row}\n")).collect()
}

fn indexed(rows: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("exemplum.tess", tess(rows));
    scratch.ok(&["index", "exemplum.tess"]);
    scratch
}

fn labelled(rows: &[&str]) -> Vec<Value> {
    let scratch = Scratch::new();
    scratch.write("exemplum.tess", tess(rows));
    scratch.rows(&["label", "exemplum.tess"])
}

fn column(rows: &[Value], field: &str) -> Value {
    rows.iter().map(|row| row[field].clone()).collect()
}

#[test]
fn a_typed_line_is_scanned_without_an_index() {
    let scratch = Scratch::new();
    let row = &scratch.rows(&["scan", "--text", COUPLETS[2]])[0];
    assert_eq!((&row["metre"], &row["pattern"]), (&json!("hexameter"), &json!("DSSDDS")));
    let syllables = row["syllables"].as_array().unwrap();
    assert_eq!(column(&syllables[..5], "text"), json!(["lon", "ga", "vi", "a", "est"]));
    let quantities = json!(["long", "short", "short", "long", "elided"]);
    assert_eq!(column(&syllables[..5], "quantity"), quantities);
    assert_eq!(row["words"][5], json!({"form": "illuc", "start": 10, "end": 12}));
    assert_eq!((&row["elisions"], &row["caesura"]), (&json!(2), &json!("hephthemimeral")));
    let table = scratch.ok(&["scan", "--text", COUPLETS[1]]).stdout;
    assert!(table.contains("dum cadit | ex al|to ‖ candida | luna po|lo."), "{table}");
}

#[test]
fn what_does_not_scan_says_so() {
    let scratch = Scratch::new();
    for text in [FAULTY, PROSE, "\u{1b}[31m μῆνιν ἄειδε"] {
        let row = &scratch.rows(&["scan", "--text", text])[0];
        assert!(row["metre"].is_null() && row["pattern"].is_null(), "{row}");
        assert!(scratch.ok(&["scan", "--text", text]).stdout.contains("does not scan"));
    }
    assert_eq!(scratch.run(&["scan", "--text", " , "]).code, Some(2));
    assert_eq!(scratch.run(&["scan"]).code, Some(2));
}

#[test]
fn the_index_keeps_scansions_for_scan_show_filters_and_stats() {
    let scratch = indexed(&[&COUPLETS[..], &[FAULTY]].concat());
    let rows = scratch.rows(&["scan", "exemplum"]);
    assert_eq!(column(&rows, "pattern"), json!(["DSDDDS", "DSDD", "DSSDDS", "DSDD", null]));
    assert_eq!(rows[1]["citation"], "exemplum 1.2");
    assert!(scratch.ok(&["show", "exemplum:1.2"]).stdout.contains("pentameter DSDD"));
    for (filter, wanted) in [
        ("metre:pentameter", json!(["1.2", "1.4"])),
        ("feet:DSS", json!(["1.3"])),
        ("feet:d.dd metre:hexameter", json!(["1.1"])),
    ] {
        let mut hits =
            scratch.rows(&["query", "exemplum:1.5", "--filter", filter, "--rank", "grammar"]);
        hits.sort_by_key(|hit| hit["locus"].to_string());
        assert_eq!(column(&hits, "locus"), wanted, "{filter}");
    }
    let stats = scratch.rows(&["stats", "exemplum", "--metre"]);
    for (metre, feature, value, count) in [
        (json!("hexameter"), "elision", json!(null), 2),
        (json!("hexameter"), "pattern", json!("DSSD"), 1),
        (json!("hexameter"), "caesura", json!("penthemimeral"), 1),
        (json!("pentameter"), "pattern", json!("DS"), 2),
        (json!(null), "lines", json!(null), 1),
    ] {
        let mut rows = stats.iter().filter(|row| row["metre"] == metre && row["value"] == value);
        assert_eq!(rows.find(|row| row["feature"] == feature).unwrap()["count"], count);
    }
}

#[test]
fn an_emended_line_is_scanned_again() {
    let scratch = indexed(&[&COUPLETS[2..], &[FAULTY]].concat());
    let export = scratch.ok(&["export", "--format", "csv"]).stdout;
    scratch
        .write("mine.csv", export.replace(FAULTY, "nauta per undosum properat mare ducere navem"));
    scratch.ok(&["index", "mine.csv"]);
    assert_eq!(scratch.rows(&["scan", "exemplum:1.3"])[0]["pattern"], "DSDDDS");
}

#[test]
fn a_poem_inside_a_row_of_prose_is_cut_into_its_lines() {
    let row = format!("{PROSE} {} {PROSE}", COUPLETS.join(" "));
    let rows = labelled(&[&row, PROSE]);
    let verse: Vec<Value> = rows.iter().filter(|row| !row["metre"].is_null()).cloned().collect();
    assert_eq!(column(&verse, "text"), json!(COUPLETS));
    assert_eq!(column(&verse, "locus"), json!(["1.1#3", "1.1#4", "1.1#5", "1.1#6"]));
    assert_eq!(rows.len(), 10);
}

#[test]
fn wide_gaps_end_the_lines_of_any_metre() {
    let lines = ["nauta, quid undas", "semper amaras", "quaeris inanes", "nocte sub atra,"];
    let lines = [lines, lines].concat();
    assert_eq!(column(&labelled(&[&lines.join("  ")]), "text"), json!(lines));
}

#[test]
fn a_preface_among_verses_is_cut_and_a_verse_among_prose_is_not() {
    let verses = [COUPLETS; 3].concat();
    let rows = labelled(&[&[PROSE], &verses[..]].concat());
    assert_eq!(column(&rows[..3], "locus"), json!(["1.1#1", "1.1#2", "1.2"]));

    let stopped = "nauta venit. Properat per aquas iam ducere navem,";
    let rows = labelled(&[PROSE, stopped, COUPLETS[1], PROSE]);
    assert_eq!((&rows[2]["text"], &rows[2]["metre"]), (&json!(stopped), &json!("hexameter")));
}

#[test]
fn a_sentence_that_happens_to_scan_stays_prose() {
    let rows =
        labelled(&[&format!("{PROSE} Nauta per undosum properat mare ducere navem. {PROSE}")]);
    assert!(rows.iter().all(|row| row["metre"].is_null()));
}

#[test]
fn quantities_decide_between_readings() {
    for (line, word, field, wanted) in [
        ("venit ab urbe pater, portat sua munera natis", 0, "feats", "Aspect=Perf"),
        ("ecce venit pater et portat sua munera natis", 1, "feats", "Aspect=Imp"),
        ("tu quoque sera venis et portas munera natis", 3, "lemma", "uenio"),
        ("frigidus in venis haeret iam sanguis et ore", 2, "lemma", "uena"),
        ("silva viret foliis et flumina frigida currunt", 0, "case", "Nom"),
        ("iam silva veniunt et flumina frigida currunt", 1, "case", "Abl"),
    ] {
        let found = labelled(&[line])[0]["words"][word][field].to_string();
        assert!(found.contains(wanted), "{line}: {found}");
    }
}
