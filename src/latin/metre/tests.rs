//! The scanner with its embedded weights. Lines without a reference are composed.

use super::*;

const HEXAMETERS: [&str; 4] = [
    "nauta per undosum properat mare ducere navem,",
    "silva tegit montes et flumina frigida currunt,",
    "in silva latitat fessus sub fronde viator,",
    "iamque cadunt umbrae, iam sidera clara refulgent.",
];
const PENTAMETER: &str = "dum cadit ex alto candida luna polo.";
const PROSE: [&str; 3] = [
    "Legati postero die ad castra consulis venerunt.",
    "Ille autem nihil se de pace audire velle dixit.",
    "Itaque omnes re infecta domum reverterunt.",
];

fn scan(lines: &[&str], genre: Genre) -> Vec<Option<Scansion>> {
    Scanner::embedded().fit(lines, genre).iter().map(Line::likeliest).collect()
}

fn metre_of(line: &str) -> Option<Metre> {
    scan_alone(line).map(|scansion| scansion.metre)
}

fn alone(line: &str) -> Scansion {
    scan_alone(line).unwrap_or_else(|| panic!("{line} does not scan"))
}

/// A line between two pairs of hexameters, the next of which opens with a vowel.
fn among_hexameters(line: &str) -> Option<Scansion> {
    let [a, b, c, d] = HEXAMETERS;
    scan(&[a, b, line, c, d], Genre::Verse).remove(2)
}

fn licences(scansion: &Scansion) -> Vec<Licence> {
    scansion.syllables.iter().filter_map(|syllable| syllable.licence).collect()
}

#[test]
fn each_metre_is_told_with_its_feet() {
    for (line, metre, pattern) in [
        (HEXAMETERS[0], Metre::Hexameter, Some("DSDDDS")),
        (HEXAMETERS[2], Metre::Hexameter, Some("SDSSDS")),
        (PENTAMETER, Metre::Pentameter, Some("DSDD")),
        ("parvum carmen, amice, mitto vobis", Metre::Hendecasyllable, None),
    ] {
        let scansion = alone(line);
        assert_eq!((scansion.metre, scansion.pattern().as_deref()), (metre, pattern), "{line}");
    }
}

#[test]
fn editions_scan_alike() {
    for line in [
        "iam iuvenis vacuas avium videt ire catervas",
        "iam iuuenis uacuas auium uidet ire cateruas",
        "Jam juvenis vacuas avium videt ire catervas",
        "IAM IVVENIS VACVAS AVIVM VIDET IRE CATERVAS",
        "iam iuvenis vacuās avium videt īre catervās",
        "iam iuve<nis> vacuas 15 avium videt ire catervas.",
    ] {
        assert_eq!(alone(line).pattern().unwrap(), "DDDDDS", "{line}");
    }
}

#[test]
fn a_printed_length_is_obeyed() {
    assert_eq!(metre_of("mālā cadunt ramis et frondes ventus agebat"), None);
    assert_eq!(metre_of("māla cadunt ramis et frondes ventus agebat"), Some(Metre::Hexameter));
}

#[test]
fn a_mute_with_a_liquid_goes_either_way() {
    // Ovid, Metamorphoses 13.607.
    let line = "et primo similis volucri, mox vera volucris";
    assert_eq!(alone(line).pattern().unwrap(), "SDDSDS");
}

#[test]
fn liberties_are_named() {
    for (line, licence) in [
        ("nauta fatigatus tandem sub rupe repertus est", None),
        ("longa via est, sed nauta domum properare iubetur", Some(Licence::Prodelision)),
        // Aeneid 1.16, 1.332 and 5.521.
        ("posthabita coluisse Samo; hic illius arma,", Some(Licence::Hiatus)),
        ("iactemur doceas. Ignari hominumque locorumque", Some(Licence::Hypermetre)),
        ("ostentans artemque pater arcumque sonantem.", Some(Licence::Lengthening)),
        ("deinde per undosum properat mare ducere navem", Some(Licence::Synizesis)),
        ("omnibus nunc pueris narrat nova proelia miles", Some(Licence::DroppedS)),
    ] {
        let found = among_hexameters(line).map(|scansion| licences(&scansion));
        assert_eq!(found, licence.map(|licence| vec![licence]), "{line}");
    }
}

#[test]
fn a_spondaic_line_is_known() {
    // Eclogues 4.49.
    let scansion = alone("cara deum suboles, magnum Iovis incrementum");
    assert_eq!(scansion.pattern().unwrap(), "DDSDSS");
    assert!(scansion.is_spondaic() && !alone(HEXAMETERS[0]).is_spondaic());
}

#[test]
fn a_half_line_is_known_only_among_hexameters() {
    let half = among_hexameters("nauta per undosum.").unwrap();
    assert_eq!((half.metre, half.pattern().unwrap()), (Metre::HalfLine, "DS".to_owned()));
    assert_eq!(metre_of("nauta per undosum."), None);
}

#[test]
fn what_will_not_scan_is_not_forced() {
    let endless = "a e i o u ".repeat(20);
    let faulty = ["nauta per undosum mare properat ducere navem", "μῆνιν ἄειδε θεά", "", "12"];
    for line in PROSE.into_iter().chain(faulty).chain([&*endless]) {
        assert_eq!(among_hexameters(line), None, "{line}");
    }
}

