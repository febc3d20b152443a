//! The list of kept and rejected parallels: its file, its exports, and what must not lose it.

mod common;
mod web_server;

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::mpsc;

use common::{Scratch, repo};
use serde_json::{Value, json};
use web_server::TestServer;

const KEPT: &str = "/api/kept";
const FILE: &str = "index.kept.csv";
const HISTORY: &str = "index.kept-history.jsonl";

/// Adds the parallel between a line of the later work and that of the same number in the earlier.
fn add(locus: &str, verdict: &str, note: &str) -> Value {
    let target = format!("exemplum.milites:{locus}");
    let source = format!("exemplum.nautae:{locus}");
    json!({"add": {"verdict": verdict, "target": target, "source": source, "note": note}})
}

fn entries(server: &TestServer) -> Vec<Value> {
    let mut rows = server.json(KEPT)["rows"].as_array().unwrap().clone();
    for row in &mut rows {
        row.as_object_mut().unwrap().retain(|name, _| !name.ends_with("_place"));
    }
    rows
}

fn notes(scratch: &Scratch) -> Vec<String> {
    scratch.rows(&["kept"]).iter().map(|row| row["note"].as_str().unwrap().into()).collect()
}

fn read(scratch: &Scratch, name: &str) -> String {
    fs::read_to_string(scratch.path(name)).unwrap()
}

#[test]
fn a_note_stays_text_in_the_file_and_in_every_export() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    let typed = [
        "=1+1",
        "'=a\nverdict;target;source;a;b;c;d;e",
        "<script>*x*</script>, \"ἔπος\"\nsecond line",
    ];
    for (locus, note) in ["1.1", "1.2", "1.3"].into_iter().zip(typed) {
        server.write(KEPT, &add(locus, "kept", note));
    }
    server.write(KEPT, &add("1.4", "rejected", "mere\u{1b}chance"));
    assert_eq!(notes(&scratch), [&typed[..], &["mere chance"]].concat());
    assert!(read(&scratch, FILE).contains(",'=1+1,"));

    for (format, wanted) in [
        ("csv", ",'=1+1,"),
        ("html", "(&lt;script&gt;*x*&lt;/script&gt;, \"ἔπος\"<br>second line)"),
        ("markdown", "(&lt;script&gt;\\*x\\*&lt;/script&gt;"),
    ] {
        let export = scratch.ok(&["kept", "--format", format]).stdout;
        assert!(export.contains(wanted), "{export}");
        assert_eq!(export.contains("mere chance"), format == "csv");
        assert_eq!(server.get(&format!("{KEPT}?format={format}")).body, export);
    }
}

#[test]
fn the_list_is_a_benchmark_without_its_rejected_rows() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    server.write(KEPT, &add("1.4", "rejected", ""));
    assert!(scratch.fails(&["eval", FILE]).contains("is rejected"));
    server.write(KEPT, &add("1.3", "kept", "two\nlines"));
    server.write(KEPT, &add("1.7", "kept", ""));
    scratch.ok(&["kept", "--format", "csv", "-o", "export.csv"]);
    for file in [FILE, "export.csv"] {
        let report = &scratch.ok(&["eval", file, "--format", "json"]).stdout;
        let report: Value = serde_json::from_str(report).unwrap();
        assert_eq!(report["rows"], 2);
        assert_eq!(report["source"]["selection"], json!(["exemplum.nautae"]));
    }
    scratch.write("bare.csv", "target,source\n1.3,1.3\n");
    assert_eq!(scratch.run(&["eval", "bare.csv"]).code, Some(2));
}

#[test]
fn a_stale_change_is_refused_and_a_bad_one_explained() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    server.write(KEPT, &add("1.3", "kept", "first"));
    let seen = &entries(&server)[0];
    let edit = |note| json!({"edit": {"seen": seen, "verdict": "rejected", "note": note}});
    server.write(KEPT, &edit("second"));
    for stale in [edit("third"), json!({"remove": seen}), add("1.3", "kept", "")] {
        server.post(KEPT, &stale).assert_refused(409, "changed elsewhere");
    }
    server.post(KEPT, &add("7.77", "kept", "")).assert_refused(400, "7.77");
    server.post(KEPT, &add("1.4", "perhaps", "")).assert_refused(400, "perhaps");
    let blank = json!({"restore": {"verdict": "kept", "target": " ", "source": ""}});
    server.post(KEPT, &blank).assert_refused(400, "needs a target");
    assert_eq!(notes(&scratch), ["second"]);
}

