//! Lines to scansions: each is fitted to the metres that it may be in, and [`stanzas`] chooses.
//!
//! Trying every metre on every line would be slow. So the three common ones are tried first, and the
//! rest only where those do not run plainly from line to line.

use std::ops::Range;

use rayon::prelude::*;

use super::letters::Edition;
use super::scansion::{Licence, Quantity, Scansion, Syllable};
use super::schemes::Metre;
use super::search::{End, Fit, FittedSyllable, fits};
use super::stanzas::{Costs, Genre, judge};
use super::weights::Weights;
use super::words::Words;

/// Any few words are likely to begin a hexameter, so a half-line takes no liberty.
const HALF_LINE: f32 = 3.0;
/// A line that costs no more than this fits plainly.
const PLAIN: f32 = 3.5;
/// Other quantities that cost no more than this beyond the best leave a line in doubt.
const CLOSE: f32 = 1.5;
/// No line is longer, whatever its brackets and marks. A byte counts them.
const MOST_BYTES: usize = 250;
/// In prose, the rarer metres are tried only among so many short passages in a row.
const SHORT_IN_A_ROW: usize = 6;
/// Comedy has senarii among many lines that only its own prosody can scan, and half of the rest would
/// pass for senarii too. So they count only in a text of which they are this share. One that has many,
/// and yet fewer, is taken for a comedy and keeps only the common metres.
const SHARE_OF_SENARII: f32 = 0.75;

const LINES_PER_TASK: usize = 64;

/// A line's words, and its fits in the metre chosen for it.
#[derive(Clone)]
pub(crate) struct Line {
    pub(crate) words: Words,
    /// That which was due, even if it does not scan. None outside a poem.
    pub(crate) metre: Option<Metre>,
    in_stanza: u8,
    /// The cheapest first; none if the line does not scan.
    pub(crate) fits: Vec<Fit>,
}

/// The fits of a line in each metre that it has any in.
type Fitted = Vec<(Metre, Vec<Fit>)>;

/// Fits consecutive lines.
pub(crate) fn fit_lines(texts: &[&str], weights: &Weights, genre: Genre) -> Vec<Line> {
    let among_short = among_short(texts, genre);
    let is_read =
        |at: usize| texts[at].len() <= MOST_BYTES && (among_short[at] || is_in_pair(texts, at));
    let (words, ends) = read_lines(texts, weights, is_read);
    let lines = words.par_iter().with_min_len(LINES_PER_TASK).zip(&ends);
    let mut fitted: Vec<Fitted> = lines.clone().map(|(words, &end)| plainly(words, end)).collect();
    let plain = Vec::from_iter(fitted.iter().map(|found| found.first().map(|&(metre, _)| metre)));
    lines.zip(&mut fitted).enumerate().for_each(|(at, ((words, &end), found))| {
        if !is_settled(&plain, at) {
            let metres = Metre::ALL.iter().filter(|metre| among_short[at] || metre.is_common());
            *found = metres.map(|&metre| (metre, fits_in(words, metre, end, genre))).collect();
            found.retain(|(_, fits)| !fits.is_empty());
        }
    });

    let costs = fitted
        .iter()
        .map(|found| found.iter().map(|(metre, fits)| (*metre, fits[0].cost)).collect());
    let mut costs: Vec<Costs> = costs.collect();
    let mut verdicts = judge(&costs, genre);
    let count = |metre| verdicts.iter().flatten().filter(|it| it.metre == Some(metre)).count();
    let senarii = count(Metre::Senarius);
    if senarii > 0 && (senarii as f32) < SHARE_OF_SENARII * texts.len() as f32 {
        let is_comedy = senarii > count(Metre::Trimeter).max(texts.len() / 10);
        let is_kept = |metre: Metre| metre.is_common() || !is_comedy && metre != Metre::Senarius;
        costs.iter_mut().for_each(|costs| costs.retain(|&(metre, _)| is_kept(metre)));
        verdicts = judge(&costs, genre);
    }
    // Among fragments a hexameter may stand alone. In a text that has few it would be an accident.
    let is_dactylic = genre != Genre::Prose && plain.iter().flatten().count() * 4 >= texts.len();
    let lines = words.into_iter().zip(fitted).zip(verdicts).zip(plain);
    let lines = lines.map(|(((words, found), verdict), plain)| {
        let alone = plain.filter(|&metre| is_dactylic && metre == Metre::Hexameter);
        let metre = verdict.and_then(|it| it.metre).or(alone);
        let fits = found.into_iter().find(|&(other, _)| Some(other) == metre).map(|(_, fits)| fits);
        Line {
            words,
            metre,
            in_stanza: verdict.map_or(0, |it| it.in_stanza),
            fits: fits.unwrap_or_default(),
        }
    });
    lines.collect()
}

/// Fits another spelling of some lines to the metres that were chosen for them.
pub(crate) fn fit_like(texts: &[&str], chosen: &[Line], weights: &Weights) -> Vec<Line> {
    let is_read = |at: usize| texts[at].len() <= MOST_BYTES && chosen[at].metre.is_some();
    let (words, ends) = read_lines(texts, weights, is_read);
    let lines = words.into_par_iter().with_min_len(LINES_PER_TASK).zip(ends).zip(chosen);
    let lines = lines.map(|((words, end), &Line { metre, in_stanza, .. })| {
        let fits = metre.map(|metre| fits_in(&words, metre, end, Genre::Verse));
        Line { words, metre, in_stanza, fits: fits.unwrap_or_default() }
    });
    lines.collect()
}

