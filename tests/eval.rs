//! `vestigia eval`, on a corpus small enough to rank on paper.

mod common;

use common::{Run, Scratch, data};
use serde_json::{Value, json};

/// By the paper's score, the 40 pairs of [`corpus`] stand in this order:
///
/// | target | sources | score | places for the line | places among all |
/// |---|---|---|---|---|
/// | 1.1 | 1.10 | 1 | 1 | 1 |
/// | 1.2 | the 17 others | 0.96 | 1-17 | 2-18 |
/// | 1.1 | 1.2 and 1.3 | 0.77 | 2-3 | 19-20 |
/// | 1.1 | the 17 others | 0.33 | 4-20 | 21-37 |
/// | 1.2 | 1.10 | 0.22 | 18 | 38 |
/// | 1.2 | 1.2 and 1.3 | 0.18 | 19-20 | 39-40 |
const LIST: &str = "target,source,grade,commentator,source_text
1.1,1.10,5,Servius,
1.1,1.2,4,no,
later 1.1,earlier:1.2-3,4,,
1.2,1.5,2,,
1.1,9.9,2,,
1.1,1.1,2,,navigat
";

const EVAL: [&str; 6] = ["eval", "list.csv", "--target", "later", "--source", "earlier"];

fn corpus() -> Scratch {
    let verb = ("navigat", "(act (act-verb navigat))");
    let row = |work: &str, locus: &str, (text, parts): (&str, &str)| {
        let tree = format!("(event (trip {parts}))");
        format!("{}\n", json!({"work": work, "locus": locus, "text": text, "tree": tree}))
    };
    let mut rows = row("later", "1.1", verb) + &row("later", "1.2", ("heu o", "(unk heu) (unk o)"));
    for line in 1..=20 {
        let passage = match line {
            10 => verb,
            2 | 3 => ("hasta volat", "(subj (subj-inst hasta)) (act (act-verb volat))"),
            _ => ("sed", "(unk sed)"),
        };
        rows += &row("earlier", &format!("1.{line}"), passage);
    }
    let scratch = Scratch::new();
    scratch.write("texts.jsonl", rows);
    scratch.write("list.csv", LIST);
    scratch.ok(&["index", "texts.jsonl"]);
    scratch
}

fn with<'a>(more: &[&'a str]) -> Vec<&'a str> {
    let ranker: &[&str] = if more.contains(&"--rank") { &[] } else { &["--rank", "grammar"] };
    [&EVAL, ranker, more].concat()
}

fn report(scratch: &Scratch, args: &[&str]) -> Value {
    scratch.ok(&[args, &["--format", "json"]].concat()).rows().remove(0)
}

/// The figure whose reading, group, measure and ranker are the words of `name`.
fn figure<'a>(report: &'a Value, name: &str) -> &'a Value {
    let keys = ["reading", "group", "measure", "ranker"];
    let is_it = |figure: &&Value| keys.iter().zip(name.split(' ')).all(|(k, v)| figure[k] == v);
    report["figures"].as_array().unwrap().iter().find(is_it).expect(name)
}

fn assert_close(value: &Value, expected: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() < 1e-9, "{value} is not {expected}");
}

#[test]
fn each_row_ranks_below_its_ties() {
    let scratch = corpus();
    scratch.ok(&with(&["--ranks", "ranks.csv"]));
    let written = std::fs::read_to_string(scratch.path("ranks.csv")).unwrap();
    let rows: Vec<&str> = written.lines().skip(1).collect();
    let cited = [
        "2,cited,grammar,5,later:1.1,earlier:1.10,1,1",
        "3,cited,grammar,4,later:1.1,earlier:1.2,3,20",
        "4,cited,grammar,4,later:1.1,earlier:1.2-1.3,2,19",
        "5,cited,grammar,2,later:1.2,earlier:1.5,17,18",
        "6,cited,grammar,2,,,,",
        "7,cited,grammar,2,later:1.1,earlier:1.1,20,37",
    ];
    assert_eq!(rows[..6], cited);
    assert_eq!(rows[11], "7,quoted,grammar,2,later:1.1,earlier:1.10,1,1");
}

