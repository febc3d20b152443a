//! `vestigia parallels`: strengths, phrases, quotations and the apparatus.

mod common;

use common::Scratch;
use serde_json::{Value, json};
use vestigia::{Index, Rank, Search, Strength};

/// The sample, which stands for the rest of Latin, and composed lines under six known names.
fn library() -> Scratch {
    let scratch = Scratch::with_sample();
    for (work, lines) in [
        ("ennius.annales", &["purpureum cantat gallus, dum floret hibiscus"][..]),
        (
            "vergil.aeneid",
            &[
                "murmurat argutis tremebunda cicada salictis",
                "saxea marmoreo stillabat pumice gutta",
                "sed iam *purpureus* floret hibiscus ibi",
            ],
        ),
        (
            "lucan.bellum_civile",
            &[
                "stridet in argutis tremebunda cicada viretis",
                "purpureus nobis floret hibiscus adhuc",
            ],
        ),
        (
            "persius.satires",
            &["quorsum igitur philosophamur identidem", "nam cur philosophamur identidem"],
        ),
        ("gellius.attic_nights", &["ait murmurat argutis tremebunda cicada salictis"]),
        ("macrobius.saturnalia", &["murmurat argutis tremebunda cicada salictis, inquit"]),
    ] {
        let rows = lines.iter().zip(1..).map(|(line, book)| format!("<x {book}.1> {line}\n"));
        scratch.write(&format!("texts/{work}.tess"), rows.collect::<String>());
    }
    scratch.ok(&["index", "texts", "--unit", "line"]);
    scratch
}

fn column<'a>(rows: &'a [Value], field: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row.pointer(field).unwrap().as_str().unwrap()).collect()
}

#[test]
fn a_borrowing_is_strong_and_its_quotations_are_one_entry() {
    let scratch = library();
    let rows = scratch.rows(&["parallels", "Luc. 1"]);
    let row = &rows[0];
    assert_eq!([&row["citation"], &row["strength"]], ["Verg. Aen. 1.1", "strong"]);
    assert_eq!([&row["date"], &row["phrase"]["first"]["work"]], ["earlier", "vergil.aeneid"]);
    assert_eq!(row["phrase"]["passages"], 4);
    assert_eq!(row["phrase"]["first_is_certain"], true);
    let quoting = column(row["same_verse"].as_array().unwrap(), "/citation");
    assert_eq!(quoting, ["Gell. 1.1", "Macrob. Sat. 1.1"]);
    assert!(row["reason"].as_str().unwrap().contains("cicada"), "{row}");
    assert!(!column(&rows, "/source/work").contains(&"gellius.attic_nights"));
    assert!(!column(&rows, "/strength").contains(&"faint"));

    let all = scratch.rows(&["parallels", "Luc. 1", "--all", "--per-line", "8"]);
    let cited = column(&all, "/citation");
    assert!(
        cited[0] == "Verg. Aen. 1.1" && quoting.iter().all(|it| cited[1..].contains(it)),
        "{cited:?}"
    );
    assert_eq!((all.len(), &all[7]["strength"]), (8, &json!("faint")));
    let compare = ["compare", "--target", "Luc. 1", "--source", "*", "--not-in", "Luc."];
    let exact = scratch.rows(&[&compare[..], &["--per-line", "1"]].concat());
    assert_eq!(
        [&rows[0]["score"], &rows[0]["source"]["text"]],
        [&exact[0]["score"], &exact[0]["source"]["text"]]
    );
}

#[test]
fn those_who_quote_either_half_of_a_line_are_one_entry() {
    let scratch = Scratch::with_sample();
    let halves = ["tum tremebunda cicada per herbas", "murmurat argutum sub salicum folio"];
    scratch.write("texts/vergil.aeneid.tess", format!("<x 1.1> {}\n", halves.join(" ")));
    scratch.write("texts/gellius.tess", format!("<x 1.1> sic ait poeta noster {}\n", halves[0]));
    scratch.write("texts/servius.aen.tess", format!("<x 1.1> {} id est canit\n", halves[1]));
    scratch.ok(&["index", "texts", "--unit", "line"]);
    let rows = scratch.rows(&["parallels", "vergil.aeneid", "--in", "@prose"]);
    assert_eq!(column(&rows, "/citation"), ["Gell. 1.1"]);
    assert_eq!(rows[0]["same_verse"][0]["citation"], "Serv. Aen. 1.1");
}

