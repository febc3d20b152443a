//! Pages as people download them: each kind of layout, and what `index` says of it.
//! All the Latin is composed.

mod common;

use common::{Run, Scratch};

const VERSES: [&str; 6] = [
    "Iam redit e campis vacuo sub vespere pastor",
    "et gravidas longo cogit ab amne boves;",
    "parva sub antiqua fumant magalia quercu,",
    "has quoque perpetuo murmure lambit aqua.",
    "nox ruit et tacitas involvit frigore silvas,",
    "solus in extremo limine latrat hylax.",
];
const SENTENCES: [&str; 3] = [
    "Consul postero die copias e castris eduxit atque in proximo colle aciem instruxit.",
    "Hostes, qui multitudine sua confidebant, sine mora flumen transire coeperunt.",
    "Quod ubi nostri animadverterunt, signo dato in eos magno clamore impetum fecerunt.",
];

/// The page with `V3` on a line of its own as three verses, and each `§` as a sentence.
fn page(layout: &str) -> String {
    let mut verses = VERSES.iter().cycle();
    let mut sentences = SENTENCES.iter().cycle();
    let mut page = String::new();
    for line in layout.lines() {
        if line.is_empty() {
            verses = VERSES.iter().cycle();
        }
        let (first, margin) = line.split_once(' ').unwrap_or((line, ""));
        if let Some(count) = first.strip_prefix('V').and_then(|count| count.parse().ok()) {
            page += &verses.by_ref().take(count).copied().collect::<Vec<_>>().join("\n");
            page += &format!("    {margin}");
        } else {
            for c in line.chars() {
                if c == '§' { page += sentences.next().unwrap() } else { page.push(c) }
            }
        }
        page.push('\n');
    }
    page
}

struct Reading {
    rows: Vec<(String, String)>,
    warnings: String,
}

fn read_with(layout: &str, options: &[&str]) -> Reading {
    let scratch = Scratch::new();
    scratch.write("page.txt", page(layout));
    let run = scratch.ok(&[&["label", "page.txt", "--format", "jsonl"], options].concat());
    let rows = run.rows().into_iter().map(|row| {
        (row["locus"].as_str().unwrap().to_owned(), row["text"].as_str().unwrap().to_owned())
    });
    Reading { rows: rows.collect(), warnings: run.stderr }
}

fn read(layout: &str) -> Reading {
    read_with(layout, &[])
}

impl Reading {
    /// The loci, with those that count on as a range: `1.1-4 2.1`.
    fn loci(&self) -> String {
        let mut loci: Vec<&str> =
            self.rows.iter().map(|row| row.0.split('#').next().unwrap()).collect();
        loci.dedup();
        let runs = loci.chunk_by(|a, b| successor(a).as_deref() == Some(b)).map(|run| match run {
            [first, .., last] => format!("{first}-{}", last.rsplit('.').next().unwrap()),
            _ => run[0].to_owned(),
        });
        runs.collect::<Vec<_>>().join(" ")
    }

    fn texts(&self) -> Vec<&str> {
        self.rows.iter().map(|row| &*row.1).collect()
    }

    #[track_caller]
    fn assert_sure(&self, loci: &str) {
        assert_eq!(self.loci(), loci, "{}", self.warnings);
        assert!(!self.warnings.contains("doubtful"), "{}", self.warnings);
        for text in self.texts() {
            assert!(VERSES.contains(&text) || SENTENCES.contains(&text), "{text}");
        }
    }

    #[track_caller]
    fn assert_doubtful(&self, loci: &str, cause: &str) {
        assert_eq!(self.loci(), loci, "{}", self.warnings);
        let mut warnings = self.warnings.lines();
        assert!(
            warnings.any(|it| it.contains("doubtful") && it.contains(cause)),
            "{}",
            self.warnings
        );
    }
}

fn successor(locus: &str) -> Option<String> {
    let outer = locus.trim_end_matches(|c: char| c != '.');
    Some(format!("{outer}{}", locus[outer.len()..].parse::<u32>().ok()? + 1))
}

