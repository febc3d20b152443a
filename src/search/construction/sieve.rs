//! Rules out passages before any clause is framed, since framing is the dearest part of a search.

use std::ops::Range;

use super::pattern::{Branch, Condition, Step};
use super::stretch::Stretch;
use crate::Result;

/// Whether each word of a branch has some candidate in the lines where it may stand.
pub(super) fn may_fit(branch: &Branch, stretch: &Stretch, line: usize) -> Result<bool> {
    let mut reach = line..line + 1;
    for step in &branch.steps {
        match step {
            Step::Part { is_near: false } => reach = line..line + 1,
            Step::Part { is_near: true } => reach = line.saturating_sub(1)..line + 2,
            Step::NextLine => reach = reach.start + 1..reach.end + 1,
            Step::Word(conditions) if !has_candidate(conditions, stretch, &reach)? => {
                return Ok(false);
            }
            _ => {}
        }
    }
    Ok(true)
}

fn has_candidate(
    conditions: &[Condition],
    stretch: &Stretch,
    reach: &Range<usize>,
) -> Result<bool> {
    let (cheap, dear) = conditions.split_at(conditions.partition_point(Condition::is_cheap));
    for line in reach.start..reach.end.min(stretch.lines()) {
        for word in stretch.span(line) {
            if stretch.meets(cheap, line, word)? && stretch.may_meet(dear, word)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
