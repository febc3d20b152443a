//! Later Latin as editors really mark it up and lay it out. The Latin is composed.

mod common;

use std::io::{Cursor, Write};

use common::Scratch;
use flate2::write::GzEncoder;
use zip::write::{SimpleFileOptions, ZipWriter};

const HEXAMETER: &str = "Iam redit e campis vacuo sub vespere pastor";
const PENTAMETER: &str = "et gravidas longo cogit ab amne boves";
const SENTENCE: &str = "Consul postero die copias e castris eduxit.";

/// With `§H` as a hexameter, `§P` as a pentameter and `§S` as a sentence.
fn filled(layout: &str) -> String {
    layout.replace("§H", HEXAMETER).replace("§P", PENTAMETER).replace("§S", SENTENCE)
}

/// Each passage's locus and text.
fn read(name: &str, content: impl AsRef<[u8]>) -> (String, Vec<String>) {
    let scratch = Scratch::new();
    scratch.write(name, content);
    let rows = scratch.rows(&["label", name]);
    let column =
        |name| Vec::from_iter(rows.iter().map(|row| row[name].as_str().unwrap().to_owned()));
    (column("locus").join(" "), column("text"))
}

fn tei(header: &str, text: &str) -> (String, Vec<String>) {
    read("a.xml", filled(&format!("<TEI><teiHeader>{header}</teiHeader><text>{text}</text></TEI>")))
}

fn refusal(name: &str, content: impl AsRef<[u8]>) -> String {
    let scratch = Scratch::new();
    scratch.write(name, content);
    scratch.fails(&["label", name])
}

#[test]
fn roman_numbers_become_figures_and_a_milestone_that_repeats_a_paragraph_adds_nothing() {
    let header = "<refsDecl><cRefPattern n='chapter' replacementPattern=\"#xpath(/tei:TEI/tei:text/\
        tei:body/tei:div[@n='$1']/tei:p[@n='$2'])\"/></refsDecl>";
    let divisions = |numbers: [&str; 3]| {
        let paragraph = "<p n='2'><milestone n='2' unit='chapter'/>§S</p>";
        let divisions = numbers.map(|number| format!("<div n='{number}'>{paragraph}</div>"));
        tei(header, &format!("<body>{}</body>", divisions.concat())).0
    };
    assert_eq!(divisions(["IX", "IXa", "X"]), "9.2 9a.2 10.2");
    assert_eq!(divisions(["B", "C", "D"]), "B.2 C.2 D.2");
}

#[test]
fn a_division_without_a_number_takes_its_headings_or_its_kinds() {
    for (text, loci) in [
        (
            "<body><div1 type='book'><head>LUSUUM LIBER VII</head><div2 type='poem' n='?'><head>IV. De Rivo</head><l>§H</l></div2>\
          <div2 type='poem'><head>De eodem</head><l>§H</l></div2></div1></body>",
            "7.4.1 7.5.1",
        ),
        (
            "<body><div type='ode'><head>Ad ver</head><l>§H</l></div><div type='ode'><head>Ad hiemem</head><l>§H</l></div></body>",
            "1.1 2.1",
        ),
        (
            "<front><titlePage><docTitle>Lusus</docTitle></titlePage><div type='preface'><p>§S</p><p>This is the preface of the editor.</p></div></front>\
          <body><div n='1'><argument><l>§H</l></argument><l>§H</l></div></body>",
            "pr 1.arg.1 1.1",
        ),
        (
            "<body><div><opener>Lucius Gaio salutem.</opener><p>§S</p><closer>Cura ut valeas.</closer></div></body>",
            "pr 1#1 1#2",
        ),
    ] {
        assert_eq!(tei("", text).0, loci, "{text}");
    }
}

