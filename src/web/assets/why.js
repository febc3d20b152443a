// The close view of one parallel: both passages, both trees, and the parts of the score.

import { citation, reference } from "./catalogue.js";
import { button, fill, h } from "./dom.js";
import { copyButton } from "./export.js";
import { feet } from "./feet.js";
import { excerpt } from "./latin.js";
import { partsTable, summary } from "./reasons.js";
import { legend } from "./roles.js";
import { changedAddress, navigate, readViewAddress } from "./route.js";
import { trees } from "./trees.js";
import { verdictControls } from "./verdict.js";

const dialog = h("dialog", { class: "why", "aria-labelledby": "why-title" });

function leave() {
  navigate(changedAddress({ why: null }));
}

dialog.addEventListener("cancel", (event) => {
  event.preventDefault();
  leave();
});
dialog.addEventListener("click", (event) => {
  if (event.target === dialog) leave();
});

/** A passage's citation, as a link to its place in the text. @param {{work: string, locus: string}} passage */
export function readLink(passage) {
  const href = readViewAddress({ work: passage.work, at: passage.locus, q: reference(passage) });
  return h("a", { href, title: "Read it in its place" }, citation(passage.work, passage.locus));
}

/** @param {Passage} passage @param {string[]} lemmas */
function side(passage, lemmas) {
  return h("section", {}, h("h3", {}, passage.work ? readLink(passage) : "Your text"), excerpt(passage, lemmas, 2));
}

/** @param {string} kind @param {string} text */
function strokeKey(kind, text) {
  return h("li", { "data-stroke": kind }, h("span", { class: `stroke ${kind}` }), text);
}

function treeKey() {
  return h("ul", { class: "legend" }, strokeKey("both", "in both trees"), strokeKey("alone", "in one only"), strokeKey("tie", "same role"), strokeKey("echo", "same lemma"));
}

/** A button that opens another pair, if there is one. @param {string} label @param {Pair | undefined} to @param {(pair: Pair) => string} nameOf */
function stepButton(label, to, nameOf) {
  return button(label, () => {
    if (to) navigate(changedAddress({ why: nameOf(to) }), { replace: true });
  }, { "aria-disabled": String(!to) });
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
  const buttons = [stepButton("Previous", pairs[at - 1], nameOf), stepButton("Next", pairs[at + 1], nameOf), button("Close", leave, { autofocus: true })];
  const focused = dialog.open && document.activeElement?.textContent;
  fill(dialog, h("div", { class: "sheet" },
    h("header", {}, h("h2", { id: "why-title" }, `Parallel ${pair.rank}`), summary(pair), h("div", { class: "actions" }, copyButton(pair.target, pair.source), buttons)),
    h("div", { class: "sides" }, side(pair.target, pair.explain.shared_lemmas), side(pair.source, pair.explain.shared_lemmas)),
    verdictControls(pair.target, pair.source),
    feet(pair),
    h("div", { class: "caption" }, h("h3", {}, "How they are built"), treeKey()),
    trees(pair),
    h("div", { class: "caption" }, h("h3", {}, "What makes the score")),
    partsTable(pair),
    h("footer", {}, legend(), h("p", {}, "Roles and parsings are a model’s, and can be wrong."))));
  if (!dialog.isConnected) document.body.append(dialog);
  if (dialog.open) buttons.find(({ textContent }) => textContent === focused)?.focus();
  else dialog.showModal();
}
