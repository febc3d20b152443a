// What a pattern finds: its rate by author, and its matches.

import { ApiError, get } from "./api.js";
import { dates, reference } from "./catalogue.js";
import { authorChart } from "./charts.js";
import { segmentsControl } from "./controls.js";
import { announce, counted, fill, h } from "./dom.js";
import { csvLink } from "./export.js";
import { words } from "./latin.js";
import { emptyState, notes, pager, Panel } from "./panel.js";
import { address, changedAddress, navigate, pickParams } from "./route.js";
import { readLink } from "./why.js";

const PAGE_SIZE = 20;
/** The server refuses a longer download. */
const MOST_DOWNLOADED = 50_000;

const ORDERS = { date: { name: "By date", about: "" }, rate: { name: "By rate", about: "" } };

/** A mistake in the pattern is an answer like any other, since it is shown beside the pattern. @param {string} url @param {AbortSignal} signal @returns {Promise<FindResponse | ApiError>} */
function load(url, signal) {
  return get(url, signal).catch((error) => {
    if (error instanceof ApiError && error.message.startsWith("cannot read the pattern")) return error;
    throw error;
  });
}

/** @param {Finding} finding @param {string | undefined} model the reference of the line that the pattern is built from */
function matchItem(finding, model) {
  const lines = finding.passages.map((passage, line) => h("span", { class: "latin coloured", lang: "la", tabindex: 0 },
    words(passage, (at) => (finding.lines[line]?.words.includes(at) ? "word matched" : "word aside"))));
  return h("li", { class: "occurrence half" },
    h("h3", {}, readLink(finding), h("span", { class: "date" }, dates(finding.work)), reference(finding) === model && h("b", {}, "the line itself")), lines);
}

/** Choosing an author again shows all. @param {string} author */
function chooseAuthor(author) {
  const wasChosen = new URLSearchParams(location.search).get("author") === author;
  navigate(changedAddress({ author: wasChosen ? null : author, offset: null }));
}

export class Matches {
  /** @type {Panel<FindResponse | ApiError>} */
  #list = new Panel("listing pinned", "Searching…");
  #order = segmentsControl("Order of authors", "order", ORDERS, "date", (changes) => navigate(changedAddress(changes), { replace: true }));
  #chart = h("div");
  #overview = h("section", { class: "overview tall", hidden: true }, h("header", {}, h("h2", {}, "Rate by author"), this.#order.element), this.#chart);
  /** What the chart shows. It is not redrawn for a new page of matches, so that it keeps the focus. */
  #charted = "";
  element = h("div", { class: "results" }, this.#list.element, this.#overview);

  clear() {
    this.#list.set();
    this.#overview.hidden = true;
  }

  /**
   * Gives the mistake, if the pattern has one.
   * @param {string} pattern @param {URLSearchParams} params @param {string} [model] the reference of the line that it is built from
   */
  async update(pattern, params, model) {
    const search = address("/api/find", { pattern, ...pickParams(params, ["in", "filter"]) });
    const all = address("/api/find", { pattern, ...pickParams(params, ["in", "filter", "author"]), by_date: "true" });
    const url = `${all}&k=${PAGE_SIZE}&offset=${Number(params.get("offset"))}&context=0`;
    const addressAtStart = location.href;
    const found = await this.#list.show(url, (signal) => load(url, signal), (answer) => !(answer instanceof ApiError) && this.#drawList(answer, params, all, model));
    if (location.href !== addressAtStart) return undefined;
    const authors = !found || found instanceof ApiError ? [] : found.authors;
    this.#drawChart(authors, params, search);
    return found instanceof ApiError ? found.message : undefined;
  }

  /** @param {FindResponse} found @param {URLSearchParams} params @param {string} url @param {string | undefined} model */
  #drawList({ rows, total, searched, notes: remarks }, params, url, model) {
    const author = params.get("author");
    const matches = `${total.toLocaleString("en")} ${total === 1 ? "match" : "matches"}`;
    const isAlone = total === 1 && !author && rows.some((row) => reference(row) === model);
    announce(matches);
    if (params.has("offset") || author) this.#list.reveal();
    this.#list.element.scrollTop = 0;
    return [
      h("header", {},
        h("h2", {}, matches, h("span", { class: "lead" }, ` in ${author ?? counted(searched, "passage")}`)),
        h("div", { class: "actions" }, author && h("a", { href: changedAddress({ author: null, offset: null }) }, "All authors"), total > 0 && total <= MOST_DOWNLOADED && csvLink(url))),
      notes(remarks),
      total ? h("ol", {}, rows.map((row) => matchItem(row, model))) : emptyState("Nothing is built like that", "Ask less of the words, or search in more works."),
      isAlone && emptyState("No other line is built just so", "Free a row of the table by its heading, drop a word, or keep only the line’s grammar."),
      pager(params, PAGE_SIZE, total),
    ];
  }

  /** @param {AuthorRate[]} authors in order of date @param {URLSearchParams} params @param {string} url */
  #drawChart(authors, params, url) {
    const ordered = params.get("order") === "rate" ? authors.toSorted((a, b) => b.per_passage - a.per_passage) : authors;
    const charted = JSON.stringify([url, ordered]);
    this.#order.sync(params);
    this.#overview.hidden = !authors.some(({ count }) => count > 0);
    if (charted !== this.#charted) {
      const unit = params.get("filter")?.startsWith("metre:") ? "lines" : "lines or sentences";
      fill(this.#chart, authorChart(ordered, unit, chooseAuthor), h("p", { class: "actions" }, csvLink(`${url}&count=true`), "of the rates, work by work"));
      this.#charted = charted;
    }
    for (const name of this.#chart.querySelectorAll("[data-author]")) {
      name.setAttribute("aria-pressed", String(name.getAttribute("data-author") === params.get("author")));
    }
  }
}
