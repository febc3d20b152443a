//! `vestigia phrase`, and the same phrases in a query, an apparatus and the server.

mod common;
mod web_server;

use common::{Scratch, data};
use serde_json::{Value, json};
use web_server::TestServer;

/// Composed lines, under known names so that they have dates.
fn library() -> Scratch {
    let scratch = Scratch::with_sample();
    for (work, lines) in [
        (
            "vergil.aeneid",
            &[
                "1.1> murmurat argutis tremebunda cicada salictis",
                "1.2> quo usque igitur taceam?",
                "1.3> floret ibi tremebunda",
                "2.1> cicada procul latet",
            ][..],
        ),
        ("ennius.annales", &["1.1> cicadae sub sole tremebundae cantant"]),
        (
            "lucan.bellum_civile",
            &[
                "1.1> audit ab arboribus tremebundam",
                "1.2> nocte cicadam",
                "1.3> atque redit; quousque igitur, tremebunda cicada",
            ],
        ),
        (
            "statius.thebaid",
            &["1.1> tremebunda per agros errat et inter saxa cicada", "1.2> usque quo igitur"],
        ),
        (
            "gellius.attic_nights",
            &[
                "1.1> ait poeta: murmurat argutis tremebunda cicada salictis.",
                "2.1> dixit quo usque",
                "2.2> igitur abibat.",
            ],
        ),
    ] {
        let rows = lines.iter().map(|line| format!("<x {line}\n"));
        scratch.write(&format!("texts/{work}.tess"), rows.collect::<String>());
    }
    scratch.ok(&["index", "texts"]);
    scratch
}

fn column<'a>(rows: &'a [Value], field: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[field].as_str().unwrap()).collect()
}

fn cited(scratch: &Scratch, args: &[&str]) -> String {
    column(&scratch.rows(&[&["phrase"], args].concat()), "citation").join("; ")
}

#[test]
fn any_inflection_and_order_is_found_by_date_and_over_a_lines_end() {
    let scratch = library();
    let rows = scratch.rows(&["phrase", "Tremebunda", "cicāda!"]);
    let all = ["Enn. Ann. 1.1", "Verg. Aen. 1.1", "Luc. 1.1-2", "Luc. 1.3", "Gell. 1.1"];
    assert_eq!(column(&rows, "citation"), all);
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| row["exact"] == true)),
        [false, true, false, true, true]
    );
    assert_eq!([&rows[2]["locus"], &rows[2]["end"]], ["1.1", "1.2"]);
    assert_eq!(
        [&rows[2]["matched"], &rows[2]["words"]],
        [&json!(["tremebundam", "cicadam"]), &json!([3, 5])]
    );
    assert_eq!([&rows[3]["quotes"], &rows[4]["quotes"]], [&Value::Null, &json!("Verg. Aen. 1.1")]);

    let table = scratch.ok(&["phrase", "tremebunda cicada"]).stdout;
    let lines = Vec::from_iter(table.lines());
    assert!(
        lines[2].contains("argutis «tremebunda cicada» salictis")
            && lines[3].contains("= Gell. 1.1"),
        "{table}"
    );
}

#[test]
fn options_narrow_and_widen_it() {
    let scratch = library();
    let with = |options: &[&str]| cited(&scratch, &[&["tremebunda cicada"], options].concat());
    assert_eq!(with(&["--exact"]), "Verg. Aen. 1.1; Luc. 1.3; Gell. 1.1");
    assert_eq!(
        with(&["--gap", "1", "--not-in", "gellius"]),
        "Verg. Aen. 1.1; Luc. 1.1-2; Luc. 1.3"
    );
    assert_eq!(with(&["--gap", "6", "--in", "statius"]), "Stat. Theb. 1.1");
    assert_eq!(with(&["--at", "end"]), "Luc. 1.1-2; Luc. 1.3");
    assert_eq!(with(&["--at", "start"]), "Enn. Ann. 1.1");
    assert_eq!(with(&["-k", "1"]), "Enn. Ann. 1.1");
}

#[test]
fn small_words_count_however_an_edition_divides_them() {
    let scratch = library();
    for typed in ["quo usque igitur", "quousque igitur"] {
        assert_eq!(cited(&scratch, &[typed, "--exact"]), "Verg. Aen. 1.2; Luc. 1.3; Gell. 2.1-2");
    }
}

#[test]
fn the_count_and_the_timeline_have_only_the_authors_who_have_it() {
    let scratch = library();
    let rates = scratch.rows(&["phrase", "tremebunda cicada", "--count", "--plot", "time.svg"]);
    assert_eq!(column(&rates, "author")[..3], ["Ennius", "Vergil", "Lucan"]);
    assert_eq!((rates.len(), &rates[2]["count"], &rates[2]["words"]), (4, &json!(2), &json!(12)));
    let svg = std::fs::read_to_string(scratch.path("time.svg")).unwrap();
    assert!(
        svg.matches("<circle").count() == 4 && svg.contains(">Lucan<") && !svg.contains("Statius")
    );

    let find = ["find", "[lemma:cicada]", "--not-in", "gellius", "--by-date"];
    let works = ["ennius.annales", "vergil.aeneid", "lucan.bellum_civile", "statius.thebaid"];
    assert_eq!(column(&scratch.rows(&[&find[..], &["--count"]].concat()), "work"), works);
    let found = scratch.rows(&find);
    let mut in_order = column(&found, "work");
    in_order.dedup();
    assert_eq!(in_order, works);
}

