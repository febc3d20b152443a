//! The matcher against a naive twin, and the parser against slips.

use fastrand::Rng;

use super::{Choices, LineFeatures, Pattern, pattern_of};
use crate::corpus::{Document, Unlabelled};
use crate::label::Passage;
use crate::latin::{Analysis, Dependency, Morph};
use crate::{Index, IndexWriter, PassageId, Search, Unit, Word, fuzz_rounds, testing};

/// Each word's form, lemma, part of speech and features.
const WORDS: [[&str; 4]; 6] = [
    ["arma", "arma", "NOUN", "Case=Acc"],
    ["armis", "arma", "NOUN", "Case=Abl"],
    ["saeva", "saevus", "ADJ", "Case=Acc"],
    ["saevis", "saevus", "ADJ", "Case=Abl"],
    ["capit", "capio", "VERB", "VerbForm=Fin"],
    ["et", "et", "CCONJ", ""],
];

type TwinTest = (&'static str, fn(&Word) -> bool);

const TESTS: [TwinTest; 9] = [
    ("", |_| true),
    ("noun", |word| word.upos() == Some("NOUN")),
    ("adj|verb", |word| matches!(word.upos(), Some("ADJ" | "VERB"))),
    ("-noun|conj", |word| !matches!(word.upos(), Some("NOUN" | "CCONJ"))),
    ("abl -noun", |word| word.form == "saevis"),
    ("lemma:saeuus|capio", |word| word.form.starts_with(['s', 'c'])),
    ("word:*is", |word| word.form.ends_with("is")),
    ("taking", |word| word.form == "capit"),
    ("deprel:root", |word| word.head().is_none()),
];

/// The twin's own idea of a pattern. A word's name is `w` and its position among the items.
enum Item {
    Part { is_near: bool },
    Word { test: TwinTest, link: Option<(bool, &'static str, usize)> },
    Gap { test: TwinTest, most: usize, text: String },
    Sign(&'static str),
}

fn random_line(rng: &mut Rng, locus: usize) -> Unlabelled {
    let count = rng.i32(1..7);
    let mut text = String::new();
    let mut analysis = Vec::new();
    for at in 0..count {
        let [form, lemma, upos, feats] = WORDS[rng.usize(..WORDS.len())];
        text += &format!("{form}{} ", ["", "", "", ",", ";"][rng.usize(..5)]);
        let dependency = Dependency { head: rng.i32(0..count - at), relation: "dep".into() };
        let morph = Morph::from_ud(upos, feats);
        analysis.push(Analysis { lemma: lemma.into(), morph, dependency: Some(dependency) });
    }
    Unlabelled {
        locus: locus.to_string(),
        text: text.trim_end().into(),
        analysis: Some(analysis),
        ..Unlabelled::default()
    }
}

fn index_of(folder: &tempfile::TempDir, passages: Vec<Unlabelled>) -> Index {
    let document = Document {
        path: "work.jsonl".into(),
        work: "work".into(),
        passages,
        ..Document::default()
    };
    testing::add(folder.path(), vec![document]).unwrap();
    Index::open(folder.path()).unwrap()
}

fn random_items(rng: &mut Rng) -> Vec<Item> {
    let mut items = Vec::new();
    for part in 0..rng.usize(1..4) {
        items.push(Item::Part { is_near: part > 0 && rng.bool() });
        if rng.u8(..5) == 0 {
            items.push(Item::Sign("^"));
        }
        for _ in 0..rng.usize(1..4) {
            items.push(Item::Word { test: TESTS[rng.usize(..TESTS.len())], link: None });
            let test = TESTS[rng.usize(..TESTS.len())];
            items.extend(match rng.u8(..14) {
                0..=2 => Some(Item::Gap { test: TESTS[0], most: 99, text: "...".into() }),
                3 => Some(Item::Gap { test: TESTS[0], most: 2, text: "..2".into() }),
                4 => Some(Item::Gap { test, most: 99, text: format!("[{}]*", test.0) }),
                5 => Some(Item::Gap { test, most: 1, text: format!("[{}]?", test.0) }),
                6..=8 => Some(Item::Sign(["$", "/", "/", "pause", "stop"][rng.usize(..5)])),
                _ => None,
            });
        }
    }
    let words: Vec<_> =
        (0..items.len()).filter(|&at| matches!(items[at], Item::Word { .. })).collect();
    for (at, item) in items.iter_mut().enumerate() {
        let other = words[rng.usize(..words.len())];
        if let Item::Word { link, .. } = item
            && other != at
            && rng.bool()
        {
            *link =
                Some((rng.u8(..3) == 0, ["agrees", "head", "same-lemma"][rng.usize(..3)], other));
        }
    }
    items
}

fn written(items: &[Item]) -> String {
    let words = items.iter().enumerate().skip(1).map(|(at, item)| match item {
        Item::Part { is_near } => if *is_near { "near" } else { "and" }.to_owned(),
        Item::Word { test, link: None } => format!("w{at}=[{}]", test.0),
        Item::Word { test, link: Some((is_negated, bond, other)) } => {
            format!("w{at}=[{} {}{bond}:w{other}]", test.0, if *is_negated { "-" } else { "" })
        }
        Item::Gap { text, .. } => text.clone(),
        Item::Sign(sign) => sign.to_string(),
    });
    words.collect::<Vec<_>>().join(" ")
}

/// A line, and a word's number in it.
type Place = (usize, usize);

/// Tries every way to lay the items on the lines, and checks the links only at the end.
struct Twin<'a> {
    lines: &'a [Passage],
    items: &'a [Item],
    home: usize,
    /// For each item so far that is a word, its position and its place.
    taken: Vec<(usize, Place)>,
}

impl Twin<'_> {
    fn fits(&mut self, item: usize, (line, word): Place) -> bool {
        let lines = self.lines;
        let words = &lines[line].words;
        let written: Vec<&str> = lines[line].text.split(' ').collect();
        let Some(kind) = self.items.get(item) else { return self.links_hold() };
        match kind {
            Item::Part { is_near } => {
                let near = [self.home, self.home.wrapping_sub(1), self.home + 1];
                let tried = near.into_iter().take(if *is_near { 3 } else { 1 });
                let mut tried = tried.filter(|&line| line < lines.len());
                tried.any(|line| {
                    (0..=lines[line].words.len()).any(|at| self.fits(item + 1, (line, at)))
                })
            }
            Item::Word { test, .. } => {
                let is_free = self.taken.iter().all(|&(_, place)| place != (line, word));
                self.taken.push((item, (line, word)));
                let fits = is_free
                    && words.get(word).is_some_and(test.1)
                    && self.fits(item + 1, (line, word + 1));
                if !fits {
                    self.taken.pop();
                }
                fits
            }
            Item::Gap { test, most, .. } => (word..=words.len().min(word + most))
                .any(|end| words[word..end].iter().all(test.1) && self.fits(item + 1, (line, end))),
            Item::Sign("/") => {
                word == words.len() && line + 1 < lines.len() && self.fits(item + 1, (line + 1, 0))
            }
            Item::Sign(sign) => {
                let holds = match *sign {
                    "^" => word == 0,
                    "$" => word == words.len(),
                    "pause" => written[word - 1].ends_with([',', ';']),
                    _ => written[word - 1].ends_with(';'),
                };
                holds && self.fits(item + 1, (line, word))
            }
        }
    }

    fn links_hold(&self) -> bool {
        self.taken.iter().all(|&(item, (line, at))| {
            let Item::Word { link: Some((is_negated, bond, other)), .. } = self.items[item] else {
                return true;
            };
            let (_, (other_line, other_at)) = *self.taken.iter().find(|it| it.0 == other).unwrap();
            let word = &self.lines[line].words[at];
            let other = &self.lines[other_line].words[other_at];
            let holds = match bond {
                "agrees" => word.case().is_some() && word.case() == other.case(),
                "head" => line == other_line && word.head() == Some(other_at as i32 - at as i32),
                _ => word.lemma == other.lemma,
            };
            holds != is_negated
        })
    }
}

fn found_by_twin(lines: &[Passage], items: &[Item]) -> Vec<(usize, Vec<Place>)> {
    let mut found = Vec::new();
    for home in 0..lines.len() {
        let mut twin = Twin { lines, items, home, taken: Vec::new() };
        if twin.fits(0, (home, 0)) {
            let mut places: Vec<Place> = twin.taken.iter().map(|&(_, place)| place).collect();
            places.sort_unstable();
            found.push((home, places));
        }
    }
    found
}

fn found(index: &Index, pattern: &str) -> crate::Result<Vec<(usize, Vec<Place>)>> {
    let findings = index.find_pattern(&pattern.parse()?, &Search::default())?;
    let found = findings.found.into_iter().map(|it| {
        (it.id.0 as usize, it.words.iter().map(|&(id, word)| (id.0 as usize, word)).collect())
    });
    Ok(found.collect())
}

#[test]
fn the_matcher_finds_the_same_words_as_its_naive_twin() {
    let mut rng = Rng::with_seed(15);
    let folder = tempfile::tempdir().unwrap();
    // More than one batch.
    let index = index_of(&folder, (1..=300).map(|locus| random_line(&mut rng, locus)).collect());
    let lines = testing::all_passages(&index).unwrap();
    let rounds = fuzz_rounds(400);
    let mut fruitful = 0;
    for _ in 0..rounds {
        let items = random_items(&mut rng);
        let pattern = written(&items);
        let expected = found_by_twin(&lines, &items);
        assert_eq!(found(&index, &pattern).unwrap(), expected, "{pattern}");
        fruitful += usize::from(!expected.is_empty());
    }
    assert!(fruitful > rounds / 3, "{fruitful}");
}

#[test]
fn gaps_take_little_time_and_endless_choices_are_refused() {
    let noun = Analysis { morph: Morph::from_ud("NOUN", "Case=Acc"), ..Analysis::default() };
    let line = Unlabelled {
        locus: "1".into(),
        text: ["arma"; 300].join(" "),
        analysis: Some(vec![noun; 300]),
        ..Unlabelled::default()
    };
    let folder = tempfile::tempdir().unwrap();
    let index = index_of(&folder, vec![line]);
    for repeated in ["[noun] ... ", "[noun] ..50 ", "[noun]+ ", "[noun] and "] {
        assert_eq!(found(&index, &(repeated.repeat(60) + "[verb]")).unwrap(), [], "{repeated}");
        assert_eq!(found(&index, &(repeated.repeat(60) + "[noun]")).unwrap().len(), 1);
    }
    let linked = "a=[] ... b=[] ... c=[] ... d=[] ... e=[] ... [-agrees:a|b|c|d|e]";
    assert!(found(&index, linked).unwrap_err().to_string().contains("too many ways in work 1"));
}

#[test]
fn each_mistake_is_pointed_at_with_its_remedy() {
    for (pattern, pointed_at, remedy) in [
        ("[noun ablatve]", "ablatve", "did you mean `ablative`?"),
        ("[adj] arma", "arma", "`word:arma` or `lemma:arma`"),
        ("[noun [verb]", "[", "add a `]`"),
        ("[noun]]", "]", "remove it"),
        ("[lema:arma]", "lema:arma", "did you mean `lemma`?"),
        ("[case:abl]", "case:abl", "write `abl` alone"),
        ("[subj:rex]", "subj:rex", "`[subj lemma:rex]`"),
        ("[doer]", "doer", "`role:doer`"),
        ("[action:leavng]", "action:leavng", "did you mean `leaving`?"),
        ("[foot:0]", "foot:0", "from 1 to"),
        ("[adj agrees:n] [noun]", "agrees:n", "`n=[noun]`"),
        ("a=[adj] a=[noun]", "a", "rename one"),
        ("a=[adj]* [noun]", "*", "neither have a name"),
        ("[noun, abl]", ",", "by spaces alone"),
        ("(noun)", "(", "square brackets"),
        ("[noun|]", "]", "a test is missing"),
        ("[noun] .. [verb]", ".", "`..2`"),
        ("[noun] ^ [verb]", "^", "write `/`"),
        ("[noun] and", "and", "a word to look for"),
        ("# é\n“arma", "“", "never closed"),
        (&"[] ".repeat(200), "]", "shorten it"),
    ] {
        let message = pattern.parse::<Pattern>().unwrap_err().to_string();
        let [cause, line, carets] = message.lines().collect::<Vec<_>>()[..] else {
            panic!("{message}")
        };
        let marked = line.chars().zip(carets.chars()).filter(|&(_, mark)| mark == '^');
        assert_eq!(marked.map(|(letter, _)| letter).collect::<String>(), pointed_at, "{message}");
        assert!(cause.contains(remedy), "{message}");
    }
}

fn sample(folder: &tempfile::TempDir) -> Index {
    let mut writer = IndexWriter::open(folder.path()).unwrap();
    writer.add_file("sample/exemplum.nautae.tess", Unit::Auto).unwrap();
    writer.add_file("tests/fixtures/texts/verse.tess", Unit::Auto).unwrap();
    writer.commit().unwrap();
    Index::open(folder.path()).unwrap()
}

#[test]
fn every_line_fits_its_own_pattern() {
    let folder = tempfile::tempdir().unwrap();
    let index = sample(&folder);
    for line in 0..index.store.len() {
        let pattern = pattern_of(&index.passage(PassageId(line as u32)).unwrap()).unwrap();
        assert!(found(&index, &pattern).unwrap().iter().any(|it| it.0 == line), "{pattern}");
    }
}

#[test]
fn every_line_fits_whatever_is_kept_of_it() {
    let mut rng = Rng::with_seed(20);
    let folder = tempfile::tempdir().unwrap();
    let index = sample(&folder);
    for line in 0..index.store.len() {
        let passage = index.passage(PassageId(line as u32)).unwrap();
        let features = LineFeatures::of(&passage).unwrap();
        for eighths in [8, 6, 4] {
            let mut kept: Choices = features.all_choices();
            kept.retain(|choice| choice == "1.word" || rng.u8(..8) < eighths);
            let pattern = features.pattern(&kept).unwrap();
            assert!(found(&index, &pattern).unwrap().iter().any(|it| it.0 == line), "{pattern}");
        }
    }
}

#[test]
fn no_jumble_of_signs_panics() {
    let pieces: Vec<&str> =
        "[ ] [] [noun] a= agrees:a doer:a | - not ^ $ / ... ..2 … * + ? & and or near \
        stop \" é # \n : lemma: *que feet:D. foot:1 after:stop before:caesura que leaving negated"
            .split(' ')
            .collect();
    let mut rng = Rng::with_seed(16);
    let folder = tempfile::tempdir().unwrap();
    let index = sample(&folder);
    let mut accepted = 0;
    for _ in 0..fuzz_rounds(3000) {
        let mut pattern = String::new();
        for _ in 0..rng.usize(..6) {
            pattern += pieces[rng.usize(..pieces.len())];
            pattern += if rng.u8(..4) == 0 { "" } else { " " };
        }
        accepted += usize::from(found(&index, &pattern).is_ok());
    }
    assert!(accepted > 0);
}
