//! Passages with their surroundings, read out of an index and made ready for `hybrid`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Targets;
use super::grams::Gram;
use super::kin::{Lemma, letter_grams};
use super::model::Model;
use super::outline::{Stops, class, inflection, label_code};
use crate::Result;
use crate::label::{Passage, Word};
use crate::latin::{Morph, fold, tokens};
use crate::store::{Index, PassageId};

/// How many passages on each side are a passage's surroundings.
pub(super) const REACH: usize = 4;
/// How many of a vector's leading dimensions make a topic.
pub(super) const TOPIC: usize = 64;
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
    pub class: u16,
    pub label: u8,
    pub is_content: bool,
    pub is_first: bool,
    /// How many words follow it in the passage, up to 255.
    pub from_end: u8,
}

/// A passage that is scored. Its ranges are of positions in [`Lines::starts`].
pub(super) struct Line {
    pub at: usize,
    pub surroundings: Range<usize>,
    pub sentence: Range<usize>,
    /// Below one for a long passage, which has more in common with any other by chance.
    pub damping: f32,
    /// The same for its surroundings.
    pub wide_damping: f32,
    /// Its length and the sum of its rarities, each about zero for a line of verse.
    pub level: [f32; 2],
    pub topic: [i16; TOPIC],
    pub scene: [i16; TOPIC],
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
        let places = match passages {
            Targets::Passages(ids) => lines.read(index, ids)?,
            Targets::Probe(probe) => match probe.id {
                Some(id) => lines.read(index, &[id])?,
                None => lines.take(&probe.passage),
            },
        };
        let names = lines.lemma_names.names.iter();
        lines.lemmas = names.map(|name| Lemma::new(name, model.lemma(name))).collect();
        let sums: Vec<_> = (0..lines.stops.len()).map(|at| lines.vector_sum(at)).collect();
        lines.lines = places.into_iter().map(|place| lines.line(place, &sums)).collect();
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
        self.tokens.push(Token {
            form,
            lemma,
            inflection: inflection(morph.0),
            passage: self.stops.len() as u32,
            clause: 0,
            class: class(morph.0) as u16,
            label,
            is_content: Word::is_content(morph),
            is_first: false,
            from_end: 0,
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
        let rarity: f32 = own.iter().map(|token| self.lemmas[token.lemma as usize].rarity).sum();
        let words = (own.len() as f32).min(LONG_LINE);
        let mean_words = self.words(surroundings.clone()).len() / surroundings.len();
        Line {
            at,
            sentence,
            damping: damping(own.len()),
            wide_damping: damping(mean_words).powi(2),
            level: [(words - 6.5) / 4.0, (rarity * words / own.len().max(1) as f32 - 4.5) / 4.0],
            topic: topic(&sums[at..=at]),
            scene: topic(&sums[surroundings.clone()]),
            surroundings,
        }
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
