//! A form's likely readings, weighed out of context. This is the work that is cached.

use super::lexicon::{Lexicon, Proposal, is_spelt_as_latin, usage};
use super::metre::Prosody;
use super::net::{Choice, Layout, Net, hash, scale};
use super::reading::kind;
use super::spelling::lexicon_key;
use super::{Clitic, Morph, Reading, Voice, fold};

pub(super) const PRIOR: Layout = Layout { groups: 24, hashed: 2048 };

/// The most readings that the tagger chooses among.
pub(super) const MOST_READINGS: usize = 10;
/// Readings less likely than this are dropped.
const UNLIKELY: f32 = 0.002;
/// The weighted count from which a form or a lemma has weights of its own.
const COMMON_FORM: u32 = 250;
const COMMON_LEMMA: u32 = 60;

/// What is known of a form before its context is read.
#[derive(Debug)]
pub(super) struct Entry {
    /// At least one, the likeliest first.
    pub readings: Vec<Reading>,
    /// The hash of a common form, or of another's ending.
    pub key: u32,
    /// The hash of its last two letters.
    pub ending: u32,
    pub prosody: Prosody,
    /// Whether LASLA or Whitaker has the form.
    pub listed: bool,
}

/// How a proposal's lemma is used in the training texts.
#[derive(Clone, Copy, Default)]
struct Uses {
    all: u32,
    /// In the proposal's inflection.
    alike: u32,
    /// In its number.
    number: u32,
    passive: u32,
    /// Whether editions print the lemma itself as a name, which bears a guess out.
    printed: bool,
}

/// A form's proposals, ready to be weighed.
pub(super) struct Evidence {
    pub proposals: Vec<Proposal>,
    uses: Vec<Uses>,
    key: String,
    name_share: u16,
}

impl Evidence {
    pub fn gather(lexicon: &Lexicon, form: &str) -> Evidence {
        let key = if is_spelt_as_latin(form) { lexicon_key(form) } else { String::new() };
        let proposals = lexicon.proposals(form, &key);
        Evidence::of(lexicon, key, proposals)
    }

    fn of(lexicon: &Lexicon, key: String, proposals: Vec<Proposal>) -> Evidence {
        let mut last = None;
        let uses = proposals.iter().map(|found| {
            let mut uses = Uses::default();
            let records = match last.take() {
                Some((lemma, records)) if lemma == &found.lemma => records,
                _ => lexicon.lemmas.get(&found.lemma),
            };
            let slot = usage(found.morph).with_gender(None);
            for used in records.clone().filter(|used| used.morph.upos() == found.morph.upos()) {
                let count = |holds: bool| u32::from(holds) * u32::from(used.count);
                uses.all += count(true);
                uses.alike += count(used.morph.with_gender(None) == slot);
                uses.number += count(used.morph.number() == slot.number());
                uses.passive += count(used.morph.voice() == Some(Voice::Pass));
            }
            uses.printed = found.guess > 0.0 && lexicon.name_share(&found.lemma) > 0;
            last = Some((&found.lemma, records));
            uses
        });
        let uses = uses.collect();
        Evidence { name_share: lexicon.name_share(&key), proposals, uses, key }
    }

    fn ending(&self, letters: usize) -> u32 {
        let coordinated = self.proposals.iter().any(|found| found.clitic == Clitic::And);
        let host = self.key.strip_suffix("que").filter(|_| coordinated).unwrap_or(&self.key);
        hash(&host[host.len().saturating_sub(letters)..])
    }

