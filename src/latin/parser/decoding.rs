//! Chooses a sentence's heads, relations and readings so that they fit each other.
//!
//! The heads start as the best spanning tree. Each word then takes its likeliest relation, the surest
//! words first, so that a verb's one subject is the word with the best claim. Given the heads, the
//! best readings of all the words together are found exactly, from the leaves up: a word that must
//! agree with its adjective, or that cannot be the subject, may so lose the tagger's reading. Given
//! the readings, a word may move to another of its likely heads; and the readings are chosen again.

use super::description::Description;
use super::description::MOST_WEIGHED;
use super::network::Encoding;
use super::relations::{RELATIONS, Slot, is_attribute, misfit, misfit_with_prepositions};
use super::spanning_tree::{Edge, best_tree};
use super::weights::Weights;
use crate::latin::attachment::Attachment;
use crate::latin::deprel::Deprel;
use crate::latin::reading::Reading;
use crate::latin::tagger::network::position_of_max;
use crate::latin::tagger::tagged::LikelyReading;

/// An arc whose probability has a lower logarithm is left out, unless the tree may need it.
const LEAST_ARC_SCORE: f32 = -8.0;
/// A word may move to a head whose score is so much below that of its own, and tries so many.
const WORTH_TRYING: f32 = 2.5;
const OTHER_HEADS_TRIED: usize = 3;
/// So many relations are tried for an arc, of those with a score above this.
const LEAST_RELATION_SCORE: f32 = -7.0;
const RELATIONS_TRIED: usize = 4;
/// How much a reading's score counts beside an arc's. Chosen on the tuning texts.
const READING_WEIGHT: f32 = 1.5;
/// The score of `dep`, which a word takes when no relation fits.
const UNSPECIFIED: f32 = -15.0;

/// A head that a word may take. The scores are logarithms of probabilities.
struct Choice {
    head: Option<usize>,
    score: f32,
    /// The likeliest first.
    relations: [(Deprel, f32); RELATIONS_TRIED],
    readings: [f32; MOST_WEIGHED],
}

struct Word {
    /// The first is the one that it has taken.
    choices: Vec<Choice>,
    relation: Deprel,
    /// A position among its likely readings.
    reading: usize,
    /// The word that fills each [`Slot`] of this one.
    fillers: [Option<usize>; 3],
    /// Whether one hung on it when the relations were last chosen.
    has_preposition: bool,
}

struct Tree<'a, 'b> {
    sentence: &'b Description<'a>,
    words: Vec<Word>,
}

/// The reading and the attachment of each word.
pub(crate) fn decode<'a>(
    weights: &Weights,
    sentence: &Description<'a>,
    encoding: &Encoding,
) -> Vec<(&'a Reading, Attachment)> {
    let arcs = best_arcs(sentence, &encoding.arc_scores);
    let words = arcs.into_iter().enumerate();
    let words = words.map(|(at, arc)| Word::new(weights, sentence, encoding, at, arc)).collect();
    let mut tree = Tree { sentence, words };
    tree.choose_relations();
    tree.choose_readings();
    tree.choose_relations();
    if tree.move_words() {
        tree.choose_readings();
        tree.choose_relations();
    }
    (0..sentence.len()).map(|at| (tree.reading(at), tree.attachment(at))).collect()
}

/// For each word, the position of its arc in the best tree.
fn best_arcs(sentence: &Description, scores: &[f32]) -> Vec<usize> {
    let mut positions = Vec::new();
    let mut edges = Vec::new();
    for word in 0..sentence.len() {
        for arc in sentence.arcs_of(word) {
            let head = sentence.arcs[arc].head();
            // With the arcs between neighbours, any word can be the root of a tree.
            if scores[arc] > LEAST_ARC_SCORE || head.is_none_or(|head| head.abs_diff(word) == 1) {
                positions.push(arc);
                edges.push(Edge { word, head, score: scores[arc] });
            }
        }
    }
    best_tree(sentence.len(), &edges).into_iter().map(|edge| positions[edge]).collect()
}

