//! `stats`, `patterns` and `export --vectors`, on composed Latin whose counts were made on paper.

mod common;

use std::collections::BTreeMap;

use common::Scratch;
use serde_json::{Value, json};

const NAME: &str =
    "(event (trip (subj (subj-ind (ind-name Marcus))) (act (act-neg non) (act-verb venit))))";
const OBJECT: &str =
    "(event (trip (obj (obj-char alta) (obj-char longa) (obj-char lata)) (act (act-verb videt))))";
const TWO_VERBS: &str =
    "(event (trip (act (act-verb it))) (trip (act (act-neg non) (act-verb manet))))";
const NO_VERB: &str = "(event (trip (obj (obj-char nova) (obj-char cara))))";
const LOOSE: &str = "(event (unk o) (trip (act (act-verb fuge))))";

fn add(scratch: &Scratch, work: &str, labeller: &str, passages: &[(impl AsRef<str>, &str)]) {
    let mut rows = Vec::new();
    for (locus, tree) in passages {
        let words = tree.split(' ').filter(|part| part.ends_with(')'));
        let text = words.map(|word| word.trim_end_matches(')')).collect::<Vec<_>>().join(" ");
        let locus = locus.as_ref();
        let row =
            json!({"work": work, "locus": locus, "text": text, "tree": tree, "labeller": labeller});
        rows.push(row.to_string());
    }
    let file = format!("{}.jsonl", work.replace(|c: char| !c.is_alphanumeric(), "_"));
    scratch.write(&file, rows.join("\n"));
    scratch.ok(&["index", &file]);
}

/// `alpha` has 3 passages and 10 words in two books; `beta` has 2 passages and 4 words.
fn small() -> Scratch {
    let scratch = Scratch::new();
    add(&scratch, "alpha", "test", &[("1.1", NAME), ("1.2", OBJECT), ("2.1", TWO_VERBS)]);
    add(&scratch, "beta", "test", &[("1.1", NO_VERB), ("1.2", LOOSE)]);
    scratch
}

/// A work of 400 lines in four books, with a name in the lines that `named` picks.
fn add_long(scratch: &Scratch, work: &str, named: impl Fn(usize) -> bool) {
    let mut lines = Vec::new();
    for at in 0..400 {
        let locus = format!("{}.{}", at / 100 + 1, at % 100 + 1);
        lines.push((locus, if named(at) { NAME } else { TWO_VERBS }));
    }
    add(scratch, work, "test", &lines);
}

fn plain(value: &Value) -> String {
    value.to_string().replace(['"', '[', ']'], "")
}

/// The given fields of each row, with spaces between them.
fn fields(rows: &[Value], names: &[&str]) -> Vec<String> {
    let cells = rows.iter().map(|row| names.iter().map(|name| plain(&row[name])));
    cells.map(|cells| cells.collect::<Vec<_>>().join(" ")).collect()
}

fn difference_in_names(scratch: &Scratch, first: &str, second: &str) -> Value {
    scratch.rows(&["stats", first, second, "--differences", "--label", "ind-name"]).remove(0)
}

fn pattern_counts(scratch: &Scratch, command: &str) -> Vec<String> {
    fields(&scratch.rows(&words(command)), &["work", "pattern", "count"])
}

fn numbers(line: &str) -> Vec<usize> {
    line.split(' ').map(|number| number.parse().unwrap()).collect()
}

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

fn read(scratch: &Scratch, name: &str) -> String {
    std::fs::read_to_string(scratch.path(name)).unwrap()
}

#[test]
fn every_work_has_a_row_for_every_label() {
    let scratch = small();
    let rows = scratch.rows(&words("stats alpha beta"));
    assert_eq!(rows.len(), 2 * 27);
    let used: Vec<Value> = rows.iter().filter(|row| row["count"] != 0).cloned().collect();
    assert_eq!(
        fields(&used, &["label", "count"]).join(", "),
        "event 3, trip 4, subj 1, subj-ind 1, ind-name 1, act 4, act-verb 4, act-neg 2, obj 1, \
         obj-char 3, event 2, trip 2, act 1, act-verb 1, obj 1, obj-char 2, unk 1"
    );
    assert_eq!(
        fields(&rows, &["work", "count"]),
        fields(&scratch.rows(&["stats", "*"]), &["work", "count"])
    );
    let rows = scratch.rows(&words("stats beta alpha --label obj-char"));
    assert_eq!(
        fields(&rows, &["work", "per_passage", "per_word"]),
        ["beta 1.0 0.5", "alpha 1.0 0.3"]
    );
}

