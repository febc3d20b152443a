//! A `hybrid` score taken apart, with the words that earned each part.

use super::score::{Evidence, Scoring, TermSink};
use crate::Result;
use crate::rank::breakdown::Breakdown;
use crate::rank::events::{Event, Member};
use crate::rank::evidence::{Link, Side};
use crate::rank::terms::Term;
use crate::rank::text::Spelling;

impl Scoring<'_> {
    /// One for each source.
    pub(in crate::rank) fn explain(&self) -> Result<Vec<Breakdown>> {
        let target = self.linked.target;
        let own = Quoter::new(self, target.side(), true)?;
        let breakdowns = (0..self.sources.text.lines.len()).map(|source| {
            let theirs = Quoter::new(self, self.linked.pair(source).source, false)?;
            let breakdown = Breakdown::default();
            let mut sink = Explainer { scoring: self, source, own: &own, theirs, breakdown };
            self.add_terms(source, &mut sink);
            Ok(sink.breakdown)
        });
        breakdowns.collect()
    }
}

/// The words of one line and of its surroundings.
struct Quoter<'a> {
    side: Side<'a>,
    /// The position of the first in its text.
    first: usize,
    words: Vec<Spelling>,
}

impl<'a> Quoter<'a> {
    fn new(scoring: &Scoring, side: Side<'a>, is_target: bool) -> Result<Quoter<'a>> {
        let target = scoring.linked.target;
        let passages = side.line.surroundings.clone();
        let words = side.text.spellings(
            target.store,
            target.typed.filter(|_| is_target),
            passages.clone(),
        )?;
        Ok(Quoter { side, first: side.text.words(passages).start, words })
    }

    fn form(&self, word: usize) -> &str {
        self.words.get(word.wrapping_sub(self.first)).map_or("", |word| &word.form)
    }

    /// Two words, in the order of the text.
    fn phrase(&self, a: u32, b: u32) -> String {
        let between = if a.abs_diff(b) == 1 { " " } else { " … " };
        [self.form(a.min(b) as usize), self.form(a.max(b) as usize)].join(between)
    }

    fn member(&self, member: Member) -> Option<&str> {
        Some(self.form(self.side.line.words.start.wrapping_add_signed(member.offset?.into())))
    }
}

struct Explainer<'a> {
    scoring: &'a Scoring<'a>,
    source: usize,
    own: &'a Quoter<'a>,
    theirs: Quoter<'a>,
    breakdown: Breakdown,
}

impl Explainer<'_> {
    /// Shows a value under its term's part, in the words of the term's row.
    fn show(&mut self, term: Term, amount: f32, value: f32, evidence: Evidence) {
        if value == 0.0 {
            return;
        }
        let Explainer { own, theirs, .. } = &*self;
        let (target, words) = match evidence {
            Evidence::Link(link) | Evidence::AroundLink(link) => {
                let target = own.form(link.target as usize);
                (target, side_by_side(target, theirs.form(link.source as usize)))
            }
            Evidence::TwoLinks(a, b) => (
                "",
                side_by_side(&own.phrase(a.target, b.target), &theirs.phrase(a.source, b.source)),
            ),
            Evidence::Events(target, source) => ("", self.quote_events(target, source)),
            Evidence::WholeLines | Evidence::Lemmas(_) => ("", String::new()),
        };
        // No word holds a brace.
        let caption = match term.row().says {
            "{words}" => words,
            says if says.contains("{amount}") => says.replace("{amount}", &format!("{amount:.2}")),
            says => says.replace("{target}", target).replace("{words}", &words),
        };
        self.breakdown.add(term.row().part, caption, value);
    }

    /// Such as `leaving: fugit ~ deserta; from: urbem ~ moenia`.
    fn quote_events(&self, target: &Event, source: &Event) -> String {
        let verbs = [(target.action.name(), target.verb, source.verb)];
        let roles = target.answering(source).map(|(a, b)| (a.role.name(), a.member, b.member));
        let quoted = verbs.into_iter().chain(roles).filter_map(|(name, own, theirs)| {
            Some(format!(
                "{name}: {}",
                side_by_side(self.own.member(own)?, self.theirs.member(theirs)?)
            ))
        });
        quoted.collect::<Vec<_>>().join("; ")
    }

    /// Shares out the value of one kind of gram among the target's words that have those in common.
    fn add_grams(&mut self, term: Term, kind: usize) {
        let target = self.scoring.linked.target;
        for (gram, amount) in
            self.scoring.sources.grams[kind].shared(&target.grams[kind], self.source)
        {
            let words: Vec<&str> = gram.words.clone().map(|word| self.own.form(word)).collect();
            self.breakdown.add(term.row().part, words.join(" "), target.weights[term] * amount);
        }
    }

    /// Shares out a value among the lemmas of a mask, by their rarities.
    fn add_lemmas(&mut self, term: Term, mask: u64, value: f32) {
        let target = self.scoring.linked.target;
        let bits = target.lemmas_around.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
        let rarities = bits.map(|(_, &lemma)| (lemma, target.model.lemma(lemma).rarity()));
        let total: f32 = rarities.clone().map(|(_, rarity)| rarity).sum();
        for (lemma, rarity) in rarities {
            let mut words = target.text.tokens.iter().zip(&self.own.words);
            if let Some((_, word)) = words.find(|(token, _)| token.lemma == lemma) {
                self.breakdown.add(term.row().part, word.lemma.clone(), value * rarity / total);
            }
        }
    }
}

impl TermSink for Explainer<'_> {
    fn add(&mut self, term: Term, amount: f32, evidence: Evidence) {
        let value = self.scoring.linked.target.weights[term] * amount;
        match (term, evidence) {
            (Term::Letters, _) => self.add_grams(term, 0),
            (Term::Verbatim, _) => self.add_grams(term, 1),
            (_, Evidence::Lemmas(mask)) => self.add_lemmas(term, mask, value),
            _ => self.show(term, amount, value, evidence),
        }
    }

    /// A link's own value is shared out among the parts of the terms that make it.
    fn add_share(&mut self, term: Term, link: &Link, share: f32, evidence: Evidence) {
        let Evidence::Link(_) = evidence else {
            return self.add(term, share * link.value, evidence);
        };
        let linked = &self.scoring.linked;
        let weights = linked.target.weights;
        linked.terms_of_link(link, |inner, amount| {
            self.show(inner, amount, weights[term] * share * weights[inner] * amount, evidence);
        });
    }
}

fn side_by_side(target: &str, source: &str) -> String {
    if target == source { target.to_owned() } else { format!("{target} ~ {source}") }
}
