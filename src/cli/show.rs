//! `vestigia show`.

use super::draw;
use super::options::IndexArgs;
use super::output::{Output, printable};
use super::passages::{Exported, PassageFormat, PassageOutputArgs};
use super::scan;
use crate::frames::FrameSummary;
use crate::report::Head;
use crate::{Result, Word};

/// Draw a passage's tree, with its scansion, its clauses' frames and each word's analysis and head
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

/// A row of JSON lines: that of `export`, and the frames.
#[derive(serde::Serialize)]
struct Row {
    #[serde(flatten)]
    passage: Exported,
    frames: Vec<FrameSummary>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let index = args.index.open()?;
    let ids = index.resolver().find_all(&args.reference.join(" "))?;
    if !matches!(args.output.format, PassageFormat::Table | PassageFormat::Jsonl) {
        return args.output.print_stored(&index, &ids);
    }
    let mut out = Output::open(args.output.output.as_deref())?;
    let bibliography = index.bibliography()?;
    for id in ids {
        let passage = index.passage(id)?;
        let frames = crate::frames::stored_summaries(&index.store, id)?;
        if args.output.format == PassageFormat::Jsonl {
            out.json(&Row { passage: Exported::stored(&index, id)?, frames })?;
            continue;
        }
        let line = draw::coloured(&out, &passage.text, &passage.words);
        out.line(format!("{}  {line}\n", printable(&bibliography.reference(id)?.to_string())))?;
        if let Some(scansion) = passage.scan.scansion() {
            scan::print_marks(&mut out, &passage)?;
            out.line(format_args!("  {}\n", scansion.summary()))?;
        }
        draw::tree(&mut out, &passage.tree, "")?;
        out.line("")?;
        for frame in &frames {
            out.line(printable(&frame.to_string()))?;
        }
        if !frames.is_empty() {
            out.line("")?;
        }
        let mut rows = Vec::new();
        for (at, word) in passage.words.iter().enumerate() {
            rows.push(cells(word, Head::of(&index, Some(id), &passage, at)?, &passage.locus));
        }
        out.table(&["word", "label", "relation", "head", "lemma", "part", "inflection"], &rows)?;

        out.line(format!("\nlabelled by {}", printable(&passage.labeller)))?;
    }
    out.finish()
}

/// A head that stands in another passage than `locus` has its own locus after it.
fn cells(word: &Word, head: Option<Head>, locus: &str) -> Vec<String> {
    let head = match head {
        Some(head) if head.locus == locus => head.form,
        Some(head) => format!("{} ({})", head.form, head.locus),
        None => String::new(),
    };
    vec![
        word.form.clone(),
        word.label.map(|label| label.to_string()).unwrap_or_default(),
        word.deprel().unwrap_or_default().to_owned(),
        head,
        word.headword().unwrap_or_default(),
        word.upos().unwrap_or_default().to_owned(),
        word.feats().unwrap_or_default(),
    ]
}
