//! What a scanned line shows of its words' letters.

use super::lengths::Question;
use super::poem::Line;
use super::scansion::Quantity;
use super::search::Fit;
use super::words::Words;

/// Costs are divided by this, so that the metre must settle an answer and not the model's habit.
const TEMPER: f32 = 2.0;
/// An answer that a line's rival fits dispute is not settled.
const LEAST_AGREEMENT: f32 = 0.85;

/// The answer to one question about one letter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Answer {
    /// In [`Words::words`].
    pub word: usize,
    pub question: Question,
    pub letter: usize,
    pub yes: bool,
}

/// The answers that one fit gives, in the order of the words.
pub(crate) fn of_fit(words: &Words, fit: &Fit) -> Vec<Answer> {
    let mut answers = Vec::with_capacity(fit.steps.len());
    for steps in fit.steps.chunk_by(|a, b| a.word == b.word) {
        let word = steps[0].word;
        let choices = words.speech.ways[steps[0].way].choices;
        for (question, asked, chosen) in [
            (Question::Consonant, choices.maybe_consonant, choices.consonant),
            (Question::Joined, choices.maybe_joined, choices.joined),
        ] {
            let letters = asked.iter();
            answers.extend(letters.map(|letter| Answer {
                word,
                question,
                letter,
                yes: chosen.has(letter),
            }));
        }
        for step in steps.iter().filter(|step| step.sounding.is_own) {
            let letter = words.speech.nuclei[step.nucleus].letters.start.into();
            let yes = step.sounding.quantity == Quantity::Long;
            answers.push(Answer { word, question: Question::Long, letter, yes });
        }
    }
    answers
}

/// The answers on which a line's fits agree.
pub(crate) fn settled(line: &Line) -> Vec<Answer> {
    let Some((best, rivals)) = line.fits.split_first() else { return Vec::new() };
    let mut answers = of_fit(&line.words, best);
    // Each rival's answers, and its likelihood where the best fit's is one.
    let rivals: Vec<(Vec<Answer>, f32)> = rivals
        .iter()
        .map(|fit| (of_fit(&line.words, fit), ((best.cost - fit.cost) / TEMPER).exp()))
        .collect();
    let total = 1.0 + rivals.iter().map(|(_, likelihood)| likelihood).sum::<f32>();
    answers.retain(|answer| {
        let against = rivals.iter().filter(|(theirs, _)| !theirs.contains(answer));
        against.map(|(_, likelihood)| likelihood).sum::<f32>() <= (1.0 - LEAST_AGREEMENT) * total
    });
    answers
}
