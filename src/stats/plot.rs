//! Pictures of label counts, as SVG documents.

use super::blocks::{Per, interval};
use super::counts::Counts;
use super::difference::{Difference, Subject};
use super::svg::{Anchor, Axis, COLOURS, Frame, INK, Line, LineChart, MARGIN, Svg};
use crate::grammar::Label;
use crate::{Error, Result};

fn rate(counts: &Counts, label: Label, per: Per) -> f64 {
    let row = counts.row(label);
    if per == Per::Word { row.per_word } else { row.per_passage }
}

fn check_colours(series: usize) -> Result<()> {
    if series <= COLOURS.len() {
        return Ok(());
    }
    Err(Error::request(format!(
        "a plot can tell {} texts apart, not {series}; select fewer, or pool them with \
         `--by selection`",
        COLOURS.len()
    )))
}

/// A bar for each label in each part. Given the `differences` of two parts, the labels come in
/// that order, and each has its effect and interval beside it.
pub(crate) fn plot_labels(
    counts: &[Counts],
    labels: &[Label],
    differences: &[Difference],
    per: Per,
) -> Result<String> {
    check_colours(counts.len())?;
    let ranked = differences.iter().filter_map(|difference| match difference.subject {
        Subject::Label(label) => Some(label),
        Subject::Pattern(_) => None,
    });
    let labels = if differences.is_empty() { labels.to_vec() } else { ranked.collect() };
    let names: Vec<String> = counts.iter().map(|counts| counts.part.name()).collect();
    let legend: Vec<&str> = names.iter().map(String::as_str).collect();
    let width = if differences.is_empty() { 600.0 } else { 940.0 };
    let (mut svg, top) = Svg::new(&format!("Labels per {}", per.name()), width, &legend);

    let step = 8.0 * counts.len() as f64 + 8.0;
    let frame = Frame { left: 110.0, top, width: 440.0, height: step * labels.len() as f64 };
    let rates = |label| counts.iter().map(move |counts| rate(counts, label, per));
    let highest = labels.iter().flat_map(|&label| rates(label)).fold(0.0, f64::max);
    let axis = Axis::linear(&format!("count per {}", per.name()), 0.0, highest);
    axis.draw_below(&mut svg, frame);
    for (at, &label) in labels.iter().enumerate() {
        let top = top + step * at as f64;
        svg.text([frame.left - 8.0, top + step / 2.0 + 4.0], Anchor::End, label.name());
        for (nth, (rate, colour)) in rates(label).zip(COLOURS).enumerate() {
            let (top, width) = (top + 4.0 + 8.0 * nth as f64, axis.x(frame, rate) - frame.left);
            svg.bar(Frame { top, width, height: 7.5, ..frame }, colour);
        }
    }
    if !differences.is_empty() {
        draw_effects(&mut svg, differences, Frame { left: 600.0, width: 310.0, ..frame });
    }
    Ok(svg.finish(top + frame.height + 66.0))
}

/// Each effect is in the colour of the selection that has more.
fn draw_effects(svg: &mut Svg, differences: &[Difference], frame: Frame) {
    let reach = |it: &Difference| it.effect_interval.into_iter().flatten().chain([it.effect]);
    let widest = differences.iter().flat_map(reach).map(f64::abs).fold(0.01, f64::max);
    let axis = Axis::linear("effect, with its 95% interval", -widest, widest);
    axis.draw_below(svg, frame);
    let (zero, bottom) = (axis.x(frame, 0.0), frame.top + frame.height);
    svg.line(&[[zero, frame.top], [zero, bottom]], INK, 1.0);
    svg.text([zero, bottom + 50.0], Anchor::Middle, "hollow: no clear difference");
    for (at, difference) in differences.iter().enumerate() {
        let y = frame.top + frame.height * (at as f64 + 0.5) / differences.len() as f64;
        let colour = COLOURS[usize::from(difference.effect < 0.0)];
        if let Some(ends) = difference.effect_interval {
            svg.line(&ends.map(|end| [axis.x(frame, end), y]), colour, 2.0);
        }
        svg.dot([axis.x(frame, difference.effect), y], 3.5, colour, difference.clear);
    }
}

/// Each label's course through the books, from counts by book: a panel a label, a line a work.
pub(crate) fn plot_books(counts: &[Counts], labels: &[Label], per: Per) -> Result<String> {
    fn book(counts: &Counts) -> &str {
        counts.part.book.as_deref().unwrap_or("–")
    }
    let works: Vec<&[Counts]> = counts.chunk_by(|a, b| a.part.title == b.part.title).collect();
    check_colours(works.len())?;
    // Books without a number, such as prefaces, come first, in the order of the text.
    let mut seen = std::collections::BTreeSet::new();
    let mut books: Vec<&str> = counts.iter().map(book).filter(|&book| seen.insert(book)).collect();
    books.sort_by_key(|book| book.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok());

    let mut lines: Vec<Vec<Line>> = labels.iter().map(|_| Vec::new()).collect();
    for work in &works {
        let new = || Line { name: work[0].part.title.clone(), points: vec![], intervals: vec![] };
        let mut own: Vec<Line> = labels.iter().map(|_| new()).collect();
        for (x, name) in books.iter().enumerate() {
            let Some(counts) = work.iter().find(|counts| book(counts) == *name) else { continue };
            let resampler = counts.blocks.resampler(per);
            for (line, &label) in own.iter_mut().zip(labels) {
                line.points.push([x as f64, rate(counts, label, per)]);
                let ends = resampler.rates(counts.by_block(label)).map(interval);
                line.intervals.extend(ends.map(|[low, high]| [x as f64, low, high]));
            }
        }
        lines.iter_mut().zip(own).for_each(|(lines, line)| lines.push(line));
    }
    let chart = |(label, lines): (&Label, Vec<Line>)| {
        let points = lines.iter().flat_map(|line| &line.points).map(|point| point[1]);
        let highs = lines.iter().flat_map(|line| &line.intervals).map(|ends| ends[2]);
        let highest = points.chain(highs).fold(0.0, f64::max);
        let y = Axis::linear(&format!("per {}", per.name()), 0.0, highest);
        LineChart { title: label.to_string(), x: Axis::named("book", &books), y, lines }
    };
    let mut charts: Vec<LineChart> = labels.iter().zip(lines).map(chart).collect();
    const SUBJECT: &str = "through the books, with 95% intervals";
    if let [chart] = &mut charts[..] {
        chart.title = format!("{} {SUBJECT}", chart.title);
        return Ok(chart.to_svg());
    }

    const PANEL: [f64; 2] = [350.0, 220.0];
    let columns = if charts.len() <= 4 { 2 } else { 3 };
    let legend: Vec<&str> = works.iter().map(|work| &*work[0].part.title).collect();
    let width = PANEL[0] * columns as f64 + MARGIN;
    let (mut svg, top) = Svg::new(&format!("Labels {SUBJECT}"), width, &legend);
    for (at, chart) in charts.iter().enumerate() {
        let left = 76.0 + PANEL[0] * (at % columns) as f64;
        let top = top + 28.0 + PANEL[1] * (at / columns) as f64;
        svg.text([left, top - 10.0], Anchor::Heading, &chart.title);
        chart.draw(&mut svg, Frame { left, top, width: PANEL[0] - 80.0, height: PANEL[1] - 76.0 });
    }
    Ok(svg.finish(top + PANEL[1] * charts.len().div_ceil(columns) as f64))
}
