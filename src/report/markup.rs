//! A document of headings and paragraphs, in Markdown, HTML, LaTeX or Word's XML.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

const STYLE: &str = include_str!("templates/page.css");
const PREAMBLE: &str = include_str!("templates/preamble.tex");
/// The members of a Word file beside its text.
const WORD_PARTS: [(&str, &str); 4] = [
    ("[Content_Types].xml", include_str!("templates/content-types.xml")),
    ("_rels/.rels", include_str!("templates/package.rels")),
    ("word/_rels/document.xml.rels", include_str!("templates/document.rels")),
    ("word/styles.xml", include_str!("templates/styles.xml")),
];

/// How an apparatus is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Markup {
    /// CommonMark.
    Markdown,
    /// A page to print.
    Html,
    /// A whole document, for XeLaTeX, LuaLaTeX or pdfLaTeX.
    Latex,
    /// The XML of a Word document, which [`Markup::file`] packs.
    Word,
}

/// Word's runs do not nest, so a change of type ends one run and begins another.
fn word_run(properties: &str) -> String {
    format!("<w:r><w:rPr>{properties}</w:rPr><w:t xml:space=\"preserve\">")
}

fn in_word_type(properties: &str, inner: &str) -> String {
    format!("</w:t></w:r>{}{inner}</w:t></w:r>{}", word_run(properties), word_run(""))
}

fn word_paragraph(style: &str, inner: &str) -> String {
    format!(
        "<w:p><w:pPr><w:pStyle w:val=\"{style}\"/></w:pPr>{}{inner}</w:t></w:r></w:p>\n",
        word_run("")
    )
}

impl Markup {
    /// The bytes of a file that holds a document as it was `written`.
    pub fn file(self, written: String) -> Vec<u8> {
        if self != Markup::Word {
            return written.into_bytes();
        }
        let packed = || -> zip::result::ZipResult<Vec<u8>> {
            let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
            for (name, content) in WORD_PARTS.into_iter().chain([("word/document.xml", &*written)])
            {
                archive.start_file(name, SimpleFileOptions::default())?;
                archive.write_all(content.as_bytes())?;
            }
            Ok(archive.finish()?.into_inner())
        };
        packed().expect("writing to memory does not fail")
    }

    /// Anyone's text, so that it stays text.
    pub(super) fn text(self, text: &str) -> String {
        let mut safe = String::new();
        for c in text.chars() {
            match (self, c) {
                (
                    _,
                    '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}',
                ) => safe.push('\u{fffd}'),
                (_, c) if c.is_control() => {
                    safe.push(if c.is_whitespace() { ' ' } else { '\u{fffd}' })
                }
                (Markup::Latex, '#' | '$' | '%' | '&' | '_' | '{' | '}') => safe.extend(['\\', c]),
                (Markup::Latex, '\\') => safe += "\\textbackslash{}",
                (Markup::Latex, '^') => safe += "\\textasciicircum{}",
                (Markup::Latex, '~') => safe += "\\textasciitilde{}",
                (Markup::Latex, '"') => safe += "\\textquotedbl{}",
                (Markup::Latex, c) => safe.push(c),
                (_, '&') => safe += "&amp;",
                (_, '<') => safe += "&lt;",
                (_, '>') => safe += "&gt;",
                (
                    Markup::Markdown,
                    '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '~' | '^' | '$' | '@',
                ) => {
                    safe.extend(['\\', c]);
                }
                (_, c) => safe.push(c),
            }
        }
        safe
    }

    /// The same, where each line of the text is a paragraph.
    pub(super) fn paragraphs(self, text: &str) -> String {
        let parting = match self {
            Markup::Markdown | Markup::Html => "<br>".to_owned(),
            Markup::Latex => "\n\n".to_owned(),
            Markup::Word => format!("</w:t></w:r></w:p>\n<w:p>{}", word_run("")),
        };
        let lines = text.lines().filter(|line| !line.trim().is_empty());
        lines.map(|line| self.text(line)).collect::<Vec<_>>().join(&parting)
    }

    /// `inner` is marked up already, as in the next ones.
    pub(super) fn bold(self, inner: &str) -> String {
        match self {
            Markup::Markdown => format!("**{inner}**"),
            Markup::Html => format!("<b>{inner}</b>"),
            Markup::Latex => format!("\\textbf{{{inner}}}"),
            Markup::Word => in_word_type("<w:b/>", inner),
        }
    }

    fn italic(self, inner: &str) -> String {
        match self {
            Markup::Markdown => format!("*{inner}*"),
            Markup::Html => format!("<i>{inner}</i>"),
            Markup::Latex => format!("\\textit{{{inner}}}"),
            Markup::Word => in_word_type("<w:i/>", inner),
        }
    }

    pub(super) fn latin(self, inner: &str) -> String {
        if self == Markup::Html {
            format!("<span lang=\"la\">{inner}</span>")
        } else {
            inner.to_owned()
        }
    }

    /// With its marked words in italics.
    pub(super) fn quotation(self, pieces: &[super::excerpt::Piece]) -> String {
        let pieces = pieces.iter().map(|piece| {
            let words = self.text(&piece.text);
            if piece.is_marked { self.italic(&words) } else { words }
        });
        self.latin(&pieces.collect::<String>())
    }

    pub(super) fn heading(self, level: usize, text: &str) -> String {
        let text = self.text(text);
        match self {
            Markup::Markdown => format!("{} {text}\n\n", "#".repeat(level)),
            Markup::Html => format!("<h{level}>{text}</h{level}>\n"),
            Markup::Latex => format!("\\{}section*{{{text}}}\n\n", "sub".repeat(level - 1)),
            Markup::Word => word_paragraph(&format!("Heading{level}"), &text),
        }
    }

    pub(super) fn paragraph(self, inner: &str) -> String {
        match self {
            Markup::Markdown | Markup::Latex => format!("{inner}\n\n"),
            Markup::Html => format!("<p>{inner}</p>\n"),
            Markup::Word => word_paragraph("Normal", inner),
        }
    }

    /// The `remarks` stand between the title and the `body`, which is marked up already.
    pub(super) fn document(self, title: &str, remarks: &[String], body: &str) -> String {
        let mut head = self.heading(1, title);
        head.extend(remarks.iter().map(|remark| self.paragraph(&self.paragraphs(remark))));
        match self {
            Markup::Markdown => format!("{}\n", (head + body).trim_end()),
            Markup::Html => format!(
                "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
                 <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
                 <title>{}</title>\n<style>\n{STYLE}</style>\n\
                 <header>\n{head}</header>\n<main>\n{body}</main>\n</html>\n",
                self.text(title)
            ),
            Markup::Latex => {
                format!("{PREAMBLE}\\begin{{document}}\n\n{head}{body}\\end{{document}}\n")
            }
            Markup::Word => format!(
                "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n<w:document \
                 xmlns:w=\"http://schemas.openxmlformats.org/wordprocessingml/2006/main\">\
                 <w:body>\n{head}{body}</w:body></w:document>\n"
            ),
        }
    }
}
