//! A passage with its tree and its words.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::grammar::{Label, Tree};
use crate::latin::{Analysis, Morph, fold, tokens, without_enclitic};

/// A labelled line of verse, or a sentence or clause of prose.
///
/// It serialises as a row of `vestigia label --format jsonl`.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Passage {
    /// The work's name, such as `vergil.aeneid`.
    pub work: String,
    /// The place in the work, such as `4.628`.
    pub locus: String,
    /// The text as the edition prints it.
    pub text: String,
    /// The story-grammar tree.
    pub tree: Tree,
    /// Who made the tree: `builtin/VERSION`, `llm/MODEL`, or what an imported file says.
    pub labeller: String,
    /// One entry for each word as written.
    pub words: Vec<Word>,
}

impl Passage {
    /// The work and locus as a reference, such as `vergil.aeneid:4.628`.
    pub fn reference(&self) -> String {
        format!("{}:{}", self.work, self.locus)
    }

    /// The distinct folded lemmas of the content words, sorted.
    pub(crate) fn content_lemmas(&self) -> Vec<String> {
        let content = self.words.iter().filter(|word| Word::is_content(word.morph));
        let mut lemmas: Vec<String> = content.map(Word::key).collect();
        lemmas.sort_unstable();
        lemmas.dedup();
        lemmas
    }
}

/// A word as written. An enclitic stays on its host, whose analysis this is.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// The spelling in the text.
    pub form: String,
    /// The dictionary form, if the word has one.
    pub lemma: Option<String>,
    /// The innermost label over the word; none if an imported tree leaves the word out.
    pub label: Option<Label>,
    pub(crate) morph: Morph,
}

impl Word {
    /// The part of speech in Universal Dependencies spelling, such as `NOUN`.
    pub fn upos(&self) -> Option<&'static str> {
        self.morph.upos().map(|upos| upos.name())
    }

    /// The case in Universal Dependencies spelling, such as `Acc`.
    pub fn case(&self) -> Option<&'static str> {
        self.morph.case().map(|case| case.name())
    }

    /// The whole inflection in Universal Dependencies spelling, such as `Case=Acc|Number=Plur`.
    pub fn feats(&self) -> Option<String> {
        Some(self.morph.feats()).filter(|feats| !feats.is_empty())
    }

    /// The folded lemma; a word without analysis stands for its own.
    pub(crate) fn key(&self) -> String {
        fold(self.lemma.as_deref().unwrap_or(&self.form))
    }

    /// Whether a word counts towards `--shared`. All do in a text that has no analysis.
    pub(crate) fn is_content(morph: Morph) -> bool {
        morph.is_content() || morph.upos().is_none()
    }

    /// Pairs the words of `text` with their analyses and with their labels in `tree`, whose own
    /// words may be spelt or ordered otherwise.
    pub(crate) fn aligned(text: &str, tree: &Tree, analyses: Vec<Analysis>) -> Vec<Word> {
        let in_tree = tree.words();
        let in_text = tokens(text);
        let in_step = in_tree.iter().map(|(form, _)| *form).eq(in_text.iter().map(|t| &*t.form));
        let labels: Vec<Option<Label>> = if in_step {
            in_tree.iter().map(|&(_, label)| Some(label)).collect()
        } else {
            let mut unused: Vec<(String, Label)> = in_tree
                .iter()
                .flat_map(|&(word, label)| {
                    tokens(word).into_iter().map(move |t| (fold(&t.form), label))
                })
                .collect();
            let mut take = |form: String| {
                // A person may have split an enclitic from its host.
                let host = without_enclitic(&form);
                let find = |wanted: &str| unused.iter().position(|(word, _)| word == wanted);
                find(&form).or_else(|| find(host?)).map(|at| unused.remove(at).1)
            };
            in_text.iter().map(|token| take(fold(&token.form))).collect()
        };
        let analyses = analyses.into_iter().chain(std::iter::repeat_with(Analysis::default));
        in_text
            .into_iter()
            .zip(labels)
            .zip(analyses)
            .map(|((token, label), analysis)| Word {
                form: token.form.into_owned(),
                lemma: Some(analysis.lemma).filter(|lemma| !lemma.is_empty()),
                label,
                morph: analysis.morph,
            })
            .collect()
    }
}

impl Serialize for Word {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut row = serializer.serialize_struct("Word", 6)?;
        row.serialize_field("form", &self.form)?;
        row.serialize_field("lemma", &self.lemma)?;
        row.serialize_field("upos", &self.upos())?;
        row.serialize_field("case", &self.case())?;
        row.serialize_field("feats", &self.feats())?;
        row.serialize_field("label", &self.label)?;
        row.end()
    }
}
