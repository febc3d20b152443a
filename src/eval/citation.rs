//! How a table cites a passage: `4.628`, `4.628-9`, `Aen. 4.628f` or `vergil.aeneid:4.628`.

use std::fmt;

/// One side of a row, as the file gives it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Citation {
    /// The work, if the row names it.
    pub work: Option<String>,
    /// A locus or a range of them.
    pub lines: String,
    /// The words that the row quotes; often empty.
    pub quotation: String,
}

impl Citation {
    pub(super) fn parse(cell: &str) -> Citation {
        let cell = cell.trim_start_matches('<').trim_end_matches('>');
        let number = cell.char_indices().find(|&(at, c)| {
            c.is_ascii_digit() && (at == 0 || cell[..at].ends_with(char::is_whitespace))
        });
        let named = |&(work, _): &(&str, &str)| work.contains(char::is_alphabetic);
        let at_colon = cell.rsplit_once(':').filter(|(work, _)| !work.ends_with(char::is_numeric));
        let split = at_colon.or(number.map(|(at, _)| cell.split_at(at))).or(cell.rsplit_once(':'));
        let (work, lines) = split.filter(named).map_or((None, cell), |(w, l)| (Some(w), l));
        Citation {
            work: work.map(|work| work.trim().to_owned()),
            lines: lines.trim().to_owned(),
            quotation: String::new(),
        }
    }
}

impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.work.iter().try_for_each(|work| write!(f, "{work} "))?;
        f.write_str(&self.lines)
    }
}

/// A locus in one spelling: `4, 628`, `4:628` and `04.628` are all `4.628`.
pub(super) fn plain(locus: &str) -> String {
    let parts = locus.split(|c: char| c.is_whitespace() || ".,:_".contains(c));
    let unpadded = |part: &str| part.parse::<u64>().map_or(part.to_lowercase(), |n| n.to_string());
    parts.filter(|part| !part.is_empty()).map(unpadded).collect::<Vec<_>>().join(".")
}

/// The first and last locus of `4.628-630`, `4.628-30`, `4.705-5.2` or `4.628f`.
pub(super) fn range(lines: &str) -> Option<(String, String)> {
    let Some((from, to)) = lines.split_once(['-', '–', '—']) else {
        let lines = plain(lines);
        let from = plain(lines.strip_suffix('f')?.trim_end_matches('f'));
        let (book, line) = numbered(&from)?;
        let to = format!("{book}{}", line.checked_add(1)?);
        return Some((from, to));
    };
    let (from, mut to) = (plain(from), plain(to));
    // The end leaves out what it has in common with the start: first digits, then divisions.
    if let Some((_, line)) = numbered(&from).filter(|_| to.parse::<u32>().is_ok()) {
        let line = line.to_string();
        to.insert_str(0, &line[..line.len().saturating_sub(to.len())]);
    }
    let divisions: Vec<&str> = from.split('.').collect();
    let shared = &divisions[..divisions.len().saturating_sub(to.split('.').count())];
    let to = [shared, &[&to]].concat().join(".");
    Some((from, to))
}

/// `4.628` as `4.` and 628.
pub(super) fn numbered(locus: &str) -> Option<(&str, u32)> {
    let (book, line) = locus.split_at(locus.rfind('.').map_or(0, |at| at + 1));
    Some((book, line.parse().ok()?))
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
            ("phi003:4.628", Some("phi003"), "4.628"),
        ] {
            let citation = Citation::parse(cell);
            assert_eq!((citation.work.as_deref(), &*citation.lines), (work, lines), "{cell}");
        }
    }

    #[test]
    fn short_ranges_are_written_out() {
        for (lines, from, to) in [
            ("4.628-9", "4.628", "4.629"),
            ("4.628 – 30", "4.628", "4.630"),
            ("4.98-102", "4.98", "4.102"),
            ("4.705-5.2", "4.705", "5.2"),
            ("2.3.9-4.1", "2.3.9", "2.4.1"),
            ("4.169f", "4.169", "4.170"),
            ("169 ff.", "169", "170"),
        ] {
            assert_eq!(range(lines), Some((from.into(), to.into())), "{lines}");
        }
        assert_eq!(range("4.628"), None);
    }
}
