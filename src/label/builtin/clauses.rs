//! Cuts a passage into triplets, one a clause.
//!
//! Following a word's heads upwards leads to the word that heads its clause, and neighbouring words
//! of one clause make a triplet. Poets interlace their clauses, though, and the parser slips. So a
//! single word that no punctuation sets off from its neighbours stays with them, unless it is a verb.

use std::ops::Range;

use super::syntax::Syntax;

/// Neighbouring words of one clause.
struct Run {
    words: Range<usize>,
    /// The word that heads the clause.
    clause: usize,
}

/// The words of each triplet in `passage`, which is a range of the document's words.
pub(super) fn triplets(syntax: &Syntax, passage: Range<usize>) -> Vec<Range<usize>> {
    let mut runs: Vec<Run> = Vec::new();
    for at in passage {
        add(&mut runs, Run { words: at..at + 1, clause: syntax.clause_of(at) });
    }
    let mut joined: Vec<Run> = Vec::new();
    for (number, run) in runs.iter().enumerate() {
        let at = run.words.start;
        let is_stray = run.words.len() == 1 && !syntax.acts_as_verb(at) && run.clause != at;
        let before = joined.last().filter(|_| is_stray && runs_on(syntax, at));
        let after = runs.get(number + 1).filter(|_| is_stray && runs_on(syntax, at + 1));
        let clause = before.or(after).unwrap_or(run).clause;
        add(&mut joined, Run { words: run.words.clone(), clause });
    }
    joined.into_iter().map(|run| run.words).collect()
}

fn add(runs: &mut Vec<Run>, run: Run) {
    match runs.last_mut() {
        Some(last) if last.clause == run.clause => last.words.end = run.words.end,
        _ => runs.push(run),
    }
}

/// Whether neither a pause nor a conjunction parts a word from the one before it.
fn runs_on(syntax: &Syntax, at: usize) -> bool {
    !syntax.words[at - 1].has_pause() && !syntax.readings[at].is_opener()
}
