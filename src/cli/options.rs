//! Options that several commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::{Era, Index, Rank, Result, Search, Shared, Weights};

const INDEX_VARIABLE: &str = "VESTIGIA_INDEX";
const DEFAULT_INDEX: &str = "index";

/// The index of a command that names none.
pub(super) fn default_index() -> PathBuf {
    std::env::var_os(INDEX_VARIABLE).map_or(DEFAULT_INDEX.into(), PathBuf::from)
}

#[derive(clap::Args)]
pub(super) struct IndexArgs {
    /// The folder of the index
    #[arg(long = "index", value_name = "DIR", env = INDEX_VARIABLE, default_value = DEFAULT_INDEX)]
    pub folder: PathBuf,
}

impl IndexArgs {
    pub fn open(&self) -> Result<Index> {
        crate::ingest::catch_up(&self.folder, &super::console::Console::new())?;
        Index::open(&self.folder)
    }
}

/// The two texts of a comparison.
#[derive(clap::Args)]
pub(super) struct SidesArgs {
    /// The later text, which alludes; may be repeated
    #[arg(long, value_name = "SEL", required = true)]
    pub target: Vec<String>,
    /// The earlier text; may be repeated
    #[arg(long, value_name = "SEL", required = true)]
    pub source: Vec<String>,
}

fn rank_help(rank: Rank) -> &'static str {
    match rank {
        Rank::Grammar => "The paper's score: the same narrative structure",
        Rank::Shape => "The same build: labels, order and morphology, but never the words",
        Rank::Hybrid => "Allusions: shape, lemmas, sound, meaning and neighbouring lines",
        Rank::Event => "The same event: one kind of action, with like things in like roles",
    }
}

fn rank_values() -> [PossibleValue; Rank::ALL.len()] {
    Rank::ALL.map(|rank| PossibleValue::new(rank.name()).help(rank_help(rank)))
}

/// Reads `--rank`.
pub(super) fn rank_parser() -> impl TypedValueParser<Value = Rank> {
    PossibleValuesParser::new(rank_values()).try_map(|name| name.parse::<Rank>())
}

/// What `--rank` may say where it names one way to score.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ranking {
    One(Rank),
    /// Only `query` takes this.
    All,
}

/// Reads `query`'s `--rank`.
pub(super) fn ranking_parser() -> impl TypedValueParser<Value = Ranking> {
    let all = PossibleValue::new("all").help(
        "The best few under four headings: shared words, same event, build and story grammar",
    );
    PossibleValuesParser::new(rank_values().into_iter().chain([all])).try_map(|name| match &*name {
        "all" => Ok(Ranking::All),
        name => name.parse().map(Ranking::One),
    })
}

/// Reads a count from 1 to `most`.
pub(super) fn count_parser(most: usize) -> impl TypedValueParser<Value = usize> {
    clap::builder::RangedU64ValueParser::<usize>::new().range(1..=most as u64)
}

/// Where to search.
#[derive(clap::Args)]
pub(super) struct ScopeArgs {
    /// Search only here: WORK, WORK:1, WORK:1.1-1.50, a glob, @verse, @epic or @50BC-14; may be
    /// repeated
    #[arg(long = "in", value_name = "SEL")]
    within: Vec<String>,
    /// Do not search here; may be repeated
    #[arg(long, value_name = "SEL")]
    not_in: Vec<String>,
    /// Search only other works that may be earlier than the line's own
    #[arg(long)]
    earlier: bool,
    /// Search only other works that may be later
    #[arg(long, conflicts_with = "earlier")]
    later: bool,
    /// Words, "phrases", prefix*, lemma:WORD or ROLE:WORD, joined by AND, OR, NOT (or -) and brackets
    #[arg(long, value_name = "QUERY", allow_hyphen_values = true)]
    filter: Option<String>,
}

impl ScopeArgs {
    /// `base` with each option that was given in place of its own.
    pub fn over(self, base: Search) -> Search {
        let era = self.earlier.then_some(Era::Earlier).or(self.later.then_some(Era::Later));
        Search {
            within: given_or(self.within, base.within),
            without: given_or(self.not_in, base.without),
            era: era.or(base.era),
            filter: self.filter.or(base.filter),
            ..base
        }
    }
}

/// How to score, and which passages may be returned.
#[derive(clap::Args)]
pub(super) struct SearchArgs {
    /// How to score parallels [default: hybrid, or grammar for --weights]
    #[arg(long, value_parser = rank_parser().map(Ranking::One))]
    pub rank: Option<Ranking>,
    /// The grammar ranker's weights for nodes, edges and paths [default: 1,1,1]
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    pub weights: Option<Weights>,
    #[command(flatten)]
    scope: ScopeArgs,
    /// How many content lemmas a parallel may share; 0..0 finds those with none
    #[arg(long, value_name = "MIN..MAX")]
    shared: Option<Shared>,
    /// Leave out lower scores
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true)]
    pub min_score: Option<f64>,
}

impl SearchArgs {
    /// A flag that was given, and that only a search for single lines takes.
    pub fn flag_for_lines(&self) -> Option<&'static str> {
        let rank = self.rank.map(|_| "--rank");
        rank.or(self.weights.map(|_| "--weights")).or(self.shared.map(|_| "--shared"))
    }

    /// `base` with each option that was given in place of its own.
    pub fn over(self, base: Search) -> Search {
        let same_rank = self.rank.is_none_or(|rank| rank == Ranking::One(base.rank));
        Search {
            rank: match self.rank {
                Some(Ranking::One(rank)) => rank,
                Some(Ranking::All) | None => base.rank,
            },
            // Saved weights belong to the saved ranker.
            weights: self.weights.unwrap_or(if same_rank {
                base.weights
            } else {
                Weights::default()
            }),
            shared: self.shared.or(base.shared),
            min_score: self.min_score.or(base.min_score),
            ..self.scope.over(base)
        }
    }
}

fn given_or(given: Vec<String>, base: Vec<String>) -> Vec<String> {
    if given.is_empty() { base } else { given }
}
