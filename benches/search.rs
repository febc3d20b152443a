//! Warm queries on one thread: `cargo bench --bench search -- INDEX [quick]`. Prints one JSON
//! object. `benches/peer.py` and `benches/scale.py` run it.

use std::hint::black_box;
use std::time::Instant;

use serde_json::{Value, json};
use vestigia::{Index, Probe, Rank, Result, Results, Search};

/// `benches/peer.py` gives FAISS the same passages: those at these fractions of the corpus.
const QUERIES: usize = 2000;

/// Filters meant to pass about 50%, 1% and 0.01% of the corpus.
const FILTERS: [&str; 3] = ["et OR in OR est OR ad", "lemma:arma", "lemma:clangor"];

/// The mean seconds of a search in the best round, and the results.
fn time(
    index: &Index,
    probes: &[Probe],
    search: &Search,
    rounds: usize,
) -> Result<(f64, Vec<Results>)> {
    let (mut best, mut results) = (f64::MAX, Vec::new());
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
    let (mut found, mut wanted) = (0, 0);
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

fn with(change: impl FnOnce(&mut Search)) -> Search {
    let mut search = Search::default();
    change(&mut search);
    search
}

/// Gigabytes a second that one thread reads from a buffer of this size.
fn bandwidth(bytes: usize) -> f64 {
    let buffer = vec![1u64; bytes / 8];
    let pass = |_| {
        let start = Instant::now();
        black_box(black_box(&buffer).iter().fold(0, |all, word| all ^ word));
        start.elapsed().as_secs_f64()
    };
    bytes as f64 / (0..20).map(pass).fold(f64::MAX, f64::min) / 1e9
}

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let Some(folder) = args.first() else {
        eprintln!("usage: cargo bench --bench search -- INDEX [quick]");
        return Ok(());
    };
    let index = Index::open(folder)?;
    let ids = index.select("*")?;
    let probes = |count: usize| -> Result<Vec<Probe>> {
        (0..count).map(|at| index.probe_at(ids[at * ids.len() / count])).collect()
    };
    let mut report = json!({"passages": ids.len(), "grammar": measure(&index, &probes(QUERIES)?, Search::default(), 2)?});
    if args.len() == 1 {
        let some = probes(QUERIES / 4)?;
        for filter in FILTERS {
            let filtered = with(|search| search.filter = Some(filter.into()));
            let mut all = filtered.clone();
            all.k = ids.len().min(1_000_000);
            report["filters"][filter] = measure(&index, &some, filtered, 1)?;
            report["filters"][filter]["passes"] =
                json!(index.search(&some[0], &all)?.hits.len() as f64 / ids.len() as f64);
        }
        report["bandwidth"] =
            json!({"cache_12_mb": bandwidth(12 << 20), "memory_512_mb": bandwidth(512 << 20)});
        for rank in [Rank::Shape, Rank::Hybrid] {
            report[rank.to_string()] =
                measure(&index, &probes(30)?, with(|search| search.rank = rank), 1)?;
        }
    }
    println!("{report}");
    Ok(())
}