#[test]
fn no_words_too_many_and_an_unknown_one_are_explained() {
    let scratch = library();
    assert!(scratch.fails(&["phrase", " ?! "]).contains("has no words"));
    assert!(
        scratch.fails(&["phrase", &"et ".repeat(33)]).contains("33 words, and the limit is 32")
    );
    let run = scratch.run(&["phrase", "et", "--gap", "21"]);
    assert!(run.code == Some(2) && run.stderr.contains("from 0 to 20"), "{run:?}");
    assert!(scratch.fails(&["find", "pallida mors"]).contains("vestigia phrase"));
    let run = scratch.ok(&["phrase", "cicada xyzzy"]);
    assert!(run.stdout.is_empty() && run.stderr.contains("no indexed passage has `xyzzy`"));
}

#[test]
fn typed_words_lead_with_those_who_have_them_in_a_row() {
    let scratch = library();
    let rows = scratch.rows(&["query", "quo usque igitur", "-k", "4"]);
    assert_eq!(
        column(&rows, "citation")[..4],
        ["Verg. Aen. 1.2", "Luc. 1.3", "Gell. 2.1-2", "Stat. Theb. 1.2"]
    );
    assert_eq!(rows[0]["reason"], "has these words in a row, the earliest of 3");
    assert_eq!(rows[3]["reason"], "has these words together");
    let table = scratch.ok(&["query", "Tremebunda cicada"]).stdout;
    assert!(
        table.contains("5 places in all, by date: vestigia phrase \"tremebunda cicada\""),
        "{table}"
    );
    let misquoted = scratch.rows(&["query", "murmurat in viridis tremebunda cicada salictis"]);
    assert_eq!(misquoted[0]["citation"], "Verg. Aen. 1.1");
}

#[test]
fn a_word_that_is_only_spelt_alike_is_not_where_a_phrase_is_first() {
    let scratch = Scratch::with_sample();
    for (work, lemma, upos, line) in [
        ("terence.andria", "fero", "VERB", "tremebundas tu feras"),
        ("vergil.aeneid", "fera", "NOUN", "tremebundas agitat feras"),
        ("lucan.bellum_civile", "fera", "NOUN", "tremebundas terret feras"),
    ] {
        let analyses = [("tremebundus", "ADJ"), ("_", "X"), (lemma, upos)];
        let rows = line.split(' ').zip(analyses).zip(1..);
        let rows = rows.map(|((form, (lemma, upos)), at)| {
            format!("{at}\t{form}\t{lemma}\t{upos}\t_\t_\t_\t_\t_\t_\n")
        });
        scratch.write(
            &format!("texts/{work}.conllu"),
            format!("# sent_id = 1\n{}\n", rows.collect::<String>()),
        );
    }
    scratch.ok(&["index", "texts"]);
    let rows = scratch.rows(&["parallels", "lucan", "--all", "--in", "vergil"]);
    let phrase = &rows[0]["phrase"];
    assert_eq!(phrase["lemmas"], json!(["tremebundus", "fera"]));
    assert_eq!(
        [&phrase["passages"], &phrase["first"]["work"]],
        [&json!(2), &json!("vergil.aeneid")]
    );
    assert_eq!(scratch.rows(&["phrase", "lemma:tremebundus lemma:fera"]).len(), 2);
    assert_eq!(scratch.rows(&["phrase", "tremebundas feras"]).len(), 3);
}

#[test]
fn the_server_gives_the_commands_rows_with_quotations_gathered() {
    let scratch = library();
    let server = TestServer::new(&scratch);
    let answer = server.json("/api/phrase?words=tremebunda+cicada&offset=1&k=2&context=0");
    assert_eq!([&answer["places"], &answer["total"], &answer["exact"]], [5, 4, 3]);
    let rows = scratch.rows(&["phrase", "tremebunda cicada"]);
    for (served, row) in
        [(&answer["rows"][0], &rows[1]), (&answer["rows"][0]["quoted_by"][0], &rows[4])]
    {
        assert!(
            row.as_object().unwrap().iter().all(|(key, value)| served[key] == *value),
            "{served}"
        );
    }
    assert_eq!(answer["rows"][1]["passages"].as_array().unwrap().len(), 2);
    assert_eq!(server.json("/api/phrase?words=tremebunda+cicada&author=Lucan")["places"], 2);
    server.get("/api/phrase").assert_refused(400, "has no words");
}

#[test]
#[ignore = "needs the real data"]
fn the_very_words_in_real_texts_are_those_of_a_plain_scan() {
    let scratch = Scratch::new();
    let texts = ["vergil.aeneid", "horace.odes", "sallust.catilina"]
        .map(|work| data(&format!("corpus/{work}*.tess")));
    scratch.ok(&[&["index"][..], &texts.each_ref().map(|path| path.to_str().unwrap())].concat());
    let passages = scratch.rows(&["export", "*"]);
    let forms = |passage: &Value| {
        let forms =
            passage["words"].as_array().unwrap().iter().map(|word| word["form"].as_str().unwrap());
        Vec::from_iter(forms.map(|form| form.to_lowercase().replace('v', "u").replace('j', "i")))
    };
    let worded = Vec::from_iter(passages.iter().map(|passage| (passage, forms(passage))));
    let mut rng = fastrand::Rng::with_seed(27);
    for _ in 0..100 {
        let words = &worded[rng.usize(..worded.len())].1;
        let Some(pair) = rng.choice(words.windows(2)).filter(|pair| pair.concat().is_ascii())
        else {
            continue;
        };
        let rows = scratch.rows(&["phrase", &pair.join(" ")]);
        let exact = Vec::from_iter(rows.iter().filter(|row| row["exact"] == true));
        for (passage, _) in worded.iter().filter(|(_, words)| words.windows(2).any(|it| it == pair))
        {
            let is_listed = exact
                .iter()
                .any(|row| row["work"] == passage["work"] && row["locus"] == passage["locus"]);
            assert!(is_listed, "{pair:?} in {}", passage["text"]);
        }
    }
}
