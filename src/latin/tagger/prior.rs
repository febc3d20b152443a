//! Weighs a form's readings out of context.
//!
//! The lexicon's evidence comes in kinds that cannot be added up: counts, ranks of rarity, analogies
//! and guesses. So a network learns how far to trust each. It starts from the logarithm of a
//! reading's count, and sees too how the reading's lemma is used in its other forms.

use super::network::Decision;
use super::network::Network;
use crate::latin::features::{Layout, hash, log_bucket};
use crate::latin::kind;
use crate::latin::lexicon::Lexicon;
use crate::latin::lexicon::clues::Clues;
use crate::latin::lexicon::proposal::Proposal;
use crate::latin::lexicon::table::Records;
use crate::latin::metre::count_syllables;
use crate::latin::morph::{Morph, Voice};
use crate::latin::reading::{Clitic, Reading};
use crate::latin::reading::{Entry, MOST_READINGS};
use crate::latin::spelling::{fold, is_spelt_as_latin, lexicon_key};

pub(crate) const LAYOUT: Layout = Layout { groups: 26, word_rows: 2048 };

/// Readings less likely than this are dropped.
const UNLIKELY: f32 = 0.002;
/// The weighted count from which a form or a lemma has weights of its own.
const COMMON_FORM: u32 = 250;
const COMMON_LEMMA: u32 = 60;

/// The groups of features. The model depends on their order.
enum Group {
    FormCount,
    NameQuarters,
    FormLength,
    ReadingCount,
    ShareOfForm,
    ShareOfWholeForm,
    Clitic,
    Rarity,
    AnalogyCount,
    GuessShare,
    LemmaCount,
    LemmaAgainstCommonest,
    InflectionInLemma,
    NumberInLemma,
    Kind,
    Upos,
    MoodAndTense,
    GenderAndPerson,
    OutputBias,
    OutputKind,
    OutputUpos,
    LemmaSpelling,
    Respelling,
    PrintedForms,
    Capital,
}

fn row(group: Group, value: usize) -> u32 {
    LAYOUT.row(group as usize, value)
}

fn count_bucket(count: u32) -> usize {
    log_bucket(count as f32, 1.5)
}

/// Grows as `part` becomes a smaller share of `whole`.
fn share_bucket(part: u32, whole: u32) -> usize {
    log_bucket((whole as f32 + 1.0) / (part as f32 + 0.3), 2.0)
}

/// How often a proposal's lemma is used in the training texts, in its part of speech.
#[derive(Clone, Copy, Default)]
struct LemmaCounts {
    total: u32,
    same_inflection: u32,
    same_number: u32,
    passive: u32,
    /// Whether editions print the lemma itself as a name, which bears a guess out.
    printed_as_name: bool,
    /// See [`Lexicon::printed_lemmas`].
    printed_forms: u32,
}

impl LemmaCounts {
    /// `uses` are the lexicon's records of the proposal's lemma.
    fn of(proposal: &Proposal, uses: Records, lexicon: &Lexicon, has_capital: bool) -> LemmaCounts {
        let mut counts = LemmaCounts::default();
        if proposal.guess_share > 0.0 || has_capital {
            counts.printed_as_name = lexicon.name_quarters(&proposal.lemma) > 0;
        }
        if uses.is_empty() {
            let printed = lexicon.printed_lemmas.get(&proposal.lemma).next();
            counts.printed_forms = printed.map_or(0, |lemma| lemma.count.into());
        }
        let inflection = proposal.morph.counted_part().with_gender(None);
        for used in uses.filter(|used| used.morph.upos() == proposal.morph.upos()) {
            let count = u32::from(used.count);
            counts.total += count;
            if used.morph.with_gender(None) == inflection {
                counts.same_inflection += count;
            }
            if used.morph.number() == inflection.number() {
                counts.same_number += count;
            }
            if used.morph.voice() == Some(Voice::Pass) {
                counts.passive += count;
            }
        }
        counts
    }

    fn share_bucket(self, part: u32) -> usize {
        if self.total == 0 { 0 } else { share_bucket(part, self.total) }
    }

