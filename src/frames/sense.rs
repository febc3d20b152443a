//! What frames need to know of a lemma, looked up once.

use std::sync::OnceLock;

use crate::Result;
use crate::latin::{Action, Class, Morph, Upos, Valency, VerbClass, fold};
use crate::store::Segment;

/// The few lemmas that frames know by name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Cue {
    #[default]
    None,
    /// "From", which also marks the agent of a passive.
    Ab,
    From,
    Towards,
    /// "In" with the ablative, "into" with the accusative.
    InOrInto,
    /// "With", or "when".
    Cum,
    When,
    Because,
    Relative,
    /// A light in the sky, by which the time is told.
    Daylight,
    /// An adjective that makes a time of such a light, as in "at first light".
    Early,
    /// Both "want" and "fly".
    Volo,
}

impl Cue {
    fn of(lemma: &str) -> Cue {
        match lemma {
            "ab" => Cue::Ab,
            "de" | "ex" | "hinc" | "inde" | "illinc" | "istinc" | "unde" | "undique" => Cue::From,
            "ad" | "aduersus" | "huc" | "illuc" | "istuc" | "eo" | "quo" => Cue::Towards,
            "in" | "sub" => Cue::InOrInto,
            "cum" => Cue::Cum,
            "ubi" | "dum" | "donec" | "postquam" | "posteaquam" | "priusquam" | "antequam"
            | "simul" | "simulac" | "quando" | "quotiens" => Cue::When,
            "quia" | "quod" | "quoniam" => Cue::Because,
            "qui" => Cue::Relative,
            "sol" | "lux" | "dies" | "aurora" | "lucifer" | "eous" | "phoebus" | "titan"
            | "luna" | "nox" | "uesper" | "hesperus" | "tenebrae" | "iubar" => Cue::Daylight,
            "primus" | "extremus" | "nouus" | "posterus" | "crastinus" | "matutinus" | "serus" => {
                Cue::Early
            }
            "uolo" => Cue::Volo,
            _ => Cue::None,
        }
    }
}

/// Verbs that are passive in form and active in sense only in their perfect tenses.
const SEMI_DEPONENTS: [&str; 9] =
    ["audeo", "gaudeo", "soleo", "fido", "confido", "diffido", "fio", "reuerto", "coepio"];

#[derive(Debug, Clone, Copy)]
pub(super) struct Sense {
    as_noun: Option<Class>,
    as_name: Option<Class>,
    as_adjective: Option<Class>,
    as_adverb: Option<Class>,
    pub verb: Option<VerbClass>,
    pub is_deponent: bool,
    pub cue: Cue,
}

impl Sense {
    pub fn of(lemma: &str) -> Sense {
        let lemma = &*fold(lemma);
        Sense {
            as_noun: Class::of(lemma, Some(Upos::Noun)),
            as_name: Class::of(lemma, Some(Upos::Propn)),
            as_adjective: Class::of(lemma, Some(Upos::Adj)),
            as_adverb: Class::of(lemma, Some(Upos::Adv)),
            verb: VerbClass::of(lemma),
            is_deponent: lemma.ends_with("or") || SEMI_DEPONENTS.contains(&lemma),
            cue: Cue::of(lemma),
        }
    }

    pub fn class(&self, upos: Option<Upos>) -> Option<Class> {
        match upos? {
            Upos::Noun => self.as_noun,
            Upos::Propn => self.as_name,
            Upos::Adj | Upos::Det | Upos::Pron | Upos::Num => self.as_adjective,
            Upos::Adv => self.as_adverb,
            _ => None,
        }
    }
}

/// The senses of a segment's lemmas. Each is looked up when it is first met, so keep one of these
/// for as long as the segment is read. Threads may share it.
pub(crate) struct Senses<'a> {
    pub(super) segment: &'a Segment,
    known: Vec<OnceLock<Sense>>,
}

impl<'a> Senses<'a> {
    pub fn of(segment: &'a Segment) -> Senses<'a> {
        Senses { segment, known: vec![OnceLock::new(); segment.lemmas().len()] }
    }

    /// Remembers nothing, which is quicker for a few lines.
    pub fn unkept(segment: &'a Segment) -> Senses<'a> {
        Senses { segment, known: Vec::new() }
    }

    /// The class of a noun, name or pronoun, or the listed class of an adjective or adverb.
    pub fn class(&self, lemma: u32, morph: Morph) -> Result<Option<Class>> {
        let listed = self.get(lemma)?.class(morph.upos());
        let is_noun = matches!(morph.upos(), Some(Upos::Noun | Upos::Propn | Upos::Pron));
        Ok(if is_noun { Some(Class::as_noun(listed, morph)) } else { listed })
    }

    /// Whether a verb has that action in some clauses.
    #[inline]
    pub fn may_have_action(&self, lemma: u32, action: Action) -> Result<bool> {
        let sense = self.get(lemma)?;
        let is_listed =
            sense.verb.is_some_and(|it| it.action == action || it.with_place == Some(action));
        Ok(is_listed || sense.cue == Cue::Volo)
    }

    pub fn is_causative(&self, lemma: u32) -> Result<bool> {
        Ok(self.get(lemma)?.verb.is_some_and(|verb| verb.valency == Valency::Caused))
    }

    #[inline]
    pub(super) fn get(&self, lemma: u32) -> Result<Sense> {
        let slot = self.known.get(lemma as usize);
        if let Some(sense) = slot.and_then(OnceLock::get) {
            return Ok(*sense);
        }
        let sense = Sense::of(self.segment.lemmas().str(lemma as usize)?);
        Ok(slot.map_or(sense, |slot| *slot.get_or_init(|| sense)))
    }
}
