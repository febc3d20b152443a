// The works of the index, by author, to choose one from.

import { authorAndTitle, byAuthor, works } from "./catalogue.js";
import { counted, fill, h } from "./dom.js";
import { emptyState } from "./panel.js";
import { address } from "./route.js";

/** @param {Work} work */
function workItem({ work, passages, prose }) {
  return h("li", {},
    h("a", { href: address("/read", { work, at: null }, location.search) }, h("cite", {}, authorAndTitle(work).title)),
    h("span", { class: "size" }, counted(passages, prose ? "sentence" : "line")));
}

/** The works whose names have all the typed words, by author. @param {string} typed */
function matchingWorks(typed) {
  const words = typed.toLowerCase().split(/[\s,]+/);
  const found = works.filter(({ work }) => words.every((word) => work.toLowerCase().includes(word)));
  if (!found.length) return emptyState("No work has that name", "Add texts with ", h("code", {}, "vestigia index"), ".");
  return byAuthor(found).map(({ author, authorsWorks }) =>
    h("section", {}, h("h2", {}, author), h("ul", {}, authorsWorks.map(workItem))));
}

export function library() {
  const list = h("div", { class: "shelves" }, matchingWorks(""));
  const input = h("input", { type: "search", placeholder: "Author or title", "aria-label": "Find a work" });
  input.addEventListener("input", () => fill(list, matchingWorks(input.value)));
  const passages = works.reduce((sum, work) => sum + work.passages, 0);
  return h("div", { class: "library" },
    h("header", {},
      h("div", {}, h("h1", {}, "The library"), h("p", {}, `${counted(works.length, "work")}, ${counted(passages, "passage")}`)),
      input),
    list);
}
