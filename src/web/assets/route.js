// The address is the page's only state: a view is drawn from it, so Back and bookmarks work.

import { byId, closestTo } from "./dom.js";
import { rememberPlace, returnToPlace } from "./places.js";

/** @param {string} path @param {Changes} changes @param {string} [base] a query string to change */
export function address(path, changes, base = "") {
  const params = new URLSearchParams(base);
  for (const [name, values] of Object.entries(changes)) {
    params.delete(name);
    for (const value of [values ?? []].flat()) if (value !== "") params.append(name, String(value));
  }
  // A colon is safe in a query string, and keeps references readable.
  const query = params.toString().replaceAll("%3A", ":");
  return query ? `${path}?${query}` : path;
}

/** The present address with some parameters changed. @param {Changes} changes */
export function changedAddress(changes) {
  return address(location.pathname === "/" ? "/read" : location.pathname, changes, location.search);
}

/** The Read view as the reader left it, with some parameters changed. @param {Changes} changes */
export function readViewAddress(changes) {
  const left = new URL(byId("to-read").getAttribute("href") ?? "", location.href);
  return address("/read", { k: null, lines: null, span: null, ...changes }, left.search);
}

/** The history of some words. @param {string} words */
export function phraseAddress(words) {
  return address("/phrase", { words });
}

/** Some of the parameters, to pass on. @param {URLSearchParams} params @param {string[]} names */
export function pickParams(params, names) {
  return Object.fromEntries(names.map((name) => [name, params.getAll(name)]));
}

/** @param {string} url */
function hasSheet(url) {
  return new URL(url, location.href).searchParams.has("why");
}

/** Whether the reader is coming back to a view, and so to the place in it. */
let isReturning = true;

/** @param {string} url @param {{replace?: boolean}} [how] */
export function navigate(url, { replace = false } = {}) {
  if (replace || url === location.pathname + location.search) history.replaceState(history.state, "", url);
  else history.pushState({ opensSheet: hasSheet(url) && !hasSheet(location.href) }, "", url);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** Leaves no entry in the history at which Back would open the sheet again. */
export function closeSheet() {
  const closed = changedAddress({ why: null });
  const wasOpenedHere = history.state?.opensSheet;
  navigate(closed, { replace: true });
  if (wasOpenedHere) history.back();
}

/** Calls `draw` now and whenever the address changes. @param {() => unknown} draw */
export function onNavigation(draw) {
  let drawn = "";
  /** @param {Event} [event] */
  async function redraw(event) {
    if (drawn) rememberPlace(drawn);
    const wanted = (drawn = location.href);
    const isBack = isReturning || event?.isTrusted;
    isReturning = false;
    await draw();
    if (isBack && location.href === wanted) returnToPlace(wanted);
  }
  addEventListener("popstate", redraw);
  addEventListener("pagehide", () => rememberPlace(location.href));
  document.addEventListener("click", (event) => {
    const url = closestTo(event, "a:not([download])")?.getAttribute("href");
    if (!url?.startsWith("/") || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    isReturning = Boolean(closestTo(event, ".masthead nav"));
    navigate(url);
  });
  redraw();
}

/** Names the tab, and with it the entry in the history. @param {string} name */
export function setTitle(name) {
  document.title = `${name} · Vestigia`;
}
