//! The reading room's constructions are the command line's.

mod common;
mod web_server;

use common::{Scratch, data};
use serde_json::{Value, json};
use web_server::{TestServer, sample};

const LINE: &str = "exemplum.milites:1.3";
const PAIR: &str = "a=[adjective] ... [noun agrees:a]";

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn encoded(value: &str) -> String {
    value.bytes().map(|byte| format!("%{byte:02X}")).collect()
}

fn find(pattern: &str, params: &str) -> String {
    format!("/api/find?pattern={}&{params}", encoded(pattern))
}

fn built(server: &TestServer, line: &str, keep: &str) -> String {
    let answer = server.json(&format!("/api/like?q={}&keep={keep}", encoded(line)));
    text(&answer["construction"]).to_owned()
}

/// The names of all that can be kept of a line.
fn choices(server: &TestServer, line: &str) -> Vec<String> {
    let answer = server.json(&format!("/api/like?q={}", encoded(line)));
    let words = answer["features"].as_array().unwrap().iter();
    let features = words.flat_map(|word| word.as_array().unwrap()).map(|it| &it["choice"]);
    features.chain(answer["kept"].as_array().unwrap()).map(|it| text(it).to_owned()).collect()
}

/// Holds each line against the pattern that keeps all of it, and one that keeps a random part.
fn assert_lines_fit_their_patterns(server: &TestServer, passages: &[Value]) {
    assert!(!passages.is_empty());
    let mut rng = fastrand::Rng::with_seed(20);
    for passage in passages {
        let line = format!("{}:{}", text(&passage["work"]), text(&passage["locus"]));
        let mut kept = choices(server, &line);
        for _ in 0..2 {
            let pattern = built(server, &line, &kept.join(" "));
            let found = server.json(&find(&pattern, &format!("in={}", encoded(&line))));
            let mut rows = found["rows"].as_array().unwrap().iter();
            assert!(rows.any(|row| row["locus"] == passage["locus"]), "{line}: {pattern}");
            kept.retain(|choice| choice == "1.word" || rng.u8(..3) > 0);
        }
    }
}

#[test]
fn matches_and_rates_are_the_rows_of_find() {
    let (scratch, server) = sample();
    for (params, options) in [
        ("k=1000", "-k 1000"),
        ("k=1000&in=exemplum.nautae&filter=-et", "--in exemplum.nautae --filter=-et"),
        ("count=true&not_in=exemplum.nautae", "--count --not-in exemplum.nautae"),
    ] {
        let args: Vec<&str> = ["find", PAIR].into_iter().chain(options.split(' ')).collect();
        assert_eq!(server.rows(&find(PAIR, params), "rows"), scratch.rows(&args), "{params}");
        let csv = scratch.ok(&[&args[..], &["--format", "csv"]].concat()).stdout;
        assert_eq!(server.get(&find(PAIR, &format!("{params}&format=csv"))).body, csv, "{params}");
    }
    let all = scratch.rows(&["find", "[noun]"]);
    let page = server.json(&find("[noun]", "offset=3&k=2"));
    assert_eq!((&page["rows"], &page["total"]), (&json!(all[3..5]), &json!(all.len())));
}

#[test]
fn authors_are_in_order_of_date_and_narrow_the_matches() {
    let scratch = Scratch::new();
    // The lines are composed; only the works' names are the poets'.
    for (work, lines) in [
        ("ovid.amores", &["Nauta portum videt.", "Venit."][..]),
        ("ovid.fasti", &["Agricola agros colit.", "Abit."]),
        ("vergil.aeneid", &["Miles portam frangit."]),
        ("schedula", &["Currit."]),
    ] {
        let tagged = lines.iter().zip(1..).map(|(line, n)| format!("<{work} 1.{n}> {line}\n"));
        scratch.write(&format!("texts/{work}.tess"), tagged.collect::<String>());
    }
    scratch.ok(&["index", "texts", "--unit", "line"]);
    let server = TestServer::new(&scratch);
    let answer = server.json(&find("[] [] []", "author=Ovid"));
    let authors = answer["authors"].as_array().unwrap().iter();
    let figures = authors.map(|it| json!([it["author"], it["count"], it["passages"]]));
    let expected = json!([["Vergil", 1, 1], ["Ovid", 2, 4], ["schedula", 0, 1]]);
    assert_eq!(figures.collect::<Value>(), expected);
    let works = answer["rows"].as_array().unwrap().iter().map(|row| text(&row["work"]));
    assert_eq!(works.collect::<Vec<_>>(), ["ovid.amores", "ovid.fasti"]);
    assert_eq!(server.rows(&find("[]", "by_date=true"), "rows")[0]["work"], "vergil.aeneid");
}

#[test]
fn a_line_starts_with_the_pattern_of_the_command_line_and_is_loosened() {
    let (scratch, server) = sample();
    let usual = server.json(&format!("/api/like?q={LINE}"));
    assert_eq!(text(&usual["construction"]), scratch.ok(&["find", "--like", LINE]).stdout.trim());
    for (keep, pattern) in [
        ("start order adjacent 1.word 2.word 2.lemma 4.word", "^ [] [lemma:hostis] ... []"),
        (
            "start end order 3.word 3.agrees 4.word 4.case",
            "[agrees:portam] ... portam=[accusative]",
        ),
        ("end 3.word 3.agrees 3.number 7.word 7.part", "[singular] and [finite] $"),
    ] {
        assert_eq!(built(&server, LINE, keep), pattern);
    }
    let stale = server.json(&format!("/api/like?q={LINE}&keep=7.word 7.case"));
    assert_eq!(stale["notes"], json!(["the line has no `7.case` to keep"]));
}

#[test]
fn a_line_fits_whatever_is_built_from_it() {
    let (scratch, server) = sample();
    assert_lines_fit_their_patterns(&server, &scratch.rows(&["export", "exemplum.milites"]));
}

#[test]
#[ignore = "needs the real data"]
fn real_lines_fit_whatever_is_built_from_them() {
    let scratch = Scratch::new();
    scratch.ok(&["index", data("corpus/catullus.carmina.tess").to_str().unwrap()]);
    let lines: Vec<Value> = scratch.rows(&["export"]).into_iter().step_by(5).collect();
    assert_lines_fit_their_patterns(&TestServer::new(&scratch), &lines);
}

#[test]
fn every_ready_pattern_can_be_searched_for() {
    let (_scratch, server) = sample();
    for ready in server.rows("/api/constructions", "constructions") {
        assert_eq!(server.get(&find(text(&ready["pattern"]), "")).status, 200, "{ready}");
    }
}

#[test]
fn mistakes_and_too_much_work_are_refused() {
    let (_scratch, server) = sample();
    for (target, cause) in [
        ("/api/find".to_owned(), "`pattern` is missing"),
        (find("[noun ablatve]", ""), "[noun ablatve]\n        ^^^^^^^"),
        (find("[noun]", "author=Ennius"), "`Ennius` is not among"),
        (find("[noun]", "time_limit=0"), "takes too long"),
        (find("[leaving]", "time_limit=0"), "takes too long"),
        (find("[noun]", "time_limit=20001"), "from 0 to 20000"),
        (format!("/api/like?q={LINE}&keep=order"), "keep one at least"),
        ("/api/like?q=exemplum.milites:1.3-1.5".to_owned(), "is a range"),
    ] {
        server.get(&target).assert_refused(400, cause);
    }
}
