//! Chooses each word's reading in context.
//!
//! Every word starts from its readings' probabilities out of context. Each pass goes through the
//! sentence and weighs a word's readings again, given what is then believed of its neighbours.

use super::entry::MOST_READINGS;
use super::net::{Choice, Layout, best, scale};
use super::{Clitic, Mood, Pause, Reading, Written};

pub(super) const TAGGER: Layout = Layout { groups: FIRST_TIE + TIES, hashed: 8192 };
pub(super) const PASSES: usize = 2;

/// How many words are seen on each side.
const REACH: usize = 9;
/// For each pass, the belief from which a word is left alone.
const SETTLED: [f32; PASSES] = [0.993, 0.96];
/// A neighbour's readings less likely than this are not seen.
const FAINT: f32 = 0.04;

/// Where a neighbour stands: on which side, how near, and behind what barrier.
const ZONES: usize = 2 * 4 * 3;
const FIRST_ZONE: usize = 20;
const FIRST_TIE: usize = FIRST_ZONE + ZONES;
/// The ways in which two readings can be tied: see [`ties`].
const TIES: usize = 8;

/// The probability of each of a word's readings.
pub(super) type Belief = [f32; MOST_READINGS];

/// A sentence and what is believed of its words.
pub(super) struct Tagged<'a> {
    pub words: &'a [Written],
    pub beliefs: Vec<Belief>,
    /// For each reading, how much agreement it finds among its neighbours.
    support: Vec<Belief>,
}

/// A neighbour's reading, seen from the word being decided.
struct Neighbour<'a> {
    reading: &'a Reading,
    belief: f32,
    zone: usize,
    /// Near 1 if no word but this one could agree with it.
    lonely: f32,
}

/// How much agreement counts between words so far apart.
fn pull(distance: usize) -> f32 {
    [0.0, 1.0, 0.8, 0.7, 0.6, 0.4, 0.25].get(distance).copied().unwrap_or(0.0)
}

/// Whether one of two readings could be the other's adjective.
fn pairs(a: &Reading, b: &Reading) -> bool {
    a.agrees(b) && a.is_substantive() != b.is_substantive()
}

