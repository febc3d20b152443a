//! A passage with its tree and its words.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::names::IMPORTED;
use super::scan::Scan;
use crate::corpus::Unlabelled;
use crate::grammar::{Label, Tree};
use crate::latin::{
    Analysis, Attachment, Morph, fold, headword, tokens, without_enclitic, wording,
};

/// A labelled line of verse, or a sentence or clause of prose.
///
/// It serialises as a row of the JSON lines that `vestigia label` writes, without the stamp.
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
    #[serde(flatten)]
    pub(crate) scan: Scan,
}

impl Passage {
    /// The work and locus as a reference, such as `vergil.aeneid:4.628`.
    pub fn reference(&self) -> String {
        format!("{}:{}", self.work, self.locus)
    }

    /// `hexameter`, `pentameter`, `hendecasyllable` or `half-line`, if the passage scans.
    pub fn metre(&self) -> Option<&'static str> {
        self.scan.scansion().map(|line| line.metre.name())
    }

    /// `D` or `S` for each whole foot of a dactylic line, such as `DDSSDS`.
    pub fn pattern(&self) -> Option<String> {
        self.scan.scansion()?.pattern()
    }

    /// Joins a passage as read with its analyses, its scansion and a tree that `labeller` made. A tree that
    /// the file gave is kept in its place.
    pub(crate) fn assemble(
        work: &str,
        read: &Unlabelled,
        analyses: Vec<Analysis>,
        scan: Scan,
        tree: Tree,
        labeller: &str,
    ) -> Passage {
        let (tree, labeller) = match &read.tree {
            Some(given) => (given.clone(), read.labeller.as_deref().unwrap_or(IMPORTED)),
            None => (tree, labeller),
        };
        Passage {
            work: work.to_owned(),
            locus: read.locus.clone(),
            text: read.text.clone(),
            words: Word::aligned(&read.text, &tree, analyses),
            tree,
            labeller: labeller.to_owned(),
            scan,
        }
    }

    /// A text with nothing known of it but its tree.
    pub(crate) fn of_tree(text: &str, tree: Tree) -> Passage {
        let read = Unlabelled { text: text.to_owned(), ..Unlabelled::default() };
        Passage::assemble("", &read, Vec::new(), Scan::Prose, tree, IMPORTED)
    }

    /// Takes another tree, and gives the words their labels in it.
    pub(crate) fn set_tree(&mut self, tree: Tree, labeller: &str) {
        let labels = labels_in(&tree, self.words.iter().map(|word| &*word.form));
        for (word, label) in self.words.iter_mut().zip(labels) {
            word.label = label;
        }
        self.tree = tree;
        labeller.clone_into(&mut self.labeller);
    }

    /// Where a word stands among the words of the tree. An imported tree may order them otherwise
    /// than the text, or leave some out.
    pub(crate) fn place_in_tree(&self, at: usize) -> Option<usize> {
        let form = fold(&self.words[at].form);
        let earlier = self.words[..at].iter().filter(|word| fold(&word.form) == form);
        let in_tree = self.tree.words().into_iter().enumerate();
        let mut copies = in_tree.filter(|(_, (word, _))| wording(word) == [&*form]);
        copies.nth(earlier.count()).map(|(place, _)| place)
    }

    /// Gives one word another role, if the tree has it.
    pub(crate) fn set_role(&mut self, at: usize, label: Label) {
        let is_new = self.words[at].label != Some(label);
        if let Some(place) = self.place_in_tree(at).filter(|_| is_new) {
            self.tree.move_word(place, label);
            self.words[at].label = Some(label);
        }
    }

    /// Whether a text differs from its own only in punctuation, capitals, or *u* and *v*.
    pub(crate) fn has_words_of(&self, text: &str) -> bool {
        self.text == text || wording(&self.text) == wording(text)
    }

    /// Takes another text, whose words have no analysis yet.
    pub(crate) fn set_text(&mut self, text: &str) {
        text.clone_into(&mut self.text);
        self.scan = self.scan.emended(text);
        self.words = Word::aligned(text, &self.tree, Vec::new());
    }

    /// Takes the lemmas and inflections of another passage with the same text.
    pub(crate) fn set_analyses(&mut self, other: &Passage) {
        for (word, other) in self.words.iter_mut().zip(&other.words) {
            word.lemma.clone_from(&other.lemma);
            word.morph = other.morph;
        }
    }

    /// Whether its lemmas and inflections are those of another passage.
    pub(crate) fn has_analyses_of(&self, other: &Passage) -> bool {
        let own = self.words.iter().map(|word| (&word.lemma, word.morph));
        own.eq(other.words.iter().map(|word| (&word.lemma, word.morph)))
    }

    pub(crate) fn attachments(&self) -> impl Iterator<Item = Option<Attachment>> {
        self.words.iter().map(|word| word.attachment)
    }

    pub(crate) fn set_attachments(&mut self, all: impl Iterator<Item = Option<Attachment>>) {
        for (word, attachment) in self.words.iter_mut().zip(all) {
            word.attachment = attachment;
        }
    }

    /// Whether some word's head stands in another passage.
    pub(crate) fn has_outer_heads(&self) -> bool {
        let mut attachments = self.attachments().enumerate();
        attachments.any(|(at, it)| it.is_some_and(|it| it.leaves(at, self.words.len())))
    }

    /// Drops the heads that stand in other passages, for when those are no longer its neighbours.
    pub(crate) fn forget_outer_heads(&mut self) {
        let count = self.words.len();
        for (at, word) in self.words.iter_mut().enumerate() {
            word.attachment.take_if(|it| it.leaves(at, count));
        }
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
    pub(crate) attachment: Option<Attachment>,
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

    /// How many words further on its head stands, counted across passages: negative for an earlier
    /// word. None for the root of a sentence, and for a word that has no [`deprel`](Word::deprel).
    pub fn head(&self) -> Option<i32> {
        self.attachment.map(|attachment| attachment.head.into()).filter(|&head| head != 0)
    }

    /// Its relation to its head in Universal Dependencies spelling, such as `nsubj:pass` or `root`.
    /// None in a text that is not Latin.
    pub fn deprel(&self) -> Option<&'static str> {
        self.attachment.map(|attachment| attachment.deprel.name())
    }

    /// The lemma as a dictionary spells it.
    pub(crate) fn headword(&self) -> Option<String> {
        self.lemma.as_deref().map(|lemma| headword(lemma, self.morph))
    }

    /// The folded lemma; a word without analysis stands for its own.
    pub(crate) fn key(&self) -> String {
        fold(self.lemma.as_deref().unwrap_or(&self.form))
    }

    /// Whether a word counts among shared lemmas. All do in a text that has no analysis.
    pub(crate) fn is_content(morph: Morph) -> bool {
        morph.is_content() || morph.upos().is_none()
    }

    pub(crate) fn analysis(&self) -> Analysis {
        let lemma = self.lemma.clone().unwrap_or_default();
        Analysis { lemma, morph: self.morph, dependency: None }
    }

    pub(crate) fn analysis_with_syntax(&self) -> Analysis {
        Analysis { dependency: self.attachment.map(Attachment::to_dependency), ..self.analysis() }
    }

    /// Pairs the words of `text` with their analyses and with their labels in `tree`.
    pub(crate) fn aligned(text: &str, tree: &Tree, analyses: Vec<Analysis>) -> Vec<Word> {
        let in_text = tokens(text);
        let labels = labels_in(tree, in_text.iter().map(|token| &*token.form));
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
                attachment: analysis.dependency.as_ref().and_then(Attachment::given),
            })
            .collect()
    }
}

