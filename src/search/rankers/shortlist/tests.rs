//! The shortlists against scoring every passage.

use std::path::Path;

use super::*;
use crate::{IndexWriter, Search, Unit};

const RANKERS: [LearntRanker; 3] = [LearntRanker::Shape, LearntRanker::Hybrid, LearntRanker::Event];

/// Two segments, of which the first also holds a work that has been removed.
fn sample_index(folder: &Path) -> Result<Index> {
    let sailors = std::fs::read_to_string("sample/exemplum.nautae.tess").unwrap();
    let copied: Vec<&str> = sailors.lines().take(30).collect();
    let mut writer = IndexWriter::open(folder)?;
    writer.add_text("copy.tess", &copied.join("\n"), Unit::Auto)?;
    writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
    writer.commit()?;
    let mut writer = IndexWriter::open(folder)?;
    writer.remove("copy")?;
    writer.add_file("sample/exemplum.milites.tess", Unit::Auto)?;
    writer.commit()?;
    Index::open(folder)
}

#[test]
fn the_best_estimates_keep_to_the_scope_and_mostly_have_the_best_passage() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let index = sample_index(folder.path())?;
    for ranker in RANKERS {
        let without = vec!["exemplum.nautae:1.5-1.20".into()];
        let search = Search { rank: ranker.rank(), without, ..Search::default() };
        let by_events = ranker == LearntRanker::Event;
        let wanted = Wanted { hits: 1, care: &Care::QUERY, least_score: f64::MIN, by_events };
        let mut found = 0;
        for id in (0..20).map(|at| PassageId(at * 7)) {
            let probe = index.probe_at(id)?;
            let scope = Scope::new(&index, &probe, &search, &mut Vec::new())?;
            let segments = SearchedSegment::all(&index, &scope);
            let mut candidates = match ranker {
                LearntRanker::Shape => shape::candidates(&index, &probe, &segments, wanted)?,
                _ => hybrid::candidates(&index, ranker.weights(), &probe, &segments, wanted)?,
            };
            assert!(candidates.iter().all(|candidate| scope.allows(candidate.id.0)));
            candidates.sort_by(Candidate::by_promise);
            let best = index.search(&probe, &search)?.hits[0].id;
            found += usize::from(candidates.iter().take(5).any(|it| it.id == best));
        }
        assert!(found >= 15, "{ranker:?} found {found} of 20");
    }
    Ok(())
}

/// The best hundred.
fn best_by_shape(index: &Index, probe: &Probe, care: &'static Care) -> Result<Vec<Candidate>> {
    let scope = Scope::new(index, probe, &Search::default(), &mut Vec::new())?;
    let wanted = Wanted { hits: 1, care, least_score: f64::MIN, by_events: false };
    let mut candidates =
        shape::candidates(index, probe, &SearchedSegment::all(index, &scope), wanted)?;
    candidates.sort_by(Candidate::by_promise);
    candidates.truncate(100);
    Ok(candidates)
}

#[test]
fn a_budget_for_shape_leaves_out_grams_but_mostly_keeps_the_best_passage() -> Result<()> {
    static SPARING: Care = Care { shape_budget: 250, ..Care::QUERY };
    let folder = tempfile::tempdir().unwrap();
    let index = sample_index(folder.path())?;
    let mut lowered = 0;
    let mut found = 0;
    for id in (0..20).map(|at| PassageId(at * 7)) {
        let probe = index.probe_at(id)?;
        let best = best_by_shape(&index, &probe, &Care::QUERY)?[0];
        let sparing = best_by_shape(&index, &probe, &SPARING)?;
        lowered += usize::from(sparing[0].estimate < best.estimate);
        found += usize::from(sparing.iter().take(10).any(|it| it.id == best.id));
    }
    assert!(lowered >= 10 && found >= 15, "{lowered} were lower, and {found} were found");
    Ok(())
}

#[test]
fn the_estimate_of_shape_is_nearly_always_the_score() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let index = sample_index(folder.path())?;
    let probe = index.probe("exemplum.nautae:1.7")?;
    let candidates = best_by_shape(&index, &probe, &Care::QUERY)?;
    let ids: Vec<PassageId> = candidates.iter().map(|candidate| candidate.id).collect();
    let hits = super::super::score_exactly(&index, LearntRanker::Shape, &probe, &ids)?;
    let pairs = candidates.iter().zip(hits);
    let near = pairs.filter(|(it, hit)| (f64::from(it.estimate) - hit.score).abs() < 0.02).count();
    assert!(ids.len() == 100 && near >= 80, "{near} of {}", ids.len());
    Ok(())
}

#[test]
fn hits_have_their_exact_scores_even_for_a_probe_without_words() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let index = sample_index(folder.path())?;
    let tree = Probe::tree("(event (trip (act (act-verb)) (obj (obj-physobj))))".parse().unwrap())?;
    for probe in [index.probe("exemplum.milites:1.3")?, Probe::text("nautae vela dant")?, tree] {
        for ranker in RANKERS {
            let search = Search { rank: ranker.rank(), k: index.len(), ..Search::default() };
            let exact = index.search(&probe, &search)?.hits;
            let hits = shortlisted(&index, ranker, &probe)?;
            assert!(hits.len() >= 3 && hits.iter().all(|hit| exact.contains(hit)));
        }
    }
    Ok(())
}

#[test]
fn an_index_of_format_1_is_searched_by_lookups_made_in_memory() -> Result<()> {
    let index = Index::open("tests/fixtures/index-format-1/index")?;
    assert!(lack_of_lookups(&index).unwrap().contains("vestigia relabel --lookups-only"));
    let probe = index.probe_at(PassageId(0))?;
    for ranker in RANKERS {
        let search = Search { rank: ranker.rank(), ..Search::default() };
        let best = index.search(&probe, &search)?.hits[0];
        assert!(shortlisted(&index, ranker, &probe)?.contains(&best));
    }
    Ok(())
}
