//! Where the entries' passages stand in the index, if they still do.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::entry::Entry;
use crate::Result;
use crate::latin::{fold, tokens};
use crate::store::{Index, PassageId};

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub(crate) struct Place<'a> {
    #[serde(skip)]
    pub id: PassageId,
    pub work: &'a str,
    pub locus: &'a str,
    pub text: &'a str,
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
    pub fn ids(&self) -> Option<(PassageId, PassageId)> {
        Some((self.target_place?.id, self.source_place?.id))
    }

    /// The target's and the source's, from the index or else from the list.
    pub fn texts(&self) -> [&str; 2] {
        [
            self.target_place.map_or(&self.entry.target_text, |place| place.text),
            self.source_place.map_or(&self.entry.source_text, |place| place.text),
        ]
    }
}

pub(super) struct Places<'a> {
    index: Option<&'a Index>,
    /// By work and locus. A list may have thousands of rows, too many to read each as a typed reference.
    ids: FxHashMap<&'a str, FxHashMap<&'a str, PassageId>>,
}

impl<'a> Places<'a> {
    pub fn new(index: Option<&'a Index>) -> Places<'a> {
        Places { index, ids: FxHashMap::default() }
    }

    pub fn of<'e>(&mut self, entry: &'e Entry) -> Result<PlacedEntry<'e>>
    where
        'a: 'e,
    {
        let target_place = self.place(&entry.target, &entry.target_text)?;
        let source_place = self.place(&entry.source, &entry.source_text)?;
        Ok(PlacedEntry { entry, target_place, source_place })
    }

    /// The first passage that a reference names, unless another edition has put other words there.
    fn place(&mut self, reference: &str, quotation: &str) -> Result<Option<Place<'a>>> {
        let Some(index) = self.index else { return Ok(None) };
        let ids = match self.in_full_form(index, reference)? {
            Some(id) => vec![id],
            None => index.find_all(reference).unwrap_or_default(),
        };
        let texts: Vec<&str> = ids.iter().map(|&id| index.text(id)).collect::<Result<_>>()?;
        let Some(&id) = ids.first().filter(|_| is_quoted(&texts.join(" "), quotation)) else {
            return Ok(None);
        };
        let work = &index.work_of(id)?.name;
        Ok(Some(Place { id, work, locus: index.locus(id)?, text: texts[0] }))
    }

    fn in_full_form(&mut self, index: &'a Index, reference: &str) -> Result<Option<PassageId>> {
        let (name, locus) = reference.split_once(':').unwrap_or_default();
        let Some(work) = index.works().iter().find(|work| work.name == name) else {
            return Ok(None);
        };
        if !self.ids.contains_key(name) {
            let loci = work.ids.clone().map(PassageId).map(|id| Ok((index.locus(id)?, id)));
            self.ids.insert(&work.name, loci.collect::<Result<_>>()?);
        }
        Ok(self.ids[name].get(locus).copied())
    }
}

/// Whether the text has most of the quotation's words, as an emended line still does.
fn is_quoted(text: &str, quotation: &str) -> bool {
    if quotation.is_empty() || text == quotation {
        return true;
    }
    let words: Vec<String> = tokens(text).iter().map(|token| fold(&token.form)).collect();
    let quoted = tokens(quotation);
    2 * quoted.iter().filter(|token| words.contains(&fold(&token.form))).count() > quoted.len()
}
