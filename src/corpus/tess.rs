//! Tesserae's format: `<verg. aen. 1.1> Arma virumque cano`.
//!
//! The part of the tag before the locus is kept as a name of the work. The name of a book stays in
//! the locus: `<Vulgate 2 Samuel.1.1>` is `2_Samuel.1.1`, and `<suet. vit. aug. 1.1>` in a file
//! that ends in `.part.2.augustus.tess` is `aug.1.1`. A row without a tag takes the locus above it,
//! and a row without words is left out.

use std::collections::BTreeMap;

use super::blocks::number_lines;
use super::clean::{clean, has_word, unescaped};

use super::names::{joined, locus_name};
use super::numbering::mend_slips;
use super::reading::{Parsed, RawPassage, RawText, Warnings, filled_lines};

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

/// Whether the locus starts with the word `at`. A number before a word belongs to the title, as in
/// `claud. 4 hon. 1`.
fn opens_locus(words: &[&str], at: usize) -> bool {
    let precedes_word = words.get(at + 1).is_some_and(|next| !starts_with_digit(next));
    starts_with_digit(words[at]) && (words[at].contains('.') || !precedes_word)
}

/// A tag's citation of the work, and its locus.
fn split_tag(tag: &str) -> (String, String) {
    let tag = tag.replace("&gt;", "").replace("..", ". ");
    let words: Vec<&str> = tag.split_whitespace().collect();
    let last = words.len().saturating_sub(1);
    // A title that is not abbreviated is followed by a book's name: `Vulgate 2 Samuel.1.1`.
    let names_book = last > 0
        && !starts_with_digit(words[last])
        && words[..last].iter().all(|word| !word.ends_with('.'));
    let first_of_locus = (0..last).find(|&at| opens_locus(&words, at)).unwrap_or(last);
    let (citation, locus) = words.split_at(if names_book { 1 } else { first_of_locus });
    (citation.join(" "), locus.join(" "))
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

/// A row, with what its tag puts before the locus.
struct TaggedRow {
    citation: String,
    row: RawPassage,
}

/// The tag that opens a line, and the rest of the line.
fn opening_tag<'a>(
    text: &'a str,
    line: usize,
    warnings: &mut Warnings,
) -> Option<(&'a str, &'a str)> {
    if let Some(rest) = text.strip_prefix('<') {
        return tag_and_text(rest);
    }
    let tagged =
        tag_and_text(text).filter(|(tag, _)| tag.ends_with(|c: char| c.is_ascii_digit()))?;
    warnings.add("a tag without its `<` was read as a tag", line);
    Some(tagged)
}

fn add_untagged(rows: &mut Vec<TaggedRow>, text: &str, line: usize, warnings: &mut Warnings) {
    let Some(above) = rows.last() else {
        warnings.leave_out("a row above the first tag was left out", line, text);
        return;
    };
    warnings.add("a row without a tag took the locus above it", line);
    let row = RawPassage::new(line, above.row.passage.locus.clone(), unescaped(text));
    rows.push(TaggedRow { citation: above.citation.clone(), row });
}

fn tagged_rows(file: &str, warnings: &mut Warnings) -> Vec<TaggedRow> {
    let mut rows = Vec::new();
    for (line, text) in filled_lines(file) {
        let mut tagged = opening_tag(text, line, warnings);
        if tagged.is_none() {
            add_untagged(&mut rows, text, line, warnings);
        }
        while let Some((tag, rest)) = tagged {
            let (own, after) = rest.split_at(next_tag(rest, tag).unwrap_or(rest.len()));
            let (citation, locus) = split_tag(tag);
            rows.push(TaggedRow { citation, row: RawPassage::new(line, locus, unescaped(own)) });
            tagged = after.strip_prefix('<').and_then(tag_and_text);
            if tagged.is_some() {
                warnings.add("a tag inside a line was read as a second row", line);
            }
        }
    }
    rows
}

fn commonest_citation(rows: &[TaggedRow]) -> Option<String> {
    let mut counts = BTreeMap::new();
    for row in rows {
        *counts.entry(&row.citation).or_insert(0) += 1;
    }
    let (citation, _) = counts.into_iter().rev().max_by_key(|&(_, count)| count)?;
    Some(citation.clone())
}

/// What sets a row's citation apart tells its place: `praefatio` in `prud. apo. praefatio 1`.
fn place_in(citation: &str, usual: &str) -> String {
    let pairs = citation.split(' ').zip(usual.split(' '));
    let shared = pairs.take_while(|(own, usual)| own.eq_ignore_ascii_case(usual)).count();
    let own: Vec<&str> = citation.split(' ').skip(shared).collect();
    own.join(" ").trim_end_matches('.').to_owned()
}

