//! `vestigia phrase`.

use std::path::PathBuf;

use rayon::prelude::*;

use super::console::Console;
use super::draw;
use super::options::{IndexArgs, Job, SearchArgs};
use super::output::{Output, OutputArgs, printable};
use super::parallels::Format;
use crate::cite::Bibliography;
use crate::plot::plot_timeline;
use crate::progress::Progress;
use crate::rank::echo::WordPlace;
use crate::report::{phrase_document, quotation};
use crate::search::request::{Key, keys};
use crate::search::{AuthorRate, PlaceRow};
use crate::{Index, Phrase, Place, Rank, Result};

/// List every place where some words stand together, in order of date
#[derive(clap::Args)]
#[command(after_help = "Examples:
  vestigia phrase pallida mors
  vestigia phrase \"quo usque tandem\" --exact
  vestigia phrase lumina somno --at end --in @epic
  vestigia phrase lemma:fera silva --count --plot timeline.svg

The words may be in any inflection and any order, and may run over the end of a line.
`lemma:fera` stands for any form of that lemma, and of no other.")]
pub(super) struct Args {
    /// Up to 32 words of Latin
    #[arg(value_name = "WORDS", required = true)]
    words: Vec<String>,
    #[command(flatten)]
    search: SearchArgs<Args>,
    /// Also draw a timeline of its authors, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    index: IndexArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Job for Args {
    const KEYS: &'static [Key] = keys::PHRASE;
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let options = args.search.options()?;
    let request = options.request(Rank::default())?;
    let words = args.words.join(" ");
    let mut phrase: Phrase = words.parse()?;
    phrase.options = request.phrase;
    let markup = args.output.format.markup();
    if markup.is_some() && request.count {
        return Err(crate::Error::Usage(
            "a document lists the places, and --count lists none".into(),
        ));
    }
    let index = args.index.open()?;
    let history = index.phrase(&phrase, &request.search)?;
    history.notes.iter().for_each(|note| console.note(note));
    let bibliography = index.bibliography()?;
    if let Some(path) = &args.plot {
        let svg = plot_timeline(&words, &history.rates(&bibliography)?);
        crate::disk::replace(path, svg.as_bytes())?;
        console.note(&format!("wrote {}", path.display()));
    }

    let total = history.places.len();
    let shown =
        if options.has("k") && !request.count { request.search.k.min(total) } else { total };
    let is_csv = args.output.format == Format::Csv;
    let mut out = args.output.open()?;
    match (args.output.format, request.count, markup) {
        (_, _, Some(markup)) => {
            let places = history.gathered(&index, &bibliography, shown)?;
            out.bytes(&phrase_document(&index, &words, history.summary(), &places, markup)?)?;
        }
        (Format::Table, true, _) => print_rates(&mut out, &history.rates(&bibliography)?)?,
        (_, true, _) => out.rows(is_csv, history.rates(&bibliography)?.iter().map(Ok), false)?,
        (Format::Table, false, _) => {
            print_places(
                &mut out,
                &index,
                &bibliography,
                &history.gathered(&index, &bibliography, shown)?,
            )?;
        }
        (_, false, _) => {
            if is_csv {
                out.csv_header::<PlaceRow>(false)?;
            }
            let places = history.with_quoted(&index, &bibliography, shown)?;
            out.rows_in_parallel(
                is_csv,
                &places,
                |&(place, quoted)| PlaceRow::of(&bibliography, place, quoted),
                false,
            )?;
        }
    }
    out.finish()?;
    let cut = if shown < total { format!("; the first {shown} shown") } else { String::new() };
    console.note(&(history.summary() + &cut));
    Ok(())
}

/// A row for each place, and under a verse one for each of its quotations.
fn print_places(
    out: &mut Output,
    index: &Index,
    bibliography: &Bibliography,
    gathered: &[(&Place, Vec<&Place>)],
) -> Result<()> {
    let has_colour = out.has_colour();
    let cells = |place: &Place, lead: &str| {
        let marked =
            Vec::from_iter(place.words.iter().map(|&(passage, word)| WordPlace { passage, word }));
        let mut text = String::new();
        for piece in quotation(index, place.first(), &marked)? {
            text += &if piece.is_marked {
                draw::matched(has_colour, &piece.text).into()
            } else {
                printable(&piece.text)
            };
        }
        let date = bibliography.years(place.first()).map(|years| years.to_string());
        let citation = format!("{lead}{}", bibliography.range(place.first(), place.last())?);
        let exact = if place.is_exact { "yes" } else { "" };
        Ok(vec![date.unwrap_or_default(), printable(&citation).into(), exact.into(), text])
    };
    let rows = gathered.par_iter().flat_map_iter(|(place, quoting)| {
        std::iter::once(cells(place, "")).chain(quoting.iter().map(|it| cells(it, "  = ")))
    });
    let rows: Vec<Vec<String>> = rows.collect::<Result<_>>()?;
    if rows.is_empty() {
        Ok(())
    } else {
        out.painted_table(&["date", "place", "exact", "text"], &rows)
    }
}

fn print_rates(out: &mut Output, rates: &[AuthorRate]) -> Result<()> {
    let rows = rates.iter().map(|AuthorRate { author, date, count, words, per_word, .. }| {
        let date = date.clone().unwrap_or_default();
        vec![
            author.clone(),
            date,
            count.to_string(),
            words.to_string(),
            format!("{:.1}", 1e6 * per_word),
        ]
    });
    out.table(&["author", "date", "count", "words", "per million"], &Vec::from_iter(rows))
}
