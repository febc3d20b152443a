//! Editions, treebanks, web pages and word processors' files, through `vestigia label`.
//! The Latin is composed.

mod common;

use std::io::{Cursor, Write};

use common::{Scratch, repo};
use serde_json::Value;
use zip::write::{SimpleFileOptions, ZipWriter};

const VERSE: &str = "Nauta ratem solvit";
const PROSE: &str = "Milites castra muniunt.";

fn fixture(name: &str) -> String {
    std::fs::read_to_string(repo("tests/fixtures").join(name)).unwrap()
}

fn label(name: &str, content: impl AsRef<[u8]>) -> Vec<Value> {
    let scratch = Scratch::new();
    scratch.write(name, content);
    scratch.rows(&["label", name, "--unit", "line"])
}

fn column(rows: &[Value], name: &str) -> Vec<String> {
    rows.iter().map(|row| row[name].as_str().unwrap().to_owned()).collect()
}

/// An edition in which `V` stands for a verse and `P` for a sentence of prose.
fn edition(declaration: &str, body: &str) -> String {
    let body = body.replace(">V<", &format!(">{VERSE}<")).replace(">P<", &format!(">{PROSE}<"));
    format!(
        "<TEI><teiHeader><encodingDesc>{declaration}</encodingDesc></teiHeader>\
         <text xml:lang='lat'><body><div type='edition'>{body}</div></body></text></TEI>"
    )
}

fn loci(declaration: &str, body: &str) -> String {
    column(&label("a.xml", edition(declaration, body)), "locus").join(" ")
}

fn texts(body: &str) -> Vec<String> {
    column(&label("a.xml", edition("", body)), "text")
}

fn pattern(path: &str) -> String {
    format!(
        "<refsDecl><cRefPattern \
         replacementPattern=\"#xpath(/tei:TEI/tei:text/tei:body/tei:div{path})\"/></refsDecl>"
    )
}

fn states(units: &[&str]) -> String {
    let states: Vec<String> =
        units.iter().map(|unit| format!("<refState unit='{unit}'/>")).collect();
    format!("<refsDecl>{}</refsDecl>", states.concat())
}

#[test]
fn a_division_that_the_declaration_passes_over_is_no_part_of_a_locus() {
    let body = "<div subtype='book' n='nugae'><div subtype='poem' n='1'>\
        <l n='1'>V</l><lg><l n='2'>V</l></lg></div></div>\
        <div subtype='book' n='elegi'><div subtype='poem' n='2'><l n='1'>V</l></div></div>";
    let structure = "<refsDecl><citeStructure match='/TEI/text/body'><citeStructure unit='poem'>\
        <citeStructure unit='line'/></citeStructure></citeStructure></refsDecl>";
    for declaration in [
        &pattern("/tei:div/tei:div[@n='$1']/tei:l[@n='$2']"),
        &pattern("//tei:div[@subtype='poem' and @n='$1']//tei:l[@n='$2']"),
        &[states(&["card"]), states(&["poem", "line"])].concat(),
        "<refsDecl><step refunit='poem'/><step refunit='line'/></refsDecl>",
        structure,
    ] {
        assert_eq!(loci(declaration, body), "1.1 1.2 2.1", "{declaration}");
    }
    assert_eq!(loci("", body), "nugae.1.1 nugae.1.2 elegi.2.1");
}

#[test]
fn a_declaration_that_does_not_fit_is_reported_and_not_followed() {
    let body = "<div n='1'><l n='1'>V</l></div><div n='2'><l n='1'>V</l></div>";
    for path in ["//tei:l[@n='$1']", "/tei:div/tei:div[@n='$1']"] {
        let scratch = Scratch::new();
        scratch.write("a.xml", edition(&pattern(path), body));
        let run = scratch.ok(&["label", "a.xml", "--format", "jsonl"]);
        assert_eq!(column(&run.rows(), "locus"), ["1.1", "2.1"]);
        assert!(run.stderr.contains("`refsDecl` does not fit"), "{run:?}");
    }
}

