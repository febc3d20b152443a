// One page of a work, set as an edition, with its line numbers.

import { get } from "./api.js";
import { authorAndTitle, citation, inBook, readsAsProse, reference, section, stretchName } from "./catalogue.js";
import { eraParams, switchControl } from "./controls.js";
import { button, closestTo, fill, h } from "./dom.js";
import { documentLinks } from "./export.js";
import { list, onListChange } from "./kept-list.js";
import { words } from "./latin.js";
import { library } from "./library.js";
import { marginLayer } from "./margin.js";
import { Panel } from "./panel.js";
import { legend } from "./roles.js";
import { address, changedAddress, navigate } from "./route.js";
import { scansionLayer } from "./scansion.js";
import { LineSelection } from "./selection.js";

/** @param {Line} line @param {Child} [number] */
function passageElement(line, number) {
  return h("span", { class: "latin line", role: "link", tabindex: -1, "data-locus": line.locus }, number, words(line));
}

/** Numbers every fifth verse, and any that an editor has moved. @param {Line[]} lines @param {string | null} book */
function verse(lines, book) {
  let lastPoem = book ?? "";
  let lastNumber = 0;
  return lines.map((line) => {
    const dot = line.locus.lastIndexOf(".");
    const poem = line.locus.slice(0, Math.max(dot, 0));
    const number = line.locus.slice(dot + 1);
    const name = section(line.locus, line.work).replace(/\.?[^.]*$/, "");
    const heading = poem !== lastPoem && name && name !== book && h("h2", {}, name);
    const marked = Number(number) % 5 === 0 || (Number(number) !== lastNumber + 1 && number !== "1");
    lastPoem = poem;
    lastNumber = Number(number);
    return [heading, passageElement(line, h("span", { class: marked ? "number marked" : "number" }, number))];
  });
}

/** A paragraph for each section, in which any poem is set line by line. @param {Line[]} lines @param {string | null} book */
function prose(lines, book) {
  /** @type {HTMLElement[]} */
  const paragraphs = [];
  let last = "";
  for (const line of lines) {
    const sectionName = inBook(line.locus, book, line.work);
    if (sectionName !== last) paragraphs.push(h("p", {}, h("span", { class: "number marked", title: sectionName }, sectionName)));
    const element = passageElement(line);
    element.classList.toggle("poem", Boolean(line.verse));
    paragraphs.at(-1)?.append(element, " ");
    last = sectionName;
  }
  return paragraphs;
}

/** The first line of the page that was last turned to, which is no hit and is not marked as one. */
let turnedTo = "";

/** @param {string} at */
function turnTo(at) {
  turnedTo = at;
  navigate(changedAddress({ at, span: null }));
}

/** @param {Stretch | undefined} to @param {"prev" | "next"} direction */
function turnButton(to, direction) {
  return to && button(stretchName(to), () => turnTo(to.from), { class: `link ${direction}` });
}

/** The page's parallels in the earlier authors, or in all if it has no date. @param {Stretch} stretch */
function apparatusLinks({ work, from, to }) {
  const selection = `${work}:${from}-${to}`;
  return h("p", { class: "actions apparatus" }, "The parallels of this page, as an apparatus:",
    documentLinks(address("/api/apparatus", { selection, ...eraParams(new URLSearchParams(), work) })));
}

/** Names at each line the sources that the reader has kept for it. @param {string} work @param {HTMLElement[]} lines */
function markKept(work, lines) {
  const kept = [...list.rows.values()].filter(({ entry, target }) => entry.verdict === "kept" && target?.work === work);
  const byLine = Map.groupBy(kept, ({ target }) => target?.locus);
  for (const line of lines) {
    const sources = byLine.get(line.dataset.locus)?.map(({ entry, source }) => (source ? citation(source.work, source.locus).textContent : entry.source));
    if (sources) line.dataset.kept = `kept: ${sources.join("; ")}`;
    else delete line.dataset.kept;
  }
}