/// The label of each of a text's words in a tree, whose own words may be spelt or ordered otherwise.
fn labels_in<'a>(tree: &Tree, forms: impl Iterator<Item = &'a str> + Clone) -> Vec<Option<Label>> {
    let in_tree = tree.words();
    if in_tree.iter().map(|&(form, _)| form).eq(forms.clone()) {
        return in_tree.iter().map(|&(_, label)| Some(label)).collect();
    }
    let mut unused = Vec::new();
    for (word, label) in in_tree {
        unused.extend(tokens(word).into_iter().map(|token| (fold(&token.form), label)));
    }
    forms.map(|form| take_label(&mut unused, &fold(form))).collect()
}

fn take_label(unused: &mut Vec<(String, Label)>, form: &str) -> Option<Label> {
    // A person may have split an enclitic from its host.
    let mut spellings = [form].into_iter().chain(without_enclitic(form));
    let at = spellings.find_map(|wanted| unused.iter().position(|(word, _)| word == wanted))?;
    Some(unused.remove(at).1)
}

impl Serialize for Word {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut row = serializer.serialize_struct("Word", 8)?;
        row.serialize_field("form", &self.form)?;
        row.serialize_field("lemma", &self.lemma)?;
        row.serialize_field("upos", &self.upos())?;
        row.serialize_field("case", &self.case())?;
        row.serialize_field("feats", &self.feats())?;
        row.serialize_field("label", &self.label)?;
        row.serialize_field("head", &self.head())?;
        row.serialize_field("deprel", &self.deprel())?;
        row.end()
    }
}
