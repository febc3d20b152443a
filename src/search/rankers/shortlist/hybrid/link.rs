//! A link, as far as the lookup can tell it.

use super::nearby::LinkedUse;
use super::sought::Sought;
use super::usage::Usage;
use crate::search::rankers::terms::Term;

/// About the share of a word's runs of letters that another form of its lemma has.
const LETTERS_OF_A_LEMMA: f32 = 0.55;

pub(super) struct Link {
    /// A position in [`Sought::words`].
    pub word: usize,
    pub target: Usage,
    pub source: Usage,
    pub value: f32,
    pub cosine: f32,
    /// What share of the probe's runs of letters it accounts for.
    pub letters: f32,
    pub is_same_lemma: bool,
    pub is_within_lines: bool,
}

impl Link {
    pub fn new(sought: &Sought, linked: &LinkedUse) -> Link {
        let LinkedUse { matched, usage: source, is_in_line } = *linked;
        let word = &sought.words[matched.word];
        let target = word.usage;
        let weights = sought.weights;
        let is_same_lemma = matched.lemmas.is_same_lemma();
        let is_same_form = is_same_lemma & (target.form == source.form);
        let both_content = is_same_lemma & target.is_content() & source.is_content();
        let resemblance = matched.lemmas.resemblance();
        let substitute = resemblance.meaning * f32::from(target.is_same_part_of_speech(&source));
        let value = matched.value
            + weights[Term::ContentLemma] * f32::from(both_content)
            + weights[Term::Substitute] * substitute
            + weights[Term::Form] * f32::from(is_same_form)
            + weights[Term::SameRole] * f32::from(target.label == source.label)
            + weights[Term::SameInflection] * f32::from(target.inflected_alike(&source)[1]);
        let stem = f32::from(is_same_lemma) + resemblance.stem;
        Link {
            word: matched.word,
            target,
            source,
            value,
            cosine: matched.cosine,
            letters: word.letters * f32::from(is_same_form).max(LETTERS_OF_A_LEMMA * stem),
            is_same_lemma,
            is_within_lines: word.is_in_line & is_in_line,
        }
    }

    pub fn is_same_form(&self) -> bool {
        self.is_same_lemma & (self.target.form == self.source.form)
    }

    /// How many words further on another link's are, in the target and in the source.
    pub fn gaps_to(&self, other: &Link) -> [i32; 2] {
        [self.target.gap_to(&other.target), self.source.gap_to(&other.source)]
    }

    pub fn agrees_with(&self, other: &Link) -> bool {
        self.target.agrees_with(&other.target) & self.source.agrees_with(&other.source)
    }

    pub fn is_tied_to(&self, other: &Link) -> bool {
        self.target.is_tied_to(&other.target) & self.source.is_tied_to(&other.source)
    }

    /// In how many of the two texts punctuation parts it from another.
    pub fn splits_from(&self, other: &Link) -> u8 {
        u8::from(self.target.clause != other.target.clause)
            + u8::from(self.source.clause != other.source.clause)
    }
}
