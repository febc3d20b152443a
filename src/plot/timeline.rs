//! When each author has a phrase.

use super::axis::Axis;
use super::svg::{Anchor, COLOURS, Frame, MARGIN, Svg, width_of};
use crate::search::AuthorRate;

const ROW_HEIGHT: f64 = 20.0;
const TIME_WIDTH: f64 = 560.0;
const LARGEST_DOT: f64 = 9.0;

/// A row for each author: a line for the years of the works that have it, and a dot for how often.
pub(crate) fn plot_timeline(words: &str, rates: &[AuthorRate]) -> String {
    let left = 2.0 * MARGIN + rates.iter().map(|it| width_of(&it.author)).fold(0.0, f64::max);
    let (mut svg, _) = Svg::new(
        &format!("“{words}”: its places by author and date"),
        left + TIME_WIDTH + 4.0 * MARGIN,
        &[],
    );
    let frame =
        Frame { left, top: 44.0, width: TIME_WIDTH, height: ROW_HEIGHT * rates.len() as f64 };
    let years = rates.iter().flat_map(|it| it.found_in).flatten();
    let axis =
        years.clone().min().zip(years.max()).map(|(first, last)| Axis::of_years(first, last));
    axis.iter().for_each(|axis| axis.draw_below(&mut svg, frame));
    let most = rates.iter().map(|it| it.count).max().unwrap_or(1) as f64;
    for (row, rate) in rates.iter().enumerate() {
        let y = frame.top + ROW_HEIGHT * (row as f64 + 0.5);
        svg.text([left - MARGIN, y + 4.0], Anchor::End, &rate.author);
        let Some((axis, years)) = axis.as_ref().zip(rate.found_in) else {
            svg.text([left, y + 4.0], Anchor::Start, &format!("{}, undated", rate.count));
            continue;
        };
        let [first, last] = years.map(|year| axis.x(frame, year.into()));
        let (middle, radius) = (
            (first + last) / 2.0,
            (LARGEST_DOT * (rate.count as f64 / most).sqrt()).max(2.5).round(),
        );
        svg.line(&[[first, y], [last, y]], COLOURS[0], 2.0);
        svg.dot([middle, y], radius, COLOURS[0], true);
        svg.text(
            [last.max(middle + radius) + 5.0, y + 4.0],
            Anchor::Start,
            &rate.count.to_string(),
        );
    }
    svg.finish(frame.top + frame.height + 2.0 * MARGIN)
}
