// The Compare view: two texts, a heat map of their parallels, and the pairs of a cell.

import { getWhenReady } from "./api.js";
import { selectionName } from "./catalogue.js";
import { choiceControl, controlForm, filterControl, rankerControl, selectionControl, unsharedControl } from "./controls.js";
import { announce, button, counted, h } from "./dom.js";
import { copyButton, csvLink } from "./export.js";
import { heatMap, markCell, stretchCitation } from "./heatmap.js";
import { latin } from "./latin.js";
import { emptyState, notes, pager, Panel } from "./panel.js";
import { summary } from "./reasons.js";
import { legend } from "./roles.js";
import { address, changedAddress, navigate, pickParams, setTitle } from "./route.js";
import { verdictParts } from "./verdict.js";
import { readLink, showWhy } from "./why.js";

/** The best pairs of two whole works are wanted as allusions; by grammar alone, thousands tie. */
const DEFAULT_RANKER = "hybrid";
const PAGE_SIZE = 25;
/** The server answers with its progress after so many milliseconds. */
const PROGRESS_INTERVAL = 400;

/** @param {Changes} changes */
function change(changes) {
  navigate(changedAddress({ row: null, column: null, offset: null, why: null, ...changes }));
}

/** The pair's `why` parameter. @param {Pair} pair */
function nameOf(pair) {
  return String(pair.rank);
}

/** @param {Passage} passage @param {string[]} sharedLemmas */
function pairSide(passage, sharedLemmas) {
  return h("div", { class: "half" }, h("h3", {}, readLink(passage)), latin(passage, sharedLemmas));
}

/** @param {Pair} pair */
function pairItem(pair) {
  const verdict = verdictParts(pair.target, pair.source);
  return h("li", { class: "hit pair" },
    h("span", { class: "rank" }, pair.rank), h("span", { class: "score", title: "Score" }, pair.score.toFixed(3)),
    pairSide(pair.target, pair.explain.shared_lemmas), pairSide(pair.source, pair.explain.shared_lemmas),
    h("footer", {}, summary(pair), h("div", { class: "actions" },
      copyButton(pair.target, pair.source), button("See why", () => navigate(changedAddress({ why: nameOf(pair) })), { class: "link" }), verdict.buttons)),
    verdict.note);
}

/** @param {Comparison} found @param {URLSearchParams} params @param {string} url */
function pairList({ pairs, total, rows, columns }, params, url) {
  const row = rows[Number(params.get("row") ?? NaN)];
  const column = columns[Number(params.get("column") ?? NaN)];
  announce(counted(total, "pair"));
  return [
    h("header", {},
      h("h2", {}, row && column ? [stretchCitation(row), " and ", stretchCitation(column)] : "The best pairs"),
      h("div", { class: "actions" }, h("span", {}, counted(total, "pair")),
        row && h("a", { href: changedAddress({ row: null, column: null, offset: null, why: null }) }, "All pairs"), total > 0 && csvLink(url))),
    total ? [legend(), h("ol", {}, pairs.map(pairItem))] : emptyState("No pair here", row ? "Choose a shaded cell, or keep more pairs." : "Ask less of the words."),
    pager(params, PAGE_SIZE, total),
  ];
}

/** @returns {View} */
export function compareView() {
  const target = selectionControl("target", "Target, the later text");
  const source = selectionControl("source", "Source, the earlier text");
  const options = [
    rankerControl(DEFAULT_RANKER, apply),
    choiceControl("Keep", "top", [["1000", "1,000 pairs"], ["200", "200 pairs"], ["5000", "5,000 pairs"], ["25000", "25,000 pairs"]], apply),
    filterControl(apply),
    unsharedControl(apply),
  ];
  const form = controlForm("wide",
    h("div", { class: "row" }, target.element, source.element, h("button", { class: "primary" }, "Compare")),
    h("div", { class: "row" }, options.map(({ element }) => element)));
  form.addEventListener("submit", () => apply({}));
  /** @type {Panel<Comparison>} */
  const map = new Panel("overview", "Comparing every line with every other…", button("Cancel", cancel));
  /** @type {Panel<Comparison>} */
  const list = new Panel("listing", "Fetching the pairs…");

  /** The comparison that was last begun, and the one that is not to start again by itself. */
  let [begun, cancelled] = ["", ""];

  function cancel() {
    cancelled = begun;
    const again = button("Compare again", () => apply({}));
    map.set(emptyState("Cancelled", "A single book of the target is compared much sooner.", h("br"), again));
    again.focus();
  }

  /** Any change takes with it the texts now chosen in the form. @param {Changes} changes */
  function apply(changes) {
    cancelled = "";
    change({ ...target.value(), ...source.value(), ...changes });
  }

  /** @param {URLSearchParams} params */
  async function update(params) {
    for (const control of [target, source, ...options]) control.sync(params);
    const later = params.get("target");
    const earlier = params.get("source");
    if (!later || !earlier) {
      setTitle("Compare");
      list.set();
      return map.set(emptyState("Where does one text echo another?", "Choose a target and a source. Every line of the one is scored against every line of the other, and a map shows where the best pairs gather."));
    }
    const names = { target: selectionName(later), source: selectionName(earlier) };
    setTitle(`${names.target.textContent} and ${names.source.textContent}`);
    const mapUrl = address("/api/compare", { ...pickParams(params, ["target", "source", "top", "filter", "shared"]), rank: params.get("rank") ?? DEFAULT_RANKER });
    begun = mapUrl;
    if (mapUrl === cancelled) return cancel();
    const search = mapUrl.slice(mapUrl.indexOf("?"));
    const addressAtStart = location.href;
    const found = await map.show(mapUrl,
      (signal) => {
        list.set();
        return getWhenReady(`${mapUrl}&k=1&wait=${PROGRESS_INTERVAL}`, signal, (share) => map.progress(share), `/api/compare/cancel${search}`);
      },
      (answer) => [notes(answer.notes), heatMap(answer, names, (row, column) => change({ row, column }), (side, selection) => change({ [side]: selection }))]);
    if (!found || location.href !== addressAtStart) return;
    markCell(map.element, params.get("row"), params.get("column"));
    const cellUrl = address("/api/compare", pickParams(params, ["row", "column"]), search);
    const url = `${cellUrl}&k=${PAGE_SIZE}&offset=${Number(params.get("offset"))}&explain=true&context=2`;
    const listed = await list.show(url, (signal) => getWhenReady(url, signal, () => {}), (answer) => {
      if (params.has("row") || params.has("offset")) list.reveal();
      return pairList(answer, params, cellUrl);
    });
    if (listed && location.href === addressAtStart) showWhy(listed.pairs, nameOf);
  }

  return { element: h("div", { class: "compare spread" }, h("h1", { class: "unseen" }, "Compare"), form, h("div", { class: "results" }, map.element, list.element)), update };
}
