//! Scenes, through the binary. The Latin is the bundled sample's, or composed for these tests.

mod common;

use common::{Scratch, repo};
use serde_json::Value;

/// The sample's funeral at sea, which the soldiers' funeral at 1.29 follows.
const FUNERAL: &str = "exemplum.nautae:1.27-1.31";

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// The work, the book and the lines of a stretch, which must lie in one book.
fn lines(stretch: &Value) -> Vec<(String, u32, u32)> {
    let [(book, first), (last_book, last)] = ["locus", "end"].map(|end| {
        let (book, line) = text(&stretch[end]).split_once('.').unwrap();
        (book.parse::<u32>().unwrap(), line.parse::<u32>().unwrap())
    });
    assert_eq!(book, last_book, "{stretch}");
    (first..=last).map(|line| (text(&stretch["work"]).to_owned(), book, line)).collect()
}

fn holds(stretch: &Value, work: &str, book: u32, line: u32) -> bool {
    lines(stretch).contains(&(format!("exemplum.{work}"), book, line))
}

fn part<'a>(row: &'a Value, name: &str) -> Option<&'a Value> {
    row["explain"]["parts"].as_array().unwrap().iter().find(|part| part["name"] == name)
}

fn sample_lines(work: &str) -> Vec<String> {
    let file = std::fs::read_to_string(repo(&format!("sample/exemplum.{work}.tess"))).unwrap();
    file.lines().map(|row| row.split_once('\t').unwrap().1.to_owned()).collect()
}

#[test]
fn hits_are_whole_sentences_apart_from_each_other_and_from_the_query() {
    let scratch = Scratch::with_sample();
    let rows = scratch.rows(&["query", FUNERAL, "-k", "12"]);
    assert_eq!(rows.len(), 12);
    assert!(holds(&rows[0], "milites", 1, 30), "{}", rows[0]);
    let mut taken: Vec<_> = (27..=31).map(|line| ("exemplum.nautae".to_owned(), 1, line)).collect();
    for (row, rank) in rows.iter().zip(1..) {
        assert_eq!(row["rank"], rank);
        assert!(text(&row["text"]).trim_end_matches('"').ends_with(['.', '?', '!']), "{row}");
        assert_eq!(text(&row["text"]).lines().count(), lines(row).len());
        assert!(lines(row).len() >= 4 && !lines(row).iter().any(|line| taken.contains(line)));
        taken.extend(lines(row));
    }
    assert!(rows.is_sorted_by(|a, b| a["score"].as_f64() >= b["score"].as_f64()));
    let least = rows[2]["score"].to_string();
    assert_eq!(scratch.rows(&["query", FUNERAL, "--min-score", &least]), rows[..3]);
}

#[test]
fn selections_hold_every_line_and_a_filter_is_met_by_the_whole_stretch() {
    let scratch = Scratch::with_sample();
    let rows = scratch.rows(&["query", FUNERAL, "--in", "milites", "--not-in", "milites:1.30"]);
    assert!(rows.len() > 3);
    for row in &rows {
        assert!(row["work"] == "exemplum.milites" && !holds(row, "milites", 1, 30), "{row}");
    }
    // No one line has both.
    let rows = scratch.rows(&["query", FUNERAL, "--filter", "rogum gladium -spem"]);
    assert_eq!(rows.len(), 1);
    assert!(holds(&rows[0], "milites", 1, 31) && !holds(&rows[0], "milites", 1, 28));
    let nothing = scratch.ok(&["query", FUNERAL, "--filter", "elephantus"]);
    assert!(nothing.stdout.contains("No stretch"));
}

#[test]
fn pasted_lines_are_a_scene_unless_an_option_for_lines_is_given() {
    let scratch = Scratch::with_sample();
    let pasted = sample_lines("nautae")[10..17].join("\n");
    let rows = scratch.rows(&["query", &pasted]);
    assert_eq!([&rows[0]["locus"], &rows[0]["end"]], ["1.11", "1.17"]);
    assert!(holds(&rows[1], "milites", 1, 15));

    scratch.write("saved.toml", format!("text = '''{pasted}'''"));
    for args in [
        &[&pasted, "--rank", "grammar"][..],
        &[&pasted, "--weights", "1,2,3"],
        &["--file", "saved.toml"],
    ] {
        let row = &scratch.rows(&[&["query"], args].concat())[0];
        assert!(row["tree"].is_string() && row["end"].is_null(), "{args:?}");
    }
    let csv = scratch.ok(&["query", FUNERAL, "--format", "csv"]).stdout;
    assert!(csv.contains("premit.\nVespere"), "{csv}");
    scratch.write("range.toml", format!("reference = '{FUNERAL}'"));
    assert_eq!(scratch.rows(&["query", "--file", "range.toml"]), scratch.rows(&["query", FUNERAL]));
}

