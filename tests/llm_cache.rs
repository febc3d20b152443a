//! The LLM labeller never pays twice, and never keeps or shows the key.

mod common;
mod llm_server;

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use common::{Run, Scratch};
use llm_server::{ENGLISH, KEY, Reply, Server, VERSES, assert_says, poem, sorted, tess, tree};
use serde_json::json;

fn files(folder: PathBuf) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).into_iter().map(|entry| entry.unwrap().into_path());
    entries.filter(|path| path.is_file()).collect()
}

#[track_caller]
fn assert_no_key(scratch: &Scratch, run: &Run) {
    let kept = files(scratch.path("")).into_iter().map(|path| fs::read(path).unwrap());
    for bytes in kept.chain([run.stdout.clone().into_bytes(), run.stderr.clone().into_bytes()]) {
        let text = String::from_utf8_lossy(&bytes);
        assert!(!text.contains(&KEY[8..20]), "{text}");
    }
}

#[track_caller]
fn asked_by_index(scratch: &Scratch, server: Server, options: &[&str]) -> Vec<String> {
    let run = server.run(scratch, &[&["index", "poem.tess"], options].concat());
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    server.asked()
}

/// Version 0.1.0 gave its cache files these names, and users have paid for what is in them. If this
/// fails, undo the change to the prompt, the examples or the key: do not change the names.
#[test]
fn the_cache_keeps_the_file_names_that_users_have() {
    const OPTIONS: [&str; 4] = [
        "",
        "--reasoning-effort low",
        "--instructions rules.txt",
        "--reasoning-effort low --instructions rules.txt",
    ];
    const HASHES: [(&str, [&str; 4]); 4] = [
        (
            "poem.tess --unit line",
            [
                "f920e50964cd8dc3bc32ff901d01ebbf",
                "bae72642b289513cb2f0402981c7b695",
                "cf7bd3beedabe91113d7f28294d58264",
                "dbe8ff00994eb17f187311d9386c95a0",
            ],
        ),
        (
            "poem.tess --unit sentence",
            [
                "3959a2e1e69829bcf3a4de3f78c096ad",
                "98dbd8f42bd4b514306bc9132b7be877",
                "9c72cd1ba899f1cde57cf4f9fa1958d3",
                "75b3d1d9833421f71cd97dddb0e5aa3f",
            ],
        ),
        (
            "english.tess --unit line",
            [
                "a0e49d62d33a7eaa5d9c2842d959e0de",
                "4112d077a9fd753699c0159104bec0d2",
                "8ed9ccf04ebb3d2cdfa0803ca8e61059",
                "44274b33646afb906d856e4b44d5cd8b",
            ],
        ),
        (
            "poem.tess --fewshot mine.txt",
            [
                "1cde15708d8ba2aeac606576cd421c95",
                "d63e1bfb1a9955e3e6f70d2d70857a5d",
                "9152fb03ef3a6bbeb9bf40822d546cf8",
                "976453d9d62cfb69162b40765d138ad3",
            ],
        ),
    ];
    for (input, hashes) in HASHES {
        for (options, hash) in OPTIONS.into_iter().zip(hashes) {
            let arguments = format!("{input} {options}");
            assert_eq!(
                cache_file_name(&arguments),
                format!("gpt-5.{hash}.v1.jsonl"),
                "{arguments}"
            );
        }
    }
    assert_eq!(
        cache_file_name("poem.tess --unit line --model org/small:8b"),
        "org-small-8b.f9403515e23c6474678066ee8a0f8b3c.v1.jsonl"
    );
}

/// These too are paid for once they have been used.
#[test]
fn a_temperature_or_replies_of_words_have_names_of_their_own() {
    for (arguments, hash) in [
        ("poem.tess --unit line --temperature 0.2", "ff757a972a931bb56cff26fdfb3174f8"),
        ("poem.tess --unit line --reply trees", "f920e50964cd8dc3bc32ff901d01ebbf"),
        ("poem.tess --unit line --reply words", "54f2c0163ae8820c8453ebee22f595bf"),
        ("poem.tess --unit sentence --reply words", "b213e087556673ab7b323e8ad7b15701"),
        ("english.tess --unit line --reply words", "5aa9b1733f1142862177f044b37d1ef4"),
    ] {
        assert_eq!(cache_file_name(arguments), format!("gpt-5.{hash}.v1.jsonl"), "{arguments}");
    }
}

/// The name of the one file that `label` leaves in a new cache.
fn cache_file_name(arguments: &str) -> String {
    let scratch = poem(&VERSES[..2]);
    scratch.write("english.tess", tess(&ENGLISH));
    scratch.write("rules.txt", "Prefer circum-type.  \r\nA name is never obj-char.\r\n");
    scratch.write(
        "mine.txt",
        "Non venit, rex!\t(event (trip (act (act-negation non) (act-verb uenit)) (subj rex)))\n\
         (event (unk o) (trip (obj umbras)))\n",
    );
    let mut args = vec!["label", "--cache", "kept"];
    args.extend(arguments.split_whitespace());
    // The file is made before the first request, so a refusal is the quickest way to it.
    Server::start(|_| Reply::error(401, "no")).run(&scratch, &args);
    let files = files(scratch.path("kept"));
    assert_eq!(files.len(), 1);
    files[0].file_name().unwrap().to_str().unwrap().to_owned()
}

