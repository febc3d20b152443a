//! `vestigia demo`.

use super::console::Console;
use super::output::Output;
#[cfg(feature = "server")]
use super::serve;
use super::{draw, headings, query};
use crate::report::notes;
use crate::{Error, Index, Result, Search};

const SOURCE: &str = "exemplum.nautae";
/// A line with a parallel of each kind, and one whose model shares no word with it.
const ECHO: &str = "exemplum.milites:2.17";
const LINE: &str = "exemplum.milites:1.3";

const NEXT_STEPS: &str = "
Next steps, with real texts:
  vestigia fetch epic --index         download Vergil, Lucan, Ovid and others, and index them
  vestigia query \"Luc. 1.6\" --in vergil.aeneid
  vestigia find \"[lemma:ceu|velut]\" --count
  vestigia serve                      read and search them in your browser
`vestigia demo --serve --open` opens this sample in the browser.";

/// Index a small bundled sample and query it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  vestigia demo\n  vestigia demo --serve --open")]
pub(super) struct Args {
    /// Open the sample as a local web page
    #[cfg(feature = "server")]
    #[arg(long)]
    serve: bool,
    #[cfg(feature = "server")]
    #[command(flatten)]
    address: serve::AddressArgs,
}

#[cfg_attr(not(feature = "server"), expect(unused_variables))]
pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let scratch = tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))?;
    let folder = scratch.path().join("index");
    crate::sample::add_to(&folder)?;
    let index = Index::open(&folder)?;
    #[cfg(feature = "server")]
    if args.serve || args.address.open {
        // The server ends only by a signal, so clear up now: an open index outlives its files.
        drop(scratch);
        return serve::serve(index, crate::web::Access::Sample, None, &args.address, console);
    }

    let mut out = Output::open(None)?;
    out.line(format!(
        "Labelled and indexed {} lines of a composed sample, in which one work reworks another.",
        index.store.len()
    ))?;
    print_headings(&mut out, &index)?;
    print_grammar(&mut out, &index)?;
    out.line(NEXT_STEPS)?;
    out.finish()
}

fn print_headings(out: &mut Output, index: &Index) -> Result<()> {
    out.line("Which lines of the earlier work lie behind this line of the later?\n")?;
    out.line(format!("$ vestigia query {ECHO} --in {SOURCE} -k 1\n"))?;
    let probe = index.probe(ECHO)?;
    let search = Search { k: 1, within: vec![SOURCE.into()], ..Search::default() };
    headings::print_table(
        out,
        index,
        &probe,
        &crate::search::sections(index, &crate::search::Heading::ALL, &probe, &search, false)?,
    )
}

fn print_grammar(out: &mut Output, index: &Index) -> Result<()> {
    out.line(format!(
        "\nEach line has a tree that says who does what to whom. This is the tree of {LINE}:\n"
    ))?;
    let probe = index.probe(LINE)?;
    draw::tree(out, &probe.passage().tree, "  ")?;
    let shared = "0..0";
    out.line("\nWhich lines of the earlier work are built like it, and share no word with it?")?;
    out.line(format!(
        "$ vestigia query {LINE} --in {SOURCE} --rank grammar --shared {shared} -k 3\n"
    ))?;
    let search = Search {
        k: 3,
        within: vec![SOURCE.into()],
        shared: Some(shared.parse()?),
        ..Search::default()
    };
    let results = index.search(&probe, &search)?;
    let rows: Vec<_> = crate::search::Parallel::rows(index, &probe, &results.hits, None)?
        .collect::<Result<_>>()?;
    let notes = notes::of_query(index, &probe, &search, &results)?;
    query::print_table(out, index, &probe, &rows, &notes)
}
