//! Every way in which words fill a metre at no more than a given cost.
//!
//! The search goes depth first, a syllable at a time. Spelling fixes most syllables and the metre
//! refuses most of the rest, so few branches live long. A word's last syllable is settled together
//! with the way that the next word begins. Once a fit is found, only its near rivals are sought.

use super::junction::{self, Junction, Sounding};
use super::scansion::{Licence, Quantity};
use super::schemes::{Element, Scheme};
use super::ways::{Coda, Way};
use super::words::Words;

/// A fit that costs this much more than the best is no rival to it.
const RIVALRY: f32 = 4.5;
/// A real line takes a few hundred steps. This stops a string of bare vowels.
const MOST_STEPS: usize = 20_000;
/// A half-line has between one foot and a half and four feet and a half.
const HALF_LINE_ENDS: std::ops::RangeInclusive<u8> = 4..=16;

/// Where a line must end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    /// With the last word. It may elide into the next line if that can open with a vowel.
    LastWord { before_vowel: bool },
    /// With the last word, and short of the metre's end.
    Unfinished,
    /// With any word.
    AnyWord,
    /// Anywhere in the metre, with this word at the latest; one fit is enough.
    Opening { last_word: usize },
}

/// One syllable of a fit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FittedSyllable {
    /// In the lists of [`Words`] and its speech.
    pub word: usize,
    pub way: usize,
    pub nucleus: usize,
    pub place: u8,
    pub sounding: Sounding,
}

/// One way to fill a metre.
#[derive(Debug, Clone)]
pub(crate) struct Fit {
    pub cost: f32,
    pub steps: Vec<FittedSyllable>,
}

/// The fits of the words from `first` on, the cheapest first.
pub(crate) fn fits(words: &Words, first: usize, scheme: Scheme, end: End, limit: f32) -> Vec<Fit> {
    if matches!(end, End::LastWord { .. }) && !words.may_fill(scheme) {
        return Vec::new();
    }
    let mut search = Search {
        words,
        scheme,
        end,
        limit,
        steps: 0,
        hiatuses: 0,
        path: Vec::new(),
        found: Vec::new(),
    };
    for way in words.words.get(first).map_or(0..0, |word| word.ways.clone()) {
        search.enter(first, way, 0, 0.0);
    }
    let mut found = search.found;
    found.retain(|fit| fit.cost <= search.limit);
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    found
}

/// A syllable waiting to be placed, and the cost of all before it.
#[derive(Clone, Copy)]
struct Cursor {
    word: usize,
    way: usize,
    nucleus: usize,
    place: u8,
    cost: f32,
}

struct Search<'a> {
    words: &'a Words,
    scheme: Scheme,
    end: End,
    limit: f32,
    steps: usize,
    /// How many of the path's steps pay for a hiatus.
    hiatuses: u8,
    path: Vec<FittedSyllable>,
    found: Vec<Fit>,
}

