//! The LLM labeller against what OpenAI, Ollama, llama.cpp and vLLM are known to do.

mod common;
mod llm_server;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Barrier, Condvar, Mutex};
use std::time::{Duration, SystemTime};

use llm_server::{Reply, Request, Server, VERSES, assert_says, poem, sorted, tree, verses};
use serde_json::json;

/// A reply, and what the user should be told of it.
type Case = (fn() -> Reply, &'static str);

fn sizes(server: &Server) -> Vec<usize> {
    server.requests().iter().map(|request| request.texts().len()).collect()
}

fn like_gpt_5(request: &Request) -> Reply {
    match ["max_tokens", "temperature"].iter().find(|name| request.body.get(name).is_some()) {
        Some(name) => Reply::error(400, &format!("Unsupported parameter: '{name}'")),
        None => request.answer(),
    }
}

#[test]
fn each_model_gets_the_token_limit_that_it_reads() {
    for (model, requests) in [("gpt-5", 1), ("alias-of-gpt-5", 2)] {
        let server = Server::start(like_gpt_5);
        server.label(&poem(&VERSES), &["--model", model, "--max-tokens", "900"], 0);
        assert_eq!(server.requests().len(), requests);
        assert_eq!(server.requests()[requests - 1].body["max_completion_tokens"], 900);
    }
    let ollama = Server::good();
    ollama.label(&poem(&VERSES), &["--model", "gpt-oss:20b", "--max-tokens", "900"], 0);
    assert_eq!(ollama.requests()[0].body["max_tokens"], 900);
}

#[test]
fn parameters_that_a_server_refuses_are_given_up_once() {
    let server = Server::start(|request| {
        if request.body.get("max_tokens").is_some() {
            let words = "'max_tokens' is too large. This model's maximum context length is 8192";
            Reply::text(400, json!({"object": "error", "message": words}))
        } else if request.body.get("response_format").is_some() {
            Reply::error(400, "response_format is not supported")
        } else {
            request.answer()
        }
    });
    server.label(&poem(&VERSES), &["--model", "local", "--batch-size", "2"], 0);
    assert_eq!(server.requests()[2].body["response_format"]["type"], "json_object");
    assert_eq!(server.requests().len(), 3 + 3);
}

#[test]
fn a_reply_spent_on_reasoning_splits_the_batch_and_those_after_it() {
    let server = Server::start(|request| match request.texts().len() {
        ..=4 => request.answer(),
        _ => Reply::completion(json!({"content": "", "refusal": null}), "length"),
    });
    let run = server.label(&poem(&verses(16)), &["--batch-size", "8", "--concurrency", "1"], 0);
    assert_eq!((run.rows().len(), sizes(&server)), (16, vec![8, 4, 4, 4, 4]));
}

#[test]
fn the_whole_trees_of_a_cut_off_reply_are_kept() {
    let server = Server::start(|request| {
        let content = request.content(|text| Some(tree(text)));
        match request.number {
            0 => Reply::completion(json!({"content": content[..content.len() - 20]}), "length"),
            _ => request.answer(),
        }
    });
    server.label(&poem(&VERSES), &[], 0);
    assert_eq!(sizes(&server), [6, 1]);
}

#[test]
fn one_impossible_passage_does_not_take_its_batch_with_it() {
    let cases: [Case; 5] = [
        (|| Reply::error(400, "max_tokens or model output limit was reached"), "output limit"),
        (|| Reply::completion(json!({"content": null}), "length"), "--max-tokens"),
        (|| Reply::completion(json!({"content": null, "refusal": "Nolo."}), "stop"), "Nolo."),
        (|| Reply::completion(json!({}), "content_filter"), "content filter"),
        (|| Reply::error(400, "the request exceeds the available context size"), "context size"),
    ];
    for (reply, reason) in cases {
        let server = Server::start(move |request| {
            let impossible = request.texts().iter().any(|text| text == VERSES[1]);
            if impossible { reply() } else { request.answer() }
        });
        let run = server.label(&poem(&VERSES), &[], 1);
        assert_eq!(run.rows().len(), 5);
        assert_says(&run.stderr, &["poem:1.2 has no tree", reason]);
    }
}

#[test]
fn thinking_and_fences_are_taken_off() {
    let server = Server::start(|request| {
        let draft = request.content(|text| Some(format!("(event (unk {text}))")));
        let answer = request.content(|text| Some(tree(text)));
        let content = format!("<think>{draft}</think>\n```json\n{answer}\n```");
        Reply::completion(json!({"content": content}), "stop")
    });
    let run = server.label(&poem(&VERSES), &[], 0);
    assert_eq!(run.rows()[0]["tree"], tree(VERSES[0]));
    assert_says(&run.stderr, &["1 request; the server reported no count of tokens"]);
}

#[test]
fn tokens_are_summed_and_too_few_bring_one_warning() {
    for (prompt, warnings) in [(5000, 0), (1000, 1)] {
        let server = Server::start(move |request| {
            let details = json!({"reasoning_tokens": 30});
            request.answer().usage(json!({
                "prompt_tokens": prompt, "completion_tokens": 70, "completion_tokens_details": details
            }))
        });
        let said = server.label(&poem(&VERSES), &["--batch-size", "3"], 0).stderr;
        let total =
            format!("{} prompt tokens, 140 completion tokens (60 of reasoning)", 2 * prompt);
        assert_says(&said, &[&total]);
        assert_eq!(said.matches("OLLAMA_CONTEXT_LENGTH").count(), warnings);
    }
}

#[test]
fn passing_faults_are_retried_after_the_wait_that_is_asked() {
    let server = Server::start(|request| match [408, 409, 429, 500, 503].get(request.number) {
        Some(503) => Reply::text(503, "<h1>Busy</h1>").header("Retry-After", "0.03"),
        Some(&status) => {
            Reply::error(status, "later").header("retry-after-ms", "20").header("retry-after", "9")
        }
        None => request.answer(),
    });
    let said = server.label(&poem(&VERSES), &[], 0).stderr;
    assert_eq!(server.requests().len(), 6);
    assert_eq!((said.matches("in 0.02 s").count(), said.matches("in 0.03 s").count()), (4, 1));
}

#[test]
fn a_wait_until_tomorrow_is_reported_rather_than_sat_out() {
    let date = httpdate::fmt_http_date(SystemTime::now() + Duration::from_secs(86_400));
    let server = Server::start(move |_| Reply::error(429, "limit").header("retry-after", &date));
    assert_says(&server.label(&poem(&VERSES), &[], 1).stderr, &["asks for a wait of 14"]);
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn a_time_out_a_dropped_connection_and_a_stray_page_are_retried() {
    let cases: [Case; 3] = [
        (|| Reply::Silence, "timed out"),
        (|| Reply::HangUp, "broke"),
        (|| Reply::text(200, "<html>"), "no chat completion"),
    ];
    for (reply, cause) in cases {
        let run = Server::first(reply).label(&poem(&VERSES), &["--timeout", "2"], 0);
        assert_says(&run.stderr, &["trying again", cause]);
    }
}

#[test]
fn a_lost_batch_is_listed_but_an_outage_stops_the_run() {
    let args = ["--batch-size", "1", "--concurrency", "1", "--retries", "0"];
    let run = Server::first(|| Reply::error(500, "oops")).label(&poem(&VERSES), &args, 1);
    assert_eq!(run.rows().len(), 5);
    assert_says(&run.stderr, &["poem:1.1 has no tree", "oops"]);

    let down = Server::start(|_| Reply::error(502, "down"));
    assert_says(&down.label(&poem(&VERSES), &args, 1).stderr, &["3 batches in a row"]);
    assert_eq!(down.requests().len(), 3);
}

#[test]
fn what_retrying_cannot_mend_stops_at_once_even_with_a_fallback() {
    for (status, remedy) in [(401, "OPENAI_API_KEY"), (404, "--model"), (403, "403"), (400, "400")]
    {
        let server = Server::start(move |_| Reply::error(status, "no \u{1b}[2J"));
        let run = server.label(&poem(&VERSES), &["--batch-size", "1", "--fallback", "builtin"], 1);
        assert_says(&run.stderr, &[remedy]);
        assert!(run.stdout.is_empty() && !run.stderr.contains('\u{1b}'));
        assert_eq!(server.requests().len(), 1);
    }
}

#[test]
fn requests_run_side_by_side_and_a_fatal_one_spares_those_in_flight() {
    let scratch = poem(&VERSES[..4]);
    let waiting = Mutex::new(0);
    let arrival = Condvar::new();
    let server = Server::start(move |request| {
        if request.number > 0 {
            *waiting.lock().unwrap() += 1;
            arrival.notify_all();
            let patience = Duration::from_secs(60);
            let waited = arrival.wait_timeout_while(waiting.lock().unwrap(), patience, |n| *n < 3);
            assert!(!waited.unwrap().1.timed_out());
        }
        if request.texts() == [VERSES[1]] { Reply::error(401, "revoked") } else { request.answer() }
    });
    server.label(&scratch, &["--batch-size", "1", "--concurrency", "3", "--retries", "0"], 1);
    let resumed = Server::good();
    resumed.label(&scratch, &[], 0);
    assert_eq!(resumed.asked(), sorted([VERSES[1]]));
}

#[test]
fn a_token_limit_above_the_accounts_allowance_is_dropped() {
    let words =
        "Request too large for gpt-5: Limit 30000. The input or output tokens must be reduced";
    let server = Server::first(|| Reply::error(429, words));
    server.label(&poem(&VERSES), &["--retries", "0"], 0);
    assert_eq!(server.requests()[1].body.get("max_completion_tokens"), None);
}

#[test]
fn a_rate_limit_that_never_lifts_stops_the_run() {
    let server = Server::start(|_| Reply::error(429, "slow down").header("retry-after-ms", "1"));
    let run = server.label(&poem(&VERSES), &["--batch-size", "1", "--retries", "2"], 1);
    assert_says(&run.stderr, &["slow down (tried 3 times)"]);
    assert_eq!(server.requests().len(), 3);
}

#[test]
fn a_rate_limit_is_waited_out_while_other_requests_pass() {
    let tries = AtomicUsize::new(0);
    let meeting = Barrier::new(2);
    let server = Server::start(move |request| {
        match VERSES.iter().position(|verse| request.texts() == [*verse]) {
            Some(1) => match tries.fetch_add(1, Ordering::SeqCst) {
                0 => {}
                // Its only retry is held until the third verse has been answered.
                1 => {
                    meeting.wait();
                    meeting.wait();
                }
                _ => return request.answer(),
            },
            Some(2 | 3) => {
                meeting.wait();
                return request.answer();
            }
            _ => return request.answer(),
        }
        Reply::error(429, "slow down").header("retry-after-ms", "1")
    });
    let args = ["--batch-size", "1", "--concurrency", "2", "--retries", "1", "--timeout", "60"];
    server.label(&poem(&VERSES[..4]), &args, 0);
    assert_eq!(server.requests().len(), 4 + 2);
}
