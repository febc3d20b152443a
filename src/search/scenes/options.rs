//! What a search for scenes asks for, beyond the options of any search.

/// What counts most in a scene's score.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Lean {
    #[default]
    Neither,
    /// What it is about.
    Subject,
    /// How it is told.
    Manner,
    /// The next three leave out all else, and serve to measure what each side adds.
    SubjectAlone,
    MannerAlone,
    /// The cosine of tf-idf vectors.
    LemmasAlone,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct SceneOptions {
    pub lean: Lean,
    /// Names earn nothing.
    pub without_names: bool,
    /// A word whose lemma the query has earns nothing.
    pub without_shared: bool,
}
