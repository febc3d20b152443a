//! CoNLL-U: sentences with the analysis that a treebank or another tagger gave them.
//!
//! A sentence is a passage, and an enclitic is joined to its host. LASLA's verse is cut at the
//! verse numbers in its last column, unless sentences are asked for.

mod write;

use crate::corpus::reading::{Fault, Parsed, RawPassage, RawText};
use crate::latin::Analysis;
use std::ops::Range;

pub(crate) use write::write_conllu;

use super::clean::clean;
use crate::grammar::Tree;
use crate::latin::{Dependency, Morph, Upos, tokens};

/// A row with a whole number for its ID.
struct Word<'a> {
    line: usize,
    lemma: &'a str,
    morph: Morph,
    /// The head's ID; 0 for a root.
    head: Option<usize>,
    relation: &'a str,
    misc: &'a str,
}

/// What is written as one token: a word, or a host and its enclitic.
struct Surface {
    form: String,
    /// Positions in the sentence's words.
    words: Range<usize>,
    space_after: bool,
}

/// A word as `latin::tokens` finds it in the sentence's text.
struct WrittenWord {
    /// Its first byte.
    start: usize,
    /// The position of the row that stands for it: the host's, where there is an enclitic.
    host: usize,
}

#[derive(Default)]
struct Sentence<'a> {
    line: usize,
    comments: Vec<(&'a str, &'a str)>,
    words: Vec<Word<'a>>,
    surface: Vec<Surface>,
}

/// Whether a line is a word's row: a number and nine more columns.
pub(super) fn is_row(line: &str) -> bool {
    let id = line.split('\t').next().unwrap_or_default();
    matches!(id, "1" | "1-2" | "1-3") && line.split('\t').count() >= 10
}

pub(super) fn read(text: &str, by_verse: bool) -> Parsed<RawText> {
    let mut reading = RawText::default();
    let mut sentence = Sentence::default();
    let mut open = OpenPassage::default();
    let mut has_verses = false;
    for (line, row) in (1..).zip(text.lines().map(str::trim).chain([""])) {
        // A comment or a first word starts a sentence even if the blank line above it was lost.
        let in_range =
            sentence.surface.last().is_some_and(|token| token.words.end > sentence.words.len());
        let restarts =
            row.starts_with('#') || !in_range && (row.starts_with("1\t") || row.starts_with("1-"));
        if !sentence.words.is_empty() && (row.is_empty() || restarts) {
            has_verses |=
                std::mem::take(&mut sentence).finish(by_verse, &mut open, &mut reading)?;
        }
        if let Some(comment) = row.strip_prefix('#') {
            let pair = comment.split_once('=').map(|(key, value)| (key.trim(), value.trim()));
            sentence.comments.extend(pair);
        } else if !row.is_empty() {
            sentence.add(line, row).map_err(|cause| Fault::on(line, cause))?;
        }
    }
    open.close(&mut reading);
    reading.prose = has_verses.then_some(false);
    Ok(reading)
}

fn misc_value<'a>(column: &'a str, key: &str) -> Option<&'a str> {
    column.split('|').find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))
}

/// The locus of LASLA's `CitationHierarchy=Liber_1,Versus_5`, if it names a verse.
fn verse_of(word: &Word) -> Option<String> {
    let hierarchy =
        misc_value(word.misc, "CitationHierarchy").filter(|levels| levels.contains("Versus"))?;
    let levels =
        hierarchy.split(',').map(|level| level.split_once('_').map_or(level, |(_, number)| number));
    Some(levels.map(|level| level.replace('_', " ")).collect::<Vec<_>>().join("."))
}

