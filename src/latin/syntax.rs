//! The simple syntax that roles are read from: each word has a head, and a relation to it.

/// What a word is to its head.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    /// The verb of a clause, or the word that stands for a missing one.
    Clause,
    Subject,
    Object,
    Oblique,
    /// An oblique that the treebank marks as a place.
    Location,
    /// An indirect object.
    Recipient,
    /// The doer of a passive verb, person or thing.
    Agent,
    /// An adjective, participle or noun in agreement with its head.
    Attribute,
    /// A noun that depends on another, mostly in the genitive.
    Dependent,
    /// What is said of a subject or object, which need not be expressed.
    Predicate,
    Address,
    /// An infinitive that completes a verb.
    Complement,
    /// The participle of an ablative absolute.
    Absolute,
    Auxiliary,
    Preposition,
    /// An adverb, conjunction or particle: its lemma says enough.
    Particle,
}

/// A word's head, as a position among the words, and its relation to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Link {
    pub head: Option<usize>,
    pub relation: Relation,
}

impl Link {
    pub fn to(head: usize, relation: Relation) -> Link {
        Link { head: Some(head), relation }
    }

    pub fn headless(relation: Relation) -> Link {
        Link { head: None, relation }
    }
}
