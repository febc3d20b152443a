//! Labelled passages in each format that `label` and `export` write.

use std::path::PathBuf;

use anstyle::Style;

use super::output::{Output, printable};
use crate::Result;
use crate::corpus::Labelled;
use crate::ingest::Stamp;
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

/// A row of JSON lines.
#[derive(serde::Serialize)]
pub(super) struct Stamped<'a> {
    #[serde(flatten)]
    passage: &'a Passage,
    stamp: String,
}

impl Stamped<'_> {
    pub fn of(passage: &Passage) -> Stamped<'_> {
        Stamped { passage, stamp: Stamp::with_words(passage).to_string() }
    }
}

fn labelled(passage: &Passage, stamp: Stamp) -> Labelled<'_> {
    let Passage { work, locus, text, tree, labeller, words, .. } = passage;
    let words = words.iter().map(|word| (word.lemma.as_deref(), word.morph, word.label)).collect();
    Labelled { work, locus, text, tree, labeller, stamp: stamp.to_string(), words }
}

type Passages<'a> = &'a mut dyn Iterator<Item = Result<Passage>>;

impl PassageOutputArgs {
    /// Writes the passages as they come.
    pub fn print(&self, passages: Passages) -> Result<()> {
        let mut out = Output::open(self.output.as_deref())?;
        match self.format {
            PassageFormat::Table => each(&mut out, passages, table_entry)?,
            PassageFormat::Jsonl => {
                each(&mut out, passages, |out, passage| out.json(&Stamped::of(passage)))?
            }
            PassageFormat::Sexpr => each(&mut out, passages, |out, passage| {
                out.line(printable(&passage.tree.to_string()))
            })?,
            PassageFormat::Conllu => each(&mut out, passages, |out, passage| {
                out.line(labelled(passage, Stamp::with_words(passage)).to_conllu())
            })?,
            PassageFormat::Csv => {
                let header = ["work", "locus", "text", "tree", "labeller", "stamp"];
                out.csv(&header, passages.map(|passage| passage.map(csv_cells)))?;
            }
            PassageFormat::Paper => paper_array(&mut out, passages)?,
        }
        out.finish()
    }
}

fn each(
    out: &mut Output,
    passages: Passages,
    write: impl Fn(&mut Output, &Passage) -> Result<()>,
) -> Result<()> {
    for passage in passages {
        write(out, &passage?)?;
    }
    Ok(())
}

fn table_entry(out: &mut Output, passage: &Passage) -> Result<()> {
    let reference = out.paint(Style::new().bold(), &passage.reference());
    let tree = passage.tree.to_string();
    out.line(format_args!("{reference}  {}\n  {}", printable(&passage.text), printable(&tree)))
}

fn csv_cells(passage: Passage) -> Vec<String> {
    let stamp = Stamp::without_words(&passage).to_string();
    let Passage { work, locus, text, tree, labeller, .. } = passage;
    vec![work, locus, text, tree.to_string(), labeller, stamp]
}

fn paper_array(out: &mut Output, passages: Passages) -> Result<()> {
    out.line("[")?;
    let mut passages = passages.peekable();
    while let Some(passage) = passages.next() {
        let passage = passage?;
        let object = labelled(&passage, Stamp::without_words(&passage)).to_paper_json();
        let comma = if passages.peek().is_some() { "," } else { "" };
        out.line(format_args!("  {object}{comma}"))?;
    }
    out.line("]")
}
