//! The commands' work on scenes, as against single lines.

pub(super) mod compare;
pub(super) mod eval;
pub(super) mod query;
mod side_by_side;
