//! A score taken apart, for `--explain`.

use std::collections::BTreeMap;

use super::hybrid::{Reason, Tally, Target};
use super::links::Link;
use super::terms::{Part, Term};
use crate::search::Contribution;

/// The most pieces of evidence shown for one part.
const EVIDENCE: usize = 8;

/// Each part's pieces of evidence, with what they earned. A nameless piece is not shown.
#[derive(Default)]
pub(super) struct Ledger(BTreeMap<Part, BTreeMap<String, f64>>);

impl Ledger {
    pub fn credit(&mut self, part: Part, evidence: String, value: f32) {
        if value != 0.0 {
            *self.0.entry(part).or_default().entry(evidence).or_default() += f64::from(value);
        }
    }

    /// The parts in their fixed order. The largest takes up the rounding error of `score`.
    pub fn parts(self, score: f32) -> Vec<Contribution> {
        let part = |(part, pieces): (Part, BTreeMap<String, f64>)| {
            let value = pieces.values().sum();
            let mut pieces: Vec<_> =
                pieces.into_iter().filter(|(name, _)| !name.is_empty()).collect();
            pieces.sort_by(|a, b| b.1.total_cmp(&a.1));
            let evidence = pieces.into_iter().take(EVIDENCE).map(|(name, _)| name).collect();
            Contribution { name: part.name().to_owned(), value, evidence }
        };
        let mut parts: Vec<Contribution> = self.0.into_iter().map(part).collect();
        let error = f64::from(score) - parts.iter().map(|part| part.value).sum::<f64>();
        debug_assert!(error.abs() < 1e-3, "the parts miss the score by {error}");
        if let Some(largest) = parts.iter_mut().max_by(|a, b| a.value.total_cmp(&b.value)) {
            largest.value += error;
        }
        parts
    }
}

/// Enters the terms of a target's `hybrid` score with the first source.
pub(super) struct Clerk<'a> {
    pub target: &'a Target<'a>,
    pub ledger: &'a mut Ledger,
}

impl Clerk<'_> {
    fn evidence(&self, reason: Reason) -> String {
        let (targets, sources) = (&self.target.hybrid.targets, &self.target.hybrid.sources);
        let phrase = |lines: &super::lines::Lines, a: u32, b: u32| {
            let between = if a.abs_diff(b) == 1 { " " } else { " … " };
            [lines.form(a.min(b) as usize), lines.form(a.max(b) as usize)].join(between)
        };
        let (own, other) = match reason {
            Reason::Link(link) => (
                targets.form(link.target as usize).to_owned(),
                sources.form(link.source as usize).to_owned(),
            ),
            Reason::Phrase(a, b) => {
                (phrase(targets, a.target, b.target), phrase(sources, a.source, b.source))
            }
            Reason::Setting(link) => {
                return format!("the words around {}", targets.form(link.target as usize));
            }
            Reason::Whole | Reason::Lemmas(_) => return String::new(),
        };
        if own == other { own } else { format!("{own} ~ {other}") }
    }

    /// Shares out the value of the grams in common among the target's words that have them.
    fn grams(&mut self, term: Term) {
        let Target { hybrid, weights, letters, pairs, .. } = self.target;
        let (bags, bag) = match term {
            Term::Letters => (&hybrid.letters, &letters.0),
            _ => (&hybrid.pairs, &pairs.0),
        };
        for (gram, amount) in bags.shared(bag, 0) {
            let words: Vec<_> = gram.words.clone().map(|word| hybrid.targets.form(word)).collect();
            self.ledger.credit(term.part(), words.join(" "), weights[term] * amount);
        }
    }
}

impl Tally for Clerk<'_> {
    fn add(&mut self, term: Term, amount: f32, reason: Reason) {
        let (target, value) = (self.target, self.target.weights[term] * amount);
        let evidence = match (term, reason) {
            (Term::Letters | Term::Verbatim, _) => return self.grams(term),
            (Term::Shape, _) => format!("shape {amount:.2}"),
            (Term::Topic, _) => format!("topic {amount:.2}"),
            (Term::Scene, _) => format!("scene {amount:.2}"),
            (Term::BothGoverned, _) => "verb and noun in both".to_owned(),
            (Term::BothGenitive, _) => "noun and genitive in both".to_owned(),
            (Term::BothAgree, _) => "the phrase agrees in both".to_owned(),
            (_, Reason::Lemmas(mask @ 1..)) => {
                let lines = &target.hybrid.targets;
                let shared = (target.support.lemmas.iter().zip(0..))
                    .filter_map(|(&lemma, bit)| (mask >> bit & 1 == 1).then_some(lemma as usize));
                let total: f32 = shared.clone().map(|lemma| lines.lemmas[lemma].rarity).sum();
                return shared.for_each(|lemma| {
                    let (name, rarity) =
                        (&lines.lemma_names.names[lemma], lines.lemmas[lemma].rarity);
                    self.ledger.credit(term.part(), name.to_string(), value * rarity / total);
                });
            }
            _ => self.evidence(reason),
        };
        self.ledger.credit(term.part(), evidence, value);
    }

    fn add_link(&mut self, term: Term, link: &Link, scale: f32, reason: Reason) {
        let Reason::Link(_) = reason else {
            return self.add(term, scale * link.value, reason);
        };
        let (target, words) = (self.target, self.evidence(reason));
        let mut alike = Vec::new();
        let mut structure = 0.0;
        target.links.terms(link, &target.hybrid.sources, |inner, amount| {
            let value = target.weights[term] * scale * target.weights[inner] * amount;
            if inner.part() != Part::Structure {
                self.ledger.credit(inner.part(), words.clone(), value);
            } else if value > 0.0 {
                alike.push(inner.name().trim_start_matches("same-"));
                structure += value;
            }
        });
        self.ledger.credit(
            Part::Structure,
            format!("{words} (same {})", alike.join("/")),
            structure,
        );
    }
}