impl Word {
    fn new(
        weights: &Weights,
        sentence: &Description,
        encoding: &Encoding,
        at: usize,
        taken: usize,
    ) -> Word {
        // The root stays the root, and no other word becomes one.
        let is_root = sentence.arcs[taken].head().is_none();
        let least = encoding.arc_scores[taken] - WORTH_TRYING;
        let others = sentence.arcs_of(at).skip(1).filter(|&arc| encoding.arc_scores[arc] > least);
        let others = others.filter(|&arc| arc != taken && !is_root).take(OTHER_HEADS_TRIED);
        let words = dictionary_scores(sentence.readings_of(at));
        let mut choices = Vec::with_capacity(1 + OTHER_HEADS_TRIED);
        for arc in [taken].into_iter().chain(others) {
            let score = encoding.arc_scores[arc];
            let arc = &sentence.arcs[arc];
            let given = weights.consequences(&encoding.parts, at, arc, sentence.readings_of(at));
            let relations = likeliest_relations(&given.relations);
            let readings =
                std::array::from_fn(|it| READING_WEIGHT * given.readings[it] + words[it]);
            choices.push(Choice { head: arc.head(), score, relations, readings });
        }
        let reading = position_of_max(&choices[0].readings[..sentence.readings_of(at).len()]);
        Word {
            choices,
            relation: Deprel::Root,
            reading,
            fillers: [None; 3],
            has_preposition: false,
        }
    }

    fn head(&self) -> Option<usize> {
        self.choices[0].head
    }
}

/// For each reading, the tagger's score for its lemma and part of speech in any inflection. The
/// tagger knows more of words than the parser does, and so has a second say in those.
fn dictionary_scores(readings: &[LikelyReading]) -> [f32; MOST_WEIGHED] {
    let mut scores = [0.0; MOST_WEIGHED];
    if readings.len() > 1 {
        for (score, LikelyReading { reading, .. }) in scores.iter_mut().zip(readings) {
            let same_part =
                readings.iter().filter(|it| it.reading.morph.upos() == reading.morph.upos());
            let same_word = same_part.filter(|it| it.reading.lemma == reading.lemma);
            *score = same_word.map(|it| it.probability).sum::<f32>().ln();
        }
    }
    scores
}

fn likeliest_relations(scores: &[f32]) -> [(Deprel, f32); RELATIONS_TRIED] {
    let mut best = [(Deprel::Dep, UNSPECIFIED); RELATIONS_TRIED];
    for (&relation, &score) in RELATIONS.iter().zip(scores) {
        if score > LEAST_RELATION_SCORE && relation != Deprel::Root {
            let mut displaced = (relation, score);
            for kept in &mut best {
                if displaced.1 > kept.1 {
                    std::mem::swap(kept, &mut displaced);
                }
            }
        }
    }
    best
}

