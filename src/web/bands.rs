//! Passages cut into stretches: the pages of a work, and the rows and columns of a heat map.

use serde::Serialize;

use crate::{Index, PassageId, Result};

/// Any book of the Aeneid is one page; a sentence of prose is about three verses long.
const VERSES_A_PAGE: usize = 1000;
const SENTENCES_A_PAGE: usize = 300;
/// Divisions shorter than this on average are poems or chapters, and share their pages.
const SHORTEST_BOOK: usize = 40;
const MOST_BANDS: usize = 40;
/// How many bands a text without books is cut into.
const EVEN_BANDS: usize = 14;

/// Passages that follow one another in a selection.
#[derive(Serialize)]
pub(super) struct Band {
    /// The work of the first passage.
    work: String,
    /// Set if all the passages lie in one book.
    book: Option<String>,
    /// Whether this is all that was selected of that book, or else of that work.
    whole: bool,
    from: String,
    to: String,
    pub passages: usize,
    #[serde(skip)]
    pub first: PassageId,
}

/// The position of the band that holds a passage.
pub(super) fn band_of(bands: &[Band], id: PassageId) -> usize {
    bands.partition_point(|band| band.first <= id).saturating_sub(1)
}

#[derive(Clone, Copy)]
struct Place<'a> {
    id: PassageId,
    work: &'a str,
    book: Option<&'a str>,
    locus: &'a str,
}

fn places(index: &Index, ids: impl Iterator<Item = PassageId>) -> Result<Vec<Place<'_>>> {
    let place = |id| {
        let cited = index.cited(id)?;
        let book = cited.locus.split_once('.').map(|(book, _)| book);
        Ok(Place { id, work: cited.work, book, locus: cited.locus })
    };
    ids.map(place).collect()
}

fn same_book(a: &Place, b: &Place) -> bool {
    (a.work, a.book) == (b.work, b.book)
}

/// `places` is not empty.
fn band(places: &[Place], whole: bool) -> Band {
    let (first, last) = (places[0], places[places.len() - 1]);
    let one_book = places.iter().all(|place| same_book(place, &first));
    Band {
        work: first.work.to_owned(),
        book: first.book.filter(|_| one_book).map(str::to_owned),
        whole,
        from: first.locus.to_owned(),
        to: last.locus.to_owned(),
        passages: places.len(),
        first: first.id,
    }
}

/// The pages of the work that holds a passage: a book each, unless books are very long or short.
pub(super) fn pages(index: &Index, id: PassageId) -> Result<Vec<Band>> {
    let work = index.work_of(id)?;
    let places = places(index, work.ids.clone().map(PassageId))?;
    let most = if work.prose { SENTENCES_A_PAGE } else { VERSES_A_PAGE };
    let books: Vec<&[Place]> = places.chunk_by(same_book).collect();
    let least = if places.len() / books.len().max(1) < SHORTEST_BOOK { most / 4 } else { 1 };
    let (mut pages, mut start, mut end) = (Vec::new(), 0, 0);
    for book in books {
        end += book.len();
        if end - start >= least || end == places.len() {
            let stretch = &places[start..end];
            let size = stretch.len().div_ceil(stretch.len().div_ceil(most));
            pages.extend(stretch.chunks(size).map(|page| band(page, size == stretch.len())));
            start = end;
        }
    }
    Ok(pages)
}

/// One side of a heat map: by work, or else by book, or else in even stretches.
pub(super) fn axis(index: &Index, ids: &[PassageId]) -> Result<Vec<Band>> {
    let places = places(index, ids.iter().copied())?;
    let works: Vec<&[Place]> = places.chunk_by(|a, b| a.work == b.work).collect();
    let books: Vec<&[Place]> = places.chunk_by(same_book).collect();
    Ok(if works.len() > 1 {
        works.into_iter().map(|work| Band { book: None, ..band(work, true) }).collect()
    } else if (3..=MOST_BANDS).contains(&books.len()) {
        books.into_iter().map(|book| band(book, true)).collect()
    } else {
        let size = places.len().div_ceil(EVEN_BANDS);
        // Round sizes give round line numbers.
        let size = size.next_multiple_of(if size > 20 { 25 } else { 5 }).max(1);
        places.chunks(size).map(|stretch| band(stretch, false)).collect()
    })
}
