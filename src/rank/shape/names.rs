//! `shape`'s patterns in words, for an explanation.

use super::outline::{Outline, OutlineWord, form};
use crate::grammar::Label;
use crate::latin::metre::Scansion;
use crate::rank::grams::Gram;
use crate::rank::punctuation::Pause;
use crate::rank::terms::Term;

/// One of an outline's grams.
pub(super) fn describe(outline: &Outline, gram: &Gram) -> String {
    let at = gram.words.start;
    let words = &outline.words;
    let Some(first) = words.get(at) else { return describe_end(outline, gram) };
    let last = &words[gram.words.end - 1];
    let feet = Feet::of(outline);
    let each = |name: &dyn Fn(&OutlineWord) -> String| {
        words[gram.words.clone()].iter().map(name).collect::<Vec<_>>().join(" + ")
    };
    match Term::ALL[gram.family()] {
        Term::Role | Term::RolePair => each(&role),
        Term::RoleAndClass => format!("{} as {}", class(first), role(first)),
        Term::Inflection | Term::InflectionPair => each(&inflection),
        Term::Agreement => format!("{} agreeing with {}", inflection(first), part(last)),
        Term::Opening => format!("{} {}", inflection(first), ["first", "second"][at]),
        Term::Ending if at + 1 == words.len() => format!("{} last", inflection(first)),
        Term::Ending => format!("{} last but one", inflection(first)),
        Term::Position => format!("{} {} from the end", class(first), words.len() - at),
        Term::Stops if outline.opens_sentence => "opens a sentence".to_owned(),
        Term::Stops => "continues a sentence".to_owned(),
        Term::Pause if first.place.pause == Pause::Stop => format!("stops in {}", feet.end(first)),
        Term::Pause => format!("pauses in {}", feet.end(first)),
        Term::Feet => "the same feet".to_owned(),
        Term::WordInPlace | Term::PairInPlace => {
            format!("{} in {}", each(&part), feet.span(first, last))
        }
        Term::WordInFoot => format!("{} {}", part(first), first.place.marks()),
        Term::ClassAtBreak => format!("{} ending in {}", class(first), feet.end(first)),
        Term::Quantities => each(&measured),
        Term::AgreementInPlace => {
            let (from, to) = (feet.span(first, first), feet.span(last, last));
            format!("{} in {from} agreeing with {} in {to}", part(first), part(last))
        }
        Term::AgreementQuantities => {
            format!("{} agreeing with {} {}", measured(first), part(last), last.place.marks())
        }
        Term::Dependency | Term::DependencyQuantities => {
            format!("{} as {} of {}", class(first), relation(first), class(last))
        }
        Term::DependencyInPlace if outline.is_scanned() => {
            format!("{} in {} to a word in {}", relation(first), feet.end(first), feet.end(last))
        }
        Term::DependencyInPlace => {
            format!("{} {} from its head", relation(first), at.abs_diff(gram.words.end - 1))
        }
        Term::HeadBeyond => {
            let is_later = first.attachment.is_some_and(|attachment| attachment.head > 0);
            let side = if is_later { "a later" } else { "an earlier" };
            format!("{} depending on {side} line", class(first))
        }
        _ => each(&class),
    }
}

fn describe_end(outline: &Outline, gram: &Gram) -> String {
    if let Some(over) = outline.run_over.filter(|_| Term::ALL[gram.family()] == Term::RunOver) {
        return format!(
            "runs over to {}",
            class(&OutlineWord { morph: over.last, ..Default::default() })
        );
    }
    let description = match (outline.sentence_ends.inside, outline.sentence_ends.at_end) {
        (true, true) => "stops inside and at the end",
        (true, false) => "stops inside and runs on",
        (false, true) => "stops at the end",
        (false, false) => "runs on",
    };
    description.to_owned()
}

/// The places at which a metre's feet start.
struct Feet(&'static [u8]);

impl Feet {
    fn of(outline: &Outline) -> Feet {
        let metre = outline.form.checked_sub(form::FIRST_METRE).and_then(Scansion::metre_of_kind);
        Feet(metre.map_or(&[], |metre| metre.feet()))
    }

    fn holding(&self, place: u32) -> usize {
        self.0.partition_point(|&start| u32::from(start) <= place)
    }

    fn end(&self, word: &OutlineWord) -> String {
        format!("foot {}", self.holding(word.place.end().saturating_sub(1)))
    }

    fn span(&self, first: &OutlineWord, last: &OutlineWord) -> String {
        let filled = first.place.filled | last.place.filled;
        let Some(end) = filled.checked_ilog2() else { return "an elision".to_owned() };
        let from = self.holding(filled.trailing_zeros());
        let to = self.holding(end);
        if from == to { format!("foot {from}") } else { format!("feet {from}-{to}") }
    }
}

fn role(word: &OutlineWord) -> String {
    Label::from_index(word.role.into()).map_or("no role", Label::name).to_owned()
}

fn relation(word: &OutlineWord) -> &'static str {
    word.attachment.map_or("dep", |attachment| attachment.deprel.base().name())
}

/// Such as `NOUN`.
fn part(word: &OutlineWord) -> String {
    word.morph.upos().map_or_else(|| role(word), |upos| upos.name().to_owned())
}

/// Such as `NOUN.Acc`.
fn class(word: &OutlineWord) -> String {
    let form = word.morph.verb_form().map(|form| form.name());
    joined(part(word), &[form, word.morph.case().map(|case| case.name())])
}

/// Such as `NOUN.Acc.Plur`.
fn inflection(word: &OutlineWord) -> String {
    let morph = word.morph;
    let details = [
        morph.mood().map(|mood| mood.name()),
        morph.tense().map(|tense| tense.name()),
        morph.voice().map(|voice| voice.name()),
        morph.person().map(|person| person.name()),
        morph.number().map(|number| number.name()),
    ];
    joined(class(word), &details)
}

/// Such as `NOUN.Acc.Plur –×`.
fn measured(word: &OutlineWord) -> String {
    format!("{} {}", inflection(word), word.place.marks())
}

fn joined(mut name: String, details: &[Option<&str>]) -> String {
    for detail in details.iter().flatten() {
        name.push('.');
        name.push_str(detail);
    }
    name
}
