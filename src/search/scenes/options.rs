//! What a search for scenes asks for, beyond the options of any search.

/// What counts most in a scene's score.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lean {
    /// Both alike.
    #[default]
    Neither,
    /// What it is about.
    Subject,
    /// How it is told.
    Manner,
    /// The subject and nothing else. This and the next two serve to measure what each side adds.
    SubjectAlone,
    /// The manner and nothing else.
    MannerAlone,
    /// The cosine of tf-idf vectors.
    LemmasAlone,
}

/// How a scene is scored. Start from [`SceneOptions::default`] and set the fields.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SceneOptions {
    /// What counts most.
    pub lean: Lean,
    /// Names earn nothing.
    pub without_names: bool,
    /// A word whose lemma the query has earns nothing.
    pub without_shared: bool,
}
