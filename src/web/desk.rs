//! A line's parallels of each kind, and the margin of a book.

use super::Routes;

pub(super) fn routes() -> Routes {
    Routes::new()
}
