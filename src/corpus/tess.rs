//! Tesserae's format: `<verg. aen. 1.1> Arma virumque cano`.

use std::collections::BTreeMap;

use super::clean::unescaped;
use super::reading::{Parsed, RawPassage, RawText, filled_lines};

/// No tag is this long; a longer stretch in angle brackets is an editor's supplement.
const MAX_TAG_BYTES: usize = 100;

fn starts_with_digit(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// Splits `tag> text` at the bracket, if what stands before it can be a tag.
fn tag_and_text(line: &str) -> Option<(&str, &str)> {
    let end = line.bytes().take(MAX_TAG_BYTES).position(|byte| byte == b'>')?;
    let tag = line[..end].trim();
    let cites = tag.contains(|c: char| c.is_ascii_digit() || c == '.');
    (cites && !tag.contains(['<', '='])).then(|| (tag, &line[end + 1..]))
}

pub(super) fn starts_with_tag(line: &str) -> bool {
    line.strip_prefix('<').and_then(tag_and_text).is_some()
}

/// A tag's citation of the work, and its locus.
fn split_tag(tag: &str) -> (String, String) {
    let tag = tag.replace("&gt;", "").replace("..", ". ");
    let words: Vec<&str> = tag.split_whitespace().collect();
    let last = words.len().saturating_sub(1);
    // A number before a word belongs to the title, as in `claud. 4 hon. 1`.
    let opens_locus = |&at: &usize| {
        starts_with_digit(words[at])
            && (words[at].contains('.') || words.get(at + 1).is_none_or(|w| starts_with_digit(w)))
    };
    // A title that is not abbreviated is followed by a book's name: `Vulgate 2 Samuel.1.1`.
    let names_book = last > 0
        && !starts_with_digit(words[last])
        && words[..last].iter().all(|word| !word.ends_with('.'));
    let at = if names_book { 1 } else { (0..last).find(opens_locus).unwrap_or(last) };
    (words[..at].join(" "), words[at..].join(" "))
}

/// Where a second row starts on a line, as happens when files were joined without a line end.
fn next_tag(text: &str, tag: &str) -> Option<usize> {
    let author = tag.split_once(' ')?.0;
    let mut brackets = text.match_indices('<').map(|(at, _)| at);
    brackets.find(|&at| text[at + 1..].starts_with(author) && starts_with_tag(&text[at..]))
}

/// Splits off the last word of a citation if it names the part that the file is, as `aug.` does in
/// `….part.2.augustus`. It belongs to the locus, or all the parts would have the same loci.
fn split_part<'a>(citation: &'a str, stem: &str) -> Option<(&'a str, &'a str)> {
    let (_, name) = stem.split_once(".part.")?.1.split_once('.')?;
    let (work, last) = citation.rsplit_once(' ')?;
    let part = last.trim_end_matches('.');
    (work.contains(' ') && part.len() > 1 && name.starts_with(part)).then_some((work, part))
}

/// `stem` is the file's name without its extension.
pub(super) fn read(text: &str, stem: &str) -> Parsed<RawText> {
    let mut reading = RawText::default();
    let mut citations: Vec<String> = Vec::new();
    for (line, row) in filled_lines(text) {
        let mut tagged = match row.strip_prefix('<') {
            Some(rest) => tag_and_text(rest),
            None => tag_and_text(row)
                .filter(|(tag, _)| tag.ends_with(|c: char| c.is_ascii_digit()))
                .inspect(|_| reading.warnings.add("a tag without its `<` was read as a tag", line)),
        };
        if tagged.is_none() {
            let (Some(before), Some(citation)) = (reading.rows.last(), citations.last()) else {
                reading.warnings.add("a row above the first tag was left out", line);
                continue;
            };
            reading.warnings.add("a row without a tag took the locus above it", line);
            reading.rows.push(RawPassage::new(line, before.passage.locus.clone(), unescaped(row)));
            citations.push(citation.clone());
        }
        while let Some((tag, rest)) = tagged {
            let (own, after) = rest.split_at(next_tag(rest, tag).unwrap_or(rest.len()));
            let (citation, locus) = split_tag(tag);
            reading.rows.push(RawPassage::new(line, locus, unescaped(own)));
            citations.push(citation);
            tagged = after.strip_prefix('<').and_then(tag_and_text);
            if tagged.is_some() {
                reading.warnings.add("a tag inside a line was read as a second row", line);
            }
        }
    }
    let mut counts = BTreeMap::new();
    for citation in &citations {
        *counts.entry(citation).or_insert(0) += 1;
    }
    let Some((usual, _)) = counts.into_iter().rev().max_by_key(|&(_, count)| count) else {
        return Err("no row starts with a tag such as `<verg. aen. 1.1>`; add tags, or name the \
                    file `.txt` to read it as plain text"
            .into());
    };
    // What sets a row's citation apart tells its place: `prud. apo. praefatio 1` is `praefatio.1`.
    for (row, citation) in reading.rows.iter_mut().zip(&citations).filter(|(_, c)| *c != usual) {
        let pairs = citation.split(' ').zip(usual.split(' '));
        let shared = pairs.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
        let own = citation.split(' ').skip(shared).collect::<Vec<_>>().join(" ");
        row.passage.locus = format!("{}.{}", own.trim_end_matches('.'), row.passage.locus);
    }
    let (citation, part) = split_part(usual, stem).unwrap_or((usual, ""));
    for row in &mut reading.rows {
        row.passage.locus = super::names::joined(part, &row.passage.locus);
    }
    reading.citation = super::clean::clean(citation).text;
    Ok(reading)
}

#[cfg(test)]
mod tests {
    use super::super::names::locus_name;
    use super::{read, split_tag};

    #[test]
    fn a_tag_that_names_the_part_keeps_it_in_the_locus() {
        let locus = |stem| {
            read("<suet. vit. aug. 1.1> arma", stem).ok().unwrap().rows.remove(0).passage.locus
        };
        assert_eq!(locus("suetonius.vitae.part.2.augustus"), "aug.1.1");
        assert_eq!(locus("suetonius.augustus"), "1.1");
    }

    #[test]
    fn tags_split_into_citation_and_locus() {
        for (tag, citation, locus) in [
            ("verg. aen. 4.628", "verg. aen.", "4.628"),
            ("valerius flaccus 8.463a", "valerius flaccus", "8.463a"),
            ("amm. 13. 16.4", "amm.", "13.16.4"),
            ("claud. 4 hon. praef.1", "claud. 4 hon.", "praef.1"),
            ("aus. biss. praef", "aus. biss.", "praef"),
            ("sal.  Cat..1.1", "sal. Cat.", "1.1"),
            ("juv. 6.O 34", "juv.", "6.O_34"),
            ("Vulgate 2 Samuel.1.1", "Vulgate", "2_Samuel.1.1"),
            ("1.1", "", "1.1"),
        ] {
            let split = split_tag(tag);
            assert_eq!((&*split.0, &*locus_name(&split.1)), (citation, locus));
        }
    }
}