#[test]
fn an_edit_by_hand_is_seen_and_keeps_its_own_rows_and_columns() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    server.write(KEPT, &add("1.1", "kept", "saved over"));
    scratch
        .write(FILE, "For chapter 2\nSource;Target;Verdict;grade\nnautae 1.3;milites 1.3;Kept;5\n");
    assert!(read(&scratch, HISTORY).contains("saved over"));
    server.post(KEPT, &add("1.3", "kept", "")).assert_refused(409, "changed elsewhere");
    server.write(KEPT, &add("1.4", "kept", "new"));
    let start = "\u{feff}For chapter 2\r\nSource;Target;Verdict;grade;note;target_text;source_text;date\r\n\
                 nautae 1.3;milites 1.3;Kept;5;;;;\r\nexemplum.nautae:1.4;";
    assert!(read(&scratch, FILE).starts_with(start), "{}", read(&scratch, FILE));

    let before = entries(&server);
    server.write(KEPT, &json!({"remove": before[0]}));
    assert_eq!(notes(&scratch), ["new"]);
    server.write(KEPT, &json!({"restore": before[0]}));
    assert_eq!(entries(&server), before);
    assert_eq!(before[0]["other"], json!({"grade": "5"}));
}

#[test]
fn a_bad_or_torn_row_is_named_and_never_written_over() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    for (row, cause) in [
        ("kpt,milites 1.2,nautae 1.2,", "`kpt`"),
        ("kept,milites 1.2", "a source"),
        ("kept,milites 1.2,nautae 1.2,\"cut sho", "does not end"),
        ("kept,milites 1.2,nautae 1.2,a, b", "more cells"),
    ] {
        let text = format!(
            "verdict,target,source,note\nkept,milites 1.1,nautae 1.1,\"a\nb\"\n{row}\nkept,milites 1.5,nautae 1.5"
        );
        scratch.write(FILE, &text);
        let message = scratch.fails(&["kept"]);
        assert!(message.contains("index.kept.csv:3: ") && message.contains(cause), "{message}");
        server.post(KEPT, &add("1.3", "kept", "")).assert_refused(500, "index.kept.csv:3: ");
        assert_eq!(read(&scratch, FILE), text);
        assert_eq!(entries(&server).len(), 2, "{row}");
    }
}

#[test]
fn a_file_of_uncertain_encoding_is_read_but_not_written() {
    let scratch = Scratch::with_sample();
    let bytes = b"verdict,target,source,note\nkept,milites 1.1,nautae 1.1,d\xe9j\xe0 vu\n";
    let file = scratch.write(FILE, bytes);
    assert_eq!(notes(&scratch), ["déjà vu"]);
    TestServer::new(&scratch).post(KEPT, &add("1.3", "kept", "")).assert_refused(400, "UTF-8");
    assert_eq!(fs::read(file).unwrap(), bytes);
}

#[test]
fn nothing_done_to_the_index_loses_an_entry() {
    let scratch = Scratch::with_sample();
    TestServer::new(&scratch).write(KEPT, &add("1.3", "kept", "mine"));
    let file = read(&scratch, FILE);
    scratch.ok(&["relabel", "*"]);
    scratch.ok(&["verify", "--repair"]);
    assert!(scratch.fails(&["kept", "-o", FILE]).contains("kept parallels"));
    assert!(scratch.fails(&["export", "*", "-o", HISTORY]).contains("kept parallels"));

    scratch.ok(&["remove", "exemplum.nautae"]);
    let apparatus = scratch.ok(&["kept", "--format", "markdown"]).stdout;
    assert!(apparatus.contains("Not in the index") && apparatus.contains("verberat. (mine)"));
    // Another edition has another line under that number.
    scratch.write("exemplum.nautae.tess", "<ex. naut. 1.3> rex arma capit\n");
    scratch.ok(&["index", "exemplum.nautae.tess", "--replace"]);
    assert!(scratch.rows(&["kept"])[0]["source_place"].is_null());

    fs::remove_dir_all(scratch.path("index")).unwrap();
    assert_eq!(notes(&scratch), ["mine"]);
    scratch.ok(&["index", "."]);
    scratch.ok(&["index", repo("sample").to_str().unwrap(), "--replace"]);
    assert_eq!(scratch.rows(&["kept"])[0]["source_place"]["locus"], "1.3");
    assert_eq!(read(&scratch, FILE), file);
}

#[cfg(unix)]
#[test]
fn every_path_to_an_index_leads_to_one_list_which_may_be_a_link() {
    let scratch = Scratch::with_sample();
    std::os::unix::fs::symlink("index", scratch.path("link")).unwrap();
    std::os::unix::fs::symlink(scratch.write("backed/up.csv", ""), scratch.path(FILE)).unwrap();
    for (folder, index, locus) in [("index", ".", "1.1"), ("", "link/", "1.2")] {
        let mut command = scratch.command(&["serve", "--port=0", "--index", index]);
        command.current_dir(scratch.path(folder));
        TestServer::run_by(command).write(KEPT, &add(locus, "kept", index));
    }
    assert_eq!(notes(&scratch), [".", "link/"]);
    assert!(read(&scratch, "backed/up.csv").contains("link/"));
}

/// Adds entries until the server is gone, and tells of each that it acknowledged.
fn add_until_killed(host: &str, headers: &str, name: &str, acknowledged: &mpsc::Sender<String>) {
    for number in 0.. {
        let note = format!("{name} {number}");
        let entry = json!({"verdict": "kept", "target": note, "source": "gone:1", "note": note});
        let body = json!({ "restore": entry }).to_string();
        let request = format!(
            "POST {KEPT} HTTP/1.1\r\nConnection: close\r\n{headers}Content-Length: {}\r\n\r\n{body}",
            body.len()
        );
        let mut reply = String::new();
        _ = TcpStream::connect(host).and_then(|mut stream| {
            stream.write_all(request.as_bytes())?;
            stream.read_to_string(&mut reply)
        });
        if !reply.starts_with("HTTP/1.1 200") {
            return;
        }
        acknowledged.send(note).unwrap();
    }
}