/// A file that version 0.1.0 wrote for the first two of [`VERSES`], with no option given.
const RELEASED_NAME: &str = "gpt-5.f920e50964cd8dc3bc32ff901d01ebbf.v1.jsonl";
const RELEASED_CONTENT: &str = r#"{"text":"rex videt in campis nocturnos surgere fumos","tree":"(event (trip (subj (subj-inst rex)) (act (act-verb videt)) (obj (obj-char in)) (obj (obj-subj campis)) (subj (subj-inst nocturnos)) (act (act-verb surgere)) (obj (obj-char fumos))))"}
{"text":"et iubet armatos portam servare ministros","tree":"(event (trip (subj (subj-inst et)) (act (act-verb iubet)) (obj (obj-char armatos)) (obj (obj-subj portam)) (subj (subj-inst servare)) (act (act-verb ministros))))"}
"#;

#[test]
fn a_cache_of_the_first_release_spares_every_request() {
    let scratch = poem(&VERSES[..2]);
    let file = scratch.write(&format!("kept/{RELEASED_NAME}"), RELEASED_CONTENT);
    let server = Server::start(|_| Reply::error(404, "The model `gpt-5` does not exist"));
    let rows = server.label(&scratch, &["--cache", "kept"], 0).rows();
    assert!(server.requests().is_empty());
    assert_eq!([&rows[0]["tree"], &rows[1]["tree"]], [&tree(VERSES[0]), &tree(VERSES[1])]);
    assert_eq!(fs::read_to_string(file).unwrap(), RELEASED_CONTENT);
}

#[test]
fn a_text_is_asked_once_across_lines_works_and_runs() {
    let scratch = poem(&[&VERSES[..4], &VERSES[..2]].concat());
    let server = Server::good();
    scratch.write("echo.tess", tess(&VERSES[2..]));
    let first = server.label(&scratch, &["echo.tess"], 0);
    let second = server.label(&scratch, &["echo.tess", "--batch-size", "1"], 0);
    assert_eq!((first.rows().len(), &first.stdout), (10, &second.stdout));
    assert_eq!(server.asked(), sorted(VERSES));
    assert_says(&second.stderr, &["10 from the cache", "0 requests"]);
}

#[test]
fn another_model_or_prompt_is_another_question() {
    let scratch = poem(&VERSES);
    let server = Server::good();
    scratch.write("rules.txt", "Prefer circum-type.");
    scratch.write("mine.txt", tree("rex venit"));
    let choices: [&[&str]; 5] = [
        &[],
        &["--model", "org/small:8b"],
        &["--instructions", "rules.txt"],
        &["--fewshot", "mine.txt"],
        &["--reasoning-effort", "low"],
    ];
    for args in choices.iter().chain(&choices) {
        server.label(&scratch, args, 0);
    }
    assert_eq!(server.requests().len(), choices.len());
    assert_eq!(server.requests()[4].body["reasoning_effort"], "low");
}

#[test]
fn a_killed_run_loses_only_the_request_in_flight() {
    let scratch = poem(&VERSES);
    let (reached, third_request) = mpsc::channel();
    let server = Server::start(move |request| match request.number {
        0 | 1 => request.answer(),
        _ => reached.send(()).map_or(Reply::HangUp, |()| Reply::Silence),
    });
    let args = ["label", "poem.tess", "--batch-size", "2", "--concurrency", "1"];
    let mut child = server.command(&scratch, &args).stderr(Stdio::null()).spawn().unwrap();
    let arrived = third_request.recv_timeout(Duration::from_secs(300));
    child.kill().unwrap();
    assert!(arrived.is_ok() && !child.wait().unwrap().success());

    let resumed = Server::good();
    assert_eq!(resumed.label(&scratch, &[], 0).rows().len(), VERSES.len());
    assert_eq!(resumed.asked(), sorted(&VERSES[4..]));
}

#[test]
fn an_empty_quota_stops_the_run_and_keeps_what_was_paid_for() {
    for field in ["type", "code"] {
        let scratch = poem(&VERSES);
        let server = Server::start(move |request| match request.number {
            0 => request.answer(),
            _ => {
                Reply::text(429, json!({"error": {field: "insufficient_quota", "message": "No."}}))
            }
        });
        let run = server.label(&scratch, &["--batch-size", "2", "--concurrency", "1"], 1);
        assert_says(&run.stderr, &["quota is used up", "2 passages newly labelled"]);
        assert_eq!(server.requests().len(), 2);

        let resumed = Server::good();
        resumed.label(&scratch, &[], 0);
        assert_eq!(resumed.asked(), sorted(&VERSES[2..]));
    }
}

