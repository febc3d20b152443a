//! Just enough SVG for charts: escaped text, axes, a legend and a line chart.

/// Okabe and Ito's colours, which the colour-blind can tell apart, without their pale yellow.
pub(crate) const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888"];
pub(super) const INK: &str = "#222222";
const GRID: &str = "#e2e2e2";
/// A generous width for one character of ordinary text.
const CHARACTER: f64 = 7.0;
pub(super) const MARGIN: f64 = 20.0;

/// Text as XML character data. What XML cannot hold is replaced.
fn escape(text: &str) -> String {
    let unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(unfit, "\u{fffd}")
}

fn width_of(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER
}

/// How text stands to its point.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// In bold, from the point.
    Heading,
    /// Centred, and running up the page.
    Upright,
}

/// A rectangle of the picture.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// A picture being drawn. It grows to the right to hold its headings.
pub(super) struct Svg {
    title: String,
    width: f64,
    body: String,
}

impl Svg {
    /// Starts with a heading and a legend in the order of [`COLOURS`], and says where they end.
    pub fn new(title: &str, width: f64, legend: &[&str]) -> (Svg, f64) {
        let mut svg = Svg { title: escape(title), width, body: String::new() };
        svg.text([MARGIN, 28.0], Anchor::Heading, title);
        let (mut x, mut y) = (MARGIN, 52.0);
        for (name, colour) in legend.iter().zip(COLOURS.iter().cycle()) {
            if x > MARGIN && x + 18.0 + width_of(name) > width - MARGIN {
                (x, y) = (MARGIN, y + 20.0);
            }
            svg.bar(Frame { left: x, top: y - 10.0, width: 12.0, height: 12.0 }, colour);
            svg.text([x + 18.0, y], Anchor::Start, name);
            x += 36.0 + width_of(name);
        }
        (svg, y + 16.0)
    }

    pub fn text(&mut self, [x, y]: [f64; 2], anchor: Anchor, text: &str) {
        let style = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.into(),
            Anchor::End => r#" text-anchor="end""#.into(),
            Anchor::Heading => r#" font-size="14" font-weight="bold""#.into(),
            Anchor::Upright => format!(r#" text-anchor="middle" transform="rotate(-90 {x} {y})""#),
        };
        match anchor {
            Anchor::Start => self.width = self.width.max(x + width_of(text)),
            Anchor::Heading => self.width = self.width.max(x + 1.2 * width_of(text)),
            _ => {}
        }
        self.body += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\"{style}>{}</text>\n", escape(text));
    }

    fn shape(&mut self, element: &str, points: &[[f64; 2]], style: &str) {
        let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        self.body += &format!("<{element} points=\"{}\" {style}/>\n", points.join(" "));
    }

    pub fn line(&mut self, points: &[[f64; 2]], colour: &str, width: f64) {
        let style = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#);
        self.shape("polyline", points, &style);
    }

    pub fn bar(&mut self, Frame { left, top, width, height }: Frame, colour: &str) {
        let (right, bottom) = (left + width, top + height);
        let corners = [[left, top], [right, top], [right, bottom], [left, bottom]];
        self.shape("polygon", &corners, &format!(r#"fill="{colour}""#));
    }

    pub fn dot(&mut self, [x, y]: [f64; 2], radius: f64, colour: &str, filled: bool) {
        let fill = if filled { colour } else { "white" };
        self.body += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{fill}\" stroke=\"{colour}\"/>\n"
        );
    }

    /// The whole document.
    pub fn finish(self, height: f64) -> String {
        let Svg { title, width, body } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{width:.0}\" \
             height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\" fill=\"{INK}\">\n\
             <title>{title}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             {body}</svg>\n"
        )
    }
}

/// A scale with its title and its marks.
pub(crate) struct Axis {
    title: String,
    ends: [f64; 2],
    /// Applied to a value before it is placed between the ends.
    warp: fn(f64) -> f64,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Widens the range to round numbers.
    pub fn linear(title: &str, low: f64, high: f64) -> Axis {
        let span = if high > low { high - low } else { 1.0 };
        let power = 10f64.powf((span / 5.0).log10().floor());
        let steps = [1.0, 2.0, 5.0].into_iter().map(|step| step * power);
        let step = steps.into_iter().find(|step| span / step < 6.0).unwrap_or(10.0 * power);
        let (first, last) = ((low / step + 1e-9).floor(), ((low + span) / step - 1e-9).ceil());
        let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        let values = (first as i64..=last as i64).map(|at| at as f64 * step);
        let ticks = values.map(|value| (value, format!("{value:.decimals$}"))).collect();
        Axis { title: title.into(), ends: [first * step, last * step], warp: |value| value, ticks }
    }