/// The words of each line, which are none unless it `is_read`, and how each may end.
fn read_lines(
    texts: &[&str],
    weights: &Weights,
    is_read: impl Fn(usize) -> bool + Sync,
) -> (Vec<Words>, Vec<End>) {
    let edition = Edition::of(texts);
    let numbers = (0..texts.len()).into_par_iter().with_min_len(LINES_PER_TASK);
    let read =
        |at| if is_read(at) { Words::read(texts[at], edition, weights) } else { Words::default() };
    let words: Vec<Words> = numbers.map(read).collect();
    let opens_with_vowel =
        (1..=words.len()).map(|next| words.get(next).is_none_or(Words::opens_with_vowel));
    let ends = opens_with_vowel.map(|before_vowel| End::LastWord { before_vowel }).collect();
    (words, ends)
}

fn fits_in(words: &Words, metre: Metre, end: End, genre: Genre) -> Vec<Fit> {
    match (metre, genre) {
        (Metre::HalfLine, Genre::Prose) => Vec::new(),
        (Metre::HalfLine, _) => fits(words, 0, metre.scheme(), End::Unfinished, HALF_LINE),
        _ => fits(words, 0, metre.scheme(), end, genre.limit(metre)),
    }
}

/// Whether a line fits its metre plainly, and every close fit has the feet of `scansion`. A part of
/// a line cannot be tried alone, so it is sure if it takes no liberty.
pub(crate) fn is_sure(scansion: &Scansion, text: &str, weights: &Weights) -> bool {
    let metre = scansion.metre;
    let end = match metre {
        Metre::HalfLine => End::Unfinished,
        _ if scansion.is_whole() => End::LastWord { before_vowel: false },
        _ => return scansion.syllables.iter().all(|syllable| syllable.licence.is_none()),
    };
    let words = Words::read(text, Edition::of(&[text]), weights);
    let line = Line {
        fits: fits(&words, 0, metre.scheme(), end, PLAIN + CLOSE),
        words,
        ..Line::due_in(scansion)
    };
    let Some(best) = line.fits.first().filter(|fit| fit.cost <= PLAIN) else { return false };
    let mut close = line.fits.iter().take_while(|fit| fit.cost <= best.cost + CLOSE);
    close.all(|fit| line.scansion(fit).is_some_and(|it| it.filled() == scansion.filled()))
}

fn length_of(text: &str) -> usize {
    text.chars().take(MOST_BYTES).count()
}

/// For each passage, whether it may be in any metre at all. This spares the search most of prose.
fn among_short(texts: &[&str], genre: Genre) -> Vec<bool> {
    if genre != Genre::Prose {
        return vec![true; texts.len()];
    }
    let runs = texts.chunk_by(|a, b| length_of(a).max(length_of(b)) <= 56);
    runs.flat_map(|run| std::iter::repeat_n(run.len() >= SHORT_IN_A_ROW, run.len())).collect()
}

/// Whether a passage and one beside it are as long as a line in a common metre.
fn is_in_pair(texts: &[&str], at: usize) -> bool {
    let is_line =
        |at: usize| texts.get(at).is_some_and(|text| (22..=64).contains(&length_of(text)));
    is_line(at) && (is_line(at.wrapping_sub(1)) || is_line(at + 1))
}

/// The common metre that a line fits best, if it does so plainly.
fn plainly(words: &Words, end: End) -> Fitted {
    let mut best = Vec::new();
    let mut to_beat = PLAIN;
    for &metre in Metre::ALL.iter().filter(|metre| metre.is_common()) {
        let found = fits(words, 0, metre.scheme(), end, to_beat);
        if let Some(cost) = found.first().map(|fit| fit.cost).filter(|&cost| cost < to_beat) {
            (best, to_beat) = (vec![(metre, found)], cost);
        }
        if to_beat < 1.0 {
            break;
        }
    }
    best
}

/// Whether a line is plainly in a common metre that comes again two lines before it or after it, as it
/// does in couplets and where every line is alike, with a plain line between.
fn is_settled(plain: &[Option<Metre>], at: usize) -> bool {
    let threes = [at.wrapping_sub(2), at].map(|first| plain.get(first..first.wrapping_add(3)));
    threes
        .into_iter()
        .any(|three| matches!(three, Some([Some(first), Some(_), Some(third)]) if first == third))
}

impl Line {
    /// One without words, that is due where a scanned line stands.
    pub(super) fn due_in(&Scansion { metre, in_stanza, .. }: &Scansion) -> Line {
        Line { words: Words::default(), metre: Some(metre), in_stanza, fits: Vec::new() }
    }

    pub fn scans(&self) -> bool {
        !self.fits.is_empty()
    }

    /// Its cheapest fit, in terms of the text.
    pub fn likeliest(&self) -> Option<Scansion> {
        self.scansion(self.fits.first()?)
    }

    /// What one speaker has of it: some of its bytes, which begin with its word of the number `token`.
    pub fn part(&self, bytes: Range<usize>, token: usize) -> Line {
        let mut part = self.clone();
        for fit in &mut part.fits {
            fit.steps.retain(|step| bytes.contains(&self.words.words[step.word].span.start));
        }
        part.fits.retain(|fit| !fit.steps.is_empty());
        for word in part.words.words.iter_mut().filter(|word| bytes.contains(&word.span.start)) {
            word.token -= token;
            word.span = word.span.start - bytes.start..word.span.end - bytes.start;
        }
        part
    }

    pub(crate) fn scansion(&self, fit: &Fit) -> Option<Scansion> {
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
        Some(Scansion {
            metre: self.metre?,
            in_stanza: self.in_stanza.min(Scansion::LAST_IN_STANZA),
            syllables,
        })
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
