// Sets a passage: its words by role, and the lines around it.

import { isProse } from "./catalogue.js";
import { h } from "./dom.js";
import { glossed } from "./gloss.js";
import { roleOf } from "./roles.js";

/** A sentence of prose is context enough when cut to this many characters. */
const CONTEXT = 110;

/** @param {Line} line @param {(at: number) => boolean} [isShared] */
export function words(line, isShared = () => false) {
  return line.pieces.map((piece, at) => {
    const word = at % 2 ? line.words[at >> 1] : undefined;
    if (!word) return piece;
    const kind = isShared(at >> 1) ? "word shared" : "word";
    const element = h("span", { class: kind, "data-role": roleOf(word.label) }, piece);
    glossed.set(element, word);
    return element;
  });
}

/** One passage in colour. @param {Passage} passage @param {string[]} [lemmas] those to mark as shared */
export function latin(passage, lemmas = []) {
  const isShared = (/** @type {number} */ at) => lemmas.includes(passage.keys[at] ?? "");
  return h("span", { class: "latin coloured", lang: "la", tabindex: 0 }, words(passage, isShared));
}

/** A passage among its neighbours. @param {Passage} passage @param {string[]} lemmas @param {number} reach */
export function excerpt(passage, lemmas, reach) {
  const prose = isProse(passage.work);
  const before = passage.before.slice(prose ? -1 : -reach).map(({ text }) =>
    prose && text.length > CONTEXT ? text.slice(-CONTEXT).replace(/^\S*/, "…") : text);
  const after = passage.after.slice(0, prose ? 1 : reach).map(({ text }) =>
    prose && text.length > CONTEXT ? text.slice(0, CONTEXT).replace(/\S*$/, "…") : text);
  const context = (/** @type {string} */ text) => [" ", h("span", { class: "context" }, text), " "];
  return h("blockquote", { class: prose ? "excerpt prose" : "excerpt verse", lang: "la" },
    before.map(context), latin(passage, lemmas), after.map(context));
}
