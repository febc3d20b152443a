// The parallels of the chosen line, and the controls of the search.

import { get } from "./api.js";
import { citation, placeOf, reference } from "./catalogue.js";
import { controlForm, filterControl, rankerControl, switchControl, unsharedControl, worksControl } from "./controls.js";
import { announce, button, counted, fill, h } from "./dom.js";
import { excerpt, latin } from "./latin.js";
import { emptyState, notes, Panel } from "./panel.js";
import { summary } from "./reasons.js";
import { address, go, here, picked } from "./route.js";
import { copyButton, csvLink } from "./takeaway.js";
import { showWhy } from "./why.js";

const STEP = 20;
const MOST = 1000;

/** @param {Pair} pair */
const nameOf = (pair) => reference(pair.source);

/** Typed Latin is in no work. @param {Found} found */
function asked({ query, stored }) {
  return stored ? query : { ...query, work: "" };
}

/** @param {Found} found @returns {Pair[]} */
function pairsOf(found) {
  return found.hits.map((hit) => ({ ...hit, target: asked(found), source: hit }));
}

/** Buttons, not links, since a list outlasts changes to the rest of the address. @param {Pair} pair */
function entry(pair) {
  const { source, rank, score, explain } = pair;
  const read = button("", () => go(here({ work: source.work, at: source.locus })), { class: "link place", title: "Read it in its place" });
  read.append(citation(source.work, source.locus));
  return h("li", { class: "hit" },
    h("header", {}, h("span", { class: "rank" }, rank), h("h3", {}, read), h("span", { class: "score", title: "Score" }, score.toFixed(3))),
    excerpt(source, explain.shared_lemmas, 1),
    h("footer", {}, summary(pair), h("div", { class: "actions" },
      copyButton(pair.target, source), button("See why", () => go(here({ why: nameOf(pair) })), { class: "link" }))));
}

function welcome() {
  const key = (/** @type {string} */ name) => h("kbd", {}, name);
  const row = (/** @type {Child} */ keys, /** @type {string} */ use) => [h("dt", {}, keys), h("dd", {}, use)];
  return h("div", { class: "welcome" },
    h("h2", {}, "Which lines are built like this one?"),
    h("p", {}, "Open a work and click any line, or type a reference or some Latin above. Its parallels appear here, whether or not they share a word with it."),
    h("p", {}, "Rest the pointer on a word for its lemma, parsing and role."),
    h("dl", {},
      row(key("/"), "type a reference"), row([key("↑"), key("↓")], "go from line to line"),
      row([key("←"), key("→")], "go from word to word"), row(key("Enter"), "find the line’s parallels")));
}

/** @param {Changes} changes */
function change(changes) {
  go(here({ ...changes, k: null, why: null }));
}

export class Parallels {
  /** @type {Panel<Found>} */
  #panel = new Panel("hits", "Looking for parallels…");
  #head = h("header", { class: "asked" });
  #ranker = rankerControl("grammar", change);
  #scope = [worksControl("Search in", "in", "All works", change), filterControl(change)];
  #others = switchControl("Other works only", "others", "1", change);
  #switches = [unsharedControl(change), this.#others];
  #form = controlForm("", this.#ranker.element,
    h("div", { class: "row" }, this.#scope.map(({ element }) => element), h("div", { class: "switches" }, this.#switches.map(({ element }) => element))));
  element = h("section", { class: "parallels", "aria-label": "Parallels" }, this.#head, this.#form, this.#panel.element);
  #asked = "";

  /** @param {URLSearchParams} params */
  async update(params) {
    const q = params.get("q") ?? "";
    this.#form.hidden = this.#head.hidden = !q;
    for (const control of [this.#ranker, ...this.#scope, ...this.#switches]) control.sync(params);
    if (!q) return void this.#panel.set(welcome());
    if (q !== this.#asked) {
      this.element.scrollTop = 0;
      this.#asked = q;
    }
    const own = placeOf(q)?.work;
    this.#others.element.hidden = !own;
    const k = params.get("k") ?? STEP;
    const url = address("/api/query", { q, k, ...picked(params, ["rank", "in", "filter", "shared"]), not_in: params.has("others") ? own : null });
    /** @param {AbortSignal} signal */
    const load = (signal) => get(`${url}&explain=true&context=2`, signal).catch((error) => {
      if (!signal.aborted) this.#heading(h("span", {}, q));
      throw error;
    });
    const found = await this.#panel.show(url, load, (answer) => this.#draw(answer, url, Number(k)));
    if (found) showWhy(pairsOf(found), nameOf);
    return found;
  }

  /** @param {Child} name @param {Child} [line] @param {Child} [actions] */
  #heading(name, line, actions) {
    const close = button("×", () => change({ q: null }), { class: "icon", "aria-label": "Close the parallels" });
    fill(this.#head, h("div", {}, h("h2", {}, h("span", { class: "lead" }, "Parallels to "), name), h("div", { class: "actions" }, actions, close)), line);
  }

  /** @param {Found} found @param {string} url @param {number} k */
  #draw(found, url, k) {
    const query = asked(found);
    const name = found.stored ? citation(query.work, query.locus) : "your text";
    this.#heading(name, latin(query), found.hits.length > 0 && csvLink(url));
    announce(counted(found.hits.length, "parallel"));
    if (!found.hits.length) {
      return [notes(found.notes), emptyState("No passage passes these filters", "Search in more works, or ask less of the words.")];
    }
    const more = async () => {
      go(here({ k: Math.min(k + STEP, MOST) }), { replace: true });
      await this.update(new URLSearchParams(location.search));
      /** @type {HTMLElement | undefined} */ (this.element.querySelectorAll(".place")[k])?.focus();
    };
    return [
      h("ol", {}, pairsOf(found).map(entry)),
      h("footer", {}, notes(found.notes), found.hits.length === k && k < MOST && button("More parallels", more)),
    ];
  }
}
