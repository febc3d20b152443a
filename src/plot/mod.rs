//! The pictures of `stats` and `eval`, as SVG documents.

mod axis;
#[cfg(feature = "cli")]
mod books;
#[cfg(feature = "cli")]
mod labels;
mod line_chart;
mod recall;
mod svg;

#[cfg(feature = "cli")]
pub(crate) use books::plot_books;
#[cfg(feature = "cli")]
pub(crate) use labels::plot_labels;
