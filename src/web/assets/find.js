// The Constructions view: a pattern, built from a line or written out, and what it finds.

import { get } from "./api.js";
import { Builder } from "./builder.js";
import { citation, reference } from "./catalogue.js";
import { choiceControl, controlForm, worksControl } from "./controls.js";
import { capitalised, fill, h } from "./dom.js";
import { clipboardButton } from "./export.js";
import { Matches } from "./matches.js";
import { notes, Panel } from "./panel.js";
import { address, changedAddress, navigate, setTitle } from "./route.js";
import { readLink } from "./why.js";

/** @type {[string, string][]} */
const METRES = [["", "All passages"], ["metre:hexameter", "Hexameters"], ["metre:pentameter", "Pentameters"], ["metre:hendecasyllable", "Hendecasyllables"],
  ["metre:alcaic", "Alcaics"], ["metre:sapphic", "Sapphics"], ["metre:asclepiad", "Asclepiads"], ["metre:glyconic", "Glyconics"],
  ["metre:trimeter", "Iambic trimeters"], ["metre:dimeter", "Iambic dimeters"], ["metre:choliamb", "Choliambs"], ["metre:anapaest", "Anapaests"]];

const SIGNS = {
  "[noun ablative]": "a word that passes all these tests",
  "[lemma:fero|gero -plural]": "either lemma, and not plural",
  "a=[adjective] ... [noun agrees:a]": "a named word, any gap, and a word that agrees with it",
  "^  $  /": "the line’s start, its end, on to the next line",
  "[leaving] and [place]": "both in one line, in any order",
};

/** Any change to what is asked starts again from the first match of all authors. @param {Changes} changes */
function change(changes) {
  navigate(changedAddress({ author: null, offset: null, ...changes }));
}

/** @param {string | null} [value] */
function lineForm(value) {
  const input = h("input", { name: "like", value, type: "search", required: true, placeholder: "Aen. 4.139, or any Latin", "aria-label": "The line to build from", autocomplete: "off", spellcheck: "false" });
  const form = h("form", {}, input, h("button", { class: "primary" }, "Build from it"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    change({ like: input.value.trim() });
  });
  return form;
}

/** @param {ReadyConstruction[]} constructions */
function welcome(constructions) {
  return h("div", { class: "start" },
    h("section", {},
      h("h2", {}, "Who else builds a line this way?"),
      h("p", {}, "Start from a line, and keep or free each feature of each word. You get every passage that is built so, and how often each author does it. While you read, a line’s parallels lead here too."),
      lineForm()),
    h("section", {},
      h("h3", {}, "Or start from a known construction"),
      h("ul", {}, constructions.map(({ name, about, pattern }) => h("li", {}, h("a", { href: changedAddress({ pattern }) }, name), h("p", {}, about))))));
}

