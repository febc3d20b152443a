//! Which format a file is in.

use std::path::Path;

use super::names::stem_and_extension;
use super::reading::{Parsed, RawText, filled_lines, is_remark};
use super::{conllu, html, pedecerto, table, tei, tess, treebank, trees, xml};

const XML: [&str; 7] =
    ["<?xml", "<!DOCTYPE", "<!--", "<TEI", "<teiCorpus", "<document>", "<treebank"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Tess,
    Plain,
    Trees,
    Json,
    Table,
    Xml,
    Html,
    Conllu,
}

impl Format {
    /// What the content shows or, where it shows nothing, what the extension says.
    pub fn of(path: &Path, text: &str) -> Format {
        let named = Format::by_extension(&stem_and_extension(path).1);
        // A part of a page has no opening of its own, and its first tag may look like another format's.
        if named == Some(Format::Html) && !text.contains("<TEI") {
            let has_tags = text.contains("</") || text.contains("<br") || text.contains("<BR");
            if has_tags || html::is_page(text) {
                return Format::Html;
            }
        }
        let named = named.filter(|&format| format != Format::Html);
        Format::by_content(text).or(named).unwrap_or(Format::Plain)
    }

    pub fn by_extension(extension: &str) -> Option<Format> {
        Some(match extension {
            "tess" => Format::Tess,
            "txt" | "text" | "docx" | "odt" => Format::Plain,
            "sexpr" => Format::Trees,
            "json" | "jsonl" | "ndjson" => Format::Json,
            "csv" | "tsv" => Format::Table,
            "xml" | "tei" => Format::Xml,
            "html" | "htm" | "xhtml" => Format::Html,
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
        } else if html::is_page(text) {
            Some(Format::Html)
        } else if XML.iter().any(|start| text.trim_start().starts_with(start)) {
            Some(Format::Xml)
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

pub(super) fn is_latex(text: &str) -> bool {
    const COMMANDS: [&str; 5] = ["documentclass", "begin{", "beginnumbering", "pstart", "section{"];
    let commands = filled_lines(text).filter_map(|(_, line)| line.strip_prefix('\\'));
    commands.into_iter().any(|command| COMMANDS.iter().any(|it| command.starts_with(it)))
}

/// Reads the kind of XML that its root names.
pub(super) fn read_xml(text: &str) -> Parsed<RawText> {
    let document = xml::parse(text)?;
    for root in document.elements() {
        match root.name.as_str() {
            "treebank" => return treebank::read(root),
            "document" if root.find("line").is_some() => return pedecerto::read(root),
            name if tei::ROOTS.contains(&name) => return tei::read(&document),
            _ => {}
        }
    }
    Err("this XML is not TEI, Pedecerto's or a Perseus treebank; save the Latin as text".into())
}
