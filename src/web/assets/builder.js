// The table in which a reader keeps or frees each feature of each word of a line.

import { button, h } from "./dom.js";
import { words } from "./latin.js";
import { fullName, roleOf } from "./roles.js";

/** @typedef {(kept: string[]) => void} Keep */

/** The rows, by the kind of their features. */
const MAIN_ROWS = {
  lemma: "Lemma", part: "Part of speech", case: "Case", number: "Number", role: "Role",
  agrees: "Agrees with", foot: "Starts in foot", stop: "Before a stop",
};
const FURTHER_ROWS = {
  form: "Exact form", class: "Kind of thing", gender: "Gender", degree: "Degree", person: "Person", tense: "Tense",
  mood: "Mood", voice: "Voice", head: "Depends on", syllables: "Syllables",
};

const OF_THE_LINE = { order: "In this order", adjacent: "No word between", start: "From the line’s start", end: "To its end" };

/** The kinds of feature that one click keeps, freeing all others. */
const PRESETS = {
  "grammar": ["part", "case", "agrees"],
  "parts of speech": ["part"],
  "roles": ["role"],
  "rhythm": ["foot", "syllables"],
};

/** The choice by which a word is in the pattern at all. @param {number} at */
function wordChoice(at) {
  return `${at + 1}.word`;
}

/** @param {Feature} feature @param {LikeResponse} line @param {number} at the word's position */
function featureName({ kind, test, other }, line, at) {
  if (other !== null) return h("i", { lang: "la" }, line.words[other]?.form);
  if (kind === "role") return h("span", { "data-role": roleOf(test) }, fullName(test).replace(" as object", ""));
  if (kind === "lemma") return h("i", { lang: "la" }, line.headwords[at]);
  if (kind === "form") return h("i", { lang: "la" }, line.words[at]?.form);
  return test === "finite" ? "finite verb" : test.replace(/^\w+:/, "").replaceAll("|", " or ");
}

export class Builder {
  /** @type {Set<string>} */
  #kept = new Set();
  #showsFurtherRows = false;
  #keep;

  /** @param {Keep} keep is told all that is kept, at each change */
  constructor(keep) {
    this.#keep = keep;
  }

  /** Keeps some choices, or frees them. A quick second click builds on the first, though the table is not yet redrawn. @param {string[]} choices @param {boolean} isKept */
  #set(choices, isKept) {
    for (const choice of choices) {
      if (isKept) this.#kept.add(choice);
      else this.#kept.delete(choice);
    }
    this.#keep([...this.#kept].sort());
  }

  /** @param {string} choice @param {Child} caption @param {import("./dom.js").Attributes} [attributes] */
  #box(choice, caption, attributes = {}) {
    const box = h("input", { type: "checkbox", checked: this.#kept.has(choice), "data-choice": choice, ...attributes });
    box.addEventListener("change", () => this.#set([choice], box.checked));
    return h("label", {}, box, caption);
  }

  /** @param {LikeResponse} line */
  #wordsRow(line) {
    const forms = words(line).filter((piece) => piece instanceof HTMLElement);
    const isKept = forms.map((_, at) => this.#kept.has(wordChoice(at)));
    const isLastKept = isKept.filter(Boolean).length === 1;
    return h("tr", {}, h("th", { scope: "row" }, "Word"), forms.map((form, at) =>
      h("th", { scope: "col", class: isKept[at] ? "coloured" : "dropped", lang: "la" },
        this.#box(wordChoice(at), form, { "aria-label": `Keep ${form.textContent}`, disabled: isLastKept && isKept[at] }))));
  }

  /** @param {LikeResponse} line @param {string} title @param {Feature | undefined} feature @param {number} at */
  #cell(line, title, feature, at) {
    if (!feature) return h("td");
    const name = h("span", {}, featureName(feature, line, at));
    const isDropped = [at, feature.other ?? at].some((word) => !this.#kept.has(wordChoice(word)));
    return h("td", {}, this.#box(feature.choice, name, { "aria-label": `${title} of ${line.words[at]?.form}: ${name.textContent}`, disabled: isDropped }));
  }

  /** Its heading frees the whole row, or keeps it if all of it is free. @param {LikeResponse} line @param {string} kind @param {string} title */
  #row(line, kind, title) {
    const features = line.features.map((own) => own.find((feature) => feature.kind === kind));
    const choices = features.flatMap((feature) => feature?.choice ?? []);
    const isInUse = choices.some((choice) => this.#kept.has(choice));
    const toggle = button(title, () => this.#set(choices, !isInUse), { class: "link", "data-choice": kind, title: isInUse ? "Free the whole row" : "Keep the whole row" });
    return choices.length > 0 && h("tr", { class: kind in FURTHER_ROWS && !isInUse ? "further" : null },
      h("th", { scope: "row" }, toggle), features.map((feature, at) => this.#cell(line, title, feature, at)));
  }

  /** @param {LikeResponse} line @param {string} name @param {string[]} kinds */
  #preset(line, name, kinds) {
    const all = line.features.flat();
    const wanted = all.filter(({ kind }) => kinds.includes(kind)).map(({ choice }) => choice);
    return wanted.length > 0 && button(name, () => {
      for (const { choice } of all) this.#kept.delete(choice);
      this.#set(wanted, true);
    }, { class: "link", "data-choice": name });
  }

  /** @param {HTMLElement} table */
  #moreButton(table) {
    const more = button("More features", () => {
      this.#showsFurtherRows = table.classList.toggle("whole");
      more.ariaExpanded = String(this.#showsFurtherRows);
    }, { class: "link more", "aria-expanded": String(this.#showsFurtherRows) });
    return more;
  }

  /** @param {LikeResponse} line */
  draw(line) {
    this.#kept = new Set(line.kept);
    const rows = Object.entries({ ...MAIN_ROWS, ...FURTHER_ROWS }).map(([kind, title]) => this.#row(line, kind, title));
    const table = h("table", { class: this.#showsFurtherRows ? "features whole" : "features", "aria-label": "Features to keep" },
      h("thead", {}, this.#wordsRow(line)), h("tbody", {}, rows));
    /** The choice without which each of these means nothing. @type {Record<string, string>} */
    const needs = { adjacent: "order", start: wordChoice(0), end: wordChoice(line.words.length - 1) };
    const switches = Object.entries(OF_THE_LINE).map(([choice, caption]) =>
      this.#box(choice, caption, { disabled: choice in needs && !this.#kept.has(needs[choice] ?? "") }));
    return [
      h("div", { class: "sideways" }, table),
      h("footer", {},
        this.#moreButton(table),
        h("div", { class: "placing" }, switches),
        h("p", { class: "presets" }, "Keep only its", Object.entries(PRESETS).map(([name, kinds]) => this.#preset(line, name, kinds)))),
    ];
  }
}
