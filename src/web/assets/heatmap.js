// Where the parallels of two texts gather: a table of counts, shaded by their density.

import { authorAndTitle, citation, section, stretchName } from "./catalogue.js";
import { closestTo, counted, h, withShare } from "./dom.js";

/** @param {Stretch} stretch */
function isWork({ book, whole }) {
  return whole && book === null;
}

/** A stretch in full, such as `Vergil, Aeneid 4`. @param {Stretch} stretch */
export function stretchCitation(stretch) {
  return citation(stretch.work, stretch.whole ? (stretch.book ?? "") : stretchName(stretch));
}

/** A stretch in brief, for an axis. @param {Stretch} stretch */
function tick(stretch) {
  if (isWork(stretch)) return authorAndTitle(stretch.work).title;
  return stretch.whole ? stretch.book : section(stretch.from, stretch.work);
}

/** The rows and columns by which each key moves the focus. @type {Record<string, [number, number]>} */
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** @param {KeyboardEvent} event @param {HTMLElement[][]} grid */
function moveFocus(event, grid) {
  const cell = closestTo(event, "td button");
  const move = MOVES[event.key];
  if (!cell || !move) return;
  event.preventDefault();
  const next = grid[Number(cell.dataset.row) + move[0]]?.[Number(cell.dataset.column) + move[1]];
  if (!next) return;
  cell.tabIndex = -1;
  next.tabIndex = 0;
  next.focus();
}

/** One pair would make a hot spot of a very short stretch, so none counts as less than half the median. @param {Stretch[]} stretches */
function shadedLengths(stretches) {
  const lengths = stretches.map(({ passages }) => passages);
  const median = lengths.toSorted((a, b) => a - b)[lengths.length >> 1] ?? 0;
  return lengths.map((length) => Math.max(length, median / 2));
}

/** @typedef {(side: "target" | "source", selection: string) => void} Narrow */

/** A whole book or work is a button that narrows the comparison to it. @param {"target" | "source"} side @param {Stretch} stretch @param {Narrow} narrow */
function axisHeading(side, stretch, narrow) {
  const scope = side === "target" ? "row" : "col";
  if (!stretch.whole) return h("th", { scope, title: stretchName(stretch) }, h("span", {}, tick(stretch)));
  const zoom = h("button", { type: "button", class: "link", title: `Compare only ${stretchCitation(stretch).textContent}` }, tick(stretch));
  zoom.addEventListener("click", () => narrow(side, isWork(stretch) ? stretch.work : `${stretch.work}:${stretch.book}`));
  return h("th", { scope }, zoom);
}

/**
 * @param {Comparison} comparison
 * @param {{target: Child, source: Child}} names
 * @param {(row: number, column: number) => void} choose
 * @param {Narrow} narrow
 */
export function heatMap({ rows, columns, cells }, names, choose, narrow) {
  // Long books hold more pairs by chance, so the shade is the count for their length.
  const [heights, widths] = [shadedLengths(rows), shadedLengths(columns)];
  const density = heights.map((height, r) => widths.map((width, c) => (cells[r]?.[c] ?? 0) / (height * width)));
  const densest = density.flat().reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
  const grid = rows.map((row, r) => columns.map((column, c) => {
    const count = cells[r]?.[c] ?? 0;
    const share = (density[r]?.[c] ?? 0) / densest;
    const perMillion = Number((1e6 * count / (row.passages * column.passages)).toPrecision(2)).toLocaleString("en");
    const label = `${stretchCitation(row).textContent} and ${stretchCitation(column).textContent}: ${counted(count, "pair")}, ${perMillion} in a million`;
    const attributes = { type: "button", class: share > 0.62 ? "deep" : null, tabindex: r + c ? -1 : 0, title: label, "aria-label": label };
    const cell = h("button", { ...attributes, "data-row": r, "data-column": c }, count > 0 && count);
    cell.addEventListener("click", () => choose(r, c));
    return withShare(cell, share);
  }));
  const hasLongTicks = columns.length > 4 && columns.some((stretch) => (tick(stretch)?.length ?? 0) > 3);
  const table = h("table", { class: hasLongTicks ? "long-ticks" : null },
    h("thead", {}, h("tr", {}, h("td"), columns.map((stretch) => axisHeading("source", stretch, narrow)))),
    h("tbody", {}, rows.map((stretch, r) => h("tr", {}, axisHeading("target", stretch, narrow), grid[r]?.map((cell) => h("td", {}, cell))))));
  table.addEventListener("keydown", (event) => moveFocus(event, grid));
  return h("figure", { class: "heat" },
    h("p", { class: "across" }, names.source), h("p", { class: "down" }, names.target), h("div", { class: "grid" }, table),
    h("figcaption", {},
      h("span", { class: "ramp" }, "sparse", h("span"), "dense"),
      "Each number counts pairs, and its shade allows for the length of the two stretches. Rest the pointer on a cell for its density, or choose it for its pairs",
      [...rows, ...columns].some(({ whole }) => whole) ? ", or a heading to look closer." : "."));
}

/** Shows which cell is open. @param {HTMLElement} map @param {string | null} row @param {string | null} column */
export function markCell(map, row, column) {
  for (const cell of /** @type {NodeListOf<HTMLElement>} */ (map.querySelectorAll("td button"))) {
    cell.setAttribute("aria-pressed", String(cell.dataset.row === row && cell.dataset.column === column));
  }
}
