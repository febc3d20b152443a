// The scenes that are like the selected lines, and the controls of that search.

import { get, hasStatus } from "./api.js";
import { isProse } from "./catalogue.js";
import { askedWork, controlForm, eraControl, eraOf, eraParams, filterControl, liftButtons, overridingEra, sameEra, segmentsControl, switchControl, worksControl } from "./controls.js";
import { announce, button, counted, fill, h } from "./dom.js";
import { csvLink } from "./export.js";
import { copyScenesButton, showFacing } from "./facing.js";
import { dateBeside, strengthMark } from "./hit.js";
import { emptyState, notes, Panel } from "./panel.js";
import { rangeCitation, rangeOf, rangeReference, withLatin } from "./ranges.js";
import { address, changedAddress, navigate, pickParams, setTitle } from "./route.js";
import { verdictParts } from "./verdict.js";

const BAD_REQUEST = 400;
const PAGE_SIZE = 10;
const MOST_SCENES = 50;
/** How much of a scene the list quotes: so many verses, or so many characters of prose. */
const OPENING_VERSES = 3;
const OPENING_LENGTH = 220;

const LEANS = {
  "": { name: "Both", about: "What the scene is about, and how it is told." },
  subject: { name: "Subject", about: "What it is about: its words and their meaning." },
  manner: { name: "Manner", about: "How it is told: mood, person, tense, speech or narration, the order of events." },
};

/**
 * The changes of address that open a typed range, poem or chapter; nothing for one line, or for Latin.
 * @param {string} q @returns {Promise<Changes | undefined>}
 */
export async function linesOf(q) {
  try {
    const { range, is_scene } = await get(address("/api/range", { q }));
    // A whole book is too long to be asked about, and is only opened.
    return range ? { work: range.work, at: range.locus, lines: is_scene ? range.reference : null, q: null } : undefined;
  } catch (error) {
    // A range that runs backwards, say, which the search for scenes will explain.
    return hasStatus(error, BAD_REQUEST) ? { lines: q, q: null } : undefined;
  }
}

/** @param {Changes} changes */
function inSameEra(changes) {
  return changedAddress({ ...sameEra(new URLSearchParams(location.search)), ...changes });
}

/** @param {Changes} changes */
function change(changes) {
  navigate(inSameEra({ ...changes, k: null, why: null }));
}

/** @param {SceneHit} hit */
function opening({ work, text, lines }) {
  const passages = text.split("\n");
  if (isProse(work)) {
    const start = text.length > OPENING_LENGTH ? text.slice(0, OPENING_LENGTH).replace(/\S*$/, "…") : text;
    return h("blockquote", { class: "excerpt prose", lang: "la" }, start);
  }
  return h("blockquote", { class: "excerpt verse", lang: "la" },
    passages.slice(0, OPENING_VERSES).map((verse, at) => h("span", {}, verse, at === OPENING_VERSES - 1 && lines > OPENING_VERSES && " …")));
}

/** @param {string} work @param {number} count */
function length(work, count) {
  return counted(count, isProse(work) ? "sentence" : "line");
}

/** @param {SceneHit} hit @param {CitedRange} asked */
function sceneItem(hit, asked) {
  const { work, locus, rank, score, lines, strength, reason, explain } = hit;
  const read = button("", () => navigate(changedAddress({ work, at: locus, span: [locus, hit.end] })), { class: "link place", title: "Read it in its place" });
  read.append(rangeCitation(hit));
  const compare = button("Read side by side", () => navigate(inSameEra({ why: rangeReference(hit) })), { class: "link" });
  const verdict = verdictParts({ ...asked, text: "" }, { ...hit, text: "" });
  return h("li", { class: "hit scene" },
    h("header", {}, h("span", { class: "rank" }, rank), h("h3", {}, read),
      h("span", { class: "facts" }, dateBeside(work, asked.work), strengthMark(strength, Boolean(reason), score))),
    opening(hit),
    h("p", { class: "reason" }, reason ? ["Shares ", h("i", { lang: "la" }, reason.replace(/^shares /, ""))] : withLatin(explain.summary)),
    h("footer", {}, h("p", { class: "reason" }, length(work, lines)), h("div", { class: "actions" }, copyScenesButton(asked, hit), compare, verdict.buttons)),
    verdict.note);
}

