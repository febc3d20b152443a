//! `--reply words`: the model labels each word, and the tree is built here.

mod common;
mod llm_server;

use llm_server::{Reply, Request, Server, VERSES, assert_says, poem, verses};
use serde_json::{Value, json};

/// Some value that `schema` allows, as a server that enforces it would make a model write.
fn instance(schema: &Value, root: &Value, rng: &mut fastrand::Rng) -> Value {
    if let Some(reference) = schema["$ref"].as_str() {
        return instance(root.pointer(&reference[1..]).unwrap(), root, rng);
    }
    if let Some(values) = schema["enum"].as_array() {
        return rng.choice(values).unwrap().clone();
    }
    assert_eq!(schema["additionalProperties"], false);
    let names = schema["required"].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
    names.map(|name| (name, instance(&schema["properties"][name], root, rng))).collect()
}

fn random_content(request: &Request) -> String {
    let schema = &request.body["response_format"]["json_schema"]["schema"];
    instance(schema, schema, &mut fastrand::Rng::with_seed(request.number as u64)).to_string()
}

fn answer_at_random(request: &Request) -> Reply {
    Reply::completion(json!({"content": random_content(request)}), "stop")
}

#[test]
fn any_reply_that_the_schema_allows_is_accepted_at_once_and_cached() {
    let mut lines = verses(60);
    lines.push(r#"iam, iam "7" susciper<e> iam }{ venit"#.to_owned());
    let scratch = poem(&lines);
    let server = Server::start(answer_at_random);
    let plan = server.label(&scratch, &["--reply", "words", "--dry-run"], 0).stdout;
    let first = server.label(&scratch, &["--reply", "words"], 0);
    assert_eq!(first.rows().len(), lines.len());
    assert_eq!(server.label(&scratch, &["--reply", "words"], 0).stdout, first.stdout);
    assert_says(&plan, &["\n4 requests"]);
    assert_eq!(server.requests().len(), 4);
}

#[test]
fn a_faulty_answer_is_asked_again_with_its_reason() {
    let server = Server::start(|request| {
        let mut words = json!({"rex": "1 ind-char", "venit": "1 act-verb", "stat": "2 act-verb"});
        if request.number == 0 {
            words["stat"] = json!("2 verb");
        }
        Reply::completion(json!({"content": json!({"1": words}).to_string()}), "stop")
    });
    let run = server.label(&poem(&["rex venit, stat"]), &["--reply", "words"], 0);
    assert_says(server.requests()[1].messages()[1], &["`stat` has"]);
    assert_eq!(
        run.rows()[0]["tree"],
        "(event (trip (subj (subj-ind (ind-char rex))) (act (act-verb venit))) \
         (trip (act (act-verb stat))))"
    );
}

#[test]
fn the_whole_passages_of_a_cut_off_reply_are_kept() {
    let server = Server::start(|request| {
        let content = random_content(request);
        if request.number > 0 {
            return answer_at_random(request);
        }
        Reply::completion(json!({"content": content[..content.len() - 20]}), "length")
    });
    server.label(&poem(&VERSES), &["--reply", "words"], 0);
    assert_eq!(server.requests()[1].texts(), [VERSES[5]]);
}

#[test]
fn the_users_examples_are_shown_as_words_unless_they_cannot_be() {
    let scratch = poem(&VERSES);
    let server = Server::start(answer_at_random);
    let args = ["--reply", "words", "--fewshot", "mine.txt"];
    let loose = "(event (trip (obj umbras)))\n";
    scratch.write("mine.txt", loose);
    assert_says(&server.label(&scratch, &args, 1).stderr, &["mine.txt: every example has"]);

    scratch.write("mine.txt", format!("{loose}(event (unk o) (trip (act (act-neg non))))"));
    assert_says(&server.label(&scratch, &args, 0).stderr, &["mine.txt: left out 1 example"]);
    assert_says(
        server.requests()[0].messages()[0],
        &[r#"output: {"o":"1 unk","non":"1 act-neg"}"#],
    );
}

#[test]
fn a_newer_openai_model_is_not_paid_to_cache_a_prompt_that_never_recurs() {
    let server = Server::start(answer_at_random);
    server.label(&poem(&VERSES), &["--reply", "words", "--model", "gpt-6.1-sol"], 0);
    let body = &server.requests()[0].body;
    assert_eq!(body["prompt_cache_options"]["mode"], "explicit");
    assert!(!body.to_string().contains("prompt_cache_breakpoint"));
}
