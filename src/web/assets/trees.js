// Two trees drawn face to face, so that their words meet in the middle.

import { align } from "./alignment.js";
import { h, svg } from "./dom.js";
import { meaning, roleOf, shortName } from "./roles.js";

const ROW_HEIGHT = 27;
/** The width of each level's column, from the root; deeper levels of a loose tree repeat the last. */
const COLUMN_WIDTHS = [70, 64, 74, 108, 92];
const WORDS_WIDTH = 126;
const GUTTER_WIDTH = 84;

/** @import { Branch, Layout, Leaf, Match } from "./alignment.js" */

/** @param {number} depth */
function columnStart(depth) {
  return Array.from({ length: depth }, (_, at) => COLUMN_WIDTHS[at] ?? 90).reduce((sum, width) => sum + width, 0);
}

/** Where the words' column ends. @param {Layout} layout */
function widthOf({ branches }) {
  return columnStart(Math.max(...branches.map(({ depth }) => depth + 1), COLUMN_WIDTHS.length)) + WORDS_WIDTH;
}

/** The height of the middle of a row. @param {{row: number}} node */
function heightOf({ row }) {
  return (row + 0.5) * ROW_HEIGHT;
}

/** @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 */
function curve(x1, y1, x2, y2) {
  return `M${x1} ${y1}C${(x1 + x2) / 2} ${y1} ${(x1 + x2) / 2} ${y2} ${x2} ${y2}`;
}

/**
 * Where a tree stands: the edge of its root, whether it grows to the right or the left, and how far from the root its words start.
 * @typedef {{origin: number, direction: 1 | -1, wordsStart: number}} Placement
 */

/** @param {Placement} placement @param {number} offset from the root */
function xAt({ origin, direction }, offset) {
  return origin + direction * offset;
}

/** The line from a label to one of its children. @param {Branch} parent @param {Branch | Leaf} child @param {Placement} placement */
function drawEdge(parent, child, placement) {
  // It starts under the label, whose halo hides it, so no text need be measured.
  const start = xAt(placement, columnStart(parent.depth) + 4);
  const fork = xAt(placement, columnStart(parent.depth + 1) - 9);
  const end = xAt(placement, ("form" in child ? placement.wordsStart : columnStart(child.depth)) - 3);
  const shared = "form" in child ? parent.shared : child.shared;
  const d = `M${start} ${heightOf(parent)}H${fork}V${heightOf(child)}H${end}`;
  return svg("path", { d, class: shared ? "twig" : "twig alone", "data-role": roleOf(child.label) });
}

/** @param {Leaf} leaf @param {Placement} placement */
function drawWord(leaf, placement) {
  const x = xAt(placement, placement.wordsStart + 3);
  return svg("text", { x, y: heightOf(leaf), class: leaf.echoed ? "form echo" : "form", "data-role": roleOf(leaf.label), lang: "la" }, leaf.form);
}

/** @param {Branch} branch @param {Placement} placement @returns {Child} */
function drawBranch(branch, placement) {
  const { label, depth, shared, below } = branch;
  const attributes = { x: xAt(placement, columnStart(depth)), y: heightOf(branch), class: shared ? "label" : "label alone", "data-role": roleOf(label) };
  return [
    below.map((child) => drawEdge(branch, child, placement)),
    svg("text", attributes, shortName(label), svg("title", {}, `${label}: ${meaning(label)}`)),
    below.map((child) => ("form" in child ? drawWord(child, placement) : drawBranch(child, placement))),
  ];
}

/** @param {Layout} layout @param {number} origin @param {1 | -1} direction @param {number} top */
function drawTree(layout, origin, direction, top) {
  const placement = { origin, direction, wordsStart: widthOf(layout) - WORDS_WIDTH };
  const attributes = { class: "tree", "text-anchor": direction > 0 ? "start" : "end", transform: `translate(0 ${top})` };
  return svg("g", attributes, drawBranch(layout.root, placement));
}

/** @param {number} width @param {number} height @param {string} name @param {Child[]} children */
function canvas(width, height, name, ...children) {
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, width, role: "group", "aria-label": name }, children);
}

/** @param {Layout} tree */
function drawAlone(tree) {
  return canvas(widthOf(tree), tree.rows * ROW_HEIGHT, "A passage’s tree", drawTree(tree, 0, 1, 0));
}

/**
 * The band that joins two words across the gutter.
 * @param {Match} match @param {string} kind its classes @param {{start: number, leftTop: number, rightTop: number}} gutter
 */
function drawMatch({ from, to }, kind, { start, leftTop, rightTop }) {
  const d = curve(start - 14, leftTop + heightOf(from), start + GUTTER_WIDTH + 14, rightTop + heightOf(to));
  return svg("path", { d, class: kind, "data-role": roleOf(from.label) });
}

/** Side by side where there is room, and else one above the other. @param {Pair} pair */
export function trees(pair) {
  const { left, right, lemmas, roles } = align(pair);
  if (matchMedia("(width < 56rem)").matches) return h("div", { class: "trees" }, drawAlone(left), drawAlone(right));
  const width = widthOf(left) + GUTTER_WIDTH + widthOf(right);
  const rows = Math.max(left.rows, right.rows);
  const leftTop = ((rows - left.rows) * ROW_HEIGHT) / 2;
  const rightTop = ((rows - right.rows) * ROW_HEIGHT) / 2;
  const gutter = { start: widthOf(left), leftTop, rightTop };
  return h("div", { class: "trees" }, canvas(width, rows * ROW_HEIGHT, "The two trees, with like words joined",
    roles.map((match) => drawMatch(match, "tie", gutter)),
    lemmas.map((match) => drawMatch(match, "tie echo", gutter)),
    drawTree(left, 0, 1, leftTop),
    drawTree(right, width, -1, rightTop)));
}
