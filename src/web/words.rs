//! What the page says of a word or a verse.

use super::Routes;

pub(super) fn routes() -> Routes {
    Routes::new()
}
