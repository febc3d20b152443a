//! What the parser sees when a word chooses its head and its relation.
//!
//! Heads are sought by walking outwards from the word, counting what is passed on the way: a head
//! is less likely beyond a comma, another verb, or a nearer noun that would do as well. Words that
//! could hardly be the head are not offered at all.

use super::classes::Class;
use super::decision::Decision;
use super::features::Layout;
use super::morph::Case;
use super::reading::Reading;
use super::sentence::{Side, Step};
use super::syntax::{Link, Relation};
use super::tagged::TaggedSentence;

pub(super) const LAYOUT: Layout = Layout { groups: 32, word_rows: 2048 };

/// How far away a head may be, if it is a verb without a case, a participle, or any other word.
const VERB_REACH: usize = 24;
const PARTICIPLE_REACH: usize = 12;
const NOUN_REACH: usize = 9;
/// So near, a noun or an adjective is offered whatever its inflection.
const CLOSE: usize = 3;
/// How far a preposition may be from its noun.
const PREPOSITION_REACH: usize = 5;
/// The search for a head ends once more finite verbs than this are passed.
const MOST_VERBS_PASSED: usize = 2;

/// Values that stand in for a kind, after the real ones.
const PAUSE_KIND: usize = 62;
const NO_WORD_KIND: usize = 63;

// The models depend on the numbers of these three enums.

/// The groups of features.
enum Group {
    Kind,
    UposAndTreebank,
    Class,
    Detail,
    KindBefore,
    KindAfter,
    CliticAndCase,
    HeadKind,
    OutputHead,
    Distance,
    BreaksPassed,
    Fit,
    NounsPassed,
    KindBeforeHead,
    KindAfterHead,
    HeadPassivity,
    HeadClass,
    GrandparentKind,
    ChildKind,
    EarlierSiblingKind,
    LaterSiblingKind,
    EarlierSiblingRelation,
    OutputRelation,
}

/// The uses of a lemma's hash.
enum Salt {
    OwnLemma,
    HeadVerb,
    Preposition,
}

/// How a word's inflection suits a head's. "Could" is in another of the word's likely readings.
enum Fit {
    Subject = 1,
    CouldBeSubject,
    NotSubject,
    Agrees,
    CouldAgree,
    SameCase,
    Unrelated,
}

fn row(group: Group, value: usize) -> u32 {
    LAYOUT.row(group as usize, value)
}

/// A distance, more coarsely the greater it is.
fn distance_bucket(distance: usize) -> usize {
    if distance <= 4 { distance } else { (distance * distance).ilog2() as usize + 1 }
}

/// Counts of what lies between a word and a possible head.
#[derive(Default)]
struct Obstacles {
    pauses: usize,
    line_ends: usize,
    /// Words that may begin a phrase or a clause.
    openers: usize,
    finite_verbs: usize,
    nouns: usize,
    /// Those of the nouns that agree with the word.
    agreeing_nouns: usize,
}

/// Describes the words of one sentence.
pub(super) struct ParserFeatures<'a> {
    pub sentence: &'a TaggedSentence<'a>,
    /// The chosen reading of each word.
    pub readings: &'a [&'a Reading],
    /// Whose conventions to follow.
    pub treebank: usize,
}

