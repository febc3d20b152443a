//! Passages cut into stretches: the pages of a work, and the rows and columns of a heat map.

use serde::Serialize;

use crate::cite::Locus;
use crate::search::Cited;
use crate::{Index, PassageId, Result};

/// Any book of the Aeneid is one page; a sentence of prose is about three verses long.
const VERSES_A_PAGE: usize = 1000;
const SENTENCES_A_PAGE: usize = 300;
/// Divisions shorter than this on average are poems or chapters, and share their pages.
const SHORTEST_BOOK: usize = 40;
const MOST_BOOKS_ON_AN_AXIS: usize = 40;
/// How many stretches a text without books is cut into.
const EVEN_STRETCHES: usize = 14;

/// Passages that follow one another in a selection.
#[derive(Serialize)]
pub(super) struct Stretch {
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

/// The position of the stretch that holds a passage.
pub(super) fn stretch_of(stretches: &[Stretch], id: PassageId) -> usize {
    stretches.partition_point(|stretch| stretch.first <= id).saturating_sub(1)
}

#[derive(Clone, Copy)]
struct LocatedPassage<'a> {
    id: PassageId,
    work: &'a str,
    book: Option<&'a str>,
    locus: &'a str,
}

fn locate(index: &Index, ids: impl Iterator<Item = PassageId>) -> Result<Vec<LocatedPassage<'_>>> {
    let mut places = Vec::new();
    for id in ids {
        let cited = Cited::of(index, id)?;
        let book = Locus::new(cited.locus).book();
        places.push(LocatedPassage { id, work: cited.work, book, locus: cited.locus });
    }
    Ok(places)
}

fn same_book(a: &LocatedPassage, b: &LocatedPassage) -> bool {
    (a.work, a.book) == (b.work, b.book)
}

/// `places` is not empty.
fn spanning(places: &[LocatedPassage], whole: bool) -> Stretch {
    let first = places[0];
    let last = places[places.len() - 1];
    let one_book = places.iter().all(|place| same_book(place, &first));
    Stretch {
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
pub(super) fn pages(index: &Index, id: PassageId) -> Result<Vec<Stretch>> {
    let work = index.store.work_of(id)?;
    let places = locate(index, work.ids.clone().map(PassageId))?;
    let longest_page = if work.prose { SENTENCES_A_PAGE } else { VERSES_A_PAGE };
    let books: Vec<&[LocatedPassage]> = places.chunk_by(same_book).collect();
    let shortest_page =
        if places.len() / books.len().max(1) < SHORTEST_BOOK { longest_page / 4 } else { 1 };
    let mut pages = Vec::new();
    let mut start = 0;
    let mut end = 0;
    for book in books {
        end += book.len();
        if end - start >= shortest_page || end == places.len() {
            let stretch = &places[start..end];
            let page_count = stretch.len().div_ceil(longest_page);
            let size = stretch.len().div_ceil(page_count);
            pages.extend(stretch.chunks(size).map(|page| spanning(page, size == stretch.len())));
            start = end;
        }
    }
    Ok(pages)
}

/// One side of a heat map: by work, or else by book, or else in even stretches.
pub(super) fn axis(index: &Index, ids: &[PassageId]) -> Result<Vec<Stretch>> {
    let places = locate(index, ids.iter().copied())?;
    let works: Vec<&[LocatedPassage]> = places.chunk_by(|a, b| a.work == b.work).collect();
    let books: Vec<&[LocatedPassage]> = places.chunk_by(same_book).collect();
    Ok(if works.len() > 1 {
        works.into_iter().map(|work| Stretch { book: None, ..spanning(work, true) }).collect()
    } else if (3..=MOST_BOOKS_ON_AN_AXIS).contains(&books.len()) {
        books.into_iter().map(|book| spanning(book, true)).collect()
    } else {
        let size = places.len().div_ceil(EVEN_STRETCHES);
        // Round sizes give round line numbers.
        let size = size.next_multiple_of(if size > 20 { 25 } else { 5 }).max(1);
        places.chunks(size).map(|stretch| spanning(stretch, false)).collect()
    })
}
