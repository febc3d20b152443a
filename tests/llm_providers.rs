//! The LLM labeller against the ways of one service each: OpenAI, Gemini, OpenRouter and Ollama.

mod common;
mod llm_server;

use llm_server::{KEY, Reply, Request, Server, VERSES, assert_says, poem, sorted, tree, verses};
use serde_json::{Value, json};

/// OpenAI once a model has been shut down.
fn without_gpt_5(request: &Request) -> Reply {
    if request.path == "/v1/models" {
        return Reply::text(
            200,
            json!({"data": [
                {"id": "whisper-1", "created": 9},
                {"id": "gpt-4.1", "created": 1, "shutdown_date": "2027-01-14"},
                {"id": "gpt-5", "created": 2, "shutdown_date": "2026-12-11"},
                {"id": "gpt-6.1-sol", "created": 3, "shutdown_date": null},
            ]}),
        );
    }
    let message = "The model `gpt-5` has been deprecated";
    Reply::text(404, json!({"error": {"message": message, "code": "model_not_found"}}))
}

#[test]
fn a_model_that_is_gone_is_named_with_those_on_offer() {
    let server = Server::start(without_gpt_5);
    let said = server.label(&poem(&VERSES), &["--fallback", "builtin"], 1).stderr;
    let offer =
        "offers: gpt-6.1-sol, gpt-4.1 (until 2027-01-14), whisper-1. Name another with --model";
    assert_says(&said, &["the model `gpt-5` is gone", "has been deprecated", offer]);
    assert!(!said.contains("cached answers"), "{said}");
    assert_eq!(server.requests().len(), 2);
    assert_eq!(server.requests()[1].headers["authorization"], format!("Bearer {KEY}"));
}

#[test]
fn each_server_has_its_own_words_for_a_missing_model() {
    for (status, words) in [
        (404, "model \"m\" not found, try pulling it first"),
        (404, "No endpoints found for m."),
        (400, "m is not a valid model ID"),
    ] {
        let server = Server::start(move |_| Reply::error(status, words));
        let said = server.label(&poem(&VERSES), &["--model", "m"], 1).stderr;
        assert_says(&said, &["the model `m` is gone", words, "lists no other model"]);
    }
    let wrong_address = Server::start(|_| Reply::text(404, "<p>No such page; see our models</p>"));
    assert_says(&wrong_address.label(&poem(&VERSES), &[], 1).stderr, &["ends in /v1"]);
}

#[test]
fn the_answers_of_a_model_that_is_gone_still_serve() {
    let scratch = poem(&VERSES);
    Server::good().label(&scratch, &["--limit", "3"], 0);
    let said = Server::start(without_gpt_5).label(&scratch, &[], 1).stderr;
    assert_says(
        &said,
        &["cached answers stay usable", "every passage afresh", "--fallback builtin"],
    );

    let server = Server::start(without_gpt_5);
    let run = server.label(&scratch, &["--fallback", "builtin", "--batch-size", "1"], 0);
    assert_eq!(server.requests().len(), 2);
    assert_says(&run.stderr, &["`gpt-5` is gone", "3 from the cache, 3 left to builtin"]);
    assert_eq!(run.rows()[2]["tree"], tree(VERSES[2]));
    assert_eq!(run.rows()[3], scratch.rows(&["label", "poem.tess"])[3]);
}

#[test]
fn newer_openai_models_are_told_to_cache_the_system_message_alone() {
    let server = Server::start(|request| {
        let details = json!({"cached_tokens": 0, "cache_write_tokens": 3300});
        request.answer().usage(json!({"prompt_tokens": 3500, "prompt_tokens_details": details}))
    });
    let scratch = poem(&VERSES);
    let plan = server.label(&scratch, &["--model", "gpt-6.1-sol", "--dry-run"], 0).stdout;
    assert_says(&plan, &["0 of them the repeated system message", "at 1.25 times the input price"]);
    let said = server.label(&scratch, &["--model", "gpt-6.1-sol"], 0).stderr;
    assert_says(&said, &["3500 prompt tokens (3300 written to the provider's cache)"]);
    server.label(&scratch, &[], 0);

    let newer = &server.requests()[0].body;
    let older = &server.requests()[1].body;
    let system = &newer["messages"][0]["content"][0];
    assert_eq!(newer["prompt_cache_options"]["mode"], "explicit");
    assert_eq!(system["prompt_cache_breakpoint"]["mode"], "explicit");
    assert_eq!(system["text"], older["messages"][0]["content"]);
    assert!(!older.to_string().contains("prompt_cache"));
}

