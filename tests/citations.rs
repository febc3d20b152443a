//! Standard abbreviations, whole poems and chapters, URNs, and verse that is tagged in blocks.
//! All the Latin here is composed.

mod common;

use common::Scratch;
use serde_json::Value;

const VERSE: &str = "nauta levem cumbam per caerula dirigit aequor";
const PROSE: &str = "Nautae, postquam ventus cecidit et mare tranquillum fuit, naves in portum \
                     duxerunt et frumentum in litore posuerunt.";

/// Each file's name, what its tags put before the locus, its loci, and the text of every row.
const FILES: [(&str, &str, &str, &str); 16] = [
    ("vergil-aen1", "", "1.1 1.2 1.3 1.4 2.1", VERSE),
    ("lucretius.de_rerum_natura", "lucr.", "1.1", VERSE),
    ("lucretia", "", "1.1", VERSE),
    ("catullus", "", "4.1 5.1 5.2", VERSE),
    ("ovid.heroides", "ov. her.", "1.1", VERSE),
    ("apuleius.metamorphoses", "apul.met.", "1.1", PROSE),
    ("terence.andria", "ter. and.", "1.1.28 1.1.29 1.2.30 2.1.31", VERSE),
    ("terence.eunuchus", "ter. eun.", "1.1.1 1.1.2 1.2.1", VERSE),
    ("seneca.ad_lucilium_epistulae_morales", "sen.ep.", "1.1", PROSE),
    ("seneca.de_constantia", "sen. const.", "2.1.1 2.2.1 2.2.2", PROSE),
    ("cicero.de_oratore", "cic. orat.", "1.1 2.7", PROSE),
    ("cicero.pro_milone", "cic. mil.", "4 10", PROSE),
    ("livy.ab_urbe_condita", "livy. urbe.", "1.pr.1 1.1.1 1.1.2", PROSE),
    ("tacitus.annales", "Tac. Ann.", "1.1 1.2", PROSE),
    ("suetonius.de_vita_caesarum", "suet. vit.", "jul.1.1 cal.1.1 cal.1.2", PROSE),
    ("pliny_the_elder.naturalis_historia", "plin. nat.", "1.1.1", PROSE),
];

fn library() -> Scratch {
    let scratch = Scratch::new();
    for (name, citation, loci, text) in FILES {
        let rows: Vec<_> =
            loci.split(' ').map(|at| format!("<{citation} {at}> {text}\n")).collect();
        scratch.write(&format!("texts/{name}.tess"), rows.concat());
    }
    scratch.ok(&["index", "texts"]);
    scratch
}

