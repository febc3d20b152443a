//! Labels stored passages again, from their stored text.

use rustc_hash::FxHashSet;

use super::work::OpenPart;
use super::writer::IndexWriter;
use crate::Result;
use crate::corpus::Document;
use crate::label::{Labeller, Passage, Word, is_paid};
use crate::latin::Analysis;
use crate::progress::Progress;
use crate::store::{Given, PassageId, Store, StoredPassage};

pub(crate) struct Relabelling<'a> {
    pub labeller: &'a dyn Labeller,
    /// Whether paid trees, and labels that a file gave, are replaced too.
    pub replace_all: bool,
    pub progress: &'a dyn Progress,
}

/// Counts of passages.
#[derive(Debug, Default)]
pub(crate) struct Relabelled {
    pub selected: usize,
    /// Those whose tree, words, syntax or scansion came out otherwise than before.
    pub changed: usize,
    /// Those that kept a paid or imported tree.
    pub kept: usize,
    pub corrected: usize,
    /// Those that the labeller gave no tree, and that stay as they were.
    pub failed: usize,
}

/// The loci that are selected in one work.
pub(crate) struct SelectedLoci {
    work: String,
    loci: FxHashSet<String>,
}

impl SelectedLoci {
    /// Names passages in a way that a writer understands. `ids` are in corpus order.
    pub(crate) fn by_work(store: &Store, ids: &[PassageId]) -> Result<Vec<SelectedLoci>> {
        let mut works: Vec<SelectedLoci> = Vec::new();
        for &id in ids {
            let name = &store.work_of(id)?.name;
            let locus = store.locus(id)?.to_owned();
            match works.last_mut().filter(|last| last.work == *name) {
                Some(last) => drop(last.loci.insert(locus)),
                None => works
                    .push(SelectedLoci { work: name.clone(), loci: FxHashSet::from_iter([locus]) }),
            }
        }
        Ok(works)
    }
}

impl Relabelling<'_> {
    /// Which of a passage's labels stay as they are.
    fn kept(&self, stored: &StoredPassage) -> Given {
        if self.replace_all {
            return Given::default();
        }
        let would_lose_payment = is_paid(&stored.uncorrected.labeller) && self.labeller.is_local();
        let tree = stored.given.tree || would_lose_payment;
        // An LLM's text in another language has no analysis, and the tagger would make one up.
        let is_foreign = stored.uncorrected.words.iter().all(|word| word.upos().is_none());
        let stays_bare = would_lose_payment && is_foreign;
        Given {
            tree,
            words: stored.given.words || stays_bare,
            syntax: stored.given.syntax || stays_bare,
        }
    }

    /// A part as the labeller is to see it. The passages that are not selected come too, since a
    /// sentence runs on from line to line; they bring their trees, so that nothing is paid for them.
    fn document(&self, open: &OpenPart, selected: &FxHashSet<String>) -> Document {
        let mut document = open.bare_document();
        for (read, stored) in document.passages.iter_mut().zip(&open.passages) {
            let passage = &stored.uncorrected;
            let kept =
                if selected.contains(&passage.locus) { self.kept(stored) } else { stored.given };
            if kept.tree || !selected.contains(&passage.locus) {
                read.tree = Some(passage.tree.clone());
                read.labeller = Some(passage.labeller.clone());
            }
            if kept.words || kept.syntax {
                let words = passage.words.iter().map(|word| kept_analysis(word, kept));
                read.analysis = Some(words.collect());
            }
        }
        document
    }

    fn relabel_part(
        &self,
        open: &mut OpenPart,
        selected: &FxHashSet<String>,
        counts: &mut Relabelled,
    ) -> Result<()> {
        let document = self.document(open, selected);
        let mut labelled = self.labeller.label(&document, self.progress)?.into_iter().peekable();
        let name = self.labeller.name();
        let mut fresh = 0;
        for stored in &mut open.passages {
            // The labeller leaves out a passage that it fails on.
            let passage = labelled.next_if(|passage| passage.locus == stored.uncorrected.locus);
            if !selected.contains(&stored.uncorrected.locus) {
                // A sentence must not be left with the heads of two different parses.
                if let Some(parsed) = passage.filter(|_| is_parsed_by_us(stored)) {
                    open.changed |= !parsed.attachments().eq(stored.uncorrected.attachments());
                    stored.uncorrected.set_attachments(parsed.attachments());
                }
                continue;
            }
            counts.selected += 1;
            counts.corrected += usize::from(stored.corrected.is_some());
            let Some(mut passage) = passage else {
                counts.failed += 1;
                continue;
            };
            let mut kept = self.kept(stored);
            if passage.labeller != name && is_paid(&stored.uncorrected.labeller) {
                // A fallback does not replace a paid tree.
                passage.set_tree(stored.uncorrected.tree.clone(), &stored.uncorrected.labeller);
                kept.tree = true;
            }
            if kept.words {
                passage.set_analyses(&stored.uncorrected);
            }
            if kept.syntax && !stored.given.syntax {
                passage.set_attachments(stored.uncorrected.attachments());
            }
            counts.kept += usize::from(kept.tree || kept.syntax);
            counts.changed += usize::from(differs(&passage, &stored.uncorrected));
            fresh += usize::from(!kept.tree && passage.labeller == name);
            let given = Given {
                tree: kept.tree && stored.given.tree,
                words: kept.words && stored.given.words,
                syntax: kept.syntax && stored.given.syntax,
            };
            open.changed |= passage != stored.uncorrected || given != stored.given;
            stored.given = given;
            stored.replace_labels(passage);
        }
        self.note_recipe(open, fresh);
        Ok(())
    }

    /// Records that so many of the part's trees are now this labeller's.
    fn note_recipe(&self, open: &mut OpenPart, fresh: usize) {
        let recipe = self.labeller.recipe();
        let part = &mut open.part;
        if fresh == open.passages.len() {
            open.changed |= part.recipe != recipe || !part.additions.other_recipes.is_empty();
            part.recipe = recipe;
            part.additions.other_recipes.clear();
        } else if fresh > 0 && !part.recipes().any(|known| *known == recipe) {
            open.changed = true;
            // No one recipe made the part now, so asking for either again has something to do.
            let earlier = std::mem::take(&mut part.recipe);
            part.additions.other_recipes.extend([earlier, recipe]);
        }
    }
}

