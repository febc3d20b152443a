//! Builds a lexicon from annotated texts and Whitaker's tables.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::annotated::AnnotatedText;
use super::editions::PrintedName;
use super::whitaker::{Whitaker, WordPart};
use crate::latin::lexicon::inflection::for_each_split;
use crate::latin::lexicon::table::{Record, Table, shared_prefix};
use crate::latin::lexicon::{GUESS_LETTERS, Lexicon, NAME_MARK, NAME_QUARTERS};
use crate::latin::morph::{Morph, Upos};
use crate::latin::reading::Clitic;
use crate::latin::spelling::{is_spelt_as_latin, lexicon_key};

/// A word of verse counts as this many of prose.
const VERSE_WEIGHT: u32 = 3;
/// A lemma with no more than this weighted count is like the words that must be guessed.
const RARE_LEMMA: u32 = 12;

/// One reading of one spelling in the annotated texts.
struct Attested<'a> {
    key: String,
    lemma: &'a str,
    morph: Morph,
    clitic: Clitic,
    declension: u16,
    /// Weighted by [`VERSE_WEIGHT`].
    count: u32,
}

/// What a lexicon is made from, beside annotated texts and names.
pub(super) struct Sources {
    pub whitaker: Whitaker,
    /// See [`Lexicon::printed_lemmas`].
    pub printed_lemmas: Vec<(String, u32)>,
}

pub(super) fn build_lexicon<'a>(
    texts: impl IntoIterator<Item = &'a AnnotatedText>,
    Sources { whitaker, printed_lemmas }: &Sources,
    names: impl IntoIterator<Item = &'a PrintedName>,
) -> Lexicon {
    let names: Vec<&PrintedName> = names.into_iter().collect();
    let attested = attested_readings(texts);
    let without_clitic: Vec<&Attested> =
        attested.iter().filter(|word| word.clitic == Clitic::None).collect();
    let endings = Table::build(
        whitaker.endings.iter().map(|ending| part_record(ending, &ending.text, ending.morph)),
    );
    let lemmas = lemma_table(&without_clitic);
    let unattested = printed_lemmas.iter().filter(|(lemma, _)| lemmas.get(lemma).is_empty());
    Lexicon {
        printed_lemmas: Table::build(unattested.map(|(lemma, count)| bare_record(lemma, *count))),
        forms: form_table(&attested),
        lemmas,
        stems: stem_table(whitaker, &endings, &without_clitic),
        endings,
        analogies: analogy_table(&without_clitic),
        guesses: guess_table(&without_clitic, &names),
        names: name_table(&names),
    }
}

fn sum_by_key<K: Hash + Eq>(counts: impl Iterator<Item = (K, u32)>) -> FxHashMap<K, u32> {
    let mut sums = FxHashMap::default();
    for (key, count) in counts {
        *sums.entry(key).or_default() += count;
    }
    sums
}

/// A word with an enclitic that could be left off counts for its host too. The late texts, whose
/// conventions differ a little, add only the forms and lemmas that LASLA lacks.
fn attested_readings<'a>(texts: impl IntoIterator<Item = &'a AnnotatedText>) -> Vec<Attested<'a>> {
    let (late, lasla): (Vec<_>, Vec<_>) = texts.into_iter().partition(|text| text.is_late);
    let lasla_words = lasla.iter().flat_map(|text| &text.words);
    let forms: FxHashSet<&str> = lasla_words.clone().map(|word| &*word.host).collect();
    let lemmas: FxHashSet<&str> = lasla_words.map(|word| &*word.lemma).collect();
    let mut counts = FxHashMap::default();
    for text in lasla.into_iter().chain(late) {
        let weight = if text.is_verse { VERSE_WEIGHT } else { 1 };
        for word in &text.words {
            if text.is_late && forms.contains(&*word.host) && lemmas.contains(&*word.lemma) {
                continue;
            }
            let reading = (word.lemma.as_str(), word.morph, word.declension);
            *counts.entry((&word.form, word.clitic, reading)).or_default() += weight;
            if matches!(word.clitic, Clitic::And | Clitic::Question | Clitic::Is) {
                *counts.entry((&word.host, Clitic::None, reading)).or_default() += weight;
            }
        }
    }
    let mut attested = Vec::new();
    for ((form, clitic, (lemma, morph, declension)), count) in counts {
        if is_spelt_as_latin(form) && is_spelt_as_latin(lemma) {
            let key = lexicon_key(form);
            attested.push(Attested { key, lemma, morph, clitic, declension, count });
        }
    }
    attested
}

