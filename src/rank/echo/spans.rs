//! The two spans that a pair of passages belong to, and the words that those share.
//!
//! A borrowing seldom keeps to one line. So each passage is read with those around it, and any two
//! content words of one lemma or one spelling are a *link*, which is worth more the rarer they are.
//! Starting from a link between the two passages themselves, the spans grow greedily: each round
//! takes the link whose worth most exceeds the cost of the words that must be passed to reach it,
//! in both texts, and of any stop among them. A rare word is thus fetched from two lines away, and a common one only from next
//! door. Small words join where they stand beside a link in both. The best of a few starts wins.
//!
//! A span of verse keeps to its poem. One of prose is made of whole sentences, whatever section
//! marks they run over.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::latin::Upos;
use crate::rank::model::{Key, Model};
use crate::rank::punctuation::SentenceEnds;
use crate::rank::text::{Asked, Line, Text, Token};
use crate::retrieve::{Clue, ClueSearch};
use crate::store::{LookupKind, PassageId, Store};

/// How many passages a span may have beside its first.
const REACH: usize = Spans::LONGEST - 1;
/// What a link costs for each word by which it widens either span.
const COST_PER_WORD: f32 = 0.04;
/// What it costs to reach into another sentence, in either text.
const COST_OF_STOP: f32 = 0.4;
/// What a link is worth beyond its rarity, and what more if its words are spelt alike.
const LEAST_WORTH: f32 = 0.1;
const SAME_FORM: f32 = 0.1;
/// However far apart, all that two passages of so few words share belongs to their parallel.
const SHORT: usize = 14;
/// So many links are tried as the start.
const STARTS: usize = 3;
/// Of a clue's weight, the share for a word beside the line, and for one beside the source.
const CLUE_BESIDE: f32 = 0.7;

/// A word of the index: its passage, and its position there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WordPlace {
    pub passage: PassageId,
    pub word: usize,
}

/// A word of the target, and the one that answers it in the source.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SharedWord {
    pub target: WordPlace,
    pub source: WordPlace,
    /// Zero for a small word, which cannot carry a phrase.
    pub worth: f32,
    pub is_spelt_alike: bool,

    /// Those of the two words among all of their segments.
    positions: [u32; 2],
}

impl SharedWord {
    /// How many words apart two of one pair of spans stand, in the text in which they are further.
    pub fn distance(&self, other: &SharedWord) -> usize {
        (0..2)
            .map(|side| self.positions[side].abs_diff(other.positions[side]) as usize)
            .max()
            .unwrap_or(0)
    }
}

/// The two sides of a parallel. Typed text stands at passage 0.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Spans {
    pub target: Range<u32>,
    pub source: Range<u32>,
    /// In the target's order.
    pub words: Vec<SharedWord>,
    /// That of the links, less the cost of the words between them.
    pub worth: f32,
    /// The most words that stand in a row in both, letter for letter.
    pub verbatim: usize,
    /// How near in meaning the other words among and beside the shared ones are, summed.
    pub nearness: f32,
    /// The worth of the links that were not taken: within the two spans, and in the rest of the windows.
    pub passed_over: [f32; 2],

    /// How many words the target's line or sentence has, and the source's.
    pub lengths: [usize; 2],
}

impl Spans {
    /// The most passages that a span has.
    pub const LONGEST: usize = 4;

    /// Whether it has every telling word of the target that `other` has, if that has any.
    pub fn has_words_of(&self, other: &Spans) -> bool {
        let mut telling = other.words.iter().filter(|word| word.worth > 0.0).peekable();
        telling.peek().is_some()
            && telling.all(|word| self.words.iter().any(|own| own.target == word.target))
    }
}

