// The labels of the story grammar, in a reader's words, and the four roles that give words their colour.

import { get } from "./api.js";
import { h } from "./dom.js";

/** @type {Map<string, LabelInfo>} */
const labels = new Map();

export async function loadLabels() {
  for (const info of (await get("/api/labels")).labels) labels.set(info.label, info);
}

/** @type {Record<string, string>} */
const NAMES = {
  event: "passage", trip: "clause", unk: "other",
  subj: "subject", "subj-ind": "individual", "ind-name": "name", "ind-char": "description",
  "subj-group": "group", "group-name": "name", "group-char": "description", "subj-inst": "institution",
  act: "action", "act-verb": "verb", "act-neg": "negation", "act-mod": "modal",
  "act-circum": "circumstance", "circum-time": "time", "circum-place": "place", "circum-type": "manner",
  "circum-reas": "reason", "circum-instr": "means", "circum-out": "outcome", "circum-num": "number",
  obj: "object", "obj-subj": "person", "obj-physobj": "thing", "obj-char": "description",
};

const ROLES = ["subj", "act", "act-circum", "obj"];

/** A label, then each one above it. @param {string | null | undefined} label @returns {string[]} */
export function ancestry(label) {
  return label ? [label, ...ancestry(labels.get(label)?.parent)] : [];
}

/** The label that colours this one. @param {string | null} label */
export function roleOf(label) {
  return ancestry(label).find((above) => ROLES.includes(above)) ?? "none";
}

/** The name under its parent, such as `name`. @param {string} label */
export function shortName(label) {
  return NAMES[label] ?? label;
}

/** The name that stands alone, such as `individual’s name`. @param {string} label */
export function fullName(label) {
  const parent = shortName(labels.get(label)?.parent ?? "");
  if (/-(name|char)$/.test(label)) return `${parent}’s ${shortName(label)}`;
  return label.startsWith("obj-") ? `${shortName(label)} as object` : shortName(label);
}

/** @param {string} label */
export function meaning(label) {
  return labels.get(label)?.meaning ?? "";
}

/** A label's position in the grammar, where each stands before its children. @param {string} label */
export function grammarPosition(label) {
  return [...labels.keys()].indexOf(label);
}

/** The labels that a word can have, by the role that colours them. */
export function wordLabels() {
  const inClause = [...labels.keys()].filter((label) => ancestry(label).indexOf("trip") > 0);
  return [...ROLES, "none"].map((role) => ({ role, labels: inClause.filter((label) => roleOf(label) === role) }));
}

/** @param {string} role */
function legendItem(role) {
  return h("li", {}, h("span", { class: "word", "data-role": role, title: meaning(role) }, shortName(role)));
}

/** @param {boolean} [paired] whether there are pairs of passages, which may share words */
export function legend(paired = true) {
  return h("ul", { class: "legend coloured", "aria-label": "What the colours mean" },
    ROLES.map(legendItem), paired && h("li", {}, h("span", { class: "word shared" }, "shared word")));
}
