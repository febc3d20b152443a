//! Words that are made of two: those that LASLA parts, and known words under a new prefix.

use super::Lexicon;
use super::proposal::Proposal;
use crate::latin::morph::Upos;
use crate::latin::spelling::lexicon_key;

/// Prefixes with which late authors coin verbs and adjectives.
#[rustfmt::skip]
const PREFIXES: [&str; 22] = [
    "ab", "ad", "ante", "circum", "co", "com", "con", "de", "dis", "e", "ex", "im", "in", "inter",
    "ob", "per", "prae", "pro", "re", "sub", "super", "trans",
];

impl Lexicon {
    /// Words that LASLA parts otherwise than editions do: `siquis`, `quodsi`, `seipsum`, a lone `que`.
    pub fn readings_as_compound(&self, key: &str) -> Vec<Proposal> {
        if matches!(key, "que" | "ue") {
            return vec![Proposal { count: 1, ..Proposal::uninflected(key, Upos::Cconj) }];
        }
        if let Some(at) = key.find("ips").filter(|&at| at > 0) {
            return self.readings_before_ipse(&key[..at], &key[at..]);
        }
        main_word_of_compound(key).map_or(Vec::new(), |word| self.readings_as_function_word(word))
    }

    /// Those of the pronoun, in the cases that the form of *ipse* may have.
    fn readings_before_ipse(&self, pronoun: &str, ipse: &str) -> Vec<Proposal> {
        let ipse = self.readings_as_function_word(ipse);
        let mut proposals = self.readings_as_function_word(pronoun.trim_end_matches("met"));
        proposals.retain(|own| ipse.iter().any(|other| other.morph.case() == own.morph.case()));
        proposals
    }

    fn readings_as_function_word(&self, key: &str) -> Vec<Proposal> {
        let mut proposals = self.listed_readings(key);
        proposals.retain(|proposal| proposal.is_attested() && !proposal.morph.is_content());
        proposals
    }

    /// Adds the readings of the form as a prefix and a known verb or adjective: `ad-impleret`.
    pub fn add_prefixed(&self, key: &str, proposals: &mut Vec<Proposal>) {
        const SHORTEST_BASE: usize = 5;
        for prefix in PREFIXES {
            let Some(base) = key.strip_prefix(prefix).filter(|base| base.len() >= SHORTEST_BASE)
            else {
                continue;
            };
            for base in self.listed_readings(&lexicon_key(base)) {
                if matches!(base.morph.upos(), Some(Upos::Verb | Upos::Adj)) {
                    let proposal = Proposal::new([prefix, &base.lemma].concat(), base.morph);
                    Proposal { clitic: base.clitic, is_prefixed: true, ..proposal }
                        .merge_into(proposals);
                }
            }
        }
    }
}

/// The part of a compound that is tagged: a conjunction, or a pronoun with a prefix or a suffix.
fn main_word_of_compound(key: &str) -> Option<&str> {
    if matches!(key, "quodsi" | "etiamsi" | "acsi") {
        return Some("si");
    }
    let rest = ["si", "ne", "num", "nescio"].iter().find_map(|prefix| key.strip_prefix(prefix));
    let pronoun = rest.filter(|rest| rest.starts_with("qu") || rest.starts_with("cu"));
    pronoun.or(key.strip_suffix("met")).or(key.strip_suffix("pte"))
}
