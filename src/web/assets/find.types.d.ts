// The shapes of the API's answers about constructions and phrases, for the type checker. This file is not served.

interface Feature {
  choice: string;
  kind: string;
  test: string;
  other: number | null;
}

interface LikeResponse extends Passage {
  stored: boolean;
  construction: string;
  features: Feature[][];
  kept: string[];
  notes: string[];
}

interface AuthorRate {
  author: string;
  date: string | null;
  count: number;
  passages: number;
  per_passage: number;
  per_word: number;
  found_in: [number, number] | null;
}

interface PhrasePlace extends CitedRange {
  date: string | null;
  exact: boolean;
  words: number[];
  passages: Passage[];
  quoted_by: PhrasePlace[];
}

interface PhraseResponse {
  rows: PhrasePlace[];
  total: number;
  places: number;
  exact: number;
  authors: AuthorRate[];
  notes: string[];
}

interface Finding {
  work: string;
  locus: string;
  lines: { words: number[] }[];
  passages: Passage[];
}

interface FindResponse {
  rows: Finding[];
  total: number;
  searched: number;
  authors: AuthorRate[];
  notes: string[];
}

interface ReadyConstruction {
  name: string;
  about: string;
  pattern: string;
}
