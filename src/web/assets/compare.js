// The Compare view: two texts, a heat map of their parallels, and the pairs of a cell.

import { getPatiently } from "./api.js";
import { selectionName } from "./catalogue.js";
import { choiceControl, controlForm, filterControl, rankerControl, selectionControl, unsharedControl } from "./controls.js";
import { announce, button, counted, h } from "./dom.js";
import { bandCitation, heatMap, markCell } from "./heatmap.js";
import { latin } from "./latin.js";
import { emptyState, notes, pager, Panel } from "./panel.js";
import { summary } from "./reasons.js";
import { legend } from "./roles.js";
import { address, entitle, go, here, picked } from "./route.js";
import { copyButton, csvLink } from "./takeaway.js";
import { readLink, showWhy } from "./why.js";

/** The best pairs of two whole works are wanted as allusions; by grammar alone, thousands tie. */
const RANKER = "hybrid";
const STEP = 25;
/** The server answers with its progress after so many milliseconds. */
const WAIT = 400;

/** @param {Changes} changes */
function change(changes) {
  go(here({ row: null, column: null, offset: null, why: null, ...changes }));
}

/** @param {Pair} pair */
const nameOf = (pair) => String(pair.rank);

/** @param {Pair} pair */
function entry(pair) {
  const side = (/** @type {Passage} */ passage) => h("div", { class: "half" }, h("h3", {}, readLink(passage)), latin(passage, pair.explain.shared_lemmas));
  return h("li", { class: "hit pair" },
    h("span", { class: "rank" }, pair.rank), h("span", { class: "score", title: "Score" }, pair.score.toFixed(3)),
    side(pair.target), side(pair.source),
    h("footer", {}, summary(pair), h("div", { class: "actions" },
      copyButton(pair.target, pair.source), button("See why", () => go(here({ why: nameOf(pair) })), { class: "link" }))));
}

/** @param {Comparison} found @param {URLSearchParams} params @param {string} url */
function pairList({ pairs, total, rows, columns }, params, url) {
  const [row, column] = [rows[Number(params.get("row") ?? NaN)], columns[Number(params.get("column") ?? NaN)]];
  announce(counted(total, "pair"));
  return [
    h("header", {},
      h("h2", {}, row && column ? [bandCitation(row), " and ", bandCitation(column)] : "The best pairs"),
      h("div", { class: "actions" }, h("span", {}, counted(total, "pair")),
        row && h("a", { href: here({ row: null, column: null, offset: null, why: null }) }, "All pairs"), total > 0 && csvLink(url))),
    total ? [legend(), h("ol", {}, pairs.map(entry))] : emptyState("No pair here", row ? "Choose a shaded cell, or keep more pairs." : "Ask less of the words."),
    pager(params, STEP, total),
  ];
}

/** @returns {View} */
export function compareView() {
  const [target, source] = [selectionControl("target", "Target, the later text"), selectionControl("source", "Source, the earlier text")];
  const apply = (/** @type {Changes} */ changes) => change({ ...target.value(), ...source.value(), ...changes });
  const options = [
    rankerControl(RANKER, apply),
    choiceControl("Keep", "top", [["1000", "1,000 pairs"], ["200", "200 pairs"], ["5000", "5,000 pairs"], ["25000", "25,000 pairs"]], apply),
    filterControl(apply),
    unsharedControl(apply),
  ];
  const form = controlForm("wide",
    h("div", { class: "row" }, target.element, source.element, h("button", { class: "primary" }, "Compare")),
    h("div", { class: "row" }, options.map(({ element }) => element)));
  form.addEventListener("submit", () => apply({}));
  /** @type {Panel<Comparison>} */
  const map = new Panel("overview", "Comparing every line with every other…");
  /** @type {Panel<Comparison>} */
  const list = new Panel("listing", "Fetching the pairs…");

  /** @param {URLSearchParams} params */
  async function update(params) {
    for (const control of [target, source, ...options]) control.sync(params);
    const [later, earlier] = [params.get("target"), params.get("source")];
    if (!later || !earlier) {
      entitle("Compare");
      list.set();
      return map.set(emptyState("Where does one text echo another?", "Choose a target and a source. Every line of the one is scored against every line of the other, and a map shows where the best pairs gather."));
    }
    const names = { target: selectionName(later), source: selectionName(earlier) };
    entitle(`${names.target.textContent} and ${names.source.textContent}`);
    const all = address("/api/compare", { ...picked(params, ["target", "source", "top", "filter", "shared"]), rank: params.get("rank") ?? RANKER });
    const drawn = location.href;
    const found = await map.show(all,
      (signal) => {
        list.set();
        return getPatiently(`${all}&k=1&wait=${WAIT}`, signal, (share) => map.progress(share));
      },
      (answer) => [notes(answer.notes), heatMap(answer, names, (row, column) => change({ row, column }), (side, selection) => change({ [side]: selection }))]);
    if (!found || location.href !== drawn) return;
    markCell(map.element, params.get("row"), params.get("column"));
    const cell = address("/api/compare", picked(params, ["row", "column"]), all.slice(all.indexOf("?")));
    const url = `${cell}&k=${STEP}&offset=${Number(params.get("offset"))}&explain=true&context=2`;
    const listed = await list.show(url, (signal) => getPatiently(url, signal, () => {}), (answer) => {
      if (params.has("row") || params.has("offset")) list.reveal();
      return pairList(answer, params, cell);
    });
    if (listed && location.href === drawn) showWhy(listed.pairs, nameOf);
  }

  return { element: h("div", { class: "compare spread" }, h("h1", { class: "unseen" }, "Compare"), form, h("div", { class: "results" }, map.element, list.element)), update };
}
