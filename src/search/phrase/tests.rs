//! The places of random phrases, held against a plain scan of random texts.

use fastrand::Rng;
use itertools::Itertools;

use super::{Phrase, PhraseOptions, Place, VerseEdge, Word};
use crate::store::WordTerm;
use crate::testing::{VOCABULARY, add, all_passages, random_document};
use crate::{Index, PassageId};

/// A word of a text.
struct Read {
    place: (PassageId, usize),
    form: String,
    lemma: String,
    poem: (String, String),
    ends_line: bool,
}

/// All the words of an index that has several segments, and replaced passages in one.
fn random_index(rng: &mut Rng) -> (Index, Vec<Read>) {
    let folder = tempfile::tempdir().unwrap();
    for works in [&[("b", 250), ("c", 40)][..], &[("a", 120)], &[("c", 30)]] {
        let documents = works.iter().map(|&(work, len)| random_document(rng, work, len));
        add(folder.path(), documents.collect()).unwrap();
    }
    let index = Index::open(folder.path()).unwrap();
    let mut text = Vec::new();
    for (passage, id) in all_passages(&index).unwrap().into_iter().zip(0..) {
        let book = passage.locus.split('.').next().unwrap();
        text.extend(passage.words.iter().enumerate().map(|(at, word)| Read {
            place: (PassageId(id), at),
            form: word.form.clone(),
            lemma: word.key(),
            poem: (passage.work.clone(), book.to_owned()),
            ends_line: at + 1 == passage.words.len(),
        }));
    }
    (index, text)
}

/// Each word's form, and the lemmas that it may be.
type Sought = Vec<(&'static str, Vec<&'static str>)>;

fn random_phrase(rng: &mut Rng, options: PhraseOptions) -> (Phrase, Sought) {
    let mut sought: Sought = Vec::new();
    for _ in 0..rng.usize(1..=4) {
        let (form, lemma, _) = rng.choice(VOCABULARY).unwrap();
        sought.push((form, if form == "arma" { vec![lemma, "armo"] } else { vec![lemma] }));
    }
    let words = sought.iter().map(|(form, lemmas)| Word {
        very: vec![WordTerm::Form(form.to_string())],
        inflected: lemmas.iter().map(|lemma| WordTerm::Lemma(lemma.to_string())).collect(),
    });
    (Phrase { wordings: vec![words.collect()], options }, sought)
}

fn has_all(text: &[Read], chosen: &[usize], sought: &Sought) -> bool {
    let fits = |order: Vec<&usize>| {
        order.iter().zip(sought).all(|(at, (_, lemmas))| lemmas.contains(&&*text[**at].lemma))
    };
    chosen.iter().permutations(chosen.len()).any(fits)
        && text[chosen[0]].poem == text[chosen[chosen.len() - 1]].poem
}

fn is_exact(text: &[Read], chosen: &[usize], sought: &Sought) -> bool {
    chosen
        .iter()
        .zip(sought)
        .zip(chosen[0]..)
        .all(|((&at, (form, _)), next)| at == next && text[at].form == *form)
}

/// Every choice of words that stand together.
fn scan(text: &[Read], sought: &Sought, gap: usize) -> Vec<Vec<usize>> {
    let is_sought =
        |at: &usize| sought.iter().any(|(_, lemmas)| lemmas.contains(&&*text[*at].lemma));
    let mut choices = Vec::from_iter((0..text.len()).filter(is_sought).map(|at| vec![at]));
    for _ in 1..sought.len() {
        let longer = choices.iter().flat_map(|chosen: &Vec<usize>| {
            let next = (chosen[chosen.len() - 1] + 1..text.len()).take(gap + 1).filter(is_sought);
            next.map(|at| [&chosen[..], &[at]].concat())
        });
        choices = longer.collect();
    }
    choices.retain(|chosen| has_all(text, chosen, sought));
    choices
}

fn positions(text: &[Read], place: &Place) -> Vec<usize> {
    place.words.iter().map(|word| text.binary_search_by_key(word, |it| it.place).unwrap()).collect()
}

#[test]
fn every_place_is_true_and_none_is_missed() {
    let mut rng = Rng::with_seed(27);
    let (index, text) = random_index(&mut rng);
    let (mut running_over, mut inexact) = (0, 0);
    for _ in 0..crate::fuzz_rounds(60) {
        let options = PhraseOptions { exact: rng.u8(..4) == 0, gap: rng.usize(..4), at: None };
        let (phrase, sought) = random_phrase(&mut rng, options);
        let places = phrase.places(&index.store).unwrap();
        let found = Vec::from_iter(places.iter().map(|place| positions(&text, place)));
        assert!(
            found.iter().flatten().all_unique() && places.iter().map(Place::first).all_unique()
        );
        for (place, chosen) in places.iter().zip(&found) {
            assert!(chosen.len() == sought.len() && has_all(&text, chosen, &sought), "{sought:?}");
            assert_eq!(place.is_exact, is_exact(&text, chosen, &sought), "{sought:?} {chosen:?}");
            assert!(place.is_exact || !options.exact);
            let between = &text[chosen[0]..chosen[chosen.len() - 1]];
            let mut others =
                between.split(|it| sought.iter().any(|(_, lemmas)| lemmas.contains(&&*it.lemma)));
            assert!(others.all(|words| words.len() <= options.gap), "{sought:?} {chosen:?}");
            running_over += usize::from(place.first() != place.last());
            inexact += usize::from(!place.is_exact);
        }
        for chosen in scan(&text, &sought, options.gap) {
            let (first, last) = (chosen[0], chosen[chosen.len() - 1]);
            let is_exact = is_exact(&text, &chosen, &sought);
            // A place stands for those that overlap it, and for the others of its passage.
            let near = places.partition_point(|place| place.first() <= text[last].place.0);
            let is_listed = places[..near].iter().zip(&found).rev().take(40).any(|(place, own)| {
                (place.is_exact || !is_exact)
                    && (own[own.len() - 1] >= first || place.first() >= text[first].place.0)
            });
            assert!(is_listed || options.exact && !is_exact, "{sought:?} {chosen:?} {options:?}");
        }
    }
    assert!(running_over > 100 && inexact > 100);
}

#[test]
fn the_very_words_at_the_edge_of_a_verse_are_just_those_of_the_scan() {
    let mut rng = Rng::with_seed(28);
    let (index, text) = random_index(&mut rng);
    let mut total = 0;
    for edge in [VerseEdge::Start, VerseEdge::End].repeat(20) {
        let (phrase, sought) =
            random_phrase(&mut rng, PhraseOptions { exact: true, gap: 0, at: Some(edge) });
        let mut scanned = scan(&text, &sought, 0);
        scanned.retain(|chosen| {
            let (first, last) = (&text[chosen[0]], &text[chosen[chosen.len() - 1]]);
            let is_at_edge =
                if edge == VerseEdge::Start { first.place.1 == 0 } else { last.ends_line };
            is_at_edge && is_exact(&text, chosen, &sought) && first.place.0 == last.place.0
        });
        let mut places = phrase.places(&index.store).unwrap();
        places.retain(|place| place.first() == place.last());
        assert_eq!(Vec::from_iter(places.iter().map(|place| positions(&text, place))), scanned);
        total += scanned.len();
    }
    assert!(total > 100);
}