/// What the labeller is to be told of a word.
fn kept_analysis(word: &Word, kept: Given) -> Analysis {
    let dependency = word.analysis_with_syntax().dependency.filter(|_| kept.syntax);
    Analysis { dependency, ..if kept.words { word.analysis() } else { Analysis::default() } }
}

fn is_parsed_by_us(stored: &StoredPassage) -> bool {
    !stored.given.syntax && stored.uncorrected.words.iter().any(|word| word.upos().is_some())
}

fn differs(new: &Passage, old: &Passage) -> bool {
    new.tree != old.tree
        || new.scan != old.scan
        || !new.has_analyses_of(old)
        || !new.attachments().eq(old.attachments())
}

fn has_any(open: &OpenPart, loci: &FxHashSet<String>) -> bool {
    open.passages.iter().any(|stored| loci.contains(&stored.uncorrected.locus))
}

impl IndexWriter {
    pub(crate) fn relabel(
        &mut self,
        selected: &[SelectedLoci],
        relabelling: &Relabelling,
    ) -> Result<Relabelled> {
        let total: usize = selected.iter().map(|work| work.loci.len()).sum();
        relabelling.progress.stage("labelling", total as u64);
        let mut counts = Relabelled::default();
        for SelectedLoci { work, loci } in selected {
            self.turn_to(work)?;
            for open in self.work.parts.iter_mut().filter(|open| has_any(open, loci)) {
                relabelling.relabel_part(open, loci, &mut counts)?;
            }
            self.finish_work(relabelling.progress);
        }
        Ok(counts)
    }

    /// What [`IndexWriter::relabel`] would give the labeller.
    pub(crate) fn documents_to_relabel(
        &mut self,
        selected: &[SelectedLoci],
        relabelling: &Relabelling,
    ) -> Result<Vec<Document>> {
        let mut documents = Vec::new();
        for SelectedLoci { work, loci } in selected {
            self.turn_to(work)?;
            let parts = self.work.parts.iter().filter(|open| has_any(open, loci));
            documents.extend(parts.map(|open| relabelling.document(open, loci)));
        }
        Ok(documents)
    }
}