#[test]
fn speeches_are_cited_by_section_whatever_chapters_cut_across_them() {
    let body = "<div subtype='speech' n='2'><milestone unit='chapter' n='1'/>\
        <div subtype='section' n='1'><p>P</p><quote><l>V</l></quote><p>P</p></div>\
        <div subtype='section' n='2'><p>P<milestone unit='chapter' n='2'/>P</p></div></div>";
    assert_eq!(loci(&pattern("/tei:div[@n='$1']/tei:div[@n='$2']"), body), "2.1 2.2");
}

#[test]
fn a_poem_keeps_its_lines_though_only_poems_are_declared() {
    let body = "<div n='4'><p>P</p><l>V</l><l>V</l></div>";
    assert_eq!(loci(&pattern("/tei:div[@n='$1']"), body), "4 4.1 4.2");
}

#[test]
fn any_element_may_be_the_one_that_is_cited() {
    let body = "<div n='1'><p><seg n='1'>P</seg> <seg n='2'>P</seg></p></div>";
    assert_eq!(loci(&pattern("/tei:div[@n='$1']/tei:p/tei:seg[@n='$2']"), body), "1.1 1.2");
}

#[test]
fn milestones_refine_and_continue_the_divisions() {
    let body = "<div subtype='chapter' n='1'><p><milestone unit='section' n='1'/>P</p>\
        <p><milestone unit='chapter' n='2'/><milestone unit='section' n='1'/>P</p></div>\
        <div subtype='chapter' n='3'><p><milestone unit='chapter' n='3'/>\
        <milestone unit='section' n='1'/>P</p></div>";
    for declaration in ["", &pattern("/tei:div[@n='$1']")] {
        assert_eq!(loci(declaration, body), "1.1 2.1 3.1");
    }
}

#[test]
fn a_chapter_may_begin_inside_a_section() {
    let body = "<p><milestone unit='chapter' n='1'/><milestone unit='section' n='1'/>P\
        <milestone unit='chapter' n='2'/>P<milestone unit='section' n='2'/>P\
        <milestone unit='chapter' n='3'/><milestone unit='section' n='3'/>P</p>";
    assert_eq!(loci(&states(&["chapter", "section"]), body), "1.1 2.1 2.2 3.3");
    assert_eq!(loci(&states(&["section"]), body), "1 2 3");
}

#[test]
fn titles_casts_and_the_editors_english_are_not_the_text() {
    let body = "<ab><title>DE NAVIBVS.</title></ab>\
        <l n='cast'><listPerson><person>Nauta</person></listPerson></l>\
        <l n='plot' xml:lang='eng'>A sailor puts to sea.</l><l n='1'>V</l>";
    assert_eq!(loci("", body), "1");
}

#[test]
fn a_break_between_paragraphs_makes_no_verses() {
    assert_eq!(loci("", "<div n='4'><ab>P<lb type='paragraph'/>P</ab></div>"), "4");
}

#[test]
fn broken_words_are_joined_and_whole_ones_stay_apart() {
    for (broken, whole) in [
        ("naves dedu-\n<pb n='2'/>\nxerunt", "naves deduxerunt"),
        ("naves dedu-<note>A note.</note> xerunt", "naves deduxerunt"),
        ("naves dedu<pb break='no'/>\nxerunt", "naves deduxerunt"),
        ("naves dedu<pb/> xerunt", "naves deduxerunt"),
        ("naves de-\nduxerunt", "naves deduxerunt"),
        ("naves in <pb/> eunt", "naves in eunt"),
        ("naves veniunt-\nnemo videt &lpar;nox est&rpar;", "naves veniunt- nemo videt (nox est)"),
    ] {
        assert_eq!(texts(&format!("<p>{broken}</p>")), [whole]);
    }
    assert_eq!(texts("<p>naves dedu-</p><p>xerunt nautae</p>"), ["naves deduxerunt", "nautae"]);
    assert_eq!(texts("<l>naves dedu-</l><l>xerunt nautae</l>"), ["naves dedu-", "xerunt nautae"]);
}

