//! Just enough SVG for charts: escaped text, shapes and a legend.

use crate::setting::Setting;
use crate::{Error, Result};

/// Okabe and Ito's colours, which the colour-blind can tell apart, without their pale yellow.
pub(super) const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888"];
pub(super) const INK: &str = "#222222";
/// A generous width for one character of ordinary text.
const CHARACTER_WIDTH: f64 = 7.0;
pub(super) const MARGIN: f64 = 20.0;

/// Refuses more texts than there are colours.
pub(super) fn check_colours(texts: usize) -> Result<()> {
    if texts <= COLOURS.len() {
        return Ok(());
    }
    Err(Error::request(format!(
        "a plot can tell {} texts apart, not {texts}; select fewer, or pool them with {}",
        COLOURS.len(),
        Setting::BySelection
    )))
}

fn is_unfit_for_xml(c: char) -> bool {
    c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Text as XML character data. What XML cannot hold is replaced.
fn escape(text: &str) -> String {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    escaped.replace(is_unfit_for_xml, "\u{fffd}")
}

pub(super) fn width_of(text: &str) -> f64 {
    text.chars().count() as f64 * CHARACTER_WIDTH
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
        let mut x = MARGIN;
        let mut y = 52.0;
        for (name, colour) in legend.iter().zip(COLOURS.iter().cycle()) {
            if x > MARGIN && x + 18.0 + width_of(name) > width - MARGIN {
                x = MARGIN;
                y += 20.0;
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

    pub fn shape(&mut self, element: &str, points: &[[f64; 2]], style: &str) {
        let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        self.body += &format!("<{element} points=\"{}\" {style}/>\n", points.join(" "));
    }

    pub fn line(&mut self, points: &[[f64; 2]], colour: &str, width: f64) {
        let style = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#);
        self.shape("polyline", points, &style);
    }

    pub fn bar(&mut self, Frame { left, top, width, height }: Frame, colour: &str) {
        let right = left + width;
        let bottom = top + height;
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
