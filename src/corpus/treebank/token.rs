//! One `<word>` of a treebank: its form, lemma and tag.

use rustc_hash::FxHashMap;

use crate::corpus::clean::{clean, has_word};
use crate::corpus::reading::{Fault, Parsed};
use crate::corpus::xml::Element;
use crate::latin::{
    Aspect, Case, Degree, Gender, Models, Mood, Morph, Number, Person, Tense, Upos, VerbForm,
    Voice, fold,
};

pub(super) struct Token {
    pub form: String,
    /// Without the digit that tells homonyms apart. Empty if there is none.
    pub lemma: String,
    pub morph: Morph,
    /// A position among the sentence's tokens. None for a root.
    pub head: Option<usize>,
    /// In capitals, such as `OBJ_CO`.
    pub relation: String,
    /// Whether the annotator supplied it, as a word that is understood.
    pub is_supplied: bool,
}

impl Token {
    pub fn is_word(&self) -> bool {
        !self.is_supplied && has_word(&self.form)
    }
}

pub(super) fn tokens_of(sentence: &Element) -> Parsed<Vec<Token>> {
    let words = sentence.find_all("word");
    let positions: FxHashMap<&str, usize> =
        words.iter().enumerate().map(|(at, word)| (word.attribute("id"), at)).collect();
    let mut tokens = Vec::new();
    for word in words {
        let form = clean(word.attribute("form")).text;
        let is_supplied =
            !word.attribute("artificial").is_empty() || !word.attribute("insertion_id").is_empty();
        if form.is_empty() && !is_supplied {
            return Err(Fault::on(word.line, "a `<word>` has no `form`; give it one"));
        }
        let relation = word.attribute("relation").to_uppercase();
        let lemma = lemma(word.attribute("lemma"), &form);
        let morph = morph(word.attribute("postag"), &lemma, &relation);
        let head = positions
            .get(word.attribute("head"))
            .copied()
            .filter(|_| word.attribute("head") != "0");
        tokens.push(Token { form, lemma, morph, head, relation, is_supplied });
    }
    Ok(tokens)
}

/// Some compounds are given in their parts, as `in-pono` for *impono*; the lexicon spells those.
fn lemma(written: &str, form: &str) -> String {
    let lemma: String =
        clean(written).text.chars().filter(|&c| c.is_alphabetic() || c == '-').collect();
    let lemma = lemma.trim_matches('-');
    if lemma.contains('-') || lemma.is_empty() && has_word(form) {
        return Models::embedded().commonest_reading(&fold(form)).0;
    }
    lemma.to_owned()
}

/// Reads a tag of nine letters: part of speech, person, number, tense, mood, voice, gender, case
/// and degree.
fn morph(postag: &str, lemma: &str, relation: &str) -> Morph {
    let mut letters = ['-'; 9];
    for (letter, given) in letters.iter_mut().zip(postag.chars()) {
        *letter = given;
    }
    let [part, person, number, tense, mood, voice, gender, case, degree] = letters;
    let Some(upos) = part_of_speech(part, lemma, relation) else { return Morph::default() };
    let morph = Morph::default()
        .with_upos(Some(upos))
        .with_person(value(person, "123", &[Person::First, Person::Second, Person::Third]))
        .with_number(value(number, "sp", &[Number::Sing, Number::Plur]))
        .with_gender(value(gender, "mfn", &[Gender::Masc, Gender::Fem, Gender::Neut]))
        .with_case(value(
            case,
            "ngdabvl",
            &[Case::Nom, Case::Gen, Case::Dat, Case::Acc, Case::Abl, Case::Voc, Case::Loc],
        ))
        .with_degree(value(degree, "pcs", &[Degree::Pos, Degree::Cmp, Degree::Abs]));
    if !matches!(upos, Upos::Verb | Upos::Aux) {
        return morph;
    }
    // Deponents count as passive, as they do in the lexicon.
    let voice = value(voice, "apd", &[Voice::Act, Voice::Pass, Voice::Pass]);
    with_tense_and_mood(morph.with_voice(voice.filter(|_| upos == Upos::Verb)), tense, mood)
}

/// The value at the place that a letter has among `letters`.
fn value<T: Copy>(letter: char, letters: &str, values: &[T]) -> Option<T> {
    values.get(letters.find(letter)?).copied()
}

fn with_tense_and_mood(morph: Morph, tense: char, mood: char) -> Morph {
    use VerbForm::{Fin, Gdv, Ger, Inf, Part, Sup};
    let form = value(mood, "ismnpdgu", &[Fin, Fin, Fin, Inf, Part, Ger, Gdv, Sup]);
    let aspect = match (form, tense) {
        (Some(Ger | Gdv | Sup), _) | (Some(Inf | Part), 'f') => Some(Aspect::Prosp),
        (_, 'p' | 'i' | 'f') => Some(Aspect::Imp),
        (_, 'r' | 'l' | 't') => Some(Aspect::Perf),
        _ => None,
    };
    let tenses = [Tense::Pres, Tense::Past, Tense::Past, Tense::Pqp, Tense::Fut, Tense::Fut];
    morph
        .with_verb_form(form)
        .with_aspect(aspect)
        .with_tense(value(tense, "pirltf", &tenses).filter(|_| form == Some(Fin)))
        .with_mood(value(mood, "ism", &[Mood::Ind, Mood::Sub, Mood::Imp]))
}

fn part_of_speech(letter: char, lemma: &str, relation: &str) -> Option<Upos> {
    Some(match letter {
        'n' if lemma.starts_with(char::is_uppercase) => Upos::Propn,
        'n' => Upos::Noun,
        'v' | 't' if lemma == "sum" => Upos::Aux,
        'v' | 't' => Upos::Verb,
        'a' | 'p' if is_determiner(lemma) => Upos::Det,
        'a' => Upos::Adj,
        'p' => Upos::Pron,
        'm' => Upos::Num,
        'd' => Upos::Adv,
        'g' => Upos::Part,
        'r' => Upos::Adp,
        'c' if relation.starts_with("AUXC") => Upos::Sconj,
        'c' => Upos::Cconj,
        'i' | 'e' => Upos::Intj,
        _ => return None,
    })
}

/// The treebanks have no tag for words such as *hic* and *omnis*, and the lexicon has.
fn is_determiner(lemma: &str) -> bool {
    Models::embedded().commonest_reading(&fold(lemma)).1.upos() == Some(Upos::Det)
}