#[test]
fn a_line_with_nothing_gets_nothing_and_its_own_work_is_no_source_unless_asked() {
    let scratch = library();
    let cited = |options: &[&str]| {
        column(&scratch.rows(&[&["parallels", "Pers. 1"], options].concat()), "/citation")
            .join("; ")
    };
    assert_eq!(cited(&[]), "");
    assert_eq!(cited(&["--in", "@verse"]), "");
    assert_eq!(cited(&["--in", "*", "--in", "Pers."]), "Pers. 2.1");
    let none = scratch.ok(&["parallels", "Pers. 1", "--in", "persius.*", "--earlier"]);
    assert!(none.stdout.is_empty() && none.stderr.contains("no passage is left"), "{none:?}");
}

#[test]
fn a_filter_changes_no_strength_and_a_target_may_have_a_phrase_first() {
    let scratch = library();
    let by_chance = |options: &[&str]| {
        let rows = scratch.rows(&[&["parallels", "Luc. 2"], options].concat());
        let row = rows.iter().find(|row| row["citation"] == "Verg. Aen. 3.1").unwrap();
        row["by_chance"].as_f64().unwrap()
    };
    assert_eq!(by_chance(&["--filter", "ibi"]), by_chance(&[]));
    let later = scratch.rows(&["parallels", "Enn. Ann. 1", "--later", "--per-line", "2"]);
    assert_eq!(column(&later, "/date"), ["later"; 2]);
    assert_eq!(column(&later, "/phrase/first/citation"), ["Enn. Ann. 1.1"; 2]);
}

#[test]
fn every_ranker_has_strengths() {
    let scratch = library();
    let index = Index::open(scratch.path("index")).unwrap();
    let probe = index.probe("murmurat argutis tremebunda cicada salictis").unwrap();
    let mut search = Search::default();
    search.k = 40;
    for rank in [Rank::Grammar, Rank::Shape, Rank::Hybrid] {
        search.rank = rank;
        let hits = index.search(&probe, &search).unwrap().hits;
        let strengths = index.strengths(&probe, &search, &hits).unwrap();
        assert!(strengths.is_sorted_by(|a, b| a >= b) && strengths[39] == Strength::Faint);
        assert!(rank == Rank::Grammar || strengths[0] == Strength::Strong, "{rank}");
    }
}

#[test]
fn the_apparatus_is_in_order_of_date_and_keeps_text_as_text() {
    let scratch = library();
    scratch.write("index/works.csv", "work,abbreviation\nennius.annales,<i>[Enn_]\n");
    let written =
        |format| scratch.ok(&["parallels", "Luc.", "--in", "@epic", "--format", format]).stdout;
    let markdown = written("markdown");
    assert!(markdown.starts_with("# Loci similes: Lucan, Bellum civile\n"), "{markdown}");
    let first = "argutis tremebunda cicada] **Verg. Aen. 1.1** murmurat \
                 *argutis tremebunda cicada* salictis\n";
    assert!(markdown.contains("## Luc. 1\n\n**1** "), "{markdown}");
    assert!(markdown.contains(first), "{markdown}");
    let ennius = markdown.find("&lt;i&gt;\\[Enn\\_\\] 1.1").unwrap();
    assert!(ennius < markdown.find("**Verg. Aen. 3.1").unwrap(), "{markdown}");
    assert!(markdown.contains("iam \\**purpureus*\\* "), "{markdown}");

    let page = written("html");
    assert!(page.contains("&lt;i&gt;[Enn_] 1.1") && page.contains("*<i>purpureus</i>*"), "{page}");
    assert!(!page.contains("http") && !page.contains("<script"));
}

#[test]
fn the_table_and_the_csv_give_what_the_json_does() {
    let scratch = library();
    let table = scratch.ok(&["parallels", "Luc. 1"]).stdout;
    for part in ["strong", "in 4 passages, first in Verg. Aen. 1.1", "the same verse in Gell. 1.1"]
    {
        assert!(table.contains(part), "{table}");
    }
    let csv = scratch.ok(&["parallels", "Luc. 1", "--format", "csv"]).stdout;
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let header = reader.headers().unwrap().clone();
    let row = reader.records().next().unwrap().unwrap();
    let cells: Vec<(&str, &str)> = header.iter().zip(&row).collect();
    assert!(cells.contains(&("strength", "strong")) && cells.contains(&("phrase_passages", "4")));
    assert!(cells.contains(&("same_verse", "Gell. 1.1; Macrob. Sat. 1.1")), "{cells:?}");
}
