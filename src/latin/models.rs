//! The trained models, embedded in the binary and used in place.

use std::ops::Range;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::attachment::Attachment;
use super::features::hash;
use super::lexicon::Lexicon;
use super::lexicon::clues::Clues;
use super::metre::Scanner;
#[cfg(feature = "train")]
use super::model_file::join_sections;
use super::model_file::{Aligned, sections};
use super::morph::Morph;
use super::parser::{Parser, Workspace, whole_sentences};
use super::reading::Entry;
use super::reading::Reading;
use super::spelling::{fold, lexicon_key};
use super::tagger::context;
use super::tagger::network::Decision;
use super::tagger::network::Network;
use super::tagger::prior::{self, Evidence, with_given_reading};
use super::tagger::sentence::Written;
use super::tagger::{PASSES, tag_whole};

/// The cache is cut up so that threads seldom wait, and a full part is emptied.
const SHARDS: usize = 64;
const SHARD_ENTRIES: usize = 3000;
/// So many sentences are one task for a thread.
const SENTENCES_PER_TASK: usize = 64;

type CacheShard = RwLock<FxHashMap<Box<str>, Arc<Entry>>>;

/// A lexicon, a scanner, a tagger and a parser.
pub(crate) struct Models {
    pub(crate) lexicon: Lexicon,
    pub scanner: Scanner,
    prior: Network,
    pub(crate) tagger: [Network; PASSES],
    pub(crate) parser: Parser,
    entries: [[CacheShard; SHARDS]; Clues::COMBINATIONS],
}

impl Models {
    pub(crate) fn new(
        lexicon: Lexicon,
        scanner: Scanner,
        prior: Network,
        tagger: [Network; PASSES],
        parser: Parser,
    ) -> Models {
        let entries = std::array::from_fn(|_| std::array::from_fn(|_| CacheShard::default()));
        Models { lexicon, scanner, prior, tagger, parser, entries }
    }

    /// The models in `models/`.
    pub fn embedded() -> &'static Models {
        static TAGGER: &Aligned<[u8]> = &Aligned(*include_bytes!("../../models/tagger.bin"));
        static PARSER: &Aligned<[u8]> = &Aligned(*include_bytes!("../../models/parser.bin"));
        static MODELS: LazyLock<Models> = LazyLock::new(|| {
            Models::open(&TAGGER.0, &PARSER.0)
                .expect("models/ fits this code; run `vestigia-train labeller`")
        });
        &MODELS
    }

    fn open(tagger_file: &'static [u8], parser_file: &'static [u8]) -> Option<Models> {
        let lexicon = Lexicon::embedded();
        let mut tagger_sections = sections(tagger_file);
        let prior = Network::open(tagger_sections.next()?, prior::LAYOUT)?;
        let first_pass = Network::open(tagger_sections.next()?, context::LAYOUT)?;
        let second_pass = Network::open(tagger_sections.next()?, context::LAYOUT)?;
        let parser = Parser::open(sections(parser_file).next()?)?;
        let scanner = Scanner::embedded().clone();
        Some(Models::new(lexicon, scanner, prior, [first_pass, second_pass], parser))
    }

    /// The name and bytes of each model file.
    #[cfg(feature = "train")]
    pub fn files(&self) -> [(&'static str, Vec<u8>); 4] {
        let tagger = std::iter::once(&self.prior).chain(&self.tagger);
        [
            ("lexicon.bin", join_sections(self.lexicon.sections())),
            ("verse.bin", self.scanner.to_bytes()),
            ("tagger.bin", join_sections(tagger.map(Network::bytes))),
            ("parser.bin", join_sections([self.parser.bytes()])),
        ]
    }

    /// The entry of a folded form, with no more to go by.
    pub(crate) fn entry(&self, form: &str) -> Arc<Entry> {
        self.entry_with(form, Clues::default())
    }

    pub(crate) fn entry_with(&self, form: &str, clues: Clues) -> Arc<Entry> {
        let shard = &self.entries[clues.number()][hash(form) as usize % SHARDS];
        if let Some(entry) = shard.read().unwrap_or_else(PoisonError::into_inner).get(form) {
            return Arc::clone(entry);
        }
        let entry = Arc::new(Evidence::gather(&self.lexicon, form, clues).weigh(&self.prior));
        let mut shard = shard.write().unwrap_or_else(PoisonError::into_inner);
        if shard.len() >= SHARD_ENTRIES {
            shard.clear();
        }
        shard.insert(form.into(), Arc::clone(&entry));
        entry
    }

    /// The entry of a folded form whose reading is known.
    pub(crate) fn given_entry(&self, form: &str, lemma: &str, morph: Morph) -> Arc<Entry> {
        Arc::new(with_given_reading(&self.entry(form), &self.lexicon, lemma, morph))
    }

    /// Whether the dictionary or the training texts have a word, perhaps in another spelling.
    pub fn knows(&self, word: &str) -> bool {
        /// A shorter word of any language can be respelt as Latin.
        const TELLING_LETTERS: usize = 6;
        let form = fold(word);
        let entry = self.entry(&form);
        entry.is_listed || entry.is_respelt && form.len() >= TELLING_LETTERS
    }

    /// Whether the training editions hardly ever print a folded form without a capital.
    pub(crate) fn is_always_a_name(&self, form: &str) -> bool {
        self.lexicon.name_quarters(form) == 4
    }

    /// The commonest lemma and inflection of a folded form: the baseline for the tagger.
    pub fn commonest_reading(&self, form: &str) -> (String, Morph) {
        let attested = self.lexicon.commonest_reading(form);
        attested.unwrap_or_else(|| (form.to_owned(), Morph::from_ud("NOUN", "Case=Nom")))
    }

    /// The reading and the attachment of each word of a running text.
    pub fn analyse<'a>(&self, words: &'a [Written]) -> (Vec<&'a Reading>, Vec<Attachment>) {
        let sentences = whole_sentences(words);
        let batches = sentences.par_chunks(SENTENCES_PER_TASK);
        batches.flat_map_iter(|batch| self.analyse_batch(words, batch)).unzip()
    }

    fn analyse_batch<'a>(
        &self,
        words: &'a [Written],
        sentences: &[Range<usize>],
    ) -> Vec<(&'a Reading, Attachment)> {
        let mut decision = Decision::default();
        // All the tagging comes first, so that each network stays in the processor's cache.
        let tagged: Vec<_> = sentences
            .iter()
            .map(|it| tag_whole(&self.tagger, &words[it.clone()], &mut decision))
            .collect();
        let mut workspace = Workspace::default();
        tagged.iter().flat_map(|sentence| self.parser.parse(sentence, &mut workspace)).collect()
    }
}

