// The shapes of the API's answers about scenes, for the type checker. This file is not served.

interface CitedRange {
  work: string;
  locus: string;
  end: string;
}

interface CitedEvent {
  locus: string;
  words: string;
  /** Each a line of the scene and a word of that line; the verb comes first. */
  places: [number, number][];
}

interface AnsweringEvents {
  action: string | null;
  query: CitedEvent;
  hit: CitedEvent;
}

interface SceneHit extends CitedRange {
  rank: number;
  score: number;
  text: string;
  lines: number;
  heading: string;
  strength: Strength;
  /** Only a model has one. */
  reason?: string;
  explain: { summary: string; parts: ScorePart[]; events: AnsweringEvents[] };
}

interface ScenesResponse {
  hits: SceneHit[];
  query: Passage[];
  notes: string[];
}
