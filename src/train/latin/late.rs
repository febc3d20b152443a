//! Reads the École des chartes' late and medieval texts, in LASLA's conventions.
//!
//! A row has a token, its lemma, and its inflection and part of speech in the École's own codes.
//! It lacks a noun's gender and declension, and has fewer parts of speech. These are taken from
//! LASLA's use of the lemma, or else from the lemma's ending.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::annotated::{AnnotatedText, AnnotatedWord};
use super::files::{file_name, read_file};
use crate::latin::lexicon::clues::Capital;
use crate::latin::morph::{Gender, Morph, Upos};
use crate::latin::reading::Clitic;
use crate::latin::spelling::{fold, is_spelt_as_latin};
use crate::latin::tagger::sentence::Pause;
use crate::{Error, Result};

/// What joins the lemmas of a host and its enclitic.
const JOINT: char = '界';

/// How LASLA uses its lemmas and forms.
pub(super) struct Conventions<'a> {
    /// For a lemma in a part of speech, its count and one of its uses.
    uses: FxHashMap<(&'a str, Option<Upos>), (u32, &'a AnnotatedWord)>,
    /// One use of each form.
    forms: FxHashMap<&'a str, &'a AnnotatedWord>,
}

impl<'a> Conventions<'a> {
    pub fn of(lasla: &'a [AnnotatedText]) -> Conventions<'a> {
        let mut conventions = Conventions { uses: Default::default(), forms: Default::default() };
        for word in lasla.iter().flat_map(|text| &text.words) {
            conventions.uses.entry((&word.lemma, word.morph.upos())).or_insert((0, word)).0 += 1;
            conventions.forms.entry(&word.form).or_insert(word);
        }
        conventions
    }

    /// The commonest use of a lemma among some parts of speech.
    fn usual(&self, lemma: &str, parts: &[Upos]) -> Option<&'a AnnotatedWord> {
        let uses = parts.iter().filter_map(|&upos| self.uses.get(&(lemma, Some(upos))));
        uses.max_by_key(|(count, _)| count).map(|&(_, word)| word)
    }

    /// LASLA's spelling of a lemma that it has under another: *intellego* for *intelligo*.
    pub fn respell(&self, word: &mut AnnotatedWord) {
        if self.uses.contains_key(&(&*word.lemma, word.morph.upos())) {
            return;
        }
        if let Some(known) = self.forms.get(&*word.form)
            && known.morph.upos() == word.morph.upos()
            && strsim::levenshtein(&known.lemma, &word.lemma) <= 2
        {
            word.lemma.clone_from(&known.lemma);
        }
    }
}

/// One file. Its lemmas are left as its annotators spell them.
pub(super) fn read(path: &Path, conventions: &Conventions) -> Result<AnnotatedText> {
    let mut words: Vec<AnnotatedWord> = Vec::new();
    for (line, number) in read_file(path)?.lines().chain([""]).zip(1..).skip(1) {
        let cells: Vec<&str> = line.split('\t').collect();
        if line.trim().is_empty() {
            if let Some(last) = words.last_mut() {
                last.ends_sentence = true;
                last.pause_after = Pause::Stop;
            }
        } else if let Ok(row) = <[&str; 10]>::try_from(cells) {
            let gap = words.last().filter(|last| !last.ends_sentence).map(|_| " ");
            let word =
                AnnotatedWord { capital: Capital::of(row[0], gap), ..word(row, conventions) };
            words.extend(is_spelt_as_latin(&word.form).then_some(word));
        } else {
            return Err(Error::input(path, number, "a row of these texts has ten columns"));
        }
    }
    Ok(AnnotatedText { name: file_name(path), is_late: true, words, ..AnnotatedText::default() })
}

fn word(row: [&str; 10], conventions: &Conventions) -> AnnotatedWord {
    let [token, lemmas, degree, number, person, verb, case, gender, _, tag] = row;
    let form = fold(token.trim_end_matches('.'));
    let (lemma, enclitic) = lemmas.split_once(JOINT).unwrap_or((lemmas, ""));
    let lemma = fold(lemma);
    let parts = parts_of_speech(if verb == "_" { tag } else { "VER" });
    let usual = conventions.usual(&lemma, parts);
    let upos = usual.and_then(|usual| usual.morph.upos()).unwrap_or(parts[0]);
    let inflection = features([degree, gender], verb);
    let feats = format!("{inflection}|Number={number}|Person={person}|Case={case}");
    let mut morph = Morph::from_ud(upos.name(), &feats);
    let (likely_gender, likely_declension) = by_ending(&lemma);
    let mut declension = 0;
    if morph.is_noun_or_name() {
        morph = morph.with_gender(usual.map_or(likely_gender, |usual| usual.morph.gender()));
        declension = u16::from_be_bytes(likely_declension);
    } else if upos == Upos::Aux {
        morph = morph.with_voice(None);
    }
    AnnotatedWord {
        host: form.strip_suffix(enclitic).unwrap_or(&form).to_owned(),
        clitic: if enclitic.is_empty() { Clitic::None } else { Clitic::of_lemma(enclitic) },
        declension: usual.map_or(declension, |usual| usual.declension),
        form,
        lemma,
        morph,
        ..AnnotatedWord::default()
    }
}