#[test]
fn only_the_editions_scheme_makes_loci() {
    let scheme = "<refsDecl><cRefPattern replacementPattern=\"#xpath(/tei:TEI/tei:text/tei:body/tei:div/tei:div[@n='$1'])\"/></refsDecl>";
    for section in [
        "<p>Consul postero die copias <lb/>e castris eduxit atque in <lb n='5'/>proximo colle aciem instruxit.</p>",
        "<p>Sic poeta de vespere loquitur:</p><l>§H</l><p>§S</p>",
        "<quote>sub vespere.</quote><p>Id est cum dies iam deficit.</p>",
    ] {
        let text = format!(
            "<body><div type='edition'><div type='textpart' subtype='commentary' n='3'>{section}</div></div></body>"
        );
        let loci = tei(scheme, &text).0;
        assert!(loci.split(' ').all(|locus| locus.split('#').next() == Some("3")), "{loci}");
    }
}

#[test]
fn epidoc_gives_the_words_of_the_primary_edition() {
    let text = "<body><div type='edition' subtype='lemmatized'><ab>filius pono</ab></div><div type='edition' subtype='primary'><ab>\
        <lb n='1'/>Gaio<g type='interpunct'/>Iulio<space/><name>Fortu <lb n='2' break='no'/>nato</name> patri <g ref='#palm'>palma</g>\
        <lb n='3'/><del>filia</del><add>filius</add> <surplus>filius</surplus> <del>suo</del> \
        <app><rdg>fecit</rdg><rdgGrp><lem>posuit</lem></rdgGrp></app></ab></div></body>";
    assert_eq!(tei("", text).1, ["Gaio Iulio Fortunato", "patri", "filius [suo] posuit"]);
}

