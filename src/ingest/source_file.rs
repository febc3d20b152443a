//! How a file's passages take the place of those that its work already has.

use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};

use super::matching::{ListedLine, Match, match_lines};
use super::request::{Summary, Update};
use super::stamp::digest;
use super::work::{LineId, OpenPart, OpenWork};
use crate::corpus::{Document, Unlabelled};
use crate::error::first_few;
use crate::label::{Passage, is_paid};
use crate::latin::wording;
use crate::progress::counted;
use crate::setting::Setting;
use crate::store::{Given, Part, StoredPassage};

/// A hash of passages as they were read. Indexes store it, so it may never change.
pub(super) fn fingerprint(passages: &[Unlabelled]) -> [u8; 32] {
    let mut hash = Sha256::new();
    for passage in passages {
        hash.update(format!("{}\0{}\0", passage.locus, passage.text));
        if let Some(tree) = &passage.tree {
            hash.update(format!("{tree}\0{}\0", passage.labeller.as_deref().unwrap_or_default()));
        }
        for word in passage.analysis.iter().flatten() {
            let (head, relation) =
                word.dependency.as_ref().map_or((0, ""), |arc| (arc.head, &arc.relation));
            hash.update(format!("{} {} {head} {relation}\0", word.lemma, word.morph.0));
        }
    }
    hash.finalize().into()
}

/// The part that a document is to become.
pub(super) fn part_for(document: &Document, update: &Update) -> Part {
    let mut part = Part {
        work: document.work.clone(),
        file: document.file_name(),
        fingerprint: fingerprint(&document.passages),
        citation: document.citation.clone(),
        prose: document.prose,
        recipe: update.labeller.recipe(),
        ..Part::default()
    };
    part.additions.has_provenance = true;
    part.additions.from_labelled_file = document.is_labelled();
    part.additions.names = document.names.clone();
    let path = document.path.canonicalize().ok();
    part.additions.path_digest = path.map(|path| digest(&path.to_string_lossy()));
    part
}

/// Whether a document is to be labelled and stored in place of the `old` part of its file, which
/// has so many passages. If not, the summary says why.
pub(super) fn needs_storing(
    document: &Document,
    part: &Part,
    old: Option<(&Part, usize)>,
    update: &Update,
    summary: &mut Summary,
) -> bool {
    let Some((old, len)) = old else { return true };
    let asks_for_other_trees =
        update.labeller_named && old.recipe != part.recipe && !document.has_trees();
    if old.fingerprint == part.fingerprint
        && len == document.passages.len()
        && !asks_for_other_trees
    {
        summary.unchanged += 1;
        return false;
    }
    if update.trial && len > document.passages.len() {
        let cause = format!(
            "{} would cut short what is indexed of it; try it with `vestigia label`",
            Setting::Limit
        );
        summary.refuse(document, cause);
        return false;
    }
    true
}

/// Whether a document would take the place of another text, which only has its file's name. If so,
/// the summary says so. A file that lies where the old one lay is that file, however much it has
/// changed.
pub(super) fn displaces_other_text(
    document: &Document,
    part: &Part,
    old: &OpenPart,
    update: &Update,
    summary: &mut Summary,
) -> bool {
    let place = part.additions.path_digest;
    if update.replace || place.is_none() || place == old.part.additions.path_digest {
        return false;
    }
    let new = word_pairs(document.passages.iter().map(|it| &*it.text));
    let stored = word_pairs(old.passages.iter().map(|it| &*it.uncorrected.text));
    if 2 * new.intersection(&stored).count() >= new.len().min(stored.len()).max(1) {
        return false;
    }
    let cause = format!(
        "{} already has another text from a file called {}; to keep both, index this one with {}, \
         and to put it in the other's place, add {}",
        part.work,
        part.file,
        Setting::WorkName,
        Setting::Replace
    );
    summary.refuse(document, cause);
    true
}

/// The words that follow each other in a text, however it is cut into passages.
fn word_pairs<'a>(passages: impl Iterator<Item = &'a str>) -> FxHashSet<String> {
    let words: Vec<String> = passages.flat_map(wording).collect();
    words.windows(words.len().clamp(1, 2)).map(|pair| pair.join(" ")).collect()
}

/// Gives the stored part of a file the names of `part`, and leaves its passages as they are.
pub(super) fn update_names(work: &mut OpenWork, part: Part) {
    if let Some(number) = work.part_from(&part.file) {
        work.parts[number].part.additions.names = part.additions.names;
        work.parts[number].changed = true;
    }
}

/// Whether the labeller gave every passage a tree. If not, the summary says so.
pub(super) fn is_complete(
    document: &Document,
    passages: &[Passage],
    summary: &mut Summary,
) -> bool {
    let missing = document.passages.len() - passages.len();
    if missing > 0 {
        let cause = format!(
            "not indexed, since {missing} of its passages have no tree; run again to ask for those \
             alone, or add {}",
            Setting::Fallback
        );
        summary.refuse(document, cause);
    }
    missing == 0
}