impl<'a> Search<'a> {
    fn way(&self, at: Cursor) -> &'a Way {
        &self.words.speech.ways[at.way]
    }

    fn element(&self, at: Cursor) -> Option<Element> {
        self.scheme.get(usize::from(at.place / 2)).copied()
    }

    fn enter(&mut self, word: usize, way: usize, place: u8, cost: f32) {
        let Way { nuclei, cost: own, .. } = &self.words.speech.ways[way];
        self.visit(Cursor { word, way, nucleus: nuclei.start, place, cost: cost + own });
    }

    fn visit(&mut self, at: Cursor) {
        self.steps += 1;
        if at.cost > self.limit || self.steps > MOST_STEPS {
            return;
        }
        let left = self.way(at).nuclei.end - at.nucleus - 1;
        let is_last_word = at.word + 1 == self.words.words.len();
        let is_last_place = self.element(at).is_none();
        let may_end = match self.end {
            End::LastWord { .. } => is_last_word && is_last_place,
            End::Unfinished => is_last_word && HALF_LINE_ENDS.contains(&at.place),
            End::AnyWord => is_last_place,
            End::Opening { last_word } => is_last_place || at.word == last_word,
        };
        if may_end && left == 0 {
            self.finish(at, &[Sounding::plain(Quantity::Either, 0.0)]);
        } else if may_end && left == 1 && self.end == (End::LastWord { before_vowel: true }) {
            self.finish_hypermetric(at);
        }
        if left > 0 {
            for sounding in junction::inside_word(&self.words.speech.nuclei[at.nucleus]) {
                self.place(at, sounding, None);
            }
        } else if !is_last_word {
            self.end_word(at);
        }
    }

    fn end_word(&mut self, at: Cursor) {
        let words = self.words;
        for next in words.words[at.word + 1].ways.clone() {
            if at.cost + words.speech.ways[next].cost > self.limit {
                break;
            }
            let junction = Junction {
                word: words.words[at.word].letters.folded(),
                way: self.way(at),
                nucleus: &words.speech.nuclei[at.nucleus],
                next: words.speech.ways[next].onset,
                is_on_beat: self.element(at).is_some_and(Element::is_beat),
                follows_hiatus: self.hiatuses > 0,
            };
            for sounding in junction.soundings() {
                self.place(at, sounding, Some(next));
            }
        }
    }

    /// Puts a syllable in its place, and goes on in its word or with a way of the next.
    fn place(&mut self, at: Cursor, sounding: Sounding, next_way: Option<usize>) {
        let cost = at.cost + sounding.cost;
        if cost > self.limit {
            return;
        }
        if sounding.quantity == Quantity::Elided {
            return self.go_on(at, sounding, next_way, at.place, cost);
        }
        let Some(element) = self.element(at) else { return };
        if at.place % 2 == 1 {
            if sounding.quantity == Quantity::Short {
                let ends_longer_word = |first: &FittedSyllable| {
                    first.word != at.word
                        && first.sounding.quantity == Quantity::Short
                        && self.words.speech.ways[first.way].nuclei.len() > 1
                };
                let is_split =
                    element.split > 0.0 && self.path.last().is_some_and(ends_longer_word);
                let cost = cost + if is_split { element.split } else { 0.0 };
                self.go_on(at, sounding, next_way, at.place + 1, cost);
            }
            return;
        }
        let is_inside = at.nucleus > self.way(at).nuclei.start;
        let cost = cost + if is_inside { element.inside_word } else { 0.0 };
        if sounding.quantity == Quantity::Long {
            self.go_on(at, sounding, next_way, at.place + 2, cost + element.long);
        } else {
            self.go_on(at, sounding, next_way, at.place + 2, cost + element.short);
            self.go_on(at, sounding, next_way, at.place + 1, cost + element.two_shorts);
        }
    }

    fn go_on(&mut self, at: Cursor, sounding: Sounding, way: Option<usize>, place: u8, cost: f32) {
        if cost > self.limit {
            return;
        }
        let hiatus = u8::from(sounding.licence == Some(Licence::Hiatus) && sounding.cost > 0.0);
        self.hiatuses += hiatus;
        self.path.push(step(at, sounding));
        match way {
            Some(way) => self.enter(at.word + 1, way, place, cost),
            None => self.visit(Cursor { nucleus: at.nucleus + 1, place, cost, ..at }),
        }
        self.path.pop();
        self.hiatuses -= hiatus;
    }

    fn finish_hypermetric(&mut self, at: Cursor) {
        if matches!(self.way(at).coda, Coda::Vowel | Coda::M) {
            let cost = junction::hypermetre_cost(self.words.words[at.word].letters.folded());
            let beyond = Sounding::licensed(Quantity::Elided, cost, Licence::Hypermetre);
            self.finish(at, &[Sounding::plain(Quantity::Either, 0.0), beyond]);
        }
    }

    /// Keeps the path so far, with the syllables that end it.
    fn finish(&mut self, at: Cursor, last: &[Sounding]) {
        let cost = at.cost + last.iter().map(|sounding| sounding.cost).sum::<f32>();
        if cost > self.limit {
            return;
        }
        let mut steps = self.path.clone();
        for (nucleus, &sounding) in (at.nucleus..).zip(last) {
            steps.push(step(Cursor { nucleus, ..at }, sounding));
        }
        self.found.push(Fit { cost, steps });
        match self.end {
            End::Opening { .. } => self.steps = MOST_STEPS,
            _ => self.limit = self.limit.min(cost + RIVALRY),
        }
    }
}

fn step(at: Cursor, sounding: Sounding) -> FittedSyllable {
    FittedSyllable { word: at.word, way: at.way, nucleus: at.nucleus, place: at.place, sounding }
}
