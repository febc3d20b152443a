//! Heads and relations through the binary: parsed, given, shown, exported and emended.

mod common;

use common::{Scratch, data};
use serde_json::Value;

/// Composed. The first sentence runs over two lines, and the second starts inside a line.
const POEM: &str = "<p. 1.1>\tnauta longum remum\n\
    <p. 1.2>\tin nave tenet. \"milites urbem\n\
    <p. 1.3>\tcapiunt!\"\n\
    <p. 1.4>\tpuella cantat.\n";

/// Its annotator makes the first word the object, which the parser would not.
const TREEBANK: &str = "# sent_id = 1\n\
    1\tmonstrum\tmonstrum\tNOUN\t_\tCase=Acc|Number=Sing\t3\tobj\t_\t_\n\
    2\tsaxum\tsaxum\tNOUN\t_\tCase=Nom|Number=Sing\t3\tnsubj:outer\t_\t_\n\
    3\tfrangit\tfrango\tVERB\t_\tNumber=Sing|Person=3|VerbForm=Fin\t0\troot\t_\t_\n\n";

fn with_poem() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("poem.tess", POEM);
    scratch.ok(&["index", "poem.tess"]);
    scratch
}

fn words(rows: &[Value]) -> Vec<&Value> {
    rows.iter().flat_map(|row| row["words"].as_array().unwrap()).collect()
}

/// Each word as `form relation head`. Fails if a head is not among the rows' words.
fn arcs(rows: &[Value]) -> Vec<String> {
    let words = words(rows);
    let arcs = (0..).zip(&words).map(|(at, word): (i64, _)| {
        let head = word["head"].as_i64().map(|head| &words[(at + head) as usize]["form"]);
        let parts = [Some(&word["form"]), Some(&word["deprel"]), head];
        parts.iter().filter_map(|&part| part?.as_str()).collect::<Vec<_>>().join(" ")
    });
    arcs.collect()
}

fn write_rows(scratch: &Scratch, name: &str, rows: &[Value]) {
    scratch.write(name, rows.iter().map(|row| format!("{row}\n")).collect::<String>());
}

/// The `text` of each sentence, once it is seen to be one tree.
fn sentences(conllu: &str) -> Vec<&str> {
    let sentences = conllu.split_terminator("\n\n").map(|block| {
        let rows = block.lines().filter(|line| !line.starts_with('#'));
        let heads: Vec<usize> =
            rows.map(|row| row.split('\t').nth(6).unwrap().parse().unwrap()).collect();
        assert_eq!(heads.iter().filter(|&&head| head == 0).count(), 1, "{block}");
        for id in 1..=heads.len() {
            let mut above = std::iter::successors(Some(id), |&id| Some(heads[id.checked_sub(1)?]));
            assert_eq!(above.nth(heads.len() + 1), None, "{block}");
        }
        block.lines().find_map(|line| line.strip_prefix("# text = ")).unwrap()
    });
    sentences.collect()
}

#[test]
fn a_sentence_is_one_tree_across_its_lines() {
    let scratch = with_poem();
    let rows = scratch.rows(&["export"]);
    assert_eq!(rows, scratch.rows(&["label", "poem.tess"]));
    let arcs = arcs(&rows);
    assert_eq!(arcs[..3], ["nauta nsubj tenet", "longum amod remum", "remum obj tenet"]);
    assert_eq!([&arcs[3], &arcs[5], &arcs[8]], ["in case nave", "tenet root", "capiunt root"]);
    let shown = scratch.ok(&["show", "poem:1.1"]).stdout;
    let row = shown.lines().find(|line| line.starts_with("remum")).unwrap();
    assert!(row.contains(" obj ") && row.contains("tenet (1.2)"), "{shown}");
}

#[test]
fn conllu_is_written_by_sentences_and_read_back_by_lines() {
    let scratch = with_poem();
    let conllu = scratch.ok(&["export", "--format", "conllu"]).stdout;
    assert_eq!(
        sentences(&conllu),
        ["nauta longum remum in nave tenet.", "\"milites urbem capiunt!\"", "puella cantat."]
    );
    scratch.write("out.conllu", &conllu);
    assert_eq!(scratch.rows(&["label", "out.conllu"]), scratch.rows(&["export"]));
    assert!(scratch.ok(&["index", "out.conllu"]).stderr.ends_with("1 file unchanged\n"));

    // Without the second sentence, line 2 is a fragment, which must not emend the index.
    let blocks: Vec<&str> = conllu.split_inclusive("\n\n").collect();
    scratch.write("out.conllu", [blocks[0], blocks[2]].concat());
    let messages = scratch.ok(&["index", "out.conllu"]).stderr;
    assert!(messages.contains("sentences is missing") && messages.contains("unchanged"));
}

