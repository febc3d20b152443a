//! The reading room's API gives the command line's answers.

mod common;
mod web_server;

use common::Scratch;
use serde_json::{Value, json};
use web_server::{Reply, TestServer, sample};

const LINE: &str = "exemplum.milites:1.3";
const COMPARE: &str = "/api/compare?target=exemplum.milites&source=exemplum.nautae";

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// Indexes a work of one-word lines with given trees, since anything more is slow to label.
fn add_work(scratch: &Scratch, work: &str, loci: impl Iterator<Item = String>) {
    let mut rows = Vec::new();
    for (at, locus) in loci.enumerate() {
        let acts = " (act et)".repeat(at % 5);
        let tree = format!("(event (trip (unk et){acts}))");
        rows.push(json!({ "work": work, "locus": locus, "text": "et", "tree": tree }).to_string());
    }
    let file = format!("{work}.jsonl");
    scratch.write(&file, rows.join("\n"));
    scratch.ok(&["index", &file, "--unit", "line"]);
}

fn books(books: usize, lines: usize) -> impl Iterator<Item = String> {
    (1..=books).flat_map(move |book| (1..=lines).map(move |line| format!("{book}.{line}")))
}

fn loci(lines: &Value) -> Vec<Value> {
    lines.as_array().unwrap().iter().map(|line| line["locus"].clone()).collect()
}

fn locus_numbers(locus: &Value) -> Vec<u32> {
    locus.as_str().unwrap().split('.').map(|number| number.parse().unwrap()).collect()
}

fn holds(stretch: &Value, passage: &Value) -> bool {
    let range = locus_numbers(&stretch["from"])..=locus_numbers(&stretch["to"]);
    range.contains(&locus_numbers(&passage["locus"]))
}

fn locus_and_count(row: &Value) -> [&Value; 2] {
    [&row["locus"], &row["count"]]
}

/// It has 484 million pairs, nearly all of which tie: far more work than a test waits for.
fn start_long_comparison(server: &TestServer, top: usize) -> Reply {
    server.get(&format!("/api/compare?target=longum:1-22&source=longum:2-23&wait=0&top={top}"))
}

#[test]
fn hits_are_the_rows_of_query() {
    let (scratch, server) = sample();
    for (params, options) in [
        ("k=10", "-k 10 --rank grammar"),
        (
            "in=exemplum.nautae&shared=0..0&explain=true",
            "--in exemplum.nautae --shared 0..0 --explain --rank grammar",
        ),
        (
            "not_in=exemplum.milites:1&filter=et&k=3",
            "--not-in exemplum.milites:1 --filter et -k 3 --rank grammar",
        ),
        ("weights=1,0,2&min_score=0.8&exact=1", "--weights 1,0,2 --min-score 0.8 --exact"),
        ("rank=shape&explain=true", "--rank shape --explain"),
        ("rank=hybrid&explain=true", "--rank hybrid --explain"),
    ] {
        let rows = scratch.rows(&words(&format!("query {LINE} {options}")));
        assert_eq!(server.rows(&format!("/api/query?q={LINE}&{params}"), "hits"), rows, "{params}");
    }
    let typed = server.json("/api/query?q=miles portam frangit");
    assert_eq!(
        typed["hits"],
        json!(scratch.rows(&["query", "miles portam frangit", "--rank", "grammar"]))
    );
    assert_eq!(typed["stored"], false);
    let tree = "(event (trip (act (act-verb cano))))";
    let rows = scratch.rows(&["query", "--tree", tree]);
    assert_eq!(server.rows(&format!("/api/query?tree={tree}"), "hits"), rows);
}

#[test]
fn context_stays_inside_the_work_and_pieces_spell_the_text() {
    let (_scratch, server) = sample();
    let found = server.json("/api/query?q=ex. naut. 1.2&context=2");
    assert_eq!(loci(&found["query"]["before"]), ["1.1"]);
    assert_eq!(loci(&found["query"]["after"]), ["1.3", "1.4"]);
    for hit in server.rows("/api/query?q=ex. naut. 1.2&context=0", "hits") {
        let pieces: Vec<String> = serde_json::from_value(hit["pieces"].clone()).unwrap();
        assert_eq!(hit["text"], pieces.concat());
        let forms = hit["words"].as_array().unwrap().iter().map(|word| word["form"].as_str());
        assert!(forms.eq(pieces.iter().skip(1).step_by(2).map(|piece| Some(&**piece))));
        assert_eq!(hit["outline"]["label"], "event");
    }
}

fn command_csv(scratch: &Scratch, command: &str) -> String {
    scratch.ok(&words(&format!("{command} --format csv"))).stdout
}

