//! The texts that a model is asked about, and how they are cut into batches.

use std::collections::VecDeque;

use super::check::words_of;
use super::settings::ReplyForm;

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
            word_count: words_of(text).len(),
            copies: 1,
            bad_answers: 0,
            last_rejection: None,
        }
    }
}

/// A batch of long sentences is closed early, so that its reply has room. A user who asks for very
/// large batches gets more.
fn max_batch_words(size: usize, form: ReplyForm) -> usize {
    match form {
        ReplyForm::Trees => size.saturating_mul(20).max(400),
        // With the prompt and the reply, so many words stay inside a context of 4,096 tokens.
        ReplyForm::Words => size.saturating_mul(5).max(100),
    }
}

/// Takes the next request's passages off the queue: at least one, and at most `size`.
pub(super) fn next_batch<'a>(
    queue: &mut VecDeque<Question<'a>>,
    size: usize,
    form: ReplyForm,
) -> Vec<Question<'a>> {
    let max_words = max_batch_words(size, form);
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
        let sizes: Vec<_> =
            (0..4).map(|_| next_batch(&mut queue, 20, ReplyForm::Trees).len()).collect();
        assert_eq!(sizes, [2, 1, 1, 0]);
    }
}
