//! `vestigia query` for a range, or for a text of several lines.

use anstyle::Style;

use super::side_by_side::{self, MarkedPair};
use crate::cli::console::Console;
use crate::cli::headings::print_heading;
use crate::cli::labeller::LabellerArgs;
use crate::cli::options::flag_of;
use crate::cli::output::{Format, Output, OutputArgs, printable};
use crate::progress::{Progress, counted};
use crate::search::request::{Options, Request};
use crate::search::saved::QueryInput;
use crate::search::scenes::{Scene, SceneExplanation, SceneReader, SceneRow, check_length};
use crate::{Error, Index, PassageId, Result};

/// Typed text with fewer lines is one passage, such as a phrase that runs over a line's end.
const SEVERAL_LINES: usize = 3;
/// How much of a stretch's first passage a table shows, in letters.
const OPENING: usize = 70;

/// A scene as it was asked for.
pub(in crate::cli) enum SceneInput<'a> {
    Range { reference: &'a str, ids: Vec<PassageId> },
    Text(&'a str),
}

/// The scene that is asked for, or none if a single line is. `is_saved` says
/// that `asked` is from a file.
pub(in crate::cli) fn scene_in<'a>(
    index: &Index,
    asked: &'a QueryInput,
    options: &Options,
    is_saved: bool,
) -> Result<Option<SceneInput<'a>>> {
    let has_own_flags = options.has("lean") || options.has("ignore");
    let flag_for_lines =
        ["rank", "weights", "shared"].into_iter().find(|name| options.has(name)).map(flag_of);
    let (reference, text) = match asked {
        QueryInput::ReferenceOrText(either) => (Some(either), Some(either)),
        QueryInput::Reference(reference) => (Some(reference), None),
        QueryInput::Text(text) => (None, Some(text)),
        QueryInput::Tree(_) => (None, None),
    };
    let mut scene = None;
    if let Some(reference) = reference {
        let resolver = index.resolver();
        let is_for_lines = flag_for_lines.is_some() || is_saved;
        let ids = if is_for_lines {
            resolver.find_if_stretch(reference)?
        } else {
            resolver.find_if_stretch_or_section(reference)?
        };
        scene = ids.map(|ids| SceneInput::Range { reference, ids });
    }
    if let Some(text) = text.filter(|_| scene.is_none()) {
        let lines = text.lines().filter(|line| line.contains(char::is_alphabetic)).count();
        let is_scene = lines >= SEVERAL_LINES && flag_for_lines.is_none() && !is_saved;
        if is_scene || (has_own_flags && index.resolver().find_if_reference(text)?.is_none()) {
            scene = Some(SceneInput::Text(text));
        }
    }
    match (&scene, flag_for_lines) {
        (Some(_), Some(flag)) => Err(Error::Usage(format!(
            "{flag} is for single lines; a scene has a score of its own, which \
             `--lean subject|manner` and `--ignore names|shared` adjust"
        ))),
        (None, _) if has_own_flags => Err(Error::Usage(
            "--lean and --ignore are for scenes; give a range such as `Aen. 1.81-123`, or text"
                .into(),
        )),
        _ => Ok(scene),
    }
}

impl SceneInput<'_> {
    /// None after a dry run of the labeller.
    pub fn read(
        self,
        index: &Index,
        labeller: &LabellerArgs,
        console: &Console,
    ) -> Result<Option<Scene>> {
        match self {
            SceneInput::Range { reference, ids } => {
                check_length(&format!("`{reference}`"), ids.len())?;
                let last_number = index.store.locus(ids[ids.len() - 1])?.rsplit('.').next();
                let typed_number =
                    reference.rsplit(|c: char| !c.is_alphanumeric() && !"#~".contains(c)).next();
                let scene = Scene::stored(&index.store, ids)?;
                if last_number != typed_number
                    && let Some(range) = scene.citation(index)?
                {
                    console.note(&format!("`{reference}` is read as {range}"));
                }
                Ok(Some(scene))
            }
            SceneInput::Text(text) => {
                let document = Scene::document(text, console)?;
                if labeller.dry_run(&mut [document.clone()].into_iter(), console)? {
                    return Ok(None);
                }
                let labeller = labeller.build()?;
                let scene = Scene::labelled(&document, &*labeller, console);
                labeller.finish(console);
                scene.map(Some)
            }
        }
    }
}

