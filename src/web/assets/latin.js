// Sets a passage: its words by role, and the lines around it.

import { readsAsProse } from "./catalogue.js";
import { h } from "./dom.js";
import { glossed } from "./gloss.js";
import { roleOf } from "./roles.js";
import { markLine } from "./scansion.js";

/** A sentence of prose is context enough when cut to this many characters. */
const CONTEXT_LENGTH = 110;

/** @param {Line} line @param {(at: number) => string} [classesOf] a word's classes, by its position */
export function words(line, classesOf = () => "word") {
  return line.pieces.map((piece, at) => {
    const word = at % 2 ? line.words[at >> 1] : undefined;
    if (!word) return piece;
    const element = h("span", { class: classesOf(at >> 1), "data-role": roleOf(word.label) }, piece);
    if (line.was?.[at >> 1]) element.classList.add("corrected");
    glossed.set(element, { line, at: at >> 1 });
    return element;
  });
}

/** @param {Passage} passage @param {(at: number) => string} classesOf */
function coloured(passage, classesOf) {
  const element = h("span", { class: "latin coloured", lang: "la", tabindex: 0 }, words(passage, classesOf));
  markLine(element, passage.scansion);
  return element;
}

/** One passage in colour. @param {Passage} passage @param {string[]} [lemmas] those to mark as shared */
export function latin(passage, lemmas = []) {
  return coloured(passage, (at) => (lemmas.includes(passage.keys[at] ?? "") || passage.marked?.includes(at) ? "word shared" : "word"));
}

/** A label, with the number of words before it and up to its end. @typedef {{label: string, from: number, to: number}} LabelSpan */

/** Appends a tree's labels and its words, in written order. @param {Outline} node @param {LabelSpan[]} labels @param {string[]} forms */
function flatten(node, labels, forms) {
  const span = { label: node.label, from: forms.length, to: 0 };
  labels.push(span);
  for (const child of node.children) {
    if (typeof child === "string") forms.push(child);
    else flatten(child, labels, forms);
  }
  span.to = forms.length;
}

/**
 * A passage with only the words of a pattern in colour.
 * @param {Passage} passage @param {string[]} pattern @param {boolean} opening whether it counts only at the start
 */
export function withPatternMarked(passage, pattern, opening) {
  /** @type {LabelSpan[]} */
  const labels = [];
  /** @type {string[]} */
  const forms = [];
  flatten(passage.outline, labels, forms);
  // An imported tree may reorder the words, and then says nothing of their places.
  if (forms.join(" ") !== passage.words.map(({ form }) => form).join(" ")) return latin(passage);
  const runs = labels.slice(0, opening ? 1 : undefined).map((_, at) => labels.slice(at, at + pattern.length));
  const found = runs.filter((run) => run.map(({ label }) => label).join() === pattern.join());
  return coloured(passage, (at) => (found.some((run) => (run[0]?.from ?? 0) <= at && at < (run.at(-1)?.to ?? 0)) ? "word" : "word aside"));
}

/** @param {string} text */
function neighbour(text) {
  return [" ", h("span", { class: "context" }, text), " "];
}

/** A passage among its neighbours. @param {Passage} passage @param {string[]} lemmas @param {number} reach */
export function excerpt(passage, lemmas, reach) {
  const prose = passage.scansion.state === "prose" && readsAsProse(passage.work, [...passage.before, passage, ...passage.after]);
  const before = passage.before.slice(prose ? -1 : -reach).map(({ text }) =>
    prose && text.length > CONTEXT_LENGTH ? text.slice(-CONTEXT_LENGTH).replace(/^\S*/, "…") : text);
  const after = passage.after.slice(0, prose ? 1 : reach).map(({ text }) =>
    prose && text.length > CONTEXT_LENGTH ? text.slice(0, CONTEXT_LENGTH).replace(/\S*$/, "…") : text);
  return h("blockquote", { class: prose ? "excerpt prose" : "excerpt verse", lang: "la" },
    before.map(neighbour), latin(passage, lemmas), after.map(neighbour));
}
