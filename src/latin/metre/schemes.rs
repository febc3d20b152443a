//! The metres, each a row of elements that syllables must fill.
//!
//! A row is written in these signs, with a space between its feet:
//!
//! | sign | filled by | sign | filled by |
//! |---|---|---|---|
//! | `-` | a long | `b` | a long or two shorts |
//! | `u` | a short | `D`, `S` | the same, with a liking for the shorts or for the long |
//! | `w` | two shorts | `W` | two shorts, and seldom a long |
//! | `x` | a long or a short | `o` | a long, and seldom a short |
//! | `r` | a long, which may be resolved | `f` | a long or a short, or resolved |
//! | `R`, `F` | the same two, seldom resolved | `O`, `U` | a long, and a short, with which some poets are free |
//! | `.` | any one syllable, at the end | | |
//!
//! A word must end at `|`. The caesura is at `!`, where one must end too, or else at the first `:` where
//! one does. A *place* in a line counts two for each element, so that the second of two shorts has an
//! odd one. In a hexameter foot `f`, counted from nought, starts at place `4 * f`.

use std::sync::LazyLock;

use super::ways::NEVER;

macro_rules! metres {
    ($($metre:ident $name:literal $gain:literal $signs:literal)*) => {
        /// The metre of one line. Indexes store its number, so add new ones at the end.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Metre { $($metre),* }

        impl Metre {
            pub const ALL: &[Metre] = &[$(Metre::$metre),*];
        }

        const WRITTEN: &[(&str, f32, &str)] = &[$(($name, $gain, $signs)),*];
    };
}

// Each has its name, whose parts are its kinds; its gain; and its elements.
metres! {
    Hexameter           "hexameter"           6.0  "-D -b -b -S -W -."
    Pentameter          "pentameter"          6.0  "-D -b - |-w -w ."
    Hendecasyllable     "hendecasyllable"     6.0  "oo -W -u -u -."
    HalfLine            "half-line"           0.0  "-D -b -b -S -W -."
    Sapphic             "sapphic"             5.5  "-u -O -:w -u -."
    Adonic              "adonic"              2.5  "-w -."
    GreaterSapphic      "greater-sapphic"     7.0  "-u -- -w - |-w -u -."
    Aristophanean       "aristophanean"       3.5  "-w -u -."
    AlcaicEleven        "alcaic-11"           5.5  "o- u- - !-w -u."
    AlcaicNine          "alcaic-9"            4.0  "o- u- -- u-."
    AlcaicTen           "alcaic-10"           5.0  "-w -w -u -."
    Asclepiad           "asclepiad"           6.0  "-- -w - !-w -u."
    GreaterAsclepiad    "greater-asclepiad"   7.0  "-- -w - :-w - :-w -u."
    Glyconic            "glyconic"            3.5  "ox -w -u."
    Pherecratean        "pherecratean"        3.0  "ox -W -."
    Priapean            "priapean"            7.0  "ox -w -u- |ox -w -."
    Choliamb            "choliamb"            5.0  "Fr ur x:r u:r u- -."
    Trimeter            "trimeter"            5.0  "fr ur F:r u:r fR u."
    Senarius            "senarius-trimeter"   3.0  "fr Ur f:r U:r fR u."
    LimpTrimeter        "catalectic-trimeter" 5.0  "x- uR x:- u- u- ."
    Dimeter             "dimeter"             2.5  "FR uR F- u."
    LimpDimeter         "catalectic-dimeter"  2.5  "f- u- u- ."
    IambicSeptenarius   "iambic-septenarius"  6.0  "x- u- x- u- |x- u- x- ."
    TrochaicSeptenarius "trochaic-septenarius" 6.0 "ru rf ru rf |ru rf -u ."
    Lecythion           "lecythion"           3.0  "-u -u -u ."
    Anapaest            "anapaest"            3.5  "bS b- |bS b."
    AnapaestMonometer   "anapaest-monometer"  1.5  "bS b."
    Paroemiac           "anapaest-paroemiac"  3.0  "b- b- w- ."
    Tetrameter          "dactylic-tetrameter" 3.5  "-b -b -W -."
    Hemiepes            "hemiepes"            3.5  "-w -w ."
    Archilochian        "archilochian"        7.0  "-b -b -:b -w |-u -u -."
    Elegiambus          "elegiambus"          7.0  "-w -w x |x- u- x- u."
    Iambelegus          "iambelegus"          7.0  "x- u- x- ux |-w -w ."
    Galliambic          "galliambic"          6.0  "Wr ur u-- |Wr uWu."
    Ionic               "ionic"               7.0  "w-- w-- w-- w-."
    ShortIonic          "short-ionic"         3.5  "w-- w-."
}

