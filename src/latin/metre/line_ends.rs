//! Finds the lines in a text whose verses are run together, with or without prose around them.
//!
//! From each word where a poem might start, the search asks which metres the next words fill, and
//! goes on from where those lines end. A line earns about the logarithm of how seldom prose fills
//! its metre, less its cost. A chain of lines is a poem if it stops at punctuation and has earned
//! more than chance gives anywhere in a library of prose. The best chain from a start is kept.

use std::ops::Range;

use super::letters::Edition;
use super::schemes::Metre::{self, *};
use super::search::{End, fits};
use super::weights::Weights;
use super::words::Words;

/// What a poem must earn. Two plain lines do, if they are whole sentences.
const CONVINCING: f32 = 12.5;
/// The same for a poem in a metre that prose falls into more easily.
const CONVINCING_LYRIC: f32 = 16.0;
/// What it earns to start or end with a sentence, and with the text itself.
const AT_STOP: f32 = 1.0;
const AT_EDGE: f32 = 3.0;
/// The most that the first line may cost, and any other.
const FIRST_LINE: f32 = 3.5;
const LATER_LINE: f32 = 8.0;
/// The cost of a metre that is not that of the last line but one, and of one new to the poem.
const OUT_OF_TURN: f32 = 1.2;
const NEW_METRE: f32 = 3.5;
/// A line that a misprint keeps from scanning: its cost, and how many words it has.
const DAMAGED: f32 = 5.0;
const DAMAGED_WORDS: std::ops::RangeInclusive<usize> = 2..=10;
/// No line has more words.
const MOST_WORDS: usize = 13;
/// Lines end at punctuation far more often than other words do.
const AT_PAUSE: f32 = 0.7;
const AT_NO_PAUSE: f32 = -0.3;
/// Damage is looked past only in a chain that has earned this much.
const PROMISING: f32 = 7.0;
/// A chain is dropped when it has fallen this far below the best.
const FALLEN: f32 = 9.0;

/// A metre by which the ends of lines can be found.
struct Measure {
    metre: Metre,
    /// In nats, how seldom prose fills it from a given word.
    rarity: f32,
    /// The other metre that often follows it.
    leads_to: Option<Metre>,
}

const fn measure(metre: Metre, rarity: f32, leads_to: Option<Metre>) -> Measure {
    Measure { metre, rarity, leads_to }
}

/// The first so many measures are the common metres.
const COMMON: usize = 3;

const MEASURES: [Measure; 13] = [
    measure(Hexameter, 5.3, Some(Pentameter)),
    measure(Pentameter, 6.0, Some(Hexameter)),
    measure(Hendecasyllable, 5.3, None),
    measure(Trimeter, 3.5, Some(Dimeter)),
    measure(Dimeter, 2.3, Some(Trimeter)),
    measure(Choliamb, 4.0, None),
    measure(Sapphic, 5.5, Some(Adonic)),
    measure(Adonic, 2.0, Some(Sapphic)),
    measure(Asclepiad, 6.0, None),
    measure(Anapaest, 2.8, Some(AnapaestMonometer)),
    measure(AnapaestMonometer, 1.0, Some(Anapaest)),
    measure(Paroemiac, 2.5, None),
    measure(TrochaicSeptenarius, 5.5, None),
];

/// Which metres are looked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repertoire {
    /// Hexameters, pentameters and hendecasyllables.
    Common,
    /// Lyric and iambic metres too, for a text known to hold poems.
    All,
}

/// The last line of a chain.
#[derive(Clone, Copy)]
struct LastLine {
    /// The word after it.
    end: usize,
    earned: f32,
    /// Its place in [`MEASURES`] and that of the line before; `None` for a damaged line.
    measures: [Option<usize>; 2],
    has_lyric: bool,
    previous: Option<usize>,
}

struct Finder<'a> {
    text: &'a str,
    words: Words,
    edition: Edition,
    weights: &'a Weights,
    repertoire: Repertoire,
    measures: &'static [Measure],
}

