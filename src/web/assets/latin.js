// Sets a passage: its words by role, and the lines around it.

import { runsOn } from "./catalogue.js";
import { h } from "./dom.js";
import { glossed } from "./gloss.js";
import { roleOf } from "./roles.js";

/** A sentence of prose is context enough when cut to this many characters. */
const CONTEXT = 110;

/** @param {Line} line @param {(at: number) => string} [kindOf] a word's classes, by its position */
export function words(line, kindOf = () => "word") {
  return line.pieces.map((piece, at) => {
    const word = at % 2 ? line.words[at >> 1] : undefined;
    if (!word) return piece;
    const element = h("span", { class: kindOf(at >> 1), "data-role": roleOf(word.label) }, piece);
    glossed.set(element, word);
    return element;
  });
}

/** @param {Line} line @param {(at: number) => string} kindOf */
function coloured(line, kindOf) {
  return h("span", { class: "latin coloured", lang: "la", tabindex: 0 }, words(line, kindOf));
}

/** One passage in colour. @param {Passage} passage @param {string[]} [lemmas] those to mark as shared */
export function latin(passage, lemmas = []) {
  return coloured(passage, (at) => (lemmas.includes(passage.keys[at] ?? "") ? "word shared" : "word"));
}

/**
 * A passage with only the words of a pattern in colour.
 * @param {Passage} passage @param {string[]} pattern @param {boolean} opening whether it counts only at the start
 */
export function patterned(passage, pattern, opening) {
  /** Each label in written order, with the number of words before it and up to its end. @type {{label: string, from: number, to: number}[]} */
  const labels = [];
  /** @type {string[]} */
  const forms = [];
  const walk = (/** @type {Outline | string} */ node) => {
    if (typeof node === "string") return void forms.push(node);
    const span = { label: node.label, from: forms.length, to: 0 };
    labels.push(span);
    node.children.forEach(walk);
    span.to = forms.length;
  };
  walk(passage.outline);
  // An imported tree may reorder the words, and then says nothing of their places.
  if (forms.join(" ") !== passage.words.map(({ form }) => form).join(" ")) return latin(passage);
  const runs = labels.slice(0, opening ? 1 : undefined).map((_, at) => labels.slice(at, at + pattern.length));
  const found = runs.filter((run) => run.map(({ label }) => label).join() === pattern.join());
  return coloured(passage, (at) => (found.some((run) => (run[0]?.from ?? 0) <= at && at < (run.at(-1)?.to ?? 0)) ? "word" : "word aside"));
}

/** A passage among its neighbours. @param {Passage} passage @param {string[]} lemmas @param {number} reach */
export function excerpt(passage, lemmas, reach) {
  const prose = runsOn(passage.work, [...passage.before, passage, ...passage.after]);
  const before = passage.before.slice(prose ? -1 : -reach).map(({ text }) =>
    prose && text.length > CONTEXT ? text.slice(-CONTEXT).replace(/^\S*/, "…") : text);
  const after = passage.after.slice(0, prose ? 1 : reach).map(({ text }) =>
    prose && text.length > CONTEXT ? text.slice(0, CONTEXT).replace(/\S*$/, "…") : text);
  const context = (/** @type {string} */ text) => [" ", h("span", { class: "context" }, text), " "];
  return h("blockquote", { class: prose ? "excerpt prose" : "excerpt verse", lang: "la" },
    before.map(context), latin(passage, lemmas), after.map(context));
}
