//! A table from a string to its records, as the lexicon stores it.
//!
//! A finite-state map leads from each key to the offset of a list. A record spells its lemma as a
//! change to the end of the key, so words that inflect alike have equal lists, which are stored once.

#[cfg(any(test, feature = "train"))]
use {rustc_hash::FxHashMap, std::borrow::Cow, std::collections::BTreeMap};

use crate::latin::model_file::Bytes;
use crate::latin::morph::Morph;

/// One fact about a key. Each table of the lexicon says what `kind` and `count` mean in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Record<'a> {
    /// The lemma is the key less this many bytes, and then `tail`.
    pub cut: u8,
    pub tail: &'a [u8],
    pub morph: Morph,
    pub kind: u16,
    pub count: u16,
}

/// The bytes of a record before its tail.
const RECORD_HEAD: usize = 10;

impl<'a> Record<'a> {
    /// A record that leads from `key` to `lemma`. Both are ASCII.
    #[cfg(any(test, feature = "train"))]
    pub fn new(key: &str, lemma: &'a str, morph: Morph, kind: u16, count: u32) -> Record<'a> {
        let shared = shared_prefix(key, lemma);
        let count = count.min(u16::MAX.into()) as u16;
        Record {
            cut: (key.len() - shared) as u8,
            tail: &lemma.as_bytes()[shared..],
            morph,
            kind,
            count,
        }
    }

    pub fn lemma(&self, key: &str) -> String {
        let stem = &key[..key.len().saturating_sub(self.cut.into())];
        let mut lemma = String::with_capacity(stem.len() + self.tail.len());
        lemma.push_str(stem);
        lemma.extend(self.tail.iter().map(|&letter| char::from(letter)));
        lemma
    }

    #[cfg(any(test, feature = "train"))]
    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend([self.cut, self.tail.len() as u8]);
        bytes.extend(self.morph.0.to_le_bytes());
        bytes.extend(self.kind.to_le_bytes());
        bytes.extend(self.count.to_le_bytes());
        bytes.extend(self.tail);
    }

    fn read(bytes: &mut &'a [u8]) -> Option<Record<'a>> {
        let (&[cut, length, m0, m1, m2, m3, k0, k1, c0, c1], rest) =
            bytes.split_first_chunk::<RECORD_HEAD>()?;
        let (tail, rest) = rest.split_at_checked(length.into())?;
        *bytes = rest;
        Some(Record {
            cut,
            tail,
            morph: Morph(u32::from_le_bytes([m0, m1, m2, m3])),
            kind: u16::from_le_bytes([k0, k1]),
            count: u16::from_le_bytes([c0, c1]),
        })
    }
}

#[cfg(any(test, feature = "train"))]
pub(crate) fn shared_prefix(a: &str, b: &str) -> usize {
    a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count()
}

/// The records of one key.
#[derive(Clone, Default)]
pub(crate) struct Records<'a>(&'a [u8]);

impl Records<'_> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        Record::read(&mut self.0)
    }
}

/// A map from strings to records, read in place.
pub(crate) struct Table {
    /// To the offset of a list in `lists`, where it follows its length.
    keys: fst::Map<Bytes>,
    lists: Bytes,
}

impl Table {
    pub fn open(sections: &mut impl Iterator<Item = Bytes>) -> Option<Table> {
        Some(Table { keys: fst::Map::new(sections.next()?).ok()?, lists: sections.next()? })
    }

    #[cfg(feature = "train")]
    pub fn sections(&self) -> [&[u8]; 2] {
        [self.keys.as_fst().as_bytes(), &self.lists]
    }

    #[cfg(any(test, feature = "train"))]
    pub fn build<'a>(records: impl IntoIterator<Item = (&'a str, Record<'a>)>) -> Table {
        let mut by_key: BTreeMap<&str, Vec<Record>> = BTreeMap::new();
        for (key, record) in records {
            by_key.entry(key).or_default().push(record);
        }
        let mut lists = Vec::new();
        let mut offset_of_list = FxHashMap::default();
        let offsets = by_key.into_iter().map(|(key, mut list)| {
            list.sort_unstable();
            list.dedup();
            let stored = offset_of_list.entry(list);
            (key, *stored.or_insert_with_key(|list| write_list(list, &mut lists)))
        });
        let keys = fst::Map::from_iter(offsets).and_then(|keys| keys.map_data(Cow::Owned));
        Table { keys: keys.expect("a B-tree's keys are in order"), lists: lists.into() }
    }

    pub fn get(&self, key: &str) -> Records<'_> {
        self.keys.get(key).map(|offset| self.list(offset)).unwrap_or_default()
    }

    /// Calls `visit` with the length and records of each key that begins `word`.
    pub fn prefixes<'a>(&'a self, word: &str, mut visit: impl FnMut(usize, Records<'a>)) {
        let keys = self.keys.as_fst();
        let mut node = keys.root();
        let mut offset = 0;
        for (at, byte) in word.bytes().enumerate() {
            let Some(found) = node.find_input(byte) else { return };
            let transition = node.transition(found);
            node = keys.node(transition.addr);
            offset += transition.out.value();
            if node.is_final() {
                visit(at + 1, self.list(offset + node.final_output().value()));
            }
        }
    }

    /// How many of the first letters of `word` begin some key.
    pub fn letters_shared_with(&self, word: &str) -> usize {
        let keys = self.keys.as_fst();
        let mut node = keys.root();
        for (at, byte) in word.bytes().enumerate() {
            let Some(found) = node.find_input(byte) else { return at };
            node = keys.node(node.transition_addr(found));
        }
        word.len()
    }

    fn list(&self, offset: u64) -> Records<'_> {
        let list = &self.lists[offset as usize..];
        let length = u16::from_le_bytes([list[0], list[1]]);
        Records(&list[2..][..length.into()])
    }
}

/// Appends a list's length and records to `lists`, and returns its offset.
#[cfg(any(test, feature = "train"))]
fn write_list(list: &[Record], lists: &mut Vec<u8>) -> u64 {
    let offset = lists.len() as u64;
    let length: usize = list.iter().map(|record| RECORD_HEAD + record.tail.len()).sum();
    lists.extend((length as u16).to_le_bytes());
    for record in list {
        record.write(lists);
    }
    offset
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_gives_back_its_lemmas_by_key_and_by_prefix() {
        let pairs = [("reg", "rex"), ("reg", "rego"), ("regin", "regina"), ("tul", "fero")];
        let table =
            Table::build(pairs.map(|(key, lemma)| (key, Record::new(key, lemma, Morph(7), 1, 2))));
        assert_eq!(table.get("tul").map(|r| r.lemma("tul")).collect::<Vec<_>>(), ["fero"]);
        assert_eq!(table.get("re").count(), 0);
        let mut found = Vec::new();
        table.prefixes("reginae", |n, list| found.extend(list.map(|r| r.lemma(&"reginae"[..n]))));
        assert_eq!(found, ["rego", "rex", "regina"]);
    }
}