#[test]
fn lines_taken_out_of_their_sentences_join_no_others() {
    let scratch = with_poem();
    let conllu = scratch.ok(&["export", "poem:1.1", "poem:1.3", "--format", "conllu"]).stdout;
    assert_eq!(sentences(&conllu), ["nauta longum remum", "capiunt!\""]);

    // The heads in line 1 would now point to the words of line 4.
    let mut rows = scratch.rows(&["export", "poem:1.1", "poem:1.4"]);
    rows[0]["words"][0]["head"] = 3.into();
    rows[0]["words"][2]["head"] = 1.into();
    write_rows(&scratch, "two.jsonl", &rows);
    assert_ne!(arcs(&scratch.rows(&["label", "two.jsonl"]))[0], "nauta nsubj puella");
}

#[test]
fn heads_follow_an_emendation_and_its_undoing() {
    let scratch = with_poem();
    let before = scratch.rows(&["export"]);
    let mut row = before[1].clone();
    row["text"] = "iam in nave tenet. \"hostes urbem".into();
    write_rows(&scratch, "emended.jsonl", &[row]);
    scratch.ok(&["index", "emended.jsonl"]);
    for _ in 0..2 {
        let rows = scratch.rows(&["export"]);
        let emended = arcs(&rows);
        assert_eq!([&emended[0], &emended[3], &emended[7]], ["nauta nsubj tenet", "iam", "hostes"]);
        assert_eq!(rows[0]["labeller"], before[0]["labeller"]);
        assert_eq!(sentences(&scratch.ok(&["export", "--format", "conllu"]).stdout).len(), 3);
        scratch.ok(&["relabel", "poem"]);
    }
    assert_eq!(scratch.rows(&["corrections"]).len(), 1);
    scratch.ok(&["corrections", "--undo", "1"]);
    assert_eq!(scratch.rows(&["export"]), before);
}

#[test]
fn a_treebank_keeps_its_heads_through_relabelling_and_export() {
    let scratch = Scratch::new();
    scratch.write("trees.conllu", TREEBANK);
    scratch.ok(&["index", "trees.conllu"]);
    let given = ["monstrum obj frangit", "saxum nsubj:outer frangit", "frangit root"];
    scratch.ok(&["relabel", "trees"]);
    let rows = scratch.rows(&["export"]);
    assert_eq!(arcs(&rows), given);
    write_rows(&scratch, "saved.jsonl", &rows);
    scratch.ok(&["remove", "trees"]);
    scratch.ok(&["index", "saved.jsonl"]);
    scratch.ok(&["relabel", "trees"]);
    assert_eq!(arcs(&scratch.rows(&["export"])), given);
}

#[test]
fn an_edited_or_unreadable_head_is_warned_of() {
    let scratch = with_poem();
    let mut rows = scratch.rows(&["export"]);
    write_rows(&scratch, "same.jsonl", &rows);
    assert!(!scratch.ok(&["index", "same.jsonl"]).stderr.contains("warning"));
    rows[3]["words"][0]["deprel"] = "vocative".into();
    write_rows(&scratch, "edited.jsonl", &rows);
    let messages = scratch.ok(&["index", "edited.jsonl"]).stderr;
    assert!(messages.contains("(first at 1.4) with an edited head"), "{messages}");
    rows[3]["words"][0]["head"] = "two".into();
    write_rows(&scratch, "edited.jsonl", &rows);
    let run = scratch.ok(&["label", "edited.jsonl", "--format", "jsonl"]);
    assert!(run.stderr.contains("parsed anew"), "{}", run.stderr);
    assert_eq!(arcs(&run.rows()), arcs(&scratch.rows(&["export"])));
}

#[test]
#[ignore = "needs the real data"]
fn in_an_epic_a_verb_has_one_subject_and_an_adjective_its_nouns_case() {
    let text = data("corpus/lucan.bellum_civile.part.2.tess");
    let scratch = Scratch::new();
    let rows = scratch.rows(&["label", text.to_str().unwrap()]);
    let words = words(&rows);
    let mut has_subject = vec![false; words.len()];
    for (at, word) in (0..).zip(&words) {
        let head = (at + word["head"].as_i64().unwrap_or(0)) as usize;
        let cases = [&word["case"], &words[head]["case"]];
        match word["deprel"].as_str().unwrap().split(':').next().unwrap() {
            "nsubj" | "csubj" => assert!(!std::mem::replace(&mut has_subject[head], true)),
            "amod" | "det" => assert!(cases[0] == cases[1] || cases.contains(&&Value::Null)),
            _ => {}
        }
    }
    let conllu = scratch.ok(&["label", text.to_str().unwrap(), "--format", "conllu"]).stdout;
    assert!(sentences(&conllu).len() > 100);
}
