//! Some lines as `hybrid` reads them, with their surroundings.
//!
//! Every passage that is needed is read once, in the order of the index, and all their words go
//! into one list. A word is then named by its position in that list, so the word before or after
//! it is found by counting, even across the end of a line. No string is touched, which makes this
//! quick enough for thousands of candidates in a query.

use std::ops::Range;

use super::events::{Cell, Event};
use super::model::{Key, Model, VECTOR_NORM};
use super::morphology::{agree, inflection, label_code};
use super::punctuation::SentenceEnds;
use super::reading::{NO_LEMMA, PassageMarks, Reading, WordLookup, WordMarks, length_damping};
use super::spelling::bare_form;
use crate::Result;
use crate::frames::Frames;
use crate::label::Passage;
use crate::latin::{Attachment, Case, Morph, Upos};
use crate::store::{PassageId, Store};

/// How many passages on each side are a passage's surroundings.
pub(super) const REACH: usize = 4;
/// The most words by which the two halves of a phrase may stand apart.
pub(super) const MAX_GAP: usize = 5;
/// How many of a lemma vector's leading dimensions make a topic.
const TOPIC_DIMENSIONS: usize = 48;
const TOPIC_NORM: f32 = 16384.0;
/// A stretch of passages is fetched into the cache so many before its turn.
const LOOK_AHEAD: usize = 4;
/// The share of lines with which a sentence starts.
const SHARE_OPENING: f32 = 0.3;

/// The line whose parallels are sought.
#[derive(Clone, Copy)]
pub(crate) enum Asked<'a> {
    Stored(PassageId),
    /// It is not in the index, and so has no surroundings.
    Typed(&'a Passage),
}

/// One word.
#[derive(Clone, Copy)]
pub(super) struct Token {
    /// A word without a lemma stands for its own.
    pub lemma: Key,
    /// That of its [`bare_form`].
    pub form: Key,
    /// Zero for a word without analysis.
    pub inflection: u32,
    /// Its passage's position among those that were read.
    pub passage: u32,
    /// The places in the metre that it fills, once [`Text::set_places`] has been told them.
    pub place: u32,
    pub attachment: Option<Attachment>,
    pub marks: WordMarks,
    /// Rises at each mark of punctuation, and wraps round.
    pub clause: u8,
    pub label: u8,
}

impl Token {
    /// `clause` is that of the word before, and becomes its own.
    #[inline(always)]
    fn new(
        [lemma, form]: [Key; 2],
        (morph, label, attachment): (u32, u8, Option<Attachment>),
        marks: [u8; 2],
        passage: usize,
        clause: &mut u8,
    ) -> Token {
        let (marks, passage) = (WordMarks(marks), passage as u32);
        *clause = clause.wrapping_add(marks.follows_pause().into());
        let (inflection, clause) = (inflection(morph), *clause);
        Token { lemma, form, inflection, passage, place: 0, attachment, marks, clause, label }
    }

    /// Its part of speech.
    #[inline(always)]
    pub fn upos(&self) -> Option<Upos> {
        Morph(self.inflection).upos()
    }

    /// Whether it is a noun, name, adjective or full verb.
    #[inline(always)]
    pub fn is_content(&self) -> bool {
        crate::Word::is_content(Morph(self.inflection))
    }

    #[inline(always)]
    pub fn is_noun(&self) -> bool {
        matches!(self.upos(), Some(Upos::Noun | Upos::Propn | Upos::Pron))
    }

    /// The genitive is the case that means "of …".
    #[inline(always)]
    pub fn is_genitive(&self) -> bool {
        Morph(self.inflection).case() == Some(Case::Gen)
    }

    /// As in "bright light".
    #[inline(always)]
    pub fn agrees_with(&self, other: &Token) -> bool {
        agree(self.inflection, other.inflection)
    }
}

/// A passage that is scored. Its passages are named by their positions among those that were read.
pub(super) struct Line {
    pub passage: usize,
    /// The positions of its words.
    pub words: Range<usize>,
    /// It and the passages within [`REACH`] of it in its work.
    pub surroundings: Range<usize>,
    /// Those of them over which its sentence runs.
    pub sentence: Range<usize>,
    /// Below one for a long passage, which has more in common with any other by chance.
    pub damping: f32,
    /// The same for its surroundings.
    pub surroundings_damping: f32,
    /// A bit for the action of each of its events.
    pub actions: u64,
    events: Range<u32>,
    /// The position of its work, and its own number in the index; none for typed text.
    origin: Option<(u32, u32)>,
}

