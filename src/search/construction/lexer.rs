//! Cuts a pattern into words and signs.

use std::ops::Range;

use super::mistake::{Mistake, Parsed, quoted};

const MOST_TOKENS: usize = 2000;
const QUOTES: [char; 9] = ['"', '“', '”', '„', '«', '»', '\'', '‘', '’'];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Kind {
    /// In lower case, with its field if it has one: `noun`, `lemma:arm*`.
    Term(String),
    /// What stood in quotation marks.
    Quoted(String),
    /// `...`, or `..N` with its number.
    Gap(Option<usize>),
    /// One of `[ ] | = ^ $ / * + ? - &`. `!` is read as `-`.
    Sign(char),
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

pub(super) fn tokens(pattern: &str) -> Parsed<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = pattern[start..].chars().next() {
        let rest = &pattern[start..];
        if first.is_whitespace() {
            start += first.len_utf8();
            continue;
        }
        if first == '#' {
            start += rest.find('\n').unwrap_or(rest.len());
            continue;
        }
        let sign = start..start + first.len_utf8();
        if tokens.len() == MOST_TOKENS {
            return Err(Mistake::at(&sign, format!("it has over {MOST_TOKENS} words and signs")));
        }
        let (kind, length) = token(first, rest).map_err(|cause| Mistake::at(&sign, cause))?;
        tokens.push(Token { kind, span: start..start + length });
        start += length;
    }
    Ok(tokens)
}

/// The token at the front of `rest`, and its length.
fn token(first: char, rest: &str) -> Result<(Kind, usize), String> {
    match first {
        '[' | ']' | '|' | '=' | '^' | '$' | '/' | '*' | '+' | '?' | '-' | '&' => {
            Ok((Kind::Sign(first), 1))
        }
        '!' => Ok((Kind::Sign('-'), 1)),
        '…' => Ok((Kind::Gap(None), first.len_utf8())),
        '.' if rest.starts_with("..") => gap(rest),
        ',' | ';' | '.' => Err("part words and tests by spaces alone; for punctuation in the \
            Latin write `pause`, `stop` or `full-stop`"
            .into()),
        '(' | ')' | '{' | '}' | '<' | '>' => {
            Err("a word's tests go in square brackets, as in `[noun ablative]`".into())
        }
        ':' => Err("`:` follows its field with no space, as in `lemma:arma`".into()),
        _ if QUOTES.contains(&first) => {
            let inside = &rest[first.len_utf8()..];
            let unclosed = "this quotation mark is never closed; add the missing \"";
            let (words, after) = inside.split_once(QUOTES).ok_or(unclosed)?;
            Ok((Kind::Quoted(words.to_owned()), rest.len() - after.len()))
        }
        _ if first.is_alphanumeric() => {
            let length = term_length(rest);
            Ok((Kind::Term(rest[..length].to_lowercase()), length))
        }
        _ => Err(format!("{} means nothing here; remove it", quoted(&first.to_string()))),
    }
}

fn gap(rest: &str) -> Result<(Kind, usize), String> {
    const LONGEST: usize = 50;
    if rest.starts_with("...") {
        return Ok((Kind::Gap(None), 3));
    }
    let digits = rest[2..].bytes().take_while(u8::is_ascii_digit).count();
    match rest[2..2 + digits].parse() {
        Ok(most) if most <= LONGEST => Ok((Kind::Gap(Some(most)), 2 + digits)),
        _ => Err(format!(
            "write `...` for any gap, or `..2` for up to two words ({LONGEST} at most)"
        )),
    }
}

/// A term runs to a space or a sign, but `*` belongs to a spelling and `.` to a row of feet.
fn term_length(rest: &str) -> usize {
    let has_feet = rest.get(..5).is_some_and(|field| field.eq_ignore_ascii_case("feet:"));
    let end = rest.find(|c: char| {
        let is_sign = c.is_ascii_punctuation() && !matches!(c, '-' | '_' | ':' | '*');
        c.is_whitespace() || c == '…' || QUOTES.contains(&c) || is_sign && !(has_feet && c == '.')
    });
    end.unwrap_or(rest.len())
}
