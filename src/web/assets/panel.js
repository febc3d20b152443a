// A part of the page that shows one answer of the server, and its loading, empty and error states.

import { ApiError, session } from "./api.js";
import { citation, isWork, placeOf } from "./catalogue.js";
import { button, capitalised, fill, h } from "./dom.js";
import { changedAddress, readViewAddress } from "./route.js";

/** How long an old answer stays while a new one is awaited. */
export const PATIENCE_MS = 350;

/** A message of the server as a sentence, with its `quoted` parts set off. @param {string} message */
export function sentence(message) {
  const ended = /[.?…]$/.test(message) ? message : `${message}.`;
  // A work's name keeps its small letter.
  const text = /^\S+[._]\S/.test(ended) ? ended : capitalised(ended);
  return text.split("`").map((piece, at) => (at % 2 ? h("code", {}, piece) : withCitations(piece)));
}

/** Gives the works in a message their titles, and links its references. @param {string} text */
function withCitations(text) {
  return text.split(/([^\s?,;]*[^\s?,;.:])/).map((word) => {
    const place = placeOf(word);
    if (place) return h("a", { href: readViewAddress({ ...place, q: word }) }, citation(place.work, place.at));
    // A name of one word may be a word of the message.
    return /[._]/.test(word) && isWork(word) ? citation(word) : word;
  });
}

/** The server names the era as the command line does. @param {string} message */
function inPagesWords(message) {
  return message.replace("--earlier", "“Earlier”").replace("--later", "“Later”");
}

/** @param {string[]} messages */
export function notes(messages) {
  return messages.map((message) => h("p", { class: "note" }, sentence(inPagesWords(message))));
}

/** @param {string} heading @param {Child[]} advice */
export function emptyState(heading, ...advice) {
  return h("div", { class: "state" }, h("h3", {}, heading), h("p", {}, advice));
}

/** @param {unknown} error @param {() => void} retry */
export function errorState(error, retry) {
  const isUsersMistake = error instanceof ApiError && error.status >= 400 && error.status < 500;
  return h("div", { class: "state error", role: "alert" },
    h("h3", {}, isUsersMistake ? "Something needs correcting" : "Something went wrong"),
    h("p", {}, sentence(error instanceof Error ? error.message : String(error))),
    !isUsersMistake && button("Try again", retry));
}

/** @param {string} label @param {number} offset */
function pageLink(label, offset) {
  return h("a", { href: changedAddress({ offset: Math.max(offset, 0), why: null }) }, label);
}

/** Links to the rows before and after these. @param {URLSearchParams} params @param {number} pageSize @param {number} total */
export function pager(params, pageSize, total) {
  const offset = Number(params.get("offset"));
  return total > pageSize && h("footer", { class: "actions" },
    offset > 0 && pageLink("‹ Previous", offset - pageSize),
    h("span", {}, `${offset + 1}–${Math.min(offset + pageSize, total)} of ${total.toLocaleString("en")}`),
    offset + pageSize < total && pageLink("Next ›", offset + pageSize));
}

/** @template T */
export class Panel {
  #key = "";
  #aborter = new AbortController();
  /** @type {Promise<T | undefined>} */
  #shown = Promise.resolve(undefined);
  #bar;
  #progress;

  /** @param {string} name its class @param {string} waiting what it says while it loads @param {Child} [action] what it offers meanwhile */
  constructor(name, waiting, action) {
    this.element = h("div", { class: `panel ${name}` });
    this.#bar = h("progress", { "aria-label": waiting });
    this.#progress = h("div", { class: "state" }, h("p", {}, waiting), this.#bar, action);
  }

  /** Shows something that needs no answer. @param {Child[]} children */
  set(...children) {
    this.#aborter.abort();
    this.#key = "";
    this.element.removeAttribute("aria-busy");
    fill(this.element, children);
  }

  /** Brings its top into sight, if that is not. */
  reveal() {
    const { top } = this.element.getBoundingClientRect();
    // What is about to be drawn may be what makes the page long enough to scroll.
    if (top < 0 || top > innerHeight * 0.7) queueMicrotask(() => this.element.scrollIntoView());
  }

  /** Shows how far long work has come. @param {number} share */
  progress(share) {
    if (share) this.#bar.value = share;
    else this.#bar.removeAttribute("value");
    // Drawing it again would take the focus from its button.
    if (!this.element.contains(this.#progress)) fill(this.element, this.#progress);
  }

  /**
   * Loads and draws, unless `key` is what it shows already of this commit. Gives nothing if the load
   * failed or a later one overtook it.
   * @param {string} key @param {(signal: AbortSignal) => Promise<T>} load @param {(answer: T) => Child} draw
   */
  show(key, load, draw) {
    const wanted = `${session.commit} ${key}`;
    if (wanted !== this.#key) {
      this.#key = wanted;
      this.#aborter.abort();
      this.#aborter = new AbortController();
      this.#shown = this.#load(this.#aborter.signal, load, draw);
    }
    return this.#shown;
  }

  /** @param {AbortSignal} signal @param {(signal: AbortSignal) => Promise<T>} load @param {(answer: T) => Child} draw */
  async #load(signal, load, draw) {
    this.element.setAttribute("aria-busy", "true");
    // A quick answer replaces the old one with no flicker in between.
    const progressTimer = setTimeout(() => {
      if (!signal.aborted) this.progress(0);
    }, PATIENCE_MS);
    try {
      const answer = await load(signal);
      if (signal.aborted) return undefined;
      fill(this.element, draw(answer));
      this.element.removeAttribute("aria-busy");
      return answer;
    } catch (error) {
      if (!signal.aborted) this.set(errorState(error, () => dispatchEvent(new PopStateEvent("popstate"))));
      return undefined;
    } finally {
      clearTimeout(progressTimer);
    }
  }
}
