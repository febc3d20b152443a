//! Running text as a scene search sees it, from stored columns or from passages.

use std::ops::Range;

use super::cues::Cues;
use super::lexicon::Lemma;
use super::traits::{self, NO_TRAIT};
use crate::label::Passage;
use crate::latin::{Morph, Upos};
use crate::rank::model::Model;
use crate::store::Run;

pub(crate) struct SceneWord {
    pub lemma: Lemma,
    pub is_name: bool,
    /// A noun, name, adjective or full verb.
    pub is_content: bool,
    traits: [u8; 5],
}

impl SceneWord {
    pub fn new(lemma: Lemma, morph: Morph, label: u8) -> SceneWord {
        let [part_of_speech, first, second] = traits::of_morph(morph);
        SceneWord {
            lemma,
            is_name: lemma.has_capital || morph.upos() == Some(Upos::Propn),
            is_content: crate::Word::is_content(morph),
            traits: [part_of_speech, first, second, lemma.own_trait, traits::of_label(label)],
        }
    }
}

/// A line of verse, or a sentence or clause of prose.
pub(crate) struct Line {
    pub words: Range<usize>,
    pub cues: Cues,
    /// Whether it is the first of a file, or of a book or poem in verse. No scene runs across that.
    pub opens_section: bool,
}

pub(crate) struct Text {
    pub words: Vec<SceneWord>,
    pub lines: Vec<Line>,
    pub is_prose: bool,
}

/// `4` of `4.628`.
fn section(locus: &str) -> &str {
    locus.rsplit_once('.').map_or("", |(section, _)| section)
}

impl Text {
    pub fn of_passages(lemmas: &Model<'static>, passages: &[Passage], is_prose: bool) -> Text {
        let mut text = Text { words: Vec::new(), lines: Vec::new(), is_prose };
        let mut locus_before = None;
        for passage in passages {
            for word in &passage.words {
                let lemma = Lemma::new(lemmas, word.lemma.as_deref().unwrap_or(&word.form));
                let label = word.label.map_or(NO_TRAIT, |label| label.index() as u8);
                text.words.push(SceneWord::new(lemma, word.morph, label));
            }
            text.end_line(&passage.text, &passage.locus, locus_before);
            locus_before = Some(&passage.locus);
        }
        text
    }

    /// Makes a line of the words since the last one.
    pub fn end_line(&mut self, written: &str, locus: &str, locus_before: Option<&str>) {
        let words = self.lines.last().map_or(0, |line| line.words.end)..self.words.len();
        let mut cues = Cues::of_marks(written);
        for (place, word) in self.words[words.clone()].iter().enumerate() {
            cues.add_word(word.lemma.cue, place);
        }
        let opens_section =
            locus_before.is_none_or(|before| !self.is_prose && section(before) != section(locus));
        self.lines.push(Line { words, cues, opens_section });
    }

    pub fn words_of(&self, lines: Range<usize>) -> &[SceneWord] {
        let lines = &self.lines[lines];
        match lines.first().zip(lines.last()) {
            Some((first, last)) => &self.words[first.words.start..last.words.end],
            None => &[],
        }
    }

    /// The traits of a line's words and marks, with repeats.
    pub fn traits_of(&self, line: &Line) -> impl Iterator<Item = usize> {
        let of_words = self.words[line.words.clone()].iter().flat_map(|word| word.traits);
        let question = line.cues.has(Cues::ASKS).then_some(traits::QUESTION);
        let exclamation = line.cues.has(Cues::EXCLAIMS).then_some(traits::EXCLAMATION);
        of_words
            .filter(|&number| number != NO_TRAIT)
            .map(usize::from)
            .chain(question)
            .chain(exclamation)
    }
}

/// `ids` and up to `margin` more of the run's passages on each side.
pub(crate) fn widened(ids: &Range<u32>, margin: u32, run: &Run) -> Range<u32> {
    ids.start.saturating_sub(margin).max(run.ids.start)..run.ids.end.min(ids.end + margin)
}
