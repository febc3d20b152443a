//! Makes one entry of the hits that belong together.
//!
//! A borrowing of three lines is found from each of them. Two hits belong together if their spans
//! overlap or touch in both texts. A hit gives way to a likelier one that it belongs with, which
//! takes in its lines and its words as far as a span has room. That is decided for each pair alone,
//! and never along a chain of hits, so an entry depends on no line more than [`REACH`] away. A line
//! that is asked about alone thus gets the entries that it has in its book.

use std::ops::Range;

use super::Entry;
use crate::rank::echo::Spans;
use crate::search::{Echo, Strength};

/// An entry that covers a line depends on the hits of no lines further from it than this.
pub(super) const REACH: u32 = 3 * Spans::LONGEST as u32;

fn joined(a: &Range<u32>, b: &Range<u32>) -> Range<u32> {
    a.start.min(b.start)..a.end.max(b.end)
}

/// The two spans of both together, if they touch and have room.
fn together(a: &Spans, b: &Spans) -> Option<[Range<u32>; 2]> {
    let fitting = |a: &Range<u32>, b: &Range<u32>| {
        Some(joined(a, b)).filter(|both| both.len() <= Spans::LONGEST.min(a.len() + b.len()))
    };
    let [target, source] = [fitting(&a.target, &b.target)?, fitting(&a.source, &b.source)?];
    // Within one work, a passage is no echo of itself.
    (target.end <= source.start || source.end <= target.start).then_some([target, source])
}

/// Whether two hits are one parallel. A faint one, or one with no shared word, would only blur a
/// better.
fn belong_together(a: &Echo, b: &Echo) -> bool {
    (a.strength() == Strength::Faint) == (b.strength() == Strength::Faint)
        && !(a.spans.words.is_empty() || b.spans.words.is_empty())
        && together(&a.spans, &b.spans).is_some()
}

/// Whether the pair of lines by which a hit was found lies within some spans.
fn lies_in(entry: &Entry, spans: &Spans) -> bool {
    spans.target.contains(&entry.echo.line.0) && spans.source.contains(&entry.echo.hit.id.0)
}

fn take_in(spans: &mut Spans, other: &Spans) {
    let Some([target, source]) = together(spans, other) else { return };
    (spans.target, spans.source) = (target, source);
    for word in &other.words {
        if spans.words.iter().all(|own| own.target != word.target && own.source != word.source) {
            spans.words.push(*word);
        }
    }
    spans.words.sort_unstable_by_key(|word| word.target);
}

/// Those that `is_wanted` and give way to no other, each with what it takes in, the likeliest first.
pub(super) fn merged(mut entries: Vec<Entry>, is_wanted: impl Fn(&Entry) -> bool) -> Vec<Entry> {
    entries.sort_unstable_by_key(|entry| (entry.echo.hit.id, entry.echo.line));
    let mut merged = Vec::new();
    for entry in entries.iter().filter(|entry| is_wanted(entry)) {
        let own = &entry.echo;
        let reach = 2 * Spans::LONGEST as u32;
        let first = entries.partition_point(|it| it.echo.hit.id.0 + reach < own.hit.id.0);
        let near =
            entries[first..].iter().take_while(|it| it.echo.hit.id.0 <= own.hit.id.0 + reach);
        let mut near =
            Vec::from_iter(near.filter(|it| {
                it.poems == entry.poems && it.echo.line.0.abs_diff(own.line.0) < reach
            }));
        near.sort_by(|a, b| a.echo.by_rank(&b.echo));
        let (better, others) =
            near.split_at(near.partition_point(|it| it.echo.by_rank(own).is_lt()));
        if better.iter().any(|it| lies_in(entry, &it.echo.spans) || belong_together(&it.echo, own))
        {
            continue;
        }
        let mut entry = entry.clone();
        for other in others.iter().filter(|it| belong_together(&it.echo, own)) {
            take_in(&mut entry.echo.spans, &other.echo.spans);
        }
        merged.push(entry);
    }
    merged.sort_by(|a, b| a.echo.by_rank(&b.echo));
    merged
}
