//! Every reading that a form may have.
//!
//! There are four sources, from the surest down. The form may be *attested* in LASLA, the annotated
//! corpus. It may be a stem and an ending from Whitaker's dictionary. By *analogy*, changing its
//! ending as other words do may give a known lemma. Failing those, a reading is *guessed* from rare
//! words that end alike. A form may also be a *host* word with an enclitic, a short word written on
//! to its end, so the first three sources are asked about each possible host too, and the first two
//! about the classical spellings that a medieval one may stand for. Nothing is decided
//! here: each proposal carries its evidence, to be weighed later.

pub(crate) mod clues;
pub(crate) mod compounds;
pub(crate) mod dictionary;
pub(crate) mod headword;
pub(crate) mod inflection;
pub(crate) mod proposal;
pub(crate) mod respelling;
pub(crate) mod table;

use super::model_file::{Aligned, Bytes, sections};
use super::morph::Morph;
use super::morph::Upos;
use super::reading::Clitic;
use super::spelling::without_que;
use super::spelling::{ENCLITICS, is_spelt_as_latin, lexicon_key};
use clues::Clues;
use inflection::for_each_split;
use proposal::Proposal;
use proposal::Rarity;
use respelling::{Budget, respellings};
use table::Table;
use table::{Record, Records};

/// The tables of `models/lexicon.bin`, keyed by `lexicon_key` except for `lemmas`.
pub(crate) struct Lexicon {
    /// Forms attested in LASLA. `kind` is the enclitic; `count` weights verse up.
    pub forms: Table,
    /// LASLA's lemmas, counted by [`Morph::counted_part`]. `kind` is the declension or conjugation.
    pub lemmas: Table,
    /// Whitaker's stems. `kind` is a paradigm; `count` ranks the word's rarity from 1.
    pub stems: Table,
    /// Whitaker's endings, likewise.
    pub endings: Table,
    /// From an ending to a lemma's ending, in the declension `kind`; `count` words do so.
    pub analogies: Table,
    /// From the last letters of rare words to their readings, with `count` in thousandths.
    pub guesses: Table,
    /// Forms that the training editions print as names; `count` is how often, in quarters.
    pub names: Table,
    /// Lemmas that no annotator gives but the editions bear out; `count` is about twice the number
    /// of their forms there.
    pub printed_lemmas: Table,
}

/// The longest ending from which a reading is guessed.
pub(crate) const GUESS_LETTERS: usize = 7;
/// What stands before an ending in `guesses` when only names were counted.
pub(crate) const NAME_MARK: &str = "^";
/// A form counts as a name if it has a capital in this many quarters of its uses.
pub(crate) const NAME_QUARTERS: u16 = 2;

/// Endings that may be a second word, and what the host has lost before them.
const CLITIC_ENDINGS: [(&str, &str, Clitic); 9] = [
    ("que", "", Clitic::And),
    ("ue", "", Clitic::And),
    ("ne", "", Clitic::Question),
    ("n", "", Clitic::Question),
    ("n", "s", Clitic::Question),
    ("st", "", Clitic::Is),
    ("st", "s", Clitic::Is),
    ("'st", "", Clitic::Is),
    ("'s", "s", Clitic::Is),
];

/// Older endings, and the usual ones.
const ARCHAIC_ENDINGS: [(&str, &str); 8] = [
    ("uom", "uum"),
    ("uos", "uus"),
    ("uont", "uunt"),
    ("uontur", "uuntur"),
    ("umus", "imus"),
    ("eis", "es"),
    ("ai", "ae"),
    ("u", "us"),
];

impl Lexicon {
    /// The lexicon in `models/`, which is read in place.
    pub fn embedded() -> Lexicon {
        static FILE: &Aligned<[u8]> = &Aligned(*include_bytes!("../../../models/lexicon.bin"));
        Lexicon::open(sections(&FILE.0))
            .expect("models/ fits this code; run `vestigia-train labeller`")
    }

    fn open(mut sections: impl Iterator<Item = Bytes>) -> Option<Lexicon> {
        Some(Lexicon {
            forms: Table::open(&mut sections)?,
            lemmas: Table::open(&mut sections)?,
            stems: Table::open(&mut sections)?,
            endings: Table::open(&mut sections)?,
            analogies: Table::open(&mut sections)?,
            guesses: Table::open(&mut sections)?,
            names: Table::open(&mut sections)?,
            printed_lemmas: Table::open(&mut sections)?,
        })
    }

