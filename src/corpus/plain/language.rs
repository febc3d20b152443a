//! What the lexicon and the metre say of a line.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::line::{Line, is_capitals, words};
use super::number::margin;
use crate::latin::metre::{Metre, Repertoire, Scanner, scan_alone};
use crate::latin::{Models, tokens};

/// Common words of English, German, French and Italian, and of web pages, that are not Latin too.
const MODERN: &str = "about after all also and any back been but by can commentary contents \
    copyright download edited edition english footnotes for from had home how html http https \
    language library licence license may next not notes of or our page previous produced release reserved search \
    shall she should that the their there they this title translated translation version was were what \
    when which who will with would www you your \
    auf aus den eine für ist mit nicht sich und von wird zu \
    aux avec cette dans du elle la le les pour sont \
    che del della delle gli il nel nella el los las por";

fn is_modern(word: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| MODERN.split_whitespace().collect());
    WORDS.contains(&*word.to_lowercase())
}

/// The words of two letters or more, whole in spite of an editor's brackets.
fn spelt_words(text: &str) -> Vec<String> {
    let tokens = tokens(text).into_iter().map(|token| token.form.into_owned());
    tokens
        .filter(|word| word.chars().nth(1).is_some() && !word.contains(char::is_numeric))
        .collect()
}

fn count_known(words: &[String]) -> usize {
    words.iter().filter(|word| !is_modern(word) && Models::embedded().knows(word)).count()
}

/// Whether a text is in a modern language. Unknown words alone do not show that: a verse may be
/// all names, Greek, or medieval spellings.
pub(in crate::corpus) fn is_modern_language(text: &str) -> bool {
    let mut words = spelt_words(text);
    // A speaker's label, such as `LA.` or `THE.`, is no word.
    if !is_capitals(text) {
        words.retain(|word| !is_capitals(word));
    }
    let modern = words.iter().filter(|word| is_modern(word)).count();
    if modern == 0 || modern * 25 < words.len() {
        return false;
    }
    // One such word may be a misprint or a rarity, so then most of the others must be unknown too.
    let known = count_known(&words);
    if modern == 1 { known * 2 < words.len() } else { known * 3 < words.len() * 2 }
}

/// Whether the lexicon has at least two words in three.
pub(in crate::corpus) fn is_latin(text: &str) -> bool {
    let mut words = spelt_words(text);
    words.truncate(30);
    !words.is_empty() && count_known(&words) * 3 >= words.len() * 2
}

/// Whether a paragraph is in another language that has our letters. Names and Greek do not count, and
/// the worst spelling leaves far more of a Latin one in the lexicon.
pub(super) fn is_foreign(paragraph: &[Line]) -> bool {
    let words = paragraph.iter().flat_map(|line| spelt_words(&line.text));
    let common = words.filter(|word| word.is_ascii() && word.starts_with(char::is_lowercase));
    let common: Vec<String> = common.take(40).collect();
    common.len() >= 8 && count_known(&common) * 5 < common.len() * 2
}

/// The metre of most of a paragraph's even lines, which tells couplets from hexameters too.
pub(super) fn closing_metre(paragraph: &[Line]) -> Option<Metre> {
    let even = paragraph.iter().skip(1).step_by(2).take(8);
    let metres = Vec::from_iter(even.map(|it| scan_alone(margin(&it.text).1).map(|it| it.metre)));
    let is_usual =
        |metre: &Metre| metres.iter().filter(|it| **it == Some(*metre)).count() * 2 > metres.len();
    metres.iter().flatten().copied().find(is_usual)
}

pub(in crate::corpus) fn scans(text: &str) -> bool {
    (3..=14).contains(&words(text).len()) && scan_alone(text).is_some()
}

/// The bytes of each verse that the metre finds in a text that runs them together.
pub(super) fn verses_in(text: &str) -> Vec<Range<usize>> {
    Scanner::embedded().find_lines(text, Repertoire::Common)
}

/// Whether a hyphen at the end of a line breaks a word, rather than standing for a dash.
fn is_one_word(start: &str, end: &str) -> bool {
    let lexicon = Models::embedded();
    lexicon.knows(&format!("{start}{end}")) || !lexicon.knows(start) || !lexicon.knows(end)
}

/// `above` without its hyphen, if its last word goes on in `below`.
pub(super) fn before_break<'a>(above: &'a str, below: &str) -> Option<&'a str> {
    let rest = above.strip_suffix(['-', '=', '‐', '¬'])?;
    let start = rest.rsplit(|c: char| !c.is_alphabetic()).next().filter(|it| !it.is_empty())?;
    let end = below.split(|c: char| !c.is_alphabetic()).next().filter(|it| !it.is_empty())?;
    let changes_case = start.ends_with(char::is_lowercase) && end.starts_with(char::is_uppercase);
    (!changes_case && is_one_word(start, end)).then_some(rest)
}