#[test]
fn the_figures_are_those_worked_out_on_paper() {
    let by_default = report(&corpus(), &EVAL)["paper"].take();
    assert_eq!([0, 1, 2].map(|at| &by_default[at]["ranker"]), ["grammar", "shape", "hybrid"]);
    let report = report(&corpus(), &with(&[]));
    let paper = json!([
        {"ranker": "grammar", "rows": 6, "top_10_percent_per_line": 2, "top_10_percent_overall": 1}
    ]);
    assert_eq!((&report["paper"], &report["pairs"]), (&paper, &json!(40)));
    for (name, found, rows) in [
        ("cited all recall_at_1", 1, 6),
        ("cited all recall_at_10", 3, 6),
        ("cited all recall_at_1000", 5, 6),
        ("cited grades_4_and_5 top_10_percent_per_line", 2, 3),
        ("cited grade_2 recall_at_100", 2, 3),
        ("cited commentators recall_at_1", 1, 1),
        ("cited no_shared_lemma recall_at_10", 2, 4),
        ("quoted all recall_at_1", 2, 6),
        ("quoted no_shared_lemma recall_at_10", 2, 3),
    ] {
        let figure = figure(&report, name);
        assert_eq!([&figure["found"], &figure["rows"]], [found, rows], "{name}");
    }
    let reciprocals = 1.0 + 1.0 / 3.0 + 1.0 / 2.0 + 1.0 / 17.0 + 1.0 / 20.0;
    assert_close(&figure(&report, "cited all mrr")["value"], reciprocals / 6.0);

    // Four rows have one pair, and one has two. The unresolved row has no chance.
    let per_line = figure(&report, "cited all top_10_percent_per_line");
    assert_close(&per_line["found_by_chance"], 0.4 + 1.0 - (18.0 * 17.0) / (20.0 * 19.0));
    let overall = figure(&report, "cited all top_10_percent_overall");
    assert_close(&overall["found_by_chance"], 0.4 + 1.0 - (36.0 * 35.0) / (40.0 * 39.0));
    // Three clusters: only the one of target 1.1 has hits, two in four, and 1 sample in 27 is all it.
    assert_eq!([&per_line["low"], &per_line["high"]], [0.0, 0.5]);

    let [cited, quoted] = [0, 1].map(|at| &report["readings"][at]);
    assert_eq!([&cited["restored_zeros"], &quoted["restored_zeros"]], [0, 1]);
    assert_eq!(cited["unresolved"][0]["line"], 6);
}

#[test]
fn every_format_has_the_figures() {
    let scratch = corpus();
    let Run { stdout, stderr, .. } = scratch.ok(&with(&["--plot", "recall.svg"]));
    let table = stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    for expected in [
        "Counted over 40 pairs: 2 passages of later by 20 passages of earlier",
        "all 6 top 10% for each line 0.6 2 33.3% [0-3] top 10% of all pairs 0.6 1 16.7%",
        "6 1.1 9.9 `9.9` is not in the source",
    ] {
        assert!(table.contains(expected), "{expected} is not in {stdout}");
    }
    assert!(stderr.contains("1 of 6 rows cannot be resolved"), "{stderr}");
    assert_eq!(json!(scratch.rows(&EVAL)), report(&scratch, &EVAL)["figures"]);
    let csv = scratch.ok(&with(&["--format", "csv"])).stdout;
    assert!(csv.contains("\ncited,all,top_10_percent_per_line,grammar,2,6,2,0.59,0.333333,"));
    let svg = std::fs::read_to_string(scratch.path("recall.svg")).unwrap();
    assert!([">grammar<", ">chance<", "6 rows"].iter().all(|text| svg.contains(text)), "{svg}");
}

