// Selects several lines of the edition, to find the scenes that are like them.

import { isProse, section } from "./catalogue.js";
import { announce, button, counted, fill, h } from "./dom.js";
import { changedAddress, navigate } from "./route.js";

/** The lines of a page that lie in a range, which may begin or end on another page. @param {string} range @param {Page} page @param {HTMLElement[]} lines */
function linesIn(range, { work, passages }, lines) {
  if (!range.startsWith(`${work}:`)) return [];
  const first = passages.findIndex(({ locus }) => range.startsWith(`${work}:${locus}-`));
  const last = passages.findLastIndex(({ locus }) => range.endsWith(`-${locus}`));
  if (first < 0) return lines.slice(0, last + 1);
  return last < 0 ? lines.slice(first) : lines.slice(Math.min(first, last), Math.max(first, last) + 1);
}

/** The lines whose text is selected for copying. @param {HTMLElement[]} lines */
function draggedOver(lines) {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return [];
  const range = selection.getRangeAt(0);
  // A triple click ends at the very start of the next line.
  return lines.filter((line) => range.intersectsNode(line) && !(range.endOffset === 0 && line.contains(range.endContainer)));
}

/** @implements {Layer} */
export class LineSelection {
  #work = "";
  /** @type {HTMLElement[]} */
  #lines = [];
  /** Where a click with Shift selects from: the chosen line, or the first of the scene. @type {HTMLElement | undefined} */
  #chosen;
  /** The end that stays put while the other moves. @type {HTMLElement | undefined} */
  #anchor;
  /** Selected, and not yet asked about. @type {HTMLElement[]} */
  #pending = [];
  /** Whether plain clicks give the first line and the last, as they must on a touch screen. */
  #isPicking = false;
  control = button("Select a scene", () => this.#togglePicking(), { class: "link pick", "aria-pressed": "false" });
  offer = h("div", { class: "offer" });

  constructor() {
    // A press on the offer must not unselect the text that it is about.
    this.offer.addEventListener("mousedown", (event) => event.preventDefault());
    document.addEventListener("selectionchange", () => {
      if (!this.offer.isConnected || this.#anchor || this.#isPicking) return;
      const dragged = draggedOver(this.#lines);
      this.#show(dragged.length > 1 ? dragged : []);
    });
  }

  /** @type {Layer["draw"]} */
  draw = (params, page, lines) => {
    this.#work = page.work;
    this.#lines = lines;
    const scene = linesIn(params.get("lines") ?? "", page, lines);
    for (const line of lines) line.classList.toggle("in-scene", scene.includes(line));
    this.#chosen = scene[0] ?? lines.find((line) => line.hasAttribute("aria-current"));
    this.cancel();
  };

  /** Says whether a click on a line, or Enter, was for the selection. @param {HTMLElement} line @param {boolean} withShift */
  takes(line, withShift) {
    if (!withShift && !this.#isPicking) return false;
    const from = this.#anchor ?? (this.#isPicking ? undefined : this.#chosen);
    if (from && from !== line) {
      this.#ask(this.#between(from, line));
    } else {
      this.#isPicking = true;
      this.#anchor = line;
      this.#show([line]);
    }
    return true;
  }

  /** The focus has moved. @param {HTMLElement} from @param {HTMLElement} to @param {boolean} withShift */
  follow(from, to, withShift) {
    if (withShift) this.#anchor ??= from;
    else if (!this.#isPicking) this.#anchor = undefined;
    this.#show(this.#anchor ? this.#between(this.#anchor, to) : []);
  }

  /** Asks about the selected lines, and says whether there were several. */
  confirm() {
    const areSeveral = this.#pending.length > 1;
    if (areSeveral) this.#ask(this.#pending);
    return areSeveral;
  }

  cancel() {
    this.#anchor = undefined;
    this.#isPicking = false;
    this.#show([]);
  }

  #togglePicking() {
    const wasPicking = this.#isPicking;
    this.cancel();
    this.#isPicking = !wasPicking;
    this.#show([]);
  }

  /** @param {HTMLElement} one @param {HTMLElement} other */
  #between(one, other) {
    const ends = [this.#lines.indexOf(one), this.#lines.indexOf(other)];
    return this.#lines.slice(Math.min(...ends), Math.max(...ends) + 1);
  }

  /** @param {HTMLElement[]} lines */
  #ask(lines) {
    const [from, to] = [lines[0], lines.at(-1)].map((line) => line?.dataset.locus);
    // `at` is what the edition keeps in sight, so it is the end at which the reader is.
    const at = lines[0] === (this.#anchor ?? this.#chosen) ? to : from;
    getSelection()?.removeAllRanges();
    this.cancel();
    navigate(changedAddress({ work: this.#work, at, lines: `${this.#work}:${from}-${to}`, q: null, why: null, k: null }));
  }

  /** @param {HTMLElement[]} pending */
  #show(pending) {
    for (const line of this.#pending) line.classList.remove("selected");
    for (const line of pending) line.classList.add("selected");
    this.#pending = pending;
    this.control.setAttribute("aria-pressed", String(this.#isPicking));
    const prompt = this.#prompt();
    fill(this.offer, prompt && h("p", {}, prompt, button("×", () => this.cancel(), { class: "icon", "aria-label": "Stop selecting" })));
    if (prompt) announce(prompt.textContent ?? "");
  }

  #prompt() {
    const noun = isProse(this.#work) ? "sentence" : "line";
    const [first, second] = this.#pending;
    if (second) return button(`Find scenes like these ${counted(this.#pending.length, noun)}`, () => this.confirm(), { class: "primary" });
    if (!this.#isPicking) return null;
    return h("span", {}, first ? `From ${section(first.dataset.locus ?? "")}. Now choose its last ${noun}.` : `Choose the scene’s first ${noun}.`);
  }
}
