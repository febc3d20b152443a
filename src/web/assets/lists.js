// The lists of a line's parallels, which the address chooses by its `rank`.

import { segmentsControl } from "./controls.js";

/** @typedef {{name: string, about: string, route: string, params: Changes, mayBeUnshared?: boolean}} List */

/** @type {List} */
const ALL_KINDS = { name: "All kinds", about: "", route: "/api/kinds", params: {} };

/** @type {Record<string, List>} */
const LISTS = {
  all: ALL_KINDS,
  words: {
    name: "Shared words", route: "/api/kinds", params: { kind: "words" },
    about: "Likely allusions: words in common, weighed with sound, sense, build and the lines around.",
  },
  event: {
    name: "Same event", route: "/api/kinds", params: { kind: "event" },
    about: "One kind of action, with like things in like roles, and no noun, adjective or verb in common.",
  },
  shape: {
    name: "Same build", route: "/api/kinds", params: { kind: "build" }, mayBeUnshared: true,
    about: "The same inflections, syntax and places in the metre. The words themselves play no part.",
  },
  grammar: {
    name: "Paper’s score", route: "/api/kinds", params: { kind: "grammar" }, mayBeUnshared: true,
    about: "The same narrative roles, by the score of Swenor, James, Coffee and Scheirer. Of lines that tie, the most like in build come first.",
  },
};

/** @type {{kind: Kind, heading: string, list: string}[]} */
export const KINDS = [
  { kind: "words", heading: "Shared words", list: "words" },
  { kind: "event", heading: "Same event in other words", list: "event" },
  { kind: "build", heading: "Same build", list: "shape" },
  { kind: "grammar", heading: "Same story grammar", list: "grammar" },
];

/** The list that an address asks for, with its `rank` as its name. @param {URLSearchParams} params */
export function listOf(params) {
  const name = params.get("rank")?.toLowerCase() ?? "all";
  // The server ranks by any other name, or says what is wrong with it.
  const unknown = { ...ALL_KINDS, route: "/api/query", params: { rank: name }, mayBeUnshared: true };
  return { ...(Object.hasOwn(LISTS, name) ? LISTS[name] ?? unknown : unknown), name };
}

/** @param {import("./controls.js").Change} change @returns {import("./controls.js").Control} */
export function listControl(change) {
  const segments = segmentsControl("Kind of parallel", "rank", LISTS, "all", change);
  segments.element.classList.add("ranker");
  return segments;
}