#[test]
fn counts_divide_by_book_and_pool_by_selection() {
    let scratch = small();
    let rows = scratch.rows(&words("stats * --by book --label act-negation"));
    assert_eq!(
        fields(&rows, &["work", "book", "count", "per_passage"]),
        ["alpha 1 1 0.5", "alpha 2 1 1.0", "beta 1 0 0.0"]
    );
    let rows = scratch.rows(&words("stats * alpha:2 --by selection --label trip"));
    assert_eq!(fields(&rows, &["work", "selection", "count"]), ["* * 6", "alpha alpha:2 2"]);
    let csv = scratch.ok(&words("stats alpha:1 --label obj-char --format csv")).stdout;
    assert_eq!(csv.lines().nth(1), Some("alpha,,obj-char,3,1.500000,0.428571,2,7,alpha:1"));
}

#[test]
fn differences_rank_by_effect_and_short_texts_get_no_interval() {
    let scratch = small();
    let run = scratch.ok(&words("stats alpha beta --differences --format jsonl"));
    let rows = run.rows();
    assert_eq!(
        fields(&rows[..2], &["label", "interval", "clear"]),
        ["act-neg null false", "unk null false"]
    );
    // 2·(√(2/3) − √0) and 2·(√0 − √(1/2)).
    for (row, effect) in rows.iter().zip([1.63299, -std::f64::consts::SQRT_2]) {
        assert!((row["effect"].as_f64().unwrap() - effect).abs() < 1e-4, "{row}");
    }
    assert!(run.stderr.contains("beta is too short") && run.stderr.contains("--per word"));
    let table = scratch.ok(&words("stats alpha beta")).stdout;
    assert!(table.contains("A = alpha: 3 passages, 10 words") && table.contains("+1.633"));
    assert!(scratch.ok(&words("stats alpha alpha:1")).stderr.contains("share 2"));
}

#[test]
fn a_table_cites_its_texts_and_a_row_keeps_their_names() {
    let scratch = small();
    add(&scratch, "vergil.aeneid", "test", &[("1.1", NAME), ("2.1", OBJECT)]);
    let run = scratch.ok(&words("stats vergil.aeneid:2 alpha"));
    assert!(run.stdout.contains("between Verg. Aen. 2 (A) and alpha (B)"), "{}", run.stdout);
    assert!(run.stderr.contains("Verg. Aen. 2 is too short"), "{}", run.stderr);
    let rows = scratch.rows(&words("stats vergil.aeneid:2 alpha --differences"));
    assert_eq!(rows[0]["first"]["name"], "vergil.aeneid:2");
}

#[test]
fn a_difference_is_clear_when_spread_out_and_not_when_it_lies_in_one_scene() {
    let scratch = Scratch::new();
    add_long(&scratch, "few", |at| at % 20 == 0);
    add_long(&scratch, "spread", |at| at % 20 < 3);
    add_long(&scratch, "catalogue", |at| at < 60);
    let spread = difference_in_names(&scratch, "spread", "few");
    let catalogue = difference_in_names(&scratch, "catalogue", "few");
    assert_eq!(spread["difference"], catalogue["difference"]);
    assert_eq!((&spread["clear"], &catalogue["clear"]), (&json!(true), &json!(false)));
    let swapped = difference_in_names(&scratch, "few", "catalogue");
    assert_eq!(swapped["interval"][0], -catalogue["interval"][1].as_f64().unwrap());
    let same = scratch.rows(&words("stats spread few --differences --label event,act-neg"));
    assert_eq!(fields(&same, &["interval", "clear"]), ["0.0,0.0 false"; 2]);

    let runs = scratch.rows(&words("patterns spread few --differences --opening --top 1"));
    let run = "event,trip,subj,subj-ind,ind-name,act,act-neg,act-verb";
    assert_eq!(fields(&runs, &["pattern", "clear"]), [format!("{run} true")]);
    assert_eq!((&runs[0]["first"]["count"], &runs[0]["second"]["count"]), (&json!(60), &json!(20)));
}

#[test]
fn runs_overlap_but_never_cross_passages() {
    let scratch = small();
    assert_eq!(
        pattern_counts(&scratch, "patterns alpha --top 7"),
        [
            "alpha event,trip 3",
            "alpha trip,act 2",
            "alpha act,act-verb 2",
            "alpha act,act-neg 2",
            "alpha act-neg,act-verb 2",
            "alpha obj-char,obj-char 2",
            "alpha act,act-neg,act-verb 2",
        ]
    );
    assert_eq!(
        pattern_counts(&scratch, "patterns alpha --count act-verb,event --count act-verb,trip"),
        ["alpha act-verb,event 0", "alpha act-verb,trip 1"]
    );
    assert_eq!(
        pattern_counts(&scratch, "patterns alpha beta --opening --top 2"),
        ["alpha event,trip 3", "alpha event,trip,subj 1", "beta event,trip 1", "beta event,unk 1"]
    );
    assert_eq!(pattern_counts(&scratch, "patterns beta --min-len 5 --top 4000000000").len(), 2);
    let none = scratch.ok(&words("patterns beta --min-len 6 --format jsonl"));
    assert!(none.stdout.is_empty() && none.stderr.contains("no passage has 6 labels"));
    // Side by side, a run that is common in one work is counted in the other too.
    let table = scratch.ok(&words("patterns alpha beta --top 4")).stdout;
    let lines: Vec<Vec<&str>> = table.lines().map(|it| it.split_whitespace().collect()).collect();
    assert!(lines.contains(&words("2 0.667 0 0.000 act, act-neg")), "{table}");
}

