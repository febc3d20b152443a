//! Typed words as a phrase. Whoever types a few words most often wants to know who has just those.

use super::{HeadedParallel, HeadingList, Seen};
use crate::Result;
use crate::latin::wording;
use crate::rank::Hit;
use crate::search::echoes::Judge;
use crate::search::phrase::{Phrase, Place};
use crate::search::scope;
use crate::search::strength::{DEPTH, Strength};

/// How many places have some typed words.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct PhraseCount {
    /// Folded.
    pub words: String,
    pub places: usize,
    /// How many of them have the very words in a row.
    pub exact: usize,
}

/// The places that have a query's typed words.
pub(super) struct TypedPhrase<'a> {
    list: &'a HeadingList<'a>,
    judge: &'a (Judge<'a>, Vec<Hit>),
    /// In order of date.
    places: Vec<Place>,
}

impl<'a> TypedPhrase<'a> {
    /// None for a stored line, for more words than a phrase has, and if no passage has them together.
    /// `judge` comes with the rivals of the line's hits.
    pub fn of(list: &'a HeadingList<'a>, judge: &'a (Judge<'a>, Vec<Hit>)) -> Result<Option<Self>> {
        let HeadingList { index, probe, asked, .. } = *list;
        let phrase = probe.id.is_none().then(|| probe.passage.text.parse::<Phrase>());
        let Some(Ok(phrase)) = phrase else { return Ok(None) };
        // Small words count here, so the heading's own bound on shared lemmas does not hold.
        let scope = scope::among(index, probe, asked, None)?;
        let mut places = index.phrase(&phrase, asked)?.places;
        places.retain(|place| scope.allows(place.first().0));
        Ok((!places.is_empty()).then_some(TypedPhrase { list, judge, places }))
    }

    pub fn count(&self) -> PhraseCount {
        PhraseCount {
            words: wording(&self.list.probe.passage.text).join(" "),
            places: self.places.len(),
            exact: self.places.iter().filter(|place| place.is_exact).count(),
        }
    }

    /// Fills up a list with the places that are exact, or with those that are not.
    pub fn add_rows(
        &self,
        are_exact: bool,
        listed: &mut Vec<(Hit, HeadedParallel)>,
        seen: &mut Seen,
    ) -> Result<()> {
        let (HeadingList { probe, search, .. }, (judge, rivals)) = (self.list, self.judge);
        let places = Vec::from_iter(self.places.iter().filter(|it| it.is_exact == are_exact));
        // To have in a row what few others have is to quote it, however small the words.
        let is_quotation = are_exact && probe.passage.words.len() > 1 && places.len() <= DEPTH;
        for batch in places.chunks(DEPTH) {
            if listed.len() == search.k {
                break;
            }
            let hits = judge
                .ranker
                .target(probe.asked())?
                .hits(&Vec::from_iter(batch.iter().map(|it| it.first())))?;
            for (place, echo) in batch.iter().zip(judge.echoes(probe, &hits, rivals)?) {
                let ids = place.first().0..place.last().0 + 1;
                let has_room = listed.len() < search.k && echo.hit.score >= search.least_score();
                if !has_room || !self.list.is_new(echo.hit, &ids, seen)? {
                    continue;
                }
                let own_words = place.words.iter().filter(|(id, _)| *id == place.first());
                let row = HeadedParallel {
                    reason: self.reason(place, &places),
                    strength: if is_quotation { Strength::Strong } else { echo.strength() },
                    marked: own_words.map(|&(_, word)| word).collect(),
                    ..self.list.row(echo.hit, ids)?
                };
                listed.push((echo.hit, row));
            }
        }
        Ok(())
    }

    /// `places` are all those of its kind.
    fn reason(&self, place: &Place, places: &[&Place]) -> String {
        let is_earliest =
            place == places[0] && self.list.bibliography.years(place.first()).is_some();
        match (place.is_exact, places.len()) {
            (false, _) => "has these words together".into(),
            (true, 1) => "has these words in a row, alone of the passages searched".into(),
            (true, len) if is_earliest => {
                format!("has these words in a row, the earliest of {len}")
            }
            (true, _) => "has these words in a row".into(),
        }
    }
}
