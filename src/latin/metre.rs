//! What dactylic verse shows of a word's last syllable: `silvā` from `silvă`.
//!
//! Spelling gives only some quantities, so a line is scanned in every way that it allows.

/// What spelling shows of a word's syllables.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Prosody {
    pub syllables: u8,
    /// A bit for each syllable that a diphthong or two consonants make long.
    long: u32,
    /// A bit for each syllable that is short because a vowel follows.
    short: u32,
    /// The consonants before the first vowel and after the last.
    onset: u8,
    coda: u8,
    elides: bool,
}

impl Prosody {
    /// Reads a folded form, in which `u` and `i` may be consonants.
    pub fn of(form: &str) -> Prosody {
        let letters = form.as_bytes();
        let vowel = |at: usize| letters.get(at).is_some_and(|letter| b"aeiouy".contains(letter));
        let mut word = Prosody::default();
        let (mut consonants, mut at) = (0, 0);
        while at < letters.len() && word.syllables < 16 {
            let before = &letters[..at];
            let after_vowel = word.syllables > 0 && consonants == 0;
            let weight = match letters[at] {
                b'h' => Some(0),
                b'u' if vowel(at + 1) && (before.ends_with(b"q") || before.ends_with(b"ng")) => {
                    Some(0)
                }
                b'i' if vowel(at + 1) && after_vowel => Some(2),
                b'i' | b'u' if vowel(at + 1) && (at == 0 || after_vowel) => {
                    (letters[at] != b'i' || letters[at + 1] != b'u' || !vowel(at + 2)).then_some(1)
                }
                b'u' if vowel(at + 1) && has_consonantal_u(before) => Some(1),
                // After a mute, a liquid need not lengthen the syllable.
                b'r' | b'l' if before.last().is_some_and(|mute| b"bcdfgpt".contains(mute)) => {
                    Some(0)
                }
                b'x' | b'z' => Some(2),
                _ => (!vowel(at)).then_some(1),
            };
            at += 1;
            if let Some(weight) = weight {
                consonants += weight;
                continue;
            }
            let previous = (1 << word.syllables) >> 1;
            match (word.syllables, consonants) {
                (0, _) => word.onset = consonants,
                (_, 0) if before.ends_with(b"u") => word.short |= previous & !word.long,
                (_, 2..) => word.long |= previous,
                _ => {}
            }
            if matches!(letters[at - 1..], [b'a' | b'o', b'e', ..] | [b'a', b'u', ..])
                && !(letters[at] == b'u' && vowel(at + 1))
            {
                word.long |= 1 << word.syllables;
                at += 1;
            }
            word.syllables += 1;
            consonants = 0;
        }
        word.coda = consonants;
        word.elides = consonants == 0 || consonants == 1 && form.ends_with('m');
        word
    }
}

/// Whether a `u` after these letters and before a vowel is most often `v`: `silva`, `arva`.
fn has_consonantal_u(before: &[u8]) -> bool {
    const STEMS: [&[u8]; 13] = [
        b"sil", b"sol", b"uol", b"pul", b"ful", b"sal", b"ar", b"ser", b"cur", b"fer", b"ner",
        b"cer", b"tor",
    ];
    const PREFIXES: [&[u8]; 6] = [b"ad", b"in", b"con", b"per", b"sub", b"ob"];
    STEMS.iter().any(|stem| before.ends_with(stem)) || PREFIXES.contains(&before)
}

/// The places of a metre in half-beats: where a long syllable may start, where a short one may,
/// and where the line ends. The last syllable counts as long.
const HEXAMETER: (u32, u32, u32) = (0x0051_5555, 0x000c_cccc, 1 << 24);
const PENTAMETER: (u32, u32, u32) = (0x0004_4555, 0x0003_30cc, 1 << 20);

/// For each word of a line: bit 0 if its last syllable can be long, bit 1 if it can be short,
/// 4 if it is elided, and 0 if the line is not dactylic.
pub(super) fn last_syllables(line: &[Prosody]) -> Vec<u8> {
    // For each syllable: whether it can be long, whether short, and the word that it ends.
    let mut syllables: Vec<(bool, bool, Option<usize>)> = Vec::with_capacity(20);
    let mut found = vec![0; line.len()];
    for (at, word) in line.iter().enumerate() {
        let next = line.get(at + 1).map(|next| next.onset);
        let elided = word.elides && next == Some(0);
        found[at] = if elided { 4 } else { 0 };
        for syllable in 0..word.syllables.saturating_sub(elided.into()) {
            let last = syllable + 1 == word.syllables;
            let closed = last && word.coda > 0 && word.coda + next.unwrap_or(0) > 1;
            let short = word.long >> syllable & 1 == 0 && !closed;
            syllables.push((word.short >> syllable & 1 == 0, short, last.then_some(at)));
        }
    }
    if !(12..=17).contains(&syllables.len()) {
        return found;
    }
    for (longs, shorts, end) in [HEXAMETER, PENTAMETER] {
        let starts = |&(long, short, _): &(bool, bool, _)| {
            (if long { longs } else { 0 }, if short { shorts } else { 0 })
        };
        let mut reached = [1; 18];
        for (at, (long, short)) in syllables.iter().map(starts).enumerate() {
            reached[at + 1] = (reached[at] & long) << 2 | (reached[at] & short) << 1;
        }
        let mut wanted = end;
        for (at, syllable) in syllables.iter().enumerate().rev() {
            let (long, short) = starts(syllable);
            let (long, short) =
                (reached[at] & long & wanted >> 2, reached[at] & short & wanted >> 1);
            if let Some(word) = syllable.2 {
                found[word] |= u8::from(long != 0) | u8::from(short != 0) << 1;
            }
            wanted = long | short;
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scan(line: &str) -> Vec<u8> {
        last_syllables(&line.split(' ').map(Prosody::of).collect::<Vec<_>>())
    }

    #[test]
    fn a_hexameter_shows_which_final_a_is_short() {
        // Aeneid 4.628.
        let quantities = scan("litora litoribus contraria fluctibus undas");
        assert_eq!((quantities[0], quantities[2]), (2, 2));
        assert_eq!(scan("arma cano"), [0, 0]);
    }
}