#[test]
fn a_run_leads_to_its_lines() {
    let scratch = small();
    let rows = scratch.rows(&["patterns", "*", "alpha", "--find", "obj-char, obj-char"]);
    assert_eq!(
        fields(&rows, &["work", "locus", "count", "text"]),
        ["alpha 1.2 2 alta longa lata videt", "beta 1.1 1 nova cara"]
    );
    assert!(scratch.rows(&words("patterns * --find trip,act --opening")).is_empty());
}

#[test]
fn bad_requests_say_what_is_wrong() {
    let scratch = small();
    for (command, message) in [
        ("stats alpha --label ind-nam", "did you mean `ind-name`?"),
        ("patterns alpha --find act,verbum", "unknown label `verbum`"),
        ("patterns alpha --count ,", "at least one label"),
        ("stats alpha:9", "selects no passage"),
        ("patterns gamma*", "gamma*"),
        ("stats alpha --plot nowhere/labels.svg", "nowhere/labels.svg"),
        ("stats * * * * * --plot labels.svg", "--by selection"),
        ("export --vectors nowhere/all.mtx", "nowhere/all.mtx"),
    ] {
        let messages = scratch.fails(&words(command));
        assert!(messages.contains(message), "{command}: {messages}");
    }
    let run = scratch.run(&words("stats alpha --differences"));
    assert!(run.code == Some(2) && run.stderr.contains("exactly two selections"), "{run:?}");
    for command in ["stats", "patterns alpha --min-len 0", "export --by book"] {
        assert_eq!(scratch.run(&words(command)).code, Some(2), "{command}");
    }
}

#[test]
fn mixed_labellers_are_warned_of() {
    let scratch = small();
    add(&scratch, "gamma", "llm/other", &[("1", NAME)]);
    for command in ["stats alpha gamma", "patterns *", "export --vectors all.mtx"] {
        assert!(scratch.ok(&words(command)).stderr.contains("llm/other"), "{command}");
    }
    assert_eq!(scratch.ok(&words("stats alpha beta --format jsonl")).stderr, "");
}

#[test]
fn plots_are_well_formed_and_keep_names_as_text() {
    let scratch = small();
    add_long(&scratch, "a<b>&c", |at| at % 7 == 0);
    for options in ["", "--by book", "--by book --label ind-name", "--by book --label circum-num"] {
        scratch.ok(&words(format!("stats a<b>&c alpha --plot p.svg {options}").trim()));
        let svg = read(&scratch, "p.svg");
        let mut reader = quick_xml::Reader::from_str(&svg);
        while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
        assert!(svg.contains(">a&lt;b&gt;&amp;c</text>"), "{options}");
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{options}");
    }
}

/// The cells of a Matrix Market file by the names of their rows and columns.
fn matrix(scratch: &Scratch) -> BTreeMap<String, usize> {
    let [matrix, rows, columns] =
        ["mtx", "rows.txt", "columns.txt"].map(|end| read(scratch, &format!("m.{end}")));
    let [rows, columns] = [&rows, &columns].map(|names| names.lines().collect::<Vec<_>>());
    assert!(matrix.starts_with("%%MatrixMarket matrix coordinate integer general\n"));
    let lines: Vec<Vec<usize>> = matrix.lines().skip(2).map(numbers).collect();
    assert_eq!(lines[0], [rows.len(), columns.len(), lines.len() - 1]);
    lines[1..]
        .iter()
        .map(|at| (format!("{} {}", rows[at[0] - 1], columns[at[1] - 1]), at[2]))
        .collect()
}

#[test]
fn vectors_are_exported_by_passage_and_by_book() {
    let scratch = small();
    assert_eq!(scratch.ok(&words("export alpha --vectors m.mtx")).stdout, "");
    let cells = matrix(&scratch);
    // Nodes, edges and paths: 8 + 7 + 6, then 6 + 5 + 4, then 5 + 4 + 3.
    assert_eq!(cells.len(), 21 + 15 + 12);
    assert_eq!((cells["alpha:1.2 trip>obj>obj-char"], cells["alpha:2.1 event>trip"]), (3, 2));
    let strict = read(&scratch, "m.columns.txt");
    assert_eq!(strict.lines().count(), 27 + 26 + 25);

    scratch.ok(&words("export --vectors m.mtx --by book"));
    let cells = matrix(&scratch);
    assert_eq!(read(&scratch, "m.rows.txt"), "alpha:1\nalpha:2\nbeta:1\n");
    assert_eq!((cells["alpha:1 act>act-verb"], cells["beta:1 event>unk"]), (2, 1));
    assert_eq!(read(&scratch, "m.columns.txt"), strict + "event>unk\n");
}
