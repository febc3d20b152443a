//! The links between the words in and beside one target and the words of all the sources.
//!
//! The sources' words are taken in their order, and each candidate for a word's lemma becomes a
//! link. So the links of one passage, and those of one phrase, lie together.

use std::cmp::Reverse;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::sources::Inverted;
use super::target::{END, HybridTarget, value_of, with_words};
use crate::algebra::true_positions;
use crate::features::kernel::prefetch;
use crate::rank::evidence::{LemmaMatch, Link, WordPair};
use crate::rank::grams::prefetch_start;
use crate::rank::text::{Line, Text};
use crate::store::BitSet;

/// A word is fetched into the cache so many before its turn.
const LOOK_AHEAD: usize = 12;

/// A source passage's links with the words of the target line itself.
#[derive(Clone, Copy, Default)]
pub(super) struct LineLinks {
    /// The position of the best in [`Links::all`].
    pub best: u32,
    pub best_value: f32,
    pub total_value: f32,
    pub count: u32,
}

impl LineLinks {
    /// Counts a link if `is_in_line`, without a branch.
    #[inline(always)]
    fn note(&mut self, position: u32, value: f32, is_in_line: bool) {
        let is_best = is_in_line & (value > self.best_value);
        (self.best, self.best_value) =
            select_unpredictable(is_best, (position, value), (self.best, self.best_value));
        self.total_value += value * f32::from(is_in_line);
        self.count += u32::from(is_in_line);
    }
}

pub(super) struct Links {
    /// In the order of the sources' words.
    pub all: Vec<Link>,
    /// The next three have an entry for each passage of the sources' text. This has where its links
    /// start, and one more.
    starts: Vec<u32>,
    pub with_line: Vec<LineLinks>,
    /// Which of the lemmas around the target it has.
    pub masks: Vec<u64>,
}

impl Links {
    pub fn new(target: &HybridTarget, sources: &Text, inverted: Option<&Inverted>) -> Links {
        let passages = sources.passage_count();
        let mut links = Links {
            all: Vec::new(),
            starts: vec![0; passages + 1],
            with_line: vec![LineLinks::default(); passages],
            masks: vec![0; passages],
        };
        match inverted {
            Some(inverted) => links.find_by_lists(target, sources, inverted),
            None => links.find_word_by_word(target, sources),
        }
        // So far these are each passage's count.
        let mut total = 0;
        for start in &mut links.starts {
            total += *start;
            *start = total;
        }
        links
    }

    fn find_word_by_word(&mut self, target: &HybridTarget, sources: &Text) {
        for word in true_positions(sources.tokens.iter().map(|token| target.may_link(token))) {
            let token = &sources.tokens[word as usize];
            let used = target.by_lemma.get(&token.lemma);
            let may_be_homograph = target.by_form.get(&token.form).is_some_and(|own| {
                own.iter().any(|&it| target.side().token(it).lemma != token.lemma)
            });
            if used.is_some() || may_be_homograph {
                self.masks[token.passage as usize] |= used.map_or(0, |used| used.bit);
                let first = used.map_or(END, |used| used.first);
                self.add_word(target, sources, word, first, may_be_homograph);
            }
        }
    }

    fn find_by_lists(&mut self, target: &HybridTarget, sources: &Text, inverted: &Inverted) {
        let mut linked = BitSet::new(sources.tokens.len());
        let mut lists = Vec::new();
        for (&lemma, used) in &target.by_lemma {
            let uses = inverted.uses_of(lemma);
            if used.first != END && !uses.is_empty() {
                prefetch_start(uses);
                lists.push((used.first, uses));
            }
            if used.bit != 0 {
                uses.iter().for_each(|it| self.masks[it.passage as usize] |= used.bit);
            }
        }
        // One more than the position of each word's first candidate.
        let mut firsts = vec![0; sources.tokens.len()];
        for (first, uses) in lists {
            for used in uses {
                linked.insert(used.word);
                firsts[used.word as usize] = first + 1;
            }
        }
        let mut homographs = BitSet::new(sources.tokens.len());
        for own in target.by_form.values().flatten().map(|&word| target.side().token(word)) {
            inverted.homographs(own.form, own.lemma).for_each(|word| _ = homographs.insert(word));
        }
        linked.unite(&homographs);
        let words = Vec::from_iter(linked.iter());
        self.all.reserve(words.len() * 5 / 4);
        for (at, &word) in words.iter().enumerate() {
            if let Some(&soon) = words.get(at + LOOK_AHEAD) {
                prefetch(&sources.tokens[soon as usize]);
            }
            let first = u32::wrapping_sub(firsts[word as usize], 1);
            self.add_word(target, sources, word, first, homographs.contains(word));
        }
    }

    /// Adds the links of one word of the sources, those with the target's later words first.
    #[inline(always)]
    fn add_word(
        &mut self,
        target: &HybridTarget,
        sources: &Text,
        word: u32,
        candidate: u32,
        may_be_homograph: bool,
    ) {
        let source = &sources.tokens[word as usize];
        let own = target.side();
        let link = |at: u32, lemmas: LemmaMatch, value: f32| {
            let words = WordPair { lemmas: &lemmas, target: own.token(at), source };
            Link {
                target: at,
                source: word,
                value: with_words(value, &words, target.weights),
                lemmas,
            }
        };
        let chain = std::iter::successors(target.candidates.get(candidate as usize), |it| {
            target.candidates.get(it.next as usize)
        });
        let by_lemma = chain.map(|found| link(found.word, found.lemmas, found.value));
        let (with_line, count) = (
            &mut self.with_line[source.passage as usize],
            &mut self.starts[source.passage as usize + 1],
        );
        let mut add = |link: Link| {
            let is_in_line = own.line.words.contains(&(link.target as usize));
            with_line.note(self.all.len() as u32, link.value, is_in_line);
            *count += 1;
            self.all.push(link);
        };
        if !may_be_homograph {
            for link in by_lemma {
                add(link);
            }
            return;
        }
        let spelt_alike = target.by_form.get(&source.form).into_iter().flatten();
        let by_form =
            spelt_alike.filter(|&&at| own.token(at).lemma != source.lemma).filter_map(|&at| {
                let [a, b] =
                    [own.token(at), source].map(|it| target.model.lemma(it.lemma).rarity());
                let lemmas = LemmaMatch::same(a.min(b));
                let value = value_of(&lemmas, target.weights);
                (value > 0.0).then(|| link(at, lemmas, value))
            });
        let mut links: Vec<Link> = by_form.chain(by_lemma).collect();
        links.sort_by_key(|link| Reverse(link.target));
        links.into_iter().for_each(add);
    }

    /// The positions in `all` of a source's links, those with the target's neighbours included.
    #[inline(always)]
    pub fn positions(&self, source: &Line) -> Range<usize> {
        self.starts[source.passage] as usize..self.starts[source.passage + 1] as usize
    }
}
