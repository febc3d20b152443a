//! Finds the clauses of a run of words, and what each word governs.

use super::roles::is_place;
use super::sense::Cue;
use super::word::{FrameWord, Tie};
use crate::grammar::Label;
use crate::latin::{Action, Case, Upos, VerbForm};

/// Heads may form a cycle, so no chain of them is followed further than this.
const LONGEST_CHAIN: usize = 8;

/// What hangs on a word.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Governed {
    /// None if it has no preposition; [`Cue::None`] for one that frames do not know by name.
    pub preposition: Option<Cue>,
    pub subordinator: Cue,
    pub has_copula: bool,
    /// Whether an adjective such as "first" hangs on it.
    pub is_early: bool,
    /// Whether it has a phrase such as "by the king".
    pub has_agent: bool,
    has_members: bool,
    /// The first of each.
    pub subject: Option<u32>,
    pub object: Option<u32>,
    /// The infinitive that carries the meaning, as in "can flee".
    pub infinitive: Option<u32>,
}

pub(super) struct Clauses<'a> {
    pub words: &'a [FrameWord],
    pub governed: Vec<Governed>,
}

impl<'a> Clauses<'a> {
    pub fn of(words: &'a [FrameWord]) -> Clauses<'a> {
        let mut governed = vec![Governed::default(); words.len()];
        for (word, at) in words.iter().zip(0..) {
            let Some(head) = word.head.map(|head| head as usize) else { continue };
            if word.tie == Tie::Preposition
                && word.cue == Cue::Ab
                && !is_place(words[head].class)
                && let Some(verb) = words[head].head
            {
                governed[verb as usize].has_agent = true;
            }
            let of_head = &mut governed[head];
            match word.tie {
                Tie::Preposition => of_head.preposition = Some(word.cue),
                Tie::Subordinator => of_head.subordinator = word.cue,
                Tie::Attribute => of_head.is_early |= word.cue == Cue::Early,
                Tie::Copula => of_head.has_copula = true,
                Tie::Complement if is_infinitive(word) && is_modal(&words[head]) => {
                    of_head.infinitive.get_or_insert(at);
                }
                Tie::Member if word.is_nominal() => {
                    of_head.has_members = true;
                    if word.is_under(Label::Obj) {
                        of_head.object.get_or_insert(at);
                    } else if word.is_under(Label::Subj) && word.morph.case() != Some(Case::Voc) {
                        of_head.subject.get_or_insert(at);
                    }
                }
                _ => {}
            }
        }
        Clauses { words, governed }
    }

    pub fn head(&self, at: usize) -> Option<usize> {
        self.words[at].head.map(|head| head as usize)
    }

    /// A word, then each of its heads in turn.
    pub fn chain(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(at), |&word| self.head(word)).take(LONGEST_CHAIN)
    }

    /// Whether a word is a clause's verb, or the predicate that stands for one.
    pub fn heads_clause(&self, at: usize) -> bool {
        let word = &self.words[at];
        let governed = &self.governed[at];
        if !word.is_verb() {
            return governed.has_copula || governed.subject.is_some() && word.is_nominal();
        }
        // A participle that stands alone for a noun, such as "the lover", tells no event.
        let is_noun = word.is_nominal()
            && matches!(word.tie, Tie::Member | Tie::Dependent)
            && word.label != Some(Label::ActVerb)
            && word.morph.verb_form() == Some(VerbForm::Part);
        word.tie != Tie::Copula && (!is_noun || governed.has_members || governed.has_copula)
    }

    /// The first of the words that "and" joins to this one; itself if there is none.
    pub fn first_conjunct(&self, at: usize) -> usize {
        self.chain(at).find(|&word| self.words[word].tie != Tie::Conjunct).unwrap_or(at)
    }

    /// A noun's preposition. In "through rocks and waves" it governs both nouns.
    pub fn preposition(&self, at: usize) -> Option<Cue> {
        self.governed[at].preposition.or_else(|| self.governed[self.first_conjunct(at)].preposition)
    }

    /// The noun that a relative pronoun stands for; any other word stands for itself.
    pub fn referent(&self, at: usize) -> usize {
        if self.words[at].cue != Cue::Relative {
            return at;
        }
        let verb = self.chain(at).skip(1).find(|&verb| self.words[verb].tie == Tie::Relative);
        let noun = verb.and_then(|verb| self.head(verb));
        noun.filter(|&noun| self.words[noun].is_nominal()).unwrap_or(at)
    }

    /// The subject of a verb that has none of its own: the noun that a participle agrees with, or
    /// the subject of the verb that it completes or is joined to.
    pub fn understood_subject(&self, verb: usize) -> Option<usize> {
        for at in self.chain(verb) {
            if let Some(subject) = self.governed[at].subject {
                return Some(subject as usize);
            }
            let word = &self.words[at];
            if word.tie == Tie::Absolute {
                return self.noun_agreeing_with(at);
            }
            let head = self.head(at)?;
            let head_word = &self.words[head];
            let object = self.governed[head].object.map(|object| object as usize);
            let is_participle = word.is_nominal() && !self.governed[at].has_copula;
            match word.tie {
                Tie::Attribute if word.is_nominal() => return Some(head),
                Tie::Conjunct if have_one_subject(word, head_word) => {}
                Tie::Complement if object.is_some() && !is_modal(head_word) => return object,
                Tie::Complement => {}
                Tie::Secondary | Tie::Adverbial if is_participle => match word.morph.case() {
                    Some(Case::Nom) => {}
                    Some(Case::Acc) => return object,
                    _ => return None,
                },
                _ => return None,
            }
        }
        None
    }

    /// The nearest, for an ablative absolute whose noun was hung on the main verb.
    fn noun_agreeing_with(&self, participle: usize) -> Option<usize> {
        const REACH: usize = 5;
        let morph = self.words[participle].morph;
        let mut near =
            (1..=REACH).flat_map(|step| [participle + step, participle.wrapping_sub(step)]);
        near.find(|&at| self.words.get(at).is_some_and(|it| it.is_noun() && it.morph.agrees(morph)))
    }
}

fn is_infinitive(word: &FrameWord) -> bool {
    word.morph.verb_form() == Some(VerbForm::Inf)
}

/// Whether a verb with an infinitive only says that it can, must or is meant to happen.
fn is_modal(word: &FrameWord) -> bool {
    word.label == Some(Label::ActMod)
        || word.morph.upos() == Some(Upos::Verb)
            && word.verb.is_some_and(|verb| matches!(verb.action, Action::Being | Action::Making))
}

fn have_one_subject(verb: &FrameWord, other: &FrameWord) -> bool {
    let persons = verb.morph.person().zip(other.morph.person());
    verb.morph.number() == other.morph.number() && persons.is_none_or(|(own, other)| own == other)
}
