//! The trained models, embedded in the binary and used in place.

use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::entry::{Entry, Evidence, PRIOR};
use super::lexicon::Lexicon;
use super::mending::{mend, reconcile};
use super::net::{Choice, Net, hash};
use super::parser::{PARSER, parse_with};
use super::table::{Aligned, join_sections, sections};
use super::tagger::{PASSES, TAGGER, Tagged};
use super::{Analysis, Link, Pause, Reading, Written, fold};

/// The cache is cut up so that threads seldom wait, and a full part is emptied.
const SHARDS: usize = 64;
const SHARD_ENTRIES: usize = 3000;

type Shard = RwLock<FxHashMap<Box<str>, Arc<Entry>>>;

/// A lexicon, a tagger and a parser.
pub(crate) struct Models {
    pub(super) lexicon: Lexicon,
    pub(super) prior: Net,
    pub(super) passes: [Net; PASSES],
    /// For heads, and for relations.
    pub(super) parser: [Net; 2],
    cache: [Shard; SHARDS],
}

impl Models {
    pub(super) fn new(
        lexicon: Lexicon,
        prior: Net,
        passes: [Net; PASSES],
        parser: [Net; 2],
    ) -> Models {
        let cache = std::array::from_fn(|_| Shard::default());
        Models { lexicon, prior, passes, parser, cache }
    }

    /// The models in `models/`.
    pub fn embedded() -> &'static Models {
        static LEXICON: &Aligned<[u8]> = &Aligned(*include_bytes!("../../models/lexicon.bin"));
        static TAGGER: &Aligned<[u8]> = &Aligned(*include_bytes!("../../models/tagger.bin"));
        static PARSER: &Aligned<[u8]> = &Aligned(*include_bytes!("../../models/parser.bin"));
        static MODELS: LazyLock<Models> = LazyLock::new(|| {
            Models::open(&LEXICON.0, &TAGGER.0, &PARSER.0)
                .expect("models/ fits this code; run `vestigia train`")
        });
        &MODELS
    }

    fn open(
        lexicon: &'static [u8],
        tagger: &'static [u8],
        parser: &'static [u8],
    ) -> Option<Models> {
        let mut nets = sections(tagger).chain(sections(parser));
        let mut net = |layout| Net::open(nets.next()?, layout);
        let lexicon = Lexicon::open(sections(lexicon))?;
        Some(Models::new(
            lexicon,
            net(PRIOR)?,
            [net(TAGGER)?, net(TAGGER)?],
            [net(PARSER)?, net(PARSER)?],
        ))
    }

    /// The name and bytes of each model file.
    pub fn files(&self) -> [(&'static str, Vec<u8>); 3] {
        let tagger = std::iter::once(&self.prior).chain(&self.passes);
        [
            ("lexicon.bin", join_sections(self.lexicon.sections())),
            ("tagger.bin", join_sections(tagger.map(|net| &*net.0))),
            ("parser.bin", join_sections(self.parser.iter().map(|net| &*net.0))),
        ]
    }

    pub(super) fn entry(&self, form: &str) -> Arc<Entry> {
        let shard = &self.cache[hash(form) as usize % SHARDS];
        if let Some(entry) = shard.read().unwrap_or_else(PoisonError::into_inner).get(form) {
            return Arc::clone(entry);
        }
        let entry = Arc::new(Evidence::gather(&self.lexicon, form).weigh(&self.prior));
        let mut shard = shard.write().unwrap_or_else(PoisonError::into_inner);
        if shard.len() >= SHARD_ENTRIES {
            shard.clear();
        }
        shard.insert(form.into(), Arc::clone(&entry));
        entry
    }

    /// Whether the dictionary or the training texts have a word.
    pub fn knows(&self, word: &str) -> bool {
        self.entry(&fold(word)).listed
    }

    /// Looks a word up. A `given` analysis with a part of speech leaves the tagger no choice.
    pub fn written(&self, word: &str, pause: Pause, given: Option<&Analysis>) -> Written {
        let mut entry = self.entry(&fold(word));
        if let Some(given) = given.filter(|given| given.morph.upos().is_some()) {
            entry = Arc::new(entry.given(&self.lexicon, &given.lemma, given.morph));
        }
        Written::new(entry, pause)
    }

    pub(super) fn tag<'a>(&self, sentence: &'a [Written], choice: &mut Choice) -> Tagged<'a> {
        Tagged::new(sentence, choice, |pass, _, choice| self.passes[pass].score(choice))
    }

    /// Tags and parses sentences of `words`. Heads are positions in `words`.
    pub fn analyse<'a>(
        &self,
        words: &'a [Written],
        sentences: &[std::ops::Range<usize>],
    ) -> Vec<(&'a Reading, Link)> {
        let mut choice = Choice::default();
        let mut analysed = Vec::with_capacity(sentences.iter().map(|range| range.len()).sum());
        // All the tagging comes first, so that each network stays in the processor's cache.
        let tagged: Vec<_> =
            sentences.iter().map(|range| self.tag(&words[range.clone()], &mut choice)).collect();
        for (range, tagged) in sentences.iter().zip(tagged) {
            let mut readings = tagged.readings();
            let mut links = parse_with(&self.parser, &tagged, &readings, &mut choice);
            reconcile(&tagged, &mut readings, &links);
            mend(&tagged, &readings, &mut links);
            let placed =
                |link: Link| Link { head: link.head.map(|head| range.start + head), ..link };
            analysed.extend(readings.into_iter().zip(links.into_iter().map(placed)));
        }
        analysed
    }
}
