// Keeping or rejecting one parallel, and its note.

import { CONFLICT, hasStatus, writable } from "./api.js";
import { reference } from "./catalogue.js";
import { announce, button, fill, h } from "./dom.js";
import { changeList, list, loadList, onListChange, pairKey } from "./kept-list.js";
import { sentence } from "./panel.js";

// These two outlast the controls, which are made anew whenever a list is drawn.
/** Notes being written, each with the entry that it was begun on. @type {Map<string, {text: string, begunOn: KeptEntry}>} */
const drafts = new Map();
/** Entries whose removal can be undone. @type {Map<string, KeptEntry>} */
const removed = new Map();
/** @type {WeakMap<Element, VerdictControls>} */
const controlsOf = new WeakMap();

/** A parallel may be on the page twice: in its list, and in "See why". @param {string} [key] that of the only one to draw */
function drawAll(key) {
  const selector = key ? `.verdict-buttons[data-key="${CSS.escape(key)}"]` : ".verdict-buttons";
  for (const element of document.querySelectorAll(selector)) controlsOf.get(element)?.draw();
}

/** The keys of the parallels whose notes are changed and not saved. */
export function unsaved() {
  return [...drafts].filter(([, { text, begunOn }]) => text !== begunOn.note).map(([key]) => key);
}

onListChange(() => drawAll());
addEventListener("beforeunload", (event) => {
  if (unsaved().length) event.preventDefault();
});

