//! What, beside its letters, tells which word a form is: its capital, and its text's spelling.

/// What a word's first letter says of it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Capital {
    /// It begins a line or a sentence, or its text does not keep capitals for names.
    #[default]
    Untelling,
    Present,
    Absent,
}

impl Capital {
    /// For a word as written, in a text that keeps capitals for names. `gap` is what parts it from
    /// the word before, if its line has one.
    pub(crate) fn of(word: &str, gap: Option<&str>) -> Capital {
        let is_inside_sentence = matches!(gap, Some(" " | ", "));
        if word.starts_with(char::is_lowercase) {
            Capital::Absent
        } else if is_inside_sentence
            && word.starts_with(char::is_uppercase)
            && word.ends_with(|letter: char| !letter.is_uppercase())
        {
            Capital::Present
        } else {
            Capital::Untelling
        }
    }

    /// Whether so many capitals among so many words can be those of names.
    pub(crate) fn suit_names(capitals: usize, words: usize) -> bool {
        capitals * 400 > words && capitals <= 2 + words / 3
    }
}

/// What, beside its letters, bears on the readings of a form.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Clues {
    /// See [`Capital::Present`].
    pub has_capital: bool,
    /// Whether its text writes `e` for *ae*.
    pub is_medieval: bool,
}

impl Clues {
    pub const COMBINATIONS: usize = 4;

    pub fn new(capital: Capital, is_medieval: bool) -> Clues {
        Clues { has_capital: capital == Capital::Present, is_medieval }
    }

    pub fn number(self) -> usize {
        2 * usize::from(self.is_medieval) + usize::from(self.has_capital)
    }
}