#[test]
fn a_gateway_that_refuses_the_cache_marks_gets_none() {
    let server = Server::first(|| Reply::error(400, "Unknown parameter: 'prompt_cache_options'."));
    server.label(&poem(&VERSES), &["--model", "gpt-6.1-sol"], 0);
    assert!(!server.requests()[1].body.to_string().contains("prompt_cache"));
}

#[test]
fn a_temperature_is_sent_only_when_given_and_never_dropped() {
    let scratch = poem(&VERSES);
    let server = Server::good();
    server.label(&scratch, &[], 0);
    server.label(&scratch, &["--temperature", "0"], 0);
    assert_eq!(server.requests()[0].body.get("temperature"), None);
    assert_eq!(server.requests()[1].body["temperature"], 0.0);
    for wrong in ["3", "NaN", "warm"] {
        server.label(&scratch, &["--temperature", wrong], 2);
    }
    let refusing = Server::start(|_| Reply::error(400, "Unsupported value: 'temperature'"));
    let said = refusing.label(&scratch, &["--temperature", "0.2"], 1).stderr;
    assert_says(&said, &["leave out --temperature"]);
    assert_eq!(refusing.requests().len(), 1);
}

fn gemini_limit(quota: &str, delay: &str) -> Reply {
    let details = json!([
        {"@type": "type.googleapis.com/google.rpc.QuotaFailure", "violations": [{"quotaId": quota}]},
        {"@type": "type.googleapis.com/google.rpc.RetryInfo", "retryDelay": delay},
    ]);
    Reply::text(
        429,
        json!([{"error": {"code": 429, "message": "Over quota.", "details": details}}]),
    )
}

