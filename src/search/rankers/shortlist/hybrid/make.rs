//! Makes a segment's lookup of lemmas.

use bytemuck::{cast_slice, cast_slice_mut};
use rustc_hash::{FxHashMap, FxHashSet};

use super::events;
use super::lookup::{DAMPING_STEPS, Extent, Key, RUN_COUNT_BITS, bucket_of};
use super::usage::Usage;
use crate::Result;
use crate::latin::fold;
use crate::search::rankers::hybrid::{Lemma, length_damping};
use crate::search::rankers::model::Model;
use crate::search::rankers::punctuation::ClauseCounter;
use crate::search::rankers::shortlist::searched::outline_of;
use crate::search::rankers::spelling::{bare_form, fingerprint};
use crate::store::{Sections, Segment, Words};

/// Stands for a lemma that is too common to make a link.
const COMMON: u32 = u32::MAX;
const ENTRIES_PER_BUCKET: usize = 8;

/// Numbers a segment's lemmas, and gathers the keys by which they can be found.
struct Vocabulary<'a> {
    model: &'a Model<'a>,
    numbers: FxHashMap<String, u32>,
    /// How many uses each number has.
    counts: Vec<u32>,
    /// The hashes of keys, with their values.
    entries: FxHashSet<[u32; 2]>,
}

impl Vocabulary<'_> {
    fn number(&mut self, written: &str) -> u32 {
        let name = fold(written);
        if let Some(&number) = self.numbers.get(&name) {
            return number;
        }
        let number = self.add(&name);
        self.numbers.insert(name, number);
        number
    }

    fn add(&mut self, name: &str) -> u32 {
        let listed = self.model.number_of(name);
        let number = listed.unwrap_or(self.counts.len() as u32);
        let lemma = Lemma::new(name, self.model.record(number));
        if lemma.rarity == 0.0 {
            return COMMON;
        }
        if listed.is_none() {
            self.counts.push(0);
            self.entries.insert([Key::Name(name).hash(), number]);
        }
        let runs = lemma.runs();
        let value = number << RUN_COUNT_BITS | runs.len() as u32;
        self.entries.extend(runs.iter().map(|&run| [Key::Run(run).hash(), value]));
        number
    }

    /// The number of each word's lemma. `forms` has the fingerprint of each of the segment's.
    fn read(&mut self, segment: &Segment, words: &Words, forms: &[u32]) -> Result<Vec<u32>> {
        // Most forms have the same lemma as when they were last met.
        let mut last_readings = vec![None; forms.len()];
        let mut lemmas = vec![None; segment.lemmas().len()];
        let mut numbers = Vec::with_capacity(words.forms.len());
        for (&form, &lemma) in words.forms.iter().zip(words.lemmas) {
            let (form, lemma) = (form as usize, lemma as usize);
            let number = match last_readings.get(form) {
                Some(&Some((last_lemma, number))) if last_lemma == lemma => number,
                _ => {
                    let written = segment.forms().str(form)?;
                    let number = match segment.lemmas().str(lemma)? {
                        // A word without a lemma stands for its own.
                        "" => self.number(written),
                        name => *lemmas[lemma].get_or_insert_with(|| self.number(name)),
                    };
                    if number != COMMON {
                        self.entries.insert([Key::Form(forms[form]).hash(), number]);
                    }
                    last_readings[form] = Some((lemma, number));
                    number
                }
            };
            if number != COMMON {
                self.counts[number as usize] += 1;
            }
            numbers.push(number);
        }
        Ok(numbers)
    }

    /// Where each lemma's uses go. The rare lemmas lie together, since a probe reads many of them.
    fn spans(&self) -> Vec<[u32; 2]> {
        let mut by_count: Vec<usize> = (0..self.counts.len()).collect();
        by_count.sort_by_key(|&lemma| self.counts[lemma]);
        let mut spans = vec![[0; 2]; self.counts.len()];
        let mut start = 0;
        for lemma in by_count {
            spans[lemma] = [start, start + self.counts[lemma]];
            start += self.counts[lemma];
        }
        spans
    }

    /// The two sections of the hash table.
    fn into_buckets(self) -> [Vec<u8>; 2] {
        let mut entries: Vec<[u32; 2]> = self.entries.into_iter().collect();
        entries.sort_unstable();
        let buckets = entries.len() / ENTRIES_PER_BUCKET + 1;
        let mut starts = vec![0u32; buckets + 1];
        for &[hash, _] in &entries {
            starts[bucket_of(hash, buckets) + 1] += 1;
        }
        for bucket in 0..buckets {
            starts[bucket + 1] += starts[bucket];
        }
        [cast_slice(&starts).to_vec(), cast_slice(&entries).to_vec()]
    }
}

pub(in crate::search::rankers::shortlist) fn make_lookup(segment: &Segment) -> Result<Sections> {
    let model = Model::embedded();
    let words = segment.words(0..segment.len())?;
    let forms: Vec<u32> = (0..segment.forms().len())
        .map(|form| Ok(fingerprint(&bare_form(segment.forms().str(form)?))))
        .collect::<Result<_>>()?;
    let mut vocabulary = Vocabulary {
        model,
        numbers: FxHashMap::default(),
        counts: vec![0; model.lemma_count()],
        entries: FxHashSet::default(),
    };
    let lemmas = vocabulary.read(segment, &words, &forms)?;
    let spans = vocabulary.spans();

    let uses = vocabulary.counts.iter().sum::<u32>() as usize;
    let mut next_use: Vec<u32> = spans.iter().map(|&[start, _]| start).collect();
    let mut passages = vec![[0; 4]; uses];
    let mut usages = vec![[0; size_of::<Usage>()]; uses];
    let mut dampings = Vec::new();
    let mut extents = Vec::new();
    let mut clauses = ClauseCounter::default();
    for passage in 0..segment.len() {
        let span = words.span(passage as usize);
        let text = segment.text(passage)?;
        let morphs = &words.morphs[span.clone()];
        let outline = outline_of(segment, passage)?;
        clauses.read(text, span.len(), |at, clause| {
            let word = span.start + at;
            if let Some(next) = next_use.get_mut(lemmas[word] as usize) {
                let mut usage = Usage::of_grammar(morphs, at);
                usage.set_structure(&outline.words[at]);
                usage.position = word as u8;
                usage.clause = clause as u8;
                usage.form = forms[words.forms[word] as usize] as u8;
                usage.label = words.labels[word];
                passages[*next as usize] = passage.to_le_bytes();
                cast_slice_mut(&mut usages)[*next as usize] = usage;
                *next += 1;
            }
        });
        dampings.push((length_damping(span.len()) * DAMPING_STEPS) as u16);
        let words = span.len().min(255) as u8;
        extents.push(
            Extent { words, form: outline.form, sentence_ends: outline.sentence_ends }.to_bytes(),
        );
    }
    let mut sections = vec![
        cast_slice(&spans).to_vec(),
        passages.into_flattened(),
        usages.into_flattened(),
        cast_slice(&dampings).to_vec(),
        extents.into_flattened(),
    ];
    sections.extend(vocabulary.into_buckets());
    sections.extend(events::make_lists(segment, &lemmas)?);
    Ok(sections)
}
