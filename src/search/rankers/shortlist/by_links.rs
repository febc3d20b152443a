//! A guess at `hybrid`, from the links between words and the phrases that they make.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Guess;
use crate::Result;
use crate::latin::fold;
use crate::search::Probe;
use crate::search::rankers::Targets;
use crate::search::rankers::kin::Lemma;
use crate::search::rankers::lines::{Lines, bare_form, damping};
use crate::search::rankers::links::{Bond, GAP};
use crate::search::rankers::model::Model;
use crate::search::rankers::terms::{PerTerm, Term};
use crate::store::{Index, Segment, Words};

/// A word of the probe or of its surroundings, and what a link with it is worth.
type Echo = (u32, f32);

/// For each lemma and each form of a segment, a position in [`ByLinks::echoes`].
struct Tables {
    lemmas: Vec<u16>,
    forms: Vec<u16>,
}

pub(super) struct ByLinks<'a> {
    weights: &'a PerTerm,
    /// The probe's own words.
    own: Range<u32>,
    /// The first list is empty.
    echoes: Vec<Vec<Echo>>,
    tables: Vec<Tables>,
}

/// Lists of echoes by folded word.
#[derive(Default)]
struct Keyed(FxHashMap<String, u16>);

impl Keyed {
    fn add(&mut self, echoes: &mut Vec<Vec<Echo>>, key: &str, echo: Echo) {
        if let Ok(next) = u16::try_from(echoes.len()) {
            let list = *self.0.entry(key.to_owned()).or_insert(next);
            echoes.resize(echoes.len().max(usize::from(list) + 1), Vec::new());
            echoes[usize::from(list)].push(echo);
        }
    }

    /// The list of each of `len` words. Most are ruled out by their first letters, unfolded.
    fn table<'a>(
        &self,
        len: usize,
        word: impl Fn(usize) -> Result<&'a [u8]>,
        key: fn(&str) -> String,
    ) -> Result<Vec<u16>> {
        let start = |word: &[u8]| {
            let letter = |&byte: &u8| match byte.to_ascii_lowercase() {
                b'v' => b'u',
                b'j' => b'i',
                other => other,
            };
            word.iter()
                .take(3)
                .map(letter)
                .fold(0, |start, letter| start << 5 | usize::from(letter & 31))
        };
        let mut starts = vec![false; 1 << 15];
        self.0.keys().for_each(|key| starts[start(key.as_bytes())] = true);
        let list = |at: usize| {
            let word = word(at)?;
            let may_be = starts[start(word)] || !word.is_ascii();
            let list = may_be.then(|| self.0.get(&key(&String::from_utf8_lossy(word)))).flatten();
            Ok(list.copied().unwrap_or(0))
        };
        (0..len).map(list).collect()
    }
}

impl<'a> ByLinks<'a> {
    pub fn new(index: &Index, model: &Model, weights: &'a PerTerm, probe: &Probe) -> Result<Self> {
        let lines = Lines::new(index, model, Targets::Probe(probe))?;
        let own = lines.own_words(&lines.lines[0]);
        let lemma_of = |word: usize| lines.tokens[word].lemma as usize;
        let (mut echoes, mut lemmas, mut forms) =
            (vec![Vec::new()], Keyed::default(), Keyed::default());
        for word in own.start.saturating_sub(GAP)..lines.tokens.len().min(own.end + GAP) {
            let (token, rarity) = (&lines.tokens[word], lines.lemmas[lemma_of(word)].rarity);
            let content = weights[Term::ContentLemma] * f32::from(token.is_content);
            let value = Bond { kinship: None, rarity }.value(weights) + content;
            if rarity > 0.0 {
                lemmas.add(
                    &mut echoes,
                    &lines.lemma_names.names[lemma_of(word)],
                    (word as u32, value),
                );
                let alike = weights[Term::Form] + weights[Term::SameInflection];
                forms.add(&mut echoes, lines.form(word), (word as u32, value + alike));
            }
        }
        model.each_lemma(|name, entry| {
            let other = Lemma::new(name, entry);
            for word in own.clone() {
                let lemma = &lines.lemmas[lemma_of(word)];
                if let kinship @ Some(_) = lemma.kinship(&other)
                    && name != &*lines.lemma_names.names[lemma_of(word)]
                {
                    let bond = Bond { kinship, rarity: lemma.rarity.min(other.rarity) };
                    lemmas.add(&mut echoes, name, (word as u32, bond.value(weights)));
                }
            }
        });
        let tables = |segment: &Segment| {
            let (lemmas, forms) = rayon::join(
                || lemmas.table(segment.lemmas().len(), |at| segment.lemmas().get(at), fold),
                || forms.table(segment.forms().len(), |at| segment.forms().get(at), bare_form),
            );
            Ok(Tables { lemmas: lemmas?, forms: forms? })
        };
        let tables = index.segments().map(tables).collect::<Result<_>>()?;
        Ok(ByLinks { weights, own: own.start as u32..own.end as u32, echoes, tables })
    }