/// What LASLA may call a word with one of the École's tags; the likeliest first.
fn parts_of_speech(tag: &str) -> &'static [Upos] {
    use Upos::*;
    match tag {
        "NOMcom" => &[Noun],
        "NOMpro" => &[Propn],
        "VER" => &[Verb, Aux],
        "ADJcar" => &[Num, Det],
        "PRE" => &[Adp],
        "CONcoo" => &[Cconj, Part],
        "CONsub" => &[Sconj, Part],
        "INJ" => &[Intj],
        _ if tag.starts_with("ADV") || tag.starts_with("ADJadv") => &[Adv, Part, Sconj, Cconj],
        _ if tag.starts_with("ADJ") => &[Adj, Det],
        _ if tag.starts_with("PRO") => &[Pron, Det],
        _ => &[X],
    }
}

/// Degree, gender and a verb's codes as Universal Dependencies features. A later one overrides.
fn features([degree, gender]: [&str; 2], verb: &str) -> String {
    let codes: Vec<&str> = verb.split('|').collect();
    let (mood, tense, voice) = match codes[..] {
        [mood, tense, voice] => (mood, tense, voice),
        _ => (codes[0], "", ""),
    };
    let is_active_participle = mood == "Par" && tense != "Perf";
    let voice = match voice {
        "" => "",
        "Dep" if !is_active_participle => "Voice=Pass",
        "SemDep" if tense == "Perf" => "Voice=Pass",
        "Pass" => "Voice=Pass",
        _ => "Voice=Act",
    };
    let is_prospective = tense == "Fut" && matches!(mood, "Par" | "Inf");
    let tense = if is_prospective { "Aspect=Prosp" } else { feature(tense) };
    [tense, voice, feature(mood), feature(degree), feature(gender)].join("|")
}

fn feature(code: &str) -> &'static str {
    match code {
        "Pres" => "Aspect=Imp|Tense=Pres",
        "Impa" => "Aspect=Imp|Tense=Past",
        "Fut" => "Aspect=Imp|Tense=Fut",
        "Perf" => "Aspect=Perf|Tense=Past",
        "Pqp" => "Aspect=Perf|Tense=Pqp",
        "FutAnt" => "Aspect=Perf|Tense=Fut",
        "Ind" => "Mood=Ind|VerbForm=Fin",
        "Sub" => "Mood=Sub|VerbForm=Fin",
        "Imp" => "Mood=Imp|VerbForm=Fin",
        "Inf" => "Tense=|VerbForm=Inf",
        "Par" => "Tense=|VerbForm=Part|Degree=Pos",
        "Adj" => "Tense=|Aspect=Prosp|VerbForm=Gdv|Voice=Pass|Degree=Pos",
        "Ger" => "Tense=|Aspect=Prosp|VerbForm=Ger|Voice=Pass",
        "SupUm" | "SupU" => "Tense=|Aspect=Prosp|VerbForm=Sup",
        "Pos" => "Degree=Pos",
        "Comp" => "Degree=Cmp",
        "Sup" => "Degree=Abs",
        "Masc" => "Gender=Masc",
        "Fem" => "Gender=Fem",
        "Neut" => "Gender=Neut",
        "MascFem" => "Gender=Fem,Masc",
        "MascNeut" => "Gender=Masc,Neut",
        "Com" => "Gender=Fem,Masc,Neut",
        _ => "",
    }
}

/// A noun's likely gender, and its declension in LASLA's code.
fn by_ending(lemma: &str) -> (Option<Gender>, [u8; 2]) {
    #[rustfmt::skip]
    const ENDINGS: [(&str, Gender, &[u8; 2]); 10] = [
        ("ma", Gender::Neut, b"A3"), ("a", Gender::Common, b"A1"), ("us", Gender::Masc, b"A2"),
        ("um", Gender::Neut, b"A2"), ("io", Gender::Fem, b"A3"), ("tas", Gender::Fem, b"A3"),
        ("udo", Gender::Fem, b"A3"), ("trix", Gender::Fem, b"A3"), ("or", Gender::Masc, b"A3"),
        ("men", Gender::Neut, b"A3"),
    ];
    let found = ENDINGS.iter().find(|(ending, ..)| lemma.ends_with(ending));
    found.map_or((None, [0; 2]), |&(_, gender, declension)| (Some(gender), *declension))
}