#[test]
fn headings_of_every_kind_number_the_poems() {
    for (layout, loci) in [
        ("I. ad amicum\n\nV2\n\nII. de rure suo\n\nV2\n\nIIb.\n\nV2", "1.1-2 2.1-2 2b.1-2"),
        (
            "LIBER II\n\n1\n\nV5 5\n\n2\n\nV4\n\n3\n\nV2\n\n4\n\nV4\n\n5\n\nV2",
            "2.1.1-5 2.2.1-4 2.3.1-2 2.4.1-4 2.5.1-2",
        ),
        ("Nugae IV\n\nV2\n\nNugae VI\n\nV2", "4.1-2 6.1-2"),
        ("LIBER I\n\nV2\n\nLVCI FICTI POETAE CLARISSIMI\nNVGARVM\nLIBER II\n\nV2", "1.1-2 2.1-2"),
        ("SERMONES\n\n2.1\n\nV5 5\nV1\n\n2.2\n\nV2", "2.1.1-6 2.2.1-2"),
        ("Fictus IV\n\nL. FICTI SATVRA IV\n\nV3", "4.1-3"),
        ("FICTI ECLOGA TERTIA\n\nFICTI ECLOGA TERTIA\n\nV3", "3.1-3"),
        ("Fictus: Epistulae V\n\nV. Nauta Puellae\n\nV3", "5.1-3"),
        ("Fictus: Silvae IV\n\nI. VILLA\n\nV2\n\nII. HORTVS\n\nV2", "4.1.1-2 4.2.1-2"),
        ("C. FICTVS\n\nXCIX. ad Titum\n\nV2\n\nC. ad Marcum\n\nV2", "99.1-2 100.1-2"),
        ("I\n\n1\n\nV2\n\n2\n\nV2\n\nII\n\n1\n\nV2", "1.1.1-2 1.2.1-2 2.1.1-2"),
        ("LIBER PRIMVS NVGAE\n\nEpigramma Auctoris\n\nV2\n\nI\n\nV2", "1.pr.1-2 1.1.1-2"),
        (
            "LIBER I\n\nPraefatio\n\n1. § § 2. §\n\n1\n\nV6\nV6\n\n2\n\nV6\nV6",
            "1.pr.1-2 1.1.1-12 1.2.1-12",
        ),
        ("I\n\nV2\n\nII\n\nV2\n\nFragmenta\n\nI\n\nV2", "1.1-2 2.1-2 fr.1.1-2"),
        (
            "LIBER I\n\n1. DE VERE\n\nV5 5\n\n2. DE AESTATE\n\nV5 10\n\n3. DE HIEME\n\nV5 15",
            "1.1-15",
        ),
    ] {
        read(layout).assert_sure(loci);
    }
}

#[test]
fn what_is_not_the_text_is_left_out_with_a_warning() {
    let notice =
        "This copy was typed by a reader, and may be\npassed on by anyone who keeps the notice.";
    let book = format!(
        "{notice}\n\n*** START OF THE PROJECT GUTENBERG EBOOK X ***\n\nLIBER I\n\nV6\n\n*** END OF THE PROJECT GUTENBERG EBOOK X ***\n\n1.\n\nLIBER II\n\nV2"
    );
    for (layout, loci, warning) in [
        ("LIBER III\n\nI II III\n\nI\n\nV2\n\nII\n\nV2", "3.1.1-2 3.2.1-2", "links"),
        ("LIBER I\n\n1\n2\n3\n\n[ 1 ] §\n\n[ 2 ] §\n\n[ 3 ] §", "1.1-3", "links"),
        ("Liber I\nLiber II\nLiber III\n\nLiber I\n\nV2", "1.1-2", "contents"),
        ("V6\n\n\tFictus\n\tThe Poets' Library\n\tThe Home Page", "1-6", "not Latin"),
        (&format!("{notice}\n\nLIBER I\n\nV6\n\n{notice}"), "1.1-6", "not Latin"),
        (&format!("V4\n\n{}", format!("{notice}\n\n1. Finis\n\n").repeat(30)), "1-4", "not Latin"),
        (&book, "1.1-6", "not Latin"),
        (
            "LIBER I\n\nARGUMENT\n\nThe shepherd comes home with the herd.\n\nV6",
            "1.1-6",
            "not Latin",
        ),
        (
            "{{caput\n|auctor=Fictus\n}}\n<poem>\nV4\nV1 {{r|5}}\n</poem>\n[[Categoria:Nugae]]",
            "1-5",
            "markup",
        ),
        ("---\ntitle: Nugae\n---\n## Liber II\n\n*Pastor domum redit.*\n\nV4", "2.1-4", "title"),
        ("V2\n\n[Illustration: Pastor\ncum grege]\n\nV2", "1-4", "caption"),
    ] {
        let reading = read(layout);
        reading.assert_sure(loci);
        assert!(reading.warnings.contains(warning), "{layout}: {}", reading.warnings);
    }
}

