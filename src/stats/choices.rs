//! The ways of dividing texts and counts, among which a user chooses by name.

/// One of a few named values. Front ends read and list them through this.
pub(crate) trait Choice: Copy + 'static {
    const ALL: &[Self];

    fn name(self) -> &'static str;
}

/// What is counted apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grouping {
    Work,
    /// The first part of a dotted locus.
    Book,
    /// Each selection as a whole, however many works it has.
    Selection,
}

impl Choice for Grouping {
    const ALL: &[Self] = &[Grouping::Work, Grouping::Book, Grouping::Selection];

    fn name(self) -> &'static str {
        match self {
            Grouping::Work => "work",
            Grouping::Book => "book",
            Grouping::Selection => "selection",
        }
    }
}

/// What a count is divided by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum RateUnit {
    Passage,
    Word,
}

impl Choice for RateUnit {
    const ALL: &[Self] = &[RateUnit::Passage, RateUnit::Word];

    fn name(self) -> &'static str {
        match self {
            RateUnit::Passage => "passage",
            RateUnit::Word => "word",
        }
    }
}

/// What a row of an exported matrix stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MatrixRows {
    Passage,
    Book,
    Work,
}

impl Choice for MatrixRows {
    const ALL: &[Self] = &[MatrixRows::Passage, MatrixRows::Book, MatrixRows::Work];

    fn name(self) -> &'static str {
        match self {
            MatrixRows::Passage => "passage",
            MatrixRows::Book => "book",
            MatrixRows::Work => "work",
        }
    }
}
