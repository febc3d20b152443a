//! Warm queries on one thread: `cargo bench --bench search -- INDEX [quick]`. Prints one JSON
//! object. `benches/peer.py` and `benches/scale.py` run it.

use std::hint::black_box;
use std::time::Instant;

use serde_json::{Value, json};
use vestigia::{Comparison, Index, PassageId, Probe, Rank, Result, Results, Search};

/// `benches/peer.py` gives FAISS the same passages: those at these fractions of the corpus.
const QUERIES: usize = 2000;

/// The queries for each ranker with weighted terms.
const LEARNT_QUERIES: usize = 150;

/// The name of each such search, its ranker and its bounds on shared lemmas.
const LEARNT: [(&str, Rank, Option<&str>); 4] = [
    ("shape", Rank::Shape, None),
    ("hybrid", Rank::Hybrid, None),
    ("hybrid --shared 0..0", Rank::Hybrid, Some("0..0")),
    ("event --shared 0..0", Rank::Event, Some("0..0")),
];

/// Filters meant to pass about 50%, 1% and 0.01% of the corpus.
const FILTERS: [&str; 3] = ["et OR in OR est OR ad", "lemma:arma", "lemma:clangor"];

/// The mean seconds of a search in the best round, and the results.
fn time(
    index: &Index,
    probes: &[Probe],
    search: &Search,
    rounds: usize,
) -> Result<(f64, Vec<Results>)> {
    let mut best = f64::MAX;
    let mut results = Vec::new();
    for _ in 0..rounds {
        let start = Instant::now();
        results = probes.iter().map(|probe| index.search(probe, search)).collect::<Result<_>>()?;
        best = best.min(start.elapsed().as_secs_f64() / probes.len() as f64);
    }
    Ok((best, results))
}

/// Times the planner's choice and the exact search. A hit counts towards recall if it scores as
/// high as the true tenth.
fn measure(
    index: &Index,
    probes: &[Probe],
    mut search: Search,
    exact_rounds: usize,
) -> Result<Value> {
    let (seconds, planned) = time(index, probes, &search, 3)?;
    search.exact = true;
    let (exact_seconds, exact) = time(index, probes, &search, exact_rounds)?;
    let mut found = 0;
    let mut wanted = 0;
    for (planned, exact) in planned.iter().zip(&exact) {
        let tenth = exact.hits.last().map_or(0.0, |hit| hit.score);
        found += planned.hits.iter().filter(|hit| hit.score >= tenth).count();
        wanted += exact.hits.len();
    }
    let approximate = planned.iter().filter(|results| !results.exact).count();
    Ok(json!({
        "ms": seconds * 1e3,
        "exact_ms": exact_seconds * 1e3,
        "recall": found as f64 / wanted as f64,
        "approximate_share": approximate as f64 / probes.len() as f64,
    }))
}

/// Gigabytes a second that one thread reads from a buffer of this size.
fn bandwidth(bytes: usize) -> f64 {
    let buffer = vec![1u64; bytes / 8];
    let mut best = f64::MAX;
    for _ in 0..20 {
        let start = Instant::now();
        black_box(black_box(&buffer).iter().fold(0, |all, word| all ^ word));
        best = best.min(start.elapsed().as_secs_f64());
    }
    bytes as f64 / best / 1e9
}

/// So many passages, evenly spaced through the corpus.
fn spaced_probes(index: &Index, ids: &[PassageId], count: usize) -> Result<Vec<Probe>> {
    (0..count).map(|nth| index.probe_at(ids[nth * ids.len() / count])).collect()
}

/// As [`measure`], with the share of the corpus that passes the filter.
fn measure_filter(index: &Index, ids: &[PassageId], filter: &str) -> Result<Value> {
    let probes = spaced_probes(index, ids, QUERIES / 4)?;
    let mut search = Search::default();
    search.filter = Some(filter.into());
    let mut figures = measure(index, &probes, search.clone(), 1)?;
    let passing = index.find_pattern(&"[]".parse()?, &search)?.searched();
    figures["passes"] = json!(passing as f64 / ids.len() as f64);
    Ok(figures)
}

/// Times a ranker with weighted terms. One comparison gives the true top ten of all the queries,
/// since an exact query takes seconds.
fn measure_learnt(index: &Index, ids: &[PassageId], search: Search) -> Result<Value> {
    let probes = spaced_probes(index, ids, LEARNT_QUERIES)?;
    let (seconds, planned) = time(index, &probes, &search, 1)?;
    let mut comparison = Comparison::new("*", "*");
    let passages = probes.iter().map(Probe::passage);
    comparison.target = passages.map(|it| format!("{}:{}", it.work, it.locus)).collect();
    comparison.search = search;
    let exact = index.compare(&comparison)?.pairs;
    let mut found = 0;
    let mut wanted = 0;
    for (nth, planned) in planned.iter().enumerate() {
        let id = ids[nth * ids.len() / LEARNT_QUERIES];
        let best = exact.iter().filter(|pair| pair.target == id);
        let tenth = best.clone().map(|pair| pair.hit.score).fold(f64::MAX, f64::min);
        found += planned.hits.iter().filter(|hit| hit.score >= tenth).count();
        wanted += best.count();
    }
    Ok(json!({"ms": seconds * 1e3, "recall": found as f64 / wanted as f64}))
}

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let Some(folder) = args.first() else {
        eprintln!("usage: cargo bench --bench search -- INDEX [quick]");
        return Ok(());
    };
    let index = Index::open(folder)?;
    let ids = index.select("*")?;
    let grammar = measure(&index, &spaced_probes(&index, &ids, QUERIES)?, Search::default(), 2)?;
    let mut report = json!({"passages": ids.len(), "grammar": grammar});
    let is_quick = args.len() > 1;
    if is_quick {
        let mut search = Search::default();
        search.rank = Rank::Event;
        search.shared = Some("0..0".parse()?);
        let probes = spaced_probes(&index, &ids, LEARNT_QUERIES)?;
        report["event_ms"] = json!(time(&index, &probes, &search, 2)?.0 * 1e3);
    } else {
        for filter in FILTERS {
            report["filters"][filter] = measure_filter(&index, &ids, filter)?;
        }
        report["bandwidth"] =
            json!({"cache_12_mb": bandwidth(12 << 20), "memory_512_mb": bandwidth(512 << 20)});
        for (name, rank, shared) in LEARNT {
            let mut search = Search::default();
            search.rank = rank;
            search.shared = shared.map(str::parse).transpose()?;
            report["learnt"][name] = measure_learnt(&index, &ids, search)?;
        }
    }
    println!("{report}");
    Ok(())
}
