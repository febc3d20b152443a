//! Prints parts of the training texts as other editions would.
//!
//! Nearly all the annotated text is in classical spelling, with capitals for names. So that the
//! models can read other texts too, some stretches lose their capitals, and some stretches of prose
//! are spelt as a medieval scribe might, by running the rules of [`respelling`] backwards.
//!
//! [`respelling`]: crate::latin::lexicon::respelling

use super::annotated::AnnotatedText;
use crate::latin::lexicon::clues::{Capital, Clues};
use crate::latin::lexicon::respelling::{FREQUENT, RULES, Rule, USUAL};
use crate::latin::spelling::is_spelt_as_latin;

/// The words of one stretch.
const STRETCH: usize = 150;

/// A word as the models are shown it.
pub(super) struct Copied {
    pub form: String,
    pub capital: Capital,
    pub clues: Clues,
}

pub(super) fn copy(text: &AnnotatedText) -> Vec<Copied> {
    let mut rng = fastrand::Rng::with_seed(crate::latin::features::hash(&text.name).into());
    let mut copied = Vec::with_capacity(text.words.len());
    for stretch in text.words.chunks(STRETCH) {
        let keeps_capitals = rng.u8(..3) > 0;
        let is_medieval = !text.is_verse && rng.u8(..10) == 0;
        // A few such spellings turn up in any late text.
        let has_strays = !text.is_verse && rng.u8(..10) == 0;
        for word in stretch {
            let is_stray = has_strays && !word.form.ends_with("ae") && rng.u8(..4) == 0;
            let form = if (is_medieval || is_stray) && is_spelt_as_latin(&word.form) {
                in_medieval_spelling(&word.form, &mut rng)
            } else {
                word.form.clone()
            };
            let capital = if keeps_capitals { word.capital } else { Capital::Untelling };
            copied.push(Copied { form, capital, clues: Clues::new(capital, is_medieval) });
        }
    }
    copied
}

fn in_medieval_spelling(form: &str, rng: &mut fastrand::Rng) -> String {
    let mut spelt = String::new();
    let mut at = 0;
    while at < form.len() {
        let mut fitting = RULES.iter().filter(|rule| rule.finds(rule.classical, form, at));
        match fitting.find(|rule| rng.f32() < chance(rule)) {
            Some(Rule { medieval, classical, .. }) => {
                spelt.push_str(medieval);
                at += classical.len();
            }
            None => {
                spelt.push_str(&form[at..=at]);
                at += 1;
            }
        }
    }
    spelt
}

/// How often the scribe follows a rule where he can.
fn chance(rule: &Rule) -> f32 {
    match rule.cost {
        USUAL if rule.medieval == "e" => 0.97,
        USUAL => 0.5,
        FREQUENT => 0.15,
        // A single letter is met far more often than a group.
        _ if rule.classical.len() < 2 => 0.001,
        _ => 0.02,
    }
}
