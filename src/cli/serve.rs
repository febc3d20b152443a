//! `vestigia serve`.

use super::console::Console;
use crate::{Error, Result};

/// Not built yet
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _console: &Console) -> Result<()> {
    Err(Error::request("not built yet"))
}

/// Where to listen.
#[derive(clap::Args)]
pub(super) struct AddressArgs {}

/// Serves an open index until the process is stopped.
pub(super) fn serve(
    _index: crate::Index,
    _address: &AddressArgs,
    _console: &Console,
) -> Result<()> {
    Err(Error::request("not built yet"))
}
