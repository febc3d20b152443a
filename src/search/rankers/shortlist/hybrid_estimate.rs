//! An estimate of `hybrid`, from the links between words and the phrases that they make.
//!
//! Beforehand, it lists every lemma and spelling that could be linked with a word of the probe, and
//! what that link would be worth. For each segment of the index, these lists are filed under the
//! segment's own numbers for lemmas and forms. The pass over the words is then two table look-ups
//! a word, and most find nothing. A passage that has links gets the best link of each of the
//! probe's words, weighted as `hybrid` weights them, plus its best phrase. Shape, topic and the
//! neighbouring lines are left out.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::estimator::Estimator;
use crate::Result;
use crate::latin::fold;
use crate::search::probe::Probe;
use crate::search::rankers::hybrid::{
    Lemma, LemmaMatch, MAX_GAP, MAX_PAIRED, Side, length_damping, link_term,
};
use crate::search::rankers::model::Model;
use crate::search::rankers::positions::true_positions;
use crate::search::rankers::spelling::bare_form;
use crate::search::rankers::targets::Targets;
use crate::search::rankers::terms::{PerTerm, Term};
use crate::store::{Index, Segment, Words};

/// The number of the empty list, for a word that has no link.
const NO_MATCHES: u16 = 0;
/// How many values [`prefix_code`] has.
const PREFIX_CODES: usize = 1 << 15;

/// A word of the probe or of its surroundings, and what a link with it is worth.
#[derive(Clone, Copy)]
struct ProbeMatch {
    word: u32,
    value: f32,
}

/// A link between a word of the probe and a word of the batch.
struct RoughLink {
    target: u32,
    source: usize,
    value: f32,
}

/// Numbered lists of matches, each for one folded lemma or one folded form.
struct MatchLists {
    lists: Vec<Vec<ProbeMatch>>,
    numbers: FxHashMap<String, u16>,
}

impl MatchLists {
    fn new() -> MatchLists {
        MatchLists { lists: vec![Vec::new()], numbers: FxHashMap::default() }
    }

    /// When the numbers run out, which takes tens of thousands of words, the estimate makes do
    /// with the lists that it has.
    fn add(&mut self, folded: &str, word: usize, value: f32) {
        let Ok(next) = u16::try_from(self.lists.len()) else { return };
        let number = *self.numbers.entry(folded.to_owned()).or_insert(next);
        if number == next {
            self.lists.push(Vec::new());
        }
        self.lists[usize::from(number)].push(ProbeMatch { word: word as u32, value });
    }

    /// The number of the list for each of a segment's `len` words.
    fn table<'a>(
        &self,
        len: usize,
        word_at: impl Fn(usize) -> Result<&'a [u8]>,
        fold: fn(&str) -> String,
    ) -> Result<Vec<u16>> {
        // Folding is slow, so most words are ruled out by their first letters.
        let mut prefixes = vec![false; PREFIX_CODES];
        for folded in self.numbers.keys() {
            prefixes[prefix_code(folded.as_bytes())] = true;
        }
        let mut table = vec![NO_MATCHES; len];
        for (position, number) in table.iter_mut().enumerate() {
            let word = word_at(position)?;
            if prefixes[prefix_code(word)] || !word.is_ascii() {
                let folded = fold(&String::from_utf8_lossy(word));
                *number = self.numbers.get(&folded).copied().unwrap_or(NO_MATCHES);
            }
        }
        Ok(table)
    }
}

/// An ASCII word's first three letters in five bits each, the same whether it is folded or not.
fn prefix_code(word: &[u8]) -> usize {
    let mut code = 0;
    for byte in word.iter().take(3) {
        let letter = match byte.to_ascii_lowercase() {
            b'v' => b'u',
            b'j' => b'i',
            other => other,
        };
        code = code << 5 | usize::from(letter & 31);
    }
    code
}

/// For each lemma and each form of one segment, the number of its list of matches.
struct SegmentTables {
    lemmas: Vec<u16>,
    forms: Vec<u16>,
}

impl SegmentTables {
    fn new(segment: &Segment, by_lemma: &MatchLists, by_form: &MatchLists) -> Result<Self> {
        let (lemmas, forms) = rayon::join(
            || by_lemma.table(segment.lemmas().len(), |at| segment.lemmas().get(at), fold),
            || by_form.table(segment.forms().len(), |at| segment.forms().get(at), bare_form),
        );
        Ok(SegmentTables { lemmas: lemmas?, forms: forms? })
    }
}

#[inline]
fn list_number(table: &[u16], word: u32) -> u16 {
    table.get(word as usize).copied().unwrap_or(NO_MATCHES)
}

pub(super) struct HybridEstimator<'a> {
    weights: &'a PerTerm,
    /// The probe's own words, among those of its surroundings.
    probe_words: Range<u32>,
    by_lemma: MatchLists,
    by_form: MatchLists,
    segments: Vec<SegmentTables>,
}

impl<'a> HybridEstimator<'a> {
    pub fn new(index: &Index, model: &Model, weights: &'a PerTerm, probe: &Probe) -> Result<Self> {
        let side = Side::new(index, model, Targets::Probe(probe))?;
        let words = side.line_words(&side.lines[0]);
        let mut estimator = HybridEstimator {
            weights,
            probe_words: words.start as u32..words.end as u32,
            by_lemma: MatchLists::new(),
            by_form: MatchLists::new(),
            segments: Vec::new(),
        };
        let nearby =
            words.start.saturating_sub(MAX_GAP)..side.tokens.len().min(words.end + MAX_GAP);
        estimator.list_same_words(&side, nearby);
        estimator.list_related_lemmas(&side, words, model);
        estimator.segments = index
            .segments()
            .map(|segment| SegmentTables::new(segment, &estimator.by_lemma, &estimator.by_form))
            .collect::<Result<_>>()?;
        Ok(estimator)
    }