#[test]
fn a_lone_line_among_prose_is_taken_for_chance() {
    let [a, b, c] = PROSE;
    for genre in [Genre::Prose, Genre::Verse] {
        assert!(scan(&[a, b, HEXAMETERS[0], c, a], genre).iter().all(Option::is_none));
        let quoted = scan(&[a, b, HEXAMETERS[0], PENTAMETER, c, a], genre);
        assert_eq!(quoted.iter().flatten().count(), 2);
    }
}

#[test]
fn breaks_are_where_words_end() {
    let scansion = alone(HEXAMETERS[0]);
    let breaks = Break::ALL.into_iter().filter(|&at| scansion.has_break(at));
    let wanted = [Break::Penthemimeral, Break::Hephthemimeral, Break::Bucolic];
    assert_eq!(breaks.collect::<Vec<_>>(), wanted);
    assert_eq!(scansion.caesura(), Some(Break::Penthemimeral));
    assert_eq!(scansion.places_of(2), Some((4, 8)));
}

#[test]
#[cfg(feature = "cli")]
fn marks_stand_over_their_vowels() {
    let line = "longa via est, sed nauta illuc properare iubetur";
    let [marks, barred] = marked(&alone(line), line).unwrap();
    assert_eq!(barred, "longa vi|a (e)st, sed | naut(a) il|luc ‖ prope|rare iu|betur");
    assert_eq!(marks, " –  ∪  ∪ –         –     –      –   –      ∪ ∪  – ∪  ∪  – ×");
    assert_eq!(marked(&alone(line), "longa via"), None);
}

#[test]
#[cfg(feature = "cli")]
fn a_scansion_survives_its_bytes_and_other_bytes_cause_no_panic() {
    let line = "longa via est, sed nauta illuc properāre iubētur";
    let bytes = alone(line).to_bytes();
    assert_eq!(Scansion::from_bytes(&bytes), Some(alone(line)));
    assert_eq!(Scansion::from_bytes(&bytes[..bytes.len() - 1]), None);
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let mut damaged = bytes.clone();
        damaged[rng.usize(..bytes.len())] = rng.u8(..);
        if let Some(scansion) = Scansion::from_bytes(&damaged) {
            let _ = (marked(&scansion, line), scansion.pattern(), scansion.caesura());
        }
    }
}

#[test]
fn lines_are_found_in_running_text() {
    let text = [&PROSE[..], &HEXAMETERS, &PROSE].concat().join(" ");
    for repertoire in [Repertoire::Common, Repertoire::All] {
        let lines = Scanner::embedded().find_lines(&text, repertoire);
        let lines: Vec<&str> = lines.into_iter().map(|line| text[line].trim()).collect();
        assert_eq!(lines, HEXAMETERS);
    }
    let one_line = [PROSE[0], HEXAMETERS[3], PROSE[1]].join(" ");
    assert!(Scanner::embedded().find_lines(&one_line, Repertoire::All).is_empty());
}

fn names(lines: &[&str]) -> Vec<&'static str> {
    scan(lines, Genre::Verse)
        .iter()
        .map(|it| it.as_ref().map_or("", |it| it.metre.name()))
        .collect()
}

const SAPPHICS: [&str; 4] = [
    "nauta per fluctus properat sonantes,",
    "dum cadit montis gelidus per umbras",
    "imber et ventis agitata nutant",
    "robora silvae.",
];
const TRIMETERS: [&str; 3] = [
    "iam nauta fessus litus optatum tenet,",
    "et vela ventis tradit ac remos parat;",
    "sed maria saevo turbine insurgunt procul.",
];

#[test]
fn a_stanza_is_told_from_its_lines_together() {
    assert_eq!(names(&SAPPHICS), ["sapphic", "sapphic", "sapphic", "adonic"]);
    let places = scan(&SAPPHICS, Genre::Verse).into_iter().map(|it| it.unwrap().in_stanza);
    assert!(places.eq(0..4));
    assert_eq!(metre_of(SAPPHICS[3]), None);
    let alcaics = [
        "iam nauta fessus litora deserit",
        "ventisque credit carbasa turbidis,",
        "dum luna per noctem renidet",
        "sideraque in pelago relucent.",
    ];
    assert_eq!(names(&alcaics), ["alcaic-11", "alcaic-11", "alcaic-9", "alcaic-10"]);
}

#[test]
fn one_poem_follows_another_and_a_damaged_line_is_left_out() {
    let mut lines = [&SAPPHICS[..], &SAPPHICS, &TRIMETERS, &TRIMETERS, &HEXAMETERS].concat();
    lines[5] = PROSE[2];
    let found = names(&lines);
    assert_eq!(found[4..8], ["sapphic", "", "sapphic", "adonic"]);
    assert!(found[8..14] == ["trimeter"; 6] && found[14..] == ["hexameter"; 4], "{found:?}");
}

#[test]
fn an_iambic_line_has_its_resolutions_and_its_caesura() {
    let [plain, _, resolved] = TRIMETERS.map(alone);
    assert_eq!([plain.resolutions(), resolved.resolutions()], [0, 1]);
    assert_eq!(plain.summary(), "trimeter, penthemimeral caesura");
    assert_eq!(metre_of("iam nauta fessus litus ad suum currit"), Some(Metre::Choliamb));
}
