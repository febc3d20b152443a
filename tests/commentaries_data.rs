//! What `parallels` shows of the commentaries in the whole corpus, so that a bad retraining fails.
//! Each bound is the lower end of the interval in `docs/methods/evaluation.md`.

mod common;

use common::{Scratch, data};

#[test]
#[ignore = "needs the real data"]
fn the_whole_corpus_gives_the_published_share_of_each_commentary() {
    let scratch = Scratch::new();
    scratch.ok(&["index", data("corpus").to_str().unwrap()]);
    let lucan = "--target lucan.bellum_civile:1 --source vergil.aeneid --earlier";
    for (list, options, least) in [
        ("benchmarks/bench4.txt", lucan, 0.183),
        (
            "valerius/valerius1-all.csv",
            "--target valerius_flaccus.argonautica:1 --in @..100",
            0.236,
        ),
        ("commentaries/simmons.csv", "--in @..100", 0.092),
    ] {
        let path = data(list);
        let args =
            ["eval", path.to_str().unwrap(), "--parallels"].into_iter().chain(options.split(' '));
        let figures = scratch.rows(&Vec::from_iter(args));
        let [.., ours, baseline] = &figures[..] else { panic!("{figures:?}") };
        let share = ours["value"].as_f64().unwrap();
        assert!(share >= least && ours["hits_per_line"].as_f64() <= Some(2.0), "{list}: {ours}");
        assert!(share > 2.0 * baseline["value"].as_f64().unwrap(), "{list}: {baseline}");
    }

    for (range, model) in [
        ("Ov. Met. 15.871-9", "Hor. Carm. 3.30."),
        ("Tac. Ann. 4.1", "Sall. Cat. 5."),
        ("Verg. Aen. 6.179-82", "Enn. Ann. 6."),
    ] {
        let rows = scratch.rows(&["query", range]);
        let mut citations = rows.iter().map(|row| row["citation"].as_str().unwrap());
        assert!(citations.any(|citation| citation.starts_with(model)), "{range}: {rows:?}");
    }
}