fn archive(members: &[(&str, String)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer.start_file(name, SimpleFileOptions::default()).unwrap();
        writer.write_all(filled(content).as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn a_document_is_read_by_its_styles_real_names() {
    let paragraph = |properties: &str, text: &str| {
        format!("<p><pPr>{properties}</pPr><r><t>{text}</t></r></p>")
    };
    let heading = |text| paragraph("<pStyle val='Carmen'/>", text);
    let body = [
        heading("3 Editio"),
        heading("II, 7 Ad rusticum."),
        paragraph("<framePr dropCap='drop'/>", "I"),
        paragraph("", &HEXAMETER[1..]),
        paragraph("", "§P"),
        heading("de eodem pastore iterum"),
        heading("II, 8 Ad eundem."),
        paragraph("", "§H"),
    ];
    let styles = "<styles><style styleId='berschrift2'><name val='heading 2'/></style>\
        <style styleId='Carmen'><name val='Carmen'/><basedOn val='berschrift2'/></style></styles>";
    let word = archive(&[
        ("word/document.xml", format!("<document><body>{}</body></document>", body.concat())),
        ("word/styles.xml", styles.into()),
    ]);
    assert_eq!(
        read("a.docx", word),
        ("2.7.1 2.7.2 2.8.1".into(), [HEXAMETER, PENTAMETER, HEXAMETER].map(String::from).into())
    );

    let open = "<content><automatic-styles><style name='P1' parent-style-name='Heading_20_1'/></automatic-styles><body><text>\
        <tracked-changes><insertion><change-info><creator>Corrector</creator></change-info></insertion></tracked-changes>\
        <p>§H</p><p style-name='P1'>de bubus a pastore domum actis</p><p>§P</p></text></body></content>";
    assert_eq!(read("a.odt", archive(&[("content.xml", open.into())])).1, [HEXAMETER, PENTAMETER]);
}

#[test]
fn a_pages_own_numbers_make_its_loci() {
    for (page, loci) in [
        ("Praefatio\n\n§H\n§P\n\n§H\n§H\n§H\n", "pr.1 pr.2 1 2 3"),
        ("LUSUS RUSTICUS\nAnno aetatis 17\n\n§H\n§P\n§H\n", "1 2 3"),
        ("# 1587. Lusus rusticus\n\n§H\n§P\n§H\n", "1 2 3"),
        (
            "Cod. 2.4.1pr.\n\n§S\n\nCod. 2.4.1.1\n\n§S\n\nCod. 2.5.3\n\n§S\n",
            "2.4.1.pr 2.4.1.1 2.5.3",
        ),
        ("CAPUT 4 1 §S 2 §S 3 §S\n\nCAPUT 5 1 §S 2 §S 3 §S\n", "4.1 4.2 4.3 5.1 5.2 5.3"),
    ] {
        assert_eq!(read("a.txt", filled(page)).0, loci, "{page}");
    }
}

#[test]
fn notes_translations_and_templates_are_no_text() {
    for (name, page) in [
        (
            "a.txt",
            "I.\n\n§H\n§P\n\nI.\n\nHomeward plods one weary herdsman, fields grow empty,\ndriving heavy cattle along rivers\n",
        ),
        ("a.txt", "§H\n§P\n\n{{quality|75%}}\n"),
        (
            "a.html",
            "<html><p>§H<a href='#n1'>1</a><br>§P</p><h2>Adnotationes</h2><p>1 pastor addidit editor primus.</p></html>",
        ),
    ] {
        assert_eq!(read(name, filled(page)).1, [HEXAMETER, PENTAMETER], "{page}");
    }
    assert!(
        refusal("a.tex", filled("% textus\n\\begin{document}\n§S\n"))
            .contains("this is LaTeX; convert")
    );
}

#[test]
fn early_print_is_spelt_out_before_it_is_scanned() {
    let printed = "Iã redit & gravidã ſub veſpere cogit ovemq;";
    assert_eq!(
        read("a.tess", format!("<a 1>\t{printed}")).1,
        ["Iam redit et gravidam sub vespere cogit ovemque"]
    );
    assert!(Scratch::new().ok(&["scan", "--text", printed]).stdout.contains("hexameter DDSDDS"));
}

#[test]
fn a_spreadsheets_damage_is_mended_or_named() {
    let table = |loci: &[&str]| {
        filled(&loci.iter().fold("locus,text\n".to_owned(), |rows, locus| rows + locus + ",§H\n"))
    };
    assert_eq!(read("a.csv", table(&["2.57", "2.6", "2.64"])).0, "2.57 2.60 2.64");
    assert_eq!(read("a.csv", table(&["2.57", "2.6", "2.58"])).0, "2.57 2.6 2.58");
    for date in ["04-Feb", "Feb-57", "2. Mrz", "2/4/2026", "2026-02-04", "04.02.2026", "02:04:00"] {
        assert!(
            refusal("a.csv", table(&["2.3", date])).contains("a.csv:3: a spreadsheet has turned"),
            "{date}"
        );
    }

    let scratch = Scratch::with_sample();
    scratch.write("a.csv", table(&["3.2", "3.21", "3.22"]));
    assert!(scratch.ok(&["label", "a.csv"]).stderr.contains("may have dropped a final zero"));
    let eval = |loci: [&str; 3]| {
        scratch.write(
            "list.csv",
            loci.iter().fold("target,source\n".to_owned(), |rows, it| rows + it + ",1.3\n"),
        );
        scratch.run(&[
            "eval",
            "list.csv",
            "--target",
            "exemplum.milites",
            "--source",
            "exemplum.nautae",
            "--format",
            "csv",
        ])
    };
    let damaged = eval(["1.9", "1.1", "1.11"]);
    assert!(damaged.stderr.contains("list.csv:3: loci were stored as numbers"), "{damaged:?}");
    assert_eq!(damaged.stdout, eval(["1.9", "1.10", "1.11"]).stdout);
    assert!(
        eval(["1.9", "01-Oct", "1.11"]).stderr.contains("list.csv:3: a spreadsheet has turned")
    );
    scratch.write("index.kept.csv", "verdict,target,source\nkept,01-Oct,Naut. 1.3\n");
    assert!(scratch.run(&["kept"]).stderr.contains("in row 2, a spreadsheet has turned"));
}

#[test]
fn a_file_beyond_the_limits_is_refused() {
    let mut packed = GzEncoder::new(Vec::new(), flate2::Compression::default());
    packed.write_all("a\n".repeat(5 << 20).as_bytes()).unwrap();
    assert!(refusal("a.txt.gz", packed.finish().unwrap()).contains("limit of 100 times its size"));
    assert!(refusal("a.txt", "a\n".repeat(4_000_001)).contains("limit of 4000000 lines"));
}
