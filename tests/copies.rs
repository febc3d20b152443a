//! One text in two files or under two names, and how editions are cited. The Latin is composed.

mod common;

use common::{Scratch, data, repo};
use serde_json::Value;

const NAUTAE: &str = "exemplum.nautae";

fn sample() -> String {
    std::fs::read_to_string(repo("sample/exemplum.nautae.tess")).unwrap()
}

/// The sample in TEI, with other letters and its lines counted through.
fn edition() -> String {
    let lines = sample().replace('v', "u");
    let lines = lines
        .lines()
        .filter_map(|row| row.split_once('>'))
        .map(|(_, text)| format!("<l>{text}</l>"));
    format!(
        "<TEI><teiHeader><titleStmt><title>Nautae</title></titleStmt></teiHeader><text><body>{}</body></text></TEI>",
        lines.collect::<String>()
    )
}

fn works_of(rows: &[Value]) -> Vec<&str> {
    rows.iter().map(|row| row["work"].as_str().unwrap()).collect()
}

#[test]
fn a_copy_under_another_name_is_not_searched_beside_its_original() {
    let scratch = Scratch::with_sample();
    let found = |args: &[&str]| scratch.rows(&[&["find", "[word:cervos]"], args].concat());
    let before = found(&[]);
    scratch.write("alius.nautae.tess", sample());
    let said = scratch.ok(&["index", "alius.nautae.tess"]).stderr;
    assert!(
        said.contains("alius.nautae is a copy or another edition of exemplum.nautae"),
        "{said}"
    );
    assert_eq!(found(&[]), before);
    assert_eq!(works_of(&found(&["--in", "alius.nautae"]))[0], "alius.nautae");
    assert_eq!(works_of(&scratch.rows(&["show", "Naut. 1.3"])), [NAUTAE]);
    for (line, twin) in [("exemplum.nautae:1.3", "alius.nautae"), ("alius.nautae:1.3", NAUTAE)] {
        assert!(!works_of(&scratch.rows(&["query", line, "--rank", "hybrid"])).contains(&twin));
    }
    let pairs =
        scratch.rows(&["compare", "--target", NAUTAE, "--source", "alius.nautae", "--top", "3"]);
    assert_eq!(pairs.len(), 3);
    scratch.ok(&["remove", NAUTAE]);
    assert_eq!(found(&[]).len(), before.len());
}

#[test]
fn a_better_edition_takes_the_place_of_the_old_and_keeps_what_the_reader_did() {
    let scratch = Scratch::with_sample();
    let mut row = scratch.rows(&["export", "exemplum.nautae:2.12"]).remove(0);
    row["words"][0]["lemma"] = "matrona".into();
    scratch.write("edit.jsonl", row.to_string());
    scratch.ok(&["index", "edit.jsonl"]);
    let text = row["text"].as_str().unwrap();
    scratch.write("index.kept.csv", format!("verdict,target,source,source_text\nkept,exemplum.milites:2.17,exemplum.nautae:2.12,\"{text}\"\n"));

    scratch.write("texts/exemplum.nautae.tess", sample());
    scratch.write("texts/exemplum.nautae.xml", edition());
    assert!(scratch.ok(&["index", "texts"]).stderr.contains("and takes its place"));
    assert!(scratch.ok(&["index", "texts"]).stderr.contains("passed over, since"));
    let lines = scratch.rows(&["export", NAUTAE]);
    assert_eq!(lines.len(), sample().lines().filter(|row| row.contains('>')).count());
    let line = lines.iter().find(|line| line["text"] == text).unwrap();
    assert_eq!(line["words"][0]["lemma"], "matrona");
    assert_eq!(scratch.rows(&["kept"])[0]["source_place"]["locus"], line["locus"]);
}

#[test]
fn a_work_is_cited_as_editors_cite_it_whatever_its_file_numbers() {
    let scratch = Scratch::new();
    for (file, loci) in [
        ("prudentius.psychomachia.tess", &["1.1", "2.1", "2.2"][..]),
        ("prudentius.contra_symmachum.tess", &["1.pr.1", "1.1.1", "2.pr.1", "2.1.1", "2.1.2"]),
        ("terence.andria.tess", &["5.1.833", "5.1.834"]),
        ("pliny_the_elder.naturalis_historia.part.1.tess", &["2.5", "2.6"]),
    ] {
        scratch.write(
            &format!("texts/{file}"),
            loci.iter()
                .map(|it| format!("<x {it}> Nauta ratem solvit\n"))
                .collect::<Vec<_>>()
                .concat(),
        );
    }
    scratch.ok(&["index", "texts"]);
    for (cited, locus) in [
        ("Prudent. Psych. 1", "2.1"),
        ("Prudent. C. Symm. 2.1", "2.1.1"),
        ("Prudent. C. Symm. 1.pr.1", "1.pr.1"),
        ("Ter. An. 833", "5.1.833"),
        ("Plin. HN (by chapter) 2.5", "2.5"),
    ] {
        assert_eq!(scratch.rows(&["show", cited])[0]["locus"], locus);
        for command in [&["query"][..], &["query", "--rank", "shape"], &["show"], &["scan"]] {
            let table = scratch.ok(&[command, &[cited]].concat()).stdout;
            assert!(table.starts_with(&format!("{cited}  ")), "{table}");
        }
    }
    assert_eq!(scratch.rows(&["show", "C. Symm. 2.1-2"]).len(), 2);
    for command in [&["find", "[]"][..], &["compare", "--target", "terence.*", "--source", "*"]] {
        let table = scratch.ok(command).stdout;
        assert!(table.contains("Ter. An. 834 ") && !table.contains("andria"), "{table}");
    }
}

#[test]
#[ignore = "needs the real data"]
fn one_command_gives_a_library_in_which_every_work_is_known_and_held_once() {
    let scratch = Scratch::new();
    scratch.ok(&["fetch", "corpus", "--index", "--from", data("").to_str().unwrap()]);
    let works = scratch.rows(&["info"]);
    for work in &works {
        assert!(
            ["author", "title", "abbreviation", "date"].iter().all(|it| work[it].is_string()),
            "{work}"
        );
        assert!(!work["note"].as_str().unwrap_or_default().contains("a copy"), "{work}");
    }
    assert_eq!(works.iter().find(|it| it["work"] == "martial.epigrams").unwrap()["passages"], 9461);
    for (cited, opening) in [
        ("Ov. Met. 3.353", "multi illum"),
        ("Psych. 1", "christe"),
        ("Hyg. Fab. 2.1", "ino cadmi"),
        ("C. Symm. 1.1", "credebam"),
        ("Phaedr. 1.1.1", "ad rivum"),
        ("Mart. 1.1.1", "hic est"),
    ] {
        let text = scratch.rows(&["show", cited])[0]["text"].as_str().unwrap().to_lowercase();
        assert!(text.starts_with(opening), "{cited}: {text}");
    }
}
