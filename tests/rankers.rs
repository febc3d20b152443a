//! The `shape`, `hybrid` and `event` rankers, and `tune`. All the Latin here is composed.

mod common;

use std::collections::BTreeMap;

use common::{Scratch, data, repo};
use serde_json::{Value, json};

const RANKERS: [&str; 3] = ["shape", "hybrid", "event"];
const TARGET: &str = "exemplum.milites";
const SOURCE: &str = "exemplum.nautae";

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn score(row: &Value) -> f64 {
    row["score"].as_f64().unwrap()
}

/// The score of each pair of loci.
fn pairs(scratch: &Scratch, rank: &str, source: &str) -> BTreeMap<(String, String), f64> {
    let args = ["compare", "--target", TARGET, "--source", source, "--per-line", "99"];
    let rows = scratch.rows(&[&args[..], &["--rank", rank]].concat());
    let mut scores = BTreeMap::new();
    for row in &rows {
        scores.insert((text(&row["target"]["locus"]), text(&row["source"]["locus"])), score(row));
    }
    scores
}

fn hit_at<'a>(rows: &'a [Value], locus: &str) -> &'a Value {
    rows.iter().find(|row| row["locus"] == locus).unwrap()
}

/// An index of one work, `w`, whose lines are numbered from 1.
fn with_lines(lines: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    let rows = lines.iter().zip(1..).map(|(line, number)| format!("<w {number}>\t{line}\n"));
    scratch.write("w.tess", rows.collect::<String>());
    scratch.ok(&["index", "w.tess", "--unit", "line"]);
    scratch
}

fn part<'a>(row: &'a Value, name: &str) -> &'a Value {
    let parts = row["explain"]["parts"].as_array().unwrap();
    parts.iter().find(|part| part["name"] == name).unwrap_or(&Value::Null)
}

#[test]
fn a_pair_has_one_score_in_compare_query_and_explain() {
    let scratch = Scratch::with_sample();
    for rank in RANKERS {
        let all = pairs(&scratch, rank, SOURCE);
        for locus in ["1.1", "1.3", "1.9"] {
            let line = format!("{TARGET}:{locus}");
            let rows = scratch.rows(&[
                "query",
                &line,
                "--rank",
                rank,
                "--in",
                SOURCE,
                "-k",
                "40",
                "--explain",
            ]);
            assert_eq!(rows.len(), 40);
            for row in &rows {
                assert_eq!(score(row), all[&(locus.to_owned(), text(&row["locus"]))], "{rank}");
                let parts = row["explain"]["parts"].as_array().unwrap().iter();
                let sum: f64 = parts.map(|part| part["value"].as_f64().unwrap()).sum();
                assert!((sum - score(row)).abs() < 1e-9, "{row}");
            }
        }
    }
}

#[test]
fn neither_the_selection_nor_the_other_works_change_a_score() {
    let scratch = Scratch::with_sample();
    let before = RANKERS.map(|rank| pairs(&scratch, rank, SOURCE));
    scratch.write("exemplum.nebula.tess", "<n 1>\tsaevus hostis portam frangit et sidera tegit\n");
    scratch.ok(&["index", "exemplum.nebula.tess"]);
    for (rank, before) in RANKERS.iter().zip(before) {
        assert_eq!(pairs(&scratch, rank, SOURCE), before);
        let few = pairs(&scratch, rank, &format!("{SOURCE}:1.3-1.4"));
        assert!(!few.is_empty() && few.iter().all(|(pair, score)| before[pair] == *score));
    }
}

/// An index of the sample with each word under the form and the lemma that `rename` gives it, from
/// its own form and a number that no other word has.
fn renamed_sample(rows: &[Value], rename: fn(&str, usize) -> (String, String)) -> Scratch {
    let mut file = String::new();
    let mut count = 0;
    for mut row in rows.iter().cloned() {
        let mut names = Vec::new();
        for word in row["words"].as_array_mut().unwrap() {
            count += 1;
            let (form, lemma) = rename(&text(&word["form"]), count);
            names.push((text(&word["form"]), form.clone()));
            word["form"] = json!(form);
            word["lemma"] = json!(lemma);
        }
        for (field, before) in [("text", ""), ("tree", " ")] {
            let old = text(&row[field]);
            let mut new = String::new();
            let mut rest = &*old;
            for (form, name) in &names {
                let (head, tail) = rest.split_once(&format!("{before}{form}")).unwrap();
                new += &format!("{head}{before}{name}");
                rest = tail;
            }
            row[field] = json!(new + rest);
        }
        file += &format!("{row}\n");
    }
    let scratch = Scratch::new();
    scratch.write("renamed.jsonl", file);
    scratch.ok(&["index", "renamed.jsonl"]);
    scratch
}

