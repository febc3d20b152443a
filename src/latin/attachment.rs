//! A word's place in its sentence's tree, and the trees that a row of words makes.

use std::ops::Range;

use super::deprel::Deprel;
use super::morph::Dependency;

/// A word's head and its relation to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Attachment {
    /// How many words further on the head stands, counted across passages. Zero for a root.
    pub head: i16,
    pub deprel: Deprel,
}

impl Attachment {
    pub const ROOT: Attachment = Attachment { head: 0, deprel: Deprel::Root };

    /// Of the word `at` to the word `head`. None if they are too far apart.
    pub fn between(at: usize, head: usize, deprel: Deprel) -> Option<Attachment> {
        Some(Attachment { head: i16::try_from(head as isize - at as isize).ok()?, deprel })
    }

    /// As a file gives it. A relation that UD lacks becomes `dep`.
    pub fn given(dependency: &Dependency) -> Option<Attachment> {
        let head = i16::try_from(dependency.head).ok()?;
        let deprel = Deprel::parse(&dependency.relation).filter(|&it| it != Deprel::Root);
        let attachment = Attachment { head, deprel: deprel.unwrap_or(Deprel::Dep) };
        Some(if head == 0 { Attachment::ROOT } else { attachment })
    }

    pub fn to_dependency(self) -> Dependency {
        Dependency { head: self.head.into(), relation: self.deprel.name().to_owned() }
    }

    /// Where the head of the word `at` stands among `count` words. None for a root, and for a head
    /// that is not among them.
    pub fn head_among(self, at: usize, count: usize) -> Option<usize> {
        at.checked_add_signed(self.head.into()).filter(|&head| head != at && head < count)
    }

    /// Whether the word `at` has a head that is not among `count` words.
    pub fn leaves(self, at: usize, count: usize) -> bool {
        self.head != 0 && self.head_among(at, count).is_none()
    }
}

/// Cuts a row of words wherever no attachment crosses. Each piece is as a rule one sentence.
pub(crate) fn connected_runs(words: &[Option<Attachment>]) -> Vec<Range<usize>> {
    // For each word, the last word that an attachment starting there reaches.
    let mut reach: Vec<usize> = (0..words.len()).collect();
    for (at, word) in words.iter().enumerate() {
        if let Some(head) = word.and_then(|word| word.head_among(at, words.len())) {
            reach[at.min(head)] = reach[at.min(head)].max(at.max(head));
        }
    }
    let mut runs = Vec::new();
    let mut start = 0;
    let mut last = 0;
    for (at, reach) in reach.into_iter().enumerate() {
        last = last.max(reach);
        if at == last {
            runs.push(start..at + 1);
            start = at + 1;
        }
    }
    runs
}

/// Takes away each attachment whose head is not among the words, and one of each circle.
pub(crate) fn drop_unsound(words: &mut [Option<Attachment>]) {
    const UNSEEN: usize = usize::MAX;
    // For each word, the one from which it was first reached by going from head to head.
    let mut reached_from = vec![UNSEEN; words.len()];
    for start in 0..words.len() {
        let mut at = start;
        while reached_from[at] == UNSEEN {
            reached_from[at] = start;
            let Some(word) = words[at].filter(|word| word.head != 0) else { break };
            match word.head_among(at, words.len()) {
                Some(head) if reached_from[head] != start => at = head,
                _ => words[at] = None,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(heads: &[i16]) -> Vec<Option<Attachment>> {
        heads.iter().map(|&head| Some(Attachment { head, deprel: Deprel::Dep })).collect()
    }

    #[test]
    fn runs_end_where_nothing_crosses() {
        assert_eq!(connected_runs(&row(&[2, 0, -1, 0, 1, 0, 9])), [0..3, 3..4, 4..6, 6..7]);
    }

    #[test]
    fn circles_and_heads_outside_are_dropped() {
        let mut words = row(&[-1, 1, 1, -2, -1, 0, 1]);
        drop_unsound(&mut words);
        let kept: Vec<bool> = words.iter().map(Option::is_some).collect();
        assert_eq!(kept, [false, true, true, false, true, true, false]);
    }
}
