// Sets two trees in rows, and finds which of their words and labels answer to each other.

/**
 * @typedef {{form: string, lemma: string, label: string, row: number, echoed: boolean}} Leaf
 * @typedef {{label: string, chain: string, depth: number, row: number, shared: boolean, below: (Branch | Leaf)[], leaves: Leaf[]}} Branch
 * @typedef {{root: Branch, branches: Branch[], rows: number}} Layout
 * @typedef {{from: Leaf, to: Leaf}} Match
 */

/** @param {Word | undefined} word @param {string} form */
function hasForm(word, form) {
  return word?.form.toLowerCase() === form.toLowerCase();
}

/** @param {string} form @param {string} label @param {number} row @param {Passage} passage @param {Explanation} why @returns {Leaf} */
function placeLeaf(form, label, row, passage, why) {
  // An imported tree may spell or order its words otherwise than the text does.
  const at = hasForm(passage.words[row], form) ? row : passage.words.findIndex((word) => hasForm(word, form));
  const key = passage.keys[at] ?? "";
  const lemma = key || (passage.words[at]?.lemma ?? form).toLowerCase();
  return { form, lemma, label, row, echoed: why.shared_lemmas.includes(key) };
}

/** Gives each word a row, and each label the middle of what is under it. @param {Passage} passage @param {Explanation} why @returns {Layout} */
function layOut(passage, why) {
  /** @type {Branch[]} */
  const branches = [];
  let rows = 0;

  /** @param {Outline} node @param {string[]} above @returns {Branch} */
  function placeBranch({ label, children }, above) {
    const chain = [...above, label];
    const below = children.map((child) =>
      typeof child === "string" ? placeLeaf(child, label, rows++, passage, why) : placeBranch(child, chain));
    const rowsBelow = below.length ? below.map(({ row }) => row) : [rows++];
    const leaves = below.flatMap((child) => ("form" in child ? child : child.leaves));
    const row = (Math.min(...rowsBelow) + Math.max(...rowsBelow)) / 2;
    const branch = { label, chain: chain.slice(-3).join(">"), depth: above.length, row, shared: false, below, leaves };
    branches.push(branch);
    return branch;
  }

  const root = placeBranch(passage.outline, []);
  return { root, branches, rows };
}

/**
 * Pairs words in four passes, each over those that are still unpaired: the same form, the same
 * lemma, the same role just after the previous word's partner, and the same role anywhere.
 * @param {Leaf[]} left @param {Leaf[]} right
 */
function pairWords(left, right) {
  /** @type {Map<Leaf | undefined, Leaf>} */
  const partners = new Map();
  const unused = new Set(right);

  /** @param {(from: Leaf, to: Leaf, at: number) => boolean} fits */
  function pairWhere(fits) {
    /** @type {Match[]} */
    const matches = [];
    for (const [at, from] of left.entries()) {
      if (partners.has(from)) continue;
      const to = [...unused].find((other) => fits(from, other, at));
      if (!to) continue;
      partners.set(from, to);
      unused.delete(to);
      matches.push({ from, to });
    }
    return matches;
  }

  const sameForm = pairWhere((from, to) => from.form.toLowerCase() === to.form.toLowerCase());
  const sameLemma = pairWhere((from, to) => from.lemma === to.lemma);
  const nextInRole = pairWhere((from, to, at) => from.label === to.label && partners.get(left[at - 1])?.row === to.row - 1);
  const sameRole = pairWhere((from, to) => from.label === to.label);
  return { lemmas: [...sameForm, ...sameLemma], roles: [...nextInRole, ...sameRole] };
}

/** @param {Branch} branch @param {Set<Leaf>} paired */
function pairedWordsUnder({ leaves }, paired) {
  return leaves.filter((leaf) => paired.has(leaf)).length;
}

/**
 * A chain of labels is shared as many times as both trees have it, which is how the score counts.
 * Where one tree has more, those over the most paired words are marked.
 * @param {Layout} layout @param {Explanation} why @param {Set<Leaf>} paired
 */
function markShared({ branches }, why, paired) {
  const spare = new Map(why.shared_features.map(({ feature, query, hit }) => [feature, Math.min(query, hit)]));
  for (const branch of branches.toSorted((a, b) => pairedWordsUnder(b, paired) - pairedWordsUnder(a, paired))) {
    const left = spare.get(branch.chain) ?? 0;
    branch.shared = left > 0;
    spare.set(branch.chain, left - 1);
  }
}

/** @param {Pair} pair */
export function align({ target, source, explain }) {
  const left = layOut(target, explain);
  const right = layOut(source, explain);
  const { lemmas, roles } = pairWords(left.root.leaves, right.root.leaves);
  const paired = new Set([...lemmas, ...roles].flatMap(({ from, to }) => (from.label === to.label ? [from, to] : [])));
  for (const layout of [left, right]) markShared(layout, explain, paired);
  return { left, right, lemmas, roles };
}
