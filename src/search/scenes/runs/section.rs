//! A book or poem as its lines are compared, and what two lines have in common.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::algebra::{add_scaled, normalise};
use crate::rank::model::DIMENSIONS;
use crate::search::scenes::model::Norms;
use crate::search::scenes::reader::SceneReader;
use crate::search::scenes::scope::Region;
use crate::search::scenes::text::SceneWord;

/// A longer file of prose is compared in parts, to bound the memory that one alignment takes.
const LONGEST_SECTION: usize = 2000;
/// Topics are held as whole numbers, with this norm.
const TOPIC_NORM: f32 = 4096.0;
/// Lines whose topics have a lower cosine earn nothing by them; a cosine of 1 earns 3.5.
const RELATED_ABOVE: f32 = 0.3;
const TOPIC_WEIGHT: f32 = 5.0;
/// No one pair of lines earns more, so that no one pair makes a run.
const MOST_EVIDENCE: f32 = 6.0;
/// A line with more content words shares more by chance, and is scaled down.
const USUAL_WORDS: f32 = 6.0;
/// Prose repeats its words more than verse does.
const PROSE_DAMPING: f32 = 0.85;

struct SectionLine {
    topic: [i16; DIMENSIONS],
    /// The keys of its distinct content lemmas, with what sharing each earns.
    lemmas: Vec<(u64, f32)>,
    damping: f32,
}

impl SectionLine {
    fn new(words: &[SceneWord], norms: &Norms, is_prose: bool) -> SectionLine {
        let mean_topic = &norms.mean(is_prose).topic;
        let mut topic = [0.0; DIMENSIONS];
        let mut lemmas = Vec::new();
        for word in words {
            word.lemma.add_to_topic(&mut topic);
            if word.is_content {
                lemmas.push((word.lemma.key, word.lemma.rarity()));
            }
        }
        add_scaled(&mut topic, mean_topic, -(words.len() as f32));
        normalise(&mut topic);
        lemmas.sort_unstable_by_key(|&(key, _)| key);
        lemmas.dedup_by_key(|&mut (key, _)| key);
        // The topic of a word or two, as in a half-line, is hardly a topic.
        let scale = TOPIC_NORM * (lemmas.len() as f32 / 3.0).min(1.0);
        let form = if is_prose { PROSE_DAMPING } else { 1.0 };
        SectionLine {
            topic: topic.map(|value| (value * scale) as i16),
            damping: form * (USUAL_WORDS / lemmas.len() as f32).min(1.0).sqrt(),
            lemmas,
        }
    }

    fn topic_evidence(&self, other: &SectionLine) -> f32 {
        let products =
            self.topic.iter().zip(&other.topic).map(|(&a, &b)| i32::from(a) * i32::from(b));
        let cosine = products.sum::<i32>() as f32 / (TOPIC_NORM * TOPIC_NORM);
        TOPIC_WEIGHT * (cosine - RELATED_ABOVE).max(0.0)
    }
}

/// Lines in a row, which no run leaves.
pub(super) struct Section {
    /// The number of its first passage in the index.
    pub first: u32,
    /// A position among the index's works.
    pub work: usize,
    lines: Vec<SectionLine>,
    /// For the key of each lemma, the lines that have it.
    lines_with: FxHashMap<u64, Vec<u32>>,
}

impl Section {
    /// The sections of a region, in order.
    pub fn read(reader: &SceneReader, region: &Region) -> Result<Vec<Section>> {
        let text = reader.text(region.run, region.ids.clone())?;
        let mut sections = Vec::new();
        let mut first = region.ids.start;
        let whole = text.lines.chunk_by(|_, next| !next.opens_section);
        for lines in whole.flat_map(|lines| lines.chunks(LONGEST_SECTION)) {
            let words = lines.iter().map(|line| &text.words[line.words.clone()]);
            let lines: Vec<_> = words
                .map(|words| SectionLine::new(words, &reader.model.norms, text.is_prose))
                .collect();
            let mut lines_with: FxHashMap<u64, Vec<u32>> = FxHashMap::default();
            for (line, at) in lines.iter().zip(0..) {
                line.lemmas
                    .iter()
                    .for_each(|&(key, _)| lines_with.entry(key).or_default().push(at));
            }
            let next = first + lines.len() as u32;
            sections.push(Section { first, work: region.run.work, lines, lines_with });
            first = next;
        }
        Ok(sections)
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    /// Fills in what one of its lines has in common with each line of `source`.
    pub fn evidence(&self, line: usize, source: &Section, evidence: &mut [f32]) {
        let line = &self.lines[line];
        evidence.fill(0.0);
        for (key, rarity) in &line.lemmas {
            for &other in source.lines_with.get(key).into_iter().flatten() {
                evidence[other as usize] += rarity;
            }
        }
        for (evidence, other) in evidence.iter_mut().zip(&source.lines) {
            let total = (*evidence + line.topic_evidence(other)) * line.damping * other.damping;
            *evidence = total.min(MOST_EVIDENCE);
        }
    }
}
