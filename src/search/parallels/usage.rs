//! How common a parallel's phrase is in the whole index, and who has it first.

use crate::Result;
use crate::cite::{Bibliography, Precedence};
use crate::latin::fold;
use crate::search::Echo;
use crate::search::phrase::{Phrase, Place, standing_together};
use crate::store::PassageId;

pub(super) struct Usage {
    /// In the target's order.
    pub lemmas: Vec<String>,
    /// How many passages have the phrase, the target and the source among them.
    pub passages: usize,
    /// Its first use in the earliest work. None if no work that has it is dated.
    pub first: Option<PassageId>,
    /// False if another work that has it is undated, or may be as early.
    pub is_first_certain: bool,
}

impl Usage {
    /// None if the two sides share no word.
    ///
    /// The words count only as the lemmas that they are in the target, since one spelling may be two
    /// words. But the labeller may have misread them elsewhere, so where a work that may be as early has
    /// the very spellings in a row, the first use is not certain.
    pub fn of(bibliography: &Bibliography, echo: &Echo) -> Result<Option<Usage>> {
        let store = bibliography.store;
        let (mut lemmas, mut forms) = (Vec::new(), Vec::new());
        for shared in standing_together(&echo.spans.words) {
            let (segment, at) = store.place(shared.target.passage)?;
            let words = segment.words(at..at + 1)?;
            lemmas.push(segment.folded_lemma(&words, shared.target.word)?);
            forms.push(fold(segment.forms().str(words.forms[shared.target.word] as usize)?));
        }
        if lemmas.is_empty() {
            return Ok(None);
        }
        let passages_with = |phrase: Phrase| {
            phrase.places(store).map(|places| Vec::from_iter(places.iter().map(Place::first)))
        };
        let mut uses = passages_with(Phrase::of_lemmas(&lemmas)?)?;
        // These two have it, even if the source's words were read as other lemmas.
        for (span, id) in [(&echo.spans.target, echo.line), (&echo.spans.source, echo.hit.id)] {
            if !uses.iter().any(|id| span.contains(&id.0)) {
                uses.push(id);
            }
        }
        let dated = uses.iter().copied().filter(|&id| bibliography.years(id).is_some());
        let first = dated.min_by_key(|&id| bibliography.order_in_time(id));
        let mut is_first_certain = false;
        if let Some(first) = first {
            let own = &store.work_of(first)?.ids;
            let yields = |id: &PassageId| {
                own.contains(&id.0) || bibliography.precedence(*id, first) == Precedence::Later
            };
            is_first_certain = uses.iter().all(yields)
                && passages_with(Phrase::quoted(forms)?)?.iter().all(yields);
        }
        Ok(Some(Usage { lemmas, passages: uses.len(), first, is_first_certain }))
    }
}
