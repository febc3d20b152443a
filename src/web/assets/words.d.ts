// What the API says of a word or a verse, for the type checker. This file is not served.

interface Line {
  /** Empty for typed Latin. */
  work: string;
  /** Each word's lemma, as a dictionary spells it. */
  headwords: (string | null)[];
}

interface Passage {
  scansion: ScannedLine;
}

interface WordPlace {
  line: Line;
  at: number;
}

interface WordNote extends Word {
  headword: string | null;
  meanings: { headword: string; english: string }[];
  deprel: string | null;
  depends_on: { form: string; locus: string; word: number } | null;
  lacks_heads: boolean;
  other_headwords: string[];
}

interface Syllable {
  word: number;
  /** Those before its mark, under it and after it. */
  letters: [string, string, string];
  quantity: "long" | "short" | "anceps" | "elided";
  foot: number;
  bar: "foot" | "caesura" | null;
}

interface ScannedLine {
  state: "sure" | "uncertain" | "unscanned" | "prose" ;
  summary: string | null;
  syllables: Syllable[];
}
