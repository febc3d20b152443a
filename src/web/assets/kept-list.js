// The page's copy of the list of kept and rejected parallels.

import { get, post, queue } from "./api.js";
import { reference } from "./catalogue.js";

export const list = {
  /** By `pairKey`, in the server's order. @type {Map<string, KeptRow>} */
  rows: new Map(),
  file: "",
  /** What a spreadsheet seems to have saved over. @type {KeptEntry[]} */
  lost: [],
  /** @type {string[]} */
  notes: [],
  /** Why it could not be read. @type {unknown} */
  fault: undefined,
};

/** @type {(() => void)[]} */
const listeners = [];
const inTurn = queue();

/** @param {() => void} listener */
export function onListChange(listener) {
  listeners.push(listener);
}

/** @param {KeptPlace} target @param {KeptPlace} source */
export function pairKey(target, source) {
  return [target, source].map((place) => `${reference(place)}-${place.end ?? place.locus}`).join(" ");
}

/** @param {KeptAnswer} answer */
function take({ file, rows, lost, notes }) {
  Object.assign(list, { rows: new Map(), file: file ?? "", lost, notes, fault: undefined });
  for (const { target_place: target, source_place: source, ...entry } of rows) {
    let key = target && source ? pairKey(target, source) : `absent ${entry.target} ${entry.source}`;
    // A file that was edited by hand may have a parallel twice.
    while (list.rows.has(key)) key += " again";
    list.rows.set(key, { entry, target, source });
  }
  for (const listener of listeners) listener();
}

export function loadList() {
  return inTurn(() => get("/api/kept").then(take, (error) => {
    list.fault = error;
    for (const listener of listeners) listener();
  }));
}

/** @param {object} change as `/api/kept` takes it */
export function changeList(change) {
  return inTurn(() => post("/api/kept", change).then(take));
}
