//! Works out the ways to say a word, from its letters, the learnt lengths and its edition's marks.

use super::lengths::{Form, Question};
use super::letters::{Edition, Letters, MOST_LETTERS, is_mute_and_liquid, is_vowel, vowel_after};
use super::ways::{Choices, Coda, NEVER, Nucleus, Onset, Speech, Way};
use super::weights::Weights;

/// A way to say a word that costs more is not considered.
const DEAREST_WAY: f32 = 11.0;
/// Only a made-up string of vowels has more ways than this.
const MOST_WAYS: usize = 24;
/// The log-odds that a printed mark gives to what it shows.
const PRINTED: f32 = 12.0;
/// The same for a `v` or `j`, which editors print even where the poet made it a vowel.
const PRINTED_CONSONANT: f32 = 6.0;
/// What it tells that an edition has such a mark and did not print it here.
const NOT_PRINTED: f32 = 2.0;
const TOLD_APART: f32 = 4.5;
/// The most that it costs to make an `i` a consonant after a single liquid, `n` or `b`.
const HARDENED: f32 = 5.5;

/// The costs of "yes" and of "no".
fn costs(log_odds: f32) -> (f32, f32) {
    ((-log_odds).max(0.0), log_odds.max(0.0))
}

/// One word being said.
pub(crate) struct Speaker<'a> {
    letters: &'a Letters,
    word: &'a [u8],
    form: Form<'a>,
    edition: Edition,
    weights: &'a Weights,
    /// Followed by an apostrophe, which may stand for a final `s`: `omnibu'`.
    is_clipped: bool,
    /// The answers so far, by question and letter.
    known: [[Option<f32>; MOST_LETTERS]; 3],
}

impl<'a> Speaker<'a> {
    pub fn new(
        letters: &'a Letters,
        edition: Edition,
        weights: &'a Weights,
        is_clipped: bool,
    ) -> Self {
        let word = letters.folded();
        let form = Form::new(word);
        Speaker { letters, word, form, edition, weights, is_clipped, known: Default::default() }
    }

    pub fn add_ways(&mut self, all: &mut Speech) {
        let first = all.ways.len();
        self.choose_from(0, Choices::default(), 0.0, first, all);
        let ways = &mut all.ways[first..];
        ways.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let least = ways.first().map_or(0.0, |way| way.cost);
        for way in ways {
            way.cost -= least;
        }
    }

    /// Tries each answer for the letters from `at` on, and adds a way for each set of answers.
    fn choose_from(&mut self, at: usize, made: Choices, cost: f32, first: usize, all: &mut Speech) {
        if cost > DEAREST_WAY || all.ways.len() - first >= MOST_WAYS {
            return;
        }
        let open = (at..self.word.len())
            .filter(|&at| self.is_vowel_letter(at))
            .find_map(|at| Some((at, vowel_after(self.word, at)?)));
        let Some((at, next)) = open else {
            self.add_way(made, cost, all);
            return;
        };
        let mut made = made;
        let mut cost = cost;
        // No word opens with two such consonants: `iuuenis`, `uia`.
        let follows_initial = at == 1 && made.consonant.has(0);
        if matches!(self.word[at], b'i' | b'u') && !follows_initial {
            let (yes, no) = costs(self.log_odds(Question::Consonant, at));
            made.maybe_consonant = made.maybe_consonant.with(at);
            let chosen = Choices { consonant: made.consonant.with(at), ..made };
            self.choose_from(next, chosen, cost + yes, first, all);
            cost += no;
        }
        if may_join(self.word[at], self.word[next]) {
            let (yes, no) = costs(self.log_odds(Question::Joined, at));
            made.maybe_joined = made.maybe_joined.with(at);
            let chosen = Choices { joined: made.joined.with(at), ..made };
            let against_print = if self.letters.consonants.has(next) { PRINTED } else { 0.0 };
            self.choose_from(
                joined_end(self.word, at),
                chosen,
                cost + yes + against_print,
                first,
                all,
            );
            cost += no;
        }
        self.choose_from(next, made, cost, first, all);
    }

    /// Whether a letter is a vowel's, other than the `u` of `qu`.
    fn is_vowel_letter(&self, at: usize) -> bool {
        let is_in_qu = self.word[..=at].ends_with(b"qu") && vowel_after(self.word, at).is_some();
        is_vowel(self.word[at]) && !is_in_qu
    }

    /// The model's answer, and what the edition adds to it.
    fn log_odds(&mut self, question: Question, at: usize) -> f32 {
        if let Some(known) = self.known[question as usize][at] {
            return known;
        }
        let learnt = self.form.log_odds(self.weights, question, at);
        let log_odds = match question {
            Question::Consonant if self.may_be_hardened(at) => {
                self.consonant_as_printed(at, learnt).max(-HARDENED)
            }
            Question::Consonant => self.consonant_as_printed(at, learnt),
            Question::Joined => self.joined_as_printed(at, learnt),
            Question::Long => self.long_as_printed(at, learnt),
        };
        self.known[question as usize][at] = Some(log_odds);
        log_odds
    }

    /// Whether it is an `i` that a poet may make a consonant in any word: `Lavinia`, `abiete`.
    fn may_be_hardened(&self, at: usize) -> bool {
        matches!(self.word[..=at], [.., vowel, b'b' | b'l' | b'n' | b'r', b'i'] if is_vowel(vowel))
    }

