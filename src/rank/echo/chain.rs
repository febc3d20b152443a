//! Finds the shared words that make one borrowing.
//!
//! In the windows of two passages, any two content words of one lemma or one spelling are a *link*,
//! which is worth more the rarer they are. Starting from a link between the two passages
//! themselves, the spans grow greedily: each round takes the link whose worth most exceeds the cost
//! of the words that must be passed to reach it, in both texts, and of any stop among them. A rare
//! word is thus fetched from two lines away, and a common one only from next door. Small words join
//! where they stand beside a link in both. The best of a few starts wins.

use std::ops::Range;

use super::window::{LONGEST, Window, is_initial};
use crate::rank::model::{Key, Model};
use crate::rank::text::Token;

/// What a link costs for each word by which it widens either span.
const COST_PER_WORD: f32 = 0.04;

/// What it costs to reach into another sentence, in either text.
const COST_OF_STOP: f32 = 0.4;

/// However far apart, all that two passages of so few words share belongs to their parallel.
const SHORT: usize = 14;

/// So many links are tried as the start.
const STARTS: usize = 3;

/// Two words, by their positions in the target's text and in the source's.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub words: [usize; 2],
    pub worth: f32,
}

/// Some links, no two of which have one word.
pub(super) struct Chain {
    pub links: Vec<Link>,
    /// The words from the first link to the last, in each text.
    pub extents: [Range<usize>; 2],
    pub worth: f32,
}

impl Chain {
    fn of(link: Link) -> Chain {
        Chain { links: vec![link], extents: link.words.map(|at| at..at + 1), worth: link.worth }
    }

    fn is_free(&self, [target, source]: [usize; 2]) -> bool {
        self.links.iter().all(|link| link.words[0] != target && link.words[1] != source)
    }

    fn extents_with(&self, words: [usize; 2]) -> [Range<usize>; 2] {
        [0, 1].map(|side| {
            let Range { start, end } = self.extents[side];
            start.min(words[side])..end.max(words[side] + 1)
        })
    }

    fn gain_from(&self, link: &Link, windows: &Windows) -> f32 {
        link.worth + windows.cost(&self.extents) - windows.cost(&self.extents_with(link.words))
    }

    fn push(&mut self, link: Link, gain: f32) {
        self.worth += gain.max(0.0);
        self.extents = self.extents_with(link.words);
        self.links.push(link);
    }
}

/// The windows of the target and of one source.
pub(super) struct Windows<'a>(pub [Window<'a>; 2]);