/// The sentence that a passage of prose is a piece of. A verse stands alone, and so does a passage
/// of a text in which no stop is near.
fn sentence_of(store: &Store, id: PassageId) -> Result<Range<u32>> {
    let work = store.work_of(id)?;
    let alone = id.0..id.0 + 1;
    if !work.prose {
        return Ok(alone);
    }
    let runs_on = |id| store.text(PassageId(id)).map(|text| !SentenceEnds::of(text).at_end);
    let mut ids = alone.clone();
    while ids.len() <= Spans::LONGEST && ids.start > work.ids.start && runs_on(ids.start - 1)? {
        ids.start -= 1;
    }
    while ids.len() <= Spans::LONGEST && ids.end < work.ids.end && runs_on(ids.end - 1)? {
        ids.end += 1;
    }
    Ok(if ids.len() <= Spans::LONGEST { ids } else { alone })
}

/// Those of the passages `around` one that lie in its poem or book, if it is verse, and in its work.
pub(crate) fn within_poem(store: &Store, id: PassageId, around: Range<u32>) -> Result<Range<u32>> {
    let work = store.work_of(id)?;
    let mut ids = around.start.max(work.ids.start)..around.end.min(work.ids.end);
    let own = poem_of(store, id)?;
    for other in ids.clone() {
        if poem_of(store, PassageId(other))? != own {
            ids = if other < id.0 { other + 1..ids.end } else { ids.start..ids.end.min(other) };
        }
    }
    Ok(ids)
}

/// What a verse's locus has before its number. Prose has none, since its sense runs over any mark.
pub(crate) fn poem_of(store: &Store, id: PassageId) -> Result<Option<&str>> {
    let locus = (!store.work_of(id)?.prose).then(|| store.locus(id)).transpose()?;
    Ok(locus.and_then(|locus| Some(locus.rsplit_once('.')?.0)))
}

/// Whether a word is the initial of a Roman's first name, which two texts share by mere chance.
fn is_initial(token: &Token) -> bool {
    static INITIALS: LazyLock<Vec<Key>> = LazyLock::new(|| {
        "a c d k l m n p q s t u cn sp ti ap app ser sex mam".split(' ').map(Key::of).collect()
    });
    !matches!(token.upos(), Some(Upos::Adp | Upos::Intj)) && INITIALS.contains(&token.form)
}

/// Whether a word can carry a phrase: a content word or an adverb.
pub(super) fn is_telling(token: &Token) -> bool {
    (token.is_content() || token.upos() == Some(Upos::Adv)) && !is_initial(token)
}

/// One passage with those that its span may take in. They are named by their positions in `text`.
struct Window<'a> {
    text: &'a Text,
    line: &'a Line,
    /// None for typed text.
    id: Option<PassageId>,
    sentence: Range<usize>,
    passages: Range<usize>,
}

impl<'a> Window<'a> {
    fn new(store: &Store, text: &'a Text, line: &'a Line, id: Option<PassageId>) -> Result<Self> {
        let alone = line.passage..line.passage + 1;
        let mut window = Window { text, line, id, sentence: alone.clone(), passages: alone };
        let Some(id) = id else { return Ok(window) };
        let sentence = sentence_of(store, id)?;
        let first = line.passage - (id.0 - sentence.start) as usize;
        window.sentence = first..first + sentence.len();
        let around = id.0 - (line.passage - line.surroundings.start) as u32
            ..id.0 + (line.surroundings.end - line.passage) as u32;
        let poem = within_poem(store, id, around)?;
        let first = line.passage - (id.0 - poem.start) as usize;
        window.passages = first..first + poem.len();
        Ok(window)
    }

    fn id_of(&self, passage: usize) -> PassageId {
        PassageId(self.id.map_or(0, |id| id.0) + passage as u32 - self.line.passage as u32)
    }

    /// What turns a word's position in `text` into that in its segment, by a sum that wraps round.
    fn first_position(&self, store: &Store) -> Result<u32> {
        let Some(id) = self.id else { return Ok(0) };
        let (segment, number) = store.place(id)?;
        let start = segment.words(number..number + 1)?.in_segment().start;
        Ok(start.wrapping_sub(self.line.words.start) as u32)
    }

    fn passage_of(&self, word: usize) -> usize {
        self.text.tokens[word].passage as usize
    }

    fn place_of(&self, word: usize) -> WordPlace {
        let passage = self.passage_of(word);
        let first = self.text.words(passage..passage + 1).start;
        WordPlace { passage: self.id_of(passage), word: word - first }
    }

