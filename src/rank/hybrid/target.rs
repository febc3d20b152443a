//! A line that is ready to be scored with any sources.
//!
//! Comparing each word with each would be far too slow, so the work goes by lemma. Each word in and
//! beside the line lists the lemmas that it matches, and these *candidates* are filed under those
//! lemmas. A source's word then finds its links by one look in that table.
//!
//! An echo seldom keeps to one line, so shared words nearby support it. The 64 lemmas nearest the
//! line get a bit each, and a passage becomes a mask of those that it has. The lemmas of a region,
//! such as "the next line" or "the rest of the sentence", are then the OR of a few masks, and what two
//! regions share is one AND. The summed rarity of a mask is looked up a byte at a time.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::label::Passage;
use crate::rank::evidence::{LemmaMatch, Regions, Side, WordPair};
use crate::rank::grams::{Gram, GramBag};
use crate::rank::model::{Key, Model};
use crate::rank::relatives::Relatives;
use crate::rank::spelling::{add_letter_grams, fingerprint, word_pair_gram};
use crate::rank::terms::{self, PerTerm};
use crate::rank::text::{Asked, Line, Text, Token, Topics};
use crate::store::Store;

/// Ends a chain of candidates.
pub(super) const END: u32 = u32::MAX;
/// Rarities are summed as whole numbers of these parts.
pub(super) const STEPS_PER_RARITY: f32 = 80.0;

/// A set of keys that may take others for its own, but is much quicker to ask than a table.
struct Sieve([u64; Sieve::WORDS]);

impl Sieve {
    const WORDS: usize = 512;

    fn of(keys: impl Iterator<Item = Key>) -> Sieve {
        let mut words = [0; Sieve::WORDS];
        keys.map(Sieve::place).for_each(|(word, bit)| words[word] |= bit);
        Sieve(words)
    }

    #[inline(always)]
    fn place(key: Key) -> (usize, u64) {
        (key.0 as usize / 64 % Sieve::WORDS, 1 << (key.0 % 64))
    }

    #[inline(always)]
    fn may_have(&self, key: Key) -> bool {
        let (word, bit) = Sieve::place(key);
        self.0[word] & bit != 0
    }
}

/// A target word's match with one lemma.
pub(super) struct Candidate {
    /// The word's position in its text.
    pub word: u32,
    pub lemma: Key,
    pub lemmas: LemmaMatch,
    /// The weighted value of `lemmas`.
    pub value: f32,
    /// The next candidate for that lemma, or [`END`].
    pub next: u32,
}

/// What one lemma of a source means to the target.
#[derive(Clone, Copy)]
pub(super) struct LemmaUse {
    /// Its first candidate, or [`END`].
    pub first: u32,
    /// Its bit among the lemmas around the target, or zero.
    pub bit: u64,
}

pub(in crate::rank) struct HybridTarget<'a> {
    pub(super) store: &'a Store,
    pub(super) model: &'a Model<'a>,
    pub(super) weights: &'a PerTerm,
    /// None for a line of the index.
    pub(super) typed: Option<&'a Passage>,
    pub(super) text: Text,
    pub(super) topics: Topics,
    pub(super) candidates: Vec<Candidate>,
    pub(super) by_lemma: FxHashMap<Key, LemmaUse>,
    /// The words in and beside the line, the last first, by their forms. A word is linked with any
    /// that is spelt like it, since the lemma of either may be mistaken.
    pub(super) by_form: FxHashMap<Key, Vec<u32>>,
    /// The keys of those two, so that most of the sources' words need look in neither.
    sieve: Sieve,
    /// The lemma for each bit, the nearest to the line first.
    pub(super) lemmas_around: Vec<Key>,
    /// The summed rarities for each value of each byte of a mask.
    rarity_sums: Box<[[u32; 256]; 8]>,
    pub(super) regions: Regions,
    /// Its runs of letters, and its pairs of words.
    pub(super) grams: [GramBag; 2],
}

/// The runs of letters and the pairs of words in a line's forms, whose positions start at `first`.
pub(super) fn spelling_grams(forms: &[impl AsRef<str>], first: usize) -> [Vec<Gram>; 2] {
    let mut letters = Vec::new();
    for (form, word) in forms.iter().zip(first..) {
        add_letter_grams(form.as_ref(), word, &mut letters);
    }
    let prints: Vec<u32> = forms.iter().map(|form| fingerprint(form.as_ref())).collect();
    let pairs = prints.windows(2).zip(first..).map(|(it, word)| word_pair_gram(it[0], it[1], word));
    [letters, pairs.collect()]
}

/// The weighted sum of the terms for a link's lemmas.
#[inline]
pub(super) fn value_of(lemmas: &LemmaMatch, weights: &PerTerm) -> f32 {
    let mut value = 0.0;
    terms::of_lemmas::each(lemmas, |term, amount| value += weights[term] * amount);
    value
}

/// A link's value, given that of its lemmas.
#[inline(always)]
pub(super) fn with_words(mut value: f32, words: &WordPair, weights: &PerTerm) -> f32 {
    terms::of_words::each(words, |term, amount| value += weights[term] * amount);
    value
}