impl<'a> Sentence<'a> {
    fn comment(&self, key: &str) -> Option<&'a str> {
        self.comments.iter().rfind(|(known, _)| *known == key).map(|&(_, value)| value)
    }

    fn add(&mut self, line: usize, row: &'a str) -> Result<(), String> {
        let columns: Vec<&str> = row.split('\t').map(str::trim).collect();
        let [id, form, lemma, upos, _, feats, head, relation, _, misc, ..] = columns[..] else {
            let found = columns.len();
            return Err(format!(
                "a CoNLL-U row has 10 columns with tabs between them, not {found}"
            ));
        };
        // An empty node stands for a word that is understood, not written.
        if id.contains('.') {
            return Ok(());
        }
        let at = self.words.len();
        let (first, last) = id.split_once('-').unwrap_or((id, id));
        let range = first.parse::<u16>().ok().zip(last.parse::<u16>().ok());
        // LASLA's IDs slip now and then, which does no harm where no head refers to them.
        let range = range.filter(|&(first, last)| {
            first <= last && (usize::from(first) == at + 1 || head == "_")
        });
        let (first, last) =
            range.ok_or_else(|| format!("the ID should be {}, not `{id}`", at + 1))?;
        let last = at + usize::from(last - first) + 1;
        if self.surface.is_empty() {
            self.line = line;
        }
        if self.surface.last().is_none_or(|token| token.words.end <= at) {
            let space_after = misc_value(misc, "SpaceAfter") != Some("No");
            self.surface.push(Surface { form: clean(form).text, words: at..last, space_after });
        }
        if !id.contains('-') {
            let head = Some(head).filter(|&head| head != "_").map(|head| {
                head.parse().map_err(|_| format!("the head should be a word's ID, not `{head}`"))
            });
            let head = head.transpose()?;
            let morph = Morph::from_ud(upos, feats);
            self.words.push(Word { line, lemma, morph, head, relation, misc });
        }
        Ok(())
    }

    /// Takes the spacing from the `text` comment, if the tokens spell it.
    fn space_as_written(&mut self) -> Option<()> {
        let text = clean(self.comment("text")?).text;
        let mut rest = &*text;
        let mut spaces = Vec::new();
        for token in &self.surface {
            rest = rest.trim_start().strip_prefix(&token.form)?;
            spaces.push(rest.starts_with(' '));
        }
        for (token, space) in self.surface.iter_mut().zip(spaces) {
            token.space_after = space;
        }
        Some(())
    }

    /// The text, and the byte at which each surface token starts.
    fn text(&self) -> (String, Vec<usize>) {
        let mut text = String::new();
        let mut starts = Vec::new();
        let mut space = false;
        for token in &self.surface {
            let bare = token.form.strip_prefix('-').unwrap_or(&token.form);
            let upos = self.words.get(token.words.start).and_then(|word| word.morph.upos());
            let is_enclitic = matches!(bare, "que" | "ue" | "ve") && upos == Some(Upos::Cconj)
                || token.form == "-ne";
            let joins = is_enclitic && !self.is_exported() && text.ends_with(char::is_alphabetic);
            if space && !joins {
                text.push(' ');
            }
            starts.push(text.len());
            text.push_str(if joins { bare } else { &token.form });
            space = token.space_after;
        }
        (text, starts)
    }

    /// The positions of the words in the surface token that holds a byte of the text.
    fn words_at(&self, starts: &[usize], byte: usize) -> &Range<usize> {
        &self.surface[starts.partition_point(|&start| start <= byte) - 1].words
    }

    fn can_be_host(&self, word: usize) -> bool {
        !matches!(self.words[word].morph.upos(), Some(Upos::Cconj | Upos::Punct))
    }

    /// The words as written and, for each word of the sentence, the written word that holds it.
    fn written_words(
        &self,
        text: &str,
        starts: &[usize],
    ) -> (Vec<WrittenWord>, Vec<Option<usize>>) {
        let mut written = Vec::new();
        let mut holders = vec![None; self.words.len()];
        for (at, token) in tokens(text).into_iter().enumerate() {
            let first = self.words_at(starts, token.span.start).start;
            let end = self.words_at(starts, token.span.end - 1).end;
            for holder in &mut holders[first..end] {
                holder.get_or_insert(at);
            }
            let host = (first..end).find(|&word| self.can_be_host(word)).unwrap_or(first);
            written.push(WrittenWord { start: token.span.start, host });
        }
        (written, holders)
    }

    fn head_of(&self, word: usize) -> Option<usize> {
        self.words[word].head?.checked_sub(1)
    }

    fn analysis(&self, at: usize, host: usize, holders: &[Option<usize>]) -> Analysis {
        let word = &self.words[host];
        let dependency = word.head.map(|_| {
            // A head that is punctuation, or the word's own enclitic, gives way to the head above it.
            let heads =
                std::iter::successors(self.head_of(host), |&head| self.head_of(head)).take(8);
            let head = heads.filter_map(|head| holders[head]).find(|&head| head != at);
            let head = head.map_or(0, |head| head as i32 - at as i32);
            Dependency { head, relation: word.relation.to_owned() }
        });
        let lemma =
            if word.lemma == "_" { String::new() } else { without_homonym_number(word.lemma) };
        Analysis { lemma, morph: word.morph, dependency }
    }

    fn parse_tree(&self, written: &str) -> Parsed<Tree> {
        written.parse().map_err(|error| Fault::on(self.line, format!("in `# tree` above: {error}")))
    }

    /// Adds the sentence to the rows, and says whether it was cut into verses.
    fn finish(
        mut self,
        by_verse: bool,
        open: &mut OpenPassage,
        reading: &mut RawText,
    ) -> Parsed<bool> {
        let count = self.words.len();
        if let Some(word) = self.words.iter().find(|word| word.head > Some(count)) {
            return Err(Fault::on(
                word.line,
                format!("the head is beyond the sentence's {count} words"),
            ));
        }
        if self.surface.last().is_some_and(|token| token.words.end > count) {
            return Err(Fault::on(self.line, "a range of IDs runs past the end of this sentence"));
        }
        if !self.is_exported() {
            self.space_as_written();
        }
        let (text, starts) = self.text();
        let (written, holders) = self.written_words(&text, &starts);
        let mut analyses = Vec::new();
        for (at, word) in written.iter().enumerate() {
            analyses.push(self.analysis(at, word.host, &holders));
        }
        if self.is_exported() {
            let words = written.into_iter().zip(analyses).collect();
            return self.add_to_passages((&text, &starts), words, open, reading).map(|()| false);
        }
        open.close(reading);
        let tree = self.comment("tree").map(|tree| self.parse_tree(tree)).transpose()?;
        let verses: Option<Vec<String>> =
            written.iter().map(|word| verse_of(&self.words[word.host])).collect();
        if let Some(verses) =
            verses.filter(|verses| by_verse && tree.is_none() && !verses.is_empty())
        {
            for (at, (locus, analysis)) in verses.into_iter().zip(analyses).enumerate() {
                let start = if at == 0 { 0 } else { written[at].start };
                let end = written.get(at + 1).map_or(text.len(), |next| next.start);
                let line = self.words[written[at].host].line;
                add_to_verse(&mut reading.rows, line, locus, &text[start..end], analysis);
            }
            return Ok(true);
        }
        let given = self.comment("locus").or(self.comment("sent_id")).map(str::to_owned);
        let locus = given.unwrap_or_else(|| (reading.rows.len() + 1).to_string());
        let mut row = RawPassage::new(self.line, locus, text);
        row.work = self.comment("work").map(str::to_owned);
        row.passage.labeller =
            self.comment("labeller").filter(|_| tree.is_some()).map(str::to_owned);
        // A file that is only tokenised leaves the analysis to our tagger.
        let is_analysed = tree.is_some() || analyses.iter().any(|word| word.morph.upos().is_some());
        row.passage.analysis = Some(analyses).filter(|_| is_analysed);
        row.passage.tree = tree;
        row.passage.stamp = self.comment("stamp").map(str::to_owned);
        reading.rows.push(row);
        Ok(false)
    }
}

