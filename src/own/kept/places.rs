//! Where the entries' passages stand in the index, if they still do.
//!
//! An entry both cites and quotes its passages, and the quotation decides. If the cited place has
//! other words and the work has the quoted ones elsewhere, the work was renumbered, and the entry
//! follows. If it has them nowhere, a cited line that still has most of them was emended.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::entry::Entry;
use crate::Result;
use crate::cite::Citation;
use crate::cite::Resolver;
use crate::latin::wording;
use crate::store::{PassageId, Store, Work};

/// One passage, or a range of them.
#[derive(Clone, PartialEq, Eq, Serialize)]
pub(crate) struct Place<'a> {
    /// In the order of the text, and never empty.
    #[serde(skip)]
    pub ids: Vec<PassageId>,
    pub work: &'a str,
    pub locus: &'a str,
    /// The last locus.
    pub end: &'a str,
    /// With a line for each passage.
    pub text: String,
    /// Whether it is not where the entry's reference points.
    #[serde(skip)]
    has_moved: bool,
}

impl Place<'_> {
    fn reference(&self) -> String {
        let Place { work, locus, end, .. } = self;
        if locus == end { format!("{work}:{locus}") } else { format!("{work}:{locus}-{end}") }
    }
}

/// One row of `kept`. A passage that has left the index has no place.
#[derive(Serialize)]
pub(crate) struct PlacedEntry<'a> {
    #[serde(flatten)]
    pub entry: &'a Entry,
    pub target_place: Option<Place<'a>>,
    pub source_place: Option<Place<'a>>,
}

impl PlacedEntry<'_> {
    /// The target and the source, if both are in the index.
    pub fn ids(&self) -> Option<(&[PassageId], &[PassageId])> {
        Some((&self.target_place.as_ref()?.ids, &self.source_place.as_ref()?.ids))
    }

    /// The entry as it would be written today: with the index's texts, and the present reference of
    /// a passage that has moved.
    pub fn current(&self) -> Entry {
        let mut entry = self.entry.clone();
        for (place, reference, text) in [
            (&self.target_place, &mut entry.target, &mut entry.target_text),
            (&self.source_place, &mut entry.source, &mut entry.source_text),
        ] {
            let Some(place) = place else { continue };
            text.clone_from(&place.text);
            if place.has_moved {
                *reference = place.reference();
            }
        }
        entry
    }
}

/// What two entries about one parallel have in common, however each cites it: for each side its
/// passages, or if it has left the index its reference.
pub(super) type Identity = [Result<Vec<PassageId>, String>; 2];

pub(super) struct Places<'a> {
    store: Option<&'a Store>,
    /// By work and locus. A list may have thousands of rows, too many to read each as a typed reference.
    ids: FxHashMap<&'a str, FxHashMap<&'a str, PassageId>>,
    /// The words of each passage of the works in which a quotation had to be sought.
    wordings: FxHashMap<&'a str, Vec<Vec<String>>>,
}

impl<'a> Places<'a> {
    pub fn new(store: Option<&'a Store>) -> Places<'a> {
        Places { store, ids: FxHashMap::default(), wordings: FxHashMap::default() }
    }

    pub fn of<'e>(&mut self, entry: &'e Entry) -> Result<PlacedEntry<'e>>
    where
        'a: 'e,
    {
        let target_place = self.place(&entry.target, &entry.target_text)?;
        let source_place = self.place(&entry.source, &entry.source_text)?;
        Ok(PlacedEntry { entry, target_place, source_place })
    }

    pub fn identity(&mut self, entry: &Entry) -> Result<Identity> {
        let placed = self.of(entry)?;
        let sides = [(placed.target_place, &entry.target), (placed.source_place, &entry.source)];
        Ok(sides.map(|(place, cited)| place.map(|it| it.ids).ok_or_else(|| cited.clone())))
    }

    fn place(&mut self, reference: &str, quotation: &str) -> Result<Option<Place<'a>>> {
        let Some(store) = self.store else { return Ok(None) };
        let cited = match self.in_full_form(store, reference)? {
            Some(id) => vec![id],
            None => Resolver::new(store).find_all(reference).unwrap_or_default(),
        };
        let mut place = place_of(store, cited)?;
        if quotation.is_empty() || place.as_ref().is_some_and(|it| it.text == quotation) {
            return Ok(place);
        }
        let quoted = wording(quotation);
        let words = place.as_ref().map(|it| wording(&it.text)).unwrap_or_default();
        // A row typed by hand may quote a few words of its line.
        if words.windows(quoted.len().max(1)).any(|run| run == quoted) {
            return Ok(place);
        }
        let near = place.as_ref().map(|it| it.ids[0]).or_else(|| start_of_work(store, reference));
        if let Some(near) = near
            && let Some(moved) = place_of(store, self.with_words(store, near, &quoted)?)?
        {
            return Ok(Some(Place { has_moved: true, ..moved }));
        }
        let kept = quoted.iter().filter(|word| words.contains(word)).count();
        Ok(place.take_if(|_| 2 * kept > quoted.len()))
    }

    /// The passages in a row that have just these words: of several such in the work, the nearest.
    fn with_words(
        &mut self,
        store: &'a Store,
        near: PassageId,
        quoted: &[String],
    ) -> Result<Vec<PassageId>> {
        let Work { name, ids, .. } = store.work_of(near)?;
        if !self.wordings.contains_key(&**name) {
            let wordings = ids.clone().map(|id| store.text(PassageId(id)).map(wording));
            self.wordings.insert(name, wordings.collect::<Result<_>>()?);
        }
        let wordings = &self.wordings[&**name];
        let runs = (0..wordings.len()).filter_map(|start| {
            let mut rest = quoted;
            for (words, last) in wordings[start..].iter().zip(ids.start + start as u32..) {
                rest = rest.strip_prefix(&words[..])?;
                if rest.is_empty() {
                    return Some(ids.start + start as u32..=last);
                }
            }
            None
        });
        let nearest = runs.min_by_key(|run| run.start().abs_diff(near.0));
        Ok(nearest.into_iter().flatten().map(PassageId).collect())
    }

    fn in_full_form(&mut self, store: &'a Store, reference: &str) -> Result<Option<PassageId>> {
        let (name, locus) = reference.split_once(':').unwrap_or_default();
        let Some(work) = store.works().iter().find(|work| work.name == name) else {
            return Ok(None);
        };
        if !self.ids.contains_key(name) {
            let loci = work.ids.clone().map(PassageId).map(|id| Ok((store.locus(id)?, id)));
            self.ids.insert(&work.name, loci.collect::<Result<_>>()?);
        }
        Ok(self.ids[name].get(locus).copied())
    }
}

fn place_of(store: &Store, ids: Vec<PassageId>) -> Result<Option<Place<'_>>> {
    let Some((&first, &last)) = ids.first().zip(ids.last()) else { return Ok(None) };
    let texts: Vec<&str> = ids.iter().map(|&id| store.text(id)).collect::<Result<_>>()?;
    let (work, locus, end) = (&store.work_of(first)?.name, store.locus(first)?, store.locus(last)?);
    Ok(Some(Place { ids, work, locus, end, text: texts.join("\n"), has_moved: false }))
}

/// The first passage of the work that a reference names, though it may lack the locus.
fn start_of_work(store: &Store, reference: &str) -> Option<PassageId> {
    Resolver::new(store).select(&Citation::parse(reference).work?).ok()?.first().copied()
}
