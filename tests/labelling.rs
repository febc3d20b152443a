//! The built-in labeller. The Latin is composed, unless it has a reference.

mod common;

use std::collections::BTreeSet;

use common::{Scratch, repo};
use serde_json::Value;
use vestigia::grammar::{Label, Node, Tree};

fn label(text: &str) -> Vec<Value> {
    let scratch = Scratch::new();
    scratch.write("text.txt", text);
    scratch.rows(&["label", "text.txt", "--unit", "line"])
}

fn word<'a>(row: &'a Value, form: &str) -> &'a Value {
    row["words"].as_array().unwrap().iter().find(|word| word["form"] == form).unwrap()
}

fn tree(row: &Value) -> Tree {
    row["tree"].as_str().unwrap().parse().unwrap()
}

/// The labels of each line.
fn labels(text: &str) -> Vec<Vec<Label>> {
    label(text).iter().map(|row| tree(row).labels()).collect()
}

fn warnings(text: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("text.txt", text);
    scratch.ok(&["label", "text.txt"]).stderr
}

/// Checks one field of one word in each of several sentences, and reports every miss.
fn check(field: &str, cases: &[(&str, &str, &str)]) {
    let rows = label(&cases.iter().map(|case| format!("{}\n", case.0)).collect::<String>());
    assert_eq!(rows.len(), cases.len());
    let misses = cases.iter().zip(&rows).filter_map(|((text, form, wanted), row)| {
        let found = &word(row, form)[field];
        (found != wanted).then(|| format!("{text} {form}: {found}, not {wanted}"))
    });
    assert_eq!(misses.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_label_is_given_where_it_belongs() {
    let cases = [
        ("Aeneas urbem condit.", "Aeneas", "ind-name"),
        ("Pius Aeneas urbem condit.", "Pius", "ind-char"),
        ("Romani pontem defendunt.", "Romani", "group-name"),
        ("Milites pontem defendunt.", "Milites", "group-char"),
        ("Senatus legatos mittit.", "Senatus", "subj-inst"),
        ("Nauta remum tenet.", "tenet", "act-verb"),
        ("Nauta non dormit.", "non", "act-neg"),
        ("Nauta dormire potest.", "potest", "act-mod"),
        ("Prima luce nauta surgit et tota nocte remigat.", "nocte", "circum-time"),
        ("Pastor in silva dormit.", "silva", "circum-place"),
        ("Consul Romam venit.", "Romam", "circum-place"),
        ("Miles fortiter pugnat.", "fortiter", "circum-type"),
        ("Puella metu tremit.", "metu", "circum-reas"),
        ("Miles hostem gladio ferit.", "gladio", "circum-instr"),
        ("Dux milites ad pugnam vocat.", "pugnam", "circum-out"),
        ("Nauta ter clamat.", "ter", "circum-num"),
        ("Mater filium vocat.", "filium", "obj-subj"),
        ("Nauta remum tenet.", "remum", "obj-physobj"),
        ("Nauta longum remum tenet.", "longum", "obj-char"),
        ("Nauta remum et velum tenet.", "et", "unk"),
    ];
    check("label", &cases);
    let leaves =
        Label::ALL.iter().filter(|&&leaf| Label::ALL.iter().all(|l| l.parent() != Some(leaf)));
    let covered: BTreeSet<_> = cases.iter().map(|case| case.2).collect();
    assert_eq!(covered, leaves.map(|leaf| leaf.name()).collect());
}

#[test]
fn hard_forms_find_their_lemmas() {
    check(
        "lemma",
        &[
            ("Pater divom venit.", "divom", "diuus"),
            ("Puellae rosas amarunt.", "amarunt", "amo"),
            ("Hostes urbem cinxere.", "cinxere", "cingo"),
            ("Nautae portum intrassent.", "intrassent", "intro"),
            ("Quod dicis verumst.", "verumst", "uerus"),
            ("Viden ut nix cadat?", "Viden", "uideo"),
            ("Miles inpius aram frangit.", "inpius", "impius"),
            ("Mater Anchisen vocat.", "Anchisen", "anchises"),
            ("Achilles Hectora trahit.", "Hectora", "hector"),
            ("Siquis venit, fugite.", "Siquis", "quis"),
            ("Aeneas Turnum vincit.", "Turnum", "turnus"),
            ("Tu quoque venisti.", "quoque", "quoque"),
            ("Itaque domum rediit.", "Itaque", "itaque"),
            ("Sine armis venit.", "Sine", "sine"),
            ("Remos velaque parant.", "velaque", "uelum"),
            ("Iŭvēncæ pascuntur.", "Iŭvēncæ", "iuuenca"),
        ],
    );
}

#[test]
fn context_settles_an_ambiguous_case() {
    check(
        "case",
        &[
            ("Milites arma capiunt.", "arma", "Acc"),
            ("Arma in campo sonant.", "Arma", "Nom"),
            ("Cervus in alta silva latet.", "alta", "Abl"),
        ],
    );
}

#[test]
fn each_clause_has_a_triplet() {
    let rows = label("Nauta remum tenet, sed pastor agnos ducit.\nNauta remum et velum tenet.\n");
    assert_eq!(rows.iter().map(|row| tree(row).children().len()).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn an_adjective_follows_its_noun_into_the_next_line() {
    let rows = label("Nauta videt magnam\nnavem.\nPastor dormit in alta\nsilva.\n");
    assert_eq!(word(&rows[0], "magnam")["label"], "obj-char");
    assert_eq!(word(&rows[2], "alta")["label"], "circum-place");
}

fn assert_strict(tree: &Tree) {
    for child in tree.children() {
        match child {
            Node::Tree(below) => {
                assert_eq!(below.label().parent(), Some(tree.label()));
                assert_strict(below);
            }
            _ => assert!(Label::ALL.iter().all(|label| label.parent() != Some(tree.label()))),
        }
    }
}

#[test]
fn any_text_gets_a_strict_tree_with_every_word_in_order() {
    let sample = std::fs::read_to_string(repo("sample/exemplum.nautae.tess")).unwrap();
    let mut pieces: Vec<&str> =
        sample.split_whitespace().filter(|w| !w.contains(['<', '>'])).collect();
    let long = "a".repeat(300);
    pieces.extend(["ἔπος", "12", "que", "st", "d'un", "XIV", "M.", "—", "漢字", &long].repeat(20));
    let mut rng = fastrand::Rng::with_seed(3);
    let mut text = String::new();
    for _ in 0..60 {
        let words = (0..rng.usize(1..30)).map(|_| pieces[rng.usize(..pieces.len())]);
        text += &format!("et {}\n", words.collect::<Vec<_>>().join(" "));
    }
    let rows = label(&text);
    assert_eq!(rows.len(), 60);
    for row in rows {
        let tree = tree(&row);
        assert_strict(&tree);
        let forms =
            row["words"].as_array().unwrap().iter().map(|word| word["form"].as_str().unwrap());
        assert!(forms.eq(tree.words().into_iter().map(|(form, _)| form)), "{row}");
    }
}

#[test]
fn a_text_all_in_one_case_is_labelled_alike_in_either() {
    let sample = std::fs::read_to_string(repo("sample/exemplum.milites.tess")).unwrap();
    let verses =
        sample.lines().filter_map(|line| line.split_once('>')).map(|(_, verse)| verse.trim());
    let printed: String = verses.map(|verse| format!("{verse}\n")).collect();
    let original = labels(&printed.to_lowercase());
    assert!(original.len() > 50);
    assert_eq!(original, labels(&printed.to_lowercase().replace('v', "u")));
    assert_eq!(original, labels(&printed.to_uppercase().replace('U', "V")));
}

#[test]
fn a_given_analysis_and_its_dependencies_decide_the_roles() {
    // Left to itself, the labeller would make the first noun the subject.
    let conllu = "# text = monstrum saxum frangit\n\
        1\tmonstrum\tmonstrum\tNOUN\t_\tCase=Acc|Number=Sing\t3\tobj\t_\t_\n\
        2\tsaxum\tsaxum\tNOUN\t_\tCase=Nom|Number=Sing\t3\tnsubj\t_\t_\n\
        3\tfrangit\tfrango\tVERB\t_\tMood=Ind|VerbForm=Fin\t0\troot\t_\t_\n\n";
    let scratch = Scratch::new();
    scratch.write("parsed.conllu", conllu);
    let row = &scratch.rows(&["label", "parsed.conllu"])[0];
    assert_eq!(word(row, "monstrum")["label"], "obj-subj");
    assert_eq!(word(row, "saxum")["label"], "ind-char");
    assert_eq!(word(row, "saxum")["case"], "Nom");
}

#[test]
fn other_languages_get_a_warning_and_latin_does_not() {
    for text in [
        "The sailors dragged their boats up the beach and waited for the morning.",
        "I marinai tirarono le barche sulla spiaggia e aspettarono che venisse il giorno.",
        "οἱ ναῦται τὰς ναῦς εἰς τὴν γῆν ἀνεῖλκον.",
    ] {
        assert!(warnings(text).contains("--labeller llm"), "{text}");
    }
    assert!(!warnings("Nautae rates in litus trahunt lucemque exspectant.").contains("Latin"));
    assert!(!warnings("Poeta de nautis sic dicit: οἱ ναῦται τὰς ναῦς ἀνεῖλκον.").contains("Latin"));
}