    fn words(&self) -> Range<usize> {
        self.text.words(self.passages.clone())
    }

    /// Its sentence, and the passages of some words.
    fn passages_with(&self, words: &Range<usize>) -> Range<usize> {
        let (first, last) = (self.passage_of(words.start), self.passage_of(words.end - 1));
        first.min(self.sentence.start)..self.sentence.end.max(last + 1)
    }

    /// The span of some passages: with the rest of their sentences, where there is room.
    fn span(&self, store: &Store, passages: Range<usize>) -> Result<Range<u32>> {
        let (first, last) = (self.id_of(passages.start), self.id_of(passages.end - 1));
        let bare = first.0..last.0 + 1;
        if passages == self.sentence {
            return Ok(bare);
        }
        let whole = sentence_of(store, first)?.start..sentence_of(store, last)?.end;
        Ok(if whole.len() <= Spans::LONGEST { whole } else { bare })
    }
}

/// Two words, by their positions in the target's text and in the source's.
#[derive(Clone, Copy)]
struct Link {
    words: [usize; 2],
    worth: f32,
}

/// Some links, no two of which have one word.
struct Chain {
    links: Vec<Link>,
    /// The words from the first link to the last, in each text.
    extents: [Range<usize>; 2],
    worth: f32,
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
struct Windows<'a>([Window<'a>; 2]);

