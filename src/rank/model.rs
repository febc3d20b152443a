//! What the rankers know of Latin at large, so that no score depends on what an index holds.
//!
//! The file is a header of four little-endian `u32` (magic, version, grams, lemmas), a rarity byte
//! for each slot of the hashed grams, the key of each lemma, and then a record for each.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::algebra::{dot_of_bytes, slot_of};

const MAGIC: u32 = u32::from_le_bytes(*b"VRNK");
const VERSION: u32 = 2;
/// The length of a lemma's vector.
pub(crate) const DIMENSIONS: usize = 128;
/// The norm of a stored vector.
pub(crate) const VECTOR_NORM: f32 = 250.0;
/// A surprisal is stored in sixteenths of a nat.
const STEPS_PER_NAT: f32 = 16.0;
/// The surprisal of a lemma that is too rare to be listed.
const UNLISTED_SURPRISAL: f32 = 13.5;
const RECORD_LEN: usize = 2 + DIMENSIONS;

/// Stands for a folded lemma or form wherever it is met: in any segment, in typed text and in the
/// model. It is a hash of 64 bits, so two words of one library are all but sure to differ in it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key(pub u64);

impl Key {
    /// FNV-1a. Lookups and the model store it.
    pub fn of(folded: &str) -> Key {
        let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        Key(folded.bytes().fold(0xcbf2_9ce4_8422_2325, step))
    }
}

/// What is known of one lemma.
#[derive(Clone, Copy)]
pub(crate) struct LemmaRecord<'a> {
    /// Minus the logarithm of its share of all words.
    pub surprisal: f32,
    /// Only the few lemmas that are related to it in meaning have a higher cosine with it.
    pub related_above: f32,
    /// Lemmas that are used among the same words have like vectors.
    pub vector: &'a [i8; DIMENSIONS],
}

impl<'a> LemmaRecord<'a> {
    const UNKNOWN: LemmaRecord<'static> =
        LemmaRecord { surprisal: UNLISTED_SURPRISAL, related_above: 1.0, vector: &[0; DIMENSIONS] };

    #[inline(always)]
    fn read([surprisal, related_above, vector @ ..]: &'a [u8; RECORD_LEN]) -> LemmaRecord<'a> {
        LemmaRecord {
            surprisal: f32::from(*surprisal) / STEPS_PER_NAT,
            related_above: f32::from(*related_above) / 255.0,
            vector: bytemuck::cast_ref(vector),
        }
    }

    /// Zero for the likes of `et` ("and"), about a half for `arma` ("arms"),
    /// and under two for any word.
    #[inline]
    pub fn rarity(&self) -> f32 {
        ((self.surprisal - 4.5) / 5.0).max(0.0)
    }

    pub fn has_vector(&self) -> bool {
        self.vector != LemmaRecord::UNKNOWN.vector
    }

    #[inline(always)]
    pub fn cosine(&self, other: &LemmaRecord) -> f32 {
        dot_of_bytes(self.vector, other.vector) as f32 * (VECTOR_NORM * VECTOR_NORM).recip()
    }

    /// Those of some lemmas whose cosine with it is above `least`, given their records.
    #[inline(always)]
    pub fn closest<'b>(
        &self,
        others: impl Iterator<Item = (Key, LemmaRecord<'b>)>,
        least: impl Fn(&LemmaRecord) -> f32,
    ) -> Vec<(Key, LemmaRecord<'b>)> {
        let mut closest = Vec::new();
        if self.has_vector() {
            crate::algebra::vectorised(
                #[inline(always)]
                || {
                    for (key, other) in others {
                        if self.cosine(&other) > least(&other) {
                            closest.push((key, other));
                        }
                    }
                },
            );
        }
        closest
    }

    /// The cosine above which two lemmas are related in meaning.
    #[inline(always)]
    pub fn threshold(&self, other: &LemmaRecord) -> f32 {
        (self.related_above + other.related_above) / 2.0
    }

    /// How far the two lemmas' cosine lies on the way from their threshold to one. It is zero for
    /// nearly all pairs.
    #[inline(always)]
    pub fn nearness(&self, other: &LemmaRecord) -> f32 {
        let cosine = self.cosine(other);
        let threshold = self.threshold(other);
        if cosine > threshold && threshold < 1.0 {
            ((cosine - threshold) / (1.0 - threshold)).min(1.0).sqrt()
        } else {
            0.0
        }
    }
}

pub(crate) struct Model<'a> {
    grams: &'a [u8],
    keys: &'a [[u8; 8]],
    records: &'a [[u8; RECORD_LEN]],
    /// Each key's position, made when a lemma is first asked for.
    positions: OnceLock<FxHashMap<Key, u32>>,
}

impl<'a> Model<'a> {
    pub fn read(bytes: &'a [u8]) -> Option<Model<'a>> {
        let (header, rest) = bytes.split_first_chunk::<16>()?;
        let header: [u32; 4] = bytemuck::cast(*header);
        let [magic, version, slots, lemmas] = header.map(u32::from_le);
        let (grams, rest) = rest.split_at_checked(slots as usize)?;
        let (keys, records) = rest.split_at_checked(lemmas as usize * 8)?;
        let is_whole = slots > 0 && records.len() == lemmas as usize * RECORD_LEN;
        (magic == MAGIC && version == VERSION && is_whole).then(|| Model {
            grams,
            keys: keys.as_chunks().0,
            records: records.as_chunks().0,
            positions: OnceLock::new(),
        })
    }

    /// The file for these surprisals of grams, by slot, and these distinct lemmas.
    #[cfg(feature = "train")]
    pub fn write(grams: &[f32], mut lemmas: Vec<(&str, LemmaRecord)>) -> Vec<u8> {
        let byte = |surprisal: f32| (surprisal * STEPS_PER_NAT).round() as u8;
        lemmas.sort_unstable_by_key(|&(lemma, _)| lemma);
        let header = [MAGIC, VERSION, grams.len() as u32, lemmas.len() as u32];
        let mut bytes: Vec<u8> = header.into_iter().flat_map(u32::to_le_bytes).collect();
        bytes.extend(grams.iter().map(|&surprisal| byte(surprisal)));
        bytes.extend(lemmas.iter().flat_map(|(lemma, _)| Key::of(lemma).0.to_le_bytes()));
        for (_, record) in &lemmas {
            bytes.extend([byte(record.surprisal), (record.related_above * 255.0).round() as u8]);
            bytes.extend(bytemuck::cast_slice::<i8, u8>(record.vector));
        }
        bytes
    }

    /// Minus the logarithm of the share of passages that have a gram.
    #[inline]
    pub fn gram_rarity(&self, key: u64) -> f32 {
        f32::from(self.grams[slot_of(key, self.grams.len())]) / STEPS_PER_NAT
    }

    #[inline]
    pub fn lemma(&self, key: Key) -> LemmaRecord<'a> {
        let positions =
            self.positions.get_or_init(|| self.lemmas().map(|it| it.0).zip(0..).collect());
        let record = positions.get(&key).map(|&at| &self.records[at as usize]);
        record.map_or(LemmaRecord::UNKNOWN, LemmaRecord::read)
    }

    /// Every lemma that it lists.
    #[inline(always)]
    pub fn lemmas(&self) -> impl Iterator<Item = (Key, LemmaRecord<'a>)> {
        let keys = self.keys.iter().map(|&bytes| Key(u64::from_le_bytes(bytes)));
        keys.zip(self.records.iter().map(LemmaRecord::read))
    }
}
