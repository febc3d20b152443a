//! The words that two passages share, whichever search or reader brought them together.
//!
//! Two words are linked if they have one lemma or one spelling. Each link of content words within
//! the two passages is tried as a centre. Its phrase is the centre, the other such links that lie
//! near it in both texts, and any small word but `et` that stands on the same side of
//! another link in both.
//! In verse a phrase may run over into the line before or after. The weightiest phrase wins.

use std::ops::Range;

use super::folded::{FoldedWord, folded_words};
use crate::Index;
use crate::Result;
use crate::store::PassageId;

/// How many words from its centre a phrase may reach, within the two passages and beyond either.
const REACH: usize = 8;
const REACH_OVER_LINES: usize = 4;
/// A phrase is counted wherever its words lie within so many of its centre, or as near as here.
const COUNTED_REACH: usize = 5;

/// A word of the index: its passage, and its position there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WordPlace {
    pub passage: PassageId,
    pub word: usize,
}

/// A passage's words, and in verse those of the lines on either side in the same book or poem.
struct Window {
    words: Vec<FoldedWord>,
    places: Vec<WordPlace>,
    /// Which of the words are the passage's own.
    own: Range<usize>,
}

fn division(locus: &str) -> &str {
    locus.rsplit_once('.').map_or("", |(larger, _)| larger)
}

impl Window {
    fn of(index: &Index, id: PassageId, with_neighbours: bool) -> Result<Window> {
        let work = index.store.work_of(id)?;
        let reach = u32::from(with_neighbours && !work.prose);
        let ids =
            id.0.saturating_sub(reach).max(work.ids.start)..work.ids.end.min(id.0 + reach + 1);
        let mut window = Window { words: Vec::new(), places: Vec::new(), own: 0..0 };
        for passage in ids.map(PassageId) {
            if passage != id
                && division(index.store.locus(passage)?) != division(index.store.locus(id)?)
            {
                continue;
            }
            let words = folded_words(index, passage)?;
            if passage == id {
                window.own = window.words.len()..window.words.len() + words.len();
            }
            window.places.extend((0..words.len()).map(|word| WordPlace { passage, word }));
            window.words.extend(words);
        }
        Ok(window)
    }
}

/// Positions in the target's window and in the source's.
#[derive(Clone, Copy, PartialEq, Eq)]
struct WordPair {
    target: usize,
    source: usize,
}

impl WordPair {
    /// How far apart the two lie, in the text in which they are further.
    fn distance(self, other: WordPair) -> usize {
        self.target.abs_diff(other.target).max(self.source.abs_diff(other.source))
    }

    fn is_beside(self, other: WordPair) -> bool {
        self.distance(other) == 1 && self.target + other.source == other.target + self.source
    }
}

fn are_linked(own: &FoldedWord, other: &FoldedWord) -> bool {
    if own.is_content() {
        return own.is_same_word(other);
    }
    own.form == other.form && own.form != "et"
}

struct Linker {
    target: Window,
    source: Window,
}

impl Linker {
    fn links(&self) -> Vec<WordPair> {
        let mut links = Vec::new();
        for (target, own) in self.target.words.iter().enumerate() {
            for (source, other) in self.source.words.iter().enumerate() {
                if are_linked(own, other) {
                    links.push(WordPair { target, source });
                }
            }
        }
        links
    }

    fn word(&self, link: WordPair) -> &FoldedWord {
        &self.target.words[link.target]
    }

    fn is_within(&self, link: WordPair) -> bool {
        self.target.own.contains(&link.target) && self.source.own.contains(&link.source)
    }

