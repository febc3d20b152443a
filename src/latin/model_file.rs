//! The bytes of a model file: a header, and then sections.

use std::borrow::Cow;

/// Bytes embedded in the binary, or fresh from the trainer.
pub(crate) type Bytes = Cow<'static, [u8]>;

/// A magic number and the format's version.
const HEADER: &[u8] = b"VSTGLAT\x02";
/// Every section starts on a cache line.
const ALIGNMENT: usize = 64;

/// An embedded file that starts on a cache line.
#[repr(C, align(64))]
pub(crate) struct Aligned<T: ?Sized>(pub T);

/// A model file: the header, then for each section its length, padding and bytes.
#[cfg(feature = "train")]
pub(crate) fn join_sections<'a>(sections: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut file = HEADER.to_vec();
    for section in sections {
        file.extend((section.len() as u32).to_le_bytes());
        file.resize(file.len().next_multiple_of(ALIGNMENT), 0);
        file.extend(section);
    }
    file
}

/// The sections of an embedded model file; none if it is of another format.
pub(crate) fn sections(file: &'static [u8]) -> impl Iterator<Item = Bytes> {
    let mut at = if file.starts_with(HEADER) { HEADER.len() } else { file.len() };
    std::iter::from_fn(move || {
        let length = u32::from_le_bytes(*file.get(at..)?.first_chunk()?);
        let start = (at + size_of::<u32>()).next_multiple_of(ALIGNMENT);
        at = start + length as usize;
        file.get(start..at).map(Cow::Borrowed)
    })
}
