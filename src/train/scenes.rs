//! Learns the model: what is usual from a corpus, and speech and its kinds from a list of speeches.

use std::collections::BTreeSet;
use std::ops::Range;

use rayon::prelude::*;

use super::regression::{Case, Ridge, logistic, rounded};
use crate::Index;
use crate::algebra::{dot, normalise};
use crate::eval::scenes::TypedStretch;
use crate::rank::model::DIMENSIONS;
use crate::search::scenes::cues::Cues;
use crate::search::scenes::model::{Kind, Mean, Norms, SceneModel, vectors_checksum};
use crate::search::scenes::reader::SceneReader;
use crate::search::scenes::speech::{
    CHANGE_FEATURES, LINE_FEATURES, SpeechModel, change_features, line_features,
};
use crate::search::scenes::sums::{Summer, Sums, Weighting, setting, topic_strength};
use crate::search::scenes::text::Text;
use crate::search::scenes::traits::{ROLE, TRAITS};
use crate::store::Run;
use crate::{Error, Result};

/// A longer speech is a tale, such as that of Aeneas, and is told much as the poet's own is.
const LONGEST_SPEECH: usize = 80;
/// Added to a trait's rate for each word before it is scaled, lest the rarest count for too much.
const LEAST_RATE: f64 = 0.0013;
/// Every word has a role and a part of speech, which say less than its other traits.
const ROLE_SCALE: f64 = 0.5;
/// How much the lines around a speech count beside its own.
const SETTING_SCALE: f32 = 0.7;
/// Holds the weights of a kind near zero, since it has few examples.
const PENALTY: f64 = 12.0;