impl Line {
    /// Whether a sentence starts with it, less the mean of that over all lines.
    #[inline(always)]
    pub fn opens_sentence(&self) -> f32 {
        f32::from(self.sentence.start == self.passage) - SHARE_OPENING
    }

    /// Whether two lines' surroundings have a passage in common, which is no echo of itself.
    #[inline(always)]
    pub fn shares_surroundings(&self, other: &Line) -> bool {
        let origins = self.origin.zip(other.origin);
        origins.is_some_and(|(a, b)| a.0 == b.0 && a.1.abs_diff(b.1) as usize <= 2 * REACH)
    }
}

/// A word as it is compared and shown: folded.
pub(super) struct Spelling {
    pub form: String,
    pub lemma: String,
}

#[derive(Default)]
pub(super) struct Text {
    /// The passages that were asked for, in that order.
    pub lines: Vec<Line>,
    /// The words of those and of their surroundings.
    pub tokens: Vec<Token>,
    /// The next three have an entry for each passage that was read. `starts` has one more.
    starts: Vec<usize>,
    sentence_ends: Vec<SentenceEnds>,
    ids: Vec<u32>,
    events: Vec<Event>,
    clause: u8,
}

impl Text {
    pub fn of_asked(store: &Store, asked: Asked) -> Result<Text> {
        let passage = match asked {
            Asked::Stored(id) => return Text::read(store, &[id], REACH),
            Asked::Typed(passage) => passage,
        };
        let frames = Frames::of_passages(std::slice::from_ref(passage));
        let reading = Reading::new(&passage.text, &frames, 0..passage.words.len());
        let mut text = Text { starts: vec![0], ..Text::default() };
        for (word, &marks) in passage.words.iter().zip(&reading.words) {
            let keys = [Key::of(&word.key()), Key::of(&bare_form(&word.form))];
            let labels = (word.morph.0, label_code(word.label), word.attachment);
            text.tokens.push(Token::new(keys, labels, marks, 0, &mut text.clause));
        }
        text.end_passage(reading.passage);
        text.push_line(0, 0..1, None, &reading.events);
        Ok(text)
    }

    /// Reads so many passages on each side of each line. A score needs [`REACH`].
    pub fn read(store: &Store, ids: &[PassageId], reach: usize) -> Result<Text> {
        let mut spans = Vec::with_capacity(ids.len());
        for &id in ids {
            let work = &store.work_of(id)?.ids;
            let start = id.0.saturating_sub(reach as u32).max(work.start);
            spans.push(start..work.end.min(id.0 + reach as u32 + 1));
        }
        let mut needed = spans.clone();
        needed.sort_unstable_by_key(|span| span.start);
        needed.dedup_by(|next, kept| {
            let is_joined = next.start <= kept.end;
            kept.end = if is_joined { kept.end.max(next.end) } else { kept.end };
            is_joined
        });

        let lookups = (0..store.segments().count()).map(|at| WordLookup::open(store, at));
        let lookups: Vec<WordLookup> = lookups.collect::<Result<_>>()?;
        let mut text = Text { starts: vec![0], ..Text::default() };
        text.tokens.reserve(needed.iter().map(|span| 11 * span.len()).sum());
        // Scattered passages are mostly a wait for memory, so each is sent for before its turn.
        let prefetch = |span: &Range<u32>| -> Result<()> {
            let run = store.run_of(PassageId(span.start))?;
            let numbers =
                run.number(PassageId(span.start))..run.number(PassageId(span.end.min(run.ids.end)));
            let lookup = &lookups[run.segment];
            lookup.passage_marks.prefetch(numbers.start as usize);
            lookup.events.prefetch(numbers.start.midpoint(numbers.end) as usize);
            lookup.word_marks.prefetch_some(store.segment(run).prefetch_words(numbers)?);
            Ok(())
        };
        needed.iter().take(LOOK_AHEAD).try_for_each(prefetch)?;
        for (at, mut span) in needed.iter().cloned().enumerate() {
            needed.get(at + LOOK_AHEAD).map(prefetch).transpose()?;
            while !span.is_empty() {
                span.start = text.read_in_run(store, &lookups, &span)?;
            }
        }
        for (&id, span) in ids.iter().zip(spans) {
            let run = store.run_of(id)?;
            let first = text.ids.partition_point(|&other| other < span.start);
            let events = lookups[run.segment].events.get(run.number(id) as usize)?;
            let passage = first + (id.0 - span.start) as usize;
            text.push_line(
                passage,
                first..first + span.len(),
                Some((run.work as u32, id.0)),
                events,
            );
        }
        Ok(text)
    }

