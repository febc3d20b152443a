//! The terms for two lines' being built alike around the words that they have in common, and for
//! their telling the same event.

use super::events::{EventMatch, LineStart};
use super::links::Link;
use super::sink::{Evidence, TermSink};
use super::structure::WordStructure;
use super::target::HybridTarget;
use crate::latin::Deprel;
use crate::search::rankers::terms::Term;

/// So many of a pair's links, the best, are tested for a tie with each other.
pub(crate) const MAX_TIED: usize = 3;

/// One line's words with their structure.
#[derive(Clone, Copy)]
struct Words<'a> {
    structures: &'a [WordStructure],
    /// The position of the first among its side's tokens.
    start: usize,
}

impl Words<'_> {
    #[inline(always)]
    fn at(&self, position: u32) -> &WordStructure {
        &self.structures[position as usize - self.start]
    }

    /// The position of a word's head, and its relation.
    #[inline(always)]
    fn head_of(&self, position: u32) -> Option<(u32, Deprel)> {
        let attachment = self.at(position).attachment.filter(|it| it.head != 0)?;
        Some((position.wrapping_add_signed(attachment.head.into()), attachment.deprel.base()))
    }

    #[inline(always)]
    fn tie(&self, a: u32, b: u32) -> Tie {
        match (self.head_of(a), self.head_of(b)) {
            (Some((head, relation)), _) if head == b => Tie::FirstDepends(relation),
            (_, Some((head, relation))) if head == a => Tie::SecondDepends(relation),
            (Some((first, _)), Some((second, _))) if first == second => Tie::OneHead,
            _ => Tie::None,
        }
    }
}

/// What two words are to each other in their sentence's tree.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tie {
    None,
    FirstDepends(Deprel),
    SecondDepends(Deprel),
    OneHead,
}

impl HybridTarget<'_> {
    #[inline(always)]
    pub(super) fn line_starts(&self, source: usize) -> [LineStart<'_>; 2] {
        let targets = &self.hybrid.targets;
        let sources = &self.hybrid.sources;
        [
            LineStart { side: targets, word: targets.line_words(self.line).start },
            LineStart { side: sources, word: sources.line_words(&sources.lines[source]).start },
        ]
    }

    #[inline(always)]
    pub(super) fn shares_an_action(&self, source: usize) -> bool {
        let own = self.hybrid.target_structures.actions(self.target);
        own & self.hybrid.source_structures.actions(source) != 0
    }

    #[inline(always)]
    pub(super) fn add_event_terms(&self, source: usize, sink: &mut impl TermSink) {
        let own = self.hybrid.target_structures.events(self.target);
        let theirs = self.hybrid.source_structures.events(source);
        if let Some(found) = EventMatch::best(own, theirs, self.line_starts(source)) {
            found.add_terms(self.line.damping * self.hybrid.sources.lines[source].damping, sink);
        }
    }

    /// `paired` are the positions of the links that count for the pair, best first.
    #[inline(always)]
    pub(super) fn add_alike_terms(
        &self,
        source: usize,
        paired: &[usize],
        scale: f32,
        sink: &mut impl TermSink,
    ) {
        let [target_start, source_start] = self.line_starts(source);
        let structures = self.hybrid.target_structures.words_from(self.target);
        let own = Words { structures, start: target_start.word };
        let structures = self.hybrid.source_structures.words_from(source);
        let theirs = Words { structures, start: source_start.word };
        for (place, &position) in paired.iter().enumerate() {
            let link = &self.links.all[position];
            add_terms_of_link(link, own.at(link.target), theirs.at(link.source), scale, sink);
            for &better in &paired[..if place < MAX_TIED { place } else { 0 }] {
                let better = &self.links.all[better];
                let own_tie = own.tie(better.target, link.target);
                let their_tie = theirs.tie(better.source, link.source);
                let both_tied = (own_tie != Tie::None) & (their_tie != Tie::None);
                let tied_alike = both_tied & (own_tie == their_tie);
                let evidence = Evidence::Phrase(better, link);
                sink.add_link(Term::BothTied, link, scale * f32::from(both_tied), evidence);
                sink.add_link(Term::TiedAlike, link, scale * f32::from(tied_alike), evidence);
            }
        }
    }
}

#[inline(always)]
fn add_terms_of_link(
    link: &Link,
    own: &WordStructure,
    theirs: &WordStructure,
    scale: f32,
    sink: &mut impl TermSink,
) {
    let in_place = (own.place.filled != 0) & (own.place.filled == theirs.place.filled);
    let in_role = own.role.is_some() & (own.role == theirs.role);
    let in_action = own.action.is_some() & (own.action == theirs.action);
    let evidence = Evidence::AroundLink(link);
    sink.add_link(Term::LinkInPlace, link, scale * f32::from(in_place), evidence);
    sink.add_link(Term::LinkInRole, link, scale * f32::from(in_role), evidence);
    sink.add_link(Term::LinkInAction, link, scale * f32::from(in_action), evidence);
}
