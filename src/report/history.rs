//! The history of a phrase, as a document.

use super::{Markup, quotation};
use crate::rank::echo::WordPlace;
use crate::{Index, Place, Result};

/// Each of the places stands with those that quote it.
pub(crate) fn phrase_document(
    index: &Index,
    words: &str,
    summary: String,
    places: &[(&Place, Vec<&Place>)],
    markup: Markup,
) -> Result<Vec<u8>> {
    let bibliography = index.bibliography()?;
    let cited =
        |place: &Place| bibliography.range(place.first(), place.last()).map(|it| it.to_string());
    let mut body = String::new();
    for (place, quoting) in places {
        let marked =
            Vec::from_iter(place.words.iter().map(|&(passage, word)| WordPlace { passage, word }));
        let mut parts = vec![markup.bold(&markup.text(&cited(place)?))];
        parts.extend(bibliography.years(place.first()).map(|years| format!("({years})")));
        parts.push(markup.quotation(&quotation(index, place.first(), &marked)?));
        if !quoting.is_empty() {
            let others = quoting.iter().map(|it| cited(it)).collect::<Result<Vec<_>>>()?;
            parts.push(format!("(= {})", markup.text(&others.join(", "))));
        }
        body += &markup.paragraph(&parts.join(" "));
    }
    Ok(markup.file(markup.document(&format!("The history of “{words}”"), &[summary], &body)))
}