    /// Reads those of some passages that lie in the first one's run. Returns where it stopped.
    fn read_in_run(
        &mut self,
        store: &Store,
        lookups: &[WordLookup],
        ids: &Range<u32>,
    ) -> Result<u32> {
        let run = store.run_of(PassageId(ids.start))?;
        let (segment, lookup) = (store.segment(run), &lookups[run.segment]);
        let end = ids.end.min(run.ids.end);
        let numbers = run.number(PassageId(ids.start))..run.number(PassageId(end));
        let words = segment.words(numbers.clone())?;
        let dependencies = segment.dependencies(numbers.clone())?;
        let word_marks = lookup.word_marks.slice(words.in_segment())?;
        let passage_marks =
            lookup.passage_marks.slice(numbers.start as usize..numbers.end as usize)?;
        for (passage, &marks) in passage_marks.iter().enumerate() {
            let span = words.span(passage);
            let (mut clause, position) = (self.clause, self.passage_count());
            self.tokens.extend(span.map(|at| {
                let keys = [lookup.lemma(&words, at), lookup.form(&words, at)];
                let attachment = dependencies.and_then(|all| all.get(at));
                let labels = (words.morphs[at], words.labels[at], attachment);
                Token::new(keys, labels, word_marks[at], position, &mut clause)
            }));
            self.clause = clause;
            self.end_passage(PassageMarks(marks));
        }
        let first = self.tokens.len() - words.forms.len();
        for (at, token) in self.tokens[first..].iter_mut().enumerate() {
            if token.lemma == NO_LEMMA {
                token.lemma = Key::of(&segment.folded_lemma(&words, at)?);
            }
        }
        self.ids.extend(ids.start..end);
        Ok(end)
    }

    fn end_passage(&mut self, marks: PassageMarks) {
        self.clause = self.clause.wrapping_add(marks.ends_clause().into());
        self.starts.push(self.tokens.len());
        self.sentence_ends.push(marks.sentence_ends());
    }

    fn push_line(
        &mut self,
        passage: usize,
        surroundings: Range<usize>,
        origin: Option<(u32, u32)>,
        mut cells: &[Cell],
    ) {
        let words = self.words(passage..passage + 1);
        let first_event = self.events.len();
        self.events.extend(std::iter::from_fn(|| Event::read(&mut cells, words.len())));
        let events = &self.events[first_event..];
        let mean_damping =
            length_damping(self.words(surroundings.clone()).len() / surroundings.len());
        self.lines.push(Line {
            passage,
            sentence: sentence_around(passage, &surroundings, &self.sentence_ends),
            surroundings,
            damping: length_damping(words.len()),
            surroundings_damping: mean_damping * mean_damping,
            words,
            actions: events.iter().fold(0, |bits, event| bits | 1 << event.action as u32),
            events: first_event as u32..self.events.len() as u32,
            origin,
        });
    }

    /// Gives the lines' words their places in the metre, one line after another.
    pub fn set_places(&mut self, places: &[u32]) {
        let words = self.lines.iter().flat_map(|line| line.words.clone());
        for (word, &place) in words.zip(places) {
            self.tokens[word].place = place;
        }
    }

    /// How many passages were read, surroundings included.
    #[inline(always)]
    pub fn passage_count(&self) -> usize {
        self.sentence_ends.len()
    }

    /// The positions of the words of some passages.
    #[inline(always)]
    pub fn words(&self, passages: Range<usize>) -> Range<usize> {
        self.starts[passages.start]..self.starts[passages.end]
    }

    pub fn tokens_of(&self, passage: usize) -> &[Token] {
        &self.tokens[self.words(passage..passage + 1)]
    }

    /// A line's words, and those beside them that are near enough to end a phrase.
    pub fn nearby_words(&self, line: &Line) -> Range<usize> {
        let surrounding = self.words(line.surroundings.clone());
        let start = line.words.start.saturating_sub(MAX_GAP).max(surrounding.start);
        start..surrounding.end.min(line.words.end + MAX_GAP)
    }

    #[inline(always)]
    pub fn events(&self, line: &Line) -> &[Event] {
        &self.events[line.events.start as usize..line.events.end as usize]
    }

