//! The scanner: its two tables of weights, and what is asked of them.

use std::ops::Range;
use std::sync::LazyLock;

use super::answers::{self, Answer};

use super::lengths::Question;
use super::letters::{Edition, is_vowel};
use super::line_ends::{self, Repertoire};
use super::macrons::Marked;
use super::poem::{Line, fit_like, fit_lines, is_sure};
use super::readings::misfit;
use super::scansion::{Quantity, Scansion};
use super::stanzas::Genre;
use super::weights::Weights;
use super::words::Words;
use crate::latin::model_file::{Aligned, sections};
use crate::latin::morph::Morph;

/// What has been learnt of quantities.
#[derive(Debug, Clone)]
pub(crate) struct Scanner {
    pub lengths: Weights,
    pub readings: Weights,
}

/// What a scanned line shows of the last syllable of a word, or of an enclitic's host.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Ending {
    #[default]
    Unscanned,
    Long,
    Short,
    /// Its place or the next word's consonants hide its length.
    Hidden,
    Elided,
}

/// What a scanned line shows of one word.
pub(crate) struct Heard<'a> {
    /// Its number among the line's tokens.
    pub token: usize,
    pub ending: Ending,
    letters: &'a [u8],
    answers: Vec<Answer>,
}

impl Scanner {
    /// The scanner in `models/`.
    pub fn embedded() -> &'static Scanner {
        static FILE: &Aligned<[u8]> = &Aligned(*include_bytes!("../../../models/verse.bin"));
        static SCANNER: LazyLock<Scanner> = LazyLock::new(|| {
            let mut tables = sections(&FILE.0).map(Weights);
            let (lengths, readings) = (tables.next().zip(tables.next()))
                .expect("models/ fits this code; run `vestigia-train labeller`");
            Scanner { lengths, readings }
        });
        &SCANNER
    }

    /// The bytes of its model file.
    #[cfg(feature = "train")]
    pub fn to_bytes(&self) -> Vec<u8> {
        crate::latin::model_file::join_sections([&*self.lengths.0, &*self.readings.0])
    }

    /// Fits consecutive lines to their metres, leaving any choice between fits open.
    pub fn fit(&self, lines: &[&str], genre: Genre) -> Vec<Line> {
        fit_lines(lines, &self.lengths, genre)
    }

    /// Fits another spelling of some lines to the metres that were chosen for them.
    pub fn fit_like(&self, lines: &[&str], chosen: &[Line]) -> Vec<Line> {
        fit_like(lines, chosen, &self.lengths)
    }

    /// Scans a line in the metre of another.
    pub fn scan_like(&self, other: &Scansion, text: &str) -> Option<Scansion> {
        self.fit_like(&[text], &[Line::due_in(other)]).first()?.likeliest()
    }

    /// Whether a line takes no rare liberty in this scansion, and scans hardly any other way.
    pub fn is_sure(&self, scansion: &Scansion, text: &str) -> bool {
        is_sure(scansion, text, &self.lengths)
    }

    /// The bytes of each line of verse in a text that runs its lines together.
    pub fn find_lines(&self, text: &str, repertoire: Repertoire) -> Vec<Range<usize>> {
        line_ends::find(text, repertoire, &self.lengths)
    }

    /// In nats, how far a word's quantities speak against a reading.
    pub fn misfit(&self, word: &Heard, lemma: &str, morph: Morph) -> f32 {
        misfit(&self.readings, word.letters, &word.answers, lemma, morph)
    }

    /// In nats, how far the macrons on a word speak against one of its readings.
    pub fn misfit_of_marks(&self, word: &Marked, lemma: &str, morph: Morph) -> f32 {
        word.misfit(&self.readings, lemma, morph)
    }

    /// The scansion that best suits a line and the readings of its tokens.
    pub fn choose(&self, line: &Line, readings: &[(&str, Morph)]) -> Option<Scansion> {
        /// The tagger is sometimes wrong, so a reading has less say than the lengths have.
        const TRUST: f32 = 0.5;
        if line.fits.len() < 2 {
            return line.likeliest();
        }
        let judged = line.fits.iter().map(|fit| {
            let answers = answers::of_fit(&line.words, fit);
            let against = answers.chunk_by(|a, b| a.word == b.word).filter_map(|answers| {
                let word = &line.words.words[answers[0].word];
                let &(lemma, morph) = readings.get(word.token)?;
                Some(misfit(&self.readings, word.letters.folded(), answers, lemma, morph))
            });
            (fit.cost + TRUST * against.sum::<f32>(), fit)
        });
        judged.min_by(|a, b| a.0.total_cmp(&b.0)).and_then(|(_, fit)| line.scansion(fit))
    }
}

/// What a line shows of each of its words, whichever of its fits is right.
pub(crate) fn heard(line: &Line) -> Vec<Heard<'_>> {
    let Some(best) = line.fits.first() else { return Vec::new() };
    let settled = answers::settled(line);
    let words = best.steps.chunk_by(|a, b| a.word == b.word).map(|steps| {
        let word = &line.words.words[steps[0].word];
        let letters = word.letters.folded();
        let own = settled.iter().filter(|answer| answer.word == steps[0].word);
        let answers: Vec<Answer> = own.copied().collect();
        let host = letters.strip_suffix(b"que").filter(|host| host.len() > 3).unwrap_or(letters);
        let last_vowel = host.iter().rposition(|&letter| is_vowel(letter));
        let is_elided = steps.last().is_some_and(|last| last.sounding.quantity == Quantity::Elided);
        let length = answers
            .iter()
            .find(|answer| answer.question == Question::Long && Some(answer.letter) == last_vowel);
        let ending = match length {
            Some(Answer { yes: true, .. }) => Ending::Long,
            Some(_) => Ending::Short,
            None if is_elided => Ending::Elided,
            None => Ending::Hidden,
        };
        Heard { token: word.token, ending, letters, answers }
    });
    words.collect()
}

/// How many syllables a word has, by the rules of thumb alone.
pub(crate) fn count_syllables(word: &str) -> u8 {
    let words = Words::read(word, Edition::default(), &Weights(vec![0].into()));
    words.speech.ways.first().map_or(0, |way| way.nuclei.len() as u8)
}