/** @param {Page} page */
function drawPage({ work, pages, page, passages }) {
  const { author, title } = authorAndTitle(work);
  const stretch = pages[page];
  const isProse = readsAsProse(work, passages.map(({ locus, pieces }) => ({ locus, text: pieces.join("") })));
  return h("article", { class: isProse ? "leaf prose" : "leaf verse" },
    h("header", {}, h("p", {}, author), h("h1", {}, title), stretch && pages.length > 1 && h("p", {}, stretchName(stretch))),
    h("div", { class: "text", lang: "la" }, (isProse ? prose : verse)(passages, stretch?.book ?? null)),
    h("footer", {}, turnButton(pages[page - 1], "prev"), turnButton(pages[page + 1], "next")),
    stretch && apparatusLinks(stretch));
}

/** How many lines each key moves the focus. @type {Record<string, number>} */
const MOVES = { ArrowUp: -1, ArrowDown: 1, PageUp: -20, PageDown: 20, Home: -Infinity, End: Infinity };

export class Edition {
  /** @type {Panel<Page>} */
  #panel = new Panel("page", "Opening the book…");
  /** The page that is drawn, and the request that brought it. @type {{page: Page, url: string} | undefined} */
  #open;
  #scrolledTo = "";
  #libraryLink = h("a", {}, "Library");
  #title = h("span", { class: "running-head" });
  #books = h("select", { "aria-label": "Book" });
  #colour = switchControl("Colour every line", "colour", "all", (changes) => navigate(changedAddress(changes), { replace: true }));
  #layers = [scansionLayer(), marginLayer()];
  #selection = new LineSelection();
  #bar = h("div", { class: "bar" }, this.#libraryLink, this.#title, this.#selection.control, this.#books);
  #foot = h("div", { class: "bar foot" }, legend(), h("div", { class: "switches" }, this.#layers.map(({ control }) => control), this.#colour.element));
  element = h("section", { class: "edition", "aria-label": "Text" }, this.#bar, this.#panel.element, this.#selection.offer, this.#foot);

  constructor() {
    // Firefox would make the pane a stop for the Tab key, beside its line.
    this.#panel.element.tabIndex = -1;
    this.#books.addEventListener("change", () => turnTo(this.#books.value));
    onListChange(() => this.#open && markKept(this.#open.page.work, this.#lines()));
    this.element.addEventListener("mousedown", (event) => {
      // The browser would select the text between this click and the last.
      if (event.shiftKey && closestTo(event, ".line")) event.preventDefault();
    });
    this.element.addEventListener("click", (event) => {
      // Dragging over words selects them for copying, and asks for nothing.
      const isDrag = getSelection()?.isCollapsed === false && !event.shiftKey;
      if (!isDrag) this.#choose(closestTo(event, ".line"), event.shiftKey);
    });
    this.element.addEventListener("keydown", (event) => this.#onKey(event));
  }

  #lines() {
    return [.../** @type {NodeListOf<HTMLElement>} */ (this.element.querySelectorAll(".line"))];
  }

  /** @param {HTMLElement | null} line @param {boolean} withShift */
  #choose(line, withShift) {
    if (line && this.#selection.takes(line, withShift)) return;
    const work = this.#open?.page.work;
    const locus = line?.dataset.locus;
    if (work && locus) navigate(changedAddress({ work, at: locus, q: reference({ work, locus }), lines: null, why: null, k: null }));
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const line = closestTo(event, ".line");
    const move = MOVES[event.key];
    if (event.key === "Escape") this.#selection.cancel();
    if (event.key === "Enter" && line && !this.#selection.confirm()) this.#choose(line, event.shiftKey);
    if (!line || !move) return;
    event.preventDefault();
    const lines = this.#lines();
    const next = lines[Math.max(0, Math.min(lines.indexOf(line) + move, lines.length - 1))];
    this.#setTabStop(next);
    next?.focus();
    if (next) this.#selection.follow(line, next, event.shiftKey);
  }

  /** The text is one stop for the Tab key, however long. @param {HTMLElement | undefined} line */
  #setTabStop(line) {
    this.element.querySelector('.line[tabindex="0"]')?.setAttribute("tabindex", "-1");
    line?.setAttribute("tabindex", "0");
  }

  /** @param {URLSearchParams} params */
  async update(params) {
    const work = params.get("work");
    const at = params.get("at");
    this.#bar.hidden = !work;
    this.#foot.hidden = !work;
    this.#colour.sync(params);
    this.#panel.element.classList.toggle("coloured", params.get("colour") === "all");
    this.#libraryLink.href = changedAddress({ work: null, at: null, q: null, lines: null, why: null });
    if (!work) {
      this.#open = undefined;
      this.#selection.cancel();
      this.#panel.set(library());
      return;
    }
    const open = this.#open;
    const isOnOpenPage = open?.page.work === work && open.page.passages.some((line) => line.locus === at);
    const url = isOnOpenPage ? open.url : address("/api/text", { work, at });
    if (url !== open?.url) this.#open = undefined;
    const hadFocus = this.#panel.element.contains(document.activeElement);
    const page = await this.#panel.show(url, (signal) => get(url, signal), drawPage);
    if (!page) return;
    if (!this.#open) this.#scrolledTo = "";
    this.#open = { page, url };
    fill(this.#title, citation(page.work));
    fill(this.#books, page.pages.map((stretch, n) => h("option", { value: stretch.from, selected: n === page.page }, stretchName(stretch))));
    this.#books.hidden = page.pages.length < 2;
    this.#markAndScroll(page, at, params.get("q"));
    this.#markSpan(params);
    markKept(page.work, this.#lines());
    // The button that turned the page has gone with it.
    if (hadFocus && document.activeElement === document.body) this.#lines().find((line) => line.tabIndex === 0)?.focus({ preventScroll: true });
    for (const layer of [this.#selection, ...this.#layers]) layer.draw(params, page, this.#lines());
  }

  /** The extent of a hit that begins at the place shown. @param {URLSearchParams} params */
  #markSpan(params) {
    const [first, last] = params.getAll("span");
    const lines = this.#lines();
    const [from = -1, to = -1] = [first, last].map((locus) => lines.findIndex((line) => line.dataset.locus === locus));
    if (first !== params.get("at") || from < 0) return;
    for (const line of lines.slice(from, to < 0 ? undefined : to + 1)) line.classList.add("coloured");
  }

  /** @param {Page} page @param {string | null} at @param {string | null} query */
  #markAndScroll({ work }, at, query) {
    const lines = this.#lines();
    for (const line of lines) {
      const chosen = reference({ work, locus: line.dataset.locus ?? "" }) === query;
      line.classList.toggle("coloured", chosen || (line.dataset.locus === at && at !== turnedTo));
      if (chosen) line.setAttribute("aria-current", "true");
      else line.removeAttribute("aria-current");
    }
    const line = lines.find(({ dataset }) => dataset.locus === at) ?? lines[0];
    const pane = this.#panel.element;
    // A pane that was off the page has forgotten how far it was scrolled.
    const place = `${at} ${query}`;
    if (!line || (place === this.#scrolledTo && pane.scrollTop > 0)) return;
    const box = line.getBoundingClientRect();
    const frame = pane.getBoundingClientRect();
    if (!this.#scrolledTo || box.top < frame.top || box.bottom > frame.bottom) {
      const depth = pane.scrollTop + box.top - frame.top;
      // Near the start of a book its title stays in sight.
      pane.scrollTop = depth < frame.height * 0.6 ? 0 : depth - frame.height * 0.35;
    }
    this.#scrolledTo = place;
    this.#setTabStop(line);
  }
}
