// The works of the index, by author, to choose one from.

import { authorAndTitle, byAuthor, works } from "./catalogue.js";
import { segmentsControl } from "./controls.js";
import { counted, fill, h } from "./dom.js";
import { emptyState } from "./panel.js";
import { address, changedAddress } from "./route.js";

const ORDERS = {
  name: { name: "By name", about: "Authors in alphabetical order" },
  date: { name: "By date", about: "Authors in the order of their works’ dates, which are approximate" },
};

/** A metre with fewer lines than this is left to the tooltip. */
const FEW_LINES = 10;

/** The commonest metres of a work that has several. @param {Record<string, number>} metres */
function metreCounts(metres) {
  const counts = Object.entries(metres).toSorted(([, a], [, b]) => b - a);
  /** @param {[string, number][]} some */
  const listed = (some) => some.map(([name, lines]) => `${lines.toLocaleString("en")} ${name}`).join(", ");
  const chief = counts.filter(([, lines], at) => at < 3 && (at === 0 || lines >= FEW_LINES));
  const rest = counts.length - chief.length;
  return counts.length > 0 && h("small", { class: "metres", title: listed(counts) }, listed(chief), rest > 0 && `, and ${rest} more`);
}

/** @param {Work} work */
function workItem({ work, passages, prose, date, doubtful, metres }) {
  const { title, shelf } = authorAndTitle(work);
  const hasNamesake = works.some((other) => other.work !== work && other.title === title && other.author === shelf);
  return h("li", {},
    h("span", { class: "title" },
      h("a", { href: address("/read", { work, at: null }, location.search) }, h("cite", {}, title)),
      doubtful && h("small", {}, " authorship doubted"),
      hasNamesake && h("small", {}, ` ${work}`),
      metreCounts(metres)),
    h("span", { class: "date" }, date),
    h("span", { class: "size" }, counted(passages, prose ? "sentence" : "line")));
}

/** The middle of a work's years. The undated come last. @param {Work} work */
function midYear({ years }) {
  return years ? (years[0] + years[1]) / 2 : Number.MAX_SAFE_INTEGER;
}

/** Each author's works in order of date, and the authors in that of their earliest. @param {ReturnType<typeof byAuthor>} shelves */
function inOrderOfDate(shelves) {
  const sorted = shelves.map((shelf) => ({ ...shelf, authorsWorks: shelf.authorsWorks.toSorted((a, b) => midYear(a) - midYear(b)) }));
  return sorted.sort((a, b) => Math.min(...a.authorsWorks.map(midYear)) - Math.min(...b.authorsWorks.map(midYear)));
}

/** The works whose authors, titles or names have all the typed words. @param {string} typed @param {string | null} order */
function matchingWorks(typed, order) {
  const words = typed.toLowerCase().split(/[\s,]+/);
  const found = works.filter(({ work, author, title }) => words.every((word) => [work, author, title].join(" ").toLowerCase().includes(word)));
  if (!found.length) return emptyState("No work has that name", "Add texts with ", h("code", {}, "vestigia index"), ".");
  const shelves = order === "date" ? inOrderOfDate(byAuthor(found)) : byAuthor(found);
  return shelves.map(({ author, authorsWorks }) =>
    h("section", {}, h("h2", {}, author), h("ul", {}, authorsWorks.map(workItem))));
}

export function library() {
  const list = h("div", { class: "shelves" });
  const input = h("input", { type: "search", placeholder: "Author or title", "aria-label": "Find a work" });
  const order = segmentsControl("Order", "order", ORDERS, "name", (changes) => {
    // Navigating would draw the library anew, and lose the focus and what is typed.
    history.replaceState(null, "", changedAddress(changes));
    draw();
  });

  function draw() {
    const params = new URLSearchParams(location.search);
    order.sync(params);
    fill(list, matchingWorks(input.value, params.get("order")));
  }

  input.addEventListener("input", draw);
  draw();
  const passages = works.reduce((sum, work) => sum + work.passages, 0);
  return h("div", { class: "library" },
    h("header", {},
      h("div", {}, h("h1", {}, "The library"), h("p", {}, `${counted(works.length, "work")}, ${counted(passages, "passage")}`)),
      h("div", { class: "actions" }, order.element, input)),
    list);
}
