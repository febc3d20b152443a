//! The names of works, the spelling of loci, and their order.

use std::cmp::Ordering;
use std::path::Path;

use super::clean::{clean, has_word, is_invisible};

/// Anything longer in a header is a description, and no name.
const MAX_HEADER_NAME_BYTES: usize = 200;

/// A file's name without `.gz`, as stem and lower-case extension.
pub(super) fn stem_and_extension(path: &Path) -> (String, String) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    let (stem, extension) =
        name.rsplit_once('.').filter(|(stem, _)| !stem.is_empty()).unwrap_or((name, ""));
    (stem.to_owned(), extension.to_lowercase())
}

/// The work that a file belongs to: its name without extension and without `.part.N…`.
pub(super) fn work_of(path: &Path) -> String {
    let (stem, _) = stem_and_extension(path);
    let mut marks = stem.match_indices(".part.");
    let part = marks.find(|&(at, mark)| {
        at > 0 && stem[at + mark.len()..].starts_with(|c: char| c.is_ascii_digit())
    });
    let end = part.map_or(stem.len(), |(at, _)| at);
    Some(work_name(&stem[..end])).filter(|name| !name.is_empty()).unwrap_or_else(|| "text".into())
}

/// A name without the characters that mean something else in a selection or a reference.
pub(super) fn work_name(raw: &str) -> String {
    clean(raw).text.replace([' ', ':', '*', '?'], "_")
}

/// An author's name or a title from a file's header, tidied.
pub(super) fn header_name(raw: &str) -> Option<String> {
    Some(clean(raw).text).filter(|name| has_word(name) && name.len() <= MAX_HEADER_NAME_BYTES)
}

/// The CTS URN that a value or an address holds, without any passage.
pub(super) fn cts_urn(raw: &str) -> Option<String> {
    let fields: Vec<&str> = raw[raw.find("urn:cts:")?..].split(':').take(4).collect();
    fields.get(3).filter(|work| has_word(work))?;
    header_name(&fields.join(":"))
}

/// A locus without white space or `:`. `13. 16.4` is `13.16.4`, and `2 Samuel.1` is `2_Samuel.1`.
pub(super) fn locus_name(raw: &str) -> String {
    let mut locus = String::with_capacity(raw.len());
    for piece in raw.split(|c: char| c.is_whitespace() || c.is_control() || is_invisible(c)) {
        if !(locus.is_empty() || piece.is_empty() || locus.ends_with(['.', ','])) {
            locus.push('_');
        }
        locus.extend(piece.chars().map(|c| if c == ':' { '.' } else { c }));
    }
    locus.trim_matches('.').to_owned()
}

/// The locus of a place inside a book, if there is a book.
pub(super) fn joined(book: &str, place: impl std::fmt::Display) -> String {
    if book.is_empty() { place.to_string() } else { format!("{book}.{place}") }
}

/// Orders names and loci as people do: `part.2` before `part.10`.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    /// A run of digits sorts where `0` does, by its length and then by its digits.
    fn keys(text: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()).map(|run| {
            if !run[0].is_ascii_digit() {
                return (run[0].to_ascii_lowercase(), 0, &run[..0]);
            }
            let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            (b'0', digits.len(), digits)
        })
    }
    keys(a).cmp(keys(b)).then_with(|| a.cmp(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_by_value() {
        let sorted = ["1.2", "1.9", "1.9#2", "1.9#10", "1.9a", "1.010", "1.10", "2.1", "a", "B"];
        for pair in sorted.windows(2) {
            assert_eq!(natural_order(pair[0], pair[1]), Ordering::Less, "{pair:?}");
        }
    }

    #[test]
    fn parts_are_one_work() {
        for (file, work) in [
            ("texts/vergil.aeneid.part.12.tess", "vergil.aeneid"),
            ("jerome.vulgate.part.21a.old_latin_psalms.tess", "jerome.vulgate"),
            ("de.part.animalium.txt", "de.part.animalium"),
            ("My poem.conllu.gz", "My_poem"),
        ] {
            assert_eq!(work_of(Path::new(file)), work);
        }
    }
}
