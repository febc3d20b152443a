//! The terms of the two scores, and their learnt weights.
//!
//! Each row of the table below gives a term, its name in `models/ranker-weights.txt`, its part,
//! and its prior weight. A term's position is the family number in `shape`'s grams, by which the
//! model lists their rarities, so a change to the order of those needs a new model.

use std::ops::{Index, IndexMut};
use std::sync::LazyLock;

/// The heading under which an explanation shows a term, and the unit of an ablation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Roles,
    Morphology,
    Place,
    Metre,
    Syntax,
    Lemmas,
    Sound,
    Meaning,
    Phrase,
    Structure,
    Event,
    Neighbours,
    Level,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Part::Roles => "roles",
            Part::Morphology => "morphology",
            Part::Place => "place",
            Part::Metre => "metre",
            Part::Syntax => "syntax",
            Part::Lemmas => "lemmas",
            Part::Sound => "sound",
            Part::Meaning => "meaning",
            Part::Phrase => "phrase",
            Part::Structure => "structure",
            Part::Event => "event",
            Part::Neighbours => "neighbours",
            Part::Level => "level",
        }
    }
}

macro_rules! terms {
    ($($(#[$doc:meta])* $variant:ident, $name:literal, $part:ident, $prior:literal;)*) => {
        /// Something that two passages can have in common.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Term { $($(#[$doc])* $variant,)* }

        impl Term {
            pub const ALL: &[Term] = &[$(Term::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Term::$variant => $name,)* }
            }

            pub fn part(self) -> Part {
                match self { $(Term::$variant => Part::$part,)* }
            }

            /// The weight from which tuning starts, and towards which it is pulled.
            pub fn prior(self) -> f32 {
                match self { $(Term::$variant => $prior,)* }
            }
        }
    };
}

terms! {
    // The families of grams that make `shape`. A class is a part of speech with its case, and a
    // word's quantities are those of its syllables but the last.
    Role, "role", Roles, 0.3;
    RolePair, "role-pair", Roles, 0.5;
    RoleAndClass, "role-and-class", Roles, 0.7;
    ClassTriple, "class-triple", Morphology, 1.0;
    Inflection, "inflection", Morphology, 1.0;
    InflectionPair, "inflection-pair", Morphology, 1.0;
    /// The inflections of two words that agree in case and number.
    Agreement, "agreement", Morphology, 1.0;
    Opening, "opening", Place, 0.5;
    Ending, "ending", Place, 0.5;
    /// A class, so many words from the end of a passage that is not scanned. It stands in for the
    /// metre there. Hexameters teach nothing of it, so it keeps about its prior.
    Position, "position", Place, 2.5;
    /// Whether sentences start and stop in the passage.
    Stops, "stops", Place, 0.7;
    /// A comma or a stop at a place in the metre.
    Pause, "pause", Place, 0.7;
    /// The next line's first word or two, if a pause follows them.
    RunOver, "run-over", Place, 1.0;
    Feet, "feet", Metre, 0.7;
    /// A part of speech that fills just these places in the metre.
    WordInPlace, "word-in-place", Metre, 1.0;
    /// The same in any foot.
    WordInFoot, "word-in-foot", Metre, 1.5;
    /// A class that ends at a place.
    ClassAtBreak, "class-at-break", Metre, 0.7;
    /// An inflection with its quantities, anywhere in the line.
    Quantities, "quantities", Metre, 2.0;
    PairInPlace, "pair-in-place", Metre, 1.0;
    PairQuantities, "pair-quantities", Metre, 1.5;
    AgreementInPlace, "agreement-in-place", Metre, 1.5;
    AgreementQuantities, "agreement-quantities", Metre, 1.0;
    /// A word's relation and class, its head's class, and which comes first.
    Dependency, "dependency", Syntax, 0.7;
    /// A relation, with the places at which the two words end; in prose, with their distance.
    DependencyInPlace, "dependency-in-place", Syntax, 0.7;
    DependencyQuantities, "dependency-quantities", Syntax, 1.0;
    /// A word whose head stands in another passage.
    HeadBeyond, "head-beyond", Syntax, 0.5;

    // What one link between two words is worth. `Rare…` is the same times the words' rarity.
    Lemma, "lemma", Lemmas, 0.5;
    RareLemma, "rare-lemma", Lemmas, 1.5;
    /// Times the square of the rarity.
    RarestLemma, "rarest-lemma", Lemmas, 0.2;
    ContentLemma, "content-lemma", Lemmas, 0.3;
    Form, "form", Lemmas, 0.4;
    Stem, "stem", Sound, 0.5;
    RareStem, "rare-stem", Sound, 0.5;
    Nearness, "nearness", Meaning, 1.0;
    /// A high power of nearness, which only the very nearest words have.
    Synonym, "synonym", Meaning, 0.5;
    /// Nearness, if the words are the same part of speech.
    Substitute, "substitute", Meaning, 0.3;
    RareNearness, "rare-nearness", Meaning, 0.5;
    /// Both a stem and a meaning in common: two words of one family.
    Cognate, "cognate", Meaning, 0.4;
    SameRole, "same-role", Structure, 0.05;
    SameInflection, "same-inflection", Structure, 0.1;
    SamePlace, "same-place", Structure, 0.2;

    // What the links of two lines count for, best first.
    FirstLink, "first-link", Lemmas, 1.0;
    SecondLink, "second-link", Lemmas, 1.0;
    FurtherLink, "further-link", Lemmas, 0.6;

    // The words around the best link, if it is of one lemma: those that agree with it, the verbs of
    // its clauses, and whether the words beside it are inflected alike.
    AgreeingWords, "mates", Meaning, 0.1;
    NearestVerbs, "verbs", Meaning, 0.1;
    AdjacentInflections, "frame", Structure, 0.05;

    // A share of a link's value more, if its two words fill the same places in the metre, have the
    // same deep role, or stand in clauses with one class of action.
    LinkInPlace, "link-in-place", Structure, 0.1;
    LinkInRole, "link-in-role", Structure, 0.1;
    LinkInAction, "link-in-action", Structure, 0.1;
    /// A share of the weaker of two links, if in each tree one word hangs on the other, or both on a third.
    BothTied, "both-tied", Structure, 0.2;
    /// The same, if they do so in the same way.
    TiedAlike, "tied-alike", Structure, 0.2;

    // The most alike of the two lines' events.
    SameAction, "same-action", Event, 0.2;
    NearVerbs, "near-verbs", Event, 0.3;
    /// Things of one class in one role.
    LikeThings, "like-things", Event, 0.5;
    /// The cosines of the lemmas in each role.
    NearThings, "near-things", Event, 0.5;
    WholeEvent, "whole-event", Event, 1.0;

    // The best two links that stand near each other in both texts.
    WeakerLink, "weaker-link", Phrase, 0.2;
    WeakerLinkIfClose, "weaker-link-if-close", Phrase, 0.4;
    Close, "close", Phrase, 0.5;
    SameGap, "same-gap", Phrase, 0.2;
    BothLemmas, "both-lemmas", Phrase, 0.3;
    BothAgree, "both-agree", Structure, 0.3;
    /// In both texts one word is a verb, and the other could be its subject or depend on it.
    BothGoverned, "both-governed", Structure, 0.2;
    /// In both, one is a noun in the genitive and the other a noun that is not.
    BothGenitive, "both-genitive", Structure, 0.2;
    /// A clause ends between the two words.
    SplitByClause, "broken", Phrase, -0.3;
    /// The second link lies on a following line.
    RunsOn, "runs-on", Phrase, 0.5;
    /// It lies on a preceding line.
    RunsBack, "runs-back", Phrase, 0.3;

    // The lines as wholes.
    Shape, "shape", Structure, 4.0;
    Letters, "letters", Sound, 1.0;
    /// Two words in a row, spelt alike.
    Verbatim, "verbatim", Phrase, 2.0;
    Topic, "topic", Meaning, 1.5;

    // Lemmas shared beyond the two lines.
    LineAndNext, "line-and-next", Neighbours, 0.15;
    LineAndPrevious, "line-and-previous", Neighbours, 0.15;
    BothAdjacent, "both-adjacent", Neighbours, 0.1;
    SentenceAhead, "sentence-ahead", Neighbours, 0.2;
    SentenceBehind, "sentence-behind", Neighbours, 0.1;
    Surroundings, "surroundings", Neighbours, 0.05;
    /// The likeness of topic of the surroundings.
    Scene, "scene", Neighbours, 1.5;

    // How well each line scores with any other.
    TargetWords, "target-words", Level, 0.0;
    TargetRarity, "target-rarity", Level, 0.0;
    /// Words of middling rarity.
    TargetStock, "target-stock", Level, 0.0;
    TargetNames, "target-names", Level, 0.0;
    TargetRunsOn, "target-runs-on", Level, 0.0;
    TargetOpens, "target-opens", Level, 0.0;
    SourceOpens, "source-opens", Level, 0.0;
}

impl Term {
    pub const COUNT: usize = Term::ALL.len();
    /// How many terms, at the head of the list, are `shape`'s.
    pub const SHAPES: usize = Term::HeadBeyond as usize + 1;

    /// The terms for a target's `levels`, in their order.
    pub const LEVELS: [Term; 5] = [
        Term::TargetWords,
        Term::TargetRarity,
        Term::TargetStock,
        Term::TargetNames,
        Term::TargetRunsOn,
    ];

    /// Whether the weight may be negative. No likeness may count against a pair.
    pub fn is_signed(self) -> bool {
        self.part() == Part::Level || self == Term::SplitByClause
    }
}

/// A number for each term: its weight, or the gradient of one pair's score.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PerTerm(pub [f32; Term::COUNT]);

impl PerTerm {
    pub const ZERO: PerTerm = PerTerm([0.0; Term::COUNT]);

    pub fn priors() -> PerTerm {
        PerTerm(std::array::from_fn(|at| Term::ALL[at].prior()))
    }

    /// The weights that `vestigia tune` learnt.
    pub fn learnt() -> &'static PerTerm {
        static LEARNT: LazyLock<PerTerm> = LazyLock::new(|| {
            PerTerm::parse(include_str!("../../../models/ranker-weights.txt"))
                .expect("a test reads the embedded weights")
        });
        &LEARNT
    }

    /// Reads what [`PerTerm::to_text`] wrote. A term that it lacks counts for nothing.
    fn parse(text: &str) -> Option<PerTerm> {
        let mut weights = PerTerm::ZERO;
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let (name, weight) = line.split_once(' ')?;
            let term = Term::ALL.iter().find(|term| term.name() == name)?;
            weights[*term] = weight.trim().parse().ok()?;
        }
        Some(weights)
    }

    pub fn to_text(self) -> String {
        let mut text = "# Written by `vestigia tune`.\n".to_owned();
        for &term in Term::ALL {
            text += &format!("{:22}{:7.3}\n", term.name(), self[term]);
        }
        text
    }
}

impl Index<Term> for PerTerm {
    type Output = f32;

    #[inline]
    fn index(&self, term: Term) -> &f32 {
        &self.0[term as usize]
    }
}

impl IndexMut<Term> for PerTerm {
    #[inline]
    fn index_mut(&mut self, term: Term) -> &mut f32 {
        &mut self.0[term as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::PerTerm;

    #[test]
    fn the_embedded_weights_name_every_term() {
        let text = include_str!("../../../models/ranker-weights.txt");
        assert!(PerTerm::learnt().to_text().lines().eq(text.lines()));
    }
}
