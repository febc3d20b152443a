// The shapes of the API's answers, for the type checker. This file is not served.

interface Work {
  metres: Record<string, number>;
  cited_as?: Record<string, string>;
  abbreviation: string | null;
  note: string | null;
  genres: string[];
  work: string;
  passages: number;
  words: number;
  prose: boolean;
  author: string | null;
  doubtful: boolean;
  title: string | null;
  date: string | null;
  years: [number, number] | null;
}

interface LabelInfo {
  label: string;
  parent: string | null;
  meaning: string;
}

interface Word {
  form: string;
  lemma: string | null;
  upos: string | null;
  feats: string | null;
  label: string | null;
}

interface Line {
  /** Each corrected word as it was, by its position. */
  was?: Record<number, Word>;
  /** Only a line of a page says whether it is verse. */
  verse?: boolean;
  locus: string;
  pieces: string[];
  words: Word[];
}

interface Outline {
  label: string;
  children: (Outline | string)[];
}

interface Neighbour {
  locus: string;
  text: string;
}

interface Passage extends Line {
  /** The numbers of its words that were typed. */
  marked?: number[];
  work: string;
  text: string;
  outline: Outline;
  keys: (string | null)[];
  before: Neighbour[];
  after: Neighbour[];
}

interface ScorePart {
  name: string;
  value: number;
  evidence: string[];
}

interface Explanation {
  shared_features: { feature: string; query: number; hit: number }[];
  shared_lemmas: string[];
  parts: ScorePart[];
}

type Kind = "words" | "event" | "build" | "grammar";

type Strength = "strong" | "likely" | "faint";

interface Scored {
  rank: number;
  score: number;
  explain: Explanation;
  /** Only a row of `/api/kinds` has these. */
  kind?: Kind;
  strength?: Strength;
  /** The passages that a hit belongs with, a line of `text` for each. */
  span?: CitedRange & { text: string };
  reason?: string;
  /** The shared words that stand together. */
  phrase?: string[];
}

interface Pair extends Scored {
  target: Passage;
  source: Passage;
}

interface QueryResponse {
  hits: (Passage & Scored)[];
  query: Passage;
  stored: boolean;
  phrase?: { places: number } | null;
  notes: string[];
}

interface Mark {
  target: Neighbour;
  source: Neighbour & { work: string };
}

interface Stretch {
  work: string;
  book: string | null;
  whole: boolean;
  from: string;
  to: string;
  passages: number;
}

interface Page {
  work: string;
  pages: Stretch[];
  page: number;
  passages: Line[];
}

interface Comparison {
  pairs: Pair[];
  total: number;
  rows: Stretch[];
  columns: Stretch[];
  cells: number[][];
  notes: string[];
}

/** Parameters of an address. A null or empty one is left out. */
type Changes = Record<string, string | number | string[] | null | undefined>;

type Child = Node | string | number | false | null | undefined | Child[];

interface View {
  element: HTMLElement;
  update(params: URLSearchParams): Promise<void>;
}

/** Something that the edition draws over its page. */
interface Layer {
  /** Its place in the bar under the text. */
  control: HTMLElement;
  /** Called at each change of address. `lines[n]` is the element of `page.passages[n]`. */
  draw(params: URLSearchParams, page: Page, lines: HTMLElement[]): void;
}

/** A row of `/api/stats` has a label, and one of `/api/patterns` a pattern. */
interface Counted {
  label?: string;
  pattern?: string[];
}

interface CountRow extends Counted {
  count: number;
  per_passage: number;
  per_word: number;
}

interface DifferenceRow extends Counted {
  first: { count: number; rate: number };
  second: { count: number; rate: number };
  clear: boolean;
}

interface Counts {
  rows: (CountRow | DifferenceRow)[];
  notes: string[];
}

interface Occurrences {
  rows: Passage[];
  total: number;
}

interface SetOffer {
  set: string;
  download_mb: number;
  index_mb: number;
  terms: [string, string][];
}

interface SetupJob {
  set: string;
  is_running: boolean;
  is_cancelled: boolean;
  stage: string;
  done: number;
  total: number;
  error: string | null;
}

interface TextPreview {
  shapes: string[];
  warnings: string[];
  author: string | null;
  title: string | null;
  ends: [string, string][][];
}
