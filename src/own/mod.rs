//! A scholar's own files: corrections, kept parallels and dates.
//!
//! Nothing can make them again, and people delete an index as they would a cache. So they lie beside
//! the index's folder and are named after it, as `index.kept.csv` is. The dates are read by
//! `cite`, with its own table of them.

pub(crate) mod correction;

pub(crate) mod kept;
pub(crate) mod log;
