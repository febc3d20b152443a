//! A reading that the lexicon thinks possible, with the evidence for it.

use crate::latin::morph::{Gender, Morph, Upos};
use crate::latin::reading::Clitic;

/// How rare Whitaker's dictionary ranks a stem and an ending, each from 1, the commonest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rarity {
    pub stem: u16,
    pub ending: u16,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Proposal {
    pub lemma: String,
    pub morph: Morph,
    pub clitic: Clitic,
    /// How often the training texts read the form so.
    pub count: u32,
    /// How often they so read the form without its enclitic.
    pub host_count: u32,
    /// `None` if Whitaker's tables do not give the reading.
    pub rarity: Option<Rarity>,
    /// How many other words inflect so.
    pub analogy_count: u16,
    /// Its share among rare words that end alike.
    pub guess_share: f32,
    /// Whether it is a known word's reading under a new prefix.
    pub is_prefixed: bool,
    /// If the evidence is for another spelling of the form, the cost of the change; else 0.
    pub respelling_cost: u8,
}

impl Proposal {
    /// A reading with no evidence yet.
    pub fn new(lemma: String, morph: Morph) -> Proposal {
        Proposal { lemma, morph, ..Proposal::default() }
    }

    /// A form as its own lemma.
    pub fn uninflected(form: &str, upos: Upos) -> Proposal {
        Proposal::new(form.to_owned(), Morph::default().with_upos(Some(upos)))
    }

    /// The same reading as that of a host with an enclitic.
    pub fn before(self, clitic: Clitic) -> Proposal {
        Proposal { clitic, host_count: self.count, count: 0, ..self }
    }

    /// Whether the training texts have it, just as it is spelt.
    pub fn is_attested(&self) -> bool {
        self.count > 0 && self.respelling_cost == 0
    }

    /// Whether the training texts or the dictionary have it, with or without its enclitic.
    pub fn is_listed(&self) -> bool {
        self.respelling_cost == 0 && (self.count + self.host_count > 0 || self.rarity.is_some())
    }

    /// Whether it rests on a guess, a new prefix or a change of spelling.
    pub fn is_conjecture(&self) -> bool {
        self.respelling_cost > 0 || !self.is_listed() && self.analogy_count == 0
    }

    /// Whether it is a usual word of the dictionary, or frequent in the training texts.
    pub fn is_common(&self) -> bool {
        self.rarity.is_some_and(|rarity| rarity.stem <= 3) || self.count > 50
    }

    /// How often it was seen, with or without its enclitic, whichever is more.
    pub fn times_seen(&self) -> u32 {
        self.count.max(self.host_count)
    }

    /// Joins `proposals`, or adds its evidence to the same reading if that is there already.
    pub fn merge_into(self, proposals: &mut Vec<Proposal>) {
        match proposals.iter_mut().find(|known| known.is_same_reading(&self)) {
            Some(known) => known.add_evidence(&self),
            None => proposals.push(self),
        }
    }

    fn is_same_reading(&self, other: &Proposal) -> bool {
        self.morph.distinguishing_part() == other.morph.distinguishing_part()
            && self.clitic == other.clitic
            && self.lemma == other.lemma
    }

    fn add_evidence(&mut self, new: &Proposal) {
        // A further gender is believed if it is seen often enough, or if nothing speaks against it.
        let seen = self.count + self.host_count;
        let gender_is_open =
            self.morph.gender().is_none() || seen == 0 && !self.morph.is_noun_or_name();
        if gender_is_open || (new.count + new.host_count) * 8 > seen {
            let genders = self.morph.gender_bits() | new.morph.gender_bits();
            self.morph = self.morph.with_gender(Gender::from_bits(genders));
        }
        self.count += new.count;
        self.host_count += new.host_count;
        self.rarity = self.rarity.into_iter().chain(new.rarity).min();
        self.analogy_count = self.analogy_count.max(new.analogy_count);
        self.guess_share += new.guess_share;
        self.is_prefixed |= new.is_prefixed;
        self.respelling_cost = self.respelling_cost.min(new.respelling_cost);
    }
}