/// A lemma without the number by which a dictionary tells homonyms apart: `paro1`, `volo#2`.
fn without_homonym_number(written: &str) -> String {
    let lemma = clean(written).text;
    let bare = lemma.trim_end_matches(|c: char| c.is_ascii_digit());
    let bare = if bare.len() < lemma.len() { bare.trim_end_matches(['#', '_']) } else { bare };
    if bare.ends_with(char::is_alphabetic) { bare.to_owned() } else { lemma }
}

/// Adds a word to the last row if that is its verse, whichever sentence the row began in.
fn add_to_verse(
    rows: &mut Vec<RawPassage>,
    line: usize,
    locus: String,
    written: &str,
    analysis: Analysis,
) {
    if rows.last().is_none_or(|row| row.passage.locus != locus) {
        rows.push(RawPassage::new(line, locus, ""));
    }
    if let Some(RawPassage { passage, .. }) = rows.last_mut() {
        passage.text.extend([" ", written]);
        passage.analysis.get_or_insert_default().push(analysis);
    }
}

const INCOMPLETE: &str = "a passage was left out, since one of its sentences is missing";

/// The passage that is being put together.
#[derive(Default)]
pub(super) struct OpenPassage {
    /// None between passages, and while the rest of one whose start is missing is passed over.
    row: Option<RawPassage>,
    /// How many more sentences have a part in it.
    sentences_left: usize,
}

