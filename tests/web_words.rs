//! What the reading room's API says of words and verses. The Latin is composed, unless it has a
//! reference.

mod common;
mod web_server;

use common::{Scratch, data};
use serde_json::{Value, json};
use web_server::TestServer;

const POEM: &str = "<ex. 1.1> Nauta per undosum navem regit impiger aequor,
<ex. 1.2> atque oculis terram quaerit in orbe novam.
<ex. 1.3> Vergilius iuvenes civis in silvam
<ex. 1.4> ducit.
";

fn serve_poem() -> (Scratch, TestServer) {
    let scratch = Scratch::new();
    scratch.write("poem.tess", POEM);
    scratch.ok(&["index", "poem.tess"]);
    let server = TestServer::new(&scratch);
    (scratch, server)
}

fn typed_note(server: &TestServer, text: &str, form: &str) -> Value {
    let at = text.split(' ').position(|word| word == form).unwrap();
    server.json(&format!("/api/word?text={text}&word={at}"))
}

/// The English of each meaning.
fn english(server: &TestServer, text: &str, form: &str) -> Vec<String> {
    let note = typed_note(server, text, form);
    let meanings = note["meanings"].as_array().unwrap().iter();
    meanings.map(|meaning| meaning["english"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn part_of_speech_and_inflection_choose_among_homographs() {
    let (_scratch, server) = serve_poem();
    for (text, form, start) in [
        ("aves per caelum volant", "volant", "fly"),
        ("nautae redire volunt", "volunt", "wish"),
        ("canis ossa rodit", "ossa", "bone"),
        ("puer oraque lavat", "oraque", "mouth"),
        ("miles arma capit", "arma", "arms"),
        ("dux spem amittit", "amittit", "lose"),
        ("senex tarde ambulat", "tarde", "slow"),
        ("tres nautae sunt", "tres", "three"),
        ("tres nautae sunt", "sunt", "be"),
        ("quisque nos videt", "nos", "we"),
        ("quisque nos videt", "quisque", "each"),
    ] {
        let found = english(&server, text, form);
        assert!(found.len() == 1 && found[0].contains(start), "{form}: {found:?}");
    }
}

#[test]
fn homographs_that_nothing_tells_apart_are_both_shown() {
    let (_scratch, server) = serve_poem();
    let found = english(&server, "agricola magnum malum videt", "malum").join(" / ");
    assert!(found.contains("apple") && found.contains("evil"), "{found}");
}

#[test]
fn a_name_does_not_take_a_common_words_meaning() {
    let (_scratch, server) = serve_poem();
    assert_eq!(english(&server, "tum Lentulus urbem intrat", "Lentulus"), [""; 0]);
    assert_eq!(english(&server, "tum zzyzx urbem intrat", "zzyzx"), [""; 0]);
}

#[test]
fn headwords_are_spelt_as_in_a_dictionary_and_lemmas_stay_folded() {
    let (_scratch, server) = serve_poem();
    let line = &server.rows("/api/text?work=poem", "passages")[2];
    assert_eq!(line["headwords"], json!(["Vergilius", "iuvenis", "civis", "in", "silva"]));
    assert_eq!(line["words"][2]["lemma"], "ciuis");
    assert_eq!(
        server.json("/api/query?q=poem:1.3&context=0")["query"]["headwords"],
        line["headwords"]
    );

    let listed = ["volvo", "suavis", "belua", "uva", "solvo", "ruo", "tenuis", "Romanus", "deus"];
    let unlisted = ["subvolvito", "larvicola", "perdiruo"];
    for headword in listed.into_iter().chain(unlisted) {
        let lemma = headword.to_lowercase().replace('v', "u");
        assert_eq!(server.rows(&format!("/api/headwords?lemma={lemma}"), "headwords"), [headword]);
    }
}

#[test]
fn a_head_is_found_in_its_own_line_or_another() {
    let (_scratch, server) = serve_poem();
    let near = server.json("/api/word?q=poem:1.1&word=0");
    assert_eq!(near["deprel"], "nsubj");
    assert_eq!(near["depends_on"], json!({ "form": "regit", "locus": "1.1", "word": 4 }));
    let far = server.json("/api/word?q=poem:1.3&word=0");
    assert_eq!(far["depends_on"], json!({ "form": "ducit", "locus": "1.4", "word": 0 }));
    assert_eq!(server.json("/api/word?q=poem:1.4&word=0")["depends_on"], Value::Null);
}

#[test]
fn a_note_offers_the_forms_other_lemmas() {
    let (_scratch, server) = serve_poem();
    let note = typed_note(&server, "filia regis venit", "regis");
    assert_eq!(note["headword"], "rex");
    assert!(note["other_headwords"].as_array().unwrap().contains(&json!("rego")), "{note}");
}

#[test]
fn a_word_that_is_not_there_is_refused() {
    let (_scratch, server) = serve_poem();
    server.get("/api/word?q=poem:1.4&word=1").assert_refused(400, "`word` must be a position");
    server.get("/api/word?q=poem:1.4").assert_refused(400, "`word` must be a position");
    server.get("/api/word?word=0").assert_refused(400, "give one of");
    server.get("/api/word?q=poem:9.9&word=0").assert_refused(400, "9.9");
    server.get("/api/scansion").assert_refused(400, "`work` is missing");
}

/// The line with its bars, a long vowel in capitals, and elided letters in brackets.
fn drawn(scansion: &Value) -> String {
    let mut line = String::new();
    for syllable in scansion["syllables"].as_array().unwrap() {
        let [before, marked, after] = [0, 1, 2].map(|at| syllable["letters"][at].as_str().unwrap());
        let bar = syllable["bar"].as_str().map_or("", |bar| if bar == "foot" { "|" } else { "‖" });
        let marked = match syllable["quantity"].as_str().unwrap() {
            "long" => marked.to_uppercase(),
            "elided" => format!("({marked})"),
            _ => marked.to_owned(),
        };
        line.extend([bar, before, &marked, after]);
    }
    line
}

#[test]
fn marks_fall_on_the_vowels_of_stored_and_typed_verse() {
    let (_scratch, server) = serve_poem();
    let lines = server.rows("/api/scansion?work=poem&at=1.2", "lines");
    assert_eq!(drawn(&lines[0]), "NAUtaper|UndO|sUm‖nA|vEmregit|Impiger|AEquor");
    assert_eq!(drawn(&lines[1]), "Atqu(e)ocu|lIstEr|rAm‖quAEritin|Orbeno|vam");
    assert_eq!((&lines[0]["state"], &lines[3]["state"]), (&json!("sure"), &json!("unscanned")));

    let typed = "Nauta per undosum navem regit impiger aequor";
    let found = server.json(&format!("/api/query?text={typed}&context=0"));
    assert_eq!(found["query"]["scansion"], lines[0]);
}

#[test]
fn a_line_that_needs_a_rare_licence_is_uncertain() {
    let (_scratch, server) = serve_poem();
    // Vergil, Aeneid 1.16, with a hiatus.
    let verse = "posthabita coluisse Samo hic illius arma";
    let found = server.json(&format!("/api/query?text={verse}&context=0"));
    assert_eq!(found["query"]["scansion"]["state"], "uncertain");
}

/// Nothing was chosen by these two texts.
#[test]
#[ignore = "needs the real data"]
fn nearly_every_word_of_real_verse_and_prose_has_a_meaning() {
    for file in ["statius.thebaid.part.1.tess", "tacitus.annales.part.1.tess"] {
        let scratch = Scratch::new();
        let path = data(&format!("corpus/{file}"));
        scratch.ok(&["index", path.to_str().unwrap()]);
        let server = TestServer::new(&scratch);
        let mut notes = Vec::new();
        for row in scratch.rows(&["export", "*"]) {
            let reference = [&row["work"], &row["locus"]].map(|it| it.as_str().unwrap()).join(":");
            let reference = reference.replace('#', "%23");
            let positions = 0..row["words"].as_array().unwrap().len();
            notes.extend(
                positions.map(|at| server.json(&format!("/api/word?q={reference}&word={at}"))),
            );
        }
        let all = share_with_meaning(&notes);
        notes.retain(|note| note["upos"] != "PROPN");
        let without_names = share_with_meaning(&notes);
        println!(
            "{file}: {all:.1}% of words, {without_names:.1}% of the {} that are no names",
            notes.len()
        );
        assert!(all > 90.0 && without_names > 97.0);
    }
}

fn share_with_meaning(notes: &[Value]) -> f64 {
    let with_meaning = notes.iter().filter(|note| note["meanings"][0].is_object()).count();
    100.0 * with_meaning as f64 / notes.len() as f64
}
