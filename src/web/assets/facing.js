// Two scenes side by side, in a dialog, with what makes their score.

import { get } from "./api.js";
import { joinedTexts } from "./bands.js";
import { dates, reference } from "./catalogue.js";
import { h } from "./dom.js";
import { clipboardButton } from "./export.js";
import { Panel } from "./panel.js";
import { rangeCitation, rangeOf, rangeReference, withLatin } from "./ranges.js";
import { scoreTable } from "./reasons.js";
import { legend } from "./roles.js";
import { address, changedAddress } from "./route.js";
import { showSheet } from "./why.js";

/** @type {Record<string, string>} */
const PART_NAMES = {
  topic: "Subject", lemmas: "Shared words", grammar: "Grammar", voice: "Speech or narration",
  kind: "Kind of speech", order: "Order of events", length: "Allowance for length",
};

/** @type {Panel<{passages: Passage[]}>} */
const panel = new Panel("facing", "Opening the scenes…");

/** @param {CitedRange[]} ranges */
export function copyScenesButton(...ranges) {
  return clipboardButton("citation", () => ranges.map((range) => rangeCitation(range).textContent).join("; cf. "));
}

/** @param {CitedRange} range */
function title(range) {
  const href = changedAddress({ work: range.work, at: range.locus, why: null });
  return h("h3", {}, h("a", { href, title: "Read it in its place" }, rangeCitation(range)), " ", h("span", { class: "date" }, dates(range.work)));
}

/** @param {ScorePart} part */
function worded({ name, value, evidence }) {
  return { title: PART_NAMES[name] ?? name, value, items: evidence.map((item) => h("span", {}, withLatin(item))) };
}

/** @param {Passage[]} query @param {SceneHit} hit @param {Passage[]} passages the hit's */
function bothScenes(query, hit, passages) {
  const { summary, events, parts } = hit.explain;
  const help = events.length ? "A band joins two events that answer each other. Choose its name to bring them level." : "No event of one clearly answers an event of the other.";
  return [
    h("p", { class: "summary" }, withLatin(summary), " ", h("span", { class: "reason" }, help)),
    h("div", { class: "titles" }, title(rangeOf(query)), title(hit)),
    joinedTexts(query, passages, hit.explain),
    h("div", { class: "caption" }, h("h3", {}, "What makes the score")),
    scoreTable(parts.map(worded), hit.score),
  ];
}

/** Opens the scene that the address names, if it is among those found. @param {ScenesResponse} found */
export async function showFacing({ query, hits }) {
  const asked = rangeOf(query);
  const hit = showSheet(hits, rangeReference, (chosen) => ({
    title: `Scene ${chosen.rank}`,
    actions: copyScenesButton(asked, chosen),
    body: [panel.element, h("footer", {}, legend(), h("p", {}, "Events, roles and parsings are a model’s, and can be wrong."))],
  }));
  if (!hit) return;
  const url = address("/api/passages", { q: reference(hit), k: hit.lines, context: 0 });
  // The same lines may answer another scene, or the same one by other weights.
  const key = `${url} ${rangeReference(asked)} ${hit.score}`;
  await panel.show(key, (signal) => get(url, signal), ({ passages }) => bothScenes(query, hit, passages));
}
