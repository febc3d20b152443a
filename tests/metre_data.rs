//! The scanner against Pedecerto's scansions, and on the corpus's prose and run-together verse.

mod common;

use std::collections::HashMap;
use std::io::Read;

use common::{Scratch, data};
use serde_json::Value;

/// Each file of Pedecerto's, and how the corpus's files of that poem begin.
const POEMS: [(&str, &str); 7] = [
    ("VERG-geor", "vergil.georgics"),
    ("LVCR-rena", "lucretius"),
    ("OV-amo1", "ovid.amores.part.1"),
    ("TIB-ele1", "tibullus"),
    ("LVCAN-phar", "lucan"),
    ("OV-amo2", "ovid.amores.part.2"),
    ("HOR-sat1", "horace.satires.part.1"),
];
const LEAST_AGREEMENT: f64 = 0.985;

/// A line of Pedecerto's, with its metre and free feet if it was scanned.
struct Line {
    text: String,
    feet: Option<String>,
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    text.split_once(before).unwrap().1.split_once(after).unwrap().0
}

fn pedecerto(name: &str) -> Vec<Line> {
    let mut xml = String::new();
    let file = std::fs::File::open(data(&format!("metre/{name}.xml.gz"))).unwrap();
    flate2::read::GzDecoder::new(file).read_to_string(&mut xml).unwrap();
    let lines = xml.split("<line ").skip(1).map(|line| {
        let words: Vec<&str> =
            line.split("<word").skip(1).map(|it| between(it, ">", "<")).collect();
        let pattern = between(line, "pattern=\"", "\"");
        let feet = pattern.starts_with(['D', 'S']).then(|| match between(line, "metre=\"", "\"") {
            "P" => format!("pentameter {}DD", &pattern[..2]),
            // A fifth foot is given only if it is a spondee.
            _ => format!("hexameter {pattern:D<5}S"),
        });
        Line { text: words.join(" ").replace("&lt;", "<").replace("&gt;", ">"), feet }
    });
    lines.filter(|line| line.text.contains(char::is_alphabetic)).collect()
}

fn letters(text: &str) -> String {
    let folded = text.to_lowercase().replace('v', "u").replace('j', "i");
    folded.chars().filter(|c| c.is_alphabetic()).collect()
}

fn label_corpus(start: &str) -> Vec<Value> {
    let mut files: Vec<String> = Vec::new();
    for entry in std::fs::read_dir(data("corpus")).unwrap().map(Result::unwrap) {
        if entry.file_name().to_str().unwrap().starts_with(start) {
            files.push(entry.path().to_str().unwrap().to_owned());
        }
    }
    let args: Vec<&str> = ["label"].into_iter().chain(files.iter().map(String::as_str)).collect();
    Scratch::new().rows(&args)
}

/// How many of the rows whose letters Pedecerto has get its feet, and how many there are.
fn agreement(rows: &[Value], lines: &[Line]) -> (usize, usize) {
    let feet: HashMap<String, &String> =
        lines.iter().filter_map(|line| Some((letters(&line.text), line.feet.as_ref()?))).collect();
    let mut right = 0;
    let mut all = 0;
    for row in rows {
        if let Some(&wanted) = feet.get(&letters(row["text"].as_str().unwrap())) {
            let found = ["metre", "pattern"].map(|field| row[field].as_str().unwrap_or_default());
            right += usize::from(found.join(" ") == *wanted);
            all += 1;
        }
    }
    (right, all)
}

#[test]
#[ignore = "needs the real data"]
fn the_feet_agree_with_pedecerto_in_both_editions() {
    let mut counts = Vec::new();
    for (name, start) in POEMS {
        let lines = pedecerto(name);
        let scratch = Scratch::new();
        let tess = lines.iter().zip(1..).map(|(line, at)| format!("<ped. {at}> {}\n", line.text));
        scratch.write("own.tess", tess.collect::<String>());
        let own = scratch.rows(&["label", "own.tess", "--unit", "line"]);
        for (edition, rows) in [("Tesserae", label_corpus(start)), ("Pedecerto", own)] {
            let (right, all) = agreement(&rows, &lines);
            println!(
                "{name}, {edition}: {right} of {all}, {:.2}%",
                100.0 * right as f64 / all as f64
            );
            counts.push((name, right, all));
        }
    }
    for (name, right, all) in counts {
        assert!(all > 500 && right as f64 >= LEAST_AGREEMENT * all as f64, "{name}: {right}/{all}");
    }
}

fn count(rows: &[Value], metre: &str) -> usize {
    rows.iter().filter(|row| row["metre"] == metre).count()
}

#[test]
#[ignore = "needs the real data"]
fn prose_does_not_scan() {
    for author in ["caesar.", "sallust.", "tacitus."] {
        assert!(label_corpus(author).iter().all(|row| row["metre"].is_null()), "{author}");
    }
}

#[test]
#[ignore = "needs the real data"]
fn the_aeneid_has_its_half_lines_and_catullus_his_hendecasyllables() {
    assert!((50..=62).contains(&count(&label_corpus("vergil.aeneid"), "half-line")));
    assert!((520..=560).contains(&count(&label_corpus("catullus"), "hendecasyllable")));
}

#[test]
#[ignore = "needs the real data"]
fn poems_that_are_run_together_are_cut_into_lines() {
    let boethius = label_corpus("boethius.consolatio");
    let first = boethius.iter().filter(|row| row["locus"].as_str().unwrap().starts_with("1.M1#"));
    let first: Vec<Value> = first.cloned().collect();
    assert_eq!((first.len(), count(&first, "pentameter")), (22, 11));
    for (work, least) in [("petronius", 400), ("ausonius.comm", 125), ("ausonius.de_xii", 80)] {
        let found = count(&label_corpus(work), "hexameter");
        println!("{work}: {found} hexameters");
        assert!(found >= least, "{work}: {found}");
    }
}
