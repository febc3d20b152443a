//! `vestigia-train`. The Latin is composed for these tests.

mod common;

use common::{Scratch, data, repo};
use serde_json::{Value, json};

const TARGET: &str = "exemplum.milites";
const SOURCE: &str = "exemplum.nautae";

#[test]
fn training_without_its_data_names_what_is_missing() {
    let scratch = Scratch::new();
    let message = scratch.fails(&["train", "labeller", "--data", "nowhere", "--out", "new"]);
    assert!(message.contains("lasla") && message.contains("vestigia fetch"), "{message}");
    assert!(!scratch.path("new").exists());
}

#[test]
fn training_twice_gives_the_same_models() {
    let sentence = "# sent_id = one-1\n\
        1\tnauta\tnauta\tNOUN\tA1\tCase=Nom|Gender=Masc|Number=Sing\t3\tnsubj\t_\t_\n\
        2\trosam\trosa\tNOUN\tA1\tCase=Acc|Gender=Fem|Number=Sing\t3\tobj\t_\t_\n\
        3\tamat\tamo\tVERB\tB1\tMood=Ind|Number=Sing|Person=3|VerbForm=Fin\t0\troot\t_\t_\n\n";
    let scratch = Scratch::new();
    for name in [
        "lasla/Catullus_a_1",
        "lasla/Vergilius_Georgica_1",
        "treebanks/circse",
        "treebanks/perseus",
        "treebanks/proiel",
        "syntax/udante",
        "syntax/ittb",
    ] {
        scratch.write(&format!("data/{name}.conllu"), sentence.repeat(3));
    }
    scratch.write("data/late/a.tsv", "token\nrosa\trosa\t_\tSing\t_\t_\tNom\t_\t_\tNOMcom\n");
    let xml = r#"<treebank><sentence id="1">
        <word id="1" form="nauta" lemma="nauta" postag="n-s---mn-" relation="SBJ" head="2"/>
        <word id="2" form="amat" lemma="amo" postag="v3spia---" relation="PRED" head="0"/>
        </sentence></treebank>"#;
    scratch.write("data/syntax/agldt.xml", xml);
    scratch.write("data/syntax/harrington.xml", xml);
    scratch.write("data/corpus/catullus.test.tess", "<test 1> nauta rosam amat.\n".repeat(3));
    scratch
        .write("data/whitaker/INFLECTS.LAT", "N 1 1 NOM S C 1 1 a X A\nN 1 1 ABL S C 2 1 a X A\n");
    let entry = format!("{:19}{:57}{:24}X X X A O sailor;\n", "naut", "naut", "N      1 1 M P");
    scratch.write("data/whitaker/DICTLINE.GEN", entry);
    let rows = scratch.rows(&["train", "labeller", "--out", "first"]);
    assert_eq!((&rows[0]["measure"], &rows[0]["accuracy"]), (&"lemma".into(), &1.0.into()));
    scratch.ok(&["train", "labeller", "--out", "second"]);
    for file in ["lexicon.bin", "tagger.bin", "parser.bin", "meanings.bin", "circumstances.txt"] {
        let first = std::fs::read(scratch.path("first").join(file)).unwrap();
        let second = std::fs::read(scratch.path("second").join(file)).unwrap();
        assert!(first == second, "{file} differs");
    }
}

#[test]
fn the_meanings_are_not_made_of_another_file() {
    let scratch = Scratch::new();
    scratch.write("data/whitaker/DICTLINE.GEN", "nauta: sailor\n");
    let message = scratch.fails(&["train", "labeller", "--meanings", "--out", "new"]);
    assert!(message.contains("DICTLINE.GEN") && message.contains("not Whitaker's"), "{message}");
    assert!(!scratch.path("new").exists());
}

#[test]
#[ignore = "needs the real data"]
fn the_shipped_meanings_are_those_that_the_trainer_makes() {
    let scratch = Scratch::new();
    scratch.ok(&[
        "train",
        "labeller",
        "--meanings",
        "--data",
        data("").to_str().unwrap(),
        "--out",
        "new",
    ]);
    let made = std::fs::read(scratch.path("new/meanings.bin")).unwrap();
    assert!(made == std::fs::read(repo("models/meanings.bin")).unwrap());
}

const TUNE: [&str; 6] =
    ["train", "rankers", "list.csv", "--target", "exemplum.milites:1.1-1.6", "--source"];

