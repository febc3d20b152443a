//! Options that several commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::search::request::{self, Key, Options, Takes};
use crate::{Error, Index, Rank, Result};
use clap::{Arg, ArgAction, ArgMatches, Command};
use std::marker::PhantomData;

const INDEX_VARIABLE: &str = "VESTIGIA_INDEX";
const DEFAULT_INDEX: &str = "index";

/// The index of a command that names none.
pub(crate) fn default_index() -> PathBuf {
    std::env::var_os(INDEX_VARIABLE).map_or(DEFAULT_INDEX.into(), PathBuf::from)
}

#[derive(clap::Args)]
pub(crate) struct IndexArgs {
    /// The folder of the index
    #[arg(long = "index", value_name = "DIR", env = INDEX_VARIABLE, default_value = DEFAULT_INDEX)]
    pub folder: PathBuf,
}

impl IndexArgs {
    pub fn open(&self) -> Result<Index> {
        Index::open_with_progress(&self.folder, &super::console::Console::new())
    }
}

/// The two texts of a comparison.
#[derive(clap::Args)]
pub(crate) struct SidesArgs {
    /// The later text, which alludes; may be repeated
    #[arg(long, value_name = "SEL", required = true)]
    pub target: Vec<String>,
    /// The earlier text; may be repeated
    #[arg(long, value_name = "SEL", required = true)]
    pub source: Vec<String>,
}

fn choices_of(key: &Key) -> PossibleValuesParser {
    key.choices.iter().map(|&(name, help)| PossibleValue::new(name).help(help)).into()
}

/// Reads the name of a ranker.
pub(crate) fn rank_parser() -> impl TypedValueParser<Value = Rank> {
    choices_of(&request::RANK).try_map(|name| name.parse::<Rank>())
}

/// Reads a count from 1 to `most`.
pub(crate) fn count_parser(most: usize) -> impl TypedValueParser<Value = usize> {
    clap::builder::RangedU64ValueParser::<usize>::new().range(1..=most as u64)
}

/// A command that searches.
pub(crate) trait Job {
    const KEYS: &'static [Key];
}

/// A flag for each of a job's keys.
pub(crate) struct SearchArgs<J>(Vec<(&'static Key, String)>, PhantomData<J>);

/// Such as `--min-score`.
pub(crate) fn flag_of(name: &str) -> String {
    format!("{}{}", if name.len() == 1 { "-" } else { "--" }, name.replace('_', "-"))
}

fn argument(key: &Key) -> Arg {
    let argument = Arg::new(key.name).help(key.help);
    let argument = match key.name.parse::<char>() {
        Ok(letter) => argument.short(letter),
        Err(_) => argument.long(key.name.replace('_', "-")),
    };
    let argument = match key.takes {
        Takes::Switch => return argument.action(ArgAction::SetTrue),
        Takes::One(value) => argument.value_name(value),
        Takes::Many(value) => argument.value_name(value).action(ArgAction::Append),
    };
    match (key.choices, key.takes) {
        ([], Takes::One(_)) => argument.allow_hyphen_values(true),
        ([], _) => argument,
        (_, Takes::One(_)) => argument.value_parser(choices_of(key)),
        _ => argument.value_parser(choices_of(key)).value_delimiter(','),
    }
}

impl<J: Job> clap::Args for SearchArgs<J> {
    fn augment_args(command: Command) -> Command {
        command.args(J::KEYS.iter().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<J: Job> clap::FromArgMatches for SearchArgs<J> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for key in J::KEYS {
            let values = matches.get_raw(key.name).into_iter().flatten();
            given.extend(values.map(|value| (key, value.to_string_lossy().into_owned())));
        }
        Ok(SearchArgs(given, PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl<J> SearchArgs<J> {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        for (key, value) in &self.0 {
            options.add(key, value).map_err(|error| match error {
                Error::Usage(cause) => Error::Usage(format!("{}: {cause}", flag_of(key.name))),
                other => other,
            })?;
        }
        Ok(options)
    }
}
