// Sets two trees in rows, and finds which of their words and labels answer to each other.

/**
 * @typedef {{form: string, lemma: string, label: string, row: number, echoed: boolean}} Leaf
 * @typedef {{label: string, chain: string, depth: number, row: number, shared: boolean, below: (Branch | Leaf)[], leaves: Leaf[]}} Branch
 * @typedef {{root: Branch, branches: Branch[], rows: number}} Layout
 * @typedef {{from: Leaf, to: Leaf}} Match
 */

/** Gives each word a row, and each label the middle of what is under it. @param {Passage} passage @param {Explanation} why @returns {Layout} */
function layOut(passage, why) {
  /** @type {Branch[]} */
  const branches = [];
  let rows = 0;
  /** @param {string} form @param {string} label @returns {Leaf} */
  const leaf = (form, label) => {
    // An imported tree may spell or order its words otherwise than the text does.
    const fits = (/** @type {Word | undefined} */ word) => word?.form.toLowerCase() === form.toLowerCase();
    const at = fits(passage.words[rows]) ? rows : passage.words.findIndex(fits);
    const key = passage.keys[at] ?? "";
    const lemma = key || (passage.words[at]?.lemma ?? form).toLowerCase();
    return { form, lemma, label, row: rows++, echoed: why.shared_lemmas.includes(key) };
  };
  /** @param {Outline} node @param {string[]} above @returns {Branch} */
  const branch = ({ label, children }, above) => {
    const chain = [...above, label];
    const below = children.map((child) => (typeof child === "string" ? leaf(child, label) : branch(child, chain)));
    const own = below.length ? below.map(({ row }) => row) : [rows++];
    const leaves = below.flatMap((child) => ("form" in child ? child : child.leaves));
    const row = (Math.min(...own) + Math.max(...own)) / 2;
    const placed = { label, chain: chain.slice(-3).join(">"), depth: above.length, row, shared: false, below, leaves };
    branches.push(placed);
    return placed;
  };
  const root = branch(passage.outline, []);
  return { root, branches, rows };
}

/** Pairs words of one lemma, and then words of one role, keeping neighbours together. @param {Leaf[]} left @param {Leaf[]} right */
function pairWords(left, right) {
  /** @type {Map<Leaf | undefined, Leaf>} */
  const partners = new Map();
  const unused = new Set(right);
  /** @param {(from: Leaf, to: Leaf, at: number) => boolean} fits @returns {Match[]} */
  const pass = (fits) => left.flatMap((from, at) => {
    const to = !partners.has(from) && [...unused].find((other) => fits(from, other, at));
    if (!to) return [];
    partners.set(from, to);
    unused.delete(to);
    return { from, to };
  });
  return {
    lemmas: [...pass((from, to) => from.form.toLowerCase() === to.form.toLowerCase()), ...pass((from, to) => from.lemma === to.lemma)],
    roles: [
      ...pass((from, to, at) => from.label === to.label && partners.get(left[at - 1])?.row === to.row - 1),
      ...pass((from, to) => from.label === to.label),
    ],
  };
}

/**
 * A chain of labels is shared as many times as both trees have it, which is how the score counts.
 * Where one tree has more, those over the most paired words are marked.
 * @param {Layout} layout @param {Explanation} why @param {Set<Leaf>} paired
 */
function markShared({ branches }, why, paired) {
  const spare = new Map(why.shared_features.map(({ feature, query, hit }) => [feature, Math.min(query, hit)]));
  const weight = (/** @type {Branch} */ { leaves }) => leaves.filter((leaf) => paired.has(leaf)).length;
  for (const branch of branches.toSorted((a, b) => weight(b) - weight(a))) {
    const left = spare.get(branch.chain) ?? 0;
    branch.shared = left > 0;
    spare.set(branch.chain, left - 1);
  }
}

/** @param {Pair} pair */
export function align({ target, source, explain }) {
  const [left, right] = [layOut(target, explain), layOut(source, explain)];
  const { lemmas, roles } = pairWords(left.root.leaves, right.root.leaves);
  const paired = new Set([...lemmas, ...roles].flatMap(({ from, to }) => (from.label === to.label ? [from, to] : [])));
  for (const layout of [left, right]) markShared(layout, explain, paired);
  return { left, right, lemmas, roles };
}
