//! All that the user can choose about the LLM labeller.

use std::path::PathBuf;
use std::time::Duration;

/// What the model is asked to write.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum ReplyForm {
    /// Each passage's tree, as in the paper.
    #[default]
    Trees,
    /// A clause number and a label for each word, from which we build the tree.
    Words,
}

/// The model, the server, the prompt, and how hard to press them.
pub(crate) struct Settings {
    pub model: String,
    pub base_url: String,
    /// The environment variable that has the key, if not the server's usual one.
    pub key_variable: Option<String>,
    pub fewshot: Option<PathBuf>,
    pub instructions: Option<PathBuf>,
    /// The folder of kept answers, if not the one in the user's data folder.
    pub cache: Option<PathBuf>,
    pub batch_size: usize,
    pub concurrency: usize,
    pub timeout: Duration,
    /// How often a request is sent again after a fault of the service or the network.
    pub retries: u32,
    pub max_tokens: Option<u32>,
    pub reasoning_effort: Option<String>,
    /// None leaves it to the server: OpenAI's reasoning models refuse any but their own.
    pub temperature: Option<f64>,
    pub reply_form: ReplyForm,
    /// Whether the built-in labeller fills in what the model cannot label.
    pub fallback: bool,
}
