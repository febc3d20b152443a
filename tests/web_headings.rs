//! The reading room's kinds of parallel, and its margin.

mod common;
mod web_server;

use common::Scratch;
use serde_json::Value;
use web_server::TestServer;

const LINE: &str = "exemplum.echo:1.2";

/// The sample, and three composed lines of which the second repeats one of the sample's.
fn with_echo() -> (Scratch, TestServer) {
    let scratch = Scratch::with_sample();
    scratch.write(
        "exemplum.echo.tess",
        "<ex. ech. 1.1> Puella laeta rosas carpit.\n\
         <ex. ech. 1.2> ferox hostis altam portam ferreo ariete frangit.\n\
         <ex. ech. 1.3> Senex fabulam narrat.\n",
    );
    scratch.ok(&["index", "exemplum.echo.tess"]);
    let server = TestServer::new(&scratch);
    (scratch, server)
}

fn jsonl(scratch: &Scratch, command: &str) -> Vec<Value> {
    scratch.rows(&Vec::from_iter(command.split(' ')))
}

#[test]
fn kinds_are_the_command_lines_headings_with_a_strength() {
    let (scratch, server) = with_echo();
    let mut hits = server.rows(&format!("/api/kinds?q={LINE}&k=3"), "hits");
    assert_eq!(hits[0]["strength"], "strong");
    assert_eq!(hits[2]["strength"], "faint");
    assert_eq!(server.rows(&format!("/api/kinds?q={LINE}&k=3&kind=event"), "hits"), hits[3..6]);
    for hit in &mut hits {
        hit.as_object_mut().unwrap().retain(|key, _| key != "kind");
    }
    assert_eq!(hits, jsonl(&scratch, &format!("query {LINE} --rank all -k 3")));
}

#[test]
fn a_kind_takes_bounds_on_shared_words() {
    let (scratch, server) = with_echo();
    let hits = server.rows(&format!("/api/kinds?q={LINE}&kind=build&shared=0..0&k=1"), "hits");
    let expected = jsonl(&scratch, &format!("query {LINE} --rank shape --shared 0..0"));
    assert_eq!(hits[0]["text"], expected[0]["text"]);

    server.get(&format!("/api/kinds?q={LINE}&kind=rhyme")).assert_refused(400, "words, event");
    server.get("/api/kinds?text=nauta venit&earlier=true").assert_refused(400, "has none");
}

#[test]
fn the_margin_marks_the_lines_whose_best_parallel_is_strong() {
    let (scratch, server) = with_echo();
    let mut strong = jsonl(&scratch, "parallels exemplum.milites");
    strong.retain(|row| row["strength"] == "strong");
    let marks = server.rows("/api/margin?from=exemplum.milites:1.1", "marks");
    let holds = |span: &Value, line: &Value| {
        span["text"].as_str().unwrap().contains(line["text"].as_str().unwrap())
    };
    let is_of = |mark: &Value, row: &Value| holds(&row["target"], &mark["target"]);
    assert!(strong.iter().all(|row| marks.iter().any(|mark| is_of(mark, row))));
    for mark in &marks {
        assert!(
            strong.iter().any(|row| is_of(mark, row) && holds(&row["source"], &mark["source"]))
        );
    }

    let marks = server.rows("/api/margin?from=exemplum.milites:1.3&lines=1", "marks");
    assert_eq!(marks.len(), 1);
    assert_eq!(marks[0]["source"]["work"], "exemplum.echo");
    server.get("/api/margin").assert_refused(400, "`from` is missing");
    server.get(&format!("/api/margin?from={LINE}&lines=101")).assert_refused(400, "1 to 100");
}

#[test]
fn a_reason_spells_its_words_as_the_texts_do() {
    let scratch = Scratch::new();
    scratch.write("exemplum.lupus.tess", "<ex. lup. 1> Lupus a iuvene necatus est.\n");
    scratch.ok(&["index", "exemplum.lupus.tess"]);
    let server = TestServer::new(&scratch);
    let hits = server.rows("/api/kinds?text=venator aprum interficit&kind=event", "hits");
    let reason = hits[0]["reason"].as_str().unwrap();
    assert!(reason.contains("doer: venator ~ iuvene"), "{reason}");
}
