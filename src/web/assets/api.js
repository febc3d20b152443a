// Calls to the server, and what it says of itself: which commit it shows, and whether we may write.

import { byId } from "./dom.js";

/** The server's refusal, or its silence (status 0). */
export class ApiError extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

const FORBIDDEN = 403;
export const CONFLICT = 409;
const BUSY = 429;

/** A remedy that needs a terminal is of no use in the page. @param {string} message */
function withoutCommands(message) {
  const [cause, ...remedies] = message.split(/(?=; |\? )/);
  return cause + remedies.map((remedy) => (/`vestigia |\s--\w/.test(remedy) ? remedy.slice(0, remedy.startsWith("?") ? 1 : 0) : remedy)).join("");
}

/** @param {string} url @param {RequestInit} options @returns {Promise<any>} */
async function call(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new ApiError("the server does not answer; has Vestigia been stopped?", 0);
  });
  const body = await response.json().catch(() => ({ error: `the server answered ${response.status}` }));
  if ("error" in body) throw new ApiError(withoutCommands(body.error), response.status);
  return body;
}

/** @param {unknown} error @param {number} status */
export function hasStatus(error, status) {
  return error instanceof ApiError && error.status === status;
}

/** How many calls are waiting for the server to have room. */
let waiting = 0;

/** Asks again for as long as the server is busy, and says so meanwhile. @param {string} url @param {AbortSignal} [signal] */
export async function get(url, signal) {
  for (;;) {
    try {
      return await call(url, { signal });
    } catch (error) {
      if (!hasStatus(error, BUSY) || signal?.aborted) throw error;
    }
    byId("waiting").hidden = ++waiting === 0;
    await new Promise((resume) => setTimeout(resume, 1000));
    byId("waiting").hidden = --waiting === 0;
  }
}

/** Makes a function that runs tasks one after another, so that a late answer never undoes a newer one. */
export function queue() {
  /** @type {Promise<unknown>} */
  let last = Promise.resolve();
  /** @type {<T>(task: () => Promise<T>) => Promise<T>} */
  return (task) => {
    const result = last.then(task);
    last = result.catch(() => {});
    return result;
  };
}

/** @type {Session} */
export let session = { commit: "", token: null, read_only: null, notes: [] };
/** @type {(() => unknown)[]} */
const listeners = [];
const inTurn = queue();

export function writable() {
  return Boolean(session.token);
}

export function whyReadOnly() {
  return session.read_only ?? "";
}

/** The listeners are awaited in turn when the index has changed, and then the view is drawn again. @param {() => unknown} listener */
export function onIndexChange(listener) {
  listeners.push(listener);
}

/** Learns of any new commit. */
export function refreshSession() {
  return inTurn(async () => {
    /** @type {Session} */
    const latest = await get("/api/session");
    const hasChanged = session.commit !== "" && latest.commit !== session.commit;
    if (hasChanged) for (const listener of [...listeners]) await listener();
    session = latest;
    if (hasChanged) dispatchEvent(new PopStateEvent("popstate"));
  });
}

/** @param {string} url @param {unknown} [body] */
function send(url, body) {
  const headers = { "Content-Type": "application/json", "Vestigia-Token": session.token ?? "" };
  // Under the page's own policy, some browsers would withhold the `Origin`.
  return call(url, { method: "POST", headers, body: JSON.stringify(body), referrerPolicy: "same-origin" });
}

/** Makes a change, and draws the view again if it was one to the index. @param {string} url @param {unknown} body */
export async function post(url, body) {
  const answer = await send(url, body).catch(async (error) => {
    if (!hasStatus(error, FORBIDDEN)) throw error;
    // A server that was started again has another token.
    await refreshSession();
    return send(url, body);
  });
  // The change is made, whatever becomes of this call.
  await refreshSession().catch(() => {});
  return answer;
}

/**
 * Asks again until long work is done. It waits its turn if the server has too much of it, and starts
 * afresh if another page cancels it. Work that is no longer wanted is stopped at `cancelUrl`.
 * @param {string} url @param {AbortSignal} signal @param {(share: number) => void} report @param {string} [cancelUrl]
 */
export async function getWhenReady(url, signal, report, cancelUrl) {
  while (!signal.aborted) {
    try {
      // An abandoned call could reach the server after the cancellation, and start the work again.
      const body = await call(url, { signal: cancelUrl ? undefined : signal });
      if (!("progress" in body)) return body;
      if (!signal.aborted) report(body.progress);
    } catch (error) {
      if (!hasStatus(error, BUSY) && !hasStatus(error, CONFLICT)) throw error;
      if (!signal.aborted) report(0);
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
  if (cancelUrl) await send(cancelUrl);
  throw signal.reason;
}
