//! The pictures of `stats`, `phrase` and `eval`, as SVG documents.

mod axis;
#[cfg(feature = "cli")]
mod books;
#[cfg(feature = "cli")]
mod labels;
mod line_chart;
mod recall;
mod svg;
#[cfg(feature = "cli")]
mod timeline;

#[cfg(feature = "cli")]
pub(crate) use books::plot_books;
#[cfg(feature = "cli")]
pub(crate) use labels::plot_labels;
#[cfg(feature = "cli")]
pub(crate) use timeline::plot_timeline;
