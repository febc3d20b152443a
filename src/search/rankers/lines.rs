//! Passages with their surroundings, read out of an index and made ready for `hybrid`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Targets;
use super::grams::Gram;
use super::kin::{Lemma, fingerprint, form_pair, letter_grams};
use super::model::Model;
use super::outline::{Stops, agree, inflection, label_code};
use crate::Result;
use crate::label::{Passage, Word};
use crate::latin::{Case, Morph, Upos, fold, tokens};
use crate::store::{Index, PassageId};

/// How many passages on each side are a passage's surroundings.
pub(super) const REACH: usize = 4;
/// How many of a vector's leading dimensions make a topic.
pub(super) const TOPIC: usize = 48;
/// The norm of a topic.
pub(super) const TOPIC_UNIT: f32 = 16384.0;
/// Few lines of verse have more words than this.
const LONG_LINE: f32 = 9.0;

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub form: u32,
    pub lemma: u32,
    pub inflection: u32,
    /// A position in [`Lines::starts`].
    pub passage: u32,
    /// Rises at each mark of punctuation.
    pub clause: u32,

    pub label: u8,
    pub is_content: bool,
    pub is_verb: bool,
    /// Whether it is a noun or pronoun in the genitive, or in another case.
    pub is_genitive: bool,
    pub is_other_noun: bool,
    pub is_first: bool,
    /// How many words follow it in the passage, up to 255.
    pub from_end: u8,
    /// How far off in its clause are the nearest word that agrees with it, and the nearest verb.
    /// Zero stands for none.
    pub mate: i8,
    pub verb: i8,
}

impl Token {
    #[inline]
    pub fn upos(&self) -> Option<Upos> {
        Morph(self.inflection).upos()
    }
}

/// A passage that is scored. Its ranges are of positions in [`Lines::starts`].
pub(super) struct Line {
    pub at: usize,
    /// Its work and its place in the index, if it has one.
    id: Option<(usize, u32)>,
    pub surroundings: Range<usize>,
    pub sentence: Range<usize>,
    /// Below one for a long passage, which has more in common with any other by chance.
    pub damping: f32,
    /// The same for its surroundings.
    pub wide_damping: f32,
    /// Its length, rarity, stock words and names, and how far its sentence runs on. Each is about zero
    /// for an ordinary line of verse.
    pub level: [f32; 5],
    pub topic: [i16; TOPIC],
    pub scene: [i16; TOPIC],
}

impl Line {
    /// Whether a sentence starts with it, less the share of lines with which one does.
    #[inline(always)]
    pub fn opens(&self) -> f32 {
        f32::from(self.sentence.start == self.at) - 0.3
    }

    /// Whether two lines' surroundings have a passage in common, which is no echo of itself.
    #[inline(always)]
    pub fn overlaps(&self, other: &Line) -> bool {
        self.id
            .zip(other.id)
            .is_some_and(|(a, b)| a.0 == b.0 && a.1.abs_diff(b.1) as usize <= 2 * REACH)
    }
}

/// Numbers distinct folded words.
#[derive(Default)]
pub(super) struct Names {
    numbers: FxHashMap<Box<str>, u32>,
    pub names: Vec<Box<str>>,
}

impl Names {
    pub fn find(&self, name: &str) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    fn number(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| {
            self.numbers.insert(name.into(), self.names.len() as u32);
            self.names.push(name.into());
            self.names.len() as u32 - 1
        })
    }
}

/// A folded form without the enclitic `-que`.
pub(crate) fn bare_form(written: &str) -> String {
    let mut form = fold(written);
    if form.len() > 5 && form.ends_with("que") {
        form.truncate(form.len() - 3);
    }
    form
}

/// How much less a passage of so many words gets for what it shares.
#[inline]
pub(super) fn damping(words: usize) -> f32 {
    (LONG_LINE / (words as f32).max(LONG_LINE)).sqrt().sqrt()
}

#[derive(Default)]
pub(super) struct Lines {
    pub tokens: Vec<Token>,
    /// Where the tokens of each passage that was read start, and where the last one's end.
    pub starts: Vec<usize>,
    stops: Vec<Stops>,
    /// Whether the last passage read ended with a mark of punctuation.
    paused: bool,
    /// The passages that were asked for, in that order.
    pub lines: Vec<Line>,
    pub forms: Names,
    pub lemma_names: Names,
    pub lemmas: Vec<Lemma>,
}

