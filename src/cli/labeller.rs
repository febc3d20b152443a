//! The options that choose and configure a labeller.

use crate::Result;
use crate::corpus::Document;
use crate::label::Labeller;
use crate::label::builtin::Builtin;

use super::console::Console;

#[derive(clap::Args)]
pub(super) struct LabellerArgs {}

impl LabellerArgs {
    /// Whether the user named a labeller, rather than leaving the default.
    pub fn is_explicit(&self) -> bool {
        false
    }

    pub fn build(&self) -> Result<Box<dyn Labeller>> {
        Ok(Box::new(Builtin))
    }

    /// Under `--dry-run`, prints what labelling `documents` would ask for and returns true.
    pub fn dry_run(
        &self,
        _documents: &mut dyn Iterator<Item = Document>,
        _console: &Console,
    ) -> Result<bool> {
        Ok(false)
    }
}
