//! The targets, or the sources, read out of an index with their surroundings.
//!
//! Every passage that is needed is read once, in the order of the index, and all their words go
//! into one list. A word is then named by its position in that list, so the word before or after
//! it is found by counting, even across the end of a line.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lemma::Lemma;
use super::line::{self, Line, Origin, REACH, Topic, TopicSum, length_damping};
use super::token::{Token, WordNumbers, find_companions};
use super::word_table::WordTable;
use crate::Result;
use crate::label::Passage;
use crate::latin::{Morph, fold, tokens};
use crate::search::rankers::model::Model;
use crate::search::rankers::morphology::label_code;
use crate::search::rankers::punctuation::{SentenceEnds, has_clause_end};
use crate::search::rankers::spelling::bare_form;
use crate::search::rankers::targets::Targets;
use crate::store::{Index, PassageId};

/// One side of a comparison.
#[derive(Default)]
pub(crate) struct Side {
    /// The passages that were asked for, in that order.
    pub lines: Vec<Line>,
    /// The words of those and of their surroundings.
    pub tokens: Vec<Token>,
    pub forms: WordTable,
    pub lemma_names: WordTable,
    /// Numbered as in `lemma_names`.
    pub lemmas: Vec<Lemma>,
    /// Where the tokens of each passage that was read start, and where the last one's end.
    token_starts: Vec<usize>,
    /// For each passage that was read.
    sentence_ends: Vec<SentenceEnds>,
    /// Whether the last passage read ended with a mark of punctuation.
    clause_has_ended: bool,
}

/// Where a passage that was asked for stands among those read.
struct Placement {
    passage: usize,
    surroundings: Range<usize>,
    origin: Option<Origin>,
}

impl Side {
    pub fn new(index: &Index, model: &Model, passages: Targets) -> Result<Side> {
        let mut side = Side { token_starts: vec![0], ..Side::default() };
        let placements = match passages {
            Targets::Passages(ids) => side.read_indexed(index, ids)?,
            Targets::Probe(probe) => match probe.id {
                Some(id) => side.read_indexed(index, &[id])?,
                None => vec![side.read_typed(&probe.passage)],
            },
        };
        for placement in &placements {
            let words = side.words(placement.passage..placement.passage + 1);
            find_companions(&mut side.tokens[words]);
        }
        let names = side.lemma_names.words();
        side.lemmas = names.map(|name| Lemma::new(name, model.lemma(name))).collect();
        let topic_sums: Vec<TopicSum> = (0..side.passage_count())
            .map(|passage| TopicSum::of(side.tokens_of(passage), &side.lemmas))
            .collect();
        side.lines = placements.into_iter().map(|place| side.line(place, &topic_sums)).collect();
        Ok(side)
    }

    /// How many passages were read, surroundings included.
    pub fn passage_count(&self) -> usize {
        self.sentence_ends.len()
    }

    /// The positions in `tokens` of the words of some passages.
    #[inline]
    pub fn words(&self, passages: Range<usize>) -> Range<usize> {
        self.token_starts[passages.start]..self.token_starts[passages.end]
    }

    #[inline]
    pub fn line_words(&self, line: &Line) -> Range<usize> {
        self.words(line.passage..line.passage + 1)
    }

    pub fn tokens_of(&self, passage: usize) -> &[Token] {
        &self.tokens[self.words(passage..passage + 1)]
    }

    pub fn form(&self, word: usize) -> &str {
        self.forms.word(self.tokens[word].form)
    }

    #[inline]
    pub fn lemma_of(&self, token: &Token) -> &Lemma {
        &self.lemmas[token.lemma as usize]
    }

    /// Reads passages of the index and their surroundings, each once.
    fn read_indexed(&mut self, index: &Index, ids: &[PassageId]) -> Result<Vec<Placement>> {
        let spans: Vec<Range<u32>> =
            ids.iter().map(|&id| surrounding_ids(index, id)).collect::<Result<_>>()?;
        let mut needed: Vec<u32> = spans.iter().cloned().flatten().collect();
        needed.sort_unstable();
        needed.dedup();
        self.read_passages(index, &needed)?;

        let mut placements = Vec::with_capacity(ids.len());
        for (&id, span) in ids.iter().zip(spans) {
            let first = needed.partition_point(|&other| other < span.start);
            placements.push(Placement {
                passage: first + (id.0 - span.start) as usize,
                surroundings: first..first + span.len(),
                origin: Some(Origin { work: index.run_of(id)?.work, id: id.0 }),
            });
        }
        Ok(placements)
    }

