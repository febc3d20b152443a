//! Lines to scansions: which metre a line is in, judged with the lines around it.
//!
//! A line alone must fit its metre at little cost. Among lines of that metre it may take a rarer
//! liberty, and among lines that do not scan, a fit is taken for chance.

use rayon::prelude::*;

use super::letters::Edition;
use super::scansion::{Licence, Quantity, Scansion, Syllable};
use super::schemes::Metre;
use super::search::{End, Fit, FittedSyllable, fits};
use super::weights::Weights;
use super::words::Words;

/// The most that a line may cost on its own: one liberty.
const ALONE: f32 = 6.5;
/// The most that it may cost among its like.
const IN_COMPANY: f32 = 10.0;
/// The same in learning, where a rare word must be heard beside its twin: `vīrīs` and `virīs`.
const IN_LESSON: f32 = 14.0;
/// The most that each of two lines may cost to be taken for verse in the midst of prose.
const PAIR_IN_PROSE: f32 = 1.5;
/// Any few words are likely to begin a hexameter, so a half-line takes no liberty.
const HALF_LINE: f32 = 3.0;
/// A line that costs no more than this vouches for its neighbours.
const PLAIN: f32 = 3.5;
/// Other feet that cost no more than this beyond the best leave a line in doubt.
const CLOSE: f32 = 1.5;
/// How many lines on either side are a line's neighbours.
const REACH: usize = 4;
/// Stichic verse and couplets both repeat a metre after two lines. This is the cost of not doing so.
const OUT_OF_TURN: f32 = 3.0;
/// No line in these metres is longer, whatever its brackets and marks. A byte counts them.
const MOST_BYTES: usize = 250;

const LINES_PER_TASK: usize = 64;

const WHOLE: [Metre; 3] = [Metre::Hexameter, Metre::Pentameter, Metre::Hendecasyllable];

/// What is known of the lines beforehand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Genre {
    Verse,
    /// Most are sentences, so none is verse unless the next or the last is too.
    Prose,
    /// Verse to learn from.
    Lesson,
}

/// A line's words, and its fits in the metre chosen for it.
pub(crate) struct Line {
    pub(crate) words: Words,
    pub(crate) metre: Metre,
    /// The cheapest first; none if the line does not scan.
    pub(crate) fits: Vec<Fit>,
}

/// Fits consecutive lines.
pub(crate) fn fit_lines(texts: &[&str], weights: &Weights, genre: Genre) -> Vec<Line> {
    let edition = Edition::of(texts);
    let words: Vec<Words> = (0..texts.len())
        .into_par_iter()
        .with_min_len(LINES_PER_TASK)
        .map(|at| if may_be_line(texts, at, genre) { texts[at] } else { "" })
        .map(|text| Words::read(text, edition, weights))
        .collect();
    let ends: Vec<End> = (1..=words.len())
        .map(|next| words.get(next).is_none_or(Words::opens_with_vowel))
        .map(|before_vowel| End::LastWord { before_vowel })
        .collect();
    let first_fits: Vec<_> = words
        .par_iter()
        .with_min_len(LINES_PER_TASK)
        .zip(&ends)
        .map(|(line, &end)| plainly(line, end))
        .collect();
    let vouching = if genre == Genre::Prose { PAIR_IN_PROSE } else { PLAIN };
    let plain: Vec<Option<Metre>> = first_fits
        .iter()
        .map(|found| found.as_ref().filter(|(_, fits)| fits[0].cost <= vouching))
        .map(|found| found.map(|(metre, _)| *metre))
        .collect();
    let lines = words.into_iter().zip(first_fits).enumerate().map(|(at, (words, first))| {
        let company = Company { plain: &plain, at, genre };
        let chosen = match first {
            Some((metre, _)) if company.is_in_turn(metre) => first,
            _ => company.best_fits(&words, ends[at]),
        };
        let (metre, fits) = chosen.unwrap_or((Metre::Hexameter, Vec::new()));
        Line { words, metre, fits }
    });
    lines.collect()
}