    fn list_same_words(&mut self, side: &Side, words: Range<usize>) {
        let weights = self.weights;
        let same_form_bonus = weights[Term::Form] + weights[Term::SameInflection];
        for word in words {
            let token = &side.tokens[word];
            let rarity = side.lemma_of(token).rarity;
            if rarity > 0.0 {
                let content_bonus = weights[Term::ContentLemma] * f32::from(token.is_content);
                let value = LemmaMatch::same(rarity).value(weights) + content_bonus;
                self.by_lemma.add(side.lemma_names.word(token.lemma), word, value);
                self.by_form.add(side.form(word), word, value + same_form_bonus);
            }
        }
    }

    /// Lists the model's lemmas that resemble one of the words in stem or in meaning.
    fn list_related_lemmas(&mut self, side: &Side, words: Range<usize>, model: &Model) {
        model.each_lemma(|name, record| {
            let other = Lemma::new(name, record);
            for word in words.clone() {
                let token = &side.tokens[word];
                if let Some(related) = LemmaMatch::related(side.lemma_of(token), &other)
                    && name != side.lemma_names.word(token.lemma)
                {
                    self.by_lemma.add(name, word, related.value(self.weights));
                }
            }
        });
    }

    /// All the links of a batch, in the order of its words.
    fn links(&self, tables: &SegmentTables, words: &Words) -> Vec<RoughLink> {
        let has_links = words.lemmas.iter().zip(words.forms).map(|(&lemma, &form)| {
            list_number(&tables.lemmas, lemma) | list_number(&tables.forms, form) != NO_MATCHES
        });
        let linked_words = true_positions(has_links);
        let mut links = Vec::with_capacity(linked_words.len() * 2);
        for source in linked_words.into_iter().map(|word| word as usize) {
            let form = usize::from(list_number(&tables.forms, words.forms[source]));
            let lemma = usize::from(list_number(&tables.lemmas, words.lemmas[source]));
            for list in [&self.by_form.lists[form], &self.by_lemma.lists[lemma]] {
                for &ProbeMatch { word, value } in list {
                    links.push(RoughLink { target: word, source, value });
                }
            }
        }
        links
    }

    /// The weighted sum of the best link of each of the probe's words. `best` is scratch space.
    fn paired_value(&self, links: &[RoughLink], best: &mut Vec<ProbeMatch>) -> f32 {
        best.clear();
        for link in links.iter().filter(|link| self.probe_words.contains(&link.target)) {
            match best.iter_mut().find(|known| known.word == link.target) {
                Some(known) => known.value = known.value.max(link.value),
                None => best.push(ProbeMatch { word: link.target, value: link.value }),
            }
        }
        best.sort_unstable_by(|a, b| b.value.total_cmp(&a.value));
        let counted = best.iter().take(MAX_PAIRED).enumerate();
        counted.map(|(place, link)| self.weights[link_term(place)] * link.value).sum()
    }

    /// The value of the best phrase that has one of the links at `anchors`. Its other link may lie
    /// in a neighbouring passage.
    fn best_phrase_value(&self, links: &[RoughLink], anchors: Range<usize>) -> f32 {
        let mut best = 0.0f32;
        for position in anchors {
            let anchor = &links[position];
            if self.probe_words.contains(&anchor.target) {
                let before = links[..position].iter().rev();
                let after = links[position + 1..].iter();
                let before = before.take_while(|link| anchor.source - link.source <= MAX_GAP);
                let after = after.take_while(|link| link.source - anchor.source <= MAX_GAP);
                let values = before.chain(after).map(|link| self.phrase_value(anchor, link));
                best = values.fold(best, f32::max);
            }
        }
        best
    }

    /// About what two links add as a phrase, if their words are near enough.
    fn phrase_value(&self, anchor: &RoughLink, partner: &RoughLink) -> f32 {
        let source_gap = anchor.source.abs_diff(partner.source);
        let target_gap = anchor.target.abs_diff(partner.target) as usize;
        if !(1..=MAX_GAP).contains(&source_gap) || !(1..=MAX_GAP).contains(&target_gap) {
            return 0.0;
        }
        let weights = self.weights;
        let closeness = 2.0 / (source_gap + target_gap) as f32;
        let is_in_line = self.probe_words.contains(&partner.target);
        let runs_on = if is_in_line { 0.0 } else { weights[Term::RunsOn] };
        let weaker_weight =
            weights[Term::WeakerLink] + weights[Term::WeakerLinkIfClose] * closeness + runs_on;
        anchor.value.min(partner.value) * weaker_weight + weights[Term::Close] * closeness
    }
}

impl Estimator for HybridEstimator<'_> {
    fn estimate(&self, segment: usize, words: &Words, estimates: &mut [f32]) {
        let links = self.links(&self.segments[segment], words);
        let mut scratch = Vec::new();
        let mut passage = 0;
        let mut start = 0;
        while let Some(first_link) = links.get(start) {
            while words.span(passage).end <= first_link.source {
                passage += 1;
            }
            let span = words.span(passage);
            let end =
                start + links[start..].iter().take_while(|link| link.source < span.end).count();
            let paired = self.paired_value(&links[start..end], &mut scratch);
            let phrase = self.best_phrase_value(&links, start..end);
            estimates[passage] += (paired + phrase) * length_damping(span.len());
            start = end;
        }
    }
}
