//! `vestigia agreement`.

use std::path::PathBuf;

use super::console::Console;
use super::output::{Format, OutputArgs};
use crate::Result;
use crate::grammar::Label;
use crate::label::agreement::{Agreement, Row};

/// Compare two labellings of the same passages, word by word
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    vestigia label eclogue2.txt --labeller llm --format jsonl -o llm.jsonl\n  \
    vestigia agreement my-trees.txt llm.jsonl")]
pub(super) struct Args {
    /// The labelling taken as the standard: JSON lines, or one tree a line
    a: PathBuf,
    /// The labelling to check against it
    b: PathBuf,
    /// How many of the commonest confusions to list
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    #[command(flatten)]
    output: OutputArgs,
}

#[rustfmt::skip]
const COLUMNS: [&str; 11] = [
    "kind", "label", "other", "in_a", "in_b", "in_both", "agreement", "precision", "recall",
    "baseline", "kappa",
];

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let agreement = Agreement::of_files(&args.a, &args.b, console)?;
    let (levels, labels, confusions) =
        (agreement.levels(), agreement.labels(), agreement.confusions(args.top));
    if args.output.format != Format::Table {
        return args.output.print(
            &COLUMNS,
            levels.into_iter().chain(labels).chain(confusions),
            csv_cells,
        );
    }
    let percent = |share: Option<f64>| {
        share.map(|share| format!("{:.1}%", 100.0 * share)).unwrap_or_default()
    };
    let mut out = args.output.open()?;
    out.line(format_args!("{} word(s) in {} passage(s)\n", levels[0].in_a, agreement.passages))?;
    let levels = levels.map(|row| {
        let kappa = row.kappa.map(|kappa| format!("{kappa:.2}")).unwrap_or_default();
        vec![
            row.kind.to_owned(),
            percent(row.agreement),
            kappa,
            percent(row.baseline),
            name(row.label),
        ]
    });
    out.table(&["level", "agreement", "kappa", "baseline", "by always answering"], &levels)?;
    out.line("")?;
    let labels = labels.iter().map(|row| {
        let counts = [row.in_a, row.in_b, row.in_both].map(|count| count.to_string());
        let shares = [row.precision, row.recall, row.agreement].map(percent);
        [name(row.label)].into_iter().chain(counts).chain(shares).collect()
    });
    out.table(
        &["label", "in A", "in B", "in both", "precision", "recall", "F1"],
        &labels.collect::<Vec<_>>(),
    )?;
    if !confusions.is_empty() {
        out.line("")?;
        let cells = |row: &Row| vec![name(row.label), name(row.other), row.in_both.to_string()];
        out.table(
            &["A says", "B says", "words"],
            &confusions.iter().map(cells).collect::<Vec<_>>(),
        )?;
    }
    out.finish()
}

fn name(label: Option<Label>) -> String {
    label.map_or("", Label::name).to_owned()
}

fn csv_cells(row: &Row) -> Vec<String> {
    let counts = [row.in_a, row.in_b, row.in_both].map(|count| count.to_string());
    let shares = [row.agreement, row.precision, row.recall, row.baseline, row.kappa];
    let shares = shares.map(|share| share.map(|share| format!("{share:.4}")).unwrap_or_default());
    [row.kind.to_owned(), name(row.label), name(row.other)]
        .into_iter()
        .chain(counts)
        .chain(shares)
        .collect()
}
