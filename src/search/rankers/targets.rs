//! The passages whose parallels are sought.

use crate::search::probe::Probe;
use crate::store::PassageId;

/// One query's probe, which need not be in the index, or some passages of the index.
#[derive(Clone, Copy)]
pub(crate) enum Targets<'a> {
    Probe(&'a Probe),
    Passages(&'a [PassageId]),
}
