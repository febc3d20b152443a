//! How likely a commentator is to note a hit: the logistic function of a weighted sum of *signs*.
//!
//! A row of [`SIGNS`] gives a sign's name in `models/echo-weights.txt`, and the function that
//! measures it. Training calls the same functions, so a new sign is a new row.
//!
//! A commentator has room for only a few notes on a line, and finds something to say of a poor one.
//! So a line's hits compete: the more their odds come to together, the more each is lowered.

use super::{Favour, SharedWord, Spans};
use crate::algebra::dot;

/// What the odds of a line's best hits usually come to, and the power of their sum by which each is
/// divided. With less, some poets get hardly a parallel and others several for each line.
const USUAL_ODDS: f32 = 0.25;
const COMPETITION: f32 = 0.6;

/// What the odds of a hit that shares no two words are multiplied by. Old commentators cite many a
/// line only for its use of one word, which is no echo.
pub(crate) const WITHOUT_PHRASE: f32 = 0.15;

/// How often a hit is noted, from its odds and the summed odds of the line's best hits.
pub(crate) fn likelihood(odds: f32, of_rivals: f32) -> f32 {
    let odds = odds * (USUAL_ODDS / of_rivals.max(odds).max(0.1 * USUAL_ODDS)).powf(COMPETITION);
    odds / (1.0 + odds)
}

/// All that is known of one hit.
pub(crate) struct Evidence<'a> {
    pub spans: &'a Spans,
    /// That of `hybrid`, and that of the last of the line's best hits.
    pub score: f32,
    pub floor: f32,
    /// How many of those best hits beat it.
    pub beaten_by: usize,

    /// How many of those best hits have all its shared words too, and how many of them are earlier.
    pub sharers: usize,
    pub earlier_sharers: usize,

    pub favour: Favour,
    /// The chance that the source is the later text.
    pub lateness: f32,
    /// The next two are for the target, and for the source.
    pub is_prose: [bool; 2],
    /// How many passages of its work stand before it.
    pub offsets: [u32; 2],
}

impl Evidence<'_> {
    /// So many passages are the opening of a work.
    pub const OPENING: u32 = 10;

    pub fn are_openings(&self) -> bool {
        self.offsets.iter().all(|&offset| offset < Evidence::OPENING)
    }

    fn telling(&self) -> impl Iterator<Item = &SharedWord> {
        self.spans.words.iter().filter(|word| word.worth > 0.0)
    }

    /// Whether a verse's source is prose that it does not quote, and that its poet seldom draws on.
    fn is_stray_prose(&self) -> bool {
        self.is_prose == [false, true] && self.spans.verbatim < 4 && !self.favour.is_clear()
    }

    /// The share of one side's line or sentence that the shared words make up.
    fn coverage(&self, side: usize) -> f32 {
        (self.spans.words.len() as f32 / self.spans.lengths[side].max(1) as f32).min(1.0)
    }

    /// Zero for a line of verse, and one for a sentence of about 25 words.
    fn target_length(&self) -> f32 {
        (self.spans.lengths[0] as f32 / 9.0).max(1.0).ln()
    }
}

/// A name, and what it measures.
type Sign = (&'static str, fn(&Evidence) -> f32);

pub(crate) const SIGNS: &[Sign] = &[
    ("constant", |_| 1.0),
    // The score, among the line's best. Where even the last of those is high, the words are common.
    ("lead", |it| (it.score - it.floor).clamp(-6.0, 12.0) / 4.0),
    ("floor", |it| it.floor.clamp(0.0, 20.0) / 10.0 - 1.0),
    ("rank", |it| (it.beaten_by as f32).ln_1p()),
    // The words that the spans share.
    ("worth", |it| it.spans.worth.min(8.0) / 2.0),
    ("rarest-word", |it| it.telling().map(|word| word.worth).fold(0.0, f32::max)),
    ("spelt-alike", |it| (it.telling().filter(|word| word.is_spelt_alike).count() as f32).ln_1p()),
    ("verbatim", |it| (it.spans.verbatim.clamp(1, 8) as f32).ln()),
    ("target-covered", |it| it.coverage(0)),
    ("source-covered", |it| it.coverage(1)),
    ("target-span", |it| (it.spans.target.len() as f32).ln()),
    // What else they have in common.
    ("nearness", |it| it.spans.nearness.min(2.0)),
    ("passed-over", |it| it.spans.passed_over[0].ln_1p()),
    ("around", |it| it.spans.passed_over[1].ln_1p()),
    ("openings", |it| it.are_openings().into()),
    // Who else has the words.
    ("sharers", |it| (it.sharers as f32).ln_1p()),
    ("earlier-sharers", |it| (it.earlier_sharers as f32).ln_1p()),
    // What the source is.
    ("favour", |it| it.favour.lift.ln()),
    ("later", |it| it.lateness),
    ("prose-for-verse", |it| it.is_stray_prose().into()),
    ("target-length", |it| it.target_length()),
];

/// A number for each sign: its weight, or its amount for one hit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PerSign(pub [f32; SIGNS.len()]);

impl PerSign {
    pub fn of(evidence: &Evidence) -> PerSign {
        PerSign(std::array::from_fn(|sign| SIGNS[sign].1(evidence)))
    }

    /// The weights that were learnt from commentaries.
    pub fn embedded() -> PerSign {
        PerSign::parse(include_str!("../../../models/echo-weights.txt"))
            .expect("every test of a search reads them")
    }

    /// Reads a name and a weight from each line. A sign that the text lacks counts for nothing.
    fn parse(text: &str) -> Option<PerSign> {
        let mut weights = [0.0; SIGNS.len()];
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let (name, weight) = line.split_once(' ')?;
            weights[SIGNS.iter().position(|sign| sign.0 == name)?] = weight.trim().parse().ok()?;
        }
        Some(PerSign(weights))
    }

    /// The odds that a hit with these amounts is noted, were it the line's only one.
    pub fn odds(&self, weights: &PerSign) -> f32 {
        dot(&self.0, &weights.0).min(20.0).exp()
    }
}