#[test]
fn results_stand_beside_as_many_of_our_pairs() {
    let scratch = corpus();
    let export = "# Tesserae V3 results\n#\n\"RESULT\",\"TARGET_LOC\",\"SOURCE_LOC\",\"SCORE\"
1,later 1.1,earl. 1.3,9.5
2,later 1.2,earl. 1.5,8
3,later 1.2,earl. 1.5,7
4,later 1.2,earl. 1.6,7
5,later 2.1,earl. 1.6,7
";
    scratch.write("theirs.csv", export);
    let report = report(&scratch, &with(&["--results", "theirs.csv"]));
    let counts = json!({"file": "theirs.csv", "rows": 5, "outside": 1, "pairs": 3});
    assert_eq!(report["results"], counts);
    assert_eq!(figure(&report, "cited all top_results tesserae")["found"], 2);
    assert_eq!(figure(&report, "cited all top_results grammar")["found"], 1);

    scratch.write("theirs.csv", "TARGET_LOC,SOURCE_LOC\nearlier 1.1,later 1.2\n");
    let message = scratch.fails(&with(&["--results", "theirs.csv"]));
    assert!(message.contains("theirs.csv:2: `earlier 1.1` is not in the target"), "{message}");
}

#[test]
fn the_published_layouts_are_read() {
    let scratch = corpus();
    for list in [
        "\"BC_BOOK\"\t\"BC_LINE\"\t\"AEN_BOOK\"\t\"AEN_LINE\"\t\"TYPE\"\t\"AUTH\"\n\
         1\t1\t1\t9-10\t4\t\"V;R\"\n1\t2\t1\t5\t2\t\n",
        "VF: Line Start,VF: Line End,Intertext: Author,Intertext: Work,Intertext: Book,\
         Intertext: Line Start,Intertext: Line End,Zissos Ref.\n\
         1,1,Poet,Poem,1,9,10,74\n2,2,Poet,Poem,1,5,5,\n",
        "My notes\n\nTarget;Source;Commentator\r\n1,1;1,9f;yes\r\n1,2;1,5;\r\n",
    ] {
        scratch.write("list.csv", list);
        let report = report(&scratch, &EVAL);
        assert_close(&figure(&report, "cited all mrr")["value"], (1.0 + 1.0 / 17.0) / 2.0);
        assert_eq!(figure(&report, "cited commentators mrr")["rows"], 1);
        assert_eq!(report["readings"].as_array().unwrap().len(), 1, "nothing is quoted");
    }
}

#[test]
fn the_best_pairs_of_compare_rank_first_unless_they_tie() {
    let scratch = Scratch::with_sample();
    let sides = ["--target", "exemplum.milites", "--source", "exemplum.nautae", "--rank", "shape"];
    let best = ["compare", "--per-line", "1", "--format", "csv", "-o", "best.csv"];
    scratch.ok(&[&best[..], &sides].concat());
    let more = ["--rank", "grammar,shape", "--weights", "2,1,1"];
    let report = report(&scratch, &[&["eval", "best.csv"], &sides[..], &more].concat());
    assert_eq!(report["rankers"], json!(["shape", "grammar"]));
    let best_two = scratch.rows(&[&["compare", "--per-line", "2"], &sides[..]].concat());
    let untied = best_two.chunks(2).filter(|two| two[0]["score"] != two[1]["score"]).count();
    assert_eq!(figure(&report, "cited all recall_at_1 shape")["found"], untied);
    assert_ne!(figure(&report, "cited all recall_at_1 grammar")["found"], untied);
}

#[test]
fn loci_that_a_spreadsheet_took_for_numbers_are_noticed() {
    let scratch = corpus();
    // In no order, so that nothing can be restored.
    let loci = (1..=60).map(|line| format!("1.{}", line * 7 % 61));
    let as_numbers = loci.clone().map(|locus| locus.trim_end_matches('0').to_owned());
    for (loci, warns) in [(loci.collect::<Vec<_>>(), false), (as_numbers.collect(), true)] {
        scratch.write("list.csv", format!("target,source\n1.1,{}\n", loci.join("\n1.1,")));
        assert_eq!(scratch.ok(&EVAL).stderr.contains("turned 1.10 into 1.1"), warns);
    }
}

