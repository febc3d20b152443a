// Sets two texts in two columns, and draws a band between each two events that answer each other.

import { section } from "./catalogue.js";
import { closestTo, h, svg } from "./dom.js";
import { words } from "./latin.js";

/** @typedef {{verbs: Element[], name: HTMLElement, band: SVGElement}} Join */

/** How far a band reaches above and below its verb's letters, and the least room that its name needs. In pixels. */
const BAND_MARGIN = 1;
const NAME_HEIGHT = 23;

/** A locus without what the line before has said already. @param {Passage[]} passages @param {number} at */
function lineNumber(passages, at) {
  const [before, own = ""] = [passages[at - 1], passages[at]].map((passage) => passage && section(passage.locus, passage.work));
  const book = own.slice(0, own.lastIndexOf(".") + 1);
  if (own === before) return "";
  return !before || before.startsWith(book) ? own.slice(book.length) : own;
}

/** Only the words of events are in colour. @param {Passage[]} passages @param {CitedEvent[]} events @param {string[]} lemmas those to mark as shared */
function column(passages, events, lemmas) {
  const inEvents = new Set(events.flatMap(({ places }) => places.map(String)));
  return h("div", { class: "column", lang: "la" }, passages.map((passage, line) => {
    const text = words(passage, (at) => {
      const isShared = lemmas.includes(passage.keys[at] ?? "");
      return `word${inEvents.has(`${line},${at}`) ? "" : " aside"}${isShared ? " shared" : ""}`;
    });
    return h("p", { class: "latin coloured", tabindex: line ? -1 : 0 }, h("span", { class: "number marked" }, lineNumber(passages, line)), text);
  }));
}

/** A column is one stop for the Tab key, and the arrows go from line to line in it. @param {KeyboardEvent} event */
function goToNextLine(event) {
  const line = closestTo(event, ".latin");
  const next = { ArrowUp: line?.previousElementSibling, ArrowDown: line?.nextElementSibling }[event.key];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus();
}

/** The elements of an event's words, the verb first. @param {HTMLElement} text @param {CitedEvent} event */
function wordsOf(text, { places }) {
  return places.flatMap(([line, word]) => text.children[line]?.querySelectorAll(".word")[word] ?? []);
}

/** The lemmas that both texts have, of those that count most in the score. @param {Passage[]} passages @param {ScorePart[]} parts */
function sharedKeys(passages, parts) {
  const named = parts.find(({ name }) => name === "lemmas")?.evidence.map((lemma) => lemma.toLowerCase()) ?? [];
  return passages.flatMap((passage) => passage.keys.filter((_, at) => named.includes(passage.headwords[at]?.toLowerCase() ?? "")).filter((key) => key !== null));
}

/**
 * A ribbon that runs level under one verb's line, curves across the gutter, and runs on under the other's.
 * @param {DOMRect} frame @param {number[]} gutter its two edges @param {DOMRect[]} verbs
 */
function ribbon(frame, [start = 0, end = 0], verbs) {
  const middle = (start + end) / 2;
  const [leftTop, rightTop] = verbs.map(({ top }) => top - frame.top - BAND_MARGIN);
  const [leftFoot, rightFoot] = verbs.map(({ bottom }) => bottom - frame.top + BAND_MARGIN);
  return `M0 ${leftTop}H${start}C${middle} ${leftTop} ${middle} ${rightTop} ${end} ${rightTop}H${frame.width}`
    + `V${rightFoot}H${end}C${middle} ${rightFoot} ${middle} ${leftFoot} ${start} ${leftFoot}H0Z`;
}

/** Fits the bands and their names to where the words now stand. @param {HTMLElement} element @param {HTMLElement} gutter @param {Join[]} joins */
function layOut(element, gutter, joins) {
  const frame = element.getBoundingClientRect();
  const { left, right } = gutter.getBoundingClientRect();
  let highestFree = 0;
  for (const { verbs, name, band } of joins) {
    const boxes = verbs.map((verb) => verb.getBoundingClientRect());
    band.setAttribute("d", ribbon(frame, [left - frame.left, right - frame.left], boxes));
    const middle = boxes.reduce((sum, { top, bottom }) => sum + top + bottom, 0) / 4 - frame.top;
    const top = Math.max(middle, highestFree);
    name.style.top = `${top}px`;
    highestFree = top + NAME_HEIGHT;
  }
}

/** Lowers the column whose verb stands higher, so that the two are level. @param {HTMLElement[]} columns @param {Element[]} verbs */
function level(columns, verbs) {
  for (const { style } of columns) style.paddingTop = "";
  const tops = verbs.map((verb) => verb.getBoundingClientRect().top);
  for (const [side, { style }] of columns.entries()) style.paddingTop = `${Math.max(...tops) - (tops[side] ?? 0)}px`;
}

/** @param {AnsweringEvents} pair @param {HTMLElement} left @param {HTMLElement} right @returns {Join} */
function join({ action, query, hit }, left, right) {
  const sides = [wordsOf(left, query), wordsOf(right, hit)];
  const description = `${query.words} (${section(query.locus)}) and ${hit.words} (${section(hit.locus)})`;
  const label = action ?? "alike";
  const name = h("button", { type: "button", title: description, "aria-label": `${label}: ${description}`, "aria-pressed": "false" }, label);
  return { verbs: sides.flatMap(([verb]) => verb ?? []), name, band: svg("path", { class: "band" }) };
}

/** @param {Passage[]} query @param {Passage[]} found @param {SceneHit["explain"]} explanation */
export function joinedTexts(query, found, { events, parts }) {
  const lemmas = sharedKeys(found, parts);
  const left = column(query, events.map((pair) => pair.query), lemmas);
  const right = column(found, events.map((pair) => pair.hit), lemmas);
  const joins = events.map((pair) => join(pair, left, right));
  const gutter = h("div", { class: "gutter", role: "group", "aria-label": "Answering events" }, joins.map(({ name }) => name));
  const element = h("div", { class: "joined" }, svg("svg", { "aria-hidden": "true" }, joins.map(({ band }) => band)), left, gutter, right);

  /** Choosing a pair again sets the columns back. The name that was chosen stays where it is on the screen. @param {Join} chosen */
  function choose(chosen) {
    const wasChosen = chosen.name.ariaPressed === "true";
    const topBefore = chosen.name.getBoundingClientRect().top;
    for (const { name, band } of joins) {
      const isChosen = name === chosen.name && !wasChosen;
      name.ariaPressed = String(isChosen);
      band.classList.toggle("chosen", isChosen);
    }
    if (wasChosen) for (const { style } of [left, right]) style.paddingTop = "";
    else level([left, right], chosen.verbs);
    layOut(element, gutter, joins);
    element.closest("dialog")?.scrollBy(0, chosen.name.getBoundingClientRect().top - topBefore);
  }

  element.addEventListener("keydown", goToNextLine);
  for (const each of joins) each.name.addEventListener("click", () => choose(each));
  const observer = new ResizeObserver(() => layOut(element, gutter, joins));
  for (const text of [left, right]) observer.observe(text);
  return element;
}
