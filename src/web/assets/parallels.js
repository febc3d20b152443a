// The parallels of the chosen line, and the controls of the search.

import { get } from "./api.js";
import { citation, placeOf, reference } from "./catalogue.js";
import { controlForm, filterControl, rankerControl, switchControl, unsharedControl, worksControl } from "./controls.js";
import { announce, button, counted, fill, h } from "./dom.js";
import { copyButton, csvLink } from "./export.js";
import { excerpt, latin } from "./latin.js";
import { emptyState, notes, Panel } from "./panel.js";
import { summary } from "./reasons.js";
import { address, changedAddress, navigate, pickParams } from "./route.js";
import { verdictControls } from "./verdict.js";
import { showWhy } from "./why.js";

const PAGE_SIZE = 20;
const MOST_PARALLELS = 1000;

/** The pair's `why` parameter. @param {Pair} pair */
function nameOf(pair) {
  return reference(pair.source);
}

/** Typed Latin is in no work. @param {QueryResponse} found */
function queryPassage({ query, stored }) {
  return stored ? query : { ...query, work: "" };
}

/** @param {QueryResponse} found @returns {Pair[]} */
function pairsOf(found) {
  return found.hits.map((hit) => ({ ...hit, target: queryPassage(found), source: hit }));
}

/** Buttons, not links, since a list outlasts changes to the rest of the address. @param {Pair} pair */
function parallelItem(pair) {
  const { source, rank, score, explain } = pair;
  const read = button("", () => navigate(changedAddress({ work: source.work, at: source.locus })), { class: "link place", title: "Read it in its place" });
  read.append(citation(source.work, source.locus));
  return h("li", { class: "hit" },
    h("header", {}, h("span", { class: "rank" }, rank), h("h3", {}, read), h("span", { class: "score", title: "Score" }, score.toFixed(3))),
    excerpt(source, explain.shared_lemmas, 1),
    h("footer", {}, summary(pair), h("div", { class: "actions" },
      copyButton(pair.target, source), button("See why", () => navigate(changedAddress({ why: nameOf(pair) })), { class: "link" }))),
    verdictControls(pair.target, source));
}

/** @param {string[]} keys @param {string} use */
function keyHelp(keys, use) {
  return [h("dt", {}, keys.map((key) => h("kbd", {}, key))), h("dd", {}, use)];
}

function welcome() {
  return h("div", { class: "welcome" },
    h("h2", {}, "Which lines are built like this one?"),
    h("p", {}, "Open a work and click any line, or type a reference or some Latin above. Its parallels appear here, whether or not they share a word with it."),
    h("p", {}, "Rest the pointer on a word for its lemma, parsing and role."),
    h("dl", {},
      keyHelp(["/"], "type a reference"), keyHelp(["↑", "↓"], "go from line to line"),
      keyHelp(["←", "→"], "go from word to word"), keyHelp(["Enter"], "find the line’s parallels")));
}

/** @param {Changes} changes */
function change(changes) {
  navigate(changedAddress({ ...changes, k: null, why: null }));
}

export class Parallels {
  /** @type {Panel<QueryResponse>} */
  #panel = new Panel("hits", "Looking for parallels…");
  #head = h("header", { class: "asked" });
  #ranker = rankerControl("grammar", change);
  #scope = [worksControl("Search in", "in", "All works", change), filterControl(change)];
  #others = switchControl("Other works only", "others", "1", change);
  #switches = [unsharedControl(change), this.#others];
  #form = controlForm("", this.#ranker.element,
    h("div", { class: "row" }, this.#scope.map(({ element }) => element), h("div", { class: "switches" }, this.#switches.map(({ element }) => element))));
  element = h("section", { class: "parallels", "aria-label": "Parallels" }, this.#head, this.#form, this.#panel.element);
  #shownQuery = "";

  /** @param {URLSearchParams} params */
  async update(params) {
    const q = params.get("q") ?? "";
    this.#form.hidden = !q;
    this.#head.hidden = !q;
    for (const control of [this.#ranker, ...this.#scope, ...this.#switches]) control.sync(params);
    if (!q) {
      this.#panel.set(welcome());
      return undefined;
    }
    if (q !== this.#shownQuery) {
      this.element.scrollTop = 0;
      this.#shownQuery = q;
    }
    const queryWork = placeOf(q)?.work;
    this.#others.element.hidden = !queryWork;
    const k = params.get("k") ?? PAGE_SIZE;
    const url = address("/api/query", { q, k, ...pickParams(params, ["rank", "in", "filter", "shared"]), not_in: params.has("others") ? queryWork : null });
    const found = await this.#panel.show(url, (signal) => this.#load(url, q, signal), (answer) => this.#draw(answer, url, Number(k)));
    if (found) showWhy(pairsOf(found), nameOf);
    return found;
  }

  /** If the search fails, the heading still says what was asked. @param {string} url @param {string} q @param {AbortSignal} signal */
  async #load(url, q, signal) {
    try {
      return await get(`${url}&explain=true&context=2`, signal);
    } catch (error) {
      if (!signal.aborted) this.#heading(h("span", {}, q));
      throw error;
    }
  }

  /** @param {Child} name @param {Child} [line] @param {Child} [actions] */
  #heading(name, line, actions) {
    const close = button("×", () => change({ q: null }), { class: "icon", "aria-label": "Close the parallels" });
    fill(this.#head, h("div", {}, h("h2", {}, h("span", { class: "lead" }, "Parallels to "), name), h("div", { class: "actions" }, actions, close)), line);
  }

  /** @param {QueryResponse} found @param {string} url @param {number} k */
  #draw(found, url, k) {
    const query = queryPassage(found);
    const name = found.stored ? citation(query.work, query.locus) : "your text";
    this.#heading(name, latin(query), found.hits.length > 0 && csvLink(url));
    announce(counted(found.hits.length, "parallel"));
    if (!found.hits.length) {
      return [notes(found.notes), emptyState("No passage passes these filters", "Search in more works, or ask less of the words.")];
    }
    const mayHaveMore = found.hits.length === k && k < MOST_PARALLELS;
    return [
      h("ol", {}, pairsOf(found).map(parallelItem)),
      h("footer", {}, notes(found.notes), mayHaveMore && button("More parallels", () => this.#showMore(k))),
    ];
  }

  /** Lengthens the list, and moves the focus to its first new parallel. @param {number} shown */
  async #showMore(shown) {
    navigate(changedAddress({ k: Math.min(shown + PAGE_SIZE, MOST_PARALLELS) }), { replace: true });
    await this.update(new URLSearchParams(location.search));
    /** @type {HTMLElement | undefined} */ (this.element.querySelectorAll(".place")[shown])?.focus();
  }
}
