//! Some lines that are ready to be scored with one target, or with many.

use rustc_hash::FxHashMap;

use super::target::{HybridTarget, spelling_grams};
use crate::Result;
use crate::latin::Action;
use crate::rank::events::Event;
use crate::rank::grams::GramIndex;
use crate::rank::model::{Key, Model};
use crate::rank::spelling::bare_form;
use crate::rank::text::{Line, REACH, Text, Topics};
use crate::store::{PassageId, Store};

pub(in crate::rank) struct HybridSources {
    pub(in crate::rank) text: Text,
    /// The next two have an entry for each source.
    pub(super) topics: Vec<Topics>,
    pub(super) openings: Vec<f32>,
    /// Their runs of letters, and their pairs of words.
    pub(super) grams: [GramIndex<1>; 2],
    /// None if there is only one target, for which it is quicker to go through all the words.
    pub(super) inverted: Option<Inverted>,
}

/// A word by its position in the text, and that of its passage.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub word: u32,
    pub passage: u32,
}

/// Where the sources have each lemma, form and action.
pub(super) struct Inverted {
    by_lemma: FxHashMap<Key, Vec<Use>>,
    /// Each form's words, with their lemmas.
    by_form: FxHashMap<Key, Vec<(Key, Vec<u32>)>>,
    /// Each event, with the position of its source.
    pub by_action: Vec<Vec<(u32, Event)>>,
    /// What a ceiling needs of each source's line, which is too large to read for every pair.
    pub passages: Vec<u32>,
    pub dampings: Vec<f32>,
    pub surroundings_dampings: Vec<f32>,
}

impl Inverted {
    fn new(text: &Text) -> Inverted {
        let mut by_lemma = FxHashMap::<Key, Vec<Use>>::default();
        let mut by_form = FxHashMap::<Key, Vec<(Key, Vec<u32>)>>::default();
        for (token, word) in text.tokens.iter().zip(0..) {
            by_lemma.entry(token.lemma).or_default().push(Use { word, passage: token.passage });
            let readings = by_form.entry(token.form).or_insert_with(|| Vec::with_capacity(1));
            match readings.iter_mut().find(|(lemma, _)| *lemma == token.lemma) {
                Some((_, words)) => words.push(word),
                None => readings.push((token.lemma, vec![word])),
            }
        }
        let mut by_action = vec![Vec::new(); Action::ALL.len()];
        for (line, source) in text.lines.iter().zip(0..) {
            for &event in text.events(line) {
                by_action[event.action as usize].push((source, event));
            }
        }
        let lines = text.lines.iter();
        Inverted {
            by_lemma,
            by_form,
            by_action,
            passages: lines.clone().map(|line| line.passage as u32).collect(),
            dampings: lines.clone().map(|line| line.damping).collect(),
            surroundings_dampings: lines.map(|line| line.surroundings_damping).collect(),
        }
    }

    #[inline]
    pub fn uses_of(&self, lemma: Key) -> &[Use] {
        self.by_lemma.get(&lemma).map_or(&[], |uses| uses)
    }

    /// The words that have a form, but not this lemma.
    pub fn homographs(&self, form: Key, lemma: Key) -> impl Iterator<Item = u32> {
        let others = self.by_form.get(&form).into_iter().flatten().filter(move |it| it.0 != lemma);
        others.flat_map(|(_, words)| words.iter().copied())
    }
}

impl HybridSources {
    /// With `only`, no other target will be scored.
    pub fn new(
        store: &Store,
        model: &Model,
        ids: &[PassageId],
        only: Option<&HybridTarget>,
    ) -> Result<HybridSources> {
        let mut grams = [0, 1].map(|kind| GramIndex::new([1.0], only.map(|it| &it.grams[kind])));
        for &id in ids {
            let (segment, number) = store.place(id)?;
            let forms = segment.words(number..number + 1)?.forms.iter();
            let forms = forms.map(|&form| segment.forms().str(form as usize).map(bare_form));
            let own = spelling_grams(&forms.collect::<Result<Vec<_>>>()?, 0);
            grams.iter_mut().zip(own).for_each(|(all, own)| all.push(model, &own));
        }
        let text = Text::read(store, ids, REACH)?;
        Ok(HybridSources {
            topics: text.topics(model),
            openings: text.lines.iter().map(Line::opens_sentence).collect(),
            grams,
            inverted: only.is_none().then(|| Inverted::new(&text)),
            text,
        })
    }
}
