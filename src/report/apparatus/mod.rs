//! An apparatus of loci similes, as editors print it, from any list of parallels.
//!
//! Where a reader has given only the two references, the shared words are read from the passages.

mod writing;

use std::cmp::Reverse;

use super::excerpt::{Piece, headwords, lines_of, quotation};
use crate::Index;
use crate::Result;
use crate::cite::{Bibliography, Precedence, PrintedReference};
use crate::rank::Asked;
use crate::rank::echo::{SpanFinder, Spans, WordPlace};
use crate::search::BookParallels;
use crate::search::Strength;
use crate::store::PassageId;

/// A parallel to be printed.
pub(crate) struct Simile {
    pub target: PassageId,
    pub source: PassageId,
    pub spans: Spans,
    /// None for one that a reader chose.
    pub strength: Option<Strength>,
    /// Other places that have the source's verse.
    pub same_verse: Vec<PassageId>,
    /// What a reader says of it, if anything.
    pub note: String,
    /// The first and last passages of the target and of the source, where a reader gave a range.
    pub ranges: [Option<[PassageId; 2]>; 2],
}

impl Simile {
    /// Of two ranges, which is quoted by the two lines that have most words in common.
    pub fn between(index: &Index, targets: &[PassageId], sources: &[PassageId]) -> Result<Simile> {
        /// Of a longer range only the opening is looked at.
        const MOST_LINES: usize = 40;
        let first_sources = &sources[..sources.len().min(MOST_LINES)];
        let mut pairs = Vec::new();
        for &target in targets.iter().take(MOST_LINES) {
            let finder = SpanFinder::new(&index.store, &index.learnt.model, Asked::Stored(target))?;
            pairs.extend(
                finder
                    .spans(first_sources)?
                    .into_iter()
                    .zip(first_sources)
                    .map(|(spans, &source)| (spans, target, source)),
            );
        }
        let best = pairs.into_iter().min_by(|a, b| b.0.worth.total_cmp(&a.0.worth));
        let (spans, target, source) = best.expect("a reference names at least one passage");
        let ranges =
            [targets, sources].map(|ids| (ids.len() > 1).then(|| [ids[0], ids[ids.len() - 1]]));
        Ok(Simile {
            target,
            source,
            spans,
            strength: None,
            same_verse: Vec::new(),
            note: String::new(),
            ranges,
        })
    }
}

/// An apparatus of loci similes: a book's lines, each with its parallels under the words they share.
///
/// ```
/// use vestigia::{Apparatus, BookSearch, Markup};
/// # use vestigia::{Index, IndexWriter, Unit};
/// # let folder = tempfile::tempdir()?;
/// # let mut writer = IndexWriter::open(folder.path())?;
/// # writer.add_file("sample/exemplum.nautae.tess", Unit::Auto)?;
/// # writer.add_file("sample/exemplum.milites.tess", Unit::Auto)?;
/// # writer.commit()?;
/// # let index = Index::open(folder.path())?;
///
/// let found = BookSearch::default().run(&index, &["exemplum.milites:2".into()], &())?;
/// let text = Apparatus::of(&index, &found)?.written(Markup::Markdown);
/// assert!(text.contains("Loci similes") && text.contains("nautae"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Apparatus {
    /// How the parallels were chosen.
    remarks: Vec<String>,
    /// The authors and titles of the targets' works.
    title: String,
    sections: Vec<Section>,
}

/// A book or a poem.
struct Section {
    heading: String,
    lines: Vec<LineNote>,
}

struct LineNote {
    number: String,
    lemmas: Vec<LemmaNote>,
}

/// Some words of a line, and their parallels in order of date.
struct LemmaNote {
    words: String,
    parallels: Vec<Quoted>,
}

struct Quoted {
    reference: PrintedReference,
    date: Precedence,
    strength: Option<Strength>,
    text: Vec<Piece>,
    same_verse: Vec<PrintedReference>,
    note: String,
}

/// A simile with the words that it shares.
struct Placed<'a> {
    simile: &'a Simile,
    target_words: Vec<WordPlace>,
    source_words: Vec<WordPlace>,
    /// The lines in which those begin.
    line: PassageId,
    source_line: PassageId,
}