/// The labelled passages of a file that brought no trees.
pub(super) fn with_provenance(document: &Document, passages: Vec<Passage>) -> Vec<StoredPassage> {
    let mut stored = Vec::with_capacity(passages.len());
    for (read, passage) in document.passages.iter().zip(passages) {
        let given =
            Given { tree: false, words: read.analysis.is_some(), syntax: read.has_syntax() };
        stored.push(StoredPassage::new(passage, given));
    }
    stored
}

/// Whether a passage's tree cost money, or came from a file.
fn is_precious(stored: &StoredPassage) -> bool {
    stored.given.tree || stored.given.syntax || is_paid(&stored.uncorrected.labeller)
}

/// Gives a new line the history of the old one with the same text, and with `keep_labels` whatever
/// labels of the old one cannot be made again.
fn inherit(new: &mut StoredPassage, old: &StoredPassage, keep_labels: bool) {
    if keep_labels && is_precious(old) {
        new.uncorrected.set_tree(old.uncorrected.tree.clone(), &old.uncorrected.labeller);
        new.given.tree = old.given.tree;
    }
    if keep_labels && old.given.words {
        new.uncorrected.set_analyses(&old.uncorrected);
        new.given.words = true;
    }
    // Heads that stand in other lines may have moved, and are left to the parser.
    if keep_labels && old.given.syntax && !old.uncorrected.has_outer_heads() {
        new.uncorrected.set_attachments(old.uncorrected.attachments());
        new.given.syntax = true;
    }
    new.succeed(old);
}

/// Stores a document's passages in place of those that its file had. Returns the part's number.
pub(super) fn replace_part(
    work: &mut OpenWork,
    document: &Document,
    mut part: Part,
    passages: Vec<StoredPassage>,
    update: &Update,
    summary: &mut Summary,
) -> usize {
    warn_of_missing_words(document, passages.iter().map(StoredPassage::shown), update);
    let name = update.labeller.name();
    let mut labelled = document.passages.iter().zip(&passages);
    if labelled.any(|(read, stored)| read.tree.is_none() && stored.uncorrected.labeller != name) {
        // A fallback filled in, so the next run asks for those passages again.
        part.additions.other_recipes.push(std::mem::take(&mut part.recipe));
    }
    summary.passages += passages.len();
    let Some(number) = work.part_from(&part.file) else {
        summary.added += 1;
        return work.put(part, passages);
    };
    summary.replaced += 1;
    let old = std::mem::take(&mut work.parts[number].passages);
    if !update.labeller_named && old.iter().any(is_precious) {
        part.additions.other_recipes.extend(work.parts[number].part.recipes().cloned());
        part.additions.other_recipes.sort();
        part.additions.other_recipes.dedup();
    }
    work.put(part, passages);
    inherit_from_own_file(work, number, &old, document, update);
    number
}

/// Takes out the `files` of which a new part is another edition. Its lines succeed theirs.
pub(super) fn take_place_of(
    work: &mut OpenWork,
    part: usize,
    files: &[String],
    document: &Document,
    update: &Update,
) {
    let mut old = Vec::new();
    for open in work.parts.iter_mut().filter(|open| files.contains(&open.part.file)) {
        old.append(&mut open.passages);
        open.changed = true;
    }
    if !old.is_empty() {
        let new = document.file_name();
        update.progress.note(&format!(
            "{}: {new} has the same text as {}, and takes its place",
            work.name,
            first_few(files)
        ));
        inherit_from_own_file(work, part, &old, document, update);
    }
}

pub(super) fn warn_of_missing_words<'a>(
    document: &Document,
    passages: impl Iterator<Item = &'a Passage>,
    update: &Update,
) {
    let mut partial = passages.filter(|it| it.words.iter().any(|word| word.label.is_none()));
    if let Some(first) = partial.next() {
        let count = partial.count() + 1;
        let locus = &first.locus;
        let warning = format!("{count} trees leave out a word of their line, the first at {locus}");
        update.warn(document, &warning);
    }
}

fn inherit_from_own_file(
    work: &mut OpenWork,
    part: usize,
    old: &[StoredPassage],
    document: &Document,
    update: &Update,
) {
    let rows: Vec<ListedLine> = old.iter().map(ListedLine::of).collect();
    let matches = match_lines(&rows, work, &work.lines(|other| other == part));
    let mut lost = 0;
    for (old, &matched) in old.iter().zip(&matches) {
        let Some(line) = matched.line() else {
            lost += usize::from(is_precious(old));
            continue;
        };
        let read = &document.passages[line.at];
        let brings_labels = read.tree.is_some() || read.analysis.is_some();
        // A labeller that is named replaces the trees of other labellers, and not those of files.
        let is_overruled = update.labeller_named && !old.given.tree;
        let keep_labels = matched == Match::Same(line) && !brings_labels && !is_overruled;
        inherit(work.edit(line), old, keep_labels);
        lost += usize::from(is_precious(old) && !is_precious(&work[line]) && !brings_labels);
    }

    if lost > 0 {
        let warning = format!(
            "the LLM labels or imported trees of {} are replaced; {} restores an LLM's from the cache",
            counted(lost, "passage"),
            Setting::LlmLabeller
        );
        update.warn(document, &warning);
    }
}

