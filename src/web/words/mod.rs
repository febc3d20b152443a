//! What the page says of a word or a verse.

mod note;
mod scansion;

pub(super) use scansion::ScannedLine;

use super::{Routes, endpoint, texts};

pub(super) fn routes() -> Routes {
    Routes::new()
        .route("/api/word", endpoint(note::word))
        .route("/api/headwords", endpoint(note::headwords))
        .route("/api/scansion", endpoint(texts::scansion))
}
