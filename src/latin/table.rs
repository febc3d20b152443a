//! The bytes of a model file: sections, and tables from a string to its records.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Morph;

/// Bytes embedded in the binary, or fresh from the trainer.
pub(super) type Bytes = Cow<'static, [u8]>;

/// A magic number and the format's version.
const HEADER: &[u8] = b"VSTGLAT\x02";
/// Every section starts on a cache line.
const ALIGNMENT: usize = 64;

/// An embedded file that starts on a cache line.
#[repr(C, align(64))]
pub(super) struct Aligned<T: ?Sized>(pub T);

/// A model file: the header, then for each section its length, padding and bytes.
pub(super) fn join_sections<'a>(sections: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut file = HEADER.to_vec();
    for section in sections {
        file.extend((section.len() as u32).to_le_bytes());
        file.resize(file.len().next_multiple_of(ALIGNMENT), 0);
        file.extend(section);
    }
    file
}

/// The sections of an embedded model file; none if it is of another format.
pub(super) fn sections(file: &'static [u8]) -> impl Iterator<Item = Bytes> {
    let mut at = if file.starts_with(HEADER) { HEADER.len() } else { file.len() };
    std::iter::from_fn(move || {
        let length = u32::from_le_bytes(*file.get(at..)?.first_chunk()?);
        let start = (at + size_of::<u32>()).next_multiple_of(ALIGNMENT);
        at = start + length as usize;
        file.get(start..at).map(Cow::Borrowed)
    })
}

/// One fact about a key. Each table of the lexicon says what `kind` and `count` mean in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Record<'a> {
    /// The lemma is the key less this many bytes, and then `tail`.
    pub cut: u8,
    pub tail: &'a [u8],
    pub morph: Morph,
    pub kind: u16,
    pub count: u16,
}

/// The bytes of a record before its tail.
const FIXED: usize = 10;

impl<'a> Record<'a> {
    /// A record that leads from `key` to `lemma`. Both are ASCII.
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

    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend([self.cut, self.tail.len() as u8]);
        bytes.extend(self.morph.0.to_le_bytes());
        bytes.extend(self.kind.to_le_bytes());
        bytes.extend(self.count.to_le_bytes());
        bytes.extend(self.tail);
    }

    fn read(bytes: &mut &'a [u8]) -> Option<Record<'a>> {
        let (&[cut, length, m0, m1, m2, m3, k0, k1, c0, c1], rest) =
            bytes.split_first_chunk::<FIXED>()?;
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

pub(super) fn shared_prefix(a: &str, b: &str) -> usize {
    a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count()
}

/// The records of one key.
#[derive(Clone, Default)]
pub(super) struct Records<'a>(&'a [u8]);

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        Record::read(&mut self.0)
    }
}

/// A map from strings to records, read in place.
pub(super) struct Table {
    /// To the offset of a list in `lists`, where it follows its length.
    keys: fst::Map<Bytes>,
    lists: Bytes,
}

impl Table {
    pub fn open(sections: &mut impl Iterator<Item = Bytes>) -> Option<Table> {
        Some(Table { keys: fst::Map::new(sections.next()?).ok()?, lists: sections.next()? })
    }

    pub fn sections(&self) -> [&[u8]; 2] {
        [self.keys.as_fst().as_bytes(), &self.lists]
    }

    /// Equal lists are stored once: most rare forms inflect like many others.
    pub fn build<'a>(records: impl IntoIterator<Item = (&'a str, Record<'a>)>) -> Table {
        let mut by_key: BTreeMap<&str, Vec<Record>> = BTreeMap::new();
        for (key, record) in records {
            by_key.entry(key).or_default().push(record);
        }
        let (mut lists, mut offsets) = (Vec::new(), FxHashMap::default());
        let keys = by_key.into_iter().map(|(key, mut list)| {
            list.sort_unstable();
            list.dedup();
            let offset = offsets.entry(list).or_insert_with_key(|list| {
                let offset = lists.len() as u64;
                let length: usize = list.iter().map(|record| FIXED + record.tail.len()).sum();
                lists.extend((length as u16).to_le_bytes());
                list.iter().for_each(|record| record.write(&mut lists));
                offset
            });
            (key, *offset)
        });
        let keys = fst::Map::from_iter(keys).and_then(|keys| keys.map_data(Cow::Owned));
        Table { keys: keys.expect("a B-tree's keys are in order"), lists: lists.into() }
    }

    pub fn get(&self, key: &str) -> Records<'_> {
        self.keys.get(key).map(|offset| self.list(offset)).unwrap_or_default()
    }

    /// Calls `visit` with the length and records of each key that begins `word`.
    pub fn prefixes<'a>(&'a self, word: &str, mut visit: impl FnMut(usize, Records<'a>)) {
        let keys = self.keys.as_fst();
        let (mut node, mut offset) = (keys.root(), 0);
        for (at, byte) in word.bytes().enumerate() {
            let Some(step) = node.find_input(byte).map(|found| node.transition(found)) else {
                return;
            };
            (node, offset) = (keys.node(step.addr), offset + step.out.value());
            if node.is_final() {
                visit(at + 1, self.list(offset + node.final_output().value()));
            }
        }
    }

    fn list(&self, offset: u64) -> Records<'_> {
        let list = &self.lists[offset as usize..];
        Records(&list[2..][..u16::from_le_bytes([list[0], list[1]]).into()])
    }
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
