//! Plain text, as pasted from a website or saved by a word processor.
//!
//! A page is cut into [`line`]s and rid of its [`markup`] and [`furniture`]. The [`outline`] tells
//! headings from text, which they part into [`section`]s. Each has the [`form`] of [`verse`], which
//! its [`margins`] number, or of [`prose`], which its [`markers`] do. No number is believed for its
//! looks alone: it must fit the most consistent reading of the numbers around it.
//!
//! | on the page | how it is read |
//! |---|---|
//! | `LIBER IV`, `Book 4`, `Liber quartus`; or else a title such as `Aeneid IV` | a book |
//! | `Carmen 5`, `IV.`, `IIb. ad amicum`, `1.5` | a poem or chapter, unless the margin counts on |
//! | a preface, or any text above the first number | `pr`; also `arg`, `ep` (epilogue) and `fr` |
//! | a number in either margin, or on a line of its own | the verse's |
//! | a row of stars in a poem | as many lost verses as the margin says, or else one |
//! | `Dig. 5.1.2` over or before every paragraph | its whole locus: see [`cited`] |
//! | acts, scenes and a play's prologue | no part of a locus |
//! | `[1]`, `1.`, `1` or `I.` in prose | a chapter, or a section if its series starts again |
//! | chapters and sections that both run through a speech | cited by the section |
//! | prose without numbers | paragraphs are counted; a blank line or an indent starts one |
//! | a word broken by a hyphen, or in an inscription by `/` or `=` | joined, where it starts |
//!
//! A page with next to no Latin keeps its modern lines. The metre keeps a verse from being taken
//! for a title or for prose.

mod cited;
mod depth;
mod form;
mod furniture;
mod heading;
mod inscription;
mod language;
mod line;
mod margins;
mod markers;
mod markup;
mod number;
mod outline;
mod paragraph;
mod prose;
mod rows;
mod run_together;
mod section;
mod sequence;
mod speakers;
mod title;
mod turnover;
mod verse;
mod warning;

pub(super) use heading::number_in;
pub(super) use language::{is_latin, is_modern_language, scans};
pub(crate) use number::roman;

use super::document::{Options, Unit};
use super::levels::{Level, Levels};
use super::reading::RawText;
use super::shape::usual_depth;
use form::Form;
use line::Line;
use section::Section;
use speakers::Speakers;
use title::Habits;

pub(super) fn read(text: &str, options: &Options) -> RawText {
    let mut reading = RawText::default();
    let warnings = &mut reading.warnings;
    let mut lines = line::split(text);
    markup::strip(&mut lines, warnings);
    furniture::strip(&mut lines, warnings);
    if options.levels.is_none()
        && let Some(rows) = cited::rows(&lines, warnings)
    {
        return RawText { rows, ..reading };
    }
    lines = heading::part_run_in(lines);
    if options.unit != Unit::Line {
        lines = run_together::part(lines, warnings);
    }
    let is_inscription = inscription::is_inscription(&lines);
    if is_inscription {
        inscription::resolve_signs(&mut lines, warnings);
    }

    let mut speakers = Speakers::of(&lines);
    let roles = outline::roles(&lines, &Habits::of(&lines, is_inscription), &speakers, warnings);
    let mut sections = section::split(lines, &roles, warnings);
    let body: Vec<&Line> = sections.iter().flat_map(|section| &section.lines).collect();
    let form = match (&options.levels, Form::of_page(&body, &speakers)) {
        (Some(levels), _) if levels.is_verse() => Form::Verse,
        (Some(_), Form::Verse) => Form::Wrapped,
        (_, form) => form,
    };
    if form != Form::Verse {
        speakers = Speakers::default();
    }
    if let Some(levels) = &options.levels {
        sections = depth::impose(levels, sections, warnings);
    } else if form == Form::Verse && !speakers.is_dialogue() {
        sections = depth::follow_margin(sections, warnings);
    }
    if form == Form::Verse && options.unit != Unit::Line {
        sections = depth::part_prose_from_verse(sections);
    }

    let forms: Vec<Form> = sections.iter().map(|it| form_of(it, form, options)).collect();
    let by_lines = options.unit == Unit::Line && form != Form::Verse;
    reading.rows = if by_lines && rows::has_numbered_paragraphs(&sections) {
        rows::of_whole_lines(&sections)
    } else {
        rows::of_page(&sections, &forms, &speakers, options.levels.as_ref(), warnings)
    };
    let depth = usual_depth(reading.rows.iter().map(|row| &*row.passage.locus));
    if let (Some(levels), Some(first)) = (&options.levels, reading.rows.first())
        && depth < levels.0.len()
    {
        warnings.add(warning::FEWER_LEVELS, first.line);
    }
    reading.prose = Some(form != Form::Verse);
    reading.levels = Some(match &options.levels {
        Some(levels) if levels.0.len() == depth => levels.clone(),
        _ => guessed_levels(&sections, section::part_level(&roles), form, depth),
    });
    reading
}

fn form_of(section: &Section, page: Form, options: &Options) -> Form {
    if options.unit == Unit::Line {
        return Form::Verse;
    }
    let is_imposed = options.levels.is_some() && !section.place.is_apart();
    if is_imposed { page } else { page.of_section(&section.lines.iter().collect::<Vec<_>>()) }
}

/// Names for the `depth` divisions of most loci.
fn guessed_levels(sections: &[Section], named: Option<Level>, form: Form, depth: usize) -> Levels {
    let (has_books, parts) = depth::of_headings(sections);
    let is_verse = form == Form::Verse;
    let mut levels = Vec::new();
    if has_books {
        levels.push(Level::Book);
    }
    if parts > 0 {
        levels.push(named.unwrap_or(if is_verse { Level::Poem } else { Level::Part }));
    }
    levels.resize(depth - 1, if is_verse { Level::Part } else { Level::Chapter });
    levels.push(if is_verse { Level::Line } else { Level::Section });
    Levels(levels)
}
