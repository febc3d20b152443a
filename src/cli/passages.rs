//! Labelled passages in each format that `label` and `export` write.

use std::path::PathBuf;

use super::output::{Output, printable};
use crate::Result;
use crate::label::Passage;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum PassageFormat {
    /// Reference and tree, for reading
    Table,
    /// One JSON object a line; `index` reads it back
    Jsonl,
    /// For a spreadsheet
    Csv,
    /// One tree a line
    Sexpr,
}

#[derive(clap::Args)]
pub(super) struct PassageOutputArgs {
    /// How to print the passages
    #[arg(long, value_enum, default_value = "table")]
    pub format: PassageFormat,
    /// Write the passages to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl PassageOutputArgs {
    /// Writes the passages as they come.
    pub fn print(&self, passages: &mut dyn Iterator<Item = Result<Passage>>) -> Result<()> {
        let mut out = Output::open(self.output.as_deref())?;
        for passage in passages {
            let passage = passage?;
            match self.format {
                PassageFormat::Jsonl => out.json(&passage)?,
                PassageFormat::Sexpr => out.line(printable(&passage.tree.to_string()))?,
                _ => out.line(printable(&format!("{} {}", passage.locus, passage.tree)))?,
            }
        }
        out.finish()
    }
}