    /// One for each word of some passages. `typed` is the passage, if the text is of a typed one.
    pub fn spellings(
        &self,
        store: &Store,
        typed: Option<&Passage>,
        passages: Range<usize>,
    ) -> Result<Vec<Spelling>> {
        if let Some(passage) = typed {
            let words = passage.words.iter();
            return Ok(words
                .map(|it| Spelling { form: bare_form(&it.form), lemma: it.key() })
                .collect());
        }
        let mut spellings = Vec::new();
        for &id in &self.ids[passages] {
            let (segment, number) = store.place(PassageId(id))?;
            let words = segment.words(number..number + 1)?;
            for (at, &form) in words.forms.iter().enumerate() {
                let form = bare_form(segment.forms().str(form as usize)?);
                spellings.push(Spelling { form, lemma: segment.folded_lemma(&words, at)? });
            }
        }
        Ok(spellings)
    }

    /// What each line is about.
    pub fn topics(&self, model: &Model) -> Vec<Topics> {
        let sums: Vec<_> = crate::algebra::vectorised(
            #[inline(always)]
            || {
                let mut all = Vec::with_capacity(self.passage_count());
                for passage in 0..self.passage_count() {
                    all.push(topic_sum(model, self.tokens_of(passage)));
                }
                all
            },
        );
        let topics = self.lines.iter().map(|line| Topics {
            line: Topic::of(&sums[line.passage..=line.passage]),
            surroundings: Topic::of(&sums[line.surroundings.clone()]),
        });
        topics.collect()
    }
}

/// The passages over which the sentence of `passage` runs. It takes in a line on which it starts
/// or ends, even part-way. `ends` has an entry for each passage read.
fn sentence_around(
    passage: usize,
    surroundings: &Range<usize>,
    ends: &[SentenceEnds],
) -> Range<usize> {
    let mut sentence = passage..passage + 1;
    while sentence.end < surroundings.end && !ends[sentence.end - 1].at_end {
        sentence.end += 1;
        if ends[sentence.end - 1].inside {
            break;
        }
    }
    while sentence.start > surroundings.start && !ends[sentence.start - 1].at_end {
        sentence.start -= 1;
        if ends[sentence.start].inside {
            break;
        }
    }
    sentence
}

pub(super) struct Topics {
    pub line: Topic,
    pub surroundings: Topic,
}

/// The sum of one passage's lemma vectors, each weighted by its rarity.
#[inline(always)]
fn topic_sum(model: &Model, tokens: &[Token]) -> [f32; TOPIC_DIMENSIONS] {
    let mut sums = [0.0; TOPIC_DIMENSIONS];
    for token in tokens {
        let lemma = model.lemma(token.lemma);
        let weight = lemma.rarity().min(1.0);
        for (sum, &x) in sums.iter_mut().zip(&lemma.vector[..TOPIC_DIMENSIONS]) {
            *sum += weight * f32::from(x);
        }
    }
    sums
}

/// What some passages are about: the direction of their summed lemma vectors.
pub(super) struct Topic([i16; TOPIC_DIMENSIONS]);

impl Topic {
    fn of(passages: &[[f32; TOPIC_DIMENSIONS]]) -> Topic {
        let mut totals = [0.0f32; TOPIC_DIMENSIONS];
        for sums in passages {
            crate::algebra::add_scaled(&mut totals, sums, 1.0);
        }
        let norm = totals.iter().map(|x| x * x).sum::<f32>().sqrt();
        let scale = TOPIC_NORM / norm.max(1.0);
        Topic(totals.map(|x| (x * scale) as i16))
    }

    /// So many of the model's lemmas as add most to a passage's cosine with it, each with about how much
    /// more than an ordinary lemma, were it a line's only telling word.
    pub fn chief_lemmas(&self, model: &Model, count: usize) -> Vec<(Key, f32)> {
        let mut lemmas = crate::algebra::vectorised(
            #[inline(always)]
            || {
                let mut lemmas = Vec::with_capacity(model.lemmas().size_hint().0);
                for (key, lemma) in model.lemmas() {
                    let products =
                        self.0.iter().zip(lemma.vector).map(|(&a, &b)| i32::from(a) * i32::from(b));
                    let cosine = products.sum::<i32>() as f32 / (TOPIC_NORM * VECTOR_NORM);
                    lemmas.push((key, cosine * lemma.rarity().min(1.0)));
                }
                lemmas
            },
        );
        let count = count.min(lemmas.len() - 1);
        let next = lemmas.select_nth_unstable_by(count, |a, b| b.1.total_cmp(&a.1)).1.1;
        lemmas[..count].iter().map(|&(key, amount)| (key, amount - next / 2.0)).collect()
    }

    #[inline(always)]
    pub fn cosine(&self, other: &Topic) -> f32 {
        let dot: i32 =
            self.0.iter().zip(&other.0).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum();
        dot as f32 * (TOPIC_NORM * TOPIC_NORM).recip()
    }
}
