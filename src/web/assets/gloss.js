// The note on the word under the pointer, the finger or the focus.

import { get, writable } from "./api.js";
import { reference } from "./catalogue.js";
import { openCorrection } from "./correction.js";
import { button, closestTo, fill, h } from "./dom.js";
import { fullName, meaning, roleOf } from "./roles.js";
import { address } from "./route.js";
import { parsing, PARTS_OF_SPEECH, relation } from "./terms.js";

/** @type {WeakMap<Element, WordPlace>} */
export const glossed = new WeakMap();

/** In milliseconds. The pause keeps the card from chasing a pointer that is only passing. */
const PAUSE = 350;
/** How long a card with a button outlasts the pointer's leaving its word. */
const REACH = 300;

const card = h("div", { id: "gloss", role: "tooltip" });
/** @type {HTMLElement | null} */
let shownFor = null;
/** @type {HTMLElement | undefined} */
let markedHead;
let aborter = new AbortController();
let showTimer = 0;
let hideTimer = 0;

function hide() {
  clearTimeout(hideTimer);
  card.remove();
  shownFor?.removeAttribute("aria-describedby");
  shownFor = null;
  markedHead?.classList.remove("head");
}

/** Drops a note that is on its way. */
function cancel() {
  clearTimeout(showTimer);
  aborter.abort();
}

function dismiss() {
  cancel();
  hide();
}

/** @param {Element} within @param {string | undefined} work @param {string} locus @param {number} at */
function findWord(within, work, locus, at) {
  return [.../** @type {NodeListOf<HTMLElement>} */ (within.querySelectorAll(".word"))].find((element) => {
    const place = glossed.get(element);
    return place?.at === at && place.line.locus === locus && place.line.work === work;
  });
}

/** @param {WordPlace} place @param {AbortSignal} [signal] @returns {Promise<WordNote>} */
function loadNote({ line: { work, locus, pieces }, at }, signal) {
  const passage = work ? { q: reference({ work, locus }) } : { text: pieces.join("") };
  return get(address("/api/word", { ...passage, word: at }), signal);
}

/** Several are numbered, since nothing decides between them. @param {WordNote} note */
function meanings({ meanings: entries, headword }) {
  if (!entries.length) return headword && h("p", { class: "lack" }, "Not in Whitaker’s dictionary");
  return h("ol", { class: "meanings" }, entries.map((entry) => {
    const isOtherWord = entry.headword.toLowerCase() !== headword?.toLowerCase();
    return h("li", {}, isOtherWord && ["from ", h("em", { lang: "la" }, entry.headword), ": "], entry.english);
  }));
}

/** @param {WordNote} note @param {Line} line */
function syntax(note, line) {
  const { deprel, depends_on: head } = note;
  if (note.lacks_heads) return null;
  if (deprel === "root") return h("p", { class: "syntax" }, "main word of its sentence");
  return deprel && head && h("p", { class: "syntax" },
    relation(note, deprel), " ", h("em", { lang: "la" }, head.form), head.locus !== line.locus && ` (${head.locus})`);
}

/** @param {Word} word */
function asItWas({ lemma, label }) {
  return [lemma, label && fullName(label)].filter(Boolean).join(", ");
}

/** @param {WordPlace} place */
function isCorrectable({ line }) {
  return writable() && Boolean(line.work);
}

/** Gives the focus to the word again once its passage has been drawn anew. @param {HTMLElement} element @param {WordPlace} place */
function followRedrawing(element, { line, at }) {
  const pane = element.closest("dialog, .panel, .asked") ?? document.body;
  const observer = new MutationObserver(() => {
    const redrawn = !element.isConnected && findWord(pane, line.work, line.locus, at);
    if (!redrawn) return;
    observer.disconnect();
    // The text is scrolled to its chosen line first, and that would hide the note.
    requestAnimationFrame(() => requestAnimationFrame(() => focusWord(redrawn)));
  });
  observer.observe(pane, { childList: true, subtree: true });
  return observer;
}

/** @param {HTMLElement} element @param {WordPlace} place */
async function correct(element, place) {
  focusWord(element);
  dismiss();
  const observer = followRedrawing(element, place);
  const others = loadNote(place).then((note) => note.other_headwords, () => []);
  await openCorrection(place, others);
  // Once the reader has gone on, the focus is left alone.
  for (const kind of ["keydown", "pointerdown"]) addEventListener(kind, () => observer.disconnect(), { once: true });
}

/** @param {HTMLElement} element @param {WordPlace} place */
function footer(element, place) {
  const label = place.line.words[place.at]?.label;
  const action = isCorrectable(place) && button("Correct", () => correct(element, place), { class: "link", tabindex: -1, "aria-keyshortcuts": "c" });
  if (action) action.append(" ", h("kbd", { "aria-hidden": "true" }, "C"));
  return (label || action) && h("footer", {}, action,
    label && h("p", { class: "role", "data-role": roleOf(label), title: meaning(label) }, fullName(label), " ", h("code", {}, label)));
}

