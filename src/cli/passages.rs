//! Labelled passages in each format that `label` and `export` write.

use std::path::PathBuf;

use anstyle::Style;

use super::output::{Output, printable};
use crate::Result;
use crate::corpus::Labelled;
use crate::label::Passage;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum PassageFormat {
    /// Reference and text, with the tree below, for reading
    Table,
    /// One JSON object a line, with every word's analysis
    Jsonl,
    /// For a spreadsheet
    Csv,
    /// One tree a line
    Sexpr,
    /// CoNLL-U, with the tree as a comment
    Conllu,
    /// The paper's JSON: text, line_num and output
    Paper,
}

#[derive(clap::Args)]
pub(super) struct PassageOutputArgs {
    /// How to print the passages; `index` reads each format back
    #[arg(long, value_enum, default_value = "table")]
    pub format: PassageFormat,
    /// Write the passages to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

fn labelled(passage: &Passage) -> Labelled<'_> {
    let Passage { work, locus, text, tree, labeller, words } = passage;
    let words = words.iter().map(|word| (word.lemma.as_deref(), word.morph, word.label)).collect();
    Labelled { work, locus, text, tree, labeller, words }
}

impl PassageOutputArgs {
    /// Writes the passages as they come.
    pub fn print(&self, passages: &mut dyn Iterator<Item = Result<Passage>>) -> Result<()> {
        let mut out = Output::open(self.output.as_deref())?;
        let mut passages = passages.peekable();
        let mut each = |write: &mut dyn FnMut(Passage) -> Result<()>| {
            passages.try_for_each(|passage| write(passage?))
        };
        match self.format {
            PassageFormat::Table => each(&mut |Passage { work, locus, text, tree, .. }| {
                let reference = out.paint(Style::new().bold(), &format!("{work}:{locus}"));
                let tree = tree.to_string();
                out.line(format_args!("{reference}  {}\n  {}", printable(&text), printable(&tree)))
            })?,
            PassageFormat::Jsonl => each(&mut |passage| out.json(&passage))?,
            PassageFormat::Sexpr => each(&mut |it| out.line(printable(&it.tree.to_string())))?,
            PassageFormat::Conllu => each(&mut |passage| out.line(labelled(&passage).to_conllu()))?,
            PassageFormat::Csv => {
                let cells = |it: Passage| {
                    vec![it.work, it.locus, it.text, it.tree.to_string(), it.labeller]
                };
                let header = ["work", "locus", "text", "tree", "labeller"];
                out.csv(&header, passages.map(|passage| passage.map(cells)))?;
            }
            PassageFormat::Paper => {
                out.line("[")?;
                while let Some(passage) = passages.next() {
                    let comma = if passages.peek().is_some() { "," } else { "" };
                    out.line(format_args!("  {}{comma}", labelled(&passage?).to_paper_json()))?;
                }
                out.line("]")?;
            }
        }
        out.finish()
    }
}