#[test]
fn a_folders_translations_and_a_pages_scripts_are_passed_over() {
    let scratch = Scratch::new();
    let latin = edition("", "<l>V</l>");
    let english = edition("", "<l>The sailor casts off</l>").replace("'lat'", "'eng'");
    scratch.write("texts/a.test-lat1.xml", latin.replace("'lat'", "'eng'"));
    scratch.write("texts/b.xml", latin.replace("edition", "translation"));
    scratch.write("texts/c.xml", english.replace("edition", "translation"));
    scratch.write("texts/d.test-eng1.xml", english);
    scratch.write("texts/e.html", format!("<p>{VERSE}</p>"));
    scratch.write("texts/e_files/frame.html", "<p>Buy now</p>");
    let run = scratch.ok(&["label", "texts", "--format", "jsonl"]);
    assert_eq!(column(&run.rows(), "work"), ["a.test-lat1", "b", "e"]);
    assert_eq!(run.stderr.matches(": a translation").count(), 2, "{run:?}");
}

#[test]
fn a_pedecerto_book_is_numbered_by_its_title() {
    let rows = label("a.xml", fixture("texts/scanned.xml"));
    assert_eq!(column(&rows, "locus"), ["2.3.1", "2.3.1a"]);
    assert_eq!(column(&rows, "text"), ["Nauta ratem soluit,", "uentus adest."]);
}

fn of_words(row: &Value, name: &str) -> String {
    column(row["words"].as_array().unwrap(), name).join(" ")
}

#[test]
fn a_treebank_gives_its_text_and_its_analysis() {
    let rows = label("a.xml", fixture("texts/treebank.xml"));
    assert_eq!(column(&rows, "locus"), ["1.4", "1.6#1", "1.6#2"]);
    let texts = ["Nauta in portu velum remosque tenet.", "Canis, ridesque", "Nec mare placidum"];
    assert_eq!(column(&rows, "text"), texts);
    assert_eq!(of_words(&rows[1], "lemma"), "cano rideo");
    assert_eq!(of_words(&rows[2], "upos"), "CCONJ NOUN ADJ");
    let labels = "ind-char circum-place circum-place obj-physobj obj-physobj act-verb";
    assert_eq!(of_words(&rows[0], "label"), labels);
}

fn archive(member: &str, content: &[u8]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer.start_file(member, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    writer.write_all(content).unwrap();
    writer.finish().unwrap().into_inner()
}

#[test]
fn a_page_or_a_document_gives_its_verses_and_nothing_else() {
    let expected = label("a.tess", fixture("texts/verse.tess"));
    for (name, content) in [
        ("a.html", fixture("texts/verse.html").into_bytes()),
        ("a.txt", fixture("texts/verse.html").into_bytes()),
        ("a.docx", archive("word/document.xml", fixture("office/document.xml").as_bytes())),
        ("a.odt", archive("content.xml", fixture("office/content.xml").as_bytes())),
    ] {
        let rows = label(name, content);
        assert_eq!(column(&rows, "text"), column(&expected, "text"), "{name}");
        assert_eq!(column(&rows, "locus"), column(&expected, "locus"), "{name}");
    }
}

#[test]
fn a_warning_names_the_line_of_the_pages_file() {
    let scratch = Scratch::new();
    scratch
        .write("a.html", "<html>\n<body>\n\n\n<p>nauta remos tenet<br>\nventus\u{7} vela implet");
    let run = scratch.ok(&["label", "a.html"]);
    assert!(run.stderr.contains("(line 6)"), "{run:?}");
}

#[test]
fn a_bad_archive_is_refused_with_its_cause() {
    let whole = archive("word/document.xml", fixture("office/document.xml").as_bytes());
    for (content, cause) in [
        (whole[..whole.len() / 2].to_vec(), "a.docx: the document is damaged"),
        (archive("xl/workbook.xml", b"<workbook/>"), "an Excel or zip file"),
        (archive("content.xml", b"<a><body><spreadsheet/></body></a>"), "a spreadsheet"),
        (archive("word/document.xml", &vec![b' '; 65 << 20]), "limit of 64 MiB"),
    ] {
        let scratch = Scratch::new();
        scratch.write("a.docx", content);
        let message = scratch.fails(&["label", "a.docx"]);
        assert!(message.contains(cause), "{message}");
    }
}
