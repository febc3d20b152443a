//! What indexing and relabelling do to an LLM's trees, against a mock server on loopback.

mod common;
mod llm_server;

use common::Scratch;
use llm_server::{ENGLISH, Server, assert_says, poem, tess, verses};

fn run_with_llm(scratch: &Scratch, args: &[&str]) -> usize {
    let server = Server::good();
    let run = server.run(scratch, args);
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    server.asked().len()
}

fn paid(scratch: &Scratch) -> Vec<bool> {
    let rows = scratch.rows(&["export", "poem"]);
    rows.iter().map(|row| row["labeller"].as_str().unwrap().starts_with("llm/")).collect()
}

#[test]
fn a_paid_tree_outlives_relabelling_and_changes_to_other_lines_unless_it_is_given_up() {
    let lines = verses(3);
    let scratch = poem(&lines[..2]);
    run_with_llm(&scratch, &["index", "poem.tess"]);
    let before = scratch.rows(&["export"]);
    assert_says(&scratch.ok(&["relabel", "poem"]).stderr, &["kept 2 paid or imported trees"]);
    scratch.write("poem.tess", tess(&lines));
    scratch.ok(&["index", "poem.tess"]);
    assert_eq!(paid(&scratch), [true, true, false]);
    assert_eq!(scratch.rows(&["export"])[0]["tree"], before[0]["tree"]);

    assert_eq!(run_with_llm(&scratch, &["relabel", "poem"]), 1);
    assert_eq!(paid(&scratch), [true; 3]);
    scratch.ok(&["relabel", "poem:1.1", "--replace-all"]);
    assert_eq!(paid(&scratch), [false, true, true]);
    let run = scratch.ok(&["index", "poem.tess", "--labeller", "builtin"]);
    assert_says(&run.stderr, &["LLM labels or imported trees of 2 passages are replaced"]);
}

#[test]
fn relabelling_gives_no_latin_analysis_to_another_language() {
    let scratch = poem(&ENGLISH);
    run_with_llm(&scratch, &["index", "poem.tess"]);
    let before = scratch.rows(&["export"]);
    scratch.ok(&["relabel", "poem"]);
    assert_eq!(scratch.rows(&["export"]), before);
}

#[test]
fn only_the_selected_lines_are_paid_for() {
    let scratch = poem(&verses(4));
    scratch.ok(&["index", "poem.tess"]);
    assert_eq!(run_with_llm(&scratch, &["relabel", "poem:1.2-1.3", "--dry-run"]), 0);
    assert_eq!(paid(&scratch), [false; 4]);
    assert_eq!(run_with_llm(&scratch, &["relabel", "poem:1.2-1.3"]), 2);
    assert_eq!(paid(&scratch), [false, true, true, false]);
}

#[test]
fn works_labelled_under_other_instructions_or_effort_get_the_mixing_warning() {
    for setting in [["--instructions", "advice.txt"], ["--reasoning-effort", "low"]] {
        let scratch = poem(&verses(2));
        scratch.write("advice.txt", "Prefer circum-place.");
        run_with_llm(&scratch, &["index", "poem.tess"]);
        run_with_llm(
            &scratch,
            &[&["index", "poem.tess", "--work", "other"], &setting[..]].concat(),
        );
        let compare = ["compare", "--target", "poem", "--source", "other"];
        assert_says(&scratch.ok(&compare).stderr, &["mixes labellers", "different instructions"]);
        run_with_llm(&scratch, &[&["relabel", "poem"], &setting[..]].concat());
        assert!(!scratch.ok(&compare).stderr.contains("mixes"));
    }
}