    /// Asks which proposal is right, knowing only the counts.
    pub fn ask(&self, choice: &mut Choice) {
        let row = |group, value| PRIOR.row(group, value);
        let size = |count: u32| scale(count as f32, 1.5);
        let rarity = |part: u32, whole: u32| scale((whole as f32 + 1.0) / (part as f32 + 0.3), 2.0);
        let seen = |found: &Proposal| found.count.max(found.host_count);
        let total = self.proposals.iter().map(seen).sum();
        let written = self.proposals.iter().map(|found| found.count).sum();
        let commonest = self.uses.iter().map(|uses| uses.all).max().unwrap_or(0);
        choice.clear();
        choice.share([
            row(0, size(total)),
            row(1, self.name_share.into()),
            row(2, self.key.len()),
            PRIOR.word(0, self.ending(2)),
            PRIOR.word(1, self.ending(3)),
        ]);
        for (found, uses) in self.proposals.iter().zip(&self.uses) {
            let upos = found.morph.upos().map_or(0, |upos| upos as usize);
            let kind = kind(&found.lemma, found.morph).into();
            let split = usize::from(found.clitic != Clitic::None);
            choice.input([
                row(3, size(seen(found))),
                row(4, rarity(seen(found), total)),
                row(5, split * 32 + rarity(found.count, written).min(31)),
                row(6, found.clitic as usize * 2 + usize::from(found.count > 0)),
                row(7, usize::from(found.rarity.0 * 6 + found.rarity.1)),
                row(8, size(found.analogy.into())),
                row(9, scale(found.guess * 200.0, 2.0)),
                row(10, size(uses.all)),
                row(11, rarity(uses.all, commonest)),
                row(12, if uses.all == 0 { 0 } else { rarity(uses.alike, uses.all) }),
                row(13, if uses.all == 0 { 0 } else { rarity(uses.number, uses.all) }),
                row(14, kind),
                row(15, upos),
                row(16, (found.morph.0 >> 18) as usize & 31),
                row(21, usize::from(uses.printed) + 2 * usize::from(found.lemma == self.key)),
                row(17, (found.morph.0 >> 10) as usize & 31),
            ]);
            choice.option(
                [row(18, 0), row(19, kind), row(20, upos)],
                (seen(found) as f32 + 0.5).ln(),
            );
        }
    }

    /// Weighs the proposals and keeps the likely ones.
    pub fn weigh(&self, prior: &Net) -> Entry {
        if self.proposals.len() == 1 {
            return self.entry(&[1.0]);
        }
        let mut choice = Choice::default();
        self.ask(&mut choice);
        prior.score(&mut choice);
        self.entry(&choice.probabilities)
    }

    fn entry(&self, priors: &[f32]) -> Entry {
        let mut order: Vec<usize> = (0..priors.len()).collect();
        order.sort_by(|&a, &b| priors[b].total_cmp(&priors[a]));
        order.truncate(
            priors.iter().filter(|&&prior| prior >= UNLIKELY).count().clamp(1, MOST_READINGS),
        );
        let kept: f32 = order.iter().map(|&at| priors[at]).sum();
        let readings = order.into_iter().map(|at| {
            let (found, uses) = (&self.proposals[at], self.uses[at]);
            let reading =
                Reading::new(&found.lemma, found.morph, found.clitic, uses.all >= COMMON_LEMMA);
            let passivity = match reading.is_verb() && uses.all >= 8 {
                true => 1 + scale(40.0 * uses.passive as f32 / uses.all as f32, 1.5) as u8,
                false => 0,
            };
            Reading { prior: priors[at] / kept, passivity, ..reading }
        });
        let common = self.proposals.iter().map(|found| found.count).sum::<u32>() >= COMMON_FORM;
        Entry {
            readings: readings.collect(),
            key: if common { !hash(&self.key) } else { self.ending(2) },
            ending: self.ending(2),
            prosody: Prosody::of(&self.key),
            listed: self.proposals.iter().any(Proposal::is_listed),
        }
    }
}

impl Entry {
    /// The entry of a word whose reading a file gave. Only its enclitic is still looked for.
    pub fn given(&self, lexicon: &Lexicon, lemma: &str, morph: Morph) -> Entry {
        let lemma = fold(lemma);
        let same = self.readings.iter().find(|reading| *reading.lemma == lemma);
        let clitic = same.unwrap_or(&self.readings[0]).clitic;
        let proposal = Proposal { lemma, morph, clitic, ..Proposal::default() };
        let readings = Evidence::of(lexicon, String::new(), vec![proposal]).entry(&[1.0]).readings;
        Entry { readings, ..*self }
    }
}
