//! Which standard author and work an indexed text is, to judge by its name, its tags or its header.
//!
//! A wrong answer here would give one author's lines under another's name, so a text that might be
//! several things is taken for none of them. It can still be cited by its own name.

use super::canon::{Entry, authors_called, works_called};
use super::words::{Words, file_words, is_number, letters_in};

/// No author's name in the table has more words.
const LONGEST_AUTHOR: usize = 3;
/// A shorter word in a file's name abbreviates nothing for certain.
const LEAST_LETTERS: usize = 3;
/// Words of a file's name that say nothing of which text it is, folded.
const FILLERS: [&str; 11] =
    ["book", "books", "liber", "libri", "lib", "part", "the", "text", "latin", "lat", "full"];
/// A name after one of these is not the author's.
const BEFORE_OTHERS: [&str; 9] = ["pseudo", "ps", "ad", "in", "contra", "de", "pro", "on", "to"];

/// The names of which `word` may be the genitive: `ouidi`, `senecae`, `ciceronis`.
fn nominatives(word: &str) -> impl Iterator<Item = String> {
    let endings = [("i", "ius"), ("i", "us"), ("ae", "a"), ("nis", ""), ("is", "")];
    let stems = endings.into_iter().filter(move |_| word.len() > 4);
    stems.filter_map(move |(genitive, own)| Some(format!("{}{own}", word.strip_suffix(genitive)?)))
}

/// The authors with whose name `words` start, and how many words that name has.
fn leading_authors(words: &[String]) -> Option<(&'static [Entry], usize)> {
    let lengths = (1..=words.len().min(LONGEST_AUTHOR)).rev();
    let listed = lengths.map(|length| (authors_called(&words[..length]), length));
    let declined = nominatives(words.first()?).map(|name| (authors_called(&[name]), 1));
    listed.chain(declined).find(|(authors, _)| !authors.is_empty())
}

fn is_abbreviation(authors: &[Entry], words: &[String]) -> bool {
    let mut names = authors.iter().flat_map(|author| author.names());
    names.any(|name| name.words == words && name.written.ends_with('.'))
}

/// An author's name among other words.
struct FoundAuthor {
    authors: &'static [Entry],
    is_abbreviated: bool,
    other_words: Words,
}

/// An abbreviation counts only at the start; a full name may follow forenames or the title.
fn find_author(words: &[String]) -> Option<FoundAuthor> {
    for start in 0..words.len() {
        let Some((authors, length)) = leading_authors(&words[start..]) else { continue };
        let is_abbreviated = is_abbreviation(authors, &words[start..start + length]);
        if start > 0 && (is_abbreviated || BEFORE_OTHERS.contains(&&*words[start - 1])) {
            continue;
        }
        let other_words = [&words[..start], &words[start + length..]].concat();
        return Some(FoundAuthor { authors, is_abbreviated, other_words });
    }
    None
}

fn is_telling(word: &str) -> bool {
    !is_number(word) && !FILLERS.contains(&word)
}

/// The words that are neither numbers, fillers, nor the author's name over again.
fn telling_words(words: &[String], authors: &[Entry]) -> Words {
    let names = authors.iter().flat_map(|author| author.names());
    let own: Vec<&String> = names.flat_map(|name| &name.words).collect();
    words.iter().filter(|word| is_telling(word) && !own.contains(word)).cloned().collect()
}

/// How many letters of `words` a title accounts for.
fn letters_matched(title: &[String], words: &[String], telling: &[String]) -> usize {
    let letters = letters_in(title);
    let is_inside = letters >= LEAST_LETTERS && words.windows(title.len()).any(|run| run == title);
    if is_inside || title == telling {
        return letters;
    }
    match (telling, title) {
        ([short], [full]) if short.len() >= LEAST_LETTERS && full.starts_with(short) => 1,
        _ => 0,
    }
}

