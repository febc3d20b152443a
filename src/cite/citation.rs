//! How a cell of a table cites: `4.628`, `4.628-9`, `Aen. 4.628f` or `vergil.aeneid:4.628`.

use std::fmt;

use super::own_names::is_urn;
use super::split::unbracketed;

/// Unlike a reference, it may leave out the work, and it is divided without the index's help.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Citation {
    pub work: Option<String>,
    /// A locus or a range of them.
    pub lines: String,
}

/// Divides a cell at a colon that follows a name, or else before the first word that is a number.
fn split_work(cell: &str) -> Option<(&str, &str)> {
    let at_colon = cell.rsplit_once(':');
    if is_urn(cell) || at_colon.is_some_and(|(work, _)| !work.ends_with(char::is_numeric)) {
        return at_colon;
    }
    let digits = cell.match_indices(|c: char| c.is_ascii_digit());
    let mut at_digits = digits.map(|(at, _)| cell.split_at(at));
    at_digits.find(|(work, _)| work.is_empty() || work.ends_with(char::is_whitespace)).or(at_colon)
}

impl Citation {
    pub fn parse(cell: &str) -> Citation {
        let cell = unbracketed(cell);
        match split_work(cell) {
            Some((work, lines)) if work.contains(char::is_alphabetic) => {
                Citation { work: Some(work.trim().to_owned()), lines: lines.trim().to_owned() }
            }
            _ => Citation { work: None, lines: cell.trim().to_owned() },
        }
    }
}

impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(work) = &self.work {
            write!(f, "{work} ")?;
        }
        f.write_str(&self.lines)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_told_from_a_locus() {
        for (cell, work, lines) in [
            ("4.628", None, "4.628"),
            ("4:628", None, "4:628"),
            ("pr.3", None, "pr.3"),
            ("<verg. aen. 4.628>", Some("verg. aen."), "4.628"),
            ("Aen. 4, 628 - 9", Some("Aen."), "4, 628 - 9"),
            ("Aen. 4:628", Some("Aen."), "4:628"),
            ("vergil.aeneid:pr.3", Some("vergil.aeneid"), "pr.3"),
            ("\"(luc. 1.8)\"", Some("luc."), "1.8"),
            (
                "urn:cts:latinLit:phi0690.phi003:4.628",
                Some("urn:cts:latinLit:phi0690.phi003"),
                "4.628",
            ),
            ("phi003:4.628", Some("phi003"), "4.628"),
        ] {
            let citation = Citation::parse(cell);
            assert_eq!((citation.work.as_deref(), &*citation.lines), (work, lines), "{cell}");
        }
    }
}