    fn consonant_as_printed(&self, at: usize, learnt: f32) -> f32 {
        let Letters { consonants, capitals, macrons, breves, diaereses, .. } = self.letters;
        let has_own_letter = match self.word[..=at] {
            [.., b'g' | b's', b'u'] => false,
            [.., b'u'] => self.edition.prints_v,
            _ => self.edition.prints_j,
        };
        if consonants.has(at) {
            learnt.max(0.0).midpoint(PRINTED_CONSONANT + 2.0)
        } else if macrons.has(at) || breves.has(at) || diaereses.has(at) {
            -PRINTED
        } else if has_own_letter && !capitals.has(at) {
            // After a consonant either is common, and the editor has told them apart: `voluit`.
            let is_after_consonant = at > 0 && !is_vowel(self.word[at - 1]);
            if is_after_consonant { learnt.min(0.0) - TOLD_APART } else { learnt - NOT_PRINTED }
        } else {
            learnt
        }
    }

    fn joined_as_printed(&self, at: usize, learnt: f32) -> f32 {
        let Letters { macrons, diaereses, .. } = self.letters;
        if diaereses.has(at) || diaereses.has(at + 1) {
            -PRINTED_CONSONANT
        } else if macrons.has(at) || macrons.has(at + 1) {
            learnt.min(-NOT_PRINTED)
        } else {
            learnt
        }
    }

    fn long_as_printed(&self, at: usize, learnt: f32) -> f32 {
        // Before these a short vowel may yet stand in a long syllable: `patris`, `Troia`, `abicit`.
        let may_be_closed = match self.word[at + 1..] {
            [b'i', ..] | [_, b'i', b'c', ..] | [b'c'] => true,
            [first, second, ..] => !is_vowel(first) && !is_vowel(second),
            _ => false,
        };
        match (self.letters.macrons.has(at), self.letters.breves.has(at)) {
            (true, true) => 0.0,
            (true, false) => PRINTED,
            // The pronoun may be short, though it is far rarer so than the adverb is long.
            _ if self.word == b"hic" => learnt.min(NOT_PRINTED),
            _ if may_be_closed => learnt,
            (false, true) => -PRINTED,
            _ if self.is_clipped && matches!(self.word[at..], [b'i' | b'u']) => learnt.min(0.0),
            _ if self.edition.prints_macrons => learnt - NOT_PRINTED,
            _ => learnt,
        }
    }

    fn add_way(&mut self, choices: Choices, cost: f32, all: &mut Speech) {
        let first = all.nuclei.len();
        let (onset, mut at) = self.consonants_from(0, choices);
        let mut after = Consonants::default();
        while at < self.word.len() {
            let is_joined = choices.joined.has(at);
            let last = if is_joined { joined_end(self.word, at) - 1 } else { at };
            let next;
            (after, next) = self.consonants_from(last + 1, choices);
            let is_final = next == self.word.len();
            let is_closed = after.count > 1 && (is_final || !after.may_open_syllable());
            let is_open = !is_closed && !is_joined;
            let (long, short) = if is_open {
                costs(self.log_odds(Question::Long, at))
            } else if after.count == 0 && self.word[..=last].ends_with(b"prae") && !is_final {
                // As in `praeeunte`.
                (NOT_PRINTED, 0.0)
            } else {
                (0.0, NEVER)
            };
            all.nuclei.push(Nucleus { letters: at as u8..last as u8 + 1, long, short, is_open });
            at = next;
        }
        if all.nuclei.len() > first {
            let nuclei = first..all.nuclei.len();
            all.ways.push(Way { cost, nuclei, onset: onset.onset(), coda: after.coda(), choices });
        }
    }

    /// The consonants from a letter on, and the place of the vowel that follows them.
    fn consonants_from(&self, from: usize, choices: Choices) -> (Consonants, usize) {
        let mut run = Consonants::default();
        for at in from..self.word.len() {
            if self.is_vowel_letter(at) && !choices.consonant.has(at) {
                return (run, at);
            }
            run.push(self.word[at]);
        }
        (run, self.word.len())
    }
}

/// Where the vowels end that are joined to the one at `at`; in `eaedem` there are three.
fn joined_end(word: &[u8], at: usize) -> usize {
    let next = vowel_after(word, at).unwrap_or(at);
    next + if word[next..].starts_with(b"ae") { 2 } else { 1 }
}

fn may_join(first: u8, second: u8) -> bool {
    matches!(
        (first, second),
        (b'e' | b'o', _) | (b'a', b'e' | b'i' | b'u') | (b'i' | b'u' | b'y', b'i')
    )
}

/// A run of consonants, counted as the metre counts them.
#[derive(Debug, Clone, Copy, Default)]
struct Consonants {
    count: u8,
    first: u8,
    last: u8,
}

impl Consonants {
    fn push(&mut self, letter: u8) {
        let weight = match (self.last, letter) {
            (_, b'h') | (b'q' | b'g' | b's', b'u') => return,
            (_, b'x' | b'z') => 2,
            _ => 1,
        };
        if self.count == 0 {
            self.first = letter;
        }
        self.last = letter;
        self.count += weight;
    }

    /// Greek lends a few more such pairs: `cycnus`, `Tecmessa`, `Procne`.
    fn may_open_syllable(self) -> bool {
        let is_greek_pair = matches!((self.first, self.last), (b'c' | b'p', b'm' | b'n'));
        self.count == 2 && (is_mute_and_liquid(self.first, self.last) || is_greek_pair)
    }

    fn onset(self) -> Onset {
        match self.count {
            0 => Onset::Vowel,
            1 => Onset::Consonant,
            _ if self.may_open_syllable() => Onset::MuteAndLiquid,
            _ => Onset::Cluster,
        }
    }

    fn coda(self) -> Coda {
        match (self.count, self.last) {
            (0, _) => Coda::Vowel,
            (1, b'm') => Coda::M,
            (1, b's') => Coda::S,
            (1, _) => Coda::Consonant,
            _ => Coda::Cluster,
        }
    }
}
