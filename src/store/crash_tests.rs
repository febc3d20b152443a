//! A commit under crashes and full disks, and an index under damage.

use std::cell::RefCell;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use tempfile::{TempDir, tempdir};

use super::columns;
use super::container::{self, Kind, Layout};
use super::files::{file_path, numbered_files};
use super::lookup::LookupMaker;
use super::manifest::Manifest;
use super::writer::Writer;
use crate::disk::with_hook;
use crate::ingest::{repair, verify};
use crate::rank::{LOOKUP_MAKER, Rank};
use crate::search::shortlisted;
use crate::testing::{add, all_passages, random_document};
use crate::{Error, Hit, Index, IndexWriter, Passage, PassageId, Probe, Result, Search};

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

fn copy(folder: &Path) -> TempDir {
    let copy = tempdir().unwrap();
    for file in files(folder) {
        fs::copy(&file, copy.path().join(file.file_name().unwrap())).unwrap();
    }
    copy
}

fn index_of(works: &[(&str, usize)]) -> TempDir {
    let (folder, mut rng) = (tempdir().unwrap(), fastrand::Rng::with_seed(10));
    add(
        folder.path(),
        works.iter().map(|&(work, len)| random_document(&mut rng, work, len)).collect(),
    )
    .unwrap();
    folder
}

/// The passages, and answers that need all the derived files to agree with them.
fn state(folder: &Path) -> Result<(Vec<Passage>, Vec<Vec<Hit>>)> {
    let index = Index::open(folder)?;
    let probe = Probe::tree("(event (trip (act (act-verb armat))))".parse().unwrap())?;
    let hits = |filter: &str| {
        let search = Search { k: 1000, filter: Some(filter.into()), ..Search::default() };
        Ok(index.search(&probe, &search)?.hits)
    };
    let mut answers: Vec<_> =
        ["lemma:arma", "\"et in\"", "-rara"].into_iter().map(hits).collect::<Result<_>>()?;
    for ranker in [Rank::Shape, Rank::Hybrid] {
        answers.push(shortlisted(&index, ranker, &index.probe_at(PassageId(0))?)?);
    }
    Ok((all_passages(&index)?, answers))
}

fn assert_no_leftovers(folder: &Path) {
    let used = Manifest::read(folder).unwrap().unwrap().files().len();
    assert_eq!(numbered_files(folder).unwrap().len(), used, "{:?}", files(folder));
}

/// Stops `change` before each of its steps, as a kill would and as a full disk would.
fn survives(change: fn(&Path) -> Result<()>) {
    let start = index_of(&[("a", 30), ("b", 20)]);
    let (old, run) = (state(start.path()).unwrap(), copy(start.path()));
    let (snapshots, watched) = (Rc::new(RefCell::new(Vec::new())), run.path().to_owned());
    let taken = Rc::clone(&snapshots);
    let snapshot = move || {
        taken.borrow_mut().push(copy(&watched));
        Ok(())
    };
    with_hook(snapshot, || change(run.path())).unwrap();
    let new = state(run.path()).unwrap();
    assert_ne!(old, new);
    assert_no_leftovers(run.path());

    let mut seen = [0, 0];
    for (step, killed) in snapshots.take().into_iter().enumerate() {
        let (full, mut steps) = (copy(start.path()), 0..);
        let fill = move || {
            if steps.next() < Some(step) { Ok(()) } else { Err(ErrorKind::StorageFull.into()) }
        };
        let outcome = with_hook(fill, || change(full.path()));
        assert!(outcome.is_err() || state(full.path()).unwrap() == new);
        for folder in [killed.path(), full.path()] {
            let found = state(folder).unwrap();
            assert!(found == old || found == new, "step {step}");
            assert!(verify(folder).unwrap().faults.is_empty());
            seen[usize::from(found == new)] += 1;
            drop(IndexWriter::open(folder).unwrap());
            assert_no_leftovers(folder);
        }
    }
    assert!(seen[0] > 10 && seen[1] > 2, "{seen:?}");
}

#[test]
fn indexing_leaves_the_old_state_or_the_new_at_every_step() {
    survives(|folder| {
        let mut rng = fastrand::Rng::with_seed(11);
        add(folder, vec![random_document(&mut rng, "a", 10), random_document(&mut rng, "c", 10)])
    });
}

#[test]
fn removing_leaves_the_old_state_or_the_new_at_every_step() {
    survives(|folder| {
        let mut writer = IndexWriter::open(folder)?;
        writer.remove("a")?;
        writer.commit()
    });
}

#[test]
fn a_first_run_that_fails_at_any_step_can_be_run_again() {
    let index = |folder: &Path| {
        add(folder, vec![random_document(&mut fastrand::Rng::with_seed(12), "a", 5)])
    };
    for step in 0.. {
        let (folder, mut steps) = (tempdir().unwrap(), 0..);
        let fail = move || {
            if steps.next() < Some(step) { Ok(()) } else { Err(ErrorKind::StorageFull.into()) }
        };
        if with_hook(fail, || index(folder.path())).is_ok() {
            return assert!(step > 20);
        }
        index(folder.path()).unwrap();
        assert_eq!(state(folder.path()).unwrap().0.len(), 5);
        assert_no_leftovers(folder.path());
    }
}

