//! Finds lines of Latin that are built alike, whether or not they share a word.

#![warn(missing_docs)]

pub mod cli;
mod corpus;
mod csv_out;
mod error;
mod features;
mod fetch;
pub mod grammar;
mod label;
mod latin;
mod progress;

pub use error::{Error, Result};
