//! How people name passages: loci, ranges, the names of works, references and selections.
//!
//! Whatever reads a locus or a range does so through [`Locus`] and [`LocusRange`], so that a
//! citation names the same passages wherever it is typed. `canon` holds the standard names of
//! authors and works; `standard` reads a typed name by them and `identity` an indexed text's, and
//! `names` brings the two together. A [`Bibliography`] holds what that table and the user know of
//! each indexed work.

mod bibliography;
mod canon;
mod citation;
#[cfg(test)]
mod corpus_tests;
mod dating;
mod facts;
mod flaws;
mod group;
mod identity;
mod locus;
mod named_works;
mod names;
mod own_names;
mod printed;
mod range;
mod reference;
mod selection;
mod split;
mod standard;
mod stretch;
mod users_works;
mod words;
mod work_loci;
mod years;

pub(crate) use bibliography::{Bibliography, ListedFacts, WorkRow};
pub(crate) use citation::Citation;
pub(crate) use locus::Locus;
pub(crate) use named_works::NamedWorks;
pub(crate) use names::Resolver;
pub(crate) use printed::PrintedReference;
pub(crate) use range::LocusRange;

#[cfg(feature = "server")]
pub(crate) use users_works::UsersRow;
pub(crate) use years::{Precedence, Years};