#[test]
fn a_text_in_another_language_is_kept() {
    let lines = ["The shepherd comes home from the field,", "and the dog barks at the door."];
    assert_eq!(read(&lines.join("\n")).texts(), lines);
}

#[test]
fn the_margin_is_followed_where_it_is_consistent() {
    for (layout, loci) in [
        ("V5\n5\nV5\n10\nV1", "1-11"),
        ("V4\n5\nV5\n10\nV1", "1-10"),
        ("V3 620\nV5 625", "618-625"),
        ("V5 5\nV1 8\nV1\nV1 6\nV1\nV1 10", "1-5 8-9 6-7 10"),
        ("V5 5\nV1 5a\nV5 10", "1-5 5a 6-10"),
        ("V5 5\nV1\n* * *\nV2 10", "1-6 9-10"),
        ("V5 1.5\nV1\nV5 2.5", "1.1-6 2.1-5"),
    ] {
        read(layout).assert_sure(loci);
    }
}

#[test]
fn a_date_under_a_poem_is_no_number_of_a_verse() {
    assert_eq!(read("V4\nscripsi ruri anno 1995").loci(), "1-5");
}

#[test]
fn verses_that_were_run_together_are_parted() {
    let verses: Vec<&str> = VERSES.iter().cycle().take(18).copied().collect();
    let mut paragraph = String::new();
    for (number, verse) in (1..).zip(&verses) {
        paragraph +=
            &if number % 5 == 0 { format!("{verse}  {number} ") } else { format!("{verse} ") };
    }
    let reading = read(&format!("LIBER V\n\n{paragraph}"));
    reading.assert_sure("5.1-18");
    assert_eq!(reading.texts(), verses);

    // A web page's source may break its lines anywhere, and have no numbers.
    let words: Vec<&str> = VERSES[..4].iter().flat_map(|verse| verse.split(' ')).collect();
    let poem = words.chunks(4).map(|line| line.join(" ")).collect::<Vec<_>>().join("\n\t");
    read(&format!("XVII Pastor\n\tfessus.\n\n{poem}\n\nXVIII Idem.\n\n{poem}"))
        .assert_sure("17.1-4 18.1-4");
}

#[test]
fn doubtful_numbering_is_said_to_be_so() {
    for (layout, loci, cause) in [
        ("V5 5\nV6 10\nV4 15", "1-15", "ignored"),
        ("V5 5\nV5 70\nV5 15", "1-15", "ignored"),
        ("V5 5\nV4 10\nV5 15", "1-8 10-15", "fewer verses"),
        ("V5 5\nV6 10\nV5 15\nV5 20", "1-9 9a 10-20", "more verses"),
        ("V3\nV5 5\nV5 10", "1a 2a 3a 1-10", "more verses"),
        ("V2\n* * *\nV2", "1-2 4-5", "a gap"),
        ("I\n\nV2\n\nXI\n\nV2\n\nIII\n\nV2", "1.1-2 2.1-2 3.1-2", "neither neighbour"),
        ("I\n\nV2\n\nIV\n\nV2", "1.1-2 4.1-2", "skips"),
        ("AD TITVM\n\nV5 5\n\nAD MARCVM\n\nV5 5", "1.1-5 2.1-5", "were counted"),
        ("AD TITVM\n\nV2\n\nAD MARCVM\n\nV2", "1-4", "past a title"),
        ("§\n\n§\n\n§\n\n§\n\n§", "1-5", "paragraphs"),
    ] {
        read(layout).assert_doubtful(loci, cause);
    }
}

