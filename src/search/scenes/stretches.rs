//! Scores every stretch of a region that runs from one sentence's end to another's.
//!
//! The region is cut into blocks at the ends of sentences, and each block is summed once. From each
//! possible start, blocks are then added one at a time, and the running sums are scored at each
//! possible end, until the stretch is too long.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cuts::{Cut, cuts};
use super::reader::SceneReader;
use super::scene::MARGIN;
use super::scope::{Region, SceneScope};
use super::score::SceneQuery;
use super::sums::{Summer, Sums, Topic, setting};
use super::text::widened;
use crate::Result;
use crate::store::PassageId;

/// A hit in verse has at least so many lines, unless the query has fewer.
const FEWEST_LINES: usize = 4;
/// A long query's hits are cut at about so many places in its own length, to save time.
const MOST_CUTS: usize = 40;

/// Passages in a row, and how like the query they are.
#[derive(Debug, Clone, PartialEq)]
pub struct Stretch {
    pub(crate) ids: Range<u32>,
    /// At most 1.
    pub score: f32,
}

impl Stretch {
    /// Its passages, in order.
    pub fn passages(&self) -> impl DoubleEndedIterator<Item = PassageId> + use<> {
        self.ids.clone().map(PassageId)
    }
}

/// Best first, and then in corpus order.
pub(super) fn sort(stretches: &mut [Stretch]) {
    stretches.sort_by(|a, b| b.score.total_cmp(&a.score).then(a.ids.start.cmp(&b.ids.start)));
}

/// The best stretches that do not overlap a better one, best first.
pub(super) fn apart(mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    sort(&mut stretches);
    let mut end_by_start: BTreeMap<u32, u32> = BTreeMap::new();
    stretches.retain(|Stretch { ids, .. }| {
        let last_before_end = end_by_start.range(..ids.end).next_back();
        let is_free = last_before_end.is_none_or(|(_, &end)| end <= ids.start);
        if is_free {
            end_by_start.insert(ids.start, ids.end);
        }
        is_free
    });
    stretches
}

/// How many words a hit may have: from a third of the query's to twice as many, with room for a
/// whole sentence where the query is short.
pub(super) fn lengths(query: &SceneQuery) -> Range<f32> {
    let words = query.profile.sums.words;
    words / 3.0..(2.0 * words).max(words + 40.0)
}

/// The lines between two cuts.
struct Block {
    start: Cut,
    end: Cut,
    sums: Sums,
    /// Its words' numbers among the region's lemmas, with their weights.
    lemmas: Vec<(usize, f32)>,
    /// The product of those with the query's lemmas.
    shared: f32,
    /// The topics of the lines before and after it, if they count.
    setting: Option<[Topic; 2]>,
}

impl Block {
    fn new(
        summer: &Summer,
        query: &SceneQuery,
        [start, end]: [Cut; 2],
        numbers: &mut FxHashMap<u64, usize>,
    ) -> Block {
        let words = summer.text.words_of(start.line..end.line);
        let mut lemmas = Vec::with_capacity(words.len());
        let mut shared = 0.0;
        for word in words.iter().filter(|word| !summer.weighting.mutes(word)) {
            let weight = summer.weighting.of(&word.lemma);
            let next = numbers.len();
            lemmas.push((*numbers.entry(word.lemma.key).or_insert(next), weight));
            shared += weight * query.profile.lemma_weight(word.lemma.key);
        }
        let has_setting = query.weights.kind > 0.0;
        let setting = has_setting.then(|| [summer.before(start.line), summer.after(end.line)]);
        Block { start, end, sums: summer.sums(start.line..end.line), lemmas, shared, setting }
    }
}

/// A stretch that grows a block at a time.
struct Growing {
    sums: Sums,
    /// The weighted counts of its lemmas, by the region's numbers, and the square of its norm.
    lemmas: Vec<f32>,
    squares: f32,
    shared: f32,
}

impl Growing {
    fn add(&mut self, block: &Block) {
        self.sums.add(&block.sums);
        self.shared += block.shared;
        for &(number, weight) in &block.lemmas {
            self.squares += weight * (2.0 * self.lemmas[number] + weight);
            self.lemmas[number] += weight;
        }
    }

    fn score(&self, query: &SceneQuery, first: &Block, last: &Block) -> f32 {
        let lemmas = self.shared / self.squares.sqrt().max(1e-3);
        query.score(&query.parts(&self.sums, lemmas, || match (&first.setting, &last.setting) {
            (Some([before, _]), Some([_, after])) => setting(before, after),
            _ => Sums::ZERO.topic,
        }))
    }
}

/// The best stretches of a region that do not overlap, by all parts of the score but `order`.
pub(super) fn best_in(
    reader: &SceneReader,
    query: &SceneQuery,
    scope: &SceneScope,
    region: &Region,
) -> Result<Vec<Stretch>> {
    let read = widened(&region.ids, MARGIN, region.run);
    let text = reader.text(region.run, read.clone())?;
    let spoken = query.model.speech.chances(&text);
    let summer =
        Summer { text: &text, spoken, norms: &query.model.norms, weighting: &query.weighting };
    let id_of = |cut: &Cut| read.start + cut.line as u32;

    let query_lines = query.scene.passages().len();
    let spacing = (query_lines / MOST_CUTS).max(1) as u32;
    let mut cuts = cuts(&text);
    cuts.retain(|cut| (region.ids.start..=region.ids.end).contains(&id_of(cut)));
    cuts.dedup_by(|cut, kept| !cut.is_barrier && id_of(cut) / spacing == id_of(kept) / spacing);
    let mut numbers = FxHashMap::default();
    let blocks = cuts.windows(2).map(|it| Block::new(&summer, query, [it[0], it[1]], &mut numbers));
    let blocks: Vec<Block> = blocks.collect();

    let lengths = lengths(query);
    let fewest_lines = if text.is_prose { 1 } else { FEWEST_LINES.min(query_lines) };
    let mut stretches = Vec::new();
    for (at, first) in blocks.iter().enumerate() {
        let sums = Sums { is_prose: text.is_prose, ..Sums::ZERO };
        let lemmas = vec![0.0; numbers.len()];
        let mut growing = Growing { sums, lemmas, squares: 0.0, shared: 0.0 };
        for last in &blocks[at..] {
            if growing.sums.words + last.sums.words > lengths.end {
                break;
            }
            growing.add(last);
            let ids = id_of(&first.start)..id_of(&last.end);
            let is_long_enough = growing.sums.words >= lengths.start && ids.len() >= fewest_lines;
            if last.end.may_end && is_long_enough && scope.passes_filter(&ids) {
                stretches.push(Stretch { ids, score: growing.score(query, first, last) });
            }
            if last.end.is_barrier {
                break;
            }
        }
    }
    Ok(apart(stretches))
}
