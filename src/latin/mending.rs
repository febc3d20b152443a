//! Makes a sentence's links and readings fit each other, since each was chosen alone.

use super::tagger::Tagged;
use super::{Aspect, Case, Link, Pause, Reading, Relation, Upos};

/// How far a word's partner is looked for.
const REACH: usize = 6;

/// Joins words that the parser left apart, though they can only belong together.
pub(super) fn mend(tagged: &Tagged, readings: &[&Reading], links: &mut [Link]) {
    for at in 0..links.len() {
        if let Some((head, relation)) = better_link(tagged, readings, links, at) {
            links[at] = Link { head: Some(head), relation };
        }
    }
}

fn better_link(
    tagged: &Tagged,
    readings: &[&Reading],
    links: &[Link],
    at: usize,
) -> Option<(usize, Relation)> {
    let (word, link) = (readings[at], links[at]);
    let nearest = |suits: &dyn Fn(usize) -> bool| {
        let near = (1..=REACH).flat_map(|distance| [at.wrapping_sub(distance), at + distance]);
        near.filter(|&other| other < links.len() && links[other].head != Some(at)).find(|&other| {
            let between = &tagged.words[at.min(other)..at.max(other)];
            suits(other) && between.iter().all(|word| word.pause == Pause::None)
        })
    };
    let governs = |head, relation| links.contains(&Link { head: Some(head), relation });
    if word.is_adjectival()
        && !matches!(link.relation, Relation::Attribute | Relation::Clause | Relation::Predicate)
    {
        // An adjective that was taken for a noun, beside a noun in the same role.
        if governs(at, Relation::Subject) {
            return None;
        }
        let loose = link.relation == Relation::Absolute || governs(at, Relation::Preposition);
        let noun = nearest(&|noun| {
            let conjunct =
                readings[at.min(noun) + 1..=at.max(noun)].iter().any(|word| word.is_opener());
            readings[noun].is_substantive()
                && readings[noun].agrees(word)
                && (loose || links[noun] == link)
                && !conjunct
                && !governs(noun, Relation::Preposition)
        });
        return Some((noun?, Relation::Attribute));
    }
    let unplaced = link
        .head
        .is_none_or(|head| readings[head].cells == 0 && link.relation == Relation::Dependent);
    if word.morph.case() == Some(Case::Gen) && unplaced {
        let noun = nearest(&|noun| {
            readings[noun].is_substantive() && readings[noun].morph.case() != Some(Case::Gen)
        });
        return Some((noun?, Relation::Dependent));
    }
    if word.morph.upos() == Some(Upos::Aux)
        && link.relation == Relation::Clause
        && !governs(at, Relation::Predicate)
    {
        let participle = nearest(&|verb| {
            links[verb].relation == Relation::Clause
                && readings[verb].is_verb()
                && readings[verb].morph.case() == Some(Case::Nom)
                && readings[verb].morph.aspect() != Some(Aspect::Imp)
                && readings[verb].morph.number() == word.morph.number()
                && !governs(verb, Relation::Auxiliary)
        });
        return Some((participle?, Relation::Auxiliary));
    }
    None
}

/// Where the tagger wavered over a word's case, takes the case that the word's link implies.
pub(super) fn reconcile<'a>(tagged: &Tagged<'a>, readings: &mut [&'a Reading], links: &[Link]) {
    /// The least belief in a reading that a link can make the choice.
    const DOUBT: f32 = 0.2;
    // Nouns first, so that their adjectives can follow.
    for attributes in [false, true] {
        for (at, &Link { head, relation }) in links.iter().enumerate() {
            let Some(head) = head.map(|head| readings[head]) else { continue };
            let suits = |reading: &Reading| match relation {
                Relation::Attribute => !attributes || reading.agrees(head),
                Relation::Subject => !head.is_finite() || reading.morph.case() == Some(Case::Nom),
                Relation::Object => reading.morph.case() == Some(Case::Acc),
                _ => true,
            };
            if !suits(readings[at]) {
                let mut others = tagged.likely(at);
                let other = others.find(|&(_, other, belief)| belief >= DOUBT && suits(other));
                readings[at] = other.map_or(readings[at], |found| found.1);
            }
        }
    }
}