    /// A verb's [`Reading::passivity`].
    fn passivity(self) -> u8 {
        const ENOUGH_USES: u32 = 8;
        if self.total < ENOUGH_USES {
            return 0;
        }
        1 + log_bucket(40.0 * self.passive as f32 / self.total as f32, 1.5) as u8
    }
}

/// A form's proposals, ready to be weighed.
pub(crate) struct Evidence {
    pub proposals: Vec<Proposal>,
    /// One for each proposal.
    lemma_counts: Vec<LemmaCounts>,
    key: String,
    name_quarters: u16,
    clues: Clues,
}

impl Evidence {
    pub fn gather(lexicon: &Lexicon, form: &str, clues: Clues) -> Evidence {
        let key = if is_spelt_as_latin(form) { lexicon_key(form) } else { String::new() };
        let proposals = lexicon.proposals(form, &key, clues);
        Evidence::new(lexicon, key, proposals, clues)
    }

    fn new(lexicon: &Lexicon, key: String, proposals: Vec<Proposal>, clues: Clues) -> Evidence {
        let mut lemma_counts = Vec::with_capacity(proposals.len());
        for same_lemma in proposals.chunk_by(|a, b| a.lemma == b.lemma) {
            let uses = lexicon.lemmas.get(&same_lemma[0].lemma);
            for proposal in same_lemma {
                lemma_counts.push(LemmaCounts::of(
                    proposal,
                    uses.clone(),
                    lexicon,
                    clues.has_capital,
                ));
            }
        }
        let name_quarters = lexicon.name_quarters(&key);
        Evidence { proposals, lemma_counts, key, name_quarters, clues }
    }

    /// The hash of the last letters, not counting a `que` that may be an enclitic.
    fn ending_hash(&self, letters: usize) -> u32 {
        let has_and = self.proposals.iter().any(|proposal| proposal.clitic == Clitic::And);
        let host = self.key.strip_suffix("que").filter(|_| has_and).unwrap_or(&self.key);
        hash(&host[host.len().saturating_sub(letters)..])
    }

    /// How often the training texts have this very spelling.
    fn form_count(&self) -> u32 {
        let attested = self.proposals.iter().filter(|proposal| proposal.is_attested());
        attested.map(|proposal| proposal.count).sum()
    }

    /// Whether the form is attested and there are no clues to weigh.
    #[cfg(feature = "train")]
    pub fn is_plain(&self) -> bool {
        self.clues == Clues::default() && self.form_count() > 0
    }

    /// Sets `decision` to the choice among the proposals.
    pub fn describe(&self, decision: &mut Decision) {
        let all_seen = self.proposals.iter().map(Proposal::times_seen).sum();
        let form_count = self.form_count();
        let commonest_lemma = self.lemma_counts.iter().map(|lemma| lemma.total).max().unwrap_or(0);
        let has_capital = usize::from(self.clues.has_capital);
        let spelling = 2 * usize::from(self.clues.is_medieval) + usize::from(form_count > 0);
        decision.clear();
        decision.add_context([
            row(Group::FormCount, count_bucket(all_seen)),
            row(Group::NameQuarters, has_capital * 8 + usize::from(self.name_quarters)),
            row(Group::FormLength, self.key.len()),
            LAYOUT.word_row(0, self.ending_hash(2)),
            LAYOUT.word_row(1, self.ending_hash(3)),
        ]);
        for (proposal, lemma) in self.proposals.iter().zip(&self.lemma_counts) {
            let seen = proposal.times_seen();
            let upos = proposal.morph.upos().map_or(0, |upos| upos as usize);
            let kind = kind::of(&proposal.lemma, proposal.morph).into();
            let has_clitic = usize::from(proposal.clitic != Clitic::None);
            let share_of_whole_form = share_bucket(proposal.count, form_count).min(31);
            let attested = usize::from(proposal.is_attested());
            let rarity = proposal.rarity.map_or(0, |rarity| rarity.stem * 6 + rarity.ending);
            let is_own_lemma = usize::from(proposal.lemma == self.key);
            let is_prefixed = usize::from(proposal.is_prefixed);
            let printed_as_name = usize::from(lemma.printed_as_name);
            decision.add_inputs([
                row(Group::ReadingCount, count_bucket(seen)),
                row(Group::ShareOfForm, share_bucket(seen, all_seen)),
                row(Group::ShareOfWholeForm, has_clitic * 32 + share_of_whole_form),
                row(Group::Clitic, proposal.clitic as usize * 2 + attested),
                row(Group::Rarity, rarity.into()),
                row(Group::AnalogyCount, count_bucket(proposal.analogy_count.into())),
                row(Group::GuessShare, log_bucket(proposal.guess_share * 200.0, 2.0)),
                row(Group::LemmaCount, count_bucket(lemma.total)),
                row(Group::LemmaAgainstCommonest, share_bucket(lemma.total, commonest_lemma)),
                row(Group::InflectionInLemma, lemma.share_bucket(lemma.same_inflection)),
                row(Group::NumberInLemma, lemma.share_bucket(lemma.same_number)),
                row(Group::Kind, kind),
                row(Group::Upos, upos),
                row(Group::MoodAndTense, proposal.morph.mood_and_tense_code()),
                row(Group::LemmaSpelling, is_own_lemma * 2 + printed_as_name),
                row(Group::GenderAndPerson, proposal.morph.gender_and_person_code()),
                row(Group::Respelling, spelling * 8 + usize::from(proposal.respelling_cost)),
                row(Group::PrintedForms, is_prefixed * 32 + count_bucket(lemma.printed_forms)),
                row(Group::Capital, has_capital * (1 + upos * 2 + printed_as_name)),
            ]);
            let outputs = [
                row(Group::OutputBias, 0),
                row(Group::OutputKind, kind),
                row(Group::OutputUpos, upos),
            ];
            decision.finish_candidate(outputs, (seen as f32 + 0.5).ln());
        }
    }

