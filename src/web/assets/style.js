// The Style view: how often one text or two use each role and each pattern, and the lines that do.

import { get } from "./api.js";
import { isProse, selectionName, splitSelection } from "./catalogue.js";
import { chart, chartRows, patternName } from "./charts.js";
import { choiceControl, controlForm, segmentsControl, selectionControl, switchControl } from "./controls.js";
import { announce, counted, h } from "./dom.js";
import { csvLink } from "./export.js";
import { withPatternMarked } from "./latin.js";
import { emptyState, notes, pager, Panel } from "./panel.js";
import { grammarPosition, legend } from "./roles.js";
import { address, changedAddress, navigate, setTitle } from "./route.js";
import { readLink } from "./why.js";

const PAGE_SIZE = 25;

const CHARTS = {
  roles: { name: "Roles", about: "How often each role of the story grammar is filled." },
  common: { name: "Common patterns", about: "The commonest runs of roles, in the order of the text." },
  telling: { name: "Telling patterns", about: "The runs of roles that most tell the two texts apart." },
};

/** @param {Changes} changes */
function change(changes) {
  navigate(changedAddress({ pattern: null, side: null, offset: null, ...changes }));
}

/** @param {URLSearchParams} params */
function readRequest(params) {
  const kind = params.get("chart") ?? "roles";
  const selections = [params.get("first"), params.get("second")].filter((name) => name !== null);
  const opening = kind !== "roles" && params.has("opening") ? "true" : null;
  const differences = kind === "telling" || (kind === "roles" && selections.length > 1) ? "true" : null;
  const per = params.get("per") ?? "passage";
  const shared = { selection: selections, differences, per };
  const url = kind === "roles"
    ? address("/api/stats", { ...shared, by: "selection" })
    : address("/api/patterns", { ...shared, opening, min_len: params.get("min_len") ?? 4, top: 20 });
  const verse = selections.every((selection) => !selection.includes("*") && !isProse(splitSelection(selection).work));
  return { kind, selections, opening, per, url, passage: verse ? "line" : "passage" };
}

/** @typedef {ReturnType<typeof readRequest>} StyleRequest */

/** Lists the lines behind a row of the chart, from the text that has more. @param {import("./charts.js").ChartRow} row */
function chooseRow({ labels, sides: [first, second] }) {
  change({ pattern: labels.join(), side: first && second && second.rate > first.rate ? "second" : null });
}

/** @param {Counts} answer @param {StyleRequest} request */
function overview(answer, { kind, selections, per, url, passage }) {
  const nested = kind === "roles";
  const all = chartRows(answer, per).filter(({ labels }) => labels.join() !== "event");
  if (nested) all.sort((a, b) => grammarPosition(a.labels.join()) - grammarPosition(b.labels.join()));
  if (!all.length) return emptyState("No pattern is that long", "Ask for shorter ones.");
  return [
    notes(answer.notes),
    chart(all, selections.map(selectionName), per === "word" ? "words" : `${passage}s`, nested, chooseRow),
    h("p", { class: "actions" }, csvLink(url)),
  ];
}

/** @param {string} selection @param {boolean} isSecond @param {URLSearchParams} params */
function textTab(selection, isSecond, params) {
  const href = changedAddress({ side: isSecond ? "second" : null, offset: null });
  return h("a", { href, "aria-current": String(params.has("side") === isSecond) }, selectionName(selection));
}

/** @param {Occurrences} found @param {URLSearchParams} params @param {StyleRequest} request @param {string} url @param {number} [times] */
function occurrenceList({ rows, total }, params, { selections, passage, opening }, url, times) {
  const pattern = params.get("pattern")?.split(",") ?? [];
  announce(counted(total, passage));
  return [
    h("header", {},
      h("h2", {}, patternName(pattern)),
      h("div", { class: "actions" }, h("span", {}, times !== undefined && `${counted(times, "time")}, in `, counted(total, passage)), total > 0 && csvLink(url))),
    selections.length > 1 && h("nav", { class: "tabs", "aria-label": "Text" }, selections.map((selection, at) => textTab(selection, at > 0, params))),
    total
      ? [legend(false), h("ol", {}, rows.map((row) => h("li", { class: "occurrence half" }, h("h3", {}, readLink(row)), withPatternMarked(row, pattern, opening !== null))))]
      : emptyState(`No ${passage} of this text has it`),
    pager(params, PAGE_SIZE, total),
  ];
}

/** @returns {View} */
export function styleView() {
  const first = selectionControl("first", "Text");
  const second = selectionControl("second", "Beside", "No second text");
  const patternControls = [
    choiceControl("At least", "min_len", ["4", "2", "3", "6", "8", "10"].map((n) => [n, `${n} roles long`]), apply),
    switchControl("Openings only", "opening", "1", apply),
  ];
  const options = [segmentsControl("Chart", "chart", CHARTS, "roles", apply), ...patternControls, choiceControl("Rates", "per", [["passage", "per passage"], ["word", "per word"]], apply)];
  const form = controlForm("wide",
    h("div", { class: "row" }, first.element, second.element, h("button", { class: "primary" }, "Count")),
    h("div", { class: "row" }, options.map(({ element }) => element)));
  form.addEventListener("submit", () => apply({}));
  /** @type {Panel<Counts>} */
  const figures = new Panel("overview tall", "Counting…");
  /** @type {Panel<Occurrences>} */
  const list = new Panel("listing pinned", "Fetching the lines…");

  /** Any change takes with it the texts now chosen in the form. @param {Changes} changes */
  function apply(changes) {
    change({ ...first.value(), ...second.value(), ...changes });
  }

  /** @param {URLSearchParams} params */
  async function update(params) {
    const request = readRequest(params);
    const { kind, selections, opening } = request;
    for (const control of [first, second, ...options]) control.sync(params);
    for (const { element } of patternControls) element.hidden = kind === "roles";
    setTitle(["Style", ...selections.map((selection) => selectionName(selection).textContent)].join(" · "));
    if (selections.length < (kind === "telling" ? 2 : 1)) {
      list.set();
      return figures.set(emptyState("How does a poet build a line?", `Choose ${kind === "telling" ? "two texts" : "a text, or two"}, to see which roles and patterns each favours, and the lines behind every figure.`));
    }
    const addressAtStart = location.href;
    const found = await figures.show(request.url, (signal) => {
      list.set();
      return get(request.url, signal);
    }, (answer) => overview(answer, request));
    if (!found || location.href !== addressAtStart) return;
    const pattern = params.get("pattern");
    for (const name of figures.element.querySelectorAll("[data-pattern]")) {
      name.setAttribute("aria-pressed", String(name.getAttribute("data-pattern") === pattern));
    }
    if (!pattern) return list.set(emptyState("The lines behind a figure", "Choose a row of the chart to read them."));
    const all = address("/api/occurrences", { selection: selections.at(params.has("side") ? -1 : 0), pattern, opening });
    const url = `${all}&k=${PAGE_SIZE}&offset=${Number(params.get("offset"))}&context=0`;
    await list.show(url, (signal) => get(url, signal), (answer) => {
      list.reveal();
      list.element.scrollTop = 0;
      const charted = chartRows(found, request.per).find(({ labels }) => labels.join() === pattern);
      return occurrenceList(answer, params, request, all, charted?.sides.at(params.has("side") ? -1 : 0)?.count);
    });
  }

  return { element: h("div", { class: "style spread" }, h("h1", { class: "unseen" }, "Style"), form, h("div", { class: "results" }, figures.element, list.element)), update };
}
