// How far each part of a view was scrolled, so that Back, a tab and a reload return to it.

const SCROLLERS = ["main", ".edition .page", ".parallels:not([hidden])", ".overview", ".listing"];
const MOST_PLACES = 200;

/** @returns {Record<string, number[]>} */
function stored() {
  return JSON.parse(sessionStorage.getItem("places") ?? "{}");
}

/** A sheet lies over its view, and has no place of its own. @param {string} url */
function keyOf(url) {
  const { pathname, searchParams } = new URL(url);
  searchParams.delete("why");
  searchParams.sort();
  return `${pathname === "/" ? "/read" : pathname}?${searchParams}`;
}

/** @param {string} url the address that is on the screen */
export function rememberPlace(url) {
  const others = Object.entries(stored()).filter(([key]) => key !== keyOf(url)).slice(-MOST_PLACES);
  const own = SCROLLERS.map((selector) => document.querySelector(selector)?.scrollTop ?? 0);
  sessionStorage.setItem("places", JSON.stringify({ ...Object.fromEntries(others), [keyOf(url)]: own }));
}

/** @param {string} url */
export function returnToPlace(url) {
  stored()[keyOf(url)]?.forEach((top, at) => document.querySelector(SCROLLERS[at] ?? "")?.scrollTo({ top }));
}
