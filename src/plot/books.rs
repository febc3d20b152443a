//! The course of labels through the books of works.

use std::collections::BTreeSet;

use super::axis::Axis;
use super::line_chart::{LineChart, Series};
use super::svg::{Anchor, Frame, MARGIN, Svg, check_colours};
use crate::Result;
use crate::grammar::Label;
use crate::stats::{Choice, LabelCounts, RateUnit};

const TITLE_END: &str = "through the books, with 95% intervals";
const PANEL_WIDTH: f64 = 350.0;
const PANEL_HEIGHT: f64 = 220.0;

/// From counts by book, a chart for each label, with a line for each work.
pub(crate) fn plot_books(
    counts: &[LabelCounts],
    labels: &[Label],
    unit: RateUnit,
) -> Result<String> {
    let works: Vec<&[LabelCounts]> = counts
        .chunk_by(|a, b| (&a.part.work, &a.part.title) == (&b.part.work, &b.part.title))
        .collect();
    check_colours(works.len())?;
    let books = books_in_order(counts);
    let mut series_by_label: Vec<Vec<Series>> = vec![Vec::new(); labels.len()];
    for work in &works {
        for (all, series) in
            series_by_label.iter_mut().zip(series_of_work(work, &books, labels, unit))
        {
            all.push(series);
        }
    }
    let mut charts = Vec::new();
    for (label, series) in labels.iter().zip(series_by_label) {
        let highest = series.iter().map(Series::highest).fold(0.0, f64::max);
        let y = Axis::linear(&format!("per {}", unit.name()), 0.0, highest);
        charts.push(LineChart {
            title: label.to_string(),
            x: Axis::named("book", &books),
            y,
            series,
        });
    }
    if let [chart] = &mut charts[..] {
        chart.title = format!("{} {TITLE_END}", chart.title);
        return Ok(chart.to_svg());
    }
    let legend: Vec<&str> = works.iter().map(|work| &*work[0].part.title).collect();
    Ok(draw_panels(&charts, &legend))
}

fn book_name(counts: &LabelCounts) -> &str {
    counts.part.book.as_deref().unwrap_or("–")
}

/// Books without a number, such as prefaces, come first, in the order of the text.
fn books_in_order(counts: &[LabelCounts]) -> Vec<&str> {
    let mut seen = BTreeSet::new();
    let mut books: Vec<&str> =
        counts.iter().map(book_name).filter(|&book| seen.insert(book)).collect();
    books.sort_by_key(|book| book.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok());
    books
}

/// One work's series for each label, over those of `books` that it has.
fn series_of_work(
    work: &[LabelCounts],
    books: &[&str],
    labels: &[Label],
    unit: RateUnit,
) -> Vec<Series> {
    let mut by_label = vec![Series::new(&work[0].part.title); labels.len()];
    for (position, &book) in books.iter().enumerate() {
        let Some(counts) = work.iter().find(|counts| book_name(counts) == book) else { continue };
        let intervals = counts.intervals(labels, unit);
        for (at, &label) in labels.iter().enumerate() {
            by_label[at].push(position as f64, counts.frequency(label).per(unit), intervals[at]);
        }
    }
    by_label
}

fn draw_panels(charts: &[LineChart], legend: &[&str]) -> String {
    let columns = if charts.len() <= 4 { 2 } else { 3 };
    let width = PANEL_WIDTH * columns as f64 + MARGIN;
    let (mut svg, top) = Svg::new(&format!("Labels {TITLE_END}"), width, legend);
    for (at, chart) in charts.iter().enumerate() {
        let frame = Frame {
            left: 76.0 + PANEL_WIDTH * (at % columns) as f64,
            top: top + 28.0 + PANEL_HEIGHT * (at / columns) as f64,
            width: PANEL_WIDTH - 80.0,
            height: PANEL_HEIGHT - 76.0,
        };
        svg.text([frame.left, frame.top - 10.0], Anchor::Heading, &chart.title);
        chart.draw(&mut svg, frame);
    }
    svg.finish(top + PANEL_HEIGHT * charts.len().div_ceil(columns) as f64)
}