/// The bytes of each line of verse in `text`, in order.
pub(crate) fn find(text: &str, repertoire: Repertoire, weights: &Weights) -> Vec<Range<usize>> {
    let measures = match repertoire {
        Repertoire::Common => &MEASURES[..COMMON],
        Repertoire::All => &MEASURES[..],
    };
    let words = Words::unread(text);
    let edition = Edition::of(&[text]);
    let mut finder = Finder { text, words, edition, weights, repertoire, measures };
    let mut lines = Vec::new();
    let mut start = 0;
    while start < finder.count() {
        let ends = if finder.may_start(start) { finder.poem_from(start) } else { Vec::new() };
        if ends.is_empty() {
            start += 1;
        }
        for end in ends {
            lines.push(finder.cut_before(start)..finder.cut_before(end));
            start = end;
        }
    }
    lines
}

impl Finder<'_> {
    fn count(&self) -> usize {
        self.words.words.len()
    }

    /// The bytes between a word and the one before.
    fn gap(&self, word: usize) -> Range<usize> {
        self.words.words[word - 1].span.end..self.words.words[word].span.start
    }

    /// Where the text is cut before a word: an opening quotation mark goes with it.
    fn cut_before(&self, word: usize) -> usize {
        if word == 0 {
            return 0;
        }
        if word == self.count() {
            return self.text.len();
        }
        let gap = self.gap(word);
        self.text[gap.clone()].rfind(' ').map_or(gap.end, |space| gap.start + space + 1)
    }

    fn follows_stop(&self, word: usize) -> bool {
        self.text[self.gap(word)].contains(['.', '?', '!', ':', ';', '"', '“', '”', '\''])
    }

    fn is_capitalised(&self, word: usize) -> bool {
        self.text[self.words.words[word].span.clone()].starts_with(char::is_uppercase)
    }

    fn read(&mut self, words: Range<usize>) {
        self.words.read_some(words, self.text, self.edition, self.weights);
    }

    /// In plain prose only a sentence may open a poem, and its first words rule most out, which
    /// spares reading the rest.
    fn may_start(&mut self, word: usize) -> bool {
        if self.repertoire == Repertoire::All {
            return true;
        }
        (word == 0 || self.follows_stop(word))
            && [3, 5].into_iter().all(|words| self.opens_line(word..word + words))
    }

    fn opens_line(&mut self, words: Range<usize>) -> bool {
        self.read(words.clone());
        let end = End::Opening { last_word: words.end - 1 };
        let mut schemes = self.measures.iter().map(|measure| measure.metre.scheme());
        schemes.any(|scheme| !fits(&self.words, words.start, scheme, end, FIRST_LINE).is_empty())
    }

    fn pause_before(&self, word: usize) -> f32 {
        if word < self.count() && self.gap(word).len() == 1 { AT_NO_PAUSE } else { AT_PAUSE }
    }

    /// What a poem earns by starting or ending before a word, if it can end there.
    fn boundary(&self, word: usize) -> Option<f32> {
        if word == 0 || word == self.count() {
            Some(AT_EDGE)
        } else if self.follows_stop(word) {
            Some(AT_STOP)
        } else {
            (self.text[self.gap(word)].contains(',') || self.is_capitalised(word)).then_some(-1.0)
        }
    }

    /// The word after each line of the best poem that starts at a word; none if none convinces.
    fn poem_from(&mut self, start: usize) -> Vec<usize> {
        let earned = self.boundary(start).unwrap_or(-AT_EDGE);
        let origin =
            LastLine { end: start, earned, measures: [None; 2], has_lyric: false, previous: None };
        // In the order of their ends, from `at` on.
        let mut links = vec![origin];
        let mut best: Option<(f32, usize)> = None;
        let mut most_earned = earned;
        let mut at = 0;
        while at < links.len() {
            let link = links[at];
            if let Some(worth) = self.worth(&link).filter(|&worth| best.is_none_or(|b| worth > b.0))
            {
                best = Some((worth, at));
            }
            most_earned = most_earned.max(link.earned);
            if link.earned + FALLEN > most_earned {
                self.read(link.end..link.end + MOST_WORDS);
                for next in self.lines_after(&link, at) {
                    enqueue(&mut links, at + 1, next);
                }
            }
            at += 1;
        }
        let chain = std::iter::successors(best.map(|(_, at)| at), |&at| links[at].previous);
        let mut ends: Vec<usize> =
            chain.map(|at| links[at].end).filter(|&end| end > start).collect();
        ends.reverse();
        ends
    }

    /// What a chain is worth as a finished poem, if it convinces.
    fn worth(&self, link: &LastLine) -> Option<f32> {
        let is_at_edge = link.end == self.count();
        if link.measures[0].is_none() && !is_at_edge {
            return None;
        }
        // A poem that fills its row ends with the row, even on a damaged line.
        let mercy = if link.measures[0].is_none() { DAMAGED - AT_STOP } else { 0.0 };
        let worth = link.earned + self.boundary(link.end)?;
        let needed = if link.has_lyric { CONVINCING_LYRIC } else { CONVINCING };
        (worth >= needed && link.measures[1].is_some()).then_some(worth + mercy)
    }

    fn lines_after(&self, link: &LastLine, at: usize) -> Vec<LastLine> {
        let is_first = link.previous.is_none();
        let limit = if is_first { FIRST_LINE } else { LATER_LINE };
        let last = link.measures[0].or(link.measures[1]);
        let mut lines = Vec::new();
        for (number, measure) in self.measures.iter().enumerate() {
            let is_sequel = last.is_some_and(|last| MEASURES[last].leads_to == Some(measure.metre));
            // So short a line is believed only after the metre that leads to it.
            if measure.metre.scheme().len() <= 3 && !is_sequel {
                continue;
            }
            let change = match link.measures {
                [_, None] if last.is_none() || is_sequel || last == Some(number) => 0.0,
                [_, Some(earlier)] if earlier == number => 0.0,
                _ if is_sequel || last == Some(number) => OUT_OF_TURN,
                _ if number < COMMON && !link.has_lyric => NEW_METRE,
                // Prose beside a poem often fills one of the looser metres.
                _ => continue,
            };
            let gain = measure.rarity - change;
            for fit in fits(&self.words, link.end, measure.metre.scheme(), End::AnyWord, limit) {
                lines.extend(fit.steps.last().map(|step| LastLine {
                    end: step.word + 1,
                    earned: link.earned + gain - fit.cost + self.pause_before(step.word + 1),
                    measures: [Some(number), last],
                    has_lyric: link.has_lyric || number >= COMMON,
                    previous: Some(at),
                }));
            }
        }
        let opens_row = link.end == 0 && self.repertoire == Repertoire::All;
        if opens_row || link.earned >= PROMISING && link.measures[0].is_some() {
            let ends = DAMAGED_WORDS.map(|words| link.end + words);
            lines.extend(ends.filter(|&end| end <= self.count()).map(|end| LastLine {
                end,
                earned: link.earned - DAMAGED,
                measures: [None, last],
                previous: Some(at),
                ..*link
            }));
        }
        lines
    }
}

/// Puts a link among those still waiting, unless a better one has the same end and metre.
fn enqueue(links: &mut Vec<LastLine>, waiting: usize, link: LastLine) {
    let mut alike = links[waiting..].iter_mut();
    match alike.find(|other| other.end == link.end && other.measures[0] == link.measures[0]) {
        Some(other) if other.earned < link.earned => *other = link,
        Some(_) => {}
        None => {
            let place = links[waiting..].partition_point(|other| other.end <= link.end);
            links.insert(waiting + place, link);
        }
    }
}
