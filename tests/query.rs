//! `query`, `show`, `compare` and `demo` through the binary.

mod common;

use common::{Run, Scratch, repo};
use serde_json::Value;

/// Composed lines with given trees, so that no figure here depends on the labeller.
const LINES: [(&str, &str, &str); 6] = [
    (
        "poeta.bella",
        "1.1",
        "(subj (subj-ind (ind-char rex))) (obj (obj-physobj arma)) (act (act-verb capit))",
    ),
    (
        "poeta.bella",
        "1.2",
        "(obj (obj-physobj signa)) (act (act-verb movet)) (subj (subj-ind (ind-char dux)))",
    ),
    (
        "poeta.bella",
        "1.10",
        "(subj (subj-ind (ind-char miles))) (obj (obj-physobj arma)) (act (act-verb ponit))",
    ),
    ("poeta.bella", "2.1", "(subj (subj-group (group-char arma))) (act (act-verb sonant))"),
    (
        "poeta.rura",
        "1.1",
        "(subj (subj-ind (ind-char pastor))) (obj (obj-physobj agrumque)) (act (act-verb colit))",
    ),
    ("poeta.rura", "1.2", "(act (act-neg non) (act-verb pluit))"),
];

fn poems() -> Scratch {
    let scratch = Scratch::new();
    let row = |(work, locus, trip)| serde_json::json!({"work": work, "locus": locus, "tree": format!("(event (trip {trip}))")});
    scratch.write("poems.jsonl", LINES.map(|line| format!("{}\n", row(line))).concat());
    scratch.ok(&["index", "poems.jsonl"]);
    scratch
}

fn reference(row: &Value) -> String {
    format!(
        "{}:{}",
        row["work"].as_str().unwrap().trim_start_matches("poeta."),
        row["locus"].as_str().unwrap()
    )
}

fn found(scratch: &Scratch, args: &[&str]) -> Vec<String> {
    let ranker: &[&str] = if args[0] == "query" { &["--rank", "grammar"] } else { &[] };
    scratch.rows(&[args, ranker].concat()).iter().map(reference).collect()
}

#[test]
fn ties_go_by_label_order_then_corpus_order_and_the_line_itself_is_left_out() {
    let scratch = poems();
    let rows = scratch.rows(&["query", "poeta.bella:1.1", "--rank", "grammar"]);
    assert_eq!(
        rows.iter().map(reference).collect::<Vec<_>>(),
        ["bella:1.10", "rura:1.1", "bella:1.2", "bella:2.1", "rura:1.2"]
    );
    assert_eq!((&rows[2]["score"], &rows[2]["rank"]), (&1.0.into(), &3.into()));
    assert!(
        scratch
            .ok(&["query", "poeta.bella:1.1", "-k", "2", "--rank", "grammar"])
            .stdout
            .contains("3 passages tie at the cut")
    );
    // Nodes alone: 4 shared of 9 and 5.
    let rows = scratch.rows(&["query", "poeta.bella:1.1", "--weights", "1,0,0"]);
    assert!((rows[4]["score"].as_f64().unwrap() - 4.0 / 45f64.sqrt()).abs() < 1e-9);
}

#[test]
fn filters_and_selections_narrow_the_hits() {
    let scratch = poems();
    for (options, expected) in [
        (&["--filter", "arma"][..], &["bella:1.10", "bella:2.1"][..]),
        (&["--filter", "subj:arma"], &["bella:2.1"]),
        (&["--filter", "-arma -lemma:SIGNVM"], &["rura:1.1", "rura:1.2"]),
        (&["--filter", "lemma:signis OR agrum"], &["rura:1.1", "bella:1.2"]),
        (&["--filter", "\"arma ponit\" OR plu*"], &["bella:1.10", "rura:1.2"]),
        (&["--filter", "nusquam"], &[]),
        (&["--shared", "0..0"], &["rura:1.1", "bella:1.2", "rura:1.2"]),
        (&["--in", "poeta.bella:1"], &["bella:1.10", "bella:1.2"]),
        (&["--in", "bella:1.2-1.9"], &["bella:1.2"]),
        (&["--in", "poeta.*", "--not-in", "*.bella"], &["rura:1.1", "rura:1.2"]),
        (&["--min-score", "1"], &["bella:1.10", "rura:1.1", "bella:1.2"]),
    ] {
        assert_eq!(
            found(&scratch, &[&["query", "poeta.bella:1.1"], options].concat()),
            expected,
            "{options:?}"
        );
    }
}

