// The parallels of the chosen line, and the controls of the search.

import { get } from "./api.js";
import { citation, placeOf, reference } from "./catalogue.js";
import { askedWork, controlForm, eraControl, eraOf, eraParams, filterControl, liftButtons, overridingEra, sameEra, switchControl, unsharedControl, worksControl } from "./controls.js";
import { announce, button, counted, fill, h } from "./dom.js";
import { csvLink } from "./export.js";
import { briefHit, fullHit } from "./hit.js";
import { latin } from "./latin.js";
import { KINDS, listControl, listOf } from "./lists.js";
import { emptyState, notes, Panel, PATIENCE_MS } from "./panel.js";
import { address, changedAddress, navigate, phraseAddress, pickParams } from "./route.js";
import { scansionControl } from "./scansion.js";
import { showWhy } from "./why.js";

/** How many of each kind are shown together. */
const BEST_OF_A_KIND = 2;
const PAGE_SIZE = 20;
const MOST_PARALLELS = 1000;

/** Typed Latin is in no work. @param {QueryResponse} found */
function queryPassage({ query, stored }) {
  return stored ? query : { ...query, work: "" };
}

/** @param {QueryResponse} found @returns {Pair[]} */
function pairsOf(found) {
  return found.hits.map((hit) => ({ ...hit, target: queryPassage(found), source: hit }));
}

/** @param {string[]} keys @param {string} use */
function keyHelp(keys, use) {
  return [h("dt", {}, keys.map((key) => h("kbd", {}, key))), h("dd", {}, use)];
}

function welcome() {
  return h("div", { class: "welcome" },
    h("h2", {}, "What lies behind this line?"),
    h("p", {}, "Open a work and click any line, or type a reference or some Latin above. Its parallels appear here: lines that share its words, tell the same event in other words, or are built like it."),
    h("p", {}, "Shift-click a second line to find scenes like the whole stretch. Select some words for their history. Rest the pointer on a word for its meaning, parsing and syntax."),
    h("dl", {},
      keyHelp(["/"], "type a reference"), keyHelp(["↑", "↓"], "go from line to line"),
      keyHelp(["←", "→"], "go from word to word"), keyHelp(["Enter"], "find the line’s parallels"),
      keyHelp(["Shift", "↓"], "select lines, to find scenes")));
}

/** The list and the era are written out, so that their defaults cannot shift under a change. @param {Changes} changes */
function changeInPlace(changes) {
  const params = new URLSearchParams(location.search);
  return changedAddress({ rank: listOf(params).name, ...sameEra(params), ...changes });
}

/** @param {Changes} changes */
function change(changes) {
  navigate(changeInPlace({ ...changes, k: null, why: null }));
}

/** The pair's `why` parameter. Among all kinds, one passage may stand under two. @param {Pair} pair */
function nameOf({ kind, source }) {
  const showsAllKinds = listOf(new URLSearchParams(location.search)).name === "all";
  return showsAllKinds ? `${reference(source)} ${kind}` : reference(source);
}

/** @param {Pair} pair */
function openWhy(pair) {
  navigate(changeInPlace({ why: nameOf(pair) }));
}

/** The call to the server that an address stands for. @param {URLSearchParams} params @param {number | string} k */
function requestOf(params, k) {
  const list = listOf(params);
  const excludesOwnWork = params.has("others") && eraOf(params) === "all";
  return address(list.route, {
    q: params.get("q"),
    k,
    ...list.params,
    ...pickParams(params, list.mayBeUnshared ? ["in", "filter", "shared"] : ["in", "filter"]),
    ...eraParams(params),
    not_in: excludesOwnWork ? askedWork(params) : null,
  });
}

