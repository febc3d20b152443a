//! The axes of a chart.

use super::svg::{Anchor, Frame, INK, Svg, width_of};

const GRID: &str = "#e2e2e2";

/// A scale with its title and its marks.
pub(super) struct Axis {
    title: String,
    ends: [f64; 2],
    /// Applied to a value before it is placed between the ends.
    transform: fn(f64) -> f64,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Widens the range to round numbers.
    pub fn linear(title: &str, low: f64, high: f64) -> Axis {
        let span = if high > low { high - low } else { 1.0 };
        let power = 10f64.powf((span / 5.0).log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|step| step * power);
        let step = steps.into_iter().find(|step| span / step < 6.0).unwrap_or(10.0 * power);
        let first = (low / step + 1e-9).floor();
        let last = ((low + span) / step - 1e-9).ceil();
        let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        let values = (first as i64..=last as i64).map(|at| at as f64 * step);
        let ticks = values.map(|value| (value, format!("{value:.decimals$}"))).collect();
        Axis {
            title: title.into(),
            ends: [first * step, last * step],
            transform: |value| value,
            ticks,
        }
    }

    /// Years, of which those BC are negative.
    pub fn of_years(first: i32, last: i32) -> Axis {
        let mut axis = Axis::linear("", first.into(), last.max(first + 10).into());
        for (year, name) in &mut axis.ticks {
            *name = if *year < 0.0 {
                format!("{} BC", -*year)
            } else {
                format!("AD {}", year.max(1.0))
            };
        }
        axis
    }

    /// From 1 to `high`, with a mark at each power of ten.
    pub fn logarithmic(title: &str, high: f64) -> Axis {
        let last = high.max(10.0).log10();
        let values = (0..=last as i32).map(|power| 10f64.powi(power));
        let ticks = values.map(|value| (value, format!("{value:.0}"))).collect();
        Axis {
            title: title.into(),
            ends: [0.0, last],
            transform: |value| value.max(1.0).log10(),
            ticks,
        }
    }

    /// The names stand at 0, 1, 2 and so on.
    pub fn named(title: &str, names: &[&str]) -> Axis {
        let ticks = names.iter().enumerate().map(|(at, &name)| (at as f64, name.into())).collect();
        Axis {
            title: title.into(),
            ends: [-0.5, names.len() as f64 - 0.5],
            transform: |at| at,
            ticks,
        }
    }

    fn fraction_along(&self, value: f64) -> f64 {
        ((self.transform)(value) - self.ends[0]) / (self.ends[1] - self.ends[0])
    }

    pub fn x(&self, frame: Frame, value: f64) -> f64 {
        frame.left + frame.width * self.fraction_along(value)
    }

    pub fn y(&self, frame: Frame, value: f64) -> f64 {
        frame.top + frame.height * (1.0 - self.fraction_along(value))
    }

    /// Draws the axis under a frame, with as many of its marks as have room.
    pub fn draw_below(&self, svg: &mut Svg, frame: Frame) {
        let bottom = frame.top + frame.height;
        let widest = self.ticks.iter().map(|(_, name)| width_of(name)).fold(0.0, f64::max);
        let every = ((widest + 6.0) * self.ticks.len() as f64 / frame.width).ceil().max(1.0);
        for (value, name) in self.ticks.iter().step_by(every as usize) {
            let x = self.x(frame, *value);
            svg.line(&[[x, frame.top], [x, bottom]], GRID, 1.0);
            svg.text([x, bottom + 16.0], Anchor::Middle, name);
        }
        svg.line(&[[frame.left, bottom], [frame.left + frame.width, bottom]], INK, 1.0);
        svg.text([frame.left + frame.width / 2.0, bottom + 34.0], Anchor::Middle, &self.title);
    }

    pub fn draw_beside(&self, svg: &mut Svg, frame: Frame) {
        for (value, name) in &self.ticks {
            let y = self.y(frame, *value);
            svg.line(&[[frame.left, y], [frame.left + frame.width, y]], GRID, 1.0);
            svg.text([frame.left - 6.0, y + 4.0], Anchor::End, name);
        }
        svg.text([frame.left - 48.0, frame.top + frame.height / 2.0], Anchor::Upright, &self.title);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marks(axis: Axis) -> Vec<String> {
        axis.ticks.into_iter().map(|(_, name)| name).collect()
    }

    #[test]
    fn axes_have_round_marks_that_span_their_values() {
        assert_eq!(marks(Axis::linear("", 0.0, 0.37)), ["0.0", "0.1", "0.2", "0.3", "0.4"]);
        assert_eq!(
            marks(Axis::linear("", -30.0, 70.0)),
            ["-40", "-20", "0", "20", "40", "60", "80"]
        );
        assert_eq!(marks(Axis::linear("", 0.0, 0.0)), marks(Axis::linear("", 0.0, 1.0)));
        assert_eq!(marks(Axis::logarithmic("", 2500.0)), ["1", "10", "100", "1000"]);
    }
}