#[test]
fn downloads_are_the_command_lines_files() {
    let scratch = Scratch::with_sample();
    // Long enough for intervals, as the sample is not.
    add_work(&scratch, "longum", books(2, 61));
    let server = TestServer::new(&scratch);
    let compare = "compare --target exemplum.milites --source exemplum.nautae --top 30";
    let mut cases = vec![
        (format!("/api/query?q={LINE}"), format!("query {LINE} --rank grammar")),
        (format!("/api/kinds?q={LINE}"), format!("query {LINE}")),
        (
            format!("/api/query?q={LINE}&explain=1"),
            format!("query {LINE} --explain --rank grammar"),
        ),
        (format!("{COMPARE}&top=30"), compare.into()),
        (format!("{COMPARE}&top=30&explain=1"), format!("{compare} --explain")),
        ("/api/stats?selection=exemplum.*&by=book".into(), "stats exemplum.* --by book".into()),
        ("/api/patterns?selection=exemplum.*".into(), "patterns exemplum.* --by selection".into()),
        (
            "/api/occurrences?selection=exemplum.*&pattern=act,act-neg".into(),
            "patterns exemplum.* --find act,act-neg".into(),
        ),
    ];
    for route in ["stats", "patterns"] {
        for [first, second] in [["longum:1", "longum:2"], ["exemplum.nautae", "longum"]] {
            cases.push((
                format!("/api/{route}?selection={first}&selection={second}&differences=1"),
                format!("{route} {first} {second} --differences"),
            ));
        }
    }
    for (target, command) in cases {
        let reply = server.get(&format!("{target}&format=csv"));
        assert!(reply.head.contains("attachment"), "{}", reply.head);
        assert!(reply.body.lines().count() > 1, "{target}");
        assert_eq!(reply.body, command_csv(&scratch, &command), "{target}");
    }

    // The server counts each selection's runs in the other too, so it has further rows.
    let both = server.get("/api/patterns?selection=exemplum.nautae&selection=longum&format=csv");
    for line in command_csv(&scratch, "patterns exemplum.nautae longum").lines() {
        assert!(both.body.lines().any(|server_line| server_line == line), "{line}");
    }
}

#[test]
fn differences_keep_the_columns_that_scripts_read() {
    let scratch = Scratch::new();
    add_work(&scratch, "longum", books(2, 61));
    let file = command_csv(&scratch, "stats longum:1 longum:2 --differences --label act");
    let lines: Vec<&str> = file.lines().collect();
    assert_eq!(
        lines[0],
        "\u{feff}label,first,first_count,first_rate,second,second_count,second_rate,per,\
         difference,low,high,ratio,effect,effect_low,effect_high,clear,\
         first_name,second_name,interval,effect_interval"
    );
    let cells: Vec<&str> = lines[1].split(',').map(|cell| cell.trim_start_matches('\'')).collect();
    assert_eq!(cells[16..18], ["longum:1", "longum:2"]);
    assert_eq!(cells[18], cells[9..11].join(" "));
    assert_eq!(cells[19], cells[13..15].join(" "));
}

#[test]
fn notes_are_the_commands_and_name_no_flag() {
    let scratch = Scratch::with_sample();
    add_work(&scratch, "longum", books(1, 60));
    let server = TestServer::new(&scratch);
    let target = "/api/stats?selection=exemplum.nautae&selection=longum&differences=1";
    let notes = server.rows(target, "notes");
    let stderr = scratch.ok(&words("stats exemplum.nautae longum --differences")).stderr;
    assert_eq!(notes.len(), stderr.lines().count());
    for note in notes.iter().map(|note| note.as_str().unwrap()) {
        assert!(stderr.contains(note) && !note.contains("--"), "{note}");
    }
    assert!(stderr.contains("--per word"), "{stderr}");
}

#[test]
fn the_cells_of_a_map_divide_the_pairs_of_compare() {
    let (scratch, server) = sample();
    let command = "compare --target exemplum.milites --source exemplum.nautae --top 40";
    let map = server.json(&format!("{COMPARE}&top=40&k=40"));
    assert_eq!(map["pairs"], json!(scratch.rows(&words(command))));

    let cells: Vec<Vec<usize>> = serde_json::from_value(map["cells"].clone()).unwrap();
    assert_eq!(cells.iter().flatten().sum::<usize>(), 40);
    for (row, counts) in cells.iter().enumerate() {
        for (column, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            let cell = format!("{COMPARE}&top=40&k=40&row={row}&column={column}");
            let pairs = server.rows(&cell, "pairs");
            assert_eq!(pairs.len(), count);
            assert!(pairs.iter().all(|pair| holds(&map["rows"][row], &pair["target"])));
            assert!(pairs.iter().all(|pair| holds(&map["columns"][column], &pair["source"])));
        }
    }
    assert_eq!(server.rows(&format!("{COMPARE}&top=40&offset=39"), "pairs")[0]["rank"], 40);
}

#[test]
fn long_comparisons_are_bounded_and_leave_queries_answered() {
    let scratch = Scratch::new();
    add_work(&scratch, "longum", books(23, 1000));
    let server = TestServer::new(&scratch);
    server.get("/api/compare?target=longum&source=longum").assert_refused(400, "choose a book");

    assert_eq!(
        [start_long_comparison(&server, 1).status, start_long_comparison(&server, 2).status],
        [202, 202]
    );
    start_long_comparison(&server, 3).assert_refused(429, "still running");
    assert_eq!(server.rows("/api/query?q=longum:1.1", "hits").len(), 10);
    let joined = start_long_comparison(&server, 1);
    assert_eq!(joined.status, 202);
    assert!(joined.json()["progress"].as_f64().unwrap() < 1.0);
}

