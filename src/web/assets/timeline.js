// When each author has a phrase. It is a table, so it reads aloud.

import { h, withShare } from "./dom.js";

/** @param {number} year */
function yearName(year) {
  return year < 0 ? `${-year} BC` : `AD ${Math.max(year, 1)}`;
}

/** Round years that enclose some others, in at most five steps. @param {number[]} years */
function marksAround(years) {
  const [first, last] = [Math.min(...years), Math.max(...years) + 1];
  const step = [10, 20, 50, 100, 200, 500].find((size) => Math.ceil(last / size) - Math.floor(first / size) <= 5) ?? 2000;
  const start = Math.floor(first / step);
  return Array.from({ length: Math.ceil(last / step) - start + 1 }, (_, at) => (start + at) * step);
}

/**
 * @param {AuthorRate[]} authors in order of date @param {string | null} chosen
 * @param {(author: string) => string} addressOf where an author's name leads
 */
export function timeline(authors, chosen, addressOf) {
  const years = authors.flatMap(({ found_in }) => found_in ?? []);
  const marks = years.length ? marksAround(years) : [];
  const [start = 0, end = 1] = [marks[0], marks.at(-1)];
  /** @param {number} year */
  const along = (year) => (year - start) / (end - start);
  const most = Math.max(...authors.map(({ count }) => count));

  /** @param {AuthorRate} rate */
  function track({ found_in, count }) {
    if (!found_in) return h("span", { class: "date" }, "undated");
    const [first, last] = found_in;
    const span = withShare(h("span", { class: "years", role: "img", "aria-label": `${yearName(first)} to ${yearName(last)}` },
      withShare(h("span", { class: "dot" }), Math.sqrt(count / most))), along(first));
    span.style.setProperty("--length", (along(last) - along(first)).toFixed(4));
    return span;
  }

  const table = h("table", {},
    h("thead", {}, h("tr", {},
      h("th", { scope: "col" }, "Author"),
      h("th", { scope: "col", class: "track" }, h("div", {}, marks.map((year) => withShare(h("span", {}, yearName(year)), along(year))))),
      h("th", { scope: "col", class: "count" }, "Places"),
      h("th", { scope: "col", class: "count", title: "Places in a million of the author’s words" }, "Rate"))),
    h("tbody", {}, authors.map((rate) => h("tr", {},
      h("th", { scope: "row" }, h("a", { href: addressOf(rate.author), "aria-current": rate.author === chosen && "true", title: rate.date }, rate.author)),
      h("td", { class: "track" }, h("div", {}, track(rate))),
      h("td", { class: "figure count" }, rate.count.toLocaleString("en")),
      h("td", { class: "figure count date" }, (1e6 * rate.per_word).toLocaleString("en", { maximumSignificantDigits: 2 }))))));
  table.style.setProperty("--steps", String(Math.max(marks.length - 1, 1)));
  return h("figure", { class: "chart timeline" }, table,
    h("figcaption", {}, "A line spans the years of the works that have it, and a dot grows with their places. The rate is per million words. “First” means first in your library."));
}