#[test]
fn gemini_gives_its_wait_in_the_body_and_a_days_quota_is_not_waited_for() {
    let server = Server::first(|| gemini_limit("GenerateRequestsPerMinutePerProject", "0.25s"));
    let said = server.label(&poem(&VERSES), &[], 0).stderr;
    assert_says(&said, &["trying again in 1.25 s", "Too Many Requests: Over quota.\n"]);

    let server = Server::first(|| gemini_limit("GenerateRequestsPerDayPerProject", "45s"));
    assert_says(&server.label(&poem(&VERSES), &[], 1).stderr, &["quota for the day is used up"]);
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn openrouters_failure_inside_a_success_is_the_providers_and_is_retried() {
    let metadata = json!({"provider_name": "Nimbus", "raw": "overloaded"});
    let error = json!({"code": 502, "message": "Provider returned error", "metadata": metadata});
    let cut_short = json!({"content": "{\"passages\": ["});
    for (body, reason) in [
        (json!({"error": error}), "Provider returned error (Nimbus): overloaded"),
        (json!({"choices": [{"message": cut_short, "error": error}]}), "(Nimbus): overloaded"),
        (json!({"choices": [{"message": cut_short, "finish_reason": "error"}]}), "no reason"),
    ] {
        let server = Server::first(move || Reply::text(200, &body));
        let said = server.label(&poem(&VERSES), &[], 0).stderr;
        assert_says(&said, &["trying again", "the model's provider failed", reason]);
        assert!(!said.contains("--base-url"), "{said}");
        // The model is not told that it answered badly.
        assert_eq!(server.requests()[1].body, server.requests()[0].body);
    }
}

#[test]
fn openrouters_moderation_costs_only_the_flagged_passage() {
    let server = Server::start(|request| {
        if !request.texts().iter().any(|text| text == VERSES[1]) {
            return request.answer().with_field("error", Value::Null);
        }
        let metadata = json!({"reasons": ["violence"], "flagged_input": "armatos"});
        Reply::text(
            403,
            json!({"error": {"code": 403, "message": "Flagged", "metadata": metadata}}),
        )
    });
    let run = server.label(&poem(&VERSES), &[], 1);
    assert_eq!(run.rows().len(), 5);
    assert_says(&run.stderr, &["poem:1.2 has no tree", "Flagged"]);
}

#[test]
fn openrouter_without_credit_stops_the_run() {
    let server = Server::start(|_| Reply::error(402, "Insufficient credits"));
    assert_says(&server.label(&poem(&VERSES), &[], 1).stderr, &["add credit"]);
    assert_eq!(server.requests().len(), 1);
}

/// Ollama with a context of this size. What it writes past that is valid, and wrong.
fn ollama(context: usize) -> Server {
    Server::start(move |request| {
        if request.path == "/api/ps" {
            let loaded = json!({"name": "small:latest", "context_length": context});
            return Reply::text(200, json!({"models": [{"name": "other:8b"}, loaded]}));
        }
        let whole_prompt = 3600 + 20 * request.texts().len();
        let completion = 90 * request.texts().len();
        let prompt = if whole_prompt > context { context / 2 + 2 } else { whole_prompt };
        let reply = if whole_prompt + completion > context {
            request.answer_with(|text| Some(format!("(event (unk {text}))")))
        } else {
            request.answer()
        };
        reply
            .usage(json!({"prompt_tokens": prompt, "completion_tokens": completion}))
            .with_field("system_fingerprint", json!("fp_ollama"))
    })
}

#[test]
fn a_reply_that_passes_ollamas_context_is_asked_again_in_smaller_batches() {
    let lines = verses(16);
    let args = ["--model", "small", "--batch-size", "8", "--concurrency", "1"];
    let run = ollama(4096).label(&poem(&lines), &args, 0);
    let trees: Vec<String> = lines.iter().map(|line| tree(line)).collect();
    assert!(run.rows().iter().map(|row| &row["tree"]).eq(&trees));
    assert_says(&run.stderr, &["took 4480 tokens", "holds 4096", "desktop app", "; 5 requests"]);

    let said = ollama(16_384).label(&poem(&lines), &args, 0).stderr;
    assert!(said.contains("; 2 requests") && !said.contains("context"), "{said}");
}

#[test]
fn a_context_too_small_for_the_prompt_stops_the_run_and_nothing_is_cached() {
    let cutting = Server::start(|request| request.answer().usage(json!({"prompt_tokens": 2048})));
    for server in [ollama(2048), cutting] {
        let scratch = poem(&VERSES);
        let run = server.label(&scratch, &["--model", "small", "--fallback", "builtin"], 1);
        assert_says(&run.stderr, &["too small even for one passage", "Settings", "--reply words"]);

        let roomy = Server::good();
        roomy.label(&scratch, &["--model", "small"], 0);
        assert_eq!(roomy.asked(), sorted(VERSES));
    }
}

#[test]
fn a_verse_that_gemini_will_not_recite_fails_alone() {
    let server = Server::start(|request| {
        if request.texts().contains(&VERSES[1].to_owned()) {
            Reply::completion(json!({"role": "assistant"}), "content_filter: RECITATION")
        } else {
            request.answer()
        }
    });
    let run = server.label(&poem(&VERSES), &["--fallback", "builtin"], 0);
    let by_model =
        run.rows().into_iter().filter(|row| row["labeller"].as_str().unwrap().starts_with("llm"));
    assert_eq!(by_model.count(), VERSES.len() - 1);
    assert!(!run.stderr.contains("not JSON"));
}

#[test]
fn thinking_that_shows_only_in_the_total_is_counted() {
    let usage = json!({"prompt_tokens": 9000, "completion_tokens": 50, "total_tokens": 9350});
    let server = Server::start(move |request| request.answer().usage(usage.clone()));
    assert_says(
        &server.label(&poem(&VERSES), &[], 0).stderr,
        &["350 completion tokens (300 of reasoning)"],
    );
}

#[test]
fn a_run_whose_every_reply_is_cut_off_stops_early() {
    let server = Server::start(|_| Reply::completion(json!({"content": ""}), "length"));
    let run = server.label(&poem(&llm_server::verses(40)), &[], 1);
    assert_says(&run.stderr, &["no more is sent", "cut off at the token limit"]);
    assert!(server.requests().len() < 40, "{}", server.requests().len());
}
