//! The targets, or the sources, read out of an index with their surroundings.
//!
//! Every passage that is needed is read once, in the order of the index, and all their words go
//! into one list. A word is then named by its position in that list, so the word before or after
//! it is found by counting, even across the end of a line.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lemma::Lemma;
use super::line::{self, Line, Origin, REACH, Topic, TopicSum, length_damping};
use super::links::MAX_GAP;
use super::token::{Token, WordNumbers, find_companions};
use super::word_table::WordTable;
use crate::Result;
use crate::label::Passage;
use crate::latin::{Morph, fold};
use crate::search::rankers::model::Model;
use crate::search::rankers::morphology::label_code;
use crate::search::rankers::punctuation::{ClauseCounter, SentenceEnds};
use crate::search::rankers::spelling::bare_form;
use crate::search::rankers::targets::Targets;
use crate::store::{Index, PassageId, Segment};

/// The form of a word that stands too far from every line for its spelling to matter.
pub(super) const UNREAD: u32 = 0;

/// The position of a segment, and a number in one of its tables of words.
type StoredWord = (usize, u32);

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
    clauses: ClauseCounter,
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
        // This takes the number `UNREAD`. No word has a space in it.
        side.forms.find_or_add(" ");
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

    /// Those, and the words beside them that are near enough to end a phrase.
    pub fn nearby_words(&self, line: &Line) -> Range<usize> {
        self.words_near(line.passage, &line.surroundings)
    }

    fn words_near(&self, passage: usize, surroundings: &Range<usize>) -> Range<usize> {
        let words = self.words(passage..passage + 1);
        let surrounding = self.words(surroundings.clone());
        let start = words.start.saturating_sub(MAX_GAP).max(surrounding.start);
        start..surrounding.end.min(words.end + MAX_GAP)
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
        let stored_forms = self.read_passages(index, &needed)?;

        let mut placements = Vec::with_capacity(ids.len());
        for (&id, span) in ids.iter().zip(spans) {
            let first = needed.partition_point(|&other| other < span.start);
            placements.push(Placement {
                passage: first + (id.0 - span.start) as usize,
                surroundings: first..first + span.len(),
                origin: Some(Origin { work: index.run_of(id)?.work, id: id.0 }),
            });
        }
        self.read_forms(index, &placements, &stored_forms)?;
        Ok(placements)
    }

    /// Reads all but the words' spellings. Returns, for each word, its segment and its form there.
    fn read_passages(&mut self, index: &Index, ids: &[u32]) -> Result<Vec<StoredWord>> {
        let mut stored_forms = Vec::new();
        // Folding a word is slow, so each segment's lemma is folded only once.
        let mut known = FxHashMap::<StoredWord, Option<u32>>::default();
        for id in ids.iter().map(|&id| PassageId(id)) {
            let run = index.run_of(id)?;
            let segment = index.segment(run);
            let number = run.number(id);
            let words = segment.words(number..number + 1)?;
            for word in 0..words.forms.len() {
                let lemma = match known.entry((run.segment, words.lemmas[word])) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => {
                        let name = segment.lemmas().str(words.lemmas[word] as usize)?;
                        *new.insert((!name.is_empty()).then(|| self.number_lemma(name)))
                    }
                };
                // A word without a lemma stands for its own.
                let lemma = match lemma {
                    Some(lemma) => lemma,
                    None => self.number_lemma(segment.forms().str(words.forms[word] as usize)?),
                };
                let numbers = WordNumbers { form: UNREAD, lemma };
                self.push_word(numbers, Morph(words.morphs[word]), words.labels[word]);
                stored_forms.push((run.segment, words.forms[word]));
            }
            self.end_passage(segment.text(number)?);
        }
        Ok(stored_forms)
    }

    /// Reads the spellings in some lines, in the passages beside them, and in any others that are
    /// near enough to end a phrase. The rest are never compared or shown.
    fn read_forms(
        &mut self,
        index: &Index,
        placements: &[Placement],
        stored_forms: &[StoredWord],
    ) -> Result<()> {
        let segments: Vec<&Segment> = index.segments().collect();
        let mut known = FxHashMap::<StoredWord, u32>::default();
        for Placement { passage, surroundings, .. } in placements {
            let near = self.words_near(*passage, surroundings);
            let first = passage.saturating_sub(1).max(surroundings.start);
            let beside = self.words(first..surroundings.end.min(passage + 2));
            let words = near.start.min(beside.start)..near.end.max(beside.end);
            for (token, &(segment, form)) in
                self.tokens[words.clone()].iter_mut().zip(&stored_forms[words])
            {
                token.form = match known.entry((segment, form)) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => {
                        let written = segments[segment].forms().str(form as usize)?;
                        *new.insert(self.forms.find_or_add(&bare_form(written)))
                    }
                };
            }
        }
        Ok(())
    }

    /// Reads a passage that is not in the index, and so has no surroundings.
    fn read_typed(&mut self, passage: &Passage) -> Placement {
        for word in &passage.words {
            let lemma = word.lemma.as_deref().filter(|lemma| !lemma.is_empty());
            let numbers = WordNumbers {
                form: self.forms.find_or_add(&bare_form(&word.form)),
                lemma: self.number_lemma(lemma.unwrap_or(&word.form)),
            };
            self.push_word(numbers, word.morph, label_code(word.label));
        }
        self.end_passage(&passage.text);
        Placement { passage: 0, surroundings: 0..1, origin: None }
    }

    fn number_lemma(&mut self, written: &str) -> u32 {
        self.lemma_names.find_or_add(&fold(written))
    }

    fn push_word(&mut self, numbers: WordNumbers, morph: Morph, label: u8) {
        self.tokens.push(Token::new(numbers, morph, label, self.passage_count() as u32));
    }

    /// Ends the passage whose words were just pushed, and gives each its clause and place.
    fn end_passage(&mut self, text: &str) {
        let start = self.token_starts[self.passage_count()];
        let tokens = &mut self.tokens[start..];
        let len = tokens.len();
        self.clauses.read(text, len, |word, clause| {
            let token = &mut tokens[word];
            token.clause = clause;
            token.is_first = word == 0;
            token.words_after = (len - 1 - word).min(255) as u8;
        });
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
