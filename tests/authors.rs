//! Authors, dates and genres: `info`, groups of works, `--earlier` and `--later`, and `works.csv`.

mod common;
#[cfg(feature = "server")]
mod web_server;

use std::collections::BTreeSet;

use common::Scratch;
use serde_json::{Value, json};
use vestigia::{Era, Index, Search};

const WORKS: [&str; 6] = [
    "cicero.de_officiis",
    "ignotus.carmen",
    "lucan.bellum_civile",
    "persius.satires",
    "statius.thebaid",
    "vergil.aeneid",
];

/// Two composed lines under each name.
fn library() -> Scratch {
    let scratch = Scratch::new();
    for work in WORKS {
        let text = "<x 1.1> nauta vela dat ventis\n<x 2.1> miles portam frangit\n";
        scratch.write(&format!("texts/{work}.tess"), text);
    }
    scratch.ok(&["index", "texts"]);
    scratch
}

/// The authors of the works that `field` points to, in order, with spaces between.
fn authors_at(rows: &[Value], field: &str) -> String {
    let works = rows.iter().map(|row| row.pointer(field).unwrap().as_str().unwrap());
    let authors: BTreeSet<&str> = works.map(|work| work.split('.').next().unwrap()).collect();
    Vec::from_iter(authors).join(" ")
}

fn found(scratch: &Scratch, options: &[&str]) -> String {
    let ranker: &[&str] = if options.contains(&"--rank") { &[] } else { &["--rank", "grammar"] };
    authors_at(&scratch.rows(&[&["query", "-k", "99"], options, ranker].concat()), "/work")
}

#[test]
fn info_gives_what_is_known_of_each_work() {
    let rows = library().rows(&["info"]);
    let [unknown, aeneid] = [&rows[1], &rows[5]];
    assert_eq!([&aeneid["author"], &aeneid["abbreviation"]], ["Vergil", "Verg. Aen."]);
    assert_eq!([&aeneid["date"], &aeneid["form"]], ["29–19 BC", "verse"]);
    assert_eq!([&aeneid["years"], &aeneid["genres"]], [&json!([-29, -19]), &json!(["epic"])]);
    assert!(unknown["author"].is_null() && unknown["date"].is_null());
}

#[test]
fn groups_name_forms_genres_and_years() {
    let scratch = library();
    for (selection, authors) in [
        ("@prose", "cicero"),
        ("@Epic", "lucan statius vergil"),
        ("@verse", "ignotus lucan persius statius vergil"),
        ("@..1", "cicero ignotus vergil"),
        ("@30BC-55", "ignotus persius vergil"),
    ] {
        assert_eq!(authors_at(&scratch.rows(&["export", selection]), "/work"), authors);
    }
    assert_eq!(scratch.rows(&["export", "@epic:2"]).len(), 3);
    for command in ["export", "stats"] {
        let notes = scratch.ok(&[command, "@30BC-55"]).stderr;
        assert!(notes.contains("partly") && notes.contains("Pers."), "{notes}");
        assert!(notes.contains("no date") && notes.contains("ignotus.carmen"), "{notes}");
    }
    // A doubtful date keeps a work in, whichever way the span is used.
    let kept = found(&scratch, &["Aen. 1.1", "--not-in", "@58..", "--not-in", "@novel"]);
    assert_eq!(kept, "cicero ignotus persius vergil");
    assert!(scratch.fails(&["export", "@epik"]).contains("epic, epigram"));
    assert!(scratch.fails(&["export", "@novel"]).contains("no indexed work"));
    assert!(scratch.fails(&["export", "@29-19"]).contains("ends before it starts"));
}

