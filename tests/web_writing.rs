//! Who may write in the reading room, corrections made there, and the server's life.

mod common;
mod web_server;

use common::Scratch;
use serde_json::{Value, json};
use vestigia::IndexWriter;
use web_server::TestServer;

const CORRECTIONS: &str = "/api/corrections";
/// `ferox hostis altam portam ferreo ariete frangit`
const LINE: &str = "exemplum.milites:1.3";

/// An edit of `portam`, but for what `fields` says.
fn edit(fields: Value) -> Value {
    let mut edit = json!({"work": "exemplum.milites", "locus": "1.3", "word": 3, "form": "portam"});
    edit.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    edit
}

fn shown(server: &TestServer, line: &str) -> Value {
    server.json(&format!("/api/query?q={line}&k=1"))["query"].clone()
}

fn serve_with(scratch: &Scratch, flag: &str) -> TestServer {
    TestServer::run_by(scratch.command(&["serve", "--port=0", flag]))
}

#[test]
fn a_write_needs_post_our_origin_and_the_token() {
    let scratch = Scratch::with_sample();
    let server = serve_with(&scratch, "--allow-host=seminar.test");
    let own = server.own_headers();
    let keep = json!({"add": {"verdict": "kept", "target": LINE, "source": "exemplum.nautae:1.3"}});
    for (route, body) in [
        (CORRECTIONS, edit(json!({"lemma": "portus"}))),
        ("/api/kept", keep),
        (
            "/api/library",
            json!({"action": "preview", "name": "a.txt", "content": "TmF1dGEgdmVuaXQu"}),
        ),
        ("/api/setup", json!({"action": "cancel"})),
    ] {
        let body = body.to_string();
        for (headers, status, cause) in [
            (own.replace("Origin", "Other"), 403, "Origin"),
            (own.replace("http://127.0.0.1", "http://other.test"), 403, "Origin"),
            (own.replace("\r\nVestigia", "0\r\nVestigia"), 403, "Origin"),
            (own.replace("Vestigia-Token", "Other"), 403, "token"),
            (own.replace("Token: ", "Token: 0"), 403, "token"),
            (own.replace("127.0.0.1", "seminar.test"), 403, "its own machine"),
            (format!("{own}X-Forwarded-For: 192.0.2.7\r\n"), 403, "its own machine"),
            (format!("{own}Sec-Fetch-Site: cross-site\r\n"), 403, "other sites"),
            (own.replace("application/json", "text/plain"), 415, "application/json"),
        ] {
            server.post_with(route, &headers, &body).assert_refused(status, cause);
        }
        server.post_with(route, &own, "{").assert_refused(400, "cannot be read");
        let most = if route == "/api/library" { 32 << 10 } else { 256 };
        server
            .post_with(route, &own, &" ".repeat((most << 10) + 1))
            .assert_refused(413, &format!("{most} kB"));
        server.send(&format!("PUT {route}"), &own, "").assert_refused(405, "POST");
    }
    server.get(CORRECTIONS).assert_refused(405, "POST");
    server.get("/api/kept?add=x").assert_refused(400, "no parameter");
    server.post("/api/query", &json!({})).assert_refused(405, "read-only");
    let by_name = server.send("GET /api/session", "Host: seminar.test\r\n", "").json();
    assert!(by_name["token"].is_null());
    assert!(scratch.rows(&["corrections"]).is_empty() && scratch.rows(&["kept"]).is_empty());
    assert_ne!(TestServer::new(&scratch).json("/api/session"), server.json("/api/session"));
}

