//! Lemmas that the surroundings of a target share with those of a source.

use super::hybrid::{Reason, Tally};
use super::lines::{Line, Lines, REACH};
use super::links::Relations;
use super::terms::Term;

/// Rarities are summed as whole numbers of these parts.
const STEPS: f32 = 80.0;

/// Which of the target's lemmas stand in each region around a line, a bit for each.
struct Regions {
    own: u64,
    previous: u64,
    next: u64,
    /// The sentence from the line on, and up to it.
    ahead: u64,
    behind: u64,
    all: u64,
}

impl Regions {
    /// `masks` has the lemmas of each of the line's surroundings, and its own at `at`.
    #[inline(always)]
    fn new(line: &Line, at: usize, masks: &[u64]) -> Regions {
        let first = line.surroundings.start;
        let (start, last) = (line.sentence.start - first, line.sentence.end - 1 - first);
        let (mut ahead, mut behind, mut all) = (masks[at], masks[at], masks[at]);
        // Loops of one length, since a sentence's cannot be predicted.
        for step in 1..=REACH {
            ahead |= masks[last.min(at + step)];
            behind |= masks[start.max(at.saturating_sub(step))];
            all |= masks[at.saturating_sub(step)] | masks[(masks.len() - 1).min(at + step)];
        }
        let one = |at: usize| masks.get(at).copied().unwrap_or(0);
        Regions {
            own: masks[at],
            previous: one(at.wrapping_sub(1)),
            next: one(at + 1),
            ahead,
            behind,
            all,
        }
    }
}

pub(super) struct Support {
    /// The 64 lemmas nearest the target, the nearest first, as the targets number them.
    pub lemmas: Vec<u32>,

    /// The summed rarities for each value of each byte of a mask.
    sums: Box<[[u32; 256]; 8]>,
    target: Regions,
    /// For each passage that the sources hold, which of the lemmas it has.
    masks: Vec<u64>,
}

impl Support {
    pub fn new(
        (targets, sources): (&Lines, &Lines),
        relations: &Relations,
        line: &Line,
    ) -> Support {
        let rarity = |lemma: u32| targets.lemmas[lemma as usize].rarity;
        let lemmas_of =
            |at: usize| targets.tokens[targets.words(at..at + 1)].iter().map(|token| token.lemma);
        let mut nearest: Vec<usize> = line.surroundings.clone().collect();
        nearest.sort_by_key(|&at| (at.abs_diff(line.at), at < line.at));
        let mut lemmas = Vec::new();
        for lemma in nearest.into_iter().flat_map(lemmas_of) {
            if lemmas.len() < 64 && rarity(lemma) > 0.0 && !lemmas.contains(&lemma) {
                lemmas.push(lemma);
            }
        }
        let rarities: [u32; 64] = std::array::from_fn(|bit| {
            lemmas.get(bit).map_or(0, |&lemma| (rarity(lemma) * STEPS).round() as u32)
        });
        let mut sums = Box::new([[0; 256]; 8]);
        for (byte, sums) in sums.iter_mut().enumerate() {
            for bits in 1..256usize {
                sums[bits] =
                    sums[bits & (bits - 1)] + rarities[byte * 8 + bits.trailing_zeros() as usize];
            }
        }

        let mut own = [0; 2 * REACH + 1];
        for (mask, at) in own.iter_mut().zip(line.surroundings.clone()) {
            let bits = lemmas_of(at).filter_map(|lemma| lemmas.iter().position(|&l| l == lemma));
            *mask = bits.fold(0, |mask, bit| mask | 1 << bit);
        }
        let mut masks = vec![0; sources.starts.len()];
        for (bit, &lemma) in lemmas.iter().enumerate() {
            let passages =
                relations.lemmas[lemma as usize].map(|lemma| &relations.passages[lemma as usize]);
            passages.into_iter().flatten().for_each(|&at| masks[at as usize] |= 1 << bit);
        }
        Support {
            lemmas,
            sums,
            target: Regions::new(
                line,
                line.at - line.surroundings.start,
                &own[..line.surroundings.len()],
            ),
            masks,
        }
    }

    /// Adds a term for the lemmas in the low `BYTES` of a mask.
    #[inline(always)]
    fn add<const BYTES: usize>(&self, term: Term, mask: u64, scale: f32, tally: &mut impl Tally) {
        let mask = mask & u64::MAX >> (64 - 8 * BYTES);
        let mut sum = 0;
        for byte in 0..BYTES {
            sum += self.sums[byte][usize::from((mask >> (8 * byte)) as u8)];
        }
        tally.add(term, sum as i32 as f32 * (scale / STEPS), Reason::Lemmas(mask));
    }

    #[inline(always)]
    pub fn tally(&self, source: &Line, scale: f32, tally: &mut impl Tally) {
        let (a, masks) = (&self.target, &self.masks[source.surroundings.clone()]);
        // The same twice, so that the usual case is compiled for its one length.
        let b = match <&[u64; 2 * REACH + 1]>::try_from(masks) {
            Ok(masks) => Regions::new(source, REACH, masks),
            Err(_) => Regions::new(source, source.at - source.surroundings.start, masks),
        };
        // What the lines themselves share has been counted as links.
        let beyond = !(a.own & b.own);
        // The lemmas of three lines of verse fit in the first three bytes.

        let next = a.own & b.next | a.next & b.own;
        let previous = a.own & b.previous | a.previous & b.own;
        let adjacent = (a.previous | a.next) & (b.previous | b.next);
        self.add::<3>(Term::LineAndNext, next & beyond, scale, tally);
        self.add::<3>(Term::LineAndPrevious, previous & beyond, scale, tally);
        self.add::<3>(Term::BothAdjacent, adjacent & beyond, scale, tally);
        self.add::<8>(Term::SentenceAhead, a.ahead & b.ahead & beyond, scale, tally);
        self.add::<8>(Term::SentenceBehind, a.behind & b.behind & beyond, scale, tally);
        self.add::<8>(Term::Surroundings, a.all & b.all & beyond, scale, tally);
    }
}
