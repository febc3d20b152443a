//! A `hybrid` score taken apart, with the words that earned each part.

use super::events::{EventMatch, LineStart, Member};
use super::links::Link;
use super::side::Side;
use super::sides::SpellingIndex;
use super::sink::{Evidence, TermSink};
use super::target::HybridTarget;
use crate::search::rankers::breakdown::Breakdown;
use crate::search::rankers::terms::{Part, Term};

impl HybridTarget<'_> {
    pub(in crate::search::rankers) fn explain(&self, source: usize) -> Breakdown {
        let mut sink = ExplainingSink { target: self, source, breakdown: Breakdown::default() };
        self.add_terms(source, &mut sink);
        sink.breakdown
    }
}

struct ExplainingSink<'a> {
    target: &'a HybridTarget<'a>,
    source: usize,
    breakdown: Breakdown,
}

impl ExplainingSink<'_> {
    /// What to show for a term.
    fn caption(&self, term: Term, amount: f32, evidence: Evidence) -> String {
        match term {
            Term::Shape => format!("shape {amount:.2}"),
            Term::Topic => format!("topic {amount:.2}"),
            Term::Scene => format!("scene {amount:.2}"),
            Term::BothGoverned => "verb and noun in both".to_owned(),
            Term::BothGenitive => "noun and genitive in both".to_owned(),
            Term::BothAgree => "the phrase agrees in both".to_owned(),
            Term::BothTied | Term::TiedAlike => format!("{} tied in both", self.quote(evidence)),
            Term::LinkInPlace => self.quote_link(evidence, "in the same place in the metre"),
            Term::LinkInRole => self.quote_link(evidence, "in the same role"),
            Term::LinkInAction => self.quote_link(evidence, "in the same kind of action"),
            _ => self.quote(evidence),
        }
    }

    /// The words of the evidence; empty if it has none.
    fn quote(&self, evidence: Evidence) -> String {
        let targets = &self.target.hybrid.targets;
        let sources = &self.target.hybrid.sources;
        match evidence {
            Evidence::Link(link) => {
                side_by_side(targets.form(link.target as usize), sources.form(link.source as usize))
            }
            Evidence::Phrase(a, b) => side_by_side(
                &quote_phrase(targets, a.target, b.target),
                &quote_phrase(sources, a.source, b.source),
            ),
            Evidence::AroundLink(link) => {
                format!("the words around {}", targets.form(link.target as usize))
            }
            Evidence::Event(found) => self.quote_event(found),
            Evidence::WholeLines | Evidence::Lemmas(_) => String::new(),
        }
    }

    fn quote_link(&self, evidence: Evidence, remark: &str) -> String {
        let Evidence::AroundLink(link) = evidence else { return String::new() };
        format!("{} {remark}", self.quote(Evidence::Link(link)))
    }

    /// Such as `leaving: fugit ~ deserta; from: urbem ~ moenia`.
    fn quote_event(&self, found: &EventMatch) -> String {
        let [target, source] = self.target.line_starts(self.source);
        let mut members = vec![(found.target.action.name(), found.target.verb, found.source.verb)];
        for (own, theirs) in found.target.answering(found.source) {
            if own.member.offset.is_some() && theirs.member.offset.is_some() {
                members.push((own.role.name(), own.member, theirs.member));
            }
        }
        let quoted = members.into_iter().map(|(name, own, theirs)| {
            format!(
                "{name}: {}",
                side_by_side(member_form(target, own), member_form(source, theirs))
            )
        });
        quoted.collect::<Vec<_>>().join("; ")
    }

    /// Shares out the value of the grams in common among the target's words that have them.
    fn add_grams(&mut self, term: Term, spelling: &SpellingIndex) {
        let HybridTarget { hybrid, weights, line, .. } = self.target;
        for (gram, amount) in spelling.shared(hybrid, line, self.source) {
            let words: Vec<&str> = gram.words.map(|word| hybrid.targets.form(word)).collect();
            self.breakdown.add(term.part(), words.join(" "), weights[term] * amount);
        }
    }

    /// Shares out a value among the lemmas of a mask, by their rarities.
    fn add_lemmas(&mut self, part: Part, mask: u64, value: f32) {
        let targets = &self.target.hybrid.targets;
        let lemmas = self.target.neighbours.lemmas_in(mask);
        let rarities = lemmas.iter().map(|&lemma| targets.lemmas[lemma as usize].rarity);
        let total: f32 = rarities.clone().sum();
        for (&lemma, rarity) in lemmas.iter().zip(rarities) {
            let name = targets.lemma_names.word(lemma);
            self.breakdown.add(part, name.to_owned(), value * rarity / total);
        }
    }

    /// Shares out a link's value among the parts of its own terms. Its likenesses of structure are
    /// shown together, as in `lumen (same role/place)`.
    fn add_parts_of_link(&mut self, term: Term, link: &Link, scale: f32) {
        let HybridTarget { hybrid, weights, links, .. } = self.target;
        let words = self.quote(Evidence::Link(link));
        let mut likenesses = Vec::new();
        let mut structure_value = 0.0;
        links.terms(link, &hybrid.sources, |link_term, amount| {
            let value = weights[term] * scale * weights[link_term] * amount;
            if link_term.part() != Part::Structure {
                self.breakdown.add(link_term.part(), words.clone(), value);
            } else if value > 0.0 {
                likenesses.push(link_term.name().trim_start_matches("same-"));
                structure_value += value;
            }
        });
        let caption = format!("{words} (same {})", likenesses.join("/"));
        self.breakdown.add(Part::Structure, caption, structure_value);
    }
}

impl TermSink for ExplainingSink<'_> {
    fn add(&mut self, term: Term, amount: f32, evidence: Evidence) {
        let hybrid = self.target.hybrid;
        let value = self.target.weights[term] * amount;
        match (term, evidence) {
            (Term::Letters, _) => self.add_grams(term, &hybrid.letter_runs),
            (Term::Verbatim, _) => self.add_grams(term, &hybrid.word_pairs),
            (_, Evidence::Lemmas(mask)) => self.add_lemmas(term.part(), mask, value),
            _ => self.breakdown.add(term.part(), self.caption(term, amount, evidence), value),
        }
    }

    fn add_link(&mut self, term: Term, link: &Link, scale: f32, evidence: Evidence) {
        if matches!(evidence, Evidence::Link(_)) {
            self.add_parts_of_link(term, link, scale);
        } else {
            self.add(term, scale * link.value, evidence);
        }
    }
}

fn member_form<'a>(line: LineStart<'a>, member: Member) -> &'a str {
    line.position(member).map_or("someone", |word| line.side.form(word))
}

/// Two words of one side, in the order of the text.
fn quote_phrase(side: &Side, a: u32, b: u32) -> String {
    let between = if a.abs_diff(b) == 1 { " " } else { " … " };
    [side.form(a.min(b) as usize), side.form(a.max(b) as usize)].join(between)
}

fn side_by_side(target: &str, source: &str) -> String {
    if target == source { target.to_owned() } else { format!("{target} ~ {source}") }
}