/** Its models first, and then the scenes of its kind, each numbered from one. @param {SceneHit[]} hits @param {CitedRange} asked */
function sections(hits, asked) {
  return [hits.filter((hit) => hit.reason), hits.filter((hit) => !hit.reason)].map((own) => own[0] && h("section", { class: "among" },
    h("h3", {}, own[0].heading),
    h("ol", {}, own.map((hit, at) => sceneItem({ ...hit, rank: at + 1 }, asked)))));
}

/** @param {URLSearchParams} params */
function requestUrl(params) {
  return address("/api/scenes", {
    q: params.get("lines"),
    k: params.get("k") ?? PAGE_SIZE,
    ...pickParams(params, ["lean", "in", "filter"]),
    ...eraParams(params),
    not_in: params.has("others") ? askedWork(params) : null,
    ignore: ["names", "shared"].filter((words) => params.has(`no_${words}`)),
    explain: "true",
  });
}

/** @implements {View} */
export class Scenes {
  /** @type {Panel<ScenesResponse>} */
  #panel = new Panel("hits", "Looking for scenes…");
  #head = h("header", { class: "asked" });
  #lean = segmentsControl("Go by", "lean", LEANS, "", change);
  #scope = [eraControl(change), worksControl("Search in", "in", "All works", overridingEra(change)), filterControl(change)];
  #others = switchControl("Other works only", "others", "1", change);
  #switches = [this.#others, switchControl("Ignore names", "no_names", "1", change), switchControl("Ignore shared words", "no_shared", "1", change)];
  #form = controlForm("", this.#lean.element,
    h("div", { class: "row" }, this.#scope.map(({ element }) => element)),
    h("div", { class: "row" }, this.#switches.map(({ element }) => element)));
  element = h("section", { class: "parallels scenes", "aria-label": "Scenes" });
  #shownLines = "";

  /** @param {URLSearchParams} params */
  async update(params) {
    const lines = params.get("lines") ?? "";
    if (!this.#shownLines) fill(this.element, this.#head, this.#form, this.#panel.element);
    for (const control of [this.#lean, ...this.#scope, ...this.#switches]) control.sync(params);
    this.#others.element.hidden = !askedWork(params) || eraOf(params) !== "all";
    if (lines !== this.#shownLines) {
      this.#shownLines = lines;
      this.element.scrollTop = 0;
      this.#heading(lines);
    }
    const url = requestUrl(params);
    const addressAtStart = location.href;
    const found = await this.#panel.show(url, (signal) => get(`${url}&context=0`, signal), (answer) => this.#draw(answer, url));
    if (!found || location.href !== addressAtStart) return;
    const asked = rangeOf(found.query);
    setTitle(`Scenes like ${rangeCitation(asked).textContent}`);
    if (params.has("work")) await showFacing(found);
    else navigate(changedAddress({ work: asked.work, at: asked.locus }), { replace: true });
  }

  /** @param {Child} name @param {Child} [start] @param {Child} [actions] */
  #heading(name, start, actions) {
    const close = button("×", () => navigate(changedAddress({ lines: null, k: null })), { class: "icon", "aria-label": "Close the scenes" });
    fill(this.#head, h("div", {}, h("h2", {}, h("span", { class: "lead" }, "Scenes like "), name), h("div", { class: "actions" }, actions, close)), start);
  }

  /** @param {ScenesResponse} found @param {string} url */
  #draw({ hits, query, notes: remarks }, url) {
    const asked = rangeOf(query);
    const start = h("p", { class: "incipit" }, h("span", { lang: "la" }, query[0]?.text, " …"), h("small", {}, length(asked.work, query.length)));
    this.#heading(rangeCitation(asked), start, hits.length > 0 && csvLink(url));
    announce(counted(hits.length, "scene"));
    if (!hits.length) return [notes(remarks), emptyState("No stretch of such a length passes these filters", liftButtons(change))];
    const k = Number(new URL(url, location.href).searchParams.get("k"));
    const mayHaveMore = hits.length === k && k < MOST_SCENES;
    return [
      sections(hits, asked),
      h("footer", {}, notes(remarks), mayHaveMore && button("More scenes", () => this.#showMore(k))),
    ];
  }

  /** Lengthens the list, and moves the focus to its first new scene. @param {number} shown */
  async #showMore(shown) {
    navigate(inSameEra({ k: Math.min(shown + PAGE_SIZE, MOST_SCENES) }), { replace: true });
    await this.update(new URLSearchParams(location.search));
    /** @type {HTMLElement | undefined} */ (this.element.querySelectorAll(".place")[shown])?.focus();
  }
}