impl<'a> Placed<'a> {
    fn of(simile: &'a Simile) -> Placed<'a> {
        let words = simile.spans.words.iter().map(|word| (word.target, word.source));
        let (target_words, source_words): (Vec<_>, Vec<_>) = words.unzip();
        let line = PassageId(*lines_of(simile.target, &target_words).start());
        let source_line = PassageId(*lines_of(simile.source, &source_words).start());
        let line = simile.ranges[0].map_or(line, |[first, _]| first);
        Placed { simile, target_words, source_words, line, source_line }
    }

    fn quoted(&self, index: &Index, bibliography: &Bibliography) -> Result<Quoted> {
        let Simile { target, source, ref spans, strength, ref same_verse, ref note, ranges } =
            *self.simile;
        let [first, last] =
            ranges[1].unwrap_or([spans.source.start, spans.source.end - 1].map(PassageId));
        let reference = bibliography.range(first, last)?;
        let same_verse = same_verse.iter().map(|&id| bibliography.reference(id));
        Ok(Quoted {
            reference,
            date: bibliography.precedence(source, target),
            strength,
            text: quotation(index, source, &self.source_words)?,
            same_verse: same_verse.collect::<Result<_>>()?,
            note: note.clone(),
        })
    }
}

impl Apparatus {
    /// Of what a search has found.
    pub fn of(index: &Index, found: &BookParallels) -> Result<Apparatus> {
        let similes = found.entries.iter().map(|entry| Simile {
            target: entry.echo.line,
            source: entry.echo.hit.id,
            spans: entry.echo.spans.clone(),
            strength: Some(entry.strength()),
            same_verse: entry.same_verse.clone(),
            note: String::new(),
            ranges: [None; 2],
        });
        let remark =
            format!("Found by Vestigia, and not yet weighed by a reader. {}", found.summary());
        Apparatus::new(index, &Vec::from_iter(similes), vec![remark])
    }

    /// The similes may come in any order.
    pub(super) fn new(
        index: &Index,
        similes: &[Simile],
        remarks: Vec<String>,
    ) -> Result<Apparatus> {
        let bibliography = index.bibliography()?;
        let mut placed: Vec<Placed> = similes.iter().map(Placed::of).collect();
        // A phrase that runs over a line's end may have been found from both lines.
        placed.sort_by_key(|it| {
            (it.line, it.source_line, Reverse((it.target_words.len(), it.simile.strength)))
        });
        placed.dedup_by(|later, kept| {
            (later.line, later.source_line) == (kept.line, kept.source_line)
                && later.simile.note.is_empty()
                && later.simile.ranges == kept.simile.ranges
                && later.target_words.iter().all(|word| kept.target_words.contains(word))
        });
        placed.sort_by(|a, b| {
            (a.line, a.simile.ranges[0], &a.target_words).cmp(&(
                b.line,
                b.simile.ranges[0],
                &b.target_words,
            ))
        });

        let mut titles: Vec<String> = Vec::new();
        let mut sections: Vec<Section> = Vec::new();
        for of_line in
            placed.chunk_by(|a, b| (a.line, a.simile.ranges[0]) == (b.line, b.simile.ranges[0]))
        {
            let PrintedReference { name, locus } = bibliography.reference(of_line[0].line)?;
            let (division, number) = locus.rsplit_once('.').unwrap_or(("", &locus));
            let mut number = number.to_owned();
            let words = of_line.iter().flat_map(|it| &it.target_words);
            let last = words.map(|word| word.passage).fold(of_line[0].line, Ord::max);
            let [first, last] = of_line[0].simile.ranges[0].unwrap_or([of_line[0].line, last]);
            number += &bibliography.range(first, last)?.locus[locus.len()..];
            let heading = format!("{name} {division}").trim_end().to_owned();
            let lemmas = lemma_notes(index, of_line, &bibliography)?;
            let note = LineNote { number, lemmas };
            match sections.last_mut().filter(|section| section.heading == heading) {
                Some(section) => section.lines.push(note),
                None => sections.push(Section { heading, lines: vec![note] }),
            }
            titles.push(bibliography.full_title(of_line[0].line)?);
        }
        titles.dedup();
        Ok(Apparatus { remarks, title: titles.join("; "), sections })
    }
}

/// Parallels to words that overlap stand under one lemma. They come sorted by those words.
fn lemma_notes(
    index: &Index,
    of_line: &[Placed],
    bibliography: &Bibliography,
) -> Result<Vec<LemmaNote>> {
    let mut groups: Vec<(Vec<WordPlace>, Vec<&Placed>)> = Vec::new();
    for placed in of_line {
        match groups.last_mut() {
            Some((words, members)) if placed.target_words.first() <= words.last() => {
                words.extend(&placed.target_words);
                words.sort_unstable();
                words.dedup();
                members.push(placed);
            }
            _ => groups.push((placed.target_words.clone(), vec![placed])),
        }
    }
    let mut notes = Vec::new();
    for (words, mut members) in groups {
        members.sort_by_key(|placed| bibliography.order_in_time(placed.source_line));
        let parallels = members.iter().map(|placed| placed.quoted(index, bibliography));
        notes.push(LemmaNote {
            words: headwords(index, of_line[0].line, &words)?,
            parallels: parallels.collect::<Result<_>>()?,
        });
    }
    Ok(notes)
}
