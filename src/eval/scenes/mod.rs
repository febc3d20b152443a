//! How often a search for a listed scene finds scenes of its type.
//! `docs/methods/evaluation.md` has the protocol.

mod figures;
mod list;
mod trials;

pub(crate) use figures::SceneFigure;
pub(crate) use list::SceneList;
#[cfg(feature = "train")]
pub(crate) use list::TypedStretch;
pub(crate) use trials::{SceneEvaluation, SceneReport};