#[test]
fn reasons_sum_to_the_score_and_follow_the_options() {
    let scratch = Scratch::with_sample();
    let explained = |more: &[&str]| {
        let query = ["query", "nautae:1.11-1.19", "--in", "milites:1.11-1.19", "--explain"];
        scratch.rows(&[&query[..], more].concat()).remove(0)
    };
    let value = |row: &Value, name| part(row, name).unwrap()["value"].as_f64().unwrap();
    let usual = explained(&[]);
    let parts = usual["explain"]["parts"].as_array().unwrap();
    let sum: f64 = parts.iter().map(|part| part["value"].as_f64().unwrap()).sum();
    assert!((sum - usual["score"].as_f64().unwrap()).abs() < 1e-5);
    assert!(text(&usual["explain"]["summary"]).starts_with("Both read as narration"));
    let events = usual["explain"]["events"].as_array().unwrap();
    let falling = events.iter().find(|pair| pair["action"] == "falling").unwrap();
    assert_eq!([&falling["query"]["locus"], &falling["hit"]["locus"]], ["1.15", "1.15"]);

    let subject = explained(&["--lean", "subject"]);
    let manner = explained(&["--lean", "manner"]);
    assert!(value(&subject, "lemmas") > value(&usual, "lemmas"));
    assert!(value(&manner, "grammar") > value(&usual, "grammar"));
    let unshared = explained(&["--ignore", "shared"]);
    assert!(part(&unshared, "lemmas").is_none());
    assert!(!unshared["explain"]["events"].to_string().contains("cecidit"));

    let table = scratch.ok(&["query", "nautae:1.11-1.19", "-k", "1", "--explain"]).stdout;
    let is_level =
        |line: &str| line.contains("de malo cecidit") && line.contains("de vallo cecidit");
    assert!(table.lines().any(is_level), "{table}");
}

/// A `.tess` file of these lines.
fn poem(lines: &[impl AsRef<str>]) -> String {
    lines.iter().zip(1..).map(|(line, n)| format!("<x. 1.{n}>\t{}\n", line.as_ref())).collect()
}

#[test]
fn names_can_be_left_out() {
    let scratch = Scratch::new();
    let named = ["Hector Achillem videt.", "Priamus Hecubam vocat.", "Paris Helenam ducit."];
    let other =
        ["Hector cum Achille cenat.", "Priamus et Hecuba dormiunt.", "Paris Helenae cantat."];
    scratch.write("texts/a.tess", poem(&named));
    scratch.write("texts/b.tess", poem(&other));
    scratch.ok(&["index", "texts"]);
    let query = ["query", "a:1.1-3", "--explain"];
    let with = scratch.rows(&query).remove(0);
    let without = scratch.rows(&[&query[..], &["--ignore", "names"]].concat()).remove(0);
    assert!(part(&with, "lemmas").unwrap()["value"].as_f64().unwrap() > 0.1);
    assert_eq!(part(&without, "lemmas").unwrap()["value"], 0.0);
}

#[test]
fn the_same_events_score_more_in_the_same_order() {
    let scratch = Scratch::new();
    let mut events = [
        "Ventus navem verberat.",
        "Gubernator in undas cadit.",
        "Socii litus petunt.",
        "Mater filium luget.",
    ];
    scratch.write("texts/a.tess", poem(&events));
    scratch.write("texts/same.tess", poem(&events));
    events.reverse();
    scratch.write("texts/reversed.tess", poem(&events));
    scratch.ok(&["index", "texts"]);
    let rows = scratch.rows(&["query", "a:1.1-4", "--explain"]);
    assert_eq!([&rows[0]["work"], &rows[1]["work"]], ["same", "reversed"]);
    let order = [0, 1].map(|at| part(&rows[at], "order").unwrap()["value"].as_f64().unwrap());
    assert!(order[0] > 2.0 * order[1], "{order:?}");
}

#[test]
fn speech_is_told_without_quotation_marks() {
    let scratch = Scratch::new();
    for work in ["nautae", "milites"] {
        let lines: Vec<_> = sample_lines(work).iter().map(|line| line.replace('"', "")).collect();
        scratch.write(&format!("texts/{work}.tess"), poem(&lines));
    }
    scratch.ok(&["index", "texts"]);
    let query = ["query", "nautae:1.8-10", "--lean", "manner", "--ignore", "shared", "--explain"];
    let best = scratch.rows(&query).remove(0);
    assert!(text(&best["explain"]["summary"]).starts_with("Both read as speech"), "{best}");
    let spoken = ["commilitones", "Quid timetis", "Non aurum"];
    assert!(spoken.iter().any(|words| text(&best["text"]).contains(words)), "{best}");
}