#[test]
fn many_small_commits_keep_the_files_few_and_a_reader_its_view() {
    let (folder, mut rng) = (index_of(&[("first", 40)]), fastrand::Rng::with_seed(13));
    let reader = Index::open(folder.path()).unwrap();
    let mut texts = Vec::new();
    for work in 0..40 {
        let document = random_document(&mut rng, &format!("w{work}"), 5);
        texts.extend(document.passages.iter().map(|passage| passage.text.clone()));
        add(folder.path(), vec![document]).unwrap();
    }
    let manifest = Manifest::require(folder.path()).unwrap();
    assert!(manifest.segments.len() <= 17 && manifest.shards.len() <= 7);
    assert!(state(folder.path()).unwrap().0[40..].iter().map(|passage| &passage.text).eq(&texts));
    assert_eq!(all_passages(&reader).unwrap().len(), 40);
}

#[test]
fn damage_is_an_error_or_harmless_and_verify_names_the_file() {
    let (folder, mut rng) = (index_of(&[("a", 150)]), fastrand::Rng::with_seed(14));
    let (sound, mut files) = (state(folder.path()).unwrap(), files(folder.path()));
    files.retain(|file| file.extension().unwrap() != "lock");
    for round in 0..crate::fuzz_rounds(120) {
        let file = &files[round % files.len()];
        let original = fs::read(file).unwrap();
        let mut bytes = original.clone();
        let span = if rng.bool() { bytes.len() } else { 128 };
        match (rng.u8(..4), rng.usize(..span)) {
            (0, at) => bytes.truncate(at),
            (_, at) => bytes[at] ^= rng.u8(1..),
        }
        fs::write(file, bytes).unwrap();
        assert!(state(folder.path()).ok().is_none_or(|found| found == sound));
        let fault =
            verify(folder.path()).map_or_else(|error| error, |mut found| found.faults.remove(0));
        assert!(fault.to_string().contains(file.to_str().unwrap()), "{fault}");
        fs::write(file, original).unwrap();
    }
}

/// Checksums hide all accidents from the readers, so this alters files and then seals them again.
#[test]
fn wrong_contents_under_right_checksums_never_panic() {
    let (start, mut rng) = (index_of(&[("a", 400)]), fastrand::Rng::with_seed(15));
    let mut refused = 0;
    for _ in 0..crate::fuzz_rounds(60) {
        let folder = copy(start.path());
        let mut manifest = Manifest::require(folder.path()).unwrap();
        let Manifest { segments, shards, postings, additions, .. } = &mut manifest;
        let lookups = &mut additions.lookups[0];
        let (shard, postings) = (&mut shards[0], postings.as_mut().unwrap());
        let ids = [
            (&mut segments[0].passages, Kind::Passages),
            (&mut shard.vectors, Kind::Vectors),
            (&mut shard.graph, Kind::Graph),
            (postings, Kind::Postings),
            (&mut lookups.lemmas, Kind::Lemmas),
            (&mut lookups.shapes, Kind::Shapes),
        ];
        let (id, kind) = rng.choice(ids).unwrap();
        let file = id.open(folder.path(), kind).unwrap();
        let mut sections: Vec<Vec<u8>> =
            (0..file.sections()).map(|at| file.column(at).all().unwrap().to_vec()).collect();
        let section = rng.choice(sections.iter_mut()).unwrap();
        for _ in 0..section.len().min(8) {
            *rng.choice(section.iter_mut()).unwrap() = rng.u8(..);
        }
        let path = file_path(folder.path(), id.number, kind);
        fs::remove_file(&path).unwrap();
        id.seal =
            container::write(&path, kind, &sections.iter().map(Vec::as_slice).collect::<Vec<_>>())
                .unwrap();
        manifest.commit(folder.path()).unwrap();
        let by_graph = Index::open(folder.path())
            .and_then(|index| index.search(&index.probe("a:1.1")?, &Search::default()));
        refused +=
            usize::from(matches!(state(folder.path()).and(by_graph), Err(Error::Damaged { .. })));
    }
    assert!(refused > 0);
}

#[test]
fn all_but_the_passages_can_be_lost_and_rebuilt() {
    let folder = index_of(&[("a", 30), ("b", 20)]);
    let sound = state(folder.path()).unwrap();
    let derived = numbered_files(folder.path())
        .unwrap()
        .into_iter()
        .filter(|file| file.kind != Kind::Passages);
    derived.for_each(|file| fs::remove_file(file.path).unwrap());
    assert_eq!(verify(folder.path()).unwrap().faults.len(), 7);
    fs::remove_file(folder.path().join("vestigia.manifest")).unwrap();
    assert!(repair(folder.path(), &()).unwrap().is_empty());
    assert_eq!(state(folder.path()).unwrap(), sound);
}

