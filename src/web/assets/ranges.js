// How a range of lines is named, in an address and to a reader.

import { citation, section } from "./catalogue.js";
import { h } from "./dom.js";

/** @param {Passage[]} passages in a row @returns {CitedRange} */
export function rangeOf(passages) {
  return { work: passages[0]?.work ?? "", locus: passages[0]?.locus ?? "", end: passages.at(-1)?.locus ?? "" };
}

/** @param {CitedRange} range */
export function rangeReference({ work, locus, end }) {
  return `${work}:${locus}-${end}`;
}

/** A range's last locus, without the book that its first has given. @param {CitedRange} range */
function shortEnd({ work, locus, end }) {
  const [first, last] = [section(locus, work), section(end, work)];
  const book = first.slice(0, first.lastIndexOf(".") + 1);
  const rest = last.slice(book.length);
  return last.startsWith(book) && !rest.includes(".") ? rest : last;
}

/** What follows the citation of a range's first line. @param {{work: string, locus: string, end?: string}} range */
export function rangeEnd({ work, locus, end = locus }) {
  return section(locus) !== section(end) && `–${shortEnd({ work, locus, end })}`;
}

/** Such as `Vergil, Aeneid 1.81–123`. @param {CitedRange} range */
export function rangeCitation({ work, locus, end }) {
  return h("span", {}, citation(work, locus), rangeEnd({ work, locus, end }));
}

/** Some words of the server's, with the Latin that it `quotes` in italics. @param {string} text */
export function withLatin(text) {
  return text.split("`").map((piece, at) => (at % 2 ? h("i", { lang: "la" }, piece) : piece));
}
