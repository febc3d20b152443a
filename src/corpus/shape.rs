//! What a work was understood to be, in a line that a scholar can check at a glance.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Document;
use super::levels::{Level, Levels};

/// A work's size by each of its levels: `2 books, 16 poems, 1,240 verses, 1.1.1 to 2.6.54`.
pub(crate) struct Shape<'a> {
    pub work: &'a str,
    documents: Vec<&'a Document>,
}

impl<'a> Shape<'a> {
    /// A shape for each work, in the order of their first files.
    pub fn of_works(documents: &'a [Document]) -> Vec<Shape<'a>> {
        let mut shapes: Vec<Shape> = Vec::new();
        let mut places = FxHashMap::default();
        for document in documents {
            let place = *places.entry(&document.work).or_insert(shapes.len());
            if place == shapes.len() {
                shapes.push(Shape { work: &document.work, documents: Vec::new() });
            }
            shapes[place].documents.push(document);
        }
        shapes
    }

    pub fn is_doubtful(&self) -> bool {
        self.documents.iter().any(|document| document.has_doubtful_numbering())
    }

    /// The locus of each passage, without the suffix of a piece of prose.
    fn loci(&self) -> impl Iterator<Item = &'a str> {
        let passages = self.documents.iter().flat_map(|document| &document.passages);
        passages.map(|passage| passage.locus.split('#').next().unwrap_or_default())
    }

    fn is_prose(&self) -> bool {
        self.documents.iter().filter(|document| document.prose).count() * 2 > self.documents.len()
    }

    /// The levels above the last. Most formats give loci without saying what they count.
    fn outer_levels(&self) -> Vec<Level> {
        if let Some(Levels(levels)) = self.documents.iter().find_map(|it| it.levels.as_ref()) {
            return levels[..levels.len() - 1].to_vec();
        }
        match usual_depth(self.loci()) {
            0 | 1 => vec![],
            3 if !self.is_prose() => vec![Level::Book, Level::Poem],
            _ => vec![Level::Part],
        }
    }
}

/// How many divisions the median locus has.
pub(super) fn usual_depth<'a>(loci: impl Iterator<Item = &'a str>) -> usize {
    let mut depths: Vec<usize> = loci.map(|locus| locus.split('.').count()).collect();
    depths.sort_unstable();
    depths.get(depths.len() / 2).copied().unwrap_or(1)
}

impl fmt::Display for Shape<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, level) in self.outer_levels().into_iter().enumerate() {
            let divisions = self.loci().filter_map(|locus| numbered_division(locus, depth));
            let count = divisions.collect::<FxHashSet<_>>().len();
            if count > 0 {
                write!(f, "{}, ", counted(count, level.name()))?;
            }
        }
        let passages = self.loci().count();
        let sections = self.loci().collect::<FxHashSet<_>>().len();
        let has_pieces = sections < passages;
        if self.is_prose() {
            let named = self.documents.iter().find_map(|it| it.levels.as_ref()?.0.last());
            let level = named.filter(|&&level| level != Level::Line).unwrap_or(&Level::Section);
            write!(f, "{} in {}", counted(sections, level.name()), counted(passages, "passage"))?;
        } else if has_pieces {
            // The pieces may be sentences of a preface, or the parts of a verse that speakers share.
            write!(f, "{}", counted(passages, "passage"))?;
        } else {
            write!(f, "{}", counted(passages, "verse"))?;
        }
        match (self.loci().next(), self.loci().last()) {
            (Some(first), Some(last)) if first != last => write!(f, ", {first} to {last}"),
            (Some(only), _) => write!(f, ", {only}"),
            _ => Ok(()),
        }
    }
}

/// A locus up to its division at `depth`, unless that is its last or a preface or the like.
fn numbered_division(locus: &str, depth: usize) -> Option<&str> {
    let (end, _) = locus.match_indices('.').nth(depth)?;
    let own = locus[..end].rsplit('.').next()?;
    let is_apart =
        ["pr", "praef", "arg", "ep", "fr"].contains(&own.trim_end_matches(char::is_numeric));
    (!is_apart).then_some(&locus[..end])
}

/// `1 book`, `1,240 verses`.
fn counted(count: usize, noun: &str) -> String {
    let mut figures = count.to_string();
    for at in (1..figures.len()).rev().skip(2).step_by(3) {
        figures.insert(at, ',');
    }
    format!("{figures} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    #[test]
    fn thousands_are_set_off() {
        let counts = [1, 999, 1_240, 1_234_567].map(|count| super::counted(count, "verse"));
        assert_eq!(counts, ["1 verse", "999 verses", "1,240 verses", "1,234,567 verses"]);
    }
}
