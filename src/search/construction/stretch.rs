//! A stretch of stored passages, which answers a pattern's tests.
//!
//! Lines and words are counted from the start of the stretch. Frames, scansions and punctuation
//! are read only when a test asks for them.

use std::cell::OnceCell;
use std::ops::Range;

use super::pattern::{Bond, Condition, InVerse, Test};
use super::spellings::Spelling;
use crate::Result;
use crate::frames::{Frame, Frames, Senses};
use crate::grammar::Label;
use crate::label::Scan;
use crate::latin::metre::{Break, Licence, Quantity, Scansion};
use crate::latin::{Action, Deprel, Morph, Pause, fold, tokens};
use crate::store::{BitSet, Dependencies, Segment, Words};

/// What a search has looked up in one segment.
pub(super) struct Lookups<'a> {
    pub segment: &'a Segment,
    pub senses: Senses<'a>,
    pub spellings: &'a [Spelling],
    /// For each spelling, the numbers of the lemmas or forms that fit it.
    pub numbers: Vec<BitSet>,
}

pub(super) struct Stretch<'a> {
    lookups: &'a Lookups<'a>,
    /// Numbers in the segment.
    passages: Range<u32>,
    /// Whether the work is prose, for passages that were stored without a scansion.
    words: Words<'a>,
    dependencies: Option<Dependencies<'a>>,
    frames: OnceCell<Frames>,
    scans: Vec<OnceCell<Scan>>,
    /// For each line, the pause after each word.
    pauses: Vec<OnceCell<Vec<Pause>>>,
}

fn kept<T>(cell: &OnceCell<T>, read: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = read()?;
    Ok(cell.get_or_init(|| value))
}

