// The lemma, inflection and role of the word under the pointer or the focus.

import { closestTo, fill, h } from "./dom.js";
import { fullName, meaning, roleOf } from "./roles.js";

/** @type {WeakMap<Element, Word>} */
export const glossed = new WeakMap();

/** @type {Record<string, string>} */
const PARTS_OF_SPEECH = {
  NOUN: "noun", PROPN: "proper noun", ADJ: "adjective", DET: "pronominal adjective", PRON: "pronoun",
  NUM: "numeral", VERB: "verb", AUX: "verb", ADV: "adverb", ADP: "preposition", CCONJ: "conjunction",
  SCONJ: "conjunction", PART: "particle", INTJ: "interjection",
};

/** Universal Dependencies' features, in the order in which a word is parsed aloud. */
const TERMS = Object.entries({
  "Person=1": "1st person", "Person=2": "2nd person", "Person=3": "3rd person",
  "Case=Nom": "nominative", "Case=Gen": "genitive", "Case=Dat": "dative", "Case=Acc": "accusative",
  "Case=Abl": "ablative", "Case=Voc": "vocative", "Case=Loc": "locative",
  "Number=Sing": "singular", "Number=Plur": "plural",
  "Gender=Masc": "masculine", "Gender=Fem": "feminine", "Gender=Neut": "neuter",
  "Degree=Cmp": "comparative", "Degree=Abs": "superlative",
  "Tense=Pres": "present", "Tense=Impf": "imperfect", "Tense=Fut": "future", "Tense=Past": "perfect",
  "Tense=Pqp": "pluperfect", "Tense=FutPerf": "future perfect",
  "Voice=Act": "active", "Voice=Pass": "passive",
  "Mood=Ind": "indicative", "Mood=Sub": "subjunctive", "Mood=Imp": "imperative",
  "VerbForm=Inf": "infinitive", "VerbForm=ScorePart": "participle", "VerbForm=Ger": "gerund",
  "VerbForm=Gdv": "gerundive", "VerbForm=Sup": "supine",
});

/** The school tense for each tense and aspect, where the tense alone does not give it. @type {Record<string, string>} */
const TENSES = { "Past Imp": "Impf", "Fut Perf": "FutPerf", " Imp": "Pres", " Perf": "Past", " Prosp": "Fut" };

/** Such as `3rd person singular perfect active indicative`. @param {string} feats */
function parsing(feats) {
  const features = Object.fromEntries(feats.split("|").map((pair) => pair.split("=")));
  const tense = TENSES[`${features.Tense ?? ""} ${features.Aspect}`] ?? features.Tense;
  const tenseless = ["Ger", "Gdv", "Sup"].includes(features.VerbForm);
  const spoken = { ...features, Tense: tenseless ? "" : tense, Voice: tenseless ? "" : features.Voice };
  const held = Object.entries(spoken).map(([key, value]) => `${key}=${value}`);
  return TERMS.filter(([feature]) => held.includes(feature)).map(([, term]) => term).join(" ");
}

const card = h("div", { id: "gloss", role: "tooltip" });
/** @type {HTMLElement | null} */
let shownFor = null;

function hide() {
  card.remove();
  shownFor?.removeAttribute("aria-describedby");
  shownFor = null;
}

/** @param {HTMLElement} element @param {Word} word */
function show(element, { form, lemma, upos, feats, label }) {
  fill(card,
    h("p", {}, h("b", { lang: "la" }, lemma ?? form), " ", h("i", {}, PARTS_OF_SPEECH[upos ?? ""])),
    feats && h("p", {}, parsing(feats)),
    label && h("p", { class: "role", "data-role": roleOf(label), title: meaning(label) }, fullName(label), " ", h("code", {}, label)));
  // Only what is inside an open dialog shows above it.
  (element.closest("dialog") ?? document.body).append(card);
  const box = element.getBoundingClientRect();
  const size = card.getBoundingClientRect();
  const above = box.top - size.height - 6;
  card.style.left = `${Math.max(8, Math.min(box.left, innerWidth - size.width - 8))}px`;
  card.style.top = `${above > 8 ? above : box.bottom + 6}px`;
  element.setAttribute("aria-describedby", card.id);
  shownFor = element;
}

/** Left and right go from word to word in the line that has the focus. @param {KeyboardEvent} event */
function moveFocus(event) {
  const line = closestTo(event, ".latin");
  if (!line || event.altKey || event.metaKey || !["ArrowLeft", "ArrowRight"].includes(event.key)) return;
  const words = [...line.querySelectorAll(".word")];
  const at = words.findIndex((word) => word === event.target);
  const next = words[Math.min(at + (event.key === "ArrowLeft" ? -1 : 1), words.length - 1)];
  event.preventDefault();
  if (!(next instanceof HTMLElement)) return line.focus();
  next.tabIndex = -1;
  next.focus();
}

let showTimer = 0;

/** Hides the card, and after a delay shows that of the event's word, if it has one. @param {Event} event @param {number} delay */
function showLater(event, delay) {
  clearTimeout(showTimer);
  hide();
  const element = closestTo(event, ".word");
  const word = element && glossed.get(element);
  if (!word) return;
  showTimer = setTimeout(() => {
    if (element.isConnected) show(element, word);
  }, delay);
}

export function startGlossing() {
  // The pause keeps the card from chasing a pointer that is only passing.
  document.addEventListener("pointerover", (event) => showLater(event, 350));
  document.addEventListener("focusin", (event) => showLater(event, 0));
  document.addEventListener("scroll", hide, true);
  addEventListener("popstate", (event) => showLater(event, 0));
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") hide();
    else moveFocus(event);
  });
}
