//! How well a typed name fits what an indexed text calls itself.
//!
//! A name is cut into folded words, and held against the words of the work's name, of the tags in
//! its file, and of its header. The words that were typed must come in the same order, but may skip
//! some: `Aen.` fits `vergil.aeneid`.

use super::canon::Entry;
use super::identity::{identify_header, identify_name};
use super::words::{Words, abbreviate, are_among, words_of};
use crate::store::{Run, Store};

const URN_SCHEME: &str = "urn:cts:";

/// How well a name fits a work, the closest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Closeness {
    FullName,
    FullTag,
    SomeWords,
    Abbreviated,
    Initials,
    /// Only the table of standard names connects the two.
    Standard,
}

pub(super) fn is_urn(name: &str) -> bool {
    name.get(..URN_SCHEME.len()).is_some_and(|start| start.eq_ignore_ascii_case(URN_SCHEME))
}

/// The author, work and edition in a URN, as words.
fn urn_words(urn: &str) -> Words {
    words_of(urn.splitn(4, ':').nth(3).unwrap_or_default())
}

fn initials(words: &[String], skipped: usize) -> String {
    words.iter().skip(skipped).filter_map(|word| word.chars().next()).collect()
}

/// The words by which a run's work is known.
pub(super) struct OwnNames {
    name: Words,
    tag: Words,
    /// The author, then the title.
    header: Words,
    urn: Words,
}

impl OwnNames {
    pub fn of(store: &Store, run: &Run) -> OwnNames {
        let header = [&run.names.author, &run.names.title].into_iter().flatten();
        OwnNames {
            name: words_of(&store.works()[run.work].name),
            tag: words_of(&run.citation),
            header: header.flat_map(|name| words_of(name)).collect(),
            urn: urn_words(run.names.urn.as_deref().unwrap_or_default()),
        }
    }

    pub fn closeness(&self, typed: &[String]) -> Option<Closeness> {
        let all = [&self.name, &self.tag, &self.header, &self.urn];
        if typed == self.name {
            Some(Closeness::FullName)
        } else if typed == self.tag {
            Some(Closeness::FullTag)
        } else if all.iter().any(|known| are_among(typed, known)) {
            Some(Closeness::SomeWords)
        } else if all.iter().any(|known| abbreviate(typed, known)) {
            Some(Closeness::Abbreviated)
        } else if self.initials_fit(typed) {
            Some(Closeness::Initials)
        } else {
            None
        }
    }

    /// A URN may leave out the edition. A text without one may have a file that is named after it.
    pub fn has_urn(&self, urn: &str) -> bool {
        let typed = urn_words(urn);
        let own = if self.urn.is_empty() { &self.name } else { &self.urn };
        !typed.is_empty() && own.starts_with(&typed)
    }

    /// `BC` fits `lucan.bellum_civile`, and `Caes. BG` fits `caesar.de_bello_gallico`.
    fn initials_fit(&self, typed: &[String]) -> bool {
        let author = self.name.first().cloned().unwrap_or_default();
        let known = [author, initials(&self.name, 1), initials(&self.name, 2)];
        typed.iter().all(|word| word.len() > 1) && abbreviate(typed, &known)
    }

    /// From 0 to 1: how near each typed word comes to one of the known ones, on average.
    pub fn likeness(&self, typed: &[String]) -> f64 {
        let mut sum = 0.0;
        for typed in typed {
            let known = self.name.iter().chain(&self.tag).chain(&self.header);
            sum += known.map(|known| strsim::jaro_winkler(typed, known)).fold(0.0, f64::max);
        }
        sum / typed.len().max(1) as f64
    }
}

/// The standard work that a run is. Failing that, each standard author whose it may be.
pub(super) fn identify(store: &Store, run: &Run) -> Vec<Entry> {
    let title = run.names.title.as_deref().unwrap_or_default();
    let by_header = match &run.names.author {
        Some(author) => identify_header(author, title),
        None => identify_name(title),
    };
    let by_name = identify_name(&store.works()[run.work].name);
    let mut answers = vec![by_header, by_name, identify_name(&run.citation)];
    answers.retain(|entries| !entries.is_empty());
    // The first that knows an author is believed, and the others may only add the work.
    let Some(first) = answers.first() else { return Vec::new() };
    let mut works = answers.iter().flatten().filter(|entry| !entry.is_author());
    match works.find(|work| first.iter().any(|&entry| work.belongs_to(entry))) {
        Some(&work) => vec![work],
        None => first.clone(),
    }
}
