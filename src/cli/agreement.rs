//! `vestigia agreement`.

use std::path::PathBuf;

use super::console::Console;
use super::output::{Format, OutputArgs};
use crate::Result;
use crate::grammar::Label;
use crate::label::agreement::{Agreement, AgreementRow};

/// Compare two labellings of the same passages, word by word
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    vestigia label eclogue2.txt --labeller llm --model gpt-6.1-sol -o llm.jsonl\n  \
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
    let levels = agreement.levels();
    let labels = agreement.labels();
    let confusions = agreement.confusions(args.top);
    if args.output.format != Format::Table {
        let rows = levels.into_iter().chain(labels).chain(confusions);
        return args.output.print(&COLUMNS, rows, csv_cells);
    }
    let mut out = args.output.open()?;
    out.line(format_args!("{} word(s) in {} passage(s)\n", levels[0].in_a, agreement.passages))?;
    let header = ["level", "agreement", "kappa", "baseline", "by always answering"];
    out.table(&header, &levels.each_ref().map(level_cells))?;
    out.line("")?;
    let header = ["label", "in A", "in B", "in both", "precision", "recall", "F1"];
    out.table(&header, &labels.iter().map(label_cells).collect::<Vec<_>>())?;
    if !confusions.is_empty() {
        out.line("")?;
        let header = ["A says", "B says", "words"];
        out.table(&header, &confusions.iter().map(confusion_cells).collect::<Vec<_>>())?;
    }
    out.finish()
}

fn percent(share: Option<f64>) -> String {
    share.map(|share| format!("{:.1}%", 100.0 * share)).unwrap_or_default()
}

fn level_cells(row: &AgreementRow) -> Vec<String> {
    let kappa = row.kappa.map(|kappa| format!("{kappa:.2}")).unwrap_or_default();
    vec![
        row.kind.to_owned(),
        percent(row.agreement),
        kappa,
        percent(row.baseline),
        label_name(row.label),
    ]
}

fn label_cells(row: &AgreementRow) -> Vec<String> {
    let mut cells = vec![label_name(row.label)];
    cells.extend([row.in_a, row.in_b, row.in_both].map(|count| count.to_string()));
    cells.extend([row.precision, row.recall, row.agreement].map(percent));
    cells
}

fn confusion_cells(row: &AgreementRow) -> Vec<String> {
    vec![label_name(row.label), label_name(row.other), row.in_both.to_string()]
}

fn label_name(label: Option<Label>) -> String {
    label.map_or("", Label::name).to_owned()
}

fn csv_cells(row: &AgreementRow) -> Vec<String> {
    let counts = [row.in_a, row.in_b, row.in_both].map(|count| count.to_string());
    let shares = [row.agreement, row.precision, row.recall, row.baseline, row.kappa];
    let shares = shares.map(|share| share.map(|share| format!("{share:.4}")).unwrap_or_default());
    [row.kind.to_owned(), label_name(row.label), label_name(row.other)]
        .into_iter()
        .chain(counts)
        .chain(shares)
        .collect()
}
