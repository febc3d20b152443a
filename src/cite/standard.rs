//! Which standard author or work a typed name stands for.

use super::canon::{Entry, all_entries, authors_called, whole_works_first, works_called};
use super::words::{abbreviate, are_among, is_number, letters_in, title_words};

/// An abbreviation that is not in the table needs this many letters.
const LEAST_LETTERS: usize = 4;

/// What the table makes of a typed name.
#[derive(Default)]
pub(super) struct StandardName {
    /// The authors that it starts with. Empty if it is a title alone.
    pub authors: Vec<Entry>,
    /// All that it may stand for. Empty if the table has no such work.
    pub entries: Vec<Entry>,
    /// Whether it is written as the table has it, and not cut short in another way.
    pub is_exact: bool,
}

/// Whether typed words fit one of the names in the table.
type Fit = fn(&[String], &[String]) -> bool;

fn is_called(entry: Entry, typed: &[String], fits: Fit) -> bool {
    entry.names().iter().any(|name| fits(typed, &name.words) && has_numbers_of(typed, &name.words))
}

/// A number cannot be left out of a name: `Dial.` is none of Seneca's twelve.
fn has_numbers_of(typed: &[String], known: &[String]) -> bool {
    known.iter().all(|word| !is_number(word) || typed.contains(word))
}

fn authors_abbreviated(typed: &[String]) -> Vec<Entry> {
    let listed = authors_called(typed);
    if !listed.is_empty() || letters_in(typed) < LEAST_LETTERS {
        return listed.to_vec();
    }
    let authors = all_entries().filter(|entry| entry.is_author());
    authors.filter(|&author| is_called(author, typed, begins)).collect()
}

fn works_abbreviated(typed: &[String]) -> Vec<Entry> {
    if letters_in(typed) < LEAST_LETTERS {
        return Vec::new();
    }
    let works = all_entries().filter(|entry| !entry.is_author());
    works.filter(|&work| is_called(work, typed, begins)).collect()
}

/// As [`abbreviate`], from the first word on.
fn begins(typed: &[String], known: &[String]) -> bool {
    known[0].starts_with(&typed[0]) && abbreviate(typed, known)
}

/// What `title` names among the works of `authors`. No title names their main works.
fn works_of(authors: &[Entry], title: &[String], fits: Fit) -> Vec<Entry> {
    if title.is_empty() {
        return authors.iter().map(|author| author.main_work()).collect();
    }
    let works = authors.iter().flat_map(|author| author.works());
    whole_works_first(works.filter(|&work| is_called(work, title, fits)).collect())
}

impl StandardName {
    /// An author comes before a title, so `Luc.` is Lucan and not Cicero's Lucullus.
    pub fn read(name: &str) -> StandardName {
        let typed = title_words(name);
        if let Some(exact) = StandardName::exact(&typed) {
            return exact;
        }
        let mut standard = StandardName::abbreviated(&typed);
        let mut titled = works_abbreviated(&typed);
        if standard.authors.is_empty() {
            standard.entries = whole_works_first(titled);
        } else if !standard.entries.is_empty() {
            // `Aulu.` may be the Aulularia as well as Aulus Gellius.
            titled.retain(|work| !work.is_part() && !standard.entries.contains(work));
            standard.authors.extend(titled.iter().map(|work| work.author()));
            standard.entries.extend(titled);
        }
        standard
    }

    /// An author and perhaps a title, either of which is cut short.
    fn abbreviated(typed: &[String]) -> StandardName {
        let mut without_work = StandardName::default();
        for end in (1..=typed.len()).rev() {
            let (author, title) = typed.split_at(end);
            let authors = authors_abbreviated(author);
            for fits in [are_among, abbreviate] {
                let entries = works_of(&authors, title, fits);
                if !entries.is_empty() {
                    return StandardName { authors, entries, is_exact: false };
                }
            }
            without_work.authors.extend(authors_called(author));
        }
        without_work
    }

    fn exact(typed: &[String]) -> Option<StandardName> {
        for end in (1..=typed.len()).rev() {
            let (author, title) = typed.split_at(end);
            let authors = authors_called(author);
            let entries = works_of(authors, title, |typed, known| typed == known);
            if !entries.is_empty() {
                return Some(StandardName { authors: authors.to_vec(), entries, is_exact: true });
            }
        }
        let entries = works_called(typed);
        (!entries.is_empty()).then_some(StandardName {
            authors: Vec::new(),
            entries,
            is_exact: true,
        })
    }

    /// Whether there is no doubt whose work is meant.
    pub fn settles_author(&self) -> bool {
        self.is_exact && !self.authors.is_empty()
    }

    /// For a message: `Tacitus, Histories`. None if that would be a guess.
    pub fn full_name(&self) -> Option<String> {
        let names: Vec<String> = self.entries.iter().map(|entry| entry.full_name()).collect();
        let is_clear = self.is_exact || names.len() == 1;
        is_clear.then(|| names.join(" or "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abbreviation_stands_for_one_author() {
        for (typed, expected) in [
            ("Lucil.", "Lucilius, Satires"),
            ("Lucili", "Lucilius, Satires"),
            ("Luc.", "Lucan, Bellum civile"),
            ("LVCR.", "Lucretius, De rerum natura"),
            ("Cic. Luc.", "Cicero, Lucullus"),
            ("Cic. Orat.", "Cicero, Orator"),
            ("Cic. de orat.", "Cicero, De oratore"),
            ("Plin. Ep.", "Pliny the Younger, Letters"),
            ("Plin. HN", "Pliny the Elder, Naturalis historia"),
            ("Sen. Suas.", "Seneca the Elder, Suasoriae"),
            ("Sen. dial. 10", "Seneca the Younger, De brevitate vitae"),
            ("Ovid Metam.", "Ovid, Metamorphoses"),
            ("Met.", "Apuleius, Metamorphoses or Ovid, Metamorphoses"),
            ("Vulg. II reg.", "Vulgate, Bible, 2 Samuel"),
        ] {
            assert_eq!(StandardName::read(typed).full_name().as_deref(), Some(expected));
        }
        assert_eq!(StandardName::read("Aulu.").entries.len(), 2);
        for typed in ["Naut.", "Ov. Aen.", "Sen. Dial.", "7", ""] {
            assert_eq!(StandardName::read(typed).entries, [], "{typed}");
        }
    }
}