impl Lines {
    pub fn new(index: &Index, model: &Model, passages: Targets) -> Result<Lines> {
        let mut lines = Lines { starts: vec![0], ..Lines::default() };
        let (ids, places) = match passages {
            Targets::Passages(ids) => (ids, lines.read(index, ids)?),
            Targets::Probe(probe) => match probe.id.as_slice() {
                [] => (&[][..], lines.take(&probe.passage)),
                ids => (ids, lines.read(index, ids)?),
            },
        };
        for &(at, _) in &places {
            let words = lines.words(at..at + 1);
            find_companions(&mut lines.tokens[words]);
        }
        let names = lines.lemma_names.names.iter();
        lines.lemmas = names.map(|name| Lemma::new(name, model.lemma(name))).collect();
        let sums: Vec<_> = (0..lines.stops.len()).map(|at| lines.vector_sum(at)).collect();
        lines.lines = places.into_iter().map(|place| lines.line(place, &sums)).collect();
        for (line, &id) in lines.lines.iter_mut().zip(ids) {
            line.id = Some((index.run_of(id)?.work, id.0));
        }
        Ok(lines)
    }

    /// The positions in `tokens` of the words of some passages.
    #[inline]
    pub fn words(&self, passages: Range<usize>) -> Range<usize> {
        self.starts[passages.start]..self.starts[passages.end]
    }

    #[inline]
    pub fn own_words(&self, line: &Line) -> Range<usize> {
        self.words(line.at..line.at + 1)
    }

    pub fn form(&self, word: usize) -> &str {
        &self.forms.names[self.tokens[word].form as usize]
    }

    /// Replaces `grams` with the runs of letters in a line.
    pub fn letters(&self, line: &Line, grams: &mut Vec<Gram>) {
        grams.clear();
        self.own_words(line).for_each(|word| letter_grams(self.form(word), word, grams));
    }

    /// Replaces `grams` with the pairs of words in a line.
    pub fn pairs(&self, line: &Line, grams: &mut Vec<Gram>) {
        let print = |word| fingerprint(self.form(word));
        grams.clear();
        grams.extend(
            self.own_words(line)
                .skip(1)
                .map(|word| form_pair(print(word - 1), print(word), word - 1)),
        );
    }

    /// Reads passages and their surroundings, each once. Returns where they were put.
    fn read(&mut self, index: &Index, ids: &[PassageId]) -> Result<Vec<(usize, Range<usize>)>> {
        let around = |id: &PassageId| {
            let (work, reach) = (&index.work_of(*id)?.ids, REACH as u32);
            Ok(id.0.saturating_sub(reach).max(work.start)..work.end.min(id.0 + reach + 1))
        };
        let spans: Vec<Range<u32>> = ids.iter().map(around).collect::<Result<_>>()?;
        let mut needed: Vec<u32> = spans.iter().cloned().flatten().collect();
        needed.sort_unstable();
        needed.dedup();
        let mut known = FxHashMap::<(u32, u32, u32), (u32, u32)>::default();
        for id in needed.iter().map(|&id| PassageId(id)) {
            let run = index.run_of(id)?;
            let (segment, at) = (index.segment(run), run.number(id));
            let words = segment.words(at..at + 1)?;
            for word in 0..words.forms.len() {
                let key = (run.segment as u32, words.forms[word], words.lemmas[word]);
                let numbers = match known.get(&key) {
                    Some(&numbers) => numbers,
                    None => {
                        let form = segment.forms().str(key.1 as usize)?;
                        let numbers = self.number(form, segment.lemmas().str(key.2 as usize)?);
                        *known.entry(key).or_insert(numbers)
                    }
                };
                self.push(numbers, Morph(words.morphs[word]), words.labels[word]);
            }
            self.close(segment.text(at)?);
        }
        let place = |(id, span): (&PassageId, Range<u32>)| {
            let first = needed.partition_point(|&other| other < span.start);
            (first + (id.0 - span.start) as usize, first..first + span.len())
        };
        Ok(ids.iter().zip(spans).map(place).collect())
    }

    /// Takes a passage that has no surroundings.
    fn take(&mut self, passage: &Passage) -> Vec<(usize, Range<usize>)> {
        for word in &passage.words {
            let numbers = self.number(&word.form, word.lemma.as_deref().unwrap_or_default());
            self.push(numbers, word.morph, label_code(word.label));
        }
        self.close(&passage.text);
        vec![(0, 0..1)]
    }

    /// A word without a lemma stands for its own.
    fn number(&mut self, form: &str, lemma: &str) -> (u32, u32) {
        let lemma = fold(if lemma.is_empty() { form } else { lemma });
        (self.forms.number(&bare_form(form)), self.lemma_names.number(&lemma))
    }

    fn push(&mut self, (form, lemma): (u32, u32), morph: Morph, label: u8) {
        let is_noun = matches!(morph.upos(), Some(Upos::Noun | Upos::Propn | Upos::Pron));
        self.tokens.push(Token {
            form,
            lemma,
            inflection: inflection(morph.0),
            passage: self.stops.len() as u32,
            clause: 0,

            label,
            is_content: Word::is_content(morph),
            is_verb: morph.upos() == Some(Upos::Verb),
            is_genitive: is_noun && morph.case() == Some(Case::Gen),
            is_other_noun: is_noun && morph.case() != Some(Case::Gen),
            is_first: false,
            from_end: 0,
            mate: 0,
            verb: 0,
        });
    }