/// The files of the model, and of one model for each of the list's works that has not seen that
/// work, by which `eval` measures the search fairly. `speeches` are all the speeches of their works.
pub(super) fn learn(
    index: &Index,
    speeches: &[TypedStretch],
) -> Result<[(&'static str, String); 2]> {
    let reader = SceneReader::new(index);
    let model = learn_model(&reader, speeches, measure_norms(&reader)?)?;
    let works = index
        .works()
        .iter()
        .filter(|work| model.works.len() > 1 && model.works.contains(&work.name));
    let left_out = works.map(|work| {
        let others = speeches.iter().filter(|it| !work.ids.contains(&it.ids.start));
        learn_model(&reader, &Vec::from_iter(others.cloned()), model.norms.clone())
    });
    let left_out = left_out.collect::<Result<Vec<_>>>()?.iter().map(as_line).collect();
    Ok([("scenes.json", as_line(&model)), ("scenes-left-out.jsonl", left_out)])
}

fn as_line(model: &SceneModel) -> String {
    serde_json::to_string(model).expect("it has only numbers and names") + "\n"
}

/// The sums of all the words of some texts: their topics, then their traits.
#[derive(Clone)]
struct Totals {
    words: f64,
    sums: Vec<f64>,
}

impl Totals {
    fn new() -> Totals {
        Totals { words: 0.0, sums: vec![0.0; DIMENSIONS + TRAITS] }
    }

    fn of(text: &Text) -> Totals {
        let mut totals = Totals { words: text.words.len() as f64, ..Totals::new() };
        let mut topic = [0.0; DIMENSIONS];
        text.words.iter().for_each(|word| word.lemma.add_to_topic(&mut topic));
        totals.sums[..DIMENSIONS].copy_from_slice(&topic.map(f64::from));
        for number in text.lines.iter().flat_map(|line| text.traits_of(line)) {
            totals.sums[DIMENSIONS + number] += 1.0;
        }
        totals
    }

    fn add(&mut self, other: &Totals) {
        self.words += other.words;
        self.sums.iter_mut().zip(&other.sums).for_each(|(sum, more)| *sum += more);
    }

    fn mean(&self) -> Mean {
        let mut topic: Vec<f32> = self.sums.iter().map(|sum| rounded(sum / self.words)).collect();
        let traits = topic.split_off(DIMENSIONS);
        Mean { topic, traits }
    }
}

/// Measures all that an index holds, which must be both verse and prose.
fn measure_norms(reader: &SceneReader) -> Result<Norms> {
    let runs = reader.index.store.runs();
    runs.iter().try_for_each(|run| reader.lemmas(run).map(drop))?;
    let of_runs = runs.par_iter().map(|run| Ok(Totals::of(&reader.text(run, run.ids.clone())?)));
    let mut verse = Totals::new();
    let mut prose = Totals::new();
    for (run, totals) in runs.iter().zip(of_runs.collect::<Result<Vec<_>>>()?) {
        let is_prose = reader.index.works()[run.work].prose;
        if is_prose { prose.add(&totals) } else { verse.add(&totals) }
    }
    if verse.words == 0.0 || prose.words == 0.0 {
        return Err(Error::request("the index must hold both verse and prose; index the corpus"));
    }
    let verse = verse.mean();
    let scales = verse.traits.iter().enumerate().map(|(number, &rate)| {
        let scale = if number < ROLE { 1.0 } else { ROLE_SCALE };
        rounded(scale / (f64::from(rate) + LEAST_RATE).sqrt())
    });
    Ok(Norms { scales: scales.collect(), verse, prose: prose.mean() })
}

/// `speeches` must be all the speeches of their works.
fn learn_model(
    reader: &SceneReader,
    speeches: &[TypedStretch],
    norms: Norms,
) -> Result<SceneModel> {
    let mut works = BTreeSet::new();
    let mut texts = Vec::new();
    let mut examples = Vec::new();
    let mut types = Vec::new();
    let mut strengths = Vec::new();
    for run in reader.index.store.runs() {
        let own: Vec<_> = speeches.iter().filter(|it| run.ids.contains(&it.ids.start)).collect();
        if own.is_empty() {
            continue;
        }
        works.insert(reader.index.works()[run.work].name.clone());
        let text = reader.text(run, run.ids.clone())?;
        let spoken = vec![1.0; text.lines.len()];
        let summer =
            Summer { text: &text, spoken, norms: &norms, weighting: &Weighting::default() };
        for speech in &own {
            if !speech.types.is_empty() && speech.ids.len() <= LONGEST_SPEECH {
                examples.push(features(&summer, lines_in(run, &speech.ids)));
                strengths.push(strength(&summer.sums(lines_in(run, &speech.ids))));
                types.push(&speech.types[..]);
            }
        }
        texts.push((text, spoken_lines(run, speeches)));
    }
    if examples.is_empty() {
        return Err(Error::request("no speech of the list has a type to be learnt"));
    }
    strengths.sort_by(f32::total_cmp);
    Ok(SceneModel {
        vectors_checksum: vectors_checksum(reader.vectors()),
        works: works.into_iter().collect(),
        norms,
        speech: learn_speech(&texts),
        kinds: learn_kinds(&examples, &types),
        strong_topic: [85, 98].map(|percent| strengths[strengths.len() * percent / 100]),
    })
}

/// The positions in a run of those of `ids` that it has.
fn lines_in(run: &Run, ids: &Range<u32>) -> Range<usize> {
    let ends = [ids.start, ids.end].map(|id| id.clamp(run.ids.start, run.ids.end) - run.ids.start);
    ends[0] as usize..ends[1] as usize
}

/// Whether each line of a run is spoken. None in a tale, but for the speeches within it.
fn spoken_lines(run: &Run, speeches: &[TypedStretch]) -> Vec<Option<bool>> {
    let mut spoken = vec![Some(false); run.ids.len()];
    for tale in speeches.iter().filter(|speech| speech.ids.len() > LONGEST_SPEECH) {
        spoken[lines_in(run, &tale.ids)].fill(None);
    }
    for speech in speeches.iter().filter(|speech| speech.ids.len() <= LONGEST_SPEECH) {
        spoken[lines_in(run, &speech.ids)].fill(Some(true));
    }
    spoken
}

fn strength(sums: &Sums) -> f32 {
    rounded(topic_strength(dot(&sums.topic, &sums.topic).sqrt(), sums.words).into())
}

/// In the order of [`Kind::weights`].
fn features(summer: &Summer, lines: Range<usize>) -> Vec<f32> {
    let mut setting = setting(&summer.before(lines.start), &summer.after(lines.end));
    let mut sums = summer.sums(lines);
    normalise(&mut sums.topic);
    normalise(&mut setting);
    normalise(&mut sums.traits);
    [&sums.topic[..], &setting.map(|value| value * SETTING_SCALE), &sums.traits].concat()
}

fn learn_kinds(examples: &[Vec<f32>], types: &[&[String]]) -> Vec<Kind> {
    let ridge = Ridge::new(examples, PENALTY);
    let names: BTreeSet<&String> = types.iter().copied().flatten().collect();
    let mut kinds = Vec::new();
    for name in names {
        let marked: Vec<bool> = types.iter().map(|types| types.contains(name)).collect();
        let (mut weights, constant) = ridge.fit(&marked);
        for weight in &mut weights[DIMENSIONS..2 * DIMENSIONS] {
            *weight = rounded((*weight * SETTING_SCALE).into());
        }
        kinds.push(Kind { name: name.clone(), constant, weights });
    }
    kinds
}

/// Learns from texts, each with whether its lines are spoken; none where that is in doubt.
fn learn_speech(texts: &[(Text, Vec<Option<bool>>)]) -> SpeechModel {
    let mut spoken = Vec::new();
    let mut opens = Vec::new();
    let mut closes = Vec::new();
    for (text, answers) in texts {
        for (lines, answers) in text.lines.windows(2).zip(answers.windows(2)) {
            let [Some(was_spoken), Some(answer)] = *answers else { continue };
            spoken.push(Case { features: line_features(text, &lines[1]).collect(), answer });
            let changes = if was_spoken { &mut closes } else { &mut opens };
            let cues = [lines[0].cues, lines[1].cues];
            // Each is also learnt without its quotation marks, so that none are relied on.
            for [before, own] in [cues, cues.map(Cues::unquoted)] {
                let features = change_features(before, own).collect();
                changes.push(Case { features, answer: answer != was_spoken });
            }
        }
    }
    SpeechModel {
        spoken: logistic(&spoken, LINE_FEATURES, 10.0),
        opens: logistic(&opens, CHANGE_FEATURES, 2.0),
        closes: logistic(&closes, CHANGE_FEATURES, 2.0),
    }
}