#[test]
fn a_range_that_cannot_be_searched_says_why() {
    let scratch = Scratch::with_sample();
    scratch.write("longum.tess", poem(&vec!["Ventus navem verberat."; 501]));
    scratch.ok(&["index", "longum.tess"]);
    for (range, message) in [
        ("nautae 1.20-1.10", "runs backwards"),
        ("nautae 1.20-10", "runs backwards"),
        ("nautae 2.1-1.30", "runs backwards"),
        ("nautae 1.20-nautae 1.10", "runs backwards"),
        ("milites 2.30-nautae 1.5", "must lie in one work"),
        ("exemplum.milites:2.30-exemplum.nautae:1.5", "must lie in one work"),
        ("longum:1.1-501", "at most 500"),
        ("nautae 3.1-3.9", "has no passage"),
    ] {
        let said = scratch.fails(&["query", range]);
        assert!(said.contains(message), "{range}: {said}");
    }
    let past_the_end = scratch.ok(&["query", "nautae 1.30-90"]).stderr;
    assert!(past_the_end.contains("is read as exemplum.nautae 1.30-38"), "{past_the_end}");
    for (args, message) in [
        ([FUNERAL, "--rank", "hybrid"], "--rank is for single lines"),
        ([FUNERAL, "--shared", "0..0"], "--ignore names|shared"),
        (["nautae 1.1", "--lean", "manner"], "are for scenes"),
    ] {
        let run = scratch.run(&[&["query"], &args[..]].concat());
        assert!(run.code == Some(2) && run.stderr.contains(message), "{run:?}");
    }
}

#[test]
fn compare_finds_runs_that_follow_in_order() {
    let scratch = Scratch::with_sample();
    let compare = ["compare", "--scenes", "--source", "nautae:1", "--target"];
    let rows = scratch.rows(&[&compare[..], &["milites:1", "--explain"]].concat());
    for side in ["target", "source"] {
        assert!(lines(&rows[0][side]).len() > 20, "{}", rows[0]);
    }
    let pairs = rows[0]["explain"]["pairs"].as_array().unwrap();
    assert_eq!(rows[0]["pairs"], pairs.len());
    let pair = pairs.iter().find(|pair| pair["target"] == "1.16").unwrap();
    assert!(pair["source"] == "1.16" && pair["shared_lemmas"].to_string().contains("nomen"));
    let table = scratch.ok(&[&compare[..], &["milites:1", "--explain"]].concat()).stdout;
    assert!(
        table.lines().any(|line| line.contains("nomen patris") && line.contains("nomen matris"))
    );

    let mut reversed = sample_lines("milites")[..37].to_vec();
    reversed.reverse();
    scratch.write("retro.tess", poem(&reversed));
    scratch.ok(&["index", "retro.tess"]);
    assert!(scratch.ok(&[&compare[..], &["retro"]].concat()).stdout.starts_with("No run scores"));
    assert!(scratch.rows(&[&compare[..], &["nautae:1"]].concat()).is_empty());
    assert!(
        scratch.rows(&[&compare[..], &["milites:1", "--filter", "regina"]].concat()).is_empty()
    );
    assert_eq!(scratch.run(&[&compare[..], &["retro", "--rank", "shape"]].concat()).code, Some(2));
}

#[test]
fn eval_reads_a_list_of_scenes() {
    let scratch = Scratch::new();
    for work in ["nautae", "milites"] {
        scratch.write(&format!("texts/{work}.tess"), poem(&sample_lines(work)));
    }
    scratch.ok(&["index", "texts"]);
    let list = "work,first,last,types\nnautae,1.27,1.31,funeral\nmilites,1.27,1.31,Funeral\n\
                milites,7.1,7.9,funeral\n";
    scratch.write("list.csv", list);
    let run = scratch.ok(&["eval", "list.csv", "--format", "jsonl"]);
    assert!(run.stderr.contains("list.csv:4") && run.stderr.contains("1 of 3"), "{}", run.stderr);
    let all = &run.rows()[0];
    // There is one right answer, among five.
    assert!(all["group"] == "all" && all["queries"] == 2 && all["value"] == 0.2, "{all}");
    assert!((0.05..0.1).contains(&all["chance"].as_f64().unwrap()), "{all}");
    assert_eq!(scratch.rows(&["eval", "list.csv", "--target", "nautae"])[0]["queries"], 1);
    assert_eq!(scratch.run(&["eval", "list.csv", "--rank", "shape"]).code, Some(2));

    scratch.write("list.csv", "work,first,last,types\nnautae,1.27,,funeral\n");
    assert!(scratch.fails(&["eval", "list.csv"]).contains("list.csv:2"));
}
