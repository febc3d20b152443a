//! Readings for a form that no source lists: by analogy with other words, or from its last letters.

use super::lexicon::{GUESS_LETTERS, Lexicon, NAME_MARK};
use super::morph::Upos;
use super::proposal::Proposal;
use super::reading::Clitic;
use super::spelling::without_que;
use super::table::{Record, Records};

/// The longest ending that an analogy changes.
const ANALOGY_LETTERS: usize = 8;

/// The lemmas to which an analogy may lead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lemmas {
    Attested,
    Printed,
}

impl Lexicon {
    /// Tries each rule that changes the form's ending to a lemma's, and keeps those that lead to a
    /// known lemma: if it is attested, one of the rule's own declension.
    pub fn add_analogies(&self, key: &str, known: Lemmas, proposals: &mut Vec<Proposal>) {
        // Whitaker covers verbs well, and analogy would mix their stems up.
        let verbs_allowed = !proposals.iter().any(|it| it.is_listed() || it.analogy_count > 0);
        let is_printed = known == Lemmas::Printed;
        let lemmas = if is_printed { &self.printed_lemmas } else { &self.lemmas };
        for start in key.len().saturating_sub(ANALOGY_LETTERS).max(1)..key.len() {
            // Rules are sorted by the lemma that they lead to, so each is looked up once.
            let mut tail = None;
            let mut lemma = String::new();
            let mut uses = Records::default();
            for rule in self.analogies.get(&key[start..]) {
                if !verbs_allowed && rule.morph.verb_form().is_some() {
                    continue;
                }
                if tail != Some(rule.tail) {
                    tail = Some(rule.tail);
                    lemma = rule.lemma(key);
                    uses = lemmas.get(&lemma);
                }
                if uses.clone().any(|used| is_printed || rule_suits_lemma(&rule, &used)) {
                    let proposal = Proposal::new(lemma.clone(), rule.morph);
                    Proposal { analogy_count: rule.count, ..proposal }.merge_into(proposals);
                }
            }
        }
    }

    /// Adds the readings of rare words, or of names, that end alike, from the longest endings known.
    pub fn add_guesses(&self, key: &str, as_name: bool, proposals: &mut Vec<Proposal>) {
        const ENDINGS: usize = 3;
        /// Any name may be a foreign one, which is not declined.
        const UNDECLINED_SHARE: f32 = 0.05;
        let host = without_que(key);
        let clitic = if host.len() < key.len() { Clitic::And } else { Clitic::None };
        if as_name {
            let undeclined = Proposal::uninflected(host, Upos::Propn);
            Proposal { clitic, guess_share: UNDECLINED_SHARE, ..undeclined }.merge_into(proposals);
        }
        let mark = if as_name { NAME_MARK } else { "" };
        let rules_by_ending = (host.len().saturating_sub(GUESS_LETTERS).max(1)..host.len())
            .map(|start| self.guesses.get(&[mark, &host[start..]].concat()))
            .filter(|rules| !rules.is_empty());
        for rule in rules_by_ending.take(ENDINGS).flatten() {
            let guess_share = f32::from(rule.count) / (1000 * ENDINGS) as f32;
            Proposal { clitic, guess_share, ..Proposal::new(rule.lemma(host), rule.morph) }
                .merge_into(proposals);
        }
    }
}

/// Any noun or adjective may be someone's name: `Victor`, `Fortuna`.
pub(super) fn add_as_names(proposals: &mut Vec<Proposal>) {
    for at in 0..proposals.len() {
        let Proposal { morph, clitic, .. } = proposals[at];
        if matches!(morph.upos(), Some(Upos::Noun | Upos::Adj)) {
            let morph = morph.with_upos(Some(Upos::Propn)).with_degree(None);
            let name = Proposal::new(proposals[at].lemma.clone(), morph);
            Proposal { clitic, ..name }.merge_into(proposals);
        }
    }
}

/// Whether a rule of analogy is for words like the one that `used` records.
fn rule_suits_lemma(rule: &Record, used: &Record) -> bool {
    used.kind == rule.kind
        && used.morph.upos() == rule.morph.upos()
        && (!used.morph.is_noun_or_name() || used.morph.gender() == rule.morph.gender())
}