impl<'a> Tree<'a, '_> {
    fn reading(&self, at: usize) -> &'a Reading {
        self.sentence.readings_of(at)[self.words[at].reading].reading
    }

    fn attachment(&self, at: usize) -> Attachment {
        let word = &self.words[at];
        let attachment = word.head().and_then(|head| Attachment::between(at, head, word.relation));
        attachment.unwrap_or(Attachment::ROOT)
    }

    /// The best relation that is open to the word `at` under a head, and its score.
    fn best_relation(
        &self,
        at: usize,
        choice: &Choice,
        reading: &Reading,
        head_reading: &Reading,
    ) -> (Deprel, f32) {
        let Some(head) = choice.head else { return (Deprel::Root, 0.0) };
        let on_word = self.words[at].has_preposition;
        let on_head = self.words[head].has_preposition && reading.has_case();
        let mut best = (Deprel::Dep, UNSPECIFIED);
        for &(relation, score) in &choice.relations {
            if score <= best.1 {
                break;
            }
            let filler =
                Slot::of(relation).and_then(|slot| self.words[head].fillers[slot as usize]);
            let score = score
                - misfit(relation, reading, head_reading)
                - misfit_with_prepositions(relation, on_word, on_head);
            if score > best.1 && filler.is_none_or(|filler| filler == at) {
                best = (relation, score);
            }
        }
        best
    }

    /// As [`Tree::best_relation`], for the readings that the words now have.
    fn best_relation_now(&self, at: usize, choice: &Choice) -> (Deprel, f32) {
        self.best_relation(at, choice, self.reading(at), self.reading(choice.head.unwrap_or(at)))
    }

    fn choose_relations(&mut self) {
        for word in &mut self.words {
            word.has_preposition = word.fillers[Slot::Preposition as usize].is_some();
            word.fillers = [None; 3];
        }
        let mut claims = Vec::with_capacity(self.words.len());
        for (at, word) in self.words.iter().enumerate() {
            let choice = &word.choices[0];
            let (_, score) = self.best_relation_now(at, choice);
            claims.push((score + choice.score + choice.readings[word.reading], at));
        }
        claims.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, at) in claims {
            self.words[at].relation = self.best_relation_now(at, &self.words[at].choices[0]).0;
            self.set_filler(at, Some(at));
        }
        for at in 0..self.words.len() {
            self.pass_on_preposition(at);
        }
    }

    /// If the word `at` is an adjective with a preposition, gives that to the adjective's noun.
    fn pass_on_preposition(&mut self, at: usize) {
        const SLOT: usize = Slot::Preposition as usize;
        let word = &self.words[at];
        if let (Some(preposition), Some(noun)) = (word.fillers[SLOT], word.head())
            && is_attribute(word.relation)
            && self.reading(noun).has_case()
            && self.words[noun].fillers[SLOT].is_none()
        {
            self.words[preposition].choices[0].head = Some(noun);
            self.words[noun].fillers[SLOT] = self.words[at].fillers[SLOT].take();
        }
    }

    /// Fills or empties the slot that the word `at` has a claim to, if any.
    fn set_filler(&mut self, at: usize, filler: Option<usize>) {
        let word = &self.words[at];
        if let (Some(head), Some(slot)) = (word.head(), Slot::of(word.relation)) {
            self.words[head].fillers[slot as usize] = filler;
        }
    }

    /// The word `at`, its head, and so on up to the root.
    fn path_to_root(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(at), |&word| self.words[word].head())
    }

    fn choose_readings(&mut self) {
        let count = self.words.len();
        let mut downward: Vec<usize> = (0..count).collect();
        downward.sort_by_cached_key(|&at| self.path_to_root(at).count());
        // For each reading of a word, the best score of all that hangs on it.
        let mut totals: Vec<_> = self.words.iter().map(|word| word.choices[0].readings).collect();
        // For each reading of a word's head, the word's own best one.
        let mut replies = vec![[0; MOST_WEIGHED]; count];
        for &at in downward.iter().rev() {
            let choice = &self.words[at].choices[0];
            let Some(head) = choice.head else { continue };
            let own = self.sentence.readings_of(at);
            for (above, head_likely) in self.sentence.readings_of(head).iter().enumerate() {
                let mut scores = totals[at];
                for (score, likely) in scores.iter_mut().zip(own) {
                    *score += self.best_relation(at, choice, likely.reading, head_likely.reading).1;
                }
                replies[at][above] = position_of_max(&scores[..own.len()]);
                totals[head][above] += scores[replies[at][above]];
            }
        }
        for at in downward {
            self.words[at].reading = match self.words[at].head() {
                Some(head) => replies[at][self.words[head].reading],
                None => position_of_max(&totals[at][..self.sentence.readings_of(at).len()]),
            };
        }
    }

    /// Gives each word the head that now suits it best. Returns whether any word moved.
    fn move_words(&mut self) -> bool {
        let mut has_moved = false;
        for at in 0..self.words.len() {
            let word = &self.words[at];
            let mut best = (0, word.relation, f32::MIN);
            for (number, choice) in word.choices.iter().enumerate() {
                let Some(head) = choice.head.filter(|_| word.choices.len() > 1) else { continue };
                let (relation, score) = self.best_relation_now(at, choice);
                let score = score + choice.score + choice.readings[word.reading];
                if score > best.2 && self.path_to_root(head).all(|above| above != at) {
                    best = (number, relation, score);
                }
            }
            let (number, relation, _) = best;
            if number > 0 {
                self.set_filler(at, None);
                self.words[at].choices.swap(0, number);
                self.words[at].relation = relation;
                self.set_filler(at, Some(at));
                has_moved = true;
            }
        }
        has_moved
    }
}