/// What it costs to fill one element with a long syllable, a short, or two shorts.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Element {
    pub long: f32,
    pub short: f32,
    pub two_shorts: f32,
    /// The cost of starting it inside a word.
    pub inside_word: f32,
    /// The cost of a longer word's ending between its two shorts, which iambic verse avoids.
    pub split: f32,
}

impl Element {
    fn of_sign(sign: char) -> Element {
        let [long, short, two_shorts] = match sign {
            '-' => [0.0, NEVER, NEVER],
            'u' => [NEVER, 0.0, NEVER],
            'w' => [NEVER, NEVER, 0.0],
            'x' => [0.0, 0.0, NEVER],
            'b' => [0.0, NEVER, 0.0],
            // Poets like a dactyl in the first foot and a spondee in the fourth, which settles a tie.
            'D' => [0.3, NEVER, 0.0],
            'S' => [0.0, NEVER, 0.3],
            // About one hexameter in two hundred is spondaic.
            'W' => [4.0, NEVER, 0.0],
            'o' => [0.0, 2.0, NEVER],
            // Catullus may have a short here, and Seneca two.
            'O' => [0.0, 2.5, 4.0],
            'r' => [0.0, NEVER, 1.0],
            'R' => [0.0, NEVER, 3.0],
            'f' => [0.0, 0.0, 1.0],
            'F' => [0.0, 0.0, 3.0],
            // The short of a Greek trimeter, with which a senarius is free.
            'U' => [0.3, 0.0, 2.0],
            _ => unreachable!("every test of the scanner reads the table, which has `{sign}`"),
        };
        let split = if "rRfFU".contains(sign) { 3.0 } else { 0.0 };
        Element { long, short, two_shorts, inside_word: 0.0, split }
    }

    /// Whether the beat falls on it, where poets take most liberties.
    pub fn is_beat(self) -> bool {
        self.short == NEVER && self.two_shorts == NEVER
    }
}

/// A line's elements but for the last, which any one syllable fills.
pub(crate) type Scheme = &'static [Element];

/// A row of the table, once it is read.
#[derive(Default)]
struct Row {
    elements: Vec<Element>,
    feet: Vec<u8>,
    caesurae: Vec<u8>,
    diaeresis: Option<u8>,
}

impl Row {
    fn read(signs: &str) -> Row {
        let mut row = Row { feet: vec![0], ..Row::default() };
        let mut inside_word = 0.0;
        for sign in signs.trim_end_matches('.').chars() {
            let place = 2 * row.elements.len() as u8;
            match sign {
                ' ' => row.feet.push(place),
                ':' => row.caesurae.push(place),
                '!' => {
                    row.caesurae.push(place);
                    // Horace lets it fall inside a compound now and then.
                    inside_word = 4.0;
                }
                '|' => (row.diaeresis, inside_word) = (Some(place), 9.0),
                _ => row.elements.push(Element {
                    inside_word: std::mem::take(&mut inside_word),
                    ..Element::of_sign(sign)
                }),
            }
        }
        row
    }
}

impl Metre {
    fn row(self) -> &'static Row {
        static ROWS: LazyLock<Vec<Row>> =
            LazyLock::new(|| WRITTEN.iter().map(|&(.., signs)| Row::read(signs)).collect());
        &ROWS[self as usize]
    }

    pub fn name(self) -> &'static str {
        WRITTEN[self as usize].0
    }

    /// Whether a word is its name, or a part of that: both `alcaic-9` and `alcaic` are.
    pub fn is_called(self, word: &str) -> bool {
        let kinds = self.name().split('-').filter(|kind| kind.len() > 4);
        kinds.chain([self.name()]).any(|name| name.eq_ignore_ascii_case(word))
    }

    /// In nats, about how much likelier a line of this metre is to fill it than other words are.
    pub(super) fn gain(self) -> f32 {
        WRITTEN[self as usize].1
    }

    pub(crate) fn scheme(self) -> Scheme {
        &self.row().elements
    }

    /// The place at which each foot starts.
    pub fn feet(self) -> &'static [u8] {
        &self.row().feet
    }

    /// The place of its last syllable.
    pub fn last_place(self) -> u8 {
        2 * self.scheme().len() as u8
    }

    /// The places at which its caesura may fall, the likeliest first. A hexameter has its own rule.
    pub(super) fn caesurae(self) -> &'static [u8] {
        &self.row().caesurae
    }

    pub fn has_caesura(self) -> bool {
        !self.caesurae().is_empty()
    }

    /// The place at which its second half starts, if it falls in two.
    pub(super) fn diaeresis(self) -> Option<u8> {
        self.row().diaeresis
    }

    /// Whether it is one of the three in which most Latin verse is written, and which prose seldom
    /// fills by chance.
    pub fn is_common(self) -> bool {
        matches!(self, Metre::Hexameter | Metre::Pentameter | Metre::Hendecasyllable)
    }
}
