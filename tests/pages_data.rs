//! Real pages of The Latin Library, held against the same works in the Tesserae corpus.

mod common;

use std::collections::HashMap;

use common::{Scratch, data};

/// The letters of a text, in one spelling.
fn letters(text: &str) -> String {
    let lower = text.to_lowercase().replace('v', "u").replace('j', "i");
    lower.chars().filter(char::is_ascii_alphabetic).collect()
}

/// The locus and the letters of each passage of a page.
fn read_page(name: &str) -> Vec<(String, String)> {
    let path = data(&format!("pages/{name}.txt"));
    let rows = Scratch::new().rows(&["label", path.to_str().unwrap()]);
    let mut passages = Vec::new();
    for row in rows {
        let text = row["text"].as_str().unwrap();
        assert!(!text.contains("Latin Library") && !text.contains("Classics"), "{name}: {text}");
        let locus = row["locus"].as_str().unwrap().split('#').next().unwrap();
        passages.push((locus.to_owned(), letters(text)));
    }
    passages
}

/// The same of each row of a Tesserae file, read without the program's help.
fn read_oracle(name: &str) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(data(&format!("corpus/{name}.tess"))).unwrap();
    let rows = text.lines().filter_map(|row| row.split_once('>'));
    rows.map(|(tag, text)| (tag.rsplit(' ').next().unwrap().to_owned(), letters(text))).collect()
}

/// Our locus and Tesserae's, for each verse that it has once and in the same words.
fn shared_verses(page: &str, oracle: &str) -> Vec<(String, String)> {
    let mut loci: HashMap<String, Vec<String>> = HashMap::new();
    for (locus, letters) in read_oracle(oracle) {
        loci.entry(letters).or_default().push(locus);
    }
    let verses = read_page(page);
    let total = verses.len();
    let shared: Vec<_> = verses
        .into_iter()
        .filter_map(|(ours, letters)| match loci.get(&letters)?.as_slice() {
            [theirs] => Some((ours, theirs.clone())),
            _ => None,
        })
        .collect();
    assert!(shared.len() * 2 > total, "{page}: {} of {total}", shared.len());
    shared
}

fn poem(locus: &str) -> &str {
    locus.rsplit_once('.').map_or("", |(poem, _)| poem)
}

#[test]
#[ignore = "needs the real data"]
fn verses_get_the_loci_that_tesserae_gives_them() {
    // Our poems that the two editions divide or name otherwise, and those that they count otherwise.
    let cases: [(&str, &str, &[&str], &[&str]); 7] = [
        ("vergil-aen1", "vergil.aeneid.part.1", &[], &[]),
        ("juvenal-1", "juvenal.satires", &[], &[]),
        ("tibullus1", "tibullus.elegies", &[], &[]),
        ("martial-mart1", "martial.epigrams.part.1", &[], &[]),
        ("horace-serm1", "horace.satires.part.1", &[], &[]),
        ("propertius1", "propertius.elegies", &["1.4"], &["1.8b"]),
        (
            "catullus",
            "catullus.carmina",
            &["2b", "68", "95b"],
            &["45", "58b", "61", "62", "64", "78b"],
        ),
    ];
    for (page, oracle, divided_otherwise, counted_otherwise) in cases {
        let shared = shared_verses(page, oracle);
        let same = shared.iter().filter(|(ours, theirs)| ours == theirs).count();
        println!("{page}: {same} of {} shared verses have the same locus", shared.len());
        for (ours, theirs) in shared.iter().filter(|it| !divided_otherwise.contains(&poem(&it.0))) {
            assert_eq!(poem(ours), poem(theirs), "{page}");
            assert!(
                ours == theirs || counted_otherwise.contains(&poem(ours)),
                "{page}: {ours} is {theirs}"
            );
        }
    }
}

#[test]
#[ignore = "needs the real data"]
fn plays_are_counted_as_tesserae_counts_them() {
    // The editions part the lines of a song otherwise here and there.
    let shared = shared_verses("plautus-amphitruo", "plautus.amphitruo");
    let same = shared.iter().filter(|(ours, theirs)| ours == theirs).count();
    println!("plautus-amphitruo: {same} of {}", shared.len());
    assert!(same * 100 >= shared.len() * 98, "{same} of {}", shared.len());

    // Tesserae tags Seneca in blocks of five lines.
    let medea = read_page("sen-sen.medea");
    assert_eq!((&*medea[0].0, &*medea[medea.len() - 1].0), ("1", "1027"));
    assert!(medea[0].1.starts_with("diconiugales"));
}

#[test]
#[ignore = "needs the real data"]
fn sentences_get_the_divisions_that_tesserae_gives_them() {
    // The page, the oracle, what our loci have before Tesserae's, and how many divisions both count.
    for (page, oracle, start, depth) in [
        ("caesar-gall1", "caesar.de_bello_gallico.part.1", "", 2),
        ("tacitus-tac.ann1", "tacitus.annales.part.1", "", 2),
        ("cicero-att1", "cicero.letters_to_atticus.part.1", "", 2),
        ("pliny.ep1", "pliny_the_younger.letters.part.1", "", 3),
        ("sen-seneca.ep1", "seneca.ad_lucilium_epistulae_morales.part.1.1-10", "1.", 2),
    ] {
        let sections = read_oracle(oracle);
        let mut shared = 0;
        let mut same = 0;
        for (ours, letters) in read_page(page).iter().filter(|it| it.1.len() > 40) {
            let Some((theirs, _)) = sections.iter().find(|it| it.1.contains(letters)) else {
                continue;
            };
            let ours = ours.strip_prefix(start).unwrap();
            assert_eq!(ours.split('.').next(), theirs.split('.').next(), "{page}: {ours}");
            shared += 1;
            same += usize::from(ours.split('.').take(depth).eq(theirs.split('.').take(depth)));
        }
        println!("{page}: {same} of {shared}");
        assert!(shared > 100 && same * 100 >= shared * 98, "{page}: {same} of {shared}");
    }
}