    #[cfg(feature = "train")]
    pub fn sections(&self) -> impl Iterator<Item = &[u8]> {
        let Lexicon { forms, lemmas, stems, endings, analogies, guesses, names, printed_lemmas } =
            self;
        [forms, lemmas, stems, endings, analogies, guesses, names, printed_lemmas]
            .into_iter()
            .flat_map(Table::sections)
    }

    /// The readings of a folded form, given its `lexicon_key`: always at least one.
    pub fn proposals(&self, form: &str, key: &str, clues: Clues) -> Vec<Proposal> {
        if !is_spelt_as_latin(form) {
            let is_number = form.starts_with(|c: char| c.is_ascii_digit());
            return vec![Proposal::uninflected(form, if is_number { Upos::Num } else { Upos::X })];
        }
        let mut proposals = self.readings_of_known_lemmas(key);
        let attested = proposals.iter().any(Proposal::is_attested);
        self.add_hosts(key, attested, &mut proposals);
        if !proposals.iter().any(Proposal::is_listed) {
            proposals.extend(self.readings_as_compound(key));
        }
        if !attested && may_be_roman_numeral(form) {
            proposals.push(Proposal { analogy_count: 1, ..Proposal::uninflected(form, Upos::Num) });
        }
        let is_doubtful = self.is_doubtful(&proposals);
        let name_quarters = self.name_quarters(key);
        let may_be_name = name_quarters >= NAME_QUARTERS || clues.has_capital;
        let is_new_name = if clues.has_capital {
            !proposals.iter().any(is_known_name)
        } else {
            may_be_name && !is_attested_or_host(&proposals)
        };
        if is_new_name && clues.has_capital {
            add_as_names(&mut proposals);
        }
        if is_doubtful {
            self.add_prefixed(key, &mut proposals);
            self.add_analogies(key, Lemmas::Printed, &mut proposals);
        }
        if is_doubtful || is_new_name && name_quarters > 0 {
            self.add_guesses(key, may_be_name, &mut proposals);
        }
        match (clues.is_medieval, is_doubtful) {
            (true, true) => self.add_respellings(form, Budget::ALL_HABITS, &mut proposals),
            (true, false) => self.add_respellings(form, Budget::USUAL_HABITS, &mut proposals),
            (false, true) if name_quarters < NAME_QUARTERS => {
                self.add_respellings(form, Budget::STRAY_HABITS, &mut proposals);
            }
            (false, _) => {}
        }
        if proposals.is_empty() {
            proposals.push(Proposal::uninflected(form, Upos::X));
        }
        proposals
    }

    /// What the dictionary, or failing that a guess, makes of a key.
    #[cfg(feature = "train")]
    pub fn unattested_readings(&self, key: &str) -> Vec<Proposal> {
        let mut proposals = Vec::new();
        self.add_from_dictionary(key, &mut proposals);
        if proposals.is_empty() {
            self.add_prefixed(key, &mut proposals);
            self.add_guesses(key, self.name_quarters(key) >= NAME_QUARTERS, &mut proposals);
        }
        proposals
    }

    /// In how many quarters of its uses editions print the form as a name.
    pub fn name_quarters(&self, key: &str) -> u16 {
        self.names.get(without_que(key)).next().map_or(0, |name| name.count)
    }

    /// The lemma and inflection that the training texts give most often to a form or its host.
    pub fn commonest_reading(&self, form: &str) -> Option<(String, Morph)> {
        let key = lexicon_key(form);
        let hosts = ENCLITICS.iter().filter_map(|enclitic| key.strip_suffix(enclitic));
        std::iter::once(key.as_str()).chain(hosts).find_map(|key| {
            let commonest = self.forms.get(key).max_by_key(|record| record.count)?;
            Some((commonest.lemma(key), commonest.morph))
        })
    }

    /// Adds the readings of the form as a host and an enclitic.
    fn add_hosts(&self, key: &str, attested: bool, proposals: &mut Vec<Proposal>) {
        for (ending, lost, clitic) in CLITIC_ENDINGS {
            let Some(host) = key.strip_suffix(ending) else { continue };
            // The shortened enclitics are too rare to doubt a known word for.
            if host.len() <= 1 || attested && matches!(ending, "n" | "st") {
                continue;
            }
            for host in self.readings_of_known_lemmas(&[host, lost].concat()) {
                // A reading has one enclitic, and in `mecumque` the last tells the most.
                if host.clitic == Clitic::None || host.clitic == Clitic::With && ending == "que" {
                    host.before(clitic).merge_into(proposals);
                }
            }
        }
    }