#[test]
fn a_bad_list_is_refused_with_its_line_and_cause() {
    let scratch = corpus();
    for (list, message) in [
        ("", "list.csv: the file is empty"),
        ("a,b\n1.1,1.2\n", "needs a header with `target` and `source`"),
        ("target,source\n", "no parallel under the header"),
        ("target,source,grade\n1.1,1.2,4\n1.1,1.3,good\n", "list.csv:3: the grade `good`"),
        ("target,source\n1,1,1,2\n", "list.csv:2: the row has more cells"),
        ("target,source\n1.5,1.1\n", "list.csv:2: `1.5` is not in the target"),
        ("target,source\n1.1,\n", "list.csv:2: no source line is cited"),
        ("target,source\n1.1,1.4000000000-1\n", "is not in the source"),
    ] {
        scratch.write("list.csv", list);
        let said = scratch.fails(&EVAL);
        assert!(said.contains(message), "{said}");
    }
    scratch.write("list.csv", "target,source\n1.1,1.2\n");
    assert!(scratch.fails(&with(&["--source", "later"])).contains("in several works"));
    let run = scratch.run(&with(&["--rank", "shape", "--weights", "1,0,0"]));
    assert!(run.code == Some(2) && run.stderr.contains("weights"), "{run:?}");
    assert_eq!(scratch.run(&with(&["--rank", "grammar,best"])).code, Some(2));
}

#[test]
#[ignore = "needs the real data"]
fn the_real_benchmarks_are_read_whole() {
    let scratch = Scratch::new();
    let books =
        [("vergil.aeneid", 12), ("lucan.bellum_civile", 2), ("valerius_flaccus.argonautica", 1)];
    let files = books.iter().flat_map(|&(work, books)| {
        (1..=books).map(move |book| data(&format!("corpus/{work}.part.{book}.tess")))
    });
    assert_eq!(Run::of(scratch.command(&["index"]).args(files)).code, Some(0));
    let path = |name: &str| data("benchmarks").join(name).to_str().unwrap().to_owned();
    let eval = |name: &str, target: &str, more: &[&str]| {
        let args = ["eval", &path(name), "--target", target, "--source", "vergil.aeneid"];
        report(&scratch, &[&args, more].concat())
    };

    let lucan = eval("bench4.txt", "lucan.bellum_civile:1", &[]);
    for (group, rows) in [("all", 3410), ("grades_4_and_5", 213), ("commentators", 414)] {
        assert_eq!(figure(&lucan, &format!("cited {group} mrr"))["rows"], rows);
    }
    assert_eq!([0, 1].map(|at| &lucan["readings"][at]["resolved"]), [3410; 2]);
    assert_eq!(lucan["readings"][1]["restored_zeros"], 271);
    let per_line = "cited all top_10_percent_per_line";
    assert_close(&figure(&lucan, per_line)["chance"], 989.0 / 9896.0);
    let longer = eval("bench4.txt", "lucan.bellum_civile", &[]);
    assert_eq!(figure(&longer, per_line), figure(&lucan, per_line));
    assert!(longer["pairs"].as_u64() > lucan["pairs"].as_u64());
    assert_eq!(eval("bench3.csv", "lucan.bellum_civile:1", &[])["readings"][0]["resolved"], 3411);

    let results = ["--results", &path("tesserae-results-valerius1-aeneid.csv")];
    let valerius = eval("valerius1-aeneid.csv", "valerius_flaccus.argonautica:1", &results);
    let theirs = figure(&valerius, "cited all top_results tesserae");
    assert_eq!([&theirs["found"], &theirs["rows"], &theirs["cut"]], [240, 521, 9392]);
}
