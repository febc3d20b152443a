//! Links between the words in and beside a target and the words of the sources.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::OnceLock;

use super::kin::Kinship;
use super::lines::{Line, Lines, Token};
use super::terms::{PerTerm, Term};

/// The most words by which the two halves of a phrase may stand apart.
pub(super) const GAP: usize = 5;

/// What joins two lemmas.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bond {
    /// None if they are the same lemma.
    pub kinship: Option<Kinship>,
    /// That of the commoner.
    pub rarity: f32,
}

impl Bond {
    /// Visits the terms that do not depend on how the words are used.
    #[inline]
    pub fn terms(&self, mut visit: impl FnMut(Term, f32)) {
        let Some(Kinship { stem, nearness }) = self.kinship else {
            // The commonest words are hardly evidence at all.
            visit(Term::Lemma, (self.rarity * 4.0).min(1.0));
            visit(Term::RarestLemma, self.rarity * self.rarity);
            return visit(Term::RareLemma, self.rarity);
        };
        visit(Term::Stem, stem);
        visit(Term::RareStem, stem * self.rarity);
        visit(Term::Nearness, nearness);
        visit(Term::Synonym, nearness.powi(3));
        visit(Term::RareNearness, nearness * self.rarity);
        visit(Term::Cognate, f32::from(nearness > 0.0 && stem > 0.0));
    }

    #[inline]
    pub fn value(&self, weights: &PerTerm) -> f32 {
        let mut value = 0.0;
        self.terms(|term, amount| value += weights[term] * amount);
        value
    }

    /// Visits the terms that do.
    #[inline]
    pub fn usage(&self, a: &Token, b: &Token, mut visit: impl FnMut(Term, f32)) {
        let (same, analysed) = (self.kinship.is_none(), a.inflection != 0);
        let same_place = (a.from_end == b.from_end) & (a.from_end < 3) | a.is_first & b.is_first;
        visit(Term::ContentLemma, f32::from(same & a.is_content & b.is_content));
        let nearness = self.kinship.unwrap_or_default().nearness;
        visit(Term::Substitute, nearness * f32::from(a.upos() == b.upos()));
        visit(Term::Form, f32::from(a.form == b.form));
        visit(Term::SameRole, f32::from(a.label == b.label));
        visit(Term::SameInflection, f32::from(analysed & (a.inflection == b.inflection)));
        visit(Term::SamePlace, f32::from(same_place));
    }
}

/// Two words that answer each other, as positions in their sides' tokens.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub target: u32,
    pub source: u32,
    pub value: f32,
    /// A position in [`Links::bonds`].
    bond: u32,
}

/// What the two sides' vocabularies have to do with each other.
pub(super) struct Relations {
    /// For each lemma of the targets, the related ones of the sources, found when first needed.
    kin: Vec<OnceLock<Vec<(u32, Bond)>>>,
    /// For each lemma of the targets, its number among the sources'.
    pub lemmas: Vec<Option<u32>>,
    /// For each lemma of the sources that a target has too, the passages that have it.
    pub passages: Vec<Vec<u32>>,
    /// For each form of the targets, its number among the sources', or one that none has.
    forms: Vec<u32>,
    /// Each form of the sources with each lemma that it has there, sorted.
    readings: Vec<(u32, u32)>,
}

impl Relations {
    pub fn new(targets: &Lines, sources: &Lines) -> Relations {
        let forms = targets.forms.names.iter().map(|form| sources.forms.find(form));
        let forms: Vec<u32> = forms.map(|form| form.unwrap_or(u32::MAX)).collect();
        let mut shared = vec![false; sources.forms.names.len()];
        forms
            .iter()
            .filter(|&&form| form != u32::MAX)
            .for_each(|&form| shared[form as usize] = true);
        let tokens = sources.tokens.iter().filter(|token| shared[token.form as usize]);
        let mut readings: Vec<_> = tokens.map(|token| (token.form, token.lemma)).collect();
        readings.sort_unstable();
        readings.dedup();
        let names = &targets.lemma_names.names;
        let lemmas: Vec<_> = names.iter().map(|name| sources.lemma_names.find(name)).collect();
        let mut wanted = vec![false; sources.lemmas.len()];
        lemmas.iter().flatten().for_each(|&lemma| wanted[lemma as usize] = true);
        let mut passages = vec![Vec::new(); sources.lemmas.len()];
        for token in sources.tokens.iter().filter(|token| wanted[token.lemma as usize]) {
            passages[token.lemma as usize].push(token.passage);
        }
        Relations {
            kin: names.iter().map(|_| OnceLock::new()).collect(),
            lemmas,
            passages,
            forms,
            readings,
        }
    }

    fn kin(&self, lemma: usize, targets: &Lines, sources: &Lines) -> &[(u32, Bond)] {
        self.kin[lemma].get_or_init(|| {
            let own = &targets.lemmas[lemma];
            let mut bonds = Vec::new();
            for (other, number) in sources.lemmas.iter().zip(0..) {
                let same = self.lemmas[lemma] == Some(number);
                let kinship = if same { None } else { own.kinship(other) };
                if (same || kinship.is_some()) && own.rarity > 0.0 {
                    bonds.push((number, Bond { kinship, rarity: own.rarity.min(other.rarity) }));
                }
            }
            bonds
        })
    }
}

