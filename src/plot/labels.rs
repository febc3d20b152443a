//! Bars for the rates of labels, and the effects between two selections.

use super::axis::Axis;
use super::svg::{Anchor, COLOURS, Frame, INK, Svg, check_colours};
use crate::Result;
use crate::grammar::Label;
use crate::stats::{Choice, ComparedItem, Difference, LabelCounts, RateUnit};

/// A bar for each label in each part. Given the `differences` of two parts, the labels come in
/// that order, and each has its effect and interval beside it.
pub(crate) fn plot_labels(
    counts: &[LabelCounts],
    labels: &[Label],
    differences: &[Difference],
    unit: RateUnit,
) -> Result<String> {
    check_colours(counts.len())?;
    let ranked = differences.iter().filter_map(|difference| match difference.item {
        ComparedItem::Label(label) => Some(label),
        ComparedItem::Pattern(_) => None,
    });
    let labels = if differences.is_empty() { labels.to_vec() } else { ranked.collect() };
    let legend: Vec<&str> = counts.iter().map(|counts| &*counts.part.heading).collect();
    let width = if differences.is_empty() { 600.0 } else { 940.0 };
    let (mut svg, top) = Svg::new(&format!("Labels per {}", unit.name()), width, &legend);

    let step = 8.0 * counts.len() as f64 + 8.0;
    let frame = Frame { left: 110.0, top, width: 440.0, height: step * labels.len() as f64 };
    let highest = labels.iter().flat_map(|&label| rates(counts, label, unit)).fold(0.0, f64::max);
    let axis = Axis::linear(&format!("count per {}", unit.name()), 0.0, highest);
    axis.draw_below(&mut svg, frame);
    for (at, &label) in labels.iter().enumerate() {
        let top = top + step * at as f64;
        svg.text([frame.left - 8.0, top + step / 2.0 + 4.0], Anchor::End, label.name());
        for (nth, (rate, colour)) in rates(counts, label, unit).zip(COLOURS).enumerate() {
            let top = top + 4.0 + 8.0 * nth as f64;
            let width = axis.x(frame, rate) - frame.left;
            svg.bar(Frame { top, width, height: 7.5, ..frame }, colour);
        }
    }
    if !differences.is_empty() {
        draw_effects(&mut svg, differences, Frame { left: 600.0, width: 310.0, ..frame });
    }
    Ok(svg.finish(top + frame.height + 66.0))
}

fn rates(parts: &[LabelCounts], label: Label, unit: RateUnit) -> impl Iterator<Item = f64> {
    parts.iter().map(move |counts| counts.frequency(label).per(unit))
}

/// Each effect is in the colour of the selection that has more.
fn draw_effects(svg: &mut Svg, differences: &[Difference], frame: Frame) {
    let effects = differences.iter().map(|difference| difference.effect);
    let ends = differences.iter().filter_map(|difference| difference.effect_interval).flatten();
    let widest = effects.chain(ends).map(f64::abs).fold(0.01, f64::max);
    let axis = Axis::linear("effect, with its 95% interval", -widest, widest);
    axis.draw_below(svg, frame);
    let zero = axis.x(frame, 0.0);
    let bottom = frame.top + frame.height;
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