#[test]
fn references_are_read_in_every_form_and_never_searched_as_latin() {
    let scratch = Scratch::with_sample();
    for form in [
        "exemplum.nautae:1.10",
        "ex. naut. 1.10",
        "Naut. 1.10",
        "NAVTAE 1, 10",
        "<ex. naut. 1.10>",
        "Naut.1.10",
        "Naut. I, 10",
        "naut. i.10",
        "Naut. 01.010",
    ] {
        assert_eq!(found(&scratch, &["show", form]), ["exemplum.nautae:1.10"], "{form}");
    }
    for (typo, advice) in [
        ("Nuatae 1.10", "did you mean exemplum.nautae"),
        ("Naut. 1.999", "did you mean exemplum.nautae:1."),
        ("ex. 1.1", "several works"),
        ("exemplum.nautae", "add a locus"),
        ("exemplum.nautae:x", "no passage `x`"),
        ("Aen. 4.628", "vestigia info"),
        ("Nuatae II", "did you mean exemplum.nautae"),
        ("1.3", "names no work"),
        ("Naut. 1.5-3", "runs backwards"),
    ] {
        let message = scratch.fails(&["query", typo]);
        assert!(message.contains(advice), "{typo}: {message}");
    }
    assert_eq!(
        scratch.rows(&["query", "nautae navem ad litus trahunt", "--rank", "grammar"]).len(),
        10
    );
}

#[test]
fn a_range_names_the_same_passages_wherever_it_is_typed() {
    let scratch = Scratch::with_sample();
    let sides = ["--target", "exemplum.milites", "--source", "exemplum.nautae"];
    for (range, loci) in [
        ("1.28-1.30", &["1.28", "1.29", "1.30"][..]),
        ("1.28-9", &["1.28", "1.29"]),
        ("01.028 – 029", &["1.28", "1.29"]),
        ("1.9f", &["1.9", "1.10"]),
        ("1.9 sq.", &["1.9", "1.10"]),
        ("1.9 ff.", &["1.9", "1.10", "1.11"]),
        ("1.38-2.1", &["1.38", "2.1"]),
        ("2.37-99", &["2.37", "2.38"]),
    ] {
        let expected: Vec<_> =
            loci.iter().map(|locus| format!("exemplum.nautae:{locus}")).collect();
        assert_eq!(found(&scratch, &["export", &format!("nautae:{range}")]), expected, "{range}");
        assert_eq!(found(&scratch, &["show", &format!("Naut. {range}")]), expected, "{range}");

        scratch.write("list.csv", format!("target,source\n1.1,{range}\n"));
        scratch.ok(&[&["eval", "list.csv", "--ranks", "ranks.csv"][..], &sides].concat());
        let ranks = std::fs::read_to_string(scratch.path("ranks.csv")).unwrap();
        let span = format!(",{}-{},", expected[0], loci[loci.len() - 1]);
        assert!(ranks.contains(&span), "{range}: {ranks}");
    }
}

#[test]
fn scholars_own_citations_find_the_corpus_names() {
    let scratch = Scratch::new();
    scratch.write("texts/horace.odes.tess", "<hor. od. 1.1.1>\tnox venit");
    scratch.write("texts/horace.carmen_saeculare.tess", "<hor. c.s. 1>\tsol oritur");
    scratch.write("texts/jerome.vulgate.tess", "<Vulgate Genesis.1.1>\tluna lucet");
    scratch.ok(&["index", "texts"]);
    for (citation, expected) in [
        ("Hor. Carm. 1.1.1", "horace.odes:1.1.1"),
        ("Hor. Carm. 1", "horace.odes:1.1.1"),
        ("Hor. Carm. saec. 1", "horace.carmen_saeculare:1"),
        ("Genesis 1:1", "jerome.vulgate:Genesis.1.1"),
    ] {
        assert_eq!(found(&scratch, &["show", citation]), [expected]);
    }
}

#[test]
fn bad_requests_get_one_message_with_the_remedy() {
    let scratch = poems();
    scratch.write("bad.toml", "text = \"arma\"\nshared = \"2..1\"\n");
    scratch.write("curly.toml", "k = 2\ntext = “arma”\n");
    scratch.write("typo.toml", "text = \"arma\"\n\nfliter = \"x\"\n");
    for (args, advice) in [
        (&["query", "arma", "--index", "nowhere"][..], "vestigia index"),
        (&["query", "arma", "--filter", "(arma"], "add the missing `)`"),
        (&["query", "--tree", "(event (trip (sbj x)))"], "did you mean `subj`"),
        (&["query", "arma", "--in", "poeta.bella:9"], "run from 1.1 to 2.1"),
        (&["query", "--file", "bad.toml"], "bad.toml:2: `shared`"),
        (&["query", "--file", "typo.toml"], "typo.toml:3: `fliter` is unknown"),
        (&["query", "--file", "curly.toml"], "curly.toml:2: it has curly quotation marks"),
    ] {
        let message = scratch.fails(args);
        assert!(message.contains(advice) && message.lines().count() == 1, "{message}");
    }
    for wrong in [
        &["-k", "0"][..],
        &["-k", "99999999"],
        &["--weights", "0,0,0"],
        &["--shared", "x"],
        &["--rank", "x"],
        &["--rank", "shape", "--weights", "1,0,0"],
    ] {
        assert_eq!(scratch.run(&[&["query", "arma"], wrong].concat()).code, Some(2), "{wrong:?}");
    }
    assert!(!scratch.path("nowhere").exists());
}