#[test]
fn shape_does_not_change_when_every_word_is_renamed() {
    let original = Scratch::with_sample();
    let rows = original.rows(&["export", TARGET, SOURCE]);
    // A word's letters decide how its line scans, so the lemmas are renamed apart from the forms.
    let other_lemmas = renamed_sample(&rows, |form, count| (form.into(), format!("y{count}")));
    assert_eq!(pairs(&other_lemmas, "shape", SOURCE), pairs(&original, "shape", SOURCE));
    assert_ne!(pairs(&other_lemmas, "hybrid", SOURCE), pairs(&original, "hybrid", SOURCE));

    let all_alike = renamed_sample(&rows, |_, _| ("x0".into(), "y".into()));
    let none_alike = renamed_sample(&rows, |_, count| (format!("x{count}"), format!("y{count}")));
    assert_eq!(pairs(&all_alike, "shape", SOURCE), pairs(&none_alike, "shape", SOURCE));
}

#[test]
fn shape_puts_a_verse_of_the_same_build_before_prose_with_the_same_words() {
    let scratch = with_lines(&[
        "pastor dum cantat, tacitae per prata capellae",
        "frigida nocturnos spargebant sidera rores.",
        "cur fugis? en gelidis iam surgit luna sub undis.",
    ]);
    scratch.write("p.txt", "Candida flumina volvebant purpureos flores.");
    scratch.ok(&["index", "p.txt", "--unit", "sentence"]);
    let verse = "candida purpureos volvebant flumina flores.";
    let rows = scratch.rows(&["query", verse, "--rank", "shape", "--explain"]);
    assert_eq!((&rows[0]["work"], &rows[0]["locus"]), (&json!("w"), &json!("2")));
    let prose = rows.iter().find(|row| row["work"] == "p").unwrap();
    assert!(score(&rows[0]) > 1.5 * score(prose), "{prose}");
    assert!(part(&rows[0], "syntax")["value"].as_f64() > Some(0.0));
    assert!(part(&rows[0], "metre")["value"].as_f64() > Some(0.1));
    assert_eq!(part(prose, "metre"), &Value::Null);
}

#[test]
fn shape_gives_one_to_the_same_line_and_finds_the_same_build_in_other_words() {
    let scratch = with_lines(&[
        "cur non venisti?",
        "rex hostem gladio necat.",
        "dux urbem flamma delet.",
        "hostem necat gladio rex.",
    ]);
    let rows = scratch.rows(&["query", "rex hostem gladio necat.", "--rank", "shape"]);
    let loci: Vec<_> = rows.iter().map(|row| text(&row["locus"])).collect();
    assert_eq!(loci, ["2", "3", "4", "1"]);
    assert!((score(&rows[0]) - 1.0).abs() < 1e-5);
}

#[test]
fn hybrid_finds_a_phrase_across_a_line_end_and_names_it() {
    let scratch = with_lines(&[
        "pastor in agro dormit, et ecce procul purpureum",
        "lumen inter ramos apparet.",
        "nemo respondit.",
        "miles in castris vigilat, et ecce procul purpureum",
        "signum inter tela apparet.",
    ]);
    let rows =
        scratch.rows(&["query", "dea purpureum lumen fundit", "--rank", "hybrid", "--explain"]);
    let [whole_phrase, one_word, no_word] = ["1", "4", "3"].map(|locus| hit_at(&rows, locus));
    assert!(score(whole_phrase) > score(one_word) && score(one_word) > score(no_word));
    assert_eq!(part(whole_phrase, "phrase")["evidence"][0], "purpureum lumen");
    assert_eq!(part(whole_phrase, "lemmas")["evidence"][0], "purpureum");
}

#[test]
fn hybrid_links_words_of_related_meaning() {
    let scratch = with_lines(&["iudex testem interrogat.", "puppis pelagus secat."]);
    let rows = scratch.rows(&["query", "carina pontum sulcat.", "--rank", "hybrid", "--explain"]);
    assert_eq!(rows[0]["locus"], "2");
    let evidence = part(&rows[0], "meaning")["evidence"].as_array().unwrap();
    assert!(evidence.contains(&json!("carina ~ puppis")), "{evidence:?}");
}

#[test]
fn an_event_is_found_in_other_words_and_another_voice_but_not_with_its_roles_exchanged() {
    let scratch = with_lines(&["leo iuvenem peremit.", "lupus a pastore necatus est."]);
    for rank in ["hybrid", "event"] {
        let line = "venator aprum interficit.";
        let rows = scratch.rows(&["query", line, "--rank", rank, "--explain"]);
        let [exchanged, same] = ["1", "2"].map(|locus| part(hit_at(&rows, locus), "event"));
        assert!(same["value"].as_f64() > exchanged["value"].as_f64(), "{rank}");
        let evidence =
            "dying: interficit ~ necatus; doer: uenator ~ pastore; undergoer: aprum ~ lupus";
        assert_eq!(same["evidence"][0], evidence);
    }
}

