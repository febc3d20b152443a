//! The filter language. NOT binds tightest, then AND (or a space), then OR.

use std::iter::Peekable;
use std::str::FromStr;

use super::Filter;
use crate::latin::{fold, tokens};
use crate::{Error, Result};

const MAX_DEPTH: usize = 32;
const MAX_TOKENS: usize = 1000;
const QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];

#[derive(Debug, PartialEq)]
enum Token {
    Open,
    Close,
    And,
    Or,
    Not,
    Term(Filter),
}

type Parsed<T> = std::result::Result<T, String>;

fn folded_words(text: &str) -> Parsed<Vec<String>> {
    let words: Vec<String> = tokens(text).iter().map(|token| fold(&token.form)).collect();
    if words.is_empty() { Err(format!("`{text}` holds no word")) } else { Ok(words) }
}

fn term(field: Option<&str>, value: &str) -> Parsed<Filter> {
    let (stem, prefix) = value.strip_suffix('*').map_or((value, false), |stem| (stem, true));
    if stem.is_empty() {
        return Err(format!(
            "`{}{value}` lacks a word",
            field.map(|field| format!("{field}:")).unwrap_or_default()
        ));
    }
    if stem.contains(['*', '?', '|', '&', ',']) && !stem.contains(' ') {
        return Err(format!("`{value}` is not a word; `*` may only end one, and OR joins two"));
    }
    let mut words = folded_words(stem)?;
    let role = match field.map(str::to_ascii_lowercase).as_deref() {
        None | Some("word") if words.len() == 1 => return Ok(Filter::Word { word: words.remove(0), prefix }),
        None | Some("word") if !value.contains('*') => return Ok(Filter::Phrase(words)),
        _ if words.len() > 1 => return Err(format!("`{value}` must be a single word here")),
        None | Some("lemma") => None,
        Some(label) => Some(label.parse().map_err(|_| {
            format!("`{label}:` is unknown; use lemma:, subj:, act:, obj: or another label of the grammar")
        })?),
    };
    Ok(Filter::Lemma { lemma: words.remove(0), prefix, role })
}

/// Takes the next token off the front of `rest`, which starts with no space.
fn token(rest: &mut &str) -> Parsed<Token> {
    for (sign, token) in [('(', Token::Open), (')', Token::Close), ('-', Token::Not)] {
        if let Some(after) = rest.strip_prefix(sign) {
            *rest = after;
            return Ok(token);
        }
    }
    let ends = |c: char| c.is_whitespace() || c == '(' || c == ')' || QUOTES.contains(&c);
    let (word, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
    *rest = after;
    let unsigned = word.strip_prefix('+').unwrap_or(word);
    let (field, mut value) =
        unsigned.split_once(':').map_or((None, unsigned), |(field, value)| (Some(field), value));
    if let Some(quoted) = rest.strip_prefix(QUOTES).filter(|_| value.is_empty()) {
        (value, *rest) = quoted
            .split_once(QUOTES)
            .ok_or("a quotation mark is never closed; add the missing \"")?;
    }
    // None of these is a Latin word, and quotation marks make one an English word.
    Ok(match &*word.to_ascii_uppercase() {
        "AND" => Token::And,
        "OR" => Token::Or,
        "NOT" => Token::Not,
        _ => Token::Term(term(field, value)?),
    })
}

struct Parser(Peekable<std::vec::IntoIter<Token>>);

impl Parser {
    fn any(&mut self, depth: usize) -> Parsed<Filter> {
        let mut filters = vec![self.all(depth)?];
        while self.0.next_if_eq(&Token::Or).is_some() {
            filters.push(self.all(depth)?);
        }
        Ok(Filter::Any(filters))
    }

    fn all(&mut self, depth: usize) -> Parsed<Filter> {
        let mut filters = vec![self.one(depth)?];
        while !matches!(self.0.peek(), None | Some(Token::Or | Token::Close)) {
            self.0.next_if_eq(&Token::And);
            filters.push(self.one(depth)?);
        }
        Ok(Filter::All(filters))
    }

    fn one(&mut self, depth: usize) -> Parsed<Filter> {
        if depth > MAX_DEPTH {
            return Err(format!("it is nested deeper than the limit of {MAX_DEPTH}"));
        }
        match self.0.next() {
            Some(Token::Term(filter)) => Ok(filter),
            Some(Token::Not) => Ok(Filter::Not(Box::new(self.one(depth + 1)?))),
            Some(Token::Open) => {
                let inner = self.any(depth + 1)?;
                self.0
                    .next()
                    .map(|_| inner)
                    .ok_or_else(|| "a `(` is never closed; add the missing `)`".into())
            }
            Some(_) => Err("a word is missing before AND, OR or `)`".into()),
            None => Err("a word is missing at its end".into()),
        }
    }
}

fn parse(text: &str) -> Parsed<Filter> {
    let (mut rest, mut tokens) = (text.trim(), Vec::new());
    while !rest.is_empty() {
        if tokens.len() == MAX_TOKENS {
            return Err(format!("it has more than the limit of {MAX_TOKENS} words and signs"));
        }
        tokens.push(token(&mut rest)?);
        rest = rest.trim_start();
    }
    let mut parser = Parser(tokens.into_iter().peekable());
    let filter = parser.any(0)?;
    parser.0.next().map_or(Ok(filter), |_| Err("a `)` closes nothing; remove it".into()))
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Filter> {
        parse(text).map_err(|cause| {
            Error::request(format!("cannot read the filter: {cause}. Example: 'lemma:signum -bellum (arm* OR \"in alto\")'"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fault_is_named() {
        for (filter, cause) in [
            ("(arma", "never closed"),
            ("\"arma uirum", "quotation mark"),
            ("arma)", "closes nothing"),
            ("arma OR", "missing at its end"),
            ("AND arma", "missing before"),
            ("lema:arma", "`lema:` is unknown"),
            ("lemma:", "lacks a word"),
            ("*", "lacks a word"),
            ("a*ma", "may only end"),
            ("obj:\"arma uirum\"", "single word"),
            (&"(".repeat(50), "limit of 32"),
            (&"a ".repeat(2000), "limit of 1000"),
        ] {
            assert!(parse(filter).unwrap_err().contains(cause), "{filter}");
        }
    }

    #[test]
    fn spelling_and_quotation_marks_do_not_matter() {
        assert_eq!(parse("a or not b and c"), parse("a OR -b c"));
        assert_eq!(parse("LEMMA:Jūvō “Arma virumque”"), parse("lemma:iuuo \"arma uirumque\""));
    }
}
