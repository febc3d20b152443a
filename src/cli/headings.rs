//! What `vestigia query` prints unless one ranker is chosen.

use anstyle::Style;

use super::console::Console;
use super::draw;
use super::notes::print_notes;
use super::output::{Format, Output, OutputArgs, printable};

use crate::progress::counted;
use crate::report::notes;
use crate::search::sections;
use crate::search::{HeadedParallel, Heading, PhraseCount, Section};
use crate::{Index, Passage, PassageId, Probe, Result, Search};

pub(super) fn run(
    index: &Index,
    probe: &Probe,
    search: &Search,
    explain: bool,
    output: &OutputArgs,
    console: &Console,
) -> Result<()> {
    let sections = sections(index, &Heading::ALL, probe, search, explain)?;
    print_notes(console, &notes::of_sections(index, probe, search, &sections)?);
    let mut out = output.open()?;
    match output.format {
        Format::Table => print_table(&mut out, index, probe, &sections)?,
        format => out.rows(format == Format::Csv, rows(sections).map(Ok), explain)?,
    }
    out.finish()
}

fn rows(sections: Vec<Section>) -> impl Iterator<Item = HeadedParallel> {
    sections.into_iter().flat_map(|section| section.rows)
}

/// The query, then each heading with its parallels, and under each its reason.
pub(super) fn print_table(
    out: &mut Output,
    index: &Index,
    probe: &Probe,
    sections: &[Section],
) -> Result<()> {
    draw::asked_line(out, index, probe)?;
    let all = sections.iter().flat_map(|section| &section.rows);
    let widths = all.map(|row| printable(&row.parallel.provenance.citation).chars().count());
    let width = widths.max().unwrap_or(0);
    for (at, section) in sections.iter().enumerate() {
        print_heading(out, section.heading.name(), at)?;
        if section.rows.is_empty() {
            out.line("  none")?;
        }
        for HeadedParallel { id, ids, parallel, reason, strength, .. } in &section.rows {
            let (passage, citation) = (&parallel.passage, &parallel.provenance.citation);
            let mut head = format!("  {strength:6}  {:width$}", printable(citation));
            for line in ids.clone().map(PassageId) {
                let beside = (line != *id).then(|| index.passage(line)).transpose()?;
                let Passage { text, words, .. } = beside.as_ref().unwrap_or(passage);
                out.line(format!("{head}  {}", draw::coloured(out, text, words)))?;
                head = " ".repeat(10 + width);
            }
            let reason = out.paint(Style::new().dimmed(), reason);
            out.line(format!("          {:width$}    {reason}", ""))?;
            if let Some(explanation) = &parallel.explain {
                draw::explanation(out, explanation, ("query", "parallel"), &passage.tree)?;
            }
        }
        if let Some(PhraseCount { words, places, .. }) = &section.phrase {
            let places = counted(*places, "place");
            out.line(printable(&format!(
                "  {places} in all, by date: vestigia phrase \"{words}\""
            )))?;
        }
    }
    draw::legend(out)
}

/// The heading of the section at a position, with a gap above all but the first.
pub(super) fn print_heading(out: &mut Output, name: &str, position: usize) -> Result<()> {
    let (initial, rest) = name.split_at(1);
    let heading = out.paint(Style::new().bold(), &(initial.to_uppercase() + rest));
    out.line(format!("{}{heading}", if position > 0 { "\n" } else { "" }))
}
