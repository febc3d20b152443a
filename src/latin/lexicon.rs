//! Every reading that a form may have: attested, built from a stem, by analogy, or guessed.

use super::table::{Bytes, Record, Records, Table};
use super::{Clitic, Degree, Gender, Morph, Upos, VerbForm, Voice};

/// The tables of `models/lexicon.bin`, keyed by `lexicon_key` except for `lemmas`.
pub(super) struct Lexicon {
    /// Forms attested in LASLA. `kind` is the enclitic; `count` weights verse up.
    pub forms: Table,
    /// LASLA's lemmas, counted by [`usage`]. `kind` is the declension or conjugation.
    pub lemmas: Table,
    /// Whitaker's stems. `kind` is a [`Paradigm`]; `count` ranks the word's rarity from 1.
    pub stems: Table,
    /// Whitaker's endings, likewise.
    pub endings: Table,
    /// From an ending to a lemma's ending, in the declension `kind`; `count` words do so.
    pub analogies: Table,
    /// From the last letters of rare words to their readings, with `count` in thousandths.
    pub guesses: Table,
    /// Forms that the training editions print as names; `count` is how often, in quarters.
    pub names: Table,
}

/// The longest ending from which a reading is guessed.
pub(super) const GUESS_LETTERS: usize = 5;
/// No Latin word is longer.
pub(super) const LONGEST_WORD: usize = 40;

/// Whitaker's part of speech, stem number, declension and variant: four bits each.
pub(super) type Paradigm = u16;

/// A possible reading and the evidence for it.
#[derive(Debug, Clone, Default)]
pub(super) struct Proposal {
    pub lemma: String,
    pub morph: Morph,
    pub clitic: Clitic,
    /// How often the form was so read.
    pub count: u32,
    /// How often the form without its enclitic was.
    pub host_count: u32,
    /// The rarity of Whitaker's stem and ending; 0 if his tables do not give the reading.
    pub rarity: (u16, u16),
    /// How many other words inflect so.
    pub analogy: u16,
    /// Its share among rare words that end alike.
    pub guess: f32,
}

impl Proposal {
    /// Whether LASLA or Whitaker has it.
    pub fn is_listed(&self) -> bool {
        self.count + self.host_count > 0 || self.rarity.0 > 0
    }
}

/// The part of an inflection that tells readings apart; sources differ on the rest.
pub(super) fn essence(morph: Morph) -> Morph {
    morph.with_gender(None).with_degree(None)
}

/// The part of an inflection by which a lemma's uses are counted.
pub(super) fn usage(morph: Morph) -> Morph {
    let kept = Morph::default().with_upos(morph.upos());
    match morph.upos() {
        Some(Upos::Verb | Upos::Aux) => {
            kept.with_verb_form(morph.verb_form()).with_voice(morph.voice())
        }
        Some(Upos::Noun | Upos::Propn) => {
            kept.with_case(morph.case()).with_number(morph.number()).with_gender(morph.gender())
        }
        _ => kept,
    }
}

fn genders(morph: Morph) -> u32 {
    morph.gender().map_or(0, |gender| gender as u32 + 1)
}

fn is_noun(morph: Morph) -> bool {
    matches!(morph.upos(), Some(Upos::Noun | Upos::Propn))
}

/// Adds a reading, or its evidence to the same reading already found.
fn merge(found: &mut Vec<Proposal>, new: Proposal) {
    let same = |old: &&mut Proposal| {
        essence(old.morph) == essence(new.morph)
            && old.clitic == new.clitic
            && old.lemma == new.lemma
    };
    let Some(old) = found.iter_mut().find(same) else { return found.push(new) };
    let attested = old.count + old.host_count;
    if attested == 0 && !is_noun(old.morph) || (new.count + new.host_count) * 8 > attested {
        let both = genders(old.morph) | genders(new.morph);
        old.morph = old.morph.with_gender(Gender::from_bits(both));
    }
    old.count += new.count;
    old.host_count += new.host_count;
    if old.rarity.0 == 0 || new.rarity.0 > 0 && new.rarity < old.rarity {
        old.rarity = new.rarity;
    }
    old.analogy = old.analogy.max(new.analogy);
    old.guess += new.guess;
}

