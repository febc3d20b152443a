//! What `stats` and `patterns` share: their options, and parts of their tables.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::options::IndexArgs;
use super::output::{Format, Output, printable};
use crate::Result;
use crate::report::Table;
use crate::stats::{Choice, Difference, Frequency, Grouping, MatrixRows, RateUnit, TextPart};

/// More texts than this do not fit side by side, and are listed one under another.
pub(super) const MOST_SIDE_BY_SIDE: usize = 4;

/// The options that `stats` and `patterns` share.
#[derive(clap::Args)]
pub(super) struct StudyArgs {
    /// WORK, WORK:1, WORK:1.1-1.50 or a glob
    #[arg(value_name = "SEL", required = true)]
    pub selections: Vec<String>,
    /// What to count apart
    #[arg(long, value_enum, default_value = "work")]
    pub by: Grouping,
    /// Print only what most tells two selections apart, ranked by effect size
    #[arg(long, conflicts_with = "by")]
    pub differences: bool,
    /// The rate that is compared and drawn
    #[arg(long, value_enum, default_value = "passage")]
    pub per: RateUnit,
    #[command(flatten)]
    pub index: IndexArgs,
}

impl StudyArgs {
    /// Whether the texts studied are two, each taken whole.
    pub fn is_pair(&self) -> bool {
        self.selections.len() == 2 && self.by != Grouping::Book
    }

    /// Whether differences are to be printed: when asked for, and under the table of two texts.
    pub fn prints_differences(&self, format: Format) -> bool {
        self.differences || format == Format::Table && self.is_pair()
    }
}

/// Lets clap read a [`Choice`], given the help for each of its values.
macro_rules! value_enum {
    ($choice:ident { $($variant:ident => $help:literal,)* }) => {
        impl ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                let help = match self {
                    $($choice::$variant => $help,)*
                };
                Some(PossibleValue::new(self.name()).help(help))
            }
        }
    };
}

value_enum!(Grouping {
    Work => "Each work of each selection",
    Book => "Each book: the first part of a dotted locus",
    Selection => "Each selection as a whole, such as all that `ovid.*` matches",
});

value_enum!(RateUnit {
    Passage => "As in the paper",
    Word => "For passages of unlike length, such as verse and prose",
});

value_enum!(MatrixRows {
    Passage => "A row for each passage",
    Book => "The sum of each book",
    Work => "The sum of each work",
});

fn decimal_places(unit: RateUnit) -> usize {
    match unit {
        RateUnit::Passage => 3,
        RateUnit::Word => 4,
    }
}

pub(super) fn rate_cell(frequency: Frequency, unit: RateUnit) -> String {
    format!("{:.*}", decimal_places(unit), frequency.per(unit))
}

/// Says how long each text is, and returns the headings of `columns` for each in turn. Where there
/// are several texts, both call them A, B and so on.
pub(super) fn print_key(
    out: &mut Output,
    parts: &[&TextPart],
    columns: &[&str],
) -> Result<Vec<String>> {
    let mut headings = Vec::new();
    for (part, letter) in parts.iter().zip('A'..) {
        let sizes = format!(
            "{}: {} passages, {} words",
            printable(&part.heading),
            part.passages,
            part.words
        );
        if parts.len() > 1 {
            out.line(format_args!("{letter} = {sizes}"))?;
            headings.extend(columns.iter().map(|column| format!("{letter} {column}")));
        } else {
            out.line(sizes)?;
            headings.extend(columns.iter().map(|&column| column.to_owned()));
        }
    }
    out.line("")?;
    Ok(headings)
}

pub(super) fn print_differences(
    out: &mut Output,
    format: Format,
    differences: &[Difference],
) -> Result<()> {
    match format {
        Format::Jsonl => differences.iter().try_for_each(|difference| out.json(difference)),
        Format::Csv => {
            let table = Table::of_differences(differences);
            out.csv(table)
        }
        Format::Table => print_difference_table(out, differences),
    }
}

fn print_difference_table(out: &mut Output, differences: &[Difference]) -> Result<()> {
    let Some(Difference { item, first, second, per, .. }) = differences.first() else {
        return Ok(());
    };
    out.line(format_args!(
        "Differences per {} between {} (A) and {} (B):\n",
        per.name(),
        printable(&first.heading),
        printable(&second.heading)
    ))?;
    let header = ["effect", "A", "B", "A/B", "A-B", "95% interval", "more in", item.kind()];
    out.table(&header, &differences.iter().map(readable_cells).collect::<Vec<_>>())
}

fn readable_cells(row: &Difference) -> Vec<String> {
    let places = decimal_places(row.per);
    let interval = match row.interval {
        Some([low, high]) => format!("{low:+.places$} to {high:+.places$}"),
        None => "none".to_owned(),
    };
    let has_more = if row.difference > 0.0 { &row.first } else { &row.second };
    vec![
        format!("{:+.3}", row.effect),
        format!("{:.places$}", row.first.rate),
        format!("{:.places$}", row.second.rate),
        row.ratio.map(|ratio| format!("{ratio:.2}")).unwrap_or_default(),
        format!("{:+.places$}", row.difference),
        interval,
        if row.clear { has_more.heading.clone() } else { "unclear".into() },
        row.item.to_string(),
    ]
}
