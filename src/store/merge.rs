//! How a file's passages meet those that its work already has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::IndexWriter;
use super::manifest::Part;
use crate::Result;
use crate::corpus::Document;
use crate::label::{CORRECTED, Passage, is_automatic, origin};
use crate::latin::fold;

/// Whether two passages of one locus are the same line, give or take an emendation.
fn is_same_line(old: &Passage, new: &Passage) -> bool {
    let known: FxHashSet<String> = old.words.iter().map(|word| fold(&word.form)).collect();
    let shared = new.words.iter().filter(|word| known.contains(&fold(&word.form))).count();
    shared * 2 >= old.words.len().max(new.words.len())
}

impl IndexWriter {
    /// Gives a changed file's unchanged lines the corrections that they had. Returns a warning for
    /// each kind of thing that replacing the `old` part will lose.
    pub(super) fn inherit(
        &self,
        old: &Part,
        document: &Document,
        passages: &mut [Passage],
    ) -> Result<Vec<String>> {
        let stored = self.load(old)?;
        let texts: FxHashSet<&str> = document.passages.iter().map(|read| &*read.text).collect();
        let mut warnings = Vec::new();
        if !stored.iter().any(|passage| texts.contains(&*passage.text)) {
            warnings.push(format!(
                "it replaces {} passages of {} and repeats none of them; to keep two texts with one file \
                 name, index one with --work NAME",
                old.len, old.work
            ));
        }
        let is_paid = |labeller: &str| labeller.starts_with("llm/");
        if old.labellers.iter().any(|name| is_paid(name))
            && !passages.iter().any(|p| is_paid(&p.labeller))
        {
            warnings.push(
                "its LLM labels are replaced; --labeller llm restores them from the cache".into(),
            );
        }
        let by_people = stored.iter().filter(|passage| !is_automatic(&passage.labeller));
        let mut corrections: FxHashMap<_, _> =
            by_people.map(|p| ((&*p.locus, &*p.text), p)).collect();
        for (read, passage) in document.passages.iter().zip(passages) {
            if let (Some(corrected), None) =
                (corrections.remove(&(&*read.locus, &*read.text)), &read.tree)
            {
                passage.clone_from(corrected);
            }
        }
        if !corrections.is_empty() && !document.has_trees() {
            let lost = corrections.len();
            warnings.push(format!(
                "{lost} corrected trees are dropped, since their lines or loci have changed"
            ));
        }
        Ok(warnings)
    }

    fn siblings<'a>(&'a self, part: &'a Part) -> impl Iterator<Item = &'a Part> {
        self.manifest
            .parts
            .iter()
            .filter(|other| other.work == part.work && other.file != part.file)
    }

    /// Moves each of `passages` that another file of the work already holds into its place there.
    /// Returns how many differ from what they replace.
    pub(super) fn correct(&mut self, part: &Part, passages: &mut Vec<Passage>) -> Result<usize> {
        let places: FxHashMap<Vec<u8>, usize> =
            passages.iter().map(|p| p.locus.clone().into_bytes()).zip(0..).collect();
        let mut files = Vec::new();
        for sibling in self.siblings(part) {
            if self.loci(sibling)?.iter().any(|&locus| places.contains_key(locus)) {
                files.push(sibling.file.clone());
            }
        }
        if !files.is_empty() {
            self.flush(&())?;
        }
        let overlapping: Vec<Part> =
            self.siblings(part).filter(|other| files.contains(&other.file)).cloned().collect();
        let (mut unplaced, mut corrected): (Vec<_>, _) =
            (passages.drain(..).map(Some).collect(), 0);
        for sibling in overlapping {
            let (mut stored, before) = (self.load(&sibling)?, corrected);
            for old in &mut stored {
                let new = places
                    .get(old.locus.as_bytes())
                    .and_then(|&at| unplaced[at].take_if(|new| is_same_line(old, new)));
                let Some(mut new) = new else { continue };
                // An exported row names the labeller whose tree the scholar has since changed.
                if origin(&new.labeller) == origin(&old.labeller) {
                    new.labeller.clone_from(&old.labeller);
                    if new != *old {
                        new.labeller = format!("{}{CORRECTED}", origin(&old.labeller));
                    }
                }
                corrected += usize::from(new != *old);
                *old = new;
            }
            if corrected > before {
                self.put(sibling, &stored, &())?;
            }
        }
        passages.extend(unplaced.into_iter().flatten());
        Ok(corrected)
    }

    /// Gives a suffix to each locus that another file of the work has; returns how many got one.
    pub(super) fn distinguish(&self, part: &Part, passages: &mut [Passage]) -> Result<usize> {
        let mut taken = FxHashSet::default();
        for sibling in self.siblings(part) {
            taken.extend(self.loci(sibling)?);
        }
        let mut own: FxHashSet<String> =
            passages.iter().map(|passage| passage.locus.clone()).collect();
        let mut renamed = 0;
        for passage in
            passages.iter_mut().filter(|passage| taken.contains(passage.locus.as_bytes()))
        {
            let mut suffixed = (2..).map(|n: u64| format!("{}~{n}", passage.locus));
            let free = suffixed
                .find(|locus| !taken.contains(locus.as_bytes()) && own.insert(locus.clone()));
            passage.locus = free.unwrap_or_default();
            renamed += 1;
        }
        Ok(renamed)
    }
}
