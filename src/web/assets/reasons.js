// Why two passages were paired: in a line for a list, and part by part for the close view.

import { get } from "./api.js";
import { capitalised, h, withShare } from "./dom.js";
import { ancestry, fullName, shortName } from "./roles.js";
import { address } from "./route.js";

/** The grammar ranker's parts. The others name their own. @type {Record<string, [string, string]>} */
const TREE_PARTS = {
  nodes: ["Roles", "the same roles, as often"],
  edges: ["Pairs of roles", "one role directly under another"],
  paths: ["Chains of three", "three roles, each under the last"],
};

/** The other rankers' parts, where a reader has a better word. @type {Record<string, string>} */
const PART_NAMES = {
  morphology: "inflections", place: "word positions", lemmas: "shared words", meaning: "sense",
  phrase: "phrasing", structure: "build", neighbours: "surroundings", level: "allowance for length",
};

/** Universal Dependencies' tags as a grammar abbreviates them. @type {Record<string, string>} */
const TAGS = {
  NOUN: "noun", PROPN: "name", VERB: "verb", AUX: "verb", DET: "pron.", ADP: "prep.", CCONJ: "conj.",
  SCONJ: "conj.", PART: "particle", INTJ: "interj.", Fin: "", Part: "partic.", Sub: "subj.", Plur: "pl.",
  Past: "past", Pqp: "plup.", Imp: "imper.", Ger: "gerund", Gdv: "gerundive", 1: "1st", 2: "2nd", 3: "3rd",
};

/** A tag or a label in a reader's words; any other word as it is. @param {string} word */
function plainWord(word) {
  if (/^[A-Z]{3,5}(\.\w+)*$/.test(word)) {
    return word.split(".").map((tag) => TAGS[tag] ?? `${tag.toLowerCase()}.`).filter(Boolean).join(" ");
  }
  return ancestry(word).length > 1 ? fullName(word).replace(" as object", "") : word;
}

/** `NOUN.Acc as obj-physobj` becomes `noun acc. as thing`. @param {string} evidence */
function plainEvidence(evidence) {
  return evidence.split(" ").map(plainWord).join(" ");
}

/** The shared lemmas, as a dictionary spells them. @param {Pair} pair */
export function sharedLemmas({ source, explain }) {
  return explain.shared_lemmas.map((key) => source.headwords[source.keys.indexOf(key)] ?? key);
}

/** @param {Outline | string} node @returns {number} */
function labelCount(node) {
  return typeof node === "string" ? 0 : node.children.reduce((sum, child) => sum + labelCount(child), 1);
}

/** @param {Pair} pair */
function treeLikeness({ target, source, explain }) {
  const roles = explain.shared_features.filter(({ feature }) => !feature.includes(">"));
  const common = roles.reduce((sum, { query, hit }) => sum + Math.min(query, hit), 0);
  const most = Math.max(labelCount(target.outline), labelCount(source.outline));
  return common === most ? "all roles match" : `${common} of ${most} roles match`;
}

/** @param {Pair} pair */
export function summary(pair) {
  const lemmas = sharedLemmas(pair);
  const parts = pair.explain.parts.filter(({ name, value }) => value > 0 && !(name in TREE_PARTS) && !["level", "lemmas"].includes(name));
  const weightiest = parts.sort((a, b) => b.value - a.value).slice(0, 2).map(({ name }) => PART_NAMES[name] ?? name);
  return h("p", { class: "reason" },
    lemmas.length ? ["Shares ", h("i", { lang: "la" }, lemmas.join(", "))] : "No content word shared",
    " · ", weightiest.length ? `alike in ${weightiest.join(" and ")}` : treeLikeness(pair));
}

/** `act>act-verb 2×1` becomes `action › verb (2 and 1)`. @param {string} evidence */
function treeEvidence(evidence) {
  const [feature = "", counts] = evidence.split(" ");
  const labels = feature.split(">");
  const name = labels.length > 1 ? labels.map(shortName).join(" › ") : fullName(feature);
  const [own, other] = counts?.split("×") ?? [];
  if (!own) return name;
  return own === other ? `${name} ×${own}` : `${name} (${own} and ${other})`;
}

const MOST_EVIDENCE = 6;
/** The parts that cite tags. The rest cite words. */
const TAG_PARTS = ["roles", "morphology", "place", "metre", "syntax"];

/** Gives the words of some evidence back the v and j of their edition. @param {Pair} pair */
function respelling({ target, source }) {
  const lines = [source, target].flatMap((passage) => [...passage.before, ...passage.after]);
  const forms = [...lines, source, target].flatMap(({ text }) => text.toLowerCase().match(/\p{L}+/gu) ?? []);
  const printed = new Map(forms.map((form) => [form.replaceAll("v", "u").replaceAll("j", "i"), form]));
  return (/** @type {string} */ evidence) => evidence.replace(/\p{L}+/gu, (word) => printed.get(word) ?? word);
}

/** The most lemmas that the server spells at once. */
const MOST_LEMMAS = 64;

/** The lemmas of the lines around are in neither passage, so the server is asked how they are spelt. @param {HTMLElement[]} items */
async function spellLemmas(items) {
  const lemmas = items.filter(({ textContent }) => /^[a-z]+$/.test(textContent)).slice(0, MOST_LEMMAS);
  const url = address("/api/headwords", { lemma: lemmas.map(({ textContent }) => textContent) });
  // Without an answer they stay as the index spells them.
  const { headwords } = await get(url).catch(() => ({ headwords: [] }));
  for (const [at, item] of lemmas.entries()) item.textContent = headwords[at] ?? item.textContent;
}

/** A part of a score in a reader's words. @typedef {{title: string, about?: string, value: number, items: HTMLElement[]}} WordedPart */

/** @param {ScorePart} part @param {(evidence: string) => string} respell @returns {WordedPart} */
function worded({ name, value, evidence }, respell) {
  const [title, about] = TREE_PARTS[name] ?? [capitalised(PART_NAMES[name] ?? name), ""];
  const reword = about ? treeEvidence : TAG_PARTS.includes(name) ? plainEvidence : respell;
  const citesLemmas = name === "neighbours";
  const items = evidence.map((item) => h("span", {}, citesLemmas ? item : reword(item)));
  if (citesLemmas) spellLemmas(items);
  return { title, about, value, items };
}

/** @param {WordedPart} part @param {number} widest */
function partRow({ title, about, value, items }, widest) {
  const more = items.slice(MOST_EVIDENCE);
  return h("tr", {},
    h("th", { scope: "row", title: about || null }, title),
    h("td", { class: "figure" }, value.toFixed(3).replace("-", "−")),
    h("td", { class: "meter" }, withShare(h("span", { class: value < 0 ? "against" : null }), Math.abs(value) / widest)),
    h("td", { class: "evidence" }, items.slice(0, MOST_EVIDENCE),
      more.length > 0 && h("details", {}, h("summary", {}, `${more.length} more`), more)));
}

/** @param {WordedPart[]} parts @param {number} score */
export function scoreTable(parts, score) {
  const widest = Math.max(...parts.map(({ value }) => Math.abs(value)), Number.MIN_VALUE);
  return h("table", { class: "parts" },
    h("tbody", {}, parts.map((part) => partRow(part, widest))),
    h("tfoot", {}, h("tr", {}, h("th", { scope: "row" }, "Score"), h("td", { class: "figure" }, score.toFixed(3)))));
}

/** @param {Pair} pair */
export function partsTable(pair) {
  return scoreTable(pair.explain.parts.map((part) => worded(part, respelling(pair))), pair.score);
}
