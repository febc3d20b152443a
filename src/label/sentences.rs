//! Finds the sentences in a run of passages, and makes each one whole tree.
//!
//! A selection may start or end inside a sentence, an emendation leaves words without a head, and an
//! imported sentence may have several roots. CoNLL-U allows none of this.

use std::ops::Range;

use super::passage::Passage;
use crate::latin::{Attachment, Deprel, Pause, connected_runs, drop_unsound, tokens};

/// What decides whether a sentence may end after a word.
struct WordEnd {
    is_stop: bool,
    ends_passage: bool,
    /// Whether any word of its passage has a head or is a root.
    is_parsed: bool,
}

/// The sentences of passages that follow each other in one work, as ranges of their words. A word
/// that lacks its head is hung on the root, as `dep`. A passage without any syntax stays so.
pub(crate) fn make_whole_sentences(passages: &mut [Passage]) -> Vec<Range<usize>> {
    let ends: Vec<WordEnd> = passages.iter().flat_map(word_ends).collect();
    let mut attachments: Vec<_> = passages.iter().flat_map(Passage::attachments).collect();
    drop_unsound(&mut attachments);
    let mut sentences: Vec<Range<usize>> = Vec::new();
    let mut last_has_root = false;
    for run in connected_runs(&attachments) {
        let has_root = attachments[run.clone()].contains(&Some(Attachment::ROOT));
        let goes_on = run.start.checked_sub(1).is_some_and(|before| {
            if !ends[before].is_parsed || !ends[run.start].is_parsed {
                return !ends[before].ends_passage;
            }
            !(ends[before].is_stop || has_root && last_has_root)
        });
        last_has_root = has_root || goes_on && last_has_root;
        match sentences.last_mut().filter(|_| goes_on) {
            Some(last) => last.end = run.end,
            None => sentences.push(run),
        }
    }
    for sentence in sentences.iter().filter(|&it| ends[it.clone()].iter().any(|end| end.is_parsed))
    {
        hang_on_one_root(&mut attachments[sentence.clone()]);
    }
    let mut rest = attachments.into_iter();
    for passage in passages {
        passage.set_attachments(rest.by_ref().take(passage.words.len()));
    }
    sentences
}

fn word_ends(passage: &Passage) -> Vec<WordEnd> {
    let is_parsed = passage.attachments().any(|attachment| attachment.is_some());
    let printed = tokens(&passage.text);
    let ends = (0..passage.words.len()).map(|at| {
        let next = printed.get(at + 1).map_or(passage.text.len(), |next| next.span.start);
        let pause =
            printed.get(at).map(|it| Pause::after(&it.form, &passage.text[it.span.end..next]));
        let ends_passage = at + 1 == passage.words.len();
        WordEnd { is_stop: pause == Some(Pause::Stop), ends_passage, is_parsed }
    });
    ends.collect()
}

fn hang_on_one_root(sentence: &mut [Option<Attachment>]) {
    let own_root = sentence.iter().position(|&word| word == Some(Attachment::ROOT));
    let Some(root) = own_root.or(sentence.iter().position(Option::is_none)) else { return };
    for (at, word) in sentence.iter_mut().enumerate() {
        *word = match *word {
            _ if at == root => Some(Attachment::ROOT),
            None => Attachment::between(at, root, Deprel::Dep),
            Some(Attachment::ROOT) => Attachment::between(at, root, Deprel::Parataxis),
            attached => attached,
        };
    }
}
