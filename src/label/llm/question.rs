//! The texts that a model is asked about, and how they are cut into batches.

use std::collections::VecDeque;

use crate::latin::tokens;

/// A batch of long sentences is closed early, so that its reply has room.
const MAX_BATCH_WORDS: usize = 400;

/// A user who asks for very large batches gets room for this many words a passage.
const WORDS_PER_PASSAGE: usize = 20;

/// One distinct text that needs a tree.
pub(super) struct Question<'a> {
    /// The passage's position in its document. A locus would not do: models turn `1.10` into `1.1`.
    pub id: String,
    pub text: &'a str,
    pub word_count: usize,
    /// How many passages of the document have this text.
    pub copies: usize,
    pub bad_answers: usize,
    pub last_rejection: Option<Rejection>,
}

/// An answer that did not pass, to be shown to the model.
pub(super) struct Rejection {
    pub output: Option<String>,
    pub reason: String,
}

impl<'a> Question<'a> {
    pub fn new(position: usize, text: &'a str) -> Question<'a> {
        Question {
            id: position.to_string(),
            text,
            word_count: tokens(text).len(),
            copies: 1,
            bad_answers: 0,
            last_rejection: None,
        }
    }
}

/// Takes the next request's passages off the queue: at least one, and at most `size`.
pub(super) fn next_batch<'a>(queue: &mut VecDeque<Question<'a>>, size: usize) -> Vec<Question<'a>> {
    let max_words = MAX_BATCH_WORDS.max(size.saturating_mul(WORDS_PER_PASSAGE));
    let mut words = 0;
    let mut count = 0;
    for question in queue.iter().take(size) {
        words += question.word_count;
        if words > max_words && count > 0 {
            break;
        }
        count += 1;
    }
    queue.drain(..count).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_passages_close_a_batch_early_and_a_huge_one_goes_alone() {
        let texts = ["et ".repeat(150), "et ".repeat(150), "et ".repeat(900), "et".to_owned()];
        let mut queue: VecDeque<_> = texts.iter().map(|text| Question::new(1, text)).collect();
        let sizes: Vec<_> = (0..4).map(|_| next_batch(&mut queue, 20).len()).collect();
        assert_eq!(sizes, [2, 1, 1, 0]);
    }
}
