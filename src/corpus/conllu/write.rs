//! Writes passages as CoNLL-U, a sentence to a block.
//!
//! Lines of verse and sentences cut across each other. So each token names its passage, as `Locus`
//! in its last column, and the comments above a sentence give the tree of each passage that starts
//! in it. [`super::exported`] puts the passages together again.

use std::ops::Range;

use crate::corpus::write::{Labelled, LabelledWord, one_line};
use crate::latin::{Deprel, tokens};

/// A word or a mark of punctuation.
struct Row<'a> {
    /// The position of its passage.
    passage: usize,
    form: &'a str,
    word: Option<&'a LabelledWord<'a>>,
    space_after: bool,
}

/// Calls `write` with each sentence's block, whose every line has its end. `sentences` are ranges
/// of the passages' words, and no head may leave its own.
pub(crate) fn write_conllu<E>(
    passages: &[Labelled],
    sentences: &[Range<usize>],
    mut write: impl FnMut(String) -> Result<(), E>,
) -> Result<(), E> {
    let rows: Vec<Row> = passages.iter().enumerate().flat_map(rows_of).collect();
    let words: Vec<usize> = (0..rows.len()).filter(|&at| rows[at].word.is_some()).collect();
    let later_starts = sentences.iter().skip(1).map(|it| first_row(&rows, words[it.start]));
    let starts: Vec<usize> = [0].into_iter().chain(later_starts).chain([rows.len()]).collect();
    // How many sentences each passage has a part in.
    let mut shares = vec![1; passages.len()];
    for &start in starts.iter().filter(|&&start| is_inside_passage(&rows, start)) {
        shares[rows[start].passage] += 1;
    }
    // How many sentences have so far started in each passage.
    let mut started = vec![0; passages.len()];
    for bounds in starts.windows(2).filter(|bounds| bounds[0] < bounds[1]) {
        let sentence = &rows[bounds[0]..bounds[1]];
        let first = sentence[0].passage;
        let continues = is_inside_passage(&rows, bounds[0]);
        started[first] += 1;
        let mut block = sentence_comments(&passages[first], started[first], sentence);
        if continues {
            block += &comment("continues", passages[first].locus);
        }
        for at in first + usize::from(continues)..=sentence[sentence.len() - 1].passage {
            block += &passage_comments(&passages[at], shares[at]);
        }
        write(block + &token_lines(sentence, passages))?;
    }
    Ok(())
}

fn rows_of<'a>((number, passage): (usize, &'a Labelled<'a>)) -> Vec<Row<'a>> {
    let text = passage.text;
    let mut spans = Vec::new();
    let mut end = 0;
    for (token, word) in tokens(text).into_iter().zip(&passage.words) {
        spans.extend(marks(text, end..token.span.start).map(|span| (span, None)));
        end = token.span.end;
        spans.push((token.span, Some(word)));
    }
    spans.extend(marks(text, end..text.len()).map(|span| (span, None)));
    if spans.is_empty() {
        // The tree of a passage without any text must not be lost.
        return vec![Row { passage: number, form: "_", word: None, space_after: true }];
    }
    let rows = spans.into_iter().map(|(span, word)| {
        let space_after = !text[span.end..].starts_with(|c: char| !c.is_whitespace());
        Row { passage: number, form: &text[span], word, space_after }
    });
    rows.collect()
}

/// The bytes of each mark in a gap between words.
fn marks(text: &str, gap: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let marks = text[gap.clone()].char_indices().filter(|(_, mark)| !mark.is_whitespace());
    marks.map(move |(at, mark)| gap.start + at..gap.start + at + mark.len_utf8())
}

/// The row at which a sentence starts, given that of its first word. It takes the marks that start
/// the word's passage, and an opening quotation mark or bracket.
fn first_row(rows: &[Row], word: usize) -> usize {
    let is_own = |row: &&Row| row.word.is_none() && row.passage == rows[word].passage;
    let gap = word - rows[..word].iter().rev().take_while(is_own).count();
    if !is_inside_passage(rows, gap) {
        return gap;
    }
    (gap..=word).rfind(|&at| rows[at - 1].space_after).unwrap_or(word)
}

fn is_inside_passage(rows: &[Row], at: usize) -> bool {
    at > 0 && rows.get(at).is_some_and(|row| row.passage == rows[at - 1].passage)
}

fn comment(key: &str, value: &str) -> String {
    format!("# {key} = {}\n", one_line(value))
}

/// The sentence is the one with this `number` among those that start in `passage`.
fn sentence_comments(passage: &Labelled, number: usize, rows: &[Row]) -> String {
    let suffix = if number > 1 { format!("+{number}") } else { String::new() };
    // A slash in an id would name a parallel text.
    let id = format!("{}:{}{suffix}", passage.work, passage.locus).replace('/', "_");
    let text: String =
        rows.iter().flat_map(|row| [row.form, if row.space_after { " " } else { "" }]).collect();
    comment("sent_id", &id) + &comment("text", text.trim_end()) + &comment("work", passage.work)
}

fn passage_comments(passage: &Labelled, sentences: usize) -> String {
    let mut comments = comment("passage", passage.locus);
    if sentences > 1 {
        comments += &comment("sentences", &sentences.to_string());
    }
    comments += &comment("labeller", passage.labeller);
    comments += &comment("stamp", &passage.stamp);
    comments + &comment("tree", &passage.tree.to_string())
}

fn token_lines(rows: &[Row], passages: &[Labelled]) -> String {
    // The id of each word.
    let ids: Vec<usize> = (1..=rows.len()).filter(|&id| rows[id - 1].word.is_some()).collect();
    let is_parsed = rows.iter().filter_map(|row| row.word).all(|word| word.attachment.is_some());
    let mut lines = String::new();
    let mut words_before = 0;
    for (row, id) in rows.iter().zip(1usize..) {
        let link = match row.word {
            Some(word) => word.attachment.map(|it| {
                (it.head_among(words_before, ids.len()).map_or(0, |head| ids[head]), it.deprel)
            }),
            // A mark hangs on the word before it, and so crosses no other link.
            None => match ids.get(words_before.saturating_sub(1)) {
                Some(&word) => Some((word, Deprel::Punct)),
                None => Some(if id == 1 { (0, Deprel::Root) } else { (1, Deprel::Punct) }),
            },
        };
        words_before += usize::from(row.word.is_some());
        let columns = columns(row, link.filter(|_| is_parsed), passages[row.passage].locus);
        lines += &format!("{id}\t{columns}\n");
    }
    lines
}

/// The columns after the id. `link` is the head's id and the relation.
fn columns(row: &Row, link: Option<(usize, Deprel)>, locus: &str) -> String {
    let (lemma, upos) = match row.word {
        Some(word) => (word.lemma.unwrap_or(""), word.morph.upos().map_or("", |upos| upos.name())),
        None => (row.form, "PUNCT"),
    };
    let feats = row.word.map(|word| word.morph.feats()).unwrap_or_default();
    let head = link.map(|(head, _)| head.to_string()).unwrap_or_default();
    let deprel = link.map_or("", |(_, deprel)| deprel.name());
    let misc = [
        row.word.and_then(|word| word.label).map(|label| format!("Label={label}")),
        Some(format!("Locus={}", locus.replace('|', "%7C"))),
        (!row.space_after).then(|| "SpaceAfter=No".into()),
    ];
    let misc = misc.into_iter().flatten().collect::<Vec<_>>().join("|");
    [row.form, lemma, upos, "", &feats, &head, deprel, "", &misc]
        .map(|cell| if cell.is_empty() { "_".to_owned() } else { one_line(cell) })
        .join("\t")
}
