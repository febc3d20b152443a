//! The quick ways to a score, held against the plain one.

use super::scope::{SceneScope, regions};
use super::shortlist::Shortlist;
use super::stretches::best_in;
use super::*;
use crate::{Index, IndexWriter, Result, Search, Unit};

/// A commit for each work, so that there are two segments.
fn sample(folder: &std::path::Path) -> Result<Index> {
    for work in ["nautae", "milites"] {
        let mut writer = IndexWriter::open(folder)?;
        writer.add_file(format!("sample/exemplum.{work}.tess"), Unit::Auto)?;
        writer.commit()?;
    }
    Index::open(folder)
}

#[test]
fn running_sums_give_the_score_of_the_stretch_read_alone() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let index = sample(folder.path())?;
    let reader = SceneReader::new(&index);
    // A speech, and narration.
    for (ids, without_shared) in [(7..10, false), (20..28, false), (20..28, true)] {
        let scene = Scene::of_stretch(&index.store, &ids)?;
        let options =
            SceneOptions { without_shared, without_names: without_shared, ..Default::default() };
        let query = SceneQuery::new(&SceneReader::new(&index), &scene, options);
        let scope = SceneScope::new(&index, &scene, &Search::default(), &mut Vec::new())?;
        let last_work = regions(&index, &scope.allowed).pop().unwrap();
        let stretches = best_in(&reader, &query, &scope, &last_work)?;
        assert!(stretches.len() > 5);
        for stretch in stretches {
            let mut parts =
                query.all_parts(&query.profile_of(&Scene::of_stretch(&index.store, &stretch.ids)?));
            parts.order = 0.0;
            assert!((query.score(&parts) - stretch.score).abs() < 2e-3, "{stretch:?} {parts:?}");
        }
    }
    Ok(())
}

#[test]
fn a_shortlist_keeps_to_its_scope_and_mostly_has_the_best_stretch() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let index = sample(folder.path())?;
    let reader = SceneReader::new(&index);
    let search = Search { without: vec!["exemplum.nautae:1.5".into()], ..Search::default() };
    let mut kept = 0;
    for start in (0..12).map(|at| at * 6) {
        let scene = Scene::of_stretch(&index.store, &(start..start + 5))?;
        let query = SceneQuery::new(&SceneReader::new(&index), &scene, SceneOptions::default());
        let scope = SceneScope::new(&index, &scene, &search, &mut Vec::new())?;
        let chosen = Shortlist::new(&reader, &query, &scope)?.best(25);
        assert!(chosen.len() < 50 && chosen.iter().all(|id| scope.allowed.contains(id)));
        let best = reader.search(&query, &search)?.hits.remove(0);
        kept += usize::from(best.ids.into_iter().all(|id| chosen.contains(id)));
    }
    assert!(kept >= 9, "kept {kept} of 12");
    Ok(())
}
