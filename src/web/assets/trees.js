// Two trees drawn face to face, so that their words meet in the middle.

import { h, svg } from "./dom.js";
import { meaning, roleOf, shortName } from "./roles.js";

const ROW = 27;
/** The width of each level's column, from the root; deeper levels of a loose tree repeat the last. */
const COLUMNS = [70, 64, 74, 108, 92];
const WORDS = 126;
const GUTTER = 84;

/**
 * @typedef {{label: string, depth: number, y: number, shared: boolean, below: (Branch | Leaf)[]}} Branch
 * @typedef {{form: string, key: string | null, label: string, y: number, shared: boolean}} Leaf
 * @typedef {{root: Branch, leaves: Leaf[], width: number, rows: number}} Layout
 */

/** @param {number} depth */
function columnStart(depth) {
  return Array.from({ length: depth }, (_, at) => COLUMNS[at] ?? 90).reduce((sum, width) => sum + width, 0);
}

/**
 * Gives each word a row. A label is shared as long as the other tree still has its chain to spare,
 * which is how the score counts.
 * @param {Passage} passage @param {Explanation} why @returns {Layout}
 */
function layOut(passage, why) {
  const spare = new Map(why.shared_features.map(({ feature, query, hit }) => [feature, Math.min(query, hit)]));
  /** @type {Leaf[]} */
  const leaves = [];
  let [rows, deepest] = [0, 0];
  /** @param {Outline} node @param {string[]} above @returns {Branch} */
  const place = ({ label, children }, above) => {
    const chain = [...above, label];
    const feature = chain.slice(-3).join(">");
    const left = spare.get(feature) ?? 0;
    spare.set(feature, left - 1);
    deepest = Math.max(deepest, chain.length);
    const below = children.map((child) => {
      if (typeof child !== "string") return place(child, chain);
      const key = passage.keys[passage.words.findIndex(({ form }) => form.toLowerCase() === child.toLowerCase())] ?? null;
      const leaf = { form: child, key: key && why.shared_lemmas.includes(key) ? key : null, label, y: ROW * (rows++ + 0.5), shared: left > 0 };
      leaves.push(leaf);
      return leaf;
    });
    const ys = below.length ? below.map(({ y }) => y) : [ROW * (rows++ + 0.5)];
    return { label, depth: above.length, y: (Math.min(...ys) + Math.max(...ys)) / 2, shared: left > 0, below };
  };
  const root = place(passage.outline, []);
  return { root, leaves, rows, width: columnStart(Math.max(deepest, COLUMNS.length)) + WORDS };
}

/** @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 */
function curve(x1, y1, x2, y2) {
  return `M${x1} ${y1}C${(x1 + x2) / 2} ${y1} ${(x1 + x2) / 2} ${y2} ${x2} ${y2}`;
}

/** @param {Layout} layout @param {number} origin the root's edge @param {1 | -1} way to the right or the left @param {number} top */
function drawTree({ root, width }, origin, way, top) {
  const x = (/** @type {number} */ offset) => origin + way * offset;
  const anchor = way > 0 ? "start" : "end";
  /** @param {Branch} node @returns {Child} */
  const draw = ({ label, depth, y, shared, below }) => {
    const name = shortName(label);
    const [start, fork] = [columnStart(depth), columnStart(depth + 1) - 9];
    const twigs = below.map((child) => {
      const end = ("form" in child ? width - WORDS : columnStart(child.depth)) - 3;
      // The twig starts under the label, whose halo hides it, so no text need be measured.
      const d = `M${x(start + 4)} ${y}H${x(fork)}V${child.y}H${x(end)}`;
      return svg("path", { d, class: child.shared ? "twig" : "twig alone", "data-role": roleOf(child.label) });
    });
    const word = (/** @type {Leaf} */ leaf) =>
      svg("text", { x: x(width - WORDS + 3), y: leaf.y, class: leaf.key ? "form echo" : "form", "data-role": roleOf(label), lang: "la" }, leaf.form);
    return [
      twigs,
      svg("text", { x: x(start), y, class: shared ? "label" : "label alone", "data-role": roleOf(label) }, name, svg("title", {}, `${label}: ${meaning(label)}`)),
      below.map((child) => ("form" in child ? word(child) : draw(child))),
    ];
  };
  return svg("g", { class: "tree", "text-anchor": anchor, transform: `translate(0 ${top})` }, draw(root));
}

/** Pairs words of one lemma, and then words of one role in their order. @param {Leaf[]} left @param {Leaf[]} right */
function matches(left, right) {
  const unused = new Set(right);
  const pair = (/** @type {Leaf} */ from, /** @type {(to: Leaf) => boolean} */ fits) => {
    const to = [...unused].find(fits);
    return to && unused.delete(to) ? [{ from, to }] : [];
  };
  const lemmas = left.flatMap((from) => pair(from, (to) => from.key !== null && to.key === from.key));
  const rest = left.filter((leaf) => leaf.shared && !lemmas.some(({ from }) => from === leaf));
  return { lemmas, roles: rest.flatMap((from) => pair(from, (to) => to.shared && to.label === from.label)) };
}

/** @param {number} width @param {number} height @param {string} name @param {Child[]} children */
function canvas(width, height, name, ...children) {
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, width, role: "group", "aria-label": name }, children);
}

/** Side by side where there is room, and else one above the other. @param {Pair} pair */
export function trees({ target, source, explain }) {
  const [left, right] = [layOut(target, explain), layOut(source, explain)];
  if (matchMedia("(width < 56rem)").matches) {
    const alone = (/** @type {Layout} */ tree) => canvas(tree.width, tree.rows * ROW, "A passage’s tree", drawTree(tree, 0, 1, 0));
    return h("div", { class: "trees" }, alone(left), alone(right));
  }
  const [width, rows] = [left.width + GUTTER + right.width, Math.max(left.rows, right.rows)];
  const top = (/** @type {Layout} */ tree) => ((rows - tree.rows) * ROW) / 2;
  const link = (/** @type {string} */ kind) => (/** @type {{from: Leaf, to: Leaf}} */ { from, to }) => {
    const d = curve(left.width - 14, top(left) + from.y, left.width + GUTTER + 14, top(right) + to.y);
    return svg("path", { d, class: kind, "data-role": roleOf(from.label) });
  };
  const { lemmas, roles } = matches(left.leaves, right.leaves);
  return h("div", { class: "trees" }, canvas(width, rows * ROW, "The two trees, with like words joined",
    roles.map(link("tie")), lemmas.map(link("tie echo")), drawTree(left, 0, 1, top(left)), drawTree(right, width, -1, top(right))));
}