/// The work of one of `authors` whose title accounts for most of `words`, if one does.
fn find_work(authors: &[Entry], words: &[String]) -> Option<Entry> {
    let telling = telling_words(words, authors);
    if telling.is_empty() {
        return only(authors).map(Entry::main_work);
    }
    let mut best = Vec::new();
    let mut most = 1;
    for work in authors.iter().flat_map(|author| author.works()) {
        let matched = work.names().iter().map(|name| letters_matched(&name.words, words, &telling));
        let letters = matched.max().unwrap_or(0);
        if letters > most {
            most = letters;
            best.clear();
        }
        if letters == most && !best.iter().any(|&whole| work.belongs_to(whole)) {
            best.push(work);
        }
    }
    only(&best)
}

fn only(entries: &[Entry]) -> Option<Entry> {
    if let [entry] = entries { Some(*entry) } else { None }
}

/// The work that a file's name or a tag gives. Failing that, each author that it may give.
pub(super) fn identify_name(name: &str) -> Vec<Entry> {
    let words = file_words(name);
    let telling = telling_words(&words, &[]);
    let found = find_author(&words);
    if let Some(work) = found.as_ref().and_then(|it| find_work(it.authors, &it.other_words)) {
        return vec![work];
    }
    let titled = only(&works_called(&telling)).filter(|work| !work.is_part());
    if let Some(work) = titled.filter(|_| letters_in(&telling) >= LEAST_LETTERS) {
        return vec![work];
    }
    found.filter(|it| !it.is_abbreviated).map_or(Vec::new(), |it| it.authors.to_vec())
}

/// As [`identify_name`], for the author and the title in a header.
pub(super) fn identify_header(author: &str, title: &str) -> Vec<Entry> {
    let Some(FoundAuthor { authors, .. }) = find_author(&file_words(author)) else {
        return Vec::new();
    };
    // A header may still give an anonymous work to the author among whose works it came down.
    let anonymous =
        || only(&works_called(&file_words(title))).filter(|work| work.inherits("unnamed"));
    find_work(authors, &file_words(title))
        .or_else(anonymous)
        .map_or(authors.to_vec(), |work| vec![work])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(entries: Vec<Entry>) -> String {
        entries.into_iter().map(Entry::full_name).collect::<Vec<_>>().join(" or ")
    }

    #[test]
    fn files_are_known_by_their_names() {
        for (name, expected) in [
            ("vergil-aen1", "Vergil, Aeneid"),
            ("Aeneid_Book_IV", "Vergil, Aeneid"),
            ("P_Ovidii_Nasonis_Tristia", "Ovid, Tristia"),
            ("CaesBG2", "Caesar, Bellum Gallicum"),
            ("sen-seneca.ep1", "Seneca the Younger, Epistulae morales"),
            ("epistulae_ad_lucilium", "Seneca the Younger, Epistulae morales"),
            ("pliny.ep1", "Pliny the Younger, Letters"),
            ("martial-mart1", "Martial, Epigrams"),
            ("suetonius.nero", "Suetonius, De vita Caesarum, Nero"),
            ("servius.in_vergilii_aeneidem", "Servius, Commentary on the Aeneid"),
            ("seneca.excerpts", "Seneca the Elder or Seneca the Younger"),
            ("metamorphoses", ""),
            ("forestus.aeneid13", ""),
            ("polignac.epia", "Petrarch, Africa"),
            ("notes_on_vergil", ""),
            ("man_and_boy", ""),
        ] {
            assert_eq!(named(identify_name(name)), expected, "{name}");
        }
    }

    #[test]
    fn a_header_needs_a_known_author() {
        for (author, title, expected) in [
            ("P. Vergilius Maro", "Bucolica", "Vergil, Eclogues"),
            ("C. Valerius Catullus", "Carmina", "Catullus, Carmina"),
            ("Seneca, Lucius Annaeus", "Suasoriae", "Seneca the Elder, Suasoriae"),
            ("Rusticus", "Aeneis", ""),
        ] {
            assert_eq!(named(identify_header(author, title)), expected, "{author}");
        }
    }
}
