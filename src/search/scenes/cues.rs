//! What in a line shows that a sentence or a speech begins or ends: marks, and words of speaking.

/// A set of cues, a bit each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Cues(u32);

/// Each group of lemmas is one cue, after the cues of the marks.
#[rustfmt::skip]
const SPEAKING: [&[&str]; 8] = [
    &["aio", "inquam", "inquio"],
    &["dico"],
    &["for", "effor", "affor", "adfor", "profor", "loquor", "alloquor", "adloquor", "infio"],
    &["dictum", "uox", "uerbum"],
    &["talis"],
    &["sic"],
    &["at"],
    &["refero", "respondeo", "addo", "incipio", "ordior", "exclamo", "clamo", "compello",
      "increpo", "increpito", "reddo", "subicio"],
];
const MARKS: usize = 11;

const QUOTATION_MARKS: [char; 9] = ['"', '\'', '“', '”', '‘', '’', '«', '»', '„'];

impl Cues {
    pub const COUNT: usize = MARKS + SPEAKING.len();

    pub const ENDS_IN_STOP: Cues = Cues(1);
    pub const ENDS_IN_COLON: Cues = Cues(1 << 1);
    pub const ENDS_IN_SEMICOLON: Cues = Cues(1 << 2);
    pub const ENDS_IN_COMMA: Cues = Cues(1 << 3);
    const HOLDS_STOP: Cues = Cues(1 << 4);
    const HOLDS_COLON: Cues = Cues(1 << 5);
    pub const ASKS: Cues = Cues(1 << 6);
    pub const EXCLAIMS: Cues = Cues(1 << 7);
    const OPENS_QUOTATION: Cues = Cues(1 << 8);
    const CLOSES_QUOTATION: Cues = Cues(1 << 9);
    /// As `dixerat` and `sic ait` do, which close a speech.
    const OPENS_WITH_SAYING: Cues = Cues(1 << 10);
    /// The first three groups of [`SPEAKING`].
    const SAYING: Cues = Cues(0b111 << MARKS);

    /// The cue of a folded lemma, if it is one.
    pub fn of_lemma(lemma: &str) -> Cues {
        let group = SPEAKING.iter().position(|lemmas| lemmas.contains(&lemma));
        Cues(group.map_or(0, |group| 1 << (MARKS + group)))
    }

    /// The cues of a line's punctuation.
    pub fn of_marks(text: &str) -> Cues {
        let words_end = text.trim_end_matches(|c: char| !c.is_alphanumeric()).len();
        let mut cues = Cues::default();
        let mut before = ' ';
        for (at, mark) in text.char_indices() {
            if !mark.is_ascii_alphabetic() && mark != ' ' {
                cues.add(Cues::of_mark(mark, before, at >= words_end));
            }
            before = mark;
        }
        cues
    }

    fn of_mark(mark: char, before: char, ends_line: bool) -> Cues {
        let stop = if ends_line { Cues::ENDS_IN_STOP } else { Cues::HOLDS_STOP };
        match mark {
            '.' => stop,
            '?' => Cues(stop.0 | Cues::ASKS.0),
            '!' => Cues(stop.0 | Cues::EXCLAIMS.0),
            ':' if ends_line => Cues::ENDS_IN_COLON,
            ':' => Cues::HOLDS_COLON,
            ';' if ends_line => Cues::ENDS_IN_SEMICOLON,
            ',' if ends_line => Cues::ENDS_IN_COMMA,
            _ if !QUOTATION_MARKS.contains(&mark) => Cues::default(),
            _ if before == ' ' && !ends_line => Cues::OPENS_QUOTATION,
            _ => Cues::CLOSES_QUOTATION,
        }
    }

    fn add(&mut self, other: Cues) {
        self.0 |= other.0;
    }

    /// Adds the cue of the word at `place` in the line.
    pub fn add_word(&mut self, cue: Cues, place: usize) {
        self.add(cue);
        if place < 3 && cue.has(Cues::SAYING) {
            self.add(Cues::OPENS_WITH_SAYING);
        }
    }

    /// Whether it has any of those.
    pub fn has(self, cues: Cues) -> bool {
        self.0 & cues.0 != 0
    }

    /// As an edition without quotation marks would have it.
    pub fn unquoted(self) -> Cues {
        Cues(self.0 & !(Cues::OPENS_QUOTATION.0 | Cues::CLOSES_QUOTATION.0))
    }

    /// The number of each cue in the set.
    pub fn numbers(self) -> impl Iterator<Item = usize> {
        (0..Cues::COUNT).filter(move |number| self.0 >> number & 1 == 1)
    }
}