/// The report, and the two files.
fn tune_on_threads(scratch: &Scratch, threads: &str) -> (Vec<Value>, [Vec<u8>; 2]) {
    let rest = ["exemplum.nautae:1.1-1.12", "--into", threads, "--folds", "2", "--format=jsonl"];
    let mut command = scratch.command(&[&TUNE[..], &rest].concat());
    let run = common::Run::of(command.env("RAYON_NUM_THREADS", threads));
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    let files = ["rankers.bin", "ranker-weights.txt"]
        .map(|name| std::fs::read(scratch.path(threads).join(name)).unwrap());
    (run.rows(), files)
}

#[test]
fn tune_writes_the_same_files_on_any_number_of_threads() {
    let scratch = Scratch::with_sample();
    let list: String = (1..=6).map(|line| format!("1.{line},1.{line}\n")).collect();
    scratch.write("list.csv", format!("target,source\n{list}"));
    let (report, files) = tune_on_threads(&scratch, "1");
    assert!(tune_on_threads(&scratch, "3") == (report.clone(), files));
    assert_eq!((&report[1]["ranker"], &report[1]["rows"]), (&json!("hybrid"), &json!(6)));
    assert!(report[1]["top_1"].as_u64() >= Some(3), "{report:?}");

    let overlapping = scratch.fails(&[&TUNE[..], &[TARGET, "--into", "new"]].concat());
    assert!(overlapping.contains("share no passage"), "{overlapping}");
    scratch.write("bad/rankers.bin", "not a model");
    let damaged = scratch.fails(&[&TUNE[..], &[SOURCE, "--into", "bad", "--keep-model"]].concat());
    assert!(damaged.contains("rankers.bin: it is not a model"), "{damaged}");
    assert!(!scratch.path("new").exists() && !scratch.path("bad/ranker-weights.txt").exists());
}

#[test]
fn tune_ranks_each_row_within_its_own_work_and_gives_an_ablation_its_interval() {
    let scratch = Scratch::with_sample();
    scratch.write("w.tess", "<w 1>\tmiles portam frangit.\n<w 2>\tnauta dormit.\n");
    scratch.ok(&["index", "w.tess"]);
    let list: String = (1..=5).map(|line| format!("1.{line},{SOURCE}:1.{line}\n")).collect();
    scratch.write("list.csv", format!("target,source\n{list}1.6,w:2\n"));
    let rest = [SOURCE, "--source", "w", "--into", "new", "--folds", "2", "--ablation"];
    let report = scratch.rows(&[&TUNE[..], &rest].concat());
    let counts: Vec<_> =
        report[..3].iter().map(|row| json!([row["source"], row["rows"]])).collect();
    assert_eq!(counts, [json!([null, 6]), json!([SOURCE, 5]), json!(["w", 1])]);
    assert!(report[2]["typical_rank"].as_f64() <= Some(2.0));
    let ablation = report.iter().find(|row| row["variant"] == "lemmas alone").unwrap();
    let [low, value, high] =
        ["low", "value", "high"].map(|it| ablation["rank_factor"][it].as_f64());
    assert!(low.is_some() && low <= value && value <= high, "{ablation}");
}

#[test]
fn the_weights_of_the_signs_favour_what_the_lists_note() {
    let scratch = Scratch::with_sample();
    for (target, source) in [("milites", "nautae"), ("nautae", "milites")] {
        let target = format!("exemplum.{target}");
        let best = scratch.rows(&[
            "compare",
            "--target",
            &target,
            "--source",
            &format!("exemplum.{source}"),
            "--top",
            "12",
        ]);
        let cited = |side: &Value| {
            format!("{}:{}", side["work"].as_str().unwrap(), side["locus"].as_str().unwrap())
        };
        let rows = best
            .iter()
            .map(|pair| format!("{},{}\n", cited(&pair["target"]), cited(&pair["source"])));
        scratch
            .write(&format!("{target}.csv"), format!("target,source\n{}", String::from_iter(rows)));
    }
    let lists = ["exemplum.milites.csv", "exemplum.nautae.csv=exemplum.nautae"];
    let figures =
        scratch.rows(&["train", "echoes", lists[0], lists[1], "--into", "new", "--left-out"]);
    assert!(figures.len() == 4 && figures[0][1]["found"].as_u64() >= Some(9), "{figures:?}");
    let weights = std::fs::read_to_string(scratch.path("new/echo-weights.txt")).unwrap();
    let rank = weights.lines().find_map(|line| line.strip_prefix("rank")).unwrap();
    assert!(rank.trim().parse::<f32>().unwrap() < 0.0, "{weights}");
    assert!(
        scratch
            .fails(&["train", "echoes", lists[0], "--into", "new", "--left-out"])
            .contains("two texts")
    );
}
