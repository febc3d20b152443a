//! Verses that take more than one line: long ones that were turned over, and those that two
//! speakers share. Between two numbers of the margin it is known how many lines are too many, and
//! the likeliest are joined to the lines above them.

use super::verse::Verse;
use crate::corpus::reading::Warnings;

/// Numbers further apart than this say too little about the lines between them.
const LONGEST_STRETCH: usize = 40;

/// The verses after one number of the margin, up to the next, and how many of them are too many.
struct Stretch {
    length: usize,
    surplus: i64,
}

fn stretches(verses: &[Verse]) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    let mut start = 0;
    let mut last = 0;
    for (end, verse) in (1..).zip(verses) {
        let Some(mark) = &verse.mark else { continue };
        let length = end - start;
        let counted = i64::from(mark.number.value) - last;
        // A verse with a letter is one more than the numbers count.
        let expected = counted + i64::from(mark.number.letter.is_some());
        let is_telling = counted > 0 && length <= LONGEST_STRETCH;
        let surplus = if is_telling { length as i64 - expected } else { 0 };
        stretches.push(Stretch { length, surplus });
        start = end;
        last += counted;
    }
    stretches
}

/// Whether so many stretches have lines to spare that misplaced numbers are not the cause.
pub(super) fn are_common(sections: &[Vec<Verse>]) -> bool {
    let stretches: Vec<Stretch> = sections.iter().flat_map(|verses| stretches(verses)).collect();
    let over = stretches.iter().filter(|stretch| stretch.surplus > 0).count();
    let under = stretches.iter().filter(|stretch| stretch.surplus < 0).count();
    over > 2 * under + 1 && over * 7 >= stretches.len()
}

pub(super) fn join(verses: Vec<Verse>, warnings: &mut Warnings) -> Vec<Verse> {
    let stretches = stretches(&verses);
    let mut rest = verses.into_iter();
    let mut joined: Vec<Verse> = Vec::new();
    for (at, stretch) in stretches.iter().enumerate() {
        // The verse above the stretch may be the one that runs over.
        let start = joined.len().saturating_sub(1);
        joined.extend(rest.by_ref().take(stretch.length));
        // A number that is set a line too low leaves the next stretch a line short.
        let owed = stretches.get(at + 1).map_or(0, |next| next.surplus.clamp(-1, 0));
        for _ in 0..stretch.surplus + owed {
            let Some(second) = likeliest_turnover(&joined[start..]) else { break };
            let turnover = joined.remove(start + second);
            joined[start + second - 1].append(turnover, warnings);
        }
    }
    joined.extend(rest);
    joined
}

/// The line that is most like the end of the one above: short, and set unlike the others.
fn likeliest_turnover(verses: &[Verse]) -> Option<usize> {
    let widest = verses.iter().map(Verse::width).max()?;
    let indented = verses.iter().filter(|verse| verse.indented).count() * 2 > verses.len();
    let possible = (1..verses.len()).filter(|&at| {
        let first = &verses[at - 1];
        let second = &verses[at];
        let fits =
            second.width() * 5 <= widest * 3 || (first.width() + second.width()) * 3 <= widest * 4;
        fits && second.lacunae == 0 && (first.mark.is_none() || second.mark.is_none())
    });
    possible.min_by_key(|&at| {
        let first = &verses[at - 1];
        let second = &verses[at];
        let objections = [first.mark.is_some(), second.indented == indented, second.opens];
        first.width()
            + 2 * second.width()
            + widest * objections.iter().filter(|&&it| it).count() / 2
    })
}
