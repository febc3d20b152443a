//! Every trainer, as the program `vestigia-train`. The same data always gives the same models.

mod command;
mod descent;
mod echoes;
mod kinds;
mod latin;
mod measure;
mod rankers;
mod regression;
mod scenes;

pub use command::run;