export class Parallels {
  /** @type {Panel<QueryResponse>} */
  #panel = new Panel("hits", "Looking for parallels…");
  #head = h("header", { class: "asked" });
  #list = listControl(change);
  #scope = [eraControl(change), worksControl("Search in", "in", "All works", overridingEra(change)), filterControl(change)];
  #unshared = unsharedControl(change);
  #others = switchControl("Other works only", "others", "1", change);
  /** The text has its own switch, but typed Latin may be asked about with no text open. */
  #scansion = scansionControl();
  #switches = h("div", { class: "switches" }, this.#unshared.element, this.#others.element);
  #form = controlForm("", this.#list.element, h("div", { class: "row" }, this.#scope.map(({ element }) => element), this.#switches));
  element = h("section", { class: "parallels", "aria-label": "Parallels" }, this.#head, this.#form, this.#panel.element);
  #shownQuery = "";

  /** @param {URLSearchParams} params */
  async update(params) {
    const q = params.get("q") ?? "";
    this.#form.hidden = !q;
    this.#head.hidden = !q;
    if (!q) {
      this.#panel.set(welcome());
      return;
    }
    if (q !== this.#shownQuery) {
      this.element.scrollTop = 0;
      this.#shownQuery = q;
    }
    this.#syncControls(params);
    const showsAllKinds = listOf(params).name === "all";
    const k = showsAllKinds ? BEST_OF_A_KIND : (params.get("k") ?? PAGE_SIZE);
    const url = requestOf(params, k);
    const found = await this.#panel.show(url, (signal) => this.#load(url, q, signal), (answer) => {
      this.#drawHeading(answer, url);
      announce(counted(answer.hits.length, "parallel"));
      if (!answer.hits.length) return [notes(answer.notes), emptyState("No passage passes these filters", liftButtons(change))];
      return showsAllKinds ? this.#allKinds(answer) : this.#longList(answer, Number(k));
    });
    if (found) showWhy(pairsOf(found), nameOf);
  }

  /** @param {URLSearchParams} params */
  #syncControls(params) {
    for (const control of [this.#list, ...this.#scope, this.#unshared, this.#others, this.#scansion]) control.sync(params);
    this.#scansion.element.hidden = params.has("work");
    this.#unshared.element.hidden = !listOf(params).mayBeUnshared;
    // Earlier and later authors never include the line's own work.
    this.#others.element.hidden = !askedWork(params) || eraOf(params) !== "all";
    this.#switches.hidden = this.#unshared.element.hidden && this.#others.element.hidden;
  }

  /** If the search is slow or fails, the heading still says what was asked. @param {string} url @param {string} q @param {AbortSignal} signal */
  async #load(url, q, signal) {
    const place = placeOf(q);
    const sayWhatIsAsked = () => signal.aborted || this.#heading(place ? citation(place.work, place.at) : h("span", {}, q));
    const timer = setTimeout(sayWhatIsAsked, PATIENCE_MS);
    try {
      return await get(`${url}&explain=true&context=3`, signal);
    } catch (error) {
      sayWhatIsAsked();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  /** @param {Child} name @param {Child} [line] @param {Child} [actions] */
  #heading(name, line, actions) {
    const close = button("×", () => navigate(changedAddress({ q: null, k: null, why: null })), { class: "icon", "aria-label": "Close the parallels" });
    fill(this.#head, h("div", {}, h("h2", {}, h("span", { class: "lead" }, "Parallels to "), name), h("div", { class: "actions" }, actions, close)), line);
  }

  /** @param {QueryResponse} found @param {string} url */
  #drawHeading(found, url) {
    const query = queryPassage(found);
    const [, part] = query.locus.match(/#(\d+)$/) ?? [];
    const name = found.stored ? [citation(query.work, query.locus), part && h("span", { class: "lead" }, `, part ${part}`)] : "your text";
    const build = found.stored && h("a", { href: address("/find", { like: reference(query) }) }, "Build a construction");
    const history = found.phrase && h("a", { href: phraseAddress(query.text) }, `Its history: ${counted(found.phrase.places, "place")}`);
    this.#heading(name, latin(query), [build, history, this.#scansion.element, found.hits.length > 0 && csvLink(url)]);
  }

  /** @param {QueryResponse} found */
  #allKinds(found) {
    const pairs = pairsOf(found);
    const sections = KINDS.map(({ kind, heading, list }) => {
      const own = pairs.filter((pair) => pair.kind === kind);
      const more = button("More ›", () => this.#openList(list), { class: "link", "aria-label": `More: ${heading}` });
      return h("section", { class: "kind", "data-kind": kind },
        h("header", {}, h("h3", {}, heading), own.length > 0 && more),
        own.length ? h("ol", {}, own.map((pair) => briefHit(pair, openWhy))) : h("p", { class: "none" }, "None among these works."));
    });
    return [sections, h("footer", {}, notes(found.notes))];
  }

  /** @param {QueryResponse} found @param {number} k */
  #longList(found, k) {
    const mayHaveMore = found.hits.length === k && k < MOST_PARALLELS;
    return [
      h("ol", {}, pairsOf(found).map((pair) => fullHit(pair, openWhy))),
      h("footer", {}, notes(found.notes), mayHaveMore && button("More parallels", () => this.#showMore(k, found.hits.length))),
    ];
  }

  /** @param {string} name */
  async #openList(name) {
    change({ rank: name });
    await this.#focusHit(0);
  }

  /** @param {number} k @param {number} shown */
  async #showMore(k, shown) {
    navigate(changeInPlace({ k: Math.min(k + PAGE_SIZE, MOST_PARALLELS) }), { replace: true });
    await this.#focusHit(shown);
  }

  /** Waits for the list, since the button that had the focus is gone from it. @param {number} at */
  async #focusHit(at) {
    await this.update(new URLSearchParams(location.search));
    /** @type {HTMLElement | undefined} */ (this.element.querySelectorAll(".place")[at])?.focus();
  }
}
