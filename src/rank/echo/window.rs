//! The passages that a span may take in: a poem's lines, or whole sentences of prose.

use std::ops::Range;
use std::sync::LazyLock;

use crate::Result;
use crate::latin::Upos;
use crate::rank::model::Key;
use crate::rank::punctuation::SentenceEnds;
use crate::rank::text::{Line, Text, Token};
use crate::store::{PassageId, Store};

/// The most passages that a span has.
pub(super) const LONGEST: usize = 4;

/// A word of the index: its passage, and its position there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WordPlace {
    pub passage: PassageId,
    pub word: usize,
}

/// The sentence that a passage of prose is a piece of. A verse stands alone, and so does a passage
/// of a text in which no stop is near.
fn sentence_of(store: &Store, id: PassageId) -> Result<Range<u32>> {
    let work = store.work_of(id)?;
    let alone = id.0..id.0 + 1;
    if !work.prose {
        return Ok(alone);
    }
    let runs_on = |id| store.text(PassageId(id)).map(|text| !SentenceEnds::of(text).at_end);
    let mut ids = alone.clone();
    while ids.len() <= LONGEST && ids.start > work.ids.start && runs_on(ids.start - 1)? {
        ids.start -= 1;
    }
    while ids.len() <= LONGEST && ids.end < work.ids.end && runs_on(ids.end - 1)? {
        ids.end += 1;
    }
    Ok(if ids.len() <= LONGEST { ids } else { alone })
}

/// Those of the passages `around` one that lie in its poem or book, if it is verse, and in its work.
pub(crate) fn within_poem(store: &Store, id: PassageId, around: Range<u32>) -> Result<Range<u32>> {
    let work = store.work_of(id)?;
    let mut ids = around.start.max(work.ids.start)..around.end.min(work.ids.end);
    let own = poem_of(store, id)?;
    for other in ids.clone() {
        if poem_of(store, PassageId(other))? != own {
            ids = if other < id.0 { other + 1..ids.end } else { ids.start..ids.end.min(other) };
        }
    }
    Ok(ids)
}

/// What a verse's locus has before its number. Prose has none, since its sense runs over any mark.
pub(crate) fn poem_of(store: &Store, id: PassageId) -> Result<Option<&str>> {
    let locus = (!store.work_of(id)?.prose).then(|| store.locus(id)).transpose()?;
    Ok(locus.and_then(|locus| Some(locus.rsplit_once('.')?.0)))
}

/// Whether a word is the initial of a Roman's first name, which two texts share by mere chance.
pub(super) fn is_initial(token: &Token) -> bool {
    static INITIALS: LazyLock<Vec<Key>> = LazyLock::new(|| {
        "a c d k l m n p q s t u cn sp ti ap app ser sex mam".split(' ').map(Key::of).collect()
    });
    !matches!(token.upos(), Some(Upos::Adp | Upos::Intj)) && INITIALS.contains(&token.form)
}

/// Whether a word can carry a phrase: a content word or an adverb.
pub(super) fn is_telling(token: &Token) -> bool {
    (token.is_content() || token.upos() == Some(Upos::Adv)) && !is_initial(token)
}

/// One passage with those that its span may take in. They are named by their positions in `text`.
pub(super) struct Window<'a> {
    pub text: &'a Text,
    pub line: &'a Line,
    /// None for typed text.
    pub id: Option<PassageId>,
    pub sentence: Range<usize>,
    pub passages: Range<usize>,
}

impl<'a> Window<'a> {
    pub fn new(
        store: &Store,
        text: &'a Text,
        line: &'a Line,
        id: Option<PassageId>,
    ) -> Result<Self> {
        let alone = line.passage..line.passage + 1;
        let mut window = Window { text, line, id, sentence: alone.clone(), passages: alone };
        let Some(id) = id else { return Ok(window) };
        let sentence = sentence_of(store, id)?;
        let first = line.passage - (id.0 - sentence.start) as usize;
        window.sentence = first..first + sentence.len();
        let around = id.0 - (line.passage - line.surroundings.start) as u32
            ..id.0 + (line.surroundings.end - line.passage) as u32;
        let poem = within_poem(store, id, around)?;
        let first = line.passage - (id.0 - poem.start) as usize;
        window.passages = first..first + poem.len();
        Ok(window)
    }

    pub fn id_of(&self, passage: usize) -> PassageId {
        PassageId(self.id.map_or(0, |id| id.0) + passage as u32 - self.line.passage as u32)
    }

    /// What turns a word's position in `text` into that in its segment, by a sum that wraps round.
    pub fn first_position(&self, store: &Store) -> Result<u32> {
        let Some(id) = self.id else { return Ok(0) };
        let (segment, number) = store.place(id)?;
        let start = segment.words(number..number + 1)?.in_segment().start;
        Ok(start.wrapping_sub(self.line.words.start) as u32)
    }

    pub fn passage_of(&self, word: usize) -> usize {
        self.text.tokens[word].passage as usize
    }

    pub fn place_of(&self, word: usize) -> WordPlace {
        let passage = self.passage_of(word);
        let first = self.text.words(passage..passage + 1).start;
        WordPlace { passage: self.id_of(passage), word: word - first }
    }

    pub fn words(&self) -> Range<usize> {
        self.text.words(self.passages.clone())
    }

    /// Its sentence, and the passages of some words.
    pub fn passages_with(&self, words: &Range<usize>) -> Range<usize> {
        let (first, last) = (self.passage_of(words.start), self.passage_of(words.end - 1));
        first.min(self.sentence.start)..self.sentence.end.max(last + 1)
    }

    /// The span of some passages: with the rest of their sentences, where there is room.
    pub fn span(&self, store: &Store, passages: Range<usize>) -> Result<Range<u32>> {
        let (first, last) = (self.id_of(passages.start), self.id_of(passages.end - 1));
        let bare = first.0..last.0 + 1;
        if passages == self.sentence {
            return Ok(bare);
        }
        let whole = sentence_of(store, first)?.start..sentence_of(store, last)?.end;
        Ok(if whole.len() <= LONGEST { whole } else { bare })
    }
}
