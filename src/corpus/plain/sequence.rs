//! The most consistent numbering among numbers that may or may not belong to it.
//!
//! Each candidate has a weight for how much it looks like one of the series, and each step from
//! one number to the next has a score for how well it counts on. The best subsequence is found
//! by dynamic programming. A step depends only on the two values, so it is enough to remember the
//! best sequence that ends in each value, and the work is linear.

use rustc_hash::FxHashMap;

use super::number::Number;

/// The score for counting on by one. All weights are on this scale.
pub(super) const NEXT: i32 = 6;
/// The weight of a candidate that is kept wherever it stands.
pub(super) const CERTAIN: i32 = 4 * NEXT;
/// The score for starting at 1.
pub(super) const FIRST: i32 = 4;
const SHORT_GAP: i32 = 1;
const JUMP: i32 = -NEXT;
/// Less than five, so that the numbers of a margin make no sequence.
const LONGEST_SHORT_GAP: u32 = 4;

pub(super) struct Candidate {
    /// The caller's name for it.
    pub id: usize,
    pub number: Number,
    pub weight: i32,
    /// The score if the sequence starts here.
    pub as_first: i32,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Member {
    pub id: usize,
    pub number: Number,
    pub step: Succession,
}

/// How a member follows the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Succession {
    Regular,
    /// Its number fitted neither neighbour, and is now the one between theirs.
    Mended,
    Skips,
    GoesBack,
}

#[derive(Default)]
pub(super) struct Sequence {
    pub score: i64,
    pub members: Vec<Member>,
}

impl Sequence {
    /// Adds a sequence that starts afresh after this one.
    pub fn extend(&mut self, next: Sequence) {
        self.score += next.score;
        self.members.extend(next.members);
    }
}

fn step_score(from: Number, to: Number) -> i32 {
    match to.value.checked_sub(from.value) {
        Some(0) if to > from => NEXT,
        Some(1) => NEXT,
        Some(2..=LONGEST_SHORT_GAP) => SHORT_GAP,
        _ => JUMP,
    }
}

pub(super) fn most_consistent(candidates: &[Candidate]) -> Sequence {
    // For each candidate, the score of the best sequence that ends in it, and its last but one.
    let mut endings: Vec<(i64, Option<usize>)> = Vec::with_capacity(candidates.len());
    let mut best_of_value: FxHashMap<u32, usize> = FxHashMap::default();
    let mut best: Option<usize> = None;
    for (at, candidate) in candidates.iter().enumerate() {
        let value = candidate.number.value;
        let near = value.saturating_sub(LONGEST_SHORT_GAP)..=value;
        let mut ending = (i64::from(candidate.as_first), None);
        for before in near.filter_map(|value| best_of_value.get(&value).copied()).chain(best) {
            let step = step_score(candidates[before].number, candidate.number);
            let score = endings[before].0 + i64::from(step);
            if score >= ending.0 {
                ending = (score, Some(before));
            }
        }
        ending.0 += i64::from(candidate.weight);
        if best_of_value.get(&value).is_none_or(|&rival| ending.0 > endings[rival].0) {
            best_of_value.insert(value, at);
        }
        if ending.0 > best.map_or(0, |rival| endings[rival].0) {
            best = Some(at);
        }
        endings.push(ending);
    }
    let mut members: Vec<Member> = std::iter::successors(best, |&at| endings[at].1)
        .map(|at| Member {
            id: candidates[at].id,
            number: candidates[at].number,
            step: Succession::Regular,
        })
        .collect();
    members.reverse();
    judge_steps(&mut members);
    Sequence { score: best.map_or(0, |at| endings[at].0), members }
}

fn judge_steps(members: &mut [Member]) {
    for at in 1..members.len() {
        let before = members[at - 1].number;
        let after = members.get(at + 1).map(|member| member.number);
        let member = &mut members[at];
        if step_score(before, member.number) == NEXT {
            continue;
        }
        if after == Some(Number::from(before.value + 2)) {
            member.number = Number::from(before.value + 1);
            member.step = Succession::Mended;
        } else {
            member.step =
                if member.number > before { Succession::Skips } else { Succession::GoesBack };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(values: &[u32], weight: i32) -> Vec<(usize, u32)> {
        let candidates: Vec<_> = (0..)
            .zip(values)
            .map(|(id, &value)| Candidate { id, number: value.into(), weight, as_first: 0 })
            .collect();
        let members = most_consistent(&candidates).members;
        members.iter().map(|member| (member.id, member.number.value)).collect()
    }

    #[test]
    fn doubtful_numbers_must_count_on_and_certain_ones_are_mended() {
        assert_eq!(chosen(&[100, 1, 50, 2, 300, 3], -1), [(1, 1), (3, 2), (5, 3)]);
        assert_eq!(chosen(&[5, 10, 15], -1), []);
        assert_eq!(chosen(&[7, 80, 9], CERTAIN), [(0, 7), (1, 8), (2, 9)]);
    }
}