/// Whether a line fits its metre plainly, and every close fit has the feet of `scansion`.
pub(crate) fn is_sure(scansion: &Scansion, text: &str, weights: &Weights) -> bool {
    let metre = scansion.metre;
    let words = Words::read(text, Edition::of(&[text]), weights);
    let is_whole = metre != Metre::HalfLine;
    let end = if is_whole { End::LastWord { before_vowel: false } } else { End::Unfinished };
    let line = Line { fits: fits(&words, 0, metre.scheme(), end, PLAIN + CLOSE), words, metre };
    let Some(best) = line.fits.first().filter(|fit| fit.cost <= PLAIN) else { return false };
    let mut close = line.fits.iter().take_while(|fit| fit.cost <= best.cost + CLOSE);
    close.all(|fit| line.scansion(fit).pattern() == scansion.pattern())
}

/// Spares the search most sentences of prose.
fn may_be_line(texts: &[&str], at: usize, genre: Genre) -> bool {
    if genre != Genre::Prose {
        return texts[at].len() <= MOST_BYTES;
    }
    let neighbours = [at.wrapping_sub(1), at + 1];
    let mut neighbours = neighbours.into_iter().filter_map(|other| texts.get(other));
    has_length_of_line(texts[at]) && neighbours.any(|text| has_length_of_line(text))
}

fn has_length_of_line(text: &str) -> bool {
    text.len() <= MOST_BYTES && (22..=64).contains(&text.chars().count())
}

/// The metre that a line fits best, if it does so plainly.
fn plainly(words: &Words, end: End) -> Option<(Metre, Vec<Fit>)> {
    let mut best: Option<(Metre, Vec<Fit>)> = None;
    for metre in WHOLE {
        let to_beat = best.as_ref().map_or(PLAIN, |(_, fits)| fits[0].cost);
        let found = fits(words, 0, metre.scheme(), end, to_beat);
        if found.first().is_some_and(|fit| fit.cost < to_beat) {
            best = Some((metre, found));
        }
        if best.as_ref().is_some_and(|(_, fits)| fits[0].cost < 1.0) {
            break;
        }
    }
    best
}

/// A line's neighbours.
struct Company<'a> {
    /// The metre that each line fits plainly.
    plain: &'a [Option<Metre>],
    at: usize,
    genre: Genre,
}