impl<'a> Tagged<'a> {
    /// Tags a sentence. `decide` scores the choice of a word in a pass.
    pub fn new(
        words: &'a [Written],
        choice: &mut Choice,
        mut decide: impl FnMut(usize, usize, &mut Choice),
    ) -> Tagged<'a> {
        let prior = |word: &Written| {
            std::array::from_fn(|at| word.entry.readings.get(at).map_or(0.0, |r| r.prior))
        };
        let beliefs = words.iter().map(prior).collect();
        let mut tagged = Tagged { words, beliefs, support: Vec::new() };
        let mut neighbours = Vec::with_capacity(4 * REACH);
        for (pass, settled) in SETTLED.into_iter().enumerate() {
            tagged.find_support();
            for at in 0..words.len() {
                if tagged.beliefs[at].iter().all(|&belief| belief < settled) {
                    tagged.ask(at, &mut neighbours, choice);
                    decide(pass, at, choice);
                    let revised = &choice.probabilities;
                    tagged.beliefs[at][..revised.len()].copy_from_slice(revised);
                }
            }
        }
        tagged
    }

    /// The likeliest reading of each word.
    pub fn readings(&self) -> Vec<&'a Reading> {
        let words = self.words.iter().zip(&self.beliefs);
        words.map(|(word, belief)| &word.entry.readings[best(belief)]).collect()
    }

    /// The readings of a word that are worth a look, with their positions and probabilities.
    pub fn likely(&self, at: usize) -> impl Iterator<Item = (usize, &'a Reading, f32)> {
        let readings = self.words[at].entry.readings.iter().zip(&self.beliefs[at]).enumerate();
        readings
            .filter(|(_, (_, p))| **p >= FAINT)
            .map(|(index, (reading, p))| (index, reading, *p))
    }

    fn find_support(&mut self) {
        let mut support = vec![Belief::default(); self.words.len()];
        let mut nominals = Vec::with_capacity(2 * self.words.len());
        for at in 0..self.words.len() {
            let earlier = nominals.len();
            for (index, reading, belief) in self.likely(at).filter(|found| found.1.cells != 0) {
                let near = nominals[..earlier].iter().rev();
                let near = near.take_while(|found: &&(usize, _, _, _)| pull(at - found.0) > 0.0);
                for &(other, other_index, other_reading, other_belief) in near {
                    if pairs(reading, other_reading) {
                        let other_index: usize = other_index;
                        support[at][index] += pull(at - other) * other_belief;
                        support[other][other_index] += pull(at - other) * belief;
                    }
                }
                nominals.push((at, index, reading, belief));
            }
        }
        self.support = support;
    }

    /// What stands between a word and the one before: 2 a comma, 1 a conjunction, or 0.
    fn barrier(&self, at: usize) -> usize {
        match self.words[at - 1].pause {
            Pause::None => self.words[at].entry.readings[0].is_opener().into(),
            _ => 2,
        }
    }

    /// Lists the neighbours of a word, and shares their features.
    fn look_around(&self, at: usize, neighbours: &mut Vec<Neighbour<'a>>, choice: &mut Choice) {
        neighbours.clear();
        for side in 0..2 {
            let (mut barrier, mut other_line, mut verbs) = (0, false, 0.0);
            let room = if side == 0 { at } else { self.words.len() - 1 - at };
            for distance in 1..=room.min(REACH) {
                let other = if side == 0 { at - distance } else { at + distance };
                let later = other + 1 - side;
                barrier = barrier.max(self.barrier(later));
                other_line |= self.words[later - 1].ends_line;
                let nearness = if other_line { 3 } else { distance.min(3) - 1 };
                let zone = (side * 4 + nearness) * 3 + barrier;
                if distance == 1 {
                    choice.share([TAGGER.word(2 + side as u32, self.words[other].entry.key)]);
                }
                if barrier == 2 && distance > 5 {
                    break;
                }
                let first = neighbours.len();
                for (index, reading, belief) in self.likely(other) {
                    let mut lonely = 0.0;
                    if reading.cells != 0 {
                        let mine = self.likely(at).filter(|(_, mine, _)| pairs(mine, reading));
                        let mine = pull(distance) * mine.map(|found| found.2).sum::<f32>();
                        lonely =
                            (1.0 + 2.0 * (self.support[other][index] - mine).max(0.0)).powi(-2);
                    }
                    neighbours.push(Neighbour { reading, belief, zone, lonely });
                }
                for &Neighbour { reading, belief, .. } in &neighbours[first..] {
                    let mut see = |row, strength| choice.shared.push((row, strength));
                    see(TAGGER.row(FIRST_ZONE + zone, reading.kind.into()), belief);
                    if reading.morph.mood() == Some(Mood::Sub) {
                        see(TAGGER.row(FIRST_ZONE + zone, 61), belief);
                    }
                    if reading.clitic == Clitic::And {
                        see(TAGGER.row(FIRST_ZONE + zone, 62), belief);
                    }
                    if reading.is_verb() && verbs < 1.5 && barrier < 2 {
                        let form = usize::from(reading.is_adjectival()) * 2 + barrier;
                        see(TAGGER.row(0, form * 16 + usize::from(reading.passivity)), belief);
                        if let Some(key) = reading.key {
                            see(TAGGER.word(4, key), belief / (1 + 2 * barrier) as f32);
                        }
                        verbs += belief;
                    } else if distance <= 3 && barrier == 0 && reading.is_substantive() {
                        see(TAGGER.row(1, side * 32 + reading.class_code()), belief);
                    }
                }
            }
        }
    }

    /// Asks which reading of a word is right.
    fn ask(&self, at: usize, neighbours: &mut Vec<Neighbour<'a>>, choice: &mut Choice) {
        let row = |group, value| TAGGER.row(group, value);
        let word = &self.words[at];
        let before = at.checked_sub(1).map_or(Pause::Stop, |before| self.words[before].pause);
        choice.clear();
        choice.share([
            row(2, (before as usize * 4 + word.pause as usize) * 2 + usize::from(word.verse)),
            row(3, at.min(7) * 8 + (self.words.len() - 1 - at).min(7)),
            TAGGER.word(0, word.entry.key),
        ]);
        if word.verse {
            let (before, after) = word.syllables;
            let own = usize::from(word.entry.prosody.syllables.min(4));
            choice.share([
                row(4, usize::from(before).min(11) * 5 + own),
                row(5, usize::from(after).min(11) * 5 + own),
                TAGGER.word(8 + u32::from(word.quantity), word.entry.ending),
            ]);
        }
        self.look_around(at, neighbours, choice);
        for reading in &word.entry.readings {
            let kind = reading.kind.into();
            choice.input([
                row(6, kind),
                row(7, reading.upos_code()),
                row(8, reading.class_code() + 32 * usize::from(reading.clitic == Clitic::And)),
                row(9, reading.detail_code()),
                row(10, scale(1.0 / reading.prior, 2.0) + 32 * usize::from(reading.key.is_some())),
            ]);
            choice.input(reading.is_verb().then(|| row(11, reading.passivity.into())));
            choice.input(reading.key.map(|key| TAGGER.word(5, key)));
            for neighbour in neighbours.iter() {
                ties(reading, neighbour, |tie, strength| {
                    choice.inputs.push((row(FIRST_TIE + tie, neighbour.zone), strength));
                });
            }
            let outputs =
                [row(12, kind), row(13, reading.upos_code()), row(14, reading.detail_code())];
            let outputs = outputs.into_iter().chain([row(15, reading.case_code())]);
            let closed = reading.key.filter(|_| !reading.morph.is_content());
            choice.option(outputs.chain(closed.map(|key| TAGGER.word(6, key))), reading.prior.ln());
        }
    }
}

/// Tells `tie` each way in which a reading fits its neighbour's, and how strongly.
fn ties(reading: &Reading, neighbour: &Neighbour, mut tie: impl FnMut(usize, f32)) {
    let &Neighbour { reading: other, belief, lonely, .. } = neighbour;
    if reading.agrees(other) {
        tie(other.is_substantive().into(), belief);
        if pairs(reading, other) && lonely > 0.1 {
            tie(2 + usize::from(other.is_substantive()), belief * lonely);
        }
    } else if reading.cells != 0 && reading.morph.case() == other.morph.case() {
        tie(4, belief);
    } else if reading.may_be_subject_of(other) || other.may_be_subject_of(reading) {
        tie(5, belief);
    } else if reading.is_finite() && other.is_finite() {
        if (reading.morph.person(), reading.morph.number())
            == (other.morph.person(), other.morph.number())
        {
            tie(6, belief);
        }
        if reading.detail_code() == other.detail_code() {
            tie(7, belief);
        }
    } else if reading.is_relative() && other.is_substantive() && reading.agrees_but_for_case(other)
    {
        tie(6, belief);
    }
}
