//! The numbering of Seneca's tragedies in the Tesserae corpus, against editions.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::blocks::number_lines;
use super::clean::has_word;
use super::{Unit, read, read_text};
use crate::latin::fold;

pub(super) fn data(path: &str) -> PathBuf {
    std::env::var_os("VESTIGIA_DATA").map_or("../shared/data".into(), PathBuf::from).join(path)
}

#[test]
#[ignore = "needs the real data"]
fn well_known_lines_have_their_numbers() {
    for (play, locus, opening) in [
        ("agamemnon", "1", "Opaca linquens"),
        ("agamemnon", "393a", "post longa fessus"),
        ("hercules_furens", "1", "Soror Tonantis"),
        ("hercules_oetaeus", "1", "Sator deorum"),
        ("medea", "1", "Di coniugales"),
        ("medea", "174", "Compesce verba"),
        ("medea", "379", "nec sit terris"),
        ("octavia", "377", "Quid me, potens Fortuna"),
        ("oedipus", "980", "Fatis agimur"),
        ("phaedra", "607", "Curae leves"),
        ("phoenissae", "1", "Caeci parentis"),
        ("thyestes", "391", "Stet quicumque"),
        ("troades", "397", "post mortem nihil"),
    ] {
        let file = data(&format!("corpus/seneca.{play}.tess"));
        let document = read(&file, Unit::Auto, None).unwrap().remove(0);
        let line = document.passages.iter().find(|line| line.locus == locus).unwrap();
        assert!(line.text.starts_with(opening), "{play} {locus}: {}", line.text);
    }
}

fn letters(text: &str) -> String {
    fold(text).chars().filter(char::is_ascii_lowercase).collect()
}

/// The letters of each line, by its number.
fn lasla_lines(file: &str) -> BTreeMap<u32, String> {
    let text = read_text(&data(&format!("lasla/Seneca_{file}.conllu.gz"))).unwrap().text;
    let mut lines: BTreeMap<u32, String> = BTreeMap::new();
    for row in text.lines() {
        if let Some(number) = row.split_once("Versus_").and_then(|(_, rest)| leading_number(rest)) {
            *lines.entry(number).or_default() += &letters(row.split('\t').nth(1).unwrap());
        }
    }
    lines
}

fn leading_number(text: &str) -> Option<u32> {
    text.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

#[test]
#[ignore = "needs the real data"]
fn lines_without_a_warning_have_laslas_numbers() {
    // By whether the row is doubtful: how many agree, and of how many.
    let mut counts = [(0, 0); 2];
    for (play, lasla) in [
        ("agamemnon", "Agamemnon_SenAgamn"),
        ("hercules_furens", "HerculesFurens_SenHerFu"),
        ("hercules_oetaeus", "HerculesOetaeus_SenHerOe"),
        ("medea", "Medea_SenMedea"),
        ("oedipus", "Oedipus_SenOedip"),
        ("phaedra", "Phaedra_SenPhaed"),
        ("phoenissae", "Phoenissae_SenPhoen"),
        ("thyestes", "Thyestes_SenThyes"),
        ("troades", "Troades_SenTroad"),
    ] {
        let lines = lasla_lines(lasla);
        let text = read_text(&data(&format!("corpus/seneca.{play}.tess"))).unwrap().text;
        let rows = text.lines().filter_map(|row| row.split_once('>')).filter(|row| has_word(row.1));
        let rows: Vec<_> = rows.map(|(tag, row)| (tag.rsplit(' ').next().unwrap(), row)).collect();
        for (number, (_, row)) in number_lines(&rows).unwrap().iter().zip(&rows) {
            let opening: String = letters(row).chars().take(16).collect();
            let found: Vec<_> = lines.iter().filter(|(_, line)| line.contains(&opening)).collect();
            if let [(expected, _)] = found[..]
                && opening.len() >= 10
            {
                let (right, all) = &mut counts[usize::from(number.is_doubtful)];
                *right += usize::from(leading_number(&number.locus) == Some(*expected));
                *all += 1;
            }
        }
    }
    println!("without the warning {:?}, with it {:?}", counts[0], counts[1]);
    let (right, all) = counts[0];
    assert!(all > 9_000 && right * 100 > all * 99);
}