/// How many of the composed paraphrases have one of their own set first, among those that share no
/// lemma with them.
fn paraphrases_found(scratch: &Scratch, rank: &str) -> usize {
    let sides = ["compare", "--target", "paraphrases-test", "--source", "*"];
    let options = ["--rank", rank, "--shared", "0..0", "--per-line", "1"];
    let rows = scratch.rows(&[&sides[..], &options].concat());
    let set = |side: &Value| {
        (text(&side["work"]), text(&side["locus"]).split('.').next().map(String::from))
    };
    rows.iter().filter(|row| set(&row["target"]) == set(&row["source"])).count()
}

#[test]
#[ignore = "needs the real data"]
fn most_paraphrases_find_their_own_event_before_any_line_of_the_aeneid() {
    let scratch = Scratch::new();
    let files = (1..=12).map(|book| data(&format!("corpus/vergil.aeneid.part.{book}.tess")));
    let mut command = scratch.command(&["index", "--unit", "line"]);
    command.args(files).arg(repo("tests/fixtures/paraphrases-test.tess"));
    assert_eq!(common::Run::of(&mut command).code, Some(0));
    // Of 56, as in docs/methods/evaluation.md, less two standard errors.
    for (rank, least) in [("hybrid", 39), ("event", 48)] {
        let found = paraphrases_found(&scratch, rank);
        println!("{rank} finds {found}");
        assert!(found >= least, "{rank} finds {found}");
    }
}

#[test]
fn words_without_analysis_are_matched_as_written() {
    let scratch = with_lines(&["ὁ ἵππος τρέχει", "ἡ ναῦς εἰς λιμένα πλεῖ", "οὐδεὶς λέγει"]);
    let rows = scratch.rows(&["query", "ΝΑΥΣ λιμενα ζητεῖ", "--rank", "hybrid", "--explain"]);
    assert_eq!(rows[0]["locus"], "2");
    assert_eq!(part(&rows[0], "lemmas")["evidence"].as_array().unwrap().len(), 2);
    assert!(score(&scratch.rows(&["query", "w:1", "--rank", "shape"])[0]) > 0.0);
}

#[test]
fn a_bare_tree_and_a_very_long_passage_get_finite_scores() {
    let scratch = with_lines(&["rex hostem necat.", &"nauta mare timet et ".repeat(80), "heu"]);
    let tree = "(event (trip (subj (subj-ind (ind-name))) (act (act-verb))))";
    for rank in RANKERS {
        for (probe, hits) in [(&["--tree", tree][..], 3), (&["w:2"], 2), (&["w:3"], 2)] {
            let rows = scratch.rows(&[&["query", "--rank", rank, "--explain"], probe].concat());
            assert_eq!(rows.len(), hits);
            assert!(rows.iter().all(|row| score(row).is_finite()));
        }
    }
    assert!(score(&scratch.rows(&["query", "--rank", "shape", "--tree", tree])[0]) > 0.0);
}

#[test]
fn the_model_stays_small() {
    assert!(repo("models/rankers.bin").metadata().unwrap().len() <= 3_500_000);
}

fn is_same_hit(a: &Value, b: &Value) -> bool {
    ["work", "locus", "score"].iter().all(|field| a[field] == b[field])
}

#[test]
#[ignore = "needs the real data"]
fn the_shortlist_keeps_nearly_all_of_the_exact_top_ten() {
    let scratch = Scratch::new();
    for (work, books) in [("vergil.aeneid", 12), ("lucan.bellum_civile", 10)] {
        let files = (1..=books).map(|book| data(&format!("corpus/{work}.part.{book}.tess")));
        assert_eq!(common::Run::of(scratch.command(&["index"]).args(files)).code, Some(0));
    }
    for rank in RANKERS {
        let mut kept = 0;
        for line in 1..=20 {
            let line = format!("lucan.bellum_civile:2.{}", line * 30);
            let exact = scratch.rows(&["query", &line, "--rank", rank, "-k", "10", "--exact"]);
            let quick = scratch.rows(&["query", &line, "--rank", rank, "-k", "10"]);
            kept += quick
                .iter()
                .filter(|row| exact.iter().any(|other| is_same_hit(row, other)))
                .count();
        }
        assert!(kept >= 190, "{rank} kept {kept} of 200");
    }
}
