//! Which lemmas' uses are read for a probe, and what each use is worth.

use std::borrow::Cow;
use std::ops::Range;

use super::lookup::{Key, LemmaLookup, RUN_COUNT_BITS};
use super::sought::{Sought, SoughtWord};
use super::usage::Usage;
use crate::Result;
use crate::search::rankers::hybrid::{Lemma, LemmaMatch, Resemblance, stem_share};
use crate::search::rankers::model::Model;

/// About what a lemma that only the surroundings share adds to a score, for its rarity.
const WORTH_IN_SURROUNDINGS: f32 = 0.4;

/// How the uses of a lemma are linked with one of the sought words.
#[derive(Clone, Copy)]
pub(super) struct WordMatch {
    /// A position in [`Sought::words`].
    pub word: usize,
    pub lemmas: LemmaMatch,
    /// The weighted value of `lemmas`.
    pub value: f32,
    /// That of the two lemmas' vectors; zero unless they are related in meaning.
    pub cosine: f32,
}

/// A lemma that is worth reading.
struct Choice {
    uses: Range<usize>,
    /// None for a lemma of the surroundings that makes no link.
    matched: Option<WordMatch>,
    mask: u64,
    /// Set if only the uses with this [`Usage::form`] count.
    only_form: Option<u8>,
    /// About what one use adds to a score.
    worth: f32,
}

/// The uses of one lemma.
pub(super) struct List<'a> {
    pub passages: Cow<'a, [u32]>,
    usages: Usages,
    pub matched: Option<WordMatch>,
    /// Its bit among the lemmas around the probe, or zero.
    pub mask: u64,
}

enum Usages {
    /// Those of the lookup, from this one on.
    From(usize),
    Picked(Vec<Usage>),
}

impl List<'_> {
    pub fn usage(&self, lookup: LemmaLookup, at: usize) -> Result<Usage> {
        match &self.usages {
            Usages::From(first) => Ok(lookup.usages(first + at..first + at + 1)?[0]),
            Usages::Picked(usages) => Ok(usages[at]),
        }
    }
}

/// Chooses the lists of one segment.
pub(super) struct Chooser<'a> {
    sought: &'a Sought,
    model: &'a Model<'a>,
    lookup: LemmaLookup<'a>,
    choices: Vec<Choice>,
    /// The bits of the lemmas around the probe that some choice has.
    chosen_mask: u64,
}

