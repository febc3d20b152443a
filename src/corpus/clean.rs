//! One form for a passage's text, however it was typed or pasted.
//!
//! It keeps its edition's spelling, capitals, brackets and punctuation, in Unicode NFC. Runs of
//! white space become one space, and control and invisible characters are taken out.

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// A tidied text, and what in it a user should hear of.
pub(super) struct Cleaned {
    pub text: String,
    pub had_controls: bool,
    pub was_garbled: bool,
}

pub(super) fn has_word(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
}

fn is_composed(text: &str) -> bool {
    text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes
}

/// The text in NFC.
pub(super) fn composed(text: String) -> String {
    if is_composed(&text) {
        return text;
    }
    let mut out = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if is_composed(line) { out.push_str(line) } else { out.extend(line.nfc()) }
    }
    out
}

/// Soft hyphens, zero-width marks and the marks that set a direction of writing.
pub(super) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Leaves single spaces between words, and nothing that cannot be seen. Spelling, capitals and
/// punctuation stay as the edition has them.
pub(super) fn clean(raw: &str) -> Cleaned {
    let mended = ungarbled(raw);
    let mut text = String::with_capacity(raw.len());
    let mut had_controls = false;
    let mut needs_space = false;
    for c in without_markup(mended.as_deref().unwrap_or(raw)).chars() {
        if c.is_whitespace() || c.is_control() {
            had_controls |= !c.is_whitespace();
            needs_space = !text.is_empty();
        } else if !is_invisible(c) {
            if std::mem::take(&mut needs_space) {
                text.push(' ');
            }
            text.push(c);
        }
    }
    Cleaned { text: composed(text), had_controls, was_garbled: mended.is_some() }
}

/// Takes out a web page's styles and a terminal's colours. `<i>` goes only together with `</i>`,
/// since on its own it is an editor's supplement.
pub(super) fn without_markup(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    if text.contains("</") {
        for name in ["b", "i", "u", "em", "strong", "p", "span"] {
            let close = format!("</{name}>");
            if text.contains(&close) {
                text = text.replace(&close, "").replace(&format!("<{name}>"), "").into();
            }
        }
    }
    if let Some((before, rest)) = text.split_once("\u{1b}[") {
        let mut plain = before.to_owned();
        for piece in rest.split("\u{1b}[") {
            let after_digits = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
            match after_digits.strip_prefix('m') {
                Some(after) => plain.push_str(after),
                None => plain.extend(["\u{1b}[", piece]),
            }
        }
        return plain.into();
    }
    text
}

/// Mends UTF-8 that was once read as Latin-1 or Windows-1252 and saved again: `â€”` for a dash.
fn ungarbled(text: &str) -> Option<String> {
    if text.is_ascii() || !text.contains(['Â', 'Ã', 'Ä', 'Å', 'Î', 'Ï', 'á', 'â']) {
        return None;
    }
    let chars: Vec<char> = text.chars().collect();
    let mut out = String::new();
    let mut at = 0;
    while let Some(&c) = chars.get(at) {
        let length = match c {
            'Â'..='Å' | 'Î' | 'Ï' => 2,
            'á' | 'â' => 3,
            _ => 0,
        };
        match chars.get(at..at + length).filter(|run| !run.is_empty()).and_then(read_as_utf8) {
            Some(meant) => {
                out.push_str(&meant);
                at += length;
            }
            None => {
                out.push(c);
                at += 1;
            }
        }
    }
    (out != text).then_some(out)
}

/// What these characters spell in UTF-8, if each is taken for its byte in a Western code page.
fn read_as_utf8(garbled: &[char]) -> Option<String> {
    let bytes: Option<Vec<u8>> = garbled.iter().map(|&c| western_byte(c)).collect();
    String::from_utf8(bytes?).ok()
}

fn western_byte(c: char) -> Option<u8> {
    if let Ok(byte) = u8::try_from(c) {
        return Some(byte);
    }
    let mut buffer = [0; 4];
    let (bytes, _, lossy) = encoding_rs::WINDOWS_1252.encode(c.encode_utf8(&mut buffer));
    (!lossy).then(|| bytes[0])
}

fn look_up(table: &[(&str, char)], name: &str) -> Option<char> {
    table.iter().find(|(known, _)| *known == name).map(|&(_, c)| c)
}

/// The character that an entity such as `lt` or `#257` stands for.
pub(super) fn entity(name: &str) -> Option<char> {
    const NAMED: [(&str, char); 18] = [
        ("lt", '<'),
        ("gt", '>'),
        ("amp", '&'),
        ("quot", '"'),
        ("apos", '\''),
        ("nbsp", ' '),
        ("mdash", '—'),
        ("ndash", '–'),
        ("lsquo", '‘'),
        ("rsquo", '’'),
        ("ldquo", '“'),
        ("rdquo", '”'),
        ("dagger", '†'),
        ("hellip", '…'),
        ("aelig", 'æ'),
        ("AElig", 'Æ'),
        ("oelig", 'œ'),
        ("OElig", 'Œ'),
    ];
    const ACCENTS: [(&str, char); 6] = [
        ("grave", '\u{300}'),
        ("acute", '\u{301}'),
        ("circ", '\u{302}'),
        ("macr", '\u{304}'),
        ("breve", '\u{306}'),
        ("uml", '\u{308}'),
    ];
    if let Some(number) = name.strip_prefix('#') {
        let code = match number.strip_prefix(['x', 'X']) {
            Some(hex) => u32::from_str_radix(hex, 16),
            None => number.parse(),
        };
        return char::from_u32(code.ok()?);
    }
    look_up(&NAMED, name).or_else(|| {
        let accent = look_up(&ACCENTS, name.get(1..)?)?;
        unicode_normalization::char::compose(name.chars().next()?, accent)
    })
}

/// Resolves the entities that a text kept from a web page; any other `&` stays.
pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    let Some((before, rest)) = text.split_once('&') else { return Cow::Borrowed(text) };
    let mut out = before.to_owned();
    for piece in rest.split('&') {
        let resolved = piece.split_once(';').and_then(|(name, after)| Some((entity(name)?, after)));
        let (c, after) = resolved.unwrap_or(('&', piece));
        out.push(c);
        out.push_str(after);
    }
    Cow::Owned(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_can_be_seen_stays() {
        let cleaned = clean(" ar\u{ad}ma\u{a0}\tvi\u{304}rum\u{1b}cano\u{202e} ");
        assert_eq!(cleaned.text, "arma vīrum cano");
        assert!(cleaned.had_controls && !cleaned.was_garbled);
    }

    #[test]
    fn twice_encoded_text_is_mended_and_accents_are_left() {
        assert_eq!(clean("quos egoâ\u{80}\u{94} aÃ«r â€œo").text, "quos ego— aër “o");
        assert!(!clean("causâ suâ, Ãn").was_garbled);
    }

    #[test]
    fn styles_go_and_supplements_stay() {
        assert_eq!(clean("<b>rex</b> \u{1b}[1;32mdorm<i>t\u{1b}[0m").text, "rex dorm<i>t");
    }

    #[test]
    fn entities_are_resolved_once() {
        assert_eq!(unescaped("&lt;a&euml;r&#x3e; &amp;lt; &c; &"), "<aër> &lt; &c; &");
    }
}
