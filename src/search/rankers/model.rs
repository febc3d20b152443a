//! What the rankers know of Latin at large, so that no score depends on what an index holds.
//!
//! The file is a header of four little-endian `u32` (magic, version, grams, lemmas), a rarity
//! byte for each slot of the hashed grams, a record for each lemma, and an `fst` map from folded
//! lemmas to their records.

use std::sync::LazyLock;

const MAGIC: u32 = u32::from_le_bytes(*b"VRNK");
const VERSION: u32 = 1;

/// The length of a lemma's vector.
pub(crate) const DIMENSIONS: usize = 128;
/// The norm of a stored vector.
pub(crate) const VECTOR_NORM: f32 = 250.0;
/// A surprisal is stored in sixteenths of a nat.
const STEPS_PER_NAT: f32 = 16.0;
/// The surprisal of a lemma that is too rare to be listed.
const UNLISTED_SURPRISAL: f32 = 13.5;
const RECORD_LEN: usize = 2 + DIMENSIONS;

/// The cosine of two lemmas' vectors, given their dot product.
#[inline(always)]
pub(super) fn cosine_of_dot(dot: i32) -> f32 {
    dot as f32 * (VECTOR_NORM * VECTOR_NORM).recip()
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

impl LemmaRecord<'_> {
    const UNKNOWN: LemmaRecord<'static> =
        LemmaRecord { surprisal: UNLISTED_SURPRISAL, related_above: 1.0, vector: &[0; DIMENSIONS] };

    /// Zero for the likes of `et` ("and"), about a half for `arma` ("arms"),
    /// and under two for any word.
    pub fn rarity(&self) -> f32 {
        ((self.surprisal - 4.5) / 5.0).max(0.0)
    }
}

pub(crate) struct Model<'a> {
    grams: &'a [u8],
    records: &'a [[u8; RECORD_LEN]],
    lemmas: fst::Map<&'a [u8]>,
}

/// Where a gram falls in a table of `slots`.
#[inline]
pub(crate) fn gram_slot(key: u64, slots: usize) -> usize {
    let hash = (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    ((hash * slots as u64) >> 32) as usize
}

fn surprisal_byte(surprisal: f32) -> u8 {
    (surprisal * STEPS_PER_NAT).round() as u8
}

impl<'a> Model<'a> {
    pub fn embedded() -> &'static Model<'static> {
        static MODEL: LazyLock<Model> = LazyLock::new(|| {
            Model::read(include_bytes!("../../../models/rankers.bin"))
                .expect("every test of the rankers reads the embedded model")
        });
        &MODEL
    }

    pub fn read(bytes: &'a [u8]) -> Option<Model<'a>> {
        let (header, rest) = bytes.split_first_chunk::<16>()?;
        let header: [u32; 4] = bytemuck::cast(*header);
        let [magic, version, slots, lemmas] = header.map(u32::from_le);
        if magic != MAGIC || version != VERSION || slots == 0 {
            return None;
        }
        let (grams, rest) = rest.split_at_checked(slots as usize)?;
        let (records, map) = rest.split_at_checked(lemmas as usize * RECORD_LEN)?;
        Some(Model { grams, records: records.as_chunks().0, lemmas: fst::Map::new(map).ok()? })
    }

    /// The file for these surprisals of grams, by slot, and these distinct lemmas.
    pub fn write(
        grams: &[f32],
        mut lemmas: Vec<(&str, LemmaRecord)>,
    ) -> Result<Vec<u8>, fst::Error> {
        lemmas.sort_unstable_by_key(|&(lemma, _)| lemma);
        let header = [MAGIC, VERSION, grams.len() as u32, lemmas.len() as u32];
        let mut bytes: Vec<u8> = header.into_iter().flat_map(u32::to_le_bytes).collect();
        bytes.extend(grams.iter().map(|&surprisal| surprisal_byte(surprisal)));
        for (_, record) in &lemmas {
            bytes.push(surprisal_byte(record.surprisal));
            bytes.push((record.related_above * 255.0).round() as u8);
            bytes.extend(bytemuck::cast_slice::<i8, u8>(record.vector));
        }
        let map = fst::Map::from_iter(lemmas.iter().map(|&(lemma, _)| lemma).zip(0..))?;
        bytes.extend(map.as_fst().as_bytes());
        Ok(bytes)
    }

    /// Minus the logarithm of the share of passages that have a gram.
    #[inline]
    pub fn gram_rarity(&self, key: u64) -> f32 {
        f32::from(self.grams[gram_slot(key, self.grams.len())]) / STEPS_PER_NAT
    }

    pub fn lemma(&self, folded: &str) -> LemmaRecord<'a> {
        self.number_of(folded).map_or(LemmaRecord::UNKNOWN, |number| self.record(number))
    }

    /// How many lemmas it lists.
    pub fn lemma_count(&self) -> usize {
        self.records.len()
    }

    /// A lemma's place in that list.
    pub fn number_of(&self, folded: &str) -> Option<u32> {
        self.lemmas.get(folded).map(|number| number as u32)
    }

    /// A number beyond the list stands for a lemma that is not in it.
    #[inline]
    pub fn record(&self, number: u32) -> LemmaRecord<'a> {
        let Some(record) = self.records.get(number as usize) else { return LemmaRecord::UNKNOWN };
        let [surprisal, related_above, vector @ ..] = record;
        LemmaRecord {
            surprisal: f32::from(*surprisal) / STEPS_PER_NAT,
            related_above: f32::from(*related_above) / 255.0,
            vector: bytemuck::cast_ref(vector),
        }
    }
}
