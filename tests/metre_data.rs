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

const SAPPHIC: &str = "sapphic sapphic sapphic adonic";
const ALCAIC: &str = "alcaic-11 alcaic-11 alcaic-9 alcaic-10";

/// For each system, the metres of its lines and the poems that any handbook gives it.
type Systems = &'static [(&'static str, &'static str)];

#[rustfmt::skip]
const ODES: Systems = &[
    (ALCAIC, "1.9 1.16 1.17 1.26 1.27 1.29 1.31 1.34 1.35 1.37 2.1 2.3 2.5 2.7 2.9 2.11 2.13 2.14 2.15 2.17 2.19 2.20"),
    (SAPPHIC, "1.2 1.10 1.12 1.20 1.22 1.25 1.30 1.32 1.38 2.2 2.4 2.6 2.8 2.10 2.16"),
    ("asclepiad", "1.1"),
    ("asclepiad asclepiad asclepiad glyconic", "1.6 1.15 1.24 1.33 2.12"),
    ("asclepiad asclepiad pherecratean glyconic", "1.5 1.14 1.21 1.23"),
    ("glyconic asclepiad", "1.3 1.13 1.19 1.36"),
    ("greater-asclepiad", "1.11 1.18"),
    ("archilochian catalectic-trimeter", "1.4"),
    ("hexameter dactylic-tetrameter", "1.7 1.28"),
    ("aristophanean greater-sapphic", "1.8"),
    ("lecythion catalectic-trimeter", "2.18"),
];
#[rustfmt::skip]
const CATULLUS_LYRIC: Systems = &[
    (SAPPHIC, "11 51"), ("priapean", "17"), ("greater-asclepiad", "30"), ("glyconic pherecratean", "34 61"), ("galliambic", "63"),
];
#[rustfmt::skip]
const CATULLUS_IAMBIC: Systems =
    &[("trimeter", "4 29 52"), ("choliamb", "8 22 31 37 39 44 59 60"), ("iambic-septenarius", "25")];
#[rustfmt::skip]
const EPODES: Systems = &[
    ("trimeter dimeter", "1 2 3 4 5 6 7 8 9 10"), ("trimeter elegiambus", "11"), ("hexameter dactylic-tetrameter", "12"),
    ("hexameter iambelegus", "13"), ("hexameter dimeter", "14 15"), ("hexameter trimeter", "16"), ("trimeter", "17"),
];
#[rustfmt::skip]
const MARTIAL: Systems = &[
    ("choliamb", "1.10 1.66 1.77 1.84 1.89 1.96 1.113 2.11 2.17 2.57 2.65 2.74 3.7 3.20 3.22 3.25 3.47 3.58 3.64 3.82 3.93"),
    ("trimeter dimeter", "1.49 3.14 9.77"), ("choliamb dimeter", "1.61"),
];
/// For two tragedies, ranges of lines.
#[rustfmt::skip]
const TRAGEDIES: [(&str, Systems, Systems); 2] = [
    (
        "seneca.medea",
        &[("trimeter", "1-55 116-300 380-578 670-739 752-770 843-848 879-1027"), ("trochaic-septenarius", "740-751"),
          ("trimeter dimeter", "771-786"), ("catalectic-dimeter", "849-856 858-864 866-877")],
        &[("asclepiad", "56-74 93-109"), ("glyconic", "75-92"), ("anapaest anapaest-monometer", "301-379 787-842"), ("sapphic adonic", "579-669")],
    ),
    (
        "seneca.thyestes",
        &[("trimeter", "1-121 176-335 404-545 623-788 885-919 970-1112")],
        &[("asclepiad", "122-175"), ("glyconic", "336-403"), ("sapphic adonic", "546-622"), ("anapaest anapaest-monometer", "789-884 920-969")],
    ),
];

/// How many of the rows of the listed poems or lines have a metre of their system, and how many there
/// are. A system whose lines are not merely listed, as a stanza's are, must have each in its turn.
fn in_their_metres(name: &str, rows: &[Value], systems: Systems, is_by_turn: bool) -> [usize; 2] {
    let (mut right, mut all) = (0, 0);
    for &(metres, places) in systems {
        let metres = Vec::from_iter(metres.split(' '));
        for place in places.split(' ') {
            let before = all;
            for row in rows {
                let locus = row["locus"].as_str().unwrap().split(['#', '~']).next().unwrap();
                let (poem, line) = locus.rsplit_once('.').unwrap_or(("", locus));
                let Ok(line) = line.parse::<usize>() else { continue };
                let range =
                    place.split_once('-').map(|(a, b)| a.parse().unwrap()..=b.parse().unwrap());
                if range.map_or(poem == place, |range| range.contains(&line)) {
                    let due = if is_by_turn {
                        &metres[(line - 1) % metres.len()..][..1]
                    } else {
                        &metres[..]
                    };
                    let is_right = due.iter().any(|metre| row["metre"] == *metre);
                    if !is_right {
                        println!("  {name} {locus}, {}: {}", row["metre"], row["text"]);
                    }
                    (right, all) = (right + usize::from(is_right), all + 1);
                }
            }
            assert!(all > before, "{name} has no {place}");
        }
    }
    println!("{name}: {right} of {all}");
    [right, all]
}

#[test]
#[ignore = "needs the real data"]
fn lyric_and_iambic_poems_are_in_the_metres_that_the_handbooks_give() {
    let catullus = label_corpus("catullus");
    let martial = Scratch::new().rows(&[
        "label",
        data("more/perseus/phi1294.phi002.perseus-lat2.xml.gz").to_str().unwrap(),
    ]);
    let mut lyric = vec![
        in_their_metres("Odes", &label_corpus("horace.odes"), ODES, true),
        in_their_metres("Catullus", &catullus, CATULLUS_LYRIC, false),
    ];
    let mut iambic = vec![
        in_their_metres("Catullus", &catullus, CATULLUS_IAMBIC, true),
        in_their_metres("Epodes", &label_corpus("horace.epodes"), EPODES, true),
        in_their_metres("Martial", &martial, MARTIAL, true),
    ];
    for (play, spoken, sung) in TRAGEDIES {
        let rows = label_corpus(play);
        iambic.push(in_their_metres(play, &rows, spoken, false));
        lyric.push(in_their_metres(play, &rows, sung, false));
    }
    let shares = [lyric, iambic].map(|counts| {
        let [right, all] = [0, 1].map(|at| counts.iter().map(|it| it[at]).sum::<usize>());
        println!("{right} of {all}");
        right as f64 / all as f64
    });
    assert!(shares[0] >= 0.97 && shares[1] >= 0.95, "{shares:?}");
}

#[test]
#[ignore = "needs the real data"]
fn phaedrus_is_in_senarii_and_comedy_is_left_out() {
    let fables = Scratch::new().rows(&[
        "label",
        data("more/perseus/phi0975.phi001.perseus-lat2.xml.gz").to_str().unwrap(),
    ]);
    let senarii = fables
        .iter()
        .filter(|row| row["metre"].as_str().is_some_and(|it| it.ends_with("trimeter")))
        .count();
    println!("Phaedrus: {senarii} of {}", fables.len());
    assert!(senarii * 100 >= 95 * fables.len());
    for play in ["plautus.aulularia", "terence.andria"] {
        let rows = label_corpus(play);
        assert!(
            rows.iter().filter(|row| !row["metre"].is_null()).count() * 100 < rows.len(),
            "{play}"
        );
    }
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