impl<'a> Stretch<'a> {
    pub fn new(lookups: &'a Lookups, passages: Range<u32>) -> Result<Stretch<'a>> {
        Ok(Stretch {
            lookups,

            words: lookups.segment.words(passages.clone())?,
            dependencies: lookups.segment.dependencies(passages.clone())?,
            frames: OnceCell::new(),
            scans: vec![OnceCell::new(); passages.len()],
            pauses: vec![OnceCell::new(); passages.len()],
            passages,
        })
    }

    pub fn lines(&self) -> usize {
        self.passages.len()
    }

    /// A line's words.
    #[inline]
    pub fn span(&self, line: usize) -> Range<usize> {
        self.words.span(line)
    }

    #[inline]
    fn morph(&self, word: usize) -> Morph {
        Morph(self.words.morphs[word])
    }

    fn frames(&self) -> Result<&Frames> {
        kept(&self.frames, || Frames::of_stored(&self.lookups.senses, self.passages.clone()))
    }

    fn frame(&self, word: usize) -> Result<Option<&Frame>> {
        let frames = self.frames()?;
        Ok(frames.shares()[word].frame.map(|frame| &frames.all()[frame as usize]))
    }

    fn scan(&self, line: usize) -> Result<&Scan> {
        kept(&self.scans[line], || self.lookups.segment.scan(self.passages.start + line as u32))
    }

    /// The punctuation before the word `word`, which is in the line or just past its end. A text
    /// starts as if after a full stop.
    pub fn pause_before(&self, line: usize, word: usize) -> Result<Pause> {
        let Some(line) = (0..=line).rfind(|&line| self.span(line).start < word) else {
            return Ok(Pause::Stop);
        };
        let pauses = kept(&self.pauses[line], || {
            self.lookups.segment.text(self.passages.start + line as u32).map(pauses_in)
        })?;
        Ok(pauses.get(word - 1 - self.span(line).start).copied().unwrap_or_default())
    }

    #[inline]
    pub fn meets(&self, conditions: &[Condition], line: usize, word: usize) -> Result<bool> {
        for condition in conditions {
            if self.passes_any(&condition.any, line, word)? == condition.is_negated {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// False if a word's lemma alone shows that it lacks the action that a condition asks for.
    #[inline]
    pub fn may_meet(&self, conditions: &[Condition], word: usize) -> Result<bool> {
        for condition in conditions.iter().filter(|condition| !condition.is_negated) {
            let mut is_possible = false;
            for test in &condition.any {
                is_possible |= match test {
                    Test::Action(action) => self.may_be_verb_of(*action, word)?,
                    _ => true,
                };
            }
            if !is_possible {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    fn may_be_verb_of(&self, action: Action, word: usize) -> Result<bool> {
        Ok(self.morph(word).verb_form().is_some()
            && self.lookups.senses.may_have_action(self.words.lemmas[word], action)?)
    }

    #[inline]
    fn is_spelt(&self, spelling: usize, word: usize) -> bool {
        let is_lemma = self.lookups.spellings[spelling].is_lemma();
        let column = if is_lemma { self.words.lemmas } else { self.words.forms };
        self.lookups.numbers[spelling].contains(column[word])
    }

    #[inline]
    fn passes_any(&self, tests: &[Test], line: usize, word: usize) -> Result<bool> {
        for test in tests {
            // Most tests are of these kinds, and are spared the call.
            let passes = match test {
                Test::Inflection(fits) => fits(self.morph(word)),
                Test::Spelt(spelling) => self.is_spelt(*spelling, word),
                _ => self.passes(test, line, word)?,
            };
            if passes {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn passes(&self, test: &Test, line: usize, word: usize) -> Result<bool> {
        let morph = self.morph(word);
        let senses = &self.lookups.senses;
        Ok(match test {
            Test::Inflection(fits) => fits(morph),
            Test::Upos(upos) => morph.upos() == Some(*upos),
            Test::Label(wanted) => Label::from_index(self.words.labels[word].into())
                .is_some_and(|label| label.ancestry().any(|above| above == *wanted)),
            Test::Spelt(spelling) => self.is_spelt(*spelling, word),
            Test::Enclitic(enclitic) => self.has_enclitic(word, enclitic)?,
            Test::Class(class) => senses.class(self.words.lemmas[word], morph)? == Some(*class),
            Test::Relation(wanted) => self
                .dependencies
                .and_then(|it| Deprel::from_code(it.deprels[word]))
                .is_some_and(|own| own == *wanted || own.base() == *wanted),
            Test::Action(action) => {
                self.may_be_verb_of(*action, word)?
                    && self.frame(word)?.is_some_and(|frame| {
                        frame.verb as usize == word && frame.action == Some(*action)
                    })
            }
            Test::Role(role) => {
                let share = self.frames()?.shares()[word];
                share.is_head && share.role == Some(*role)
            }
            Test::Causative => {
                morph.verb_form().is_some() && senses.is_causative(self.words.lemmas[word])?
            }
            Test::Negated => self.frame(word)?.is_some_and(|frame| frame.negated),
            Test::Verse => *self.scan(line)? != Scan::Prose,
            Test::Metrical(test) => {
                let in_line = word - self.span(line).start;
                self.scan(line)?.scansion().is_some_and(|verse| fits_verse(test, verse, in_line))
            }
            Test::Before(pause) => self.pause_before(line, word + 1)? >= *pause,
            Test::After(pause) => self.pause_before(line, word)? >= *pause,
        })
    }

    /// `Virumque` has one, but not `atque` or `breve`.
    fn has_enclitic(&self, word: usize, enclitic: &str) -> Result<bool> {
        let segment = self.lookups.segment;
        let form = segment.forms().str(self.words.forms[word] as usize)?;
        if !form.ends_with(['e', 'E', 'ĕ']) {
            return Ok(false);
        }
        let form = fold(form);
        let Some(host) = form.strip_suffix(enclitic) else { return Ok(false) };
        let lemma = fold(segment.lemmas().str(self.words.lemmas[word] as usize)?);
        let is_of_stem = lemma.starts_with(&form[..form.len() - 1]);
        let is_other_word = host.ends_with('q') || matches!(host, "at" | "ne" | "si");
        Ok(!host.is_empty() && !is_of_stem && !is_other_word && !lemma.ends_with(enclitic))
    }

    pub fn is_bound(&self, bond: Bond, word: usize, other: usize) -> Result<bool> {
        Ok(match bond {
            Bond::Agrees => self.morph(word).agrees(self.morph(other)),
            Bond::Head => self
                .dependencies
                .is_some_and(|it| word.checked_add_signed(it.heads[word].into()) == Some(other)),
            Bond::SameLemma => {
                let lemma = self.words.lemmas[word];
                lemma == self.words.lemmas[other]
                    && !self.lookups.segment.lemmas().get(lemma as usize)?.is_empty()
            }
            Bond::SameClause => {
                let shares = self.frames()?.shares();
                shares[word].frame.is_some() && shares[word].frame == shares[other].frame
            }
            Bond::Role(role) => {
                let Some(frame) = self.frame(other)? else { return Ok(false) };
                let mut participants = self.frames()?.participants(frame).iter();
                participants.any(|it| it.role == role && it.word == Some(word as u32))
            }
        })
    }
}

/// The pause after each word of a text.
pub(super) fn pauses_in(text: &str) -> Vec<Pause> {
    let words = tokens(text);
    let next_starts = words.iter().skip(1).map(|next| next.span.start).chain([text.len()]);
    let with_ends = words.iter().zip(next_starts);
    with_ends.map(|(word, end)| Pause::after(&word.form, &text[word.span.end..end])).collect()
}

fn fits_verse(test: &InVerse, verse: &Scansion, word: usize) -> bool {
    let mut syllables = verse.syllables.iter().filter(|it| usize::from(it.word) == word);
    let places = verse.places_of(word);
    match test {
        InVerse::Line(line) => line.holds_for(verse),
        InVerse::Foot(foot) => {
            places.is_some_and(|(start, _)| verse.foot(start) == usize::from(*foot))
        }
        InVerse::Start(place) => places.is_some_and(|(start, _)| start == *place),
        InVerse::End(place) => places.is_some_and(|(_, end)| end == *place),
        InVerse::Syllables(count) => syllables.count() == usize::from(*count),
        InVerse::Elided => syllables.any(|it| it.quantity == Quantity::Elided),
        InVerse::Before(at) => starts_at_break(verse, word + 1, *at),
        InVerse::After(at) => starts_at_break(verse, word, *at),
    }
}

fn starts_at_break(verse: &Scansion, word: usize, at: Option<Break>) -> bool {
    let Some(at) = at.or_else(|| verse.caesura()) else { return false };
    let first = verse.syllables.iter().find(|it| usize::from(it.word) == word);
    // An `est` that has lost its vowel belongs to the word before it.
    verse.has_break(at)
        && first.is_some_and(|it| it.place == at as u8 && it.licence != Some(Licence::Prodelision))
}