#[test]
fn prose_is_cited_by_the_series_that_count_on() {
    for (layout, loci) in [
        ("[1] § 2 § 3 §\n\n§\n\n[2] 1 § 2 §", "1.1-3 2.1-2"),
        (
            "LIBER I\n\nI. MARCVS TITO SVO S.\n\n[1] § [2] §\n\nII. MARCVS TITO SVO S.\n\n[1] §",
            "1.1.1-2 1.2.1",
        ),
        (
            "LIBER II\n\n1\n\nC. FICTVS TITO S.\n\n1 § 2 §\n\n2\n\nC. FICTVS TITO S.\n\n1 §",
            "2.1.1-2 2.2.1",
        ),
        ("I. 1 . §\n\n2 . §\n\nII. 3 . §\n\n4 . § III. §\n\n5 . §", "1-5"),
        ("[1] [I] §\n\n[2] § [II] §\n\n[3] §\n\n[4] [III] §", "1-4"),
        (
            "[I] Scr. Romae a. 700 (54). MARCVS TITO S.\n\n§\n\n[2] §\n\n[II] Scr. ruri. MARCVS TITO S.\n\n§",
            "1.1-2 2.1",
        ),
        ("1. § 2. § 3. §\n\n2. § 2. §\n\n3. § 2. §", "1.1-3 2.1-2 3.1-2"),
        ("[17]§ [2] §\n\n[18]§ [2] §", "17.1-2 18.1-2"),
        ("I. § 2 §\n\nII. § 2 § 3 §", "1.1-2 2.1-3"),
        ("LIBER III\n\n[1.1] § [1.2] §\n\n[2.1] §", "3.1.1-2 3.2.1"),
        ("LIBER I\n\nPRAEFATIO\n\n§\n\n[1] §\n\n[2] §", "1.pr.1 1.1-2"),
    ] {
        read(layout).assert_sure(loci);
    }
    let wrapped = "Hostes, qui multitudine sua confidebant, sine mora flumen transire
coeperunt. Aberant enim ab oppido, quo contendebant, milia passuum\nXXX.\n\n";
    let distance = read(&wrapped.repeat(2));
    assert_eq!(distance.loci(), "1-2");
    assert!(distance.texts()[1].ends_with("milia passuum XXX."));
    let sum = read("[1] § Debet HS 3000 ad a. d. III. Kal. Maias.\n\nC. Fabius venit. §\n\n[2] §");
    assert_eq!(sum.loci(), "1-2");
    assert!(sum.texts().join(" ").contains("HS 3000 ad a. d. III. Kal. Maias. C. Fabius"));
}

#[test]
fn a_printed_page_loses_its_heads_apparatus_and_hyphens() {
    let reading = read(
        "40 DE BELLO FICTO LIBER II
1 Consul postero die copias e castris eduxit atque in pro-
ximo colle aciem instruxit. 2 Hostes, qui multitudine sua con-
5 fidebant, sine mora flumen tran-
2 colle] valle B 3 sua om. A
41 DE BELLO FICTO LIBER II
sire coeperunt. 3 Quod ubi nostri animadverterunt, signo da-
to in eos magno clamore impetum fecerunt.",
    );
    reading.assert_sure("2.1-3");
    assert!(["apparatus", "running head"].iter().all(|kind| reading.warnings.contains(kind)));
}

#[test]
fn a_play_is_counted_through_without_its_speakers() {
    let reading = read(
        "PERSONAE\n\nGETA SERVVS\nLACHES SENEX\n\nARGVMENTVM\n\nSenex amissum quaerit servum per forum.
\nPROLOGVS\n\nSalvete, spectatores, atque attendite.\n\nACTVS I\n\nI.i\n
 GE. Quis pultat nostras tam proterve ianuas?
 LA. Erus. GE. Quis erus? LA. Tuos, sceleste. GE.
Non placet.
 LA. Aperi actutum, nisi vis hodie ad molas pistrini
ducier.
 GE. Iam aperio, ne clama, per deos te obsecro.   5
\nI.ii\n\n LA. Nunc demum intellego quam sim infelix senex.",
    );
    assert_eq!(reading.loci(), "arg.1 1-6");
    assert_eq!(reading.texts()[3], "Erus. Quis erus? Tuos, sceleste. Non placet.");
    assert_eq!(reading.texts()[4], "Aperi actutum, nisi vis hodie ad molas pistrini ducier.");

    let farewells = read(&"GE. Abeo hinc domum.\nVale.\nLA. Et ego ad forum.\n".repeat(2));
    assert_eq!(farewells.texts()[..3], ["Abeo hinc domum.", "Vale.", "Et ego ad forum."]);

    for [first, second] in
        [["PASTOR: ", "NAVTA: "], ["Corydon ", "Thyrsis "], ["CORYDON\n", "THYRSIS\n"]]
    {
        let verse = VERSES[0];
        let reading = read(&format!("{first}{verse}\n{second}{verse}\n").repeat(2));
        reading.assert_sure("1-4");
        assert!(reading.warnings.contains("speaker"));
    }
}