impl Company<'_> {
    /// The metres of the lines that are this far before it and after it.
    fn at_distance(&self, distance: usize) -> impl Iterator<Item = Option<Metre>> {
        let places = [self.at.checked_sub(distance), Some(self.at + distance)];
        places.into_iter().filter_map(|place| self.plain.get(place?).copied())
    }

    fn neighbours(&self) -> impl Iterator<Item = Option<Metre>> {
        (1..=REACH).flat_map(|distance| self.at_distance(distance))
    }

    fn count(&self, metre: Metre) -> usize {
        self.neighbours().filter(|&other| other == Some(metre)).count()
    }

    fn is_in_turn(&self, metre: Metre) -> bool {
        let is_repeated = self.at_distance(2).any(|other| other == Some(metre));
        self.count(metre) > 1
            && (is_repeated || self.neighbours().all(|other| other == Some(metre)))
    }

    /// The most that the line may cost in a metre, if it may be in that metre at all.
    fn limit(&self, metre: Metre) -> Option<f32> {
        let neighbours = self.neighbours().count();
        let scanned = self.neighbours().flatten().count();
        if self.is_in_turn(metre) {
            Some(if self.genre == Genre::Lesson { IN_LESSON } else { IN_COMPANY })
        } else if self.genre == Genre::Prose {
            let is_paired = self.opens_couplet_or_closes_it(metre)
                || self.at_distance(1).any(|other| other == Some(metre));
            is_paired.then_some(if scanned > 1 { ALONE } else { PAIR_IN_PROSE })
        } else if self.count(metre) == 0 && self.count(Metre::Hexameter) > REACH + 1 {
            // A hexameter that has lost a word may look like a pentameter.
            None
        } else if neighbours < REACH || 2 * scanned >= neighbours && self.count(metre) > 0 {
            Some(ALONE)
        } else if 4 * scanned > neighbours || self.opens_couplet_or_closes_it(metre) {
            Some(PLAIN)
        } else {
            None
        }
    }

    fn opens_couplet_or_closes_it(&self, metre: Metre) -> bool {
        let (other, wanted) = match metre {
            Metre::Hexameter => (Some(self.at + 1), Metre::Pentameter),
            Metre::Pentameter => (self.at.checked_sub(1), Metre::Hexameter),
            _ => return false,
        };
        other.and_then(|other| self.plain.get(other)) == Some(&Some(wanted))
    }

    fn is_among_hexameters(&self) -> bool {
        let near = || self.at_distance(1).chain(self.at_distance(2));
        let hexameters = near().filter(|&other| other == Some(Metre::Hexameter)).count();
        hexameters >= 2 && hexameters + 1 >= near().count() && self.count(Metre::Pentameter) == 0
    }

    fn best_fits(&self, words: &Words, end: End) -> Option<(Metre, Vec<Fit>)> {
        let candidates = WHOLE.into_iter().filter_map(|metre| {
            let found = fits(words, 0, metre.scheme(), end, self.limit(metre)?);
            let cost = found.first()?.cost + if self.is_in_turn(metre) { 0.0 } else { OUT_OF_TURN };
            Some((cost, metre, found))
        });
        if let Some((_, metre, found)) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)) {
            return Some((metre, found));
        }
        let metre = Metre::HalfLine;
        (self.genre != Genre::Prose && self.is_among_hexameters())
            .then(|| (metre, fits(words, 0, metre.scheme(), End::Unfinished, HALF_LINE)))
    }
}

impl Line {
    pub fn scans(&self) -> bool {
        !self.fits.is_empty()
    }

    /// Its cheapest fit, in terms of the text.
    pub fn likeliest(&self) -> Option<Scansion> {
        self.fits.first().map(|fit| self.scansion(fit))
    }

    pub(crate) fn scansion(&self, fit: &Fit) -> Scansion {
        let mut syllables: Vec<Syllable> =
            fit.steps.iter().map(|step| self.syllable(step)).collect();
        for (at, step) in fit.steps.iter().enumerate().skip(1) {
            let is_copula = matches!(self.words.words[step.word].letters.folded(), b"est" | b"es");
            if is_copula && syllables[at - 1].quantity == Quantity::Elided {
                syllables[at - 1].quantity = syllables[at].quantity;
                syllables[at].quantity = Quantity::Elided;
                syllables[at].licence = Some(Licence::Prodelision);
            }
        }
        Scansion { metre: self.metre, syllables }
    }

    fn syllable(&self, step: &FittedSyllable) -> Syllable {
        let word = &self.words.words[step.word];
        let letters = &self.words.speech.nuclei[step.nucleus].letters;
        let letters = usize::from(letters.start)..usize::from(letters.end);
        let bytes = word.letters.bytes(letters.clone());
        let is_synizesis = letters.len() > 1 && !is_diphthong(word.letters.folded(), letters);
        Syllable {
            word: word.token as u8,
            vowel: (word.span.start + bytes.start) as u8..(word.span.start + bytes.end) as u8,
            quantity: step.sounding.quantity,
            place: step.place,
            licence: step.sounding.licence.or(is_synizesis.then_some(Licence::Synizesis)),
        }
    }
}

fn is_diphthong(word: &[u8], letters: std::ops::Range<usize>) -> bool {
    match &word[letters.clone()] {
        b"ae" | b"au" | b"oe" | b"eu" | b"yi" => true,
        b"ui" => matches!(word[..letters.start], [.., b'c' | b'h']),
        b"ei" => matches!(word, b"ei" | b"hei"),
        _ => false,
    }
}
