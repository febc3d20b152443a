//! The shipped models against their targets, on the real data.

mod common;

use common::{Scratch, data};
use vestigia::grammar::{Label, Tree};

fn labels(scratch: &Scratch, name: &str, tess: &str) -> Vec<Vec<Label>> {
    scratch.write(name, tess);
    let rows = scratch.rows(&["label", name]);
    rows.iter().map(|row| row["tree"].as_str().unwrap().parse::<Tree>().unwrap().labels()).collect()
}

fn read(name: &str) -> String {
    std::fs::read_to_string(data(&format!("corpus/{name}"))).unwrap()
}

#[test]
#[ignore = "needs the real data"]
fn the_shipped_models_reach_their_targets_on_held_out_verse() {
    let rows = Scratch::new().rows(&["train", "--check", "--data", data("").to_str().unwrap()]);
    for (measure, target, words) in [
        ("lemma", 0.96, 30_000),
        ("part of speech", 0.96, 30_000),
        ("case", 0.88, 30_000),
        ("role", 0.82, 1_000),
    ] {
        let row = rows
            .iter()
            .find(|row| row["texts"] == "held-out" && row["measure"] == measure)
            .unwrap();
        assert!(row["accuracy"].as_f64().unwrap() >= target, "{row}");
        assert!(row["words"].as_u64().unwrap() >= words, "{row}");
    }
}

#[test]
#[ignore = "needs the real data"]
fn an_editions_capitals_and_letters_leave_the_trees_alone() {
    let scratch = Scratch::new();
    let printed = read("lucan.bellum_civile.part.1.tess");
    let original = labels(&scratch, "printed.tess", &printed);
    for edition in [printed.to_lowercase(), printed.replace('v', "u")] {
        let other = labels(&scratch, "other.tess", &edition);
        let same = original.iter().zip(&other).filter(|(a, b)| a == b).count();
        assert!(original.len() > 600 && same * 100 >= original.len() * 99, "{same} are the same");
    }
}

#[test]
#[ignore = "needs the real data"]
fn an_epic_has_every_label_and_no_catch_all() {
    let lines = labels(&Scratch::new(), "aeneid.tess", &read("vergil.aeneid.part.1.tess"));
    let count = |label| lines.iter().flatten().filter(|&&found| found == label).count();
    for &label in Label::ALL {
        assert!(count(label) > 0, "no {label}");
    }
    assert!(count(Label::Trip) * 10 > lines.len() * 12);
    for label in [Label::ObjChar, Label::IndChar, Label::CircumType, Label::Unk] {
        assert!(count(label) * 10 < lines.len() * 13, "{label}: {}", count(label));
    }
}
