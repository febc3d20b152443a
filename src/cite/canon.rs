//! The standard names of authors and works, as `canon.txt` lists them.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::words::{Words, letters_in, title_words};

static CANON: LazyLock<Canon> = LazyLock::new(|| Canon::parse(include_str!("canon.txt")));

/// An author, a work, or a part of a work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry(usize);

pub(super) struct Name {
    pub written: &'static str,
    pub words: Words,
}

/// One line of the table.
struct Row {
    names: Vec<Name>,
    marks: Vec<&'static str>,
    locus_prefixes: Vec<&'static str>,
    parent: Option<Entry>,
    children: Vec<Entry>,
}

#[derive(Default)]
struct Canon {
    rows: Vec<Row>,
    authors: FxHashMap<Words, Vec<Entry>>,
    /// Of works and of their parts.
    titles: FxHashMap<Words, Vec<Entry>>,
}

impl Canon {
    fn parse(table: &'static str) -> Canon {
        let mut canon = Canon::default();
        let mut above: Vec<Entry> = Vec::new();
        for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            above.truncate((line.len() - line.trim_start().len()) / 2);
            above.push(canon.add(line, above.last().copied()));
        }
        canon
    }

    fn add(&mut self, line: &'static str, parent: Option<Entry>) -> Entry {
        let entry = Entry(self.rows.len());
        let mut fields = line.split('[');
        let names = fields.next().unwrap_or_default().split('|').map(str::trim);
        let names: Vec<Name> =
            names.map(|written| Name { written, words: title_words(written) }).collect();
        let marks = Vec::from_iter(fields.map(|mark| mark.trim().trim_end_matches(']')));
        let mut locus_prefixes =
            Vec::from_iter(marks.iter().filter_map(|mark| mark.strip_prefix("at ")));
        if parent.is_some_and(|parent| self.rows[parent.0].parent.is_some()) {
            let lettered = names.iter().filter(|name| letters_in(&name.words) > 0);
            locus_prefixes.extend(lettered.map(|name| name.written));
        }
        let by_name = if parent.is_some() { &mut self.titles } else { &mut self.authors };
        // A number names a work only after its author.
        for name in names.iter().filter(|name| letters_in(&name.words) > 0) {
            let entries = by_name.entry(name.words.clone()).or_default();
            if !entries.contains(&entry) {
                entries.push(entry);
            }
        }
        if let Some(parent) = parent {
            self.rows[parent.0].children.push(entry);
        }
        self.rows.push(Row { names, marks, locus_prefixes, parent, children: Vec::new() });
        entry
    }
}

pub(super) fn all_entries() -> impl Iterator<Item = Entry> {
    (0..CANON.rows.len()).map(Entry)
}

pub(super) fn authors_called(words: &[String]) -> &'static [Entry] {
    CANON.authors.get(words).map_or(&[], Vec::as_slice)
}

/// The works with that title or, if there is none, the parts of works.
pub(super) fn works_called(words: &[String]) -> Vec<Entry> {
    whole_works_first(CANON.titles.get(words).cloned().unwrap_or_default())
}

/// Without the parts of works, unless there is nothing else.
pub(super) fn whole_works_first(mut entries: Vec<Entry>) -> Vec<Entry> {
    if !entries.iter().all(|entry| entry.is_part()) {
        entries.retain(|entry| !entry.is_part());
    }
    entries
}

/// `Aen.` or `HN`.
fn is_abbreviation(name: &str) -> bool {
    name.ends_with('.') || name.chars().all(char::is_uppercase)
}

