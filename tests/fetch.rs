//! `vestigia fetch`, as a user meets it. Transfers are tested beside the code, with composed files.

mod common;
mod llm_server;

use common::{Scratch, data};
use llm_server::{Reply, Server, assert_says};

#[test]
fn a_file_with_another_checksum_is_refused_and_the_terms_are_shown() {
    let scratch = Scratch::new();
    scratch.write("mirror/paper/aeneid.json", "[]");
    let messages = scratch.fails(&["fetch", "paper", "--from", "mirror"]);
    for expected in ["terms: none stated", "checksum", "fewshot-examples.txt", "3 of 3 files"] {
        assert!(messages.contains(expected), "{messages}");
    }
    assert!(!scratch.path("data/paper/aeneid.json").exists());
}

#[test]
fn a_server_that_wants_a_long_pause_is_not_pressed() {
    let server = Server::start(|_| Reply::text(429, "").header("retry-after", "1800"));
    let messages = Scratch::new().fails(&["fetch", "epic", "--from", &server.url]);
    assert_says(&messages, &["limiting requests, so wait 30 minutes, then run the command again"]);
    assert!(server.requests().len() <= 4);
}

#[test]
fn a_wrong_origin_or_set_is_named() {
    let scratch = Scratch::new();
    assert!(scratch.fails(&["fetch", "epic", "--from", "nowhere"]).contains("not a folder"));
    assert_eq!(scratch.run(&["fetch", "lyric", "--from", "."]).code, Some(2));
}

#[test]
fn the_list_gives_pinned_addresses_and_writes_nothing() {
    let scratch = Scratch::new();
    let list = scratch.ok(&["fetch", "benchmarks", "--list"]).stdout;
    assert!(list.contains("/5e0ae3043c0a5b0be6ab194df58518e48ee87547/data/bench/bench4.txt"));
    assert!(!scratch.path("data").exists());
}

#[test]
#[ignore = "needs the real data"]
fn every_set_is_copied_whole_and_only_once() {
    let scratch = Scratch::new();
    let origin = data("");
    let sets = ["training", "syntax", "late", "benchmarks", "paper", "valerius", "scenes", "metre"];
    let args = [&["fetch", "--from", origin.to_str().unwrap()], &sets[..]].concat();
    assert!(scratch.ok(&args).stdout.contains(" 0 already complete"));
    let of_training = ["corpus", "lasla", "treebanks", "whitaker"];
    for folder in of_training.iter().chain(&sets[1..]) {
        let count = |path| std::fs::read_dir(path).unwrap().count();
        assert_eq!(count(scratch.path("data").join(folder)), count(data(folder)), "{folder}");
    }
    scratch.write("data/benchmarks/bench4.txt", "cut short");
    assert!(scratch.ok(&args).stdout.contains(": 1 fetched"));
    let read = |path| std::fs::read(path).unwrap();
    assert!(
        read(scratch.path("data/benchmarks/bench4.txt")) == read(data("benchmarks/bench4.txt"))
    );
}
