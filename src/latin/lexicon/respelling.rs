//! Medieval spellings, and the classical ones that they stand for.
//!
//! Scribes wrote as they spoke: `celum` for *caelum*, `gracia` for *gratia*, `ymago` for *imago*.
//! Each habit is a rule with a cost, which is higher the rarer the habit is. A form's classical
//! spellings are found by trying the rules from left to right within a budget. A rule is tried only
//! where all the letters before it begin some known word, which rules out nearly all combinations.

/// Where in a word a rule applies.
#[derive(Clone, Copy)]
enum Place {
    Anywhere,
    Start,
    End,
    /// Before a vowel, but not at the start.
    BeforeVowel,
}
use Place::*;

/// One habit of the scribes.
pub(crate) struct Rule {
    pub medieval: &'static str,
    pub classical: &'static str,
    place: Place,
    pub cost: u8,
}

const fn rule(medieval: &'static str, classical: &'static str, place: Place, cost: u8) -> Rule {
    Rule { medieval, classical, place, cost }
}

/// The cost of what nearly every scribe does.
pub(crate) const USUAL: u8 = 1;
pub(crate) const FREQUENT: u8 = 2;
const RARE: u8 = 3;

#[rustfmt::skip]
pub(crate) const RULES: &[Rule] = &[
    rule("e", "ae", Anywhere, USUAL), rule("e", "oe", Anywhere, USUAL),
    rule("ci", "ti", BeforeVowel, USUAL), rule("michi", "mihi", Start, USUAL),
    rule("nichil", "nihil", Anywhere, USUAL),

    rule("i", "y", Anywhere, FREQUENT), rule("y", "i", Start, FREQUENT),
    rule("mpn", "mn", Anywhere, FREQUENT), rule("f", "ph", Anywhere, FREQUENT),
    rule("t", "th", Anywhere, FREQUENT), rule("c", "ch", Anywhere, FREQUENT),
    rule("nqu", "mqu", Anywhere, FREQUENT), rule("nd", "md", Anywhere, FREQUENT),
    rule("ngn", "gn", Anywhere, FREQUENT), rule("quot", "cot", Start, FREQUENT),

    rule("y", "i", Anywhere, RARE), rule("ti", "ci", BeforeVowel, RARE),
    rule("ae", "e", Anywhere, RARE), rule("oe", "e", Anywhere, RARE),
    rule("oe", "ae", Anywhere, RARE), rule("ae", "oe", Anywhere, RARE),
    rule("h", "", Start, RARE), rule("", "h", Start, RARE),
    rule("h", "", BeforeVowel, RARE), rule("", "h", BeforeVowel, RARE),
    rule("ph", "f", Anywhere, RARE), rule("k", "c", Anywhere, RARE),
    rule("t", "d", End, RARE), rule("d", "t", End, RARE),
    rule("mpt", "mt", Anywhere, RARE), rule("mt", "mpt", Anywhere, RARE),
    rule("mt", "nt", Anywhere, RARE), rule("nf", "mf", Anywhere, RARE),
    rule("nc", "mc", Anywhere, RARE), rule("quu", "cu", Anywhere, RARE),
    rule("pt", "bt", Anywhere, RARE), rule("ct", "t", Anywhere, RARE),
    rule("b", "bb", Anywhere, RARE), rule("bb", "b", Anywhere, RARE),
    rule("c", "cc", Anywhere, RARE), rule("cc", "c", Anywhere, RARE),
    rule("f", "ff", Anywhere, RARE), rule("ff", "f", Anywhere, RARE),
    rule("l", "ll", Anywhere, RARE), rule("ll", "l", Anywhere, RARE),
    rule("m", "mm", Anywhere, RARE), rule("mm", "m", Anywhere, RARE),
    rule("n", "nn", Anywhere, RARE), rule("nn", "n", Anywhere, RARE),
    rule("p", "pp", Anywhere, RARE), rule("pp", "p", Anywhere, RARE),
    rule("r", "rr", Anywhere, RARE), rule("rr", "r", Anywhere, RARE),
    rule("s", "ss", Anywhere, RARE), rule("ss", "s", Anywhere, RARE),
    rule("t", "tt", Anywhere, RARE), rule("tt", "t", Anywhere, RARE),
];

impl Rule {
    /// Whether `letters`, one of the rule's two spellings, stand in a fit place at `at` in `word`.
    pub fn finds(&self, letters: &str, word: &str, at: usize) -> bool {
        let rest = &word.as_bytes()[at..];
        if !letters.bytes().eq(rest.iter().copied().take(letters.len())) {
            return false;
        }
        match self.place {
            Anywhere => true,
            Start => at == 0,
            End => rest.len() == letters.len(),
            BeforeVowel => {
                at > 0 && rest.get(letters.len()).is_some_and(|next| b"aeiou".contains(next))
            }
        }
    }
}

/// How far a search for other spellings goes.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    dearest_rule: u8,
    total: u8,
}

impl Budget {
    /// For a form that is a word as it stands.
    pub const USUAL_HABITS: Budget = Budget { dearest_rule: USUAL, total: 3 };
    /// For an unknown form in a text that is not medieval.
    pub const STRAY_HABITS: Budget = Budget { dearest_rule: RARE, total: 3 };
    pub const ALL_HABITS: Budget = Budget { dearest_rule: RARE, total: 5 };
}

/// The spellings that a folded form may stand for, each with its cost. `known_letters` tells how
/// many of a spelling's first letters begin a known word.
pub(crate) fn respellings(
    form: &str,
    budget: Budget,
    known_letters: impl Fn(&str) -> usize,
) -> Vec<(String, u8)> {
    let mut found: Vec<(String, u8)> = Vec::new();
    // Each spelling waits with its cost and the first letter that may still be changed.
    let mut waiting = vec![(form.to_owned(), 0, 0)];
    while let Some((word, cost, first)) = waiting.pop() {
        let known = known_letters(&word);
        let dearest = budget.dearest_rule.min(budget.total - cost);
        for at in first..word.len().min(known + 1) {
            for rule in RULES.iter().take_while(|rule| rule.cost <= dearest) {
                let Rule { medieval, classical, .. } = rule;
                if rule.finds(medieval, &word, at) {
                    let changed = [&word[..at], classical, &word[at + medieval.len()..]].concat();
                    waiting.push((changed, cost + rule.cost, at + classical.len()));
                }
            }
        }
        if cost == 0 || known < first {
            continue;
        }
        match found.iter_mut().find(|(spelling, _)| *spelling == word) {
            Some((_, least)) => *least = cost.min(*least),
            None => found.push((word, cost)),
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::latin::lexicon::table::shared_prefix;

    fn cost(medieval: &str, classical: &str, budget: Budget) -> Option<u8> {
        let found = respellings(medieval, budget, |word| shared_prefix(word, classical));
        found.into_iter().find(|(word, _)| word == classical).map(|(_, cost)| cost)
    }

    #[test]
    fn habits_add_up_within_the_budget() {
        assert_eq!(cost("leticie", "laetitiae", Budget::USUAL_HABITS), Some(3));
        assert_eq!(cost("ymaginem", "imaginem", Budget::ALL_HABITS), Some(2));
        assert_eq!(cost("ymaginem", "imaginem", Budget::USUAL_HABITS), None);
        assert_eq!(cost("abere", "habere", Budget::ALL_HABITS), Some(3));
        assert_eq!(cost("abbere", "habere", Budget::ALL_HABITS), None);
    }

    #[test]
    fn the_rules_are_in_the_order_of_their_costs() {
        assert!(RULES.is_sorted_by_key(|rule| rule.cost));
    }
}
