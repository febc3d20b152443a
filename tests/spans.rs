//! Parallels between spans: their extent, their order in time, and the models of a range. All the
//! Latin here was composed for these tests.

mod common;

use common::Scratch;
use serde_json::Value;

/// The sample, which stands for the rest of Latin, and some works, each as rows of `locus text`.
fn library(unit: &str, works: &[(&str, &[&str])]) -> Scratch {
    let scratch = Scratch::with_sample();
    for (work, rows) in works {
        let rows = rows.iter().map(|row| format!("<x {}\n", row.replacen(' ', "> ", 1)));
        scratch.write(&format!("texts/{work}.tess"), rows.collect::<String>());
    }
    scratch.ok(&["index", "texts", "--unit", unit]);
    scratch
}

/// Each line of Statius's has just one of Lucretius's words.
fn scattered() -> Scratch {
    library(
        "line",
        &[
            (
                "lucretius.de_rerum_natura",
                &[
                    "1.1 omnia nunc taceant.",
                    "1.2 dum tenuis per saxa cicada",
                    "1.3 sub viridi salicto",
                    "1.4 iam tremebunda sedet",
                    "1.5 atque hibiscum rodit.",
                    "2.1 pumice tecta nitent.",
                ],
            ),
            (
                "statius.thebaid",
                &[
                    "1.1 venimus huc igitur.",
                    "1.2 qualis ubi aestivo cicada die",
                    "1.3 pendet in extremo salicto",
                    "1.4 et canit hibiscum super",
                    "1.5 pumice fulta domus.",
                ],
            ),
        ],
    )
}

fn texts<'a>(rows: &'a [Value], field: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row.pointer(field).unwrap().as_str().unwrap()).collect()
}

#[test]
fn the_links_of_several_lines_make_one_entry_that_keeps_to_its_poem() {
    let scratch = scattered();
    let rows = scratch.rows(&["parallels", "statius.thebaid", "--in", "lucretius.*"]);
    let spanning = Vec::from_iter(rows.iter().filter(|row| row["source"]["locus"] != "2.1"));
    let [row] = spanning[..] else { panic!("{rows:?}") };
    assert_eq!([&row["target"]["locus"], &row["target"]["end"]], ["1.2", "1.4"]);
    assert_eq!([&row["source"]["end"], &row["citation"]], ["1.5", "Lucr. 1.2-5"]);
    assert_eq!(row["source"]["text"].as_str().unwrap().lines().count(), 4);
    assert!(
        row["reason"].as_str().unwrap().starts_with("shares cicada, salicto, hibiscum"),
        "{row}"
    );

    let apparatus = scratch.ok(&["parallels", "statius.thebaid", "--format", "markdown"]).stdout;
    let quoted = "*cicada* | sub viridi *salicto* | iam tremebunda sedet | atque *hibiscum*";
    assert!(apparatus.contains(quoted), "{apparatus}");
}

#[test]
fn a_query_gives_the_span_and_the_reason_that_the_book_does() {
    let scratch = scattered();
    let entry =
        &scratch.rows(&["parallels", "Stat. Theb. 1.3", "--earlier", "--not-in", "exemplum.*"])[0];
    let hit =
        &scratch.rows(&["query", "Stat. Theb. 1.3", "--earlier", "--not-in", "exemplum.*"])[0];
    assert_eq!([&hit["reason"], &hit["span"]], [&entry["reason"], &entry["source"]]);
    assert_eq!(hit["citation"], entry["citation"]);
}

#[test]
fn a_line_alone_gets_the_entries_that_it_has_in_its_book() {
    let scratch = Scratch::with_sample();
    let book = scratch.rows(&["parallels", "exemplum.milites:1", "--all"]);
    let number =
        |row: &Value, end: &str| row["target"][end].as_str().unwrap()[2..].parse::<u32>().unwrap();
    assert!(book.iter().any(|row| number(row, "locus") < number(row, "end")));
    for line in [1, 9, 20, 31] {
        let alone = scratch.rows(&["parallels", &format!("exemplum.milites:1.{line}"), "--all"]);
        let covering =
            book.iter().filter(|row| (number(row, "locus")..=number(row, "end")).contains(&line));
        assert!(!alone.is_empty() && alone.iter().eq(covering), "line {line}");
    }
}

