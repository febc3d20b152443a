//! The reading room's scenes are the command line's.

mod common;
mod web_server;

use common::Scratch;
use serde_json::{Value, json};
use web_server::{TestServer, sample};

const FUNERAL: &str = "exemplum.nautae:1.27-1.31";

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// The words that an event's `places` point at, in the order of the text.
fn words_at(event: &Value, passages: &[Value]) -> String {
    let mut places: Vec<[usize; 2]> = serde_json::from_value(event["places"].clone()).unwrap();
    assert_eq!(passages[places[0][0]]["locus"], event["locus"], "the verb comes first");
    places.sort_unstable();
    let forms = places.iter().map(|&[line, word]| text(&passages[line]["words"][word]["form"]));
    forms.collect::<Vec<_>>().join(" ")
}

#[test]
fn scenes_are_the_rows_of_query() {
    let (scratch, server) = sample();
    for (params, options) in [
        ("k=3", "-k 3"),
        ("in=exemplum.milites&explain=true", "--in exemplum.milites --explain"),
        ("not_in=exemplum.milites&lean=manner", "--not-in exemplum.milites --lean manner"),
        ("lean=subject&ignore=names&ignore=shared", "--lean subject --ignore names,shared"),
        ("filter=rogum&later=true", "--filter rogum --later"),
    ] {
        let args: Vec<&str> = ["query", FUNERAL].into_iter().chain(options.split(' ')).collect();
        let target = format!("/api/scenes?q={FUNERAL}&{params}");
        assert_eq!(server.rows(&target, "hits"), scratch.rows(&args), "{params}");
        let csv = scratch.ok(&[&args[..], &["--format", "csv"]].concat()).stdout;
        assert_eq!(server.get(&format!("{target}&format=csv")).body, csv, "{params}");
    }
}

#[test]
fn an_events_places_are_its_words_in_the_passages_that_the_page_reads() {
    let (_scratch, server) = sample();
    let answer = server.json(&format!("/api/scenes?q={FUNERAL}&explain=true&context=0"));
    let query = answer["query"].as_array().unwrap();
    let mut events = 0;
    for hit in answer["hits"].as_array().unwrap() {
        let start = format!("{}:{}", text(&hit["work"]), text(&hit["locus"]));
        let found = server.rows(&format!("/api/passages?q={start}&k={}", hit["lines"]), "passages");
        let lines: Vec<&str> = found.iter().map(|passage| text(&passage["text"])).collect();
        assert_eq!(lines.join("\n"), hit["text"]);
        for pair in hit["explain"]["events"].as_array().unwrap() {
            assert_eq!(words_at(&pair["query"], query), pair["query"]["words"]);
            assert_eq!(words_at(&pair["hit"], &found), pair["hit"]["words"]);
            events += 1;
        }
    }
    assert!(events > 2, "{events}");
}

#[test]
fn passages_stop_at_the_end_of_their_work() {
    let (scratch, server) = sample();
    let passages = server.rows("/api/passages?q=exemplum.milites:1.1&k=1000", "passages");
    assert_eq!(passages.len(), scratch.rows(&["export", "exemplum.milites"]).len());
}

#[test]
fn a_typed_range_takes_its_full_form_unless_that_names_other_lines() {
    let scratch = Scratch::with_sample();
    let moved = [1, 3, 2, 4].map(|line| format!("<ex. mot. 1.{line}> Agricola agros colit."));
    scratch.write("exemplum.motum.tess", moved.join("\n"));
    scratch.ok(&["index", "exemplum.motum.tess"]);
    let server = TestServer::new(&scratch);
    let range = |typed: &str| server.json(&format!("/api/range?q={typed}"))["range"].clone();
    let funeral = json!({ "work": "exemplum.nautae", "locus": "1.27", "end": "1.31", "reference": FUNERAL,
"loci": ["1.27", "1.28", "1.29", "1.30", "1.31"] });
    assert_eq!(range("nautae 1.27-31"), funeral);
    assert_eq!(range("motum 1.2-4")["reference"], "motum 1.2-4");
    assert_eq!(range("nautae 1.27"), Value::Null);
    assert_eq!(range("nauta portum - videt"), Value::Null);
}

#[test]
fn any_two_lines_of_a_work_bound_a_scene() {
    let scratch = Scratch::new();
    let loci = ["8_or_9.1.1", "8_or_9.1.2", "8_or_9.1.3", "10.2", "10.3", "10.1"];
    let lines = loci.map(|locus| format!("<ex. mot. {locus}> Agricola agros colit."));
    scratch.write("exemplum.motum.tess", lines.join("\n"));
    scratch.ok(&["index", "exemplum.motum.tess"]);
    let server = TestServer::new(&scratch);
    for selected in [&loci[..3], &loci[3..]] {
        let target = format!("/api/scenes?q=exemplum.motum:{}-{}", selected[0], selected[2]);
        let query = server.rows(&target, "query");
        assert_eq!(query.iter().map(|line| text(&line["locus"])).collect::<Vec<_>>(), selected);
    }
}

#[test]
fn what_is_no_scene_is_refused() {
    let (_scratch, server) = sample();
    for (params, cause) in [
        ("k=3", "`q` is missing"),
        ("q=exemplum.nautae:1.3", "is no range"),
        ("q=exemplum.nautae:1.9-1.3", "runs backwards"),
        ("q=exemplum.nautae:1.3-1.9&k=51", "from 1 to 50"),
        ("q=exemplum.nautae:1.3-1.9&time_limit=0", "takes too long"),
        ("q=exemplum.nautae:1.3-1.9&lean=left", "subject, manner"),
        ("q=exemplum.nautae:1.3-1.9&ignore=verbs", "names, shared"),
        ("q=exemplum.nautae:1.3-1.9&rank=hybrid", "`rank` is no parameter"),
    ] {
        server.get(&format!("/api/scenes?{params}")).assert_refused(400, cause);
    }
}
