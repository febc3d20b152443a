//! The options that choose and configure a labeller.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::NonEmptyStringValueParser;
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches, value_parser};

use super::console::Console;
use super::options::count_parser;
use super::output::{Output, printable};
use crate::Result;
use crate::corpus::Document;
use crate::label::Labeller;
use crate::label::builtin::Builtin;
#[cfg(feature = "network")]
use crate::label::llm::{Llm, ReplyForm, Settings};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum LabellerKind {
    /// The models inside this program: Latin only, no network
    Builtin,
    /// A language model, through an OpenAI-compatible API
    Llm,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Fallback {
    Builtin,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ReplyArg {
    /// Each passage's whole tree, as in the paper
    Trees,
    /// A label and a clause number for each word: a short prompt, for small local models
    Words,
}

fn parse_temperature(text: &str) -> Result<f64, &'static str> {
    let temperature = text.parse().ok().filter(|number| (0.0..=2.0).contains(number));
    // `-0` and `0` must not have a cache each.
    temperature.map(f64::abs).ok_or("give a number from 0 to 2")
}

#[derive(Args)]
struct LabellerChoice {
    /// What gives the passages their trees [default: builtin]
    #[arg(long, value_enum)]
    labeller: Option<LabellerKind>,
}

#[derive(Args)]
#[command(next_help_heading = "With --labeller llm ")]
struct LlmArgs {
    /// The model's name on the server, such as gpt-6.1-sol
    #[arg(long, required_if_eq("labeller", "llm"), value_parser = NonEmptyStringValueParser::new())]
    model: Option<String>,
    /// The API's address, such as http://localhost:11434/v1 for Ollama
    #[arg(long, value_name = "URL", env = "OPENAI_BASE_URL", hide_env_values = true)]
    #[arg(default_value = "https://api.openai.com/v1")]
    base_url: String,
    /// The environment variable that holds this server's key [default: the service's usual one, such
    /// as OPENAI_API_KEY for OpenAI and OPENAI_BASE_URL; other servers get no key]
    // Never the key itself: other users can read a process's arguments.
    #[arg(long, value_name = "NAME")]
    api_key_env: Option<String>,
    /// Examples in place of the bundled ones: a tree a line, alone or after its text
    #[arg(long, value_name = "FILE")]
    fewshot: Option<PathBuf>,
    /// Your own refinements, added to the prompt
    #[arg(long, value_name = "FILE")]
    instructions: Option<PathBuf>,
    /// Show the prompt, and the requests and tokens to expect; send nothing
    #[arg(long)]
    dry_run: bool,
    /// Take only the first N passages, as a trial
    #[arg(long, value_name = "N", value_parser = count_parser(u32::MAX as usize))]
    limit: Option<usize>,
    /// Fill in the passages that the model fails to label
    #[arg(long, value_enum, value_name = "LABELLER")]
    fallback: Option<Fallback>,
    /// The most passages in one request
    #[arg(long, value_name = "N", default_value = "20", value_parser = count_parser(1000))]
    batch_size: usize,
    /// The most requests in flight at once
    #[arg(long, value_name = "N", default_value = "4", value_parser = count_parser(256))]
    concurrency: usize,
    /// How long to wait for one reply
    #[arg(long, value_name = "SECONDS", default_value = "600")]
    #[arg(value_parser = value_parser!(u64).range(1..=86_400))]
    timeout: u64,
    /// How often to resend a request after a time-out, a rate limit or a server's fault
    #[arg(long, value_name = "N", default_value = "5")]
    retries: u32,
    /// The most tokens in one reply, reasoning included [default: by the model]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    max_tokens: Option<u32>,
    /// How long a reasoning model thinks, such as low or high [default: the model's own]
    #[arg(long, value_name = "LEVEL")]
    reasoning_effort: Option<String>,
    /// How freely the model chooses, from 0 (least) to 2 [default: the server's own]
    #[arg(long, value_name = "T", value_parser = parse_temperature)]
    temperature: Option<f64>,
    /// What the model writes
    #[arg(long, value_enum, value_name = "FORM", default_value = "trees")]
    reply: ReplyArg,
    /// Where answers are kept [default: vestigia/llm-cache in your data folder]
    #[arg(long, value_name = "DIR", env = "VESTIGIA_LLM_CACHE")]
    cache: Option<PathBuf>,
}

/// Parsed by hand because clap cannot make one flag require a certain value of another.
/// `OWN_DRY_RUN` is for a command whose `--dry-run` has a meaning without the LLM.
pub(super) struct LabellerArgs<const OWN_DRY_RUN: bool = false> {
    kind: Option<LabellerKind>,
    llm: LlmArgs,
}

impl<const OWN_DRY_RUN: bool> Args for LabellerArgs<OWN_DRY_RUN> {
    fn augment_args(command: Command) -> Command {
        let command =
            LlmArgs::augment_args(LabellerChoice::augment_args(command)).next_help_heading(None);
        if !OWN_DRY_RUN {
            return command;
        }
        let help = "Show how the files are read, and write nothing. With --labeller llm, show the \
                    prompt, and the requests and tokens to expect";
        command.mut_arg("dry_run", |flag| flag.help(help).help_heading(None))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const OWN_DRY_RUN: bool> FromArgMatches for LabellerArgs<OWN_DRY_RUN> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let kind = LabellerChoice::from_arg_matches(matches)?.labeller;
        let flags = LlmArgs::augment_args(Command::new("llm"));
        let typed = flags.get_arguments().find(|flag| {
            matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine)
                && !(OWN_DRY_RUN && flag.get_id() == "dry_run")
        });
        if let Some(flag) = typed.filter(|_| kind != Some(LabellerKind::Llm)) {
            let message = format!("--{} needs --labeller llm", flag.get_long().unwrap_or_default());
            return Err(clap::Error::raw(ErrorKind::MissingRequiredArgument, message));
        }
        Ok(LabellerArgs { kind, llm: LlmArgs::from_arg_matches(matches)? })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl<const OWN_DRY_RUN: bool> LabellerArgs<OWN_DRY_RUN> {
    /// Whether the user named a labeller, rather than leaving the default.
    pub fn is_explicit(&self) -> bool {
        self.kind.is_some()
    }

    pub fn build(&self) -> Result<Box<dyn Labeller>> {
        Ok(match self.kind {
            Some(LabellerKind::Llm) => self.llm.labeller()?,
            Some(LabellerKind::Builtin) | None => Box::new(Builtin),
        })
    }

    pub fn is_llm(&self) -> bool {
        self.kind == Some(LabellerKind::Llm)
    }

    pub fn is_dry_run(&self) -> bool {
        self.llm.dry_run
    }

    /// How many passages of the whole run `--limit` allows.
    pub fn limit(&self) -> Option<usize> {
        self.llm.limit
    }

    /// Under `--limit`, keeps the run's first passages and drops the documents left without any.
    pub fn truncate(&self, documents: &mut Vec<Document>) {
        let Some(mut left) = self.limit() else { return };
        documents.retain_mut(|document| {
            document.passages.truncate(left);
            left -= document.passages.len();
            !document.passages.is_empty()
        });
    }

    /// Under `--dry-run`, prints what labelling `documents` would ask for and returns true.
    pub fn dry_run(
        &self,
        documents: &mut dyn Iterator<Item = Document>,
        console: &Console,
    ) -> Result<bool> {
        if self.llm.dry_run {
            let plan = self.llm.plan(documents, console)?;
            console.finish();
            let mut out = Output::open(None)?;
            plan.lines().try_for_each(|line| out.line(printable(line)))?;
            out.finish()?;
        }
        Ok(self.llm.dry_run)
    }
}

#[cfg(not(feature = "network"))]
impl LlmArgs {
    const NO_NETWORK: &str = "this build has no LLM labeller; build it with the feature `network`";

    fn labeller(&self) -> Result<Box<dyn Labeller>> {
        Err(crate::Error::Usage(Self::NO_NETWORK.into()))
    }

    fn plan(&self, _: &mut dyn Iterator<Item = Document>, _: &Console) -> Result<String> {
        Err(crate::Error::Usage(Self::NO_NETWORK.into()))
    }
}

#[cfg(feature = "network")]
impl LlmArgs {
    fn labeller(&self) -> Result<Box<dyn Labeller>> {
        Ok(Box::new(self.build()?))
    }

    fn plan(
        &self,
        documents: &mut dyn Iterator<Item = Document>,
        console: &Console,
    ) -> Result<String> {
        Ok(self.build()?.plan(documents, console)?.to_string())
    }

    fn build(&self) -> Result<Llm> {
        Llm::new(Settings {
            model: self.model.clone().unwrap_or_default(),
            base_url: self.base_url.clone(),
            key_variable: self.api_key_env.clone(),
            fewshot: self.fewshot.clone(),
            instructions: self.instructions.clone(),
            cache: self.cache.clone(),
            batch_size: self.batch_size,
            concurrency: self.concurrency,
            timeout: Duration::from_secs(self.timeout),
            retries: self.retries,
            max_tokens: self.max_tokens,
            reasoning_effort: self.reasoning_effort.clone(),
            temperature: self.temperature,
            reply_form: match self.reply {
                ReplyArg::Trees => ReplyForm::Trees,
                ReplyArg::Words => ReplyForm::Words,
            },
            fallback: self.fallback.is_some(),
        })
    }
}