    fn read_passages(&mut self, index: &Index, ids: &[u32]) -> Result<()> {
        // Folding a word is slow, so each segment's form and lemma are folded only once.
        let mut known = FxHashMap::<(u32, u32, u32), WordNumbers>::default();
        for id in ids.iter().map(|&id| PassageId(id)) {
            let run = index.run_of(id)?;
            let segment = index.segment(run);
            let number = run.number(id);
            let words = segment.words(number..number + 1)?;
            for word in 0..words.forms.len() {
                let key = (run.segment as u32, words.forms[word], words.lemmas[word]);
                let numbers = match known.get(&key) {
                    Some(&numbers) => numbers,
                    None => {
                        let form = segment.forms().str(words.forms[word] as usize)?;
                        let lemma = segment.lemmas().str(words.lemmas[word] as usize)?;
                        *known.entry(key).or_insert(self.number_word(form, lemma))
                    }
                };
                self.push_word(numbers, Morph(words.morphs[word]), words.labels[word]);
            }
            self.end_passage(segment.text(number)?);
        }
        Ok(())
    }

    /// Reads a passage that is not in the index, and so has no surroundings.
    fn read_typed(&mut self, passage: &Passage) -> Placement {
        for word in &passage.words {
            let numbers = self.number_word(&word.form, word.lemma.as_deref().unwrap_or_default());
            self.push_word(numbers, word.morph, label_code(word.label));
        }
        self.end_passage(&passage.text);
        Placement { passage: 0, surroundings: 0..1, origin: None }
    }

    /// A word without a lemma stands for its own.
    fn number_word(&mut self, form: &str, lemma: &str) -> WordNumbers {
        let lemma = if lemma.is_empty() { form } else { lemma };
        WordNumbers {
            form: self.forms.find_or_add(&bare_form(form)),
            lemma: self.lemma_names.find_or_add(&fold(lemma)),
        }
    }

    fn push_word(&mut self, numbers: WordNumbers, morph: Morph, label: u8) {
        self.tokens.push(Token::new(numbers, morph, label, self.passage_count() as u32));
    }

    /// Ends the passage whose words were just pushed, and gives each its clause and place.
    fn end_passage(&mut self, text: &str) {
        let start = self.token_starts[self.passage_count()];
        let len = self.tokens.len() - start;
        let previous_clause = self.tokens[..start].last().map_or(0, |token| token.clause);
        let mut clause = previous_clause + u32::from(self.clause_has_ended);
        // Without punctuation there is no need to find the words in the text.
        let written_words = if has_clause_end(text) { tokens(text) } else { Vec::new() };
        let mut read_to = 0;
        for (word, token) in self.tokens[start..].iter_mut().enumerate() {
            if let Some(written) = written_words.get(word) {
                clause += u32::from(has_clause_end(&text[read_to..written.span.start]));
                read_to = written.span.end;
            }
            token.clause = clause;
            token.is_first = word == 0;
            token.words_after = (len - 1 - word).min(255) as u8;
        }
        self.clause_has_ended = has_clause_end(&text[read_to..]);
        self.token_starts.push(self.tokens.len());
        self.sentence_ends.push(SentenceEnds::of(text));
    }

    fn line(&self, placement: Placement, topic_sums: &[TopicSum]) -> Line {
        let Placement { passage, surroundings, origin } = placement;
        let sentence = line::sentence_around(passage, &surroundings, &self.sentence_ends);
        let tokens = self.tokens_of(passage);
        let mean_words = self.words(surroundings.clone()).len() / surroundings.len();
        let mean_damping = length_damping(mean_words);
        Line {
            passage,
            origin,
            levels: line::levels(tokens, &self.lemmas, sentence.end - passage),
            sentence,
            damping: length_damping(tokens.len()),
            surroundings_damping: mean_damping * mean_damping,
            topic: Topic::of(&topic_sums[passage..=passage]),
            scene: Topic::of(&topic_sums[surroundings.clone()]),
            surroundings,
        }
    }
}

/// A passage and those within [`REACH`] of it in its work.
fn surrounding_ids(index: &Index, id: PassageId) -> Result<Range<u32>> {
    let work = &index.work_of(id)?.ids;
    let start = id.0.saturating_sub(REACH as u32).max(work.start);
    let end = work.end.min(id.0 + REACH as u32 + 1);
    Ok(start..end)
}