#[test]
fn an_explanation_adds_up_to_the_score() {
    let scratch = poems();
    for row in scratch.rows(&["query", "poeta.bella:2.1", "--explain", "--weights", "1,2,3"]) {
        let parts: f64 = row["explain"]["parts"]
            .as_array()
            .unwrap()
            .iter()
            .map(|part| part["value"].as_f64().unwrap())
            .sum();
        assert!((parts - row["score"].as_f64().unwrap()).abs() < 1e-9);
    }
    let table = scratch.ok(&["query", "poeta.bella:1.1", "--explain", "-k", "1"]).stdout;
    for expected in [
        "(ind-char rex)",
        "(ind-char miles)",
        "nodes 1.000000",
        "trip>obj>obj-physobj",
        "lemmas  arma",
    ] {
        assert!(table.contains(expected), "{expected} in {table}");
    }
}

#[test]
fn the_saved_queries_run_and_flags_override_them() {
    let scratch = Scratch::with_sample();
    let mut files: Vec<_> =
        repo("queries").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| !std::fs::read_to_string(file).unwrap().contains("\npattern = "));
    assert!(files.len() >= 3);
    for file in files {
        assert!(scratch.rows(&["query", "--file", file.to_str().unwrap()]).len() > 1);
        assert_eq!(scratch.rows(&["query", "--file", file.to_str().unwrap(), "-k", "1"]).len(), 1);
    }
    scratch.write("typed.toml", "\u{feff}REFERENCE = 'Naut. 1.3'\r\nK = 2\r\n");
    assert_eq!(
        scratch.rows(&["query", "--file", "typed.toml"]),
        scratch.rows(&["query", "Naut. 1.3", "-k", "2", "--rank", "grammar"])
    );
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let scratch = poems();
    let coloured = |settings: &[(&str, &str)]| {
        Run::of(scratch.command(&["query", "poeta.bella:1.1"]).envs(settings.iter().copied()))
            .stdout
            .contains('\u{1b}')
    };
    assert!(coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!coloured(&[]) && !coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn compare_keeps_what_it_is_asked_to_and_writes_the_matrix() {
    let scratch = poems();
    let compare = ["compare", "--target", "poeta.rura", "--source", "poeta.bella"];
    assert_eq!(
        scratch.rows(&compare),
        scratch.rows(&[&compare[..], &["--rank", "hybrid"]].concat())
    );
    let compare = [&compare[..], &["--rank", "grammar"]].concat();
    let pairs = |options: &[&str]| {
        let pair = |row: &Value| {
            format!("{} {} {}", row["rank"], reference(&row["target"]), reference(&row["source"]))
        };
        scratch.rows(&[&compare, options].concat()).iter().map(pair).collect::<Vec<_>>()
    };
    assert_eq!(pairs(&["--per-line", "1"]), ["1 rura:1.1 bella:1.1", "1 rura:1.2 bella:2.1"]);
    assert_eq!(pairs(&["--top", "2"]), ["1 rura:1.1 bella:1.1", "2 rura:1.1 bella:1.10"]);
    assert_eq!(pairs(&["--min-score", "0.99", "--filter", "-arma"]), ["1 rura:1.1 bella:1.2"]);

    scratch.ok(&[&compare[..], &["--matrix", "m.npy"]].concat());
    let matrix = std::fs::read(scratch.path("m.npy")).unwrap();
    assert!(
        matrix.starts_with(b"\x93NUMPY\x01\x00\x76\x00")
            && String::from_utf8_lossy(&matrix).contains("(2, 4)")
    );
    let scores: Vec<f32> = matrix[128..]
        .chunks(4)
        .map(|bytes| f32::from_le_bytes(bytes.try_into().unwrap()))
        .collect();
    let last = (4.0 / 35f32.sqrt() + 3.0 / 24f32.sqrt() + 2.0 / 15f32.sqrt()) / 3.0;
    assert!(scores.len() == 8 && (scores[2] - 1.0).abs() < 1e-6 && (scores[7] - last).abs() < 1e-6);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::with_sample();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::of(
        scratch
            .command(&["compare", "--target", "*", "--source", "*", "--format", "csv"])
            .stdout(writer),
    );
    assert_eq!((run.code, &*run.stderr), (Some(0), ""));
}

#[test]
fn the_demo_finds_the_reworked_line_and_leaves_nothing_behind() {
    let scratch = Scratch::new();
    let run = Run::of(scratch.command(&["demo"]).env("TMPDIR", scratch.path("")));
    for hit in
        ["Shared words\n  strong  exemplum.nautae 2.12", "giving: dant ~ ", "Same story grammar\n"]
    {
        assert!(run.stdout.contains(hit), "{run:?}");
    }
    assert!(
        run.stdout.contains("exemplum.nautae 1.3 ") && run.stdout.contains("Next steps"),
        "{run:?}"
    );
    assert_eq!(scratch.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let scratch = Scratch::new();
    let (help, script) =
        (scratch.ok(&["--help"]).stdout, scratch.ok(&["completions", "bash"]).stdout);
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(commands.len() > 15);
    for command in commands.into_iter().filter(|command| !["", "help"].contains(command)) {
        assert!(
            scratch.ok(&[command, "--help"]).stdout.contains(&format!("  vestigia {command}")),
            "{command}"
        );
        assert!(script.contains(command));
    }
}