    /// Weighs the proposals and keeps the likely ones.
    pub fn weigh(&self, network: &Network) -> Entry {
        let mut decision = Decision::default();
        if self.proposals.len() == 1 {
            decision.probabilities.push(1.0);
        } else {
            self.describe(&mut decision);
            network.score(&mut decision);
        }
        let readings = self.likely_readings(&decision.probabilities);
        let ending_hash = self.ending_hash(2);
        Entry {
            readings,
            form_hash: if self.form_count() >= COMMON_FORM {
                !hash(&self.key)
            } else {
                ending_hash
            },
            ending_hash,
            syllables: count_syllables(&self.key),
            is_listed: self.proposals.iter().any(Proposal::is_listed),
            is_respelt: self.proposals[decision.best()].respelling_cost > 0,
        }
    }

    /// The likeliest first, with priors that add up to 1.
    fn likely_readings(&self, probabilities: &[f32]) -> Vec<Reading> {
        let likely = probabilities.iter().filter(|&&probability| probability >= UNLIKELY).count();
        let mut order: Vec<usize> = (0..probabilities.len()).collect();
        order.sort_by(|&a, &b| probabilities[b].total_cmp(&probabilities[a]));
        order.truncate(likely.clamp(1, MOST_READINGS));
        let total: f32 = order.iter().map(|&at| probabilities[at]).sum();
        order.into_iter().map(|at| self.reading(at, probabilities[at] / total)).collect()
    }

    fn reading(&self, at: usize, prior: f32) -> Reading {
        let proposal = &self.proposals[at];
        let counts = self.lemma_counts[at];
        let is_common = counts.total >= COMMON_LEMMA;
        let mut reading = Reading::new(&proposal.lemma, proposal.morph, proposal.clitic, is_common);
        reading.prior = prior;
        if reading.is_verb() {
            reading.passivity = counts.passivity();
        }
        reading
    }
}

/// `entry` with only the reading that a file gave. Its enclitic is still taken from the entry.
pub(crate) fn with_given_reading(
    entry: &Entry,
    lexicon: &Lexicon,
    lemma: &str,
    morph: Morph,
) -> Entry {
    let lemma = fold(lemma);
    let same_lemma = entry.readings.iter().find(|reading| *reading.lemma == lemma);
    let clitic = same_lemma.unwrap_or(&entry.readings[0]).clitic;
    let proposal = Proposal { clitic, ..Proposal::new(lemma, morph) };
    let evidence = Evidence::new(lexicon, String::new(), vec![proposal], Clues::default());
    Entry { readings: vec![evidence.reading(0, 1.0)], ..*entry }
}
