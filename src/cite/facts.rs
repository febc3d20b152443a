//! What is known of one work: who wrote it, when, in what kind, and how it is cited.

use std::ops::RangeInclusive;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::canon::Entry;
use super::years::Years;
use crate::store::Work;

/// The genres of `canon.txt`. Users may name others.
#[rustfmt::skip]
pub(super) const GENRES: [&str; 25] = [
    "bible", "biography", "comedy", "commentary", "didactic", "elegy", "epic", "epigram", "fable",
    "history", "invective", "letters", "lyric", "miscellany", "novel", "occasional", "oratory",
    "panegyric", "pastoral", "philosophy", "rhetoric", "satire", "technical", "theology",
    "tragedy",
];

/// Whether a work is in verse or in prose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Verse,
    Prose,
    Mixed,
}

impl Form {
    pub fn name(self) -> &'static str {
        match self {
            Form::Verse => "verse",
            Form::Prose => "prose",
            Form::Mixed => "mixed",
        }
    }

    /// By how the work was cut into passages.
    fn as_indexed(work: &Work) -> Form {
        if work.prose { Form::Prose } else { Form::Verse }
    }

    /// What a line of the table itself says.
    fn marked(entry: Entry) -> Option<Form> {
        match (entry.has_mark("verse"), entry.has_mark("prose")) {
            (true, true) => Some(Form::Mixed),
            (true, false) => Some(Form::Verse),
            (false, true) => Some(Form::Prose),
            (false, false) => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct WorkFacts {
    pub author: Option<String>,
    pub title: Option<String>,
    /// What stands before a locus in print, such as `Verg. Aen.`.
    pub abbreviation: Option<String>,
    pub years: Option<Years>,
    /// The years of some of its books, where those are known more closely.
    pub(super) books: Vec<(RangeInclusive<u32>, Years)>,
    pub form: Form,
    pub genres: Vec<String>,
    /// Whether it is generally denied to that author.
    pub is_doubtful: bool,
    pub note: Option<String>,
    /// Its line in the table, as long as that gives its abbreviation.
    pub(super) entry: Option<Entry>,
}

impl WorkFacts {
    pub(super) fn unknown(work: &Work) -> WorkFacts {
        WorkFacts {
            author: None,
            title: None,
            abbreviation: None,
            years: None,
            books: Vec::new(),
            form: Form::as_indexed(work),
            genres: Vec::new(),
            is_doubtful: false,
            note: None,
            entry: None,
        }
    }

    pub(super) fn add_note(&mut self, more: &str) {
        self.note =
            Some(self.note.take().map_or(more.to_owned(), |note| format!("{note}; {more}")));
    }

    /// For a text that is the table's `entry`. If that is an author, only the years are his.
    pub(super) fn listed(work: &Work, entry: Entry) -> WorkFacts {
        let author = Some(entry.author().names()[0].written.to_owned());
        if entry.is_author() {
            let spans = entry.works().chain([entry]).filter_map(marked_years);
            let years = marked_years(entry).or(spans.reduce(Years::joined));
            return WorkFacts { author, years, ..WorkFacts::unknown(work) };
        }
        let is_doubtful = entry.inherits("doubtful");
        let genres = entry.lineage().map(marked_genres).find(|genres| !genres.is_empty());
        WorkFacts {
            author,
            title: Some(entry.title()),
            abbreviation: Some(entry.abbreviation(is_doubtful)),
            years: entry.lineage().find_map(marked_years),
            books: entry.marks().iter().filter_map(|mark| dated_books(mark)).collect(),
            form: entry.lineage().find_map(Form::marked).unwrap_or(Form::as_indexed(work)),
            genres: genres.unwrap_or_default(),
            is_doubtful,
            note: entry.lineage().find_map(|entry| entry.mark_after("note ")).map(str::to_owned),
            entry: Some(entry),
        }
    }
}

fn marked_years(entry: Entry) -> Option<Years> {
    entry.marks().iter().find_map(|mark| mark.parse().ok())
}

/// Reads a mark such as `book 1-3: 35-23 BC`.
pub(super) fn dated_books(mark: &str) -> Option<(RangeInclusive<u32>, Years)> {
    let (books, years) = mark.strip_prefix("book ")?.split_once(':')?;
    let (first, last) = books.split_once('-').unwrap_or((books, books));
    Some((first.parse().ok()?..=last.parse().ok()?, years.parse().ok()?))
}

fn marked_genres(entry: Entry) -> Vec<String> {
    let genres = entry.marks().iter().filter(|mark| GENRES.contains(mark));
    genres.map(|&genre| genre.to_owned()).collect()
}

impl Serialize for WorkFacts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("author", &self.author)?;
        fields.serialize_entry("doubtful", &self.is_doubtful)?;
        fields.serialize_entry("title", &self.title)?;
        fields.serialize_entry("abbreviation", &self.abbreviation)?;
        fields.serialize_entry("date", &self.years.map(|years| years.to_string()))?;
        fields.serialize_entry("years", &self.years.map(|years| [years.first, years.last]))?;
        fields.serialize_entry("form", self.form.name())?;
        fields.serialize_entry("genres", &self.genres)?;
        fields.serialize_entry("note", &self.note)?;
        fields.end()
    }
}