impl Windows<'_> {
    fn tokens(&self, words: [usize; 2]) -> [&Token; 2] {
        [0, 1].map(|side| &self.0[side].text.tokens[words[side]])
    }

    fn is_spelt_alike(&self, words: [usize; 2]) -> bool {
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
                    && sides.all(|(it, words)| it.passages_with(&words).len() <= Spans::LONGEST)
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
    fn small_phrase(&self) -> Option<Chain> {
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

    fn best_chain(&self, links: &[Link]) -> Option<Chain> {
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
    fn longest_verbatim(&self, links: &[Link]) -> usize {
        let alike = Vec::from_iter(links.iter().filter(|link| self.is_spelt_alike(link.words)));
        let runs = alike.chunk_by(|a, b| a.words.map(|at| at + 1) == b.words);
        runs.map(<[_]>::len).max().unwrap_or(0)
    }

    /// Each lemma counts once.
    fn passed_over(&self, mut links: Vec<Link>, chain: Option<&Chain>) -> [f32; 2] {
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

    fn nearness(&self, model: &Model, chain: &Chain) -> f32 {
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

/// A line, ready to be joined with any passages.
pub(crate) struct SpanFinder<'a> {
    store: &'a Store,
    model: &'a Model<'a>,
    id: Option<PassageId>,
    text: Text,
    /// The telling words in and around it, each under its lemma and under its form.
    by_key: FxHashMap<Key, Vec<usize>>,
}

impl<'a> SpanFinder<'a> {
    pub fn new(store: &'a Store, model: &'a Model<'a>, asked: Asked) -> Result<SpanFinder<'a>> {
        let (id, text) = match asked {
            Asked::Stored(id) => (Some(id), Text::read(store, &[id], REACH)?),
            Asked::Typed(_) => (None, Text::of_asked(store, asked)?),
        };
        let mut by_key = FxHashMap::<Key, Vec<usize>>::default();
        for (at, token) in text.tokens.iter().enumerate().filter(|(_, token)| is_telling(token)) {
            for key in [token.lemma, Key(!token.form.0)] {
                by_key.entry(key).or_default().push(at);
            }
        }
        Ok(SpanFinder { store, model, id, text, by_key })
    }

    /// What a source is likely to have if its words are scattered over a few lines.
    pub fn clues(&self) -> ClueSearch<'static> {
        let line = &self.text.lines[0];
        let mut clues = Vec::new();
        for at in self.text.nearby_words(line).filter(|&at| is_telling(&self.text.tokens[at])) {
            let lemma = self.text.tokens[at].lemma;
            let share = if line.words.contains(&at) { 1.0 } else { CLUE_BESIDE };
            let weight = share * self.model.lemma(lemma).rarity();
            clues.push(Clue { key: lemma.0, weight, beside: CLUE_BESIDE * weight });
        }
        clues.sort_unstable_by(|a, b| a.key.cmp(&b.key).then(b.weight.total_cmp(&a.weight)));
        clues.dedup_by_key(|clue| clue.key);
        ClueSearch { lookup: LookupKind::Lemmas, clues, share_of_kind: Box::new(|_| 1.0) }
    }

    /// Its spans with each of some passages.
    pub fn spans(&self, sources: &[PassageId]) -> Result<Vec<Spans>> {
        let text = Text::read(self.store, sources, REACH)?;
        let own = Window::new(self.store, &self.text, &self.text.lines[0], self.id)?;
        let spans = text.lines.iter().zip(sources).map(|(line, &id)| {
            let own =
                Window { sentence: own.sentence.clone(), passages: own.passages.clone(), ..own };
            let mut windows = Windows([own, Window::new(self.store, &text, line, Some(id))?]);
            // The lines around two neighbours are the same lines.
            if windows.0[0].line.shares_surroundings(line) {
                windows.0.iter_mut().for_each(|window| window.passages = window.sentence.clone());
            }
            self.spans_in(&windows)
        });
        spans.collect()
    }

    fn links(&self, windows: &Windows) -> Vec<Link> {
        let [target, source] = &windows.0;
        let own_words = target.words();
        let mut links = Vec::new();
        for at in source.words() {
            let token = &source.text.tokens[at];
            let with_key = |key| self.by_key.get(&key).into_iter().flatten().copied();
            // A spelling links too, since the labeller may read one form in two ways.
            let spelt_alike = with_key(Key(!token.form.0))
                .filter(|&own| self.text.tokens[own].lemma != token.lemma);
            for own in with_key(token.lemma).chain(spelt_alike).filter(|it| own_words.contains(it))
            {
                let tokens = windows.tokens([own, at]);
                let [a, b] = tokens.map(|token| self.model.lemma(token.lemma).rarity());
                // The commonest adverbs are small words.
                if (tokens[0].is_content() || a.min(b) > 0.4) && !is_initial(tokens[1]) {
                    let alike = f32::from(windows.is_spelt_alike([own, at]));
                    links.push(Link {
                        words: [own, at],
                        worth: LEAST_WORTH + a.min(b) + SAME_FORM * alike,
                    });
                }
            }
        }
        links
    }

    fn spans_in(&self, windows: &Windows) -> Result<Spans> {
        let [target, source] = &windows.0;
        let all_links = self.links(windows);
        let chain = windows.best_chain(&all_links).or_else(|| windows.small_phrase());
        let span = |side: usize| {
            let window = &windows.0[side];
            let passages = chain.as_ref().map(|chain| window.passages_with(&chain.extents[side]));
            window.span(self.store, passages.unwrap_or(window.sentence.clone()))
        };
        let mut links = chain.as_ref().map_or(Vec::new(), |chain| chain.links.clone());
        links.sort_unstable_by_key(|link| link.words);
        let firsts = [target.first_position(self.store)?, source.first_position(self.store)?];
        let words = links.iter().map(|&Link { words, worth }| SharedWord {
            positions: [0, 1].map(|side| firsts[side].wrapping_add(words[side] as u32)),
            target: target.place_of(words[0]),
            source: source.place_of(words[1]),
            worth,
            is_spelt_alike: windows.is_spelt_alike(words),
        });
        Ok(Spans {
            target: span(0)?,
            source: span(1)?,
            words: words.collect(),
            worth: chain.as_ref().map_or(0.0, |chain| chain.worth),
            verbatim: windows.longest_verbatim(&links),
            nearness: chain.as_ref().map_or(0.0, |chain| windows.nearness(self.model, chain)),
            passed_over: windows.passed_over(all_links, chain.as_ref()),

            lengths: [target, source].map(|it| it.text.words(it.sentence.clone()).len()),
        })
    }
}
