//! Every term of `shape`, `hybrid` and `event`, each stated once.
//!
//! A score is a weighted sum of terms. A row of the table below gives a term's name in
//! `models/ranker-weights.txt`, the part of an explanation that shows it, its prior weight, and the
//! function that measures it. Scores, their ceilings, explanations and tuning all call that function,
//! so a new term is a new row. A row may also have:
//!
//! - `event W`: its weight in the `event` ranker, which is otherwise nothing. Commentators record few
//!   parallels of event alone, so these are set by judgement. A shared word counts as a synonym does,
//!   and sound, wording and the lemmas of the lines around count for nothing.
//! - `most M`: the greatest amount that it can have, if that is not one. `compare` relies on it.
//! - `says "…"`: what an explanation shows, in which `{words}`, `{target}` (a link's word in the
//!   target) and `{amount}` are filled in.

use std::ops::{Index, IndexMut};

use super::events::EventLikeness;
use super::evidence::{
    LemmaMatch, OneLink, Overlaps, Regions, TargetLine, TwoLinks, WholeLines, WordPair,
};
use super::text::Token;
use crate::latin::Upos;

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

/// What a row of the table says besides its function.
pub(crate) struct TermRow {
    pub name: &'static str,
    pub part: Part,
    /// The weight from which tuning starts, and towards which it is pulled.
    #[cfg(feature = "train")]
    pub prior: f32,
    pub(super) event: f32,
    pub(super) most: f32,
    pub(super) says: &'static str,
}