    /// From 1 to `high`, with a mark at each power of ten.
    pub fn logarithmic(title: &str, high: f64) -> Axis {
        let last = high.max(10.0).log10();
        let values = (0..=last as i32).map(|power| 10f64.powi(power));
        let ticks = values.map(|value| (value, format!("{value:.0}"))).collect();
        Axis { title: title.into(), ends: [0.0, last], warp: |value| value.max(1.0).log10(), ticks }
    }

    /// The names stand at 0, 1, 2 and so on.
    pub(super) fn named(title: &str, names: &[&str]) -> Axis {
        let ticks = names.iter().enumerate().map(|(at, &name)| (at as f64, name.into())).collect();
        Axis { title: title.into(), ends: [-0.5, names.len() as f64 - 0.5], warp: |at| at, ticks }
    }

    fn share(&self, value: f64) -> f64 {
        ((self.warp)(value) - self.ends[0]) / (self.ends[1] - self.ends[0])
    }

    pub(super) fn x(&self, frame: Frame, value: f64) -> f64 {
        frame.left + frame.width * self.share(value)
    }

    fn y(&self, frame: Frame, value: f64) -> f64 {
        frame.top + frame.height * (1.0 - self.share(value))
    }

    /// Draws the axis under a frame, with as many of its marks as have room.
    pub(super) fn draw_below(&self, svg: &mut Svg, frame: Frame) {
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

    fn draw_beside(&self, svg: &mut Svg, frame: Frame) {
        for (value, name) in &self.ticks {
            let y = self.y(frame, *value);
            svg.line(&[[frame.left, y], [frame.left + frame.width, y]], GRID, 1.0);
            svg.text([frame.left - 6.0, y + 4.0], Anchor::End, name);
        }
        svg.text([frame.left - 48.0, frame.top + frame.height / 2.0], Anchor::Upright, &self.title);
    }
}

/// One series of a [`LineChart`].
pub(crate) struct Line {
    pub name: String,
    /// `[x, y]`, from left to right.
    pub points: Vec<[f64; 2]>,
    /// `[x, low, high]` for each point that has an interval.
    pub intervals: Vec<[f64; 3]>,
}

/// Lines over two axes, in the order of [`COLOURS`].
pub(crate) struct LineChart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Line>,
}

impl LineChart {
    /// The chart as a document of its own, with its title and a legend.
    pub fn to_svg(&self) -> String {
        let names: Vec<&str> = self.lines.iter().map(|line| &*line.name).collect();
        let (mut svg, top) = Svg::new(&self.title, 760.0, &names);
        self.draw(&mut svg, Frame { left: 76.0, top: top + 8.0, width: 654.0, height: 340.0 });
        svg.finish(top + 400.0)
    }

    /// The axes stand outside the frame.
    pub(super) fn draw(&self, svg: &mut Svg, frame: Frame) {
        self.y.draw_beside(svg, frame);
        self.x.draw_below(svg, frame);
        let place = |[x, y]: [f64; 2]| [self.x.x(frame, x), self.y.y(frame, y)];
        for (line, colour) in self.lines.iter().zip(COLOURS.iter().cycle()) {
            let lows = line.intervals.iter().map(|&[x, low, _]| [x, low]);
            let highs = line.intervals.iter().rev().map(|&[x, _, high]| [x, high]);
            let band: Vec<_> = lows.chain(highs).map(place).collect();
            if !band.is_empty() {
                // The stroke keeps a band of one point in sight.
                let style = format!(r#"fill="{colour}" stroke="{colour}" opacity="0.16""#);
                svg.shape("polygon", &band, &style);
            }
            let points: Vec<_> = line.points.iter().copied().map(place).collect();
            svg.line(&points, colour, 1.8);
            if points.len() as f64 * 12.0 < frame.width {
                points.iter().for_each(|&point| svg.dot(point, 2.2, colour, true));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_have_round_marks_that_span_their_values() {
        let marks = |axis: Axis| axis.ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>();
        assert_eq!(marks(Axis::linear("", 0.0, 0.37)), ["0.0", "0.1", "0.2", "0.3", "0.4"]);
        assert_eq!(
            marks(Axis::linear("", -30.0, 70.0)),
            ["-40", "-20", "0", "20", "40", "60", "80"]
        );
        assert_eq!(marks(Axis::linear("", 0.0, 0.0)), marks(Axis::linear("", 0.0, 1.0)));
        assert_eq!(marks(Axis::logarithmic("", 2500.0)), ["1", "10", "100", "1000"]);
    }
}