fn form_table(attested: &[Attested]) -> Table {
    let readings =
        attested.iter().map(|word| ((&*word.key, word.lemma, word.morph, word.clitic), word.count));
    Table::build(sum_by_key(readings).into_iter().map(|((key, lemma, morph, clitic), count)| {
        (key, Record::new(key, lemma, morph, clitic as u16, count))
    }))
}

fn lemma_table(attested: &[&Attested]) -> Table {
    let uses = attested
        .iter()
        .map(|word| ((word.lemma, word.morph.counted_part(), word.declension), word.count));
    Table::build(sum_by_key(uses).into_iter().map(|((lemma, morph, declension), count)| {
        (lemma, Record::new(lemma, lemma, morph, declension, count))
    }))
}

fn name_table(names: &[&PrintedName]) -> Table {
    Table::build(names.iter().map(|name| bare_record(&name.key, name.quarters)))
}

/// A record that holds a count alone.
fn bare_record(key: &str, count: u32) -> (&str, Record<'_>) {
    (key, Record::new(key, key, Morph::default(), 0, count))
}

fn part_record<'a>(part: &'a WordPart, lemma: &'a str, morph: Morph) -> (&'a str, Record<'a>) {
    (&part.text, Record::new(&part.text, lemma, morph, part.paradigm, part.rarity))
}

/// A lemma with its part of speech.
type Headword<'a> = (&'a str, Option<Upos>);

/// Whitaker's stems, each under the lemma and part of speech that LASLA gives to its forms.
///
/// The two sources often spell a lemma differently, and one word must not get two lemmas. So each
/// attested form that Whitaker's tables read in the same way votes for LASLA's name for the word.
fn stem_table(whitaker: &Whitaker, endings: &Table, attested: &[&Attested]) -> Table {
    // In this first table a stem's count is its word's number.
    let numbered_stems = Table::build(whitaker.stems.iter().map(|(word, stem)| {
        (&*stem.text, Record::new("", "", stem.morph, stem.paradigm, *word as u32))
    }));
    let mut votes: Vec<FxHashMap<Headword, u32>> =
        vec![FxHashMap::default(); whitaker.lemmas.len()];
    for form in attested {
        for_each_split(&numbered_stems, endings, &form.key, |split| {
            if may_be_same_word(split.morph, form.morph) && split.morph.inflects_like(form.morph) {
                let word = usize::from(split.stem.count);
                *votes[word].entry((form.lemma, form.morph.upos())).or_default() += 1;
            }
        });
    }
    Table::build(whitaker.stems.iter().map(|(word, stem)| {
        let own = (&*whitaker.lemmas[*word], stem.morph.upos());
        let (lemma, upos) = elect_headword(own, &votes[*word]);
        part_record(stem, lemma, stem.morph.with_upos(upos))
    }))
}

/// Whether the two sources' parts of speech and genders could be those of one word.
fn may_be_same_word(in_whitaker: Morph, in_lasla: Morph) -> bool {
    if in_whitaker.is_noun_or_name() && in_lasla.is_noun_or_name() {
        let genders = in_whitaker.gender().zip(in_lasla.gender());
        return genders.is_none_or(|(a, b)| a.bits() & b.bits() != 0);
    }
    match (in_whitaker.upos(), in_lasla.upos()) {
        (Some(Upos::Adj), Some(Upos::Det | Upos::Num)) | (Some(Upos::Verb), Some(Upos::Aux)) => {
            true
        }
        (a, b) => a == b,
    }
}

