//! The filter language. NOT binds tightest, then AND (or a space), then OR.

use std::iter::Peekable;
use std::str::FromStr;

use super::expression::Filter;
use super::metrical::Metrical;
use crate::grammar::Label;
use crate::latin::{fold, tokens};
use crate::search::phrase::Phrase;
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

/// Reads `value`, or `field:value`.
fn term(field: Option<&str>, value: &str) -> Parsed<Filter> {
    if let Some(metrical) = field.and_then(|field| Metrical::parse(field, value)) {
        return metrical.map(Filter::Metrical);
    }
    let prefix = value.ends_with('*');
    let stem = value.strip_suffix('*').unwrap_or(value);
    if stem.is_empty() {
        let field = field.map(|field| format!("{field}:")).unwrap_or_default();
        return Err(format!("`{field}{value}` lacks a word"));
    }
    if stem.contains(['*', '?', '|', '&', ',']) && !stem.contains(' ') {
        return Err(format!("`{value}` is not a word; `*` may only end one, and OR joins two"));
    }
    let mut words = folded_words(stem)?;
    let field = field.unwrap_or("word").to_ascii_lowercase();
    if words.len() > 1 {
        if field == "word" && !value.contains('*') {
            return Phrase::quoted(words).map(Filter::Phrase).map_err(|error| error.to_string());
        }
        return Err(format!("`{value}` must be a single word here"));
    }
    let word = words.remove(0);
    match field.as_str() {
        "word" => Ok(Filter::Word { word, prefix }),
        "lemma" => Ok(Filter::Lemma { lemma: word, prefix, role: None }),
        label => Ok(Filter::Lemma { lemma: word, prefix, role: Some(role(label)?) }),
    }
}

fn role(label: &str) -> Parsed<Label> {
    label.parse().map_err(|_| {
        format!(
            "`{label}:` is unknown; use lemma:, metre:, feet:, subj:, act:, obj: or another label of the grammar"
        )
    })
}

fn ends_word(c: char) -> bool {
    c.is_whitespace() || c == '(' || c == ')' || QUOTES.contains(&c)
}

/// Takes the next token off the front of `rest`, which starts with no space.
fn take_token(rest: &mut &str) -> Parsed<Token> {
    for (sign, token) in [('(', Token::Open), (')', Token::Close), ('-', Token::Not)] {
        if let Some(after) = rest.strip_prefix(sign) {
            *rest = after;
            return Ok(token);
        }
    }
    let (word, after) = rest.split_at(rest.find(ends_word).unwrap_or(rest.len()));
    *rest = after;
    let unsigned = word.strip_prefix('+').unwrap_or(word);
    let (field, mut value) = match unsigned.split_once(':') {
        Some((field, value)) => (Some(field), value),
        None => (None, unsigned),
    };
    if value.is_empty()
        && let Some(quoted) = rest.strip_prefix(QUOTES)
    {
        let unclosed = "a quotation mark is never closed; add the missing \"";
        (value, *rest) = quoted.split_once(QUOTES).ok_or(unclosed)?;
    }
    // None of these is a Latin word, and quotation marks make one an English word.
    Ok(match &*word.to_ascii_uppercase() {
        "AND" => Token::And,
        "OR" => Token::Or,
        "NOT" => Token::Not,
        _ => Token::Term(term(field, value)?),
    })
}

/// Recursive descent, with a method for each level of binding.
struct Parser {
    tokens: Peekable<std::vec::IntoIter<Token>>,
}

impl Parser {
    /// `a OR b OR c`
    fn alternatives(&mut self, depth: usize) -> Parsed<Filter> {
        let mut filters = vec![self.conjunction(depth)?];
        while self.tokens.next_if_eq(&Token::Or).is_some() {
            filters.push(self.conjunction(depth)?);
        }
        Ok(Filter::Any(filters))
    }

    /// `a AND b c`
    fn conjunction(&mut self, depth: usize) -> Parsed<Filter> {
        let mut filters = vec![self.operand(depth)?];
        while !matches!(self.tokens.peek(), None | Some(Token::Or | Token::Close)) {
            self.tokens.next_if_eq(&Token::And);
            filters.push(self.operand(depth)?);
        }
        Ok(Filter::All(filters))
    }

    /// `a`, `NOT a` or `(…)`
    fn operand(&mut self, depth: usize) -> Parsed<Filter> {
        if depth > MAX_DEPTH {
            return Err(format!("it is nested deeper than the limit of {MAX_DEPTH}"));
        }
        match self.tokens.next() {
            Some(Token::Term(filter)) => Ok(filter),
            Some(Token::Not) => Ok(Filter::Not(Box::new(self.operand(depth + 1)?))),
            Some(Token::Open) => {
                let inner = self.alternatives(depth + 1)?;
                if self.tokens.next().is_none() {
                    return Err("a `(` is never closed; add the missing `)`".into());
                }
                Ok(inner)
            }
            Some(_) => Err("a word is missing before AND, OR or `)`".into()),
            None => Err("a word is missing at its end".into()),
        }
    }
}

fn parse(text: &str) -> Parsed<Filter> {
    let mut rest = text.trim();
    let mut tokens = Vec::new();
    while !rest.is_empty() {
        if tokens.len() == MAX_TOKENS {
            return Err(format!("it has more than the limit of {MAX_TOKENS} words and signs"));
        }
        tokens.push(take_token(&mut rest)?);
        rest = rest.trim_start();
    }
    let mut parser = Parser { tokens: tokens.into_iter().peekable() };
    let filter = parser.alternatives(0)?;
    if parser.tokens.next().is_some() {
        return Err("a `)` closes nothing; remove it".into());
    }
    Ok(filter)
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Filter> {
        parse(text).map_err(|cause| {
            Error::request(format!("cannot read the filter: {cause}. Example: `lemma:signum -bellum (arm* OR \"in alto\")`"))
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
            ("metre:saturnian", "use hexameter, pentameter"),
            ("feet:DTS", "each D, S"),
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
