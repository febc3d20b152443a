//! A word as frames see it, read from stored columns or from passages.

use std::ops::Range;
use std::sync::LazyLock;

use super::frame::Frames;
use super::sense::{Cue, Sense, Senses};
use super::{build, guess};
use crate::Result;
use crate::grammar::Label;
use crate::label::Passage;
use crate::latin::{Action, Class, Deprel, Morph, Upos, Valency, VerbClass, VerbForm, Voice, fold};

/// What a word is to its head: the relations of Universal Dependencies that frames tell apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tie {
    /// A subject, object, oblique or adverb, whose label says which; or a root.
    Member,
    /// An adjective, participle or noun that agrees with its head.
    Attribute,
    /// A noun that depends on another.
    Dependent,
    /// An adjective or participle that hangs on the verb and describes its subject.
    Secondary,
    Conjunct,
    /// An infinitive or a predicate that completes a verb.
    Complement,
    Adverbial,
    Absolute,
    Relative,
    Preposition,
    Subordinator,
    /// "To be", with a predicate or a participle.
    Copula,
    Other,
}

impl Tie {
    fn named(relation: &str) -> Tie {
        match relation.split_once(':').unwrap_or((relation, "")) {
            ("acl", "relcl") => Tie::Relative,
            ("advcl", "abs") => Tie::Absolute,
            ("advcl", "pred") => Tie::Secondary,
            ("advcl", _) => Tie::Adverbial,
            ("amod" | "det" | "nummod" | "acl" | "appos" | "flat" | "compound", _) => {
                Tie::Attribute
            }
            ("nmod", _) => Tie::Dependent,
            ("conj", _) => Tie::Conjunct,
            ("xcomp", _) => Tie::Complement,
            ("case", _) => Tie::Preposition,
            ("mark", _) => Tie::Subordinator,
            ("cop" | "aux", _) => Tie::Copula,
            ("cc" | "discourse" | "fixed" | "punct", _) => Tie::Other,
            _ => Tie::Member,
        }
    }
}

/// The tie of each stored relation's code; none for a word that was not parsed.
static TIES: LazyLock<[Option<Tie>; 256]> = LazyLock::new(|| {
    std::array::from_fn(|code| Deprel::from_code(code as u8).map(|it| Tie::named(it.name())))
});

#[derive(Debug, Clone, Copy)]
pub(super) struct FrameWord {
    pub morph: Morph,
    pub label: Option<Label>,
    /// What it means as a noun, whether or not it is one.
    pub class: Class,
    pub verb: Option<VerbClass>,
    /// Whether it is a verb that is passive in sense as well as in form.
    pub is_passive: bool,
    pub cue: Cue,
    /// None for a root, and where the head is outside the run.
    pub head: Option<u32>,
    pub tie: Tie,
}

impl FrameWord {
    #[inline]
    fn new(sense: Sense, morph: Morph, label: Option<Label>) -> FrameWord {
        let is_gerundive = morph.verb_form() == Some(VerbForm::Gdv);
        let is_passive = morph.voice() == Some(Voice::Pass)
            && !sense.is_deponent
            && morph.verb_form() != Some(VerbForm::Ger);
        FrameWord {
            morph,
            label,
            class: Class::as_noun(sense.class(morph.upos()), morph),
            verb: sense.verb,
            is_passive: is_passive || is_gerundive,
            cue: sense.cue,
            head: None,
            tie: Tie::Member,
        }
    }

    /// Tells `volat`, "flies", from `vult`, "wants", which have one lemma.
    fn tell_flying_from_wanting(&mut self, form: &str) {
        if fold(form).starts_with("uola") {
            let action = Action::Going;
            self.verb = Some(VerbClass { action, valency: Valency::Done, with_place: None });
        }
    }

    pub fn is_verb(&self) -> bool {
        matches!(self.morph.upos(), Some(Upos::Verb | Upos::Aux))
    }

    pub fn is_noun(&self) -> bool {
        matches!(self.morph.upos(), Some(Upos::Noun | Upos::Propn | Upos::Pron))
    }

    /// Whether it is a noun, or is declined like one.
    pub fn is_nominal(&self) -> bool {
        self.morph.case().is_some() || self.is_noun()
    }

    pub fn is_under(&self, branch: Label) -> bool {
        self.label.is_some_and(|label| label.branch() == branch)
    }
}

/// The position `offset` words on from the word `at`, if that is another of `count` words.
fn position(at: usize, offset: isize, count: usize) -> Option<u32> {
    let head = at.checked_add_signed(offset)?;
    (head != at && head < count).then_some(head as u32)
}

impl Frames {
    /// The frames of a run of passages of the segment that `senses` is for. A clause whose verb
    /// is outside the run has no frame, so take a few lines more than are wanted.
    pub fn of_stored(senses: &Senses, passages: Range<u32>) -> Result<Frames> {
        let stored = senses.segment.words(passages.clone())?;
        let syntax = senses.segment.dependencies(passages.clone())?;
        let count = stored.lemmas.len();
        let mut words = Vec::with_capacity(count);
        for at in 0..count {
            let label = Label::from_index(stored.labels[at].into());
            let sense = senses.get(stored.lemmas[at])?;
            let mut word = FrameWord::new(sense, Morph(stored.morphs[at]), label);
            if word.cue == Cue::Volo {
                let form = senses.segment.forms().str(stored.forms[at] as usize)?;
                word.tell_flying_from_wanting(form);
            }
            words.push(word);
        }
        let ties = &*TIES;
        for span in (0..passages.len()).map(|passage| stored.span(passage)) {
            let mut is_parsed = false;
            for at in span.clone() {
                let Some(syntax) = &syntax else { break };
                let Some(tie) = ties[usize::from(syntax.deprels[at])] else { continue };
                words[at].head = position(at, syntax.heads[at].into(), count);
                words[at].tie = tie;
                is_parsed = true;
            }
            if !is_parsed {
                guess::link(&mut words, span);
            }
        }
        Ok(build::frames(&words))
    }

    /// The frames of passages that follow one another, such as typed text.
    pub fn of_passages(passages: &[Passage]) -> Frames {
        let mut words = Vec::new();
        for written in passages.iter().flat_map(|passage| &passage.words) {
            let sense = Sense::of(written.lemma.as_deref().unwrap_or_default());
            let mut word = FrameWord::new(sense, written.morph, written.label);
            if word.cue == Cue::Volo {
                word.tell_flying_from_wanting(&written.form);
            }
            words.push(word);
        }
        let count = words.len();
        let mut start = 0;
        for passage in passages {
            for (written, at) in passage.words.iter().zip(start..) {
                words[at].head = written.head().and_then(|head| position(at, head as isize, count));
                words[at].tie = written.deprel().map_or(Tie::Member, Tie::named);
            }
            let span = start..start + passage.words.len();
            start = span.end;
            if passage.words.iter().all(|written| written.deprel().is_none()) {
                guess::link(&mut words, span);
            }
        }
        build::frames(&words)
    }
}
