//! A filter once it has been read, and the passages that it matches.

use super::metrical::Metrical;
use crate::Index;
use crate::Result;
use crate::grammar::Label;
use crate::latin::lemmas_of;
use crate::progress::add_new;
use crate::search::phrase::Phrase;
use crate::store::{BitSet, LemmaKey};

/// All its words are folded.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::search) enum Filter {
    Word {
        word: String,
        prefix: bool,
    },
    /// Only where it lies within one passage.
    Phrase(Phrase),
    /// With a role, only where the word stands at or below that label.
    Lemma {
        lemma: String,
        prefix: bool,
        role: Option<Label>,
    },
    Metrical(Metrical),
    Not(Box<Filter>),
    All(Vec<Filter>),
    Any(Vec<Filter>),
}

impl Filter {
    pub fn matches(&self, index: &Index, notes: &mut Vec<String>) -> Result<BitSet> {
        match self {
            Filter::Word { word, prefix } => index.store.matching(|text| text.word(word, *prefix)),
            Filter::Phrase(phrase) => {
                let mut set = BitSet::new(index.store.len());
                let places = phrase.places(&index.store)?;
                for place in places.iter().filter(|place| place.first() == place.last()) {
                    set.insert(place.first().0);
                }
                Ok(set)
            }
            Filter::Lemma { lemma, prefix, role } => {
                let lemmas = if *prefix {
                    vec![lemma.clone()]
                } else {
                    dictionary_forms(index, lemma, notes)?
                };
                let mut set = BitSet::new(index.store.len());
                for lemma in &lemmas {
                    set.unite(&index.store.matching(|text| {
                        text.lemma(lemma, *prefix, |key| is_in_role(key, *role))
                    })?);
                }
                Ok(set)
            }
            Filter::Metrical(term) => term.matches(index),
            Filter::Not(filter) => {
                let mut set = filter.matches(index, notes)?;
                set.invert();
                Ok(set)
            }
            Filter::All(filters) => combined_matches(filters, BitSet::intersect, index, notes),
            Filter::Any(filters) => combined_matches(filters, BitSet::unite, index, notes),
        }
    }
}

fn combined_matches(
    filters: &[Filter],
    combine: fn(&mut BitSet, &BitSet),
    index: &Index,
    notes: &mut Vec<String>,
) -> Result<BitSet> {
    let Some((first, rest)) = filters.split_first() else {
        return Ok(BitSet::new(index.store.len()));
    };
    let mut set = first.matches(index, notes)?;
    for filter in rest {
        combine(&mut set, &filter.matches(index, notes)?);
    }
    Ok(set)
}

fn is_in_role(key: &LemmaKey, role: Option<Label>) -> bool {
    let Some(role) = role else { return true };
    key.label.is_some_and(|label| label.ancestry().any(|above| above == role))
}

/// The word itself if it is a lemma in the index, and else the lemmas that it may be a form of.
pub(in crate::search) fn dictionary_forms(
    index: &Index,
    word: &str,
    notes: &mut Vec<String>,
) -> Result<Vec<String>> {
    if index.store.has_lemma(word)? {
        return Ok(vec![word.to_owned()]);
    }
    let mut lemmas = Vec::new();
    for lemma in lemmas_of(word) {
        if index.store.has_lemma(&lemma)? {
            lemmas.push(lemma);
        }
    }
    let note = if lemmas.is_empty() {
        format!("no indexed passage has the lemma `{word}`")
    } else {
        format!("`{word}` is read as a form of {}", lemmas.join(" or "))
    };
    add_new(notes, vec![note]);
    Ok(lemmas)
}
