//! Nothing that a scholar made is lost to another file's name, an output, or a deleted index.

mod common;

use std::fs;

use common::{Scratch, repo};
use serde_json::Value;

/// Composed for these tests.
const VOYAGE: &str = "nauta vela dat et undas secat\nventus altam navem pellit\n";
const WAR: &str = "miles arma capit et urbem petit\ndux signa movet\n";

fn texts(scratch: &Scratch) -> Vec<Value> {
    scratch.rows(&["export"]).iter().map(|row| row["text"].clone()).collect()
}

/// Indexes the export with one piece of it replaced throughout.
fn edit_export(scratch: &Scratch, selection: &str, edits: &[(&str, &str)]) {
    let mut rows = scratch.ok(&["export", selection, "--format", "jsonl"]).stdout;
    for (old, new) in edits {
        assert!(rows.contains(old), "{rows}");
        rows = rows.replace(old, new);
    }
    scratch.write("edit.jsonl", rows);
    scratch.ok(&["index", "edit.jsonl"]);
}

fn with_war() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("war.txt", WAR);
    scratch.ok(&["index", "war.txt"]);
    scratch
}

#[test]
fn another_text_under_the_same_file_name_is_refused_until_the_user_chooses() {
    let scratch = Scratch::new();
    scratch.write("one/book1.txt", VOYAGE);
    scratch.write("two/book1.txt", WAR);
    scratch.ok(&["index", "one/book1.txt"]);
    let first = texts(&scratch);
    let refusal = scratch.fails(&["index", "two/book1.txt"]);
    assert!(refusal.contains("--work NAME") && refusal.contains("--replace"), "{refusal}");
    assert_eq!(texts(&scratch), first);

    // The same text, moved and emended, is the same file.
    scratch.write("three/book1.txt", VOYAGE.replace("altam", "curvam"));
    scratch.ok(&["index", "three/book1.txt"]);
    scratch.ok(&["index", "two/book1.txt", "--work", "war"]);
    assert_eq!(texts(&scratch).len(), 4);
    scratch.ok(&["index", "two/book1.txt", "--replace"]);
    assert_eq!(texts(&scratch)[0], texts(&scratch)[2]);
    // So is a file that was rewritten where it lay.
    scratch.write("two/book1.txt", VOYAGE);
    scratch.ok(&["index", "two/book1.txt"]);
}

#[test]
fn no_command_writes_over_a_scholars_file_an_index_or_a_source_text() {
    let scratch = with_war();
    scratch.write("voyage.txt", VOYAGE);
    scratch.ok(&["index", "voyage.txt", "--index", "other"]);
    edit_export(&scratch, "war", &[("\"lemma\":\"miles\"", "\"lemma\":\"eques\"")]);
    fs::copy(scratch.path("index.corrections.jsonl"), scratch.path("backup.jsonl")).unwrap();
    for name in ["index.kept.csv", "other.works.csv", "other/works.csv", "poem.tess", "m.rows.txt"]
    {
        scratch.write(name, "mine\n");
    }
    for (command, file) in [
        ("label voyage.txt -o", "index.kept.csv"),
        ("label voyage.txt -o", "other.works.csv"),
        ("label voyage.txt -o", "other/works.csv"),
        ("label voyage.txt -o", "other/vestigia.manifest"),
        ("label voyage.txt -o", "backup.jsonl"),
        ("label voyage.txt -o", "war.txt"),
        ("export --index other -o", "index.corrections.jsonl"),
        ("export -o", "war.txt"),
        ("export --format csv -o", "poem.tess"),
        ("stats war --plot", "war.txt"),
    ] {
        let before = fs::read(scratch.path(file)).unwrap();
        let refusal = scratch.fails(&Vec::from_iter(command.split(' ').chain([file])));
        assert!(refusal.contains("another file"), "{command} {file}: {refusal}");
        assert_eq!(fs::read(scratch.path(file)).unwrap(), before);
    }
    assert!(scratch.fails(&["export", "--vectors", "m.mtx"]).contains("m.rows.txt"));
    assert!(!scratch.path("m.mtx").exists());
    for _ in 0..2 {
        scratch.ok(&["export", "--vectors", "n.mtx"]);
    }
}

#[cfg(unix)]
#[test]
fn an_output_that_cannot_be_written_whole_leaves_the_old_file() {
    let scratch = Scratch::with_sample();
    let old = scratch.write("out/old.jsonl", "yesterday's results\n");
    let script = "trap '' XFSZ; ulimit -f 4; exec \"$0\" export -o out/old.jsonl";
    let mut command = std::process::Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_vestigia")]).current_dir(scratch.path(""));
    assert_eq!(common::Run::of(command.env_remove("VESTIGIA_INDEX")).code, Some(1));
    assert_eq!(fs::read_to_string(old).unwrap(), "yesterday's results\n");
    assert_eq!(scratch.path("out").read_dir().unwrap().count(), 1);
}