pub(in crate::cli) fn run(
    index: &Index,
    scene: &Scene,
    request: &Request,
    output: &OutputArgs,
    console: &Console,
) -> Result<()> {
    let Request { search, explain, .. } = request;
    let (rows, notes) = SceneReader::new(index).answer(scene, request.scene, search, *explain)?;
    notes.iter().for_each(|note| console.note(note));
    let mut out = output.open()?;
    match output.format {
        Format::Table => {
            print_table(&mut out, index, scene, &rows)?;
            for row in &rows {
                let Some(explanation) = &row.explain else { continue };
                out.line("")?;
                let heading =
                    format!("{}  {:.3}  {}", row.rank, row.score, row.stretch.provenance.citation);
                out.line(out.paint(Style::new().bold(), &heading))?;
                print_reasons(
                    &mut out,
                    explanation,
                    [scene, &Scene::of_stretch(&index.store, &row.ids)?],
                )?;
            }
        }
        format => out.rows(format == Format::Csv, rows.iter().map(Ok), *explain)?,
    }
    out.finish()
}

/// The start of a stretch's text.
pub(super) fn opening(text: &str) -> String {
    let first = text.lines().next().unwrap_or_default();
    let Some((end, _)) = first.char_indices().nth(OPENING) else { return format!("{first} …") };
    format!("{} …", first[..end].rsplit_once(' ').map_or(&first[..end], |(words, _)| words))
}

fn print_table(out: &mut Output, index: &Index, scene: &Scene, rows: &[SceneRow]) -> Result<()> {
    let name = out.paint(Style::new().bold(), &scene.citation(index)?.unwrap_or("query".into()));
    let passages = scene.passages();
    let lines = counted(passages.len(), "line");
    out.line(format!("{name}  {lines}  {}\n", printable(&opening(&passages[0].text))))?;
    if rows.is_empty() {
        return out.line("No stretch of such a length passes the filters.");
    }
    let mut rows = Vec::from_iter(rows);
    rows.sort_by_key(|row| row.heading);
    let width =
        rows.iter().map(|row| row.stretch.provenance.citation.chars().count()).max().unwrap_or(0);
    for (at, section) in rows.chunk_by(|a, b| a.heading == b.heading).enumerate() {
        print_heading(out, section[0].heading.name(), at)?;
        for SceneRow { strength, stretch, reason, .. } in section {
            let line = format!(
                "  {strength:6}  {:width$}  {}",
                stretch.provenance.citation,
                opening(&stretch.text)
            );
            out.line(printable(&line))?;
            if let Some(reason) = reason {
                out.line(format!(
                    "{:1$}{2}",
                    "",
                    width + 14,
                    out.paint(Style::new().dimmed(), reason)
                ))?;
            }
        }
    }
    Ok(())
}

fn print_reasons(
    out: &mut Output,
    explanation: &SceneExplanation,
    scenes: [&Scene; 2],
) -> Result<()> {
    out.line(format!("    {}\n", printable(&explanation.summary)))?;
    for part in &explanation.parts {
        let line = format!("    {:8} {:+.3}  {}", part.name, part.value, part.evidence.join(", "));
        out.line(printable(line.trim_end()))?;
    }
    out.line("")?;
    let mut links = Vec::new();
    for (pair, number) in explanation.events.iter().zip(1..) {
        let mark = format!("[{number}]");
        out.line(printable(&format!("    {mark:4} {pair}")))?;
        links.push(MarkedPair { left: pair.query.line, right: pair.hit.line, mark });
    }
    if !links.is_empty() {
        out.line("")?;
    }
    side_by_side::print(out, scenes.map(Scene::passages), &links)
}
