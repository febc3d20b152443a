//! A treebank's tokens put together as the text was written.
//!
//! Treebanks cut enclitics off their hosts. Most write `arma -que`, in that order. The oldest put
//! a bare `que` before its host, where "and" would stand, and so also `c ne` for *nec*.

use super::token::Token;
use crate::latin::fold;

const QUOTES: [&str; 6] = ["'", "\"", "“", "”", "‘", "’"];

/// A word or a mark of punctuation as written.
pub(super) struct Spelt {
    pub form: String,
    /// The position of the token that stands for it.
    pub host: usize,
    /// Whether it is a word of its own, as *nec* and *nisi* are, and so not what its host is.
    pub is_fused: bool,
}

/// Whether a token is the end of another word, and whether it stands before that word.
enum Piece {
    Whole,
    EncliticAfterHost,
    EncliticBeforeHost,
    /// The first half of a word that the annotator cut in two.
    Prefix,
}

fn piece(tokens: &[&Token], at: usize, above: Option<&Spelt>) -> Piece {
    let token = tokens[at];
    let before = at.checked_sub(1).map_or("", |before| tokens[before].form.as_str());
    let next = tokens.get(at + 1).filter(|next| next.is_word());
    let form = fold(&token.form);
    let is_segment = token.relation == "XSEG";
    let is_bare = matches!(&*form, "que" | "ue")
        || form == "c" && next.is_some_and(|next| fold(&next.form) == "ne")
        || form == "ne" && is_segment;
    let has_host_above = above.is_some_and(|above| above.form.ends_with(char::is_alphabetic));
    if form.starts_with('-') && token.is_word() {
        let is_taken = above.is_some_and(|above| {
            form == "-que" && above.form.ends_with("que") && above.form != before
        });
        if next.is_some() && (is_taken || !has_host_above && !QUOTES.contains(&before)) {
            return Piece::EncliticBeforeHost;
        }
        return Piece::EncliticAfterHost;
    }
    if is_bare {
        // The mark that ends a quoted word may stand between it and the narrator's `que`.
        let follows_mark =
            at > 1 && tokens[at - 2].is_word() && (before == "-" || QUOTES.contains(&before));
        let makes_nec = next.is_some_and(|next| fold(&next.form) == "ne");
        return if next.is_none() || follows_mark && !makes_nec {
            Piece::EncliticAfterHost
        } else {
            Piece::EncliticBeforeHost
        };
    }
    if is_segment && next.is_some() { Piece::Prefix } else { Piece::Whole }
}

/// The words and marks of a sentence, without those that were supplied.
pub(super) fn spelt(tokens: &[Token]) -> Vec<Spelt> {
    let positions: Vec<usize> = (0..tokens.len()).filter(|&at| !tokens[at].is_supplied).collect();
    let written: Vec<&Token> = positions.iter().map(|&at| &tokens[at]).collect();
    let mut spelt: Vec<Spelt> = Vec::new();
    let mut prefix = String::new();
    let mut enclitics: Vec<&str> = Vec::new();
    for (at, token) in written.iter().enumerate() {
        let bare = token.form.trim_start_matches('-');
        let piece = piece(&written, at, spelt.last());
        // One mark of punctuation may stand between an enclitic and its host.
        let host_above = spelt.iter_mut().rev().take(2).find(|it| tokens[it.host].is_word());
        match (piece, host_above) {
            (Piece::Prefix, _) => prefix.push_str(bare),
            (Piece::EncliticBeforeHost, _) => enclitics.push(bare),
            (Piece::EncliticAfterHost, Some(host)) => attach(host, bare),
            _ => {
                let form = std::mem::take(&mut prefix) + &token.form;
                let mut word = Spelt { form, host: positions[at], is_fused: false };
                while let Some(enclitic) = enclitics.pop() {
                    attach(&mut word, enclitic);
                }
                spelt.push(word);
            }
        }
    }
    spelt
}

fn attach(host: &mut Spelt, enclitic: &str) {
    host.is_fused |=
        matches!(&*fold(&host.form), "ne" | "ni" | "si" | "et" | "qua") || enclitic == "u";
    host.form.push_str(enclitic);
}

/// The sentence with its punctuation spaced as print would have it.
pub(super) fn text(spelt: &[Spelt]) -> String {
    let mut text = String::new();
    let mut in_quotation = false;
    let mut is_after_opening = true;
    for (at, Spelt { form, .. }) in spelt.iter().enumerate() {
        let is_straight_quote = form == "'" || form == "\"";
        let precedes_word =
            spelt.get(at + 1).is_some_and(|next| next.form.starts_with(char::is_alphanumeric));
        let opens = is_straight_quote && !in_quotation && precedes_word
            || ["(", "[", "“", "‘"].contains(&form.as_str());
        let closes =
            !opens && (is_straight_quote || form.chars().all(|c| ",.;:?!)]”’".contains(c)));
        if is_straight_quote {
            in_quotation = opens;
        }
        if !is_after_opening && !closes {
            text.push(' ');
        }
        text.push_str(form);
        is_after_opening = opens;
    }
    text
}