    /// Adds what LASLA and Whitaker say of the classical spellings that a form may stand for.
    fn add_respellings(&self, form: &str, budget: Budget, proposals: &mut Vec<Proposal>) {
        for (spelling, respelling_cost) in
            respellings(form, budget, |word| self.known_letters(word))
        {
            let key = lexicon_key(&spelling);
            let mut readings = self.listed_readings(&key);
            let host = without_que(&key);
            if host.len() < key.len() {
                let hosts = self.listed_readings(host).into_iter();
                readings.extend(hosts.map(|host| host.before(Clitic::And)));
            }
            for reading in readings {
                Proposal { respelling_cost, ..reading }.merge_into(proposals);
            }
        }
    }

    /// About how many of a spelling's first letters begin a known word.
    fn known_letters(&self, spelling: &str) -> usize {
        /// An ending may be respelt this far past its stem.
        const INTO_ENDING: usize = 2;
        let key = lexicon_key(spelling);
        let mut known =
            self.forms.letters_shared_with(&key).max(self.stems.letters_shared_with(&key));
        self.stems.prefixes(&key, |length, _| {
            if length + INTO_ENDING >= key.len() {
                known = key.len();
            }
        });
        known + spelling.len().saturating_sub(key.len())
    }

    /// What LASLA and Whitaker say of this very spelling.
    pub fn listed_readings(&self, key: &str) -> Vec<Proposal> {
        let mut proposals = Vec::new();
        self.add_listed(key, &mut proposals);
        proposals
    }

    /// The readings of a whole word from every source but guesses.
    fn readings_of_known_lemmas(&self, key: &str) -> Vec<Proposal> {
        let mut proposals = self.listed_readings(key);
        for (archaic, usual) in ARCHAIC_ENDINGS {
            if let Some(start) = key.strip_suffix(archaic)
                && (proposals.is_empty() || archaic == "uom")
            {
                self.add_listed(&[start, usual].concat(), &mut proposals);
            }
        }
        // Analogy is slow, and seldom adds to a common word that is no name.
        if !proposals.iter().any(Proposal::is_common) || self.name_quarters(key) > 0 {
            self.add_analogies(key, Lemmas::Attested, &mut proposals);
        }
        proposals
    }

    fn add_listed(&self, key: &str, proposals: &mut Vec<Proposal>) {
        for form in self.forms.get(key) {
            let clitic = Clitic::ALL[usize::from(form.kind)];
            let count = form.count.into();
            Proposal { clitic, count, ..Proposal::new(form.lemma(key), form.morph) }
                .merge_into(proposals);
        }
        self.add_from_dictionary(key, proposals);
    }

    fn add_from_dictionary(&self, key: &str, proposals: &mut Vec<Proposal>) {
        for_each_split(&self.stems, &self.endings, key, |split| {
            let lemma = split.stem.lemma(split.stem_text);
            let rarity = Some(Rarity { stem: split.stem.count, ending: split.ending.count });
            Proposal { rarity, ..Proposal::new(lemma, split.morph) }.merge_into(proposals);
        });
    }

    /// Whether neither a form nor any of its lemmas is attested.
    fn is_doubtful(&self, proposals: &[Proposal]) -> bool {
        !is_attested_or_host(proposals)
            && proposals.iter().all(|proposal| self.lemmas.get(&proposal.lemma).is_empty())
    }
}

pub(crate) fn may_be_roman_numeral(form: &str) -> bool {
    form.bytes().all(|letter| b"iuxlcdm".contains(&letter))
}

fn is_attested_or_host(proposals: &[Proposal]) -> bool {
    proposals.iter().any(|proposal| {
        proposal.is_attested() || proposal.host_count > 0 && proposal.clitic == Clitic::And
    })
}

fn is_known_name(proposal: &Proposal) -> bool {
    proposal.times_seen() > 0 && proposal.morph.upos() == Some(Upos::Propn)
}

/// The longest ending that an analogy changes.
const ANALOGY_LETTERS: usize = 8;

/// The lemmas to which an analogy may lead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lemmas {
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
pub(crate) fn add_as_names(proposals: &mut Vec<Proposal>) {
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
