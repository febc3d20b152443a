//! Labelled passages in each format that `label` and `export` write.

use std::path::PathBuf;

use anstyle::Style;

use super::console::Console;
use super::output::{Output, printable};
use crate::Result;
use crate::corpus::{Labelled, LabelledWord, write_conllu};
use crate::ingest::Stamp;
use crate::label::{Passage, make_whole_sentences};
use crate::progress::Progress;
use crate::store::{Index, PassageId};

pub(super) const LACK_OF_SYNTAX: &str =
    "no heads or relations, which earlier releases did not keep; `vestigia relabel` adds them";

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
    /// CoNLL-U, a sentence to a block, with the trees as comments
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
    let words = words.iter().map(|word| LabelledWord {
        lemma: word.lemma.as_deref(),
        morph: word.morph,
        label: word.label,
        attachment: word.attachment,
    });
    let words = words.collect();
    Labelled { work, locus, text, tree, labeller, stamp: stamp.to_string(), words }
}

type Passages<'a> = &'a mut dyn Iterator<Item = Result<Passage>>;

impl PassageOutputArgs {
    /// Writes passages of an index, which need not follow each other there.
    pub fn print_stored(&self, index: &Index, ids: &[PassageId], console: &Console) -> Result<()> {
        if self.format != PassageFormat::Conllu {
            return self.print(&mut ids.iter().map(|&id| index.passage(id)));
        }
        let mut out = Output::open(self.output.as_deref())?;
        let mut lacks_syntax = false;
        for run in ids.chunk_by(|id, next| id.0 + 1 == next.0) {
            let passages = run.iter().map(|&id| index.passage(id));
            let mut passages = passages.inspect(|passage| {
                lacks_syntax |= passage.as_ref().is_ok_and(Passage::lacks_syntax);
            });
            conllu(&mut out, &mut passages)?;
        }
        if lacks_syntax {
            console.warn(&format!("some passages have {LACK_OF_SYNTAX}"));
        }
        out.finish()
    }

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
            PassageFormat::Conllu => conllu(&mut out, passages)?,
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

/// A sentence may run over any number of passages, so those of one work are gathered first.
fn conllu(out: &mut Output, passages: Passages) -> Result<()> {
    let mut work: Vec<Passage> = Vec::new();
    for passage in passages {
        let passage = passage?;
        if work.last().is_some_and(|last| last.work != passage.work) {
            conllu_of_work(out, std::mem::take(&mut work))?;
        }
        work.push(passage);
    }
    conllu_of_work(out, work)
}

fn conllu_of_work(out: &mut Output, mut passages: Vec<Passage>) -> Result<()> {
    let sentences = make_whole_sentences(&mut passages);
    let passages: Vec<_> = passages.iter().map(|it| labelled(it, Stamp::with_words(it))).collect();
    write_conllu(&passages, &sentences, |sentence| out.line(sentence))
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
