//! `vestigia completions`.

use clap::CommandFactory;

use super::console::Console;
use super::output::Output;
use crate::Result;

/// Print a script that completes commands and options in your shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  vestigia completions bash > ~/.local/share/bash-completion/completions/vestigia"
)]
pub(super) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub(super) fn run(args: Args, _console: &Console) -> Result<()> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Cli::command(), "vestigia", &mut script);
    let mut out = Output::open(None)?;
    out.line(String::from_utf8_lossy(&script).trim_end())?;
    out.finish()
}
