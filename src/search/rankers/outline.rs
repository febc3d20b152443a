//! A passage without its words: all that `shape` may see.

use std::borrow::Cow;

use super::grams::Gram;
use super::terms::Term;
use crate::Result;
use crate::grammar::{Label, Node, Tree};
use crate::latin::Morph;
use crate::search::Probe;
use crate::store::{Index, PassageId};

/// Words further apart than this are not tested for agreement.
const AGREEMENT_SPAN: usize = 5;
/// Positions are counted this far from the end.
const POSITIONS: usize = 8;

/// Where a passage's sentences stop.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Stops {
    pub inside: bool,
    pub at_end: bool,
}

impl Stops {
    pub fn of(text: &str) -> Stops {
        let is_stop = |byte: u8| matches!(byte, b'.' | b'?' | b'!' | b';' | b':');
        let words = text.trim_end_matches(|c: char| !c.is_alphanumeric());
        Stops {
            inside: words.bytes().any(is_stop),
            at_end: text[words.len()..].bytes().any(is_stop),
        }
    }
}

/// A part of speech with its case and verb form, in 11 bits.
#[inline]
pub(super) fn class(morph: u32) -> u32 {
    let morph = Morph(morph);
    let code = |value: Option<u32>| value.map_or(0, |value| value + 1);
    code(morph.upos().map(|upos| upos as u32))
        | code(morph.case().map(|case| case as u32)) << 5
        | code(morph.verb_form().map(|form| form as u32)) << 8
}

/// All of a word's morphology but its gender, which belongs to the lemma.
#[inline]
pub(super) fn inflection(morph: u32) -> u32 {
    Morph(morph).with_gender(None).0
}

/// Whether two words have the same case and number.
#[inline]
pub(super) fn agree(a: u32, b: u32) -> bool {
    let (a, b) = (Morph(a), Morph(b));
    a.case().is_some() && a.case() == b.case() && a.number() == b.number()
}

pub(crate) struct Outline<'a> {
    pub(super) morphs: Cow<'a, [u32]>,
    pub(super) labels: Cow<'a, [u8]>,
    /// Whether a sentence starts with it.
    pub(super) opens: bool,
    pub(super) stops: Stops,
}

/// The labels that have no other under them.
fn leaves(tree: &Tree, labels: &mut Vec<u8>) {
    let before = labels.len();
    for child in tree.children() {
        if let Node::Tree(child) = child {
            leaves(child, labels);
        }
    }
    if labels.len() == before {
        labels.push(tree.label().index() as u8);
    }
}

/// A label as an index stores it.
pub(super) fn label_code(label: Option<Label>) -> u8 {
    label.map_or(u8::MAX, |label| label.index() as u8)
}