impl ParserFeatures<'_> {
    /// Sets `heads` to the possible heads of the word `at`, and `decision` to the choice among them.
    pub fn describe_heads(
        &self,
        at: usize,
        heads: &mut Vec<Option<usize>>,
        decision: &mut Decision,
    ) {
        self.describe_word(at, decision);
        heads.clear();
        heads.push(None);
        decision.add_inputs([row(Group::HeadKind, NO_WORD_KIND)]);
        decision.finish_candidate([row(Group::OutputHead, 0), row(Group::OutputHead, 1)], 0.0);
        for side in Side::BOTH {
            let mut passed = Obstacles::default();
            for step in side.walk(at, self.readings.len(), VERB_REACH) {
                let before_gap = &self.sentence.words[step.gap()];
                passed.pauses += usize::from(before_gap.has_pause());
                passed.line_ends += usize::from(before_gap.ends_line);
                passed.openers += usize::from(self.readings[step.gap() + 1].is_opener());
                if self.is_plausible_head(at, step) {
                    heads.push(Some(step.position));
                    self.add_head_candidate(at, step, &passed, decision);
                }
                let other = self.readings[step.position];
                passed.finite_verbs += usize::from(other.is_finite());
                if other.is_substantive() {
                    passed.nouns += 1;
                    passed.agreeing_nouns += usize::from(other.agrees(self.readings[at]));
                }
                if passed.finite_verbs > MOST_VERBS_PASSED {
                    break;
                }
            }
        }
    }

    /// Sets `decision` to the choice of a relation for the word `at`. In `links`, every word has
    /// its head, and the earlier words their relations.
    pub fn describe_relations(&self, at: usize, links: &[Link], decision: &mut Decision) {
        self.describe_word(at, decision);
        match links[at].head {
            Some(head) => self.describe_chosen_head(at, head, links, decision),
            None => decision.add_context([row(Group::HeadKind, NO_WORD_KIND)]),
        }
        self.describe_children_and_siblings(at, links, decision);
        for relation in 0..Relation::ALL.len() {
            decision.finish_candidate([row(Group::OutputRelation, relation)], 0.0);
        }
    }

    /// Starts a decision about the word `at`.
    fn describe_word(&self, at: usize, decision: &mut Decision) {
        let reading = self.readings[at];
        decision.clear();
        for likely in self.sentence.likely_readings(at) {
            let kind = row(Group::Kind, likely.reading.kind.into());
            decision.add_weighted_context(kind, likely.probability);
        }
        decision.add_context([
            row(Group::UposAndTreebank, self.treebank * 20 + reading.upos_code()),
            row(Group::Class, reading.class_code()),
            row(Group::Detail, reading.detail_code()),
            row(Group::KindBefore, self.kind_beside(at, Side::Before)),
            row(Group::KindAfter, self.kind_beside(at, Side::After)),
            row(Group::CliticAndCase, reading.clitic as usize * 8 + reading.case_code()),
        ]);
        if let Some(lemma) = reading.function_word_hash() {
            decision.add_context([LAYOUT.word_row(Salt::OwnLemma as u32, lemma)]);
        }
    }

    /// The kind of the next word on one side, unless a pause or the sentence's edge comes first.
    fn kind_beside(&self, at: usize, side: Side) -> usize {
        match side.walk(at, self.readings.len(), 1).next() {
            None => NO_WORD_KIND,
            Some(step) if self.sentence.words[step.gap()].has_pause() => PAUSE_KIND,
            Some(step) => self.readings[step.position].kind.into(),
        }
    }

    fn is_plausible_head(&self, at: usize, step: Step) -> bool {
        let head = self.readings[step.position];
        if self.readings[at].is_preposition() {
            head.has_case() && step.distance <= PREPOSITION_REACH
        } else if !head.has_case() {
            head.is_verb()
        } else if head.is_verb() {
            step.distance <= PARTICIPLE_REACH
        } else {
            step.distance <= CLOSE || step.distance <= NOUN_REACH && self.may_depend_on(at, head)
        }
    }

    /// Whether a word could depend on a noun or adjective some way off: by agreeing with it, as
    /// its genitive, or as the infinitive in "able to go".
    fn may_depend_on(&self, at: usize, head: &Reading) -> bool {
        let word = self.readings[at];
        self.any_likely_reading(at, |own| {
            own.agrees(head) || own.morph.case() == Some(Case::Gen) && head.is_substantive()
        }) || word.is_verb() && !word.has_case() && head.is_adjectival()
    }

    fn any_likely_reading(&self, at: usize, test: impl Fn(&Reading) -> bool) -> bool {
        self.sentence.likely_readings(at).any(|likely| test(likely.reading))
    }

    fn add_head_candidate(
        &self,
        at: usize,
        step: Step,
        passed: &Obstacles,
        decision: &mut Decision,
    ) {
        let head = self.readings[step.position];
        let side = step.side as usize;
        let distance = side * 32 + distance_bucket(step.distance) * 2 + passed.line_ends.min(1);
        let breaks = side * 27
            + passed.pauses.min(2) * 9
            + passed.openers.min(2) * 3
            + passed.finite_verbs.min(2);
        let nouns = side * 12 + passed.agreeing_nouns.min(2) * 4 + passed.nouns.min(3);
        decision.add_inputs([
            row(Group::HeadKind, head.kind.into()),
            row(Group::Distance, distance),
            row(Group::BreaksPassed, breaks),
            row(Group::Fit, self.fit_code(at, head)),
            row(Group::NounsPassed, nouns),
            row(Group::KindBeforeHead, self.kind_beside(step.position, Side::Before)),
            row(Group::KindAfterHead, self.kind_beside(step.position, Side::After)),
            head_meaning_row(head),
        ]);
        let verb_or_noun = row(Group::OutputHead, 2 + usize::from(head.is_verb()));
        decision.finish_candidate([row(Group::OutputHead, 0), verb_or_noun], 0.0);
    }

    fn fit(&self, at: usize, head: &Reading) -> Fit {
        let word = self.readings[at];
        if head.is_finite() {
            if word.may_be_subject_of(head) {
                Fit::Subject
            } else if self.any_likely_reading(at, |own| own.may_be_subject_of(head)) {
                Fit::CouldBeSubject
            } else {
                Fit::NotSubject
            }
        } else if word.agrees(head) {
            Fit::Agrees
        } else if self.any_likely_reading(at, |own| own.agrees(head)) {
            Fit::CouldAgree
        } else if word.has_case() && word.morph.case() == head.morph.case() {
            Fit::SameCase
        } else {
            Fit::Unrelated
        }
    }

    /// The [`Fit`], and which of the two words are nouns.
    fn fit_code(&self, at: usize, head: &Reading) -> usize {
        let word_is_noun = usize::from(self.readings[at].is_substantive());
        let head_is_noun = usize::from(head.is_substantive());
        head_is_noun * 16 + word_is_noun * 8 + self.fit(at, head) as usize
    }

    fn describe_chosen_head(
        &self,
        at: usize,
        head: usize,
        links: &[Link],
        decision: &mut Decision,
    ) {
        let reading = self.readings[head];
        let distance = usize::from(head > at) * 32 + distance_bucket(head.abs_diff(at));
        decision.add_context([
            row(Group::HeadKind, reading.kind.into()),
            row(Group::Distance, distance),
            row(Group::Fit, self.fit_code(at, reading)),
            row(Group::HeadPassivity, reading.passivity.into()),
            row(Group::HeadClass, reading.class_code()),
        ]);
        if reading.is_verb()
            && let Some(lemma) = reading.lemma_hash
        {
            decision.add_context([LAYOUT.word_row(Salt::HeadVerb as u32, lemma)]);
        }
        if let Some(grandparent) = links[head].head {
            let kind = self.readings[grandparent].kind.into();
            decision.add_context([row(Group::GrandparentKind, kind)]);
        }
    }

    /// Adds the words that depend on the word `at`, and the others that depend on its head.
    fn describe_children_and_siblings(&self, at: usize, links: &[Link], decision: &mut Decision) {
        let head = links[at].head;
        let near = links.iter().enumerate().take(at + VERB_REACH);
        for (other, link) in near.skip(at.saturating_sub(VERB_REACH)) {
            let reading = self.readings[other];
            let kind = reading.kind.into();
            let shares_head = head.is_some() && link.head == head;
            if link.head == Some(at) {
                decision.add_context([row(Group::ChildKind, kind)]);
                if reading.is_preposition()
                    && let Some(lemma) = reading.lemma_hash
                {
                    decision.add_context([LAYOUT.word_row(Salt::Preposition as u32, lemma)]);
                }
            } else if shares_head && other < at {
                decision.add_context([
                    row(Group::EarlierSiblingKind, kind),
                    row(Group::EarlierSiblingRelation, link.relation as usize),
                ]);
            } else if shares_head && other > at {
                decision.add_context([row(Group::LaterSiblingKind, kind)]);
            }
        }
    }
}

/// What a possible head's lemma says about the words that it takes.
fn head_meaning_row(head: &Reading) -> u32 {
    if !head.is_verb() {
        let is_common = usize::from(head.lemma_hash.is_some());
        return row(Group::HeadClass, is_common * 32 + head.class_code());
    }
    let class = match head.class {
        None => 0,
        Some(Class::Modal) => 1,
        Some(_) => 2,
    };
    row(Group::HeadPassivity, class * 16 + usize::from(head.passivity))
}