    /// Ends the passage whose words were just pushed.
    fn close(&mut self, text: &str) {
        let start = self.starts[self.stops.len()];
        let is_mark = |byte: u8| b".,;:?!".contains(&byte);
        let mut clause = self.tokens[..start].last().map_or(0, |token| token.clause);
        clause += u32::from(std::mem::take(&mut self.paused));
        let (len, mut end) = (self.tokens.len() - start, 0);
        let mut spans = text.bytes().any(is_mark).then(|| tokens(text)).into_iter().flatten();
        for (at, token) in self.tokens[start..].iter_mut().enumerate() {
            if let Some(written) = spans.next() {
                clause += u32::from(text[end..written.span.start].bytes().any(is_mark));
                end = written.span.end;
            }
            token.clause = clause;
            token.is_first = at == 0;
            token.from_end = (len - 1 - at).min(255) as u8;
        }

        self.paused = text[end..].bytes().any(is_mark);
        self.starts.push(self.tokens.len());
        self.stops.push(Stops::of(text));
    }

    fn level(&self, own: &[Token], at: usize, sentence: &Range<usize>) -> [f32; 5] {
        let rarities = || own.iter().map(|token| self.lemmas[token.lemma as usize].rarity);
        // Common enough to be met often, and rare enough to count when they are.
        let stock: f32 =
            rarities().map(|rarity| (1.0 - 2.0 * (rarity - 0.55).abs()).max(0.0)).sum();
        let names = own.iter().filter(|token| token.upos() == Some(Upos::Propn)).count();
        let words = (own.len() as f32).min(LONG_LINE);
        let share = words / own.len().max(1) as f32;
        [
            (words - 6.5) / 2.0,
            rarities().sum::<f32>() * share - 4.5,
            stock * share - 3.0,
            names as f32 * share - 0.4,
            ((sentence.end - at) as f32 - 2.0) / 2.0,
        ]
    }

    fn vector_sum(&self, at: usize) -> [f32; TOPIC] {
        let mut sum = [0.0; TOPIC];
        for token in &self.tokens[self.words(at..at + 1)] {
            let lemma = &self.lemmas[token.lemma as usize];
            let weight = lemma.rarity.min(1.0);
            sum.iter_mut().zip(&lemma.vector).for_each(|(sum, &x)| *sum += weight * f32::from(x));
        }
        sum
    }

    fn line(&self, (at, surroundings): (usize, Range<usize>), sums: &[[f32; TOPIC]]) -> Line {
        // A sentence takes in the line on which it stops or starts, even part-way.
        let mut sentence = at..at + 1;
        while sentence.end < surroundings.end && !self.stops[sentence.end - 1].at_end {
            sentence.end += 1;
            if self.stops[sentence.end - 1].inside {
                break;
            }
        }
        while sentence.start > surroundings.start && !self.stops[sentence.start - 1].at_end {
            sentence.start -= 1;
            if self.stops[sentence.start].inside {
                break;
            }
        }
        let own = &self.tokens[self.words(at..at + 1)];

        let mean_words = self.words(surroundings.clone()).len() / surroundings.len();
        Line {
            at,
            id: None,
            level: self.level(own, at, &sentence),
            sentence,
            damping: damping(own.len()),
            wide_damping: damping(mean_words).powi(2),

            topic: topic(&sums[at..=at]),
            scene: topic(&sums[surroundings.clone()]),
            surroundings,
        }
    }
}

fn find_companions(passage: &mut [Token]) {
    for at in 0..passage.len() {
        let own = passage[at];
        let nearest = |wanted: &dyn Fn(&Token) -> bool| {
            let is_wanted = |&offset: &i8| {
                let other = passage.get(at.wrapping_add_signed(offset.into()));
                other.is_some_and(|other| other.clause == own.clause && wanted(other))
            };
            [1, -1, 2, -2, 3, -3, 4, -4].into_iter().find(is_wanted).unwrap_or(0)
        };
        let mate = nearest(&|other| agree(own.inflection, other.inflection));
        let verb = nearest(&|other| other.is_verb);
        (passage[at].mate, passage[at].verb) = (mate, verb);
    }
}

fn topic(sums: &[[f32; TOPIC]]) -> [i16; TOPIC] {
    let mut total = [0.0f32; TOPIC];
    for sum in sums {
        total.iter_mut().zip(sum).for_each(|(total, x)| *total += x);
    }
    let scale = TOPIC_UNIT / total.iter().map(|x| x * x).sum::<f32>().sqrt().max(1.0);
    total.map(|x| (x * scale) as i16)
}
