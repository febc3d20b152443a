//! A stored passage's words as they are compared, read without its tree.

use crate::Index;
use crate::Result;

use crate::latin::fold;
use crate::store::PassageId;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct FoldedWord {
    pub form: String,
    /// A word without analysis stands for its own.
    pub lemma: String,
}

pub(super) fn folded_words(index: &Index, id: PassageId) -> Result<Vec<FoldedWord>> {
    let (segment, at) = index.store.place(id)?;
    let columns = segment.words(at..at + 1)?;
    let mut words = Vec::with_capacity(columns.forms.len());
    for word in 0..columns.forms.len() {
        let form = segment.forms().str(columns.forms[word] as usize)?;
        let lemma = segment.lemmas().str(columns.lemmas[word] as usize)?;
        words.push(FoldedWord {
            form: fold(form),
            lemma: fold(if lemma.is_empty() { form } else { lemma }),
        });
    }
    Ok(words)
}
