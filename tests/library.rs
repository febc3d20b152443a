//! Searching, comparing and evaluating, as another program would: through public items alone.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use tempfile::TempDir;
use vestigia::{
    Benchmark, Comparison, Cut, Error, Evaluation, Index, IndexWriter, Measure, Progress, Rank,
    RowReading, Search, Unit, Weights,
};

const TARGET: &str = "exemplum.milites";
const SOURCE: &str = "exemplum.nautae";
const RANKERS: [Rank; 3] = [Rank::Grammar, Rank::Shape, Rank::Hybrid];

fn sample() -> (TempDir, Index) {
    let folder = tempfile::tempdir().unwrap();
    let mut writer = IndexWriter::open(folder.path().join("index")).unwrap();
    for work in [TARGET, SOURCE] {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("sample/{work}.tess"));
        writer.add_file(file, Unit::Auto).unwrap();
    }
    writer.commit().unwrap();
    let index = Index::open(folder.path().join("index")).unwrap();
    (folder, index)
}

fn write_list(folder: &TempDir, rows: &str) -> PathBuf {
    let path = folder.path().join("list.csv");
    std::fs::write(&path, format!("target,source,grade\n{rows}")).unwrap();
    path
}

#[test]
fn a_comparison_gives_each_line_the_hits_of_a_search_and_their_reasons_add_up() {
    let (_folder, index) = sample();
    for rank in RANKERS {
        let mut comparison = Comparison::new("exemplum.milites:1.3f", SOURCE);
        comparison.search.rank = rank;
        let pairs = index.compare(&comparison).unwrap().pairs;
        assert_eq!(pairs.len(), 20, "two lines, and ten sources for each by default");

        let mut search = comparison.search.clone();
        search.within = vec![SOURCE.into()];
        for of_line in pairs.chunks(10) {
            let probe = index.probe_at(of_line[0].target).unwrap();
            let hits = index.search(&probe, &search).unwrap().hits;
            for ((pair, hit), place) in of_line.iter().zip(hits).zip(1..) {
                assert_eq!((pair.rank, pair.hit.id), (place, hit.id), "{rank}");
                let parts = index.explain(&probe, hit.id, &search).unwrap().parts;
                let sum: f64 = parts.iter().map(|part| part.value).sum();
                assert!((sum - pair.hit.score).abs() < 1e-4, "{rank}: {parts:?}");
            }
        }
    }
}

#[test]
fn an_explanation_names_what_two_lines_share() {
    let (_folder, index) = sample();
    let probe = index.probe("Mil. 1.18").unwrap();
    let model = index.find("Naut. 1.18").unwrap();
    let explanation = index.explain(&probe, model, &Search::default()).unwrap();
    assert!(explanation.shared_lemmas.contains(&"caput".to_owned()));
    assert!(explanation.shared_features.iter().any(|shared| shared.feature == "act>act-verb"));
    assert!((explanation.parts[0].value - explanation.cosines.nodes / 3.0).abs() < 1e-9);
}

#[test]
fn an_evaluation_counts_the_rows_that_a_comparison_puts_first() {
    let (folder, index) = sample();
    let mut comparison = Comparison::new("exemplum.milites:1.1", SOURCE);
    comparison.cut = Cut::Top(4);
    comparison.search.rank = Rank::Hybrid;
    let pairs = index.compare(&comparison).unwrap().pairs;
    let first = index.passage(pairs[0].hit.id).unwrap().locus;
    let fourth = index.passage(pairs[3].hit.id).unwrap().locus;
    let list = write_list(&folder, &format!("1.1,{first},5\n1.1,{fourth},3\n1.1,9.9,3\n"));

    let mut evaluation = Evaluation::new(TARGET, SOURCE);
    evaluation.rankers = vec![Rank::Hybrid];
    let report = index.evaluate(&Benchmark::read(list).unwrap(), &evaluation).unwrap();
    assert_eq!((report.rows, report.pairs), (3, 74 * 76));
    assert_eq!(report.figure(Rank::Hybrid, Measure::PerLine(1)).unwrap().found, Some(1));
    assert_eq!(report.figure(Rank::Hybrid, Measure::PerLine(10)).unwrap().found, Some(2));
    let reciprocal = report.figure(Rank::Hybrid, Measure::ReciprocalRank).unwrap();
    assert!((reciprocal.value - 1.25 / 3.0).abs() < 1e-9);
    assert_eq!(reciprocal.reading, RowReading::Cited);
    assert!(report.figure(Rank::Shape, Measure::PerLine(1)).is_none());
    assert!(report.figures.iter().any(|figure| figure.group == "grade_3" && figure.rows == 2));
    assert_eq!(report.unresolved()[0].line, 4);
    assert!(report.notes[0].contains("1 of 3 rows cannot be resolved"), "{:?}", report.notes);
}

