// Selects several lines of the edition, to find the scenes that are like them, or some words for their history.

import { get } from "./api.js";
import { isProse, section } from "./catalogue.js";
import { announce, button, counted, fill, h } from "./dom.js";
import { address, changedAddress, navigate, phraseAddress } from "./route.js";

/** The stretch that the server reads in a reference, if any. @param {string} q */
async function rangeIn(q) {
  if (!q) return undefined;
  const { range } = await get(address("/api/range", { q })).catch(() => ({}));
  return /** @type {{work: string, loci: string[]} | undefined} */ (range ?? undefined);
}

/** @param {HTMLElement} line */
function locusOf(line) {
  return line.dataset.locus ?? "";
}

const BY_NUMBER = new Intl.Collator("en", { numeric: true });

/** Whether no line has been moved, lettered or numbered twice. @param {HTMLElement[]} lines */
function isInOrder(lines) {
  return lines.map(locusOf).every((locus, at, all) => !/\d\p{L}|~/u.test(locus) && BY_NUMBER.compare(all[at - 1] ?? "", locus) < 0);
}

/** The lines whose text is selected for copying. @param {HTMLElement[]} lines */
function draggedOver(lines) {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return [];
  const range = selection.getRangeAt(0);
  // A triple click ends at the very start of the next line.
  return lines.filter((line) => range.intersectsNode(line) && !(range.endOffset === 0 && line.contains(range.endContainer)));
}

/** The server refuses a longer phrase. */
const MOST_WORDS = 32;

/** The words that are selected for copying, each whole. @param {HTMLElement[]} lines those that the selection touches */
function draggedWords(lines) {
  const range = lines.length ? getSelection()?.getRangeAt(0) : undefined;
  const words = lines.flatMap((line) => [...line.querySelectorAll(".word")]).filter((word) => {
    // A selection that merely touches a word's edge has none of its letters.
    const endsBefore = word.contains(range?.endContainer ?? null) && range?.endOffset === 0;
    const startsAfter = word.firstChild === range?.startContainer && range.startOffset === word.textContent?.length;
    return range?.intersectsNode(word) && !endsBefore && !startsAfter;
  });
  return words.length <= MOST_WORDS ? words.map((word) => word.textContent ?? "") : [];
}

/** @implements {Layer} */
export class LineSelection {
  #work = "";
  #page = 0;
  /** The line that was chosen on another page of the work. @type {{locus: string, page: number} | undefined} */
  #elsewhere;
  /** The range that is shaded. */
  #scene = { reference: "", range: rangeIn("") };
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
  control = button("Select a scene", () => {
    this.#elsewhere = undefined;
    this.#togglePicking();
  }, { class: "link pick", "aria-pressed": "false" });
  offer = h("div", { class: "offer" });

  constructor() {
    // A press on the offer must not unselect the text that it is about.
    this.offer.addEventListener("mousedown", (event) => event.preventDefault());
    document.addEventListener("selectionchange", () => {
      if (!this.offer.isConnected || this.#anchor || this.#isPicking) return;
      const dragged = draggedOver(this.#lines);
      this.#show(dragged.length > 1 ? dragged : [], draggedWords(dragged));
    });
  }

  /** @type {Layer["draw"]} */
  draw = (params, page, lines) => {
    const start = this.#anchor ?? this.#chosen;
    const hasTurned = page.work === this.#work && page.page !== this.#page;
    if (page.work !== this.#work || lines.some((line) => locusOf(line) === this.#elsewhere?.locus)) this.#elsewhere = undefined;
    else if (hasTurned && start) this.#elsewhere = { locus: locusOf(start), page: this.#page };
    const goesOnPicking = hasTurned && this.#isPicking && Boolean(this.#elsewhere);
    this.#page = page.page;
    this.#work = page.work;
    this.#lines = lines;
    this.#chosen = lines.find((line) => line.hasAttribute("aria-current"));
    this.cancel();
    if (goesOnPicking) this.#togglePicking();
    this.#shade(params.get("lines") ?? "");
  };

  /** Editors move lines, so only the server can tell which ones a range holds. @param {string} reference */
  async #shade(reference) {
    if (reference !== this.#scene.reference) this.#scene = { reference, range: rangeIn(reference) };
    const range = await this.#scene.range;
    if (reference !== this.#scene.reference) return;
    const loci = new Set(range?.work === this.#work ? range.loci : []);
    for (const line of this.#lines) line.classList.toggle("in-scene", loci.has(locusOf(line)));
    this.#chosen = this.#lines.find((line) => line.classList.contains("in-scene")) ?? this.#chosen;
  }

  /** Says whether a click on a line, or Enter, was for the selection. @param {HTMLElement} line @param {boolean} withShift */
  takes(line, withShift) {
    if (!withShift && !this.#isPicking) return false;
    const from = this.#anchor ?? (this.#isPicking ? undefined : this.#chosen);
    if (from && from !== line) {
      this.#ask(this.#between(from, line));
    } else if (!from && this.#elsewhere) {
      const ends = [this.#elsewhere.locus, locusOf(line)];
      if (this.#elsewhere.page > this.#page) ends.reverse();
      this.#elsewhere = undefined;
      navigate(changedAddress({ at: locusOf(line), lines: `${this.#work}:${ends.join("-")}`, q: null, why: null, k: null }));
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
    // With the work at both ends, a range is all that stands between them, whatever its numbers.
    const work = this.#work;
    const reference = isInOrder(this.#lines) ? `${work}:${from}-${to}` : `${work}:${from}-${work}:${to}`;
    this.#scene = { reference, range: Promise.resolve({ work, loci: lines.map(locusOf) }) };
    navigate(changedAddress({ work, at, lines: reference, q: null, why: null, k: null }));
  }

  /** @param {HTMLElement[]} pending @param {string[]} [words] those that were dragged over */
  #show(pending, words = []) {
    for (const line of this.#pending) line.classList.remove("selected");
    for (const line of pending) line.classList.add("selected");
    this.#pending = pending;
    this.control.setAttribute("aria-pressed", String(this.#isPicking));
    const quoted = words.length > 4 ? `${words[0]} … ${words.at(-1)}` : words.join(" ");
    const history = quoted ? button(`History of “${quoted}”`, () => navigate(phraseAddress(words.join(" "))), { class: "primary" }) : null;
    const prompts = [history, this.#prompt()].filter((prompt) => prompt !== null);
    fill(this.offer, prompts.length > 0 && h("p", {}, prompts, button("×", () => this.cancel(), { class: "icon", "aria-label": "Stop selecting" })));
    if (prompts.length) announce(prompts.map((prompt) => prompt.textContent).join(", or "));
  }

  #prompt() {
    const noun = isProse(this.#work) ? "sentence" : "line";
    const [first, second] = this.#pending;
    if (second) return button(`Find scenes like these ${counted(this.#pending.length, noun)}`, () => this.confirm(), { class: "primary" });
    if (!this.#isPicking) return null;
    const start = first ? locusOf(first) : this.#elsewhere?.locus;
    return h("span", {}, start ? `From ${section(start, this.#work)}. Now choose its last ${noun}.` : `Choose the scene’s first ${noun}.`);
  }
}
