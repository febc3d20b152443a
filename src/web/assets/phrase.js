// The Phrases view: every place where some words stand together, by date, beside a timeline.

import { get } from "./api.js";
import { isProse, reference } from "./catalogue.js";
import { choiceControl, controlForm, field, worksControl } from "./controls.js";
import { announce, counted, h } from "./dom.js";
import { csvLink, documentLinks } from "./export.js";
import { words } from "./latin.js";
import { emptyState, notes, pager, Panel } from "./panel.js";
import { rangeCitation } from "./ranges.js";
import { address, changedAddress, navigate, pickParams, readViewAddress, setTitle } from "./route.js";
import { timeline } from "./timeline.js";

const PAGE_SIZE = 20;
/** The server refuses a longer download. */
const MOST_DOWNLOADED = 50_000;

/** @type {[string, string][]} */
const CLOSENESS = [["", "A few words apart"], ["exact", "The very words in a row"], ["adjacent", "Side by side"], ["far", "Up to ten words apart"]];
/** What each of those asks of the server. @type {Record<string, Changes>} */
const AS_OPTIONS = { exact: { exact: "true" }, adjacent: { gap: 0 }, far: { gap: 10 } };
/** @type {[string, string][]} */
const EDGES = [["", "Anywhere"], ["start", "At a verse’s start"], ["end", "At a verse’s end"]];

/** Any change to what is asked starts again from the first place of all authors. @param {Changes} changes */
function change(changes) {
  navigate(changedAddress({ author: null, offset: null, ...changes }));
}

/** @param {PhrasePlace} place @returns {HTMLElement} */
function placeItem(place) {
  let before = 0;
  const lines = place.passages.map((passage) => {
    const first = before;
    before += passage.words.length;
    return [words(passage, (at) => (place.words.includes(first + at) ? "word matched" : "word")), isProse(place.work) ? " " : h("br")];
  });
  const href = readViewAddress({ work: place.work, at: place.locus, q: reference(place) });
  return h("li", { class: "occurrence half" },
    h("h3", {}, h("a", { href, title: "Read it in its place" }, rangeCitation(place)), h("span", { class: "date" }, place.date), place.exact && h("b", {}, "the very words")),
    h("span", { class: "latin", lang: "la", tabindex: 0 }, lines),
    place.quoted_by.length > 0 && h("details", {}, h("summary", {}, `Quoted in ${counted(place.quoted_by.length, "place")}`), h("ol", {}, place.quoted_by.map(placeItem))));
}

/** Names each setting that narrows the search, with a link that lifts it. @param {URLSearchParams} params */
function nothingFound(params) {
  const settings = { author: "all authors", in: "all works", at: "any place in a line", near: "words a few apart" };
  const narrowing = Object.entries(settings).filter(([name]) => params.has(name) && params.get(name) !== "far");
  const lifts = narrowing.map(([name, wider]) => [h("a", { href: changedAddress({ [name]: null, offset: null }) }, `Try ${wider}`), ". "]);
  const byWords = h("a", { href: readViewAddress({ q: params.get("words") }) }, "look for parallels");
  return emptyState("No passage has these words together", lifts, "If you quote from memory, leave out a word, or ", byWords, ".");
}

/** @param {PhraseResponse} found @param {URLSearchParams} params @param {string} url */
function listing(found, params, url) {
  const author = params.get("author");
  const places = counted(found.places, "place");
  announce(places);
  return h("section", { class: "listing" },
    h("header", {},
      h("h2", {}, places, h("span", { class: "lead" }, author && ` in ${author}`, found.exact > 0 && `, ${found.exact.toLocaleString("en")} with the very words`)),
      h("div", { class: "actions" }, author && h("a", { href: changedAddress({ author: null, offset: null }) }, "All authors"), found.places <= MOST_DOWNLOADED && [documentLinks(url), csvLink(url)])),
    h("ol", {}, found.rows.map(placeItem)),
    pager(params, PAGE_SIZE, found.total),
    notes(found.notes));
}

/** @param {PhraseResponse} found @param {URLSearchParams} params @param {string} url */
function overview({ authors }, params, url) {
  const chosen = params.get("author");
  return h("section", { class: "overview tall" },
    h("header", {}, h("h2", {}, "Timeline")),
    timeline(authors, chosen, (author) => changedAddress({ author: author === chosen ? null : author, offset: null })),
    h("p", { class: "actions" }, csvLink(`${url}&count=true`), "of the rates"));
}

/** @returns {View} */
export function phraseView() {
  const input = h("input", { type: "search", lang: "la", required: true, placeholder: "pallida mors", autocomplete: "off", spellcheck: "false" });
  const controls = [choiceControl("How close", "near", CLOSENESS, changeWithWords), choiceControl("Where", "at", EDGES, changeWithWords), worksControl("Search in", "in", "All works", changeWithWords)];
  const form = controlForm("wide phrase-form", h("div", { class: "row" }, field("The words", input), controls.map(({ element }) => element), h("button", { class: "primary" }, "Search")));
  form.addEventListener("submit", () => changeWithWords({}));
  /** @type {Panel<PhraseResponse>} */
  const panel = new Panel("history", "Searching…");

  /** What has been typed and not yet sent goes with any other change. @param {Changes} changes */
  function changeWithWords(changes) {
    change({ words: input.value.trim(), ...changes });
  }

  /** @param {URLSearchParams} params */
  async function update(params) {
    const asked = params.get("words") ?? "";
    input.value = asked;
    for (const control of controls) control.sync(params);
    setTitle(asked ? `History of ${asked}` : "Phrases");
    if (!asked) {
      panel.set(emptyState("Who else has these words together, and who had them first?", "Type a few words, in any inflection and any order. While you read, you can also select words in the text, or press those that a parallel shares."));
      return;
    }
    const all = address("/api/phrase", { ...pickParams(params, ["words", "at", "in"]), ...AS_OPTIONS[params.get("near") ?? ""] });
    const chosen = address("/api/phrase", pickParams(params, ["author"]), all.slice(all.indexOf("?")));
    const url = `${chosen}&k=${PAGE_SIZE}&offset=${Number(params.get("offset"))}&context=0`;
    await panel.show(url, (signal) => get(url, signal), (found) => {
      if (params.has("offset") || params.has("author")) panel.reveal();
      if (!found.places) return [notes(found.notes), nothingFound(params)];
      return h("div", { class: "results" }, listing(found, params, chosen), overview(found, params, all));
    });
  }

  return { element: h("div", { class: "find phrases spread" }, h("h1", { class: "unseen" }, "Phrases"), form, panel.element), update };
}
