//! The library's line numbers, held against those of LASLA and Pedecerto.

mod common;

use std::collections::HashMap;

use common::{Scratch, data};

/// How the names of our files start, and of the other edition's; and how many lines in a thousand may
/// differ. The notes of `info` tell of all that may differ by more than twenty.
const COLLATED: [(&str, &str, usize); 14] = [
    ("corpus/vergil.georgics", "metre/VERG", 5),
    ("corpus/lucan.", "metre/LVCAN", 5),
    ("corpus/lucretius.", "metre/LVCR", 25),
    ("corpus/ovid.amores", "metre/OV", 10),
    ("corpus/ovid.fasti", "lasla/Ovidius_Fasti", 0),
    ("corpus/ovid.ars", "lasla/Ovidius_Ars", 5),
    ("corpus/horace.", "lasla/Horatius", 5),
    ("corpus/tibullus.", "lasla/Tibullus", 0),
    ("corpus/persius.", "lasla/Persius", 0),
    ("corpus/catullus.", "lasla/Catullus", 120),
    ("corpus/propertius.", "lasla/Propertius", 230),
    ("corpus/plautus.a", "lasla/Plautus_A", 20),
    ("more/perseus/phi1017.phi00", "lasla/Seneca_Hercules", 5),
    ("more/perseus/phi1017.phi00", "lasla/Seneca_Ph", 5),
];

/// The numbers of the verses that have each row of letters, in the files whose paths start so.
fn line_numbers(start: &str) -> HashMap<String, Vec<String>> {
    let (folder, name) = start.rsplit_once('/').unwrap();
    let files = data(folder).read_dir().unwrap().map(Result::unwrap);
    let files = files.filter(|file| file.file_name().to_str().unwrap().starts_with(name));
    let paths = Vec::from_iter(files.map(|file| file.path().to_str().unwrap().to_owned()));
    let arguments = Vec::from_iter(["label"].into_iter().chain(paths.iter().map(String::as_str)));
    let mut numbers: HashMap<String, Vec<String>> = HashMap::new();
    for row in Scratch::new().rows(&arguments) {
        let text = row["text"].as_str().unwrap().to_lowercase().replace('v', "u").replace('j', "i");
        let locus = row["locus"].as_str().unwrap().split('~').next().unwrap();
        let letters = text.chars().filter(char::is_ascii_alphabetic).collect();
        numbers.entry(letters).or_default().push(locus.rsplit('.').next().unwrap().to_owned());
    }
    numbers
}

#[test]
#[ignore = "needs the real data"]
fn a_verse_has_the_number_that_another_edition_gives_it() {
    for (ours, theirs, most) in COLLATED {
        let (own, other) = (line_numbers(ours), line_numbers(theirs));
        let shared = other.iter().filter_map(|(verse, numbers)| Some((own.get(verse)?, numbers)));
        let differing = shared.clone().filter(|(own, numbers)| !own.contains(&numbers[0])).count();
        let shared = shared.count();
        assert!(2 * shared > other.len(), "{ours}: only {shared} verses are in both");
        assert!(1000 * differing <= most * shared, "{ours}: {differing} of {shared} differ");
    }
}