export class VerdictControls {
  #key;
  #pair;
  #isSaving = false;
  #keep = button("Keep", () => this.#decide("kept"), { class: "choice" });
  #reject = button("Reject", () => this.#decide("rejected"), { class: "choice" });
  #write = button("", () => this.#beginNote(), { class: "link" });
  #remove = button("Remove", () => this.#removeEntry(), { class: "link remove" });
  #undo = button("Undo", () => this.#restore(), { class: "link" });
  #state = h("span", { class: "said" });
  #savedNote = h("p", { class: "own-note" });
  #message = h("p", { class: "trouble", role: "alert" });
  #text = h("textarea", { rows: 3, "aria-label": "Your note" });
  #editor = h("div", { class: "editor" }, this.#text, h("div", { class: "actions" },
    button("Save note", () => this.#saveNote(), { class: "primary", title: "Ctrl+Enter" }),
    button("Discard", () => this.#discard(), { class: "link" })));
  buttons = h("div", { class: "verdict-buttons", role: "group", "aria-label": "Your verdict" },
    h("div", { class: "choices" }, this.#keep, this.#reject), h("div", { class: "after" }, this.#state, this.#write, this.#remove, this.#undo));
  /** Takes no room until there is a note or a message. */
  note = h("div", { class: "verdict-note" }, this.#savedNote, this.#message, this.#editor);

  /** @param {string} key the parallel's in the list @param {CitedPair} pair */
  constructor(key, pair) {
    this.#key = key;
    this.#pair = pair;
    this.buttons.dataset.key = key;
    this.#text.addEventListener("input", () => {
      const draft = drafts.get(key);
      if (draft) draft.text = this.#text.value;
      drawAll(key);
    });
    this.#text.addEventListener("keydown", (event) => {
      // The page's own keys are only letters here.
      event.stopPropagation();
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.#saveNote();
    });
    // The second click of a double one would take the verdict back, or land on what has just appeared.
    this.buttons.addEventListener("click", (event) => event.detail > 1 && event.stopPropagation(), { capture: true });
    controlsOf.set(this.buttons, this);
    this.draw();
  }

  get #entry() {
    return list.rows.get(this.#key)?.entry;
  }

  draw() {
    const entry = this.#entry;
    const draft = drafts.get(this.#key);
    const wasRemoved = !entry && removed.has(this.#key);
    const mayWrite = writable();
    this.buttons.hidden = !mayWrite && !entry && !draft;
    this.buttons.dataset.verdict = entry?.verdict ?? "";
    this.#keep.ariaPressed = String(entry?.verdict === "kept");
    this.#reject.ariaPressed = String(entry?.verdict === "rejected");
    this.#keep.hidden = this.#reject.hidden = !mayWrite;
    this.#write.hidden = this.#remove.hidden = !mayWrite || !entry || Boolean(draft);
    this.#write.textContent = entry?.note ? "Edit note" : "Add a note";
    this.#undo.hidden = !wasRemoved;
    this.#state.textContent = wasRemoved ? "removed" : (entry?.verdict ?? "");
    this.#state.hidden = mayWrite && !wasRemoved;
    this.#savedNote.textContent = entry?.note ?? "";
    // Above a draft stands only a note that someone else wrote meanwhile.
    this.#savedNote.hidden = !entry?.note || (entry.note === draft?.begunOn.note && !this.#message.textContent);
    this.#editor.hidden = !draft;
    this.note.hidden = !draft && !entry?.note && !this.#message.textContent;
    if (draft && this.#text.value !== draft.text) this.#text.value = draft.text;
  }

  /**
   * Gives whether the change was saved, and otherwise says why not.
   * @param {object} change @param {string} done what to announce @param {() => void} [ifStale]
   */
  async #save(change, done, ifStale = () => {}) {
    if (this.#isSaving) return false;
    this.#isSaving = true;
    this.buttons.ariaBusy = "true";
    fill(this.#message);
    try {
      await changeList(change);
      announce(done);
      return true;
    } catch (error) {
      if (hasStatus(error, CONFLICT)) await loadList().then(() => this.#sayStale()).then(ifStale);
      else fill(this.#message, "Not saved. ", sentence(error instanceof Error ? error.message : String(error)));
      return false;
    } finally {
      this.#isSaving = false;
      this.buttons.ariaBusy = null;
      drawAll();
    }
  }

  #sayStale() {
    const entry = this.#entry;
    const now = entry ? `is now ${entry.verdict}, with ${entry.note ? "the note above" : "no note"}` : "is no longer in the list";
    const advice = drafts.has(this.#key) && " Your own text is below; save again to use it.";
    fill(this.#message, `Not saved. This parallel was changed in another tab or in the file, and ${now}.`, advice);
  }

  /** Choosing the present verdict again takes it back. @param {Verdict} verdict */
  #decide(verdict) {
    const seen = this.#entry;
    const earlier = removed.get(this.#key);
    if (seen?.verdict === verdict) {
      // Undo lasts only as long as the page, and a second click is easily made.
      if (!seen.note || confirm("Take this parallel off your list, with its note?")) this.#removeEntry();
    } else if (seen) this.#save({ edit: { seen, verdict, note: seen.note } }, verdict);
    else this.#save(earlier ? { restore: { ...earlier, verdict } } : { add: { ...this.#pair, verdict } }, verdict);
  }

  async #removeEntry() {
    const seen = this.#entry;
    if (!seen || !(await this.#save({ remove: seen }, "removed"))) return;
    removed.set(this.#key, seen);
    drawAll();
    this.#undo.focus();
  }

  async #restore() {
    if (await this.#save({ restore: removed.get(this.#key) }, "restored")) this.#write.focus();
  }

  #beginNote() {
    const begunOn = this.#entry;
    if (begunOn) drafts.set(this.#key, { text: begunOn.note, begunOn });
    drawAll();
    this.#text.focus();
  }

  /** The server refuses it unless the list has the note that the draft was begun on. */
  async #saveNote() {
    const draft = drafts.get(this.#key);
    if (!draft) return;
    const { text: note, begunOn } = draft;
    const entry = this.#entry;
    const change = entry ? { edit: { seen: { ...entry, note: begunOn.note }, verdict: entry.verdict, note } } : { restore: { ...begunOn, note } };
    const isSaved = await this.#save(change, "note saved", () => (draft.begunOn = this.#entry ?? begunOn));
    if (!isSaved) return;
    draft.begunOn = this.#entry ?? begunOn;
    // More may have been typed meanwhile.
    if (draft.text === note) this.#endNote();
  }

  #discard() {
    if (!unsaved().includes(this.#key) || confirm("Discard what you have written?")) this.#endNote();
  }

  #endNote() {
    drafts.delete(this.#key);
    fill(this.#message);
    drawAll();
    (this.#write.hidden ? this.#keep : this.#write).focus();
  }
}

/** A passage, or a scene with no text of its own. @param {KeptPlace} place */
function cited(place) {
  return place.end && !place.text ? `${reference(place)}-${place.end}` : reference(place);
}

/** Typed Latin is in no work, so its parallels cannot be kept. @param {KeptPlace} target @param {KeptPlace} source @returns {{buttons?: HTMLElement, note?: HTMLElement}} */
export function verdictParts(target, source) {
  if (!target.work) return {};
  const pair = { target: cited(target), source: cited(source), target_text: target.text, source_text: source.text };
  return new VerdictControls(pairKey(target, source), pair);
}

/** The buttons with the note below them. @param {KeptPlace} target @param {KeptPlace} source @returns {Child} */
export function verdictControls(target, source) {
  const { buttons, note } = verdictParts(target, source);
  return [buttons, note];
}
