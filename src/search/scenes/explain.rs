//! Why a stretch was found: the parts of its score, the events that answer, and a sentence.

use std::fmt;

use serde::Serialize;

use super::events::{Event, align};
use super::lexicon::Lemma;
use super::profile::Profile;
use super::scene::Scene;
use super::score::SceneQuery;
use super::text::Text;
use super::traits;
use crate::latin::{Morph, headword};
use crate::search::Contribution;

const MOST_WORDS: usize = 8;
const MOST_TRAITS: usize = 3;
const MOST_ACTIONS: usize = 5;
const MOST_EVENTS: usize = 10;
/// An answer that is less alike adds to the score, but would not convince a reader.
const CLEAR_ANSWER: f32 = 0.2;
/// A trait is named if it adds so much to the cosine.
const CLEAR_TRAIT: f32 = 0.02;
/// A kind of speech is named if both scenes are so likely to be one.
const CLEAR_KIND: f32 = 0.25;

#[derive(Debug, Serialize)]
pub(crate) struct SceneExplanation {
    /// What the two have in common, in a sentence.
    pub summary: String,
    /// Their values sum to the score.
    pub parts: Vec<Contribution>,
    /// The clearest of the events that answer each other, in order.
    pub events: Vec<AnsweringEvents>,
}

#[derive(Debug, Serialize)]
pub(crate) struct AnsweringEvents {
    /// Their class of action, if it is the same.
    pub action: Option<&'static str>,
    pub query: CitedEvent,
    pub hit: CitedEvent,
}

/// Such as `1.4 Nox caelum tegit ~ 1.4 Fumus muros condit (covering)`.
impl fmt::Display for AnsweringEvents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let AnsweringEvents { action, query, hit } = self;
        write!(f, "{} {} ~ {} {}", query.locus, query.words, hit.locus, hit.words)?;
        action.map_or(Ok(()), |action| write!(f, " ({action})"))
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct CitedEvent {
    /// Where its verb stands.
    pub locus: String,
    /// That line's position in its scene.
    #[serde(skip)]
    pub line: usize,
    /// Its verb and participants, as written.
    pub words: String,
    /// Where those words stand, the verb first: each as a line of the scene and a word of that
    /// line, counted from 0.
    pub places: Vec<[usize; 2]>,
}

fn cited(scene: &Scene, event: &Event) -> CitedEvent {
    let passages = scene.passages();
    let mut of_scene = Vec::new();
    for (line, passage) in passages.iter().enumerate() {
        of_scene.extend((0..passage.words.len()).map(|word| [line, word]));
    }
    let verb_first = [&event.verb].into_iter().chain(&event.participants);
    let places: Vec<[usize; 2]> = verb_first.map(|&at| of_scene[at]).collect();
    let mut in_order = places.clone();
    in_order.sort_unstable();
    let forms = in_order.iter().map(|&[line, word]| &*passages[line].words[word].form);
    let [line, _] = places[0];
    CitedEvent {
        locus: passages[line].locus.clone(),
        line,
        words: forms.collect::<Vec<_>>().join(" "),
        places,
    }
}

/// The content lemmas of a scene with the highest values above zero, once each.
fn best_lemmas(query: &SceneQuery, scene: &Scene, value: impl Fn(&Lemma) -> f32) -> Vec<String> {
    let text = Text::of_passages(query.vectors, scene.passages(), scene.is_prose);
    let written = scene.passages().iter().flat_map(|passage| &passage.words);
    let mut lemmas = Vec::new();
    for (word, written) in text.words.iter().zip(written) {
        if word.is_content && !query.weighting.mutes(word) {
            // Without its part of speech, so that *pontus* is not listed again as *Pontus*.
            let spelt = written.lemma.as_ref().map(|lemma| headword(lemma, Morph::default()));
            lemmas.push((value(&word.lemma), spelt.unwrap_or_else(|| written.form.clone())));
        }
    }
    best(lemmas, 0.0, MOST_WORDS)
}

