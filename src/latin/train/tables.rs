//! Builds a lexicon from annotated texts and Whitaker's tables.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::conllu::Text;
use super::whitaker::{Piece, Whitaker};
use crate::latin::lexicon::{GUESS_LETTERS, Lexicon, essence, is_spelt_as_latin, segment, usage};
use crate::latin::spelling::lexicon_key;
use crate::latin::table::{Record, Table, shared_prefix};
use crate::latin::{Clitic, Morph, Upos};

/// A word of verse counts as this many of prose.
const VERSE_WEIGHT: u32 = 3;
/// A lemma with no more than this weighted count is like the words that must be guessed.
const RARE: u32 = 12;

/// A form's key, lemma, inflection, enclitic and declension, with its weighted count.
type Attested<'a> = (String, &'a str, Morph, Clitic, u16, u32);

fn tally<K: std::hash::Hash + Eq>(items: impl Iterator<Item = (K, u32)>) -> FxHashMap<K, u32> {
    let mut counts = FxHashMap::default();
    items.for_each(|(key, count)| *counts.entry(key).or_default() += count);
    counts
}

/// `names` holds each name's key and its share in quarters.
pub(super) fn build(texts: &[&Text], whitaker: &Whitaker, names: &[(&str, u32)]) -> Lexicon {
    let printed = texts.iter().flat_map(|text| {
        let weight = if text.verse { VERSE_WEIGHT } else { 1 };
        text.words.iter().flat_map(move |word| {
            let reading =
                |form, clitic| ((form, &*word.lemma, word.morph, clitic, word.paradigm), weight);
            let separable = matches!(word.clitic, Clitic::And | Clitic::Question | Clitic::Is);
            let host = separable.then(|| reading(&*word.host, Clitic::None));
            host.into_iter().chain([reading(&*word.form, word.clitic)])
        })
    });
    let attested: Vec<Attested> = tally(printed)
        .into_iter()
        .filter(|((form, lemma, ..), _)| is_spelt_as_latin(form) && is_spelt_as_latin(lemma))
        .map(|((form, lemma, morph, clitic, paradigm), count)| {
            (lexicon_key(form), lemma, morph, clitic, paradigm, count)
        })
        .collect();
    let forms =
        tally(attested.iter().map(|(key, lemma, morph, clitic, _, count)| {
            ((&**key, *lemma, *morph, *clitic), *count)
        }));
    let bare: Vec<&Attested> = attested.iter().filter(|word| word.3 == Clitic::None).collect();
    let uses =
        tally(bare.iter().map(|&&(_, lemma, morph, _, paradigm, count)| {
            ((lemma, usage(morph), paradigm), count)
        }));
    let endings = Table::build(
        whitaker.endings.iter().map(|ending| record(ending, &ending.text, ending.morph)),
    );
    let totals = tally(uses.iter().map(|(&(lemma, ..), &count)| (lemma, count)));
    Lexicon {
        forms: Table::build(forms.iter().map(|(&(key, lemma, morph, clitic), &count)| {
            (key, Record::new(key, lemma, morph, clitic as u16, count))
        })),
        lemmas: Table::build(uses.iter().map(|(&(lemma, morph, paradigm), &count)| {
            (lemma, Record::new(lemma, lemma, morph, paradigm, count))
        })),
        stems: stems(whitaker, &endings, &bare),
        endings,
        analogies: analogies(&bare),
        guesses: guesses(bare.iter().copied().filter(|word| totals[word.1] <= RARE), names),
        names: Table::build(
            names
                .iter()
                .map(|&(key, share)| (key, Record::new(key, key, Morph::default(), 0, share))),
        ),
    }
}

fn record<'a>(piece: &'a Piece, lemma: &'a str, morph: Morph) -> (&'a str, Record<'a>) {
    (&piece.text, Record::new(&piece.text, lemma, morph, piece.paradigm, piece.rarity))
}