#[test]
fn the_extension_chooses_the_format_unless_the_flag_does() {
    let scratch = Scratch::with_sample();
    for (command, file, format) in [
        ("query milites:1.3", "a.CSV", "csv"),
        ("query milites:1.3", "a.jsonl", "jsonl"),
        ("query milites:1.3", "a.out", "table"),
        ("parallels milites:1", "a.html", "html"),
        ("export milites", "a.conllu", "conllu"),
        ("info --format csv", "a.txt", ""),
    ] {
        let args = Vec::from_iter(command.split(' '));
        scratch.ok(&[&args[..], &["-o", file]].concat());
        let flag = if format.is_empty() { vec![] } else { vec!["--format", format] };
        let printed = scratch.ok(&[args, flag].concat()).stdout;
        assert_eq!(fs::read_to_string(scratch.path(file)).unwrap(), printed, "{file}");
    }
    for file in ["a.docx", "b.html"] {
        let run = scratch.run(&["info", "-o", file]);
        assert!(run.code == Some(2) && run.stderr.contains(".csv, .jsonl"), "{}", run.stderr);
        assert!(!scratch.path(file).exists());
    }
}

#[test]
fn two_roles_in_one_line_are_two_corrections_that_outlive_a_comma_and_the_index() {
    let scratch = with_war();
    let roles = || {
        let words = scratch.rows(&["export", "war:1"]).remove(0)["words"].take();
        [1, 4].map(|at| words[at]["label"].as_str().unwrap().to_owned())
    };
    let [arma, urbem] = roles();
    let [old_arma, old_urbem] = [format!("({arma} arma)"), format!("({urbem} urbem)")];
    edit_export(
        &scratch,
        "war:1",
        &[(&old_arma, "(obj-char arma)"), (&old_urbem, "(obj-char urbem)")],
    );
    let listed = scratch.ok(&["corrections"]).stdout;
    assert!(listed.contains("arma: role obj-char") && !listed.contains("tree"), "{listed}");

    scratch.ok(&["corrections", "--undo", "1"]);
    assert_eq!(roles(), [&*arma, "obj-char"]);
    scratch.write("war.txt", WAR.replace("capit", "capit,"));
    fs::remove_dir_all(scratch.path("index")).unwrap();
    scratch.write("index.works.csv", "work,author\nwar,Ignotus\n");
    scratch.ok(&["index", "."]);
    assert_eq!(roles(), [&*arma, "obj-char"]);
    assert_eq!(scratch.rows(&["corrections"]).len(), 1);
    assert_eq!(scratch.rows(&["info"])[0]["author"], "Ignotus");
}

#[test]
fn an_emended_word_gets_its_own_lemma_and_earlier_corrections_stay_separate() {
    let scratch = with_war();
    let lemmas = || {
        let words = scratch.rows(&["export", "war:1"]).remove(0)["words"].take();
        [0, 1, 4].map(|at| words[at]["lemma"].as_str().unwrap().to_owned())
    };
    edit_export(&scratch, "war:1", &[("\"lemma\":\"miles\"", "\"lemma\":\"eques\"")]);
    edit_export(&scratch, "war:1", &[("urbem", "portam"), ("arma", "signa")]);
    assert_eq!(lemmas(), ["eques", "signum", "porta"]);
    edit_export(&scratch, "war:1", &[("\"lemma\":\"capio\"", "\"lemma\":\"capto\"")]);
    scratch.ok(&["corrections", "--undo", "1"]);
    assert_eq!(lemmas(), ["miles", "signum", "porta"]);
    scratch.ok(&["corrections", "--undo", "2"]);
    assert_eq!(lemmas(), ["miles", "arma", "urbs"]);
    assert_eq!(scratch.rows(&["export", "war:1"])[0]["words"][2]["lemma"], "capto");
}

#[test]
fn a_moved_index_takes_its_corrections_along() {
    let scratch = Scratch::new();
    scratch.ok(&["index", repo("sample").to_str().unwrap()]);
    edit_export(&scratch, "nautae:1.1", &[("\"upos\":\"VERB\"", "\"upos\":\"ADJ\"")]);
    fs::rename(scratch.path("index"), scratch.path("moved")).unwrap();
    scratch.ok(&["verify", "--index", "moved"]);
    scratch.ok(&["info", "--index", "moved"]);
    let [old, new] = ["index", "moved"].map(|it| scratch.path(&format!("{it}.corrections.jsonl")));
    assert_eq!(fs::read(new).unwrap(), fs::read(old).unwrap());
}
