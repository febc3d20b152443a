// The close view of one parallel: both passages, both trees, and the parts of the score.

import { citation, reference } from "./catalogue.js";
import { button, fill, h } from "./dom.js";
import { excerpt } from "./latin.js";
import { partsTable, summary } from "./reasons.js";
import { legend } from "./roles.js";
import { go, here, reading } from "./route.js";
import { copyButton } from "./takeaway.js";
import { trees } from "./trees.js";

const dialog = h("dialog", { class: "why", "aria-labelledby": "why-title" });
const leave = () => go(here({ why: null }));

dialog.addEventListener("cancel", (event) => {
  event.preventDefault();
  leave();
});
dialog.addEventListener("click", (event) => event.target === dialog && leave());

/** A passage's citation, as a link to its place in the text. @param {{work: string, locus: string}} passage */
export function readLink(passage) {
  const href = reading({ work: passage.work, at: passage.locus, q: reference(passage) });
  return h("a", { href, title: "Read it in its place" }, citation(passage.work, passage.locus));
}

/** @param {Passage} passage @param {string[]} lemmas */
function side(passage, lemmas) {
  return h("section", {}, h("h3", {}, passage.work ? readLink(passage) : "Your text"), excerpt(passage, lemmas, 2));
}

function treeKey() {
  const entry = (/** @type {string} */ kind, /** @type {string} */ text) => h("li", { "data-stroke": kind }, h("span", { class: `stroke ${kind}` }), text);
  return h("ul", { class: "legend" }, entry("both", "in both trees"), entry("alone", "in one only"), entry("tie", "same role"), entry("echo", "same lemma"));
}

export function closeWhy() {
  dialog.close();
}

/**
 * Opens the pair that the address names, if it is among these.
 * @param {Pair[]} pairs @param {(pair: Pair) => string} nameOf its `why` parameter
 */
export function showWhy(pairs, nameOf) {
  const wanted = new URLSearchParams(location.search).get("why");
  const at = pairs.findIndex((pair) => nameOf(pair) === wanted);
  const pair = pairs[at];
  if (!pair) return closeWhy();
  const step = (/** @type {string} */ label, /** @type {Pair | undefined} */ to) =>
    button(label, () => to && go(here({ why: nameOf(to) }), { replace: true }), { "aria-disabled": String(!to) });
  const buttons = [step("Previous", pairs[at - 1]), step("Next", pairs[at + 1]), button("Close", leave, { autofocus: true })];
  const focused = dialog.open && document.activeElement?.textContent;
  fill(dialog, h("div", { class: "sheet" },
    h("header", {}, h("h2", { id: "why-title" }, `Parallel ${pair.rank}`), summary(pair), h("div", { class: "actions" }, copyButton(pair.target, pair.source), buttons)),
    h("div", { class: "sides" }, side(pair.target, pair.explain.shared_lemmas), side(pair.source, pair.explain.shared_lemmas)),
    h("div", { class: "caption" }, h("h3", {}, "How they are built"), treeKey()),
    trees(pair),
    h("div", { class: "caption" }, h("h3", {}, "What makes the score")),
    partsTable(pair),
    h("footer", {}, legend(), h("p", {}, "Roles and parsings are a model’s, and can be wrong."))));
  if (!dialog.isConnected) document.body.append(dialog);
  if (dialog.open) buttons.find(({ textContent }) => textContent === focused)?.focus();
  else dialog.showModal();
}
