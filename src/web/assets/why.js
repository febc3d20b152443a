// The close view of one parallel: both passages, both trees, and the parts of the score.

import { citation, reference } from "./catalogue.js";
import { button, fill, h } from "./dom.js";
import { copyButton } from "./export.js";
import { feet } from "./feet.js";
import { excerpt } from "./latin.js";
import { partsTable, summary } from "./reasons.js";
import { legend } from "./roles.js";
import { changedAddress, closeSheet, navigate, readViewAddress } from "./route.js";
import { trees } from "./trees.js";
import { verdictControls } from "./verdict.js";

const dialog = h("dialog", { class: "why", "aria-labelledby": "why-title" });

dialog.addEventListener("cancel", (event) => {
  event.preventDefault();
  closeSheet();
});
dialog.addEventListener("click", (event) => {
  if (event.target === dialog) closeSheet();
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

/** A button that opens another of the list, if there is one. @param {string} label @param {string | undefined} why */
function stepButton(label, why) {
  return button(label, () => {
    if (why) navigate(changedAddress({ why }), { replace: true });
  }, { "aria-disabled": String(!why) });
}

export function closeWhy() {
  dialog.close();
}

/**
 * Opens the one of a list that the address names, with buttons that lead to its neighbours. Says which it opened.
 * @template T
 * @param {T[]} list @param {(item: T) => string} nameOf its `why` parameter
 * @param {(item: T) => {title: string, lead?: Child, actions: Child, body: Child}} draw
 */
export function showSheet(list, nameOf, draw) {
  const names = list.map(nameOf);
  const at = names.indexOf(new URLSearchParams(location.search).get("why") ?? "");
  const item = list[at];
  if (!item) {
    closeWhy();
    return undefined;
  }
  const { title, lead, actions, body } = draw(item);
  const buttons = [stepButton("Previous", names[at - 1]), stepButton("Next", names[at + 1]), button("Close", closeSheet, { autofocus: true })];
  const focused = dialog.open && document.activeElement?.textContent;
  fill(dialog, h("div", { class: "sheet" },
    h("header", {}, h("h2", { id: "why-title" }, title), lead, h("div", { class: "actions" }, actions, buttons)), body));
  if (!dialog.isConnected) document.body.append(dialog);
  if (dialog.open) buttons.find(({ textContent }) => textContent === focused)?.focus();
  else dialog.showModal();
  return item;
}

/**
 * Opens the pair that the address names, if it is among these.
 * @param {Pair[]} pairs @param {(pair: Pair) => string} nameOf its `why` parameter
 */
export function showWhy(pairs, nameOf) {
  showSheet(pairs, nameOf, (pair) => ({
    title: `Parallel ${pair.rank}`,
    lead: summary(pair),
    actions: copyButton(pair.target, pair.source),
    body: [
      h("div", { class: "sides" }, side(pair.target, pair.explain.shared_lemmas), side(pair.source, pair.explain.shared_lemmas)),
      verdictControls(pair.target, pair.source),
      feet(pair),
      h("div", { class: "caption" }, h("h3", {}, "How they are built"), treeKey()),
      trees(pair),
      h("div", { class: "caption" }, h("h3", {}, "What makes the score")),
      partsTable(pair),
      h("footer", {}, legend(), h("p", {}, "Roles and parsings are a model’s, and can be wrong.")),
    ],
  }));
}
