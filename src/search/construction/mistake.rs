//! A mistake in a pattern, pointed at and with its remedy.

use std::ops::Range;

/// How many characters are shown on each side of a mistake, and of the mistake itself.
const SHOWN: usize = 40;

#[derive(Debug)]
pub(super) struct Mistake {
    /// Bytes of the pattern.
    pub span: Range<usize>,
    pub cause: String,
}

pub(super) type Parsed<T> = Result<T, Mistake>;

impl Mistake {
    pub fn at(span: &Range<usize>, cause: impl Into<String>) -> Mistake {
        Mistake { span: span.clone(), cause: cause.into() }
    }

    /// The cause, then the line of the pattern with carets under the mistake.
    pub fn shown_in(&self, pattern: &str) -> String {
        let before = pattern[..self.span.start].rsplit('\n').next().unwrap_or_default();
        let hidden = before.chars().count().saturating_sub(SHOWN);
        let before: String = before.chars().skip(hidden).collect();
        let rest = pattern[self.span.start..].lines().next().unwrap_or_default();
        let rest: String = rest.chars().take(2 * SHOWN).collect();
        let line = format!("{before}{rest}").replace(char::is_control, " ");
        let indent = " ".repeat(before.chars().count());
        let carets = "^".repeat(pattern[self.span.clone()].chars().count().clamp(1, SHOWN));
        format!("cannot read the pattern: {}\n  {line}\n  {indent}{carets}", self.cause)
    }
}

/// As much of what was typed as a message can repeat.
pub(super) fn quoted(typed: &str) -> String {
    format!("`{}`", typed.chars().take(SHOWN).collect::<String>())
}

/// The known word that `typed` is most likely a slip for.
pub(super) fn nearest<'a>(
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let most_slips = if typed.len() > 5 { 2 } else { 1 };
    let typed: String = typed.chars().take(SHOWN).collect();
    let distances = known.into_iter().map(|word| (strsim::damerau_levenshtein(word, &typed), word));
    distances.min().filter(|&(slips, _)| slips <= most_slips).map(|(_, word)| word)
}

/// Says that a value is not one of `known`, and suggests the nearest or else lists them all.
pub(super) fn unknown(typed: &str, kind: &str, known: &[&str]) -> String {
    match nearest(typed, known.iter().copied()) {
        Some(word) => format!("{} is no {kind}; did you mean `{word}`?", quoted(typed)),
        None => format!("{} is no {kind}; use {}", quoted(typed), known.join(", ")),
    }
}