    /// The centre comes first.
    fn phrase_around(&self, centre: WordPair, links: &[WordPair]) -> Vec<WordPair> {
        let mut near = links.to_vec();
        near.retain(|&link| {
            link.distance(centre) <= if self.is_within(link) { REACH } else { REACH_OVER_LINES }
        });
        if !self.word(centre).is_content() {
            near.retain(|&link| self.is_within(link));
        }
        near.sort_by_key(|&link| (!self.word(link).is_content(), link.distance(centre)));
        let mut phrase = vec![centre];
        for &link in &near {
            let is_free =
                phrase.iter().all(|it| it.target != link.target && it.source != link.source);
            let is_attached = self.is_within(link) && near.iter().any(|it| it.is_beside(link));
            if is_free && (self.word(link).is_content() || is_attached) {
                phrase.push(link);
            }
        }
        phrase
    }

    /// Content words count most, then words within the lines and like forms, then long words.
    fn weight(&self, phrase: &[WordPair]) -> usize {
        let mut weight = 0;
        for &link in phrase {
            let word = self.word(link);
            weight += 20 * usize::from(word.is_content()) + word.lemma.len().min(8);
            weight += 4 * usize::from(self.is_within(link));
            weight += 4 * usize::from(word.form == self.source.words[link.source].form);
        }
        weight
    }

    /// The links by which a phrase is counted, and how far they may lie from its centre. Small
    /// words would make it seem rarer than it is, so they count only where they make it a phrase.
    fn counted(&self, mut phrase: Vec<WordPair>) -> (Vec<WordPair>, usize) {
        let centre = phrase[0];
        let mut least_reach = 0;
        if phrase.iter().filter(|&&link| self.word(link).is_content()).count() > 1 {
            phrase.retain(|&link| link == centre || self.word(link).is_content());
            least_reach = COUNTED_REACH;
        }
        let reach = phrase.iter().map(|link| link.distance(centre)).fold(least_reach, usize::max);
        (phrase, reach)
    }

    fn best_phrase(&self) -> Option<Vec<WordPair>> {
        let links = self.links();
        let within = links.iter().copied().filter(|&link| self.is_within(link));
        let phrases = within.map(|centre| self.phrase_around(centre, &links));
        // Small words alone make a phrase only if there are several.
        let phrases = phrases.filter(|it| self.word(it[0]).is_content() || it.len() > 1);
        phrases.rev().max_by_key(|it| (self.word(it[0]).is_content(), self.weight(it)))
    }
}

/// The phrase that a target and a source have in common. It may be one word.
#[derive(Clone)]
pub(crate) struct SharedPhrase {
    /// Its words in each text, in order.
    pub target: Vec<WordPlace>,
    pub source: Vec<WordPlace>,
    /// The lemmas by which its uses are counted, in the target's order.
    pub(super) lemmas: Vec<String>,
    /// What is sought when its uses are counted.
    pub(super) pattern: WordPattern,
}

/// Some words, all within `reach` words of the first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct WordPattern {
    pub words: Vec<FoldedWord>,
    pub reach: usize,
}

impl SharedPhrase {
    pub fn of(index: &Index, target: PassageId, source: PassageId) -> Result<Option<SharedPhrase>> {
        // The lines around two neighbours are the same lines.
        let are_apart = target.0.abs_diff(source.0) > 2
            || !index.store.work_of(target)?.ids.contains(&source.0);
        let linker = Linker {
            target: Window::of(index, target, are_apart)?,
            source: Window::of(index, source, are_apart)?,
        };
        let Some(links) = linker.best_phrase() else { return Ok(None) };
        let mut target = Vec::from_iter(links.iter().map(|it| linker.target.places[it.target]));
        let mut source = Vec::from_iter(links.iter().map(|it| linker.source.places[it.source]));
        target.sort_unstable();
        source.sort_unstable();
        let (mut counted, reach) = linker.counted(links);
        let words = counted.iter().map(|&link| linker.word(link).clone()).collect();
        let pattern = WordPattern { words, reach };
        counted.sort_unstable_by_key(|link| link.target);
        let lemmas = counted.iter().map(|&link| linker.word(link).lemma.clone()).collect();
        Ok(Some(SharedPhrase { target, source, lemmas, pattern }))
    }
}