impl Windows<'_> {
    pub fn tokens(&self, words: [usize; 2]) -> [&Token; 2] {
        [0, 1].map(|side| &self.0[side].text.tokens[words[side]])
    }

    pub fn is_spelt_alike(&self, words: [usize; 2]) -> bool {
        let [target, source] = self.tokens(words);
        target.form == source.form
    }

    fn is_within_lines(&self, words: [usize; 2]) -> bool {
        self.0.iter().zip(words).all(|(window, word)| window.line.words.contains(&word))
    }

    /// What spans of these words cost.
    fn cost(&self, extents: &[Range<usize>; 2]) -> f32 {
        let costs = self.0.iter().zip(extents).map(|(window, words)| {
            let sentence = window.text.words(window.line.sentence.clone());
            let stops = u8::from(words.start < sentence.start) + u8::from(words.end > sentence.end);
            COST_PER_WORD * words.len() as f32 + COST_OF_STOP * f32::from(stops)
        });
        costs.sum()
    }

    fn grown(&self, start: Link, links: &[Link]) -> Chain {
        let are_short = self.0.iter().all(|window| window.line.words.len() <= SHORT);
        let mut chain = Chain::of(start);
        loop {
            let gains = links.iter().map(|link| (chain.gain_from(link, self), *link));
            let possible = gains.filter(|(gain, link)| {
                let mut sides = self.0.iter().zip(chain.extents_with(link.words));
                (*gain > 0.0 || (are_short && self.is_within_lines(link.words)))
                    && chain.is_free(link.words)
                    && sides.all(|(it, words)| it.passages_with(&words).len() <= LONGEST)
            });
            match possible.min_by(|a, b| b.0.total_cmp(&a.0)) {
                Some((gain, link)) => chain.push(link, gain),
                None => return chain,
            }
        }
    }

    /// Adds the words that run on from a link in both texts, letter for letter. `et` joins only
    /// between two others.
    fn add_small_words(&self, chain: &mut Chain) {
        let bounds = [0, 1].map(|side| {
            let window = &self.0[side];
            window.text.words(window.passages_with(&chain.extents[side]))
        });
        for (link, step) in (0..chain.links.len()).flat_map(|link| [(link, 1), (link, -1)]) {
            let next = |words: &[usize; 2]| Some(words.map(|at| at.wrapping_add_signed(step)));
            let is_shared = |words: &[usize; 2]| {
                (0..2).all(|side| bounds[side].contains(&words[side]))
                    && self.is_spelt_alike(*words)
            };
            let run = std::iter::successors(next(&chain.links[link].words), next);
            let mut run: Vec<[usize; 2]> = run.take_while(is_shared).collect();
            run.pop_if(|words| self.tokens(*words)[0].form == Key::of("et"));
            for words in run {
                if chain.is_free(words) && !is_initial(self.tokens(words)[0]) {
                    chain.push(Link { words, worth: 0.0 }, 0.0);
                }
            }
        }
    }

    /// Where no telling word is shared, two small ones in a row may still be a phrase: `quid tum`.
    pub fn small_phrase(&self) -> Option<Chain> {
        let [target, source] = self.0.each_ref().map(|window| window.line.words.clone());
        let pairs = target.flat_map(|own| source.clone().map(move |other| [own, other]));
        let is_word = |token: &Token| !is_initial(token) && token.form != Key::of("et");
        let starts = pairs.filter(|&it| self.is_spelt_alike(it) && is_word(self.tokens(it)[0]));
        let chains = starts.map(|words| {
            let mut chain = Chain::of(Link { words, worth: 0.0 });
            self.add_small_words(&mut chain);
            chain
        });
        chains.filter(|chain| chain.links.len() > 1).max_by_key(|chain| chain.links.len())
    }

    pub fn best_chain(&self, links: &[Link]) -> Option<Chain> {
        let mut starts = links.to_vec();
        starts.retain(|link| self.is_within_lines(link.words));
        starts.sort_by(|a, b| b.worth.total_cmp(&a.worth));
        let mut chains: Vec<Chain> = Vec::new();
        for start in starts {
            let is_tried = chains.iter().flat_map(|it| &it.links).any(|it| it.words == start.words);
            if !is_tried && chains.len() < STARTS {
                chains.push(self.grown(start, links));
            }
        }
        let mut best = chains.into_iter().min_by(|a, b| b.worth.total_cmp(&a.worth))?;
        self.add_small_words(&mut best);
        Some(best)
    }

    /// `links` are in the target's order.
    pub fn longest_verbatim(&self, links: &[Link]) -> usize {
        let alike = Vec::from_iter(links.iter().filter(|link| self.is_spelt_alike(link.words)));
        let runs = alike.chunk_by(|a, b| a.words.map(|at| at + 1) == b.words);
        runs.map(<[_]>::len).max().unwrap_or(0)
    }

    /// Each lemma counts once.
    pub fn passed_over(&self, mut links: Vec<Link>, chain: Option<&Chain>) -> [f32; 2] {
        /// Commoner words than this are shared by any two stretches.
        const COMMON: f32 = 0.6;
        let is_inside = |link: &Link| {
            (0..2).all(|side| {
                let window = &self.0[side];
                let passages = chain
                    .map_or(window.sentence.clone(), |it| window.passages_with(&it.extents[side]));
                passages.contains(&window.passage_of(link.words[side]))
            })
        };
        let lemma = |link: &Link| self.tokens(link.words)[0].lemma;
        links.retain(|link| {
            chain.iter().flat_map(|it| &it.links).all(|taken| lemma(taken) != lemma(link))
        });
        links.sort_by_key(|link| (lemma(link), !is_inside(link)));
        links.dedup_by_key(|link| lemma(link));
        let mut sums = [0.0; 2];
        for link in &links {
            sums[usize::from(!is_inside(link))] += (link.worth - COMMON).max(0.0);
        }
        sums
    }

    pub fn nearness(&self, model: &Model, chain: &Chain) -> f32 {
        /// So many words on each side of the shared ones are looked at, and so many in all.
        const BESIDE: usize = 4;
        const MOST: usize = 16;
        let [target, source] = [0, 1].map(|side| {
            let (window, extent) = (&self.0[side], &chain.extents[side]);
            let all = window.words();
            let near = extent.start.saturating_sub(BESIDE).max(all.start)
                ..all.end.min(extent.end + BESIDE);
            let free = near.filter(|&at| chain.links.iter().all(|link| link.words[side] != at));
            let lemmas = free.map(|at| model.lemma(window.text.tokens[at].lemma));
            Vec::from_iter(lemmas.filter(|lemma| lemma.rarity() > 0.0).take(MOST))
        });
        let best = target.iter().map(|own| {
            let others = source.iter().map(|it| own.nearness(it) * own.rarity().min(it.rarity()));
            others.fold(0.0, f32::max)
        });
        best.sum()
    }
}