#[test]
fn earlier_and_later_keep_doubtful_dates_and_say_so() {
    let scratch = library();
    for rank in ["grammar", "shape", "hybrid"] {
        let earlier = found(&scratch, &["Luc. 1.1", "--earlier", "--rank", rank]);
        assert_eq!(earlier, "cicero ignotus persius vergil");
    }
    assert_eq!(found(&scratch, &["Luc. 1.1", "--later"]), "ignotus persius statius");
    let notes = scratch.ok(&["query", "Luc. 1.1", "--later"]).stderr;
    assert!(notes.contains("overlap Luc. (AD 60–65); 1 work: Pers."), "{notes}");
    assert!(notes.contains("unknown dates; 1 work: ignotus.carmen"), "{notes}");
    assert_eq!(scratch.ok(&["query", "Luc. 1.1", "--earlier", "--in", "vergil.*"]).stderr, "");
    let undated = scratch.ok(&["query", "ignotus.carmen:1.1", "--later"]).stderr;
    assert!(undated.contains("is unknown") && undated.contains("works.csv"), "{undated}");

    let typed = scratch.run(&["query", "nauta vela dat", "--earlier"]);
    assert!(typed.code == Some(2) && typed.stderr.contains("@..65"), "{typed:?}");
    scratch.write("saved.toml", "reference = \"Luc. 1.1\"\nlater = true\nin = \"@epic\"\n");
    assert_eq!(found(&scratch, &["--file", "saved.toml"]), "statius");
    assert_eq!(found(&scratch, &["--file", "saved.toml", "--earlier"]), "vergil");

    let index = Index::open(scratch.path("index")).unwrap();
    let mut search = Search::default();
    search.era = Some(Era::Earlier);
    let results = index.search(&index.probe("Aen. 1.1").unwrap(), &search).unwrap();
    assert_eq!((results.hits.len(), results.notes.len()), (4, 1));
}

#[test]
fn each_target_of_a_comparison_has_its_own_date() {
    let rows = library().rows(&["compare", "--target", "@epic", "--source", "@epic", "--earlier"]);
    let (lucan, statius): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|row| row["target"]["work"] == "lucan.bellum_civile");
    assert_eq!(authors_at(&lucan, "/source/work"), "vergil");
    assert_eq!(authors_at(&statius, "/target/work"), "statius");
    assert_eq!(authors_at(&statius, "/source/work"), "lucan vergil");
}

#[cfg(feature = "server")]
#[test]
fn the_server_takes_eras_and_groups() {
    let scratch = library();
    let server = web_server::TestServer::new(&scratch);
    let hits = server.rows("/api/query?q=Luc. 1.1&later=true&in=@epic", "hits");
    assert_eq!(authors_at(&hits, "/work"), "statius");
    let pairs = server.rows("/api/compare?target=Luc.&source=@epic&earlier=true", "pairs");
    assert_eq!(authors_at(&pairs, "/source/work"), "vergil");
    server.get("/api/query?text=nauta&earlier=true").assert_refused(400, "span of years");
    server.get("/api/query?q=Luc. 1.1&earlier&later").assert_refused(400, "not both");
}

#[test]
fn the_users_file_adds_and_overrides_and_is_left_alone() {
    let scratch = library();
    let file = "Work;Author;Date;Genre\nignotus.carmen;Ignotus;c. 400;Cento\npersius.satires;;50;\n\
                absent.work;;1;\n";
    let path = scratch.write("index.works.csv", file);
    assert_eq!(found(&scratch, &["Luc. 1.1", "--later"]), "ignotus statius");
    assert_eq!(found(&scratch, &["Luc. 1.1", "--in", "@cento"]), "ignotus");
    assert_eq!(scratch.rows(&["info"])[3]["author"], "Persius");
    assert!(scratch.ok(&["info"]).stderr.contains("works.csv:4: no indexed work"));

    scratch.ok(&["remove", "statius.thebaid"]);
    scratch.ok(&["index", "texts"]);
    scratch.ok(&["verify", "--repair"]);
    scratch.fails(&["info", "-o", "index.works.csv"]);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), file);

    let before = scratch.rows(&["info"]);
    scratch.write("index.works.csv", scratch.ok(&["info", "--format", "csv"]).stdout);
    assert_eq!(scratch.rows(&["info"]), before);
}

#[test]
fn a_mistake_in_the_users_file_names_its_line() {
    let scratch = library();
    for (file, message) in [
        ("work,date\n\nignotus.carmen,soon\n", "works.csv:3: `soon` is no year"),
        ("work,form\nignotus.carmen,song\n", "works.csv:2: `song` is no form"),
        ("work,title\nignotus.carmen,Odes, I\n", "works.csv:2: `I` stands under no column"),
        ("work,date\nignotus.carmen,1\nignotus.carmen,2\n", "works.csv:3: ignotus.carmen is on"),
        ("work,date\n,65\n", "works.csv:2: the row names no work"),
        ("ignotus.carmen,65\n", "no row names the columns"),
    ] {
        scratch.write("index.works.csv", file);
        let error = scratch.fails(&["query", "Luc. 1.1", "--earlier"]);
        assert!(error.contains(message), "{error}");
    }

    scratch.write("index.works.csv", "work,daet\nignotus.carmen,65\n");
    assert!(scratch.ok(&["query", "Luc. 1.1", "--later"]).stderr.contains("`daet` has no effect"));
}