/** The pattern as text, with any mistake in it. */
class PatternField {
  #text = h("textarea", { id: "pattern", rows: 2, required: true, spellcheck: "false", autocapitalize: "off", "aria-describedby": "mistake", placeholder: "^ a=[adjective] ... [noun agrees:a] $" });
  #mistake = h("div", { id: "mistake", role: "alert" });
  /** The pattern of the address. What is being typed stays until that changes. */
  #asked = "";
  scope = [worksControl("Search in", "in", "All works", (it) => this.#change(it)), choiceControl("Among", "filter", METRES, (it) => this.#change(it))];
  element = controlForm("wide pattern-form",
    h("div", { class: "written" },
      h("div", { class: "actions" }, h("label", { for: "pattern" }, "The pattern, to edit here or to give to ", h("code", {}, "vestigia find")), clipboardButton("pattern", () => this.#text.value)),
      this.#text, this.#mistake,
      h("details", {}, h("summary", {}, "How a pattern is written"), h("dl", {}, Object.entries(SIGNS).map(([sign, use]) => [h("dt", {}, h("code", {}, sign)), h("dd", {}, use)])))),
    h("div", { class: "row" }, this.scope.map(({ element }) => element), h("button", { class: "primary" }, "Search")));

  constructor() {
    this.element.addEventListener("submit", () => {
      if (this.#text.value !== this.#asked) change({ pattern: this.#text.value });
    });
    this.#text.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      this.element.requestSubmit();
    });
  }

  /** Any change takes with it the pattern as it now stands. @param {Changes} changes */
  #change(changes) {
    change(this.#text.value === this.#asked ? changes : { ...changes, pattern: this.#text.value });
  }

  /** @param {string} pattern */
  show(pattern) {
    if (pattern === this.#asked) return;
    this.#asked = pattern;
    this.#text.value = pattern;
    this.#text.rows = Math.min(Math.max(pattern.split("\n").length, 2), 10);
  }

  /** @param {string} [message] the cause, then the place with carets under it */
  showMistake(message) {
    const [cause = "", ...place] = message?.split("\n") ?? [];
    this.#text.setAttribute("aria-invalid", String(Boolean(message)));
    fill(this.#mistake, message && [h("pre", {}, place.map((line) => line.slice(2)).join("\n")), notes([capitalised(cause)])]);
  }
}

/** @param {LikeResponse} line */
function modelHeading(line) {
  return h("header", {},
    h("h2", {}, h("span", { class: "lead" }, "Built like "), line.stored ? readLink(line) : "your text"),
    h("p", {}, "Untick a feature to free it, or a word to drop it."),
    h("a", { href: "/find" }, "Start again"));
}

/** @returns {View} */
export function findView() {
  /** @type {Panel<any>} */
  const top = new Panel("model", "Reading the line…");
  const builder = new Builder((kept) => change({ keep: kept.join(" "), pattern: null }));
  const edited = h("p", { class: "note", hidden: true }, "You have edited the pattern, so the table no longer describes it. A change in the table writes it anew.");
  const field = new PatternField();
  const matches = new Matches();

  /** Draws the table, and gives its focus and its scroll back. @param {URLSearchParams} params @returns {Promise<LikeResponse | undefined>} */
  function showModel(params) {
    const url = address("/api/like", { q: params.get("like"), keep: params.get("keep"), context: 0 });
    return top.show(url, (signal) => get(url, signal), (line) => {
      const focused = document.activeElement?.getAttribute("data-choice");
      const scrolled = top.element.querySelector(".sideways")?.scrollLeft ?? 0;
      queueMicrotask(() => {
        top.element.querySelector(".sideways")?.scrollTo(scrolled, 0);
        /** @type {HTMLElement | null} */ (top.element.querySelector(`[data-choice="${focused}"]`))?.focus({ preventScroll: true });
      });
      return [modelHeading(line), notes(line.notes), builder.draw(line)];
    });
  }

  /** Names a pattern that is one of the ready ones. @param {string | null} pattern */
  function showStart(pattern) {
    return top.show(`start ${location.search}`, (signal) => get("/api/constructions", signal), (/** @type {{constructions: ReadyConstruction[]}} */ { constructions }) => {
      if (!pattern) return welcome(constructions);
      const ready = constructions.find((known) => known.pattern === pattern);
      return h("header", {}, h("h2", {}, ready?.name ?? "Your pattern"), h("p", {}, ready?.about), h("a", { href: "/find" }, "Start again"));
    });
  }

  /** @param {URLSearchParams} params */
  async function update(params) {
    const addressAtStart = location.href;
    for (const control of field.scope) control.sync(params);
    const line = params.has("like") ? await showModel(params) : await showStart(params.get("pattern")).then(() => undefined);
    if (location.href !== addressAtStart) return;
    if (params.has("like") && !line && !top.element.querySelector("form")) top.element.append(h("div", { class: "start" }, h("section", {}, lineForm(params.get("like")))));
    setTitle(line?.stored ? `Built like ${citation(line.work, line.locus).textContent}` : "Constructions");
    const pattern = params.get("pattern") ?? line?.construction ?? "";
    edited.hidden = !line || pattern === line.construction;
    field.show(pattern);
    if (!pattern) matches.clear();
    const mistake = pattern ? await matches.update(pattern, params, line && reference(line)) : undefined;
    if (location.href === addressAtStart) field.showMistake(mistake);
  }

  return { element: h("div", { class: "find spread" }, h("h1", { class: "unseen" }, "Constructions"), top.element, edited, field.element, matches.element), update };
}
