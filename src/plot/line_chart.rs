//! Lines over two axes, each in the band of its intervals.

use super::axis::Axis;
use super::svg::{COLOURS, Frame, Svg};

/// One line of a [`LineChart`].
#[derive(Clone)]
pub(super) struct Series {
    name: String,
    /// `[x, y]`, from left to right.
    points: Vec<[f64; 2]>,
    /// `[x, low, high]` for each point that has an interval.
    intervals: Vec<[f64; 3]>,
}

impl Series {
    pub fn new(name: &str) -> Series {
        Series { name: name.to_owned(), points: Vec::new(), intervals: Vec::new() }
    }

    /// Adds a point to the right of the others.
    pub fn push(&mut self, x: f64, y: f64, interval: Option<[f64; 2]>) {
        self.points.push([x, y]);
        if let Some([low, high]) = interval {
            self.intervals.push([x, low, high]);
        }
    }

    /// The highest value that a point or an interval reaches, or else 0.
    pub fn highest(&self) -> f64 {
        let points = self.points.iter().map(|&[_, y]| y);
        let highs = self.intervals.iter().map(|&[_, _, high]| high);
        points.chain(highs).fold(0.0, f64::max)
    }
}

/// Lines over two axes, in the order of [`COLOURS`].
pub(super) struct LineChart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

impl LineChart {
    /// The chart as a document of its own, with its title and a legend.
    pub fn to_svg(&self) -> String {
        let names: Vec<&str> = self.series.iter().map(|series| &*series.name).collect();
        let (mut svg, top) = Svg::new(&self.title, 760.0, &names);
        self.draw(&mut svg, Frame { left: 76.0, top: top + 8.0, width: 654.0, height: 340.0 });
        svg.finish(top + 400.0)
    }

    /// Where values fall in the picture.
    fn place(&self, frame: Frame, values: impl Iterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
        values.map(|[x, y]| [self.x.x(frame, x), self.y.y(frame, y)]).collect()
    }

    /// The axes stand outside the frame.
    pub fn draw(&self, svg: &mut Svg, frame: Frame) {
        self.y.draw_beside(svg, frame);
        self.x.draw_below(svg, frame);
        for (series, colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
            let lows = series.intervals.iter().map(|&[x, low, _]| [x, low]);
            let highs = series.intervals.iter().rev().map(|&[x, _, high]| [x, high]);
            let band = self.place(frame, lows.chain(highs));
            if !band.is_empty() {
                // The stroke keeps a band of one point in sight.
                let style = format!(r#"fill="{colour}" stroke="{colour}" opacity="0.16""#);
                svg.shape("polygon", &band, &style);
            }
            let points = self.place(frame, series.points.iter().copied());
            svg.line(&points, colour, 1.8);
            if points.len() as f64 * 12.0 < frame.width {
                for point in points {
                    svg.dot(point, 2.2, colour, true);
                }
            }
        }
    }
}
