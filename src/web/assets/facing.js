// Two scenes side by side, in a dialog, with what makes their score.

import { get } from "./api.js";
import { joinedTexts } from "./bands.js";
import { dates } from "./catalogue.js";
import { button, fill, h, withShare } from "./dom.js";
import { clipboardButton } from "./export.js";
import { Panel } from "./panel.js";
import { rangeCitation, rangeOf, rangeReference, withLatin } from "./ranges.js";
import { legend } from "./roles.js";
import { address, changedAddress, navigate } from "./route.js";

/** @type {Record<string, string>} */
const PART_NAMES = {
  topic: "Subject", lemmas: "Shared words", grammar: "Grammar", voice: "Speech or narration",
  kind: "Kind of speech", order: "Order of events", length: "Allowance for length",
};

const dialog = h("dialog", { class: "why facing", "aria-label": "Two scenes side by side" });
const heading = h("header");
/** @type {Panel<{passages: Passage[]}>} */
const panel = new Panel("both", "Opening the scenes…");
dialog.append(h("div", { class: "sheet" }, heading, panel.element));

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
addEventListener("popstate", () => {
  const params = new URLSearchParams(location.search);
  if (!params.has("why") || !params.has("lines")) close();
});

function close() {
  dialog.close();
  dialog.remove();
}

/** @param {CitedRange[]} ranges */
export function copyScenesButton(...ranges) {
  return clipboardButton("citation", () => ranges.map((range) => rangeCitation(range).textContent).join("; cf. "));
}

/** @param {string} label @param {SceneHit | undefined} to */
function stepButton(label, to) {
  return button(label, () => {
    if (to) navigate(changedAddress({ why: rangeReference(to) }), { replace: true });
  }, { "aria-disabled": String(!to) });
}

/** @param {CitedRange} range */
function title(range) {
  const href = changedAddress({ work: range.work, at: range.locus, why: null });
  return h("h3", {}, h("a", { href, title: "Read it in its place" }, rangeCitation(range)), " ", h("span", { class: "date" }, dates(range.work)));
}

/** @param {SceneHit} hit */
function partsTable({ score, explain: { parts } }) {
  const widest = Math.max(...parts.map(({ value }) => Math.abs(value)), Number.MIN_VALUE);
  const rows = parts.map(({ name, value, evidence }) => h("tr", {},
    h("th", { scope: "row" }, PART_NAMES[name] ?? name),
    h("td", { class: "figure" }, value.toFixed(3).replace("-", "−")),
    h("td", { class: "meter" }, withShare(h("span", { class: value < 0 ? "against" : null }), Math.abs(value) / widest)),
    h("td", { class: "evidence" }, evidence.map((item) => h("span", {}, withLatin(item))))));
  return h("table", { class: "parts" }, h("tbody", {}, rows),
    h("tfoot", {}, h("tr", {}, h("th", { scope: "row" }, "Score"), h("td", { class: "figure" }, score.toFixed(3)))));
}

/** @param {Passage[]} query @param {SceneHit} hit @param {Passage[]} passages the hit's */
function bothScenes(query, hit, passages) {
  const { summary, events } = hit.explain;
  const help = events.length ? "A band joins two events that answer each other. Choose its name to bring them level." : "No event of one clearly answers an event of the other.";
  return [
    h("p", { class: "summary" }, withLatin(summary), " ", h("span", { class: "reason" }, help)),
    h("div", { class: "titles" }, title(rangeOf(query)), title(hit)),
    joinedTexts(query, passages, hit.explain),
    h("div", { class: "caption" }, h("h3", {}, "What makes the score")),
    partsTable(hit),
    h("footer", {}, legend(), h("p", {}, "Events, roles and parsings are a model’s, and can be wrong.")),
  ];
}

/** Opens the scene that the address names, if it is among those found. @param {ScenesResponse} found @param {string | null} wanted */
export async function showFacing({ query, hits }, wanted) {
  const at = hits.findIndex((hit) => rangeReference(hit) === wanted);
  const hit = hits[at];
  if (!hit) return close();
  const buttons = [stepButton("Previous", hits[at - 1]), stepButton("Next", hits[at + 1]), button("Close", leave, { autofocus: true })];
  const focused = dialog.open && document.activeElement?.textContent;
  fill(heading, h("h2", {}, `Scene ${hit.rank}`), h("div", { class: "actions" }, copyScenesButton(rangeOf(query), hit), buttons));
  if (!dialog.isConnected) document.body.append(dialog);
  if (dialog.open) buttons.find(({ textContent }) => textContent === focused)?.focus();
  else dialog.showModal();
  const url = address("/api/passages", { q: `${hit.work}:${hit.locus}`, k: hit.lines, context: 0 });
  await panel.show(`${url} ${rangeReference(rangeOf(query))} ${hit.score}`, (signal) => get(url, signal), ({ passages }) => bothScenes(query, hit, passages));
}
