// Where the parallels of two texts gather: a table of counts, shaded by their density.

import { bandName, citation, named, section } from "./catalogue.js";
import { around, counted, h, withShare } from "./dom.js";

/** @param {Band} band */
const isWork = ({ book, whole }) => whole && book === null;

/** A band in full, such as `Vergil, Aeneid 4`. @param {Band} band */
export function bandCitation(band) {
  return citation(band.work, band.whole ? (band.book ?? "") : bandName(band));
}

/** A band in brief, for an axis. @param {Band} band */
function tick(band) {
  if (isWork(band)) return named(band.work).title;
  return band.whole ? band.book : section(band.from);
}

/** Arrow keys go from cell to cell. @param {KeyboardEvent} event @param {HTMLElement[][]} grid */
function move(event, grid) {
  /** @type {Record<string, [number, number]>} */
  const moves = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
  const [cell, by] = [around(event, "td button"), moves[event.key]];
  if (!cell || !by) return;
  event.preventDefault();
  const next = grid[Number(cell.dataset.row) + by[0]]?.[Number(cell.dataset.column) + by[1]];
  if (!next) return;
  [cell.tabIndex, next.tabIndex] = [-1, 0];
  next.focus();
}

/**
 * @param {Comparison} comparison
 * @param {{target: Child, source: Child}} names
 * @param {(row: number, column: number) => void} choose
 * @param {(side: "target" | "source", selection: string) => void} narrow
 */
export function heatMap({ rows, columns, cells }, names, choose, narrow) {
  // Long books hold more pairs by chance, so the shade is the count for their length.
  const density = rows.map((row, r) => columns.map((column, c) => (cells[r]?.[c] ?? 0) / (row.passages * column.passages)));
  const densest = density.flat().reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
  const grid = rows.map((row, r) => columns.map((column, c) => {
    const [count, share] = [cells[r]?.[c] ?? 0, (density[r]?.[c] ?? 0) / densest];
    const label = `${bandCitation(row).textContent} and ${bandCitation(column).textContent}: ${counted(count, "pair")}`;
    const attributes = { type: "button", class: share > 0.62 ? "deep" : null, tabindex: r + c ? -1 : 0, title: label, "aria-label": label };
    const cell = h("button", { ...attributes, "data-row": r, "data-column": c }, count > 0 && count);
    cell.addEventListener("click", () => choose(r, c));
    return withShare(cell, share);
  }));
  const heading = (/** @type {"target" | "source"} */ side, /** @type {Band} */ band) => {
    const scope = side === "target" ? "row" : "col";
    if (!band.whole) return h("th", { scope, title: bandName(band) }, h("span", {}, tick(band)));
    const zoom = h("button", { type: "button", class: "link", title: `Compare only ${bandCitation(band).textContent}` }, tick(band));
    zoom.addEventListener("click", () => narrow(side, isWork(band) ? band.work : `${band.work}:${band.book}`));
    return h("th", { scope }, zoom);
  };
  const long = columns.length > 4 && columns.some((band) => (tick(band)?.length ?? 0) > 3);
  const table = h("table", { class: long ? "long-ticks" : null },
    h("thead", {}, h("tr", {}, h("td"), columns.map((band) => heading("source", band)))),
    h("tbody", {}, rows.map((band, r) => h("tr", {}, heading("target", band), grid[r]?.map((cell) => h("td", {}, cell))))));
  table.addEventListener("keydown", (event) => move(event, grid));
  return h("figure", { class: "heat" },
    h("p", { class: "across" }, names.source), h("p", { class: "down" }, names.target), h("div", { class: "grid" }, table),
    h("figcaption", {},
      h("span", { class: "ramp" }, "sparse", h("span"), "dense"),
      "Each number counts pairs, and its shade allows for the length of the two stretches. Choose a cell for its pairs",
      [...rows, ...columns].some(({ whole }) => whole) ? ", or a heading to look closer." : "."));
}

/** Shows which cell is open. @param {HTMLElement} map @param {string | null} row @param {string | null} column */
export function markCell(map, row, column) {
  for (const cell of /** @type {NodeListOf<HTMLElement>} */ (map.querySelectorAll("td button"))) {
    cell.setAttribute("aria-pressed", String(cell.dataset.row === row && cell.dataset.column === column));
  }
}