/// The inflection that an ending gives to a stem, if it fits.
pub(super) fn inflect(stem: &Record, ending: &Record) -> Option<Morph> {
    // An ending's declension or variant of 0 stands for all.
    let open = [0xf0, 0x0f].into_iter().filter(|part| ending.kind & part == 0).sum::<Paradigm>();
    if stem.kind & !open != ending.kind {
        return None;
    }
    let mut morph = ending.morph.with_upos(stem.morph.upos());
    if is_noun(stem.morph) {
        let fits = genders(stem.morph) & genders(ending.morph) != 0;
        return fits.then(|| morph.with_gender(stem.morph.gender()).with_degree(None));
    }
    if stem.morph.voice() == Some(Voice::Pass) && morph.voice() == Some(Voice::Act) {
        // A deponent has active participles, and no other active form.
        morph.verb_form().filter(|&form| form == VerbForm::Part)?;
    }
    if matches!(morph.upos(), Some(Upos::Adj | Upos::Adv)) {
        morph = morph.with_degree(morph.degree().or(Some(Degree::Pos)));
    }
    Some(morph)
}

/// Calls `visit` with each of Whitaker's stems and endings that make up `key`.
pub(super) fn segment<'a>(
    stems: &'a Table,
    endings: &'a Table,
    key: &str,
    mut visit: impl FnMut(&str, Record<'a>, Record<'a>, Morph),
) {
    /// No ending is longer.
    const LONGEST_ENDING: usize = 8;
    stems.prefixes(key, |length, stems| {
        if key.len() - length > LONGEST_ENDING {
            return;
        }
        for ending in endings.get(&key[length..]) {
            for stem in stems.clone() {
                if let Some(morph) = inflect(&stem, &ending) {
                    visit(&key[..length], stem, ending, morph);
                }
            }
        }
    });
}

