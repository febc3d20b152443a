//! What a lemma means in English, and how a dictionary spells it. No label depends on this.
//!
//! One lemma may have several of Whitaker's entries, as *volo* has "wish" and "fly". Those of the
//! nearest part of speech are kept; of these, the ones that can make the form in its inflection;
//! and of these, all but the far rarer. What is left is shown, the commonest first.

use std::sync::LazyLock;

use itertools::Itertools;

use super::headword::{capitalised, spell_by_rule};
use super::inflection::{for_each_split, without_stem};
use super::table::{Record, Table};
use super::{Lexicon, NAME_QUARTERS, may_be_roman_numeral};
use crate::latin::model_file::sections;
use crate::latin::morph::{Case, Morph, Number, Person, Upos};
use crate::latin::spelling::{fold, is_spelt_as_latin, lexicon_key, without_enclitic};

/// The name of the model file.
#[cfg(feature = "train")]
pub(crate) const MEANINGS_FILE: &str = "meanings.bin";
/// In a record's tail, this parts the spelling from the meaning.
pub(crate) const SEPARATOR: char = '\t';

/// An entry's next line of senses is filed under this and the line before.
pub(crate) const SEQUEL: char = '|';

const MOST_LINES: usize = 10;
const MOST_MEANINGS: usize = 5;
/// Whitaker leaves many common words at rank 4, so only a rank beyond it shows a word to be rare.
pub(crate) const UNRANKED: u16 = 4;

/// Whitaker leaves out many adverbs, and has some deponents as active verbs. Each row is a part of
/// speech and an ending, and then those of the word to look under.
const DERIVATIONS: [(Upos, &str, Upos, &str); 4] = [
    (Upos::Adv, "e", Upos::Adj, "us"),
    (Upos::Adv, "o", Upos::Adj, "us"),
    (Upos::Adv, "iter", Upos::Adj, "is"),
    (Upos::Verb, "or", Upos::Verb, "o"),
];

/// One entry of the dictionary.
#[derive(Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Meaning {
    /// The lemma, or the word that it is a form of: *doceo* for *doctus*.
    pub headword: String,
    pub english: String,
}

struct Dictionary {
    /// By folded lemma. `tail` is the spelling, which is empty if the rule gives it, and the
    /// meaning. `kind` is a paradigm without a stem's number; `count` ranks the rarity from 1.
    entries: Table,
    lexicon: Lexicon,
}

static DICTIONARY: LazyLock<Dictionary> = LazyLock::new(|| {
    static FILE: &[u8] = include_bytes!("../../../models/meanings.bin");
    let entries = Table::open(&mut sections(FILE));
    let entries = entries.expect("models/ fits this code; run `vestigia-train labeller`");
    Dictionary { entries, lexicon: Lexicon::embedded() }
});

/// A lemma as a dictionary spells it: *civis*, *iuvenis*, *Vergilius*. `morph` tells a name from a
/// common word, and may be the default. A lemma that is not folded is someone's own spelling, and
/// is left as it is.
pub(crate) fn headword(lemma: &str, morph: Morph) -> String {
    if !is_spelt_as_latin(lemma) || lemma.contains(['v', 'j']) {
        return lemma.to_owned();
    }
    let commonest = entries_of(lemma, morph).into_iter().next();
    let listed = commonest.map(|entry| parts(&entry).0).filter(|it| fold(it) == lemma);
    let spelling = listed.map_or_else(|| spell_by_rule(lemma), str::to_owned);
    let english = commonest.map(|entry| parts(&entry).1);
    match morph.upos() {
        Some(Upos::Propn) => capitalised(&spelling),
        Some(Upos::Adj) | None if is_proper(lemma, english) => capitalised(&spelling),
        Some(Upos::Num) if english.is_none() && may_be_roman_numeral(lemma) => {
            lemma.replace('u', "v").to_uppercase()
        }
        _ => spelling,
    }
}

/// Whether editions give a lemma a capital, and its English, if it has any, has one too:
/// *Romanus* and *Tyrius*, but not *crassus*.
fn is_proper(lemma: &str, english: Option<&str>) -> bool {
    let lexicon = &DICTIONARY.lexicon;
    let mut uses = lexicon.lemmas.get(lemma);
    let is_capitalised = lexicon.name_quarters(&lexicon_key(lemma)) >= NAME_QUARTERS
        || uses.any(|used| used.morph.upos() == Some(Upos::Propn));
    is_capitalised && english.is_none_or(|english| english.starts_with(char::is_uppercase))
}

/// The entries that a word may belong to, the likeliest first.
pub(crate) fn meanings(form: &str, lemma: &str, morph: Morph) -> Vec<Meaning> {
    let mut lemma = fold(lemma);
    let mut entries = entries_of(&lemma, morph);
    if entries.is_empty()
        && let Some((parent, parent_morph)) = parent_of(&lemma, morph)
    {
        entries = entries_of(&parent, parent_morph);
        lemma = parent;
    }
    let stems = stems_making(form, &lemma, morph);
    prefer(&mut entries, |entry| {
        entry.kind == 0 || stems.iter().any(|stem| is_stem_of(stem, entry))
    });
    if morph.number() == Some(Number::Sing) {
        prefer(&mut entries, |entry| !is_for_plural(parts(entry).1));
    }
    if morph.number() == Some(Number::Plur) || morph.person().is_some_and(|it| it != Person::Third)
    {
        prefer(&mut entries, |entry| !is_impersonal(parts(entry).1));
    }
    prefer(&mut entries, |entry| entry.count <= UNRANKED);

    let mut meanings: Vec<Meaning> = Vec::new();
    for entry in entries {
        let english = whole(parts(&entry).1);
        if !meanings.iter().any(|earlier| are_alike(&earlier.english, &english)) {
            meanings.push(Meaning { headword: headword(&lemma, entry.morph), english });
        }
    }
    meanings.truncate(MOST_MEANINGS);
    meanings
}

