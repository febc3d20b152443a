//! Labelled passages in each format that `label` and `export` write.

use anstyle::Style;

use super::output::{Output, OutputArgs, printable};
use crate::Index;
use crate::Result;
use crate::corpus::{Labelled, LabelledWord, write_conllu};
use crate::ingest::Stamp;
use crate::label::{Passage, make_whole_sentences};
use crate::report::Table;
use crate::store::PassageId;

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

pub(super) type PassageOutputArgs = OutputArgs<PassageFormat>;

/// A passage, and if it is corrected the one under its corrections. It serialises with its stamp.
pub(super) struct Exported {
    pub passage: Passage,
    pub uncorrected: Option<Passage>,
}

impl Exported {
    pub fn stored(index: &Index, id: PassageId) -> Result<Exported> {
        Ok(Exported { passage: index.passage(id)?, uncorrected: index.store.uncorrected(id)? })
    }

    fn stamp(&self, of: fn(&Passage) -> Stamp) -> Stamp {
        of(&self.passage).over(&self.passage, self.uncorrected.as_ref())
    }
}

impl serde::Serialize for Exported {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Row<'a> {
            #[serde(flatten)]
            passage: &'a Passage,
            stamp: String,
        }
        Row { passage: &self.passage, stamp: self.stamp(Stamp::with_words).to_string() }
            .serialize(serializer)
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

type Passages<'a> = &'a mut dyn Iterator<Item = Result<Exported>>;

impl PassageOutputArgs {
    /// Writes passages of an index, which need not follow each other there.
    pub fn print_stored(&self, index: &Index, ids: &[PassageId]) -> Result<()> {
        if self.format != PassageFormat::Conllu {
            return self.print(&mut ids.iter().map(|&id| Exported::stored(index, id)));
        }
        let mut out = Output::open(self.output.as_deref())?;

        for run in ids.chunk_by(|id, next| id.0 + 1 == next.0) {
            conllu(&mut out, &mut run.iter().map(|&id| Exported::stored(index, id)))?;
        }

        out.finish()
    }

    /// Writes the passages as they come.
    pub fn print(&self, passages: Passages) -> Result<()> {
        let mut out = Output::open(self.output.as_deref())?;
        match self.format {
            PassageFormat::Table => each(&mut out, passages, table_entry)?,
            PassageFormat::Jsonl => each(&mut out, passages, Output::json)?,
            PassageFormat::Sexpr => each(&mut out, passages, |out, row| {
                out.line(printable(&row.passage.tree.to_string()))
            })?,
            PassageFormat::Conllu => conllu(&mut out, passages)?,
            PassageFormat::Csv => {
                let header = ["work", "locus", "text", "tree", "labeller", "stamp"];
                out.csv(Table::of_cells(&header, passages.map(|passage| passage.map(csv_cells))))?;
            }
            PassageFormat::Paper => paper_array(&mut out, passages)?,
        }
        out.finish()
    }
}

fn each(
    out: &mut Output,
    passages: Passages,
    write: impl Fn(&mut Output, &Exported) -> Result<()>,
) -> Result<()> {
    for passage in passages {
        write(out, &passage?)?;
    }
    Ok(())
}

/// A sentence may run over any number of passages, so those of one work are gathered first.
fn conllu(out: &mut Output, passages: Passages) -> Result<()> {
    let mut work: Vec<Exported> = Vec::new();
    for passage in passages {
        let passage = passage?;
        if work.last().is_some_and(|last| last.passage.work != passage.passage.work) {
            conllu_of_work(out, std::mem::take(&mut work))?;
        }
        work.push(passage);
    }
    conllu_of_work(out, work)
}

fn conllu_of_work(out: &mut Output, rows: Vec<Exported>) -> Result<()> {
    let (mut passages, uncorrected): (Vec<_>, Vec<_>) =
        rows.into_iter().map(|it| (it.passage, it.uncorrected)).unzip();
    let sentences = make_whole_sentences(&mut passages);
    let stamped = passages.iter().zip(&uncorrected);
    let passages: Vec<_> = stamped
        .map(|(it, under)| labelled(it, Stamp::with_words(it).over(it, under.as_ref())))
        .collect();
    write_conllu(&passages, &sentences, |sentence| out.line(sentence))
}

fn table_entry(out: &mut Output, Exported { passage, .. }: &Exported) -> Result<()> {
    let reference = out.paint(Style::new().bold(), &passage.reference());
    let tree = passage.tree.to_string();
    out.line(format_args!("{reference}  {}\n  {}", printable(&passage.text), printable(&tree)))
}

fn csv_cells(row: Exported) -> Vec<String> {
    let stamp = row.stamp(Stamp::without_words).to_string();
    let Passage { work, locus, text, tree, labeller, .. } = row.passage;
    vec![work, locus, text, tree.to_string(), labeller, stamp]
}

fn paper_array(out: &mut Output, passages: Passages) -> Result<()> {
    out.line("[")?;
    let mut passages = passages.peekable();
    while let Some(passage) = passages.next() {
        let row = passage?;
        let object = labelled(&row.passage, row.stamp(Stamp::without_words)).to_paper_json();
        let comma = if passages.peek().is_some() { "," } else { "" };
        out.line(format_args!("  {object}{comma}"))?;
    }
    out.line("]")
}