/// The `most` names with the highest values above `floor`, once each.
fn best(mut named: Vec<(f32, String)>, floor: f32, most: usize) -> Vec<String> {
    named.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut names = Vec::new();
    for (value, name) in named {
        if value > floor && names.len() < most && !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// The traits that both have more of than is usual.
fn shared_traits(asked: &Profile, found: &Profile) -> Vec<String> {
    let mut named = Vec::new();
    for (number, (a, b)) in asked.sums.traits.iter().zip(&found.sums.traits).enumerate() {
        named.extend(traits::name(number).map(|name| (a.max(0.0) * b, name)));
    }
    best(named, CLEAR_TRAIT, MOST_TRAITS)
}

fn voice(profile: &Profile) -> &'static str {
    match profile.sums.spoken_share() {
        ..0.1 => "narration",
        ..0.4 => "narration with some speech",
        ..0.7 => "speech and narration",
        _ => "speech",
    }
}

/// `a, b and c`.
fn listed(items: &[String]) -> String {
    match items {
        [before @ .., last] if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => items.concat(),
    }
}

/// The first few of some Latin words, set off from the English around them.
fn first_words(words: &[String]) -> String {
    listed(&words.iter().take(4).map(|word| format!("`{word}`")).collect::<Vec<_>>())
}

/// What each part of the score rests on.
struct Evidence {
    /// The hit's other words that are nearest to the query's topic.
    related: Vec<String>,
    shared: Vec<String>,
    traits: Vec<String>,
    voices: [&'static str; 2],
    kinds: Vec<String>,
    actions: Vec<String>,
}

impl Evidence {
    fn summary(&self, events: usize) -> String {
        let mut sentence = match self.voices {
            [asked, found] if asked == found => format!("Both read as {asked}"),
            [asked, found] => format!("The query reads as {asked} and this as {found}"),
        };
        if !self.kinds.is_empty() {
            sentence += &format!(", probably {}", self.kinds.join(" or "));
        }
        let mut clauses = Vec::new();
        if !self.traits.is_empty() {
            clauses.push(format!("they make much use of {}", listed(&self.traits)));
        }
        if !self.shared.is_empty() {
            clauses.push(format!("they share {}", first_words(&self.shared)));
        } else if !self.related.is_empty() {
            clauses.push(format!("{} are near the query's subject", first_words(&self.related)));
        }
        if events > 1 && self.actions.len() > 1 {
            clauses.push(format!("{} come in the same order", listed(&self.actions)));
        } else if events > 1 {
            clauses.push(format!("{events} events answer in order"));
        }
        clauses.iter().fold(sentence, |sentence, clause| format!("{sentence}; {clause}")) + "."
    }
}

impl SceneQuery<'_> {
    pub fn explain(&self, hit: &Scene) -> SceneExplanation {
        let asked = &self.profile;
        let found = self.profile_of(hit);
        let events = self.answering_events(hit, &found);
        let actions = events.iter().filter_map(|pair| Some((1.0, pair.action?.to_owned())));
        let actions = best(actions.collect(), 0.0, MOST_ACTIONS);
        let evidence = Evidence {
            related: best_lemmas(self, hit, |lemma| {
                let is_new = asked.lemma_weight(lemma.key) == 0.0;
                f32::from(is_new) * lemma.along(&asked.sums.topic)
            }),
            shared: best_lemmas(self, hit, |lemma| {
                asked.lemma_weight(lemma.key) * found.lemma_weight(lemma.key)
            }),
            traits: shared_traits(asked, &found),
            voices: [voice(asked), voice(&found)],
            kinds: self.shared_kinds(&found),
            actions,
        };
        let summary = evidence.summary(events.len());
        SceneExplanation { summary, parts: self.contributions(&found, evidence), events }
    }

    fn answering_events(&self, hit: &Scene, found: &Profile) -> Vec<AnsweringEvents> {
        let mut answers = align(&self.profile.events, &found.events);
        answers.retain(|answer| answer.likeness >= CLEAR_ANSWER);
        answers.sort_by(|a, b| b.likeness.total_cmp(&a.likeness));
        answers.truncate(MOST_EVENTS);
        answers.sort_by_key(|answer| answer.asked);
        let mut events = Vec::new();
        for answer in answers {
            let asked = &self.profile.events[answer.asked];
            let found = &found.events[answer.found];
            let action = asked.action.filter(|_| asked.action == found.action);
            events.push(AnsweringEvents {
                action: action.map(|action| action.name()),
                query: cited(self.scene, asked),
                hit: cited(hit, found),
            });
        }
        events
    }

    fn shared_kinds(&self, found: &Profile) -> Vec<String> {
        if self.weights.kind == 0.0 || found.sums.spoken_share() < 0.5 {
            return Vec::new();
        }
        let kinds = self.model.kinds.iter();
        let chances =
            kinds.map(|it| (self.profile.chance_of(it).min(found.chance_of(it)), it.name.clone()));
        best(chances.collect(), CLEAR_KIND, 2)
    }

    fn contributions(&self, found: &Profile, evidence: Evidence) -> Vec<Contribution> {
        let Evidence { related, shared, traits, voices, kinds, actions } = evidence;
        let named = [
            ("topic", related),
            ("lemmas", shared),
            ("grammar", traits),
            ("voice", vec![voices.join(" ~ ")]),
            ("kind", kinds),
            ("order", actions),
            ("length", Vec::new()),
        ];
        let values = self.weights.values().into_iter().zip(self.all_parts(found).values());
        let mut parts = Vec::new();
        for ((name, evidence), (weight, value)) in named.into_iter().zip(values) {
            if weight > 0.0 && (name != "length" || value < 0.0) {
                let value = f64::from(weight * value);
                parts.push(Contribution { name: name.to_owned(), value, evidence });
            }
        }
        parts
    }
}
