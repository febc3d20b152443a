// Two trees drawn face to face, so that their words meet in the middle.

import { align } from "./alignment.js";
import { h, svg } from "./dom.js";
import { meaning, roleOf, shortName } from "./roles.js";

const ROW = 27;
/** The width of each level's column, from the root; deeper levels of a loose tree repeat the last. */
const COLUMNS = [70, 64, 74, 108, 92];
const WORDS = 126;
const GUTTER = 84;

/** @import { Branch, Layout, Leaf, Match } from "./alignment.js" */

/** @param {number} depth */
function columnStart(depth) {
  return Array.from({ length: depth }, (_, at) => COLUMNS[at] ?? 90).reduce((sum, width) => sum + width, 0);
}

/** Where the words' column ends. @param {Layout} layout */
function widthOf({ branches }) {
  return columnStart(Math.max(...branches.map(({ depth }) => depth + 1), COLUMNS.length)) + WORDS;
}

/** The height of the middle of a row. @param {{row: number}} node */
function heightOf({ row }) {
  return (row + 0.5) * ROW;
}

/** @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 */
function curve(x1, y1, x2, y2) {
  return `M${x1} ${y1}C${(x1 + x2) / 2} ${y1} ${(x1 + x2) / 2} ${y2} ${x2} ${y2}`;
}

/** @param {Layout} layout @param {number} origin the root's edge @param {1 | -1} way to the right or the left @param {number} top */
function drawTree(layout, origin, way, top) {
  const width = widthOf(layout);
  const x = (/** @type {number} */ offset) => origin + way * offset;
  const anchor = way > 0 ? "start" : "end";
  /** @param {Branch} node @returns {Child} */
  const draw = (node) => {
    const { label, depth, shared, below } = node;
    const [name, y] = [shortName(label), heightOf(node)];
    const [start, fork] = [columnStart(depth), columnStart(depth + 1) - 9];
    const twigs = below.map((child) => {
      const end = ("form" in child ? width - WORDS : columnStart(child.depth)) - 3;
      // The twig starts under the label, whose halo hides it, so no text need be measured.
      const d = `M${x(start + 4)} ${y}H${x(fork)}V${heightOf(child)}H${x(end)}`;
      return svg("path", { d, class: ("form" in child ? shared : child.shared) ? "twig" : "twig alone", "data-role": roleOf(child.label) });
    });
    const word = (/** @type {Leaf} */ leaf) =>
      svg("text", { x: x(width - WORDS + 3), y: heightOf(leaf), class: leaf.echoed ? "form echo" : "form", "data-role": roleOf(label), lang: "la" }, leaf.form);
    return [
      twigs,
      svg("text", { x: x(start), y, class: shared ? "label" : "label alone", "data-role": roleOf(label) }, name, svg("title", {}, `${label}: ${meaning(label)}`)),
      below.map((child) => ("form" in child ? word(child) : draw(child))),
    ];
  };
  return svg("g", { class: "tree", "text-anchor": anchor, transform: `translate(0 ${top})` }, draw(layout.root));
}

/** @param {number} width @param {number} height @param {string} name @param {Child[]} children */
function canvas(width, height, name, ...children) {
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, width, role: "group", "aria-label": name }, children);
}

/** Side by side where there is room, and else one above the other. @param {Pair} pair */
export function trees(pair) {
  const { left, right, lemmas, roles } = align(pair);
  if (matchMedia("(width < 56rem)").matches) {
    const alone = (/** @type {Layout} */ tree) => canvas(widthOf(tree), tree.rows * ROW, "A passage’s tree", drawTree(tree, 0, 1, 0));
    return h("div", { class: "trees" }, alone(left), alone(right));
  }
  const middle = widthOf(left);
  const [width, rows] = [middle + GUTTER + widthOf(right), Math.max(left.rows, right.rows)];
  const top = (/** @type {Layout} */ tree) => ((rows - tree.rows) * ROW) / 2;
  const link = (/** @type {string} */ kind) => (/** @type {Match} */ { from, to }) => {
    const d = curve(middle - 14, top(left) + heightOf(from), middle + GUTTER + 14, top(right) + heightOf(to));
    return svg("path", { d, class: kind, "data-role": roleOf(from.label) });
  };
  return h("div", { class: "trees" }, canvas(width, rows * ROW, "The two trees, with like words joined",
    roles.map(link("tie")), lemmas.map(link("tie echo")), drawTree(left, 0, 1, top(left)), drawTree(right, width, -1, top(right))));
}
