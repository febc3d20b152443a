// The works of the index, by author, to choose one from.

import { onDroppedFile, openAddText } from "./add-text.js";
import { get, post, writable } from "./api.js";
import { authorAndTitle, byAuthor, works } from "./catalogue.js";
import { segmentsControl } from "./controls.js";
import { button, counted, fill, h } from "./dom.js";
import { emptyState } from "./panel.js";
import { address, changedAddress } from "./route.js";
import { setup, toggleOffers } from "./setup.js";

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
  const listed = (some) => some.map(([name, lines]) => counted(lines, name)).join(", ");
  const frequent = counts.filter(([, lines], at) => at === 0 || lines >= FEW_LINES);
  const chief = frequent.slice(0, 3);
  const rest = frequent.length - chief.length;
  return counts.length > 0 && h("small", { class: "metres", title: listed(counts) }, listed(chief), rest > 0 && `, and ${rest} more`);
}

/** @param {string} work @param {string} title */
function removeButton(work, title) {
  return button("×", () => {
    if (!confirm(`Remove ${title} from the library? Its file, your corrections and your kept parallels stay.`)) return;
    post("/api/library", { action: "remove", work }).catch((error) => alert(error.message));
  }, { class: "icon remove", "aria-label": `Remove ${title}`, title: "Remove from the library" });
}

/** @param {Work} work */
function workItem({ work, passages, prose, date, doubtful, metres, note }) {
  const { title, shelf } = authorAndTitle(work);
  const hasNamesake = works.some((other) => other.work !== work && other.title === title && other.author === shelf);
  return h("li", {},
    h("span", { class: "title" },
      h("a", { href: address("/read", { work, at: null, name: null }, location.search) }, h("cite", {}, title)),
      doubtful && h("small", {}, " authorship doubted"),
      hasNamesake && h("small", {}, ` ${work}`),
      note && h("small", { class: "metres" }, note),
      metreCounts(metres)),
    h("span", { class: "date" }, date),
    h("span", { class: "size" }, counted(passages, prose ? "sentence" : "line")),
    writable() && removeButton(work, title));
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

/**
 * The works that the server knows by the typed name, and those whose authors, titles or names have all its words.
 * @param {string} typed @param {string[]} named @param {string | null} order
 */
function matchingWorks(typed, named, order) {
  if (!works.length) return null;
  const words = typed.toLowerCase().split(/[\s,]+/);
  const found = works.filter(({ work, author, title }) => named.includes(work) || words.every((word) => [work, author, title].join(" ").toLowerCase().includes(word)));
  if (!found.length) return emptyState("No work has that name", "It may not be in the library yet.");
  const shelves = order === "date" ? inOrderOfDate(byAuthor(found)) : byAuthor(found);
  return shelves.map(({ author, authorsWorks }) =>
    h("section", {}, h("h2", {}, author), h("ul", {}, authorsWorks.map(workItem))));
}

export function library() {
  const list = h("div", { class: "shelves" });
  const input = h("input", { type: "search", value: new URLSearchParams(location.search).get("name"), placeholder: "Author or title", "aria-label": "Find a work" });
  const order = segmentsControl("Order", "order", ORDERS, "name", (changes) => {
    // Navigating would draw the library anew, and lose the focus and what is typed.
    history.replaceState(history.state, "", changedAddress(changes));
    search();
  });

  /** @param {string[]} [named] */
  function draw(named = []) {
    const params = new URLSearchParams(location.search);
    order.sync(params);
    fill(list, matchingWorks(input.value, named, params.get("order")));
    list.removeAttribute("aria-busy");
  }

  async function search() {
    const q = input.value;
    if (input.isConnected) history.replaceState(history.state, "", changedAddress({ name: q.trim() }));
    if (!q.trim()) return draw();
    list.setAttribute("aria-busy", "true");
    const found = await get(address("/api/named", { q })).catch(() => ({ works: [] }));
    if (q === input.value) draw(found.works);
  }

  input.addEventListener("input", search);
  search();
  const passages = works.reduce((sum, work) => sum + work.passages, 0);
  const about = works.length
    ? [h("h1", {}, "The library"), h("p", {}, `${counted(works.length, "work")}, ${counted(passages, "passage")}`)]
    : [h("h1", {}, "Welcome"), h("p", {}, "Vestigia finds the parallels of a line of Latin. First it needs some texts to search.")];
  const element = h("div", { class: "library" },
    h("header", {}, h("div", {}, about), works.length > 0 && h("div", { class: "actions" }, order.element, input)),
    writable() && h("p", { class: "actions adding" },
      button("Add a text of your own", () => openAddText(), { class: "link" }),
      works.length > 0 && button("Download more", toggleOffers, { class: "link" })),
    setup(), list);
  if (writable()) onDroppedFile(element, openAddText);
  return element;
}
