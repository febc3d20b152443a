//! The kinds of circumstance. The Latin is composed.

mod common;

use common::Scratch;

/// Checks the label of one word in each sentence, and reports every miss.
fn check(label: &str, cases: &[(&str, &str)]) {
    let scratch = Scratch::new();
    scratch.write("text.txt", cases.iter().map(|case| format!("{}\n", case.0)).collect::<String>());
    let rows = scratch.rows(&["label", "text.txt", "--unit", "line"]);
    assert_eq!(rows.len(), cases.len());
    let misses = cases.iter().zip(&rows).filter_map(|((text, form), row)| {
        let words = row["words"].as_array().unwrap();
        let found = &words.iter().find(|word| word["form"] == *form).unwrap()["label"];
        (found != label).then(|| format!("{text} {form}: {found}"))
    });
    assert_eq!(misses.collect::<Vec<_>>(), [""; 0], "these are no {label}");
}

#[test]
fn a_noun_that_is_no_time_may_date_an_event() {
    check(
        "circum-time",
        &[
            ("Prima luce nauta surgit.", "luce"),
            ("Ante lucem nauta surgit.", "lucem"),
            ("Post cenam dominus dormit.", "cenam"),
            ("Tota nocte puella flet.", "nocte"),
            ("Totam noctem nauta dormit.", "noctem"),
        ],
    );
}

#[test]
fn the_verb_tells_a_place_from_a_means_or_a_cause() {
    check(
        "circum-place",
        &[
            ("Hasta pectore haeret.", "pectore"),
            ("Pastor monte descendit.", "monte"),
            ("Nauta litore flet.", "litore"),
            ("Legatus ab urbe venit.", "urbe"),
            ("Nauta manus caelo tendit.", "caelo"),
        ],
    );
    check(
        "circum-instr",
        &[
            ("Miles portam pectore pulsat.", "pectore"),
            ("Nauta luce fruitur.", "luce"),
            ("Urbs a militibus capitur.", "militibus"),
            ("Epistula mihi scribenda est.", "mihi"),
        ],
    );
    check("circum-reas", &[("Dux victoria gaudet.", "victoria")]);
}

#[test]
fn the_noun_and_its_adjective_tell_a_manner_from_a_means() {
    check(
        "circum-type",
        &[
            ("Magno clamore hostes currunt.", "clamore"),
            ("Regina placido ore loquitur.", "ore"),
            ("Milites infestis signis procedunt.", "signis"),
        ],
    );
}
