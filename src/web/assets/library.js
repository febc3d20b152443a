// The works of the index, by author, to choose one from.

import { byAuthor, named, works } from "./catalogue.js";
import { counted, fill, h } from "./dom.js";
import { emptyState } from "./panel.js";
import { address } from "./route.js";

/** @param {Work} work */
function entry({ work, passages, prose }) {
  return h("li", {},
    h("a", { href: address("/read", { work, at: null }, location.search) }, h("cite", {}, named(work).title)),
    h("span", { class: "size" }, counted(passages, prose ? "sentence" : "line")));
}

export function library() {
  const shelves = h("div", { class: "shelves" });
  const input = h("input", { type: "search", placeholder: "Author or title", "aria-label": "Find a work" });
  const draw = () => {
    const typed = input.value.toLowerCase().split(/[\s,]+/);
    const found = works.filter(({ work }) => typed.every((word) => work.toLowerCase().includes(word)));
    const shelf = byAuthor(found).map(({ author, own }) => h("section", {}, h("h2", {}, author), h("ul", {}, own.map(entry))));
    fill(shelves, found.length ? shelf : emptyState("No work has that name", "Add texts with ", h("code", {}, "vestigia index"), "."));
  };
  input.addEventListener("input", draw);
  draw();
  const passages = works.reduce((sum, work) => sum + work.passages, 0);
  return h("div", { class: "library" },
    h("header", {},
      h("div", {}, h("h1", {}, "The library"), h("p", {}, `${counted(works.length, "work")}, ${counted(passages, "passage")}`)),
      input),
    shelves);
}