#[test]
fn a_sentence_is_one_over_a_section_mark_and_an_initial_is_no_shared_word() {
    let scratch = library(
        "sentence",
        &[
            ("sallust.catilina", &["1.1 Tum Q. Marcius tremebundas cicadas sub salicto collegit."]),
            (
                "tacitus.agricola",
                &[
                    "1.1 Haec omnia apud nos vera fuisse constat. Postea in urbem reversus Q. Marcius tremebundas",
                    "1.2 cicadas mercatoribus Graecis magno pretio vendidit. Nemo tamen eorum quae narrabat credidit.",
                ],
            ),
        ],
    );
    let rows = scratch.rows(&["parallels", "tacitus.agricola", "--in", "sallust.*"]);
    assert_eq!(
        texts(&rows, "/target/text"),
        [
            "Postea in urbem reversus Q. Marcius tremebundas\ncicadas mercatoribus Graecis magno pretio vendidit."
        ]
    );
    assert!(
        texts(&rows, "/reason")[0].starts_with("shares Marcius, tremebundas, cicadas"),
        "{rows:?}"
    );
}

#[test]
fn the_bible_is_the_source_of_those_who_quote_it_whatever_its_date() {
    let scratch = library(
        "line",
        &[
            ("jerome.vulgate", &["John.1.1 et cicada sub salicto tacuit"]),
            ("tertullian.apologeticum", &["1.1 legimus enim cicada sub salicto tacuit tremebunda"]),
            ("juvencus.historia_evangelica", &["1.1 tum cicada sub salicto tacuit tremebunda"]),
        ],
    );
    let rows = scratch.rows(&["parallels", "juvencus.*", "--earlier"]);
    let row = &rows[0];
    assert_eq!([&row["source"]["work"], &row["date"]], ["jerome.vulgate", "earlier"]);
    assert_eq!(row["same_verse"][0]["work"], "tertullian.apologeticum");
    assert_eq!(row["phrase"]["first"]["work"], "jerome.vulgate");
    assert_eq!(
        scratch.rows(&["query", "juvencus.historia_evangelica:1.1", "--earlier"])[0]["work"],
        "jerome.vulgate"
    );
}

#[test]
fn a_book_has_its_own_date_and_an_overlap_counts_by_its_chance() {
    let line = "murmurat argutis tremebunda cicada salictis";
    let scratch = library(
        "line",
        &[
            ("propertius.elegies", &[&format!("1.1.1 {line}"), &format!("4.1.1 {line}")]),
            ("ovid.amores", &["1.1.1 stridet in argutis tremebunda cicada viretis"]),
        ],
    );
    let found = |line, era: &[&str]| {
        scratch.rows(&[&["parallels", line, "--all", "--in", "ovid.*"], era].concat())
    };
    assert!(found("Prop. 1.1.1", &["--earlier"]).is_empty());
    assert_eq!(found("Prop. 1.1.1", &[])[0]["date"], "later");
    let [earlier, later] =
        ["--earlier", "--later"].map(|era| found("Prop. 4.1.1", &[era]).remove(0));
    assert_eq!(earlier["date"], "overlapping");
    assert!(earlier["likelihood"].as_f64() < later["likelihood"].as_f64(), "{earlier} {later}");

    scratch.write("index.works.csv", "work,date\npropertius.elegies,AD 20\n");
    assert_eq!(found("Prop. 1.1.1", &["--earlier"])[0]["date"], "earlier");
}

