// The shapes of `/api/session` and `/api/kept`, for the type checker. This file is not served.

interface Session {
  commit: string;
  token: string | null;
  read_only: string | null;
  notes: string[];
}

type Verdict = "kept" | "rejected";

/** A parallel by the references and texts of its passages. */
interface CitedPair {
  target: string;
  source: string;
  target_text: string;
  source_text: string;
}

interface KeptEntry extends CitedPair {
  verdict: Verdict;
  note: string;
}

interface KeptPlace {
  work: string;
  locus: string;
  /** The last locus of a range. */
  end?: string;
  text: string;
}

interface KeptRow {
  entry: KeptEntry;
  target: KeptPlace | null;
  source: KeptPlace | null;
}

interface KeptAnswer {
  file: string | null;
  rows: (KeptEntry & { target_place: KeptPlace | null; source_place: KeptPlace | null })[];
  lost: KeptEntry[];
  notes: string[];
}