fn loci(rows: &[Value]) -> String {
    rows.iter().map(|row| row["locus"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_citation_names_the_same_passages_as_a_reference_and_as_a_selection() {
    let scratch = library();
    for (citation, work, expected) in [
        ("(Verg. A. 1.2–3)", "vergil-aen1", "1.2 1.3"),
        ("[Aeneis 1, 1 sq.]", "vergil-aen1", "1.1 1.2"),
        ("Virg. Aen. 1.2ff.", "vergil-aen1", "1.2 1.3 1.4"),
        ("Aeneid II", "vergil-aen1", "2.1"),
        ("Catull. 5", "catullus", "5.1 5.2"),
        ("Ov. Epist. 1.1", "ovid.heroides", "1.1"),
        ("Lucr. 1.1", "lucretius", "1.1"),
        ("Ter. An. 29-30", "terence.andria", "1.1.29 1.2.30"),
        ("Liv. praef. 1", "livy", "1.pr.1"),
        ("Liv. 1.praef.1", "livy", "1.pr.1"),
        ("Liv. 1.1", "livy", "1.1.1 1.1.2"),
        ("Tac. Ann. 1.2.3", "tacitus", "1.2"),
        ("Suet. Calig. 1", "suetonius", "cal.1.1 cal.1.2"),
        ("Sen. Constant. 2.1", "seneca.de_constantia", "2.2.1"),
        ("SEN. dial. 2,2", "seneca.de_constantia", "2.2.1 2.2.2"),
        ("sen. const. 2.1.1", "seneca.de_constantia", "2.1.1"),
        ("cic. orat. 2.7", "cicero.de_oratore", "2.7"),
    ] {
        for command in ["show", "export"] {
            let rows = scratch.rows(&[command, citation]);
            assert_eq!(loci(&rows), expected, "{command} {citation}");
            assert!(rows[0]["work"].as_str().unwrap().starts_with(work), "{citation}");
        }
    }
    assert_eq!(loci(&scratch.rows(&["export", "terence.andria:2"])), "2.1.31");
    assert_eq!(loci(&scratch.rows(&["export", "Suet. Iul."])), "jul.1.1");
    assert_eq!(
        loci(&scratch.rows(&["query", "Ter. An. 28", "--in", "Catullus 4", "--rank", "grammar"])),
        "4.1"
    );
    assert!(scratch.ok(&["query", "Catullus 5"]).stderr.contains("is read as Catull. 5.1-2"));
}

#[test]
fn an_abbreviation_is_never_taken_for_something_else() {
    let scratch = library();
    for (citation, advice) in [
        ("Lucil. 1.1", "is Lucilius, Satires, which is not indexed"),
        ("Luc. 1.1", "is Lucan, Bellum civile, which is not indexed"),
        ("Ov. Met. 1.1", "is Ovid, Metamorphoses, which is not indexed"),
        ("Tac. Hist. 1.1", "is Tacitus, Histories, which is not indexed"),
        ("Plin. Ep. 1.1.1", "is Pliny the Younger, Letters, which is not indexed"),
        ("Cic. Orat. 2.7", "is Cicero, Orator, which is not indexed"),
        ("Suet. Ner. 1", "Nero, which is not indexed"),
        // Neither section 4 of the speech, nor the first act of the play, nor a line of verse.
        ("Cic. Mil. 4.10", "no passage `4.10`"),
        ("Ter. Eun. 1", "no passage `1`"),
        ("Aen. 1.1.1", "no passage `1.1.1`"),
    ] {
        for command in ["show", "export"] {
            let message = scratch.fails(&[command, citation]);
            assert!(message.contains(advice), "{command} {citation}: {message}");
        }
    }
}

#[test]
fn a_header_names_its_work() {
    let scratch = Scratch::new();
    let urn = "urn:cts:latinLit:phi9990.phi001";
    for (file, author, title, urn) in [
        ("a.xml", "Rusticus", "Bucolica", urn),
        ("b.xml", "P. Vergilius Maro", "Eclogues", "urn:cts:latinLit:phi9990.phi002"),
    ] {
        let header = format!("<title>{title}</title><author>{author}</author>");
        let edition = format!(
            "<TEI><teiHeader><fileDesc><titleStmt>{header}</titleStmt></fileDesc></teiHeader><text>\
             <body><div type='edition' n='{urn}.test-lat1'><div type='textpart' subtype='poem' \
             n='1'><l n='1'>{VERSE}</l><l n='2'>{VERSE}</l></div></div></body></text></TEI>"
        );
        scratch.write(file, edition);
        scratch.ok(&["index", file]);
    }
    for (citation, work, expected) in [
        (&*format!("{urn}.test-lat1:1.2"), "a", "1.2"),
        (&*format!("{urn}:1.1-1.2"), "a", "1.1 1.2"),
        ("Rusticus 1.1", "a", "1.1"),
        ("Rust. Buc. 1", "a", "1.1 1.2"),
        ("Verg. Buc. 1.2", "b", "1.2"),
    ] {
        for command in ["show", "export"] {
            let rows = scratch.rows(&[command, citation]);
            assert_eq!(
                (&*loci(&rows), rows[0]["work"].as_str()),
                (expected, Some(work)),
                "{citation}"
            );
        }
    }
    assert_eq!(scratch.rows(&["export", urn]).len(), 2);
    assert!(scratch.fails(&["show", "Bucolica 1.1"]).contains("several works"));
    assert!(scratch.fails(&["show", &format!("{urn}.other-lat2:1.1")]).contains("no indexed work"));
}

const PLAY: [(&str, &str); 10] = [
    ("0-4", "iam nauta fessus litori advertit ratem"),
    ("0-4", "et vela ventis tradita in portu legit"),
    ("0-4", "Quis pulsat fores?"),
    ("0-4", "Nauta de ponto redit."),
    ("0-4", "intret, paratas mater apponat dapes"),
    ("5-9", "nox atra terras undique et pontum tenet"),
    ("5-9", "nec luna caelo lucet aut sidus micat"),
    ("5-9", "dormit per agros pastor et fidus canis"),
    ("5-9", "silent in altis frondibus passim volucres"),
    ("5-9", "sed cura matrem sola sollicitam premit"),
];

fn write_play(scratch: &Scratch) {
    scratch.write("fabula.tess", PLAY.map(|(tag, text)| format!("<fab. {tag}> {text}\n")).concat());
}

#[test]
fn lines_in_blocks_have_their_own_numbers_and_saved_queries_follow_them() {
    let scratch = Scratch::new();
    write_play(&scratch);
    scratch.ok(&["index", "fabula.tess"]);
    assert_eq!(loci(&scratch.rows(&["export", "fabula:1-6"])), "1 2 3#1 3#2 4 5 6");
    assert_eq!(loci(&scratch.rows(&["show", "fab. 3"])), "3#1 3#2");
    assert_eq!(loci(&scratch.rows(&["show", "fab. 5-9"])), "5 6 7 8 9");
    for (former, now) in [("0-4~4", "3#2"), ("0-4~5", "4"), ("5-9~3", "7")] {
        scratch.write("saved.toml", format!("reference = 'fabula:{former}'"));
        let asked = scratch.rows(&["query", &format!("fabula:{now}"), "--rank", "grammar"]);
        assert_eq!(scratch.rows(&["query", "--file", "saved.toml"]), asked, "{former}");
    }
}

#[test]
fn an_index_with_the_tags_of_blocks_asks_for_the_file_and_keeps_its_corrections() {
    let scratch = Scratch::new();
    // A table keeps the tags as loci, as an index of release 0.1.0 has them.
    let rows = PLAY.map(|(tag, text)| format!("{tag}\t{text}\n")).concat();
    scratch.write("fabula.tsv", format!("locus\ttext\n{rows}"));
    scratch.ok(&["index", "fabula.tsv"]);
    for args in [["show", "fabula 1"], ["export", "fabula:1-7"], ["show", "fabula 1-7"]] {
        assert!(scratch.fails(&args).contains("indexed by blocks of lines"), "{args:?}");
    }
    let mut row = scratch.rows(&["show", "fabula:5-9~2"]).remove(0);
    row["words"][1]["lemma"] = "Luna".into();
    scratch.write("edit.jsonl", row.to_string());
    scratch.ok(&["index", "edit.jsonl"]);

    scratch.ok(&["remove", "fabula"]);
    write_play(&scratch);
    scratch.ok(&["index", "fabula.tess"]);
    assert_eq!(scratch.rows(&["show", "fabula 6"])[0]["words"][1]["lemma"], "Luna");
}

#[test]
fn the_lists_and_exports_of_tesserae_are_read() {
    let scratch = library();
    let eval = ["eval", "list.csv", "--target", "Catullus", "--source", "Verg. Aen."];
    let v5_header = "Result,Target_Loc,Target_Txt,Source_Loc,Source_Txt,Shared,Score,Raw_Score";
    let v5_row =
        r#"1,"""cat. 5.1""","""nauta""","""verg. aen. 1.2""","""nauta""","""nauta""",10.0,7"#;
    let exports = [
        format!("# Tesserae V5 Results\n#\n# filter\t= off{v5_header}\n{v5_row}\n"),
        format!(
            "# stopwords = ['et', 'qui']\n{}",
            format!("{v5_header}\n{v5_row}\n").replace(',', "\t")
        ),
        "Rank,Source Locus,Source Text,Target Locus\n1,verg. aen. 1.2,**nauta**,cat. 5.1\n".into(),
    ];
    let lists = [
        "# a note\nsource_ref,target_ref,type,target_work\nverg. aen. 1.2,cat. 5.1,5,catullus.tess\n",
        "source_ref,target_ref,type,target_work\ncat. 5.1,verg. aen. 1.2,5,vergil.aeneid.tess\n",
        "target,source\n(Catull. 5),Aen. 1.1f.\n",
    ];
    for (list, export) in lists.into_iter().zip(exports) {
        scratch.write("list.csv", list);
        scratch.write("results.csv", export);
        let run =
            scratch.ok(&[&eval[..], &["--results", "results.csv", "--format", "jsonl"]].concat());
        let figures = run.rows();
        let peer = figures.iter().find(|figure| figure["ranker"] == "tesserae").unwrap();
        assert_eq!(peer["found"].as_f64(), Some(1.0), "{list}");
        assert_eq!(run.stderr.contains("the other way round"), list.contains("\ncat."), "{list}");
    }
    scratch.write("list.csv", "target,source\nLucil. 5.1,1.2\n");
    assert!(scratch.fails(&eval).contains("`Lucil. 5.1` is not in the target"));
}
