//! The lookup of lemmas: where in a segment each is used, and how; and what happens there.
//!
//! A lemma that the model lists has the number that it has there, and the segment's others follow.
//! The commonest, which make no links, have no uses here.

use std::ops::Range;

use super::usage::Usage;
use crate::Result;
use crate::latin::Action;
use crate::search::rankers::punctuation::SentenceEnds;
use crate::search::rankers::spelling::fingerprint;
use crate::store::Lookup;

// The sections, in the order in which `make_lookup` writes them.
/// For each lemma, where its uses start and end in the next two.
const SPANS: usize = 0;
/// For each use, the number of its passage.
const PASSAGES: usize = 1;
const USAGES: usize = 2;
/// For each passage, its damping in [`DAMPING_STEPS`].
const DAMPINGS: usize = 3;
/// For each passage, the bytes of its [`Extent`].
const EXTENTS: usize = 4;
/// A hash table from each [`Key`] to its values: a list of `[hash, value]` for each bucket.
const BUCKETS: usize = 5;
/// For each action, a list of its [events](super::events).
const EVENTS: usize = 7;

pub(super) const DAMPING_STEPS: f32 = u16::MAX as f32;
/// A value of [`Key::Run`] has the lemma's number above so many bits.
pub(super) const RUN_COUNT_BITS: u32 = 4;

/// What lemmas can be found by.
#[derive(Clone, Copy)]
pub(super) enum Key<'a> {
    /// The folded name of one that the model does not list.
    Name(&'a str),
    /// The fingerprint of a bare form that they have.
    Form(u32),
    /// A run of letters in their stems. Each value says how many runs its lemma has, too.
    Run(u32),
}

impl Key<'_> {
    pub fn hash(self) -> u32 {
        let (content, tag) = match self {
            Key::Name(name) => (fingerprint(name), 0),
            Key::Form(fingerprint) => (fingerprint, 1),
            Key::Run(run) => (run, 2),
        };
        content.wrapping_mul(0x9e37_79b9) & !3 | tag
    }
}

/// Hashes in order fall into buckets in order.
pub(super) fn bucket_of(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}

/// How long a passage is, of what form, and where its sentences end.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    /// Up to 255.
    pub words: u8,
    /// As in an outline, and below 64.
    pub form: u8,
    pub sentence_ends: SentenceEnds,
}

impl Extent {
    pub fn to_bytes(self) -> [u8; 2] {
        let SentenceEnds { inside, at_end } = self.sentence_ends;
        [self.words, u8::from(inside) | u8::from(at_end) << 1 | self.form << 2]
    }

    fn from_bytes([words, bits]: [u8; 2]) -> Extent {
        Extent {
            words,
            form: bits >> 2,
            sentence_ends: SentenceEnds { inside: bits & 1 != 0, at_end: bits & 2 != 0 },
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct LemmaLookup<'a>(&'a Lookup);

impl<'a> LemmaLookup<'a> {
    pub fn new(lookup: &'a Lookup) -> LemmaLookup<'a> {
        LemmaLookup(lookup)
    }

    pub fn find(self, key: Key) -> Result<impl Iterator<Item = u32> + use<'a>> {
        let buckets = self.0.ragged::<[u32; 2]>(BUCKETS);
        let hash = key.hash();
        let entries = buckets.get(bucket_of(hash, buckets.len()))?;
        Ok(entries.iter().filter(move |entry| entry[0] == hash).map(|entry| entry[1]))
    }

    /// Which of all the uses are a lemma's. They are in the order of the text.
    pub fn uses_of(self, lemma: u32) -> Result<Range<usize>> {
        let [start, end]: [u32; 2] = *self.0.column(SPANS).get(lemma as usize)?;
        Ok(start as usize..end as usize)
    }

    pub fn passages(self, uses: Range<usize>) -> Result<&'a [u32]> {
        self.0.column(PASSAGES).slice(uses)
    }

    pub fn usages(self, uses: Range<usize>) -> Result<&'a [Usage]> {
        self.0.column(USAGES).slice(uses)
    }

    pub fn events(self, action: Action) -> Result<&'a [u32]> {
        self.0.ragged(EVENTS).get(action as usize)
    }

    pub fn dampings(self, passages: Range<usize>) -> Result<&'a [u16]> {
        self.0.column(DAMPINGS).slice(passages)
    }

    pub fn extents(self, passages: Range<usize>) -> Result<impl Iterator<Item = Extent> + use<'a>> {
        Ok(self.0.column(EXTENTS).slice(passages)?.iter().copied().map(Extent::from_bytes))
    }
}
