//! Patterns in paths, and what else differs between systems. No shell comes between these tests
//! and the binary, as on Windows.

mod common;
mod web_server;

use std::fs;
use std::process::Stdio;

use common::Scratch;
use web_server::TestServer;

/// Composed for these tests.
const LINE: &str = "<p. 1.1>\trex arma capit\n";

fn with_files(names: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for name in names {
        scratch.write(name, LINE);
    }
    scratch
}

fn works(scratch: &Scratch, args: &[&str]) -> Vec<String> {
    scratch.rows(args).iter().map(|row| row["work"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn patterns_match_as_in_a_shell_and_in_natural_order() {
    let scratch = with_files(&["t/a10.tess", "t/a2.tess", "t/b1.tess", "t/.c.tess", "u/a3.tess"]);
    scratch.write("t/README.md", "No text.");
    assert_eq!(works(&scratch, &["label", "t/*"]), ["a2", "a10", "b1"]);
    assert_eq!(works(&scratch, &["label", "*/a?.tess"]), ["a2", "a3"]);
    assert_eq!(works(&scratch, &["label", "t/[!a]*.tess", "./[u-z]"]), ["b1", "a3"]);
    assert_eq!(works(&scratch, &["label", "*/a3.tess"]), ["a3"]);
    assert!(scratch.fails(&["label", "t/*/"]).contains("no file matches"));
    let absolute = scratch.path("u").join("*.tess");
    assert_eq!(works(&scratch, &["label", absolute.to_str().unwrap()]), ["a3"]);
}

#[test]
fn a_name_that_exists_is_no_pattern() {
    let scratch = with_files(&["a[1].tess", "a1.tess", "Ovid [old]/b.tess", "Ovid o/c.tess"]);
    assert_eq!(works(&scratch, &["label", "a[1].tess"]), ["a[1]"]);
    assert_eq!(works(&scratch, &["label", "Ovid [old]/*.tess"]), ["b"]);
}

#[test]
fn a_pattern_that_matches_nothing_is_reported_and_the_rest_go_on() {
    let scratch = with_files(&["poem.tess"]);
    let message = scratch.fails(&["index", "*.txt"]);
    assert_eq!(message, "error: *.txt: no file matches this pattern\n");
    assert!(scratch.fails(&["index", "poem[.tess"]).contains("it is no pattern"));
    assert!(!scratch.path("index").exists());
    assert!(scratch.fails(&["index", "gone/*", "p*"]).contains("gone/*: no file matches"));
    assert_eq!(works(&scratch, &["info"]), ["poem"]);
}

#[test]
fn a_selection_is_never_expanded() {
    let scratch = with_files(&["ovid.amores.tess", "texts/ovid.fasti.tess"]);
    scratch.ok(&["index", "ovid.*", "texts"]);
    assert_eq!(works(&scratch, &["export", "ovid.*"]), ["ovid.amores", "ovid.fasti"]);
}

#[test]
fn where_one_file_is_wanted_a_pattern_must_match_one() {
    let scratch = Scratch::with_sample();
    scratch.write("first.toml", "reference = \"Naut. 1.3\"\nk = 2\n");
    scratch.write("second.toml", "reference = \"Naut. 1.3\"\nk = 3\n");
    assert_eq!(scratch.rows(&["query", "--file", "s*.toml"]).len(), 3);
    for (pattern, cause) in [("*.toml", "2 files match"), ("x*.toml", "no file matches")] {
        let run = scratch.run(&["query", "--file", pattern]);
        assert!(run.code == Some(2) && run.stderr.contains(cause), "{run:?}");
    }
    assert!(scratch.fails(&["query", "--file", "f*", "-o", "first.toml"]).contains("an input too"));
}

#[test]
fn no_output_is_written_over_a_file_that_a_pattern_matches() {
    let scratch = with_files(&["poem.tess", "README.md"]);
    for output in ["poem.tess", "README.md"] {
        assert!(scratch.fails(&["label", "*", "-o", output]).contains("an input too"));
        assert_eq!(fs::read_to_string(scratch.path(output)).unwrap(), LINE);
    }
}

#[test]
fn a_pattern_does_not_bring_back_an_undone_edit() {
    let scratch = with_files(&["poem.tess"]);
    scratch.ok(&["index", "poem.tess"]);
    let mut row = scratch.rows(&["export"]).remove(0);
    row["tree"] = "(event (trip (subj rex) (obj arma) (act capit)))".into();
    scratch.write("fix.jsonl", row.to_string());
    scratch.ok(&["index", "fix.jsonl"]);
    scratch.ok(&["corrections", "--undo", "1"]);
    assert!(scratch.ok(&["index", "*.jsonl"]).stderr.contains("passed over 1 edit"));
    assert!(scratch.rows(&["corrections"]).is_empty());
}

#[test]
fn names_and_texts_keep_their_accents() {
    let scratch = Scratch::new();
    scratch.write("mēī λόγοι/fābula.tess", "<p. 1.1>\trēx arma capit\r\n");
    scratch.ok(&["index", "mē*/*", "--index", "índice"]);
    let row = scratch.rows(&["export", "--index", "índice"]).remove(0);
    assert_eq!([&row["work"], &row["text"]], ["fābula", "rēx arma capit"]);
}

#[test]
fn an_index_is_changed_while_it_is_served_and_the_leftovers_go_later() {
    let scratch = Scratch::with_sample();
    let server = TestServer::new(&scratch);
    let query = "/api/query?q=Mil. 1.3";
    let before = server.json(query);
    scratch.ok(&["relabel", "*"]);
    assert_eq!(server.json(query), before);
    scratch.ok(&["remove", "exemplum.milites"]);
    scratch.ok(&["verify", "--repair"]);
    server.get(query).assert_refused(400, "no indexed work");
    drop(server);

    scratch.ok(&["verify", "--repair"]);
    let files = scratch.path("index").read_dir().unwrap().map(|entry| entry.unwrap().path());
    assert_eq!(files.filter(|file| file.extension().unwrap() == "passages").count(), 1);
}

#[test]
fn the_demo_is_served() {
    let scratch = Scratch::new();
    let server = TestServer::run_by(scratch.command(&["demo", "--serve", "--port", "0"]));
    assert!(server.json("/api/query?q=Mil. 1.3").to_string().contains("exemplum.nautae"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::with_sample();
    let mut command = scratch.command(&["export", "--format", "jsonl"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(windows)]
mod windows {
    use std::io::Write;
    use std::os::windows::fs::OpenOptionsExt;
    use std::time::Duration;

    use super::*;

    #[test]
    fn case_makes_no_second_work_and_no_second_output() {
        let scratch = with_files(&["texts/poem.tess"]);
        for path in ["texts\\poem.tess", "TEXTS\\POEM.TESS", "texts\\P*.TESS"] {
            scratch.ok(&["index", path]);
        }
        assert_eq!(works(&scratch, &["info"]), ["poem"]);
        let two_outputs = ["stats", "poem", "--plot", "new.svg", "-o", "NEW.svg"];
        assert!(scratch.fails(&two_outputs).contains("two options"));
    }

    #[test]
    fn paths_that_windows_would_misread_are_refused() {
        let scratch = with_files(&["poem.tess"]);
        assert!(scratch.fails(&["label", "poem.tess", "-o", "poem:1.txt"]).contains("`:`"));
        assert!(scratch.fails(&["label", "My Texts\""]).contains("closing quotation mark"));
    }

    #[test]
    fn a_pattern_leaves_out_hidden_files() {
        const FILE_ATTRIBUTE_HIDDEN: u32 = 2;
        let scratch = with_files(&["poem.tess"]);
        let mut options = fs::File::options();
        options.create(true).write(true).attributes(FILE_ATTRIBUTE_HIDDEN);
        options.open(scratch.path("lock.tess")).unwrap().write_all(LINE.as_bytes()).unwrap();
        assert_eq!(works(&scratch, &["label", "*.tess"]), ["poem"]);
    }

    #[test]
    fn a_commit_waits_for_a_program_that_holds_the_manifest() {
        const FILE_SHARE_READ: u32 = 1;
        let scratch = Scratch::with_sample();
        let mut writer = vestigia::IndexWriter::open(scratch.path("index")).unwrap();
        writer.remove("exemplum.milites").unwrap();
        let mut options = fs::File::options();
        options.read(true).share_mode(FILE_SHARE_READ);
        let held = options.open(scratch.path("index/vestigia.manifest")).unwrap();
        let commit = std::thread::spawn(move || writer.commit());
        while !has_draft_manifest(&scratch) && !commit.is_finished() {}
        std::thread::sleep(Duration::from_millis(300));
        drop(held);
        commit.join().unwrap().unwrap();
        assert_eq!(works(&scratch, &["info"]), ["exemplum.nautae"]);
    }

    fn has_draft_manifest(scratch: &Scratch) -> bool {
        let files = scratch.path("index").read_dir().unwrap().map(|entry| entry.unwrap().path());
        files.filter(|file| file.extension().unwrap() == "manifest").count() > 1
    }
}