impl<'a> Chooser<'a> {
    pub fn new(sought: &'a Sought, model: &'a Model<'a>, lookup: LemmaLookup<'a>) -> Chooser<'a> {
        Chooser { sought, model, lookup, choices: Vec::new(), chosen_mask: 0 }
    }

    /// The lists that are worth most for their length, up to `budget` uses in all.
    pub fn lists(mut self, mut budget: usize) -> Result<Vec<List<'a>>> {
        for word in 0..self.sought.words.len() {
            self.choose_for_word(word)?;
        }
        self.choose_for_surroundings()?;
        self.choices.retain(|choice| choice.worth > 0.0 && !choice.uses.is_empty());
        self.choices.sort_by(|a, b| b.merit().total_cmp(&a.merit()));
        let mut lists = Vec::with_capacity(self.choices.len());
        for choice in &self.choices {
            let Some(left) = budget.checked_sub(choice.uses.len()) else { continue };
            budget = left;
            lists.push(choice.read(self.lookup)?);
        }
        Ok(lists)
    }

    /// The lookup's number for a lemma of the probe's side, unless the segment lacks it.
    fn number_of(&self, lemma: u32) -> Result<Option<u32>> {
        let name = self.sought.side.lemma_names.word(lemma);
        match self.model.number_of(name) {
            Some(number) => Ok(Some(number)),
            None => Ok(self.lookup.find(Key::Name(name))?.next()),
        }
    }

    fn choose_for_word(&mut self, word: usize) -> Result<()> {
        let sought = &self.sought.words[word];
        let lemma = &self.sought.side.lemmas[sought.lemma as usize];
        if lemma.rarity == 0.0 {
            return Ok(());
        }
        let own = self.number_of(sought.lemma)?;
        if let Some(own) = own {
            let mask = self.sought.neighbours.mask_of_lemma(sought.lemma);
            self.chosen_mask |= mask;
            self.choose(word, own, LemmaMatch::same(lemma.rarity), 1.0)?.mask = mask;
        }
        for other in self.lookup.find(Key::Form(sought.form))?.filter(|&it| Some(it) != own) {
            let lemmas = LemmaMatch::same(lemma.rarity.min(self.model.record(other).rarity()));
            self.choose(word, other, lemmas, 0.0)?.only_form = Some(sought.usage.form);
        }
        if sought.is_in_line {
            for (other, stem, cosine) in self.relatives(sought, lemma)? {
                let record = self.model.record(other);
                let meaning = lemma.meaning_in_common(cosine, record.related_above);
                let rarity = lemma.rarity.min(record.rarity());
                if Some(other) != own
                    && let Some(lemmas) =
                        LemmaMatch::resembling(Resemblance { stem, meaning }, rarity)
                {
                    self.choose(word, other, lemmas, cosine)?;
                }
            }
        }
        Ok(())
    }

    /// The lemmas that resemble a word's, each with its share of the stem and its cosine.
    fn relatives(&self, word: &SoughtWord, lemma: &Lemma) -> Result<Vec<(u32, f32, f32)>> {
        let mut with_runs = Vec::new();
        for &run in lemma.runs() {
            with_runs.extend(self.lookup.find(Key::Run(run))?);
        }
        with_runs.sort();
        let mut relatives: Vec<_> = word.related.iter().map(|&(it, cos)| (it, 0.0, cos)).collect();
        for shared in with_runs.chunk_by(u32::eq) {
            let other = shared[0] >> RUN_COUNT_BITS;
            let other_runs = shared[0] as usize % (1 << RUN_COUNT_BITS);
            let stem = stem_share(shared.len(), lemma.runs().len() + other_runs);
            if stem > 0.0 {
                match word.related.binary_search_by_key(&other, |&(number, _)| number) {
                    Ok(at) => relatives[at].1 = stem,
                    Err(_) => relatives.push((other, stem, 0.0)),
                }
            }
        }
        Ok(relatives)
    }

    fn choose(
        &mut self,
        word: usize,
        lemma: u32,
        lemmas: LemmaMatch,
        cosine: f32,
    ) -> Result<&mut Choice> {
        let value = lemmas.value(self.sought.weights);
        let matched = Some(WordMatch { word, lemmas, value, cosine });
        let uses = self.lookup.uses_of(lemma)?;
        let at = self.choices.len();
        self.choices.push(Choice { uses, matched, mask: 0, only_form: None, worth: value });
        Ok(&mut self.choices[at])
    }

    fn choose_for_surroundings(&mut self) -> Result<()> {
        for lemma in self.sought.neighbours.lemmas_in(!self.chosen_mask) {
            if let Some(number) = self.number_of(lemma)? {
                self.choices.push(Choice {
                    uses: self.lookup.uses_of(number)?,
                    matched: None,
                    mask: self.sought.neighbours.mask_of_lemma(lemma),
                    only_form: None,
                    worth: WORTH_IN_SURROUNDINGS * self.sought.side.lemmas[lemma as usize].rarity,
                });
            }
        }
        Ok(())
    }
}

impl Choice {
    fn merit(&self) -> f32 {
        self.worth * self.worth / self.uses.len() as f32
    }

    fn read<'a>(&self, lookup: LemmaLookup<'a>) -> Result<List<'a>> {
        let passages = lookup.passages(self.uses.clone())?;
        let (passages, usages) = match self.only_form {
            None => (Cow::Borrowed(passages), Usages::From(self.uses.start)),
            Some(form) => {
                let uses = passages.iter().zip(lookup.usages(self.uses.clone())?);
                let (passages, usages) = uses.filter(|(_, usage)| usage.form == form).unzip();
                (Cow::Owned(passages), Usages::Picked(usages))
            }
        };
        Ok(List { passages, usages, matched: self.matched, mask: self.mask })
    }
}
