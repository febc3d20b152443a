//! Which format a file is in.

use std::path::Path;

use super::names::stem_and_extension;
use super::reading::{Parsed, filled_lines, is_remark};
use super::{conllu, table, tess, trees};

const XML: [&str; 5] = ["<?xml", "<!DOCTYPE", "<!--", "<TEI", "<teiCorpus"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Tess,
    Plain,
    Trees,
    Json,
    Table,
    Tei,
    Conllu,
}

impl Format {
    /// What the content shows or, where it shows nothing, what the extension says.
    pub fn of(path: &Path, text: &str) -> Parsed<Format> {
        let start = text.trim_start().chars().take(14).collect::<String>().to_lowercase();
        if start.starts_with("<!doctype html") || start.starts_with("<html") {
            return Err("this is a web page; copy its Latin into a plain text file".into());
        }
        let format =
            Format::by_content(text).or_else(|| Format::by_extension(&stem_and_extension(path).1));
        Ok(format.unwrap_or(Format::Plain))
    }

    pub fn by_extension(extension: &str) -> Option<Format> {
        Some(match extension {
            "tess" => Format::Tess,
            "txt" | "text" => Format::Plain,
            "sexpr" => Format::Trees,
            "json" | "jsonl" | "ndjson" => Format::Json,
            "csv" | "tsv" => Format::Table,
            "xml" | "tei" => Format::Tei,
            "conllu" | "conll" => Format::Conllu,
            _ => return None,
        })
    }

    pub fn by_content(text: &str) -> Option<Format> {
        let head: Vec<&str> = filled_lines(text).map(|(_, line)| line).take(40).collect();
        let opening: String = head
            .iter()
            .filter(|line| !is_remark(line))
            .flat_map(|line| line.chars())
            .filter(|c| !c.is_whitespace())
            .take(3)
            .collect();
        let tagged = head.iter().filter(|line| tess::starts_with_tag(line)).count();
        let first_row = head.iter().find(|line| !line.starts_with('#'));
        if opening.starts_with("{\"") || opening == "[{\"" {
            Some(Format::Json)
        } else if XML.iter().any(|start| text.trim_start().starts_with(start)) {
            Some(Format::Tei)
        } else if first_row.is_some_and(|line| conllu::is_row(line)) {
            Some(Format::Conllu)
        } else if head.iter().take(5).any(|line| trees::starts_tree(line)) {
            Some(Format::Trees)
        } else if tagged > 0 && tagged * 2 >= head.len() {
            Some(Format::Tess)
        } else {
            table::has_header(text).then_some(Format::Table)
        }
    }
}