/// Declares [`Term`], and for each group a module. That has the group's `TERMS`, and `each`, which
/// hands every one of them to `visit` with its amount.
macro_rules! terms {
    (
        families { $($(#[$family_doc:meta])* $family:ident $family_row:tt;)* }
        $($(#[$group_doc:meta])* $group:ident $arguments:tt -> $amount:ty {
            $($(#[$doc:meta])* $term:ident $row:tt = $measure:expr;)*
        })*
    ) => {
        /// Something that two passages can have in common.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Term { $($(#[$family_doc])* $family,)* $($($(#[$doc])* $term,)*)* }

        impl Term {
            pub const ALL: &[Term] = &[$(Term::$family,)* $($(Term::$term,)*)*];
            /// How many terms, at the head of the list, are `shape`'s.
            pub const SHAPES: usize = [$(Term::$family),*].len();
            const ROWS: &[TermRow] = &[$(terms!(@row $family_row),)* $($(terms!(@row $row),)*)*];
        }

        $($(#[$group_doc])* pub(super) mod $group {
            use super::*;

            #[allow(dead_code, reason = "only some groups have their ceilings worked out from it")]
            pub(in crate::rank) const TERMS: &[Term] = &[$(Term::$term),*];
            terms!(@each $arguments $amount; $($term $measure;)*);
        })*
    };
    (@each ($($name:ident: $type:ty),*) $amount:ty; $($term:ident $measure:expr;)*) => {
        #[inline(always)]
        pub(in crate::rank) fn each($($name: $type,)* mut visit: impl FnMut(Term, $amount)) {
            $(visit(Term::$term, $measure.into());)*
        }
    };
    (@row (
        $name:literal, $part:ident, prior $prior:literal
        $(, event $event:literal)? $(, most $most:literal)? $(, says $says:literal)?
    )) => {
        TermRow {
            name: $name,
            part: Part::$part,
            #[cfg(feature = "train")]
            prior: $prior,
            event: *[0.0 $(, $event)?].last().unwrap(),
            most: *[1.0 $(, $most)?].last().unwrap(),
            says: *["{words}" $(, $says)?].last().unwrap(),
        }
    };
}

/// The 24 lemmas nearest the target, which are as many as three lines of verse have.
const NEAREST: u64 = (1 << 24) - 1;

terms! {
    // The families of grams that make `shape`, which `shape/patterns.rs` cuts. A class is a part of
    // speech with its case, and a word's quantities are those of its syllables but the last. A
    // family's position is part of its grams' keys, so a new one needs a new model.
    families {
        Role("role", Roles, prior 0.3);
        RolePair("role-pair", Roles, prior 0.5);
        RoleAndClass("role-and-class", Roles, prior 0.7);
        Inflection("inflection", Morphology, prior 1.0);
        InflectionPair("inflection-pair", Morphology, prior 1.0);
        /// The inflections of two words that agree in case and number.
        Agreement("agreement", Morphology, prior 1.0);
        Opening("opening", Place, prior 0.5);
        Ending("ending", Place, prior 0.5);
        /// A class, so many words from the end of a passage that is not scanned. It stands in for the
        /// metre there. Hexameters teach nothing of it, so it keeps about its prior.
        Position("position", Place, prior 2.5);
        /// Whether sentences start and stop in the passage.
        Stops("stops", Place, prior 0.7);
        /// A comma or a stop at a place in the metre.
        Pause("pause", Place, prior 0.7);
        /// The next line's first word or two, if a pause follows them.
        RunOver("run-over", Place, prior 1.0);
        Feet("feet", Metre, prior 0.7);
        /// A part of speech that fills just these places in the metre.
        WordInPlace("word-in-place", Metre, prior 1.0);
        /// The same in any foot.
        WordInFoot("word-in-foot", Metre, prior 1.5);
        /// A class that ends at a place.
        ClassAtBreak("class-at-break", Metre, prior 0.7);
        /// An inflection with its quantities, anywhere in the line.
        Quantities("quantities", Metre, prior 2.0);
        PairInPlace("pair-in-place", Metre, prior 1.0);
        AgreementInPlace("agreement-in-place", Metre, prior 1.5);
        AgreementQuantities("agreement-quantities", Metre, prior 1.0);
        /// A word's relation and class, its head's class, and which comes first.
        Dependency("dependency", Syntax, prior 0.7);
        /// A relation, with the places at which the two words end; in prose, with their distance.
        DependencyInPlace("dependency-in-place", Syntax, prior 0.7);
        DependencyQuantities("dependency-quantities", Syntax, prior 1.0);
        /// A word whose head stands in another passage.
        HeadBeyond("head-beyond", Syntax, prior 0.5);
    }

    /// What a link is worth for its lemmas.
    of_lemmas(it: &LemmaMatch) -> f32 {
        /// The commonest words are hardly evidence at all.
        Lemma("lemma", Lemmas, prior 0.5, event 0.1) = it.if_same((it.rarity * 4.0).min(1.0));
        RarestLemma("rarest-lemma", Lemmas, prior 0.2) = it.if_same(it.rarity * it.rarity);
        RareLemma("rare-lemma", Lemmas, prior 1.5) = it.if_same(it.rarity);
        RareStem("rare-stem", Sound, prior 0.5) = it.stem * it.rarity;
        Nearness("nearness", Meaning, prior 1.0, event 0.4) = it.meaning;
        /// Only the very nearest words have much of it. `powi` is rounded otherwise on Windows.
        Synonym("synonym", Meaning, prior 0.5, event 0.6) = it.meaning * it.meaning * it.meaning;
        RareNearness("rare-nearness", Meaning, prior 0.5, event 0.6) = it.meaning * it.rarity;
        /// Two words of one family.
        Cognate("cognate", Meaning, prior 0.4) = it.meaning > 0.0 && it.stem > 0.0;
    }

    /// What more it is worth for how its two words are used.
    of_words(it: &WordPair) -> f32 {
        ContentLemma("content-lemma", Lemmas, prior 0.3, event 1.4) =
            it.lemmas.is_same & it.target.is_content() & it.source.is_content();
        Substitute("substitute", Meaning, prior 0.3, event 0.5) =
            it.lemmas.meaning * f32::from(it.target.upos() == it.source.upos());
        Form("form", Lemmas, prior 0.4) = it.target.form == it.source.form;
        SameRole("same-role", Structure, prior 0.05, says "{words} (same role)") =
            it.target.label == it.source.label;
    }

    /// The share of its value that a link earns by its place among the two lines' links, best first.
    of_place(place: usize) -> f32 {
        FirstLink("first-link", Lemmas, prior 1.0, event 0.8) = place == 0;
        SecondLink("second-link", Lemmas, prior 1.0, event 1.0) = place == 1;
        FurtherLink("further-link", Lemmas, prior 0.6, event 0.8) = place > 1;
    }

    /// A share more for the best link, if it is of one lemma, by the words around it.
    of_best_link(it: &OneLink) -> f32 {
        /// The vectors are rounded, so a cosine may be a little above one.
        AgreeingWords("mates", Meaning, prior 0.1, most 1.05, says "the words around {target}") =
            it.companions(Token::agrees_with);
        NearestVerbs("verbs", Meaning, prior 0.1, most 1.05, says "the words around {target}") =
            it.companions(|_, other| other.upos() == Some(Upos::Verb));
        AdjacentInflections("frame", Structure, prior 0.05, most 2.0, says "the words around {target}") =
            f32::from(it.inflected_alike(-1)) + f32::from(it.inflected_alike(1));
    }

    /// A share more for any link, if the lines are built alike around it.
    of_link(it: &OneLink) -> f32 {
        LinkInPlace("link-in-place", Structure, prior 0.1, says "{words} in the same place in the metre") =
            it.share(|word| word.place);
        LinkInRole("link-in-role", Structure, prior 0.1, event 0.5, says "{words} in the same role") =
            it.share(|word| word.marks.role());
        LinkInAction("link-in-action", Structure, prior 0.1, event 0.5, says "{words} in the same kind of action") =
            it.share(|word| word.marks.action());
    }

    /// A share of the weaker of two of the best links.
    of_two_links(it: &TwoLinks) -> f32 {
        /// In each tree one word hangs on the other, or both on a third.
        BothTied("both-tied", Structure, prior 0.2, event 0.6, says "{words} tied in both") =
            it.ties().is_some();
        TiedAlike("tied-alike", Structure, prior 0.2, event 0.3, says "{words} tied in both") =
            it.ties().is_some_and(|(own, theirs)| own == theirs);
    }

    /// A share of the weaker link of the best phrase. By the stronger, a slight word would draw in a
    /// good one from the next line.
    of_weaker_link(it: &TwoLinks) -> f32 {
        WeakerLink("weaker-link", Phrase, prior 0.2) = true;
        WeakerLinkIfClose("weaker-link-if-close", Phrase, prior 0.4) = it.closeness();
        RunsOn("runs-on", Phrase, prior 0.5) = it.runs_on();
    }

    /// What that phrase earns whatever its words.
    of_phrase(it: &TwoLinks) -> f32 {
        Close("close", Phrase, prior 0.5) = it.closeness();
        SameGap("same-gap", Phrase, prior 0.2) = it.gaps()[0] == it.gaps()[1];
        BothLemmas("both-lemmas", Phrase, prior 0.3) = it.first.lemmas.is_same & it.second.lemmas.is_same;
        BothAgree("both-agree", Structure, prior 0.3, says "the phrase agrees in both") =
            it.both(Token::agrees_with);
        /// As in "light of day".
        BothGenitive("both-genitive", Structure, prior 0.2, says "noun and genitive in both") =
            it.both(|a, b| a.is_noun() & b.is_noun() & (a.is_genitive() != b.is_genitive()));
        /// In how many of the two texts punctuation parts the words.
        SplitByClause("broken", Phrase, prior -0.3, most 2.0) =
            it.each(|a, b| a.clause != b.clause).map(f32::from).iter().sum::<f32>();
    }

    /// The most alike of the two lines' events.
    of_events(it: &EventLikeness) -> f32 {
        SameAction("same-action", Event, prior 0.2, event 1.2) = it.verbs;
        NearVerbs("near-verbs", Event, prior 0.3, event 2.5) = it.verbs * it.near_verbs;
        /// Things of one class in one role.
        LikeThings("like-things", Event, prior 0.5, event 0.5) = it.verbs * it.like_things;
        NearThings("near-things", Event, prior 0.5, event 1.0) = it.verbs * it.near_things;
        WholeEvent("whole-event", Event, prior 1.0, event 1.1) = it.whole;
    }

    /// How well the target scores with any line. Each is about zero for an ordinary line of verse.
    of_target(it: &TargetLine) -> f32 {
        TargetWords("target-words", Level, prior 0.0) = (it.words() - 6.5) / 2.0;
        TargetRarity("target-rarity", Level, prior 0.0) = it.sum(|_, rarity| rarity) - 4.5;
        /// Words that are common enough to be met often, and rare enough to count when they are.
        TargetStock("target-stock", Level, prior 0.0) =
            it.sum(|_, rarity| (1.0 - 2.0 * (rarity - 0.55).abs()).max(0.0)) - 3.0;
        TargetNames("target-names", Level, prior 0.0) = it.names() - 0.4;
        TargetRunsOn("target-runs-on", Level, prior 0.0) =
            ((it.side.line.sentence.end - it.side.line.passage) as f32 - 2.0) / 2.0;
        TargetOpens("target-opens", Level, prior 0.0) = it.side.line.opens_sentence();
    }

    /// The grams that the two lines share, and how well the source scores with any line.
    of_overlaps(it: &Overlaps) -> f32 {
        SourceOpens("source-opens", Level, prior 0.0) = it.source_opens;
        Shape("shape", Structure, prior 4.0, event 3.0, says "shape {amount}") = it.shape;
        /// Runs of four letters.
        Letters("letters", Sound, prior 1.0) = it.letters;
        /// Two words in a row, spelt alike.
        Verbatim("verbatim", Phrase, prior 2.0) = it.word_pairs;
    }

    /// Whatever else the two lines have in common as wholes.
    of_lines(it: &WholeLines) -> f32 {
        Topic("topic", Meaning, prior 1.5, event 6.0, says "topic {amount}") =
            it.target.line.cosine(&it.source.line) * it.lines.target.line.damping * it.lines.source.line.damping;
        Scene("scene", Neighbours, prior 1.5, event 2.0, says "scene {amount}") =
            it.target.surroundings.cosine(&it.source.surroundings)
                * f32::from(!it.lines.target.line.shares_surroundings(it.lines.source.line));
    }

    /// Lemmas shared beyond the two lines. The amount is the summed rarity of those in the mask.
    of_surroundings(own: &Regions, other: &Regions) -> u64 {
        LineAndNext("line-and-next", Neighbours, prior 0.15) =
            (own.line & other.next | own.next & other.line) & NEAREST;
        LineAndPrevious("line-and-previous", Neighbours, prior 0.15) =
            (own.line & other.previous | own.previous & other.line) & NEAREST;
        BothAdjacent("both-adjacent", Neighbours, prior 0.1) =
            (own.previous | own.next) & (other.previous | other.next) & NEAREST;
        SentenceAhead("sentence-ahead", Neighbours, prior 0.2) = own.ahead & other.ahead;
        SentenceBehind("sentence-behind", Neighbours, prior 0.1) = own.behind & other.behind;
        Surroundings("surroundings", Neighbours, prior 0.05) = own.all & other.all;
    }
}

impl Term {
    pub const COUNT: usize = Term::ALL.len();

    #[inline(always)]
    pub fn row(self) -> &'static TermRow {
        &Term::ROWS[self as usize]
    }
}

/// A number for each term: its weight, or the gradient of one pair's score.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PerTerm(pub [f32; Term::COUNT]);

impl PerTerm {
    pub const ZERO: PerTerm = PerTerm([0.0; Term::COUNT]);

    /// Reads a name and a weight from each line. A term that the text lacks counts for nothing.
    pub(super) fn parse(text: &str) -> Option<PerTerm> {
        let mut weights = PerTerm::ZERO;
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let (name, weight) = line.split_once(' ')?;
            let term = Term::ALL.iter().find(|term| term.row().name == name)?;
            weights[*term] = weight.trim().parse().ok()?;
        }
        Some(weights)
    }

    /// The weights of the `event` ranker, which keeps these for `shape`'s terms.
    pub(super) fn for_events(mut self) -> PerTerm {
        for &term in &Term::ALL[Term::SHAPES..] {
            self[term] = term.row().event;
        }
        self
    }

    /// The most that some terms can come to under these weights.
    pub(super) fn most_of(&self, terms: &[Term]) -> f32 {
        terms.iter().map(|&term| self[term].max(0.0) * term.row().most).sum()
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