impl Entry {
    fn row(self) -> &'static Row {
        &CANON.rows[self.0]
    }

    pub fn names(self) -> &'static [Name] {
        &self.row().names
    }

    pub fn parent(self) -> Option<Entry> {
        self.row().parent
    }

    /// Itself, and then what it stands under.
    pub fn lineage(self) -> impl Iterator<Item = Entry> {
        std::iter::successors(Some(self), |entry| entry.parent())
    }

    pub fn is_author(self) -> bool {
        self.parent().is_none()
    }

    pub fn is_part(self) -> bool {
        self.lineage().count() > 2
    }

    pub fn author(self) -> Entry {
        self.lineage().last().unwrap_or(self)
    }

    /// Whether it is `other`, or stands under it.
    pub fn belongs_to(self, other: Entry) -> bool {
        self.lineage().any(|entry| entry == other)
    }

    /// An author's works, each followed by its parts; or a work's parts.
    pub fn works(self) -> impl Iterator<Item = Entry> {
        let works = self.row().children.iter();
        works.flat_map(|work| [*work].into_iter().chain(work.row().children.iter().copied()))
    }

    /// The work that an author's name cites by itself or, if there is none, the author.
    pub fn main_work(self) -> Entry {
        match self.row().children[..] {
            [only] => only,
            ref works => works.iter().copied().find(|work| work.has_mark("main")).unwrap_or(self),
        }
    }

    /// What stands in square brackets on its own line.
    pub fn marks(self) -> &'static [&'static str] {
        &self.row().marks
    }

    pub fn has_mark(self, mark: &str) -> bool {
        self.marks().contains(&mark)
    }

    /// The rest of its first mark that starts so.
    pub fn mark_after(self, start: &str) -> Option<&'static str> {
        self.marks().iter().find_map(|mark| mark.strip_prefix(start))
    }

    pub fn inherits(self, mark: &str) -> bool {
        self.lineage().any(|entry| entry.has_mark(mark))
    }

    pub fn is_cited_by_line(self) -> bool {
        self.inherits("lines")
    }

    pub fn has_sections_in_chapters(self) -> bool {
        self.inherits("chapters")
    }

    /// What an edition may put before each of its loci: for a part, also any of its names.
    pub fn locus_prefixes(self) -> &'static [&'static str] {
        &self.row().locus_prefixes
    }

    /// Its own part of a printed reference.
    fn short_name(self) -> &'static str {
        let mut names = self.names().iter().map(|name| name.written);
        let listed = self.mark_after("as ").or_else(|| names.find(|name| is_abbreviation(name)));
        listed.unwrap_or(self.names()[0].written)
    }

    /// How a work or a part is cited in print: `Verg. Aen.`, `Luc.`, or if doubtful `[Sen.] Oct.`.
    pub fn abbreviation(self, is_doubtful: bool) -> String {
        let author = self.author();
        if self.inherits("unnamed") {
            return self.short_name().to_owned();
        }
        let name = author.short_name();
        let name = if is_doubtful { format!("[{name}]") } else { name.to_owned() };
        if author.main_work() == self && self.mark_after("as ").is_none() {
            return name;
        }
        format!("{name} {}", self.short_name())
    }

    /// The full name without the author's.
    pub fn title(self) -> String {
        let own = self.names()[0].written;
        match self.parent().filter(|parent| !parent.is_author()) {
            Some(work) => format!("{}, {own}", work.title()),
            None => own.to_owned(),
        }
    }

    /// `Tacitus, Histories`.
    pub fn full_name(self) -> String {
        let mut names: Vec<&str> = self.lineage().map(|entry| entry.names()[0].written).collect();
        names.reverse();
        names.join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cite::facts::{GENRES, dated_books};
    use crate::cite::years::Years;

    const PLAIN_MARKS: [&str; 8] =
        ["main", "lines", "proem", "chapters", "verse", "prose", "doubtful", "unnamed"];

    #[test]
    fn the_table_is_well_formed() {
        for entry in all_entries() {
            let name = entry.full_name();
            assert!(entry.lineage().count() <= 3, "{name} is indented too far");
            assert!(entry.names().iter().all(|name| !name.words.is_empty()), "{name}");
            for mark in &entry.row().marks {
                let is_known = PLAIN_MARKS.contains(mark)
                    || GENRES.contains(mark)
                    || ["at ", "as ", "note ", "doubtful "].iter().any(|it| mark.starts_with(it))
                    || mark.parse::<Years>().is_ok()
                    || dated_books(mark).is_some();
                assert!(is_known, "{name} has the mark {mark}");
            }
        }
    }

    #[test]
    fn no_two_works_of_an_author_share_a_name() {
        for author in all_entries().filter(|entry| entry.is_author()) {
            let mut owners = FxHashMap::default();
            for work in author.works() {
                for name in work.names() {
                    let owner = *owners.entry(&name.words).or_insert(work);
                    assert_eq!(owner.full_name(), work.full_name(), "{}", name.written);
                }
            }
        }
    }
}