/// A lemma's entries in the part of speech nearest to that of `morph`, the commonest first.
fn entries_of(lemma: &str, morph: Morph) -> Vec<Record<'static>> {
    let mut entries: Vec<Record> = DICTIONARY.entries.get(lemma).collect();
    if entries.is_empty() {
        entries.extend(DICTIONARY.entries.get(&lexicon_key(lemma)));
    }
    // Turnus is no lathe, and Gallus no cock.
    if morph.upos() == Some(Upos::Propn) {
        entries.retain(|entry| parts(entry).0.starts_with(char::is_uppercase));
    }
    let nearest = entries.iter().map(|entry| distance(entry.morph, morph)).min();
    entries.retain(|entry| Some(distance(entry.morph, morph)) == nearest);
    entries.sort_by_key(|entry| entry.count);
    entries
}

/// How unlike two parts of speech are. Whitaker and the tagger draw their lines differently.
fn distance(listed: Morph, tagged: Morph) -> u8 {
    use Upos::{Adj, Adp, Adv, Aux, Cconj, Det, Intj, Noun, Num, Part, Pron, Propn, Sconj, Verb};
    let Some(pair) = listed.upos().zip(tagged.upos()) else { return 0 };
    match pair {
        (listed, tagged) if listed == tagged => 0,
        (Verb, Aux) | (Cconj, Sconj) => 0,
        (Adj | Pron | Num, Adj | Det | Pron | Num) => 1,
        (Adv | Cconj, Adv | Cconj | Sconj | Part) => 1,
        (Noun | Propn | Adj | Pron | Num, Noun | Propn | Adj | Det | Pron | Num) => 2,
        (Adv | Cconj | Adp | Intj, Adv | Cconj | Sconj | Part | Adp | Intj) => 2,
        _ => 3,
    }
}

/// The word that a lemma comes from, or else the commonest of which it is itself a nominative: a
/// participle's verb, or the adjective that has become a noun.
fn parent_of(lemma: &str, morph: Morph) -> Option<(String, Morph)> {
    if morph.upos() == Some(Upos::Propn) {
        return None;
    }
    for (upos, ending, parent_upos, parent_ending) in DERIVATIONS {
        let Some(stem) = lemma.strip_suffix(ending) else { continue };
        let parent = [stem, parent_ending].concat();
        let parent_morph = Morph::default().with_upos(Some(parent_upos));
        let mut entries = DICTIONARY.entries.get(&parent);
        if morph.upos() == Some(upos) && entries.any(|it| it.morph.upos() == Some(parent_upos)) {
            return Some((parent, parent_morph));
        }
    }
    let readings = DICTIONARY.lexicon.listed_readings(&lexicon_key(lemma)).into_iter();
    let nominatives = readings.filter(|it| it.morph.case() == Some(Case::Nom));
    let listed = nominatives.filter(|it| it.rarity.is_some());
    listed.min_by_key(|it| it.rarity).map(|it| (it.lemma, it.morph))
}

/// The stems of a lemma from which Whitaker's endings make a form in this inflection.
fn stems_making(form: &str, lemma: &str, morph: Morph) -> Vec<Record<'static>> {
    let Lexicon { stems, endings, .. } = &DICTIONARY.lexicon;
    let whole = lexicon_key(&fold(form));
    let mut found = Vec::new();
    for key in std::iter::once(whole.as_str()).chain(without_enclitic(&whole)) {
        for_each_split(stems, endings, key, |split| {
            if split.morph.inflects_like(morph) && split.stem.lemma(split.stem_text) == lemma {
                found.push(Record { tail: &[], ..split.stem });
            }
        });
    }
    found
}

/// The lexicon does not number its words, but homographs seldom share all these marks.
pub(crate) fn is_stem_of(stem: &Record, entry: &Record) -> bool {
    without_stem(stem.kind) == entry.kind
        && stem.count == entry.count
        && stem.morph.with_upos(None) == entry.morph.with_upos(None)
}

/// Keeps the entries that pass a test, if any does.
fn prefer(entries: &mut Vec<Record<'static>>, test: impl Fn(&Record<'static>) -> bool) {
    if entries.iter().any(&test) {
        entries.retain(test);
    }
}

/// All the senses of the entry that begins so.
fn whole(first_line: &'static str) -> String {
    let next = |line: &&str| {
        DICTIONARY.entries.get(&format!("{SEQUEL}{line}")).next().map(|it| parts(&it).1)
    };
    std::iter::successors(Some(first_line), next).take(MOST_LINES).unique().join("; ")
}

/// An entry's spelling and meaning.
fn parts(entry: &Record<'static>) -> (&'static str, &'static str) {
    let tail = std::str::from_utf8(entry.tail).unwrap_or_default();
    tail.split_once(SEPARATOR).unwrap_or_default()
}

fn senses(english: &str) -> impl Iterator<Item = &str> {
    english.split([',', ';', '/']).map(str::trim)
}

/// Whether the later of two meanings opens with a sense of the earlier, as its variants do.
fn are_alike(earlier: &str, later: &str) -> bool {
    senses(earlier).any(|sense| senses(later).next() == Some(sense))
}

fn is_for_plural(english: &str) -> bool {
    senses(english).next().is_some_and(|first| first.contains("(pl.)"))
}

fn is_impersonal(english: &str) -> bool {
    english.starts_with("it ")
}
