//! What a search asks of a shortlist, and how much work it is worth.

/// How hard hits are looked for. The numbers were set by their recall on lines of Valerius 2 and of
/// the corpus at large.
#[derive(Debug)]
pub(crate) struct Care {
    /// Only the first so many hits are made sure of, or one in five if that is more.
    pub(super) sure: usize,
    /// The most uses of lemmas that are read for one probe, in an index like the corpus.
    pub(super) budget: usize,
    /// The same for the lists of `shape`'s grams, in bytes of gaps.
    pub(super) shape_budget: usize,
    /// So many passages get `hybrid`'s close estimate, and some more for each hit that is to be sure.
    pub(super) pool: usize,
    /// By so much that pool grows if it seems too small.
    pub(super) growth: usize,
    /// The first round of exact scores has so many candidates more than the hits wanted.
    pub(super) spare: usize,
    /// The benefit of the doubt, in spans of the middle two thirds of the estimates' errors.
    pub(super) doubt: f32,
}

impl Care {
    pub const QUERY: Care = Care {
        sure: usize::MAX,
        budget: 2_500_000,
        shape_budget: 3_000_000,
        pool: 1200,
        growth: 4,
        spare: 20,
        doubt: 1.7,
    };
    /// For each of a book's many lines: less work.
    pub const BOOK: Care = Care {
        sure: 10,
        budget: 600_000,
        shape_budget: 3_000_000,
        pool: 400,
        growth: 1,
        spare: 0,
        doubt: 1.2,
    };
}

/// How many hits a search is after.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wanted {
    /// At least one.
    pub hits: usize,
    pub least_score: f64,
    /// Whether they are likely to win by their events. It is slower to look for those everywhere.
    pub by_events: bool,
    pub care: &'static Care,
}

impl Wanted {
    /// The hits for which further work is done. The others are the best of what that turns up.
    pub(super) fn sure(&self) -> usize {
        self.care.sure.max(self.hits / 5).min(self.hits)
    }

    /// The length of a shortlist.
    pub(super) fn most_candidates(&self) -> usize {
        self.hits + 400 + 20 * self.sure()
    }
}
