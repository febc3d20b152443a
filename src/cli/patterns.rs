//! `vestigia patterns`.

use super::console::Console;
use crate::{Error, Result};

/// Not built yet
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::request("not built yet"))
}
