//! The options of every search, each stated once.
//!
//! An option is one [`Key`]: its name, its help, and how its text changes a [`Request`]. A job is a
//! list of keys. The command line makes its flags from that list, and a saved query and the server
//! accept the same names, so all three read an option alike. Each collects what it was given as
//! [`Options`], which can be laid over one another, and which become a request when all are known.

use super::era::Era;
use super::filter::Filter;
use super::options::{MAX_K, Search};
use super::phrase::{Phrase, PhraseOptions, VerseEdge};
use super::scenes::{Lean, SceneOptions};
use crate::rank::Rank;
use crate::{Error, Result};

/// All that options can say. A job reads the fields of its own keys.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Request {
    pub search: Search,
    /// Whether `rank` is `all`.
    pub has_headings: bool,
    pub scene: SceneOptions,
    pub explain: bool,
    pub phrase: PhraseOptions,
    pub count: bool,
    pub by_date: bool,
}

/// What follows an option's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Takes {
    /// Nothing on the command line, and elsewhere `true` or `false`.
    Switch,
    /// A value, for which the help has this name.
    One(&'static str),
    /// The same, any number of times.
    Many(&'static str),
}

#[derive(Clone, Copy)]
pub(crate) struct Key {
    /// With `_`, for which flags and saved queries have `-`.
    pub name: &'static str,
    pub takes: Takes,
    pub help: &'static str,
    /// The values that it takes, each with its help, if they can be listed.
    pub choices: &'static [(&'static str, &'static str)],
    set: fn(&mut Request, &str) -> Result<()>,
}

impl Key {
    const fn new(
        name: &'static str,
        takes: Takes,
        help: &'static str,
        set: fn(&mut Request, &str) -> Result<()>,
    ) -> Key {
        Key { name, takes, help, choices: &[], set }
    }

    const fn one_of(self, choices: &'static [(&'static str, &'static str)]) -> Key {
        Key { choices, ..self }
    }

    const fn with_help(self, help: &'static str) -> Key {
        Key { help, ..self }
    }

    /// Refuses a value that it cannot take.
    fn check(&self, value: &str) -> Result<()> {
        let names: Vec<&str> = self.choices.iter().map(|&(name, _)| name).collect();
        if !names.is_empty() && !names.iter().any(|name| name.eq_ignore_ascii_case(value)) {
            return Err(usage(format!("`{value}` is not one of {}", names.join(", "))));
        }
        (self.set)(&mut Request::default(), value)
    }
}

fn usage(cause: impl ToString) -> Error {
    Error::Usage(cause.to_string())
}

fn set<T>(field: &mut T, value: T) -> Result<()> {
    *field = value;
    Ok(())
}

fn add(selections: &mut Vec<String>, selection: &str) -> Result<()> {
    selections.push(selection.to_owned());
    Ok(())
}

const K: Key = Key::new(
    "k",
    Takes::One("N"),
    "How many parallels to show [default: 5 under each heading, or 10 for one ranker]",
    |it, text| match text.parse() {
        Ok(k @ 1..=MAX_K) => set(&mut it.search.k, k),
        _ => Err(usage(format!("it must be a whole number from 1 to {MAX_K}"))),
    },
);

/// The rankers in the order of [`Rank::ALL`], and after them `all`.
const RANKS: [(&str, &str); 5] = [
    ("grammar", "The paper's score: the same narrative structure"),
    ("shape", "The same build: labels, order and morphology, but never the words"),
    ("hybrid", "Allusions: shape, lemmas, sound, meaning and neighbouring lines"),
    ("event", "The same event: one kind of action, with like things in like roles"),
    ("all", "The best few under four headings: shared words, same event, build and story grammar"),
];

pub(crate) const RANK: Key = Key::new(
    "rank",
    Takes::One("RANK"),
    "How to score parallels [default: hybrid, or grammar for --weights]",
    |it, text| {
        it.has_headings = text.eq_ignore_ascii_case("all");
        set(&mut it.search.rank, if it.has_headings { Rank::default() } else { text.parse()? })
    },
)
.one_of(RANKS.split_at(Rank::ALL.len()).0);

const RANK_OR_ALL: Key = RANK
    .one_of(&RANKS)
    .with_help("How to score parallels [default: all, or grammar for --tree and --weights]");

const WEIGHTS: Key = Key::new(
    "weights",
    Takes::One("A,B,C"),
    "The grammar ranker's weights for nodes, edges and paths [default: 1,1,1]",
    |it, text| set(&mut it.search.weights, text.parse().map_err(usage)?),
);

const IN: Key = Key::new(
    "in",
    Takes::Many("SEL"),
    "Search only here: WORK, WORK:1, WORK:1.1-1.50, a glob, @verse, @epic or @50BC-14; may be repeated",
    |it, text| add(&mut it.search.within, text),
);

const NOT_IN: Key =
    Key::new("not_in", Takes::Many("SEL"), "Do not search here; may be repeated", |it, text| {
        add(&mut it.search.without, text)
    });

const EARLIER: Key = Key::new(
    "earlier",
    Takes::Switch,
    "Search only other works that may be earlier than the line's own",
    |it, _| set(&mut it.search.era, Some(Era::Earlier)),
);

const LATER: Key =
    Key::new("later", Takes::Switch, "Search only other works that may be later", |it, _| {
        set(&mut it.search.era, Some(Era::Later))
    });

const FILTER: Key = Key::new(
    "filter",
    Takes::One("QUERY"),
    "Words, \"phrases\", prefix*, lemma:WORD or ROLE:WORD, joined by AND, OR, NOT (or -) and brackets",
    |it, text| {
        text.parse::<Filter>()?;
        set(&mut it.search.filter, Some(text.to_owned()))
    },
);

const SHARED: Key = Key::new(
    "shared",
    Takes::One("MIN..MAX"),
    "How many content lemmas a parallel may share; 0..0 finds those with none",
    |it, text| set(&mut it.search.shared, Some(text.parse().map_err(usage)?)),
);

const MIN_SCORE: Key =
    Key::new("min_score", Takes::One("SCORE"), "Leave out lower scores", |it, text| {
        match text.parse::<f64>() {
            Ok(score) if score.is_finite() => set(&mut it.search.min_score, Some(score)),
            _ => Err(usage("the least score must be a number, such as 0.9")),
        }
    });

const LEAN: Key = Key::new(
    "lean",
    Takes::One("LEAN"),
    "For a range or several lines: what counts most",
    |it, text| {
        let is_subject = text.eq_ignore_ascii_case("subject");
        set(&mut it.scene.lean, if is_subject { Lean::Subject } else { Lean::Manner })
    },
)
.one_of(&[
    ("subject", "What it is about: its words and their meaning"),
    (
        "manner",
        "How it is told: mood, person, tense, speech or narration, roles, the order of events",
    ),
]);

const IGNORE: Key = Key::new(
    "ignore",
    Takes::Many("WORDS"),
    "For a range or several lines: words that earn nothing; may be repeated",
    |it, text| {
        let SceneOptions { without_names, without_shared, .. } = &mut it.scene;
        set(if text.eq_ignore_ascii_case("names") { without_names } else { without_shared }, true)
    },
)
.one_of(&[
    ("names", "The names of people and places"),
    ("shared", "Every word whose lemma the query has"),
]);

const EXACT: Key = Key::new(
    "exact",
    Takes::Switch,
    "Score every passage, even where an approximate search would be quicker",
    |it, _| set(&mut it.search.exact, true),
);

const EXPLAIN: Key =
    Key::new("explain", Takes::Switch, "Show why each parallel has its score", |it, _| {
        set(&mut it.explain, true)
    });

const COUNT: Key = Key::new(
    "count",
    Takes::Switch,
    "Give each work's count and rate in place of the passages",
    |it, _| set(&mut it.count, true),
);

const BY_DATE: Key =
    Key::new("by_date", Takes::Switch, "List the passages in order of date", |it, _| {
        set(&mut it.by_date, true)
    });

const IN_A_ROW: Key = Key::new("exact", Takes::Switch, "Only the very words, in a row", |it, _| {
    set(&mut it.phrase.exact, true)
});

const GAP: Key = Key::new(
    "gap",
    Takes::One("N"),
    "The most other words between one of the words and the next [default: 4]",
    |it, text| match text.parse() {
        Ok(gap @ ..=Phrase::WIDEST_GAP) => set(&mut it.phrase.gap, gap),
        _ => Err(usage(format!("it must be a whole number from 0 to {}", Phrase::WIDEST_GAP))),
    },
);

const AT: Key = Key::new("at", Takes::One("EDGE"), "Only at this place in a verse", |it, text| {
    let is_start = text.eq_ignore_ascii_case("start");
    set(&mut it.phrase.at, Some(if is_start { VerseEdge::Start } else { VerseEdge::End }))
})
.one_of(&[("start", "The phrase opens a line"), ("end", "The phrase ends a line")]);

/// The keys of each job. `QUERY` is the command, which does any of the next three.
#[rustfmt::skip]
pub(crate) mod keys {
    use super::*;

    pub const QUERY: &[Key] = &[
        K, RANK_OR_ALL, WEIGHTS, IN, NOT_IN, EARLIER, LATER, FILTER, SHARED, MIN_SCORE, LEAN, IGNORE,
        EXACT, EXPLAIN,
    ];
    pub const LINE: &[Key] =
        &[K, RANK, WEIGHTS, IN, NOT_IN, EARLIER, LATER, FILTER, SHARED, MIN_SCORE, EXACT, EXPLAIN];
    pub const HEADINGS: &[Key] = &[K, IN, NOT_IN, EARLIER, LATER, FILTER, SHARED, EXPLAIN];
    pub const SCENES: &[Key] =
        &[K, IN, NOT_IN, EARLIER, LATER, FILTER, MIN_SCORE, LEAN, IGNORE, EXPLAIN];
    pub const SCOPE: &[Key] = &[IN, NOT_IN, EARLIER, LATER, FILTER];
    pub const BOOK: &[Key] = &[
        IN, NOT_IN, EARLIER, LATER, FILTER, EXPLAIN,
        EXACT.with_help("Score every passage, which is many times slower"),
    ];
    pub const COMPARISON: &[Key] =
        &[RANK, WEIGHTS, IN, NOT_IN, EARLIER, LATER, FILTER, SHARED, MIN_SCORE, EXPLAIN];
    pub const CONSTRUCTION: &[Key] =
        &[K.with_help("Show only the first N passages [default: all]"), COUNT, BY_DATE, IN, NOT_IN, FILTER];
    pub const PHRASE: &[Key] = &[
        K.with_help("Show only the first N places [default: all]"),
        COUNT.with_help("Give each author's count and rate in place of the passages"),
        IN_A_ROW, GAP, AT, IN, NOT_IN, FILTER,
    ];
}

/// The options that were given, with values that their keys can take.
#[derive(Clone, Default)]
pub(crate) struct Options(Vec<(&'static Key, String)>);

impl Options {
    /// A switch that is off is not given.
    pub fn add(&mut self, key: &'static Key, value: &str) -> Result<()> {
        match (key.takes, &*value.to_ascii_lowercase()) {
            (Takes::Switch, "false" | "0") => return Ok(()),
            (Takes::Switch, "true" | "1" | "") | (Takes::Many(_), _) => {}
            (Takes::Switch, _) => return Err(usage("it must be true or false")),
            (Takes::One(_), _) if self.has(key.name) => {
                return Err(usage("it may be given only once"));
            }
            (Takes::One(_), _) => {}
        }
        key.check(value)?;
        self.0.push((key, value.to_owned()));
        if self.has(EARLIER.name) && self.has(LATER.name) {
            return Err(usage("choose `earlier` or `later`, not both"));
        }
        Ok(())
    }

    fn value(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(key, _)| key.name == name).map(|(_, value)| &**value)
    }

    pub fn has(&self, name: &str) -> bool {
        self.value(name).is_some()
    }

    /// These, and such of the `saved` as they do not replace. Saved weights go with the saved ranker.
    pub fn over(self, mut saved: Options) -> Options {
        let keeps_weights = self.value(RANK.name).is_none_or(|it| it == Rank::Grammar.name());
        saved
            .0
            .retain(|(key, _)| !self.has(key.name) && (keeps_weights || key.name != WEIGHTS.name));
        saved.0.extend(self.0);
        saved
    }

    /// `usual` is the ranker if none is named, and no weights ask for `grammar`.
    pub fn request(&self, usual: Rank) -> Result<Request> {
        let mut request = Request::default();
        request.search.rank = if self.has(WEIGHTS.name) { Rank::Grammar } else { usual };
        for (key, value) in &self.0 {
            (key.set)(&mut request, value)?;
        }
        request.search.check()?;
        Ok(request)
    }
}