/// The headword with the most votes, where those for Whitaker's `own` count treble. A stray form
/// shared with another word must not rename this one, so a lemma spelt unlike needs three votes.
fn elect_headword<'a>(own: Headword<'a>, votes: &FxHashMap<Headword<'a>, u32>) -> Headword<'a> {
    votes
        .iter()
        .filter(|&(&(lemma, _), &count)| count >= 3 || are_spelt_alike(lemma, own.0))
        .map(|(&headword, &count)| (if headword == own { 3 * count } else { count }, headword))
        .max()
        .map_or(own, |(_, headword)| headword)
}

fn are_spelt_alike(a: &str, b: &str) -> bool {
    strsim::levenshtein(&lexicon_key(a), &lexicon_key(b)) <= 2
}

/// The changes of ending by which several words lead from a form to its lemma.
fn analogy_table(attested: &[&Attested]) -> Table {
    const ENOUGH_WORDS: u32 = 3;
    let rules = attested.iter().filter(|word| word.morph.is_content()).filter_map(|word| {
        let stem = stem_length(word);
        (stem > 1)
            .then(|| ((&word.key[stem..], &word.lemma[stem..], word.morph, word.declension), 1))
    });
    let rules = sum_by_key(rules).into_iter().filter(|&(_, count)| count >= ENOUGH_WORDS);
    Table::build(rules.map(|((ending, lemma_ending, morph, declension), count)| {
        let record = Record::new("", lemma_ending, morph, declension, count);
        (ending, Record { cut: ending.len() as u8, ..record })
    }))
}

/// The letters that a form shares with its lemma, leaving each of them an ending.
fn stem_length(word: &Attested) -> usize {
    let lemma_ending = if word.morph.verb_form().is_some() { 1 } else { 2 };
    shared_prefix(&word.key, word.lemma)
        .min(word.lemma.len().saturating_sub(lemma_ending))
        .min(word.key.len() - 1)
}

/// The commonest readings of rare words by their last letters. Names are also counted apart.
fn guess_table(attested: &[&Attested], names: &[&PrintedName]) -> Table {
    let lemma_counts = sum_by_key(attested.iter().map(|word| (word.lemma, word.count)));
    let usual_names = names.iter().filter(|name| name.quarters >= NAME_QUARTERS.into());
    let usual_names: FxHashSet<&str> = usual_names.map(|name| &*name.key).collect();
    let mut rules_by_ending: FxHashMap<String, FxHashMap<Record, u32>> = FxHashMap::default();
    for word in attested.iter().filter(|word| lemma_counts[word.lemma] <= RARE_LEMMA) {
        let rule = Record::new(&word.key, word.lemma, word.morph, 0, 0);
        let is_name = word.morph.upos() == Some(Upos::Propn) || usual_names.contains(&*word.key);
        let marks: &[&str] = if is_name { &["", NAME_MARK] } else { &[""] };
        // An ending must hold every letter that its rule cuts off.
        for letters in usize::from(rule.cut).max(1)..=GUESS_LETTERS.min(word.key.len() - 1) {
            for mark in marks {
                let ending = [mark, &word.key[word.key.len() - letters..]].concat();
                *rules_by_ending.entry(ending).or_default().entry(rule).or_default() += 1;
            }
        }
    }
    Table::build(rules_by_ending.iter().flat_map(|(ending, rules)| {
        commonest_rules(rules).into_iter().map(|rule| (ending.as_str(), rule))
    }))
}

/// An ending's commonest rules with their shares in thousandths; none if few words end so.
fn commonest_rules<'a>(counts: &FxHashMap<Record<'a>, u32>) -> Vec<Record<'a>> {
    const ENOUGH_WORDS: u32 = 8;
    const KEPT: usize = 10;
    let total: u32 = counts.values().sum();
    if total < ENOUGH_WORDS {
        return Vec::new();
    }
    let mut rules: Vec<_> = counts.iter().collect();
    rules.sort_unstable_by_key(|&(rule, count)| (Reverse(count), rule));
    let kept = rules.into_iter().take(KEPT);
    kept.map(|(rule, count)| Record { count: (1000 * count).div_ceil(total) as u16, ..*rule })
        .collect()
}