/// Whitaker's stems, each under the lemma and part of speech that LASLA gives to its forms.
fn stems(whitaker: &Whitaker, endings: &Table, attested: &[&Attested]) -> Table {
    // In this first table a stem's count is its word's number.
    let numbered = Table::build(whitaker.stems.iter().map(|stem| {
        (&*stem.text, Record::new("", "", stem.morph, stem.paradigm, stem.word as u32))
    }));
    let mut votes: Vec<FxHashMap<(&str, Option<Upos>), u32>> =
        vec![FxHashMap::default(); whitaker.lemmas.len()];
    for (key, lemma, morph, ..) in attested {
        let inflection = |morph: Morph| essence(morph).with_upos(None);
        segment(&numbered, endings, key, |_, stem, _, built| {
            let related = match (built.upos(), morph.upos()) {
                (Some(Upos::Noun | Upos::Propn), Some(Upos::Noun | Upos::Propn)) => built
                    .gender()
                    .zip(morph.gender())
                    .is_none_or(|(a, b)| (a as u8 + 1) & (b as u8 + 1) != 0),
                (Some(Upos::Adj), Some(Upos::Det | Upos::Num))
                | (Some(Upos::Verb), Some(Upos::Aux)) => true,
                (built, attested) => built == attested,
            };
            if related && inflection(built) == inflection(*morph) {
                *votes[usize::from(stem.count)].entry((lemma, morph.upos())).or_default() += 1;
            }
        });
    }
    Table::build(whitaker.stems.iter().map(|stem| {
        let own = (&*whitaker.lemmas[stem.word], stem.morph.upos());
        let votes = &votes[stem.word];
        // A stray form shared with another word must not rename this one.
        let near = |lemma: &str| strsim::levenshtein(&lexicon_key(lemma), &lexicon_key(own.0)) <= 2;
        let elected = votes.iter().filter(|(name, count)| **count >= 3 || near(name.0));
        let elected =
            elected.max_by_key(|&(name, count)| (*count * if *name == own { 3 } else { 1 }, name));
        let (lemma, upos) = elected.map_or(own, |(name, _)| *name);
        record(stem, lemma, stem.morph.with_upos(upos))
    }))
}

/// The endings by which at least three words lead from a form to its lemma.
fn analogies(attested: &[&Attested]) -> Table {
    let rules = attested.iter().filter(|word| word.2.is_content()).filter_map(
        |(key, lemma, morph, _, paradigm, _)| {
            let ending = if morph.verb_form().is_some() { 1 } else { 2 };
            let stem = shared_prefix(key, lemma)
                .min(lemma.len().saturating_sub(ending))
                .min(key.len() - 1);
            (stem > 1).then(|| ((&key[stem..], &lemma[stem..], *morph, *paradigm), 1))
        },
    );
    let rules = tally(rules).into_iter().filter(|&(_, count)| count >= 3);
    Table::build(rules.map(|((ending, tail, morph, kind), count)| {
        (ending, Record { cut: ending.len() as u8, ..Record::new("", tail, morph, kind, count) })
    }))
}

/// The commonest readings of rare words by their last letters; those of names follow a `^`.
fn guesses<'a>(rare: impl Iterator<Item = &'a Attested<'a>>, names: &[(&str, u32)]) -> Table {
    const ENOUGH: u32 = 8;
    const KEPT: usize = 10;
    let names: FxHashMap<&str, u32> = names.iter().copied().collect();
    let mut endings: FxHashMap<String, FxHashMap<Record, u32>> = FxHashMap::default();
    for (key, lemma, morph, ..) in rare {
        let rule = Record::new(key, lemma, *morph, 0, 0);
        let name =
            morph.upos() == Some(Upos::Propn) || names.get(&**key).is_some_and(|&share| share > 1);
        for letters in usize::from(rule.cut).max(1)..=GUESS_LETTERS.min(key.len() - 1) {
            for mark in ["", "^"].into_iter().take(1 + usize::from(name)) {
                let ending = [mark, &key[key.len() - letters..]].concat();
                *endings.entry(ending).or_default().entry(rule).or_default() += 1;
            }
        }
    }
    Table::build(endings.iter().flat_map(|(ending, rules)| {
        let total: u32 = rules.values().sum();
        let mut rules: Vec<_> = rules.iter().filter(|_| total >= ENOUGH).collect();
        rules.sort_unstable_by_key(|&(rule, count)| (Reverse(count), rule));
        rules.into_iter().take(KEPT).map(move |(rule, count)| {
            (&**ending, Record { count: (1000 * count).div_ceil(total) as u16, ..*rule })
        })
    }))
}
