//! Lemmas that the surroundings of a target share with those of a source.

use std::ops::Range;

use super::hybrid::{Reason, Tally};
use super::lines::{Line, Lines, REACH};
use super::links::Relations;
use super::terms::Term;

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
    /// `masks` has the lemmas of each of the line's surroundings.
    #[inline]
    fn new(line: &Line, masks: &[u64]) -> Regions {
        let first = line.surroundings.start;
        let any = |passages: Range<usize>| {
            masks[passages.start - first..passages.end - first]
                .iter()
                .fold(0, |all, mask| all | mask)
        };
        let one = |at: usize| masks.get(at.wrapping_sub(first)).copied().unwrap_or(0);
        Regions {
            own: one(line.at),
            previous: one(line.at.wrapping_sub(1)),
            next: one(line.at + 1),
            ahead: any(line.at..line.sentence.end),
            behind: any(line.sentence.start..line.at + 1),
            all: any(line.surroundings.clone()),
        }
    }
}

pub(super) struct Support {
    /// The 64 lemmas nearest the target, the rarest first, as the targets number them.
    pub lemmas: Vec<u32>,
    rarities: [f32; 65],
    /// The summed rarities for each value of each byte of a mask.
    sums: Box<[[f32; 256]; 8]>,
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
        lemmas.sort_by(|&a, &b| rarity(b).total_cmp(&rarity(a)));
        let rarities: [f32; 65] =
            std::array::from_fn(|bit| lemmas.get(bit).map_or(0.0, |&lemma| rarity(lemma)));
        let mut sums = Box::new([[0.0; 256]; 8]);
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
        Support { lemmas, rarities, sums, target: Regions::new(line, &own), masks }
    }

    #[inline]
    fn sum(&self, mask: u64) -> f32 {
        let of = |byte: usize| self.sums[byte][usize::from((mask >> (8 * byte)) as u8)];
        ((of(0) + of(1)) + (of(2) + of(3))) + ((of(4) + of(5)) + (of(6) + of(7)))
    }

    #[inline]
    pub fn tally(&self, source: &Line, scale: f32, tally: &mut impl Tally) {
        let (a, b) = (&self.target, Regions::new(source, &self.masks[source.surroundings.clone()]));
        // What the lines themselves share has been counted as links.
        let beyond = !(a.own & b.own);
        let mut add = |term, mask: u64| {
            tally.add(term, self.sum(mask & beyond) * scale, Reason::Lemmas(mask & beyond));
        };
        add(Term::LineAndNext, a.own & b.next | a.next & b.own);
        add(Term::LineAndPrevious, a.own & b.previous | a.previous & b.own);
        add(Term::BothAdjacent, (a.previous | a.next) & (b.previous | b.next));
        add(Term::SentenceAhead, a.ahead & b.ahead);
        add(Term::SentenceBehind, a.behind & b.behind);
        add(Term::Surroundings, a.all & b.all);
        let shared = a.ahead & b.ahead;
        let second = (shared & shared.wrapping_sub(1)).trailing_zeros() as usize;
        tally.add(
            Term::SentencePair,
            self.rarities[second] * scale,
            Reason::Lemmas(shared & beyond),
        );
    }
}
