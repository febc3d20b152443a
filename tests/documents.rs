//! An apparatus, a phrase's history and the kept list, for Word and LaTeX.

mod common;
mod web_server;

use std::io::Read;

use common::Scratch;
use serde_json::json;

const NOTE: &str = "cf. μῆνιν, mālum\n\n100% \\input{x} & <w:p>";

fn with_note() -> Scratch {
    let scratch = Scratch::with_sample();
    let rows = format!(
        "verdict,target,source,note,seminar\nkept,Mil. 2.17,Naut. 2.12,\"{NOTE}\",third\nrejected,Mil. 1.3,Naut. 1.3,,\n"
    );
    scratch.write("index.kept.csv", rows.replace("Mil. ", "exemplum.milites:"));
    scratch
}

/// The text of each paragraph of a Word file.
fn paragraphs(scratch: &Scratch, name: &str) -> Vec<String> {
    let mut archive =
        zip::ZipArchive::new(std::fs::File::open(scratch.path(name)).unwrap()).unwrap();
    let mut xml = String::new();
    archive.by_name("word/document.xml").unwrap().read_to_string(&mut xml).unwrap();
    let text = |paragraph: &str| {
        paragraph.split('<').filter_map(|it| it.split_once('>')).map(|it| it.1).collect()
    };
    xml.split("<w:p>").skip(1).map(text).collect()
}

#[test]
fn a_note_keeps_its_paragraphs_and_stays_text() {
    let scratch = with_note();
    scratch.ok(&["kept", "-o", "kept.docx"]);
    let word = paragraphs(&scratch, "kept.docx");
    assert!(word[word.len() - 2].trim().ends_with("(cf. μῆνιν, mālum"), "{word:?}");
    assert_eq!(word[word.len() - 1].trim(), "100% \\input{x} &amp; &lt;w:p&gt;)");
    let latex = scratch.ok(&["kept", "--format", "latex"]).stdout;
    assert!(latex.contains("mālum\n\n100\\% \\textbackslash{}input\\{x\\} \\& <w:p>)"), "{latex}");
    assert!(scratch.fails(&["kept", "-o", "kept.docx"]).contains("in which you may have worked"));
    assert_eq!(scratch.run(&["kept", "--format", "docx"]).code, Some(2));
}

#[test]
fn the_page_downloads_what_the_commands_write() {
    let scratch = with_note();
    let server = web_server::TestServer::new(&scratch);
    for (command, route, quoted) in [
        (
            &["parallels", "exemplum.milites:2"][..],
            "apparatus?selection=exemplum.milites:2&",
            "panem",
        ),
        (&["phrase", "panem"], "phrase?words=panem&", "matres liberis panem"),
        (&["kept"], "kept?", "panem"),
    ] {
        let name = format!("{}.docx", command[0]);
        scratch.ok(&[command, &["-o", &name]].concat());
        assert!(paragraphs(&scratch, &name).iter().any(|it| it.contains(quoted)), "{name}");
        let latex = scratch.ok(&[command, &["--format", "latex"]].concat()).stdout;
        assert_eq!(server.get(&format!("/api/{route}format=latex")).body, latex);
    }
    let csv = server.get("/api/kept?format=csv&verdict=kept").body;
    assert!(
        csv.contains(",seminar") && csv.contains(",third") && !csv.contains("rejected"),
        "{csv}"
    );
}

#[test]
fn a_known_author_who_is_not_indexed_can_be_kept_but_a_slip_cannot() {
    let (_scratch, server) = web_server::sample();
    let add = |source| {
        server.post(
            "/api/kept",
            &json!({"add": {"verdict": "kept", "target": "Naut. 1.3", "source": source}}),
        )
    };
    assert_eq!(add("Hom. Od. 5.306").json()["rows"][0]["source"], "Hom. Od. 5.306");
    add("Xyzzy 5.306").assert_refused(400, "Xyzzy");
}
