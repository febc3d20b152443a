// The Style view: how often one text or two use each role and each pattern, and the lines that do.

import { get } from "./api.js";
import { isProse, selectionName, splitSelection } from "./catalogue.js";
import { barsOf, chart, patternName } from "./charts.js";
import { choiceControl, controlForm, segmentsControl, selectionControl, switchControl } from "./controls.js";
import { announce, counted, h } from "./dom.js";
import { patterned } from "./latin.js";
import { emptyState, notes, pager, Panel } from "./panel.js";
import { legend, place } from "./roles.js";
import { address, entitle, go, here } from "./route.js";
import { csvLink } from "./takeaway.js";
import { readLink } from "./why.js";

const STEP = 25;

const CHARTS = {
  roles: { name: "Roles", about: "How often each role of the story grammar is filled." },
  common: { name: "Common patterns", about: "The commonest runs of roles, in the order of the text." },
  telling: { name: "Telling patterns", about: "The runs of roles that most tell the two texts apart." },
};

/** @param {Changes} changes */
function change(changes) {
  go(here({ pattern: null, side: null, offset: null, ...changes }));
}

/** @param {URLSearchParams} params */
function settings(params) {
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

/** @typedef {ReturnType<typeof settings>} Settings */

/** @param {Counts} answer @param {Settings} asked */
function overview(answer, { kind, selections, per, url, passage }) {
  const nested = kind === "roles";
  const all = barsOf(answer, per).filter(({ labels }) => labels.join() !== "event");
  if (nested) all.sort((a, b) => place(a.labels.join()) - place(b.labels.join()));
  if (!all.length) return emptyState("No pattern is that long", "Ask for shorter ones.");
  /** @param {import("./charts.js").Bars} bars */
  const choose = ({ labels, sides: [first, second] }) =>
    change({ pattern: labels.join(), side: first && second && second.rate > first.rate ? "second" : null });
  return [
    notes(answer.notes),
    chart(all, selections.map(selectionName), per === "word" ? "words" : `${passage}s`, nested, choose),
    h("p", { class: "actions" }, csvLink(url)),
  ];
}

/** @param {Occurrences} found @param {URLSearchParams} params @param {Settings} asked @param {string} url */
function lines({ rows, total }, params, { selections, passage, opening }, url) {
  const pattern = params.get("pattern")?.split(",") ?? [];
  const tab = (/** @type {string} */ selection, /** @type {number} */ side) =>
    h("a", { href: here({ side: side ? "second" : null, offset: null }), "aria-current": String(params.has("side") === side > 0) }, selectionName(selection));
  announce(counted(total, passage));
  return [
    h("header", {},
      h("h2", {}, patternName(pattern)),
      h("div", { class: "actions" }, h("span", {}, counted(total, passage)), total > 0 && csvLink(url))),
    selections.length > 1 && h("nav", { class: "tabs", "aria-label": "Text" }, selections.map(tab)),
    total
      ? [legend(false), h("ol", {}, rows.map((row) => h("li", { class: "occurrence half" }, h("h3", {}, readLink(row)), patterned(row, pattern, opening !== null))))]
      : emptyState(`No ${passage} of this text has it`),
    pager(params, STEP, total),
  ];
}

/** @returns {View} */
export function styleView() {
  const [first, second] = [selectionControl("first", "Text"), selectionControl("second", "Beside", "No second text")];
  const apply = (/** @type {Changes} */ changes) => change({ ...first.value(), ...second.value(), ...changes });
  const ofPatterns = [
    choiceControl("At least", "min_len", ["4", "2", "3", "6", "8", "10"].map((n) => [n, `${n} roles long`]), apply),
    switchControl("Openings only", "opening", "1", apply),
  ];
  const options = [segmentsControl("Chart", "chart", CHARTS, "roles", apply), ...ofPatterns, choiceControl("Rates", "per", [["passage", "per passage"], ["word", "per word"]], apply)];
  const form = controlForm("wide",
    h("div", { class: "row" }, first.element, second.element, h("button", { class: "primary" }, "Count")),
    h("div", { class: "row" }, options.map(({ element }) => element)));
  form.addEventListener("submit", () => apply({}));
  /** @type {Panel<Counts>} */
  const figures = new Panel("overview tall", "Counting…");
  /** @type {Panel<Occurrences>} */
  const list = new Panel("listing pinned", "Fetching the lines…");

  /** @param {URLSearchParams} params */
  async function update(params) {
    const asked = settings(params);
    const { kind, selections, opening } = asked;
    for (const control of [first, second, ...options]) control.sync(params);
    for (const { element } of ofPatterns) element.hidden = kind === "roles";
    entitle(["Style", ...selections.map((selection) => selectionName(selection).textContent)].join(" · "));
    if (selections.length < (kind === "telling" ? 2 : 1)) {
      list.set();
      return figures.set(emptyState("How does a poet build a line?", `Choose ${kind === "telling" ? "two texts" : "a text, or two"}, to see which roles and patterns each favours, and the lines behind every figure.`));
    }
    const drawn = location.href;
    const found = await figures.show(asked.url, (signal) => {
      list.set();
      return get(asked.url, signal);
    }, (answer) => overview(answer, asked));
    if (!found || location.href !== drawn) return;
    const pattern = params.get("pattern");
    for (const name of figures.element.querySelectorAll("[data-pattern]")) {
      name.setAttribute("aria-pressed", String(name.getAttribute("data-pattern") === pattern));
    }
    if (!pattern) return list.set(emptyState("The lines behind a figure", "Choose a row of the chart to read them."));
    const all = address("/api/occurrences", { selection: selections.at(params.has("side") ? -1 : 0), pattern, opening });
    const url = `${all}&k=${STEP}&offset=${Number(params.get("offset"))}&context=0`;
    await list.show(url, (signal) => get(url, signal), (answer) => {
      list.reveal();
      return lines(answer, params, asked, all);
    });
  }

  return { element: h("div", { class: "style spread" }, h("h1", { class: "unseen" }, "Style"), form, h("div", { class: "results" }, figures.element, list.element)), update };
}