#[test]
fn a_read_only_room_and_the_demo_say_why_they_take_nothing() {
    let scratch = Scratch::with_sample();
    let demo = TestServer::run_by(scratch.command(&["demo", "--serve", "--port=0"]));
    for (server, cause) in [(serve_with(&scratch, "--read-only"), "--read-only"), (demo, "sample")]
    {
        let session = server.json("/api/session");
        assert!(session["token"].is_null() && session["notes"] == json!([]));
        assert!(session["read_only"].as_str().unwrap().contains(cause));
        server.post(CORRECTIONS, &edit(json!({"lemma": "portus"}))).assert_refused(403, cause);
        server.post("/api/kept", &json!({})).assert_refused(403, cause);
        assert_eq!(server.json("/api/kept")["rows"], json!([]));
    }
}

#[test]
fn a_corrected_word_is_an_ordinary_correction() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    let before = shown(&server, LINE);
    let both = edit(json!({"lemma": "portus", "label": "circum-time"}));
    assert_eq!(server.write(CORRECTIONS, &both)["correction"], 1);
    assert!(server.write(CORRECTIONS, &both)["correction"].is_null());

    let mut expected = before["words"].clone();
    expected[3]["lemma"] = json!("portus");
    expected[3]["label"] = json!("circum-time");
    assert_eq!(shown(&server, LINE)["words"], expected);
    scratch.ok(&["relabel", "*"]);
    assert_eq!(shown(&server, LINE)["words"], expected);
    assert_eq!(scratch.rows(&["corrections"])[0]["state"], "applied");
    scratch.ok(&["corrections", "--undo", "1"]);
    assert_eq!(shown(&server, LINE), before);
}

#[test]
fn a_word_that_gets_its_role_back_gets_its_tree_back() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    let before = shown(&server, "exemplum.milites:1.1");
    for (at, word) in before["words"].as_array().unwrap().iter().enumerate() {
        for label in [&json!("circum-num"), &word["label"]] {
            let fields = json!({"locus": "1.1", "word": at, "form": word["form"], "label": label});
            assert!(server.write(CORRECTIONS, &edit(fields))["correction"].is_u64());
        }
        assert_eq!(shown(&server, "exemplum.milites:1.1")["tree"], before["tree"], "{word}");
    }
}

#[test]
fn a_loose_tree_keeps_its_shape_around_the_word() {
    let scratch = Scratch::new();
    // A composed line, whose tree has another order and lacks a word.
    let tree = "(event (unk o) (trip (act capit) (obj arma nova rex)))";
    scratch.write("own.csv", format!("locus,text,tree\n1,O Rex nova iam arma capit,{tree}\n"));
    scratch.ok(&["index", "own.csv"]);
    let server = TestServer::new(&scratch);
    let rex = json!({"work": "own", "locus": "1", "word": 1, "form": "Rex", "label": "subj-ind"});
    server.write(CORRECTIONS, &rex);
    let moved = "(event (unk o) (trip (act capit) (obj arma nova) (subj (subj-ind rex))))";
    assert_eq!(shown(&server, "own:1")["tree"], moved);
    let iam = json!({"work": "own", "locus": "1", "word": 3, "form": "iam", "label": "unk"});
    server.post(CORRECTIONS, &iam).assert_refused(400, "does not have `iam`");
}

#[test]
fn a_wrong_word_a_bad_value_or_a_locked_index_is_refused() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    for (fields, status, cause) in [
        (json!({"lemma": "portus", "word": 2}), 409, "not at that place"),
        (json!({"lemma": "portus", "word": 99}), 409, "not at that place"),
        (json!({"lemma": "portus", "locus": "9.9"}), 409, "not in the index"),
        (json!({"lemma": "portus", "work": "nemo"}), 409, "not in the index"),
        (json!({"lemma": "<b>"}), 400, "one word"),
        (json!({"lemma": " "}), 400, "one word"),
        (json!({"label": "trip"}), 400, "single word"),
        (json!({"label": "obj-chr"}), 400, "obj-char"),
        (json!({"role": "obj"}), 400, "role"),
        (json!({}), 400, "`lemma`"),
    ] {
        server.post(CORRECTIONS, &edit(fields)).assert_refused(status, cause);
    }
    let writer = IndexWriter::open(scratch.path("index")).unwrap();
    server.post(CORRECTIONS, &edit(json!({"lemma": "portus"}))).assert_refused(409, "is locked");
    drop(writer);
    assert!(scratch.rows(&["corrections", "--all"]).is_empty());
}

