//! `find`, frames and `query --rank all` through the binary.

mod common;

use common::{Run, Scratch, data, repo};
use serde_json::{Value, json};

/// The first line is Aeneid 4.139. The others are composed.
const POEM: &str = "\
<c. 1>\taurea purpuream subnectit fibula vestem.
<c. 2>\turbe relicta miles in altos ardua montes
<c. 3>\tsigna ferens gladioque minax per litora longa
<c. 4>\tcurrit; at Aeneas urbem per nubila linquit,
<c. 5>\tceu lupus in silvis agnos cum nocte petivit.
";

fn poem() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("carmen.tess", POEM);
    scratch.ok(&["index", "carmen.tess"]);
    scratch
}

/// Each hit as its locus and its matching words.
fn hits(rows: Vec<Value>) -> Vec<String> {
    let hit = |row: &Value| {
        let words = row["matched"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        format!("{} {}", row["locus"].as_str().unwrap(), words.collect::<Vec<_>>().join(" "))
    };
    rows.iter().map(hit).collect()
}

fn saved(name: &str) -> String {
    repo(&format!("queries/{name}.toml")).to_str().unwrap().to_owned()
}

#[test]
fn each_saved_pattern_finds_its_construction() {
    let scratch = poem();
    for (name, hit) in [
        ("golden-line", "1 aurea purpuream subnectit fibula vestem"),
        ("ablative-absolute-opens-a-line", "2 urbe relicta"),
        ("verb-run-over-before-a-stop", "4 currit"),
        ("named-hero-leaves-a-place", "4 Aeneas urbem linquit"),
        ("simile", "5 ceu"),
    ] {
        assert_eq!(hits(scratch.rows(&["find", "--file", &saved(name)])), [hit], "{name}");
    }
}

#[test]
fn each_kind_of_test_picks_its_words() {
    let scratch = poem();
    for (pattern, expected) in [
        ("[lemma:VESTEM]", &["1 vestem"][..]),
        ("\"gladio minax\"", &["3 gladioque minax"]),
        ("[que]", &["3 gladioque"]),
        ("[name subj role:doer]", &["4 Aeneas"]),
        ("[animal accusative plural]", &["5 agnos"]),
        ("[finite perfect]", &["5 petivit"]),
        ("[participle present]", &["3 ferens"]),
        ("[finite foot:3 after:caesura syllables:3 feet:DDSS]", &["1 subnectit"]),
        (
            "[before:penthemimeral lemma:purpureus end:8] [] [start:16]",
            &["1 purpuream subnectit fibula"],
        ),
        ("[word:longa] / [finite] stop", &["3 longa currit"]),
        ("[word:linquit] pause / [] [animal]", &["4 linquit ceu lupus"]),
        ("[word:linquit] stop", &[]),
        ("v=[leaving finite] and [deprel:obj head:v clause:v]", &["4 urbem linquit"]),
        ("[word:ceu] or [word:aurea]", &["1 aurea", "5 ceu"]),
    ] {
        assert_eq!(hits(scratch.rows(&["find", pattern])), expected, "{pattern}");
    }
}

#[test]
fn matching_words_are_marked_in_every_format() {
    let scratch = poem();
    let find = ["find", "[word:longa] / [finite]"];
    assert!(scratch.ok(&find).stdout.contains("litora «longa» / «currit»; at"));
    let csv = scratch.ok(&[&find[..], &["--format", "csv"]].concat()).stdout;
    assert!(csv.contains("work,locus,text,matched,lines") && csv.contains(",longa currit,"));
    let lines = &scratch.rows(&find)[0]["lines"];
    assert_eq!((&lines[0]["words"], &lines[1]["locus"]), (&json!([6]), &json!("4")));
    let coloured = Run::of(scratch.command(&find).env("CLICOLOR_FORCE", "1")).stdout;
    assert!(coloured.contains("longa\u{1b}") && !coloured.contains('«'));
}

#[test]
fn options_narrow_the_search_and_the_rates_follow() {
    let scratch = Scratch::with_sample();
    let find = |options: &[&str]| scratch.rows(&[&["find", "^ [word:alii]"], options].concat());
    assert_eq!(find(&[]).len(), 4);
    assert_eq!(find(&["-k", "3"]), find(&[])[..3]);
    assert_eq!(find(&["--in", "exemplum.nautae"]), find(&[])[2..]);
    assert_eq!(find(&["--not-in", "exemplum.nautae"]), find(&[])[..2]);
    assert_eq!(find(&["--filter", "cervos"]), find(&[])[3..]);
    assert_eq!(
        find(&["--count", "--in", "exemplum.nautae:1.21-1.24", "--in", "exemplum.milites:2"]),
        [json!({"work": "exemplum.nautae", "count": 2, "passages": 4, "per_passage": 0.5}),]
    );
    scratch.write(
        "own.toml",
        "\u{feff}PATTERN = '^ [word:alii]'\r\nIn = 'exemplum.nautae'\r\nK = 1\r\n",
    );
    assert_eq!(scratch.rows(&["find", "--file", "own.toml"]), find(&[])[2..3]);
    assert_eq!(scratch.rows(&["find", "--file", "own.toml", "--in", "*", "-k", "9"]), find(&[]));
}

#[test]
fn the_pattern_of_a_line_finds_the_line_that_reworks_it() {
    let scratch = Scratch::with_sample();
    let pattern = scratch.ok(&["find", "--like", "exemplum.nautae:1.3"]).stdout;
    let works: Vec<_> =
        scratch.rows(&["find", &pattern]).iter().map(|row| row["work"].clone()).collect();
    assert_eq!(works, ["exemplum.milites", "exemplum.nautae"], "{pattern}");
}

#[test]
fn mistakes_and_the_other_commands_files_are_explained() {
    let scratch = poem();
    assert!(
        scratch.fails(&["find", "[noun ablatve]"]).contains("[noun ablatve]\n        ^^^^^^^\n")
    );
    scratch.write("slip.toml", "k = 3\npattern = '[nuon]'");
    let message = scratch.fails(&["find", "--file", "slip.toml"]);
    assert!(message.contains("slip.toml:2:") && message.contains("did you mean `noun`?"));
    assert!(scratch.fails(&["query", "--file", &saved("simile")]).contains("`vestigia find`"));
    assert!(
        scratch.fails(&["find", "--file", &saved("sea-without-war")]).contains("`vestigia query`")
    );
}

#[test]
fn show_and_explain_give_the_frames() {
    let scratch = poem();
    let frame = "leaving (linquit): doer Aeneas (person), from urbem (city)";
    assert!(scratch.ok(&["show", "carmen:4"]).stdout.contains(frame));
    assert!(scratch.ok(&["query", "carmen:4", "--explain"]).stdout.contains(frame));
    let frames = &scratch.rows(&["show", "carmen:4"])[0]["frames"];
    let leaving = frames.as_array().unwrap().iter().find(|it| it["action"] == "leaving").unwrap();
    assert_eq!(
        leaving["participants"][1],
        json!({"role": "from", "word": "urbem", "class": "city"})
    );
    assert_eq!(
        &scratch.rows(&["query", "carmen:4", "--explain"])[0]["explain"]["query_frames"],
        frames
    );
}

#[test]
fn a_repeated_verse_stands_once_under_a_heading_with_its_small_words_named() {
    let scratch = Scratch::new();
    let lines = ["quae tanta procella furit?", "Quae tanta procella furit!", "procella cadit."];
    let rows = lines.iter().zip(1..).map(|(line, number)| format!("<w {number}>\t{line}\n"));
    scratch.write("w.tess", rows.collect::<String>());
    scratch.ok(&["index", "w.tess", "--unit", "line"]);
    let mut rows = scratch.rows(&["query", "quae tanta procella venit?", "--rank", "all", "-k2"]);
    rows.retain(|row| row["heading"] == "shared words");
    let reasons: Vec<_> = rows.iter().map(|row| &row["reason"]).collect();
    assert_eq!(reasons, ["shares quae, tanta, procella", "shares procella"]);
}

#[test]
fn each_heading_has_its_own_search_and_its_reasons() {
    let scratch = Scratch::with_sample();
    let query = |options: &[&str]| {
        scratch.rows(
            &[&["query", "exemplum.milites:1.15", "--in", "exemplum.nautae"], options].concat(),
        )
    };
    let rows = query(&["--rank", "all", "-k", "2", "--explain"]);
    let under =
        |heading: &str| rows.iter().filter(|row| row["heading"] == heading).collect::<Vec<_>>();
    for row in under("shared words") {
        assert_ne!(row["explain"]["shared_lemmas"], json!([]));
        assert!(row["reason"].as_str().unwrap().starts_with("shares "));
    }
    for row in under("same event in other words") {
        assert_eq!(row["explain"]["shared_lemmas"], json!([]));
    }
    let by_shape = query(&["--rank", "shape", "-k", "2"]);
    assert!(
        under("same build")
            .iter()
            .map(|row| &row["locus"])
            .eq(by_shape.iter().map(|row| &row["locus"]))
    );
    assert_eq!(under("shared words")[0]["locus"], "1.15");
    assert_eq!(under("same story grammar").len(), 2);

    scratch.write("all.toml", "rank = 'all'");
    assert_eq!(query(&["--file", "all.toml"]), query(&["--rank", "all", "-k", "5"]));
    assert!(query(&["--file", "all.toml", "--rank", "shape"])[0].get("heading").is_none());
    let csv = scratch.ok(&["query", "Mil. 1.15", "--rank", "all", "--format", "csv"]).stdout;
    assert!(csv.contains("text,tree,heading,reason") && csv.contains(",same build,"));
    assert_eq!(query(&[]), query(&["--rank", "all"]));
    assert!(query(&["--shared", "0..0"]).iter().all(|row| row["heading"] != "shared words"));
    assert!(query(&["--weights", "1,1,1"])[0].get("heading").is_none());
}

#[test]
#[ignore = "needs the real data"]
fn golden_lines_are_frequent_in_catullus_64_and_lucan_and_rare_in_lucretius() {
    let scratch = Scratch::new();
    for file in
        ["catullus.carmina", "lucan.bellum_civile.part.1", "lucretius.de_rerum_natura.part.1"]
    {
        scratch.ok(&["index", data(&format!("corpus/{file}.tess")).to_str().unwrap()]);
    }
    let rate = |selection: &str| {
        let rows =
            scratch.rows(&["find", "--file", &saved("golden-line"), "--count", "--in", selection]);
        rows[0]["per_passage"].as_f64().unwrap()
    };
    assert!(rate("catullus.carmina:64") > 0.02);
    assert!(rate("lucan.*") > 0.01);
    assert!(rate("lucretius.*") < 0.003);
}