/// Gives each line its own number, if the tags give one to each block of lines.
fn number_blocks(reading: &mut RawText) {
    let rows = reading.rows.iter_mut();
    let rows: Vec<_> = rows.filter(|row| has_word(&row.passage.text)).collect();
    let tags: Vec<String> = rows.iter().map(|row| locus_name(&row.passage.locus)).collect();
    let tagged: Vec<_> =
        tags.iter().zip(&rows).map(|(tag, row)| (&**tag, &*row.passage.text)).collect();
    let Some(numbers) = number_lines(&tagged) else { return };

    for (row, number) in rows.into_iter().zip(numbers) {
        if number.is_doubtful {
            let doubt = "a line's number is an estimate, since its block does not have the lines \
                         that its tag gives";
            reading.warnings.add(doubt, row.line);
        }
        row.passage.locus = number.locus;
    }
}

/// Without the codes of older digital texts: `%1` for a dot under a letter, and `%et;` for words under
/// Jerome's asterisk.
fn without_sigla(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.strip_prefix('1') {
            Some(rest) if plain.ends_with(char::is_alphabetic) => plain += rest,
            _ if piece.starts_with(char::is_alphabetic) => plain += &piece.replacen(';', "", 1),
            _ => plain.extend(["%", piece]),
        }
    }
    plain
}

/// `stem` is the file's name without its extension.
pub(super) fn read(text: &str, stem: &str) -> Parsed<RawText> {
    let mut reading = RawText::default();
    let rows = tagged_rows(text, &mut reading.warnings);
    let usual = commonest_citation(&rows).ok_or(
        "no row starts with a tag such as `<verg. aen. 1.1>`; add tags, or name the file `.txt` to \
         read it as plain text",
    )?;
    let (work, part) = split_part(&usual, stem).unwrap_or((&usual, ""));
    for TaggedRow { citation, mut row } in rows {
        if citation != usual {
            row.passage.locus = format!("{}.{}", place_in(&citation, &usual), row.passage.locus);
        }
        row.passage.locus = joined(part, &row.passage.locus);
        reading.rows.push(row);
    }
    reading.citation = clean(work).text;
    for row in reading.rows.iter_mut().filter(|row| row.passage.text.contains('%')) {
        row.passage.text = without_sigla(&row.passage.text);
    }
    number_blocks(&mut reading);
    mend_slips(&mut reading);
    Ok(reading)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loci(text: &str, stem: &str) -> String {
        let rows = read(text, stem).unwrap().rows;
        rows.into_iter().map(|row| row.passage.locus).collect::<Vec<_>>().join(" ")
    }

    /// Composed rows: `-` is a whole verse, and `<` and `>` are the halves of one.
    fn blocks(layout: &str) -> String {
        let mut text = String::new();
        for block in layout.split(' ') {
            let (tag, rows) = block.split_once(':').unwrap();
            for row in rows.chars() {
                let words = match row {
                    '<' => "Quis pulsat fores?",
                    '>' => "NVT. Nauta de portu redit.",
                    _ => "iam nauta fessus litori advertit ratem",
                };
                text += &format!("<fict. nau. {tag}> {words}\n");
            }
        }
        text
    }

    #[test]
    fn lines_in_blocks_are_numbered_one_by_one() {
        for (layout, expected) in [
            ("0-4:---- 5-9:----- 10-4:--", "1 2 3 4 5 6 7 8 9 10 11"),
            ("0-4:----- 5-9:--", "0 1 2 3 4 5 6"),
            ("5-9:-<>--- 10-4:--", "5 6#1 6#2 7 8 9 10 11"),
            ("5-9:---------- 15-9:--", "5 6 7 8 9 10 11 12 13 14 15 16"),
            ("5-9:--- 10-4:---", "5 6 7 10 11 12"),
            ("5-9:-- 6b:---- 10-4:-----", "5 6 6b 7 8 9 10 11 12 13 14"),
            ("0-4:---- 10-4:----- 5-9:-----", "1 2 3 4 10 11 12 13 14 5 6 7 8 9"),
            // One row for several lines, as in prose and in comedy, is no block.
            ("1-4:- 5-9:- 10-4:-", "1-4 5-9 10-4"),
        ] {
            assert_eq!(loci(&blocks(layout), "fictus"), expected, "{layout}");
        }
    }

    #[test]
    fn only_a_block_that_belies_its_tag_gets_a_warning() {
        let regular = read(&blocks("0-4:---- 5-9:-<>--- 10-4:--"), "fictus").unwrap();
        assert_eq!(regular.warnings.summed(), [""; 0]);
        let short = read(&blocks("0-4:---- 5-9:--- 10-4:--"), "fictus").unwrap();
        assert!(short.warnings.summed()[0].ends_with("(3 times, first on line 5)"));
    }

    #[test]
    fn a_tag_that_names_the_part_keeps_it_in_the_locus() {
        let row = "<suet. vit. aug. 1.1> arma";
        assert_eq!(loci(row, "suetonius.vitae.part.2.augustus"), "aug.1.1");
        assert_eq!(loci(row, "suetonius.augustus"), "1.1");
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