#[test]
fn the_words_of_an_inscription_are_made_whole() {
    let run_on = read("D(is) M(anibus) / Marco Vale/rio mili/ti co<n=M>iux po/suit");
    assert_eq!(run_on.texts(), ["D(is) M(anibus) / Marco Valerio militi co<n>iux posuit"]);
    let in_lines = read("D(is) M(anibus)\nMarco Vale-\nrio mil{l}iti po=\nsuit\nSIT·TERRA·LEVIS");
    assert_eq!(
        in_lines.texts(),
        ["D(is) M(anibus)", "Marco Valerio", "militi posuit", "SIT·TERRA·LEVIS"]
    );
}

#[test]
fn levels_override_the_guess() {
    let poems = "LIBER II\n\nI\n\nV2\n\nII\n\nV2";
    let letters = "LIBER II\n\nXIII. MARCVS TITO\n\n[1] § [2] §\n\nXIV. MARCVS TITO\n\n[1] §";
    for (layout, levels, loci) in [
        (poems, "book,poem,line", "2.1.1-2 2.2.1-2"),
        (poems, "poem,line", "1.1-2 2.1-2"),
        (poems, "book,line", "2.1-4"),
        (poems, "line", "1-4"),
        ("LIBER II\n\nV2\n\nV3", "book,poem,line", "2.1.1-2 2.2.1-3"),
        ("I\n\nV2\n\nII\n\nV2\n\nI\n\nV2", "book,poem,line", "1.1.1-2 1.2.1-2 2.1.1-2"),
        (letters, "letter,section", "13.1-2 14.1"),
        (letters, "book,letter", "2.13-14"),
    ] {
        assert_eq!(read_with(layout, &["--levels", levels]).loci(), loci, "{levels}");
    }
    read_with("[1] §\n\n[2] §", &["--levels", "chapter,section"])
        .assert_doubtful("1-2", "fewer levels");

    let scratch = Scratch::new();
    scratch.write("a.tess", "<ex. 1.1> nauta");
    assert!(scratch.ok(&["label", "a.tess", "--levels", "line"]).stderr.contains("not applied"));
    for wrong in ["book,stanza", "line,book", "book,book,line", "book,poem", ""] {
        assert_eq!(scratch.run(&["label", "a.tess", "--levels", wrong]).code, Some(2), "{wrong}");
    }
}

#[test]
fn index_says_what_it_understood_and_a_dry_run_writes_nothing() {
    let scratch = Scratch::new();
    scratch.write("texts/nugae.part.1.txt", page("LIBER I\n\nI\n\nV2\n\nII\n\nV2"));
    scratch.write("texts/nugae.part.2.txt", page("LIBER II\n\nI\n\nV3"));
    scratch.write("texts/res.txt", page("LIBER I\n\n[1] § §\n\n[3] §"));
    let shapes = "nugae: 2 books, 3 poems, 7 verses, 1.1.1 to 2.1.3\n\
                  res: 1 book, 2 sections in 3 passages, 1.1 to 1.3 (doubtful numbering)\n";
    assert_eq!(scratch.ok(&["index", "texts", "--dry-run"]).stdout, shapes);
    assert!(!scratch.path("index").exists());
    let Run { stdout, stderr, .. } = scratch.ok(&["index", "texts"]);
    assert!(
        stdout.is_empty() && stderr.contains(shapes) && stderr.contains("--levels"),
        "{stderr}"
    );
}

#[test]
fn the_report_on_many_files_stays_short() {
    let scratch = Scratch::new();
    for number in 0..30 {
        scratch.write(&format!("texts/poem{number}.txt"), page("NVGAE\n\nV2"));
    }
    scratch.write("texts/zeta.txt", page("I\n\nV2\n\nIV\n\nV2"));
    assert_eq!(scratch.ok(&["index", "texts", "--dry-run"]).stdout.lines().count(), 31);
    let report = scratch.ok(&["index", "texts"]).stderr;
    for said in ["in 30 files, a title", "poem0.txt (line 1)", "zeta: 2 poems", "28 more works"] {
        assert!(report.contains(said), "{report}");
    }
    assert!(report.lines().count() < 15, "{report}");
}
