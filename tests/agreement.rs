//! `vestigia agreement`. The Latin is composed.

mod common;

use common::{Scratch, data};
use serde_json::{Value, json};

const MINE: &str = "\
(event (trip (subj (subj-ind (ind-char nauta))) (obj (obj-physobj remum)) (act (act-verb tenet))))
(event (trip (act (act-neg non) (act-verb dormit) (act-circum (circum-time nocte)))))
";

/// The same lines in the other order, with words moved and respelt, and two labels changed.
const THEIRS: &str = "\
(event (trip (act (act-circum (circum-place nocte)) (act-neg non) (act-verb dormit))))
(event (trip (act (act-verb tenet)) (obj (obj-physobj remum) (obj-subj Navta))))
";

fn row<'a>(rows: &'a [Value], kind: &str, label: Option<&str>) -> &'a Value {
    let wanted =
        |row: &&Value| row["kind"] == kind && label.is_none_or(|label| row["label"] == label);
    rows.iter().find(wanted).unwrap()
}

fn with(a: &str, b: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.txt", a);
    scratch.write("b.txt", b);
    scratch
}

#[test]
fn the_figures_are_those_worked_out_on_paper() {
    let rows = with(MINE, THEIRS).rows(&["agreement", "a.txt", "b.txt"]);
    let branch = row(&rows, "branch", None);
    let leaf = row(&rows, "leaf", None);
    assert_eq!(
        (&branch["in_a"], &branch["in_both"], &leaf["in_both"]),
        (&json!(6), &json!(5), &json!(4))
    );
    assert_eq!((&branch["label"], &leaf["label"]), (&json!("act"), &json!("act-verb")));
    assert_eq!(branch["baseline"], 4.0 / 6.0);
    // By chance (4 * 4 + 1 * 2) / 36 agree, which is a half.
    assert!((branch["kappa"].as_f64().unwrap() - 2.0 / 3.0).abs() < 1e-9);
    let object = row(&rows, "label", Some("obj"));
    assert_eq!((&object["precision"], &object["recall"]), (&json!(0.5), &json!(1.0)));
    assert_eq!(row(&rows, "confusion", Some("circum-time"))["other"], "circum-place");
    assert_eq!(rows.iter().filter(|row| row["kind"] == "confusion").count(), 2);
}

#[test]
fn the_table_and_the_csv_show_the_same_figures() {
    let scratch = with(MINE, THEIRS);
    let table = scratch.ok(&["agreement", "a.txt", "b.txt", "--top", "1"]).stdout;
    assert!(table.contains("6 word(s) in 2 passage(s)") && table.contains("83.3%"), "{table}");
    assert_eq!(table.lines().skip_while(|line| !line.starts_with("A says")).count(), 2);
    let csv = scratch.ok(&["agreement", "a.txt", "b.txt", "--format", "csv"]).stdout;
    assert!(csv.contains("branch,act,,6,6,5,0.8333"), "{csv}");
}

#[test]
fn our_own_json_pairs_with_bare_trees_that_split_an_enclitic() {
    let mine = "(event (trip (subj nauta) (obj remum velum) (unk que) (act tenet)))";
    let scratch = with(mine, "nauta remum velumque tenet.");
    scratch.ok(&["label", "b.txt", "--format", "jsonl", "-o", "b.jsonl"]);
    let rows = scratch.rows(&["agreement", "a.txt", "b.jsonl"]);
    assert_eq!(row(&rows, "branch", None)["in_both"], 4);
}

#[test]
fn a_passage_without_a_partner_is_reported() {
    let scratch = with(MINE, THEIRS.lines().next().unwrap());
    let run = scratch.ok(&["agreement", "a.txt", "b.txt"]);
    assert!(run.stderr.contains("a.txt: 1 passage(s) are not in the other file"), "{}", run.stderr);
    assert!(run.stdout.contains("3 word(s) in 1 passage(s)"));
}

#[test]
fn files_that_cannot_be_compared_are_refused() {
    let other = with(MINE, "(event (trip (act (act-verb pluit))))");
    assert!(other.fails(&["agreement", "a.txt", "b.txt"]).contains("no passage in common"));
    let unlabelled = with(MINE, "nauta remum tenet");
    assert!(
        unlabelled.fails(&["agreement", "a.txt", "b.txt"]).contains("b.txt: it holds no trees")
    );
    assert!(unlabelled.fails(&["agreement", "a.txt", "absent.txt"]).contains("absent.txt"));
}

#[test]
#[ignore = "needs the real data"]
fn the_builtin_labeller_beats_the_commonest_label_on_the_papers_examples() {
    let scratch = Scratch::new();
    let (text, examples) =
        (data("corpus/vergil.eclogues.tess"), data("paper/fewshot-examples.txt"));
    scratch.ok(&["label", text.to_str().unwrap(), "--format", "jsonl", "-o", "ours.jsonl"]);
    let rows = scratch.rows(&["agreement", examples.to_str().unwrap(), "ours.jsonl"]);
    for level in ["branch", "leaf"] {
        let row = row(&rows, level, None);
        assert!(row["in_a"].as_u64().unwrap() > 180, "{row}");
        assert!(
            row["agreement"].as_f64().unwrap() > row["baseline"].as_f64().unwrap() + 0.15,
            "{row}"
        );
    }
}