#[test]
fn pages_are_books_unless_those_are_long_short_or_absent() {
    let scratch = Scratch::new();
    add_work(&scratch, "libri", books(3, 50));
    add_work(&scratch, "carmina", books(60, 5));
    add_work(&scratch, "perpetuum", (1..=2100).map(|line| line.to_string()));
    let server = TestServer::new(&scratch);
    for (params, sizes, page, first) in [
        ("work=libri", &[50, 50, 50][..], 0, "1.1"),
        ("work=libri&at=3.7", &[50, 50, 50], 2, "3.1"),
        ("work=carmina&at=60.5", &[250, 50], 1, "51.1"),
        ("work=perpetuum&at=1400", &[700, 700, 700], 1, "701"),
    ] {
        let text = server.json(&format!("/api/text?{params}"));
        let pages = text["pages"].as_array().unwrap().iter();
        assert_eq!(pages.map(|page| page["passages"].clone()).collect::<Vec<_>>(), sizes);
        assert_eq!((&text["page"], &text["passages"][0]["locus"]), (&json!(page), &json!(first)));
        assert_eq!(text["passages"].as_array().unwrap().len(), sizes[page]);
    }
    let mut works = server.rows("/api/works", "works");
    for work in &mut works {
        assert_eq!(work.as_object_mut().unwrap().remove("metres"), Some(json!({})));
    }
    assert_eq!(works, scratch.rows(&["info"]));
}

#[test]
fn style_rows_are_those_of_stats_and_patterns() {
    let (scratch, server) = sample();
    let both = "selection=exemplum.nautae&selection=exemplum.milites";
    for (route, params, options) in [
        ("stats", "by=book", "--by book"),
        ("stats", "differences=true&per=word", "--differences --per word"),
        ("patterns", "differences=true&min_len=3&top=5", "--differences --min-len 3 --top 5"),
    ] {
        let command = format!("{route} exemplum.nautae exemplum.milites {options}");
        let rows = server.rows(&format!("/api/{route}?{both}&{params}"), "rows");
        assert_eq!(rows, scratch.rows(&words(&command)), "{command}");
    }
    let rows = server.rows("/api/patterns?selection=exemplum.nautae&opening=true", "rows");
    assert_eq!(rows, scratch.rows(&words("patterns exemplum.nautae --opening")));

    let expected = scratch.rows(&words("patterns exemplum.nautae --find act,act-neg"));
    let found =
        server.rows("/api/occurrences?selection=ex. naut.&pattern=act,act-neg&k=99", "rows");
    assert!(found.iter().map(locus_and_count).eq(expected.iter().map(locus_and_count)));
}

#[test]
fn bad_requests_are_told_their_cause() {
    let (_scratch, server) = sample();
    let query = format!("/api/query?q={LINE}");
    for (target, cause) in [
        ("/api/query".to_owned(), "give one of `q`"),
        ("/api/query?q=".into(), "no words"),
        ("/api/query?q=exemplum.milites:9.99".into(), "did you mean"),
        ("/api/query?tree=(event".into(), "never closed"),
        (format!("{query}&k=0"), "from 1 to 1000"),
        (format!("{query}&k=1001"), "from 1 to 1000"),
        (format!("{query}&k=1&k=2"), "only once"),
        (format!("{query}&context=6"), "from 0 to 5"),
        (format!("{query}&rank=best"), "not one of grammar"),
        (format!("{query}&min_score=NaN"), "must be a number"),
        (format!("{query}&filter=(et"), "filter"),
        (format!("{query}&explain=perhaps"), "true or false"),
        (format!("{query}&format=xml"), "json, csv"),
        (format!("{query}&labeller=llm"), "`labeller` is no parameter"),
        (format!("{query}{}", "&in=ex*".repeat(65)), "64 times"),
        ("/api/text".into(), "`work` is missing"),
        ("/api/text?work=ovid".into(), "no indexed work"),
        ("/api/compare?target=exemplum.nautae".into(), "`source` is missing"),
        (format!("{COMPARE}&top=50001"), "from 1 to 50000"),
        (format!("{COMPARE}&row=99"), "`row` must be below"),
        (format!("{COMPARE}&filter=(et"), "filter"),
        ("/api/stats?selection=ex*&differences=1".into(), "exactly two"),
        ("/api/stats?selection=ex*&by=page".into(), "work, book, selection"),
        (format!("/api/patterns?{}", "&selection=ex*".repeat(5)), "up to 4 selections"),
        ("/api/occurrences?selection=ex*&pattern=verb".into(), "unknown label"),
    ] {
        let reply = server.get(&target);
        reply.assert_refused(400, cause);
        assert!(!reply.body.contains("--"), "a page has no flags: {}", reply.body);
    }
    server.get("/api/nothing").assert_refused(404, "no such route");
}