#[test]
fn the_server_follows_commits_and_forgets_old_comparisons() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    let compare = "/api/compare?target=exemplum.milites&source=exemplum.nautae&top=5";
    let pairs = server.rows(compare, "pairs");
    let commit = server.json("/api/session")["commit"].clone();

    // It sorts first, so every other passage gets another number.
    scratch.write("alpha.tess", "<alph. 1> rex arma capit\n");
    scratch.ok(&["index", "alpha.tess"]);
    assert_eq!(server.rows("/api/works", "works")[0]["work"], "alpha");
    assert_ne!(server.json("/api/session")["commit"], commit);
    assert_eq!(server.rows(compare, "pairs"), pairs);

    scratch.ok(&["remove", "exemplum.nautae"]);
    assert_eq!(server.get(compare).status, 400);

    std::fs::rename(scratch.path("index"), scratch.path("away")).unwrap();
    assert!(server.json("/api/session")["notes"][0].as_str().unwrap().contains("no works"));
    assert_ne!(server.post(CORRECTIONS, &edit(json!({"lemma": "portus"}))).status, 200);
    assert!(!scratch.path("index").exists());
    scratch.ok(&["index", "alpha.tess"]);
    assert_eq!(server.rows("/api/works", "works").len(), 1);
    assert_eq!(server.json("/api/session")["notes"], json!([]));
}

#[test]
fn a_cancelled_comparison_stops_and_frees_its_place() {
    let scratch = Scratch::new();
    // Every pair ties, so none is passed over and the work is long.
    let line = |n| format!("<long. {n}> rex arma capit et miles ad urbem currit\n");
    scratch.write("long.tess", (1..=1500).map(line).collect::<String>());
    scratch.ok(&["index", "long.tess"]);
    let server = serve_with(&scratch, "--read-only");
    let sides = "target=long&source=long&rank=hybrid";
    let start = |top: u32| server.get(&format!("/api/compare?{sides}&top={top}&wait=0")).status;
    assert_eq!([start(1), start(2), start(3)], [202, 202, 429]);

    let cancel = format!("/api/compare/cancel?{sides}&top=1");
    server.get(&cancel).assert_refused(405, "POST");
    assert_eq!(server.write(&cancel, &json!({}))["cancelled"], true);
    assert_eq!(server.write(&cancel, &json!({}))["cancelled"], false);
    // The same request starts afresh, in the place that is now free.
    assert_eq!([start(1), start(3)], [202, 429]);
}

#[cfg(unix)]
#[test]
fn open_hands_the_address_to_the_systems_opener() {
    use std::os::unix::fs::PermissionsExt;

    let scratch = Scratch::with_sample();
    let name = if cfg!(target_os = "macos") { "bin/open" } else { "bin/xdg-open" };
    let opener = scratch.write(name, "#!/bin/sh\necho \"$@\" > opened\n");
    std::fs::set_permissions(&opener, PermissionsExt::from_mode(0o755)).unwrap();
    for (args, variable, value) in [
        (&["serve"][..], "PATH", scratch.path("bin")),
        (&["demo", "--serve"], "BROWSER", opener.clone()),
    ] {
        let opened = scratch.write("opened", "");
        let mut command = scratch.command(&[args, &["--port=0", "--open"]].concat());
        command.env("PATH", scratch.path("nowhere")).env(variable, value);
        let server = TestServer::run_by(command);
        let url = (0..3000).find_map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            std::fs::read_to_string(&opened).ok().filter(|url| !url.is_empty())
        });
        assert_eq!(url, Some(format!("http://{}/\n", server.host)));
    }
}