/// Endings that may be a second word, and what the host has lost before them.
const CLITICS: [(&str, &str, Clitic); 9] = [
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
const ARCHAIC: [(&str, &str); 8] = [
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
    pub fn open(mut sections: impl Iterator<Item = Bytes>) -> Option<Lexicon> {
        let mut table = || Table::open(&mut sections);
        Some(Lexicon {
            forms: table()?,
            lemmas: table()?,
            stems: table()?,
            endings: table()?,
            analogies: table()?,
            guesses: table()?,
            names: table()?,
        })
    }

    pub fn sections(&self) -> impl Iterator<Item = &[u8]> {
        let Lexicon { forms, lemmas, stems, endings, analogies, guesses, names } = self;
        [forms, lemmas, stems, endings, analogies, guesses, names]
            .into_iter()
            .flat_map(Table::sections)
    }

    /// The readings of a folded form, given its `lexicon_key`: always at least one.
    pub fn proposals(&self, form: &str, key: &str) -> Vec<Proposal> {
        let plain = |upos| Proposal {
            lemma: form.to_owned(),
            morph: Morph::default().with_upos(Some(upos)),
            ..Proposal::default()
        };
        if !is_spelt_as_latin(form) {
            let numeral = form.starts_with(|c: char| c.is_ascii_digit());
            return vec![plain(if numeral { Upos::Num } else { Upos::X })];
        }
        let mut found = self.listed(key);
        let attested = found.iter().any(|whole| whole.count > 0);
        for (end, lost, clitic) in CLITICS {
            let Some(host) = key.strip_suffix(end).filter(|host| host.len() > 1) else { continue };
            // The shortened enclitics are too rare to doubt a known word for.
            if attested && matches!(end, "n" | "st") {
                continue;
            }
            let hosts = self.listed(&[host, lost].concat());
            for host in hosts.into_iter().filter(|host| host.clitic == Clitic::None) {
                merge(&mut found, Proposal { clitic, host_count: host.count, count: 0, ..host });
            }
        }
        if !found.iter().any(Proposal::is_listed) {
            found.extend(self.compound(key));
        }
        if !attested && form.bytes().all(|letter| b"iuxlcdm".contains(&letter)) {
            found.push(Proposal { analogy: 1, ..plain(Upos::Num) });
        }
        let attested = found.iter().any(|whole| whole.count > 0);
        let familiar = |found: &Proposal| self.lemmas.get(&found.lemma).next().is_some();
        let hosted = found.iter().any(|found| found.host_count > 0 && found.clitic == Clitic::And);
        if !attested && !hosted && (self.name_share(key) > 1 || !found.iter().any(familiar)) {
            self.guess(key, &mut found);
        }
        if found.is_empty() {
            found.push(plain(Upos::X));
        }
        found
    }

    /// Words that LASLA parts otherwise than editions do: `siquis`, `quodsi`, `meamet`, a lone `que`.
    fn compound(&self, key: &str) -> Vec<Proposal> {
        let pronoun =
            ["si", "ne", "num", "nescio"].iter().find_map(|first| key.strip_prefix(first));
        let pronoun = pronoun.filter(|rest| rest.starts_with("qu") || rest.starts_with("cu"));
        let emphatic = || key.strip_suffix("met").or(key.strip_suffix("pte"));
        let main = match key {
            "que" | "ue" => {
                let morph = Morph::default().with_upos(Some(Upos::Cconj));
                return vec![Proposal {
                    lemma: key.to_owned(),
                    morph,
                    count: 1,
                    ..Proposal::default()
                }];
            }
            "quodsi" | "etiamsi" | "acsi" => Some("si"),
            _ => pronoun.or_else(emphatic),
        };
        let mut found = main.map(|main| self.listed(main)).unwrap_or_default();
        found.retain(|found| found.count > 0 && !found.morph.is_content());
        found
    }

    /// How often editions print the form as a name, in quarters.
    pub fn name_share(&self, key: &str) -> u16 {
        self.names.get(without_que(key)).next().map_or(0, |name| name.count)
    }

    /// The readings of a whole word that rest on a known lemma.
    fn listed(&self, key: &str) -> Vec<Proposal> {
        let mut found = Vec::new();
        self.look_up(key, &mut found);
        for (old, usual) in ARCHAIC {
            if let Some(start) = key.strip_suffix(old).filter(|_| found.is_empty() || old == "uom")
            {
                self.look_up(&[start, usual].concat(), &mut found);
            }
        }
        // Analogy is slow, and seldom adds to a classical word that is in the dictionary.
        let classical = |found: &Proposal| (1..=3).contains(&found.rarity.0) || found.count > 50;
        if found.iter().any(classical) && self.name_share(key) == 0 {
            return found;
        }
        // Whitaker covers verbs well, and analogy would mix their stems up.
        let verbs = found.is_empty();
        for start in key.len().saturating_sub(8).max(1)..key.len() {
            let mut last: Option<(&[u8], String, Records)> = None;
            for rule in self.analogies.get(&key[start..]) {
                if !verbs && rule.morph.verb_form().is_some() {
                    continue;
                }
                // Rules are sorted by the lemma that they lead to.
                let (_, lemma, uses) = match &mut last {
                    Some(same) if same.0 == rule.tail => same,
                    _ => {
                        let lemma = rule.lemma(key);
                        let uses = self.lemmas.get(&lemma);
                        last.insert((rule.tail, lemma, uses))
                    }
                };
                let fits = |used: Record| {
                    used.kind == rule.kind
                        && used.morph.upos() == rule.morph.upos()
                        && (!is_noun(used.morph) || used.morph.gender() == rule.morph.gender())
                };
                if uses.clone().any(fits) {
                    let (lemma, morph, analogy) = (lemma.clone(), rule.morph, rule.count);
                    merge(&mut found, Proposal { lemma, morph, analogy, ..Proposal::default() });
                }
            }
        }
        found
    }

    fn look_up(&self, key: &str, found: &mut Vec<Proposal>) {
        for form in self.forms.get(key) {
            let (lemma, clitic) = (form.lemma(key), Clitic::ALL[usize::from(form.kind)]);
            let (morph, count) = (form.morph, form.count.into());
            merge(found, Proposal { lemma, morph, clitic, count, ..Proposal::default() });
        }
        segment(&self.stems, &self.endings, key, |text, stem, ending, morph| {
            let (lemma, rarity) = (stem.lemma(text), (stem.count, ending.count));
            merge(found, Proposal { lemma, morph, rarity, ..Proposal::default() });
        });
    }

    /// Adds the readings of rare words that end alike, from the two longest endings known.
    fn guess(&self, key: &str, found: &mut Vec<Proposal>) {
        let host = without_que(key);
        let clitic = if host.len() < key.len() { Clitic::And } else { Clitic::None };
        let name = if self.name_share(key) > 1 { "^" } else { "" };
        let endings = (host.len().saturating_sub(GUESS_LETTERS).max(1)..host.len())
            .map(|start| self.guesses.get(&[name, &host[start..]].concat()))
            .filter(|rules| rules.clone().next().is_some());
        for rule in endings.take(2).flatten() {
            let (lemma, morph, guess) =
                (rule.lemma(host), rule.morph, f32::from(rule.count) / 2000.0);
            merge(found, Proposal { lemma, morph, clitic, guess, ..Proposal::default() });
        }
    }
}

pub(super) fn is_spelt_as_latin(form: &str) -> bool {
    (1..=LONGEST_WORD).contains(&form.len())
        && form.bytes().all(|letter| letter.is_ascii_lowercase() || letter == b'\'')
}

pub(super) fn without_que(key: &str) -> &str {
    key.strip_suffix("que").filter(|host| host.len() > 2).unwrap_or(key)
}