/** Above the word, unless there is no room or that would hide its head. @param {HTMLElement} element */
function position(element) {
  const box = element.getBoundingClientRect();
  const size = card.getBoundingClientRect();
  const above = box.top - size.height - 6;
  const isHeadAbove = (markedHead?.getBoundingClientRect().top ?? Infinity) < box.top - 4;
  const isBelow = above < 8 || (isHeadAbove && box.bottom + size.height + 14 < innerHeight);
  card.classList.toggle("below", isBelow);
  card.style.left = `${Math.max(8, Math.min(box.left, innerWidth - size.width - 8))}px`;
  card.style.top = `${isBelow ? box.bottom + 6 : above}px`;
}

/** @param {HTMLElement} element @param {WordPlace} place */
async function show(element, place) {
  const { line, at } = place;
  const word = line.words[at];
  aborter = new AbortController();
  const { signal } = aborter;
  const note = await loadNote(place, signal).catch((/** @type {Error} */ error) => error);
  if (signal.aborted || !word || !element.isConnected) return;
  hide();
  fill(card,
    h("p", {}, h("b", { lang: "la" }, line.headwords[at] ?? word.form), " ", h("i", {}, PARTS_OF_SPEECH[word.upos ?? ""])),
    word.feats && h("p", {}, parsing(word.feats)),
    note instanceof Error ? h("p", { class: "lack" }, note.message) : [syntax(note, line), meanings(note)],
    line.was?.[at] && h("p", { class: "lack" }, `Corrected; it was ${asItWas(line.was[at])}`),
    footer(element, place));
  const head = note instanceof Error ? null : note.depends_on;
  const text = element.closest(".text, .panel, section") ?? document.body;
  const within = head?.locus === line.locus ? element.parentElement : text;
  markedHead = head && within ? findWord(within, line.work, head.locus, head.word) : undefined;
  markedHead?.classList.add("head");
  // Only what is inside an open dialog shows above it.
  (element.closest("dialog") ?? document.body).append(card);
  position(element);
  element.setAttribute("aria-describedby", card.id);
  shownFor = element;
}

/** Shows the note of the event's word, if it has one, after a delay. @param {Event} event @param {number} delay */
function showLater(event, delay) {
  cancel();
  const element = closestTo(event, ".word");
  const place = element && glossed.get(element);
  if (place) showTimer = setTimeout(() => show(element, place), delay);
}

/** @param {PointerEvent} event */
function onPointerOver(event) {
  if (event.pointerType === "touch") return;
  if (closestTo(event, "#gloss") || (shownFor && closestTo(event, ".word") === shownFor)) {
    cancel();
    clearTimeout(hideTimer);
    return;
  }
  clearTimeout(hideTimer);
  hideTimer = setTimeout(hide, card.querySelector("button") ? REACH : 0);
  showLater(event, PAUSE);
}

let isTouch = false;

/** A finger's first tap on a line of the text finds its parallels. Any other tap on a word opens its note. @param {MouseEvent} event */
function onClick(event) {
  if (!isTouch || closestTo(event, "#gloss")) return;
  dismiss();
  if (!closestTo(event, ".word") || closestTo(event, ".line:not([aria-current])")) return;
  event.stopPropagation();
  showLater(event, 0);
}

/** @param {HTMLElement} element */
function focusWord(element) {
  element.tabIndex = -1;
  element.focus();
}

/** Left and right go from word to word in the line that has the focus. @param {KeyboardEvent} event */
function moveFocus(event) {
  const line = closestTo(event, ".latin");
  if (!line || event.altKey || event.metaKey || !["ArrowLeft", "ArrowRight"].includes(event.key)) return;
  const words = [...line.querySelectorAll(".word")];
  const at = words.findIndex((word) => word === event.target);
  const next = words[Math.min(at + (event.key === "ArrowLeft" ? -1 : 1), words.length - 1)];
  event.preventDefault();
  if (next instanceof HTMLElement) focusWord(next);
  else line.focus();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const element = closestTo(event, "input, textarea, select") ? null : (shownFor ?? closestTo(event, ".word"));
  const place = element && glossed.get(element);
  const isPlainC = event.key.toLowerCase() === "c" && !event.ctrlKey && !event.metaKey && !event.altKey;
  if (isPlainC && place && isCorrectable(place)) {
    event.preventDefault();
    correct(element, place);
  } else if (event.key === "Escape") {
    // The first press closes only the note, and not a dialog under it.
    if (shownFor) event.preventDefault();
    dismiss();
  } else moveFocus(event);
}

export function startGlossing() {
  document.addEventListener("pointerover", onPointerOver);
  document.addEventListener("pointerdown", (event) => {
    isTouch = event.pointerType === "touch";
  });
  document.addEventListener("click", onClick, true);
  // A press on the card's button must not move the focus, which would hide the card.
  card.addEventListener("mousedown", (event) => event.preventDefault());
  document.addEventListener("focusin", (event) => {
    hide();
    showLater(event, 0);
  });
  document.addEventListener("scroll", hide, true);
  addEventListener("popstate", dismiss);
  document.addEventListener("keydown", onKey);
}
