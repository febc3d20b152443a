//! Prose to sentences, and long sentences to clauses.
//!
//! The strongest break is a colon or semicolon, then a comma, then a conjunction or a relative
//! pronoun. Only a sentence of more than 40 words is cut where it has no break, and no passage
//! crosses a numbered section.

use std::ops::Range;

use crate::latin::fold;

/// A longer sentence is cut into clauses: it has three times the words of a hexameter.
const MAX_WORDS: usize = 20;
/// No cut inside a sentence leaves fewer words than this on either side.
const MIN_WORDS: usize = 4;

/// Folded abbreviations of first names, dates and greetings, beyond those of one letter.
const ABBREVIATIONS: [&str; 36] = [
    "ap", "app", "cn", "mam", "ser", "sex", "sp", "ti", "tib", "kal", "non", "id", "ian", "febr",
    "feb", "mart", "apr", "mai", "iun", "quint", "quinct", "sext", "sept", "oct", "nou", "dec",
    "prid", "cos", "coss", "imp", "pl", "pr", "tr", "procos", "sal", "hs",
];

/// Folded words that open a clause.
const OPENERS: [&str; 40] = [
    "antequam",
    "at",
    "autem",
    "cui",
    "cuius",
    "cum",
    "donec",
    "dum",
    "etsi",
    "nam",
    "ne",
    "nec",
    "neque",
    "ni",
    "nisi",
    "postquam",
    "priusquam",
    "qua",
    "quae",
    "quam",
    "quamquam",
    "quamuis",
    "quas",
    "quem",
    "qui",
    "quia",
    "quibus",
    "quin",
    "quo",
    "quod",
    "quoniam",
    "quorum",
    "quos",
    "sed",
    "si",
    "sicut",
    "tamen",
    "ubi",
    "unde",
    "ut",
];

fn bare(word: &str) -> &str {
    word.trim_matches(|c: char| !c.is_alphanumeric())
}

/// The punctuation that closes a word, seen through quotation marks and brackets.
fn closing_mark(word: &str) -> Option<char> {
    let after = word.chars().rev().take_while(|c| !c.is_alphanumeric());
    after.into_iter().find(|c| matches!(c, '.' | '?' | '!' | ';' | ':' | ',' | '—' | '·'))
}

fn ends_sentence(word: &str, next: &str) -> bool {
    match closing_mark(word) {
        Some('?' | '!') => true,
        Some('.') => {
            let stem = bare(word.rsplit('.').find(|part| !bare(part).is_empty()).unwrap_or(word));
            let folded = fold(stem);
            // These two are words as well, unless they are capitalised as dates.
            let is_word = matches!(stem, "non" | "id" | "NON" | "ID");
            let abbreviated = stem.chars().count() == 1 || ABBREVIATIONS.contains(&&*folded);
            // Editions that capitalise no sentence still set numerals off with a stop.
            let numeral = stem.len() > 1
                && stem.chars().all(|c| "IVXLC".contains(c))
                && bare(next).starts_with(char::is_lowercase);
            !(abbreviated && !is_word || numeral || word.ends_with(".."))
        }
        _ => false,
    }
}

/// How good a place the gap between two words is for a cut inside a sentence.
fn strength(word: &str, next: &str) -> usize {
    let next = fold(bare(next));
    let opens = OPENERS.contains(&&*next);
    let joins = matches!(&*next, "et" | "atque" | "ac" | "aut" | "uel");
    match closing_mark(word) {
        Some(';' | ':' | '·') => 6,
        // In `ut, quod…` the first word waits for a clause of its own.
        _ if OPENERS.contains(&&*fold(bare(word))) => 0,
        Some(',' | '—') if opens => 5,
        Some(',' | '—') if joins => 4,
        Some(',' | '—') => 3,
        _ if opens => 2,
        _ => usize::from(joins),
    }
}

/// The bytes of each sentence or clause of a cleaned text. Together they hold every word.
pub(super) fn split(text: &str) -> Vec<Range<usize>> {
    // Punctuation that stands alone goes with the word before it, or else with the first.
    let mut spans: Vec<Range<usize>> = Vec::new();
    let (mut at, mut seen_word) = (0, false);
    for word in text.split(' ') {
        let is_word = !bare(word).is_empty();
        match spans.last_mut() {
            Some(last) if !(is_word && seen_word) => last.end = at + word.len(),
            _ => spans.push(at..at + word.len()),
        }
        seen_word |= is_word;
        at += word.len() + 1;
    }
    let words: Vec<&str> = spans.iter().map(|span| &text[span.clone()]).collect();
    let (mut pieces, mut start) = (Vec::new(), 0);
    for end in 1..=words.len() {
        if words.get(end).is_none_or(|next| ends_sentence(words[end - 1], next)) {
            for clause in clauses(&words[start..end]) {
                pieces.push(spans[start + clause.start].start..spans[start + clause.end - 1].end);
            }
            start = end;
        }
    }
    pieces
}

/// Cuts a sentence at its strongest break nearest the middle, until the pieces are short.
fn clauses(words: &[&str]) -> Vec<Range<usize>> {
    let strengths: Vec<usize> = match words.len() > MAX_WORDS {
        true => words.windows(2).map(|pair| strength(pair[0], pair[1])).collect(),
        false => Vec::new(),
    };
    let (mut done, mut pending) = (Vec::new(), vec![(0, words.len())]);
    while let Some((start, end)) = pending.pop() {
        let length = end - start;
        if length <= MAX_WORDS {
            done.push(start..end);
            continue;
        }
        // Looking only so far ahead keeps a text without full stops from taking quadratic time.
        let horizon = end.min(start + 10 * MAX_WORDS);
        let off_centre = |cut: usize| cut.abs_diff(start.midpoint(horizon));
        let best = (start + MIN_WORDS..=horizon - MIN_WORDS)
            .max_by_key(|&cut| (strengths[cut - 1], std::cmp::Reverse(off_centre(cut))))
            // A cut at no break at all parts words that belong together, so it is the last resort.
            .filter(|&cut| strengths[cut - 1] > 0 || length > 2 * MAX_WORDS);
        match best {
            Some(cut) => pending.extend([(cut, end), (start, cut)]),
            None => done.push(start..end),
        }
    }
    done
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(text: &str) -> Vec<&str> {
        split(text).into_iter().map(|span| &text[span]).collect()
    }

    #[test]
    fn abbreviations_end_no_sentence() {
        assert_eq!(
            pieces("Cn. Fabius a. d. V Kal. Apr. venit. \"quis adest?\" nemo id. . . . tacent."),
            ["Cn. Fabius a. d. V Kal. Apr. venit.", "\"quis adest?\"", "nemo id. . . .", "tacent."]
        );
    }

    #[test]
    fn a_long_sentence_is_cut_at_its_strongest_break() {
        let first = "Nautae, qui totam noctem in mari laboraverant, prima luce portum intraverunt;";
        let second =
            "cives autem, quod hostes timebant, portas clauserunt et muros armis tenuerunt.";
        assert_eq!(pieces(&format!("{first} {second}")), [first, second]);
    }

    #[test]
    fn text_without_punctuation_is_still_cut() {
        let text = vec!["verbum"; 5000].join(" ");
        let pieces = pieces(&text);
        assert!(pieces.iter().all(|piece| piece.split(' ').count() <= 2 * MAX_WORDS));
        assert_eq!(pieces.join(" "), text);
    }
}
