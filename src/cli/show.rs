//! `vestigia show`.

use super::console::Console;
use super::draw;
use super::options::IndexArgs;
use super::output::{Output, printable};
use super::passages::{PassageFormat, PassageOutputArgs};
use super::scan;
use crate::{Result, Word};

/// Draw a passage's tree, with its scansion and the analysis of each word
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vestigia show \"Aen. 4.628\"")]
pub(super) struct Args {
    /// A passage, range, poem or chapter, such as vergil.aeneid:4.628 or "Aen. 1.1-7"
    #[arg(value_name = "REF", required = true)]
    reference: Vec<String>,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: PassageOutputArgs,
}

pub(super) fn run(args: Args, _console: &Console) -> Result<()> {
    let index = args.index.open()?;
    let mut passages =
        index.find_all(&args.reference.join(" "))?.into_iter().map(|id| index.passage(id));
    if args.output.format != PassageFormat::Table {
        return args.output.print(&mut passages);
    }
    let mut out = Output::open(args.output.output.as_deref())?;
    for passage in passages {
        let passage = passage?;
        let line = draw::coloured(&out, &passage.text, &passage.words);
        out.line(format!("{}  {line}\n", printable(&passage.reference())))?;
        if let Some(scansion) = passage.scan.scansion() {
            scan::print_marks(&mut out, &passage)?;
            out.line(format_args!("  {}\n", scan::summary(scansion)))?;
        }
        draw::tree(&mut out, &passage.tree, "")?;
        out.line("")?;
        out.table(
            &["word", "label", "lemma", "part", "inflection"],
            &passage.words.iter().map(cells).collect::<Vec<_>>(),
        )?;
        out.line(format!("\nlabelled by {}", printable(&passage.labeller)))?;
    }
    out.finish()
}

fn cells(word: &Word) -> Vec<String> {
    vec![
        word.form.clone(),
        word.label.map(|label| label.to_string()).unwrap_or_default(),
        word.lemma.clone().unwrap_or_default(),
        word.upos().unwrap_or_default().to_owned(),
        word.feats().unwrap_or_default(),
    ]
}
