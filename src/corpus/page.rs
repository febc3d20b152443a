//! A web page or a word processor's document, laid out as the lines of a plain text.

use super::reading::RawText;

/// A heading with more characters than this is text that was set in large type.
const LONGEST_HEADING: usize = 100;

#[derive(Default)]
pub(super) struct Page {
    /// Each with the line of the file on which it starts.
    lines: Vec<(String, usize)>,
    current: String,
    /// The line of the file that is being read.
    pub source_line: usize,
    /// That on which the current line started.
    first_source_line: usize,
    /// Whether a number that is set apart was added last.
    after_number: bool,
    /// The first line on which Latin stands beside the text, as in a note.
    pub latin_aside: Option<usize>,
}

impl Page {
    /// Adds text in which any run of white space stands for one space.
    pub fn push_flowing(&mut self, text: &str) {
        for c in text.chars() {
            if !c.is_ascii_whitespace() {
                self.push_char(c);
            } else if !self.current.is_empty() && !self.current.ends_with([' ', '\t']) {
                self.current.push(' ');
            }
        }
    }

    /// Adds text whose spaces and line ends are meant.
    pub fn push_exact(&mut self, text: &str) {
        for c in text.chars() {
            if c == '\n' { self.break_line() } else { self.push_char(c) }
        }
    }

    /// Adds a number that its type or its place sets apart, so that it does not become part of a word.
    pub fn push_number(&mut self, number: &str) {
        let continues_number = self.current.trim_end_matches('.').ends_with(char::is_numeric);
        let touches_word =
            self.current.ends_with(|c: char| !c.is_whitespace() && c != '[' && c != '(');
        if touches_word && !continues_number {
            self.current.push(' ');
        }
        self.push_flowing(number);
        self.after_number = true;
    }

    /// Whether what is added next would touch a word or its punctuation.
    pub fn is_after_word(&self) -> bool {
        self.current
            .trim_end_matches(|c: char| c.is_ascii_punctuation())
            .ends_with(char::is_alphabetic)
    }

    fn push_char(&mut self, c: char) {
        if self.current.is_empty() {
            self.first_source_line = self.source_line;
        } else if self.after_number
            && (c.is_alphabetic() || "\"'“‘".contains(c))
            && !self.current.ends_with(char::is_whitespace)
        {
            self.current.push(' ');
        }
        self.after_number = false;
        self.current.push(if matches!(c, '\u{a0}' | '\r') { ' ' } else { c });
    }

    /// Parts one cell of a table from the next.
    pub fn end_cell(&mut self) {
        if !self.current.is_empty() {
            self.current.push('\t');
        }
    }

    /// Ends the line, even if it is blank.
    pub fn break_line(&mut self) {
        self.current.truncate(self.current.trim_end().len());
        self.lines.push((std::mem::take(&mut self.current), self.first_source_line));
    }

    /// Ends the line, if one is begun.
    pub fn end_line(&mut self) {
        if self.current.trim().is_empty() { self.drop_line() } else { self.break_line() }
    }

    pub fn drop_line(&mut self) {
        self.current.clear();
    }

    /// Ends the line, and leaves a blank one below it.
    pub fn end_paragraph(&mut self) {
        self.end_line();
        if self.lines.last().is_some_and(|(line, _)| !line.is_empty()) {
            self.break_line();
        }
    }

    /// Marks the current line as a heading, in the way that a plain text would.
    pub fn mark_heading(&mut self) {
        let heading = self.current.trim();
        if !heading.is_empty() && heading.chars().nth(LONGEST_HEADING).is_none() {
            self.current = format!("# {heading}");
        }
    }

    /// Puts another page's lines after this one's.
    pub fn append(&mut self, mut other: Page) {
        self.end_paragraph();
        other.end_line();
        self.lines.append(&mut other.lines);
        self.latin_aside = other.latin_aside;
    }

    pub fn text(&self) -> String {
        self.lines.iter().flat_map(|(line, _)| [line.as_str(), "\n"]).collect()
    }

    /// What a reader of plain text makes of the page, with the line numbers of the file.
    pub fn read_with(&self, read: impl FnOnce(&str) -> RawText) -> RawText {
        let mut reading = read(&self.text());
        for row in &mut reading.rows {
            row.line = self.source_line_of(row.line);
        }
        reading.warnings.renumber(|line| self.source_line_of(line));
        if let Some(line) = self.latin_aside {
            reading
                .warnings
                .add("Latin in a note, a menu or another part beside the text was left out", line);
        }
        reading
    }

    fn source_line_of(&self, line: usize) -> usize {
        self.lines.get(line.wrapping_sub(1)).map_or(line, |&(_, source_line)| source_line)
    }
}

/// Whether a text is a number such as `15` or `[3]`, and nothing else.
pub(super) fn is_number(text: &str) -> bool {
    let digits = text.trim().trim_matches(['[', ']']);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}
