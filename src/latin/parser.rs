//! Links a tagged sentence: each word chooses a head, and then its relation to that head.

use super::net::{Choice, Layout, Net, best};
use super::tagger::Tagged;
use super::{Case, Class, Link, Pause, Reading, Relation, Upos};

pub(super) const PARSER: Layout = Layout { groups: 32, hashed: 2048 };

/// How far away a head may be, if it is a verb and if it is not.
const VERB_REACH: usize = 24;
const NOUN_REACH: usize = 9;

/// A question that the parser asks about a word.
pub(super) enum Question<'a> {
    /// Which of these is its head?
    Head(&'a [Option<usize>]),
    /// Which of [`Relation::ALL`] is its relation?
    Relation,
}

struct Parser<'a, 'b> {
    tagged: &'b Tagged<'a>,
    readings: &'b [&'a Reading],
    /// Whose conventions to follow: treebanks differ. Labelling asks for 0.
    treebank: usize,
}

/// What lies between a word and a possible head.
#[derive(Clone, Copy, Default)]
struct Between {
    commas: usize,
    openers: usize,
    finites: usize,
    /// Nouns that agree with the word.
    rivals: usize,
    nouns: usize,
    lines: usize,
}

/// The relation of a word whose part of speech settles it, and which needs no head.
fn evident(reading: &Reading) -> Option<Relation> {
    match reading.morph.upos() {
        Some(Upos::Verb) if reading.is_finite() => Some(Relation::Clause),
        Some(Upos::Adv | Upos::Part | Upos::Cconj | Upos::Sconj | Upos::Intj | Upos::X) | None => {
            Some(Relation::Particle)
        }
        _ => None,
    }
}

/// Parses a sentence. `decide` scores the answers to a question about a word.
pub(super) fn parse<'a>(
    tagged: &Tagged<'a>,
    readings: &[&'a Reading],
    treebank: usize,
    choice: &mut Choice,
    mut decide: impl FnMut(Question, usize, &mut Choice),
) -> Vec<Link> {
    let parser = Parser { tagged, readings, treebank };
    let unattached = |reading: &&Reading| Link {
        head: None,
        relation: evident(reading).unwrap_or(Relation::Preposition),
    };
    let mut links: Vec<Link> = readings.iter().map(unattached).collect();
    let open = || (0..readings.len()).filter(|&at| evident(readings[at]).is_none());
    let mut heads = Vec::new();
    for at in open() {
        parser.ask_head(at, &mut heads, choice);
        decide(Question::Head(&heads), at, choice);
        links[at].head = heads[best(&choice.probabilities)];
    }
    for at in open().filter(|&at| !readings[at].is_preposition()) {
        parser.ask_relation(at, &links, choice);
        decide(Question::Relation, at, choice);
        links[at].relation = Relation::ALL[best(&choice.probabilities)];
    }
    links
}

/// Parses a sentence with trained networks for heads and for relations.
pub(super) fn parse_with<'a>(
    [heads, relations]: &[Net; 2],
    tagged: &Tagged<'a>,
    readings: &[&'a Reading],
    choice: &mut Choice,
) -> Vec<Link> {
    parse(tagged, readings, 0, choice, |question, _, choice| match question {
        Question::Head(_) => heads.score(choice),
        Question::Relation => relations.score(choice),
    })
}

/// A distance, more coarsely the greater it is.
fn span(distance: usize) -> usize {
    if distance <= 4 { distance } else { (distance * distance).ilog2() as usize + 1 }
}

fn row(group: usize, value: usize) -> u32 {
    PARSER.row(group, value)
}

impl Parser<'_, '_> {
    /// The kind of a word, or of what parts it from its neighbour.
    fn beside(&self, at: usize, after: bool) -> usize {
        let other = if after { at + 1 } else { at.wrapping_sub(1) };
        match self.readings.get(other) {
            None => 63,
            Some(_) if self.tagged.words[at.min(other)].pause > Pause::None => 62,
            Some(reading) => reading.kind.into(),
        }
    }

    fn describe(&self, at: usize, choice: &mut Choice) {
        let reading = self.readings[at];
        choice.clear();
        let likely = self.tagged.likely(at);
        choice
            .shared
            .extend(likely.map(|(_, reading, belief)| (row(0, reading.kind.into()), belief)));
        choice.share([
            row(1, reading.upos_code() + 20 * self.treebank),
            row(2, reading.class_code()),
            row(3, reading.detail_code()),
            row(4, self.beside(at, false)),
            row(5, self.beside(at, true)),
            row(6, reading.clitic as usize * 8 + reading.case_code()),
        ]);
        let closed = reading.key.filter(|_| !reading.morph.is_content());
        choice.share(closed.map(|key| PARSER.word(0, key)));
    }