#[test]
fn a_torn_or_altered_line_costs_one_passage() {
    let scratch = poem(&VERSES);
    let whole = Server::good().label(&scratch, &["--cache", "kept"], 0).stdout;
    let file = &files(scratch.path("kept"))[0];
    let lines = fs::read_to_string(file).unwrap().replace("inst rex", "inst dux");
    fs::write(file, &lines[..lines.len() - 9]).unwrap();

    let server = Server::good();
    for _ in 0..2 {
        let run = server.label(&scratch, &["--cache", "kept"], 0);
        assert_says(&run.stderr, &["1 damaged line"]);
        assert_eq!(run.stdout, whole);
    }
    assert_eq!(server.asked(), sorted([VERSES[0], VERSES[5]]));
}

#[test]
fn nothing_is_bought_that_could_not_be_kept() {
    let scratch = poem(&VERSES);
    let server = Server::good();
    assert_says(&server.label(&scratch, &["--cache", "poem.tess/x"], 1).stderr, &["poem.tess/x"]);
    assert!(server.requests().is_empty());
}

#[test]
fn a_key_that_the_server_echoes_is_neither_shown_nor_kept() {
    let echoes: [fn(&llm_server::Request) -> Reply; 6] = [
        |_| Reply::error(401, &format!("Incorrect API key provided: {KEY}")),
        |_| Reply::text(500, format!("<p>Bearer {KEY}</p>")).header("retry-after", "0"),
        |_| Reply::text(307, "").header("location", &format!("http://localhost:1/{KEY}")),
        |_| Reply::completion(json!({"content": null, "refusal": KEY}), "stop"),
        |request| request.answer_with(|_| Some(format!("(event ({KEY} x))"))),
        |request| request.answer_with(|text| Some(tree(&format!("{text} {KEY}")))),
    ];
    for echo in echoes {
        let scratch = poem(&VERSES[..1]);
        let run = Server::start(echo).label(&scratch, &[], 1);
        assert_says(&run.stderr, &["[key]"]);
        assert_no_key(&scratch, &run);
    }
}

#[test]
fn a_mispasted_key_is_refused_without_being_shown() {
    let scratch = poem(&VERSES);
    let server = Server::good();
    let mut command = server.command(&scratch, &["label", "poem.tess"]);
    let run = Run::of(command.env("OPENAI_API_KEY", format!("{KEY}\nmore")));
    assert_says(&run.stderr, &["OPENAI_API_KEY holds"]);
    assert_no_key(&scratch, &run);
}

#[test]
fn a_redirect_is_followed_only_within_the_server() {
    let scratch = poem(&VERSES);
    let other = Server::good();
    for status in [302, 307, 308] {
        let target = format!("{}/chat/completions", other.url);
        let server = Server::start(move |_| Reply::text(status, "").header("location", &target));
        assert_says(&server.label(&scratch, &[], 1).stderr, &["is not followed", &other.url]);
    }
    assert!(other.requests().is_empty());

    let server = Server::first(|| Reply::text(307, "").header("location", "/moved"));
    server.label(&scratch, &[], 0);
    assert_eq!(server.requests()[1].path, "/moved");
}

#[test]
fn an_index_waits_for_every_tree_and_a_rerun_completes_it() {
    let scratch = poem(&VERSES);
    let forgetful = Server::start(|request| {
        request.answer_with(|text| (text != VERSES[2]).then(|| tree(text)))
    });
    let run = forgetful.run(&scratch, &["index", "poem.tess"]);
    assert_eq!(run.code, Some(1));
    assert_says(&run.stderr, &["poem:1.3 has no tree", "not indexed"]);

    let server = Server::good();
    let run = server.run(&scratch, &["index", "poem.tess"]);
    assert_eq!((run.code, server.asked()), (Some(0), sorted([VERSES[2]])), "{}", run.stderr);
    assert_no_key(&scratch, &run);
    let rows = scratch.rows(&["export", "poem"]);
    assert!(rows.iter().map(|row| row["tree"].as_str().unwrap()).eq(VERSES.map(tree)));
    assert!(rows.iter().all(|row| row["labeller"] == "llm/gpt-5"));
    let hits =
        scratch.rows(&["query", "poem:1.1", "--filter", "lemma:uentus", "--rank", "grammar"]);
    assert_eq!((hits.len(), &hits[0]["text"]), (1, &json!(VERSES[2])));
}

#[test]
fn an_unchanged_file_is_labelled_again_after_a_fallback_or_under_new_instructions() {
    let scratch = poem(&VERSES);
    scratch.write("advice.txt", "Prefer circum-place.");
    let forgetful = Server::start(|request| {
        request.answer_with(|text| (text != VERSES[2]).then(|| tree(text)))
    });
    asked_by_index(&scratch, forgetful, &["--fallback", "builtin"]);
    assert_eq!(asked_by_index(&scratch, Server::good(), &[]), [VERSES[2]]);
    assert_eq!(
        asked_by_index(&scratch, Server::good(), &["--instructions", "advice.txt"]),
        sorted(VERSES)
    );
}