#[test]
fn progress_hears_of_every_target() {
    struct Steps(AtomicU64);
    impl Progress for Steps {
        fn advance(&self, steps: u64) {
            self.0.fetch_add(steps, Relaxed);
        }
    }
    let (_folder, index) = sample();
    let steps = Steps(AtomicU64::new(0));
    index.compare_with_progress(&Comparison::new(TARGET, SOURCE), &steps).unwrap();
    assert_eq!(steps.0.into_inner(), 74);
}

#[test]
fn a_bad_comparison_says_what_kind_of_mistake_it_is() {
    let (_folder, index) = sample();
    match index.compare(&Comparison::new(TARGET, "Nuatae")) {
        Err(Error::UnknownWork { suggestions, .. }) => assert_eq!(suggestions, [SOURCE]),
        other => panic!("{other:?}"),
    }
    match index.compare(&Comparison::new("exemplum", SOURCE)) {
        Err(Error::AmbiguousWork { works, .. }) => assert_eq!(works, [TARGET, SOURCE]),
        other => panic!("{other:?}"),
    }
    match index.compare(&Comparison::new("milites:3", SOURCE)) {
        Err(Error::NoPassage { first, last, .. }) => assert_eq!([first, last], ["1.1", "2.37"]),
        other => panic!("{other:?}"),
    }
    assert!(matches!(index.compare(&Comparison::default()), Err(Error::Usage(_))));
    let mut comparison = Comparison::new(TARGET, SOURCE);
    comparison.cut = Cut::Top(0);
    assert!(matches!(index.compare(&comparison), Err(Error::Usage(_))));
}

#[test]
fn a_bad_evaluation_says_what_kind_of_mistake_it_is() {
    let (folder, index) = sample();
    assert!(matches!(Benchmark::read(folder.path().join("none.csv")), Err(Error::Io { .. })));
    let ungraded = write_list(&folder, "1.1,1.1,good\n");
    assert!(matches!(Benchmark::read(ungraded), Err(Error::Input { line: Some(2), .. })));

    let benchmark = Benchmark::read(write_list(&folder, "Mil. 1.1,Naut. 1.1,5\n")).unwrap();
    match index.evaluate(&benchmark, &Evaluation::new(SOURCE, TARGET)) {
        Err(Error::NoParallel { line: 2, cause, .. }) => assert!(!cause.contains("--"), "{cause}"),
        other => panic!("{other:?}"),
    }
    let mut evaluation = Evaluation::new(TARGET, SOURCE);
    evaluation.weights = Weights::new(1.0, 0.0, 0.0).unwrap();
    for rankers in [vec![], vec![Rank::Shape]] {
        evaluation.rankers = rankers;
        assert!(matches!(index.evaluate(&benchmark, &evaluation), Err(Error::Usage(_))));
    }
}

#[test]
fn finding_selecting_and_searching_say_what_is_wrong_with_a_name() {
    let (_folder, index) = sample();
    assert!(matches!(index.find("Nuatae:1.1"), Err(Error::UnknownWork { .. })));
    assert!(matches!(index.probe("exemplum:1.1"), Err(Error::AmbiguousWork { .. })));
    assert!(matches!(index.select("nautae:3.1"), Err(Error::NoPassage { .. })));
    assert!(matches!(index.find("Naut. 1.1-3"), Err(Error::Request(_))));
    let mut search = Search::default();
    search.within = vec!["Nuatae".into()];
    let searched = index.search(&index.probe("Mil. 1.1").unwrap(), &search);
    assert!(matches!(searched, Err(Error::UnknownWork { .. })));
}