/// A target word's bond with one lemma of the sources.
struct Entry {
    word: u32,
    /// The next entry for that lemma; zero ends the list.
    next: u32,
    bond: Bond,
    value: f32,
    /// It holds only between two words that are spelt alike, whose lemmas may be mistaken.
    by_form: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Best {
    pub link: u32,
    value: f32,
    /// How many it is the best of.
    pub of: u32,
}

/// All the links of one target.
pub(super) struct Links {
    /// The positions of the target's words, and of those near enough to end a phrase.
    pub near: Range<usize>,
    /// Those words, with their forms numbered as the sources' are.
    words: Vec<Token>,
    bonds: Vec<Entry>,
    /// In the order of the sources' words.
    pub links: Vec<Link>,
    /// For each passage that the sources hold, its first link.
    pub starts: Vec<u32>,
    /// And the best of its links with the target's own words.
    pub bests: Vec<Best>,
}

impl Links {
    pub fn new(
        (targets, sources): (&Lines, &Lines),
        relations: &Relations,
        weights: &PerTerm,
        line: &Line,
    ) -> Links {
        let (own, wide) = (targets.own_words(line), targets.words(line.surroundings.clone()));
        let near = own.start.saturating_sub(GAP).max(wide.start)..wide.end.min(own.end + GAP);
        let renumber =
            |token: &Token| Token { form: relations.forms[token.form as usize], ..*token };
        let words: Vec<Token> = targets.tokens[near.clone()].iter().map(renumber).collect();

        let mut heads = vec![0u32; sources.lemmas.len()];
        let bond = Bond { kinship: None, rarity: 0.0 };
        let mut bonds = vec![Entry { word: 0, next: 0, bond, value: 0.0, by_form: false }];
        for (token, word) in words.iter().zip(0..) {
            let mut add = |lemma: u32, bond: Bond, by_form| {
                let value = bond.value(weights);
                if value > 0.0 {
                    let next = std::mem::replace(&mut heads[lemma as usize], bonds.len() as u32);
                    bonds.push(Entry { word, next, bond, value, by_form });
                }
            };
            let lemma = token.lemma as usize;
            let kin = relations.kin(lemma, targets, sources);
            // The neighbouring lines' words are linked only with their own lemmas.
            let is_own = own.contains(&(near.start + word as usize));
            for &(other, bond) in kin.iter().filter(|(_, bond)| is_own || bond.kinship.is_none()) {
                add(other, bond, false);
            }
            let first = relations.readings.partition_point(|&(form, _)| form < token.form);
            let readings = relations.readings[first..].iter();
            for &(_, other) in readings.take_while(|&&(form, _)| form == token.form) {
                if relations.lemmas[lemma] != Some(other) {
                    let rarity = sources.lemmas[other as usize].rarity;
                    let rarity = rarity.min(targets.lemmas[lemma].rarity);
                    add(other, Bond { kinship: None, rarity }, true);
                }
            }
        }

        // Without a branch, since whether a word has a link cannot be predicted.
        let (mut linked, mut count) = (vec![0u32; sources.tokens.len() + 1], 0);
        for (token, at) in sources.tokens.iter().zip(0..) {
            linked[count] = at;
            count += usize::from(heads[token.lemma as usize] != 0);
        }
        let mut links = Vec::with_capacity(count * 2);
        let mut starts = vec![0u32; sources.starts.len()];
        let mut bests = vec![Best::default(); sources.starts.len()];
        for &source in &linked[..count] {
            let other = &sources.tokens[source as usize];
            let mut at = heads[other.lemma as usize];
            while at != 0 {
                let entry = &bonds[at as usize];
                let token = &words[entry.word as usize];
                if !entry.by_form | (token.form == other.form) {
                    let mut value = entry.value;
                    entry.bond.usage(token, other, |term, amount| value += weights[term] * amount);
                    let target = near.start as u32 + entry.word;
                    let (best, is_own) =
                        (&mut bests[other.passage as usize], own.contains(&(target as usize)));
                    let better = (links.len() as u32, value);
                    (best.link, best.value) = select_unpredictable(
                        is_own & (value > best.value),
                        better,
                        (best.link, best.value),
                    );
                    best.of += u32::from(is_own);
                    links.push(Link { target, source, value, bond: at });
                    starts[other.passage as usize + 1] += 1;
                }
                at = entry.next;
            }
        }
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        Links { near, words, bonds, links, starts, bests }
    }

    #[inline]
    pub fn bond(&self, link: &Link) -> &Bond {
        &self.bonds[link.bond as usize].bond
    }

    #[inline]
    pub fn word(&self, link: &Link) -> &Token {
        &self.words[link.target as usize - self.near.start]
    }

    /// Visits the terms whose weighted sum is a link's value.
    pub fn terms(&self, link: &Link, sources: &Lines, mut visit: impl FnMut(Term, f32)) {
        self.bond(link).terms(&mut visit);
        self.bond(link).usage(self.word(link), &sources.tokens[link.source as usize], visit);
    }
}