    /// How well a word's inflection suits a head's.
    fn fit(&self, at: usize, head: usize) -> usize {
        let (word, other) = (self.readings[at], self.readings[head]);
        let could = |test: fn(&Reading, &Reading) -> bool| {
            self.tagged.likely(at).any(|(_, mine, _)| test(mine, other))
        };
        let fit = match other.is_finite() {
            true if word.may_be_subject_of(other) => 1,
            true if could(Reading::may_be_subject_of) => 2,
            true => 3,
            false if word.agrees(other) => 4,
            false if could(Reading::agrees) => 5,
            false if word.cells != 0 && word.morph.case() == other.morph.case() => 6,
            false => 7,
        };
        fit + 8 * usize::from(word.is_substantive()) + 16 * usize::from(other.is_substantive())
    }

    fn ask_head(&self, at: usize, heads: &mut Vec<Option<usize>>, choice: &mut Choice) {
        let word = self.readings[at];
        self.describe(at, choice);
        heads.clear();
        heads.push(None);
        choice.input([row(7, 63)]);
        choice.option([row(8, 0), row(8, 1)], 0.0);
        for side in 0..2 {
            let mut between = Between::default();
            let room = if side == 0 { at } else { self.readings.len() - 1 - at };
            for distance in 1..=room.min(VERB_REACH) {
                let other = if side == 0 { at - distance } else { at + distance };
                let (head, later) = (self.readings[other], other + 1 - side);
                between.commas += usize::from(self.tagged.words[later - 1].pause > Pause::None);
                between.lines += usize::from(self.tagged.words[later - 1].ends_line);
                between.openers += usize::from(self.readings[later].is_opener());
                let plausible = match head.cells != 0 {
                    _ if word.is_preposition() => head.cells != 0 && distance <= 5,
                    true if head.is_verb() => distance <= NOUN_REACH + 3,
                    true => distance <= 3 || distance <= NOUN_REACH && self.may_depend(at, other),
                    false => head.is_verb(),
                };
                if plausible {
                    heads.push(Some(other));
                    let Between { commas, openers, finites, rivals, nouns, lines } = between;
                    choice.input([
                        row(7, head.kind.into()),
                        row(9, side * 32 + span(distance) * 2 + lines.min(1)),
                        row(
                            10,
                            ((side * 3 + commas.min(2)) * 3 + openers.min(2)) * 3 + finites.min(2),
                        ),
                        row(11, self.fit(at, other)),
                        row(12, (side * 3 + rivals.min(2)) * 4 + nouns.min(3)),
                        row(13, self.beside(other, false)),
                        row(14, self.beside(other, true)),
                        match head.is_verb() {
                            true => row(
                                15,
                                usize::from(head.passivity)
                                    + head.class.map_or(0, |class| {
                                        if class == Class::Modal { 16 } else { 32 }
                                    }),
                            ),
                            false => {
                                row(16, head.class_code() + 32 * usize::from(head.key.is_some()))
                            }
                        },
                    ]);
                    choice.option([row(8, 0), row(8, 2 + usize::from(head.is_verb()))], 0.0);
                }
                between.finites += usize::from(head.is_finite());
                between.nouns += usize::from(head.is_substantive());
                between.rivals += usize::from(head.is_substantive() && head.agrees(word));
                if between.finites > 2 {
                    break;
                }
            }
        }
    }

    /// Whether a word could depend on a noun or adjective some way off.
    fn may_depend(&self, at: usize, head: usize) -> bool {
        let other = self.readings[head];
        self.tagged.likely(at).any(|(_, mine, _)| {
            mine.agrees(other) || mine.morph.case() == Some(Case::Gen) && other.is_substantive()
        }) || self.readings[at].is_verb() && self.readings[at].cells == 0 && other.is_adjectival()
    }

    fn ask_relation(&self, at: usize, links: &[Link], choice: &mut Choice) {
        self.describe(at, choice);
        let head = links[at].head;
        match head {
            None => choice.share([row(7, 63)]),
            Some(head) => {
                let reading = self.readings[head];
                choice.share([
                    row(7, reading.kind.into()),
                    row(9, usize::from(head > at) * 32 + span(head.abs_diff(at))),
                    row(11, self.fit(at, head)),
                    row(15, reading.passivity.into()),
                    row(16, reading.class_code()),
                ]);
                choice.share(
                    reading.key.filter(|_| reading.is_verb()).map(|key| PARSER.word(1, key)),
                );
                if let Some(above) = links[head].head {
                    choice.share([row(17, self.readings[above].kind.into())]);
                }
            }
        }
        let near = links.iter().enumerate().take(at + VERB_REACH);
        for (other, link) in near.skip(at.saturating_sub(VERB_REACH)) {
            let reading = self.readings[other];
            if link.head == Some(at) {
                choice.share([row(18, reading.kind.into())]);
                choice.share(
                    reading.key.filter(|_| reading.is_preposition()).map(|key| PARSER.word(2, key)),
                );
            } else if other != at && head.is_some() && link.head == head {
                choice.share([row(19 + usize::from(other > at), reading.kind.into())]);
                if other < at {
                    choice.share([row(21, link.relation as usize)]);
                }
            }
        }
        (0..Relation::ALL.len()).for_each(|relation| choice.option([row(22, relation)], 0.0));
    }
}
