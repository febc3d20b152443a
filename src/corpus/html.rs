//! Saved web pages, laid out in lines much as a browser would show them.
//!
//! Pages seldom close all their elements, so no tree is built. A stack of the open elements says
//! whether the text at hand is hidden, a heading or a link, and a closing tag closes everything
//! that was opened since its own opening tag.
//!
//! Scripts, styles, menus, footers, notes, hidden elements and lines made only of links are left
//! out. If the page marks a `<main>` part, only that is read.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::page::{Page, is_number};
use super::plain::is_latin;
use super::reading::LineCounter;
use super::xml::among;

/// Elements that hold no part of the text.
const HIDDEN: &str = "aside audio button canvas del dialog figcaption footer iframe label map menu \
    nav noembed noframes noscript object rt script select style svg template textarea title video";
/// Classes, identifiers and roles that sites give to such elements.
const HIDDEN_NAMES: &str = "banner breadcrumb breadcrumbs catlinks complementary contentinfo \
    doc-endnotes doc-footnote doc-noteref fnanchor footer footnote footnote-ref footnotes menu \
    mw-editsection nav navbar navigation noprint pagenum pg-boilerplate printfooter reference \
    references search sidebar sitesub toc ws-noexport";
/// Elements with a blank line above and below.
const PARAGRAPHS: &str =
    "article blockquote dl h1 h2 h3 h4 h5 h6 hr main ol p pre section table ul";
/// Elements on lines of their own.
const LINES: &str = "address caption center dd div dt figure header li tr";
/// Elements that have no closing tag.
const VOID: &str = "area base br col embed hr img input link meta param source track wbr";
/// Elements that end where the next of their kind begins.
const SELF_ENDING: &str = "a dd dt li p td th tr";
/// Elements nested deeper are pages' unclosed `<font>`s, and are not kept track of.
const MAX_OPEN: usize = 256;
/// A heading that runs on for more lines was left unclosed, and the rest of it is text.
const MOST_LINES_IN_A_HEADING: usize = 3;

/// Whether a text opens as a web page does, after any comments and declarations.
pub(super) fn is_page(text: &str) -> bool {
    let mut rest = text.trim_start();
    while rest.starts_with("<!--") || rest.starts_with("<?") {
        let end = if rest.starts_with("<?") { ">" } else { "-->" };
        rest = rest.split_once(end).map_or("", |(_, after)| after.trim_start());
    }
    let opening = rest.chars().take(14).collect::<String>().to_lowercase();
    ["<!doctype html", "<html", "<head>", "<meta "].iter().any(|start| opening.starts_with(start))
}

/// What an element makes of the text inside it, with all that it inherits.
#[derive(Clone, Copy, Default)]
struct Style {
    is_hidden: bool,
    is_heading: bool,
    is_link: bool,
    is_raised: bool,
    is_preformatted: bool,
    is_main: bool,
}

/// What the line at hand is made of.
#[derive(Default)]
struct LineContent {
    has_heading: bool,
    has_link: bool,
    has_text: bool,
}

#[derive(Default)]
struct Layout {
    page: Page,
    /// The names and styles of the open elements.
    open: Vec<(String, Style)>,
    line: LineContent,
    /// The address of the link last opened.
    address: String,
    title: Page,
    has_headings: bool,
    /// How many lines the heading last opened has had.
    heading_lines: usize,
    /// Whether the page marks its main content, in which case nothing else is read.
    has_main: bool,
}

pub(super) fn read(text: &str) -> Page {
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut lines = LineCounter::new(text.as_bytes());
    let mut offset = 0;
    let mut layout = Layout::default();
    for Ok(token) in Tokenizer::new_with_emitter(text, emitter) {
        match token {
            Token::StartTag(tag) => layout.open(&tag),
            Token::EndTag(tag) => layout.close(&String::from_utf8_lossy(&tag.name)),
            Token::String(piece) => {
                offset = piece.span.start.max(offset);
                let piece = String::from_utf8_lossy(&piece.value);
                for (line, part) in (lines.line_at(offset)..).zip(piece.split_inclusive('\n')) {
                    layout.text(part, line);
                }
            }
            _ => {}
        }
    }
    layout.finish()
}

fn attribute(tag: &StartTag<usize>, name: &str) -> Option<String> {
    let value = tag.attributes.get(name.as_bytes())?;
    Some(String::from_utf8_lossy(value).to_lowercase())
}

/// An element's classes, identifier and role.
fn names_of(tag: &StartTag<usize>) -> String {
    ["class", "id", "role"].map(|name| attribute(tag, name).unwrap_or_default()).join(" ")
}

fn is_hidden(name: &str, tag: &StartTag<usize>) -> bool {
    let style = attribute(tag, "style").unwrap_or_default().replace(' ', "");
    let is_marked = names_of(tag).split_whitespace().any(|name| among(HIDDEN_NAMES, name))
        || attribute(tag, "hidden").is_some()
        || style.contains("display:none");
    among(HIDDEN, name) || is_marked && !among("html body", name)
}

impl Layout {
    fn style(&self) -> Style {
        self.open.last().map(|&(_, style)| style).unwrap_or_default()
    }

