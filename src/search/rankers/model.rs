//! What the rankers know of Latin at large, so that no score depends on what an index holds.
//!
//! The file is a header of four little-endian `u32` (magic, version, grams, lemmas), a rarity
//! byte for each slot of the hashed grams, a record for each lemma, and an `fst` map from folded
//! lemmas to their records.

use std::sync::LazyLock;

use fst::Streamer;

const MAGIC: u32 = u32::from_le_bytes(*b"VRNK");
const VERSION: u32 = 1;

/// The length of a lemma's vector.
pub(crate) const DIMENSIONS: usize = 128;
/// The norm of a stored vector.
pub(crate) const UNIT: f32 = 250.0;
/// A surprisal is stored in sixteenths of a nat.
const STEPS: f32 = 16.0;
/// The surprisal of a lemma that is too rare to be listed.
const UNLISTED: f32 = 13.5;
const RECORD: usize = 2 + DIMENSIONS;

/// What is known of one lemma.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    /// Minus the logarithm of its share of all words.
    pub surprisal: f32,
    /// The cosine that only its near relations pass.
    pub horizon: f32,
    pub vector: &'a [i8; DIMENSIONS],
}

impl Entry<'_> {
    const UNKNOWN: Entry<'static> =
        Entry { surprisal: UNLISTED, horizon: 1.0, vector: &[0; DIMENSIONS] };

    /// Zero for the likes of `et`, about a half for `arma`, and under two for any word.
    pub fn rarity(&self) -> f32 {
        ((self.surprisal - 4.5) / 5.0).max(0.0)
    }
}

pub(crate) struct Model<'a> {
    grams: &'a [u8],
    records: &'a [[u8; RECORD]],
    lemmas: fst::Map<&'a [u8]>,
}

/// Where a gram falls in a table of `slots`.
#[inline]
pub(crate) fn slot(key: u64, slots: usize) -> usize {
    let hash = (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    ((hash * slots as u64) >> 32) as usize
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
        let [MAGIC, VERSION, grams @ 1..=u32::MAX, lemmas] =
            bytemuck::cast::<_, [u32; 4]>(*header).map(u32::from_le)
        else {
            return None;
        };
        let (grams, rest) = rest.split_at_checked(grams as usize)?;
        let (records, map) = rest.split_at_checked(lemmas as usize * RECORD)?;
        Some(Model { grams, records: records.as_chunks().0, lemmas: fst::Map::new(map).ok()? })
    }

    /// The file for these surprisals of grams, by slot, and these distinct lemmas.
    pub fn write(grams: &[f32], mut lemmas: Vec<(&str, Entry)>) -> Result<Vec<u8>, fst::Error> {
        let byte = |surprisal: f32| (surprisal * STEPS).round() as u8;
        lemmas.sort_unstable_by_key(|&(lemma, _)| lemma);
        let header = [MAGIC, VERSION, grams.len() as u32, lemmas.len() as u32];
        let mut bytes: Vec<u8> = header.into_iter().flat_map(u32::to_le_bytes).collect();
        bytes.extend(grams.iter().map(|&surprisal| byte(surprisal)));
        for (_, entry) in &lemmas {
            bytes.extend([byte(entry.surprisal), (entry.horizon * 255.0).round() as u8]);
            bytes.extend(bytemuck::cast_slice::<i8, u8>(entry.vector));
        }
        let map = fst::Map::from_iter(lemmas.iter().map(|&(lemma, _)| lemma).zip(0..))?;
        bytes.extend(map.as_fst().as_bytes());
        Ok(bytes)
    }

    /// Minus the logarithm of the share of passages that have a gram.
    #[inline]
    pub fn gram(&self, key: u64) -> f32 {
        f32::from(self.grams[slot(key, self.grams.len())]) / STEPS
    }

    pub fn lemma(&self, folded: &str) -> Entry<'a> {
        self.lemmas.get(folded).map_or(Entry::UNKNOWN, |number| self.entry(number))
    }

    /// Visits every listed lemma.
    pub fn each_lemma(&self, mut visit: impl FnMut(&str, Entry<'a>)) {
        let mut stream = self.lemmas.stream();
        while let Some((lemma, number)) = stream.next() {
            visit(&String::from_utf8_lossy(lemma), self.entry(number));
        }
    }

    fn entry(&self, number: u64) -> Entry<'a> {
        let [surprisal, horizon, vector @ ..] = &self.records[number as usize];
        Entry {
            surprisal: f32::from(*surprisal) / STEPS,
            horizon: f32::from(*horizon) / 255.0,
            vector: bytemuck::cast_ref(vector),
        }
    }
}
