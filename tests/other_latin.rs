//! Latin as other editions print it: in medieval spelling, with macrons, with or without capitals.
//! The Latin is composed.

mod common;

use common::Scratch;
use serde_json::Value;

/// One field of some words of a text, each at its first place.
fn read(text: &str, field: &str, forms: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("text.txt", text);
    let rows = scratch.rows(&["label", "text.txt", "--unit", "line"]);
    let words: Vec<&Value> = rows.iter().flat_map(|row| row["words"].as_array().unwrap()).collect();
    let found = forms.split(' ').map(|form| {
        let word = words.iter().find(|word| word["form"] == form).unwrap();
        word[field].as_str().unwrap_or("-")
    });
    found.collect::<Vec<_>>().join(" ")
}

#[test]
fn medieval_spellings_find_their_classical_lemmas() {
    let text = "Hec michi de pena nichil dixit.\nFilie regine que in silua sunt iusticiam querunt.\n\
        Dampnum ydolorum phylosophus abhorret.\nRosę puellę placent.\n";
    assert_eq!(read(text, "lemma", "Hec michi pena nichil"), "hic ego poena nihil");
    assert_eq!(read(text, "lemma", "Filie que iusticiam querunt"), "filia qui iustitia quaero");
    assert_eq!(read(text, "lemma", "Dampnum phylosophus Rosę"), "damnum philosophus rosa");
}

#[test]
fn a_word_is_respelt_only_in_a_medieval_text() {
    let medieval = "Hec michi nichil prosunt.\nPrinceps huius terre venit.\n";
    assert_eq!(read(medieval, "lemma", "terre"), "terra");
    assert_eq!(read(medieval, "case", "terre"), "Gen");
    let classical = "Haec mihi nihil prosunt.\nTu hostes clamore terre.\n";
    assert_eq!(read(classical, "lemma", "terre"), "terreo");
}

#[test]
fn macrons_are_obeyed_in_prose() {
    let text = "Hastā fēmina pugnat.\nFēminā hasta frangitur.\nPuer mālum edit.\n";
    assert_eq!(read(text, "case", "Hastā fēmina Fēminā hasta"), "Abl Nom Abl Nom");
    assert!(read("Nauta domum vēnit.", "feats", "vēnit").contains("Tense=Past"));
    assert!(read("Nauta ā portū Rōmam venit.", "feats", "venit").contains("Tense=Pres"));
}

#[test]
fn a_capital_suggests_a_name_only_where_capitals_are_kept_for_names() {
    let text = "Tum venit ad nostros Magnus cum milite muros.\n";
    assert_eq!(read(text, "upos", "Magnus"), "PROPN");
    assert_eq!(read(&text.to_lowercase(), "upos", "magnus"), "ADJ");
    let title = "Tum Venit Ad Nostros Magnus Cum Milite Muros.\n";
    assert_eq!(read(title, "upos", "Magnus"), "ADJ");
}

#[test]
fn enclitics_leave_their_hosts_lemma() {
    let text =
        "Frater redit nobiscumque cenat tecumque ludit.\nCena parata 'st.\nSeipsum laudat.\n";
    assert_eq!(read(text, "lemma", "nobiscumque tecumque st Seipsum"), "nos tu sum sui");
}

#[test]
fn a_given_lemma_loses_its_homonym_number() {
    let scratch = Scratch::new();
    let conllu = "1\tlegit\tlego#2\tVERB\t_\t_\t0\troot\t_\t_\n\
        2\tlibros\tliber4\tNOUN\t_\t_\t1\tobj\t_\t_\n\
        3\t12\t12\tNUM\t_\t_\t2\tnummod\t_\t_\n\n";
    scratch.write("given.conllu", conllu);
    let rows = scratch.rows(&["label", "given.conllu"]);
    let lemmas: Vec<_> =
        rows[0]["words"].as_array().unwrap().iter().map(|it| &it["lemma"]).collect();
    assert_eq!(lemmas, ["lego", "liber", "12"]);
}
