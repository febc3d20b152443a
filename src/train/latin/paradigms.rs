//! Finds the lemmas that the editions bear out, though no annotator has met them.
//!
//! `monachorum` alone could be from *monachorus*. But the editions also print `monachi`, `monacho`
//! and `monachis`, which only *monachus* explains too. So each printed form shares one vote among
//! the lemmas that the dictionary or a guess gives it. It then votes again, leaning to the lemmas
//! that other forms voted for.

use rustc_hash::FxHashMap;

use crate::latin::lexicon::Lexicon;

const ROUNDS: usize = 3;
/// The votes that a lemma is credited with before any other form bears it out.
const BENEFIT_OF_DOUBT: f32 = 0.2;
/// A lemma with fewer votes is no better known than any guess.
const LEAST_VOTES: f32 = 1.4;

/// One form's vote for one lemma.
struct Vote {
    lemma: usize,
    plausibility: f32,
    share: f32,
}

/// Lemmas, each with about twice the number of its forms among `keys`.
pub(super) fn borne_out(keys: &[String], lexicon: &Lexicon) -> Vec<(String, u32)> {
    let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
    let mut ballots: Vec<Vec<Vote>> = Vec::with_capacity(keys.len());
    for key in keys {
        let mut ballot: Vec<Vote> = Vec::new();
        for proposal in lexicon.unattested_readings(key) {
            let next = numbers.len();
            let lemma = *numbers.entry(proposal.lemma).or_insert(next);
            let plausibility = if proposal.guess_share > 0.0 { proposal.guess_share } else { 1.0 };
            match ballot.iter_mut().find(|vote| vote.lemma == lemma) {
                Some(vote) => vote.plausibility = (vote.plausibility + plausibility).min(1.0),
                None => ballot.push(Vote { lemma, plausibility, share: 0.0 }),
            }
        }
        ballots.push(ballot);
    }
    let mut totals = vec![0.0; numbers.len()];
    for _ in 0..ROUNDS {
        totals = vote_again(&mut ballots, &totals);
    }
    let lemmas = numbers.into_iter().filter(|&(_, number)| totals[number] >= LEAST_VOTES);
    lemmas.map(|(lemma, number)| (lemma, (2.0 * totals[number]).round() as u32)).collect()
}

/// Shares each vote out anew, and returns the new totals.
fn vote_again(ballots: &mut [Vec<Vote>], totals: &[f32]) -> Vec<f32> {
    let mut new_totals = vec![0.0; totals.len()];
    for ballot in ballots {
        for vote in ballot.iter_mut() {
            let from_others = (totals[vote.lemma] - vote.share).max(0.0);
            vote.share = vote.plausibility * (from_others + BENEFIT_OF_DOUBT);
        }
        let sum: f32 = ballot.iter().map(|vote| vote.share).sum();
        for vote in ballot {
            vote.share /= sum;
            new_totals[vote.lemma] += vote.share;
        }
    }
    new_totals
}