impl OpenPassage {
    /// A part of a line would be taken for an emendation of it, so only a whole one is kept.
    pub fn close(&mut self, reading: &mut RawText) {
        let Some(row) = self.row.take() else { return };
        if self.sentences_left == 0 {
            reading.rows.push(row);
        } else {
            reading.warnings.add(INCOMPLETE, row.line);
        }
    }
}

impl Sentence<'_> {
    pub(super) fn is_exported(&self) -> bool {
        self.comment("passage").or(self.comment("continues")).is_some()
    }

    /// `starts` has the byte of `text` at which each token starts.
    pub(super) fn add_to_passages(
        &self,
        (text, starts): (&str, &[usize]),
        words: Vec<(WrittenWord, Analysis)>,
        open: &mut OpenPassage,
        reading: &mut RawText,
    ) -> Parsed<()> {
        let mut headings = self.comments.iter().enumerate().filter(|(_, it)| it.0 == "passage");
        let mut words = words.into_iter().peekable();
        for (number, (start, end)) in self.pieces(text, starts).into_iter().enumerate() {
            if let Some(locus) = self.comment("continues").filter(|_| number == 0) {
                self.continue_passage(locus, open, reading);
            } else {
                let cause = "the `Locus` of its tokens names more passages than the comments above";
                let (heading, _) = headings.next().ok_or_else(|| Fault::on(self.line, cause))?;
                open.close(reading);
                *open = self.open_passage(heading)?;
            }
            let own = std::iter::from_fn(|| words.next_if(|(word, _)| word.start < end));
            let analyses: Vec<Analysis> = own.map(|(_, analysis)| analysis).collect();
            if let Some(RawPassage { passage, .. }) = &mut open.row {
                passage.text.push_str(&text[start..end]);
                passage.analysis.get_or_insert_default().extend(analyses);
            }
        }
        if let Some(row) = &mut open.row
            && self.surface.last().is_some_and(|token| token.space_after)
        {
            row.passage.text.push(' ');
        }
        match headings.next() {
            Some((_, (_, locus))) => {
                Err(Fault::on(self.line, format!("no token of this sentence has `Locus={locus}`")))
            }
            None => Ok(()),
        }
    }

    /// Where each passage's share of the text starts and ends. A token that a person added may
    /// name no passage, and stays in that of the one before it.
    fn pieces(&self, text: &str, starts: &[usize]) -> Vec<(usize, usize)> {
        let mut cuts = vec![0];
        let mut current = None;
        for (token, &start) in self.surface.iter().zip(starts) {
            let Some(locus) = misc_value(self.words[token.words.start].misc, "Locus") else {
                continue;
            };
            if current.replace(locus).is_some_and(|earlier| earlier != locus) {
                cuts.push(start);
            }
        }
        cuts.push(text.len());
        cuts.windows(2).map(|pair| (pair[0], pair[1])).collect()
    }

    fn continue_passage(&self, locus: &str, open: &mut OpenPassage, reading: &mut RawText) {
        if open.sentences_left > 0 && open.row.as_ref().is_some_and(|it| it.passage.locus == locus)
        {
            open.sentences_left -= 1;
        } else {
            open.close(reading);
            reading.warnings.add(INCOMPLETE, self.line);
        }
    }

    /// The passage whose comments start at this position among the sentence's.
    fn open_passage(&self, heading: usize) -> Parsed<OpenPassage> {
        let mut row = RawPassage::new(self.line, self.comments[heading].1.to_owned(), "");
        row.work = self.comment("work").map(str::to_owned);
        let mut sentences = 1;
        for &(key, value) in self.comments[heading + 1..].iter().take_while(|it| it.0 != "passage")
        {
            match key {
                "tree" => row.passage.tree = Some(self.parse_tree(value)?),
                "labeller" => row.passage.labeller = Some(value.to_owned()),
                "stamp" => row.passage.stamp = Some(value.to_owned()),
                "sentences" => {
                    let cause = format!("`# sentences` above should be a number, not `{value}`");
                    sentences = value.parse().map_err(|_| Fault::on(self.line, cause))?;
                }
                _ => {}
            }
        }
        if row.passage.tree.is_none() {
            row.passage.labeller = None;
        }
        Ok(OpenPassage { row: Some(row), sentences_left: usize::saturating_sub(sentences, 1) })
    }
}