#[test]
fn a_repair_that_stops_at_any_step_can_be_run_again() {
    let start = index_of(&[("a", 30), ("b", 20)]);
    let sound = state(start.path()).unwrap();
    fs::remove_file(start.path().join("vestigia.manifest")).unwrap();
    for step in 0.. {
        let folder = copy(start.path());
        let mut steps = 0..;
        let fail = move || {
            if steps.next() < Some(step) { Ok(()) } else { Err(ErrorKind::StorageFull.into()) }
        };
        let outcome = with_hook(fail, || repair(folder.path(), &()));
        assert!(repair(folder.path(), &()).unwrap().is_empty());
        assert_eq!(state(folder.path()).unwrap(), sound);
        if outcome.is_ok() {
            return assert!(step > 20);
        }
    }
}

fn passages_file(folder: &Path) -> PathBuf {
    let mut files = numbered_files(folder).unwrap().into_iter();
    files.find(|file| file.kind == Kind::Passages).unwrap().path
}

#[test]
fn one_flipped_bit_anywhere_in_a_segment_costs_nothing() {
    let start = index_of(&[("a", 30), ("b", 20)]);
    let sound = state(start.path()).unwrap();
    let mut rng = fastrand::Rng::with_seed(16);
    for round in 0..crate::fuzz_rounds(12) {
        let folder = copy(start.path());
        let file = passages_file(folder.path());
        let mut bytes = fs::read(&file).unwrap();
        // The header, the body and the checksums take turns.
        let places = [0..192, 192..bytes.len(), bytes.len() - 64..bytes.len()];
        bytes[rng.usize(places[round % 3].clone())] ^= 1 << rng.u8(..8);
        fs::write(file, bytes).unwrap();
        assert!(repair(folder.path(), &()).unwrap().is_empty());
        assert_eq!(state(folder.path()).unwrap(), sound);
    }
}

#[test]
fn a_ruined_column_of_labels_costs_no_text_and_no_other_column() {
    let start = index_of(&[("a", 30), ("b", 20)]);
    let (sound, _) = state(start.path()).unwrap();
    let bytes = fs::read(passages_file(start.path())).unwrap();
    let sections = Layout::read(start.path(), &bytes, Kind::Passages).unwrap().sections;
    for (number, section) in sections.into_iter().enumerate().skip(columns::TREES) {
        if section.is_empty() {
            continue;
        }
        let folder = copy(start.path());
        let mut bytes = bytes.clone();
        bytes[section.start..][..8].fill(0xa5);
        fs::write(passages_file(folder.path()), bytes).unwrap();
        assert!(repair(folder.path(), &()).unwrap().is_empty());
        let (found, _) = state(folder.path()).unwrap();
        assert!(found.iter().map(|it| &it.text).eq(sound.iter().map(|it| &it.text)));
        let has_trees = found.iter().map(|it| &it.tree).eq(sound.iter().map(|it| &it.tree));
        assert_eq!(has_trees, number >= columns::FORMS, "section {number}");
    }
}

#[test]
fn what_a_later_release_adds_to_the_manifest_is_kept() {
    let folder = index_of(&[("a", 5)]);
    let mut manifest = Manifest::require(folder.path()).unwrap();
    manifest.additions.unknown.insert("later".into(), 1.into());
    manifest.parts[0].additions.unknown.insert("later".into(), 2.into());
    manifest.commit(folder.path()).unwrap();
    add(folder.path(), vec![random_document(&mut fastrand::Rng::with_seed(17), "b", 5)]).unwrap();
    let manifest = Manifest::require(folder.path()).unwrap();
    assert_eq!(manifest.additions.unknown["later"], 1);
    assert_eq!(manifest.parts[0].additions.unknown["later"], 2);
}

#[test]
fn lookups_of_another_layout_are_made_again_when_the_index_is_opened() {
    static OTHER: LookupMaker = LookupMaker { stamp: "other", make: |_, _| Ok(Vec::new()) };
    let folder = index_of(&[("a", 30), ("b", 20)]);
    let sound = state(folder.path()).unwrap();
    let passages = || {
        let segments = Manifest::require(folder.path()).unwrap().segments;
        Vec::from_iter(segments.iter().map(|it| it.passages))
    };
    let before = passages();
    let lacking = || super::Snapshot::open(folder.path()).unwrap().lacking_lookups(&LOOKUP_MAKER);
    // Nothing but the lookups calls for this commit.
    Writer::open(folder.path(), &OTHER).unwrap().commit(&[], &()).unwrap();
    assert_eq!(lacking().len(), 1);

    assert_eq!(state(folder.path()).unwrap(), sound);
    assert!(lacking().is_empty());
    assert_eq!(passages(), before);
    assert_no_leftovers(folder.path());
}