#[test]
fn two_servers_that_are_killed_as_they_write_lose_nothing_acknowledged() {
    let scratch = Scratch::with_sample();
    // What a crash in the middle of a change leaves behind.
    scratch.write(HISTORY, "{\"date\":\"20");
    scratch.write("index.kept.vestigia-draft", "verdict,tar");
    let mut acknowledged = Vec::new();
    for round in 0..4 {
        let servers = [TestServer::new(&scratch), TestServer::new(&scratch)];
        let (sender, receiver) = mpsc::channel();
        for (at, server) in servers.iter().cycle().take(4).enumerate() {
            let (host, headers) = (server.host.clone(), server.own_headers());
            let sender = sender.clone();
            let name = format!("writer{round}{at}");
            std::thread::spawn(move || add_until_killed(&host, &headers, &name, &sender));
        }
        drop(sender);
        acknowledged.extend(receiver.iter().take(10 + round));
        drop(servers);
        acknowledged.extend(receiver);
    }
    assert!(acknowledged.len() >= 46);
    let listed = notes(&scratch);
    let history = read(&scratch, HISTORY);
    let changes: Vec<Value> = history.lines().flat_map(serde_json::from_str).collect();
    for note in acknowledged {
        assert!(listed.contains(&note), "{note}");
        assert!(changes.iter().any(|line| line["change"]["restore"]["note"] == note), "{note}");
    }
}

#[test]
fn what_a_spreadsheet_saved_over_is_offered_back_and_its_own_edits_are_not() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    for (locus, note) in [("1.1", "ἔπος — epic"), ("1.2", "first"), ("1.3", "draft")] {
        server.write(KEPT, &add(locus, "kept", note));
    }
    let open_in_a_spreadsheet = read(&scratch, FILE);
    let seen = &entries(&server)[1];
    server.write(KEPT, &json!({"edit": {"seen": seen, "verdict": "kept", "note": "second"}}));
    server.write(KEPT, &add("1.4", "kept", "newer"));
    server.write(KEPT, &add("1.5", "rejected", ""));
    let saved = open_in_a_spreadsheet.replace("draft", "mine").replace("epic", "epic, too");
    let saved = saved.replace("ἔπος — epic, too", "\"ἔπος — epic, too\"");
    scratch.write(FILE, encoding_1252(&saved));

    let lost = server.json(KEPT)["lost"].take();
    let offered = lost.as_array().unwrap().iter().map(|entry| &entry["note"]);
    assert_eq!(Vec::from_iter(offered), ["ἔπος — epic, too", "second", "newer", ""]);
    server.write(KEPT, &json!({"dismiss": [lost[3]]}));
    assert!(scratch.ok(&["kept"]).stderr.contains("--recover"));
    assert!(scratch.ok(&["kept", "--recover"]).stderr.contains("put back 3"));
    assert_eq!(notes(&scratch), ["ἔπος — epic, too", "second", "mine", "newer"]);
    assert!(scratch.ok(&["kept"]).stderr.is_empty());
}

/// As a spreadsheet saves plain CSV on Windows.
fn encoding_1252(text: &str) -> Vec<u8> {
    let byte = |c: char| if c == '—' { 0x97 } else { u8::try_from(c).unwrap_or(b'?') };
    text.trim_start_matches('\u{feff}').chars().map(byte).collect()
}

#[test]
fn a_range_is_kept_whole_and_an_entry_follows_its_lines_when_they_are_renumbered() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    server.write(KEPT, &add("1.3", "kept", ""));
    server.write(KEPT, &add("1.3-5", "kept", ""));
    let ends = || {
        let rows = scratch.rows(&["kept"]);
        let places = rows.iter().map(|row| &row["source_place"]);
        Vec::from_iter(places.map(|it| format!("{}-{}", it["locus"], it["end"]).replace('"', "")))
    };
    assert_eq!(ends(), ["1.3-1.3", "1.3-1.5"]);
    let apparatus = scratch.ok(&["kept", "--format", "markdown"]).stdout;
    assert!(apparatus.contains("**3-5**") && apparatus.contains("nautae 1.3-5°"), "{apparatus}");

    let lines = scratch.rows(&["export", "nautae"]);
    let rows = lines
        .iter()
        .zip(11..)
        .map(|(row, n)| format!("<n. 1.{n}> {}\n", row["text"].as_str().unwrap()));
    scratch.write("exemplum.nautae.tess", rows.collect::<String>());
    scratch.ok(&["index", "exemplum.nautae.tess"]);
    assert_eq!(ends(), ["1.13-1.13", "1.13-1.15"]);
    assert!(scratch.ok(&["kept", "--format", "csv"]).stdout.contains("exemplum.nautae:1.13-1.15"));
}
