//! The shipped models against their published figures, on the real data.

mod common;

use common::{Scratch, data, repo};
use serde_json::Value;
use vestigia::grammar::{Label, Tree};

fn labels(scratch: &Scratch, name: &str, tess: &str) -> Vec<Vec<Label>> {
    scratch.write(name, tess);
    let rows = scratch.rows(&["label", name]);
    rows.iter().map(|row| row["tree"].as_str().unwrap().parse::<Tree>().unwrap().labels()).collect()
}

fn count(lines: &[Vec<Label>], label: Label) -> usize {
    lines.iter().flatten().filter(|&&found| found == label).count()
}

fn read(name: &str) -> String {
    std::fs::read_to_string(data(&format!("corpus/{name}"))).unwrap()
}

/// A figure of docs/methods/labelling.md: how many words were measured, and the percentage right.
struct Published {
    measure: &'static str,
    words: u64,
    percent: f64,
}

const HELD_OUT: [Published; 8] = [
    Published { measure: "lemma", words: 42_252, percent: 97.2 },
    Published { measure: "part of speech", words: 42_252, percent: 97.1 },
    Published { measure: "case", words: 42_252, percent: 95.0 },
    Published { measure: "case, of words that have one", words: 26_704, percent: 92.5 },
    Published { measure: "lemma, in lower case", words: 42_252, percent: 97.2 },
    Published { measure: "part of speech, in lower case", words: 42_252, percent: 96.8 },
    Published { measure: "lemma, in late Latin", words: 4_786, percent: 95.6 },
    Published { measure: "kind of circumstance", words: 1_149, percent: 70.3 },
];

/// The figures for syntax, each after the work that it is measured on.
const SYNTAX: [(&str, Published); 11] = [
    ("Agamemnon", Published { measure: "head", words: 5_447, percent: 78.2 }),
    ("Agamemnon", Published { measure: "head and relation", words: 5_447, percent: 73.7 }),
    ("Agamemnon", Published { measure: "role", words: 1_601, percent: 93.3 }),
    ("Agamemnon", Published { measure: "branch", words: 5_447, percent: 93.9 }),
    ("Agamemnon", Published { measure: "leaf", words: 5_447, percent: 90.1 }),
    ("Phaedrus", Published { measure: "head", words: 1_959, percent: 77.6 }),
    ("Phaedrus", Published { measure: "head and relation", words: 1_959, percent: 69.4 }),
    ("Phaedrus", Published { measure: "role", words: 560, percent: 88.8 }),
    ("Metamorphoses", Published { measure: "head", words: 9_134, percent: 72.0 }),
    ("Metamorphoses", Published { measure: "head and relation", words: 9_134, percent: 63.6 }),
    ("Metamorphoses", Published { measure: "role", words: 2_558, percent: 92.1 }),
];

const PAPERS_EXAMPLES: [Published; 2] = [
    Published { measure: "branch", words: 196, percent: 68.9 },
    Published { measure: "leaf", words: 196, percent: 48.0 },
];

impl Published {
    /// Two standard errors of a share `p` of `n` words, `2 * sqrt(p * (1 - p) / n)`, in points:
    /// 0.17 for lemmas, 1.3 for roles, and about 7 for the paper's few examples.
    fn noise(&self) -> f64 {
        let share = self.percent / 100.0;
        200.0 * (share * (1.0 - share) / self.words as f64).sqrt()
    }

    /// A fall beyond the noise is a worse model. A rise beyond it means that the docs are out of
    /// date, or that the test's words were trained on.
    fn assert_holds(&self, words: &Value, share: &Value) {
        let Published { measure, percent, .. } = self;
        assert_eq!(words.as_u64(), Some(self.words), "{measure} was measured on other words");
        let measured = 100.0 * share.as_f64().unwrap();
        let noise = self.noise();
        assert!(
            (measured - percent).abs() <= noise,
            "{measure} is {measured:.2}%, but {percent}% ± {noise:.2} is published"
        );
    }
}

#[test]
fn the_figures_held_here_are_those_of_the_manual() {
    let manual = std::fs::read_to_string(repo("docs/methods/labelling.md")).unwrap();
    let syntax = SYNTAX.iter().map(|(_, figure)| figure);
    for Published { measure, percent, .. } in HELD_OUT.iter().chain(syntax).chain(&PAPERS_EXAMPLES)
    {
        let first_word = measure.split([' ', ',']).next().unwrap();
        let mut rows = manual.lines().filter(|line| line.starts_with(&format!("| {first_word}")));
        assert!(
            rows.any(|row| row.contains(&format!("| {percent:.1}% |"))),
            "{measure}: {percent}"
        );
    }
}

#[test]
#[ignore = "needs the real data"]
#[cfg(feature = "train")]
fn the_shipped_models_hold_their_figures_on_held_out_verse() {
    let rows = Scratch::new().rows(&[
        "train",
        "labeller",
        "--check",
        "--data",
        data("").to_str().unwrap(),
    ]);
    for (texts, figure) in HELD_OUT.map(|figure| ("held-out", figure)).into_iter().chain(SYNTAX) {
        let mut held_out = rows.iter().filter(|row| row["texts"] == texts);
        let row = held_out.find(|row| row["measure"] == figure.measure).unwrap();
        figure.assert_holds(&row["words"], &row["accuracy"]);
    }
}

#[test]
#[ignore = "needs the real data"]
fn the_shipped_models_hold_their_agreement_with_the_papers_examples() {
    let scratch = Scratch::new();
    let text = data("corpus/vergil.eclogues.tess");
    let examples = data("paper/fewshot-examples.txt");
    scratch.ok(&["label", text.to_str().unwrap(), "--format", "jsonl", "-o", "ours.jsonl"]);
    let rows = scratch.rows(&["agreement", examples.to_str().unwrap(), "ours.jsonl"]);
    for figure in PAPERS_EXAMPLES {
        let row = rows.iter().find(|row| row["kind"] == figure.measure).unwrap();
        figure.assert_holds(&row["in_a"], &row["agreement"]);
    }
}

#[test]
#[ignore = "needs the real data"]
fn an_editions_capitals_change_few_trees_and_its_letters_none() {
    let scratch = Scratch::new();
    let printed = read("lucan.bellum_civile.part.1.tess");
    let original = labels(&scratch, "printed.tess", &printed);
    for (edition, percent) in [(printed.to_lowercase(), 90), (printed.replace('v', "u"), 99)] {
        let other = labels(&scratch, "other.tess", &edition);
        let same = original.iter().zip(&other).filter(|(a, b)| a == b).count();
        assert!(original.len() > 600);
        assert!(same * 100 >= original.len() * percent, "{same} are the same");
    }
}

#[test]
#[ignore = "needs the real data"]
fn an_epic_has_every_label_and_no_catch_all() {
    let lines = labels(&Scratch::new(), "aeneid.tess", &read("vergil.aeneid.part.1.tess"));
    for &label in Label::ALL {
        assert!(count(&lines, label) > 0, "no {label}");
    }
    assert!(count(&lines, Label::Trip) * 10 > lines.len() * 12);
    for label in [Label::ObjChar, Label::IndChar, Label::CircumType, Label::Unk] {
        assert!(count(&lines, label) * 10 < lines.len() * 13, "{label}: {}", count(&lines, label));
    }
}
