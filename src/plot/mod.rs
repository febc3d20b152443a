//! The pictures of `stats` and `eval`, as SVG documents.

mod axis;
mod books;
mod labels;
mod line_chart;
mod recall;
mod svg;

pub(crate) use books::plot_books;
pub(crate) use labels::plot_labels;