    fn open(&mut self, tag: &StartTag<usize>) {
        let name = String::from_utf8_lossy(&tag.name).into_owned();
        self.close_implied(&name);
        let mut style = self.style();
        style.is_hidden |= is_hidden(&name, tag);
        if !style.is_hidden {
            self.part_at(&name);
        }
        if among(VOID, &name) || tag.self_closing || self.open.len() >= MAX_OPEN {
            return;
        }
        let names = names_of(tag);
        if among("h1 h2 h3 h4 h5 h6", &name) || among(&names, "pagehead") {
            style.is_heading = true;
            self.heading_lines = 0;
        }
        style.is_raised |= name == "sup";
        style.is_preformatted |= name == "pre";
        if name == "a"
            && let Some(address) = attribute(tag, "href")
        {
            // A heading may be both a target and a link back to the top.
            style.is_link = attribute(tag, "name").is_none();
            self.address = address;
        }
        if name == "main" || attribute(tag, "role").is_some_and(|role| role == "main") {
            style.is_main = true;
            if !std::mem::replace(&mut self.has_main, true) {
                self.page = Page::default();
                self.has_headings = false;
            }
        }
        self.open.push((name, style));
    }

    /// Closes what cannot go on into an element of this name.
    fn close_implied(&mut self, name: &str) {
        if among(PARAGRAPHS, name) || among(LINES, name) {
            self.close_within_container("p");
        }
        if among(SELF_ENDING, name) {
            self.close_within_container(name);
        }
    }

    /// A list or a table inside an item or a cell does not end it.
    fn close_within_container(&mut self, name: &str) {
        let mut open = self.open.iter().rev().map(|(open, _)| open);
        if open
            .find(|open| *open == name || among("dl ol table ul", open))
            .is_some_and(|it| it == name)
        {
            self.close(name);
        }
    }

    fn close(&mut self, name: &str) {
        let Some(at) = self.open.iter().rposition(|(open, _)| open == name) else {
            // Browsers take a stray `</p>` or `</br>` for a break too.
            if among("p br", name) && !self.style().is_hidden {
                self.part_at(name);
            }
            return;
        };
        // Nor does a block end with the type that it was begun in: `<b><p>…</b>…</p>`.
        let is_inline = among("a b big em font i small span strong u", name);
        let holds_block =
            self.open[at..].iter().any(|(open, _)| among(PARAGRAPHS, open) || among(LINES, open));
        if is_inline && holds_block && !self.open[at].1.is_hidden {
            self.open.remove(at);
            for (_, style) in &mut self.open[at..] {
                style.is_link &= name != "a";
            }
            return;
        }
        if !self.open[at].1.is_hidden {
            self.part_at(name);
        }
        self.open.truncate(at);
    }

    /// Makes the break that stands at either end of an element.
    fn part_at(&mut self, name: &str) {
        if among("td th", name) {
            self.page.end_cell();
        } else if name == "br" {
            self.settle_line();
            self.page.break_line();
        } else if among(PARAGRAPHS, name) {
            self.settle_line();
            self.page.end_paragraph();
        } else if among(LINES, name) {
            self.settle_line();
            self.page.end_line();
        }
    }

    /// A line of nothing but links is a way through the site.
    fn settle_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        if line.has_heading && !line.has_text {
            self.has_headings = true;
            self.heading_lines += 1;
            self.page.mark_heading();
        } else if line.has_link && !line.has_text {
            self.page.drop_line();
        }
    }

    /// `text` ends at the end of a line of the file, or before.
    fn text(&mut self, text: &str, source_line: usize) {
        let style = self.style();
        if self.open.last().is_some_and(|(name, _)| name == "title")
            && !self.open.iter().any(|(name, _)| name == "svg")
        {
            self.title.source_line = source_line;
            self.title.push_flowing(text);
        }
        let is_glued = self.address.contains('#') && is_number(text) && self.page.is_after_word();
        if style.is_link && (style.is_raised || is_glued) {
            return;
        }
        if style.is_hidden || self.has_main && !style.is_main {
            let is_title = self.open.last().is_some_and(|(name, _)| name == "title");
            if self.page.latin_aside.is_none()
                && !is_title
                && text.split_whitespace().count() > 3
                && is_latin(text)
            {
                self.page.latin_aside = Some(source_line);
            }
            return;
        }
        if text.contains(char::is_alphanumeric) {
            // Some sites link each word to its entry in a dictionary.
            let is_looked_up =
                style.is_link && self.address.contains(&format!("={}", text.trim().to_lowercase()));
            if style.is_heading && self.heading_lines < MOST_LINES_IN_A_HEADING {
                self.line.has_heading = true;
            } else if style.is_link && !(is_looked_up && text.contains(char::is_alphabetic)) {
                self.line.has_link = true;
            } else {
                self.line.has_text = true;
            }
        }
        self.page.source_line = source_line;
        if style.is_preformatted {
            self.page.push_exact(text.trim_end_matches('\n'));
            if text.ends_with('\n') {
                self.part_at("br");
            }
        } else if is_number(text) {
            self.page.push_number(text);
        } else {
            self.page.push_flowing(text);
        }
    }

    /// The title stands in for headings where there are none, since it may give the book's number.
    fn finish(mut self) -> Page {
        self.settle_line();
        let mut page = if self.has_headings { Page::default() } else { self.title };
        page.mark_heading();
        page.append(self.page);
        page
    }
}