    /// About what two links add as a phrase, if their words are near enough.
    fn phrase(&self, a: &(usize, Echo), b: &(usize, Echo)) -> f32 {
        let gaps = [a.0.abs_diff(b.0), a.1.0.abs_diff(b.1.0) as usize];
        if !gaps.iter().all(|gap| (1..=GAP).contains(gap)) {
            return 0.0;
        }
        let (weights, weaker) = (self.weights, a.1.1.min(b.1.1));
        let close = 2.0 / (gaps[0] + gaps[1]) as f32;
        let runs_on = if self.own.contains(&b.1.0) { 0.0 } else { weights[Term::RunsOn] };
        weaker * (weights[Term::Weaker] + weights[Term::WeakerIfClose] * close + runs_on)
            + weights[Term::Close] * close
    }
}

impl Guess for ByLinks<'_> {
    fn add(&self, segment: usize, words: &Words, guesses: &mut [f32]) {
        let Tables { lemmas, forms } = &self.tables[segment];
        let list = |table: &[u16], at: u32| table.get(at as usize).copied().unwrap_or(0);
        let (mut linked, mut count) = (vec![0u32; words.forms.len() + 1], 0);
        for ((&lemma, &form), at) in words.lemmas.iter().zip(words.forms).zip(0..) {
            linked[count] = at;
            count += usize::from(list(lemmas, lemma) | list(forms, form) != 0);
        }
        let mut links: Vec<(usize, Echo)> = Vec::with_capacity(count * 2);
        for at in linked[..count].iter().map(|&at| at as usize) {
            for list in [list(forms, words.forms[at]), list(lemmas, words.lemmas[at])] {
                links.extend(self.echoes[usize::from(list)].iter().map(|&echo| (at, echo)));
            }
        }

        let (mut passage, mut first, mut bests) = (0, 0, Vec::<Echo>::new());
        while let Some(&(word, _)) = links.get(first) {
            while words.span(passage).end <= word {
                passage += 1;
            }
            let span = words.span(passage);
            let end = first + links[first..].iter().take_while(|link| link.0 < span.end).count();
            let mut phrase = 0.0f32;
            bests.clear();
            for at in (first..end).filter(|&at| self.own.contains(&links[at].1.0)) {
                let link @ (source, (target, value)) = &links[at];
                match bests.iter_mut().find(|best| best.0 == *target) {
                    Some(best) => best.1 = best.1.max(*value),
                    None => bests.push(link.1),
                }
                let is_near = |other: &&(usize, Echo)| other.0.abs_diff(*source) <= GAP;
                let before = links[..at].iter().rev().take_while(is_near);
                let partners = before.chain(links[at + 1..].iter().take_while(is_near));
                phrase = partners.fold(phrase, |most, other| most.max(self.phrase(link, other)));
            }
            bests.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            let terms =
                [Term::FirstLink, Term::SecondLink].into_iter().chain([Term::FurtherLink; 6]);
            let aligned: f32 =
                terms.zip(&bests).map(|(term, best)| self.weights[term] * best.1).sum();
            guesses[passage] += (aligned + phrase) * damping(span.len());
            first = end;
        }
    }
}
