//! How a message names something that the user can change.
//!
//! A remedy often asks for another setting. The library knows which one, but not how its caller
//! spells it, so a message holds a [`Setting`]. It prints in plain words until a front end has
//! given its own spellings, as the command line does with its flags.

use std::fmt;
use std::sync::OnceLock;

/// Something that a message may ask the user to change or choose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    IndexFolder,
    WorkName,
    Replace,
    Target,
    Source,
    Earlier,
    Later,
    BySelection,
    Mirror,
    Port,
    AllowedHost,
    ReadOnly,
    LlmLabeller,
    Model,
    BaseUrl,
    KeyVariable,
    CacheFolder,
    Instructions,
    Limit,
    Fallback,
    BatchSize,
    Timeout,
    MaxTokens,
    Temperature,
    WordReplies,
}

/// A front end's spelling of each setting.
type Spelling = fn(Setting) -> &'static str;

static SPELLING: OnceLock<Spelling> = OnceLock::new();

impl Setting {
    /// Makes every later message spell settings so. A process has one front end: the first call wins.
    pub fn spell_with(spelling: Spelling) {
        SPELLING.get_or_init(|| spelling);
    }

    fn in_plain_words(self) -> &'static str {
        match self {
            Setting::IndexFolder => "the path of its folder",
            Setting::WorkName => "a work name of its own",
            Setting::Replace => "its text after removing the work",
            Setting::Target => "the target",
            Setting::Source => "the source",
            Setting::Earlier => "a search of earlier works",
            Setting::Later => "a search of later works",
            Setting::BySelection => "one group for each selection",
            Setting::Mirror => "the mirror",
            Setting::Port => "the port",
            Setting::AllowedHost => "the allowed hosts",
            Setting::ReadOnly => "no leave to write",
            Setting::LlmLabeller => "the LLM labeller",
            Setting::Model => "the model's name",
            Setting::BaseUrl => "the server's address",
            Setting::KeyVariable => "the key's variable",
            Setting::CacheFolder => "a folder for the cache",
            Setting::Instructions => "your own instructions",
            Setting::Limit => "the limit on passages",
            Setting::Fallback => "the built-in labeller as a fallback",
            Setting::BatchSize => "batch size",
            Setting::Timeout => "time-out",
            Setting::MaxTokens => "the limit on tokens",
            Setting::Temperature => "the temperature",
            Setting::WordReplies => "replies of words in place of trees",
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelling = SPELLING.get().copied().unwrap_or(Setting::in_plain_words);
        f.write_str(spelling(*self))
    }
}