/// Every lemma that a word, in any spelling or inflection, may belong to, folded.
pub(crate) fn lemmas_of(word: &str) -> Vec<String> {
    let models = Models::embedded();
    let form = fold(word);
    let proposals = models.lexicon.proposals(&form, &lexicon_key(&form), Clues::default());
    let not_guessed = proposals.into_iter().filter(|proposal| !proposal.is_conjecture());
    let mut lemmas: Vec<String> = not_guessed.map(|proposal| proposal.lemma).collect();
    lemmas.extend(models.entry(&form).readings.iter().map(|reading| reading.lemma.to_string()));
    lemmas.push(form);
    lemmas.sort_unstable();
    lemmas.dedup();
    lemmas
}

/// The lemmas that a folded word may well belong to, the likeliest first. Those that are far-fetched
/// beside that one are left out: `arma` is hardly ever the imperative of `armo`.
pub(crate) fn likely_lemmas_of(form: &str) -> Vec<String> {
    const FAR_FETCHED: f32 = 0.08;
    let entry = Models::embedded().entry(form);
    let chance = |lemma: &str| -> f32 {
        entry.readings.iter().filter(|it| *it.lemma == *lemma).map(|it| it.prior).sum()
    };
    let mut lemmas = Vec::from_iter(entry.readings.iter().map(|it| it.lemma.to_string()).unique());
    lemmas.sort_by(|a, b| chance(b).total_cmp(&chance(a)));
    let least = FAR_FETCHED * chance(&lemmas[0]);
    // Whoever types a headword may well mean it.
    lemmas.retain(|lemma| lemma == form || chance(lemma) >= least);
    lemmas
}

#[cfg(test)]
mod tests {
    use super::lemmas_of;

    #[test]
    fn a_word_in_any_spelling_leads_to_all_its_lemmas() {
        for (word, wanted) in [
            ("Volnera", &["uulnus", "uulnero", "uolnera"][..]),
            ("regis", &["rex", "rego"]),
            ("signaque", &["signum", "signo"]),
            ("inpius", &["impius"]),
            ("Aenean", &["aeneas"]),
        ] {
            let lemmas = lemmas_of(word);
            assert!(wanted.iter().all(|lemma| lemmas.contains(&lemma.to_string())), "{lemmas:?}");
        }
    }
}
