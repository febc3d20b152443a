//! How people name passages: loci, ranges, the names of works, references and selections.
//!
//! Whatever reads a locus or a range does so through [`Locus`] and [`LocusRange`], so that a
//! citation names the same passages wherever it is typed.

mod citation;
mod locus;
mod names;
mod range;
mod reference;
mod selection;
mod stored;

pub(crate) use citation::Citation;
pub(crate) use locus::Locus;
pub(crate) use range::LocusRange;