impl<'a> HybridTarget<'a> {
    /// `places` has the places in the metre that each of its words fills.
    pub fn new(
        (store, model, weights): (&'a Store, &'a Model<'a>, &'a PerTerm),
        relatives: &Relatives,
        asked: Asked<'a>,
        places: &[u32],
    ) -> Result<HybridTarget<'a>> {
        let mut text = Text::of_asked(store, asked)?;
        text.set_places(places);
        let typed = if let Asked::Typed(passage) = asked { Some(passage) } else { None };
        let line = &text.lines[0];
        let spellings = text.spellings(store, typed, line.passage..line.passage + 1)?;
        let forms: Vec<&str> = spellings.iter().map(|word| &*word.form).collect();

        let mut candidates = Vec::new();
        let mut by_form = FxHashMap::<Key, Vec<u32>>::default();
        for word in text.nearby_words(line) {
            let token = &text.tokens[word];
            let same = LemmaMatch::same(model.lemma(token.lemma).rarity());
            // The neighbouring lines' words are linked only with their own lemmas.
            let own = word.checked_sub(line.words.start).and_then(|at| spellings.get(at));
            let related = own.map(|own| relatives.of(store, model, &own.lemma)).transpose()?;
            for &(lemma, lemmas) in
                [(token.lemma, same)].iter().chain(related.as_deref().unwrap_or(&[]))
            {
                let value = value_of(&lemmas, weights);
                if value > 0.0 {
                    candidates.push(Candidate {
                        word: word as u32,
                        lemma,
                        lemmas,
                        value,
                        next: END,
                    });
                }
            }
            if same.rarity > 0.0 {
                by_form.entry(token.form).or_default().insert(0, word as u32);
            }
        }

        let lemmas_around = nearest_lemmas(model, &text, line);
        let mut by_lemma = FxHashMap::default();
        by_lemma.reserve(candidates.len() + lemmas_around.len());
        for (bit, &lemma) in lemmas_around.iter().enumerate() {
            by_lemma.insert(lemma, LemmaUse { first: END, bit: 1 << bit });
        }
        for (candidate, position) in candidates.iter_mut().zip(0..) {
            let used = by_lemma.entry(candidate.lemma).or_insert(LemmaUse { first: END, bit: 0 });
            candidate.next = std::mem::replace(&mut used.first, position);
        }
        let mask_of = |tokens: &[Token]| {
            let uses = tokens.iter().filter_map(|token| by_lemma.get(&token.lemma));
            uses.fold(0, |mask, used: &LemmaUse| mask | used.bit)
        };
        let masks: Vec<u64> =
            (0..text.passage_count()).map(|it| mask_of(text.tokens_of(it))).collect();
        Ok(HybridTarget {
            sieve: Sieve::of(by_lemma.keys().chain(by_form.keys()).copied()),
            store,
            model,
            weights,
            typed,
            topics: text.topics(model).swap_remove(0),
            regions: Regions::of_line(line, &masks),
            rarity_sums: rarity_sums(model, &lemmas_around),
            grams: spelling_grams(&forms, line.words.start).map(|grams| GramBag::new(model, grams)),
            candidates,
            by_lemma,
            by_form,
            lemmas_around,
            text,
        })
    }

    #[inline(always)]
    pub(super) fn side(&self) -> Side<'_> {
        Side { text: &self.text, line: &self.text.lines[0] }
    }

    /// False only if neither the word's lemma nor its form means anything to it.
    #[inline(always)]
    pub(super) fn may_link(&self, word: &Token) -> bool {
        self.sieve.may_have(word.lemma) | self.sieve.may_have(word.form)
    }

    /// The summed rarity of a mask's lemmas, in [`STEPS_PER_RARITY`].
    #[inline(always)]
    pub(super) fn rarity_of(&self, mask: u64) -> f32 {
        let bytes = mask.to_le_bytes().into_iter().zip(&*self.rarity_sums);
        bytes.map(|(byte, sums)| sums[usize::from(byte)]).sum::<u32>() as i32 as f32
    }
}

/// The distinct lemmas of the line, then of the next, the previous, and so on outwards. The very
/// commonest are left out.
fn nearest_lemmas(model: &Model, text: &Text, line: &Line) -> Vec<Key> {
    let mut passages: Vec<usize> = line.surroundings.clone().collect();
    passages.sort_by_key(|&passage| (passage.abs_diff(line.passage), passage < line.passage));
    let mut lemmas = Vec::new();
    for token in passages.into_iter().flat_map(|passage| text.tokens_of(passage)) {
        let has_room = lemmas.len() < u64::BITS as usize && !lemmas.contains(&token.lemma);
        if has_room && model.lemma(token.lemma).rarity() > 0.0 {
            lemmas.push(token.lemma);
        }
    }
    lemmas
}

fn rarity_sums(model: &Model, lemmas: &[Key]) -> Box<[[u32; 256]; 8]> {
    let mut steps = [0; u64::BITS as usize];
    for (steps, &lemma) in steps.iter_mut().zip(lemmas) {
        *steps = (model.lemma(lemma).rarity() * STEPS_PER_RARITY).round() as u32;
    }
    let mut tables = Box::new([[0; 256]; 8]);
    for (byte, sums) in tables.iter_mut().enumerate() {
        for bits in 1..256usize {
            let lowest_bit = bits.trailing_zeros() as usize;
            let other_bits = bits & (bits - 1);
            sums[bits] = sums[other_bits] + steps[byte * 8 + lowest_bit];
        }
    }
    tables
}