impl<'a> Outline<'a> {
    pub fn at(index: &'a Index, id: PassageId) -> Result<Outline<'a>> {
        let run = index.run_of(id)?;
        let (segment, at) = (index.segment(run), run.number(id));
        let words = segment.words(at..at + 1)?;
        let is_first = id.0 == index.works()[run.work].ids.start;
        Ok(Outline {
            morphs: words.morphs.into(),
            labels: words.labels.into(),
            opens: is_first || Stops::of(index.text(PassageId(id.0 - 1))?).at_end,
            stops: Stops::of(segment.text(at)?),
        })
    }

    pub(super) fn of(index: &'a Index, probe: &Probe) -> Result<Outline<'a>> {
        if let Some(id) = probe.id {
            return Outline::at(index, id);
        }
        let words = &probe.passage.words;
        let mut labels: Vec<u8> = words.iter().map(|word| label_code(word.label)).collect();
        let mut morphs: Vec<u32> = words.iter().map(|word| word.morph.0).collect();
        if words.is_empty() {
            leaves(&probe.passage.tree, &mut labels);
            morphs.resize(labels.len(), 0);
        }
        let stops = Stops::of(&probe.passage.text);
        Ok(Outline { morphs: morphs.into(), labels: labels.into(), opens: true, stops })
    }

    /// Replaces `grams` with the passage's own.
    pub fn grams(&self, grams: &mut Vec<Gram>) {
        grams.clear();
        let mut add = |term: Term, content: u64, words| {
            grams.push(Gram::new(term as u8, content, words));
        };
        let (morphs, len) = (&*self.morphs, self.morphs.len());
        let (mut roles, mut classes, mut previous) = (0, 0, 0);
        for (at, (&morph, &label)) in morphs.iter().zip(&*self.labels).enumerate() {
            let (role, class) = (u64::from(label), u64::from(class(morph)));
            let inflection = u64::from(inflection(morph));
            roles = (roles & 0xff) << 8 | role;
            classes = (classes & 0xffff_ffff) << 16 | class;
            let (word, from_end) = (|| at..at + 1, len - 1 - at);
            add(Term::Role, role, word());
            if at >= 1 {
                add(Term::RolePair, roles, at - 1..at + 1);
            }
            // A word without analysis has only its role to go by.
            let tag = if morph == 0 { role << 32 } else { inflection };
            if at < 2 {
                add(Term::Opening, (at as u64) << 40 | tag, word());
            }
            if from_end < 2 {
                add(Term::Ending, (from_end as u64) << 40 | tag, word());
            }
            if morph == 0 {
                continue;
            }
            add(Term::RoleAndClass, role << 16 | class, word());
            add(Term::Class, class, word());
            add(Term::Inflection, inflection, word());
            if from_end < POSITIONS {
                add(Term::Position, (from_end as u64) << 16 | class, word());
            }
            if at >= 1 {
                add(Term::ClassPair, classes & 0xffff_ffff, at - 1..at + 1);
                // Two inflections do not fit side by side.
                let mixed = u64::wrapping_mul(previous, 0x9e37_79b9_7f4a_7c15) >> 16;
                add(Term::InflectionPair, mixed ^ inflection, at - 1..at + 1);
            }
            if at >= 2 {
                add(Term::ClassTriple, classes, at - 2..at + 1);
            }
            let mut earlier = (at.saturating_sub(AGREEMENT_SPAN)..at).rev();
            if let Some(other) = earlier.find(|&other| agree(morphs[other], morph)) {
                let gap = (at - other) as u64;
                add(Term::Agreement, gap << 32 | inflection, other..at + 1);
            }
            previous = inflection;
        }
        if len > 0 {
            add(Term::Stops, u64::from(self.opens), 0..1);
            let ends = 2 + u64::from(self.stops.inside) + 2 * u64::from(self.stops.at_end);
            add(Term::Stops, ends, len..len);
        }
    }

    /// One of the passage's grams, in words.
    pub(super) fn describe(&self, gram: &Gram) -> String {
        let role = |at: usize| {
            Label::from_index(self.labels[at].into()).map_or("no role", Label::name).to_owned()
        };
        let tag = |at: usize, in_full: bool| {
            let morph = Morph(self.morphs[at]);
            let broad = [
                morph.upos().map(|upos| upos.name()),
                morph.verb_form().map(|form| form.name()),
                morph.case().map(|case| case.name()),
            ];
            let fine = [
                morph.mood().map(|mood| mood.name()),
                morph.tense().map(|tense| tense.name()),
                morph.voice().map(|voice| voice.name()),
                morph.person().map(|person| person.name()),
                morph.number().map(|number| number.name()),
            ];
            let names = broad.into_iter().chain(fine.into_iter().filter(|_| in_full)).flatten();
            let tag = names.collect::<Vec<_>>().join(".");
            if tag.is_empty() { role(at) } else { tag }
        };
        let each = |name: &dyn Fn(usize) -> String| {
            gram.words.clone().map(name).collect::<Vec<_>>().join(" + ")
        };
        let at = gram.words.start;
        match Term::ALL[gram.family()] {
            Term::Role | Term::RolePair => each(&role),
            Term::RoleAndClass => format!("{} as {}", tag(at, false), role(at)),
            Term::Inflection | Term::InflectionPair => each(&|at| tag(at, true)),
            Term::Agreement => {
                format!("{} agreeing {} back", tag(gram.words.end - 1, true), gram.words.len() - 1)
            }
            Term::Opening => format!("{} {}", tag(at, true), ["first", "second"][at]),
            Term::Ending if at + 1 == self.morphs.len() => format!("{} last", tag(at, true)),
            Term::Ending => format!("{} last but one", tag(at, true)),
            Term::Position => format!("{} {} from the end", tag(at, false), self.morphs.len() - at),
            Term::Stops => self.describe_stops(at == 0).to_owned(),
            _ => each(&|at| tag(at, false)),
        }
    }

    fn describe_stops(&self, at_start: bool) -> &'static str {
        match (at_start, self.stops.inside, self.stops.at_end) {
            (true, ..) if self.opens => "opens a sentence",
            (true, ..) => "continues a sentence",
            (_, true, true) => "stops inside and at the end",
            (_, true, false) => "stops inside and runs on",
            (_, false, true) => "stops at the end",
            (_, false, false) => "runs on",
        }
    }
}
