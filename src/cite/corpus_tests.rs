//! The table of standard names against every work of the Tesserae corpus.

use std::path::PathBuf;

use super::bibliography::WorkRow;
use super::canon::{Entry, all_entries};
use super::names::Resolver;
use super::own_names::identify;
use crate::Index;
use crate::corpus::{Unit, read_in_memory, read_text};
use crate::store::PassageId;
use crate::testing;

/// An index of the first two rows of each file.
fn openings(folder: &std::path::Path) -> Index {
    let data = std::env::var_os("VESTIGIA_DATA").map_or("../shared/data".into(), PathBuf::from);
    let mut documents = Vec::new();
    for file in std::fs::read_dir(data.join("corpus")).unwrap() {
        let path = file.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.ends_with(".tess") {
            let text = read_text(&path).unwrap().text;
            let tags = text.lines().filter_map(|row| row.split_once('>')).take(2);
            let rows: Vec<_> = tags.map(|(tag, _)| format!("{tag}> nauta navigat")).collect();
            documents.extend(read_in_memory(name, &rows.join("\n"), Unit::Line).unwrap());
        }
    }
    testing::add(folder, documents).unwrap();
    Index::open(folder).unwrap()
}

/// Each of the author's names with each of the work's.
fn citations_of(work: Entry) -> Vec<String> {
    let mut citations = Vec::new();
    for author in work.author().names() {
        let titles = work.names().iter();
        citations.extend(titles.map(|title| format!("{} {}", author.written, title.written)));
    }
    citations
}

#[test]
#[ignore = "needs the real data"]
fn every_work_answers_to_its_standard_names_and_to_no_others() {
    let folder = tempfile::tempdir().unwrap();
    let index = openings(folder.path());
    let mut indexed: Vec<(Entry, &str)> = Vec::new();
    for run in index.store.runs() {
        let name = &*index.works()[run.work].name;
        let [work] = identify(&index.store, run)[..] else { panic!("{name} is not in the table") };
        assert!(!work.is_author() && !work.is_part(), "{name} is only {}", work.full_name());
        indexed.push((work, name));
        let first = PassageId(run.ids.start);
        let tag = format!("{} {}", run.citation, index.store.locus(first).unwrap());
        // The corpus has Priscian's preface twice under one tag.
        if !tag.contains("laud_Anastasii") {
            assert_eq!(index.find(&tag).unwrap(), first, "{tag}");
        }
    }
    indexed.dedup();

    let catalogue = Resolver::new(&index.store);
    for work in all_entries().filter(|entry| !entry.is_author()) {
        let expected = indexed.iter().filter(|(own, _)| work.belongs_to(*own));
        let expected: Vec<&str> = expected.map(|&(_, name)| name).collect();
        // A file such as `….part.fragments` makes a second work of the same name.
        assert!(expected.iter().all(|name| name.starts_with(expected[0])), "{expected:?}");
        for citation in citations_of(work) {
            let found = catalogue.candidates(&citation);
            let found: Vec<&str> =
                found.iter().map(|work| index.resolver().name_of(work)).collect();
            assert_eq!(found.first(), expected.first(), "{citation}");
            assert!(expected.starts_with(&found), "{citation}: {found:?}");
        }
    }
}

#[test]
#[ignore = "needs the real data"]
fn every_work_has_a_date_a_form_and_a_genre() {
    let folder = tempfile::tempdir().unwrap();
    let index = openings(folder.path());
    let bibliography = index.bibliography().unwrap();
    for WorkRow { work, facts } in bibliography.rows() {
        assert!(facts.years.is_some() && !facts.genres.is_empty(), "{}", work.name);
        let mut lines = facts.entry.unwrap().lineage();
        assert!(lines.any(|it| it.has_mark("verse") || it.has_mark("prose")), "{}", work.name);
    }
}

#[test]
#[ignore = "needs the real data"]
fn printed_references_lead_back_to_their_passages() {
    let folder = tempfile::tempdir().unwrap();
    let index = openings(folder.path());
    let bibliography = index.bibliography().unwrap();
    let mut printed = Vec::new();
    for run in index.store.runs() {
        let first = PassageId(run.ids.start);
        let reference = bibliography.reference(first).unwrap().to_string();
        // The corpus has Priscian's panegyric both whole and in parts.
        if !reference.starts_with("Prisc. Anast.") {
            assert_eq!(index.find(&reference).ok(), Some(first), "{reference}");
        }
        printed.push(reference);
    }
    for expected in [
        "Verg. Aen. 4.1",
        "Luc. 1.1",
        "[Sen.] Oct. 1",
        "[Caes.] BGall. 8.0.1",
        "Sen. Brev. 1.1",
        "Suet. Calig. 1.1",
        "Vulg. 2 Sam. 1.1",
        "Il. Lat. 1",
    ] {
        let name = expected.rsplit_once(' ').unwrap().0;
        let like = Vec::from_iter(printed.iter().filter(|it| it.starts_with(name)));
        assert!(like.iter().any(|it| *it == expected), "{expected}: {like:?}");
    }
}