#[test]
fn the_same_words_count_for_more_in_a_work_that_the_author_plainly_reads() {
    let phrases = [
        "cicada salicto",
        "hibiscum pumice",
        "myrica papavere",
        "anethum violario",
        "corylus lappa",
        "fuco apiastro",
        "cucumis betula",
        "fragum serpyllo",
    ];
    let rows = |lead: &str, phrases: &[&str]| {
        let lines = ["tremebunda ciconia"].iter().chain(phrases).zip(21..);
        Vec::from_iter(lines.map(|(words, poem)| format!("{poem}.1 {lead} {words}.")))
    };
    let works = [
        ("catullus.carmina", rows("hic est", &phrases)),
        ("lucretius.de_rerum_natura", rows("sed non", &[])),
        ("statius.thebaid", rows("iam nunc", &phrases)),
    ];
    let works = works
        .each_ref()
        .map(|(work, rows)| (*work, Vec::from_iter(rows.iter().map(String::as_str))));
    let scratch = library("line", &works.each_ref().map(|(work, rows)| (*work, &rows[..])));
    let rows = scratch.rows(&["parallels", "Stat. Theb. 21.1", "--earlier", "--all"]);
    assert_eq!(texts(&rows, "/citation")[..2], ["Catull. 21.1", "Lucr. 21.1"]);
    let reasons = texts(&rows, "/reason");
    assert!(
        reasons[0].ends_with("Stat. Theb. often echoes Catull.") && !reasons[1].contains("echoes"),
        "{reasons:?}"
    );
}

#[test]
fn a_range_has_its_models_and_the_scenes_of_its_kind() {
    let scratch = scattered();
    let rows = scratch.rows(&["query", "Stat. Theb. 1.1-5", "--explain", "-k", "6"]);
    let model = rows.iter().find(|row| row["work"] == "lucretius.de_rerum_natura").unwrap();
    assert_eq!([&model["heading"], &model["citation"]], ["its models", "Lucr. 1.2-5"]);
    assert!(texts(&rows, "/heading").contains(&"scenes of its kind") && rows.len() == 6);
    assert!(rows.is_sorted_by(|a, b| a["score"].as_f64() >= b["score"].as_f64()));
    let parts = model["explain"]["parts"].as_array().unwrap().iter();
    let sum: f64 = parts.map(|part| part["value"].as_f64().unwrap()).sum();
    assert!((sum - model["score"].as_f64().unwrap()).abs() < 1e-4, "{model}");

    let later = scratch.ok(&["query", "Lucr. 1.1-5", "--later"]).stdout;
    assert!(later.contains("Its imitations\n") && later.contains("Stat. Theb. 1.2-4"), "{later}");
    let leaning = scratch.rows(&["query", "Stat. Theb. 1.1-5", "--lean", "subject"]);
    assert!(texts(&leaning, "/heading").iter().all(|&heading| heading == "scenes of its kind"));
}

#[test]
fn eval_counts_what_parallels_shows_beside_a_plain_text_search() {
    let scratch = scattered();
    let rows = [
        "1.3,lucretius.de_rerum_natura,1.4",
        "1.1,exemplum.nautae,2.30",
        "1.2,statius.thebaid,1.5",
    ];
    let rows = rows.map(|row| format!("statius.thebaid,{row}\n")).concat();
    scratch.write("list.csv", format!("target_work,target,source_work,source\n{rows}"));
    let figures = scratch.rows(&["eval", "list.csv", "--parallels", "--earlier"]);
    assert_eq!(texts(&figures, "/method"), ["parallels", "bm25"]);
    assert!(
        figures.iter().all(|figure| figure["rows"] == 2 && figure["found"] == 1),
        "{figures:?}"
    );
    let elsewhere = scratch.rows(&["eval", "list.csv", "--parallels", "--not-in", "lucretius.*"]);
    assert_eq!(elsewhere[0]["found"], 0);
    assert!(
        scratch.run(&["eval", "list.csv", "--earlier"]).stderr.contains("goes with --parallels")
    );
}
