//! Every place that has a phrase, in order of date.

use rayon::prelude::*;
use serde::Serialize;

use super::options::Search;
use super::phrase::{Phrase, Place};
use super::rates::{AuthorRate, Rate};
use super::rows::CitedStretch;
use super::same_verse::quoted_verses;
use super::scope;
use crate::cite::Bibliography;
use crate::progress::counted;
use crate::store::{BitSet, PassageId};
use crate::{Index, Result};

/// All the places that have a phrase.
#[non_exhaustive]
pub struct History {
    /// In order of date, the undated last. No two begin in one passage.
    pub places: Vec<Place>,
    /// What the user should know of how the request was read.
    pub notes: Vec<String>,
    searched: BitSet,
}

impl Index {
    /// Every place where the words of a phrase stand together, among those that begin in a passage
    /// that the selections and the filter of `search` allow. Its other options play no part.
    ///
    /// ```
    /// # use vestigia::{Index, IndexWriter, Phrase, Search, Unit};
    /// # let folder = tempfile::tempdir()?;
    /// # let mut writer = IndexWriter::open(folder.path())?;
    /// # writer.add_file("sample/exemplum.milites.tess", Unit::Auto)?;
    /// # writer.commit()?;
    /// # let index = Index::open(folder.path())?;
    /// let mut phrase: Phrase = "hostem ferocem".parse()?;
    /// let history = index.phrase(&phrase, &Search::default())?;
    /// assert!(index.passage(history.places[0].first())?.text.contains("hostis"));
    ///
    /// phrase.options.exact = true;
    /// assert!(index.phrase(&phrase, &Search::default())?.places.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn phrase(&self, phrase: &Phrase, search: &Search) -> Result<History> {
        let mut notes = Vec::new();
        let passing = scope::passing_for(self, search, None, &mut notes)?;
        let searched = passing.unwrap_or_else(|| BitSet::full(self.store.len()));
        let (bibliography, places) =
            rayon::join(|| self.bibliography(), || phrase.places(&self.store));
        let (bibliography, mut places) = (bibliography?, places?);
        places.retain(|place| searched.contains(place.first().0));
        places.par_sort_by_cached_key(|place| bibliography.order_in_time(place.first()));
        notes.extend(phrase.notes(&self.store)?);
        if places.iter().any(|place| bibliography.is_bible(place.first())) {
            notes.push(
                "the Bible stands before all Christian Latin, whatever the date of its version"
                    .into(),
            );
        }
        notes.extend(bibliography.warnings);
        Ok(History { places, notes, searched })
    }
}

/// A place as a row of output.
#[derive(Serialize)]
pub(crate) struct PlaceRow<'a> {
    #[serde(flatten)]
    pub stretch: CitedStretch<'a>,
    /// The phrase's words, as written.
    pub matched: Vec<&'a str>,
    pub exact: bool,
    /// Their numbers among the words of the text, from 0.
    pub words: Vec<usize>,
    /// The citation of the verse that it quotes.
    pub quotes: Option<String>,
}

impl<'a> PlaceRow<'a> {
    pub fn of(
        bibliography: &Bibliography<'a>,
        place: &Place,
        quoted: Option<&Place>,
    ) -> Result<PlaceRow<'a>> {
        let (segment, first) = bibliography.store.place(place.first())?;
        let text = segment.words(first..first + 1 + place.last().0 - place.first().0)?;
        let start = |id: PassageId| text.span((id.0 - place.first().0) as usize).start;
        let words = Vec::from_iter(place.words.iter().map(|&(id, word)| start(id) + word));
        let matched = words
            .iter()
            .filter_map(|&at| text.forms.get(at))
            .map(|&form| segment.forms().str(form as usize));
        let quotes = quoted.map(|it| bibliography.range(it.first(), it.last())).transpose()?;
        Ok(PlaceRow {
            stretch: CitedStretch::of(bibliography, &(place.first().0..place.last().0 + 1))?,
            matched: matched.collect::<Result<_>>()?,
            exact: place.is_exact,
            words,
            quotes: quotes.map(|it| it.to_string()),
        })
    }
}

impl History {
    /// How many there are, in a sentence.
    pub fn summary(&self) -> String {
        let exact = self.places.iter().filter(|place| place.is_exact).count();
        let searched = counted(self.searched.len(), "passage");
        match self.places.len() {
            0 => format!("none of {searched} has these words together"),
            len => format!(
                "{} in {searched}, {exact} with the very words in a row",
                counted(len, "place")
            ),
        }
    }

    /// Those of the authors who have it, in order of date.
    pub(crate) fn rates(&self, bibliography: &Bibliography) -> Result<Vec<AuthorRate>> {
        let by_work = Rate::of_works(
            bibliography.store,
            &self.searched,
            self.places.iter().map(Place::first),
        )?;
        let mut rates = AuthorRate::of_authors(bibliography, &by_work);
        rates.retain(|rate| rate.count > 0);
        Ok(rates)
    }

    fn first(&self, len: usize) -> &[Place] {
        &self.places[..len.min(self.places.len())]
    }

    /// Each of the first `len` places, with that of the verse that it quotes.
    pub(crate) fn with_quoted(
        &self,
        index: &Index,
        bibliography: &Bibliography,
        len: usize,
    ) -> Result<Vec<(&Place, Option<&Place>)>> {
        let places = self.first(len);
        let quoted = quoted_verses(index, bibliography, places)?;
        Ok(places.iter().zip(quoted).map(|(place, at)| (place, at.map(|at| &places[at]))).collect())
    }

    /// The first `len` places, with the quotations of each verse gathered under it.
    pub(crate) fn gathered(
        &self,
        index: &Index,
        bibliography: &Bibliography,
        len: usize,
    ) -> Result<Vec<(&Place, Vec<&Place>)>> {
        let places = self.first(len);
        let mut gathered = Vec::from_iter(places.iter().map(|place| Some((place, Vec::new()))));
        for (at, quoted) in quoted_verses(index, bibliography, places)?.into_iter().enumerate() {
            if let Some((_, quoting)) = quoted.and_then(|verse| gathered[verse].as_mut()) {
                quoting.push(&places[at]);
                gathered[at] = None;
            }
        }
        Ok(gathered.into_iter().flatten().collect())
    }
}