/// Lets the files that were just stored take over their lines from restored exports, so that no
/// line is there twice. The lines keep the trees that were paid for or imported.
pub(super) fn take_over_from_exports(work: &mut OpenWork, sources: &[usize], update: &Update) {
    for export in 0..work.parts.len() {
        if !work.parts[export].part.additions.from_labelled_file {
            continue;
        }
        let rows: Vec<ListedLine> =
            work.parts[export].passages.iter().map(ListedLine::of).collect();
        let matches = match_lines(&rows, work, &work.lines(|part| sources.contains(&part)));
        if matches.iter().all(|&matched| matched == Match::New) {
            continue;
        }
        let old = std::mem::take(&mut work.parts[export].passages);
        work.parts[export].changed = true;
        let mut moved = 0;
        let mut outdated = 0;
        for (mut old, matched) in old.into_iter().zip(matches) {
            match matched {
                Match::New => {
                    old.uncorrected.forget_outer_heads();
                    work.parts[export].passages.push(old);
                }
                Match::Same(line) => {
                    let keep_labels = !is_precious(&work[line]) && !work[line].given.words;
                    inherit(work.edit(line), &old, keep_labels);
                    moved += 1;
                }
                Match::Similar(line) => {
                    work.edit(line).succeed(&old);
                    outdated += 1;
                }
                Match::Deleted => outdated += 1,
            }
        }
        let file = &work.parts[export].part.file;
        let moved = counted(moved, "passage");
        update.progress.note(&format!("{}: its text takes over {moved} from {file}", work.name));
        if outdated > 0 {
            update.progress.warn(&format!(
                "{}: its text has changed or left out {} of {file}, and the text stands",
                work.name,
                counted(outdated, "passage")
            ));
        }
    }
}

/// Gives a suffix to each locus of a new part that is already one of the `others`.
pub(super) fn set_loci_apart(
    work: &mut OpenWork,
    part: usize,
    others: &[LineId],
    document: &Document,
    update: &Update,
) {
    let taken: FxHashSet<&str> = others.iter().map(|&it| &*work[it].uncorrected.locus).collect();
    let passages = &work.parts[part].passages;
    let mut own: FxHashSet<String> = FxHashSet::default();
    let mut renamed = Vec::new();
    for (at, stored) in passages.iter().enumerate() {
        let locus = &stored.uncorrected.locus;
        if !taken.contains(&**locus) {
            continue;
        }
        if own.is_empty() {
            own.extend(passages.iter().map(|stored| stored.uncorrected.locus.clone()));
        }
        let mut suffixed = (2u64..).map(|number| format!("{locus}~{number}"));
        let free = suffixed.find(|locus| !taken.contains(&**locus) && own.insert(locus.clone()));
        renamed.push((at, free.unwrap_or_default()));
    }
    if !renamed.is_empty() {
        let warning = format!(
            "{} loci repeat those of another file of {name}, and got a suffix such as ~2; if this is \
             a second edition, run `vestigia remove {name}` and index each with {}",
            renamed.len(),
            Setting::WorkName,
            name = work.name,
        );
        update.warn(document, &warning);
    }
    for (at, locus) in renamed {
        work.edit(LineId { part, at }).uncorrected.locus = locus;
    }
}

#[cfg(test)]
mod tests {
    use crate::corpus::{self, Unit, WorkNames};
    use crate::{Index, testing};

    #[test]
    fn an_unchanged_text_gains_the_names_in_its_header() {
        let edition = r#"<TEI><teiHeader><titleStmt><title type="sub">An edition</title>
            <title>De  navibus</title><author>Fictus</author></titleStmt></teiHeader>
            <text><body><div type="edition" n="urn:cts:latinLit:phi9999.phi001.test-lat1">
            <l>Nauta remum tenet</l></div></body></text></TEI>"#;
        let named = corpus::read_in_memory("poem.xml", edition, Unit::Auto).unwrap();
        let mut nameless = named.clone();
        nameless[0].names = WorkNames::default();
        let folder = tempfile::tempdir().unwrap();
        testing::add(folder.path(), nameless).unwrap();
        assert!(Index::open(folder.path()).unwrap().store.runs()[0].names.is_empty());

        testing::add(folder.path(), named).unwrap();
        let index = Index::open(folder.path()).unwrap();
        let expected = WorkNames {
            author: Some("Fictus".into()),
            title: Some("De navibus".into()),
            urn: Some("urn:cts:latinLit:phi9999.phi001.test-lat1".into()),
        };
        assert_eq!(index.store.runs()[0].names, expected);
        assert_eq!(testing::all_passages(&index).unwrap().len(), 1);
    }
}
