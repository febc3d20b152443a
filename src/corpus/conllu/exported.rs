//! Puts together again the passages that [`super::write`] spread over sentences.

use super::{Sentence, WrittenWord, misc_value};
use crate::corpus::reading::{Fault, Parsed, RawPassage, RawText};
use crate::latin::Analysis;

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
